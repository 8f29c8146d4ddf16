//! Making an object anew, under other settings or rules.

use super::handle::Fleet;
use super::ids::IdType;
use super::save::save;
use super::store::{Lock, Object};
use crate::calendar::Micros;
use crate::error::Result;
use crate::fleet::{Draft, Progress, Setup, Store};
use crate::geometry::Span;

/// Makes an object's chunks and timeline anew from its own fixes. Its rows keep their keys.
pub fn rebuild(fleet: &Fleet, ids: &IdType, number: i32, old: &Setup, setup: &Setup) -> Result<()> {
    fleet.by_key(|| {
        let found = Object::load(fleet, ids, &[number], Lock::Wait)?.pop();
        let Some(from) = found.filter(|object| object.stored.fixes > 0) else { return Ok(()) };
        let number = fleet.query("renumber", &[&number]).one(|row| row.get())?;
        let to = Object::new(fleet, number, from.id.clone(), Progress::default());
        to.chunks.replace(Draft::knowing(Micros::MIN, Vec::new()));
        to.replace_rows(Span::ALWAYS, &[])?;
        from.upkeep(old).copy_to(to.upkeep(setup))?;
        from.remove_chunks(Span::ALWAYS)?;
        from.replace_strays(Span::ALWAYS, &[])?;
        save(fleet, &[from, to], setup)
    })
}
