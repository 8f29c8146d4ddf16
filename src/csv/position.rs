//! The coordinates of each row.

use super::columns::Names;
use super::names::{X, Y, split_unit};
use super::number::{degrees, grouped, plain};
use super::records::is_missing;
use super::table::Table;
use crate::error::Result;
use crate::file::{at_line, quoted};

const NO_THOUSANDS: &str = "Save the file with decimal points, and no separators for thousands.";

pub struct Position {
    /// The marks that the file shows between thousands and before decimals, once a number such as
    /// `155,250` has needed to know.
    marks: Option<[Option<char>; 2]>,
}

impl Position {
    /// Refuses a column such as `Longitude (W)`, in which west could be positive or negative.
    /// Columns that the user has named are taken as they are.
    pub fn new(names: Names, Table { header, units, .. }: &Table) -> Result<Self> {
        for (named, axis, column) in
            [(names.x, &X, header.columns.x), (names.y, &Y, header.columns.y)]
        {
            let name = header.names.value(column);
            let is_reversed = |unit| axis.directions_in(unit) == [false, true];
            if named.is_none()
                && (is_reversed(split_unit(name).1) || is_reversed(units.value(column)))
            {
                return Err(at_line(
                    header.names.line,
                    format!("the column {} counts to the {}", quoted(name), axis.directions[1]),
                    "Name it with x or y to take its numbers as they are, and change their sign in \
                     your query if west or south is positive.",
                ));
            }
        }
        Ok(Self { marks: None })
    }

    pub fn of(&mut self, table: &Table) -> Result<[Option<f64>; 2]> {
        Ok([self.coordinate(0, table)?, self.coordinate(1, table)?])
    }

    /// `x` has the index 0, and `y` 1.
    fn coordinate(&mut self, index: usize, table: &Table) -> Result<Option<f64>> {
        let (row, header, columns) = (table.row(), &table.header, &table.header.columns);
        let (axis, column) = [(&X, columns.x), (&Y, columns.y)][index];
        let fault = |column: usize, what: &str, hint| {
            let [text, name] = [row, &header.names].map(|record| quoted(record.value(column)));
            Err(at_line(row.line, format!("{text} in the column {name} {what}"), hint))
        };
        let text = row.value(column);
        let number = if columns.is_lonlat { degrees(text) } else { plain(text).map(|it| (it, "")) };
        let (mut value, letter) = match (number, || grouped(text)) {
            (Some((value, "")), _) if columns.is_lonlat && columns.hemispheres[index].is_none() => {
                return Ok(Some(value));
            }
            (Some(number), _) if columns.is_lonlat => number,
            (None, _) if is_missing(text) => return Ok(None),
            (number, grouped) => match (number, grouped()) {
                (Some(number), None) => number,
                (None, Some((value, _))) if !columns.is_lonlat => (value, ""),
                (None, Some(_)) => return fault(column, "is no number of degrees", NO_THOUSANDS),
                (None, None) => {
                    let hint = "A coordinate is a decimal number, or is missing: empty, NA or NULL. \
                                To read another column, name it with x or y.";
                    return fault(column, "is no number", hint);
                }
                (Some(small), Some((large, own))) => match self.marks(table)? {
                    [Some(thousands), _] if thousands == own => (large, ""),
                    [_, Some(decimal)] if decimal == own => small,
                    // Spreadsheets separate with semicolons where the comma is the decimal mark.
                    [_, None] if own == '.' || header.separator == b';' => small,
                    _ => return fault(column, "could have decimals or thousands", NO_THOUSANDS),
                },
            },
        };
        let beside = columns.hemispheres[index].map(|at| (at, row.value(at)));
        for (at, word) in
            [(column, letter)].into_iter().chain(beside).filter(|it| !is_missing(it.1))
        {
            // NMEA writes 48° 15' as `4815.000`.
            if columns.is_lonlat && text.bytes().take_while(u8::is_ascii_digit).count() > 3 {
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
    fn marks(&mut self, table: &Table) -> Result<[Option<char>; 2]> {
        let shown = |text: &str| {
            let mark = text.chars().rfind(|c| matches!(c, '.' | ','))?;
            match (plain(text), grouped(text)) {
                (Some(_), None) => Some([None, Some(mark)]),
                (None, Some((_, own))) if own != mark => Some([Some(own), Some(mark)]),
                (None, Some(_)) => Some([Some(mark), Some(if mark == '.' { ',' } else { '.' })]),
                _ => None,
            }
        };
        if self.marks.is_none() {
            let (mut pass, columns) = (table.again()?, &table.header.columns);
            while self.marks.is_none() && pass.advance()? {
                self.marks =
                    [columns.x, columns.y].iter().find_map(|&at| shown(pass.row().value(at)));
            }
        }
        Ok(*self.marks.get_or_insert_default())
    }
}
