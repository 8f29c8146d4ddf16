//! Finds the id, the time and the coordinates among the columns of a header.

use std::borrow::Cow;

use super::fault::{Quoted, at_line};
use super::names::{self, Axis, DATE, DATE_AND_TIME, ID, MERIDIEM, TIME, X, Y, key, names_utc};
use super::record::Record;
use crate::Poll;
use crate::error::{Error, Result, collect};

/// The most columns that one time may come from.
const MOST_PARTS: usize = 8;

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
pub struct Columns {
    pub id: Option<usize>,
    pub t: usize,
    /// The further parts of the time, if `t` has only the first.
    pub clock: Vec<usize>,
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
        let single = [self.id, Some(self.t), Some(self.x), Some(self.y)].into_iter();
        single.chain(self.hemispheres).flatten().chain(self.clock.iter().chain(&self.more).copied())
    }
}

/// A record that may be the header.
pub struct Candidate<'a> {
    line: u64,
    /// Each column's name and key.
    columns: Vec<(Cow<'a, str>, String)>,
    names: Names<'a>,
    poll: Poll,
}

impl<'a> Candidate<'a> {
    pub fn new(record: &'a Record, names: Names<'a>, poll: Poll) -> Result<Self> {
        let columns = collect((0..record.width()).map(|column| {
            poll();
            record.value(column).map(|name| (key(&name), name)).map(|(key, name)| (name, key))
        }))?;
        Ok(Self { line: record.line, columns, names, poll })
    }

    /// How many of the time, `x` and `y` have a matching column, from 0 to 3.
    pub fn score(&self) -> usize {
        let Names { t, x, y, .. } = self.names;
        let has = |name: Option<&str>, usual: &[&str]| match name {
            Some(name) => {
                name.splitn(MOST_PARTS, ',').chain([name]).any(|name| !self.named(name).is_empty())
            }
            None => !self.usual(usual).is_empty(),
        };
        let found = [
            has(t, &[DATE_AND_TIME, DATE, TIME]),
            has(x, &[X.degrees, X.planar]),
            has(y, &[Y.degrees, Y.planar]),
        ];
        found.into_iter().filter(|&found| found).count()
    }

    pub fn columns(&self) -> Result<Columns> {
        let mut clock = self.time_columns()?;
        let t = clock.remove(0);
        let (x, east_west) = self.coordinate(self.names.x, &X)?;
        let (y, north_south) = self.coordinate(self.names.y, &Y)?;
        Ok(Columns {
            id: self.id()?,
            t,
            clock,
            x,
            y,
            hemispheres: [east_west, north_south],
            more: collect(self.names.more.iter().map(|name| self.only_named(name)))?,
            is_lonlat: self.is_among(x, &[X.degrees]) || self.is_among(y, &[Y.degrees]),
        })
    }

    /// The columns of the time. There is at least one.
    fn time_columns(&self) -> Result<Vec<usize>> {
        if let Some(name) = self.names.t {
            let parts = if self.named(name).is_empty() { MOST_PARTS } else { 1 };
            return name.splitn(parts, ',').map(|name| self.only_named(name)).collect();
        }
        let found = self.usual(&[DATE_AND_TIME, DATE, TIME]);
        let is_local = |column: usize| self.columns[column].1.contains("local");
        let clash = |a: usize, b: usize| is_local(a) && names_utc(&self.columns[b].0);
        let mut parts = match (found.len(), &self.usual(&[DATE])[..], &self.usual(&[TIME])[..]) {
            (2, &[date], &[time]) if !clash(date, time) && !clash(time, date) => vec![date, time],
            _ => {
                let hint = "Name the column with the argument t, or two as in t => 'date, time'.";
                vec![self.only(&found, "could be the time", hint)?]
            }
        };
        parts.extend(self.usual(&[MERIDIEM]));
        Ok(parts)
    }

    /// The column of a coordinate, and the column of its hemisphere. If the user named the
    /// coordinate, no hemisphere is applied.
    fn coordinate(&self, name: Option<&str>, axis: &Axis) -> Result<(usize, Option<usize>)> {
        if let Some(name) = name {
            return Ok((self.only_named(name)?, None));
        }
        let hint = "Name the columns with the arguments x and y.";
        let column = self.only(&self.usual(&[axis.degrees, axis.planar]), axis.role, hint)?;
        Ok((column, self.usual(&[axis.hemisphere]).first().copied()))
    }

    fn id(&self) -> Result<Option<usize>> {
        if let Some(name) = self.names.id {
            return self.only_named(name).map(Some);
        }
        let first = ID.iter().map(|list| self.usual(&[list])).find(|found| !found.is_empty());
        let found = match first.as_deref() {
            None => return Ok(None),
            // Beside a column such as `device`, `id` may only number the rows.
            Some(&[column]) if self.columns[column].1 == "id" => &self.usual(&ID[1..4]),
            Some(found) => found,
        };
        self.only(found, "could be the id", "Name the column with the argument id.").map(Some)
    }

    /// The first few columns that pass a test, which are enough for a message.
    fn matching(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.columns.len())
            .inspect(|_| (self.poll)())
            .filter(|&column| test(column))
            .take(5)
            .collect()
    }

    fn is_among(&self, column: usize, lists: &[&str]) -> bool {
        names::is_among(&self.columns[column].1, lists)
    }

    /// The columns that have one of the usual names, except those that the user named.
    fn usual(&self, lists: &[&str]) -> Vec<usize> {
        let Names { id, t, x, y, .. } = self.names;
        let taken =
            Vec::from_iter([id, t, x, y].into_iter().flatten().flat_map(|name| self.named(name)));
        self.matching(|column| self.is_among(column, lists) && !taken.contains(&column))
    }

    /// The columns with exactly this name. If there are none, those with a similar name.
    fn named(&self, name: &str) -> Vec<usize> {
        let (name, wanted) = (name.trim(), key(name.trim()));
        match self.matching(|column| self.columns[column].0 == name) {
            exact if !exact.is_empty() || wanted.is_empty() => exact,
            _ => self.matching(|column| self.columns[column].1 == wanted),
        }
    }

    fn only_named(&self, name: &str) -> Result<usize> {
        let what = format!("can be meant by {}", Quoted(name.trim()));
        self.only(
            &self.named(name),
            &what,
            "In id, t, x, y and more, give a name that the header has once.",
        )
    }

    fn only(&self, found: &[usize], what: &str, hint: &'static str) -> Result<usize> {
        match found {
            [column] => Ok(*column),
            [] => Err(self.fault(format!("no column {what}"), hint)),
            _ => Err(self.fault(
                format!("several columns {what}: {}", self.list(found.iter().copied())),
                hint,
            )),
        }
    }

    fn fault(&self, message: String, hint: &'static str) -> Error {
        at_line(
            self.line,
            format!("{message}; the columns are {}", self.list(0..self.columns.len())),
            hint,
        )
    }

    fn list(&self, columns: impl Iterator<Item = usize>) -> String {
        const MOST: usize = 200;
        Vec::from_iter(columns.take(MOST).map(|column| Quoted(&self.columns[column].0).to_string()))
            .join(", ")
    }
}
