//! `hotspot_agg`: the longest stay of a history that is stored in chunks.

use crate::calendar::{Micros, Utc};
use crate::error::{Error, Number, Result};
use crate::geometry::Span;
use crate::pg::server::{Bounds, ChunkList, Unopened, export, warn};
use crate::search::{Stay, hotspot_of_chunks};

export!(hotspot_agg_step, hotspot_agg_final);

#[derive(Clone, Copy)]
struct Search {
    times: [Option<Micros>; 2],
    side: Option<f64>,
}

impl Search {
    fn require_same(&self, other: &Self) -> Result<()> {
        let time = |t: Option<Micros>| t.map_or("null".into(), |t| Utc(t).to_string());
        let window = |search: &Self| format!("[{}]", search.times.map(time).join(", "));
        let side = |search: &Self| search.side.map_or("null".into(), |s| Number(s).to_string());
        let (name, ours, theirs) = if self.times != other.times {
            ("window", window(self), window(other))
        } else if self.side.map(f64::to_bits) != other.side.map(f64::to_bits) {
            ("side", side(self), side(other))
        } else {
            return Ok(());
        };
        Err(Error::with_hint(
            format!("{name} differs between rows: {ours} and {theirs}"),
            "Ask all chunks of an object the same question, or add it to the GROUP BY.",
        ))
    }
}

fn hotspot_agg_step<'call>(
    mut chunks: ChunkList<'call, Search>,
    traj: Option<Unopened>,
    Bounds(times): Bounds,
    side: Option<f64>,
) -> Result<ChunkList<'call, Search>> {
    let search = Search { times, side };
    if let Some(chunk) = traj {
        chunks.push(search, chunk)?.require_same(&search)?;
    }
    Ok(chunks)
}

fn hotspot_agg_final(mut chunks: ChunkList<Search>) -> Result<Option<Stay>> {
    let Some((Search { times: [Some(t0), Some(t1)], side }, count, open)) = chunks.contents()
    else {
        return Ok(None);
    };
    let (stay, warnings) = hotspot_of_chunks(count, open, Span::window(t0, t1)?, side)?;
    warn(&warnings);
    Ok(stay)
}
