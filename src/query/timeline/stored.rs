//! The stops of a stored trajectory. The rule runs on one batch of fixes at a time.

use super::part::mix;
use crate::calendar::{HOUR, Micros};
use crate::error::{Result, push, reserve};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Rect, Span};
use crate::query::stops::{Found, Rule};
use crate::search::{Stay, on_map, summarise};

/// The fixes in a batch. A batch grows if the margins around it turn out to be large.
const BATCH: usize = 1 << 17;

/// The stops of the whole trajectory that share time with `window`, in time
/// order and cut to it. Each keeps the position of the whole stop.
pub fn stops(trajectory: &Trajectory, window: Span, rule: &Rule) -> Result<Vec<Stay>> {
    let whole = trajectory.span();
    let Some(window) = window.cut(whole).filter(|window| window.duration() > 0) else {
        return Ok(Vec::new());
    };
    let mut reader = Reader::new(trajectory, rule);
    let mut known = reader.learn_from(window)?;
    while known.end < window.end {
        known.end = reader.learn_from(Span::new(known.end, window.end))?.end;
    }
    // The position of a stop that the window cuts depends on the rest of that stop.
    let mut step = HOUR;
    loop {
        reader.tidy();
        let reaches = |span: Span| reader.found.stops.iter().any(|stop| stop.contains(span));
        if known.start > whole.start && reaches(Span::new(known.start, window.start + 1)) {
            let start = reader.batch_before(known.start, step)?;
            known.start = reader.learn(Span::new(start, known.start))?.start;
        } else if known.end < whole.end && reaches(Span::new(window.end - 1, known.end)) {
            let end = known.end.saturating_add(step).min(whole.end);
            known.end = reader.learn_from(Span::new(known.end, end))?.end;
        } else {
            break;
        }
        step = step.saturating_mul(2);
    }

    let (mut stays, lonlat) = (Vec::new(), rule.gauge.is_lonlat());
    for &stop in &reader.found.stops {
        let Some(span) = stop.cut(window).filter(|span| span.duration() > 0) else { continue };
        let mut mean = (Point::default(), 0);
        for &rest in reader.found.rests_in(stop) {
            mean = mix(mean, (summarise(trajectory, rest)?.0.mean(), rest.duration()), lonlat);
        }
        let (mean, _) = on_map(mean.0, Rect::of(mean.0), &rule.settings);
        let (fixes, square) = (trajectory.count_fixes(span)?, rule.gauge.square(mean));
        push(&mut stays, Stay { span, fixes, mean, square, srid: rule.settings.srid })?;
    }
    Ok(stays)
}

struct Reader<'a> {
    trajectory: &'a Trajectory<'a>,
    rule: &'a Rule,
    /// Pieces of stops and rests. They may overlap until `tidy` is called.
    found: Found,
    fixes: Vec<Fix>,
    batch: usize,
    /// How much extra time is read on each side of a span, at the first try.
    margin: Micros,
}

impl<'a> Reader<'a> {
    fn new(trajectory: &'a Trajectory<'a>, rule: &'a Rule) -> Self {
        let margin = rule.horizon().saturating_mul(3).saturating_add(rule.min_duration);
        Self { trajectory, rule, found: Found::default(), fixes: Vec::new(), batch: BATCH, margin }
    }

    /// Finds the stops of `span`, or of its first part if it holds more than a batch of fixes.
    fn learn_from(&mut self, span: Span) -> Result<Span> {
        let mut end = span.end;
        while self.trajectory.count_fixes(Span::new(span.start, end))? > self.batch {
            end = span.start.midpoint(end);
        }
        self.learn(Span::new(span.start, end))
    }

    /// The time `step` before `end`, or a later time if that stretch holds more than a batch of
    /// fixes.
    fn batch_before(&self, end: Micros, step: Micros) -> Result<Micros> {
        let mut start = end.saturating_sub(step).max(self.trajectory.span().start);
        while self.trajectory.count_fixes(Span::new(start, end))? > self.batch {
            start = start.midpoint(end);
        }
        Ok(start)
    }

    /// Finds the stops of `span` and of some time around it. Returns the time whose stops are now
    /// known.
    fn learn(&mut self, span: Span) -> Result<Span> {
        let (whole, mut wanted, mut margin) = (self.trajectory.span(), span, self.margin);
        let mut lacks = [true; 2];
        let (found, known) = loop {
            wanted.start = wanted.start.saturating_sub(margin * i64::from(lacks[0]));
            wanted.end = wanted.end.saturating_add(margin * i64::from(lacks[1]));
            wanted = self.load(wanted)?;
            let found = Found::in_fixes(&self.fixes, self.rule, self.trajectory.poll)?;
            let start =
                if wanted.start == whole.start { Some(whole.start) } else { found.certain.0 };
            let end = if wanted.end == whole.end { Some(whole.end) } else { found.certain.1 };
            lacks = [start.is_none_or(|t| t > span.start), end.is_none_or(|t| t < span.end)];
            if let (Some(start), Some(end), [false, false]) = (start, end, lacks) {
                break (found, Span::new(start, end));
            }
            margin = margin.saturating_mul(3);
        };
        let decided = self.trajectory.count_fixes(known)?;
        self.batch = self.batch.max(8 * self.fixes.len().saturating_sub(decided));
        for (all, more) in
            [(&mut self.found.stops, found.stops), (&mut self.found.rests, found.rests)]
        {
            reserve(all, more.len())?;
            all.extend(more.iter().filter_map(|span| span.cut(known)));
        }
        Ok(known)
    }

    /// Reads the fixes that cover `span`, and returns the time from the first to the last.
    fn load(&mut self, span: Span) -> Result<Span> {
        let fixes = &mut self.fixes;
        fixes.clear();
        self.trajectory.scan_edges(span, |path| {
            fixes.pop();
            reserve(fixes, path.len())?;
            fixes.extend_from_slice(path);
            Ok(())
        })?;
        Ok(fixes.first().zip(fixes.last()).map_or(span, |(first, last)| Span::new(first.t, last.t)))
    }

    /// Sorts the pieces, and joins those that belong together.
    fn tidy(&mut self) {
        for spans in [&mut self.found.stops, &mut self.found.rests] {
            spans.sort_unstable();
            spans.dedup_by(|later, earlier| {
                let meets = later.start <= earlier.end;
                earlier.end = if meets { earlier.end.max(later.end) } else { earlier.end };
                meets
            });
        }
    }
}
