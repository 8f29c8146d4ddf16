//! A fleet's source: how it is mapped, and reading its rows.

use std::cell::OnceCell;

use pgrx::pg_sys::{self, Oid};
use rustc_hash::FxHashMap;

use super::effort::ROWS_IN_A_STEP;
use super::handle::{Arguments, Fleet};
use super::ids::IdType;
use super::statements::{Blank, fill};
use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result, push};
use crate::fleet::{Clock, Reading, Readout, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{
    Array, Expression, Local, Opaque, Parameter, Planning, Query, Relation, Row, now, with_settings,
};
use crate::pg::server::{ServerZone, Time};

/// It keeps the rows of one scan within 112 MB, also if some objects have more than is usual.
const MOST_ROWS: usize = 3_500_000;

/// The source's columns and expressions, as SQL.
#[derive(Clone)]
pub struct Mapping {
    pub relation: Relation,
    pub id: String,
    pub t: String,
    pub x: String,
    pub y: String,
    /// `true` if there is none.
    pub filter: String,
    pub t_kind: Oid,
}

impl Mapping {
    /// From the fleet's view `mapping`, with the names that things have now. `None` if detached.
    pub fn of(fleet: &Fleet) -> Result<Option<Self>> {
        let Some(view) = fleet.relation(c"mapping") else { return Ok(None) };
        let found = Expression::of_view(view, |relation, columns| {
            let [id, t, x, y, filter] = columns else { return Ok(None) };
            relation.lock(pg_sys::AccessShareLock);
            let (t_kind, id, t) = (t.kind(), id.sql()?, t.sql()?);
            let (x, y, filter) = (x.sql()?, y.sql()?, filter.sql()?);
            Ok(Some(Self { relation, id, t, x, y, filter, t_kind }))
        });
        found.map(Option::flatten)
    }

    pub fn filter(&self) -> Option<&str> {
        Some(self.filter.as_str()).filter(|&filter| filter != "true")
    }

    pub fn blanks<'a>(&'a self, source: &'a str) -> [Blank<'a>; 6] {
        let Self { id, t, x, y, filter, .. } = self;
        [("source", source), ("id", id), ("t", t), ("x", x), ("y", y), ("filter", filter)]
    }

    /// The name that the source had when it was last seen, if another table has taken that.
    pub fn lost_name(&self, fleet: &Fleet) -> Result<Option<String>> {
        let name = self.relation.full_name()?;
        fleet.query("namesake", &[&self.relation.0, &name.as_str()]).first(|row| row.get())
    }

    /// Keeps it as text, for a later `attach` that leaves arguments out.
    pub fn remember(&self, fleet: &Fleet, t_in: Option<&str>, follows: bool) -> Result<()> {
        let name = self.relation.full_name()?;
        let Self { id, t, x, y, .. } = self;
        let row: &[&dyn Parameter] = &[&name, id, t, x, y, &self.filter(), &t_in, &follows];
        fleet.query("set_mapping", row).run()?;
        fleet.run_each("changed_arguments", &[])
    }
}

/// What `t_in` means for a column of times of the type `kind`.
pub fn clock(kind: Oid, t_in: Option<&str>) -> Result<Clock<ServerZone>> {
    let is_number = is_whole(kind)
        || [pg_sys::FLOAT4OID, pg_sys::FLOAT8OID, pg_sys::NUMERICOID].contains(&kind);
    let (message, hint) = match (kind, t_in, t_in.and_then(Clock::of_unit)) {
        (pg_sys::TIMESTAMPTZOID, ..) => return Ok(Clock::Instant),
        (pg_sys::TIMESTAMPOID, Some(zone), None) => {
            return Clock::of_zone(zone, ServerZone::named);
        }
        (_, _, Some(unix)) if is_number => return Ok(unix),
        (pg_sys::TIMESTAMPOID, ..) => (
            "t is a timestamp without a time zone, so t_in has to name its zone",
            "Add t_in => 'UTC', or the zone of the clocks, such as t_in => 'Europe/Amsterdam'.",
        ),
        _ if is_number => (
            "t is a number, so t_in has to name its unit",
            "For Unix time, add t_in => 'seconds' or t_in => 'milliseconds'.",
        ),
        _ => (
            "t must be a column of type timestamptz or timestamp, or a number",
            "Add a column of type timestamptz. A stored generated column will do.",
        ),
    };
    Err(Refusal::Argument.with(message, hint))
}

fn is_whole(kind: Oid) -> bool {
    [pg_sys::INT2OID, pg_sys::INT4OID, pg_sys::INT8OID].contains(&kind)
}

/// The times of the rows that a query reads.
#[derive(Clone, Copy, PartialEq)]
pub enum When {
    /// A few rows outside the span may be read too.
    In(Span),
    /// Rows without a usable time.
    None,
    Any,
    /// Like `In`, but those too early to be usable count as the first usable time.
    Old(Span),
}

pub struct Source<'a> {
    fleet: &'a Fleet,
    pub mapping: Mapping,
    pub ids: IdType,
    name: String,
    pub clock: Clock<ServerZone>,
    lonlat: bool,
    cuts: OnceCell<Vec<Micros>>,
}

impl<'a> Source<'a> {
    /// `None` if the fleet is detached.
    pub fn open(fleet: &'a Fleet, arguments: &Arguments) -> Result<Option<Self>> {
        let Some(mapping) = Mapping::of(fleet)? else { return Ok(None) };
        let (name, ids) = (mapping.relation.full_name()?, IdType::of_fleet(fleet)?);
        let clock = clock(mapping.t_kind, arguments.t_in.as_deref())?;
        let (lonlat, cuts) = (arguments.setup.is_lonlat(), OnceCell::new());
        Ok(Some(Self { fleet, mapping, ids, name, clock, lonlat, cuts }))
    }

    pub fn required(fleet: &'a Fleet, arguments: &Arguments) -> Result<Self> {
        let schema = &fleet.schema;
        Self::open(fleet, arguments)?.ok_or_else(|| {
            Refusal::State.with(
                format!("fleet {schema} is not attached to a source"),
                format!("Run CALL {schema}.attach(), with the arguments that have changed."),
            )
        })
    }

    /// Refuses a refresh that would not read the rows which the user means.
    pub fn require_usable(&self) -> Result<()> {
        let (Self { fleet, name, .. }, schema) = (self, &self.fleet.schema);
        if let Some(old) = self.mapping.lost_name(fleet)? {
            return Err(Refusal::State.with(
                format!("fleet {schema} follows {name}, and another table has taken its name {old}"),
                format!("Run CALL {schema}.attach() to follow that table, or name {name} in attach to stay."),
            ));
        }
        let changes = fleet.relation(c"changes").map(|table| table.0);
        if let Some(by) =
            fleet.query("subscription", &[&changes]).first(|row| row.get::<String>())?
        {
            return Err(Refusal::State.with(
                format!("fleet {schema} is a copy that subscription {by} keeps"),
                "Refresh it on the publisher. Here it can be refreshed once the subscription is disabled.",
            ));
        }
        self.probe()
    }

    /// Fails if the owner cannot read all rows of the source.
    pub fn probe(&self) -> Result<()> {
        let (name, schema) = (&self.name, &self.fleet.schema);
        if self.mapping.relation.is_under_policies() {
            return Err(Refusal::Rights.with(
                format!("row-level security hides rows of {name} from the owner of fleet {schema}"),
                "A fleet has to read all rows. Give its owner BYPASSRLS, or let the table's owner \
                 own it and use NO FORCE ROW LEVEL SECURITY.",
            ));
        }
        self.fleet.query_with("probe", &self.mapping.blanks(name), &[], Planning::Once).run()
    }

    /// For each index on its ids and times: whether the ids can be listed without reading every row.
    pub fn indexes(&self) -> Result<Vec<bool>> {
        let Mapping { relation, id, t, .. } = &self.mapping;
        self.fleet.query("indexes", &[&relation.0, id, t]).all(|row| row.get())
    }

    /// Gives `run` a statement of `source.sql`. `$1` is the id, `$2` and `$3` are bounds on the
    /// column of times, and `more` follow. No id is all objects, and NULL the rows without one.
    pub fn with_query<R>(
        &self,
        name: &str,
        (id, times): (Option<&Opaque>, When),
        more: &[&dyn Parameter],
        run: impl FnOnce(Query) -> Result<R>,
    ) -> Result<R> {
        let whose = match id {
            None => "true",
            Some(id) if id.is_null() => "@id@ IS NULL",
            Some(_) => "@id@ @equals@ $1",
        };
        let (when, span) = match times {
            When::None => ("(@t@ IS NULL OR @t@ < $2 OR @t@ > $3)", USABLE),
            When::Any => ("true", USABLE),
            When::Old(span) if span.start == USABLE.start => {
                ("@t@ OPERATOR(pg_catalog.<=) $3", span)
            }
            When::In(span) | When::Old(span) => {
                ("@t@ OPERATOR(pg_catalog.>=) $2 AND @t@ OPERATOR(pg_catalog.<=) $3", span)
            }
        };
        let mapped = self.mapping.blanks(&self.name);
        let condition = fill(&format!("{whose} AND {when}"), &[&mapped, &self.ids.blanks()]);
        let guard = if self.mapping.filter().is_some() { &condition } else { "true" };
        let own = [("which", condition.as_str()), ("guard", guard)];
        let blanks = [&mapped[..], &own, &self.ids.blanks()].concat();

        let (low, high) = self.clock.bounds(span, is_whole(self.mapping.t_kind))?;
        let [low, high]: [&dyn Parameter; 2] = match self.clock {
            Clock::Instant => [&Time(low), &Time(high)],
            Clock::Local(_) => [&Local(low), &Local(high)],
            Clock::Unix(_) => [&low, &high],
        };
        let nobody = Opaque::null(self.ids.kind);
        let parameters = [&[id.unwrap_or(&nobody), low, high], more].concat();
        // A plan for any parameters would have every partition in it.
        run(self.fleet.query_with(name, &blanks, &parameters, Planning::Always))
    }

    /// As much of the start of `span` as one statement should work on. The server needs time and
    /// memory for each partition in it, however few rows that has.
    pub fn first_piece(&self, span: Span) -> Result<Span> {
        let cuts = match self.cuts.get() {
            Some(cuts) => cuts,
            None => {
                let cuts = self.fleet.query("cuts", &[]).all(|row| row.get().map(|Time(t)| t))?;
                self.cuts.get_or_init(|| cuts)
            }
        };
        let next = cuts.iter().find(|&&cut| span.start < cut && cut <= span.end);
        Ok(next.map_or(span, |cut| Span::new(span.start, cut - 1)))
    }

    /// Reads an object's rows from the start of `span` on, until it has about `limit` of them or
    /// the first piece ends.
    pub fn rows(&self, id: &Opaque, span: Span, limit: usize) -> Result<Readout> {
        let mut span = self.first_piece(span)?;
        let mut reading = Reading::new(self.lonlat, !id.is_null(), now());
        let which = (Some(id), When::In(span));
        self.with_query("rows", which, &[], |query| {
            query.until(|row| {
                let Some(t) = self.clock.instant(row.get()?)? else { return Ok(false) };
                // Where clocks go forward, the last hour is read again by the next step. This one
                // then keeps at least as much, or many rows an hour would hardly let it advance.
                if reading.size() >= limit
                    && let incomplete = self.clock.earliest_after(t)?
                    && span.start < incomplete - (t - incomplete)
                {
                    span.end = span.end.min(incomplete - 1);
                    return Ok(true);
                }
                reading.add(t, row.point()?).map(|()| false)
            })
        })?;
        reading.finish(span)
    }

    /// Reads the rows of several objects, each in its span, in the order of the table's pages. Each
    /// starts with room for `usual` rows, and gets `None` if its rows take too much memory.
    ///
    /// It fails if an id is spelled in two ways, or if it finds far more rows than it can hold.
    pub fn rows_of_many(
        &self,
        wanted: &[(&Opaque, Span)],
        usual: usize,
    ) -> Result<Vec<Option<Reading>>> {
        let Some(all) = wanted.iter().map(|&(_, span)| span).reduce(Span::union) else {
            return Ok(Vec::new());
        };
        let ids = Array(Vec::from_iter(wanted.iter().map(|&(id, _)| id.clone())));
        let (mut readings, mut room, mut seen) = (FxHashMap::default(), 0_usize, 0_usize);
        for id in &ids.0 {
            let mut reading = Reading::new(self.lonlat, true, now());
            reading.make_room(usual)?;
            room += reading.room();
            readings.insert(id.clone(), Some(reading));
        }
        let see = |row: &mut Row| {
            seen += 1;
            let found = readings.get_mut(&row.get::<Opaque>()?).filter(|_| seen <= 4 * MOST_ROWS);
            let slot = found.ok_or(Error::Misuse("these objects cannot be read together"))?;
            if let (Some(reading), Some(t)) = (slot.as_mut(), self.clock.instant(row.get()?)?) {
                room -= reading.room();
                reading.add(t, row.point()?)?;
                if reading.size() <= ROWS_IN_A_STEP.1 && room + reading.room() <= MOST_ROWS {
                    room += reading.room();
                } else {
                    *slot = None;
                }
            }
            Ok(false)
        };
        let which = (None, When::In(all));
        with_settings(&[(c"enable_indexscan", c"off"), (c"enable_bitmapscan", c"on")], || {
            self.with_query("rows_of_many", which, &[&ids], |query| query.until(see))
        })?;
        Ok(ids.0.iter().map(|id| readings.remove(id).flatten()).collect())
    }

    /// The first `limit` times in `span` of the rows of the statement `times` or `any_row`.
    pub fn times(
        &self,
        name: &str,
        id: Option<&Opaque>,
        span: Span,
        limit: usize,
    ) -> Result<Vec<Micros>> {
        let mut times = Vec::new();
        self.with_query(name, (id, When::In(span)), &[], |query| {
            query.until(|row| {
                let t = self.clock.instant(row.get()?)?.filter(|&t| span.holds(t));
                t.map_or(Ok(()), |t| push(&mut times, t)).map(|()| times.len() >= limit)
            })
        })?;
        Ok(times)
    }
}
