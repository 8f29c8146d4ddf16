//! The procedures `archive` and `purge`.

use pgrx::pg_sys::ShareLock;

use super::handle::Fleet;
use super::migration;
use super::refresh::{Refresh, failure};
use super::source::{Source, When};
use super::step::Keeper;
use crate::calendar::{Micros, Utc};
use crate::error::{Error, Refusal, Result, push};
use crate::fleet::USABLE;
use crate::geometry::Span;
use crate::pg::server::database::{
    Anchor, Array, Opaque, Relation, briefly, commit, notice, now, with_settings,
};
use crate::pg::server::{Time, export, required};

export!(hotspot_fleet_archive, hotspot_fleet_purge);

/// How many rows a purge lists between two refreshes, and deletes in one transaction at most.
const ROWS_AT_A_TIME: usize = 20_000;

/// Checks the argument, and starts the procedure.
fn begin(anchor: Anchor, before: Option<Time>) -> Result<Micros> {
    let Time(before) = required(before, "before")?;
    if before > now() {
        return Err(Error::with_hint(
            format!("before ({}) lies in the future", Utc(before)),
            "Only the past can be archived. Give a time such as now() - interval '30 days'.",
        ));
    }
    migration::begin(anchor).map(|_| before)
}

fn hotspot_fleet_archive(anchor: Anchor, before: Option<Time>) -> Result<()> {
    archive(anchor, begin(anchor, before)?)
}

fn archive(anchor: Anchor, before: Micros) -> Result<()> {
    // What a writer has begun to delete is applied before the archive grows over it.
    let fleet = Fleet::for_writing(anchor)?;
    fleet.as_owner(|| Ok(fleet.relation(c"changes").map(|log| log.wait_for_holders(ShareLock))))?;
    let earlier = Span::new(Micros::MIN, before.saturating_sub(1));
    Refresh::committing(anchor).run(earlier.cut(USABLE))?;
    let rest = Refresh::in_one_transaction(anchor);
    rest.run(None)?;
    let has_cut_kept = rest.in_turn(|Keeper { fleet, arguments, .. }| {
        require_no_failure(fleet, before, "Nothing is archived")?;
        if before < arguments.archived_before {
            let kept = Utc(arguments.archived_before);
            notice(&format!("the archive of fleet {} already ends at {kept}", fleet.schema), None);
        }
        fleet.query("set_archived", &[&Time(before)]).run()?;
        let Some(Span { start, end }) = earlier.cut(USABLE) else { return Ok(false) };
        fleet.query("trim_kept", &[&None::<i32>, &Time(start), &Time(end)]).has_row()
    })?;
    if has_cut_kept { rest.run(None) } else { Ok(()) }
}

fn require_no_failure(fleet: &Fleet, before: Micros, outcome: &str) -> Result<()> {
    failure(fleet, Some(before))?.map_or(Ok(()), |(message, _)| {
        let hint = format!("{outcome}. {}.problems shows where.", fleet.schema);
        Err(Refusal::Failure.with(message, hint))
    })
}

/// Rows of one object that are to be deleted.
struct Listed {
    id: Opaque,
    /// It holds their usable times.
    span: Span,
    hashes: Array<i64>,
}

fn hotspot_fleet_purge(anchor: Anchor, before: Option<Time>) -> Result<()> {
    let before = begin(anchor, before)?;
    let fleets = fleets_on_the_source(anchor)?;
    for &other in &fleets {
        archive(other, before)?;
        commit(&anchor);
    }
    let fleet = Fleet::for_writing(anchor)?;
    let source = fleet.as_owner(|| Source::required(&fleet, &fleet.arguments()?))?;
    let mut start = USABLE.start;
    while start < before {
        let piece = fleet.as_owner(|| source.first_piece(Span::new(start, before - 1)))?;
        purge(anchor, &fleets, &source, piece, before)?;
        commit(&anchor);
        start = piece.end + 1;
    }
    Ok(())
}

/// It lists some rows, refreshes every fleet on the table, and deletes the listed rows that have not
/// changed. Each was committed before that refresh began, and so has been read.
fn purge(
    anchor: Anchor,
    fleets: &[Anchor],
    source: &Source,
    piece: Span,
    before: Micros,
) -> Result<()> {
    let mut ids = as_caller(|| {
        source.with_query("old_ids", (None, When::Old(piece)), &[], |query| {
            query.all(|row| Ok(row.nullable()?.unwrap_or(Opaque::null(source.ids.kind))))
        })
    })?;
    if ids.is_empty() {
        return Ok(());
    }
    loop {
        let (mut batch, mut rows) = (Vec::new(), 0);
        while let Some(id) = ids.pop_if(|_| rows < ROWS_AT_A_TIME) {
            let listed = as_caller(|| list(source, id, piece))?;
            rows += listed.hashes.0.len();
            batch.extend((!listed.hashes.0.is_empty()).then_some(listed));
        }
        for &other in fleets {
            read(other, source, &batch)?;
            require_no_failure(&Fleet::for_writing(other)?, before, "Nothing more is deleted")?;
        }
        if batch.is_empty() {
            return Ok(());
        }
        for Listed { id, span, hashes } in batch {
            let which = (Some(&id), When::Old(span));
            let delete =
                || source.with_query("delete_old", which, &[&hashes], |it| it.all(|_| Ok(())));
            let deleted = briefly(|| as_caller(delete))?.len();
            commit(&anchor);
            ids.extend((hashes.0.len() == ROWS_AT_A_TIME && deleted > 0).then_some(id));
        }
    }
}

/// The table's own triggers expect the caller's settings. A policy raises an error.
fn as_caller<R>(work: impl FnOnce() -> R) -> R {
    with_settings(&[(c"row_security", c"off")], work)
}

/// The object's first rows in `piece`.
fn list(source: &Source, id: Opaque, piece: Span) -> Result<Listed> {
    let (mut hashes, mut span) = (Vec::new(), None::<Span>);
    let which = (Some(&id), When::Old(piece));
    source.with_query("old_rows_of_one", which, &[], |query| {
        query.until(|row| {
            let t = source.clock.instant(row.get()?)?.unwrap_or(USABLE.start);
            if t <= piece.end {
                span = Some(span.map_or(Span::new(t, t), |span| span.union(Span::new(t, t))));
                push(&mut hashes, row.get()?)?;
            }
            Ok(hashes.len() == ROWS_AT_A_TIME)
        })
    })?;
    Ok(Listed { id, span: span.unwrap_or(USABLE), hashes: Array(hashes) })
}

/// Refreshes a fleet. One without triggers has to be told of the listed rows.
fn read(anchor: Anchor, purged: &Source, batch: &[Listed]) -> Result<()> {
    let refresh = Refresh::committing(anchor);
    let doubted = refresh.in_turn(|Keeper { fleet, arguments, source }| {
        if arguments.follows {
            return Ok(None);
        } else if source.mapping.id != purged.mapping.id {
            return Ok(batch.iter().map(|listed| listed.span).reduce(Span::union));
        }
        for Listed { id, span, .. } in batch {
            fleet.query("log_change", &[id, &Time(span.start), &Time(span.end)]).run()?;
        }
        Ok(None)
    })?;
    refresh.run(doubted)
}

/// All fleets that read the rows, this one included. It refuses if one could not be kept safe.
fn fleets_on_the_source(anchor: Anchor) -> Result<Vec<Anchor>> {
    let describe = |anchor| {
        let fleet = Fleet::for_writing(anchor)?;
        fleet.as_owner(|| {
            let arguments = fleet.arguments()?;
            let mapping = Source::required(&fleet, &arguments)?.mapping;
            Ok((mapping.relation, (mapping.t, arguments.t_in)))
        })
    };
    let ((table, time), fleet) = (describe(anchor)?, Fleet::for_writing(anchor)?);
    let tables = fleet.as_owner(|| fleet.query("fleets_on", &[&table.0]).all(|row| row.get()))?;
    let mut all = Vec::new();
    for relation in tables.into_iter().map(Relation) {
        let mut other = anchor;
        other.relation = relation;
        let refuse = |reason: &str| {
            Ok::<_, Error>(Refusal::State.with(
                format!("cannot purge {}: fleet {} {reason}", table.full_name()?, relation.schema_name()?),
                "Nothing is deleted. Detach that fleet, or archive each fleet and delete the rows yourself.",
            ))
        };
        if Fleet::for_writing(other)?.with_owners_rights(|| Ok(())).is_err() {
            return Err(refuse("reads it too, and only its owner can refresh it")?);
        }
        migration::begin(other)?;
        match describe(other)? {
            (own, _) if own != table => {
                return Err(refuse("reads its rows through another table or view")?);
            }
            (_, own) if own != time => return Err(refuse("has another column of times")?),
            _ => all.push(other),
        }
    }
    Ok(all)
}
