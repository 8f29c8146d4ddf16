//! Extended well-known binary, which is how PostGIS sends and receives shapes.

use super::lines::Lines;
use crate::calendar::{from_unix, to_unix};
use crate::error::{Error, Result, collect, reserve};
use crate::fleet::sites::Form;
use crate::geometry::{Fix, Point, Rect, longitude};
use crate::query::require_srid;
use crate::settings::WGS84;
use crate::srid;

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_LINE: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;
const NAMES: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

/// A shape whose header has been read: its kind, dimensions and SRID.
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    pub srid: i32,
    code: u32,
    is_little_endian: bool,
    rest: &'a [u8],
}

impl<'a> Shape<'a> {
    /// An SRID near WGS 84 is taken as 4326, and any other in degrees is refused.
    pub fn open(ewkb: &'a [u8]) -> Result<Self> {
        let (order, rest) = ewkb.split_first().ok_or_else(cut_short)?;
        let mut shape = Self { srid: 0, code: 0, is_little_endian: *order == 1, rest };
        shape.code = shape.integer()?;
        if *order > 1 || shape.code & !(HAS_Z | HAS_M | HAS_SRID) > 0xff {
            return Err(malformed());
        }
        if shape.code & HAS_SRID != 0 {
            shape.srid = srid::for_positions(shape.integer()? as i32)?;
        }
        Ok(shape)
    }

    pub fn point(mut self) -> Result<Option<Point>> {
        if self.kind() != POINT {
            let hint =
                "Use ST_Centroid for an area, or trajectory_from_geometry for a LINESTRING M.";
            return Err(self.is_not("a position must be a POINT", hint));
        }
        let (point, _) = self.vertex()?;
        Ok((!(point.x.is_nan() && point.y.is_nan())).then_some(point))
    }

    /// Calls `see` with each vertex of a line whose M is Unix time. It also takes the other shapes
    /// that [`of_lines`] gives.
    pub fn fixes(self, see: &mut dyn FnMut(Fix) -> Result<()>) -> Result<()> {
        self.members(&[MULTI_LINE, COLLECTION], |line| {
            if !matches!(line.kind(), POINT | LINE) || line.code & HAS_M == 0 {
                let hint = "Give each vertex its Unix time as M, or use trajectory_agg on points.";
                return Err(line.is_not("a path must be a LINESTRING M", hint));
            }
            let count = if line.kind() == POINT { 1 } else { line.integer()? };
            (0..count)
                .try_for_each(|_| line.vertex().and_then(|(point, m)| see(point.at(from_unix(m)))))
        })
    }

    /// Calls `see` with each ring of a polygon or a multipolygon, and whether it is a hole.
    pub fn rings(self, see: &mut dyn FnMut(&[Point], bool) -> Result<()>) -> Result<()> {
        self.members(&[MULTI_POLYGON], |polygon| match polygon.kind() {
            POLYGON => {
                (0..polygon.integer()?).try_for_each(|ring| see(&polygon.points()?, ring > 0))
            }
            _ => Err(polygon.is_not(
                "an area must be a POLYGON or a MULTIPOLYGON",
                "Use trajectory_near for a point, ST_Buffer for a line, ST_CurveToLine for a \
                 curve, or ST_CollectionExtract(geom, 3) for a collection.",
            )),
        })
    }

    /// The form of a site, in a fleet with the SRID `srid`. Unlike the other readers, it may be
    /// given bytes that PostGIS has not checked.
    pub fn form(self, srid: i32) -> Result<Form> {
        require_srid(self.srid, srid, "fleet")?;
        match self.kind() {
            POLYGON | MULTI_POLYGON => Form::polygon(srid, |see| self.rings(see)),
            LINE | MULTI_LINE => Form::line(srid, |see| {
                self.members(&[MULTI_LINE], |one| match one.kind() {
                    LINE => see(&one.points()?),
                    _ => Err(malformed()),
                })
            }),
            _ => Err(self.is_not(
                "a site's area must be a polygon or a line",
                "Give a point as x, y and radius. Use ST_CurveToLine for a curve, or \
                 ST_CollectionExtract for a collection.",
            )),
        }
    }

    /// Has `see` read each member if the shape is one of the `groups`, and else the shape.
    fn members(
        mut self,
        groups: &[u32],
        mut see: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let is_group = groups.contains(&self.kind());
        for _ in 0..if is_group { self.integer()? } else { 1 } {
            let mut member = if is_group { Self::open(self.rest)? } else { self };
            see(&mut member)?;
            self.rest = member.rest;
        }
        if self.rest.is_empty() { Ok(()) } else { Err(malformed()) }
    }

    fn points(&mut self) -> Result<Vec<Point>> {
        collect((0..self.integer()?).map(|_| Ok(self.vertex()?.0)))
    }

    fn kind(&self) -> u32 {
        self.code & 0xff
    }

    fn is_not(&self, rule: &str, hint: &str) -> Error {
        let name = NAMES.get((self.kind() as usize).wrapping_sub(1)).unwrap_or(&"curve or surface");
        Error::with_hint(format!("{rule}, not a {name}"), hint)
    }

    /// A position and its M, or 0 if there is none.
    fn vertex(&mut self) -> Result<(Point, f64)> {
        let (x, y) = (self.float()?, self.float()?);
        if self.code & HAS_Z != 0 {
            self.float()?;
        }
        let m = (self.code & HAS_M != 0).then(|| self.float()).transpose()?;
        Ok((Point { x, y }, m.unwrap_or(0.0)))
    }

    fn integer(&mut self) -> Result<u32> {
        self.little_endian().map(u32::from_le_bytes)
    }

    fn float(&mut self) -> Result<f64> {
        self.little_endian().map(f64::from_le_bytes)
    }

    fn little_endian<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>().ok_or_else(cut_short)?;
        self.rest = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

fn cut_short() -> Error {
    Error::parameter("the geometry ends too early")
}

fn malformed() -> Error {
    Error::with_hint(
        "the geometry is not valid EWKB",
        "Give a PostGIS geometry, or the bytes of ST_AsEWKB. For those in hex, use decode.",
    )
}

/// A lon/lat square for `geography`, whose edges are great circles. Near a pole, a great circle
/// strays far from the square's northern or southern side, so the square gets more vertices there.
pub fn of_square_on_globe(square: Rect) -> Result<Vec<u8>> {
    /// Degrees of longitude between two vertices.
    const STEP: f64 = 1.0;
    square.require_proper()?;
    let Rect { min, max } = square.shifted(longitude::normalising_shift(square.min.x));
    let width = (max.x - min.x).min(longitude::TURN);
    let steps = (width / STEP).ceil().max(1.0) as u32;
    let parallel = |y: f64| {
        let vertex = move |step: u32| {
            let x = if step == steps {
                max.x.min(min.x + width)
            } else {
                min.x + width * f64::from(step) / f64::from(steps)
            };
            Point { x: if x > 180.0 { x - longitude::TURN } else { x }, y }
        };
        // A side that lies on a pole is one vertex. It has none if the square surrounds the pole.
        let count = match (y.abs() < 90.0, width < longitude::TURN - 1e-9) {
            (true, true) => steps + 1,
            (true, false) if min.y > -90.0 && max.y < 90.0 => steps + 1,
            (true, false) => steps,
            (false, is_wedge) => u32::from(is_wedge),
        };
        (0..count).map(vertex)
    };
    let mut ring = Vec::from_iter(parallel(min.y).chain(parallel(max.y).rev()));
    if ring.len() < 3 {
        return Err(Error::with_hint(
            "a square from pole to pole is no geography",
            "Cast it to geometry instead.",
        ));
    }
    ring.push(ring[0]);
    Ok(of_ring(&ring, WGS84))
}

pub fn of_ring(ring: &[Point], srid: i32) -> Vec<u8> {
    let mut out = Vec::new();
    open(POLYGON, Some(srid), &mut out);
    out.extend([1, ring.len() as u32].iter().flat_map(|count| count.to_le_bytes()));
    out.extend(ring.iter().flat_map(|point| [point.x, point.y]).flat_map(f64::to_le_bytes));
    out
}

/// A line with Unix time as M, or a collection of several. A fix with no neighbour is a point.
pub fn of_lines(lines: &Lines, srid: i32) -> Result<Vec<u8>> {
    let count = lines.iter().count();
    let (mut out, mut srid) = (Vec::new(), Some(srid));
    reserve(&mut out, 24 * lines.fixes.len() + 13 * (count + 1))?;
    if count > 1 {
        let has_point = lines.iter().any(|line| line.len() == 1);
        open(if has_point { COLLECTION } else { MULTI_LINE } | HAS_M, srid.take(), &mut out);
        out.extend((count as u32).to_le_bytes());
    }
    for line in lines.iter() {
        if line.len() == 1 {
            open(POINT | HAS_M, srid, &mut out);
        } else {
            open(LINE | HAS_M, srid, &mut out);
            out.extend((line.len() as u32).to_le_bytes());
        }
        for fix in line {
            out.extend([fix.x, fix.y, to_unix(fix.t)].map(f64::to_le_bytes).as_flattened());
        }
    }
    Ok(out)
}

fn open(code: u32, srid: Option<i32>, out: &mut Vec<u8>) {
    let srid = srid.filter(|&srid| srid != 0);
    out.push(1);
    out.extend(srid.map_or(code, |_| code | HAS_SRID).to_le_bytes());
    out.extend(srid.into_iter().flat_map(i32::to_le_bytes));
}
