//! Checks that each value of a row is in its own column.
//!
//! An extra or missing separator before the time leaves no time in the time's column, which is an
//! error anyway. So these checks are about the columns after the time.

use super::header::Header;
use super::number::degrees;
use super::records::{Record, Records};
use crate::error::Result;
use crate::file::{at_line, quoted};

const NEEDS_QUOTES: &str = "A value that holds the separator, as one with a decimal comma may, \
                            needs quotes. Otherwise the header lacks a name.";

#[derive(Default)]
pub struct Alignment {
    /// The last column that is read, and the number of columns up to the last that has a name.
    last_needed: usize,
    named: usize,
    /// Whether a shift could go unnoticed, since a column of text lies between the time and
    /// `last_needed`, and the number of such columns before the coordinates.
    could_hide_a_shift: bool,
    slack: usize,
    /// The line and the width of the first row that has all columns.
    first_full: Option<(u64, usize)>,
    /// The coordinates of the last full row that had any, and the first short row before any such.
    last_position: Option<[f64; 2]>,
    first_short: Option<Record>,
}

impl Alignment {
    pub fn new(header @ Header { names, .. }: &Header) -> Self {
        let last_needed = header.needed().max().unwrap_or(0);
        let is_text = |at: &usize| ![header.x, header.y].contains(at) && !header.t.contains(at);
        let can_be_short = header.x.max(header.y) + 1 < names.width();
        let between = (header.t[0]..header.x.min(header.y)).filter(is_text);
        Self {
            last_needed,
            named: (0..names.width()).rfind(|&at| !names.value(at).is_empty()).unwrap_or(0) + 1,
            could_hide_a_shift: (header.t[0]..=last_needed).any(|at| is_text(&at)),
            slack: if can_be_short { between.count() } else { 0 },
            ..Self::default()
        }
    }

    pub fn check(&mut self, records: &Records, header: &Header) -> Result<()> {
        let (row, width, named) = (&records.record, header.names.width(), self.named);
        let beyond = |what: &str| format!("{what} lies beyond the {named} columns of the header");
        let is_wide = row.width() > width || row.values(named).any(|value| !value.is_empty());
        if row.width() <= self.last_needed {
            let missing = header.needed().filter(|&column| column >= row.width()).min();
            let (text, name) =
                (quoted(&records.written), header.names.quoted(missing.unwrap_or(0)));
            let hint = "Complete or remove the row. If it is the last, the file may be cut off.";
            return row.refuse(format!("the row {text} ends before the column {name}"), hint);
        } else if let Some(value) = row.values(width).find(|value| !value.is_empty()) {
            return row.refuse(beyond(&format!("the value {}", quoted(value))), NEEDS_QUOTES);
        } else if header.separator == b',' && has_split_decimals(row, header, is_wide) {
            let text = quoted(&records.written);
            return row.refuse(text + " seems to have decimal commas without quotes", NEEDS_QUOTES);
        } else if row.width() < width {
            self.first_short.get_or_insert_with(|| row.clone());
            return self.require_no_better_fit(row, header);
        }
        // An unquoted separator within a value shifts the rest of the row. The value that it
        // pushes past the header may be empty, so compare the widths too.
        let (first_line, first_width) = *self.first_full.get_or_insert((row.line, row.width()));
        if row.width() != first_width && self.could_hide_a_shift {
            let line = if row.width() > first_width { row.line } else { first_line };
            return Err(at_line(line, beyond("an empty value"), NEEDS_QUOTES));
        }
        let found = (self.slack > 0).then(|| position(row, header, 0)).flatten();
        match (found.map(|found| self.last_position.replace(found)), &self.first_short) {
            (Some(None), Some(short)) => self.require_no_better_fit(short, header),
            _ => Ok(()),
        }
    }

    /// A short row either leaves out its last values, which is harmless, or lacks a value before
    /// its coordinates. In that case, earlier columns are far closer to a full row's coordinates.
    fn require_no_better_fit(&self, short: &Record, header: &Header) -> Result<()> {
        let Some(([x, y], read)) = self.last_position.zip(position(short, header, 0)) else {
            return Ok(());
        };
        let away = |other: [f64; 2]| (other[0] - x).abs() + (other[1] - y).abs();
        let is_better = |other| 20.0 * away(other) < away(read);
        let shifts = 1..=self.slack.min(header.names.width() - short.width());
        if shifts.filter_map(|by| position(short, header, by)).any(is_better) {
            let message = format!("the row lacks a value before its coordinates {read:?}");
            return short.refuse(message, "Keep the separator of each missing value.");
        }
        Ok(())
    }
}

/// The numbers that stand `shift` columns before the coordinates.
fn position(row: &Record, header: &Header, shift: usize) -> Option<[f64; 2]> {
    let number = |column: usize| Some(degrees(row.value(column - shift))?.0);
    Some([number(header.x)?, number(header.y)?])
}

/// Whether the first coordinate and the value after it look like the two halves of `52,37`. If the
/// row is not too wide, the second half must also be out of range for the other coordinate.
fn has_split_decimals(row: &Record, header: &Header, is_wide: bool) -> bool {
    let is_split =
        |at| row.value(at).parse::<i64>().is_ok() && row.value(at + 1).parse::<u128>().is_ok();
    let (first, second) = (header.x.min(header.y), header.x.max(header.y));
    if is_wide {
        return is_split(first) || is_split(second);
    }
    // AIS sends a latitude of 91 when it has no position.
    let (digits, most) = (row.value(second), if second == header.y { 91 } else { 360 });
    let is_impossible = |number: u128| number > most || digits.len() > 1 && digits.starts_with('0');
    let are_neighbours = header.is_lonlat && second == first + 1;
    are_neighbours
        && digits.parse().is_ok_and(is_impossible)
        && is_split(first)
        && is_split(first + 2)
}
