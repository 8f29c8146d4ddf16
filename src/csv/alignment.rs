//! Checks that each value of a row is in its own column.
//!
//! An extra or missing separator before the time leaves no time in the time's column, which is an
//! error anyway. So these checks are about the columns after the time.

use super::fault::{Quoted, at_line};
use super::header::Header;
use super::record::Record;
use super::records::{Records, excerpt};
use super::values::Number;
use crate::error::{Error, Result};

const NEEDS_QUOTES: &str = "A value that holds the separator, as one with a decimal comma may, \
                            needs quotes. Otherwise the header lacks a name.";

pub struct Alignment {
    /// The last column that is read, and the last that has a name.
    last_needed: usize,
    last_named: usize,
    /// How many other columns lie between the time and the coordinates. It is 0 if no column
    /// follows the coordinates.
    slack: usize,
    /// The line and the width of the first row that has all columns.
    first_full: Option<(u64, usize)>,
    /// The coordinates of the last full row that had any. They are only kept if `slack` is not 0.
    last_position: Option<[f64; 2]>,
    /// The first short row that came before any such coordinates.
    first_short: Option<Record>,
}

impl Alignment {
    pub fn new(header: &Header) -> Self {
        let (names, columns) = (&header.record, &header.columns);
        let has_trailing = columns.x.max(columns.y) + 1 < names.width();
        let between = columns.t + 1..columns.x.min(columns.y);
        Self {
            last_needed: columns.needed().max().unwrap_or(0),
            last_named: (0..names.width()).rfind(|&at| !names.bytes(at).is_empty()).unwrap_or(0),
            slack: between.filter(|at| has_trailing && !columns.clock.contains(at)).count(),
            first_full: None,
            last_position: None,
            first_short: None,
        }
    }

    pub fn check(&mut self, records: &Records, header: &Header) -> Result<()> {
        let (row, width) = (&records.record, header.record.width());
        let written = || Quoted(&excerpt(records.written())).to_string();
        if row.width() <= self.last_needed {
            let missing = header.columns.needed().filter(|&column| column >= row.width()).min();
            let name = header.record.value(missing.unwrap_or(0))?;
            return Err(at_line(
                row.line,
                format!("the row {} ends before the column {}", written(), Quoted(&name)),
                "Complete or remove the row. If it is the last, the file may be cut off.",
            ));
        }
        if let Some(column) = row.first_value_from(width)? {
            return Err(
                self.too_wide(row.line, &format!("the value {}", Quoted(&row.value(column)?)))
            );
        }
        let is_wide = row.width() > width || row.first_value_from(self.last_named + 1)?.is_some();
        if has_split_decimals(row, header, is_wide) {
            let message =
                format!("the row {} seems to have decimal commas without quotes", written());
            return Err(at_line(row.line, message, NEEDS_QUOTES));
        }
        if self.slack > 0 {
            self.compare_positions(row, header)?;
        }
        if row.width() >= width {
            // An unquoted separator within a value shifts the rest of the row. The value that it
            // pushes past the header may be empty, so compare the widths too.
            let (first_line, first_width) = *self.first_full.get_or_insert((row.line, row.width()));
            if row.width() != first_width && self.could_hide_a_shift(header) {
                let line = if row.width() > first_width { row.line } else { first_line };
                return Err(self.too_wide(line, "an empty value"));
            }
        }
        Ok(())
    }

    /// Whether a shift could go unnoticed. It could if a column that is neither time nor coordinate
    /// lies between the time and the last column that is read.
    fn could_hide_a_shift(&self, header: &Header) -> bool {
        let columns = &header.columns;
        (columns.t + 1..=self.last_needed)
            .any(|at| at != columns.x && at != columns.y && !columns.clock.contains(&at))
    }

    /// A short row either leaves out its last values, which is harmless, or lacks a value before
    /// its coordinates. Comparing it with the coordinates of a full row tells which.
    fn compare_positions(&mut self, row: &Record, header: &Header) -> Result<()> {
        if row.width() >= header.record.width() {
            self.last_position = position(row, header, 0)?.or(self.last_position);
            let short = self.first_short.take_if(|_| self.last_position.is_some());
            return short.map_or(Ok(()), |short| self.require_no_better_fit(&short, header));
        }
        if self.last_position.is_none() && self.first_short.is_none() {
            self.first_short = Some(row.copy()?);
        }
        self.require_no_better_fit(row, header)
    }

    fn require_no_better_fit(&self, short: &Record, header: &Header) -> Result<()> {
        /// The row counts as shifted if earlier columns are this many times closer to those
        /// coordinates.
        const CLOSER: f64 = 20.0;
        /// A row that lacks more values than this is not looked into further.
        const MOST_MISSING: usize = 16;
        let (Some([x, y]), Some(read)) = (self.last_position, position(short, header, 0)?) else {
            return Ok(());
        };
        let away = |other: [f64; 2]| (other[0] - x).abs() + (other[1] - y).abs();
        let missing = header.record.width() - short.width();
        for shift in 1..=missing.min(self.slack).min(MOST_MISSING) {
            if position(short, header, shift)?
                .is_some_and(|other| CLOSER * away(other) < away(read))
            {
                return Err(at_line(
                    short.line,
                    format!(
                        "the row lacks a value before its coordinates, which would be ({}, {})",
                        read[0], read[1]
                    ),
                    "Keep the separator of each value that is missing.",
                ));
            }
        }
        Ok(())
    }

    #[cold]
    fn too_wide(&self, line: u64, what: &str) -> Error {
        let count = self.last_named + 1;
        at_line(line, format!("{what} lies beyond the {count} columns of the header"), NEEDS_QUOTES)
    }
}

/// The numbers that stand `shift` columns before the coordinates.
fn position(row: &Record, header: &Header, shift: usize) -> Result<Option<[f64; 2]>> {
    let [x, y] = [row.value(header.columns.x - shift)?, row.value(header.columns.y - shift)?];
    Ok(Number::parse(&x).zip(Number::parse(&y)).map(|(x, y)| [x.value, y.value]))
}

/// Whether the first coordinate and the value after it look like the two halves of `52,37`. If the
/// row is not too wide, the second half must also be out of range for the other coordinate.
#[inline]
fn has_split_decimals(row: &Record, header: &Header, is_wide: bool) -> bool {
    let is_whole = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit);
    let is_split = |column: usize| {
        let [whole, decimals] = [column, column + 1].map(|column| row.bytes(column));
        is_whole(whole.strip_prefix(b"-").unwrap_or(whole)) && is_whole(decimals)
    };
    let columns = &header.columns;
    let (first, second) = (columns.x.min(columns.y), columns.x.max(columns.y));
    let is_impossible = || {
        // AIS sends a latitude of 91 when it has no position.
        let most = if second == columns.y { 91.0 } else { 360.0 };
        let digits = str::from_utf8(row.bytes(second)).unwrap_or_default();
        digits.len() > 1 && digits.starts_with('0') || digits.parse().is_ok_and(|n: f64| n > most)
    };
    header.dialect.separator == b','
        && match is_wide {
            true => is_split(first) || is_split(second),
            false => {
                columns.is_lonlat
                    && second == first + 1
                    && is_split(first)
                    && is_split(first + 2)
                    && is_impossible()
            }
        }
}
