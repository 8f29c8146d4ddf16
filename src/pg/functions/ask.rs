//! The questions about the stays of one trajectory.

use crate::error::Result;
use crate::geometry::Span;
use crate::pg::server::{
    Cached, During, Interval, ServerZone, Set, Text, Time, export, required, row,
};
use crate::query::{self, Period, Periods, Place, Ranking};
use crate::search::{Finder, Stay};

export!(hotspot, hotspot_during, hotspots, hotspot_by_period, hotspot_total);

fn hotspot(traj: Cached, window: Span, side: Option<f64>) -> Result<Option<Stay>> {
    query::hotspot(&traj, window, side)
}

fn hotspot_during(traj: Cached, During(window): During, side: Option<f64>) -> Result<Option<Stay>> {
    query::hotspot(&traj, window, side)
}

fn hotspots(
    traj: Cached,
    window: Span,
    min_duration: Option<Interval>,
    max_count: Option<i32>,
    side: Option<f64>,
) -> Result<Set<Stay>> {
    let min_duration = Interval::required(min_duration, "min_duration")?;
    let mut ranking = Ranking::new(&traj, window, min_duration, max_count.map(i64::from), side)?;
    Ok(Set::new(move || ranking.next(&traj)))
}

row! {
    pub struct PeriodStay((Span, Stay)) = |(period, stay)| {
        period_start: Time = Time(period.start),
        period_end: Time = Time(period.end),
        stay: Stay = stay,
    }
}

fn hotspot_by_period<'call>(
    traj: Cached<'call>,
    period: Option<Text>,
    window: Span,
    zone: Option<Text>,
    side: Option<f64>,
) -> Result<Set<'call, PeriodStay>> {
    let period = Period::parse(&required(period, "period")?.0)?;
    let zone = ServerZone::named(&required(zone, "zone")?.0)?;
    let (mut periods, mut finder) = (Periods::new(period, zone, window), Finder::new(&traj, side)?);
    Ok(Set::new(move || Ok(periods.next_hotspot(&traj, &mut finder)?.map(PeriodStay))))
}

fn hotspot_total(
    traj: Cached,
    window: Span,
    side: Option<f64>,
    tolerance: Option<f64>,
) -> Result<Option<Place>> {
    query::busiest_place(&traj, window, side, required(tolerance, "tolerance")?)
}
