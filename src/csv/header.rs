//! Finding the separator, the header, and which column is which.
//!
//! The header is the first line that names a time and two coordinates when it is split at one
//! of the usual separators. What stands above it is a title.

use std::cmp::Reverse;
use std::io::Read;

use super::names::{Axis, DATE, DATE_AND_TIME, ID, MERIDIEM, PART_OF_TIME, TIME, X, Y, ZONE};
use super::names::{is_among, is_among_with_unit, is_local, key, letters};
use super::records::{Record, Records};
use crate::error::{Error, Result, collect};
use crate::file::{Content, LONGEST_ROW, in_file, quoted};
use crate::poll;

/// The header must be among this many records at the start of the file.
const MOST_RECORDS: usize = 200;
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

/// The names of the columns, and the positions of those that matter.
#[derive(Clone)]
pub struct Header {
    pub separator: u8,
    pub names: Record,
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
    /// The columns that are not read, but whose names suggest a zone or a part of the time.
    pub zones: Vec<usize>,
    pub part_of_time: Option<usize>,
    /// Whether the names of `x` and `y` say that they are degrees.
    pub is_lonlat: bool,
}

impl Header {
    pub fn needed(&self) -> impl Iterator<Item = usize> {
        let single = [self.id, Some(self.x), Some(self.y)].into_iter();
        single.chain(self.hemispheres).flatten().chain(self.t.iter().chain(&self.more).copied())
    }
}

pub fn find(content: &Content, names: Names) -> Result<Header> {
    let most = 2 * LONGEST_ROW as u64;
    let head = |mark| content.text().map(|text| Records::new(Box::new(text.take(most)), mark));
    let mut first = head(b',')?;
    // The error is the first that ends the search with one of the separators.
    let (mut best, mut fault) = (None, first.advance().err());
    // Excel declares a separator with a line such as `sep=;`.
    let separators = match first.written.trim_start_matches('"').as_bytes().split_at_checked(4) {
        Some((b"sep=" | b"SEP=" | b"Sep=", &[own @ 1..=127, ..])) if own != b'"' => vec![own],
        _ => b",;\t|".into(),
    };
    for separator in separators {
        let mut records = head(separator)?;
        for _ in 0..MOST_RECORDS {
            if !records.advance().map_err(|error| _ = fault.get_or_insert(error)).unwrap_or(false) {
                break;
            }
            let record = &records.record;
            let score = Guess::new(record, names)?.score();
            // If no header is found, the error describes the record that is most like one.
            let rank = (score, record.width().min(3), Reverse(record.line), record.width());
            if best.as_ref().is_none_or(|&(other, _, _)| rank > other) {
                best = Some((rank, separator, record.clone()));
            }
            if matches!(&best, Some(((3, ..), _, header)) if header.line <= record.line) {
                break;
            }
        }
    }
    match (best, fault) {
        (_, Some(fault @ Error::OutOfMemory(_))) | (None | Some(((0, ..), ..)), Some(fault)) => {
            Err(fault)
        }
        (None, None) => Err(in_file("the file is empty", "CSV starts with the names of columns.")),
        (Some((_, mark, record)), _) => Guess::new(&record, names)?.header(mark),
    }
}

/// A record that may be the header.
struct Guess<'a> {
    record: &'a Record,
    keys: Vec<String>,
    names: Names<'a>,
}

impl<'a> Guess<'a> {
    fn new(record: &'a Record, names: Names<'a>) -> Result<Self> {
        let keys = collect(record.values(0).inspect(|_| poll()).map(key).map(Ok))?;
        Ok(Self { record, keys, names })
    }

    /// How many of the time, `x` and `y` have a matching column, from 0 to 3.
    fn score(&self) -> usize {
        let Names { t, x, y, .. } = self.names;
        let has = |(name, usual): &(Option<&str>, &[&str])| match name {
            Some(name) => self.parts(name).any(|name| !self.named(name).is_empty()),
            None => !self.usual_or_with_unit(usual).is_empty(),
        };
        [(t, ANY_TIME), (x, &X.names), (y, &Y.names)].into_iter().filter(has).count()
    }

    fn header(&self, separator: u8) -> Result<Header> {
        let t = self.time_columns()?;
        let (x, east_west) = self.coordinate(self.names.x, &X)?;
        let (y, north_south) = self.coordinate(self.names.y, &Y)?;
        let ids = |rank: usize| self.usual(&[ID[rank]]).into_iter().map(move |at| (rank, at));
        let is_degrees =
            |at: usize, axis: &Axis| is_among_with_unit(&self.keys[at], &axis.names[..1]);
        Ok(Header {
            separator,
            names: self.record.clone(),
            id: self.names.id.map(|name| self.only_named(name)).transpose()?,
            ids: (0..ID.len()).flat_map(ids).collect(),
            t,
            x,
            y,
            hemispheres: [east_west, north_south],
            more: collect(self.names.more.iter().map(|name| self.only_named(name)))?,
            zones: if self.names.t.is_none() { self.usual(&[ZONE]) } else { Vec::new() },
            part_of_time: self.usual(&[PART_OF_TIME]).first().copied(),
            is_lonlat: is_degrees(x, &X) || is_degrees(y, &Y),
        })
    }

    fn time_columns(&self) -> Result<Vec<usize>> {
        if let Some(name) = self.names.t {
            return self.parts(name).map(|name| self.only_named(name)).collect();
        }
        let is = |column: usize, list| is_among_with_unit(&self.keys[column], &[list]);
        let is_local = |column: &usize| is_local(self.record.value(*column));
        let says = |column: &usize, zone| letters(self.record.value(*column)).contains(zone);
        let is_utc = |at: &usize| (says(at, "utc") || says(at, "gmt")) && !is_local(at);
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
        let sole = || only(self.record, &found, "could be the time", hint).map(|only| vec![only]);
        let mut parts = parts.map_or_else(sole, Ok)?;
        parts.extend(self.usual(&[MERIDIEM]));
        Ok(parts)
    }

    /// The column of a coordinate, and the column of its hemisphere. If the user named the
    /// coordinate, no such column is applied.
    fn coordinate(&self, name: Option<&str>, axis: &Axis) -> Result<(usize, Option<usize>)> {
        if let Some(name) = name {
            return Ok((self.only_named(name)?, None));
        }
        let found = self.usual_or_with_unit(&axis.names);
        let column =
            only(self.record, &found, axis.role, "Name the columns with the arguments x and y.")?;
        Ok((column, self.usual(&[axis.hemisphere]).into_iter().find(|&other| other != column)))
    }

    /// The first few columns that pass a test.
    fn matching(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        let columns = (0..self.keys.len()).inspect(|_| poll());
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
        let mut found = tests.iter().map(|test| self.matching(test));
        found.find(|columns| !columns.is_empty()).unwrap_or_default()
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
    let list =
        |columns: &[usize]| Vec::from_iter(columns.iter().map(|&at| header.quoted(at))).join(", ");
    let message = match found {
        [column] => return Ok(*column),
        [] => format!("no column {what}"),
        _ => format!("several columns {what}: {}", list(found)),
    };
    let all = list(&Vec::from_iter(0..header.width().min(MOST_LISTED)));
    header.refuse(format!("{message}; the columns are {all}"), hint)
}
