//! Where an object was at one time, and how much of a stretch of time was seen.

use super::pieces::Pieces;
use super::records::{Records, Track, value_at};
use super::rows::Rows;
use crate::Poll;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::setup::Setup;
use crate::geometry::{Point, Span};
use crate::query::assumed;

/// The position at `t`, if it is known, and whether it is assumed. At a fix it never is.
pub fn position(
    records: &impl Records,
    t: Micros,
    setup: &Setup,
    poll: Poll,
) -> Result<Option<(Point, bool)>> {
    let value = value_at(records, t)?;
    if value.is_empty() {
        return Ok(None);
    }
    let chunk = records.open(value, poll)?;
    let Some(point) = chunk.position_at(t)? else { return Ok(None) };
    let is_assumed = chunk.count_fixes(Span::new(t, t))? == 0
        && assumed(&chunk, Span::new(t, t + 1), setup.assumed_after)? > 0;
    Ok(Some((point, is_assumed)))
}

/// The assumed time in `window`. It reads chunks only for the rows that the window cuts.
pub fn assumed_in(track: Track<impl Records>, window: Span) -> Result<Micros> {
    let (mut pieces, mut rows, mut total) = (Pieces::new(track), Rows::new(window), 0);
    while let Some(row) = rows.next(&pieces.track.records)? {
        total += row.span.cut(window).map_or(Ok(0), |span| pieces.assumed(&row, span))?;
    }
    Ok(total)
}
