//! The stops of a stored trajectory. The model runs on one batch of fixes at a time.

use crate::calendar::{HOUR, Micros};
use crate::error::{Result, append, push, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, Span};
use crate::query::stops::{Found, Rule};
use crate::search::Stay;

/// The most fixes in a batch, unless its margins would be a large share of it.
const BATCH: usize = 1 << 15;
/// A block, its context and the reach of its steps last no longer, with a fix a minute or more.
const USUAL_MARGIN: Micros = 2 * HOUR;

/// The stops of the whole trajectory that share time with `window`, in time
/// order and cut to it. Each keeps the position of the whole stop.
pub fn stops(trajectory: &Trajectory, window: Span, rule: &Rule) -> Result<Vec<Stay>> {
    let whole = trajectory.span();
    let Some(window) = window.cut(whole).filter(|window| window.duration() > 0) else {
        return Ok(Vec::new());
    };
    let mut reader =
        Reader { trajectory, rule, found: Found::default(), counts: Vec::new(), fixes: Vec::new() };
    reader.read(window)?;
    // The position of a stop that the window cuts depends on the rest of that stop.
    let mut known = window;
    while known.start > whole.start && reader.has_stop_over(known.start, window.start + 1) {
        let more = (window.start - known.start).max(8 * HOUR).min(known.start - whole.start);
        reader.read(Span::new(known.start - more, known.start))?;
        known.start -= more;
    }
    while known.end < whole.end && reader.has_stop_over(window.end - 1, known.end) {
        let more = (known.end - window.end).max(8 * HOUR).min(whole.end - known.end);
        reader.read(Span::new(known.end, known.end + more))?;
        known.end += more;
    }

    let mut stays = Vec::new();
    for &stop in &reader.found.stops {
        let Some(span) = stop.cut(window).filter(|span| span.duration() > 0) else { continue };
        let fixes = match reader.counts.binary_search_by_key(&span, |&(stop, _)| stop) {
            Ok(counted) => reader.counts[counted].1,
            Err(_) => trajectory.count_fixes(span)?,
        };
        let stay = reader.found.stay(stop, fixes, rule);
        push(&mut stays, Stay { span, ..stay })?;
    }
    Ok(stays)
}

struct Reader<'a> {
    trajectory: &'a Trajectory<'a>,
    rule: &'a Rule,
    /// The stops within the time that has been read, and the rests that start in it.
    found: Found,
    /// The number of fixes in each stop that lies within one batch, which spares decoding it again.
    counts: Vec<(Span, usize)>,
    fixes: Vec<Fix>,
}

impl Reader<'_> {
    fn has_stop_over(&self, start: Micros, end: Micros) -> bool {
        self.found.stops.iter().any(|stop| stop.contains(Span::new(start, end)))
    }

    /// Adds the stops and rests of `span`, which adjoins the time that has been read.
    fn read(&mut self, span: Span) -> Result<()> {
        let shortest = self.rule.looks_back().saturating_add(USUAL_MARGIN).saturating_mul(16);
        let mut batch = span;
        while batch.start < span.end {
            while batch.duration() > shortest && self.trajectory.count_fixes(batch)? > BATCH {
                batch.end = batch.start.midpoint(batch.end);
            }
            self.load_around(batch)?;
            let Found { stops, rests } = Found::in_fixes(&self.fixes, self.rule)?;
            reserve(&mut self.found.stops, stops.len())?;
            reserve(&mut self.found.rests, rests.len())?;
            self.found.stops.extend(stops.iter().filter_map(|stop| stop.cut(batch)));
            for &stop in stops.iter().filter(|&&stop| batch.contains(stop)) {
                let before = |t| self.fixes.partition_point(|fix| fix.t < t);
                push(&mut self.counts, (stop, before(stop.end + 1) - before(stop.start)))?;
            }
            let starts = batch.start..batch.end;
            self.found.rests.extend(rests.iter().filter(|rest| starts.contains(&rest.span.start)));
            batch = Span::new(batch.end, span.end);
        }
        self.found.rests.sort_unstable_by_key(|rest| rest.span);
        self.counts.sort_unstable();
        self.found.stops.sort_unstable();
        self.found.stops.dedup_by(|later, earlier| {
            let meets = later.start == earlier.end;
            earlier.end = if meets { later.end } else { earlier.end };
            meets
        });
        Ok(())
    }

    /// Loads the fixes that have a say in the rows of `span`. Sparse fixes need a wider margin.
    fn load_around(&mut self, span: Span) -> Result<()> {
        let Self { trajectory, rule, fixes, .. } = self;
        let [mut before, mut after] = [USUAL_MARGIN; 2];
        loop {
            let start = span.start.saturating_sub(rule.looks_back()).saturating_sub(before);
            let end = span.end.saturating_add(rule.looks_ahead()).saturating_add(after);
            fixes.clear();
            trajectory.leaves_over(Span::new(start, end), |leaf| {
                fixes.pop();
                append(fixes, trajectory.leaf_once(leaf)?.path_around(Span::new(start, end)))
            })?;
            let whole = trajectory.span();
            let has_start = start <= whole.start || rule.first_needed(fixes, span.start).is_some();
            let has_end = end >= whole.end || rule.settled(fixes).is_some_and(|t| t >= span.end);
            if has_start && has_end {
                return Ok(());
            }
            before = before.saturating_mul(if has_start { 1 } else { 4 });
            after = after.saturating_mul(if has_end { 1 } else { 4 });
        }
    }
}
