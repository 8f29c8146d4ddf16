//! The totals of each period.

use std::collections::VecDeque;

use super::pieces::Pieces;
use super::track::{Row, Track};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Span, most};
use crate::poll;
use crate::query::{Part, Periods, State, Zone};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// The stops and the trips that start in the period.
    pub stops: usize,
    pub trips: usize,
    pub distance: f64,
    pub max_speed: f64,
    /// These three fill the period. The time before the first fix and after the last is a gap.
    pub stop_duration: Micros,
    pub trip_duration: Micros,
    pub gap_duration: Micros,
    pub assumed: Micros,
    /// The start of the first trip that starts in the period, and the end of the last that ends in it.
    pub first_departure: Option<Micros>,
    pub last_arrival: Option<Micros>,
}

/// Gives each period from the first fix to the last in turn, cut to the window, with its totals.
pub fn summaries(
    track: Track,
    mut periods: Periods<impl Zone>,
) -> Result<impl Iterator<Item = Result<(Span, Totals)>>> {
    let (mut rows, mut pieces) = (VecDeque::from(track.rows(periods.window)?), Pieces::default());
    let mut next = move || {
        poll();
        let lasts = |part: Span| Ok((part.start < part.end).then_some(part));
        let Some((_, part)) = periods.next(track.span, Ok, lasts)? else { return Ok(None) };
        let period = Span::history(part.start, part.end)?;
        let mut totals = Totals::default();
        while let Some(Row { part: row, .. }) = rows.front() {
            if let Some(span) = row.span.cut(period).filter(|span| span.duration() > 0) {
                totals.add(row, span, &track, &mut pieces)?;
            }
            if period.end < row.span.end {
                break;
            }
            rows.pop_front();
        }
        totals.gap_duration = period.duration() - totals.stop_duration - totals.trip_duration;
        Ok(Some((period, totals)))
    };
    Ok(std::iter::from_fn(move || next().transpose()))
}

impl Totals {
    fn add(&mut self, row: &Part, span: Span, track: &Track, pieces: &mut Pieces) -> Result<()> {
        let starts = span.start == row.span.start;
        match row.kind {
            State::Gap => {}
            State::Stop => {
                self.stops += usize::from(starts);
                self.stop_duration += span.duration();
                self.assumed += pieces.assumed(track, row, span)?;
            }
            State::Trip => {
                let piece = match span == row.span {
                    true => *row,
                    false => pieces.measure(track, row, span, [false; 2])?,
                };
                self.trips += usize::from(starts);
                self.trip_duration += span.duration();
                self.assumed += piece.assumed;
                self.distance += piece.distance;
                self.max_speed = most(piece.top_speed(), self.max_speed);
                self.first_departure = self.first_departure.or(starts.then_some(span.start));
                if span.end == row.span.end {
                    self.last_arrival = Some(span.end);
                }
            }
        }
        Ok(())
    }
}
