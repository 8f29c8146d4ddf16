//! Tying a fleet to a source, and untying it.

use pgrx::pg_sys::{self, AttrNumber};

use super::handle::{Arguments, Fleet};
use super::ids::IdType;
use super::refresh::{Refresh, failure};
use super::schema::{Schema, with_same_rights};
use super::security::{follow_source, guard_changes};
use super::source::{Mapping, Source, clock};
use super::step::Keeper;
use super::{migration, take, triggers};
use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result};
use crate::fleet::{Clock, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{
    Anchor, Expression, FIXED_SPELLING, Relation, attempt, briefly, commit, notice, once_briefly,
    patiently, run_script, warning, with_settings,
};
use crate::pg::server::{Text, export, required};

export!(hotspot_fleet_attach, hotspot_fleet_detach);

/// The arguments about the source, each of which may be left out.
#[derive(Default)]
pub struct Given {
    pub source: Option<Relation>,
    /// `id`, `t`, `x`, `y`, `filter` and `t_in`.
    pub texts: [Option<Text>; 6],
    pub follow: Option<bool>,
}

/// Those arguments, checked.
pub struct Choice {
    mapping: Mapping,
    id_column: AttrNumber,
    t_in: Option<String>,
    follows: bool,
}

/// Checks the arguments. Those in `given` are parsed with the caller's `search_path`, and those
/// left out are taken from `kept`.
pub fn choose(fleet: &Fleet, given: &Given, kept: &Given) -> Result<Choice> {
    let relation = given.source.or(kept.source).ok_or_else(|| {
        Error::with_hint(
            "the fleet's last source no longer exists",
            "Name one, as in source => 'positions'.",
        )
    })?;
    let (name, follows) = (relation.full_name()?, given.follow.or(kept.follow).unwrap_or(true));
    if follows
        && ![pg_sys::RELKIND_RELATION, pg_sys::RELKIND_PARTITIONED_TABLE].contains(&relation.kind())
    {
        return Err(Refusal::Argument.with(
            format!("{name} is not a table, so no trigger can see its changes"),
            "Add follow => false, and call the fleet's reread for the times that change.",
        ));
    }
    let read = |at: usize, argument: &str| {
        let parse = |Text(text): &Text| parse(fleet, relation, argument, text);
        match (&given.texts[at], &kept.texts[at]) {
            (Some(text), _) if at == 4 && text.0.trim().is_empty() => Ok(None),
            (Some(text), _) => parse(text).map(Some),
            (_, text) => with_settings(FIXED_SPELLING, || text.as_ref().map(parse).transpose()),
        }
    };
    let column = |at, argument: &str| {
        let found: Parsed = required(read(at, argument)?, argument)?;
        let number = found.column.ok_or_else(|| {
            Refusal::Argument.with(
                format!("{argument} must be a stored column of {name}, not {}", found.sql),
                "Add a stored generated column, or follow a view with follow => false.",
            )
        })?;
        Ok::<_, Error>((found, number))
    };
    let ((id, id_column), (t, _)) = (column(0, "id")?, column(1, "t")?);
    let (x, y) = (required(read(2, "x")?, "x")?.sql, required(read(3, "y")?, "y")?.sql);
    let filter = read(4, "filter")?.map_or("true".into(), |filter| filter.sql);
    let t_in = given.texts[5].as_ref().or(kept.texts[5].as_ref()).map(|Text(text)| text.clone());
    let t_in = match clock(t.kind, t_in.as_deref())? {
        Clock::Instant => None,
        _ => t_in,
    };
    let mapping = Mapping { relation, id: id.sql, t: t.sql, x, y, filter, t_kind: t.kind };
    Ok(Choice { mapping, id_column, t_in, follows })
}

struct Parsed {
    sql: String,
    kind: pg_sys::Oid,
    column: Option<AttrNumber>,
}

fn parse(fleet: &Fleet, relation: Relation, argument: &str, text: &str) -> Result<Parsed> {
    let wanted = match argument {
        "x" | "y" => Some((pg_sys::FLOAT8OID, "number")),
        "filter" => Some((pg_sys::BOOLOID, "condition")),
        _ => None,
    };
    let outcome = attempt(|| {
        Expression::parse(relation, text, |found| match wanted {
            Some((kind, name)) if !found.can_be(kind) => {
                Err(Error::parameter(format!("it is no {name}")))
            }
            _ if !found.reads_back()? => Err(Error::parameter(
                "it would mean something else after a dump; use a plain operator, or cast to a built-in type",
            )),
            _ => {
                Ok(Parsed { sql: found.sql()?, kind: found.kind(), column: found.stored_column() })
            }
        })
    })?;
    outcome.or_else(|reason| {
        let list = || fleet.query("columns", &[&relation.0]).one(|row| row.nullable::<String>());
        let columns = with_settings(FIXED_SPELLING, list)?.unwrap_or_default();
        let more =
            if wanted.is_some() { ", or write one immutable expression over them" } else { "" };
        Err(Refusal::Argument.with(
            format!("cannot use \"{text:.100}\" as {argument}: {reason}"),
            format!("Name one of the columns of {}{more}: {columns}.", relation.name()?),
        ))
    })
}

impl Choice {
    pub fn id_type(&self, fleet: &Fleet) -> Result<IdType> {
        IdType::of_column(fleet, self.mapping.relation, self.id_column)
    }

    /// The name of an argument in which a fleet differs from this.
    pub fn difference(&self, mapping: Option<Mapping>, of: &Arguments) -> Option<&'static str> {
        let Some(other) = mapping else { return Some("source") };
        let differences = [
            ("source", self.mapping.relation != other.relation),
            ("id", self.mapping.id != other.id),
            ("t", self.mapping.t != other.t),
            ("x", self.mapping.x != other.x),
            ("y", self.mapping.y != other.y),
            ("filter", self.mapping.filter != other.filter),
            ("t_in", self.t_in != of.t_in),
            ("follow", self.follows != of.follows),
        ];
        differences.into_iter().find_map(|(name, differs)| differs.then_some(name))
    }

    /// Ties a detached fleet to the source, and has its next refresh read all but the archive.
    pub fn follow(&self, fleet: &Fleet) -> Result<()> {
        let Self { mapping, t_in, follows, .. } = self;
        let name = mapping.relation.full_name()?;
        run_script(&fleet.sql("mapping", &mapping.blanks(&name)))?;
        mapping.remember(fleet, t_in.as_deref(), *follows)?;
        let arguments = fleet.arguments()?;
        let source = &Source::required(fleet, &arguments)?;
        source.probe()?;
        follow_source(fleet, mapping.relation)?;
        if *follows {
            briefly(|| triggers::add(Keeper { fleet, arguments: &arguments, source }))?;
        }
        take::log_window(fleet, Span::new(arguments.archived_before, Micros::MAX).cut(USABLE))?;
        if arguments.archived_before > USABLE.start {
            take::log_window(fleet, None)?;
        }
        let can_have_index =
            [pg_sys::RELKIND_RELATION, pg_sys::RELKIND_PARTITIONED_TABLE, pg_sys::RELKIND_MATVIEW];
        if can_have_index.contains(&mapping.relation.kind()) && source.indexes()?.is_empty() {
            let index = format!("CREATE INDEX ON {name} ({}, {});", mapping.id, mapping.t);
            notice(&format!("a refresh is slow until the source has this index: {index}"), None);
        }
        Ok(())
    }
}

fn hotspot_fleet_attach(
    anchor: Anchor,
    source: Option<Anchor>,
    id: Option<Text>,
    t: Option<Text>,
    x: Option<Text>,
    y: Option<Text>,
    filter: Option<Text>,
    t_in: Option<Text>,
    follow: Option<bool>,
) -> Result<()> {
    migration::begin(anchor)?;
    let (source, texts) = (source.map(|source| source.relation), [id, t, x, y, filter, t_in]);
    let given = Given { source, texts, follow };
    briefly(|| attach(&Fleet::for_writing(anchor)?, &given))
}

fn attach(fleet: &Fleet, given: &Given) -> Result<()> {
    let (kept, old_source, srid) = fleet.as_owner(|| {
        let old_source = hold_source(fleet)?;
        let arguments = untie(fleet)?;
        let kept = fleet.query("last_mapping", &[]).one(|row| {
            let (source, mut text) = (row.nullable()?.map(Relation), || row.nullable());
            let texts =
                [text()?, text()?, text()?, text()?, text()?, text()?].map(|it| it.map(Text));
            Ok(Given { source, texts, follow: Some(arguments.follows) })
        })?;
        let old_source = old_source.or(kept.source).map(|table| table.0);
        Ok((kept, old_source, arguments.setup.settings.srid))
    })?;
    let choice = fleet.with_owners_rights(|| choose(fleet, given, &kept))?;
    fleet.as_owner(|| {
        let (old, new) = (IdType::of_fleet(fleet)?, choice.id_type(fleet)?);
        if old != new {
            fleet.keep_vacuum_out()?;
            with_same_rights(fleet, || retype(fleet, &old, &new, srid))?;
        }
        fleet.query("untie_leaves", &[&old_source, &given.source.map(|table| table.0)]).run()?;
        choice.follow(fleet)
    })
}

fn hotspot_fleet_detach(anchor: Anchor) -> Result<()> {
    migration::begin(anchor)?;
    patiently(|| {
        // Most of the work is done, and committed, before any writer has to wait.
        let is_ready =
            |keeper: Keeper| triggers::require(keeper).and(keeper.source.require_usable());
        if anchor.can_commit()
            && attempt(|| Refresh::in_one_transaction(anchor).in_turn(is_ready))?.is_ok()
        {
            commit(&anchor);
            Refresh::committing(anchor).run(None)?;
        }
        once_briefly(|| detach(&Fleet::for_writing(anchor)?))
    })
}

fn detach(fleet: &Fleet) -> Result<()> {
    fleet.as_owner(|| {
        if hold_source(fleet)?.is_none() {
            notice(&format!("fleet {} is already detached", fleet.schema), None);
            return Ok(());
        }
        let outcome = attempt(|| Refresh::in_one_transaction(fleet.anchor).run(None))?;
        if let Some(reason) = outcome.err().or(failure(fleet, None)?.map(|(message, _)| message)) {
            warning(&format!("the fleet is detached, but not up to date: {reason}"), None);
        }
        untie(fleet).map(drop)
    })
}

/// Keeps refreshes out, and gives the source with the lock that dropping the triggers needs. A writer
/// locks the source before the fleet's view, so taking them in the same order avoids a deadlock.
fn hold_source(fleet: &Fleet) -> Result<Option<Relation>> {
    fleet.hold("exclude")?;
    let Some(view) = fleet.relation(c"mapping") else { return Ok(None) };
    let source = Expression::of_view(view, |table, _| Ok(table))?;
    if fleet.query("has_triggers", &[&view.0, &source.map(|table| table.0)]).one(|row| row.get())? {
        let tables = source.map_or(Vec::new(), Relation::family);
        Relation::lock_each(tables, pg_sys::AccessExclusiveLock)?;
    }
    Ok(source)
}

/// Drops all that depends on the source, and remembers the arguments.
fn untie(fleet: &Fleet) -> Result<Arguments> {
    let arguments = fleet.arguments()?;
    if let Some(mapping) = Mapping::of(fleet)?
        && mapping.lost_name(fleet)?.is_none()
    {
        mapping.remember(fleet, arguments.t_in.as_deref(), arguments.follows)?;
    }
    let drop = || run_script(&fleet.sql("drop_mapping", &[]));
    with_settings(&[(c"client_min_messages", c"warning")], drop).map(|()| arguments)
}

/// Gives the ids another type, and makes the fleet's views and routines anew.
fn retype(fleet: &Fleet, old: &IdType, new: &IdType, srid: i32) -> Result<()> {
    let message = |reason: &str| {
        format!("id cannot change from {} to {}: {reason}", old.declared, new.declared)
    };
    attempt(|| fleet.define("drop_questions", &[]))?.map_err(|reason| {
        Refusal::State.with(
            message(&reason),
            "The fleet's views and functions have to be made anew. Drop your own that use \
                 them, and any combined fleet with this part. Make those again after attach.",
        )
    })?;
    let refuse = |reason: &str| {
        Refusal::Argument.with(
            message(reason),
            "Use a type that every id of the fleet can be assigned to, and that keeps them apart. \
             Drop a policy on objects first, and make it again after attach.",
        )
    };
    attempt(|| fleet.define("retype_id", &new.blanks()))?.map_err(|reason| refuse(&reason))?;
    if fleet.query("has_equal_ids", &[]).one(|row| row.get())? {
        return Err(refuse("two objects would get the same id"));
    }
    fleet.define("id_index", &new.blanks())?;
    guard_changes(fleet, new)?;
    Schema::own(fleet, new, srid).define()
}
