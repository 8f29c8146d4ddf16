//! Which column tells the objects apart. Its name says how likely a column is, but `id` often just
//! numbers the rows, and a column for the animal may never have been filled in.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::header::only;
use super::names::ID;
use super::records::is_missing;
use super::table::Table;
use crate::error::{Result, require_room};
use crate::file::quoted;

/// So many values of a column are remembered, to see whether one of them comes again.
const REMEMBERED: usize = 50_000;
const HINT: &str = "Name the column with the argument id.";

#[derive(Default)]
struct Suspect {
    column: usize,
    /// The index of its name's list in [`ID`].
    rank: usize,
    seen: FxHashSet<u64>,
    repeats: bool,
}

/// Guards against merging objects under an id such as `N/A`, where it is filled in only for some.
pub struct Unnamed {
    /// The next best column for the id, and its value in the first row that had such a mark.
    column: usize,
    first: Option<String>,
}

impl Unnamed {
    pub fn check(&mut self, id: &str, table: &Table) -> Result<()> {
        let other = table.row().value(self.column);
        let is_unnamed = is_blank(id) && !is_blank(other);
        if !is_unnamed || self.first.get_or_insert_with(|| other.into()) == other {
            return Ok(());
        }
        let name = table.header.names.quoted(self.column);
        let message = format!("the id {} stands for several values of {name}", quoted(id));
        table.row().refuse(message, HINT)
    }
}

fn is_blank(value: &str) -> bool {
    is_missing(value) || value == "-"
}

/// The column of the id, and a guard if another column could tell the objects apart too.
pub fn column(mut table: Table) -> Result<(Option<usize>, Option<Unnamed>)> {
    let header = table.header.clone();
    let suspect = |&(rank, column)| Suspect { column, rank, ..Suspect::default() };
    let mut suspects = Vec::from_iter(header.ids.iter().map(suspect));
    let is_uuid = |suspect: &Suspect| suspect.rank == ID.len() - 1;
    if suspects.len() > 1 || suspects.iter().any(is_uuid) {
        observe(&mut suspects, &mut table)?;
        if suspects.iter().any(|suspect| !suspect.seen.is_empty() && !is_uuid(suspect)) {
            suspects.retain(|suspect| !suspect.seen.is_empty());
        }
        // An MMSI never numbers the rows, even in a file with one row for each ship.
        let any_repeats = suspects.iter().any(|suspect| suspect.repeats);
        suspects.retain(|suspect| {
            suspect.repeats
                || suspect.rank == 0 && !suspect.seen.is_empty()
                || !any_repeats && !is_uuid(suspect)
        });
    }
    let found = Vec::from_iter(likeliest(&suspects).map(|suspect| suspect.column));
    let id = (!found.is_empty()).then(|| only(&header.names, &found, "could be the id", HINT));
    let second = suspects.iter().skip(1).find(|suspect| suspect.repeats);
    Ok((id.transpose()?, second.map(|second| Unnamed { column: second.column, first: None })))
}

/// The suspects with the best name. A plain `id` is no better than `device` or `imei`.
fn likeliest(suspects: &[Suspect]) -> impl Iterator<Item = &Suspect> {
    let worst =
        suspects.first().map_or(0, |best| if ID[best.rank] == "id" { 4 } else { best.rank });
    suspects.iter().filter(move |suspect| suspect.rank <= worst)
}

/// Goes through the file until each of the likeliest columns has repeated a value.
fn observe(suspects: &mut [Suspect], table: &mut Table) -> Result<()> {
    require_room(suspects.len() * REMEMBERED * 3 * size_of::<u64>())?;
    while likeliest(suspects).any(|suspect| !suspect.repeats) && table.advance()? {
        for suspect in suspects.iter_mut().filter(|suspect| !suspect.repeats) {
            let value = table.row().value(suspect.column);
            if !is_blank(value) {
                let hash = FxBuildHasher.hash_one(value);
                suspect.repeats = suspect.seen.contains(&hash);
                suspect.seen.extend((suspect.seen.len() < REMEMBERED).then_some(hash));
            }
        }
    }
    Ok(())
}
