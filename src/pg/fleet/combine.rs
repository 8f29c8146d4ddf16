//! `hotspot_combine_fleets`.

use super::handle::Fleet;
use super::ids::IdType;
use super::parts::Parts;
use super::schema::Schema;
use crate::error::{Refusal, Result, collect};
use crate::pg::server::database::{Anchor, FIXED_SPELLING, Placed, with_settings};
use crate::pg::server::{Text, Texts, export, required};

export!(hotspot_combine_fleets);

fn hotspot_combine_fleets(name: Placed<Option<Text>>, parts: Option<Texts>) -> Result<()> {
    let here = name.anchor();
    let fleet = Fleet::named(here, &required(name.argument, "name")?.0)?;
    let Texts(names) = required(parts, "parts")?;
    with_settings(FIXED_SPELLING, || {
        let mut anchors = Vec::<Anchor>::new();
        for name in names {
            let part = find(here, &required(name, "a part")?)?;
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

fn find(here: Anchor, name: &str) -> Result<Fleet> {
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
            let [one, other] = [0, odd].map(|i| format!("{} has {}", parts.0[i].schema, types[i]));
            Err(Refusal::State.with(
                format!("the ids of the parts differ in type: fleet {one}, and fleet {other}"),
                "Give the sources' ids one type and collation, between detach and attach.",
            ))
        }
    }
}
