//! The type of a fleet's ids, and how it changes.

use std::fmt;

use pgrx::pg_sys::{AttrNumber, Oid};

use super::handle::Fleet;
use super::schema::Schema;
use super::statements::Blank;
use crate::error::{Error, Refusal, Result};
use crate::pg::server::database::{Comparison, Parameter, Planning, Relation, attempt, run_script};

/// The number of the column `id` in the table `objects`.
const ID_COLUMN: AttrNumber = 2;

/// All of it is SQL.
#[derive(PartialEq)]
pub struct IdType {
    declared: String,
    /// Without any domain or length.
    base: String,
    /// The type of an argument `ids`. There are no arrays of arrays, so such ids are given as text.
    /// `SELECT unnest(ids)::@id_base@` lists them either way.
    array: String,
    collation: String,
    /// The operator of the type's b-tree order, which need not be the `=` on the `search_path`.
    pub equals: String,
    less: String,
    index: &'static str,
    pub kind: Oid,
}

impl fmt::Display for IdType {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(format!("{} {}", self.declared, self.collation).trim_end())
    }
}

impl IdType {
    pub fn of_fleet(fleet: &Fleet) -> Result<Self> {
        let objects = fleet.relation(c"objects").ok_or_else(|| {
            Refusal::State.with(
                format!("fleet {} has no table \"objects\" with its owner", fleet.schema),
                "All of a fleet's tables and views need one owner, and keep their names.",
            )
        })?;
        Self::of_column(fleet, objects, ID_COLUMN)
    }

    pub fn of_column(fleet: &Fleet, relation: Relation, column: AttrNumber) -> Result<Self> {
        let ([declared, base, array, collation], is_long): ([String; 4], bool) = fleet
            .query("column", &[&relation.0, &i32::from(column)])
            .one(|row| Ok(([row.get()?, row.get()?, row.get()?, row.get()?], row.get()?)))?;
        let comparison = Comparison::of_column(relation, column).ok_or_else(|| {
            Error::with_hint(
                format!("id has the type {declared}, which has no order"),
                "Name a column that can be sorted, such as one of text or of integers.",
            )
        })?;
        let operator = |oid: Oid| fleet.query("operator", &[&oid]).one(|row| row.get());
        Ok(Self {
            declared,
            base,
            array,
            collation,
            equals: operator(comparison.equals)?,
            less: operator(comparison.less)?,
            index: if is_long && comparison.has_hash { "hash" } else { "btree" },
            kind: comparison.kind,
        })
    }

    pub fn blanks(&self) -> [Blank<'_>; 7] {
        [
            ("id_type", &self.declared),
            ("id_base", &self.base),
            ("id_array", &self.array),
            ("id_collation", &self.collation),
            ("id_index", self.index),
            ("equals", &self.equals),
            ("less", &self.less),
        ]
    }

    /// Gives a fleet this type. Its views and routines are made anew, with the rights they had.
    pub fn retype(&self, fleet: &Fleet, old: &Self, srid: i32) -> Result<()> {
        let rights = |verb: &str| {
            let parameters: &[&dyn Parameter] = &[&fleet.schema.as_str(), &verb];
            let all = fleet.query_with("grants", &[], parameters, Planning::Always);
            all.all(|row| row.get::<String>()).map(|statements| statements.join(";\n"))
        };
        let granted = rights("GRANT")?;
        let message = |reason: &str| {
            format!("id cannot change from {} to {}: {reason}", old.declared, self.declared)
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
                "Use a type that every id of the fleet can be assigned to, and that keeps them apart.",
            )
        };
        attempt(|| fleet.define("retype_id", &self.blanks()))?.map_err(|reason| refuse(&reason))?;
        if fleet.query("has_equal_ids", &[]).one(|row| row.get())? {
            return Err(refuse("two objects would get the same id"));
        }
        Schema::own(fleet, self, srid).define()?;
        run_script(&rights("REVOKE")?)?;
        run_script(&granted)
    }
}
