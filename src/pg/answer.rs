//! The rows `hotspot_stay` and `hotspot_place`, which have the same layout.

use pgrx::pg_sys::{self, Datum};

use super::call::Call;
use super::datum::{self, RowType};
use crate::calendar::{DAY, Micros};
use crate::exchange::Answer;
use crate::geometry::{Point, Span};

const FIELDS: usize = 11;

impl Answer {
    #[inline]
    pub fn row(&self, row_type: RowType) -> Datum {
        let Self { mean, square, .. } = self;
        let fields: [Datum; FIELDS] = [
            self.span.start.into(),
            self.span.end.into(),
            datum::interval(self.duration),
            self.count.into(),
            datum::float(mean.x),
            datum::float(mean.y),
            datum::float(square.min.x),
            datum::float(square.min.y),
            datum::float(square.max.x),
            datum::float(square.max.y),
            self.srid.into(),
        ];
        row_type.row(fields.map(Some))
    }

    /// The call's first argument, unless it or any of its fields is NULL.
    pub fn argument(call: &Call) -> Option<Self> {
        let mut fields = [Datum::null(); FIELDS];
        // SAFETY: the argument is one of the two rows, whose third field is an interval.
        let interval: pg_sys::Interval = unsafe {
            let row = pg_sys::pg_detoast_datum(call.datum(0)?.cast_mut_ptr());
            for (field, number) in fields.iter_mut().zip(1..) {
                let mut is_null = false;
                *field = pg_sys::GetAttributeByNum(row.cast(), number, &mut is_null);
                (!is_null).then_some(())?;
            }
            *fields[2].cast_mut_ptr()
        };
        let whole = |field: usize| fields[field].value() as i64;
        let float = |field: usize| f64::from_bits(whole(field) as u64);
        let days = Micros::from(interval.day) + 30 * Micros::from(interval.month);
        Some(Self {
            span: Span::new(whole(0), whole(1)),
            duration: days.saturating_mul(DAY).saturating_add(interval.time),
            count: whole(3) as i32,
            mean: Point { x: float(4), y: float(5) },
            square: [6, 7, 8, 9].map(float).into(),
            srid: whole(10) as i32,
        })
    }
}
