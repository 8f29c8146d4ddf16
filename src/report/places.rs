//! The places with the most time, as the rows of a table and the pins of a map.

use askama::Template;
use askama::filters::HtmlSafe;

use super::source::{Entry, Fleet, Place};
use super::words::{self, Position, Report};
use crate::error::Result;
use crate::fleet::questions::{self, SharedPlace, Stop};
use crate::picture::Spot;

/// The stops of some objects, which the fleet's own `places` cannot be asked about.
#[derive(Default)]
pub struct Stops(questions::Places);

impl Stops {
    /// Takes all the timeline of one object.
    pub fn add(&mut self, object: usize, entries: &[Entry]) -> Result<()> {
        let mut stops = entries.iter().filter_map(|&Entry { span, point, assumed, .. }| {
            Some(Stop { span, mean: point?, assumed, object })
        });
        stops.try_for_each(|stop| self.0.add_stop(stop))
    }

    pub fn places(&self, fleet: &Fleet, count: usize) -> Result<Vec<Place>> {
        let ranked = self.0.ranked(&fleet.settings, count, fleet.poll)?.into_iter();
        Ok(Vec::from_iter(ranked.map(|SharedPlace { place, objects, assumed }| Place {
            point: place.mean,
            total: place.total,
            assumed,
            stops: place.visits as i64,
            objects: objects as i64,
        })))
    }
}

#[derive(Template)]
#[template(path = "places.html")]
pub struct Places {
    pub spots: Vec<Spot>,
    rows: Vec<Row>,
    is_of_fleet: bool,
}

impl HtmlSafe for Places {}

struct Row {
    position: Position,
    total: String,
    assumed: Option<String>,
    stops: String,
    objects: String,
}

impl Places {
    /// The fleet's places have numbers and an object's have letters, so that they are not confused.
    pub fn new(places: &[Place], is_of_fleet: bool, report: &Report) -> Self {
        let spots = places.iter().zip(1..).zip('A'..).map(|((place, number), letter)| Spot {
            mark: if is_of_fleet { words::count(number) } else { letter.into() },
            point: place.point,
            total: place.total,
        });
        let rows = places.iter().map(|place| Row {
            position: report.position(place.point),
            total: words::hours(place.total),
            assumed: words::assumed(place.assumed),
            stops: words::count(place.stops),
            objects: words::count(place.objects),
        });
        Self { spots: spots.collect(), rows: rows.collect(), is_of_fleet }
    }

    pub fn positions(&mut self) -> impl Iterator<Item = &mut Position> {
        self.rows.iter_mut().map(|row| &mut row.position)
    }
}
