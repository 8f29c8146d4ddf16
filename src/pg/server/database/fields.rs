//! Reading the rows of a query. Each field's type is checked, since users may alter their tables.

use std::iter::{Zip, zip};
use std::slice::{Iter, from_raw_parts};

use pgrx::pg_sys::{self, Datum, TupleTableSlot};

use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result};
use crate::fleet::Raw;
use crate::geometry::{Point, Span};
use crate::pg::server::values::datum::{Layout, Varlena, float};
use crate::pg::server::values::types::{Elapsed, Field, Time};
use crate::query::State;

/// The fields of a row that have not been read yet.
pub struct Row<'a>(Zip<Iter<'a, Layout>, Zip<Iter<'a, Datum>, Iter<'a, bool>>>);

impl<'a> Row<'a> {
    /// # Safety
    /// The slot holds a row with these layouts for `'a`.
    pub(super) unsafe fn new(slot: *mut TupleTableSlot, layouts: &'a [Layout]) -> Self {
        // SAFETY: as the caller promises.
        let (values, nulls) = unsafe { deformed(slot, layouts.len()) };
        Self(zip(layouts, zip(values, nulls)))
    }

    fn next(&mut self) -> Result<(Layout, Option<Datum>)> {
        let (&layout, (&datum, &is_null)) = self.0.next().ok_or_else(altered)?;
        Ok((layout, (!is_null).then_some(datum)))
    }

    pub fn nullable<T: Field>(&mut self) -> Result<Option<T>> {
        let (layout, Some(datum)) = self.next()? else { return Ok(None) };
        // SAFETY: the datum has that layout.
        unsafe { T::read(layout, datum)?.ok_or_else(altered).map(Some) }
    }

    pub fn get<T: Field>(&mut self) -> Result<T> {
        self.nullable()?.ok_or_else(altered)
    }

    pub fn time(&mut self) -> Result<Option<Micros>> {
        Ok(self.nullable()?.map(|Time(t)| t))
    }

    pub fn elapsed(&mut self) -> Result<Micros> {
        self.get().map(|Elapsed(length)| length)
    }

    /// From two numbers.
    pub fn point(&mut self) -> Result<Option<Point>> {
        Ok(self.nullable()?.zip(self.nullable()?).map(|(x, y)| Point { x, y }))
    }

    /// From two times.
    pub fn span(&mut self) -> Result<Span> {
        self.nullable_span()?.ok_or_else(altered)
    }

    pub fn nullable_span(&mut self) -> Result<Option<Span>> {
        Ok(self.time()?.zip(self.time()?).map(|(start, end)| Span::new(start, end)))
    }

    pub fn state(&mut self) -> Result<State> {
        let name: String = self.get()?;
        Ok([State::Stop, State::Trip].into_iter().find(|it| it.name() == name).unwrap_or_default())
    }

    /// Calls `see` with the bytes of a field of variable length, such as a trajectory.
    pub fn bytes<R>(&mut self, see: impl FnOnce(&[u8]) -> R) -> Result<Option<R>> {
        let (layout, Some(datum)) = self.next()? else { return Ok(None) };
        // SAFETY: that length means a varlena.
        let value = (layout.length == -1).then(|| unsafe { Varlena::new(datum) });
        Ok(Some(value.ok_or_else(altered)?.read(see)))
    }
}

/// The first `count` fields of a slot.
///
/// # Safety
/// The slot holds a row with that many fields for `'a`.
pub(super) unsafe fn deformed<'a>(
    slot: *mut TupleTableSlot,
    count: usize,
) -> (&'a [Datum], &'a [bool]) {
    // SAFETY: as the caller promises.
    unsafe {
        if ((*slot).tts_nvalid as usize) < count {
            pg_sys::slot_getsomeattrs_int(slot, count as i32);
        }
        (from_raw_parts((*slot).tts_values, count), from_raw_parts((*slot).tts_isnull, count))
    }
}

#[cold]
pub fn altered() -> Error {
    Refusal::State.with(
        "a table of a fleet has been altered",
        "Undo the change to its tables or their rows, or restore the fleet from a backup.",
    )
}

/// A value in a column of times.
impl Field for Raw {
    unsafe fn read(layout: Layout, datum: Datum) -> Result<Option<Self>> {
        let bits = datum.value() as i64;
        Ok(match layout.kind {
            pg_sys::TIMESTAMPTZOID | pg_sys::TIMESTAMPOID | pg_sys::INT8OID => {
                Some(Self::Whole(bits))
            }
            pg_sys::INT4OID => Some(Self::Whole((bits as i32).into())),
            pg_sys::INT2OID => Some(Self::Whole((bits as i16).into())),
            pg_sys::FLOAT8OID => Some(Self::Real(f64::from_bits(bits as u64))),
            pg_sys::FLOAT4OID => Some(Self::Real(f32::from_bits(bits as u32).into())),
            // SAFETY: the datum is a numeric, and this conversion refuses none.
            pg_sys::NUMERICOID => unsafe { float(datum) }.map(Self::Real),
            _ => None,
        })
    }
}
