//! Fixes that only impossible edges lead to: a stretch between two, as under jamming or from a
//! second device, and a few fixes at an end of the track.

use super::hops::ORDINARY;
use super::runs::{Apart, Run, is_outvoted};
use crate::calendar::{HOUR, MINUTE, Micros, SECOND};
use crate::error::{Result, collect};
use crate::geometry::{Fix, Gauge, least};
use crate::poll;

/// A longer stretch is taken as true, with a gap at each end.
const LONGEST: Micros = HOUR;
/// Fixes that fit each other for no longer than this may well do so by chance, and a few of them
/// for longer.
const SCRAP: Micros = MINUTE;
const SPARSE_SCRAP: Micros = 5 * MINUTE;
const FEW: usize = 10;
/// The way back is one of this many impossible edges that follow.
const WAYS_BACK: usize = 16;
/// A stretch right after another is voted on by where the track was at this many times, spread
/// over the time before it. Later fixes have no say, so that a fleet need not wait for them.
const VOTERS: Micros = 32;
const VOTING: Micros = 2 * HOUR;

/// The numbers of the fixes that an impossible edge leads to.
pub fn leaps(path: &[Fix], gauge: &Gauge) -> Result<Vec<usize>> {
    collect((1..path.len()).filter(|&to| gauge.is_impossible(&path[to - 1], &path[to])).map(Ok))
}

pub fn find(path: &[Fix], leaps: &[usize], gauge: &Gauge) -> Result<Vec<Run>> {
    // `chain` is the first leap of the stretches that touch each other, which end at `reached`.
    let (mut stretches, mut chain, mut reached) = (Apart::default(), 0, 0);
    for (number, &start) in leaps.iter().enumerate() {
        poll();
        let (before, first) = (&path[start - 1], &path[start]);
        let leads_back = |&end: &usize| {
            let (last, after) = (&path[end - 1], &path[end]);
            gauge.length(before, after) < gauge.length(before, first) + gauge.length(last, after)
                && !gauge.is_impossible(before, after)
        };
        let ends = leaps[number + 1..].iter().copied().take(WAYS_BACK);
        let Some(end) =
            ends.take_while(|end| path[end - 1].t - first.t <= LONGEST).find(leads_back)
        else {
            continue;
        };
        if start > reached {
            chain = number;
        }
        // Each leap since a voter's time has changed sides.
        let vote = |voter: Micros| {
            let t = first.t - 1 - voter * (VOTING / VOTERS);
            let earlier = leaps[chain..number].partition_point(|&to| path[to].t <= t);
            if (number - chain - earlier) % 2 == 0 { 1 } else { -1 }
        };
        if is_outvoted([before, first], (0..VOTERS).map(vote).sum()) {
            stretches.offer(start..end)?;
        }
        reached = reached.max(end);
    }
    Ok(stretches.runs)
}

/// Runs between two leaps that lead nowhere back, as when a phone hops from mast to mast. Such a run
/// is false if it is over sooner than a leap could be travelled. Leaps onto and off the `known` runs
/// are explained. A single fix makes no trip, and stays: its object may truly outrun `max_speed`.
pub fn scraps(path: &[Fix], leaps: &[usize], known: &[Run], gauge: &Gauge) -> Result<Vec<Run>> {
    let is_open = |&to: &usize| {
        known.get(known.partition_point(|run| run.end < to)).is_none_or(|run| to < run.start)
    };
    let is_scrap = |run: &Run| {
        let open = [run.start, run.end].into_iter().filter(is_open);
        let shortest = open.map(|to| gauge.length(&path[to - 1], &path[to])).reduce(least);
        let travel = |length| (length / ORDINARY * SECOND as f64) as Micros;
        let chance = if run.len() <= FEW { SPARSE_SCRAP } else { SCRAP };
        let duration = path[run.end - 1].t - path[run.start].t;
        run.len() > 1 && shortest.is_some_and(|it| duration <= travel(it).clamp(chance, LONGEST))
    };
    collect(leaps.array_windows().map(|&[start, end]| start..end).filter(is_scrap).map(Ok))
}

/// The first fixes and the last, up to `max_run` of each, that are impossible to reach from the
/// rest. An edge into one of `stretches` says nothing against the fix at its other end.
pub fn unreachable_ends(
    path: &[Fix],
    gauge: &Gauge,
    max_run: usize,
    stretches: &[Run],
) -> [Run; 2] {
    let count = path.len();
    let last = unreachable(|i| &path[count - 1 - i], count, gauge, max_run);
    let last = if stretches.last().is_some_and(|run| run.end >= count - last) { 0 } else { last };
    let first = unreachable(|i| &path[i], count - last, gauge, max_run);
    let first = if stretches.first().is_some_and(|run| run.start <= first) { 0 } else { first };
    [0..first, count - last..count]
}

/// How many of `count` fixes, numbered from one end, cannot be reached from the next. At least as
/// many must follow that fit each other, and at least two.
fn unreachable<'a>(
    fix: impl Fn(usize) -> &'a Fix,
    count: usize,
    gauge: &Gauge,
    max_run: usize,
) -> usize {
    let is_impossible = |a, b| gauge.is_impossible(fix(a), fix(b));
    let is_cut_off = |&run: &usize| {
        let rest = run..run + run.max(2);
        rest.end <= count
            && (0..run).rev().all(|i| is_impossible(i, run))
            && !rest.skip(1).any(|i| is_impossible(i - 1, i))
    };
    (1..=max_run.min(count / 2)).rev().find(is_cut_off).unwrap_or(0)
}
