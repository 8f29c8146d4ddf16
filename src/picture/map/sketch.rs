//! Lines and dots as SVG path data of bounded size.
//!
//! The map is divided into cells, and the first point in a cell stands for all later ones. Each
//! step between two cells is drawn once, so a road that was driven daily for a year costs no more
//! than one drive. Whenever the drawing has grown too long, it is redrawn with larger cells.

use std::fmt::{self, Display, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::Point;

/// The cell sizes to try, in half pixels as in the path data. The last is so coarse that even all
/// possible steps take only about 30 kB.
const CELLS: [i32; 8] = [2, 4, 7, 12, 20, 36, 64, 128];
/// About the bytes of a step that continues the last one. `JUMP_BYTES` is for one that starts
/// elsewhere.
const STEP_BYTES: usize = 5;
const JUMP_BYTES: usize = 13;

type Node = (i32, i32);

#[derive(Default)]
pub struct Sketch {
    most_bytes: usize,
    /// Which of [`CELLS`] it uses.
    level: usize,
    steps: Vec<(Node, Node)>,
    bytes: usize,
    first_in: FxHashMap<Node, Node>,
    drawn: FxHashSet<(Node, Node)>,
}

impl Sketch {
    pub fn new(most_bytes: usize) -> Self {
        Self { most_bytes, ..Self::default() }
    }

    pub fn line(&mut self, a: Point, b: Point) {
        let (a, b) = (node(a), node(b));
        if a != b {
            self.draw(a, b);
        }
    }

    pub fn dot(&mut self, at: Point) {
        self.draw(node(at), node(at));
    }

    fn draw(&mut self, a: Node, b: Node) {
        let cell = |(x, y): Node| (x / CELLS[self.level], y / CELLS[self.level]);
        let (start, end) = (cell(a), cell(b));
        if (a != b && start == end) || !self.drawn.insert((start.min(end), start.max(end))) {
            return;
        }
        let from = *self.first_in.entry(start).or_insert(a);
        let to = *self.first_in.entry(end).or_insert(b);
        let goes_on = self.steps.last().is_some_and(|&(_, at)| at == from);
        self.bytes += if goes_on { STEP_BYTES } else { JUMP_BYTES };
        self.steps.push((from, to));
        if self.bytes > self.most_bytes && self.level + 1 < CELLS.len() {
            let coarser = Self { level: self.level + 1, ..Self::new(self.most_bytes) };
            let finer = std::mem::replace(self, coarser);
            finer.steps.into_iter().for_each(|(a, b)| self.draw(a, b));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Of all its lines, in pixels.
    pub fn length(&self) -> f64 {
        self.steps.iter().map(|(a, b)| f64::from(b.0 - a.0).hypot(f64::from(b.1 - a.1)) / 2.0).sum()
    }
}

impl Display for Sketch {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut at = None;
        self.steps.iter().try_for_each(|&(from, to)| {
            let (east, south) = (to.0 - from.0, to.1 - from.1);
            match at.replace(to) == Some(from) {
                true => write!(f, " {east} {south}"),
                false => write!(f, "M{} {}l{east} {south}", from.0, from.1),
            }
        })
    }
}

fn node(pixel: Point) -> Node {
    let halves = |value: f64| (2.0 * value + 0.5) as i32;
    (halves(pixel.x), halves(pixel.y))
}
