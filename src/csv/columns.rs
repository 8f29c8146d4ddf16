//! Finds the id, the time and the coordinates among the columns of a header.

use super::names::{Axis, DATE, DATE_AND_TIME, ID, MERIDIEM, TIME, X, Y};
use super::names::{is_among, is_among_with_unit, is_local, key, letters, names_utc};
use super::records::Record;
use crate::Poll;
use crate::error::{Result, collect};
use crate::file::{at_line, quoted};

/// The most columns that one time may come from, and that are considered for one role.
const MOST_PARTS: usize = 8;
const ANY_TIME: &[&str] = &[DATE_AND_TIME, DATE, TIME];

/// The columns that the user named. The others are found by their usual names.
#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    pub id: Option<&'a str>,
    /// One column, or several with commas between them, such as a date's and a time's.
    pub t: Option<&'a str>,
    pub x: Option<&'a str>,
    pub y: Option<&'a str>,
    pub more: &'a [String],
}

/// The positions of the columns that are read.
#[derive(Clone)]
pub struct Columns {
    pub id: Option<usize>,
    /// The columns that could be the id, best first, each after the index of its list in [`ID`].
    pub ids: Vec<(usize, usize)>,
    /// The parts of the time. There is at least one.
    pub t: Vec<usize>,
    pub x: usize,
    pub y: usize,
    /// The columns that give the signs of `x` and `y`, such as `E/W` and `N/S`.
    pub hemispheres: [Option<usize>; 2],
    pub more: Vec<usize>,
    /// Whether the names of `x` and `y` say that they are degrees.
    pub is_lonlat: bool,
}

impl Columns {
    pub fn needed(&self) -> impl Iterator<Item = usize> {
        let single = [self.id, Some(self.x), Some(self.y)].into_iter();
        single.chain(self.hemispheres).flatten().chain(self.t.iter().chain(&self.more).copied())
    }
}

/// A record that may be the header.
pub struct Candidate<'a> {
    record: &'a Record,
    keys: Vec<String>,
    names: Names<'a>,
    poll: Poll,
}

impl<'a> Candidate<'a> {
    pub fn new(record: &'a Record, names: Names<'a>, poll: Poll) -> Result<Self> {
        let keys = collect(record.values(0).inspect(|_| poll()).map(key).map(Ok))?;
        Ok(Self { record, keys, names, poll })
    }

    /// How many of the time, `x` and `y` have a matching column, from 0 to 3.
    pub fn score(&self) -> usize {
        let Names { t, x, y, .. } = self.names;
        let has = |name: Option<&str>, usual: &[&str]| match name {
            Some(name) => self.parts(name).any(|name| !self.named(name).is_empty()),
            None => !self.usual_or_with_unit(usual).is_empty(),
        };
        let found =
            [has(t, ANY_TIME), has(x, &[X.degrees, X.planar]), has(y, &[Y.degrees, Y.planar])];
        found.into_iter().filter(|&found| found).count()
    }

    pub fn columns(&self) -> Result<Columns> {
        let t = self.time_columns()?;
        let (x, east_west) = self.coordinate(self.names.x, &X)?;
        let (y, north_south) = self.coordinate(self.names.y, &Y)?;
        let ids = |rank: usize| self.usual(&[ID[rank]]).into_iter().map(move |at| (rank, at));
        let is_degrees =
            |at: usize, axis: &Axis| is_among_with_unit(&self.keys[at], &[axis.degrees]);
        Ok(Columns {
            id: self.names.id.map(|name| self.only_named(name)).transpose()?,
            ids: (0..ID.len()).flat_map(ids).collect(),
            t,
            x,
            y,
            hemispheres: [east_west, north_south],
            more: collect(self.names.more.iter().map(|name| self.only_named(name)))?,
            is_lonlat: is_degrees(x, &X) || is_degrees(y, &Y),
        })
    }

    fn time_columns(&self) -> Result<Vec<usize>> {
        if let Some(name) = self.names.t {
            return self.parts(name).map(|name| self.only_named(name)).collect();
        }
        let is = |column: usize, list| is_among_with_unit(&self.keys[column], &[list]);
        let is_local = |column: &usize| is_local(self.record.value(*column));
        let is_utc = |column: &usize| names_utc(self.record.value(*column)) && !is_local(column);
        let whole = |found: &[usize]| match *found {
            [date, time] | [time, date] if is(date, DATE) && is(time, TIME) => {
                Some(vec![date, time])
            }
            [only] if !is(only, DATE) => Some(vec![only]),
            _ => None,
        };
        let found = self.usual_or_with_unit(ANY_TIME);
        let (utc, others): (Vec<_>, Vec<_>) = found.iter().copied().partition(is_utc);
        // Beside a whole time in UTC, the local time is passed over. The two are never mixed.
        let parts = match !utc.is_empty() && others.iter().any(is_local) {
            true => whole(&utc).filter(|utc| {
                others.iter().all(is_local)
                    && (utc.len() == 2 || !others.iter().any(|&at| is(at, DATE)))
            }),
            false => whole(&found),
        };
        let hint = "Name the column with the argument t, or two as in t => 'date, time'.";
        let mut parts = match parts {
            Some(parts) => parts,
            None => vec![only(self.record, &found, "could be the time", hint)?],
        };
        parts.extend(self.usual(&[MERIDIEM]));
        Ok(parts)
    }

    /// The column of a coordinate, and the column of its hemisphere. If the user named the
    /// coordinate, no such column is applied.
    fn coordinate(&self, name: Option<&str>, axis: &Axis) -> Result<(usize, Option<usize>)> {
        if let Some(name) = name {
            return Ok((self.only_named(name)?, None));
        }
        let found = self.usual_or_with_unit(&[axis.degrees, axis.planar]);
        let column =
            only(self.record, &found, axis.role, "Name the columns with the arguments x and y.")?;
        Ok((column, self.usual(&[axis.hemisphere]).into_iter().find(|&other| other != column)))
    }

    /// The first few columns that pass a test.
    fn matching(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        let columns = (0..self.keys.len()).inspect(|_| (self.poll)());
        columns.filter(|&column| test(column)).take(MOST_PARTS).collect()
    }

    /// The columns whose keys pass a test, except those that the user named.
    fn unnamed(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let Names { id, t, x, y, .. } = self.names;
        let taken =
            Vec::from_iter([id, t, x, y].into_iter().flatten().flat_map(|name| self.named(name)));
        self.matching(|column| test(&self.keys[column]) && !taken.contains(&column))
    }

    fn usual(&self, lists: &[&str]) -> Vec<usize> {
        self.unnamed(|key| is_among(key, lists))
    }

    /// A name such as `Latitude_degrees` counts only if no column has a plain one.
    fn usual_or_with_unit(&self, lists: &[&str]) -> Vec<usize> {
        match self.usual(lists) {
            none if none.is_empty() => self.unnamed(|key| is_among_with_unit(key, lists)),
            found => found,
        }
    }

    /// The columns with exactly this name; or else with its letters; or else with those but for a unit.
    fn named(&self, name: &str) -> Vec<usize> {
        let (name, wanted, key) = (name.trim(), letters(name), key(name.trim()));
        let tests: [&dyn Fn(usize) -> bool; 3] = [
            &|column| self.record.value(column) == name,
            &|column| !wanted.is_empty() && letters(self.record.value(column)) == wanted,
            &|column| !key.is_empty() && self.keys[column] == key,
        ];
        tests
            .iter()
            .map(|test| self.matching(test))
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    /// The names in a list with commas, unless a column has the whole list as its name.
    fn parts<'n>(&self, list: &'n str) -> impl Iterator<Item = &'n str> {
        let wanted = letters(list);
        let is_one =
            !self.matching(|column| letters(self.record.value(column)) == wanted).is_empty();
        list.splitn(if is_one { 1 } else { MOST_PARTS }, ',')
    }

    fn only_named(&self, name: &str) -> Result<usize> {
        let what = format!("can be meant by {}", quoted(name.trim()));
        let hint = "In id, t, x, y and more, give a name that the header has once.";
        only(self.record, &self.named(name), &what, hint)
    }
}

/// The one column that was `found`, or an error that lists the header's columns.
pub fn only(header: &Record, found: &[usize], what: &str, hint: &'static str) -> Result<usize> {
    const MOST_LISTED: usize = 200;
    let name = |column: usize| quoted(header.value(column));
    let message = match found {
        [column] => return Ok(*column),
        [] => format!("no column {what}"),
        _ => format!(
            "several columns {what}: {}",
            Vec::from_iter(found.iter().copied().map(name)).join(", ")
        ),
    };
    let all = Vec::from_iter((0..header.width().min(MOST_LISTED)).map(name)).join(", ");
    Err(at_line(header.line, format!("{message}; the columns are {all}"), hint))
}
