//! Which chunks lie together in the index by time and place.
//!
//! A GiST index groups its entries by its first column, and only looks at the next where the
//! first ties. Led by the exact times, it would mix all places, and a search would read every
//! object's chunk of that hour. So it is led by a shelf, which many chunks share: those of about
//! one duration that start in one period of about that length. Within a shelf they are grouped by
//! place. No search names the shelf, so it decides the speed and never the answer.

use crate::geometry::{Rect, Span};

/// Periods last a power of two of microseconds. The shortest has 17 seconds.
const LEAST_POWER: u32 = 24;
/// Six days.
const GROWING_POWER: u32 = 39;

/// A box with the period as its x, and a y for each duration.
///
/// A chunk that `is_growing` is replaced by each refresh that finds a new fix. Those have shelves
/// of their own, so that their dead entries leave no holes among the chunks that stay.
pub fn shelf(span: Span, is_growing: bool) -> Rect {
    let fitting = (span.duration().max(1).ilog2() + 1).max(LEAST_POWER);
    let (power, y) = if is_growing { (GROWING_POWER, 0.0) } else { (fitting, f64::from(fitting)) };
    let (number, length) = ((span.start >> power) as f64, (1_u64 << power) as f64);
    Rect::from([number * length, y, (number + 1.0) * length, y + 0.5])
}
