//! When two objects were together.

use super::areas::joining;
use crate::calendar::Micros;
use crate::error::Result;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Set, Time, export, row};
use crate::query::{self, Encounter, Question};
use crate::settings::Settings;

export!(trajectory_encounters);

row! {
    struct EncounterRow(Encounter, i32) = |Encounter { span, closest, assumed }, srid| {
        start_time: Time = Time(span.start),
        end_time: Time = Time(span.end),
        duration: Elapsed = Elapsed(span.duration()),
        min_distance: Option<f64> = closest.map(|closest| closest.distance),
        closest_time: Option<Time> = closest.map(|closest| Time(closest.t)),
        x: Option<f64> = closest.map(|closest| closest.middle.x),
        y: Option<f64> = closest.map(|closest| closest.middle.y),
        srid: i32 = srid,
        assumed: Elapsed = Elapsed(assumed),
    }
}

fn trajectory_encounters<'call>(
    a: Cached,
    b: Cached,
    distance: f64,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    max_silence: Option<Interval>,
    assumed_after: Option<Interval>,
) -> Result<Set<'call, EncounterRow>> {
    let (settings, lengths) = (*a.settings(), [min_duration, max_absence, max_silence]);
    let assumed_after = Interval::optional(assumed_after, "assumed_after")?;
    let question = question(&settings, distance, window, lengths, assumed_after)?;
    let found = query::encounters([&a, &b], &question)?;
    Ok(Set::of(found.into_iter().map(move |encounter| EncounterRow(encounter, settings.srid))))
}

pub fn question(
    settings: &Settings,
    distance: f64,
    window: Span,
    [min_duration, max_absence, max_silence]: [Option<Interval>; 3],
    assumed_after: Option<Micros>,
) -> Result<Question> {
    let joining = joining(min_duration, max_absence)?;
    let max_silence = Interval::optional(max_silence, "max_silence")?;
    Question::new(settings, distance, window, joining, max_silence, assumed_after)
}
