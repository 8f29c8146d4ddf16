//! One fleet, as a call of the extension finds it.

use super::statements::{Blank, statement};
use crate::calendar::Micros;
use crate::error::{Error, Refusal, Result};
use crate::fleet::Setup;
use crate::pg::server::database::{
    Anchor, FIXED_SPELLING, Parameter, Planning, Query, Relation, as_role, c_string, commit,
    fits_a_name, is_read_committed, lock_both, quote_name, run_script, with_own_memory,
    with_settings,
};
use crate::pg::server::{Elapsed, Time};
use crate::settings::Settings;

/// The version of a fleet's tables. A later release migrates from it.
pub const LAYOUT: i32 = 1;

pub struct Fleet {
    pub anchor: Anchor,
    /// Quoted, as is `extension`, the extension's schema.
    pub schema: String,
    extension: String,
    is_read_only: bool,
}

/// The row of the table `fleet`.
pub struct Arguments {
    pub setup: Setup,
    /// The least time if nothing is archived.
    pub archived_before: Micros,
    pub t_in: Option<String>,
    pub follows: bool,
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
        if name.is_empty() || name == "$user" || !fits_a_name(name) {
            return Err(Error::with_hint(
                format!("\"{name:.100}\" cannot be the name of a fleet"),
                "The name becomes that of a new schema, so it has from 1 to 63 bytes.",
            ));
        }
        let (schema, extension) = (quote_name(name)?, anchor.extension_schema()?);
        Ok(Self { anchor, schema, extension, is_read_only: false })
    }

    /// Switches to `READ COMMITTED`, or refuses the call. At a higher level, a statement could miss
    /// rows whose changes have already been taken from the log.
    pub fn begin(anchor: &Anchor) -> Result<()> {
        if !is_read_committed() {
            commit(anchor);
        }
        is_read_committed().then_some(()).ok_or_else(|| {
            Refusal::Isolation.with(
                "a fleet can only be kept at the isolation level READ COMMITTED",
                "Call it after BEGIN ISOLATION LEVEL READ COMMITTED.",
            )
        })
    }

    /// Runs `work` as the fleet's owner, who wrote its expressions, and with fixed settings. Row
    /// security then raises an error where it would hide rows.
    pub fn as_owner<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        let fixed = [(c"row_security", c"off"), (c"jit", c"off"), (c"work_mem", c"16MB")];
        let work = || with_settings(FIXED_SPELLING, || with_settings(&fixed, work));
        self.with_owners_rights(|| with_own_memory(work))
    }

    pub fn with_owners_rights<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        self.anchor.relation.owner().and_then(|owner| as_role(owner, work)).ok_or_else(|| {
            Refusal::Rights.with(
                format!("must be owner of fleet {}", self.schema),
                "Only the owner keeps a fleet. Schedule the call as that role.",
            )
        })?
    }

    /// Keeps refreshes out until the commit, and takes a lock that holds up the source's writers.
    pub fn exclude_and(&self, hold_writers: &dyn Fn() -> Result<()>) -> Result<()> {
        lock_both([&|| self.query("exclude", &[]).run(), hold_writers])
    }

    /// Makes the planner use indexes. It is for work in which each statement reads a few rows of
    /// one object, while the tables grow faster than their statistics are updated.
    pub fn by_index<R>(&self, work: impl FnOnce() -> R) -> R {
        with_settings(&[(c"enable_seqscan", c"off"), (c"enable_sort", c"off")], work)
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
        let path = c_string(&format!("{}, pg_temp", self.schema));
        with_settings(&[(c"search_path", &path)], || run_script(&self.sql(name, blanks)))
    }

    /// One of its tables or views.
    pub fn relation(&self, name: &std::ffi::CStr) -> Option<Relation> {
        self.anchor.relation.sibling(name)
    }

    pub fn arguments(&self) -> Result<Arguments> {
        self.query("setup", &[]).one(|row| {
            let layout: i32 = row.get()?;
            if layout != LAYOUT {
                return Err(Refusal::State.with(
                    format!(
                        "fleet {} has layout {layout}, which this release does not know",
                        self.schema
                    ),
                    "Install a newer release of the hotspot extension.",
                ));
            }
            let settings = row.bytes(Settings::from_bytes)?;
            let settings = settings.ok_or_else(|| Error::damaged("a fleet has no settings"))??;
            let max_speed = row.nullable()?;
            let durations = [row.get()?, row.get()?, row.get()?].map(|Elapsed(length)| length);
            Ok(Arguments {
                setup: Setup::new(settings.with_max_speed(max_speed), durations)?,
                archived_before: row.nullable()?.map_or(Micros::MIN, |Time(t)| t),
                t_in: row.nullable()?,
                follows: row.get()?,
            })
        })
    }

    /// Runs `first_setup` or `set_setup`.
    pub fn store_setup(&self, name: &str, setup: &Setup) -> Result<()> {
        let settings = setup.settings.to_string();
        let [shortest, absence, assumed] =
            [setup.min_duration, setup.max_absence, setup.assumed_after].map(Elapsed);
        let settings = settings.as_str();
        self.query(
            name,
            &[&settings, &setup.settings.max_speed, &shortest, &absence, &assumed, &LAYOUT],
        )
        .run()
    }
}
