//! The encounters of all objects, from one sweep through time.
//!
//! Time is cut into slabs, in which an object has a few edges on average. Two chunks are only
//! solved in the slabs in which their boxes are within reach. Memory holds the chunks of the present,
//! and the pairs that are together. A crowd with too many pairs takes further sweeps.

use std::collections::VecDeque;
use std::ops::Range;

use super::chunks::{Chunk, Key, Territory};
use super::pairs::{Found, Pairs};
use crate::calendar::Micros;
use crate::error::{Result, collect, filled, push};
use crate::fleet::chunk::sketch::among_extents;
use crate::geometry::{BoxTree, Rect, Span};
use crate::query::Question;

/// So many pairs take about 35 MB.
pub const MOST_PAIRS: usize = 200_000;
/// In a large fleet, the pairs may take as much memory as the chunks do.
const PAIRS_FOR_A_CHUNK: usize = 32;
const CHUNKS_IN_A_PAGE: usize = 2048;
/// Shorter slabs have smaller boxes, but each needs a tree of its own.
const EDGES_IN_A_SLAB: f64 = 6.0;

/// The pairs of one sweep.
struct Share {
    /// The lesser key of each.
    keys: Range<Key>,
    /// An earlier sweep has given their rows up to this step. All sweeps take the same steps.
    given_until: u64,
}

pub struct Sweep {
    pairs: Pairs,
    most_pairs: usize,
    /// Where pages of chunks may start, and last the end of the search.
    borders: Vec<Micros>,
    /// The last is the present one.
    shares: Vec<Share>,
    front: Front,
}

/// How far a sweep has come.
#[derive(Default)]
struct Front {
    steps: u64,
    /// The borders that have been reached. The last of them ends the present page.
    borders: usize,
    /// The end of the present slab.
    t: Micros,
    /// The chunks of the page that start after the slab, and those that share time with it.
    /// Both are in the order of their starts.
    waiting: VecDeque<Chunk>,
    active: Vec<Chunk>,
    /// The edges of each active chunk in the slab with their box, and how many have been looked up.
    rects: Vec<(Span, Rect, usize)>,
    looked_up: usize,
    boxes: Option<BoxTree<(Rect, usize)>>,
}

impl Sweep {
    /// `most_pairs` is [`MOST_PAIRS`], except in tests.
    pub fn new(question: Question, territory: &dyn Territory, most_pairs: usize) -> Result<Self> {
        let search = question.search();
        let mut borders = territory.borders(search, CHUNKS_IN_A_PAGE)?;
        borders.retain(|&t| search.start < t && t < search.end);
        borders.dedup();
        push(&mut borders, search.end)?;
        let shares = vec![Share { keys: 0..Key::MAX, given_until: 0 }];
        let front = Front { t: search.start, ..Front::default() };
        Ok(Self { pairs: Pairs::new(question), most_pairs, borders, shares, front })
    }

    pub fn next(&mut self, territory: &dyn Territory) -> Result<Option<Found>> {
        while self.pairs.ready.is_empty()
            && let Some(&Share { given_until, .. }) = self.shares.last()
        {
            self.front.steps += 1;
            let is_given = self.front.steps <= given_until;
            self.step(territory)?;
            if is_given {
                self.pairs.ready.clear();
            }
        }
        let found = |(keys, encounter)| Found { keys, is_directed: false, encounter };
        Ok(self.pairs.ready.pop().map(found))
    }

    fn step(&mut self, territory: &dyn Territory) -> Result<()> {
        let front = &mut self.front;
        let page_end = front.borders.checked_sub(1).map_or(front.t, |last| self.borders[last]);
        if front.looked_up < front.rects.len() {
            self.look_up(territory)
        } else if front.t < page_end {
            self.pairs.pass(front.t)?;
            front.start_slab(page_end, &self.pairs.question)
        } else if front.borders < self.borders.len() {
            front.read_page(&self.borders, territory)
        } else {
            self.shares.pop();
            self.front = Front { t: self.pairs.question.search().start, ..Front::default() };
            self.pairs.close()
        }
    }

    /// Solves one chunk with those that are near it in the slab.
    fn look_up(&mut self, territory: &dyn Territory) -> Result<()> {
        let Front { steps, active, rects, looked_up, boxes, .. } = &mut self.front;
        let (edges, rect, own) = rects[*looked_up];
        let own = &active[own];
        *looked_up += 1;
        let share = self.shares.last_mut().filter(|share| share.keys.contains(&own.key));
        let (Some(share), Some(boxes)) = (share, boxes) else { return Ok(()) };
        let near = boxes.at(self.pairs.area_around(rect)).map(|&(_, i)| i);
        let mut near = collect(near.filter(|&i| own.key < active[i].key).map(Ok))?;
        near.sort_unstable();
        near.iter().try_for_each(|&i| self.pairs.follow([own, &active[i]], edges, territory))?;

        let most =
            self.most_pairs.max(active.len() * PAIRS_FOR_A_CHUNK * self.most_pairs / MOST_PAIRS);
        if self.pairs.known.len() > most
            && let Some(border) = self.pairs.give_up_half()
        {
            let keys = border..std::mem::replace(&mut share.keys.end, border);
            let later = Share { keys, given_until: share.given_until.max(*steps) };
            self.shares.insert(0, later);
        }
        Ok(())
    }
}

impl Front {
    /// The index also finds the active chunks each time, so a page has at least as many new ones.
    fn read_page(&mut self, borders: &[Micros], territory: &dyn Territory) -> Result<()> {
        let earliest = if self.borders == 0 { Micros::MIN } else { self.t };
        self.borders = borders.len().min(self.borders + 1 + self.active.len() / CHUNKS_IN_A_PAGE);
        let mut page =
            territory.during(Span::new(self.t, borders[self.borders - 1] - 1), earliest)?;
        page.sort_unstable_by_key(|chunk| (chunk.track.span(), chunk.key));
        self.waiting = page.into();
        Ok(())
    }

    fn start_slab(&mut self, page_end: Micros, question: &Question) -> Result<()> {
        let start = self.t;
        self.active.retain(|chunk| start < chunk.track.span().end);
        let pace = |chunk: &Chunk| {
            chunk.track.header().fixes as f64 / chunk.track.span().duration().max(1) as f64
        };
        let (count, edges_a_microsecond) =
            (self.active.len(), self.active.iter().map(pace).sum::<f64>());
        let length = (EDGES_IN_A_SLAB * count as f64 / edges_a_microsecond) as Micros;
        // It also ends once the chunks have doubled, since the new ones may have another pace.
        let doubled =
            self.waiting.get(count).map_or(page_end, |chunk| chunk.track.span().start + 1);
        let end = if count == 0 { doubled } else { doubled.min(start.saturating_add(length)) };
        self.t = end.clamp(start + 1, page_end);
        while let Some(chunk) = self.waiting.pop_front_if(|chunk| chunk.track.span().start < self.t)
        {
            push(&mut self.active, chunk)?;
        }
        (self.rects, self.looked_up) = (Vec::new(), 0);
        for (i, chunk) in self.active.iter().enumerate() {
            if let Some((edges, rect)) =
                chunk.known(Span::new(start, self.t), question.max_silence)?
            {
                push(&mut self.rects, (edges, rect, i))?;
            }
        }
        let on_map = |&(_, rect, i)| Ok((among_extents(rect, question.reach.is_lonlat()), i));
        let boxes = BoxTree::arranged(collect(self.rects.iter().map(on_map))?)?;
        // In the order of the tree, a chunk's neighbours are still in the processor's cache. Those
        // that start within the slab come last, so that each object's chunks stay in time order.
        let mut order = filled((0, 0), self.active.len())?;
        for (rank, &(_, i)) in boxes.at(boxes.rect()).enumerate() {
            order[i] = (start.max(self.active[i].track.span().start), rank);
        }
        self.rects.sort_unstable_by_key(|&(.., i)| order[i]);
        self.boxes = Some(boxes);
        Ok(())
    }
}
