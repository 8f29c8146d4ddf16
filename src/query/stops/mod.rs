//! Stops: one row for each halt, as a person would write it in a diary.
//!
//! They are made from stays in four steps, which `docs/how-it-works.md` explains:
//! take the stays, longest first; move their ends in to the arrival and the
//! departure; drop those that only pass through; and join those at one place.

mod ends;
mod join;
mod passing;
mod rule;
mod stays;

pub use rule::Rule;

use crate::error::{Result, push, reserve};
use crate::format::{Direction, Trajectory};
use crate::geometry::{Rect, Span};
use crate::search::{Stay, on_map};
use join::Links;
use stays::Stays;

/// The stops of the whole trajectory that share time with `window`, in time
/// order and cut to it. Each keeps the position of the whole stop.
pub fn stops(trajectory: &Trajectory, window: Span, rule: &Rule) -> Result<Vec<Stay>> {
    let Some(window) = window.cut(trajectory.span()) else {
        return Ok(Vec::new());
    };
    let mut stays = Stays::new(trajectory, rule)?;
    let mut margin = rule.horizon().saturating_mul(2);
    let mut known = Span::new(
        stays.break_beyond(window.start.saturating_sub(margin), Direction::Backward)?,
        stays.break_beyond(window.end.saturating_add(margin), Direction::Forward)?,
    );
    let mut halts = stays.halts(known)?;
    // Widen what is known until nothing unknown can change a stop in the window.
    let (links, settled) = loop {
        let links = Links::new(trajectory, rule, &halts)?;
        margin = margin.saturating_mul(2);
        match links.settled(known, window) {
            (Some(first), Some(end)) => break (links, first..end.max(first)),
            (None, _) => {
                let start =
                    stays.break_beyond(known.start.saturating_sub(margin), Direction::Backward)?;
                let earlier = stays.halts(Span::new(start, known.start))?;
                reserve(&mut halts, earlier.len())?;
                halts.splice(..0, earlier);
                known.start = start;
            }
            (_, None) => {
                let end =
                    stays.break_beyond(known.end.saturating_add(margin), Direction::Forward)?;
                let later = stays.halts(Span::new(known.end, end))?;
                reserve(&mut halts, later.len())?;
                halts.extend(later);
                known.end = end;
            }
        }
    };

    let mut found = Vec::new();
    for (whole, mean) in links.join(settled)? {
        if whole.duration() >= rule.min_duration
            && let Some(span) = whole.cut(window).filter(|span| span.duration() > 0)
        {
            let (mean, _) = on_map(mean, Rect::of(mean), &rule.settings);
            let (fixes, square) = (trajectory.count_fixes(span)?, rule.gauge.square(mean));
            push(&mut found, Stay { span, fixes, mean, square, srid: rule.settings.srid })?;
        }
    }
    Ok(found)
}

/// The stops of a run of fixes.
pub struct Found {
    pub stops: Vec<Span>,
    pub certain: (Option<crate::calendar::Micros>, Option<crate::calendar::Micros>),
}

impl Found {
    pub fn in_fixes(
        fixes: &[crate::geometry::Fix],
        rule: &Rule,
        poll: crate::Poll,
    ) -> Result<Self> {
        let mut found = Self { stops: Vec::new(), certain: (None, None) };
        if !fixes.is_empty() {
            let lonlat = rule.gauge.is_lonlat();
            let wrapped =
                |point| crate::geometry::longitude::beside(point, Default::default(), lonlat);
            let fixes = Vec::from_iter(fixes.iter().map(|fix| wrapped(fix.point()).at(fix.t)));
            let value = Trajectory::open(crate::build::build(&fixes, rule.settings, poll)?, poll)?;
            found.stops.extend(stops(&value, Span::ALWAYS, rule)?.iter().map(|stop| stop.span));
        }
        Ok(found)
    }

    pub fn rests_in(&self, span: Span) -> &[Span] {
        let rests = &self.stops[self.stops.partition_point(|rest| rest.end <= span.start)..];
        &rests[..rests.partition_point(|rest| rest.start < span.end)]
    }
}
