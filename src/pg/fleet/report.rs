//! A fleet's `report`: its arguments, and the objects and tracks that its page is made from.

use rustc_hash::FxHashMap;

use super::handle::Fleet;
use super::ids::IdType;
use super::parts::Parts;
use super::records;
use super::statements::Blank;
use crate::error::{Result, push};
use crate::fleet::questions::Track;
use crate::geometry::Span;
use crate::pg::server::database::{
    Anchor, Array, FIXED_SPELLING, Opaque, Parameter, Planning, Wrapped, with_settings,
};
use crate::pg::server::{ServerZone, Text, Time, export, poll, required};
use crate::picture::WallClock;
use crate::report::{self, Object, Problem, Tiles};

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
    let clock = WallClock { zone: &ServerZone::named(&zone)?, name: zone.trim() };
    let tiles = tiles.map(|Text(url)| Tiles::parse(&url, attribution)).transpose()?;
    // Compiling a statement would take far longer than running it for one object.
    with_settings(&[FIXED_SPELLING, &[(c"jit", c"off")]].concat(), || {
        let (fleet, parts) = (Fleet::for_reading(anchor)?, Parts::new(parts)?);
        let latest = fleet.required(c"latest")?;
        let (id_type, setup) = (IdType::of_column(&fleet, latest, 1)?, parts.setup()?);
        let tracks = tracks(parts, &id_type.blanks(), &ids, window)?;
        let (objects, problems) = objects(&fleet, &id_type.blanks(), &ids, window, tracks)?;
        let sites = |points| {
            let Some(table) = fleet.relation(c"sites") else { return Ok(Vec::new()) };
            let parameters: &[&dyn Parameter] = &[&table.0, &setup.settings.srid, &Array(points)];
            fleet.query("report_sites", parameters).all(|row| row.nullable())
        };
        let (name, now, refreshed_at, has_pending_changes) = fleet
            .query("report_fleet", &[&fleet.schema.as_str()])
            .one(|row| Ok((row.get()?, row.get::<Time>()?.0, row.time()?, row.get()?)))?;
        let source = report::Fleet {
            name,
            settings: setup.settings,
            assumed_after: setup.assumed_after,
            now,
            refreshed_at,
            has_pending_changes,
            objects,
            problems,
            is_selection: !ids.is_null(),
            sites: &sites,
        };
        report::page(&source, window, &clock, title, tiles.as_ref())
    })
}

/// The track of each chosen object, by its id.
fn tracks(
    parts: Parts,
    blanks: &[Blank],
    ids: &Opaque,
    window: Span,
) -> Result<FxHashMap<Opaque, Track>> {
    let (mut tracks, chosen) = (FxHashMap::default(), [ids as &dyn Parameter]);
    for part in parts.asked()? {
        let query = part.fleet.query_with("report_tracks", blanks, &chosen, Planning::Always);
        tracks.extend(
            query.all(|row| {
                Ok((row.get()?, part.track(row.get()?, records::span(row)?, window)?))
            })?,
        );
    }
    Ok(tracks)
}

/// The chosen objects, and the problems of rows without an id.
fn objects(
    fleet: &Fleet,
    blanks: &[Blank],
    ids: &Opaque,
    window: Span,
    mut tracks: FxHashMap<Opaque, Track>,
) -> Result<(Vec<Object>, Vec<Problem>)> {
    let (mut objects, mut nameless) = (Vec::<Object>::new(), Vec::new());
    let parameters: &[&dyn Parameter] = &[&Time(window.start), &Time(window.end), ids];
    fleet.query_with("report_objects", blanks, parameters, Planning::Always).until(|row| {
        poll();
        let (number, id, name) = (row.get::<i64>()?, row.nullable()?, row.nullable()?);
        let span = row.nullable_span()?;
        let problem = row.nullable()?.zip(row.nullable::<i64>()?.or(Some(0)));
        let problem = problem.map(|(text, rows)| Problem { text, rows: rows as usize, span });
        let Some((id, name)) = id.zip(name) else {
            return problem.map_or(Ok(()), |it| push(&mut nameless, it)).map(|()| false);
        };
        if objects.len() < number as usize {
            let track = tracks.remove::<Opaque>(&id);
            push(&mut objects, Object { name, track, ..Object::default() })?;
        }
        let object = &mut objects[number as usize - 1];
        match problem {
            Some(problem) => push(&mut object.problems, problem)?,
            None => {
                object.latest = row.point()?.zip(span).map(|(point, span)| point.at(span.end));
                object.is_waiting = row.get()?;
            }
        }
        Ok(false)
    })?;
    Ok((objects, nameless))
}
