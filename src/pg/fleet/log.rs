//! The trigger that logs where a source changes.
//!
//! It runs inside the user's own writes, and must never make them fail. So it evaluates no
//! expression, needs no rights, and accepts any value. If the fleet has been altered so that it
//! cannot log, it warns.

use std::cell::RefCell;

use pgrx::pg_sys::Oid;

use super::handle::on_catalog;
use super::source::clock;
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{Cells, Clock, USABLE};
use crate::pg::server::database::{
    Attribute, Changed, Expression, Fired, Log, Parameter, Placed, Relation, is_replicating,
    warning,
};
use crate::pg::server::{ServerZone, Time, export};

export!(hotspot_fleet_log);

/// What one statement knows of a fleet. It is dropped with the statement, so after a rollback it
/// cannot wrongly believe that a cell is logged.
struct Follower {
    log: Log,
    /// Whether the table is the source itself, and not one under it.
    is_source: bool,
    id: Attribute,
    t: Attribute,
    /// The columns that the fleet reads. `None` if any update may change what it reads.
    read: Option<Vec<Attribute>>,
    clock: Clock<ServerZone>,
    /// By whether rows may have gone, and by whether they have an id.
    cells: [[Cells; 2]; 2],
}

fn hotspot_fleet_log(call: Placed<Fired>) -> Result<()> {
    let (mut kept, fired) = (call.memory::<RefCell<Option<Duty>>>().borrow_mut(), call.argument);
    let duty = match &mut *kept {
        Some(duty) => duty,
        none => none.insert(Duty::of(&fired)?),
    };
    let is_well = match duty {
        Duty::Log(follower) => follower.log(&fired)?,
        Duty::None => true,
        Duty::Impossible => false,
    };
    if !is_well {
        *duty = Duty::None;
        warning(
            &format!("a fleet cannot note the changes of {}", fired.relation().full_name()?),
            Some("All of its tables and views need one owner. Then call its attach()."),
        );
    }
    Ok(())
}

enum Duty {
    Log(Box<Follower>),
    /// The table has left the source, or the publisher's fleet has logged the change already.
    None,
    Impossible,
}

impl Duty {
    /// Anyone can put this function in a trigger of their own. So it logs only if the named view
    /// reads this very table, and only to the `changes` table with that view's schema and owner.
    fn of(fired: &Fired) -> Result<Self> {
        let Some(view) = fired.named_relation() else { return Ok(Self::Impossible) };
        let (Some(log), t_in) = (view.sibling(c"changes"), fired.first_argument()?) else {
            return Ok(Self::Impossible);
        };
        if is_replicating() && on_catalog("subscription", &[&log.0], |it| it.has_row())? {
            return Ok(Self::None);
        }
        let found = Expression::of_view(view, |source, columns| {
            if !fired.relation().belongs_to(source) {
                return Ok(Some(Self::None));
            }
            let key = |at: usize| fired.attribute(source, columns.get(at)?.stored_column()?);
            let is_mapping = view.sibling(c"mapping") == Some(view);
            let (true, Some(id), Some(t)) = (is_mapping, key(0), key(1)) else { return Ok(None) };
            let read = columns.iter().flat_map(Expression::columns);
            let read = read.map(|number| fired.attribute(source, number)).collect();
            let (log, is_source, cells) =
                (Log(log), fired.relation() == source, Default::default());
            let follower = |clock| Follower { log, is_source, id, t, read, clock, cells };
            Ok(clock(t.kind(), t_in.as_deref())
                .ok()
                .map(|clock| Self::Log(Box::new(follower(clock)))))
        });
        Ok(found?.flatten().unwrap_or(Self::Impossible))
    }
}

impl Follower {
    /// It gives false if the fleet's table cannot take the entry.
    fn log(&mut self, fired: &Fired) -> Result<bool> {
        let (old, new) = match fired.rows() {
            (None, Some(new)) => return self.note(new, false),
            (Some(old), None) => return self.note(old, true),
            (Some(old), Some(new)) => (old, new),
            (None, None) => return self.note_truncation(fired.relation()),
        };
        let differs = |column: &Attribute| old.image(column) != new.image(column);
        if self.read.as_ref().is_some_and(|read| !read.iter().any(differs)) {
            return Ok(true);
        }
        if !differs(&self.id) && !differs(&self.t) {
            return self.note(old, true);
        }
        // The exact time lets a refresh take the old fix out of the archive too.
        let is_left = match self.instant(old)? {
            Some(t) => self.log.append(&[&old.copy(&self.id)?, &Time(t), &None::<Time>, &true]),
            None => self.note(old, true)?,
        };
        Ok(is_left && self.note(new, false)?)
    }

    fn note_truncation(&self, table: Relation) -> Result<bool> {
        let append = |name, entry: &[&dyn Parameter]| {
            self.log.0.sibling(name).is_some_and(|log| Log(log).append(entry))
        };
        if !self.is_source {
            return Ok(append(c"truncated", &[&table.0]));
        }
        // A chunk of TimescaleDB can have no such trigger of its own.
        let chunks: Vec<Oid> = on_catalog("chunks_of", &[&table.0], |it| it.all(|row| row.get()))?;
        Ok(append(c"rereads", &[&Time(USABLE.start), &Time(USABLE.end)])
            && chunks.iter().all(|chunk| append(c"truncated", &[chunk])))
    }

    fn instant(&self, row: Changed) -> Result<Option<Micros>> {
        Ok(row.get(&self.t)?.and_then(|raw| self.clock.instant(raw).ok().flatten()))
    }

    fn note(&mut self, row: Changed, erases: bool) -> Result<bool> {
        let (t, id) = (self.instant(row)?, row.image(&self.id));
        let cells = &mut self.cells[usize::from(erases)][usize::from(id.is_some())];
        let Some(cell) = cells.add(id.unwrap_or_default(), t) else { return Ok(true) };
        let [first, last] = [cell.map(|span| Time(span.start)), cell.map(|span| Time(span.end))];
        Ok(self.log.append(&[&row.copy(&self.id)?, &first, &last, &erases]))
    }
}
