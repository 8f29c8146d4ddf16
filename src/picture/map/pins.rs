//! The marks of places, each beside its spot and clear of the others.

use std::f64::consts::TAU;

use super::projection::{Projection, distance};
use crate::calendar::Micros;
use crate::geometry::{Point, Rect};

/// The pixels between the centres of two pins that just touch. It is measured on a phone, where
/// pins are largest.
const APART: f64 = 32.0;

/// A place, with the number or the letter that it has in a list.
pub struct Spot {
    pub mark: String,
    pub point: Point,
    pub total: Micros,
}

pub struct Pin {
    pub mark: String,
    pub spot: Point,
    pub head: Point,
}

/// The pins of those places that the map shows. Earlier places get the nearer pins. No pin
/// covers a pixel that is `taken`.
pub fn place<'a>(
    places: impl Iterator<Item = &'a Spot>,
    map: &Projection,
    taken: &[Point],
) -> Vec<Pin> {
    let spots = Vec::from_iter(places.filter_map(|it| Some((&it.mark, map.shown(it.point)?))));
    // The labels of the grid lie along the top.
    let frame =
        Rect::from([APART / 2.0, APART, map.size.x - APART / 2.0, map.size.y - APART / 2.0]);
    let mut pins: Vec<Pin> = Vec::new();
    for &(mark, spot) in &spots {
        // Rings of twelve, each starting at the upper right.
        let mut around = (0..60).map(|step| {
            let (radius, angle) =
                (0.8 + f64::from(step / 12), (f64::from(step) - 2.0) / 12.0 * TAU);
            let (south, east) = angle.sin_cos();
            Point { x: spot.x + east * radius * APART, y: spot.y + south * radius * APART }
        });
        let free = around.find(|&head| {
            frame.contains(&Rect::of(head))
                && pins.iter().all(|pin| distance(pin.head, head) >= APART)
                && pins
                    .iter()
                    .all(|pin| !hides(pin.head, spot, head) && !hides(head, pin.spot, pin.head))
                && (spots.iter().map(|(_, spot)| spot).chain(taken))
                    .all(|&other| distance(other, head) >= 0.65 * APART)
        });
        pins.push(Pin { mark: mark.into(), spot, head: free.unwrap_or(spot) });
    }
    pins
}

/// Whether the line between two points passes under a pin's head, where it would seem to end.
fn hides(head: Point, from: Point, to: Point) -> bool {
    distance(from, head) + distance(head, to) < distance(from, to) + APART / 8.0
}
