//! A fleet's table `sites`: the check of a row, the site at a point, and what `visits` and
//! `crossings` call for each object.
//!
//! A function in a view runs as the view's reader. So these read the table with the reader's rights
//! and policies, on every version of the server.

use std::cell::{Cell, OnceCell};

use super::handle::Fleet;
use super::questions::Subject;
use crate::error::{Error, Result};
use crate::exchange::ewkb::Shape;
use crate::fleet::chunk::sketch::among_extents;
use crate::fleet::questions::{Crossing, crossings, site_visits};
use crate::fleet::sites::{Form, Site, Sites};
use crate::geometry::{Point, Rect, Span};
use crate::pg::server::database::{Anchor, Parameter, Placed, Planning};
use crate::pg::server::{Blob, Set, Time, export, row};
use crate::query::{Joining, Visit};
use crate::settings::WGS84;

export!(hotspot_fleet_site_box, hotspot_fleet_site, hotspot_fleet_visits, hotspot_fleet_crossings);

/// A lookup in the index takes about as long as reading this many bytes of the table.
const BYTES_IN_A_LOOKUP: i64 = 2048;

fn form(srid: i32, circle: [Option<f64>; 3], area: Option<&[u8]>) -> Result<Form> {
    match (circle, area) {
        ([Some(x), Some(y), Some(radius)], None) => Form::circle(srid, Point { x, y }, radius),
        ([None, None, None], Some(area)) => Shape::open(area)?.form(srid),
        _ => Err(Error::with_hint(
            "a site must have one shape",
            "Give x, y and radius for a circle, or else area for a polygon or a line.",
        )),
    }
}

fn hotspot_fleet_site_box(
    srid: i32,
    x: Option<f64>,
    y: Option<f64>,
    radius: Option<f64>,
    area: Option<Blob>,
) -> Result<Rect> {
    Ok(form(srid, [x, y, radius], area.as_ref().map(Blob::as_ref))?.extent)
}

/// The table `sites`, as one place in one statement reads it.
struct Table {
    fleet: Fleet,
    srid: i32,
    /// How many bytes' worth of lookups are left, until reading the whole table would have cost less.
    budget: Cell<i64>,
}

impl Table {
    fn new(anchor: Anchor, srid: i32) -> Result<Self> {
        Ok(Self { fleet: Fleet::for_reading(anchor)?, srid, budget: Cell::new(0) })
    }

    /// The sites that a statement finds and that are `wanted`.
    fn read(
        &self,
        name: &str,
        parameters: &[&dyn Parameter],
        wanted: fn(&Form) -> bool,
    ) -> Result<Sites> {
        let table = self.fleet.anchor.relation.full_name()?;
        let site_box = self.fleet.sql("site_box", &[("srid", &self.srid.to_string())]);
        let blanks = [("sites", table.as_str()), ("site_box", &site_box)];
        let query = self.fleet.query_with(name, &blanks, parameters, Planning::Once);
        let mut list = query.all(|row| {
            let (name, circle) = (row.get()?, [row.nullable()?, row.nullable()?, row.nullable()?]);
            let of_area = row.bytes(|area| {
                self.budget.update(|left| left - area.len() as i64);
                form(self.srid, circle, Some(area))
            })?;
            Ok(Site { name, form: of_area.unwrap_or_else(|| form(self.srid, circle, None))? })
        })?;
        list.retain(|site| wanted(&site.form));
        Sites::new(list, self.srid == WGS84)
    }

    fn areas(&self) -> Result<Sites> {
        self.read("all_sites", &[], |form| form.as_line().is_none())
    }
}

/// NULL also for a reader who may not read the table, so that the views stay open to them.
fn hotspot_fleet_site(sites: Placed<Anchor>, srid: i32, point: Point) -> Result<Option<String>> {
    let finder = sites.get(|anchor| {
        let table = Table::new(anchor, srid)?;
        let bytes =
            table.fleet.query("readable_sites", &[&anchor.relation.0]).first(|row| row.get())?;
        Ok(bytes.map(|bytes| (Table { budget: Cell::new(bytes), ..table }, OnceCell::new())))
    })?;
    let Some((table, whole)) = &*finder else { return Ok(None) };
    let name = |sites: &Sites| sites.at(point).map(|site| site.name.clone());
    if let Some(sites) = whole.get() {
        return Ok(name(sites));
    }
    table.budget.update(|left| left - BYTES_IN_A_LOOKUP);
    if table.budget.get() > 0 {
        let rect = among_extents(Rect::of(point), srid == WGS84);
        return Ok(name(&table.read("sites_at", &[&rect], |_| true)?));
    }
    let sites = table.areas()?;
    Ok(name(whole.get_or_init(|| sites)))
}

row! {
    struct VisitRow(String, Visit) = |site, visit| {
        site: String = site,
        ..Visit = visit,
    }
}

fn hotspot_fleet_visits<'call>(
    object: Subject,
    sites: Placed<Anchor>,
    window: Span,
    joining: Joining,
) -> Result<Set<'call, VisitRow>> {
    let Some(track) = object.track(joining.reach(window))? else { return Ok(Set::of(None)) };
    let sites = sites.get(|anchor| Table::new(anchor, track.setup.settings.srid)?.areas())?;
    let all = site_visits(&track, &sites, window, joining)?.into_iter();
    Ok(Set::of(all.map(move |(site, visit)| VisitRow(sites.list[site].name.clone(), visit))))
}

row! {
    struct CrossingRow(String, Crossing, i32) = |site, crossing, srid| {
        site: String = site,
        t: Time = Time(crossing.t),
        x: f64 = crossing.point.x,
        y: f64 = crossing.point.y,
        srid: i32 = srid,
        direction: i32 = crossing.direction,
        assumed: bool = crossing.is_assumed,
    }
}

fn hotspot_fleet_crossings<'call>(
    object: Subject,
    sites: Placed<Anchor>,
    window: Span,
) -> Result<Set<'call, CrossingRow>> {
    let Some(track) = object.track(window)? else { return Ok(Set::of(None)) };
    let (srid, is_line) = (track.setup.settings.srid, |form: &Form| form.as_line().is_some());
    let sites = sites.get(|anchor| Table::new(anchor, srid)?.read("shaped_sites", &[], is_line))?;
    let all = crossings(&track, &sites, window)?.into_iter();
    Ok(Set::of(all.map(move |one| CrossingRow(sites.list[one.site].name.clone(), one, srid))))
}
