//! Two objects followed through time, and the rows that their meetings make.

use super::descent::meetings;
use super::question::Question;
use super::reach::{Reach, distance_and_middle};
use super::solver::{Closest, Meeting};
use crate::calendar::Micros;
use crate::error::{Error, Result, push};
use crate::format::Trajectory;
use crate::geometry::{Point, Span, least};
use crate::query::silences::assumed_for_either;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encounter {
    /// Cut to the window.
    pub span: Span,
    /// `None` if the window lies in an absence during which a position is never known.
    pub closest: Option<Approach>,
    pub assumed: Micros,
}

/// The first time at which two objects are closest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Approach {
    pub t: Micros,
    pub distance: f64,
    /// Halfway between the two. A longitude is in [-180, 180).
    pub middle: Point,
}

/// A callback that is given a span. It calls its second argument, in time order, with each pair of
/// the two objects' chunks that shares time with that span.
pub type PairsOver<'a> =
    &'a dyn Fn(Span, &mut dyn FnMut([&Trajectory; 2]) -> Result<()>) -> Result<()>;

/// The state of two objects that is carried from one pair of their chunks to the next.
#[derive(Default)]
pub struct Pair {
    /// The end of what has been solved.
    followed_until: Option<Micros>,
    /// The row that a later meeting may still join.
    open: Option<OpenRow>,
}

#[derive(Default)]
struct OpenRow {
    /// Not yet cut to the window.
    whole: Span,
    closest: Option<Closest>,
    /// Whether the whole window lies between two of this row's meetings.
    is_absent: bool,
    assumed: Micros,
    /// The assumed time from the end of the row up to `measured_until`.
    assumed_since: Micros,
    measured_until: Micros,
}

impl Pair {
    /// Solves a pair of chunks, as far as it was not solved before, and calls `finish` with each row
    /// that is then complete. Pairs must come in time order. The caller may skip pairs that cannot
    /// meet: if those lie within a row's absence, they are fetched through `others`.
    ///
    /// It may leave out what is not in `during`, which starts and ends at fixes of the first chunk.
    pub fn follow(
        &mut self,
        question: &Question,
        (tracks, during): ([&Trajectory; 2], Span),
        others: PairsOver,
        mut finish: impl FnMut(Encounter) -> Result<()>,
    ) -> Result<()> {
        // An open row has to be measured throughout, which is quickest while the chunks are here.
        let during = if self.open.is_some() { Span::ALWAYS } else { during };
        let left = Span::new(self.followed_until.unwrap_or(Micros::MIN), Micros::MAX);
        let shared =
            [tracks[0].span(), tracks[1].span(), during].into_iter().try_fold(left, Span::cut);
        let Some(shared) = shared.filter(|span| span.duration() > 0) else { return Ok(()) };
        self.followed_until = Some(shared.end);
        let measure = |row: &mut OpenRow, until: Micros| {
            let skipped = Span::new(row.measured_until, shared.start);
            if let Some(skipped) = skipped.cut(question.window).filter(|span| span.duration() > 0) {
                others(skipped, &mut |tracks| row.measure(question, tracks, skipped))?;
            }
            let since = Span::new(std::mem::replace(&mut row.measured_until, until), until);
            row.measure(question, tracks, since)
        };
        let found = shared.cut(question.search()).map(|search| meetings(question, tracks, search));
        for Meeting { span, closest } in found.unwrap_or(Ok(Vec::new()))? {
            self.close_before(span.start, question).map_or(Ok(()), &mut finish)?;
            let (whole, measured_until) = (Span::new(span.start, span.start), span.start);
            let row =
                self.open.get_or_insert(OpenRow { whole, measured_until, ..OpenRow::default() });
            if row.whole.end < question.window.start
                && question.window.end < span.start
                && row.whole.duration() > 0
            {
                row.is_absent = true;
                // The closest time counts however far apart the two are. The window is widened,
                // since the solver cannot find a single instant.
                let around = Span::new(question.window.start - 1, question.window.end + 1);
                let reach = Reach::new(f64::INFINITY, question.reach.is_lonlat());
                others(around, &mut |tracks| {
                    for meeting in meetings(&Question { reach, ..*question }, tracks, around)? {
                        meeting.closest.inspect(|closest| closest.challenge(&mut row.closest));
                    }
                    Ok(())
                })?;
            }
            measure(row, span.end)?;
            row.whole.end = span.end;
            row.assumed += std::mem::take(&mut row.assumed_since);
            closest.inspect(|closest| closest.challenge(&mut row.closest));
        }
        self.close_before(shared.end, question).map_or(Ok(()), &mut finish)?;
        let Some(row) = &mut self.open else { return Ok(()) };
        measure(row, shared.end)?;
        // A row that has just opened needs the rest of the chunks too.
        self.follow(question, (tracks, during), others, finish)
    }

    /// Ends the open row if no meeting from `t` on can join it.
    pub fn close_before(&mut self, t: Micros, question: &Question) -> Option<Encounter> {
        self.open
            .take_if(|row| !question.joining.joins(row.whole, Span::new(t, t)))?
            .finish(question)
    }

    /// Ends the open row, since no meeting is left.
    pub fn close(self, question: &Question) -> Option<Encounter> {
        self.open?.finish(question)
    }

    /// Whether this state is still needed for chunks that end after `t`.
    pub fn matters_after(&self, t: Micros) -> bool {
        self.open.is_some() || Some(t) < self.followed_until
    }
}

impl OpenRow {
    fn measure(&mut self, question: &Question, tracks: [&Trajectory; 2], span: Span) -> Result<()> {
        let limits = [question.window, tracks[0].span(), tracks[1].span()];
        if let Some(part) = limits.into_iter().try_fold(span, Span::cut) {
            let Question { assumed_after, max_silence, .. } = *question;
            self.assumed_since += assumed_for_either(tracks, part, assumed_after, max_silence)?;
        }
        Ok(())
    }

    fn finish(self, question: &Question) -> Option<Encounter> {
        let span = question.joining.shown(self.whole, question.window)?;
        let closest = self.closest.map(|Closest { t, points, length, .. }| {
            let (distance, middle) = match question.reach.is_lonlat() {
                true => distance_and_middle(points),
                false => (2.0 * length, points[0].midway(points[1])),
            };
            // Two that met must not be reported as further apart than the distance, through
            // rounding.
            let distance =
                if self.is_absent { distance } else { least(distance, question.distance) };
            Approach { t, distance, middle }
        });
        Some(Encounter { span, closest, assumed: self.assumed })
    }
}

/// The encounters of two trajectories, in time order.
pub fn encounters(tracks: [&Trajectory; 2], question: &Question) -> Result<Vec<Encounter>> {
    let [ours, theirs] = tracks.map(|track| track.settings().srid);
    if ours != theirs {
        return Err(Error::with_hint(
            format!("the two trajectories have different srids: {ours} and {theirs}"),
            "Build both from positions in one SRID, for example after ST_Transform.",
        ));
    }
    let (mut pair, mut rows) = (Pair::default(), Vec::new());
    pair.follow(question, (tracks, Span::ALWAYS), &|_, see| see(tracks), |row| {
        push(&mut rows, row)
    })?;
    pair.close(question).map_or(Ok(()), |row| push(&mut rows, row))?;
    Ok(rows)
}
