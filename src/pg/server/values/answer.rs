//! The rows `hotspot_stay` and `hotspot_place`, which have the same layout.

use pgrx::pg_sys::{self, Datum};

use super::types::{Elapsed, Time};
use crate::calendar::{DAY, Micros};
use crate::exchange::Answer;
use crate::geometry::{Point, Span};
use crate::pg::server::calls::{argument, returned, row};
use crate::query::Place;
use crate::search::Stay;

const FIELDS: usize = 11;

/// The two rows differ only in the names of their first four fields.
macro_rules! answer {
    ($type:ident as $row:ident: $start:ident, $end:ident, $duration:ident, $count:ident) => {
        row! {
            struct $row(Answer) = |Answer { span, duration, count, mean, square, srid }| {
                $start: Time = Time(span.start),
                $end: Time = Time(span.end),
                $duration: Elapsed = Elapsed(duration),
                $count: i32 = count,
                x: f64 = mean.x,
                y: f64 = mean.y,
                min_x: f64 = square.min.x,
                min_y: f64 = square.min.y,
                max_x: f64 = square.max.x,
                max_y: f64 = square.max.y,
                srid: i32 = srid,
            }
        }

        // SAFETY: the result has the row's type.
        returned!($row::SQL => $type, |found, call| unsafe { $row(found.into()).give(call) });
    };
}
answer!(Stay as StayRow: start_time, end_time, duration, fixes);
answer!(Place as PlaceRow: first_time, last_time, total_duration, visits);

// A row with a NULL in it counts as NULL.
argument!("hotspot_stay|hotspot_place" => Answer, |datum, _| {
    let mut fields = [Datum::null(); FIELDS];
    // SAFETY: the datum is one of the two rows, whose third field is an interval.
    let interval: pg_sys::Interval = unsafe {
        let row = pg_sys::pg_detoast_datum(datum.cast_mut_ptr());
        for (field, number) in fields.iter_mut().zip(1..) {
            let mut is_null = false;
            *field = pg_sys::GetAttributeByNum(row.cast(), number, &mut is_null);
            if is_null {
                return Ok(None);
            }
        }
        *fields[2].cast_mut_ptr()
    };
    let [start, end, _, count, x, y, square @ .., srid] = fields.map(|field| field.value() as i64);
    let float = |bits: i64| f64::from_bits(bits as u64);
    let days = Micros::from(interval.day) + 30 * Micros::from(interval.month);
    Ok(Some(Answer {
        span: Span::new(start, end),
        duration: days.saturating_mul(DAY).saturating_add(interval.time),
        count: count as i32,
        mean: Point { x: float(x), y: float(y) },
        square: square.map(float).into(),
        srid: srid as i32,
    }))
});
