//! The end of a track: what the object is doing, what becomes of that if it falls silent, and up to
//! when its timeline is settled.

use super::run::Run;
use crate::build::strays::{FAR, FUTURE, NEAR, start_of_open_repeats};
use crate::calendar::{DAY, FINITE, HOUR, Micros, SECOND};
use crate::error::{Result, collect};
use crate::fleet::{Latest, Setup};
use crate::format::Direction;
use crate::geometry::{Fix, Span, silence};
use crate::query::{Decided, Part, State};

/// It keeps a made-up time within the calendar.
const LONGEST_WAIT: Micros = 1000 * DAY;

/// The start of the stop that the object is in, or will be in if it stays at its last fix. The
/// rule is certain of `fixes` from `at` on, and `earlier` is the row that leads up to `at`.
pub fn arrival(
    fixes: &[Fix],
    (earlier, at): (Option<Part>, Micros),
    last_row: Option<Part>,
    decided: &Decided,
    &Run { setup, .. }: &Run,
) -> Result<Micros> {
    let last = fixes[fixes.len() - 1];
    if let Some(stop) = last_row.filter(|row| row.kind == State::Stop) {
        return Ok(stop.span.start);
    } else if !setup.gauge.has_waits() {
        return Ok(last.t);
    }
    let wait = setup.rule.min_duration.min(LONGEST_WAIT) + HOUR;
    let end = last.t + wait.min(setup.settings.max_gap.unwrap_or(wait));
    let staying = collect(fixes.iter().copied().chain([last.point().at(end)]).map(Ok))?;
    let parts = setup.diary(&staying, &mut decided.clone())?.parts(Span::new(at, end))?;
    Ok(match parts.last().filter(|part| part.kind == State::Stop) {
        Some(stop) if stop.continues => earlier.map_or(at, |row| row.span.start),
        Some(stop) => stop.span.start.min(last.t),
        None => last.t,
    })
}

/// `fixes` are the last of a track that starts at `first_time`, and `rows` the last of its timeline.
pub fn latest(
    first_time: Micros,
    fixes: &[Fix],
    rows: &[Part],
    arrived_at: Micros,
    setup: &Setup,
) -> Latest {
    let fix = fixes[fixes.len() - 1];
    let (kind, since) = match rows.last() {
        Some(&Part { kind: kind @ (State::Stop | State::Trip), span, .. }) => (kind, span.start),
        _ => (State::Trip, fix.t),
    };
    let is_fast =
        fixes.last_chunk().zip(setup.settings.min_speed).is_some_and(|([a, b], least)| {
            setup.gauge.length(a, b) * SECOND as f64 >= least * (b.t - a.t) as f64
        });
    let is_under_way = kind == State::Trip && (is_fast || arrived_at == fix.t);
    let after = |t: Micros, wait: Micros| t.checked_add(wait).filter(|t| FINITE.contains(t));
    let may_jump =
        is_under_way && setup.settings.max_jump.is_some_and(|jump| jump <= setup.settings.side);
    let unknown_after = setup.settings.max_gap.into_iter().chain(may_jump.then_some(HOUR)).min();
    let silent_from = after(fix.t, if is_under_way { patience(fixes, setup) } else { 0 });
    let stop_from =
        after(arrived_at, setup.rule.min_duration).zip(silent_from).map(|(a, b)| a.max(b));
    let gap_from = unknown_after.and_then(|wait| after(fix.t, wait));
    // No stop rests on the silence of an object that was lost at cruising speed.
    let is_lost = is_under_way && setup.rule.ends_cruising(fixes);
    let stop_from = stop_from.filter(|_| setup.gauge.has_waits());
    let rows_from = |t| rows.iter().rev().take_while(move |row| row.span.start >= t);
    Latest {
        assumed: [since, arrived_at].map(|t| rows_from(t).map(|row| row.assumed).sum()),
        first_time,
        silent_from: after(fix.t, setup.assumed_after.unwrap_or_else(|| silence::patience(fixes))),
        fix,
        kind,
        since,
        arrived_at,
        stop_from: stop_from.filter(|_| !is_lost),
        gap_from: gap_from.into_iter().chain(stop_from.filter(|_| is_lost)).min(),
    }
}

/// How long an object under way may send nothing before it counts as silent. One that reports every
/// ten minutes has not parked after five. So it may miss one report, at the shorter of its last two
/// intervals.
fn patience(fixes: &[Fix], setup: &Setup) -> Micros {
    let pace = fixes.last_chunk().map_or(0, |[a, b, c]| (b.t - a.t).min(c.t - b.t));
    pace.saturating_mul(2).min(setup.assumed_after.unwrap_or(silence::LONGEST_INTERVAL))
}

/// The time up to which no later fix can change the timeline. Later fixes can make strays of the last
/// ones, or take them back, so the model for stops is asked only about those whose marks are firm.
///
/// `run` has the end of the track, and `old` is the settled time before its last change. The time
/// goes back only if the track has lost its end.
pub fn settled(run: &mut Run, old: Option<Micros>) -> Result<Option<Micros>> {
    let (setup, end) = (run.setup, run.fixes[run.fixes.len() - 1].t);
    let at_most = run.settled_by(end)?;
    if !setup.gauge.has_max_speed() {
        return Ok(at_most);
    }
    let old = old.filter(|_| old <= at_most);
    let Some(Fix { t: firm, .. }) = run.reach_back(end, NEAR)? else { return Ok(old) };
    // This spares most refreshes the search for a stray.
    if run.settled_by(firm)? <= old {
        return Ok(old);
    }
    let recent = firm.saturating_sub(FUTURE);
    run.reach_back(recent, 1)?;
    let fixes = &run.fixes[run.before(recent).saturating_sub(1)..];
    let has_leap = fixes.array_windows().any(|[from, to]| setup.gauge.is_impossible(from, to));
    let firm = match has_leap || !run.store.strays(recent, Direction::Forward, 1)?.is_empty() {
        true => run.reach_back(end.saturating_sub(FUTURE), FAR)?.unwrap_or(run.fixes[0]).t,
        false => start_of_open_repeats(fixes).map_or(firm, |t| t.min(firm)),
    };
    Ok(run.settled_by(firm)?.max(old))
}
