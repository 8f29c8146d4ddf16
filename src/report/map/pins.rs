//! The marks of places, each beside its spot and clear of the others.

use std::f64::consts::TAU;

use super::projection::SIZE;
use crate::geometry::{Point, Rect};

/// The pixels between the centres of two pins that just touch. It is measured on a phone, where
/// pins are largest.
const APART: f64 = 32.0;

pub struct Pin {
    pub mark: String,
    pub spot: Point,
    pub head: Point,
}

/// Earlier spots get the nearer pins.
pub fn place(spots: &[(&str, Point)]) -> Vec<Pin> {
    // The labels of the grid lie along the top.
    let frame = Rect::from([APART / 2.0, APART, SIZE.x - APART / 2.0, SIZE.y - APART / 2.0]);
    let mut pins: Vec<Pin> = Vec::new();
    for &(mark, spot) in spots {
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
                && spots.iter().all(|&(_, other)| distance(other, head) >= 0.65 * APART)
        });
        pins.push(Pin { mark: mark.into(), spot, head: free.unwrap_or(spot) });
    }
    pins
}

fn distance(a: Point, b: Point) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

/// Whether the line between two points passes under a pin's head, where it would seem to end.
fn hides(head: Point, from: Point, to: Point) -> bool {
    distance(from, head) + distance(head, to) < distance(from, to) + APART / 8.0
}
