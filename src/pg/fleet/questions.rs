//! What the functions of a fleet call, mostly once for each object.

use std::rc::Rc;

use super::parts::Parts;
use super::records::{self, Asked, Fleetwide};
use crate::build::with_strays;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::questions::{
    Places, Row, SharedPlace, Totals, Track, longest_stay, next_period, path_in, position,
    summaries, timeline,
};
use crate::geometry::{Point, Span};
use crate::pg::functions::diary::PartRow;
use crate::pg::server::database::{Anchor, Parameter};
use crate::pg::server::{
    Built, Elapsed, ServerZone, Set, Text, Time, derived, export, required, row,
};
use crate::query::{Period, Periods, Place, limit};
use crate::search::Stay;

export!(
    hotspot_fleet_track,
    hotspot_fleet_stay,
    hotspot_fleet_stays,
    hotspot_fleet_position,
    hotspot_fleet_rows,
    hotspot_fleet_summary,
    hotspot_fleet_places
);

/// The arguments that name an object: its fleet, its number, and the times of its first and last fix.
/// A call without the number only checks the other arguments, so that an empty fleet refuses what
/// any would.
pub struct Subject(pub Rc<Asked>, Option<(i32, Span)>);

derived!(Subject, |fleet: Fleetwide<'call>, number: Option<i32>, span: Option<Span>| {
    fleet.get(Asked::new).map(|asked| Subject(asked, number.zip(span)))
});

impl Subject {
    pub fn track(&self, window: Span) -> Result<Option<Track>> {
        self.1.map(|(number, span)| self.0.track(number, span, window)).transpose()
    }
}

fn hotspot_fleet_track<'call>(
    fleet: Fleetwide,
    number: Option<i32>,
    window: Span,
) -> Result<Set<'call, Built>> {
    let Some(number) = number else { return Ok(Set::of(None)) };
    let track = fleet.get(Asked::new)?.chunks(number, window, None);
    let (path, strays) = (path_in(&track, window)?, track.records.strays_in(window)?);
    Ok(Set::of(with_strays(&path, strays, track.setup.settings)?.map(Built)))
}

row! {
    struct StayRow((Span, (Stay, Micros))) = |(period, (stay, assumed))| {
        period_start: Time = Time(period.start),
        period_end: Time = Time(period.end),
        assumed: Elapsed = Elapsed(assumed),
        stay: Stay = stay,
    }
}

fn hotspot_fleet_stay<'call>(
    object: Subject,
    window: Span,
    side: Option<f64>,
) -> Result<Set<'call, StayRow>> {
    object.0.setup.settings.at_side(side)?;
    let Some(track) = object.track(window)? else { return Ok(Set::of(None)) };
    Ok(Set::of(longest_stay(&track, window, side)?.map(|stay| StayRow((window, stay)))))
}

derived!(Periods<ServerZone>, |window: Span, period: Option<Text>, zone: Option<Text>| {
    let period = Period::parse(&required(period, "period")?.0)?;
    Ok(Periods::new(period, ServerZone::named(&required(zone, "zone")?.0)?, window))
});

fn hotspot_fleet_stays<'call>(
    object: Subject,
    mut periods: Periods<ServerZone>,
    side: Option<f64>,
) -> Result<Set<'call, StayRow>> {
    object.0.setup.settings.at_side(side)?;
    let Some(track) = object.track(periods.window)? else { return Ok(Set::of(None)) };
    Ok(Set::new(move || Ok(next_period(&track, &mut periods, side)?.map(StayRow))))
}

row! {
    struct PositionRow((Point, bool)) = |(at, assumed)| {
        x: f64 = at.x,
        y: f64 = at.y,
        assumed: bool = assumed,
    }
}

fn hotspot_fleet_position<'call>(
    fleet: Fleetwide,
    number: i32,
    Time(t): Time,
) -> Result<Set<'call, PositionRow>> {
    let track = fleet.get(Asked::new)?.chunks(number, Span::new(t, t), None);
    Ok(Set::of(position(&track, t)?.map(PositionRow)))
}

row! {
    struct TimelineRow(Row, i32) = |row, srid| {
        assumed: Elapsed = Elapsed(row.part.assumed),
        complete: Option<bool> = row.part.is_complete(),
        key: Option<i64> = row.key,
        settled: bool = row.is_settled,
        ..PartRow = PartRow(row.part, srid),
    }
}

fn hotspot_fleet_rows<'call>(object: Subject, window: Span) -> Result<Set<'call, TimelineRow>> {
    let Some(track) = object.track(window)? else { return Ok(Set::of(None)) };
    let row = move |row| TimelineRow(row, track.setup.settings.srid);
    Ok(Set::of(timeline(&track, window)?.into_iter().map(row)))
}

row! {
    struct SummaryRow((Span, Totals)) = |(period, totals)| {
        period_start: Time = Time(period.start),
        period_end: Time = Time(period.end),
        stops: i32 = totals.stops as i32,
        trips: i32 = totals.trips as i32,
        distance: f64 = totals.distance,
        max_speed: f64 = totals.max_speed,
        stop_duration: Elapsed = Elapsed(totals.stop_duration),
        trip_duration: Elapsed = Elapsed(totals.trip_duration),
        gap_duration: Elapsed = Elapsed(totals.gap_duration),
        assumed: Elapsed = Elapsed(totals.assumed),
        first_departure: Option<Time> = totals.first_departure.map(Time),
        last_arrival: Option<Time> = totals.last_arrival.map(Time),
    }
}

fn hotspot_fleet_summary<'call>(
    object: Subject,
    periods: Periods<ServerZone>,
) -> Result<Set<'call, SummaryRow>> {
    let Some(track) = object.track(periods.window)? else { return Ok(Set::of(None)) };
    let mut all = summaries(track, periods)?;
    Ok(Set::new(move || Ok(all.next().transpose()?.map(SummaryRow))))
}

row! {
    struct PlaceRow((i32, SharedPlace)) = |(rank, shared)| {
        rank: i32 = rank,
        objects: i32 = shared.objects as i32,
        assumed: Elapsed = Elapsed(shared.assumed),
        place: Place = shared.place,
    }
}

fn hotspot_fleet_places<'call>(
    anchors: Vec<Anchor>,
    window: Span,
    max_count: Option<i32>,
    side: Option<f64>,
) -> Result<Set<'call, PlaceRow>> {
    let (parts, mut places) = (Parts::new(anchors)?, Places::default());
    parts.check_apart(None)?;
    let parts = parts.asked()?;
    let settings = parts[0].setup.settings.at_side(side)?;
    let count = limit(max_count.map(i64::from))?;
    let times: &[&dyn Parameter] = &[&Time(window.start), &Time(window.end)];
    for asked in parts {
        let objects = asked.fleet.query("objects_between", times);
        for (number, span) in objects.all(|row| Ok((row.get()?, records::span(row)?)))? {
            places.add(&asked.track(number, span, window)?, window)?;
        }
    }
    Ok(Set::of((1..).zip(places.ranked(&settings, count)?).map(PlaceRow)))
}
