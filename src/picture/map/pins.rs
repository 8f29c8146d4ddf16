//! The marks of places, each beside its spot and clear of the others.

use std::f64::consts::TAU;

use super::projection::{Projection, distance};
use crate::geometry::{Point, Rect};
use crate::query::Place;

/// The pixels between the centres of two pins that just touch. It is measured on a phone, where
/// pins are largest.
const APART: f64 = 32.0;
/// The room that a letter takes there.
pub const LETTER: Point = Point { x: 11.0, y: 28.0 };

pub struct Pin {
    /// Of its place, in their list.
    pub index: usize,
    pub spot: Point,
    pub head: Point,
}

/// The pins of those places that the map shows. Earlier places get the nearer pins. No pin
/// covers an area that is `taken`, or the labels of the grid and the scale.
pub fn place<'a>(
    places: impl Iterator<Item = (usize, &'a Place)>,
    map: &Projection,
    taken: &[Rect],
) -> Vec<Pin> {
    let spots = Vec::from_iter(places.filter_map(|(index, it)| Some((index, map.shown(it.mean)?))));
    let [_, rows] = map.grid();
    let rows = rows.into_iter().map(|(y, name)| (y, name.chars().count()));
    let labels = rows
        .chain([(map.size.y, map.scale().1.len())])
        .map(|(y, letters)| Rect::from([0.0, y - LETTER.y, LETTER.x * (letters + 1) as f64, y]));
    let taken = Vec::from_iter(labels.chain(taken.iter().copied()));
    // The other labels of the grid lie along the top.
    let frame = Rect::from([0.0, LETTER.y, map.size.x, map.size.y]);
    let mut pins: Vec<Pin> = Vec::new();
    for &(index, spot) in &spots {
        // Rings of twelve, each starting at the upper right.
        let mut around = (0..60).map(|step| {
            let (radius, angle) =
                (0.8 + f64::from(step / 12), (f64::from(step) - 2.0) / 12.0 * TAU);
            let (south, east) = angle.sin_cos();
            Point { x: spot.x + east * radius * APART, y: spot.y + south * radius * APART }
        });
        let free = around.find(|&head| {
            frame.contains(&Rect::of(head).grown(Point { x: APART / 2.0, y: APART / 2.0 }))
                && taken.iter().all(|area| distance(area.clamp(head), head) >= APART / 2.0)
                && pins.iter().all(|pin| distance(pin.head, head) >= APART)
                && pins
                    .iter()
                    .all(|pin| !hides(pin.head, spot, head) && !hides(head, pin.spot, pin.head))
                && spots.iter().all(|&(_, other)| distance(other, head) >= 0.65 * APART)
        });
        pins.push(Pin { index, spot, head: free.unwrap_or(spot) });
    }
    pins
}

/// Whether the line between two points passes under a pin's head, where it would seem to end.
fn hides(head: Point, from: Point, to: Point) -> bool {
    distance(from, head) + distance(head, to) < distance(from, to) + APART / 8.0
}
