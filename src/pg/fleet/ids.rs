//! The type of a fleet's ids.

use pgrx::pg_sys::{AttrNumber, Oid};

use super::handle::Fleet;
use super::statements::Blank;
use crate::error::{Error, Result};
use crate::pg::server::database::Relation;

/// The number of the column `id` in the table `objects`.
const ID_COLUMN: AttrNumber = 2;

/// All of it is SQL.
#[derive(PartialEq)]
pub struct IdType {
    pub declared: String,
    /// Without any domain or length.
    base: String,
    /// The type of an argument `ids`. There are no arrays of arrays, so such ids are given as text.
    /// `SELECT unnest(ids)::@id_base@` lists them either way.
    array: String,
    pub collation: String,
    /// The operator of the type's b-tree order, which need not be the `=` on the `search_path`. It
    /// casts its left side to `base`, so that no operator that someone defines for a domain fits.
    equals: String,
    less: String,
    index: &'static str,
    pub kind: Oid,
}

impl IdType {
    pub fn of_fleet(fleet: &Fleet) -> Result<Self> {
        Self::of_column(fleet, fleet.required(c"objects")?, ID_COLUMN)
    }

    pub fn of_column(fleet: &Fleet, relation: Relation, column: AttrNumber) -> Result<Self> {
        let ([declared, base, array, collation], is_long): ([String; 4], bool) = fleet
            .query("column", &[&relation.0, &i32::from(column)])
            .one(|row| Ok(([row.get()?, row.get()?, row.get()?, row.get()?], row.get()?)))?;
        let known = relation.column_type(column);
        if known.lt_opr == Oid::INVALID || known.eq_opr == Oid::INVALID {
            return Err(Error::with_hint(
                format!("id has the type {declared}, which has no order"),
                "Name a column that can be sorted, such as one of text or of integers.",
            ));
        }
        let operator = |oid: Oid| {
            let name: String = fleet.query("operator", &[&oid]).one(|row| row.get())?;
            Ok::<_, Error>(format!("::{base} {name}"))
        };
        Ok(Self {
            equals: operator(known.eq_opr)?,
            less: operator(known.lt_opr)?,
            declared,
            base,
            array,
            collation,
            index: if is_long && known.hash_proc != Oid::INVALID { "hash" } else { "btree" },
            kind: known.type_id,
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
}
