//! Signs that rows are not what the user meant. They give warnings, and the build goes on.

use super::Warning;
use crate::Poll;
use crate::calendar::{DAY, Micros, SECOND};
use crate::error::{Result, collect};
use crate::geometry::wgs84::LONGEST_DEGREE;
use crate::geometry::{Fix, Gauge, Point, Rect, median};
use crate::settings::Settings;
use crate::srid::Kind;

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
pub fn doubts(
    fixes: &[Fix],
    settings: &Settings,
    has_origin: bool,
    poll: Poll,
) -> Result<Vec<Warning>> {
    let gauge = Gauge::new(settings);
    let island = (has_origin && gauge.is_lonlat()).then(|| null_island(fixes, &gauge)).flatten();
    let found = [
        looks_like_degrees(fixes, settings),
        planar_degrees(settings),
        settings.max_gap.map(|max_gap| many_gaps(fixes, max_gap)).transpose()?.flatten(),
        far_future(fixes),
        island,
        gauge.is_lonlat().then(|| strays(fixes, &gauge, island.is_some(), poll)).flatten(),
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

/// The warning for planar settings whose SRID is in degrees.
pub fn planar_degrees(settings: &Settings) -> Option<Warning> {
    let srid = settings.srid;
    (!settings.is_lonlat() && Kind::of(srid) != Kind::Planar)
        .then_some(Warning::PlanarDegrees { srid })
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

/// Single fixes that are reached and left too fast, where the track would be slow enough without
/// them. `skips_origin` leaves out those at 0, 0, which have a warning of their own.
fn strays(fixes: &[Fix], gauge: &Gauge, skips_origin: bool, poll: Poll) -> Option<Warning> {
    let reach = |from: &Fix, to: &Fix| (to.t - from.t) as f64 * (STRAY_SPEED / SECOND as f64);
    // The degrees alone rule out nearly every edge.
    let may_be_too_fast = |from: &Fix, to: &Fix| {
        ((to.x - from.x).abs() + (to.y - from.y).abs()) * LONGEST_DEGREE > reach(from, to)
    };
    let is_too_fast = |from: &Fix, to: &Fix| {
        may_be_too_fast(from, to) && {
            poll();
            gauge.length(from, to) > reach(from, to)
        }
    };
    let (mut count, mut first, mut rest) = (0, None, fixes);
    while let [before, fix, after, ..] = rest {
        if !may_be_too_fast(before, fix) {
            rest = &rest[1..];
            continue;
        }
        let is_stray =
            is_too_fast(before, fix) && is_too_fast(fix, after) && !is_too_fast(before, after);
        if is_stray && !(skips_origin && fix.point() == Point::default()) {
            count += 1;
            first.get_or_insert(fix.t);
        }
        // The good fix between two strays is no stray.
        rest = &rest[1 + usize::from(is_stray)..];
    }
    first.map(|first| Warning::Strays { count, first, speed: STRAY_SPEED })
}
