//! A fleet's `report`: its arguments, and the fleet's questions as the source of its page.

use super::handle::Fleet;
use super::ids::IdType;
use crate::calendar::Micros;
use crate::error::{Refusal, Result, push};
use crate::format::Trajectory;
use crate::geometry::{Fix, Point, Span};
use crate::pg::server::database::{
    Anchor, Array, FIXED_SPELLING, Opaque, Parameter, Planning, Query, Row, Wrapped, altered,
    with_settings,
};
use crate::pg::server::{Elapsed, ServerZone, Text, Time, export, poll, required};
use crate::picture::Clock;
use crate::query::{Period, State};
use crate::report::{self, Entry, Object, Place, Problem, Request, Source, Summary, Tiles, Totals};
use crate::settings::Settings;

export!(hotspot_fleet_page);

fn hotspot_fleet_page(
    anchor: Anchor,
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
        let (objects, problems) = questions.objects(window)?;
        report::page(&questions.describe(objects, problems)?, &request)
    })
}

struct Questions<'a> {
    fleet: Fleet,
    id_type: IdType,
    zone: &'a str,
    /// The argument `ids`.
    chosen: Opaque,
    /// The id of each object of the report.
    ids: Vec<Opaque>,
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
        Ok(Self { fleet, id_type, zone, chosen, ids: Vec::new() })
    }

    fn query<'q>(
        &self,
        name: &str,
        parameters: &'q [&'q dyn Parameter],
        planning: Planning,
    ) -> Query<'q> {
        self.fleet.query_with(name, &self.id_type.blanks(), parameters, planning)
    }

    /// The rows of a question that takes an id, a window and `more`.
    fn ask<T>(
        &self,
        name: &str,
        (object, window): (usize, Span),
        more: &[&dyn Parameter],
        read: impl FnMut(&mut Row) -> Result<T>,
    ) -> Result<Vec<T>> {
        let first: [&dyn Parameter; 3] =
            [&self.ids[object], &Time(window.start), &Time(window.end)];
        self.query(name, &[&first, more].concat(), Planning::Once).all(read)
    }

    /// Lists the objects and notes their ids. It also gives the problems of rows without an id.
    fn objects(&mut self, window: Span) -> Result<(Vec<Object>, Vec<Problem>)> {
        let (mut ids, mut objects, mut nameless) = (Vec::new(), Vec::<Object>::new(), Vec::new());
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
                push(&mut ids, id)?;
                push(&mut objects, Object { name, ..Object::default() })?;
            }
            let object = &mut objects[ids.len() - 1];
            match problem {
                Some(problem) => push(&mut object.problems, problem)?,
                None => {
                    object.latest = row.point()?.zip(span).map(|(point, span)| point.at(span.end));
                    object.is_waiting = row.get()?;
                }
            }
            Ok(false)
        })?;
        self.ids = ids;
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

impl Source for Questions<'_> {
    fn first_time(&self) -> Result<Option<Micros>> {
        self.query("report_first_time", &[&self.chosen], Planning::Always).one(|row| row.time())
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
        let period = match period {
            Period::Hour => "hour",
            Period::Day => "day",
            Period::Week => "week",
            Period::Months(1) => "month",
            Period::Months(3) => "quarter",
            Period::Months(_) => "year",
        };
        self.ask("report_summary", (object, window), &[&period, &self.zone], |row| {
            Ok(Summary {
                span: row.span()?,
                totals: Totals {
                    stops: row.get()?,
                    distance: row.get()?,
                    moving: row.elapsed()?,
                    stopped: row.elapsed()?,
                    assumed: row.elapsed()?,
                },
                first_departure: row.time()?,
                last_arrival: row.time()?,
            })
        })
    }

    fn timeline(&self, object: usize, window: Span) -> Result<Vec<Entry>> {
        self.ask("report_timeline", (object, window), &[], |row| {
            Ok(Entry {
                kind: row.state()?,
                span: row.span()?,
                fixes: row.get()?,
                point: row.point()?,
                distance: row.nullable()?,
                silence: row.elapsed()?,
                assumed: row.elapsed()?,
            })
        })
    }

    fn state_at(&self, object: usize, t: Micros) -> Result<State> {
        let around = Span::new(t - 1, t + 1);
        let mut states = self.ask("report_state", (object, around), &[], |row| row.state())?;
        Ok(states.pop().unwrap_or(State::Gap))
    }

    fn sites(&self, srid: i32, points: Vec<Point>) -> Result<Vec<Option<String>>> {
        let Some(table) = self.fleet.relation(c"sites") else { return Ok(Vec::new()) };
        self.query("report_sites", &[&table.0, &srid, &Array(points)], Planning::Once)
            .all(|row| row.nullable())
    }

    fn track(&self, object: usize, window: Span) -> Result<Vec<Fix>> {
        let read = |row: &mut Row| row.bytes(|value| Trajectory::open(value, poll)?.fixes());
        let fixes = self.ask("report_track", (object, window), &[], read)?.pop().flatten();
        fixes.unwrap_or(Ok(Vec::new()))
    }
}
