//! Putting new fixes in place of stored ones, and rewriting the chunks that hold them.

use std::ops::Range;

use super::run::Run;
use crate::calendar::Micros;
use crate::error::{Result, collect, push, reserve};
use crate::fleet::Progress;
use crate::fleet::chunk::{self, Chunk, EDGES};
use crate::format::Direction;
use crate::geometry::{Fix, Span, within};

/// A chunk with fewer edges takes in the next one.
const FEWEST_EDGES: usize = EDGES / 4;
/// A few new fixes go to a short last chunk, so that a refresh need not write a long one again. With
/// more edges than this, the short chunk joins the one before it.
const TAIL: usize = 12;

/// The times of the unchanged fixes before and after a change. `None` is an end of the track.
pub type Between = (Option<Micros>, Option<Micros>);

/// Replaces the fixes in `times`. The run has them, and one more on each side if there is one.
pub fn splice(
    run: &mut Run,
    progress: &mut Progress,
    times: Span,
    new: Vec<Fix>,
) -> Result<Option<Between>> {
    let (old, new) = differing(&run.fixes, within(&run.fixes, times), &new);
    if old.is_empty() && new.is_empty() {
        return Ok(None);
    }
    let before = old.start.checked_sub(1).map(|i| run.fixes[i].t);
    let after = run.fixes.get(old.end).map(|fix| fix.t);
    if let Some(after) = after {
        run.reach_on(after, FEWEST_EDGES)?;
    }

    // The chunks to replace, and the positions that their fixes will have.
    let starting_before = |t: Micros| run.starts.partition_point(|&start| start < t);
    let mut chunks = before.map_or(0, |t| starting_before(t + 1) - 1)
        ..after.map_or(run.starts.len(), |t| starting_before(t).max(1));
    let mut first = before.map_or(0, |_| run.chunk(chunks.start).start);
    if after.is_none() && old.is_empty() && before.is_some() {
        let edges = |number: usize| run.chunk(number).len() - 1;
        let (last, previous) = (edges(chunks.start), chunks.start.checked_sub(1));
        if last == EDGES || last > TAIL && new.len() <= TAIL / 2 {
            (chunks.start, first) = (chunks.end, old.start - 1);
        } else if let Some(previous) = previous.filter(|&previous| edges(previous) < EDGES)
            && last + new.len() > TAIL
        {
            (chunks.start, first) = (previous, run.chunk(previous).start);
        }
    }
    let end_of = |chunks: &Range<usize>| match after {
        Some(_) => run.chunk(chunks.end - 1).end + new.len() - old.len(),
        None => old.start + new.len(),
    };
    if end_of(&chunks) - first <= FEWEST_EDGES && chunks.end < run.starts.len() {
        chunks.end += 1;
    }
    let piece = first..end_of(&chunks);

    if let [first, .., last] | [first @ last] = run.starts[chunks.clone()] {
        run.store.remove_chunks(Span::new(first, last));
    }
    progress.fixes = (progress.fixes + new.len() as u64).saturating_sub(old.len() as u64);
    reserve(&mut run.fixes, new.len())?;
    run.fixes.splice(old, new.iter().copied());
    run.track = run.fixes.first().zip(run.fixes.last()).map(|(first, last)| {
        let known = run.track.unwrap_or(Span::new(first.t, last.t));
        Span::new(before.map_or(first.t, |_| known.start), after.map_or(last.t, |_| known.end))
    });
    let is_alone = run.track.is_some_and(|track| track.duration() == 0);
    let starts = cuts(piece, after.is_none(), is_alone).map(|i| Ok(run.fixes[i].t));
    let starts = collect(starts)?;
    let written = chunks.start..chunks.start + starts.len();
    reserve(&mut run.starts, starts.len())?;
    run.starts.splice(chunks, starts);
    write(run, written, after.is_some())?;
    Ok(Some((before, after)))
}

/// `old` and `new` without the fixes at their ends that are the same.
fn differing<'a>(fixes: &[Fix], old: Range<usize>, new: &'a [Fix]) -> (Range<usize>, &'a [Fix]) {
    let is_same = |(a, b): &(&Fix, &Fix)| a.to_le_bytes() == b.to_le_bytes();
    let head = fixes[old.clone()].iter().zip(new).take_while(is_same).count();
    let (old, new) = (old.start + head..old.end, &new[head..]);
    let tail = fixes[old.clone()].iter().rev().zip(new.iter().rev()).take_while(is_same).count();
    (old.start..old.end - tail, &new[..new.len() - tail])
}

/// Where the chunks of a piece start. At the track's end all but the last are full, since more
/// fixes will come. Elsewhere they are of one size.
fn cuts(piece: Range<usize>, is_at_end: bool, is_alone: bool) -> impl Iterator<Item = usize> {
    let edges = piece.len().saturating_sub(1);
    let count = edges.div_ceil(EDGES).max(usize::from(is_alone));
    (0..count).map(move |i| piece.start + if is_at_end { i * EDGES } else { i * edges / count })
}

/// Stores chunks of the run. If `goes_on`, it also rewrites the next one that is not one stay,
/// whose longest stay may begin in them.
fn write(run: &Run, numbers: Range<usize>, goes_on: bool) -> Result<()> {
    let Some(track) = run.track else { return Ok(()) };
    let (setup, gauge) = (run.setup, &run.setup.gauge);
    // The last chunk so far that is not one stay. It is looked for when it is first needed.
    let mut moving: Option<Option<Vec<Fix>>> = None;
    let mut chunks = Vec::new();
    let mut add = |fixes: &[Fix]| {
        let mut longest = None;
        if !chunk::is_one_stay(fixes, gauge)? {
            let before = match moving.replace(Some(fixes.to_vec())) {
                Some(known) => known,
                None => moving_before(run, numbers.start)?,
            };
            longest = Some(chunk::entering_stay(fixes, before.as_deref(), track.start, gauge)?);
        }
        push(&mut chunks, Chunk::new(fixes, longest, setup)?)
    };
    numbers.clone().try_for_each(|number| add(&run.fixes[run.chunk(number)]))?;
    if goes_on && let Some(last) = numbers.clone().last() {
        let end = run.fixes[run.chunk(last).end - 1].t;
        if let Some(next) = run.store.moving_chunk(end, Direction::Forward)?
            && next.len() > 1
        {
            run.store.remove_chunks(Span::new(next[0].t, next[0].t));
            add(&next)?;
        }
    }
    run.store.add_chunks(chunks, track)
}

/// The last chunk before the run's chunk `number` that is not one stay.
fn moving_before(run: &Run, number: usize) -> Result<Option<Vec<Fix>>> {
    for fixes in (0..number).rev().map(|earlier| &run.fixes[run.chunk(earlier)]) {
        if !chunk::is_one_stay(fixes, &run.setup.gauge)? {
            return Ok(Some(fixes.to_vec()));
        }
    }
    if run.is_first() {
        Ok(None)
    } else {
        run.store.moving_chunk(run.starts[0], Direction::Backward)
    }
}
