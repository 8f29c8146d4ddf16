//! A diary: stops, trips and gaps that meet end to end.

use super::{Rule, stops};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::{Point, Span};
use crate::search::Stay;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Stop(Point),
    /// With the distance covered.
    Trip(f64),
    Gap,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Stop(_) => "stop",
            Self::Trip(_) => "trip",
            Self::Gap => "gap",
        }
    }

    /// A fix between two rows counts for the one that ranks higher.
    fn rank(self) -> u8 {
        match self {
            Self::Stop(_) => 2,
            Self::Trip(_) => 1,
            Self::Gap => 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub kind: Kind,
    pub span: Span,
    pub fixes: usize,
    /// The longest time in it without a fix.
    pub silence: Micros,
}

/// The rows that fill `window`. An infinite bound stands for the first or the last fix.
pub fn timeline(trajectory: &Trajectory, window: Span, rule: &Rule) -> Result<Vec<Entry>> {
    let whole = trajectory.span();
    let start = if window.start == Micros::MIN { whole.start } else { window.start };
    let end = if window.end == Micros::MAX { whole.end } else { window.end };
    if start >= end {
        return Ok(Vec::new());
    }
    let window = Span::history(start, end)?;
    let (stops, gauge) = (stops(trajectory, window, rule)?, trajectory.gauge());
    let mut diary = Diary { window, stops: &stops, entries: Vec::new() };
    diary.add(Span::new(start, whole.start), |_| Kind::Gap)?;
    trajectory.scan_edges(window, |path| {
        path.iter().zip(&path[1..]).try_for_each(|(from, to)| {
            diary.add(Span::new(from.t, to.t), |part| match gauge.is_gap(from, to) {
                true => Kind::Gap,
                false => Kind::Trip(gauge.length_within(from, to, part)),
            })
        })
    })?;
    diary.add(Span::new(whole.end, end), |_| Kind::Gap)?;

    let mut entries = diary.entries;
    for i in 0..entries.len() {
        let Entry { kind, span, .. } = entries[i];
        let yields_to = |other: usize| {
            Micros::from(entries.get(other).is_some_and(|other| other.kind.rank() > kind.rank()))
        };
        let own = Span::new(span.start + yields_to(i.wrapping_sub(1)), span.end - yields_to(i + 1));
        entries[i].fixes = trajectory.count_fixes(own)?;
    }
    Ok(entries)
}

struct Diary<'a> {
    window: Span,
    /// Those that have not ended yet.
    stops: &'a [Stay],
    entries: Vec<Entry>,
}

impl Diary<'_> {
    /// Adds the next time without a fix. `kind` says what a part of it outside all stops is.
    #[inline]
    fn add(&mut self, silence: Span, kind: impl Fn(Span) -> Kind) -> Result<()> {
        let (mut start, end) =
            (silence.start.max(self.window.start), silence.end.min(self.window.end));
        while start < end {
            let (part, kind, is_new) = match self.stops {
                [stop, later @ ..] if stop.span.start <= start => {
                    self.stops = if stop.span.end <= end { later } else { self.stops };
                    (
                        Span::new(start, end.min(stop.span.end)),
                        Kind::Stop(stop.mean),
                        start == stop.span.start,
                    )
                }
                stops => {
                    let part = Span::new(
                        start,
                        stops.first().map_or(end, |stop| end.min(stop.span.start)),
                    );
                    (part, kind(part), false)
                }
            };
            match self.entries.last_mut().filter(|last| !is_new && last.kind.rank() == kind.rank())
            {
                Some(last) => {
                    (last.span.end, last.silence) = (part.end, last.silence.max(part.duration()));
                    if let (Kind::Trip(sum), Kind::Trip(more)) = (&mut last.kind, kind) {
                        *sum += more;
                    }
                }
                None => push(
                    &mut self.entries,
                    Entry { kind, span: part, fixes: 0, silence: part.duration() },
                )?,
            }
            start = part.end;
        }
        Ok(())
    }
}
