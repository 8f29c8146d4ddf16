//! The path as SVG path data of bounded size.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::layout::shape;
use super::survey::trace_unwrapped;
use super::view::View;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::{Edge, Fix, Point, Span};

/// The grids to try, in pixels between their lines. The last is so coarse that even all possible
/// steps on it take only about 100 kB.
const GRIDS: [f64; 5] = [0.5, 2.0, 6.0, 20.0, 60.0];
/// The pixels of path from one arrow to the next.
const ARROW_EVERY: f64 = 110.0;
/// The least pixels between any two arrows on the map.
const ARROWS_APART: f64 = 70.0;
/// A line that is longer than this many widths of its frame is too tangled to follow.
const TANGLE: f64 = 25.0;

/// Snaps the path to a grid, and draws each step between two grid points once. It uses the finest
/// grid on which the result fits in `most_bytes`. Gaps, and edges that last `silence`, are dashed.
pub fn draw(
    trajectory: &Trajectory,
    window: Span,
    view: &View,
    most_bytes: usize,
    silence: Micros,
) -> Result<String> {
    let mut picture = String::new();
    for grid in GRIDS {
        let (mut solid, mut dashed, mut arrows) =
            (Pen::new(grid), Pen::new(grid), Arrows::default());
        let is_full = |a: &Pen, b: &Pen| a.data.len() + b.data.len() > most_bytes;
        let mut last: Option<Fix> = None;
        trace_unwrapped(trajectory, window, |fix, starts_line| {
            let from = last.replace(fix).unwrap_or(fix);
            if is_full(&solid, &dashed) {
                return;
            }
            let [a, b] = [from, fix].map(|fix| view.to_pixels(fix.point()));
            let is_silence = starts_line || fix.t - from.t >= silence;
            match clipped(a, b, view) {
                Some([a, b]) if is_silence => dashed.line(a, b, false),
                Some([a, b]) => {
                    solid.line(a, b, false);
                    arrows.follow(a, b);
                }
                None => {}
            }
            // A line starts with a step of no length, which shows a lone fix.
            if starts_line && view.shows(b) {
                solid.line(b, b, true);
            }
        })?;
        let is_tangle = solid.length > TANGLE * view.frame.width();
        picture = shape("silence", &dashed.data)
            + &shape(if is_tangle { "path faint" } else { "path" }, &solid.data)
            + &shape("arrow", &arrows.data);
        if !is_full(&solid, &dashed) {
            break;
        }
    }
    Ok(picture)
}

/// The part of a line that lies in the frame.
fn clipped(a: Point, b: Point, view: &View) -> Option<[Point; 2]> {
    let (enter, leave) = Edge::passage(a, b, 1.0, &view.frame)?;
    let at = |share: f64| Point { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
    Some([enter, leave].map(|share| view.frame.clamp(at(share))))
}

type Node = [i16; 2];

struct Pen {
    grid: f64,
    data: String,
    length: f64,
    at: Option<Node>,
    drawn: FxHashSet<(Node, Node)>,
}

impl Pen {
    fn new(grid: f64) -> Self {
        Self { grid, data: String::new(), length: 0.0, at: None, drawn: FxHashSet::default() }
    }

    fn line(&mut self, a: Point, b: Point, is_dot: bool) {
        let [from, to] =
            [a, b].map(|pixel| [pixel.x, pixel.y].map(|v| (v / self.grid + 0.5) as i16));
        if (is_dot || from != to) && self.drawn.insert((from.min(to), from.max(to))) {
            if self.at.replace(to) != Some(from) {
                self.write('M', from);
            }
            self.write('L', to);
            self.length += (b.x - a.x).hypot(b.y - a.y);
        }
    }

    fn write(&mut self, command: char, at: Node) {
        let [x, y] = at.map(|v| f64::from(v) * self.grid);
        let _ = write!(self.data, "{command}{x} {y}");
    }
}

#[derive(Default)]
pub struct Arrows {
    pub data: String,
    placed: Vec<Point>,
    /// A point a few pixels back, so that noise does not set the direction.
    behind: Option<Point>,
    since_last: f64,
}

impl Arrows {
    pub fn follow(&mut self, a: Point, b: Point) {
        let distance = |p: Point, q: Point| ((q.x - p.x).powi(2) + (q.y - p.y).powi(2)).sqrt();
        let from = self.behind.filter(|&behind| distance(behind, a) < 8.0).unwrap_or(a);
        let length = distance(from, b);
        self.behind = Some(if length < 8.0 { from } else { b });
        if length < 8.0 {
            return;
        }
        self.since_last += length;
        let middle = from.midway(b);
        if self.since_last >= ARROW_EVERY
            && self.placed.iter().all(|&other| distance(other, middle) >= ARROWS_APART)
        {
            self.since_last = 0.0;
            self.placed.push(middle);
            self.data +=
                &arrow(middle, Point { x: (b.x - from.x) / length, y: (b.y - from.y) / length });
        }
    }
}

/// The data of an arrowhead that points along a vector of length 1.
pub fn arrow(at: Point, Point { x, y }: Point) -> String {
    let corner = |on: f64, aside: f64| {
        format!("{:.1} {:.1}", at.x + on * x - aside * y, at.y + on * y + aside * x)
    };
    format!("M{}L{}L{}Z", corner(5.0, 0.0), corner(-4.0, 3.8), corner(-4.0, -3.8))
}
