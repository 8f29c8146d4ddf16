//! What the functions of a fleet call, mostly once for each object.
//!
//! An object is three arguments: its number, and the times of its first and last fix. A call with
//! NULL for those only checks the other arguments, so that an empty fleet refuses what any would.

use std::rc::Rc;

use super::parts::Parts;
use super::records::{Asked, Fleetwide, Stored};
use crate::error::Result;
use crate::fleet::questions::{
    Places, Summaries, Timeline, Track, assumed_in, longest_stay, next_period, position, sliced,
};
use crate::geometry::Span;
use crate::pg::functions::ask::PeriodStay;
use crate::pg::server::database::Anchor;
use crate::pg::server::{Built, Elapsed, ServerZone, Set, Text, Time, export, poll, required, row};
use crate::query::{Entry, Kind, Period, Periods, Place, limit};
use crate::search::Stay;

export!(
    hotspot_fleet_track,
    hotspot_fleet_longest_stay,
    hotspot_fleet_stays,
    hotspot_fleet_assumed,
    hotspot_fleet_position,
    hotspot_fleet_rows,
    hotspot_fleet_summary,
    hotspot_fleet_places
);

fn hotspot_fleet_track<'call>(
    fleet: Fleetwide,
    number: Option<i32>,
    window: Span,
) -> Result<Set<'call, Built>> {
    let Some(number) = number else { return Ok(Set::of(None)) };
    let asked = fleet.get(Asked::new)?;
    Ok(Set::of(sliced(&asked.records(number), window, asked.setup.settings, poll)?.map(Built)))
}

pub fn track(
    asked: &Rc<Asked>,
    number: Option<i32>,
    span: Option<Span>,
) -> Result<Option<Track<Stored>>> {
    number.zip(span).map(|(number, span)| asked.track(number, span)).transpose()
}

fn hotspot_fleet_longest_stay<'call>(
    fleet: Fleetwide,
    number: Option<i32>,
    span: Option<Span>,
    window: Span,
    side: Option<f64>,
) -> Result<Set<'call, Stay>> {
    let asked = fleet.get(Asked::new)?;
    asked.setup.settings.at_side(side)?;
    let stay = track(&asked, number, span)?.map(|track| longest_stay(&track, window, side));
    Ok(Set::of(stay.transpose()?.flatten()))
}

fn hotspot_fleet_stays<'call>(
    fleet: Fleetwide,
    number: Option<i32>,
    span: Option<Span>,
    window: Span,
    period: Option<Text>,
    zone: Option<Text>,
    side: Option<f64>,
) -> Result<Set<'call, PeriodStay>> {
    let period = Period::parse(&required(period, "period")?.0)?;
    let zone = ServerZone::named(&required(zone, "zone")?.0)?;
    let (asked, mut periods) = (fleet.get(Asked::new)?, Periods::new(period, zone, window));
    asked.setup.settings.at_side(side)?;
    let Some(track) = track(&asked, number, span)? else { return Ok(Set::of(None)) };
    Ok(Set::new(move || Ok(next_period(&track, &mut periods, side)?.map(PeriodStay::new))))
}

fn hotspot_fleet_assumed(
    fleet: Fleetwide,
    number: i32,
    span: Span,
    window: Span,
) -> Result<Elapsed> {
    assumed_in(fleet.get(Asked::new)?.track(number, span)?, window).map(Elapsed)
}

row! {
    struct PositionRow {
        x: f64,
        y: f64,
        assumed: bool,
    }
}

fn hotspot_fleet_position<'call>(
    fleet: Fleetwide,
    number: i32,
    Time(t): Time,
) -> Result<Set<'call, PositionRow>> {
    let asked = fleet.get(Asked::new)?;
    let found = position(&asked.records(number), t, &asked.setup, poll)?;
    Ok(Set::of(found.map(|(at, assumed)| PositionRow { x: at.x, y: at.y, assumed })))
}

row! {
    struct TimelineRow {
        kind: &'static str,
        start_time: Time,
        end_time: Time,
        duration: Elapsed,
        fixes: i32,
        x: Option<f64>,
        y: Option<f64>,
        srid: i32,
        distance: Option<f64>,
        silence: Elapsed,
        assumed: Elapsed,
        complete: Option<bool>,
    }
}

fn hotspot_fleet_rows<'call>(
    fleet: Fleetwide,
    number: Option<i32>,
    span: Option<Span>,
    window: Span,
) -> Result<Set<'call, TimelineRow>> {
    let asked = fleet.get(Asked::new)?;
    let timeline = track(&asked, number, span)?.map(|track| Timeline::new(track, window));
    let Some(mut timeline) = timeline.transpose()?.flatten() else { return Ok(Set::of(None)) };
    let srid = asked.setup.settings.srid;
    let row = move |(Entry { kind, span, fixes, silence, assumed }, complete)| {
        let at = if let Kind::Stop(at) = kind { Some(at) } else { None };
        TimelineRow {
            kind: kind.name(),
            start_time: Time(span.start),
            end_time: Time(span.end),
            duration: Elapsed(span.duration()),
            fixes: fixes as i32,
            x: at.map(|at| at.x),
            y: at.map(|at| at.y),
            srid,
            distance: if let Kind::Trip(distance) = kind { Some(distance) } else { None },
            silence: Elapsed(silence),
            assumed: Elapsed(assumed),
            complete,
        }
    };
    Ok(Set::new(move || Ok(timeline.next_row()?.map(row))))
}

row! {
    struct SummaryRow {
        period_start: Time,
        period_end: Time,
        stops: i32,
        trips: i32,
        distance: f64,
        max_speed: f64,
        stop_duration: Elapsed,
        trip_duration: Elapsed,
        gap_duration: Elapsed,
        assumed: Elapsed,
        first_departure: Option<Time>,
        last_arrival: Option<Time>,
    }
}

fn hotspot_fleet_summary<'call>(
    fleet: Fleetwide,
    number: Option<i32>,
    span: Option<Span>,
    window: Span,
    period: Option<Text>,
    zone: Option<Text>,
) -> Result<Set<'call, SummaryRow>> {
    let period = Period::parse(&required(period, "period")?.0)?;
    let zone = ServerZone::named(&required(zone, "zone")?.0)?;
    let Some(track) = track(&fleet.get(Asked::new)?, number, span)? else {
        return Ok(Set::of(None));
    };
    let mut summaries = Summaries::new(track, window, period, zone);
    Ok(Set::new(move || {
        Ok(summaries.next_period()?.map(|(period, totals)| SummaryRow {
            period_start: Time(period.start),
            period_end: Time(period.end),
            stops: totals.stops as i32,
            trips: totals.trips as i32,
            distance: totals.distance,
            max_speed: totals.max_speed,
            stop_duration: Elapsed(totals.stop_duration),
            trip_duration: Elapsed(totals.trip_duration),
            gap_duration: Elapsed(totals.gap_duration),
            assumed: Elapsed(totals.assumed),
            first_departure: totals.first_departure.map(Time),
            last_arrival: totals.last_arrival.map(Time),
        }))
    }))
}

row! {
    struct PlaceRow {
        rank: i32,
        objects: i32,
        assumed: Elapsed,
        place: Place,
    }
}

fn hotspot_fleet_places<'call>(
    anchors: Vec<Anchor>,
    window: Span,
    max_count: Option<i32>,
    side: Option<f64>,
) -> Result<Set<'call, PlaceRow>> {
    let (parts, mut places) = (Parts::new(anchors)?, Places::default());
    let setup = parts.setup()?;
    let (settings, count) = (setup.settings.at_side(side)?, limit(max_count.map(i64::from))?);
    parts.check_apart(None)?;
    for fleet in parts.0 {
        let asked = Rc::new(Asked { fleet, setup });
        for (number, span) in asked.objects(window)? {
            places.add(asked.track(number, span)?, window)?;
        }
    }
    Ok(Set::of((1..).zip(places.ranked(&settings, count, poll)?).map(|(rank, shared)| PlaceRow {
        rank,
        objects: shared.objects as i32,
        assumed: Elapsed(shared.assumed),
        place: shared.place,
    })))
}
