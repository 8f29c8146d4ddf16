//! Making the views and functions by which a fleet, or a combined fleet, is asked.

use super::handle::Fleet;
use super::ids::IdType;
use super::parts::{PART, Parts};
use super::statements::Blank;
use crate::error::{Result, collect};
use crate::pg::server::database::{Planning, Row, attempt, quote_text, run_script, warning};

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
        let rows = match self.parts {
            None => {
                let object = self.fleet.sql("object_of_change", &self.ids.blanks());
                self.run("views", &[("object_of_change", &object)])?;
                "visible_rows".into()
            }
            Some(parts) => {
                self.define_combined_views(parts)?;
                self.of_all_parts(parts, "visible_rows")?
            }
        };
        self.run("views_of_rows", &[("rows", &rows)])?;
        self.run("encounters", &[])?;
        self.run("site_questions", &[])?;
        self.run("questions", &[])?;
        let circle = format!("{}.hotspot_fleet_circle", self.fleet.extension);
        let (parameters, arguments) =
            ("x float8, y float8, radius float8", "near.x, near.y, radius");
        self.define_area(["near", "circle", parameters, &circle, arguments])?;
        self.define_within()
    }

    /// Makes the function `within`, if it is missing and the PostGIS companion is there.
    pub fn define_within(&self) -> Result<()> {
        let fleet = self.fleet;
        let read = |row: &mut Row| Ok((row.get::<String>()?, row.get::<String>()?));
        let Some((companion, geometry)) = fleet.query("companion", &[&fleet.schema]).first(read)?
        else {
            return Ok(());
        };
        let (area, function) =
            (format!("area {geometry}"), format!("{companion}.hotspot_fleet_area"));
        if let Err(reason) =
            attempt(|| self.define_area(["within", "polygon", &area, &function, "area"]))?
        {
            warning(&format!("fleet {} has no function within: {reason}", fleet.schema), None);
        }
        Ok(())
    }

    fn define_sites(&self) -> Result<()> {
        let site_box = self.fleet.sql("site_box", &[("srid", &self.srid.to_string())]);
        self.run("sites", &[("site_box", &site_box)])
    }

    /// What to write in `FROM` for the rows of a part's view.
    fn rows_of(&self, position: usize, part: &Fleet, view: &str) -> Result<String> {
        let (name, view) =
            (format!("{view}_of_part_{position}"), format!("{}.{view}", part.schema));
        if !part.is_foreign() {
            return Ok(view);
        }
        self.fleet.define("as_reader", &[("name", &name), ("view", &view)])?;
        Ok(format!("{name}()"))
    }

    fn of_all_parts(&self, parts: &Parts, view: &str) -> Result<String> {
        self.checked(parts, |at, part| {
            Ok(format!("SELECT * FROM {}", self.rows_of(at, part, view)?))
        })
    }

    fn define_combined_views(&self, parts: &Parts) -> Result<()> {
        self.fleet.define("combined_schema", &[])?;
        let latest = self.of_all_parts(parts, "latest")?;
        let problems = self.of_all_parts(parts, "problems")?;
        let statuses = parts.union(|at, part| {
            Ok(part.sql("part_status", &[("rows", &self.rows_of(at, part, "status")?)]))
        })?;
        self.define_sites()?;
        self.run(
            "combined_views",
            &[("latest", &latest), ("problems", &problems), ("statuses", &statuses)],
        )
    }

    /// Runs definitions. The head of `sql/questions.sql` explains their blanks.
    fn run(&self, name: &str, more: &[Blank]) -> Result<()> {
        let (srid, tables, once) = (self.srid.to_string(), self.tables()?, self.once());
        let (objects, holder, key, parallel) = match self.parts {
            None => ("objects".into(), "'fleet'::regclass", "number", "SAFE"),
            // A worker would see a foreign part through a snapshot of its own.
            Some(parts) => (self.objects(parts)?, "o.fleet", "key", "RESTRICTED"),
        };
        let object = format!("{holder}, o.number, o.first_time, o.seen_at");
        let nobody = format!("({tables})[1], NULL::integer, NULL::timestamptz, NULL::timestamptz");
        let blanks: &[Blank] = &[
            ("srid", &srid),
            ("object", &object),
            ("nobody", &nobody),
            ("parts", &tables),
            ("objects", &objects),
            ("holder", holder),
            ("key", key),
            ("parallel", parallel),
            ("once", once),
            ("window", "t0 timestamptz DEFAULT '-infinity', t1 timestamptz DEFAULT 'infinity'"),
            ("has_fixes", &format!("o.first_time <= ({once} t1) AND o.seen_at >= ({once} t0)")),
        ];
        self.fleet.define(name, &[&self.ids.blanks(), blanks, more].concat())
    }

    fn once(&self) -> &'static str {
        if self.parts.is_some() { "SELECT" } else { "" }
    }

    /// Makes a question about an area. Its `function` has a twin that gives the area's box.
    fn define_area(&self, [name, shape, parameters, function, arguments]: [&str; 5]) -> Result<()> {
        let area = format!("{function}_box({}, {arguments})", self.srid);
        let found = |part: &Fleet| part.sql("candidates", &[("box", &area), ("once", self.once())]);
        let candidates = match self.parts {
            None => found(self.fleet),
            Some(parts) => self.checked(parts, |_, part| {
                Ok(part.sql(
                    "part_candidates",
                    &[("table", &table(part)?), ("candidates", &found(part))],
                ))
            })?,
        };
        let declared = [("name", name), ("shape", shape), ("parameters", parameters)];
        let body = [("function", function), ("arguments", arguments), ("candidates", &candidates)];
        self.run("area_question", &[declared, body].concat())
    }

    fn objects(&self, parts: &Parts) -> Result<String> {
        self.checked(parts, |position, part| {
            let (table, first_key) = (table(part)?, (position as i64 * PART).to_string());
            // That is the order in which a foreign part is read ahead.
            let order = if part.is_foreign() { "ORDER BY number" } else { "" };
            Ok(part.sql(
                "part_objects",
                &[("table", &table), ("first_key", &first_key), ("order", order)],
            ))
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
    let read = |row: &mut Row| Ok((row.get::<String>()?, row.get::<String>()?));
    let rights = |verb: &str| {
        fleet.query_with("grants", &[], &[&fleet.schema, &verb], Planning::Always).all(read)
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
