//! The rows `hotspot_stay` and `hotspot_place`, which have the same layout.

use pgrx::pg_sys::{self, Datum};

use super::argument::argument;
use super::call::Outcome;
use super::returned::{Returned, Target, returned};
use super::types::{Elapsed, Time};
use crate::calendar::{DAY, Micros};
use crate::exchange::Answer;
use crate::geometry::{Point, Span};
use crate::query::Place;
use crate::search::Stay;

const FIELDS: usize = 11;

// SAFETY: the target is one of the two rows.
returned!("hotspot_stay" <= Stay, |stay, target| unsafe { row(stay.into(), target) });
returned!("hotspot_place" <= Place, |place, target| unsafe { row(place.into(), target) });

/// # Safety
/// The target is one of the two rows.
#[inline]
unsafe fn row(answer: Answer, target: Target) -> Outcome {
    let Answer { span, duration, count, mean: Point { x, y }, square, srid } = answer;
    let [min_x, min_y, max_x, max_y] = square.into();
    let (start, end, duration) = (Time(span.start), Time(span.end), Elapsed(duration));
    // SAFETY: as the caller promises.
    unsafe { (start, end, duration, count, x, y, min_x, min_y, max_x, max_y, srid).give(target) }
}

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
