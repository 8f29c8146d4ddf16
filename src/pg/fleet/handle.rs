//! One fleet, as a call of the extension finds it.

use super::statements::{Blank, statement};
use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result};
use crate::fleet::Setup;
use crate::pg::server::Elapsed;
use crate::pg::server::database::{
    Anchor, FIXED_SPELLING, Parameter, Planning, Query, Relation, altered, as_role, c_string,
    quote_name, run_script, with_own_memory, with_settings,
};
use crate::settings::Settings;

/// The version of a fleet's tables. A later release migrates from it.
const LAYOUT: i32 = 2;
/// The version of the rules that make chunks and timelines. A refresh rebuilds what others made.
pub const RULES: i32 = 1;

pub struct Fleet {
    pub anchor: Anchor,
    /// Quoted, as is `extension`, the extension's schema.
    pub schema: String,
    pub extension: String,
    is_read_only: bool,
}

/// The row of the view `arguments`.
pub struct Arguments {
    pub rules: i32,
    pub setup: Setup,
    /// The least time if nothing is archived.
    pub archived_before: Micros,
    pub t_in: Option<String>,
    pub follows: bool,
    /// Of the source's leaves at the last refresh. `None` before the first.
    pub digest: Option<String>,
}

impl Fleet {
    /// For a question. Its statements see what the calling statement sees, with the caller's rights.
    pub fn for_reading(anchor: Anchor) -> Result<Self> {
        Ok(Self { is_read_only: true, ..Self::for_writing(anchor)? })
    }

    /// Each statement sees what has been committed when it starts.
    pub fn for_writing(anchor: Anchor) -> Result<Self> {
        let (schema, extension) = (anchor.relation.schema_name()?, anchor.extension_schema()?);
        Ok(Self { anchor, schema, extension, is_read_only: false })
    }

    /// One whose table `fleet` has yet to be made or found. `anchor` is any of the call.
    pub fn named(anchor: Anchor, name: &str) -> Result<Self> {
        if name.is_empty() || name == "$user" || c_string(name).count_bytes() > 63 {
            return Err(Error::with_hint(
                format!("\"{name:.100}\" cannot be the name of a fleet"),
                "The name becomes that of a new schema, so it has from 1 to 63 bytes.",
            ));
        }
        let (schema, extension) = (quote_name(name)?, anchor.extension_schema()?);
        Ok(Self { anchor, schema, extension, is_read_only: false })
    }

    /// The table `fleet` in its schema, if there is one.
    pub fn find(&self) -> Result<Option<Relation>> {
        let name = format!("{}.fleet", self.schema);
        self.query("relation", &[&name]).one(|row| Ok(row.nullable()?.map(Relation)))
    }

    /// Runs `work` as the fleet's owner, who wrote its expressions, and with fixed settings. Row
    /// security then raises an error where it would hide rows.
    pub fn as_owner<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        let fixed = [(c"row_security", c"off"), (c"jit", c"off"), (c"work_mem", c"16MB")];
        let work = || with_settings(FIXED_SPELLING, || with_settings(&fixed, work));
        self.with_owners_rights(|| with_own_memory(work))
    }

    /// Takes the lock `turn` or `exclude`, and sees to it that the table `fleet` has one row.
    pub fn hold(&self, lock: &str) -> Result<()> {
        self.query(lock, &[]).run()?;
        self.query("one_row", &[]).run()
    }

    /// Work that is tried briefly starts with this if it alters the fleet's tables, so that
    /// autovacuum gives way. It holds up no reader and no writer.
    pub fn keep_vacuum_out(&self) -> Result<()> {
        let relations = self.query("relations", &[&self.schema]).all(|row| row.get())?;
        Relation::lock_each(relations, pgrx::pg_sys::ShareUpdateExclusiveLock)
    }

    pub fn with_owners_rights<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        self.anchor.relation.owner().and_then(|owner| as_role(owner, work)).ok_or_else(|| {
            Refusal::Rights.with(
                format!("must be owner of fleet {}", self.schema),
                "Only the owner keeps a fleet. Schedule the call as that role.",
            )
        })?
    }

    /// Makes the planner use indexes. It is for work in which each statement reads a few rows of
    /// one object, while the tables grow faster than their statistics are updated.
    pub fn by_index<R>(&self, work: impl FnOnce() -> R) -> R {
        with_settings(&[(c"enable_seqscan", c"off"), (c"enable_sort", c"off")], work)
    }

    /// As `by_index`, for statements that look up each element of an array.
    pub fn by_key<R>(&self, work: impl FnOnce() -> R) -> R {
        let joins = [(c"enable_hashjoin", c"off"), (c"enable_mergejoin", c"off")];
        self.by_index(|| with_settings(&joins, work))
    }

    pub fn sql(&self, name: &str, blanks: &[Blank]) -> String {
        statement(name, &[&[("schema", &self.schema), ("hotspot", &self.extension)], blanks])
    }

    /// A statement that is run often, and whose best plan does not depend on its parameters.
    pub fn query<'a>(&self, name: &str, parameters: &'a [&'a dyn Parameter]) -> Query<'a> {
        self.query_with(name, &[], parameters, Planning::Once)
    }

    pub fn query_with<'a>(
        &self,
        name: &str,
        blanks: &[Blank],
        parameters: &'a [&'a dyn Parameter],
        planning: Planning,
    ) -> Query<'a> {
        Query { sql: self.sql(name, blanks), parameters, planning, is_read_only: self.is_read_only }
    }

    /// Runs definitions, with the fleet's schema as the `search_path`.
    pub fn define(&self, name: &str, blanks: &[Blank]) -> Result<()> {
        self.run_inside(&self.sql(name, blanks))
    }

    fn run_inside(&self, script: &str) -> Result<()> {
        let path = c_string(&format!("{}, pg_temp", self.schema));
        with_settings(&[(c"search_path", &path)], || run_script(script))
    }

    /// Runs the statements that the query `name` gives.
    pub fn run_each(&self, name: &str, parameters: &[&dyn Parameter]) -> Result<()> {
        let statements = self.query(name, parameters).all(|row| row.get::<String>())?;
        statements.iter().try_for_each(|statement| self.run_inside(statement))
    }

    /// One of its tables or views.
    pub fn relation(&self, name: &std::ffi::CStr) -> Option<Relation> {
        self.anchor.relation.sibling(name)
    }

    /// The same, where its absence is an error.
    pub fn required(&self, name: &std::ffi::CStr) -> Result<Relation> {
        self.relation(name).ok_or_else(|| {
            Refusal::State.with(
                format!("fleet {} has no table or view {name:?} with its owner", self.schema),
                "All of a fleet's tables and views need one owner, and keep their names.",
            )
        })
    }

    /// Whether it is imported from another server.
    pub fn is_foreign(&self) -> bool {
        self.anchor.relation.kind() == pgrx::pg_sys::RELKIND_FOREIGN_TABLE
    }

    /// Whether its tables are still those of layout 1.
    pub fn needs_migration(&self) -> bool {
        self.relation(c"arguments").is_none() && self.relation(c"fleet").is_some()
    }

    pub fn outdated(&self) -> Error {
        let schema = &self.schema;
        Refusal::State.with(
            format!("fleet {schema} was made by an earlier release"),
            format!(
                "As its owner, run CALL {schema}.refresh(). If it is on another server, do so there, \
                 and import it again."
            ),
        )
    }

    pub fn require_layout(&self, layout: i32, known: i32) -> Result<()> {
        let schema = &self.schema;
        (layout == known).then_some(()).ok_or_else(|| {
            Refusal::State.with(
                format!("fleet {schema} has layout {layout}, which this release does not know"),
                "Install a newer release of the hotspot extension.",
            )
        })
    }

    /// It fails until a refresh has migrated the fleet and rebuilt its objects.
    pub fn arguments(&self) -> Result<Arguments> {
        let arguments = self.arguments_under_any_rules()?;
        if arguments.rules == RULES { Ok(arguments) } else { Err(self.outdated()) }
    }

    pub fn arguments_under_any_rules(&self) -> Result<Arguments> {
        if self.needs_migration() {
            return Err(self.outdated());
        }
        self.query("setup", &[]).one(|row| {
            self.require_layout(row.get()?, LAYOUT)?;
            let rules = row.get()?;
            let settings = row.bytes(Settings::from_bytes)?.ok_or_else(altered)??;
            let max_speed = row.nullable()?;
            let durations = [row.get()?, row.get()?].map(|Elapsed(length)| length);
            let assumed_after = row.nullable()?.map(|Elapsed(length)| length);
            Ok(Arguments {
                rules,
                setup: Setup::new(settings.with_max_speed(max_speed), durations, assumed_after)?,
                archived_before: row.time()?.unwrap_or(Micros::MIN),
                t_in: row.nullable()?,
                follows: row.get()?,
                digest: row.nullable()?,
            })
        })
    }

    /// Runs `first_setup` or `set_setup`.
    pub fn store_setup(&self, name: &str, setup: &Setup) -> Result<()> {
        let settings = setup.settings.to_string();
        let [shortest, absence] = [setup.rule.min_duration, setup.rule.max_absence].map(Elapsed);
        let assumed = setup.assumed_after.map(Elapsed);
        let row: &[&dyn Parameter] =
            &[&settings, &setup.settings.max_speed, &shortest, &absence, &assumed, &LAYOUT, &RULES];
        self.query(name, row).run()?;
        self.run_each("changed_arguments", &[])
    }
}

/// Runs a statement that needs no fleet, whoever the caller is.
pub fn on_catalog<R>(
    name: &str,
    parameters: &[&dyn Parameter],
    run: impl FnOnce(Query) -> Result<R>,
) -> Result<R> {
    let (sql, planning) = (statement(name, &[]), Planning::Once);
    with_settings(FIXED_SPELLING, || run(Query { sql, parameters, planning, is_read_only: false }))
}
