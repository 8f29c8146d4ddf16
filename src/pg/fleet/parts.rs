//! Fleets that are asked as one, and the checks that they may be.

use std::cell::RefCell;
use std::rc::Rc;

use super::handle::Fleet;
use super::ids::IdType;
use super::records::Asked;
use crate::error::{Error, Refusal, Result, collect, push};
use crate::fleet::Setup;
use crate::fleet::encounters::Key;
use crate::pg::server::database::{
    Anchor, FIXED_SPELLING, Opaque, Parameter, Placed, Planning, Wrapped, with_settings,
};
use crate::pg::server::export;

export!(hotspot_fleet_apart);

/// An object's key is its number, plus the position of its fleet among the parts times this.
pub const PART: Key = 1 << 32;
/// A statement looks up this many ids one by one. Past that, it compares all ids at once.
const MOST_LOOKUPS: usize = 2;

/// At least one.
pub struct Parts(pub Vec<Fleet>);

impl Parts {
    pub fn new(anchors: Vec<Anchor>) -> Result<Self> {
        if anchors.is_empty() {
            return Err(Error::with_hint("no fleet is given", "Name the schema of each part."));
        }
        collect(anchors.into_iter().map(Fleet::for_reading)).map(Self)
    }

    /// The setup that all parts have. It fails if one has another, or an unknown layout.
    pub fn setup(&self) -> Result<Setup> {
        let (first, setup) = (&self.0[0], self.0[0].arguments()?.setup);
        for part in &self.0[1..] {
            if let Some(argument) = setup.difference(&part.arguments()?.setup) {
                return Err(Refusal::State.with(
                    format!("fleets {} and {} differ in {argument}", first.schema, part.schema),
                    "Compare their views status, and call reconfigure on one of them.",
                ));
            }
        }
        Ok(setup)
    }

    pub fn asked(self) -> Result<Vec<Rc<Asked>>> {
        let setup = self.setup()?;
        collect(self.0.into_iter().map(|part| Ok(Rc::new(Asked::with_setup(setup, part)))))
    }

    /// One statement for each part, by its position, joined into one.
    pub fn union(&self, sql: impl Fn(usize, &Fleet) -> Result<String>) -> Result<String> {
        let each = collect(self.0.iter().enumerate().map(|(position, part)| sql(position, part)))?;
        Ok(each.join("\nUNION ALL\n"))
    }

    /// Fails if two parts have fixes of one object: of the object `only`, or else of any.
    pub fn check_apart(&self, only: Option<&Opaque>) -> Result<()> {
        let [first, _, ..] = &self.0[..] else { return Ok(()) };
        let condition = match only {
            Some(_) => {
                let ids = with_settings(FIXED_SPELLING, || IdType::of_fleet(first))?;
                first.sql("only_id", &ids.blanks())
            }
            None => String::new(),
        };
        let rows = self.union(|position, part| {
            Ok(part.sql("part_ids", &[("position", &position.to_string()), ("only", &condition)]))
        })?;
        let parameters = Vec::from_iter(only.map(|id| id as &dyn Parameter));
        let shared = first
            .query_with("shared_id", &[("rows", &rows)], &parameters, Planning::Freely)
            .first(|row| Ok((row.get::<String>()?, [row.get::<i32>()?, row.get()?])))?;
        shared.map_or(Ok(()), |(id, positions)| {
            let [one, other] = positions.map(|position| &self.0[position as usize].schema);
            Err(Refusal::State.with(
                format!("object {id} is in both fleet {one} and fleet {other}"),
                "Keep each object in one part. Delete its rows from the other source and refresh, \
                 and forget any that are archived.",
            ))
        })
    }
}

/// The ids that a statement has found to be in one part only.
#[derive(Default)]
struct Checked {
    some: Vec<Opaque>,
    is_all: bool,
}

/// True, or an error. With NULL for `id` it checks the setups, and otherwise that object.
fn hotspot_fleet_apart(parts: Placed<Vec<Anchor>>, Wrapped(id): Wrapped) -> Result<bool> {
    if id.is_null() {
        return Parts::new(parts.argument)?.setup().map(|_| true);
    }
    let memory = parts.memory::<RefCell<Checked>>();
    let mut checked = memory.take();
    if !checked.is_all && !checked.some.contains(&id) {
        checked.is_all = checked.some.len() == MOST_LOOKUPS;
        Parts::new(parts.argument)?.check_apart((!checked.is_all).then_some(&id))?;
        push(&mut checked.some, id)?;
    }
    memory.replace(checked);
    Ok(true)
}
