//! Visits to a circle.

use super::collector::{Area, Overlap, collect};
use super::frame::Frame;
use crate::error::{Error, Number, Result, push};
use crate::format::Trajectory;
use crate::geometry::wgs84::{LONGEST_DEGREE, SHORTEST_DEGREE, chord, dot, in_space};
use crate::geometry::{Edge, Point, Rect, Span, least, most};
use crate::poll;

/// Up to a quarter of the way round the earth, the chord gives the distance to 0.3%.
const LARGEST_LONLAT_RADIUS: f64 = 10_000_000.0;
/// A part of a lon/lat edge counts as straight once it bends by less than this share of the radius.
const BEND: f64 = 1e-5;
/// A part that bends by less than this many metres always counts as straight.
const SMALLEST_BEND: f64 = 1e-6;

/// The visits to within `radius` of `centre`, in metres on lon/lat.
pub fn near(
    trajectory: &Trajectory,
    centre: Point,
    radius: f64,
    window: Span,
) -> Result<Vec<Span>> {
    let lonlat = trajectory.settings().is_lonlat();
    let frame = Frame::new(around_circle(centre, radius, lonlat)?, lonlat);
    let ball = Ball::new(centre, radius, lonlat);
    match lonlat {
        true => collect(trajectory, Cap { ball, frame }, window),
        false => collect(trajectory, ball, window),
    }
}

/// A box that holds the circle, with room for rounding, or an error for an invalid centre or
/// radius.
pub fn around_circle(centre: Point, radius: f64, lonlat: bool) -> Result<Rect> {
    if !(radius > 0.0 && radius.is_finite()) {
        let radius = Number(radius);
        return Err(Error::parameter(format!("radius must be positive and finite, not {radius}")));
    }
    centre.require_usable(lonlat)?;
    if !lonlat {
        return Ok(Rect::of(centre).grown(Point { x: 1.01 * radius, y: 1.01 * radius }));
    }
    if radius > LARGEST_LONLAT_RADIUS {
        return Err(Error::with_hint(
            format!("radius {} is more than 10000 km", Number(radius)),
            "The radius on a lon/lat trajectory is in metres.",
        ));
    }
    let y = 1.01 * radius / SHORTEST_DEGREE;
    let x = match centre.y.abs() + y {
        farthest if farthest < 90.0 => y / farthest.to_radians().cos(),
        _ => f64::INFINITY,
    };
    Ok(Rect::of(centre).grown(Point { x, y }))
}

/// Where the line from `from` to `to` enters and leaves the ball of radius 1 round the origin, as
/// shares of the way.
fn in_unit_ball(from: [f64; 3], to: [f64; 3]) -> Option<(f64, f64)> {
    let step = [0, 1, 2].map(|i| to[i] - from[i]);
    let [starts_in, ends_in] = [from, to].map(|end| dot(end, end) <= 1.0);
    if starts_in && ends_in {
        return Some((0.0, 1.0));
    }
    // Solving from the nearest point stays precise when a long edge passes a small circle.
    let nearest = -dot(from, step) / dot(step, step);
    let miss = [0, 1, 2].map(|i| from[i] + nearest * step[i]);
    let room = 1.0 - dot(miss, miss);
    let half = (most(room, 0.0) / dot(step, step)).sqrt();
    let enter = if starts_in { 0.0 } else { most(nearest - half, 0.0) };
    let leave = if ends_in { 1.0 } else { least(nearest + half, 1.0) };
    match (starts_in, ends_in) {
        (true, _) => Some((0.0, most(leave, 0.0))),
        (_, true) => Some((least(enter, 1.0), 1.0)),
        _ => (room >= 0.0 && enter <= leave).then_some((enter, leave)),
    }
}

/// Adds the time between two shares of an edge that is `radii` long.
fn add(edge: &Edge, radii: f64, (enter, leave): (f64, f64), out: &mut Vec<Span>) -> Result<()> {
    edge.between_roots(enter, leave, radii).map_or(Ok(()), |span| push(out, span))
}

/// The ball that cuts a circle from the plane, or from the surface of the earth.
pub struct Ball {
    centre: [f64; 3],
    radius: f64,
    lonlat: bool,
}

impl Ball {
    pub fn new(centre: Point, radius: f64, lonlat: bool) -> Self {
        match lonlat {
            true => Self { centre: in_space(centre), radius: chord(radius), lonlat },
            false => Self { centre: [centre.x, centre.y, 0.0], radius, lonlat },
        }
    }

    /// The way from the centre to `point`, in radii.
    fn scaled(&self, point: Point) -> [f64; 3] {
        let point = if self.lonlat { in_space(point) } else { [point.x, point.y, 0.0] };
        [0, 1, 2].map(|i| (point[i] - self.centre[i]) / self.radius)
    }

    pub fn holds(&self, point: Point) -> bool {
        let way = self.scaled(point);
        dot(way, way) <= 1.0
    }
}

/// In the plane.
impl Area for Ball {
    fn overlap(&mut self, rect: &Rect) -> Overlap {
        if !self.holds(rect.clamp(Point { x: self.centre[0], y: self.centre[1] })) {
            Overlap::Outside
        } else if rect.ring().into_iter().all(|corner| self.holds(corner)) {
            Overlap::Inside
        } else {
            Overlap::Partly
        }
    }

    fn clip(&mut self, edge: &Edge, out: &mut Vec<Span>) -> Result<()> {
        let shares = in_unit_ball(self.scaled(edge.from.point()), self.scaled(edge.to.point()));
        let radii = (edge.to.x - edge.from.x).hypot(edge.to.y - edge.from.y) / self.radius;
        shares.map_or(Ok(()), |shares| add(edge, radii, shares, out))
    }
}

/// A circle on the earth.
struct Cap {
    ball: Ball,
    /// Holds the cap, and rules out most boxes without trigonometry.
    frame: Frame,
}

impl Cap {
    /// An upper bound, in metres, on any line through the box that is straight in degrees.
    fn diagonal(rect: &Rect) -> f64 {
        let nearest = rect.clamp(Point::default()).y;
        LONGEST_DEGREE * (rect.width() * nearest.to_radians().cos()).hypot(rect.height())
    }
}

impl Area for Cap {
    fn overlap(&mut self, rect: &Rect) -> Overlap {
        if self.frame.copies(*rect).next().is_none() {
            return Overlap::Outside;
        }
        let way = self.ball.scaled(rect.centre());
        let away = dot(way, way).sqrt();
        match Self::diagonal(rect) / 2.0 / self.ball.radius {
            reach if away - reach > 1.0 => Overlap::Outside,
            reach if away + reach <= 1.0 => Overlap::Inside,
            _ => Overlap::Partly,
        }
    }

    /// An edge is straight in degrees, and so bends in space. It is halved until
    /// each part is inside, outside or as good as straight.
    fn clip(&mut self, edge: &Edge, out: &mut Vec<Span>) -> Result<()> {
        let (from, to) = (edge.from, edge.to);
        let at = |share: f64| Point {
            x: from.x + (to.x - from.x) * share,
            y: from.y + (to.y - from.y) * share,
        };
        let (mut parts, mut inside) = (Vec::new(), None::<(f64, f64)>);
        let radii = Self::diagonal(&edge.rect()) / self.ball.radius;
        let mut next = Some((0.0, 1.0));
        while let Some((start, end)) = next.take().or_else(|| parts.pop()) {
            poll();
            let rect = Rect::of(at(start)).with(at(end));
            let bend = Self::diagonal(&rect) * (rect.width() + rect.height()).to_radians() / 4.0;
            let shares = match self.overlap(&rect) {
                Overlap::Outside => None,
                Overlap::Inside => Some((0.0, 1.0)),
                Overlap::Partly if bend <= most(BEND * self.ball.radius, SMALLEST_BEND) => {
                    in_unit_ball(self.ball.scaled(at(start)), self.ball.scaled(at(end)))
                }
                Overlap::Partly => {
                    parts.push((start.midpoint(end), end));
                    next = Some((start, start.midpoint(end)));
                    None
                }
            };
            let Some((enter, leave)) = shares else { continue };
            let [enter, leave] = [enter, leave].map(|share| start + (end - start) * share);
            if let Some(done) = inside.take_if(|(_, until)| *until != enter) {
                add(edge, radii, done, out)?;
            }
            inside.get_or_insert((enter, leave)).1 = leave;
        }
        inside.map_or(Ok(()), |done| add(edge, radii, done, out))
    }
}
