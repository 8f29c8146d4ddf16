//! The trigger that logs where a source changes.
//!
//! It runs inside the user's own writes, and must never make them fail. So it evaluates no
//! expression, needs no rights, and accepts any value. If the fleet has been altered so that it
//! cannot log, it warns.

use std::cell::RefCell;

use super::source::clock;
use crate::error::Result;
use crate::fleet::{Cells, Clock, USABLE};
use crate::pg::server::database::{
    Attribute, Changed, Done, Expression, Fired, Log, Parameter, warning,
};
use crate::pg::server::{ServerZone, Time, export};

export!(hotspot_fleet_log);

/// What one statement knows of a fleet. It is dropped with the statement, so after a rollback it
/// cannot wrongly believe that a cell is logged.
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
    let is_first = kept.is_none();
    if is_first {
        *kept = Some(Follower::new(&fired)?);
    }
    let is_logged = match kept.as_mut().and_then(Option::as_mut) {
        Some(follower) => follower.log(&fired)?,
        None => !is_first,
    };
    if !is_logged {
        *kept = Some(None);
        warning(
            &format!("a fleet cannot note the changes of {}", fired.relation().full_name()?),
            Some("All of its tables and views need one owner. Then call its attach()."),
        );
    }
    Ok(Done)
}

impl Follower {
    /// Anyone can put this function in a trigger of their own. So it logs only if the named view
    /// reads this very table, and only to the `changes` table with that view's schema and owner.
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

    /// It gives false if the fleet's table cannot take the entry.
    #[inline]
    fn log(&mut self, fired: &Fired) -> Result<bool> {
        let (old, new) = match fired.rows() {
            (None, Some(new)) => return self.note(new, false),
            (Some(old), None) => return self.note(old, true),
            (Some(old), Some(new)) => (old, new),
            (None, None) => {
                let all: &[&dyn Parameter] = &[&Time(USABLE.start), &Time(USABLE.end)];
                return Ok(self.log.0.sibling(c"rereads").is_some_and(|log| Log(log).append(all)));
            }
        };
        let differs = |column: &Attribute| old.image(column) != new.image(column);
        if self.read.as_ref().is_some_and(|read| !read.iter().any(differs)) {
            return Ok(true);
        }
        let has_moved = differs(&self.id) || differs(&self.t);
        Ok(self.note(old, true)? && (!has_moved || self.note(new, false)?))
    }

    #[inline]
    fn note(&mut self, row: Changed, erases: bool) -> Result<bool> {
        let t = row.get(&self.t)?.and_then(|raw| self.clock.instant(raw).ok().flatten());
        let id = row.image(&self.id);
        let cells = &mut self.cells[usize::from(erases)][usize::from(id.is_some())];
        let Some(cell) = cells.add(id.unwrap_or_default(), t) else { return Ok(true) };
        let [first, last] = [cell.map(|span| Time(span.start)), cell.map(|span| Time(span.end))];
        Ok(self.log.append(&[&row.copy(&self.id)?, &first, &last, &erases]))
    }
}
