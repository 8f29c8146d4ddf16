//! The totals of each period.

use std::collections::VecDeque;

use super::pieces::Pieces;
use super::track::{Row, Track};
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::{Span, most};
use crate::query::{Part, Period, State, Zone};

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

pub struct Summaries<Z> {
    track: Track,
    pieces: Pieces,
    /// The rows that reach into the periods that are left.
    rows: VecDeque<Row>,
    period: Period,
    zone: Z,
    window: Span,
    /// The part of the window whose periods have not been listed yet.
    left: Span,
}

impl<Z: Zone> Summaries<Z> {
    pub fn new(track: Track, window: Span, period: Period, zone: Z) -> Result<Self> {
        // A period that starts where the window ends is not in it.
        let left = Span::new(window.start, window.end.saturating_sub(1));
        let rows = track.rows(window)?.into();
        Ok(Self { track, pieces: Pieces::default(), rows, period, zone, window, left })
    }

    /// The next period from the first fix to the last, cut to the window, and its totals.
    pub fn next_period(&mut self) -> Result<Option<(Span, Totals)>> {
        let Some(left) = self.left.cut(self.track.span) else { return Ok(None) };
        (self.track.poll)();
        let whole = self.period.around(left.start, &self.zone)?;
        let period =
            Span::history(whole.start.max(self.window.start), whole.end.min(self.window.end))?;
        self.left.start = whole.end;
        let mut totals = Totals::default();
        while let Some(&Row { part: row, .. }) = self.rows.front() {
            if let Some(span) = row.span.cut(period).filter(|span| span.duration() > 0) {
                self.add(&row, span, &mut totals)?;
            }
            if period.end < row.span.end {
                break;
            }
            self.rows.pop_front();
        }
        totals.gap_duration = period.duration() - totals.stop_duration - totals.trip_duration;
        Ok(Some((period, totals)))
    }

    fn add(&mut self, row: &Part, span: Span, totals: &mut Totals) -> Result<()> {
        let starts = span.start == row.span.start;
        match row.kind {
            State::Gap => {}
            State::Stop => {
                totals.stops += usize::from(starts);
                totals.stop_duration += span.duration();
                totals.assumed += self.pieces.assumed(&self.track, row, span)?;
            }
            State::Trip => {
                let piece = match span == row.span {
                    true => *row,
                    false => self.pieces.measure(&self.track, row, span, [false; 2])?,
                };
                totals.trips += usize::from(starts);
                totals.trip_duration += span.duration();
                totals.assumed += piece.assumed;
                totals.distance += piece.distance;
                totals.max_speed = most(piece.top_speed(), totals.max_speed);
                totals.first_departure = totals.first_departure.or(starts.then_some(span.start));
                if span.end == row.span.end {
                    totals.last_arrival = Some(span.end);
                }
            }
        }
        Ok(())
    }
}
