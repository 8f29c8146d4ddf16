//! Reading an object's fixes a page at a time, since a slice holds only so many.

use super::source::{Entry, Fleet};
use crate::calendar::{FINITE, HOUR, Micros};
use crate::error::{Result, push, reserve};
use crate::geometry::{Fix, Gauge, Span, longitude, silence};
use crate::picture::{Leg, LegKind};
use crate::query::State;

/// The most fixes in a page that is read for the path. `SMALL_PAGE` is for one that is read only
/// for its last fix.
const PAGE: i64 = 250_000;
const SMALL_PAGE: i64 = 5_000;

pub struct Track<'a> {
    fleet: &'a Fleet<'a>,
    object: usize,
    window: Span,
    /// The window, widened on each side by enough to tell whether an edge that it cuts is assumed.
    padded: Span,
    pages: Vec<Span>,
    /// Most tracks have no other page, and are then read only once.
    first_page: Vec<Fix>,
}

impl<'a> Track<'a> {
    /// The window holds that many `fixes`.
    pub fn new(fleet: &'a Fleet<'a>, object: usize, window: Span, fixes: i64) -> Result<Self> {
        let padded = widened(window, fleet.assumed_after.unwrap_or(silence::LONGEST_INTERVAL));
        let (mut pages, mut waiting) = match fixes <= PAGE && fleet.assumed_after <= Some(HOUR) {
            true => (vec![padded], Vec::new()),
            false => (Vec::new(), vec![padded]),
        };
        while let Some(span) = waiting.pop() {
            match halves(fleet, object, span, PAGE)? {
                Some([earlier, later]) => waiting.extend([later, earlier]),
                None => push(&mut pages, span)?,
            }
        }
        let mut track = Self { fleet, object, window, padded, pages, first_page: Vec::new() };
        track.first_page = track.read(track.pages[0])?;
        Ok(track)
    }

    /// Reads a page. The fixes that slicing adds are kept only at the two ends of the whole track.
    fn read(&self, page: Span) -> Result<Vec<Fix>> {
        let mut fixes = self.fleet.source.track(self.object, widened(page, 1))?;
        fixes.retain(|fix| page.holds(fix.t.clamp(self.padded.start, self.padded.end)));
        Ok(fixes)
    }

    /// Calls `see` with the legs in time order.
    pub fn walk(&self, mut see: impl FnMut(Leg) -> Result<()>) -> Result<()> {
        let (gauge, mut fixes) = (Gauge::new(&self.fleet.settings), Vec::new());
        if let [only] = self.first_page[..] {
            self.leg(only, only, false, &gauge).map_or(Ok(()), &mut see)?;
        }
        let mut passed = 0;
        for (number, &page) in self.pages.iter().enumerate() {
            let more = if number == 0 { &self.first_page } else { &self.read(page)? };
            reserve(&mut fixes, more.len())?;
            fixes.extend(more);
            // The last edges wait for the next page, which has a say in whether they are silences.
            let waiting = if number + 1 < self.pages.len() { silence::REACH } else { 0 };
            let edges = fixes.len().saturating_sub(1 + waiting);
            for edge in passed..edges {
                (self.fleet.poll)();
                let (from, to) = (fixes[edge], fixes[edge + 1]);
                if gauge.is_gap(&from, &to) {
                    let mut ends =
                        [from, to].into_iter().filter_map(|end| self.leg(end, end, false, &gauge));
                    ends.try_for_each(|leg| see(Leg { kind: LegKind::BesideGap, ..leg }))?;
                } else {
                    let is_assumed = silence::is_long(&fixes, edge, self.fleet.assumed_after);
                    self.leg(from, to, is_assumed, &gauge).map_or(Ok(()), &mut see)?;
                }
            }
            passed = edges.min(silence::REACH);
            fixes.drain(..edges - passed);
        }
        Ok(())
    }

    fn leg(&self, from: Fix, to: Fix, is_assumed: bool, gauge: &Gauge) -> Option<Leg> {
        let span = Span::new(from.t, to.t).cut(self.window)?;
        let at = |t: Micros| {
            if t == from.t || t == to.t {
                return if t == to.t { to.point() } else { from.point() };
            }
            let beside = longitude::beside(to.point(), from.point(), gauge.is_lonlat());
            gauge.motion(&from, &beside.at(to.t)).at(t)
        };
        let kind = if is_assumed { LegKind::Assumed } else { LegKind::Seen };
        Some(Leg { kind, span, from: at(span.start), to: at(span.end) })
    }
}

/// The part of `window` between an object's first fix and its last, and the timeline of that part.
/// The fleet's own timeline would call the rest of the window a gap.
pub fn timeline(fleet: &Fleet, object: usize, window: Span) -> Result<(Option<Span>, Vec<Entry>)> {
    let until = |latest: Fix| window.cut(Span::new(FINITE.start, latest.t));
    let Some(mut span) = fleet.objects[object].latest.and_then(until) else {
        return Ok((None, Vec::new()));
    };
    let mut entries = fleet.source.timeline(object, span)?;
    if entries.first().is_none_or(|first| first.kind == State::Gap)
        && last_fix(fleet, object, span.start)?.is_none()
    {
        entries = fleet.source.timeline(object, Span::new(Micros::MIN, span.end))?;
        span.start = entries.first().map_or(span.end, |first| first.span.start);
    }
    Ok((Some(span), entries))
}

/// An object's last fix up to `t`. It looks back in growing steps.
pub fn last_fix(fleet: &Fleet, object: usize, t: Micros) -> Result<Option<Fix>> {
    let Some(latest) = fleet.objects[object].latest else { return Ok(None) };
    if latest.t <= t {
        return Ok(Some(latest));
    }
    let (mut end, mut step) = (t, HOUR);
    while end >= FINITE.start {
        let start = end.saturating_sub(step).max(FINITE.start);
        let mut waiting = vec![Span::new(start, end)];
        while let Some(span) = waiting.pop() {
            if let Some(both) = halves(fleet, object, span, SMALL_PAGE)? {
                waiting.extend(both);
                continue;
            }
            let fixes = fleet.source.track(object, widened(span, 1))?;
            if let Some(&fix) = fixes.iter().rfind(|fix| span.holds(fix.t)) {
                return Ok(Some(fix));
            }
        }
        (end, step) = (start - 1, step.saturating_mul(24).min(Micros::MAX / 2));
    }
    Ok(None)
}

/// `None` if the span has no more than `most` fixes.
fn halves(fleet: &Fleet, object: usize, span: Span, most: i64) -> Result<Option<[Span; 2]>> {
    let fixes: i64 = fleet.source.timeline(object, span)?.iter().map(|entry| entry.fixes).sum();
    let middle = span.start.midpoint(span.end);
    Ok((fixes > most).then(|| [Span::new(span.start, middle), Span::new(middle + 1, span.end)]))
}

fn widened(span: Span, margin: Micros) -> Span {
    let start = span.start.saturating_sub(margin).max(FINITE.start);
    Span::new(start, span.end.saturating_add(margin).min(FINITE.end - 1))
}
