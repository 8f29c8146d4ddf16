//! Visits to polygons, whose sides are straight in their coordinates.

use super::collector::{Area, Overlap, collect};
use crate::error::{Error, Number, Result, push, reserve};
use crate::format::Trajectory;
use crate::geometry::{Edge, Outline, Point, Rect, Ring, Side, Span, least, longitude, most, turn};
use crate::poll;
use crate::settings::WGS84;

/// Polygons with their holes, ready for any number of trajectories.
pub struct Polygon {
    outline: Outline,
    srid: i32,
}

impl Polygon {
    /// `supply` calls its argument with each ring, and with whether that ring is a hole in the last
    /// shell.
    pub fn new(
        srid: i32,
        supply: impl FnOnce(&mut dyn FnMut(&[Point], bool) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let (mut sides, mut number, mut shell) = (Vec::new(), 0, 0);
        supply(&mut |ring, is_hole| {
            require_vertices(ring, srid)?;
            let ring_sides = ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(a, b)| a != b);
            number += 1;
            shell = if is_hole { shell } else { number };
            reserve(&mut sides, ring.len())?;
            sides.extend(
                ring_sides.map(|(&a, &b)| Side { ends: [a, b], ring: Ring { number, shell } }),
            );
            Ok(())
        })?;
        Ok(Self { outline: Outline::new(sides)?, srid })
    }

    pub fn bytes(&self) -> usize {
        self.outline.bytes()
    }

    /// Whether [`within`] would count a fix at `point`.
    pub fn holds(&self, point: Point) -> bool {
        longitude::shifts_onto(&Rect::of(point), &self.outline.rect(), self.srid == WGS84)
            .any(|east| self.outline.holds(point.shifted(east), []))
    }

    /// The polygon's box, or the error of [`require_srid`].
    pub fn rect_in(&self, srid: i32, asked: &str) -> Result<Rect> {
        require_srid(self.srid, srid, asked).map(|()| self.outline.rect())
    }
}

/// Refuses an area whose SRID is not that of the other party, `asked`, such as "trajectory".
pub fn require_srid(of_area: i32, srid: i32, asked: &str) -> Result<()> {
    if of_area != srid {
        return Err(Error::with_hint(
            format!("the area has srid {of_area}, but the {asked} has srid {srid}"),
            "Bring the area to that SRID with ST_Transform, \
             or label it with ST_SetSRID if its coordinates are in that system already.",
        ));
    }
    Ok(())
}

/// Refuses a vertex so far out that a product of two coordinates overflows, or that there are too
/// many multiples of 360 degrees to try.
pub fn require_vertices(vertices: &[Point], srid: i32) -> Result<()> {
    let limit = if srid == WGS84 { 2.0 * longitude::TURN } else { 1e100 };
    match vertices.iter().find(|p| !(p.x.abs() <= limit && p.y.abs() <= limit)) {
        None => Ok(()),
        Some(&Point { x, y }) => Err(Error::with_hint(
            format!("the area has the impossible vertex ({}, {})", Number(x), Number(y)),
            "Check that its SRID is that of its coordinates.",
        )),
    }
}

/// The visits to a polygon, whose border counts as inside.
pub fn within(trajectory: &Trajectory, polygon: &Polygon, window: Span) -> Result<Vec<Span>> {
    let (srid, outline) = (trajectory.settings().srid, &polygon.outline);
    polygon.rect_in(srid, "trajectory")?;
    let repeats = srid == WGS84;
    collect(trajectory, Clipper { outline, repeats, last: None, touches: Vec::new() }, window)
}

struct Clipper<'a> {
    outline: &'a Outline,
    repeats: bool,
    /// The end of the last edge that met no side, and whether it is inside.
    last: Option<(Point, bool)>,
    /// The times at which the current edge is on a side of the polygon, sorted by their starts.
    touches: Vec<Touch>,
}

/// Its times count from the start of the edge.
#[derive(Clone, Copy)]
struct Touch {
    first: f64,
    last: f64,
    ring: Ring,
}

impl Clipper<'_> {
    fn shifts(&self, rect: Rect) -> impl Iterator<Item = f64> + use<> {
        let all = self.outline.rect();
        longitude::shifts_onto(&rect, &all, self.repeats)
            .filter(move |&east| rect.shifted(east).meets(&all))
    }

    /// Lists the times at which the way from `p` to `q` is on a side. The way takes the time
    /// `whole`.
    fn find_touches(&mut self, p: Point, q: Point, whole: f64) -> Result<()> {
        let rect = Rect::of(p).with(q);
        // A long diagonal edge has a large box, but passes few others.
        let may_hit = |other: &Rect| {
            other.meets(&rect) && {
                let turns = [0, 1, 2, 3].map(|i| turn(p, q, other.ring()[i]));
                turns.iter().any(|&t| t >= 0.0) && turns.iter().any(|&t| t <= 0.0)
            }
        };
        let along = |point: Point| match rect.width() > rect.height() {
            true => (point.x - p.x) * whole / (q.x - p.x),
            false => (point.y - p.y) * whole / (q.y - p.y),
        };
        self.touches.clear();
        for &Side { ends: [a, b], ring } in self.outline.search(may_hit) {
            // A side that two rings share gives both the same time, whichever way they run.
            let (a, b) = if (a.x, a.y) < (b.x, b.y) { (a, b) } else { (b, a) };
            let ([from, to], [at_a, at_b]) =
                ([p, q].map(|c| turn(a, b, c)), [a, b].map(|c| turn(p, q, c)));
            let one_side = |u: f64, v: f64| (u > 0.0 && v > 0.0) || (u < 0.0 && v < 0.0);
            let (first, last) = if one_side(from, to) || one_side(at_a, at_b) {
                continue;
            } else if p == q {
                (0.0, whole)
            } else if from == 0.0 && to == 0.0 {
                (least(along(a), along(b)), most(along(a), along(b)))
            } else {
                // At a vertex, both of its sides must give the same time.
                let time = match (at_a == 0.0, at_b == 0.0) {
                    (true, _) => along(a),
                    (_, true) => along(b),
                    _ if to == 0.0 => whole,
                    _ => from * whole / (from - to),
                };
                (time, time)
            };
            // Coordinates that overflow give NaN. `clamp` would keep it, and the sweep would never
            // end.
            let [first, last] = [first, last].map(|time| least(most(time, 0.0), whole));
            push(&mut self.touches, Touch { first, last, ring })?;
        }
        self.touches.sort_unstable_by(|a, b| a.first.total_cmp(&b.first));
        Ok(())
    }

    /// Calls `add` with each time that the way from `p` to `q` is inside. `find_touches` must have
    /// run first.
    ///
    /// Between two times at which a touch starts or ends, the way is all inside or all outside. A
    /// touch itself may be outside, where a hole overlaps another hole or its shell.
    fn find_visits(
        &self,
        p: Point,
        q: Point,
        whole: f64,
        mut add: impl FnMut(f64, f64) -> Result<()>,
    ) -> Result<()> {
        // Of the `current` touches, those count that last beyond `since`.
        let holds_at = |time: f64, current: &[Touch], since: f64| {
            poll();
            let share = time / whole;
            let point = match time {
                0.0 => p,
                _ if time == whole => q,
                _ => Point { x: p.x + (q.x - p.x) * share, y: p.y + (q.y - p.y) * share },
            };
            let rings = current.iter().filter(|touch| touch.last > since).map(|touch| touch.ring);
            self.outline.holds(point, rings)
        };
        let (mut coming, mut now) = (self.touches.iter().peekable(), self.touches[0].first);
        let mut current = Vec::new();
        let mut entered = (now > 0.0 && holds_at(0.0, &[], 0.0)).then_some(0.0);
        loop {
            while let Some(touch) = coming.next_if(|touch| touch.first <= now) {
                push(&mut current, *touch)?;
            }
            let ends = current.iter().map(|touch| touch.last).filter(|&last| last > now);
            let next = ends.chain(coming.peek().map(|touch| touch.first)).reduce(least);
            if now < whole && holds_at(next.map_or(whole, |next| now.midpoint(next)), &current, now)
            {
                entered.get_or_insert(now);
            } else if entered.is_some() || holds_at(now, &current, f64::MIN) {
                add(entered.take().unwrap_or(now), now)?;
            }
            let Some(next) = next else { return entered.map_or(Ok(()), |enter| add(enter, whole)) };
            current.retain(|touch| touch.last > now);
            now = next;
        }
    }
}

impl Area for Clipper<'_> {
    fn overlap(&mut self, rect: &Rect) -> Overlap {
        let mut overlap = Overlap::Outside;
        for copy in self.shifts(*rect).map(|east| rect.shifted(east)) {
            if rect.width() > longitude::TURN && self.repeats
                || self.outline.at(copy).next().is_some()
            {
                return Overlap::Partly;
            }
            overlap = if self.outline.holds(copy.min, []) { Overlap::Inside } else { overlap };
        }
        overlap
    }

    fn clip(&mut self, edge: &Edge, out: &mut Vec<Span>) -> Result<()> {
        let whole = edge.span().duration() as f64;
        for east in self.shifts(edge.rect()) {
            poll();
            let (p, q) = (edge.from.point().shifted(east), edge.to.point().shifted(east));
            self.find_touches(p, q, whole)?;
            if self.touches.is_empty() {
                let known = self.last.filter(|(point, _)| *point == p);
                let is_inside =
                    known.map_or_else(|| self.outline.holds(p, []), |(_, inside)| inside);
                self.last = Some((q, is_inside));
                is_inside.then(|| push(out, edge.span())).transpose()?;
                continue;
            }
            self.find_visits(p, q, whole, |enter, leave| {
                edge.between(enter, leave).map_or(Ok(()), |span| push(out, span))
            })?;
        }
        Ok(())
    }
}
