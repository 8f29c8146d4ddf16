//! Which places deserve a larger map, as when one far place squashes all the others.

use super::projection::{PADDING, distance};
use crate::geometry::{Point, Rect};

/// A close-up must enlarge at least this much.
pub const LEAST_ZOOM: f64 = 2.0;
/// Two places crowd each other if they are within this many pixels.
const CROWDED: f64 = 24.0;

/// Of the places at these `pixels`, those for a map of that `size`. Each place is tried with ever
/// more of its neighbours, and the group that parts the most crowded places wins. There is none
/// unless a third of all places are crowded.
pub fn choose(pixels: &[Point], size: Point) -> Vec<usize> {
    let apart = |a: usize, b: usize| distance(pixels[a], pixels[b]);
    let all = 0..pixels.len();
    let rooms = Vec::from_iter(all.clone().map(|place| {
        let others = all.clone().filter(|&other| other != place);
        others.map(|other| apart(place, other)).fold(f64::INFINITY, f64::min)
    }));
    if 3 * rooms.iter().filter(|&&room| room < CROWDED).count() < pixels.len() {
        return Vec::new();
    }
    let (mut best, mut most_parted) = (Vec::new(), 1);
    for centre in all.clone() {
        let (mut nearest, mut extent) = (Vec::from_iter(all.clone()), Rect::EMPTY);
        nearest.sort_by(|&a, &b| apart(centre, a).total_cmp(&apart(centre, b)));
        for count in 1..=nearest.len() {
            let group = &nearest[..count];
            extent = extent.with(pixels[group[count - 1]]);
            let zoom = ((size.x - 2.0 * PADDING) / extent.width())
                .min((size.y - 2.0 * PADDING) / extent.height());
            let is_parted = |&&place: &&usize| (CROWDED / zoom..CROWDED).contains(&rooms[place]);
            let parted = group.iter().filter(is_parted).count();
            if count > 1 && zoom >= LEAST_ZOOM && (parted, count) > (most_parted, best.len()) {
                (best, most_parted) = (group.to_vec(), parted);
            }
        }
    }
    best
}
