//! The timeline of a window: the stored rows, cut at its ends and filled up with gaps.

use super::pieces::Pieces;
use super::track::{Row, Track};
use crate::calendar::Micros;
use crate::error::{Result, push, reserve};
use crate::geometry::Span;
use crate::query::{Part, State};

/// An infinite bound stands for the first or the last fix. There are no rows if the window lasts no
/// time, or lies before or after the track, or within a gap.
pub fn timeline(track: &Track, window: Span) -> Result<Vec<Row>> {
    let start = if window.start == Micros::MIN { track.span.start } else { window.start };
    let end = if window.end == Micros::MAX { track.span.end } else { window.end };
    let Some(known) = window.cut(track.span).filter(|_| start < end) else { return Ok(Vec::new()) };
    let (window, stored) = (Span::history(start, end)?, track.rows(known)?);
    let (mut rows, mut pieces, lonlat) = (Vec::new(), Pieces::default(), track.setup.is_lonlat());
    reserve(&mut rows, stored.len() + 2)?;
    if start < known.start {
        rows.push(unknown(Span::new(start, known.start)));
    }
    for (i, &Row { mut part, key, is_settled }) in stored.iter().enumerate() {
        let Some(span) = part.span.cut(window) else { break };
        // A fix exactly at an end of the window always counts. The stored row may have left that
        // fix to its neighbour, and must then be measured again.
        let is_as_stored = (start < span.start || span.start == track.span.start)
            && (span.end < end || span.end == track.span.end);
        if !is_as_stored {
            let neighbours = [rows.last(), stored.get(i + 1)];
            let owns = neighbours.map(|other| other.is_none_or(|it| it.part.kind <= part.kind));
            part = pieces.measure(track, &part, span, owns)?;
        }
        add(&mut rows, Row { part, key, is_settled }, lonlat)?;
    }
    let reached = rows.last().map_or(start, |row| row.part.span.end);
    if reached < end {
        add(&mut rows, unknown(Span::new(reached, end)), lonlat)?;
    }
    // If the track only touches the window, no stored row is read, so count that one fix here.
    rows[0].part.fixes += u64::from(known.duration() == 0);
    if let [Row { part: Part { fixes: 0, .. }, .. }] = rows[..]
        && track.open(&*track.chunk_at(known.start)?)?.known_from(known.start)? > known.start
    {
        rows.clear();
    }
    Ok(rows)
}

fn unknown(span: Span) -> Row {
    let part = Part { silence: span.duration(), ..Part::blank(State::Gap, span) };
    Row { part, key: None, is_settled: false }
}

/// Two gaps in a row become one.
fn add(rows: &mut Vec<Row>, next: Row, lonlat: bool) -> Result<()> {
    let joins = |last: &&mut Row| [last.part.kind, next.part.kind] == [State::Gap; 2];
    let Some(last) = rows.last_mut().filter(joins) else { return push(rows, next) };
    last.part.absorb(&next.part, lonlat);
    if last.key.is_none() {
        (last.key, last.is_settled) = (next.key, next.is_settled);
    }
    Ok(())
}
