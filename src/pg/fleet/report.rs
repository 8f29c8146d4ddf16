//! A fleet's `report`: its arguments, and the fleet's questions as the source of its page.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::handle::Fleet;
use super::ids::IdType;
use super::parts::Parts;
use super::records::{self, Asked};
use crate::calendar::Micros;
use crate::error::{Refusal, Result, collect, push};
use crate::fleet::questions::{Summaries, Track, path_in, timeline};
use crate::geometry::{Fix, Point, Span, silence};
use crate::pg::server::database::{
    Anchor, Array, FIXED_SPELLING, Opaque, Parameter, Planning, Query, Wrapped, altered,
    with_settings,
};
use crate::pg::server::{Elapsed, ServerZone, Text, Time, export, poll, required};
use crate::picture::Clock;
use crate::query::{Kind, Period, State};
use crate::report::{
    self, Answers, Entry, Object, Place, Problem, Request, Summary, Tiles, Totals,
};
use crate::settings::Settings;

export!(hotspot_fleet_page);

fn hotspot_fleet_page(
    anchor: Anchor,
    parts: Vec<Anchor>,
    window: Span,
    zone: Option<Text>,
    title: Option<Text>,
    tiles: Option<Text>,
    attribution: Option<Text>,
    Wrapped(ids): Wrapped,
) -> Result<String> {
    let (Text(zone), title) = (required(zone, "zone")?, title.as_ref().map(|Text(title)| &**title));
    let attribution = attribution.as_ref().map(|Text(credit)| &**credit);
    let request = Request {
        window,
        clock: Clock { zone: &ServerZone::named(&zone)?, name: zone.trim() },
        title,
        tiles: tiles.map(|Text(url)| Tiles::parse(&url, attribution)).transpose()?,
    };
    // Compiling a statement would take far longer than running it for one object.
    let settings = [FIXED_SPELLING, &[(c"jit", c"off")]].concat();
    with_settings(&settings, || {
        let mut questions = Questions::new(Fleet::for_reading(anchor)?, &zone, ids)?;
        let (objects, problems) = questions.objects(Parts::new(parts)?.asked()?, window)?;
        report::page(&questions.describe(objects, problems)?, &request)
    })
}

struct Questions<'a> {
    fleet: Fleet,
    id_type: IdType,
    zone: &'a str,
    /// The argument `ids`.
    chosen: Opaque,
    /// Of each object of the report, unless it has no fix.
    tracks: Vec<Option<Track>>,
}

impl<'a> Questions<'a> {
    fn new(fleet: Fleet, zone: &'a str, chosen: Opaque) -> Result<Self> {
        let latest = fleet.relation(c"latest").ok_or_else(|| {
            Refusal::State.with(
                format!("fleet {} has no view \"latest\" with its owner", fleet.schema),
                "All of a fleet's tables and views need one owner, and keep their names.",
            )
        })?;
        let id_type = IdType::of_column(&fleet, latest, 1)?;
        Ok(Self { fleet, id_type, zone, chosen, tracks: Vec::new() })
    }

    fn query<'q>(
        &self,
        name: &str,
        parameters: &'q [&'q dyn Parameter],
        planning: Planning,
    ) -> Query<'q> {
        self.fleet.query_with(name, &self.id_type.blanks(), parameters, planning)
    }

    /// The track of each chosen object, by its id.
    fn tracks(&self, parts: Vec<Rc<Asked>>, window: Span) -> Result<FxHashMap<Opaque, Track>> {
        // The maps read this far to tell whether the edges at the window's ends are silences.
        let margin = silence::LONGEST_INTERVAL;
        let window =
            Span::new(window.start.saturating_sub(margin), window.end.saturating_add(margin));
        let (mut tracks, blanks) = (FxHashMap::default(), self.id_type.blanks());
        for part in parts {
            let chosen: &[&dyn Parameter] = &[&self.chosen];
            let query = part.fleet.query_with("report_tracks", &blanks, chosen, Planning::Always);
            tracks.extend(query.all(|row| {
                Ok((row.get()?, part.track(row.get()?, records::span(row)?, window)?))
            })?);
        }
        Ok(tracks)
    }

    /// Lists the objects and notes their tracks. It also gives the problems of rows without an id.
    fn objects(
        &mut self,
        parts: Vec<Rc<Asked>>,
        window: Span,
    ) -> Result<(Vec<Object>, Vec<Problem>)> {
        let (mut by_id, mut tracks) = (self.tracks(parts, window)?, Vec::new());
        let (mut objects, mut nameless) = (Vec::<Object>::new(), Vec::new());
        let parameters: &[&dyn Parameter] = &[&Time(window.start), &Time(window.end), &self.chosen];
        self.query("report_objects", parameters, Planning::Always).until(|row| {
            poll();
            let (number, id, name) = (row.get::<i64>()?, row.nullable()?, row.nullable()?);
            let span = row.nullable_span()?;
            let problem = row.nullable()?.zip(row.nullable()?.or(Some(0)));
            let problem = problem.map(|(text, rows)| Problem { text, rows, span });
            let Some((id, name)) = id.zip(name) else {
                return problem.map_or(Ok(()), |it| push(&mut nameless, it)).map(|()| false);
            };
            if objects.len() < number as usize {
                push(&mut tracks, by_id.remove::<Opaque>(&id))?;
                push(&mut objects, Object { name, ..Object::default() })?;
            }
            let object = &mut objects[tracks.len() - 1];
            match problem {
                Some(problem) => push(&mut object.problems, problem)?,
                None => {
                    object.latest = row.point()?.zip(span).map(|(point, span)| point.at(span.end));
                    object.is_waiting = row.get()?;
                }
            }
            Ok(false)
        })?;
        self.tracks = tracks;
        Ok((objects, nameless))
    }

    fn describe(&self, objects: Vec<Object>, problems: Vec<Problem>) -> Result<report::Fleet<'_>> {
        let (name, settings, assumed_after, now, refreshed_at, has_pending_changes) = self
            .query("report_fleet", &[&self.fleet.schema.as_str()], Planning::Once)
            .one(|row| {
                let (name, settings) = (row.get()?, row.bytes(Settings::from_bytes)?);
                let assumed_after = row.nullable()?.map(|Elapsed(length)| length);
                Ok((name, settings, assumed_after, row.get::<Time>()?.0, row.time()?, row.get()?))
            })?;
        Ok(report::Fleet {
            source: self,
            name,
            settings: settings.ok_or_else(altered)??,
            assumed_after,
            now,
            refreshed_at,
            has_pending_changes,
            objects,
            problems,
            is_selection: !self.chosen.is_null(),
            poll,
        })
    }
}

impl Answers for Questions<'_> {
    fn first_time(&self) -> Result<Option<Micros>> {
        let spans = self.tracks.iter().flatten().map(|track| track.span);
        Ok(spans.filter(|span| span.duration() > 0).map(|span| span.start).min())
    }

    fn places(&self, window: Span, count: usize) -> Result<Vec<Place>> {
        let parameters: &[&dyn Parameter] =
            &[&Time(window.start), &Time(window.end), &(count as i32)];
        self.query("report_places", parameters, Planning::Always).all(|row| {
            Ok(Place {
                point: Point { x: row.get()?, y: row.get()? },
                total: row.elapsed()?,
                assumed: row.elapsed()?,
                stops: row.get()?,
                objects: row.get()?,
            })
        })
    }

    fn summary(&self, object: usize, window: Span, period: Period) -> Result<Vec<Summary>> {
        let Some(track) = self.tracks[object].clone() else { return Ok(Vec::new()) };
        let mut all = Summaries::new(track, window, period, ServerZone::named(self.zone)?)?;
        collect(std::iter::from_fn(|| all.next_period().transpose()).map(|next| {
            let (span, of) = next?;
            let totals = Totals {
                stops: of.stops as i64,
                distance: of.distance,
                moving: of.trip_duration,
                stopped: of.stop_duration,
                assumed: of.assumed,
            };
            Ok(Summary {
                span,
                totals,
                first_departure: of.first_departure,
                last_arrival: of.last_arrival,
            })
        }))
    }

    fn timeline(&self, object: usize, window: Span) -> Result<Vec<Entry>> {
        let Some(track) = &self.tracks[object] else { return Ok(Vec::new()) };
        collect(timeline(track, window)?.iter().map(|row| {
            let entry = row.part.entry(track.setup.is_lonlat());
            Ok(Entry {
                kind: row.part.kind,
                span: entry.span,
                fixes: entry.fixes as i64,
                point: if let Kind::Stop(point) = entry.kind { Some(point) } else { None },
                distance: if let Kind::Trip(way) = entry.kind { Some(way) } else { None },
                silence: entry.silence,
                assumed: entry.assumed,
            })
        }))
    }

    fn state_at(&self, object: usize, t: Micros) -> Result<State> {
        let around = self.timeline(object, Span::new(t - 1, t + 1))?;
        Ok(around.iter().map(|entry| entry.kind).max().unwrap_or(State::Gap))
    }

    fn sites(&self, srid: i32, points: Vec<Point>) -> Result<Vec<Option<String>>> {
        let Some(table) = self.fleet.relation(c"sites") else { return Ok(Vec::new()) };
        self.query("report_sites", &[&table.0, &srid, &Array(points)], Planning::Once)
            .all(|row| row.nullable())
    }

    fn track(&self, object: usize, window: Span) -> Result<Vec<Fix>> {
        self.tracks[object].as_ref().map_or(Ok(Vec::new()), |track| path_in(track, window))
    }
}
