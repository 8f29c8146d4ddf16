//! The branch and bound: first over the boxes of leaves, then over edges.

use super::content::{Content, Piece, bound_by_headway};
use super::lane;
use super::raster::Raster;
use super::region::{Region, Scales};
use crate::calendar::Micros;
use crate::error::{Error, Number, Result, collect, reserve};
use crate::format::Trajectory;
use crate::geometry::{Rect, Span, longitude};
use crate::poll;
use crate::query::{Place, visits};
use crate::search::{Block, Finder, Pages, Stay, summarise};
use crate::settings::Settings;

/// A region with no more leaves than this is searched by its edges.
const FEW_BLOCKS: usize = 8;
/// A region of at most this many squares in width and height is also searched by its edges.
const FEW_SQUARES: f64 = 4.0;

/// A region that is being halved. Once the halving has cost as much as its raster would, the raster
/// is used instead.
struct Fallback {
    raster: Raster,
    /// The region has the first `count` pieces, and all tasks except the first `others`.
    count: usize,
    others: usize,
    budget: usize,
}

/// A square with no less time than any square of `1 - tolerance` times its side.
pub fn busiest_place(
    trajectory: &Trajectory,
    window: Span,
    side: Option<f64>,
    tolerance: f64,
) -> Result<Option<Place>> {
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(Error::parameter(format!(
            "tolerance must be above 0 and below 1, not {}",
            Number(tolerance)
        )));
    }
    let mut finder = Finder::new(trajectory, side)?;
    let (Some(window), Some(longest)) =
        (window.cut(trajectory.span()), finder.longest(trajectory, window, 0)?)
    else {
        return Ok(None);
    };
    // The search starts from the square of the longest stay.
    let Stay { span, square, .. } = finder.stay(trajectory, longest)?;
    let (scales, visits, floor) =
        (Scales::new(finder.settings, tolerance), vec![span], span.duration());
    let mut best = Best { trajectory, window, scales, square, visits, total: -1, floor };
    best.offer(square)?;
    search_leaves(&mut best)?;
    best.into_place(&finder.settings).map(Some)
}

fn search_leaves(best: &mut Best) -> Result<()> {
    let (mut blocks, centres) = blocks_and_centres(best)?;
    let mut pieces = Vec::new();
    let mut tasks = vec![(centres, blocks.len())];
    while let Some((centres, count)) = tasks.pop() {
        poll();
        let region = best.scales.region(centres);
        let mut content = Content::EMPTY;
        let count = retain(&mut blocks[..count], |block| {
            let meets = region.reach.meets(&block.rect);
            if meets && let Some(part) = block.span.cut(best.window) {
                let [min, max] = [block.rect.min, block.rect.max].map(|p| region.reach.clamp(p));
                content.add(Rect { min, max }, part.duration() as f64);
            }
            meets
        });
        let Some(centres) = narrow(best, &region, &content)? else {
            continue;
        };
        let blocks = &mut blocks[..count];
        match best.scales.halves(centres, content.middle()) {
            Some(halves) if boxes_can_tell(blocks, &region) => {
                tasks.extend(halves.map(|half| (half, count)));
            }
            _ => {
                load(best, blocks, &region, &mut pieces)?;
                if best.may_lose_to(bound_by_headway(&pieces, region.size)) {
                    search_edges(best, centres, &mut pieces)?;
                }
            }
        }
    }
    Ok(())
}

/// The leaves of the window, and the region of all centres. On lon/lat that region spans 360
/// degrees, and a leaf is listed once for each multiple of 360 that brings it within reach.
fn blocks_and_centres(best: &Best) -> Result<(Vec<Block>, Rect)> {
    let blocks = Block::leaves(best.trajectory, best.window)?;
    let mut centres = blocks.iter().fold(Rect::EMPTY, |all, block| all.union(block.rect));
    if !best.scales.full.is_lonlat() {
        return Ok((blocks, centres));
    }
    let middle = centres.centre().x;
    (centres.min.x, centres.max.x) = (middle - 180.0, middle + 180.0);
    let reach = best.scales.region(centres).reach;
    let mut copies = Vec::new();
    for block in blocks {
        let turns = longitude::turns_onto(&block.rect, &reach);
        reserve(&mut copies, turns.clone().count())?;
        copies.extend(turns.map(|turns| block.shifted(longitude::degrees(turns))));
    }
    Ok((copies, centres))
}

/// The centres of a region that may still beat the best square, if any do.
fn narrow(best: &mut Best, region: &Region, content: &Content) -> Result<Option<Rect>> {
    if best.may_lose_to(content.bound) && best.scales.full.fits(&content.rect) {
        best.offer(best.scales.full.square_around(&content.rect))?;
    }
    Ok((best.may_lose_to(content.bound)).then(|| region.cropped(&content.rect)))
}

/// Whether halving the region is likely to leave each half with fewer leaves.
fn boxes_can_tell(blocks: &[Block], region: &Region) -> bool {
    let Region { centres, size, .. } = region;
    let in_squares = |rect: &Rect| (rect.width() / size.x).max(rect.height() / size.y);
    let small = blocks.iter().filter(|block| 2.0 * in_squares(&block.rect) < in_squares(centres));
    blocks.len() > FEW_BLOCKS
        && in_squares(centres) > FEW_SQUARES
        && 2 * small.count() > blocks.len()
}

/// Replaces `pieces` with the edges of `blocks` that are within reach, in time order.
fn load(best: &Best, blocks: &mut [Block], region: &Region, pieces: &mut Vec<Piece>) -> Result<()> {
    let (gauge, mut path) = (best.trajectory.gauge(), Vec::new());
    blocks.sort_unstable_by_key(|block| block.span);
    pieces.clear();
    for block in blocks {
        path.clear();
        best.trajectory.append_path(block, best.window, false, &mut path)?;
        reserve(pieces, 2 * path.len())?;
        let near = path.windows(2).filter(|pair| region.reach.meets(&Rect::around(pair)));
        let known = near.filter(|pair| !gauge.is_gap(&pair[0], &pair[1]));
        for edge in known.flat_map(|pair| gauge.pieces(&pair[0], &pair[1])) {
            if let Some(part) = edge.span().cut(best.window).filter(|part| part.duration() > 0) {
                pieces.push(Piece {
                    from: edge.at(part.start),
                    to: edge.at(part.end),
                    time: part.duration() as f64,
                });
            }
        }
    }
    Ok(())
}

fn search_edges(best: &mut Best, centres: Rect, pieces: &mut [Piece]) -> Result<()> {
    // All that a region's squares can reach is among the first `count` pieces, or in `settled`, which
    // sums up what lies inside all of its squares.
    let mut tasks = vec![(centres, pieces.len(), Content::EMPTY)];
    let mut fallback: Option<Fallback> = None;
    while let Some((centres, count, mut settled)) = tasks.pop() {
        poll();
        fallback.take_if(|fallback| tasks.len() < fallback.others);
        if let Some(spent) = fallback.take_if(|fallback| {
            fallback.budget = fallback.budget.saturating_sub(count + 1);
            fallback.budget == 0
        }) {
            let centre = spent.raster.busiest(&pieces[..spent.count])?;
            best.offer(best.scales.full.square(centre))?;
            tasks.truncate(spent.others);
            continue;
        }
        let region = best.scales.region(centres);
        let mut content = settled;
        let count = retain(&mut pieces[..count], |piece| {
            let is_settled = region.core.contains(&piece.rect());
            if is_settled {
                settled.add(piece.rect(), piece.time);
                content.add(piece.rect(), piece.time);
            }
            !is_settled && content.add_piece(piece, &region)
        });
        let Some(centres) = narrow(best, &region, &content)? else {
            continue;
        };
        if let Some((bound, centre)) = lane::find(&pieces[..count], &region) {
            let bound = bound + settled.bound;
            if bound < 0.95 * content.bound && best.may_lose_to(bound) {
                best.offer(best.scales.full.square(centre))?;
            }
            if !best.may_lose_to(bound) {
                continue;
            }
        }
        if fallback.is_none()
            && let Some(raster) = Raster::new(&best.scales.region(centres), &best.scales)
        {
            let budget = raster.cost(&pieces[..count]);
            fallback = Some(Fallback { raster, count, others: tasks.len(), budget });
        }
        match best.scales.halves(centres, content.middle()) {
            Some(halves) => tasks.extend(halves.map(|centres| (centres, count, settled))),
            None => best.offer(best.scales.full.square(centres.centre()))?,
        }
    }
    Ok(())
}

/// Moves the items to keep to the front, and counts them. Every task's items
/// are a prefix of its parent's, so one list serves the whole search.
fn retain<T>(items: &mut [T], mut keep: impl FnMut(&T) -> bool) -> usize {
    let mut kept = 0;
    for i in 0..items.len() {
        if keep(&items[i]) {
            if kept != i {
                items.swap(kept, i);
            }
            kept += 1;
        }
    }
    kept
}

/// The best square so far, with its true visits.
struct Best<'a> {
    trajectory: &'a Trajectory<'a>,
    window: Span,
    scales: Scales,
    square: Rect,
    /// Never empty.
    visits: Vec<Span>,
    total: Micros,
    /// The duration of the longest stay. The best square holds at least that much time, unless the
    /// side is as small as the rounding of the coordinates. No search could do better then.
    floor: Micros,
}

impl Best<'_> {
    fn offer(&mut self, mut square: Rect) -> Result<()> {
        if self.trajectory.settings().is_lonlat() {
            square = square.shifted(longitude::normalising_shift(square.centre().x));
        }
        let visits = visits(self.trajectory, square, self.window)?;
        let total = visits.iter().map(|visit| visit.duration()).sum();
        if total > self.total && !visits.is_empty() {
            (self.square, self.visits, self.total) = (square, visits, total);
        }
        Ok(())
    }

    /// Whether a square with `bound` as its time could beat this one. The visits are rounded to
    /// whole microseconds and `bound` is not, so the test allows for that.
    fn may_lose_to(&self, bound: f64) -> bool {
        let rounding = 2 * (self.visits.len() + 1);
        bound > self.total.max(self.floor) as f64 * (1.0 + 1e-14) + rounding as f64
    }

    fn into_place(self, settings: &Settings) -> Result<Place> {
        let place = |visits: &[Span], square| {
            let mean = |&visit: &Span| Ok((visit, summarise(self.trajectory, visit)?.0.mean()));
            collect(visits.iter().map(mean)).map(|visits| Place::new(&visits, square, settings))
        };
        let found @ Place { mean, square, .. } = place(&self.visits, self.square)?;
        // Shifting by 360 degrees may round the square, so find the visits of the shifted square.
        if square != self.square
            && let visits @ [_, ..] = &visits(self.trajectory, square, self.window)?[..]
        {
            return Ok(Place { mean, square, ..place(visits, square)? });
        }
        Ok(found)
    }
}
