//! What someone should act on. A mark says nothing if most objects have one, so a silence is judged
//! by what is usual for its object and for its fleet.

use super::source::{Entry, Problem, ProblemKind};
use super::track::timeline;
use super::words::{self, Report};
use crate::calendar::{DAY, Micros};
use crate::error::{Result, collect};
use crate::geometry::Span;
use crate::query::State;

/// No silence of up to this long is marked, since parked devices are silent all night.
pub const SHORTEST: Micros = DAY;
/// A silence is news for this long, which a monthly report covers. An object that has been silent
/// for longer has left the fleet, even if it has come back since.
const RECENT: Micros = 35 * DAY;
/// Unusable rows are many from this number on, if they are also one in `ONE_IN` of all rows.
const MANY_ROWS: i64 = 10;
const ONE_IN: i64 = 10;
/// Objects are taken to leave the fleet's range if this many, and one in `LEAVING_ONE_IN`, fell
/// silent under way, as ships do that leave a harbour.
const LEAVING: usize = 3;
const LEAVING_ONE_IN: usize = 20;

/// The recent silences of one object.
#[derive(Clone, Copy)]
pub struct Silences {
    object: usize,
    last_fix: Micros,
    /// From the last fix to the end of the window.
    pub open: Micros,
    /// The longest one that has ended.
    ended: Micros,
    /// Whether the longer of the two began on a trip.
    is_under_way: bool,
}

impl Silences {
    /// `last` has the time of the last fix up to `end`, and whether that was on a trip. `None` if
    /// the object has left the fleet.
    pub fn new(
        object: usize,
        entries: &[Entry],
        last: (Micros, bool),
        end: Micros,
    ) -> Option<Self> {
        let (last_fix, mut is_under_way) = last;
        let (open, mut ended, mut before) = (end.saturating_sub(last_fix), 0, State::Gap);
        for entry in entries.iter().filter(|entry| entry.span.start < last_fix) {
            let is_recent = entry.span.end > end.saturating_sub(RECENT) && entry.silence <= RECENT;
            if is_recent && entry.silence > ended {
                ended = entry.silence;
                if ended > open {
                    let known = if entry.kind == State::Gap { before } else { entry.kind };
                    is_under_way = known == State::Trip;
                }
            }
            before = entry.kind;
        }
        (open <= RECENT).then_some(Self { object, last_fix, open, ended, is_under_way })
    }

    fn longest(&self) -> Micros {
        self.open.max(self.ended)
    }

    /// The warning, if the longest is unusual both for the fleet and for the object.
    pub fn warning(&self, report: &Report, usual: &Usual) -> Result<Option<String>> {
        let is_unusual = self.longest() > usual.longest.saturating_mul(2)
            && !(self.is_under_way && usual.do_objects_leave)
            && self.is_unusual(report)?;
        let [lately, once] = [self.open, self.ended].map(words::unbroken);
        Ok(is_unusual.then(|| match (self.open > SHORTEST, self.ended > self.open) {
            (true, true) => format!("Silent for the last {lately}, and earlier for {once}"),
            (true, false) => format!("Silent for the last {lately}"),
            (false, _) => format!("Was silent for {once}"),
        }))
    }

    /// Whether the longest is unusual for the object itself.
    fn is_unusual(&self, report: &Report) -> Result<bool> {
        Ok(self.longest() > SHORTEST && self.longest() / 3 * 2 > self.habit(report)?)
    }

    /// The object's longest other silence, in the window or of late. Weekends show here, and so
    /// does a tracker that wakes every few days.
    fn habit(&self, Report { fleet, window, .. }: &Report) -> Result<Micros> {
        let past = Span::new(self.last_fix.saturating_sub(RECENT).min(window.start), self.last_fix);
        let (_, entries) = timeline(fleet, self.object, past)?;
        // A row gives only its longest silence. Its mean interval stands for the others.
        let means = entries.iter().filter(|entry| entry.fixes > 3);
        let means = means.map(|entry| entry.span.duration() / entry.fixes);
        let mut lengths = collect(entries.iter().map(|entry| entry.silence).chain(means).map(Ok))?;
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        Ok(lengths.get(usize::from(self.ended > self.open)).copied().unwrap_or(0))
    }
}

/// How long no object has been heard, if that is unusual for the last one that was. Then the fault
/// may lie with whatever brings the fixes.
pub fn outage(report: &Report, objects: impl Iterator<Item = Silences>) -> Result<Option<Micros>> {
    let Some(last) = objects.min_by_key(|it| it.open) else { return Ok(None) };
    Ok(Silences { ended: 0, ..last }.is_unusual(report)?.then_some(last.open))
}

/// How the objects of a fleet fall silent.
pub struct Usual {
    /// Three in four objects had no longer silence.
    longest: Micros,
    do_objects_leave: bool,
}

impl Usual {
    pub fn of(objects: impl Iterator<Item = Silences>) -> Result<Self> {
        let mut all = collect(objects.map(Ok))?;
        all.sort_unstable_by_key(|silences| std::cmp::Reverse(silences.longest()));
        let left = all.iter().filter(|it| it.is_under_way && it.longest() > SHORTEST).count();
        Ok(Self {
            longest: all.get(all.len().div_ceil(4)).map_or(0, Silences::longest),
            do_objects_leave: left >= LEAVING.max(all.len() / LEAVING_ONE_IN),
        })
    }
}

/// Whether the unusable rows of these problems are many. `fixes` counts the usable rows of a span. A problem's rows
/// are counted over all time, so they are compared with the fixes of all the time that they cover.
pub fn are_many(
    problems: &[Problem],
    window: Span,
    fixes: impl FnOnce(Span) -> Result<i64>,
) -> Result<bool> {
    let unusable = || problems.iter().filter(|it| it.kind() == ProblemKind::Unusable);
    let rows: i64 = unusable().map(|problem| problem.rows).sum();
    let span = unusable().map(|it| it.span.unwrap_or(Span::ALWAYS)).fold(window, Span::union);
    Ok(rows >= MANY_ROWS && rows * ONE_IN >= rows + fixes(span)?)
}
