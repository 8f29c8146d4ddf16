//! The text form: settings, then the fixes in MobilityDB's notation.

use std::fmt::Write;

use super::literal::{build_literal, fault_of};
use crate::calendar::{Micros, parse_clock, parse_utc};
use crate::error::{Error, Result, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
use crate::settings::{Method, Settings};
use crate::{MAX_FIXES, Poll};

/// The most characters of the input that an error quotes.
const QUOTED: usize = 40;

/// Reads the times and intervals that are not written as the output has them.
pub trait Dialect {
    /// `None` if the text is no time.
    fn time(&self, text: &str) -> Option<Micros>;

    /// `None` if the text is no interval, an error if it is one of no fixed length.
    fn max_gap(&self, text: &str) -> Option<Result<Micros>>;
}

/// The dialect that takes nothing but what [`write`] gives.
pub struct OutputOnly;

impl Dialect for OutputOnly {
    fn time(&self, _: &str) -> Option<Micros> {
        None
    }

    fn max_gap(&self, _: &str) -> Option<Result<Micros>> {
        None
    }
}

/// Gives `out` the text, a piece at a time.
pub fn write(trajectory: &Trajectory, mut out: impl FnMut(&str)) -> Result<()> {
    let mut piece = format!("{};[", trajectory.settings());
    let mut separator = "";
    trajectory.scan(Span::ALWAYS, |fixes| {
        for fix in fixes {
            let _ = write!(piece, "{separator}{fix}");
            separator = ", ";
        }
        out(&piece);
        piece.clear();
        Ok(())
    })?;
    out("]");
    Ok(())
}

/// Validates the text, and builds the stored value.
pub fn read(text: &str, dialect: &impl Dialect, poll: Poll) -> Result<Vec<u8>> {
    let mut parser = Parser { text, rest: text.trim_start_matches('\u{feff}'), dialect, poll };
    let settings = parser.settings(Ending::Fixes)?;
    let (body, mut fixes) = (parser.rest, Vec::new());
    parser.fixes(&settings, |fix, _| match fixes.len() {
        MAX_FIXES => Err(Error::TooManyFixes),
        _ => push(&mut fixes, fix),
    })?;
    build_literal(fixes, settings, poll, |t, fault| {
        // Sorting has lost the positions, so read the fixes again to find the last.
        let mut place = body;
        parser.rest = body;
        let again = parser.fixes(&settings, |fix, at| {
            place = if fix.t == t { at } else { place };
            Ok(())
        });
        again.err().unwrap_or_else(|| parser.error(place, fault))
    })
}

/// Validates the text of settings alone.
pub fn read_settings(text: &str, dialect: &impl Dialect) -> Result<Settings> {
    let rest = text.trim_start_matches('\u{feff}');
    match (Parser { text, rest, dialect, poll: || {} }).settings(Ending::Input) {
        Err(Error::Text { position, message }) => Err(Error::SettingsText { position, message }),
        settings => settings,
    }
}

/// What comes after the settings.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Fixes,
    Input,
}

struct Parser<'a, D> {
    text: &'a str,
    rest: &'a str,
    dialect: &'a D,
    poll: Poll,
}

impl<'a, D: Dialect> Parser<'a, D> {
    /// Reads up to and including the opening bracket, or to the end of the input.
    fn settings(&mut self, ending: Ending) -> Result<Settings> {
        let (mut side, mut srid, mut max_gap, mut method) = (None, None, None, None);
        let (mut min_speed, mut max_jump) = (None, None);
        let is_over =
            |parser: &Self| ending == Ending::Input && parser.rest.trim_start().is_empty();
        while !(is_over(self) || ending == Ending::Fixes && self.eat("[")) {
            let start = self.rest.trim_start();
            let Some(key) = ["SIDE", "SRID", "MAX_GAP", "MIN_SPEED", "MAX_JUMP", "METHOD"]
                .into_iter()
                .find(|key| self.eat(key))
            else {
                let last = if ending == Ending::Fixes { ", METHOD or \"[\"" } else { " or METHOD" };
                return Err(self
                    .expected(start, &format!("SIDE, SRID, MAX_GAP, MIN_SPEED, MAX_JUMP{last}")));
            };
            self.require("=")?;
            let (at, value) = self.until(|byte| matches!(byte, b';' | b'['));
            let number = || self.expected(at, "a number");
            let repeated = match key {
                "SIDE" => side.replace(value.parse().map_err(|_| number())?).is_some(),
                "SRID" => srid.replace(value.parse().map_err(|_| number())?).is_some(),
                "MIN_SPEED" => min_speed.replace(value.parse().map_err(|_| number())?).is_some(),
                "MAX_JUMP" => max_jump.replace(value.parse().map_err(|_| number())?).is_some(),
                "METHOD" => method.replace(Method::parse(value)?).is_some(),
                _ => {
                    let gap = parse_clock(value).map(Ok).or_else(|| self.dialect.max_gap(value));
                    let gap = gap.ok_or_else(|| self.expected(at, "an interval"))?;
                    max_gap.replace(gap?).is_some()
                }
            };
            if repeated {
                return Err(self.error(start, format!("{key} is given twice")));
            }
            if !is_over(self) {
                self.require(";")?;
            }
        }
        let settings = Settings {
            side: side.ok_or_else(|| self.error(self.text, "SIDE is missing".into()))?,
            srid: srid.unwrap_or(0),
            max_gap,
            method: method.unwrap_or_default(),
            min_speed,
            max_jump,
        };
        settings.validated()
    }

    /// Reads to the end. `see` gets each fix with the input from its start on.
    fn fixes(
        &mut self,
        settings: &Settings,
        mut see: impl FnMut(Fix, &'a str) -> Result<()>,
    ) -> Result<()> {
        loop {
            (self.poll)();
            let start = self.rest.trim_start();
            self.require("POINT")?;
            self.require("(")?;
            let (x, y) = (self.coordinate()?, self.coordinate()?);
            self.require(")")?;
            self.require("@")?;
            let fix = Fix { t: self.time()?, x, y };
            if let Some(fault) = fault_of(&fix, settings) {
                return Err(self.error(start, fault));
            }
            see(fix, start)?;
            if !self.eat(",") {
                break;
            }
        }
        self.require("]")?;
        match self.rest.trim_start() {
            "" => Ok(()),
            more => Err(self.expected(more, "the end of the input")),
        }
    }

    fn coordinate(&mut self) -> Result<f64> {
        let (at, word) =
            self.until(|byte| !(byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)));
        word.parse().map_err(|_| self.expected(at, "a number"))
    }

    /// A time may hold commas, as in `May 4, 2018`. It ends at the one before
    /// the next fix.
    fn time(&mut self) -> Result<Micros> {
        let (at, mut time) = self.until(|byte| matches!(byte, b']' | b'(' | b'@'));
        if self.rest.is_empty() && !time.ends_with(',') {
            // The server would read past a wrong closing bracket.
            time = time.trim_end_matches(|c: char| !c.is_alphanumeric());
            self.rest = &at[time.len()..];
        } else if !self.rest.starts_with(']') || time.ends_with(',') {
            let Some(comma) = time.rfind(',') else {
                return Err(self.expected(at, "a time and then \",\" or \"]\""));
            };
            (time, self.rest) = (time[..comma].trim_end(), &at[comma..]);
        }
        let parsed = parse_utc(time).or_else(|| self.dialect.time(time));
        parsed.ok_or_else(|| self.expected(at, "a time"))
    }

    /// Takes the input up to an ASCII delimiter or a character's first byte. It
    /// returns the input from there on, and what it took, without white space.
    fn until(&mut self, is_end: impl Fn(u8) -> bool) -> (&'a str, &'a str) {
        let at = self.rest.trim_start();
        let (taken, rest) = at.split_at(at.bytes().position(is_end).unwrap_or(at.len()));
        self.rest = rest;
        (at, taken.trim_end())
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        match self.rest.split_at_checked(token.len()) {
            Some((word, rest)) if word.eq_ignore_ascii_case(token) => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }

    fn require(&mut self, token: &str) -> Result<()> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.expected(self.rest, &format!("\"{token}\""))),
        }
    }

    fn expected(&self, at: &str, what: &str) -> Error {
        let found = match at.chars().take(QUOTED).collect::<String>() {
            nothing if nothing.is_empty() => "the end of the input".into(),
            found => format!("\"{found}\""),
        };
        self.error(at, format!("expected {what} but found {found}"))
    }

    /// `at` is the input from the fault on.
    fn error(&self, at: &str, message: String) -> Error {
        let position = self.text[..self.text.len() - at.len()].chars().count() + 1;
        Error::Text { position, message }
    }
}
