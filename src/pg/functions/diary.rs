//! Stops, trips and places.

use crate::calendar::Micros;
use crate::error::{Error, Number, Result, filled};
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::pg::server::{Cached, Elapsed, Interval, Partition, Set, Time, derived, export, row};
use crate::query::{self, Part, Place, Rule, Spot, Spots, State};
use crate::search::Stay;
use crate::settings::{Settings, WGS84};

export!(
    trajectory_stops,
    trajectory_timeline,
    trajectory_trips,
    trajectory_places,
    hotspot_place_rank
);

/// The arguments `min_duration`, `max_absence` and `side`, which say what counts as a stop.
struct Stops(Option<Interval>, Option<Interval>, Option<f64>);

derived!(Stops, |a: Option<Interval>, b: Option<Interval>, side: Option<f64>| Ok(Stops(
    a, b, side
)));

impl Stops {
    fn rule(self, traj: &Trajectory) -> Result<Rule> {
        let min_duration = Interval::required(self.0, "min_duration")?;
        let max_absence = Interval::required(self.1, "max_absence")?;
        Rule::new(traj.settings().at_side(self.2)?, min_duration, max_absence)
    }
}

fn trajectory_stops(traj: Cached, window: Span, asked: Stops) -> Result<Set<Stay>> {
    query::stops(&traj, window, &asked.rule(&traj)?).map(Set::of)
}

row! {
    pub struct PartRow(Part, i32) = |part, srid| {
        kind: &'static str = part.kind.name(),
        start_time: Time = Time(part.span.start),
        end_time: Time = Time(part.span.end),
        duration: Elapsed = Elapsed(part.span.duration()),
        fixes: i32 = part.fixes as i32,
        x: Option<f64> = part.position(srid == WGS84).map(|at| at.x),
        y: Option<f64> = part.position(srid == WGS84).map(|at| at.y),
        srid: i32 = srid,
        distance: Option<f64> = (part.kind == State::Trip).then_some(part.distance),
        silence: Elapsed = Elapsed(part.silence),
    }
}

fn trajectory_timeline(traj: Cached, window: Span, asked: Stops) -> Result<Set<PartRow>> {
    let rule = asked.rule(&traj)?;
    let row = move |part| PartRow(part, rule.settings.srid);
    // These rows have no column for the assumed time, so no edge needs to count as assumed.
    Ok(Set::of(query::timeline(&traj, window, &rule, Some(Micros::MAX))?.into_iter().map(row)))
}

row! {
    struct TripRow(Part, i32) = |trip, srid| {
        start_time: Time = Time(trip.span.start),
        end_time: Time = Time(trip.span.end),
        duration: Elapsed = Elapsed(trip.span.duration()),
        fixes: i32 = trip.fixes as i32,
        distance: f64 = trip.distance,
        max_speed: f64 = trip.max_speed,
        start_x: f64 = trip.from.x,
        start_y: f64 = trip.from.y,
        end_x: f64 = trip.to.x,
        end_y: f64 = trip.to.y,
        srid: i32 = srid,
        assumed: Elapsed = Elapsed(trip.assumed),
    }
}

fn trajectory_trips(
    traj: Cached,
    window: Span,
    asked: Stops,
    assumed_after: Option<Interval>,
) -> Result<Set<TripRow>> {
    let rule = asked.rule(&traj)?;
    let assumed_after = Interval::optional(assumed_after, "assumed_after")?;
    let Rule { settings, .. } = rule;
    let row = move |part: Part| Some(TripRow(part.trip(settings.is_lonlat())?, settings.srid));
    Ok(Set::of(query::timeline(&traj, window, &rule, assumed_after)?.into_iter().filter_map(row)))
}

fn trajectory_places(
    traj: Cached,
    window: Span,
    max_count: Option<i32>,
    asked: Stops,
) -> Result<Set<Place>> {
    let rule = asked.rule(&traj)?;
    query::places(&traj, window, &rule, max_count.map(i64::from)).map(Set::of)
}

fn hotspot_place_rank(partition: Partition) -> Result<Option<i32>> {
    partition.rank(rank_all)
}

fn rank_all(partition: &Partition) -> Result<Vec<u32>> {
    let mut all: Option<Spots> = None;
    let rows = partition.read(|row, point, srid, duration, side| {
        let settings = Settings { srid, ..Settings::of_side(side) }.validated()?;
        let spots = all.get_or_insert_with(|| Spots::new(settings));
        let first = spots.settings.side;
        if side != first {
            return Err(Error::with_hint(
                format!("side differs between rows: {} and {}", Number(first), Number(side)),
                "Use one side for all rows of a partition, or add it to the PARTITION BY.",
            ));
        }
        spots.settings.require_same(&settings)?;
        spots.add(Spot { point, weight: duration.length("duration")?, row })
    })?;
    all.map_or_else(|| filled(0, rows), |spots| Ok(spots.ranks(rows, usize::MAX)?.0))
}
