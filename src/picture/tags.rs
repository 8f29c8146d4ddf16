//! Labels for marks on a map, each where it covers nothing else.

use super::layout::{CHARACTER_WIDTH, rectangle, shape, text};
use crate::geometry::{Point, Rect};

const HEIGHT: f64 = 18.0;

pub struct Tags {
    frame: Rect,
    /// What no tag may cover.
    pub taken: Vec<Rect>,
    drawn: String,
}

impl Tags {
    pub fn new(frame: Rect) -> Self {
        Self { frame, taken: Vec::new(), drawn: String::new() }
    }

    /// Adds a tag with a number and any ASCII words, and a line from it to `target`.
    pub fn add(&mut self, mark: Rect, target: Rect, number: &str, words: &str) {
        let tag = self.free(mark, number.len() + words.len());
        self.taken.push(tag);
        let to = tag.clamp(mark.centre());
        let from = target.clamp(to);
        let leader =
            shape("leader", &format!("M{:.1} {:.1}L{:.1} {:.1}", from.x, from.y, to.x, to.y));
        let content = format!("<tspan class=\"number\">{number}</tspan>{words}");
        let label = text("", Point { x: tag.min.x + 4.0, y: tag.max.y - 5.0 }, &content);
        // Earlier tags matter more, so they come later in the file and lie on top.
        self.drawn = format!("{leader}{}{label}{}", rectangle("tag", tag), self.drawn);
    }

    pub fn finish(self) -> String {
        self.drawn
    }

    /// The nearest position for a mark's tag where it covers nothing. If there is none, the nearest
    /// one within the frame.
    fn free(&self, mark: Rect, characters: usize) -> Rect {
        const DIRECTIONS: [(f64, f64); 8] = [
            (1.0, -1.0),
            (-1.0, -1.0),
            (1.0, 1.0),
            (-1.0, 1.0),
            (1.0, 0.0),
            (-1.0, 0.0),
            (0.0, -1.0),
            (0.0, 1.0),
        ];
        let half = Point { x: characters as f64 * CHARACTER_WIDTH / 2.0 + 4.0, y: HEIGHT / 2.0 };
        let centre = mark.centre();
        let tag_at = |distance: f64, (east, south): (f64, f64)| {
            let x = centre.x + east * (mark.width() / 2.0 + distance + half.x);
            let y = centre.y + south * (mark.height() / 2.0 + distance + half.y);
            Rect::of(Point { x, y }).grown(half)
        };
        let mut places = (0..8)
            .flat_map(|ring| {
                DIRECTIONS.map(|to| tag_at(4.0 + f64::from(ring) * (HEIGHT + 3.0), to))
            })
            .filter(|tag| self.frame.contains(tag));
        let free = places.clone().find(|tag| !self.taken.iter().any(|other| other.meets(tag)));
        free.or(places.next()).unwrap_or(Rect::of(centre).grown(half))
    }
}
