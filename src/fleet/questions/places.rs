//! The places of the stops of many objects.

use super::pieces::Pieces;
use super::track::{Row, Track};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::geometry::{Point, Span};
use crate::query::{Place, State, gather_places};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SharedPlace {
    pub place: Place,
    /// How many objects stopped there.
    pub objects: usize,
    pub assumed: Micros,
}

struct Stop {
    /// Cut to the window.
    span: Span,
    mean: Point,
    assumed: Micros,
    object: usize,
}

/// The stops of the objects that have been added, one object after the other.
#[derive(Default)]
pub struct Places {
    stops: Vec<Stop>,
}

impl Places {
    pub fn add(&mut self, track: &Track, window: Span) -> Result<()> {
        let object = self.stops.last().map_or(0, |stop| stop.object + 1);
        let mut pieces = Pieces::default();
        for Row { part: row, .. } in track.rows(window)? {
            if let Some(span) = row.span.cut(window).filter(|_| row.kind == State::Stop) {
                let assumed = pieces.assumed(track, &row, span)?;
                push(&mut self.stops, Stop { span, mean: row.mean, assumed, object })?;
            }
        }
        Ok(())
    }

    /// Up to `count` squares of the side in `settings`, the one with the most time first.
    pub fn ranked(&self, settings: &Settings, count: usize) -> Result<Vec<SharedPlace>> {
        let (mut places, stops) = (Vec::new(), &self.stops);
        let spot = |stop: &Stop| (stop.span, stop.mean);
        gather_places(stops, spot, settings, count, |place, members| {
            let objects = members.chunk_by(|&a, &b| stops[a].object == stops[b].object).count();
            let assumed = members.iter().map(|&i| stops[i].assumed).sum();
            push(&mut places, SharedPlace { place, objects, assumed })
        })?;
        Ok(places)
    }
}
