//! The fixes round a change as they were recorded, and which of them are strays.
//!
//! A change alters the marks only within the reach of the rule, and those marks depend on fixes
//! within one more reach. The short reach is tried first, and nearly always does.

use super::run::Run;
use crate::build::strays::{self, FAR, FUTURE, Judged, MAX_RUN, NEAR, PAST};
use crate::calendar::Micros;
use crate::error::{Result, append, copied, reserve};
use crate::fleet::Store;
use crate::fleet::chunk::EDGES;
use crate::format::Direction;
use crate::geometry::{Fix, Span, within};

/// A change is cut off after about this many stored fixes.
const MOST_FIXES: usize = 1 << 18;
/// The strays in the first read.
const FEW_STRAYS: usize = 64;

/// The mark of a fix depends on this much time before it and after it, and on so many more fixes.
#[derive(Clone, Copy, Default)]
struct Reach {
    past: Micros,
    future: Micros,
    fixes: usize,
}

const SHORT: Reach = Reach { past: 0, future: 0, fixes: NEAR };
const LONG: Reach = Reach { past: PAST, future: FUTURE, fixes: FAR };

pub struct Recorded {
    /// The span that was asked for, or its start.
    pub span: Span,
    /// All fixes of `context`, which is infinite at an end of the track.
    fixes: Vec<Fix>,
    context: Span,
    strays: Vec<Fix>,
}

impl Recorded {
    /// It leaves `run` with a fix beyond each end of all that can change, if there is one.
    pub fn load(run: &mut Run, mut span: Span) -> Result<Self> {
        run.move_to(span.start)?;
        while !run.is_last() && run.up_to(span.end) == run.fixes.len() {
            let count = run.fixes.len() - run.before(span.start);
            match count > MOST_FIXES {
                true => span.end = run.fixes[run.fixes.len() - 2].t,
                false => run.append(count / EDGES)?,
            }
        }
        let reach = if run.setup.gauge.has_max_speed() { SHORT } else { Reach::default() };
        Self::around(run, span, reach, MOST_FIXES)
    }

    /// The span is cut off after about `most_strays`.
    fn around(run: &mut Run, mut span: Span, reach: Reach, most_strays: usize) -> Result<Self> {
        let (mut context, mut strays) = (Self::context(run, span, reach)?, Vec::<Fix>::new());
        let (mut from, mut count) = (context.start, FEW_STRAYS);
        while reach.fixes > 0 && from <= context.end {
            let more = run.store.strays(from, Direction::Forward, count)?;
            append(&mut strays, &more)?;
            let Some(last) = more.get(count - 1) else { break };
            if strays.len() > most_strays && span.holds(last.t) {
                span.end = last.t;
                context = Self::context(run, span, reach)?;
            }
            (from, count) = (last.t + 1, 2 * count);
        }
        strays.retain(|fix| fix.t <= context.end);
        let mut fixes = copied(&run.fixes[within(&run.fixes, context)])?;
        if !strays.is_empty() {
            append(&mut fixes, &strays)?;
            fixes.sort_unstable_by_key(|fix| fix.t);
        }
        Ok(Self { span, fixes, context, strays })
    }

    /// Loads twice `reach` on each side of `span`, and gives the time that this covers.
    fn context(run: &mut Run, mut span: Span, reach: Reach) -> Result<Span> {
        for time in [0, reach.past + reach.future] {
            let (start, end) = (span.start.saturating_sub(time), span.end.saturating_add(time));
            span.start =
                run.reach_back(start, reach.fixes + 1)?.map_or(Micros::MIN, |fix| fix.t + 1);
            span.end = run.reach_on(end, reach.fixes + 1)?.map_or(Micros::MAX, |fix| fix.t - 1);
        }
        Ok(span)
    }

    pub fn within(&self) -> &[Fix] {
        &self.fixes[within(&self.fixes, self.span)]
    }

    /// Puts `new` in place of the fixes within the span, and stores the strays. It returns the
    /// times in which marks may have changed, and the path there.
    pub fn replace(self, new: Vec<Fix>, run: &mut Run) -> Result<(Span, Vec<Fix>)> {
        let Run { setup, .. } = *run;
        if !setup.gauge.has_max_speed() {
            return Ok((self.span, new));
        }
        let (mut fixes, mut old) = (self.with(&new)?, copied(&self.fixes)?);
        let is_cut_short = |fixes| self.context.end < Micros::MAX && strays::ends_in_repeats(fixes);
        if !is_cut_short(&fixes) && !is_cut_short(&old) {
            let times = self.certain(&fixes, SHORT);
            let judged = strays::judge(&mut fixes, &setup.gauge, MAX_RUN)?;
            if judged.is_plain && strays::judge(&mut old, &setup.gauge, MAX_RUN)?.is_plain {
                return self.store(judged, times, run.store);
            }
        }
        let wide = Self::around(run, self.span, LONG, usize::MAX)?;
        let mut fixes = wide.with(&new)?;
        let times = wide.certain(&fixes, LONG);
        wide.store(strays::judge(&mut fixes, &setup.gauge, MAX_RUN)?, times, run.store)
    }

    /// Its fixes, with `new` in place of those within the span.
    fn with(&self, new: &[Fix]) -> Result<Vec<Fix>> {
        let (old, mut fixes) = (within(&self.fixes, self.span), Vec::new());
        reserve(&mut fixes, self.fixes.len() - old.len() + new.len())?;
        fixes.extend(self.fixes[..old.start].iter().chain(new).chain(&self.fixes[old.end..]));
        Ok(fixes)
    }

    /// The times in which `fixes` have their whole reach in the context.
    fn certain(&self, fixes: &[Fix], reach: Reach) -> Span {
        let mut times = self.context;
        if times.start > Micros::MIN {
            times.start = fixes[reach.fixes - 1].t + 1 + reach.past;
        }
        if times.end < Micros::MAX {
            times.end = fixes[fixes.len() - reach.fixes].t - 1 - reach.future;
        }
        times
    }

    fn store(&self, judged: Judged, times: Span, store: &dyn Store) -> Result<(Span, Vec<Fix>)> {
        let strays = &judged.strays[within(&judged.strays, times)];
        if self.strays[within(&self.strays, times)] != *strays {
            store.replace_strays(times, strays);
        }
        Ok((times, copied(&judged.path[within(judged.path, times)])?))
    }
}
