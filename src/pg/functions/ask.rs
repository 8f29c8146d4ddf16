//! The questions about the stays of one trajectory, or of a history that is stored in chunks.

use crate::calendar::{Micros, Utc};
use crate::error::{Error, Number, Result};
use crate::geometry::Span;
use crate::pg::server::{
    Bounds, Cached, ChunkList, During, Interval, ServerZone, Set, Text, Time, Unopened, export,
    required, row, warn,
};
use crate::query::{self, Period, Periods, Place, Ranking};
use crate::search::{Finder, Stay, hotspot_of_chunks};

export!(
    hotspot,
    hotspot_during,
    hotspots,
    hotspot_by_period,
    hotspot_total,
    hotspot_agg_step,
    hotspot_agg_final
);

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

/// What `hotspot_agg` is asked.
#[derive(Clone, Copy)]
struct Wanted {
    times: [Option<Micros>; 2],
    side: Option<f64>,
}

impl Wanted {
    fn require_same(&self, other: &Self) -> Result<()> {
        let time = |t: Option<Micros>| t.map_or("null".into(), |t| Utc(t).to_string());
        let window = |search: &Self| format!("[{}]", search.times.map(time).join(", "));
        let side = |search: &Self| search.side.map_or("null".into(), |s| Number(s).to_string());
        let (name, ours, theirs) = if self.times != other.times {
            ("window", window(self), window(other))
        } else if self.side.map(f64::to_bits) != other.side.map(f64::to_bits) {
            ("side", side(self), side(other))
        } else {
            return Ok(());
        };
        Err(Error::with_hint(
            format!("{name} differs between rows: {ours} and {theirs}"),
            "Ask all chunks of an object the same question, or add it to the GROUP BY.",
        ))
    }
}

fn hotspot_agg_step<'call>(
    mut chunks: ChunkList<'call, Wanted>,
    traj: Option<Unopened>,
    Bounds(times): Bounds,
    side: Option<f64>,
) -> Result<ChunkList<'call, Wanted>> {
    let search = Wanted { times, side };
    if let Some(chunk) = traj {
        chunks.push(search, chunk)?.require_same(&search)?;
    }
    Ok(chunks)
}

fn hotspot_agg_final(mut chunks: ChunkList<Wanted>) -> Result<Option<Stay>> {
    let Some((Wanted { times: [Some(t0), Some(t1)], side }, count, open)) = chunks.contents()
    else {
        return Ok(None);
    };
    let (stay, warnings) = hotspot_of_chunks(count, open, Span::window(t0, t1)?, side)?;
    warn(&warnings);
    Ok(stay)
}
