//! The encounters among the objects of one fleet, or of several that are asked as one.

use std::iter::empty;
use std::rc::Rc;

use super::parts::{PART, Parts};
use super::records::{Asked, value};
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::fleet::Setup;
use crate::fleet::encounters::{
    Chunk, Chunks, Found, Key, MOST_NEIGHBOURS, MOST_PAIRS, Neighbours, Sweep, Territory,
};
use crate::geometry::{Rect, Span};
use crate::pg::functions::visits::EncounterRow;
use crate::pg::server::database::{Anchor, Parameter, Planning, Row};
use crate::pg::server::{During, Interval, Set, Time, export, row};
use crate::query::{Joining, Question};

export!(hotspot_fleet_encounters);

row! {
    struct PairRow(Found, i32) = |Found { keys, is_directed, encounter }, srid| {
        one: i64 = keys[0],
        other: i64 = keys[1],
        is_directed: bool = is_directed,
        ..EncounterRow = EncounterRow(encounter, srid),
    }
}

/// `chosen` has the keys of the objects to ask about, unless those are all.
fn hotspot_fleet_encounters<'call>(
    anchors: Vec<Anchor>,
    chosen: Option<Vec<Key>>,
    distance: f64,
    window: Span,
    joining: Joining,
    max_silence: Option<Interval>,
) -> Result<Set<'call, PairRow>> {
    let parts = Parts::new(anchors)?.asked()?;
    let Setup { settings, assumed_after, .. } = parts[0].setup;
    let max_silence = Interval::optional(max_silence, "max_silence")?;
    let question = Question::new(&settings, distance, window, joining, max_silence, assumed_after)?;
    let row = move |found| PairRow(found, settings.srid);
    let parts = AllParts { parts, window: question.search() };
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

struct AllParts {
    parts: Vec<Rc<Asked>>,
    window: Span,
}

impl AllParts {
    /// The chunks that a statement finds in any part. It is planned for an index, also while
    /// the table is small, since the plan is kept.
    fn found(&self, name: &str, parameters: &[&dyn Parameter], most: usize) -> Result<Vec<Chunk>> {
        let mut found = Vec::new();
        for (part, asked) in (0..).zip(&self.parts) {
            if found.len() == most {
                break;
            }
            let see = |row: &mut Row| {
                let number = row.get()?;
                let track = asked.chunks(number, self.window, None).open_value(value(row)?)?;
                push(&mut found, Chunk { key: part * PART + Key::from(number), track })?;
                Ok(found.len() == most)
            };
            let query = asked.fleet.query_with(name, &[asked.value()], parameters, Planning::Once);
            asked.fleet.by_index(|| query.until(see))?;
        }
        Ok(found)
    }
}

impl Territory for AllParts {
    fn of_object(&self, key: Key, span: Span) -> Chunks {
        let Some(asked) = self.parts.get((key / PART) as usize) else { return Box::new(empty()) };
        let track = asked.chunks((key % PART) as i32, self.window, None);
        Box::new(
            track.chunks(span).map(move |chunk| Ok(Chunk { key, track: track.open(&*chunk?)? })),
        )
    }

    fn near(&self, span: Span, area: Rect, count: usize) -> Result<Vec<Chunk>> {
        self.found("chunks_near", &[&During::bound(span), &area], count)
    }

    fn during(&self, span: Span, earliest: Micros) -> Result<Vec<Chunk>> {
        self.found("chunks_during", &[&During::bound(span), &Time::bound(earliest)], usize::MAX)
    }

    fn borders(&self, span: Span, count: usize) -> Result<Vec<Micros>> {
        let (mut borders, mut seen) = (Vec::new(), 0_usize);
        let parameters: &[&dyn Parameter] = &[&During::bound(span)];
        for asked in &self.parts {
            asked.fleet.query_with("chunk_starts", &[], parameters, Planning::Always).until(
                |row| {
                    seen += 1;
                    if seen.is_multiple_of(count) {
                        push(&mut borders, row.get::<Time>()?.0)?;
                    }
                    Ok(false)
                },
            )?;
        }
        borders.sort_unstable();
        Ok(borders)
    }
}
