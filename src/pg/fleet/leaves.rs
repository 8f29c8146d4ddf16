//! Noticing what no trigger sees: the tables that hold a source's rows come, go and are rewritten.
//!
//! A leaf is a partition, a chunk, an inheritance child, or the source itself. The table `leaves`
//! has them as the last refresh found them, and the table `fleet` a digest that is quick to compare.

use pgrx::pg_sys::Oid;
use rustc_hash::FxHashMap;

use super::arrays::Columns;
use super::step::Keeper;
use crate::calendar::DAY;
use crate::error::Result;
use crate::fleet::{Cause, Clock, Raw, Spans, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{Parameter, Planning, Query, Row, with_settings};

struct Leaf {
    relation: Oid,
    name: String,
    file: Oid,
    /// The versions of its row trigger and of its ties to the source. They change whenever the
    /// trigger may have missed a row.
    trigger: Option<String>,
    /// It holds all its usable times.
    span: Span,
    /// It is unlogged, and the server has crashed.
    was_emptied: bool,
    /// It is new, and has never had a row.
    is_empty: bool,
}

impl Leaf {
    fn read(row: &mut Row, span: impl FnOnce(&mut Row) -> Result<Span>) -> Result<Self> {
        let (relation, name, file, trigger) = (row.get()?, row.get()?, row.get()?, row.nullable()?);
        let (span, was_emptied, is_empty) = (span(row)?, row.get()?, row.get()?);
        Ok(Self { relation, name, file, trigger, span, was_emptied, is_empty })
    }
}

/// Runs a statement of `leaves.sql` on the tables under the source.
pub fn about_tree<R>(
    Keeper { fleet, source, .. }: Keeper,
    name: &str,
    blanks: &[(&str, &str)],
    run: impl FnOnce(Query) -> Result<R>,
) -> Result<R> {
    let view = fleet.relation(c"mapping").map(|view| view.0);
    let parameters: &[&dyn Parameter] = &[&source.mapping.relation.0, &view, &source.mapping.t];
    let alive =
        fleet.relation(c"alive").map_or("NULL::boolean".into(), |_| fleet.sql("is_alive", &[]));
    let tree = fleet.sql("tree", &[]);
    let blanks = [&[("tree", tree.as_str()), ("alive", &alive)], blanks].concat();
    fleet.by_key(|| run(fleet.query_with(name, &blanks, parameters, Planning::Once)))
}

fn digest(keeper: Keeper) -> Result<String> {
    about_tree(keeper, "digest", &[], |query| query.one(|row| row.get()))
}

pub fn are_as_noted(keeper: Keeper) -> Result<bool> {
    Ok(keeper.arguments.digest.as_ref() == Some(&digest(keeper)?))
}

/// Notes the leaves as they are now, and gives the windows to read for what has happened to them.
pub fn notice(keeper: Keeper) -> Result<Vec<(Cause, Span)>> {
    let Keeper { fleet, arguments, .. } = keeper;
    // The digest is the first to be read and the truncations are the last. So whatever happens in
    // between is noticed again, and a truncation is never taken for a loss.
    let digest = Some(digest(keeper)?).filter(|new| arguments.digest.as_ref() != Some(new));
    let new = digest.as_ref().map(|_| list(keeper)).transpose()?;
    let truncated =
        fleet.query("take_truncated", &[]).all(|row| Ok((Cause::Erased, row.span()?)))?;
    let (Some(digest), Some(new)) = (digest, new) else { return Ok(truncated) };

    // After a restore or a cutover the leaves have other numbers, and only their names are left.
    let is_home: bool = fleet.query("is_home", &[&fleet.anchor.relation.0]).one(|row| row.get())?;
    let identity =
        |leaf: &Leaf| if is_home { leaf.relation.to_string() } else { leaf.name.clone() };
    let old = fleet.query("take_leaves", &[]).all(|row| Leaf::read(row, |row| row.span()))?;
    let mut old = FxHashMap::from_iter(old.into_iter().map(|leaf| (identity(&leaf), leaf)));
    let mut windows = truncated;
    for leaf in &new {
        let before = old.remove(&identity(leaf));
        // A table that comes back for other times has lost the rows of its old ones.
        if let Some(old) = before.as_ref().filter(|old| old.trigger.is_some()) {
            let left = Spans::of([old.span]).without(&Spans::of([leaf.span]));
            windows.extend(left.iter().map(|span| (Cause::Lost, span)));
        }
        let cause = match &before {
            Some(_) if leaf.was_emptied => Cause::Lost,
            _ if !is_home || !arguments.follows => continue,
            None if leaf.is_empty => continue,
            None => Cause::Doubt,
            Some(old) if old.trigger.is_some() && old.trigger != leaf.trigger => Cause::Erased,
            Some(old) if old.file != leaf.file => Cause::Doubt,
            Some(_) => continue,
        };
        windows.push((cause, leaf.span));
        windows.extend((cause == Cause::Lost).then_some((Cause::Doubt, leaf.span)));
    }
    windows.extend(old.values().map(|leaf| (Cause::Lost, leaf.span)));
    if arguments.digest.is_none() || !is_home && arguments.follows {
        windows.push((Cause::Doubt, USABLE));
    }
    if !is_home {
        fleet.query("catch_up_numbers", &[&fleet.schema]).run()?;
    }
    Columns::of(&new)
        .with("relation", |leaf| leaf.relation)
        .with("name", |leaf| leaf.name.as_str())
        .with("file", |leaf| leaf.file)
        .with("row_trigger", |leaf| leaf.trigger.as_deref())
        .with_span(|leaf| Some(leaf.span))
        .insert(fleet, "leaves")?;
    if about_tree(keeper, "lacks_sign_of_life", &[], |query| query.one(|row| row.get()))? {
        fleet.define("sign_of_life", &[])?;
    }
    fleet.query("set_digest", &[&fleet.anchor.relation.0, &digest]).run().map(|()| windows)
}

fn list(keeper @ Keeper { fleet, source, .. }: Keeper) -> Result<Vec<Leaf>> {
    let has_chunks = fleet.query("has_timescaledb", &[]).one(|row| row.get())?;
    let chunks = fleet.sql(if has_chunks { "chunk_bounds" } else { "no_chunks" }, &[]);
    // The type that bounds are read as. A change of the clocks puts local times out of their order.
    let (t_type, margin) = match source.clock {
        Clock::Instant => ("timestamptz", 0),
        Clock::Local(_) => ("timestamp", DAY / 8),
        Clock::Unix(_) => ("numeric", 0),
    };
    let blanks = [("chunks", chunks.as_str()), ("t_type", t_type)];
    let instant = |raw: Option<Raw>| raw.map_or(Ok(None), |raw| source.clock.instant(raw));
    let span = |row: &mut Row| {
        let start = instant(row.nullable()?)?.map_or(USABLE.start, |t| t - margin);
        let end = instant(row.nullable()?)?.map_or(USABLE.end, |t| t - 1 + margin);
        Ok(Span::new(start.max(USABLE.start), end.min(USABLE.end)))
    };
    with_settings(&[(c"TimeZone", c"UTC")], || {
        about_tree(keeper, "leaves", &blanks, |it| it.all(|row| Leaf::read(row, span)))
    })
}
