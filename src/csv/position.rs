//! The coordinates of each row.

use super::header::Names;
use super::names::{X, Y, split_unit};
use super::number::{degrees, grouped, plain};
use super::records::is_missing;
use super::table::Table;
use crate::error::Result;

const NUMBER: &str = "A coordinate is a decimal number, or is missing: empty, NA or NULL. \
                      To read another column, name it with x or y.";
const NO_THOUSANDS: &str = "Save the file with decimal points, and no separators for thousands.";

/// The marks that a file shows between thousands and before decimals.
type Marks = [Option<char>; 2];

/// It has the file's marks, once a number such as `155,250` has needed them.
pub struct Position(Option<Marks>);

impl Position {
    /// Refuses a column such as `Longitude (W)`, in which west could be positive or negative.
    /// Columns that the user has named are taken as they are.
    pub fn new(names: Names, Table { header, units, .. }: &Table) -> Result<Self> {
        const HINT: &str = "Name it with x or y to take its numbers as they are, and change their \
                            sign in your query if west or south is positive.";
        for (named, axis, column) in [(names.x, &X, header.x), (names.y, &Y, header.y)] {
            let units = [split_unit(header.names.value(column)).1, units.value(column)];
            if named.is_none() && units.iter().any(|it| axis.directions_in(it) == [false, true]) {
                let (name, way) = (header.names.quoted(column), axis.directions[1]);
                return header.names.refuse(format!("the column {name} counts to the {way}"), HINT);
            }
        }
        Ok(Self(None))
    }

    /// `x` has the index 0, and `y` 1.
    pub fn coordinate(&mut self, index: usize, table: &Table) -> Result<Option<f64>> {
        let (row, header) = (table.row(), &table.header);
        let (axis, column) = [(&X, header.x), (&Y, header.y)][index];
        let fault = |column: usize, what: &str, hint| {
            let (text, name) = (row.quoted(column), header.names.quoted(column));
            row.refuse(format!("{text} in the column {name} {what}"), hint)
        };
        let text = row.value(column);
        let number = if header.is_lonlat { degrees(text) } else { plain(text).map(|it| (it, "")) };
        let large = (number.is_none() || !header.is_lonlat).then(|| grouped(text)).flatten();
        let beside = header.hemispheres[index].map(|at| (at, row.value(at)));
        let (mut value, letter) = match (number, large) {
            (Some((value, "")), None) if beside.is_none() => return Ok(Some(value)),
            (Some(number), None) => number,
            (None, None) if is_missing(text) => return Ok(None),
            (None, None) => return fault(column, "is no number", NUMBER),
            (None, Some((value, _))) if !header.is_lonlat => (value, ""),
            (None, Some(_)) => return fault(column, "is no number of degrees", NO_THOUSANDS),
            (Some(small), Some((large, own))) => match self.marks(table)? {
                [Some(thousands), _] if thousands == own => (large, ""),
                [_, Some(decimal)] if decimal == own => small,
                // Spreadsheets separate with semicolons where the comma is the decimal mark.
                [_, None] if own == '.' || header.separator == b';' => small,
                _ => return fault(column, "could have decimals or thousands", NO_THOUSANDS),
            },
        };
        for (at, word) in
            [(column, letter)].into_iter().chain(beside).filter(|it| !is_missing(it.1))
        {
            // NMEA writes 48° 15' as `4815.000`.
            if header.is_lonlat && text.bytes().take_while(u8::is_ascii_digit).count() > 3 {
                return fault(column, "has degrees and minutes", "Convert it to decimal degrees.");
            }
            let hint = "A hemisphere is N, S, E or W. To ignore their columns, name x and y.";
            // Some loggers write both a sign and a hemisphere.
            value = match axis.directions_in(word) {
                [false, true] => -value.abs(),
                [true, false] if value >= 0.0 => value,
                _ => return fault(at, "is not the hemisphere of its coordinate", hint),
            };
        }
        Ok(Some(value))
    }

    /// Goes through the file until a coordinate has a mark that can only be read in one way.
    fn marks(&mut self, table: &Table) -> Result<Marks> {
        let shown = |text: &str| {
            let mark = text.chars().rfind(|c| matches!(c, '.' | ','))?;
            match (plain(text), grouped(text)) {
                (Some(_), None) => Some([None, Some(mark)]),
                (None, Some((_, own))) if own != mark => Some([Some(own), Some(mark)]),
                (None, Some(_)) => Some([Some(mark), Some(if mark == '.' { ',' } else { '.' })]),
                _ => None,
            }
        };
        if self.0.is_none() {
            let (mut pass, columns) = (table.again()?, [table.header.x, table.header.y]);
            while self.0.is_none() && pass.advance()? {
                self.0 = columns.iter().find_map(|&at| shown(pass.row().value(at)));
            }
        }
        Ok(*self.0.get_or_insert_default())
    }
}
