//! Making a fleet, from a source or from other fleets.

use super::attach::{self, Choice, Given};
use super::handle::Fleet;
use super::ids::IdType;
use super::migration;
use super::parts::Parts;
use super::schema::Schema;
use super::security::guard_tables;
use super::source::Mapping;
use crate::error::{Refusal, Result, collect};
use crate::exchange::text;
use crate::fleet::Setup;
use crate::pg::server::database::{Anchor, FIXED_SPELLING, Placed, altered, notice, with_settings};
use crate::pg::server::{Interval, Server, Text, Texts, export, required};
use crate::settings::{Settings, WGS84};
use crate::srid;

export!(hotspot_create_fleet, hotspot_combine_fleets);

/// In metres a second, for a fleet on lon/lat whose settings are text that does not mention it.
const DEFAULT_MAX_SPEED: f64 = 400.0;

/// Settings from their text. They are for lon/lat unless it names an SRID.
fn fleet_settings(text: &str) -> Result<Settings> {
    let mut draft = text::read_preset(text, &Server)?;
    draft.srid = Some(srid::for_positions(draft.srid.unwrap_or(WGS84))?);
    draft.max_speed.get_or_insert((draft.srid == Some(WGS84)).then_some(DEFAULT_MAX_SPEED));
    draft.settings()
}

fn hotspot_create_fleet(
    name: Option<Text>,
    source: Option<Anchor>,
    id: Option<Text>,
    t: Option<Text>,
    x: Option<Text>,
    y: Option<Text>,
    settings: Option<Text>,
    filter: Option<Text>,
    t_in: Option<Text>,
    max_speed: Option<f64>,
    min_duration: Option<Interval>,
    max_absence: Option<Interval>,
    follow: Option<bool>,
    assumed_after: Option<Interval>,
    if_not_exists: Option<bool>,
) -> Result<()> {
    let settings = fleet_settings(&required(settings, "settings")?.0)?.with_max_speed(max_speed);
    let min_duration = Interval::required(min_duration, "min_duration")?;
    let durations = [min_duration, Interval::required(max_absence, "max_absence")?];
    let setup =
        &Setup::new(settings, durations, Interval::optional(assumed_after, "assumed_after")?)?;
    let (source, follow) = (required(source, "source")?, Some(required(follow, "follow")?));
    let given = Given { source: Some(source.relation), texts: [id, t, x, y, filter, t_in], follow };

    let mut fleet = Fleet::named(source, &required(name, "name")?.0)?;
    let choice = attach::choose(&fleet, &given, &Given::default())?;
    if let (true, Some(table)) = (required(if_not_exists, "if_not_exists")?, fleet.find()?) {
        fleet.anchor.relation = table;
        migration::begin(fleet.anchor)?;
        return fleet.as_owner(|| require_same(&fleet, &choice, setup));
    }
    with_settings(FIXED_SPELLING, || {
        let ids = choice.id_type(&fleet)?;
        fleet.define("schema", &[])?;
        for definitions in ["tables", "since_layout_2", "id_index"] {
            fleet.define(definitions, &ids.blanks())?;
        }
        fleet.anchor.relation = fleet.find()?.ok_or_else(altered)?;
        fleet.store_setup("first_setup", setup)?;
        guard_tables(&fleet, &ids)?;
        Schema::own(&fleet, &ids, setup.settings.srid).define_with_procedures()
    })?;
    fleet.as_owner(|| {
        choice.follow(&fleet)?;
        if fleet.query("is_published", &[]).one(|row| row.get())? {
            let message = "a publication of all tables has this fleet's too, so its subscribers need the fleet";
            notice(message, Some("Create it there with the same arguments, and refresh the subscription."));
        }
        // A dump of the data alone, or a subscription, can then fill every table.
        fleet.define("leave_empty", &[])
    })
}

fn require_same(fleet: &Fleet, choice: &Choice, setup: &Setup) -> Result<()> {
    let (arguments, name) = (fleet.arguments()?, &fleet.schema);
    let difference = arguments.setup.difference(setup);
    let Some(argument) = difference.or(choice.difference(Mapping::of(fleet)?, &arguments)) else {
        notice(&format!("fleet {name} already exists, skipping"), None);
        return Ok(());
    };
    Err(Refusal::State.with(
        format!("fleet {name} already exists, and differs in {argument}"),
        format!("{name}.status has its arguments. Its attach and reconfigure change them."),
    ))
}

fn hotspot_combine_fleets(name: Placed<Option<Text>>, parts: Option<Texts>) -> Result<()> {
    let here = name.anchor();
    let fleet = Fleet::named(here, &required(name.argument, "name")?.0)?;
    let Texts(names) = required(parts, "parts")?;
    with_settings(FIXED_SPELLING, || {
        let mut anchors = Vec::<Anchor>::new();
        for name in names {
            let part = find_part(here, &required(name, "a part")?)?;
            if anchors.iter().any(|other| other.relation == part.anchor.relation) {
                let message = format!("fleet {} is given twice", part.schema);
                return Err(Refusal::Argument.with(message, "Name each part once."));
            }
            anchors.push(part.anchor);
        }
        let parts = Parts::new(anchors)?;
        let (srid, ids) = (parts.setup()?.settings.srid, id_type(&parts)?);
        parts.check_apart(None)?;
        Schema { fleet: &fleet, ids: &ids, srid, parts: Some(&parts) }.define()
    })
}

fn find_part(here: Anchor, name: &str) -> Result<Fleet> {
    let mut part = Fleet::named(here, name)?;
    part.anchor.relation = part.find()?.ok_or_else(|| {
        Refusal::Argument.with(
            format!("there is no fleet {}", part.schema),
            "A part is a schema that hotspot_create_fleet has made, or one that IMPORT FOREIGN \
             SCHEMA has filled from such a schema. A combined fleet cannot be a part.",
        )
    })?;
    Ok(part)
}

fn id_type(parts: &Parts) -> Result<IdType> {
    let mut types = collect(parts.0.iter().map(IdType::of_fleet))?;
    match types.iter().position(|other| *other != types[0]) {
        None => Ok(types.swap_remove(0)),
        Some(odd) => {
            let has = |i: usize| {
                format!("{} has {} {}", parts.0[i].schema, types[i].declared, types[i].collation)
            };
            let [one, other] = [0, odd].map(|i| has(i).trim_end().to_owned());
            Err(Refusal::State.with(
                format!("the ids of the parts differ in type: fleet {one}, and fleet {other}"),
                "Give the sources' ids one type and collation, between detach and attach.",
            ))
        }
    }
}
