//! A track's path in a window, as the legs that a map draws.

use super::map::{Leg, LegKind, Map, Outline};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::geometry::context::{Reader, Runs};
use crate::geometry::{Fix, Gauge, Span, longitude, path_around, silence};
use crate::settings::Settings;

/// It keeps no fixes, and reads them anew for each use.
pub struct Path<'a, R> {
    pub track: &'a R,
    /// It lies within the track.
    pub window: Span,
    pub settings: Settings,
    pub assumed_after: Option<Micros>,
}

impl<R: Runs> Path<'_, R> {
    /// Its outline, and the times of the legs whose kind is `chosen`, in order.
    pub fn survey(&self, chosen: fn(LegKind) -> bool) -> Result<(Outline, Vec<Span>)> {
        let (mut outline, mut times) = (Outline::new(self.settings), Vec::<Span>::new());
        self.walk(|Leg { kind, span, from, to }| {
            outline.follow(from);
            outline.follow(to);
            let before = times.pop_if(|last| chosen(kind) && last.end == span.start);
            if chosen(kind) { push(&mut times, before.unwrap_or(span).union(span)) } else { Ok(()) }
        })?;
        Ok((outline, times))
    }

    /// Draws it on its own map, and as a line alone on the maps that it shares with other paths.
    pub fn draw(&self, own: &mut Map, shared: &mut [Map]) -> Result<()> {
        self.walk(|leg| {
            own.follow(leg);
            shared.iter_mut().for_each(|map| map.trace(leg));
            Ok(())
        })
    }

    fn walk(&self, mut see: impl FnMut(Leg) -> Result<()>) -> Result<()> {
        let gauge = Gauge::new(&self.settings);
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
            let first = fixes.partition_point(|fix| fix.t <= part.start).saturating_sub(1);
            let path = path_around(fixes, part);
            if let [only] = path {
                leg(LegKind::Seen, only, only)?;
            }
            for (edge, [from, to]) in (first..).zip(path.array_windows()) {
                if gauge.is_gap(from, to) {
                    leg(LegKind::BesideGap, from, from)?;
                    leg(LegKind::BesideGap, to, to)?;
                } else {
                    let is_assumed = silence::is_long(fixes, edge, self.assumed_after);
                    leg(if is_assumed { LegKind::Assumed } else { LegKind::Seen }, from, to)?;
                }
            }
            Ok(())
        };
        match self.window.duration() {
            0 => see_part(&self.track.run_at(self.window)?, self.window),
            _ => Reader::default().scan(self.track, self.window, false, see_part),
        }
    }
}
