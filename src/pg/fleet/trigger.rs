//! The trigger that logs where a source changes.
//!
//! It runs in the user's own writes, so it evaluates no expression, needs no right, and fails for
//! no value. Where it cannot log, the next refresh fails instead.

use std::cell::RefCell;

use super::source::clock;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{Cells, Clock, USABLE};
use crate::geometry::Span;
use crate::pg::server::database::{Attribute, Changed, Done, Expression, Fired, Log, Opaque};
use crate::pg::server::{ServerZone, Time, export};

export!(hotspot_fleet_log);

/// What one statement knows of a fleet. It goes with the statement, so a rollback can never leave
/// it believing that it has logged a cell.
struct Follower {
    log: Log,
    id: Attribute,
    t: Attribute,
    /// The columns that the fleet reads. `None` if any update may change what it reads.
    read: Option<Vec<Attribute>>,
    clock: Clock<ServerZone>,
    /// By whether rows may have gone, and by whether they have an id.
    cells: [[Cells; 2]; 2],
}

fn hotspot_fleet_log(fired: Fired) -> Result<Done> {
    let mut kept = fired.kept::<RefCell<Option<Option<Follower>>>>()?.borrow_mut();
    if kept.is_none() {
        *kept = Some(Follower::new(&fired)?);
    }
    let Some(Some(follower)) = &mut *kept else { return Ok(Done) };
    match fired.rows() {
        (None, None) => {
            follower.append(&Opaque::null(follower.id.kind()), Some(USABLE), true, true)
        }
        (None, Some(new)) => follower.note(new, false)?,
        (Some(old), None) => follower.note(old, true)?,
        (Some(old), Some(new)) => {
            let differs = |column: &Attribute| old.image(column) != new.image(column);
            if follower.read.as_ref().is_none_or(|read| read.iter().any(differs)) {
                follower.note(old, true)?;
                if differs(&follower.id) || differs(&follower.t) {
                    follower.note(new, false)?;
                }
            }
        }
    }
    Ok(Done)
}

impl Follower {
    /// Anyone may put this function in a trigger. So it only logs for a view that reads the very
    /// table, and only to the table `changes` of that view's schema and owner.
    fn new(fired: &Fired) -> Result<Option<Self>> {
        let Some(view) = fired.named_relation() else { return Ok(None) };
        let (Some(log), t_in) = (view.sibling(c"changes"), fired.first_argument()?) else {
            return Ok(None);
        };
        let found = Expression::of_view(view, |source, columns| {
            let is_ours =
                view.sibling(c"mapping") == Some(view) && fired.relation().belongs_to(source);
            let key = |at: usize| fired.attribute(source, columns.get(at)?.stored_column()?);
            let (true, Some(id), Some(t)) = (is_ours, key(0), key(1)) else { return Ok(None) };
            let read = columns.iter().flat_map(Expression::columns);
            let read = read.map(|number| fired.attribute(source, number)).collect();
            let clock = clock(t.kind(), t_in.as_deref()).ok();
            Ok(clock.map(|clock| Self {
                log: Log(log),
                id,
                t,
                read,
                clock,
                cells: Default::default(),
            }))
        });
        found.map(Option::flatten)
    }

    #[inline]
    fn note(&mut self, row: Changed, erases: bool) -> Result<()> {
        let t: Option<Micros> =
            row.get(&self.t)?.and_then(|raw| self.clock.instant(raw).ok().flatten());
        let id = row.image(&self.id);
        let cells = &mut self.cells[usize::from(erases)][usize::from(id.is_some())];
        if let Some(cell) = cells.add(id.unwrap_or_default(), t) {
            self.append(&row.copy(&self.id)?, cell, erases, false);
        }
        Ok(())
    }

    fn append(&self, id: &Opaque, span: Option<Span>, erases: bool, everyone: bool) {
        let [first, last] = [span.map(|span| Time(span.start)), span.map(|span| Time(span.end))];
        self.log.append(&[id, &first, &last, &erases, &everyone]);
    }
}
