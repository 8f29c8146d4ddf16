//! The coordinates of each row.

use super::fault::{Quoted, at_line};
use super::names::{Axis, X, Y, split_unit};
use super::table::{Origin, Table};
use super::values::{Mark, Number, is_missing, trimmed};
use crate::error::{Error, Result};

pub struct Position {
    /// How the file writes decimals. The outer `None` means that no number has needed to know yet,
    /// and the inner one that the file does not show it.
    mark: Option<Option<Mark>>,
    /// Whether the directions in which `x` and `y` count are still to be checked.
    doubts: [bool; 2],
}

impl Position {
    /// Columns that the user has named are taken as they are.
    pub fn new(is_named: [bool; 2]) -> Self {
        Self { mark: None, doubts: is_named.map(|is_named| !is_named) }
    }

    pub fn of(&mut self, table: &Table, origin: &Origin) -> Result<[Option<f64>; 2]> {
        let (columns, mut position) = (&origin.header.columns, [None; 2]);
        for (number, (axis, column)) in [(&X, columns.x), (&Y, columns.y)].into_iter().enumerate() {
            if std::mem::take(&mut self.doubts[number]) {
                require_usual_direction(axis, column, table, origin)?;
            }
            position[number] =
                match (self.number(column, table, origin)?, columns.hemispheres[number]) {
                    (Some(value), Some(column)) => {
                        Some(signed(value, axis, column, table, origin)?)
                    }
                    (value, _) => value,
                };
        }
        Ok(position)
    }

    #[inline]
    fn number(&mut self, column: usize, table: &Table, origin: &Origin) -> Result<Option<f64>> {
        const NO_THOUSANDS: &str =
            "Save the file with decimal points, and without separators for thousands.";
        let (text, is_lonlat) = (table.row().value(column)?, origin.header.columns.is_lonlat);
        let fault = |what, hint| Err(fault(column, what, hint, table, origin));
        let digits = text.strip_suffix('°').filter(|_| is_lonlat).map_or(&*text, trimmed);
        match Number::parse(digits) {
            None if is_missing(&text) => Ok(None),
            None => fault(
                "is no number",
                "A coordinate is a decimal number, or is missing: empty, NA or NULL. \
                 To read another column, name it with x or y.",
            ),
            Some(number) if is_lonlat && number.has_thousands => {
                fault("has thousands, so it is no number of degrees", NO_THOUSANDS)
            }
            Some(number) if is_lonlat || !number.could_be_thousands => Ok(Some(number.value)),
            Some(number) => {
                if self.mark.is_none() {
                    self.mark = Some(find_mark(origin)?);
                }
                match number.in_file_with(self.mark.flatten(), origin.header.dialect.separator) {
                    None => fault("could have decimals or thousands", NO_THOUSANDS),
                    value => Ok(value),
                }
            }
        }
    }
}

/// Goes through the file until a coordinate shows how it writes decimals.
fn find_mark(origin: &Origin) -> Result<Option<Mark>> {
    let (mut table, columns) = (origin.open()?, &origin.header.columns);
    while table.advance()? {
        for column in [columns.x, columns.y] {
            let number = Number::parse(&table.row().value(column)?);
            if let Some(Number { could_be_thousands: false, mark: mark @ Some(_), .. }) = number {
                return Ok(mark);
            }
        }
    }
    Ok(None)
}

/// A coordinate with the sign of the hemisphere in `column`. Some loggers write both.
fn signed(value: f64, axis: &Axis, column: usize, table: &Table, origin: &Origin) -> Result<f64> {
    let text = table.row().value(column)?;
    match axis.directions_in(&text) {
        [false, true] => Ok(-value.abs()),
        [true, false] if value >= 0.0 => Ok(value),
        _ if is_missing(&text) => Ok(value),
        _ => Err(fault(
            column,
            "is not the hemisphere of its coordinate",
            "A hemisphere is N, S, E or W. To take the coordinates as they are, name them with x and y.",
            table,
            origin,
        )),
    }
}

/// Refuses a column such as `Longitude (W)`, in which west could be positive or negative.
fn require_usual_direction(
    axis: &Axis,
    column: usize,
    table: &Table,
    origin: &Origin,
) -> Result<()> {
    let name = origin.header.record.value(column)?;
    match axis.is_reversed_by(split_unit(&name).1) || axis.is_reversed_by(&table.unit(column)?) {
        false => Ok(()),
        true => Err(at_line(
            origin.header.record.line,
            format!("the column {} counts to the {}", Quoted(&name), axis.directions[1]),
            "Name it with x or y to take its numbers as they are, and change their sign in your \
             query if west or south is positive.",
        )),
    }
}

#[cold]
fn fault(column: usize, what: &str, hint: &'static str, table: &Table, origin: &Origin) -> Error {
    let row = table.row();
    match (row.value(column), origin.header.record.value(column)) {
        (Ok(text), Ok(name)) => at_line(
            row.line,
            format!("{} in the column {} {what}", Quoted(&text), Quoted(&name)),
            hint,
        ),
        (Err(error), _) | (_, Err(error)) => error,
    }
}
