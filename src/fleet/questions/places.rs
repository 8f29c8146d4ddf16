//! The places of the stops of many objects.

use super::pieces::Pieces;
use super::track::{Row, Track};
use crate::calendar::Micros;
use crate::error::{Result, collect, filled, push};
use crate::geometry::{Point, Span};
use crate::query::{Place, State, places_of};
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
        let (places, ranks) = places_of(&self.stops, |it| (it.span, it.mean), settings, count)?;
        let unshared = |place| Ok(SharedPlace { place, objects: 0, assumed: 0 });
        let mut places = collect(places.into_iter().map(unshared))?;
        let mut last_objects = filled(None, places.len())?;
        for (stop, rank) in self.stops.iter().zip(ranks).filter(|&(_, rank)| rank > 0) {
            let (place, last) =
                (&mut places[rank as usize - 1], &mut last_objects[rank as usize - 1]);
            place.objects += usize::from(last.replace(stop.object) != Some(stop.object));
            place.assumed += stop.assumed;
        }
        Ok(places)
    }
}
