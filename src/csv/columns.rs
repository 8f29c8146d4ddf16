//! Which column of a header is which.

use std::borrow::Cow;

use super::fault::{Quoted, at_line};
use super::records::Record;
use crate::Poll;
use crate::error::{Error, Result, collect};

/// The columns that the user named. The others are found by their usual names.
#[derive(Clone, Copy, Default)]
pub struct Names<'a> {
    pub id: Option<&'a str>,
    /// One column, or a date's and a time's with a comma between them.
    pub t: Option<&'a str>,
    pub x: Option<&'a str>,
    pub y: Option<&'a str>,
    pub more: &'a [String],
}

// The usual names, in the form that `key` gives them.

/// The first of these lists that has a column of the file decides.
const ID: [&str; 4] = [
    "individuallocalidentifier mmsi",
    "id deviceid vehicleid vesselid shipid animalid individualid birdid userid assetid unitid \
     trackerid taxiid icao24",
    "device vehicle vessel ship animal individual user trackid trajid trajectoryid",
    "name vesselname shipname devicename imei tagid collarid tripid",
];
const DATE_AND_TIME: &str = "t ts timestamp datetime basedatetime timestamputc utctimestamp \
    datetimeutc utcdatetime dateandtime seenat recordedat fixtime acquisitiontime epoch unixtime utc";
const DATE: &str = "date day utcdate dateutc gmtdate gpsdate localdate";
const TIME: &str = "time timeofday utctime timeutc gmttime gpstime localtime";
const LONGITUDE: &str =
    "lon lng long longitude locationlong gpslon gpslongitude decimallongitude londeg";
const LATITUDE: &str = "lat latitude locationlat gpslat gpslatitude decimallatitude latdeg";
const X: &str = "x easting";
const Y: &str = "y northing";

/// A name in lower case, with only its letters and digits, and without a unit in brackets.
fn key(name: &str) -> String {
    const LONGEST: usize = 200;
    let unit = name.find(['(', '[']).filter(|&at| at > 0 && name.ends_with([')', ']']));
    let name = if name.len() > LONGEST { "" } else { &name[..unit.unwrap_or(name.len())] };
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The positions of the columns that are read.
pub struct Columns {
    pub id: Option<usize>,
    pub t: usize,
    /// The time of day, if `t` has only the date.
    pub clock: Option<usize>,
    pub x: usize,
    pub y: usize,
    pub more: Vec<usize>,
    /// Whether the names of `x` and `y` say that they are degrees.
    pub is_lonlat: bool,
}

impl Columns {
    pub fn needed(&self) -> impl Iterator<Item = usize> {
        let single = [self.id, Some(self.t), self.clock, Some(self.x), Some(self.y)];
        single.into_iter().flatten().chain(self.more.iter().copied())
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

    /// For how many of the time and the two coordinates it has at least one column.
    pub fn score(&self) -> usize {
        let Names { t, x, y, .. } = self.names;
        let has = |name: Option<&str>, usual: &[&str]| match name {
            Some(name) => name.split(',').chain([name]).any(|name| !self.named(name).is_empty()),
            None => !self.usual(usual).is_empty(),
        };
        let found =
            [has(t, &[DATE_AND_TIME, DATE, TIME]), has(x, &[LONGITUDE, X]), has(y, &[LATITUDE, Y])];
        found.into_iter().filter(|&found| found).count()
    }

    pub fn columns(&self) -> Result<Columns> {
        let names = self.names;
        let (t, clock) = self.time_columns()?;
        let coordinate = |name: Option<&str>, usual, what| match name {
            Some(name) => self.only_named(name),
            None => {
                self.only(&self.usual(usual), what, "Name the columns with the arguments x and y.")
            }
        };
        let x = coordinate(names.x, &[LONGITUDE, X], "could be x, the longitude")?;
        let y = coordinate(names.y, &[LATITUDE, Y], "could be y, the latitude")?;
        let id = match (
            names.id,
            ID.iter().map(|list| self.usual(&[list])).find(|found| !found.is_empty()),
        ) {
            (Some(name), _) => Some(self.only_named(name)?),
            (None, Some(found)) => Some(self.only(
                &found,
                "could be the id",
                "Name the column with the argument id.",
            )?),
            (None, None) => None,
        };
        let more = collect(names.more.iter().map(|name| self.only_named(name)))?;
        let is_lonlat = self.is_among(x, &[LONGITUDE]) && self.is_among(y, &[LATITUDE]);
        Ok(Columns { id, t, clock, x, y, more, is_lonlat })
    }

    fn time_columns(&self) -> Result<(usize, Option<usize>)> {
        if let Some(name) = self.names.t {
            return match name.split_once(',').filter(|_| self.named(name).is_empty()) {
                Some((date, time)) => Ok((self.only_named(date)?, Some(self.only_named(time)?))),
                None => Ok((self.only_named(name)?, None)),
            };
        }
        let found = self.usual(&[DATE_AND_TIME, DATE, TIME]);
        if let (2, &[date], &[time]) =
            (found.len(), &self.usual(&[DATE])[..], &self.usual(&[TIME])[..])
        {
            return Ok((date, Some(time)));
        }
        let hint = "Name the column with the argument t, or two as in t => 'date, time'.";
        Ok((self.only(&found, "could be the time", hint)?, None))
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
        let key = &self.columns[column].1;
        !key.is_empty() && lists.iter().any(|list| list.split(' ').any(|name| name == key))
    }

    /// The columns with one of the usual names, but for those that the user named.
    fn usual(&self, lists: &[&str]) -> Vec<usize> {
        let Names { id, t, x, y, .. } = self.names;
        let taken =
            Vec::from_iter([id, t, x, y].into_iter().flatten().flat_map(|name| self.named(name)));
        self.matching(|column| self.is_among(column, lists) && !taken.contains(&column))
    }

    /// The columns with just this name, or else with one like it.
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
