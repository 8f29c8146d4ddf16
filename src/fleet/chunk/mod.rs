//! A chunk: a small trajectory, and what questions can know of it without opening it.
//!
//! Each chunk ends with the fix that starts the next, so every edge lies in one chunk.

pub mod sketch;

use std::borrow::Cow;

use super::setup::Setup;
use crate::build::{assemble_with_shape, peaks};
use crate::calendar::Micros;
use crate::error::{Result, collect};
use crate::format::{Shape, Writer};
use crate::geometry::{Course, Fix, Gauge, Point, Rect, Span, longitude};
use crate::settings::Method;
use sketch::{Scale, among_extents};

/// The most edges in a chunk. Real tracks then take under 2 kB a chunk, and fill their pages.
pub const EDGES: usize = 160;

#[derive(Clone, Debug, PartialEq)]
pub struct Chunk {
    pub value: Vec<u8>,
    pub figures: Figures,
    pub sketch: Vec<u8>,
    /// The ends of the impossible edges.
    pub jumps: Vec<Micros>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figures {
    pub span: Span,
    /// Those at both ends count.
    pub fixes: usize,
    /// Longitudes are between -180 and 180. A chunk that reaches the antimeridian spans that whole
    /// range.
    pub extent: Rect,
    /// The time-weighted mean position. It has no meaning if there is a gap.
    pub mean: Point,
    pub has_gap: bool,
    /// `None` for a still chunk, which is one stay from end to end. Otherwise it is an upper bound
    /// on the stays that end in this chunk, or in the run of still chunks just before it. If there
    /// is no such run, it is the duration of a real stay, which ends in this chunk or the one
    /// before.
    pub longest_stay: Option<Micros>,
}

impl Chunk {
    /// `entering` is the result of [`entering_stay`], unless the chunk is one stay.
    pub fn new(fixes: &[Fix], entering: Option<Micros>, setup: &Setup) -> Result<Self> {
        let (gauge, path) = (&setup.gauge, path(fixes, &setup.gauge)?);
        let span = Span::history(fixes[0].t, fixes[fixes.len() - 1].t)?;
        let course = Course::new(&path, *gauge)?;
        let (summary, peaks) = (course.summary(0..=path.len() - 1), peaks::find(&course)?);
        let extent = among_extents(summary.rect, gauge.is_lonlat());
        let mean = longitude::beside(summary.mean(), Point::default(), gauge.is_lonlat());
        let figures = Figures {
            span,
            fixes: fixes.len(),
            extent,
            mean,
            has_gap: gauge.has_gap(&path),
            longest_stay: entering.map(|entering| entering.max(longest(&peaks))),
        };
        let sketch = Scale(span, extent).sketch(&path, gauge.is_lonlat());
        let shape = Shape { leaf: EDGES, ..Shape::default() };
        let value = match setup.settings.method {
            Method::Exact => {
                Writer::new(fixes, &course, setup.settings, shape)?.finish_with_peaks(&peaks)?
            }
            Method::Approximate => assemble_with_shape(fixes, &[], setup.settings, shape)?,
        };
        let jumps = path.array_windows().filter(|[from, to]| gauge.is_impossible(from, to));
        let jumps = jumps.map(|[_, to]| to.t).collect();
        Ok(Self { value, figures, sketch, jumps })
    }
}

fn longest(peaks: &[Span]) -> Micros {
    peaks.iter().map(|peak| peak.duration()).max().unwrap_or(0)
}

/// The fixes with their longitudes unwrapped.
pub fn path<'a>(fixes: &'a [Fix], gauge: &Gauge) -> Result<Cow<'a, [Fix]>> {
    if gauge.is_lonlat() { longitude::unwrapped(fixes, 0) } else { Ok(fixes.into()) }
}

/// Whether a chunk of these fixes is one stay from end to end.
pub fn is_one_stay(fixes: &[Fix], gauge: &Gauge) -> Result<bool> {
    let path = path(fixes, gauge)?;
    Ok(gauge.fits(&Rect::around(&path)) && !gauge.has_gap(&path))
}

/// [`Figures::longest_stay`] among the stays that start before a chunk that is not one stay.
/// `before` is the last such chunk before it, and `first_time` the start of the track.
pub fn entering_stay(
    fixes: &[Fix],
    before: Option<&[Fix]>,
    first_time: Micros,
    gauge: &Gauge,
) -> Result<Micros> {
    let own = path(fixes, gauge)?;
    let outside = stay_from(own.iter(), gauge);
    let earliest = match before {
        None => first_time,
        Some(before) => {
            let edges = stay_from(path(before, gauge)?.iter().rev(), gauge);
            let lead = &before[before.len() - 1 - edges..];
            if lead[lead.len() - 1].t == fixes[0].t {
                let border = collect(lead.iter().chain(&fixes[1..=outside]).copied().map(Ok))?;
                let border = path(&border, gauge)?;
                return Ok(longest(&peaks::find(&Course::new(&border, *gauge)?)?));
            }
            last_moment_outside(&path(lead, gauge)?, gauge)
        }
    };
    let is_gap = outside > 0 && gauge.is_gap(&own[outside - 1], &own[outside]);
    Ok(own[outside - usize::from(is_gap)].t - earliest)
}

/// The index of the first fix that a stay from the start of `fixes` cannot reach. If it reaches
/// all, the index of the last.
fn stay_from<'a>(mut fixes: impl ExactSizeIterator<Item = &'a Fix>, gauge: &Gauge) -> usize {
    let (last, Some(mut near)) = (fixes.len().saturating_sub(1), fixes.next()) else { return 0 };
    let mut rect = Rect::of(near.point());
    let ends = fixes.position(|far| {
        rect = rect.with(far.point());
        gauge.is_gap(std::mem::replace(&mut near, far), far) || !gauge.fits(&rect)
    });
    ends.map_or(last, |at| at + 1)
}

/// A stay that does not reach the first fix of `path` starts after this.
fn last_moment_outside(path: &[Fix], gauge: &Gauge) -> Micros {
    match path {
        [from, to, ..] if gauge.is_gap(from, to) => to.t,
        [from, to, ..] => gauge.departure(from, to),
        _ => path[0].t,
    }
}
