//! `hotspot_create_fleet`.

use super::attach::{self, Given};
use super::handle::Fleet;
use super::schema::Schema;
use crate::error::Result;
use crate::exchange::text;
use crate::fleet::Setup;
use crate::pg::server::database::{Anchor, FIXED_SPELLING, Relation, with_settings};
use crate::pg::server::{Interval, Server, Text, export, required};
use crate::settings::{Settings, WGS84};
use crate::srid;

export!(hotspot_create_fleet, hotspot_create_fleet_settings);

/// The parameters and arguments of each procedure that commits, besides the fleet.
const COMMITTING: [(&str, &str, &str); 4] = [
    ("refresh", "", ""),
    ("reread", "t0 timestamptz, t1 timestamptz,", ", t0, t1"),
    ("archive", "before timestamptz,", ", before"),
    ("detach", "", ""),
];

/// In metres a second, for a fleet on lon/lat whose settings are text that does not mention it.
const DEFAULT_MAX_SPEED: f64 = 400.0;

/// Settings from their text. `default` is the SRID if the text names none.
pub fn fleet_settings(text: &str, default: i32) -> Result<Settings> {
    let mut draft = text::read_preset(text, &Server)?;
    draft.srid = Some(srid::for_positions(draft.srid.unwrap_or(default))?);
    draft.max_speed.get_or_insert((draft.srid == Some(WGS84)).then_some(DEFAULT_MAX_SPEED));
    draft.settings()
}

/// Declares an overload. They differ only in the type of `settings`.
macro_rules! create_fleet {
    ($name:ident, $settings:ty, |$given:pat_param| $text:expr) => {
        #[allow(clippy::too_many_arguments)]
        fn $name(
            name: Option<Text>,
            source: Option<Anchor>,
            id: Option<Text>,
            t: Option<Text>,
            x: Option<Text>,
            y: Option<Text>,
            settings: Option<$settings>,
            filter: Option<Text>,
            t_in: Option<Text>,
            max_speed: Option<f64>,
            min_duration: Option<Interval>,
            max_absence: Option<Interval>,
            follow: Option<bool>,
            assumed_after: Option<Interval>,
        ) -> Result<()> {
            let $given = required(settings, "settings")?;
            let length = |given, name| required::<Interval>(given, name)?.length(name);
            let durations = [
                length(min_duration, "min_duration")?,
                length(max_absence, "max_absence")?,
                length(assumed_after, "assumed_after")?,
            ];
            let setup =
                Setup::new(fleet_settings(&$text, WGS84)?.with_max_speed(max_speed), durations)?;
            let (source, follow) = (required(source, "source")?, required(follow, "follow")?);
            let given =
                Given::new(Some(source.relation), [id, t, x, y, filter, t_in], Some(follow));
            create(&required(name, "name")?.0, source, &given, &setup)
        }
    };
}
create_fleet!(hotspot_create_fleet, Text, |Text(text)| text);
create_fleet!(hotspot_create_fleet_settings, Settings, |settings| format!(
    "max_speed=none;{settings}"
));

fn create(name: &str, source: Anchor, given: &Given, setup: &Setup) -> Result<()> {
    let mut fleet = Fleet::named(source, name)?;
    let choice = attach::choose(&fleet, given, &Given::default())?;
    with_settings(FIXED_SPELLING, || {
        let ids = choice.id_type(&fleet)?;
        fleet.define("schema", &[])?;
        fleet.define("tables", &ids.blanks())?;
        let table = format!("{}.fleet", fleet.schema);
        let table = fleet.query("relation", &[&table.as_str()]).one(|row| row.get())?;
        fleet.anchor.relation = Relation(table);
        fleet.store_setup("first_setup", setup)?;
        for (name, parameters, arguments) in COMMITTING {
            let blanks = [("name", name), ("parameters", parameters), ("arguments", arguments)];
            fleet.define("committing", &blanks)?;
        }
        fleet.define("procedures", &[])?;
        Schema::own(&fleet, &ids, setup.settings.srid).define()
    })?;
    fleet.as_owner(|| choice.follow(&fleet))
}
