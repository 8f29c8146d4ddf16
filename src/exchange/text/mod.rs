//! The text form: settings, then the fixes in MobilityDB's notation. A stray has `STRAY` in front.

mod parser;
mod settings;

pub use parser::Dialect;
pub use settings::{Draft, read_preset, read_settings};

use std::fmt::Write;

use self::parser::Parser;
use super::literal::{build_literal, fault_of};
use crate::calendar::{Micros, parse_utc};
use crate::error::{Error, Result, push};
use crate::format::{Points, Trajectory};
use crate::geometry::{Fix, Span};
use crate::settings::Settings;
use crate::{MAX_FIXES, poll};

/// About the bytes of text that are handed on at a time.
const PIECE: usize = 8192;

/// Gives `out` the text, a piece at a time.
pub fn write(trajectory: &Trajectory, mut out: impl FnMut(&str)) -> Result<()> {
    let mut piece = format!("{};[", trajectory.settings());
    let (mut points, mut separator) = (Points::new(trajectory, Span::ALWAYS)?, "");
    while let Some((fix, is_stray)) = points.next(trajectory)? {
        let _ = write!(piece, "{separator}{}{fix}", if is_stray { "STRAY " } else { "" });
        separator = ", ";
        if piece.len() > PIECE {
            out(&piece);
            piece.clear();
        }
    }
    out(&(piece + "]"));
    Ok(())
}

/// Validates the text, and builds the stored value.
pub fn read(text: &str, dialect: &dyn Dialect) -> Result<Vec<u8>> {
    let mut parser = Parser::new(text, dialect);
    let settings = parser.settings()?;
    let (body, mut fixes) = (parser.rest, [Vec::new(), Vec::new()]);
    parser.fixes(&settings, |fix, is_stray, _| match fixes[0].len() + fixes[1].len() {
        MAX_FIXES => Err(Error::TooManyFixes),
        _ => push(&mut fixes[usize::from(is_stray)], fix),
    })?;
    build_literal(fixes, settings, |t, fault| {
        // Sorting has lost where each fix stood in the text. Read the fixes again to find the last
        // one at this time.
        let mut place = body;
        parser.rest = body;
        let again = parser.fixes(&settings, |fix, _, at| {
            place = if fix.t == t { at } else { place };
            Ok(())
        });
        again.err().unwrap_or_else(|| parser.error(place, fault))
    })
}

impl<'a> Parser<'a> {
    /// Reads the fixes to the end. `see` gets each fix, whether it is a stray, and the rest of the
    /// input from where that fix starts.
    fn fixes(
        &mut self,
        settings: &Settings,
        mut see: impl FnMut(Fix, bool, &'a str) -> Result<()>,
    ) -> Result<()> {
        loop {
            poll();
            let start = self.rest.trim_start();
            let is_stray = self.eat("STRAY");
            self.require("POINT")?;
            self.require("(")?;
            let (x, y) = (self.coordinate()?, self.coordinate()?);
            self.require(")")?;
            self.require("@")?;
            let fix = Fix { t: self.time()?, x, y };
            if let Some(fault) = fault_of(&fix, settings) {
                return Err(self.error(start, fault));
            }
            see(fix, is_stray, start)?;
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

    /// A time may hold commas, as in `May 4, 2018`. So it ends at the last comma before the next
    /// fix.
    fn time(&mut self) -> Result<Micros> {
        let (at, mut time) = self.until(|byte| matches!(byte, b']' | b'(' | b'@'));
        if self.rest.is_empty() && !time.ends_with(',') {
            // The server's parser would ignore a wrong closing bracket, so keep it out of the time.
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
}
