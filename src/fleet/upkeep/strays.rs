//! The fixes round a change as they were recorded, and which of them are strays.
//!
//! A fix is a stray if `trajectory_despike` drops it from the stretch of 16 fixes on each side.

use std::ops::Range;

use super::run::Run;
use crate::Poll;
use crate::build::Filter;
use crate::calendar::Micros;
use crate::error::{Result, collect, push, reserve};
use crate::fleet::chunk::EDGES;
use crate::fleet::setup::Setup;
use crate::fleet::store::Store;
use crate::format::Direction;
use crate::geometry::{Fix, Span};

const NEIGHBOURS: usize = 16;
/// The longest run of strays, as `trajectory_despike` has it by default.
const MAX_RUN: usize = 3;
/// A change is cut off after about this many stored fixes.
const MOST_FIXES: usize = 1 << 18;

pub struct Recorded {
    /// The span that was asked for, or its start.
    pub span: Span,
    /// With `max_speed` it has two neighbourhoods more on each side: the fates of the nearer one
    /// can change, and depend on the farther one.
    fixes: Vec<Fix>,
    within: Range<usize>,
    strays: Vec<Fix>,
}

impl Recorded {
    /// It leaves `run` with a fix beyond each end of all that can change, if there is one.
    pub fn load(run: &mut Run<impl Store>, mut span: Span, setup: &Setup) -> Result<Self> {
        let margin = if setup.max_speed.is_some() { 2 * NEIGHBOURS } else { 0 };
        let mut strays = Vec::new();
        if margin > 0 {
            strays = run.store.strays(span.start, Direction::Backward, margin)?;
            strays.reverse();
            span.end = later_strays(run.store, span, margin, &mut strays)?;
        }
        run.move_to(span.start)?;
        run.reach_back(span.start, margin + 1)?;
        while !run.is_last() && run.fixes.len() - run.up_to(span.end) <= margin {
            let count = run.fixes.len() - run.before(span.start);
            match count > MOST_FIXES {
                true => span.end = run.fixes[run.fixes.len() - margin - 2].t,
                false => run.append(count / EDGES)?,
            }
        }
        let kept = run.before(span.start).saturating_sub(margin)
            ..run.fixes.len().min(run.up_to(span.end) + margin);
        let mut fixes = collect(run.fixes[kept].iter().chain(&strays).copied().map(Ok))?;
        if !strays.is_empty() {
            fixes.sort_unstable_by_key(|fix| fix.t);
        }
        fixes.truncate(fixes.partition_point(|fix| fix.t <= span.end) + margin);
        fixes.drain(..fixes.partition_point(|fix| fix.t < span.start).saturating_sub(margin));
        let within = fixes.partition_point(|fix| fix.t < span.start)
            ..fixes.partition_point(|fix| fix.t <= span.end);
        Ok(Self { span, fixes, within, strays })
    }

    pub fn within(&self) -> &[Fix] {
        &self.fixes[self.within.clone()]
    }

    /// Puts `new` in place of the fixes within the span, and stores the strays. It returns the
    /// times in which fates may have changed, and the fixes there that are no strays.
    pub fn replace(
        self,
        new: Vec<Fix>,
        store: &impl Store,
        setup: &Setup,
        poll: Poll,
    ) -> Result<(Span, Vec<Fix>)> {
        let Some(max_speed) = setup.max_speed else { return Ok((self.span, new)) };
        let Self { span, mut fixes, within, strays: old } = self;
        let (start, end) = (within.start, within.start + new.len());
        reserve(&mut fixes, new.len())?;
        fixes.splice(within, new);
        let (mut times, mut kept, mut strays) = (span, Vec::new(), Vec::new());
        let filter =
            |fixes| Filter { fixes, gauge: setup.gauge, max_speed, max_run: MAX_RUN, poll };
        let all = filter(&fixes);
        let is_jump = collect((1..fixes.len()).map(|to| Ok(all.speed(to - 1, to) > max_speed)))?;
        for i in start.saturating_sub(NEIGHBOURS)..fixes.len().min(end + NEIGHBOURS) {
            let first = i.saturating_sub(NEIGHBOURS);
            let around = &fixes[first..fixes.len().min(i + NEIGHBOURS + 1)];
            // Only a run with a jump at an end or within it is ever dropped.
            let is_stray = is_jump[i.saturating_sub(MAX_RUN)..is_jump.len().min(i + MAX_RUN)]
                .contains(&true)
                && !filter(around).kept()?.contains(&((i - first) as u32));
            push(if is_stray { &mut strays } else { &mut kept }, fixes[i])?;
            times = times.union(Span::new(fixes[i].t, fixes[i].t));
        }
        if !old.iter().filter(|fix| times.holds(fix.t)).eq(&strays) {
            store.replace_strays(times, &strays)?;
        }
        Ok((times, kept))
    }
}

/// Appends the strays in `span` and `margin` more. It returns the end of the span, or an earlier
/// time if they are too many.
fn later_strays(
    store: &impl Store,
    span: Span,
    margin: usize,
    strays: &mut Vec<Fix>,
) -> Result<Micros> {
    let (mut from, mut count) = (span.start, 2 * margin);
    loop {
        let more = store.strays(from, Direction::Forward, count)?;
        reserve(strays, more.len())?;
        strays.extend(&more);
        if more.len() < count {
            return Ok(span.end);
        }
        let reached = more[count - margin - 1].t;
        if reached >= span.end || strays.len() > MOST_FIXES {
            return Ok(reached.min(span.end));
        }
        (from, count) = (more[count - 1].t + 1, 2 * count);
    }
}
