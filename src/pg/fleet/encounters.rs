//! The encounters among the objects of one fleet, or of several that are asked as one.

use super::handle::Fleet;
use super::parts::{PART, Parts};
use crate::calendar::Micros;
use crate::error::{Error, Result, copied, push};
use crate::fleet::encounters::{
    Chunk, Found, Key, MOST_NEIGHBOURS, MOST_PAIRS, Neighbours, Sweep, Territory,
};
use crate::format::Trajectory;
use crate::geometry::context::Runs;
use crate::geometry::{Fix, Rect, Span};
use crate::pg::functions::encounters::question;
use crate::pg::server::database::{Anchor, Parameter, Planning, Row};
use crate::pg::server::{During, Elapsed, Interval, Set, Time, export, poll, row};

export!(hotspot_fleet_encounters);

row! {
    struct PairRow(Found, i32) = |Found { keys, is_directed, encounter }, srid| {
        one: i64 = keys[0],
        other: i64 = keys[1],
        is_directed: bool = is_directed,
        start_time: Time = Time(encounter.span.start),
        end_time: Time = Time(encounter.span.end),
        duration: Elapsed = Elapsed(encounter.span.duration()),
        min_distance: Option<f64> = encounter.closest.map(|closest| closest.distance),
        closest_time: Option<Time> = encounter.closest.map(|closest| Time(closest.t)),
        x: Option<f64> = encounter.closest.map(|closest| closest.middle.x),
        y: Option<f64> = encounter.closest.map(|closest| closest.middle.y),
        srid: i32 = srid,
        assumed: Elapsed = Elapsed(encounter.assumed),
    }
}

/// `chosen` has the keys of the objects to ask about, unless those are all.
fn hotspot_fleet_encounters<'call>(
    anchors: Vec<Anchor>,
    chosen: Option<Vec<Key>>,
    distance: f64,
    window: Span,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    max_silence: Option<Interval>,
) -> Result<Set<'call, PairRow>> {
    let parts = Parts::new(anchors)?;
    let setup = parts.setup()?;
    let lengths = [min_duration, max_absence, max_silence];
    let question = question(&setup.settings, distance, window, lengths, setup.assumed_after)?;
    let row = move |found| PairRow(found, setup.settings.srid);
    Ok(match chosen {
        Some(chosen) => {
            let mut neighbours = Neighbours::new(question, chosen, MOST_NEIGHBOURS);
            Set::new(move || Ok(neighbours.next(&parts)?.map(row)))
        }
        None => {
            let mut sweep = Sweep::new(question, &parts, MOST_PAIRS)?;
            Set::new(move || Ok(sweep.next(&parts)?.map(row)))
        }
    })
}

impl Parts {
    /// The chunks that a statement finds in any part. It is planned for an index, also while
    /// the table is small, since the plan is kept.
    fn chunks(&self, name: &str, parameters: &[&dyn Parameter], most: usize) -> Result<Vec<Chunk>> {
        let mut found = Vec::new();
        for (part, fleet) in (0..).zip(&self.0) {
            if found.len() == most {
                break;
            }
            let see = |row: &mut Row| {
                push(&mut found, chunk(fleet, part, row)?).map(|()| found.len() == most)
            };
            fleet.by_index(|| fleet.query(name, parameters).until(see))?;
        }
        Ok(found)
    }
}

/// An object's chunks. They are only read for a silence near the end of one that is open.
struct Whole(Anchor, i32);

impl Runs for Whole {
    fn run_at(&self, span: Span) -> Result<Vec<Fix>> {
        let parts = Parts(vec![Fleet::for_reading(self.0)?]);
        parts
            .of_object(self.1.into(), span, 1)?
            .pop()
            .map_or(Ok(Vec::new()), |one| one.track.fixes())
    }
}

fn chunk(fleet: &Fleet, part: Key, row: &mut Row) -> Result<Chunk> {
    let number = row.get::<i32>()?;
    let (key, whole) = (part * PART + Key::from(number), Whole(fleet.anchor, number));
    let value = row.bytes(copied)?;
    let value = value.ok_or_else(|| Error::damaged("a chunk of a fleet is NULL"))??;
    Ok(Chunk { key, track: Trajectory::open(value, poll)?.as_chunk_of(whole) })
}

impl Territory for Parts {
    fn of_object(&self, key: Key, span: Span, count: usize) -> Result<Vec<Chunk>> {
        let (part, number) = (key / PART, (key % PART) as i32);
        let Some(fleet) = self.0.get(part as usize) else { return Ok(Vec::new()) };
        let parameters: &[&dyn Parameter] =
            &[&number, &Time::bound(span.start), &Time::bound(span.end), &(count as i64)];
        fleet.by_index(|| {
            fleet.query("chunks_of_object", parameters).all(|row| chunk(fleet, part, row))
        })
    }

    fn near(&self, span: Span, area: Rect, count: usize) -> Result<Vec<Chunk>> {
        self.chunks("chunks_near", &[&During::bound(span), &area], count)
    }

    fn during(&self, span: Span, earliest: Micros) -> Result<Vec<Chunk>> {
        self.chunks("chunks_during", &[&During::bound(span), &Time::bound(earliest)], usize::MAX)
    }

    fn borders(&self, span: Span, count: usize) -> Result<Vec<Micros>> {
        let (mut borders, mut seen) = (Vec::new(), 0_usize);
        let parameters: &[&dyn Parameter] = &[&During::bound(span)];
        for fleet in &self.0 {
            fleet.query_with("chunk_starts", &[], parameters, Planning::Always).until(|row| {
                seen += 1;
                if seen.is_multiple_of(count) {
                    push(&mut borders, row.get::<Time>()?.0)?;
                }
                Ok(false)
            })?;
        }
        borders.sort_unstable();
        Ok(borders)
    }
}
