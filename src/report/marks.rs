//! What someone should act on. A mark says nothing if most objects have one, so a silence is judged
//! by what is usual for its object and for its fleet.

use super::source::{Object, Problem};
use super::words;
use crate::calendar::{DAY, Micros};
use crate::error::{Result, collect};
use crate::geometry::Span;
use crate::query::{Part, State};

/// No silence of up to this long is marked, since parked devices are silent all night.
pub const SHORTEST: Micros = DAY;
/// A silence is news for this long, which a monthly report covers. An object that has been silent
/// for longer has left the fleet, even if it has come back since.
const RECENT: Micros = 35 * DAY;
/// Unusable rows are many from this number on, if they are also one in `ONE_IN` of all rows.
const MANY_ROWS: usize = 10;
const ONE_IN: usize = 10;
/// Objects are taken to leave the fleet's range if this many, and one in `LEAVING_ONE_IN`, fell
/// silent under way, as ships do that leave a harbour.
const LEAVING: usize = 3;
const LEAVING_ONE_IN: usize = 20;

/// The recent silences of one object.
#[derive(Clone, Copy)]
pub struct Silences<'a> {
    object: &'a Object,
    last_fix: Micros,
    /// From the last fix to the end of the window.
    pub open: Micros,
    /// The longest one that has ended.
    ended: Micros,
    /// Whether the longer of the two began on a trip.
    is_under_way: bool,
}

impl<'a> Silences<'a> {
    /// `last` has the time of the last fix up to `end`, and whether that was on a trip. `None` if
    /// the object has left the fleet.
    pub fn new(
        object: &'a Object,
        rows: &[Part],
        last: (Micros, bool),
        end: Micros,
    ) -> Option<Self> {
        let (last_fix, mut is_under_way) = last;
        let (open, mut ended, mut before) = (end.saturating_sub(last_fix), 0, State::Gap);
        for row in rows.iter().filter(|row| row.span.start < last_fix) {
            let is_recent = row.span.end > end.saturating_sub(RECENT) && row.silence <= RECENT;
            if is_recent && row.silence > ended {
                ended = row.silence;
                if ended > open {
                    let known = if row.kind == State::Gap { before } else { row.kind };
                    is_under_way = known == State::Trip;
                }
            }
            before = row.kind;
        }
        (open <= RECENT).then_some(Self { object, last_fix, open, ended, is_under_way })
    }

    fn longest(&self) -> Micros {
        self.open.max(self.ended)
    }

    /// The warning, if the longest is unusual both for the fleet and for the object.
    pub fn warning(&self, window: Span, usual: &Usual) -> Result<Option<String>> {
        let is_unusual = self.longest() > usual.longest.saturating_mul(2)
            && !(self.is_under_way && usual.do_objects_leave)
            && self.is_unusual(window)?;
        let [lately, once] = [self.open, self.ended].map(words::unbroken);
        Ok(is_unusual.then(|| match (self.open > SHORTEST, self.ended > self.open) {
            (true, true) => format!("Silent for the last {lately}, and earlier for {once}"),
            (true, false) => format!("Silent for the last {lately}"),
            (false, _) => format!("Was silent for {once}"),
        }))
    }

    /// Whether the longest is unusual for the object itself.
    fn is_unusual(&self, window: Span) -> Result<bool> {
        Ok(self.longest() > SHORTEST && self.longest() / 3 * 2 > self.habit(window)?)
    }

    /// The object's longest other silence, in the window or of late. Weekends show here, and so
    /// does a tracker that wakes every few days.
    fn habit(&self, window: Span) -> Result<Micros> {
        let past = Span::new(self.last_fix.saturating_sub(RECENT).min(window.start), self.last_fix);
        let rows = self.object.timeline(past)?;
        // A row gives only its longest silence. Its mean interval stands for the others.
        let means = rows.iter().filter(|row| row.fixes > 3);
        let means = means.map(|row| row.span.duration() / row.fixes as i64);
        let mut lengths = collect(rows.iter().map(|row| row.silence).chain(means).map(Ok))?;
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        Ok(lengths.get(usize::from(self.ended > self.open)).copied().unwrap_or(0))
    }
}

/// How long no object has been heard, if that is unusual for the last one that was. Then the fault
/// may lie with whatever brings the fixes.
pub fn outage<'a>(
    window: Span,
    objects: impl Iterator<Item = Silences<'a>>,
) -> Result<Option<Micros>> {
    let Some(last) = objects.min_by_key(|it| it.open) else { return Ok(None) };
    Ok(Silences { ended: 0, ..last }.is_unusual(window)?.then_some(last.open))
}

/// How the objects of a fleet fall silent.
pub struct Usual {
    /// Three in four objects had no longer silence.
    longest: Micros,
    do_objects_leave: bool,
}

impl Usual {
    pub fn of<'a>(objects: impl Iterator<Item = Silences<'a>>) -> Result<Self> {
        let mut all = collect(objects.map(Ok))?;
        all.sort_unstable_by_key(|silences| std::cmp::Reverse(silences.longest()));
        let left = all.iter().filter(|it| it.is_under_way && it.longest() > SHORTEST).count();
        Ok(Self {
            longest: all.get(all.len().div_ceil(4)).map_or(0, Silences::longest),
            do_objects_leave: left >= LEAVING.max(all.len() / LEAVING_ONE_IN),
        })
    }
}

/// Whether the unusable rows are many. A problem's rows are counted over all time, so they are
/// compared with the `fixes` of all the time that they cover.
pub fn are_many(
    problems: &[Problem],
    window: Span,
    fixes: impl FnOnce(Span) -> Result<usize>,
) -> Result<bool> {
    let unusable = || problems.iter().filter(|it| it.is_of_unusable_rows());
    let rows: usize = unusable().map(|problem| problem.rows).sum();
    let span = unusable().map(|it| it.span.unwrap_or(Span::ALWAYS)).fold(window, Span::union);
    Ok(rows >= MANY_ROWS && rows * ONE_IN >= rows + fixes(span)?)
}
