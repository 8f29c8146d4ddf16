//! The question, and the rows that answer it.

use super::descent::descend;
use super::reach::{Reach, distance_and_middle};
use super::solver::{Closest, Meeting, Solver};
use crate::calendar::Micros;
use crate::error::{Error, Number, Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Point, Span, least};
use crate::query::joining::{Joining, require_not_negative};
use crate::query::silences::assumed_for_either;
use crate::settings::Settings;

#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub reach: Reach,
    distance: f64,
    window: Span,
    joining: Joining,
    max_silence: Micros,
    assumed_after: Micros,
}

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

impl Question {
    /// `settings` are those of any of the trajectories that it will be asked of.
    pub fn new(
        settings: &Settings,
        distance: f64,
        window: Span,
        joining: Joining,
        max_silence: Option<Micros>,
        assumed_after: Micros,
    ) -> Result<Self> {
        if !(distance >= 0.0 && distance.is_finite()) {
            return Err(Error::with_hint(
                format!("distance must be finite and not negative, not {}", Number(distance)),
                "Give it in metres for longitude and latitude, and otherwise in the unit of the coordinates.",
            ));
        }
        let max_silence = max_silence.unwrap_or(Micros::MAX);
        require_not_negative(max_silence, "max_silence")?;
        require_not_negative(assumed_after, "assumed_after")?;
        let reach = Reach::new(distance, settings.is_lonlat());
        Ok(Self { reach, distance, window, joining, max_silence, assumed_after })
    }

    /// The time in which meetings can bear on the rows.
    pub fn search(&self) -> Span {
        self.joining.reach(self.window)
    }

    /// Appends the meetings of two trajectories, which are not earlier than those in `meetings`.
    pub fn meetings(&self, tracks: [&Trajectory; 2], meetings: &mut Vec<Meeting>) -> Result<()> {
        self.solve(tracks, self.reach, self.search(), meetings)
    }

    fn solve(
        &self,
        tracks: [&Trajectory; 2],
        reach: Reach,
        search: Span,
        meetings: &mut Vec<Meeting>,
    ) -> Result<()> {
        let Self { window, max_silence, .. } = *self;
        let (gauges, poll) = (tracks.map(Trajectory::gauge), tracks[0].poll);
        descend(tracks, &mut Solver { reach, search, window, max_silence, gauges, poll, meetings })
    }
}

/// Rows that are completed by each pair of chunks that is measured.
pub struct Encounters {
    question: Question,
    rows: Vec<Row>,
}

struct Row {
    span: Span,
    closest: Option<Closest>,
    /// Whether the window lies between two of its meetings.
    is_absent: bool,
    assumed: Micros,
}

impl Encounters {
    pub fn new(question: Question, meetings: &[Meeting]) -> Result<Self> {
        let joined = question.joining.rows(meetings.iter().map(|one| one.span), question.window);
        let rows = collect(joined.map(|row| {
            let mut closest = None;
            closest_of(&meetings[row.parts], &mut closest);
            Ok(Row { span: row.span, closest, is_absent: closest.is_none(), assumed: 0 })
        }))?;
        Ok(Self { question, rows })
    }

    /// The times of the rows.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.rows.iter().map(|row| row.span)
    }

    /// Adds what a pair of chunks knows to the rows. Pairs come in time order, each once.
    pub fn measure(&mut self, tracks: [&Trajectory; 2]) -> Result<()> {
        let Some(shared) = tracks[0].span().cut(tracks[1].span()) else {
            return Ok(());
        };
        let question @ Question { assumed_after, max_silence, .. } = self.question;
        let first = self.rows.partition_point(|row| row.span.end < shared.start);
        for row in &mut self.rows[first..] {
            let Some(part) = row.span.cut(shared) else { break };
            row.assumed += assumed_for_either(tracks, part, assumed_after, max_silence)?;
            if row.is_absent {
                let everywhere = Reach::new(f64::INFINITY, question.reach.is_lonlat());
                let (search, mut known) = (Span::new(part.start - 1, part.end + 1), Vec::new());
                question.solve(tracks, everywhere, search, &mut known)?;
                closest_of(&known, &mut row.closest);
            }
        }
        Ok(())
    }

    /// The rows, in time order.
    pub fn finish(self) -> impl Iterator<Item = Encounter> {
        let Self { question, rows } = self;
        rows.into_iter().map(move |Row { span, closest, is_absent, assumed }| {
            let closest = closest.map(|Closest { t, points, length, .. }| {
                let (distance, middle) = match question.reach.is_lonlat() {
                    true => distance_and_middle(points),
                    false => (2.0 * length, points[0].midway(points[1])),
                };
                // Rounding must not put two that met out of reach.
                let distance =
                    if is_absent { distance } else { least(distance, question.distance) };
                Approach { t, distance, middle }
            });
            Encounter { span, closest, assumed }
        })
    }
}

fn closest_of(meetings: &[Meeting], closest: &mut Option<Closest>) {
    meetings.iter().filter_map(|one| one.closest).for_each(|next| next.challenge(closest));
}

/// The encounters of two trajectories, in time order.
pub fn encounters(
    tracks: [&Trajectory; 2],
    question: Question,
) -> Result<impl Iterator<Item = Encounter> + use<>> {
    let [ours, theirs] = tracks.map(|track| track.settings().srid);
    if ours != theirs {
        return Err(Error::with_hint(
            format!("the two trajectories have different srids: {ours} and {theirs}"),
            "Build both from positions in one SRID, for example after ST_Transform.",
        ));
    }
    let mut meetings = Vec::new();
    question.meetings(tracks, &mut meetings)?;
    let mut found = Encounters::new(question, &meetings)?;
    found.measure(tracks)?;
    Ok(found.finish())
}
