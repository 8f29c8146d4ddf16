//! The shape of one site.

use std::f64::consts::PI;

use super::line::Line;
use crate::error::{Error, Result, collect, push};
use crate::fleet::chunk::sketch::{MARGIN, among_extents};
use crate::format::Trajectory;
use crate::geometry::wgs84::MEAN_RADIUS;
use crate::geometry::{Point, Rect, Span, longitude, turn};
use crate::query::{Ball, Polygon, around_circle, near, require_vertices, within};
use crate::settings::WGS84;

pub struct Form {
    kind: Kind,
    /// The box to look up, as [`among_extents`] gives it.
    pub extent: Rect,
    /// The area that it covers. It is rounded, so that equal shapes tie.
    pub(super) size: f32,
}

enum Kind {
    Circle { centre: Point, radius: f64 },
    Polygon(Polygon),
    Line(Line),
}

impl Form {
    pub fn circle(srid: i32, centre: Point, radius: f64) -> Result<Self> {
        let rect = around_circle(centre, radius, srid == WGS84)?;
        Self::new(Kind::Circle { centre, radius }, srid, rect, PI * radius * radius)
    }

    /// `supply` is as for [`Polygon::new`].
    pub fn polygon(
        srid: i32,
        supply: impl FnOnce(&mut dyn FnMut(&[Point], bool) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let (lonlat, mut size, mut jumps) = (srid == WGS84, 0.0, false);
        let polygon = Polygon::new(srid, |see| {
            supply(&mut |ring, is_hole| {
                if ring.len() < 4 || ring.first() != ring.last() {
                    let message = "a ring of the area is not closed, or has under three corners";
                    return Err(Error::parameter(message));
                }
                jumps = if is_hole { jumps } else { lonlat && jumps_at_antimeridian(ring) };
                let ring = collect(ring.iter().map(|&point| Ok(eastward(point, jumps))))?;
                size += enclosed(&ring, lonlat) * if is_hole { -1.0 } else { 1.0 };
                see(&ring, is_hole)
            })
        })?;
        let rect = polygon.rect_in(srid, "fleet")?;
        Self::new(Kind::Polygon(polygon), srid, rect, size)
    }

    /// `supply` calls its argument with the vertices of each part of the line.
    pub fn line(
        srid: i32,
        supply: impl FnOnce(&mut dyn FnMut(&[Point]) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let mut sides = Vec::new();
        supply(&mut |part| {
            require_vertices(part, srid)?;
            let jumps = srid == WGS84 && jumps_at_antimeridian(part);
            let all = part.array_windows().map(|ends| ends.map(|point| eastward(point, jumps)));
            all.filter(|[a, b]| a != b).try_for_each(|side| push(&mut sides, side))
        })?;
        let line = Line::new(sides)?;
        let rect = line.rect();
        Self::new(Kind::Line(line), srid, rect, 0.0)
    }

    fn new(kind: Kind, srid: i32, rect: Rect, size: f64) -> Result<Self> {
        let is_circle = matches!(kind, Kind::Circle { .. });
        if !rect.is_proper() {
            return Err(Error::parameter("the area is empty"));
        } else if srid == WGS84 && !is_circle && (rect.min.y < -90.0 || rect.max.y > 90.0) {
            return Err(Error::with_hint(
                "the area reaches beyond a pole",
                "With SRID 4326, x is the longitude and y the latitude. Buffer a geography, not a geometry.",
            ));
        }
        let extent = among_extents(rect.grown(MARGIN), srid == WGS84);
        Ok(Self { kind, extent, size: size as f32 })
    }

    pub fn as_line(&self) -> Option<&Line> {
        if let Kind::Line(line) = &self.kind { Some(line) } else { None }
    }

    pub(super) fn holds(&self, point: Point, lonlat: bool) -> bool {
        match &self.kind {
            Kind::Circle { centre, radius } => Ball::new(*centre, *radius, lonlat).holds(point),
            Kind::Polygon(polygon) => polygon.holds(point),
            Kind::Line(_) => false,
        }
    }

    pub fn visits(&self, trajectory: &Trajectory, window: Span) -> Result<Vec<Span>> {
        match &self.kind {
            Kind::Circle { centre, radius } => near(trajectory, *centre, *radius, window),
            Kind::Polygon(polygon) => within(trajectory, polygon, window),
            Kind::Line(_) => Ok(Vec::new()),
        }
    }
}

/// Whether vertices on both sides of the antimeridian mean the short way across it, as those of a
/// geography from 179 to -179 do. EWKB does not tell a geography from a geometry, so a shape that
/// would be large either way, such as a box round most of the world, stays as it is written.
fn jumps_at_antimeridian(vertices: &[Point]) -> bool {
    const LARGEST: Point = Point { x: 90.0, y: 90.0 };
    let around = |jumps| vertices.iter().fold(Rect::EMPTY, |all, &p| all.with(eastward(p, jumps)));
    around(false).width() > 180.0 && around(true).width() > 0.0 && around(true).is_within(LARGEST)
}

fn eastward(point: Point, jumps: bool) -> Point {
    if jumps && point.x < 0.0 { point.shifted(longitude::TURN) } else { point }
}

/// The area within a closed ring, in square metres on lon/lat.
fn enclosed(ring: &[Point], lonlat: bool) -> f64 {
    let flat = |Point { x, y }| match lonlat {
        true => Point { x: x.to_radians() * MEAN_RADIUS, y: y.to_radians().sin() * MEAN_RADIUS },
        false => Point { x, y },
    };
    let origin = flat(ring[0]);
    let sides = ring.array_windows().map(|ends| ends.map(flat));
    sides.map(|[a, b]| turn(origin, a, b)).sum::<f64>().abs() / 2.0
}
