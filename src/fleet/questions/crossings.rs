//! The times that an object crosses the sites that are lines.
//!
//! Each crossing of the path on a trip counts. But the fixes of a stop on a line wander across it,
//! and so may those just before and after the stop. All those crossings count as one if the object
//! goes on to the other side, and else as none.

use super::track::{Row, Track};
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, collect, push};
use crate::fleet::sites::{Cut, Line, Sites};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Span, longitude, turn};
use crate::poll;
use crate::query::{Joining, Part, State, assumed};

/// A crossing on a trip belongs to a stop if it is within this time of it, and within a side.
const SETTLING: Micros = 2 * MINUTE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crossing {
    /// Its number among the sites.
    pub site: usize,
    pub t: Micros,
    pub point: Point,
    /// 1 from the line's left to its right, and -1 the other way.
    pub direction: i32,
    pub is_assumed: bool,
    /// The microsecond of its edge in which it happens. It decides between two rows that meet at `t`.
    moment: Span,
    /// When the object leaves the line, if it has fixes exactly on it.
    until: Micros,
}

/// The crossings in `window`, in time order. One at its very end belongs to the next window.
pub fn crossings(track: &Track, sites: &Sites, window: Span) -> Result<Vec<Crossing>> {
    let Some(known) = window.cut(track.span).filter(|_| !sites.list.is_empty()) else {
        return Ok(Vec::new());
    };
    let reach = with_whole_stops(track, known)?;
    let raw = of_path(track, sites, reach)?;
    if raw.is_empty() {
        return Ok(raw);
    }
    let rows = collect(track.rows(reach)?.iter().map(|row| Ok(row.part)))?;
    let mut by_stop = collect(raw.into_iter().map(|one| Ok((stop_of(&one, &rows, track), one))))?;
    by_stop.sort_unstable_by_key(|&(stop, one)| (stop, one.site, one.moment, one.t));
    let mut kept = Vec::new();
    for group in by_stop.chunk_by(|one, next| (one.0, one.1.site) == (next.0, next.1.site)) {
        poll();
        let (stop, mut all) = (group[0].0, group.iter().map(|&(_, crossing)| crossing));
        let wanders = |&stop: &usize| all.clone().any(|one| rows[stop].span.holds(one.t));
        let Some((stop, line)) =
            stop.filter(wanders).zip(sites.list[group[0].1.site].form.as_line())
        else {
            all.try_for_each(|crossing| push(&mut kept, crossing))?;
            continue;
        };
        let on_trips = all.clone().filter(|one| !rows[stop].span.contains(one.moment));
        let net =
            on_trips.map(|one| one.direction).sum::<i32>() + across(track, line, &rows, stop)?;
        let last = all.rfind(|one| one.direction == net.signum());
        last.map_or(Ok(()), |crossing| push(&mut kept, crossing))?;
    }
    let instants = Joining::new(0, 0)?;
    kept.retain(|one| instants.shown(Span::new(one.t, one.t), window).is_some());
    kept.sort_unstable_by_key(|one| (one.t, one.site));
    Ok(kept)
}

/// The time whose crossings can change those in `window`.
fn with_whole_stops(track: &Track, window: Span) -> Result<Span> {
    let grown = |span: Span| {
        Span::new(span.start.saturating_sub(SETTLING + 1), span.end.saturating_add(SETTLING + 1))
    };
    let mut reach = grown(window);
    for t in [reach.start, reach.end].into_iter().filter(|&t| track.span.holds(t)) {
        if let [Row { part, .. }] = track.records.rows_over(Span::new(t, t))?[..]
            && part.kind == State::Stop
        {
            reach = reach.union(part.span);
        }
    }
    Ok(grown(reach))
}

/// Each crossing of the path in `window`. A path that touches a line and turns back has none.
fn of_path(track: &Track, sites: &Sites, window: Span) -> Result<Vec<Crossing>> {
    let mut all = Vec::new();
    let (gauge, lonlat) = (&track.setup.gauge, track.setup.is_lonlat());
    let mut see = |chunk: &Trajectory, site: usize, run: &[Fix]| {
        let Some(line) = sites.list[site].form.as_line() else { return Ok(()) };
        for (edge, [from, to]) in run.array_windows().enumerate() {
            if gauge.is_gap(from, to) {
                continue;
            }
            let (motion, way) = (gauge.motion(from, to).span(), [from.point(), to.point()]);
            line.cuts(way, lonlat, |Cut { share, direction, side: [a, b] }| {
                let t = motion
                    .end
                    .min(motion.start + (share * motion.duration() as f64).round() as Micros);
                let moment = Span::new(t.min(motion.end - 1), motion.end.min(t + 1));
                let between = |from: f64, to: f64| from + (to - from) * share;
                let point = Point { x: between(from.x, to.x), y: between(from.y, to.y) };
                let on_line =
                    run[edge + 1..].iter().take_while(|fix| turn(a, b, fix.point()) == 0.0);
                let until = on_line.count().checked_sub(1).map_or(t, |more| {
                    let last = edge + 1 + more;
                    run.get(last + 1).map_or(run[last].t, |next| gauge.departure(&run[last], next))
                });
                let is_assumed = assumed(chunk, moment, track.setup.assumed_after)? > 0;
                let point = longitude::beside(point, Point::default(), lonlat);
                push(&mut all, Crossing { site, t, point, direction, is_assumed, moment, until })
            })?;
        }
        Ok(())
    };
    for chunk in sites.chunks(track, window) {
        let chunk = chunk?;
        sites.along(&chunk, window, |site, run| see(&chunk, site, run))?;
    }
    all.sort_unstable_by_key(|one| (one.site, one.t, one.moment));
    let mut kept: Vec<Crossing> = Vec::new();
    for next in all {
        let is_undone = |last: &mut Crossing| {
            last.site == next.site && last.direction != next.direction && next.t <= last.until
        };
        if kept.pop_if(is_undone).is_none() {
            push(&mut kept, next)?;
        }
    }
    Ok(kept)
}

/// The position among `rows` of the stop that a crossing belongs to, if any.
fn stop_of(crossing: &Crossing, rows: &[Part], track: &Track) -> Option<usize> {
    let own = rows.partition_point(|row| row.span.end < crossing.moment.end);
    let Part { kind, span, .. } = *rows.get(own)?;
    if kind == State::Stop {
        return Some(own);
    }
    let (since, until) = (crossing.t - span.start, span.end - crossing.t);
    let nearer = if since < until { own.checked_sub(1)? } else { own + 1 };
    let stop = rows.get(nearer).filter(|row| row.kind == State::Stop)?;
    let away = track.setup.gauge.length(&stop.mean.at(0), &crossing.point.at(0));
    (since.min(until) <= SETTLING && away <= track.setup.settings.side).then_some(nearer)
}

/// The sum of the directions in which the straight way from a stop's arrival to its departure
/// crosses a line. It is 0 unless trips show where the object came from and where it went.
fn across(track: &Track, line: &Line, rows: &[Part], stop: usize) -> Result<i32> {
    let is_trip = |at: usize| rows.get(at).is_some_and(|row| row.kind == State::Trip);
    if !(stop.checked_sub(1).is_some_and(is_trip) && is_trip(stop + 1)) {
        return Ok(0);
    }
    let at = |t| track.open(&*track.chunk_at(t)?)?.position_at(t);
    let (Span { start, end }, lonlat, mut sum) = (rows[stop].span, track.setup.is_lonlat(), 0);
    if let Some((from, to)) = at(start)?.zip(at(end)?) {
        line.cuts([from, longitude::beside(to, from, lonlat)], lonlat, |cut| {
            sum += cut.direction;
            Ok(())
        })?;
    }
    Ok(sum)
}
