//! A track's path in a window, as the legs that a map draws.

use super::map::{Leg, LegKind, Outline};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::geometry::context::{Reader, Runs};
use crate::geometry::{Fix, Gauge, Span, longitude, path_around, silence};
use crate::settings::Settings;

/// It keeps no fixes, and reads them anew for each walk.
pub struct Path<'a, R> {
    track: &'a R,
    window: Span,
    gauge: Gauge,
    assumed_after: Option<Micros>,
    pub outline: Outline,
    /// The times with a position, and those with an assumed one, in order.
    pub known: Vec<Span>,
    pub assumed: Vec<Span>,
}

impl<'a, R: Runs> Path<'a, R> {
    /// `window` lies within the track.
    pub fn new(
        track: &'a R,
        window: Span,
        settings: Settings,
        assumed_after: Option<Micros>,
    ) -> Result<Self> {
        let (gauge, mut outline) = (Gauge::new(&settings), Outline::new(settings));
        let (mut known, mut assumed) = (Vec::new(), Vec::new());
        legs(track, window, &gauge, assumed_after, |leg| {
            outline.follow(leg.from);
            outline.follow(leg.to);
            if leg.kind == LegKind::Assumed {
                extend(&mut assumed, leg.span)?;
            }
            extend(&mut known, leg.span)
        })?;
        Ok(Self { track, window, gauge, assumed_after, outline, known, assumed })
    }

    pub fn walk(&self, mut see: impl FnMut(Leg)) -> Result<()> {
        legs(self.track, self.window, &self.gauge, self.assumed_after, |leg| {
            see(leg);
            Ok(())
        })
    }
}

fn extend(spans: &mut Vec<Span>, next: Span) -> Result<()> {
    let start = spans.pop_if(|last| last.end == next.start).unwrap_or(next).start;
    push(spans, Span::new(start, next.end))
}

/// Calls `see` with the legs in time order.
fn legs(
    track: &impl Runs,
    window: Span,
    gauge: &Gauge,
    assumed_after: Option<Micros>,
    mut see: impl FnMut(Leg) -> Result<()>,
) -> Result<()> {
    let mut see_part = |fixes: &[Fix], part: Span| {
        let mut leg = |kind, from: &Fix, to: &Fix| {
            let Some(span) = Span::new(from.t, to.t).cut(part) else { return Ok(()) };
            let at = |t| {
                let beside = longitude::beside(to.point(), from.point(), gauge.is_lonlat());
                gauge.motion(from, &beside.at(to.t)).at(t)
            };
            let start = if span.start == from.t { from.point() } else { at(span.start) };
            let end = if span.end == to.t { to.point() } else { at(span.end) };
            see(Leg { kind, span, from: start, to: end })
        };
        let (first, path) =
            (fixes.partition_point(|fix| fix.t <= part.start), path_around(fixes, part));
        if let [only] = path {
            return leg(LegKind::Seen, only, only);
        }
        (first.saturating_sub(1)..).zip(path.array_windows()).try_for_each(|(edge, [from, to])| {
            if gauge.is_gap(from, to) {
                return leg(LegKind::BesideGap, from, from).and(leg(LegKind::BesideGap, to, to));
            }
            let is_assumed = silence::is_long(fixes, edge, assumed_after);
            leg(if is_assumed { LegKind::Assumed } else { LegKind::Seen }, from, to)
        })
    };
    match window.duration() {
        0 => see_part(&track.run_at(window)?, window),
        _ => Reader::default().scan(track, window, false, see_part),
    }
}
