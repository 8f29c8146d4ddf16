//! Signs that rows are not what the user meant. They give warnings, and the build goes on.

use super::{Warning, strays};
use crate::calendar::{DAY, Micros};
use crate::error::{Result, collect, copied};
use crate::geometry::{Fix, Gauge, Point, Rect, median};
use crate::settings::Settings;
use crate::srid::for_positions;

/// With a planar side of at least this, coordinates that look like degrees are likely a mistake.
const SUSPECT_SIDE: f64 = 10.0;
/// A shorter track may well be mostly gaps.
const FEWEST_EDGES: usize = 10;
/// The first moment of the year 3001.
const FAR_FUTURE: Micros = 365_608 * DAY;
/// A track that really passes 0, 0 has other fixes within this many metres of it.
const NEAR_THE_ORIGIN: f64 = 100_000.0;
/// In metres a second: the speed of sound, which hardly any tracked object reaches.
const STRAY_SPEED: f64 = 350.0;

/// The warnings about fixes in order, of which there is at least one.
/// `has_origin` says whether any may be at 0, 0.
pub fn doubts(fixes: &[Fix], settings: &Settings, has_origin: bool) -> Result<Vec<Warning>> {
    let gauge = Gauge::new(settings);
    let island = (has_origin && gauge.is_lonlat()).then(|| null_island(fixes, &gauge)).flatten();
    let found = [
        looks_like_degrees(fixes, settings),
        planar_degrees(settings),
        settings.max_gap.map(|max_gap| many_gaps(fixes, max_gap)).transpose()?.flatten(),
        far_future(fixes),
        island,
        if island.is_none() { unmarked_strays(fixes, settings)? } else { None },
    ];
    Ok(found.into_iter().flatten().collect())
}

fn looks_like_degrees(fixes: &[Fix], settings: &Settings) -> Option<Warning> {
    let is_suspect = settings.srid == 0
        && settings.side >= SUSPECT_SIDE
        && fixes.iter().all(Fix::is_degrees)
        && Gauge::new(settings).fits(&Rect::around(fixes));
    is_suspect.then_some(Warning::LooksLikeDegrees { side: settings.side })
}

pub fn planar_degrees(settings: &Settings) -> Option<Warning> {
    let srid = settings.srid;
    (for_positions(srid).ok() != Some(srid)).then_some(Warning::PlanarDegrees { srid })
}

fn many_gaps(fixes: &[Fix], max_gap: Micros) -> Result<Option<Warning>> {
    let intervals = fixes.windows(2).map(|edge| edge[1].t - edge[0].t);
    let (edges, duration) = (intervals.len(), fixes[fixes.len() - 1].t - fixes[0].t);
    // Most tracks are too short for that many gaps, and need no pass.
    if edges < FEWEST_EDGES || duration / max_gap < (edges / 3) as Micros {
        return Ok(None);
    }
    let gaps = intervals.clone().filter(|&interval| interval > max_gap).count();
    if 3 * gaps < edges {
        return Ok(None);
    }
    let usual = median(&mut collect(intervals.map(Ok))?);
    Ok(usual.map(|usual| Warning::ManyGaps { gaps, edges, max_gap, usual }))
}

pub fn many_strays(count: usize, all: usize) -> Option<Warning> {
    (count >= FEWEST_EDGES && 5 * count >= 2 * all).then_some(Warning::ManyStrays { count, all })
}

fn far_future(fixes: &[Fix]) -> Option<Warning> {
    let late = &fixes[fixes.partition_point(|fix| fix.t < FAR_FUTURE)..];
    late.first().map(|fix| Warning::FarFuture { count: late.len(), first: fix.t })
}

fn null_island(fixes: &[Fix], gauge: &Gauge) -> Option<Warning> {
    let is_origin = |fix: &Fix| fix.point() == Point::default();
    let is_far = |fix: &Fix| gauge.distance(fix.point(), Point::default()) > NEAR_THE_ORIGIN;
    let jumps = |edge: &[Fix]| edge.iter().any(is_origin) && edge.iter().any(is_far);
    let first = fixes.iter().find(|fix| is_origin(fix)).filter(|_| fixes.windows(2).any(jumps))?;
    let count = fixes.iter().filter(|fix| is_origin(fix)).count();
    Some(Warning::NullIsland { count, first: first.t })
}

/// On lon/lat without `max_speed`, the fixes that are strays at any speed that an object may have.
fn unmarked_strays(fixes: &[Fix], settings: &Settings) -> Result<Option<Warning>> {
    let gauge =
        Gauge::new(&Settings { max_speed: Some(STRAY_SPEED), built_side: Some(0.0), ..*settings });
    let is_impossible = |[from, to]: &[Fix; 2]| gauge.is_impossible(from, to);
    if !settings.is_lonlat()
        || settings.max_speed.is_some()
        || !fixes.array_windows().any(is_impossible)
    {
        return Ok(None);
    }
    let found = strays::judge(&mut copied(fixes)?, &gauge, strays::MAX_RUN)?.strays;
    Ok(found.first().map(|fix| Warning::Strays { count: found.len(), first: fix.t }))
}
