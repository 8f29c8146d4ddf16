//! Making the views and functions by which a fleet, or a combined fleet, is asked.

use pgrx::pg_sys::RELKIND_FOREIGN_TABLE;

use super::handle::Fleet;
use super::ids::IdType;
use super::parts::{PART, Parts};
use super::statements::Blank;
use crate::error::{Result, collect};
use crate::pg::server::database::{
    Parameter, Planning, Row, attempt, quote_text, run_script, warning,
};

/// The parameters and arguments of each procedure that commits, besides the fleet.
const COMMITTING: [(&str, &str, &str); 5] = [
    ("refresh", "", ""),
    ("reread", "t0 timestamptz, t1 timestamptz,", ", t0, t1"),
    ("archive", "before timestamptz,", ", before"),
    ("purge", "before timestamptz,", ", before"),
    ("detach", "", ""),
];

pub struct Schema<'a> {
    pub fleet: &'a Fleet,
    pub ids: &'a IdType,
    pub srid: i32,
    /// `None` if it has tables of its own.
    pub parts: Option<&'a Parts>,
}

impl<'a> Schema<'a> {
    pub fn own(fleet: &'a Fleet, ids: &'a IdType, srid: i32) -> Self {
        Self { fleet, ids, srid, parts: None }
    }

    pub fn define_with_procedures(&self) -> Result<()> {
        for (name, parameters, arguments) in COMMITTING {
            let blanks = [("name", name), ("parameters", parameters), ("arguments", arguments)];
            self.fleet.define("committing", &blanks)?;
        }
        self.fleet.define("procedures", &[])?;
        self.define_sites()?;
        self.define()
    }

    /// Makes all that has the type of the ids.
    pub fn define(&self) -> Result<()> {
        match self.parts {
            None => {
                let [from, to] = self.sites_of_trip(self.fleet, "r.object");
                let rows = self.fleet.sql("visible_rows", &[]);
                let object = self.fleet.sql("object_of_change", &self.ids.blanks());
                self.run(
                    "views",
                    &[
                        ("visible_rows", &rows),
                        ("object_of_change", &object),
                        ("from_site", &from),
                        ("to_site", &to),
                    ],
                )?;
            }
            Some(parts) => self.define_combined_views(parts)?,
        }
        self.run("encounters", &[])?;
        self.run("site_questions", &[])?;
        let area = self.fleet.sql("circle_box", &[("srid", &self.srid.to_string())]);
        self.run("questions", &[("candidates", &self.candidates(&area, self.once())?)])?;
        self.define_within()
    }

    /// Makes the function `within`, if it is missing and the PostGIS companion is there.
    pub fn define_within(&self) -> Result<()> {
        let fleet = self.fleet;
        let schema: &[&dyn Parameter] = &[&fleet.schema.as_str()];
        let read = |row: &mut Row| Ok((row.get::<String>()?, row.get::<String>()?));
        let Some((companion, geometry)) = fleet.query("companion", schema).first(read)? else {
            return Ok(());
        };
        let srid = self.srid.to_string();
        let area = fleet.sql("area_box", &[("srid", &srid), ("companion", &companion)]);
        // A subquery keeps the box of a polygon from being computed anew for each chunk.
        let candidates = self.candidates(&area, "SELECT")?;
        let blanks: &[Blank] =
            &[("companion", &companion), ("geometry", &geometry), ("candidates", &candidates)];
        if let Err(reason) = attempt(|| self.run("within", blanks))? {
            warning(&format!("fleet {} has no function within: {reason}", fleet.schema), None);
        }
        Ok(())
    }

    fn define_sites(&self) -> Result<()> {
        let site_box = self.fleet.sql("site_box", &[("srid", &self.srid.to_string())]);
        self.run("sites", &[("site_box", &site_box)])
    }

    /// The columns `from_site` and `to_site`, for the trip `r` of an object of `part`.
    fn sites_of_trip(&self, part: &Fleet, object: &str) -> [String; 2] {
        let srid = self.srid.to_string();
        [("<", "DESC"), (">", "ASC")].map(|(when, order)| {
            part.sql(
                "site_beside",
                &[("srid", &srid), ("object", object), ("when", when), ("order", order)],
            )
        })
    }

    /// What to write in `FROM` for the rows of a part's view.
    fn rows_of(&self, position: usize, part: &Fleet, view: &str) -> Result<String> {
        let (name, view) =
            (format!("{view}_of_part_{position}"), format!("{}.{view}", part.schema));
        if part.anchor.relation.kind() != RELKIND_FOREIGN_TABLE {
            return Ok(view);
        }
        self.fleet.define("as_reader", &[("name", &name), ("view", &view)])?;
        Ok(format!("{name}()"))
    }

    /// The rows of a part's view, with the combined fleet's sites in place of the part's own.
    fn part_view(&self, position: usize, part: &Fleet, view: &str) -> Result<String> {
        let site = part.sql("own_site", &[("srid", &self.srid.to_string())]);
        let [from, to] = self.sites_of_trip(part, &part.sql("object_of_row", &self.ids.blanks()));
        let own = [("site", site), ("from_site", from), ("to_site", to)];
        let name = format!("{}.{view}", part.schema);
        let columns = part.query("view_columns", &[&name.as_str()]).all(|row| {
            let column: String = row.get()?;
            let value = own.iter().find(|(name, _)| *name == column);
            Ok(value.map_or(column, |(name, value)| format!("{value} AS {name}")))
        })?;
        Ok(part.sql(
            "part_view",
            &[("rows", &self.rows_of(position, part, view)?), ("columns", &columns.join(", "))],
        ))
    }

    fn define_combined_views(&self, parts: &Parts) -> Result<()> {
        self.fleet.define("combined_schema", &[])?;
        let views = ["timeline", "stops", "trips", "latest", "problems"];
        let rows = collect(
            views.iter().map(|view| self.checked(parts, |at, part| self.part_view(at, part, view))),
        )?;
        let statuses = parts.union(|at, part| {
            Ok(part.sql("part_status", &[("rows", &self.rows_of(at, part, "status")?)]))
        })?;
        let mut blanks = Vec::from_iter(views.into_iter().zip(rows.iter().map(String::as_str)));
        blanks.push(("statuses", &statuses));
        self.define_sites()?;
        self.run("combined_views", &blanks)
    }

    /// Runs definitions. The head of `sql/questions.sql` explains their blanks.
    fn run(&self, name: &str, more: &[Blank]) -> Result<()> {
        let (srid, tables) = (self.srid.to_string(), self.tables()?);
        let (objects, holder, key, parallel) = match self.parts {
            None => ("objects".into(), "'fleet'::regclass", "number", "SAFE"),
            // A worker would see a foreign part through a snapshot of its own.
            Some(parts) => (self.objects(parts)?, "o.fleet", "key", "RESTRICTED"),
        };
        let nobody = format!("({tables})[1], NULL::integer");
        let blanks: &[Blank] = &[
            ("srid", &srid),
            ("nobody", &nobody),
            ("parts", &tables),
            ("objects", &objects),
            ("holder", holder),
            ("key", key),
            ("parallel", parallel),
            ("once", self.once()),
        ];
        self.fleet.define(name, &[&self.ids.blanks(), blanks, more].concat())
    }

    fn once(&self) -> &'static str {
        if self.parts.is_some() { "SELECT" } else { "" }
    }

    fn candidates(&self, area: &str, area_once: &str) -> Result<String> {
        let blanks = [("box", area), ("box_once", area_once), ("once", self.once())];
        let Some(parts) = self.parts else { return Ok(self.fleet.sql("candidates", &blanks)) };
        self.checked(parts, |_, part| {
            let (table, candidates) = (table(part)?, part.sql("candidates", &blanks));
            Ok(part.sql("part_candidates", &[("table", &table), ("candidates", &candidates)]))
        })
    }

    fn objects(&self, parts: &Parts) -> Result<String> {
        self.checked(parts, |position, part| {
            let (table, first_key) = (table(part)?, (position as i64 * PART).to_string());
            Ok(part.sql("part_objects", &[("table", &table), ("first_key", &first_key)]))
        })
    }

    /// A subquery with the rows of one statement for each part, which fails if the parts clash.
    fn checked(
        &self,
        parts: &Parts,
        sql: impl Fn(usize, &Fleet) -> Result<String>,
    ) -> Result<String> {
        Ok(self.fleet.sql("checked", &[("rows", &parts.union(sql)?), ("parts", &self.tables()?)]))
    }

    /// An array of the table `fleet` of each part.
    fn tables(&self) -> Result<String> {
        let parts = self.parts.map_or(std::slice::from_ref(self.fleet), |parts| &parts.0);
        Ok(format!("ARRAY[{}]", collect(parts.iter().map(table))?.join(", ")))
    }
}

/// Runs `work`, which makes views and routines anew, and gives them the rights that they had.
pub fn with_same_rights(fleet: &Fleet, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let rights = |verb: &str| {
        let parameters: &[&dyn Parameter] = &[&fleet.schema.as_str(), &verb];
        let all = fleet.query_with("grants", &[], parameters, Planning::Always);
        all.all(|row| Ok((row.get::<String>()?, row.get::<String>()?)))
    };
    let granted = rights("GRANT")?;
    work()?;
    let mut revoked = rights("REVOKE")?;
    revoked.retain(|(thing, _)| granted.iter().any(|(old, _)| old == thing));
    revoked.iter().chain(&granted).try_for_each(|(_, statement)| run_script(statement))
}

/// A constant for the table `fleet`. A definition that has it follows a rename of the schema.
fn table(part: &Fleet) -> Result<String> {
    Ok(format!("{}::regclass", quote_text(&format!("{}.fleet", part.schema))?))
}
