//! The rows `hotspot_stay` and `hotspot_place`, which have the same layout.

use pgrx::pg_sys::{self, Datum};

use super::types::{Elapsed, Time};
use crate::calendar::{DAY, Micros};
use crate::exchange::Answer;
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::calls::{argument, row};
use crate::query::Place;
use crate::search::Stay;

row! {
    struct Located(Point, Rect, i32) = |mean, square, srid| {
        x: f64 = mean.x,
        y: f64 = mean.y,
        min_x: f64 = square.min.x,
        min_y: f64 = square.min.y,
        max_x: f64 = square.max.x,
        max_y: f64 = square.max.y,
        srid: i32 = srid,
    }
}

row! {
    Stay = |stay| {
        start_time: Time = Time(stay.span.start),
        end_time: Time = Time(stay.span.end),
        duration: Elapsed = Elapsed(stay.span.duration()),
        fixes: i32 = stay.fixes.try_into().unwrap_or(i32::MAX),
        ..Located = Located(stay.mean, stay.square, stay.srid),
    }
}

row! {
    Place = |place| {
        first_time: Time = Time(place.span.start),
        last_time: Time = Time(place.span.end),
        total_duration: Elapsed = Elapsed(place.total),
        visits: i32 = place.visits as i32,
        ..Located = Located(place.mean, place.square, place.srid),
    }
}

// A row with a NULL in it counts as NULL.
argument!("hotspot_stay|hotspot_place" => Answer, |datum, _| {
    let mut fields = [Datum::null(); 11];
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
