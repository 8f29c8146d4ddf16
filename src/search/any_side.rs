//! The longest stay from the boxes of blocks alone, for a side or a stretch of
//! time that no index covers.
//!
//! It is the sweep at a coarser scale. A stay starts in one block and ends in
//! another, and the blocks between them fit the square. Such pairs form a
//! staircase, and only those whose time could beat the best so far are read.

use super::block::{Block, Pages};
use crate::calendar::Micros;
use crate::error::{Result, push, reserve};
use crate::geometry::{BoxQueue, Bridge, Edge, Fix, Gauge, Longest, Rect, Span, Sweep, within};

/// The most pairs to sweep at once, which bounds the memory.
const LONGEST_RUN: usize = 256;
/// The leaves of longer runs would only flood the cache.
const LONGEST_CACHED_RUN: usize = 8;

/// The stays that start in block `head` and end in block `tail`.
#[derive(Clone, Copy)]
struct Pair {
    head: usize,
    tail: usize,
    /// No such stay is longer.
    bound: Micros,
}

pub struct Search<'a> {
    /// They cover the window.
    pub blocks: &'a [Block],
    pub pages: &'a dyn Pages,
    pub window: Span,
    pub gauge: Gauge,
    /// Shorter stays are of no interest, and may be missed.
    pub floor: Micros,
}

impl Search<'_> {
    pub fn run(mut self, best: &mut Longest) -> Result<()> {
        let pairs = self.staircase()?;
        let mut path = Vec::new();
        // The most promising pair goes first, since its stay rules out others.
        let Some(top) = (0..pairs.len()).rev().max_by_key(|&i| pairs[i].bound) else {
            return Ok(());
        };
        for mut rest in [&pairs[top..=top], &pairs[..top], &pairs[top + 1..]] {
            loop {
                let floor = self.floor.max(best.duration());
                rest = &rest[rest.iter().take_while(|pair| pair.bound < floor).count()..];
                let promising =
                    rest.iter().take(LONGEST_RUN).take_while(|pair| pair.bound >= floor);
                let (run, later) = rest.split_at(promising.count());
                if run.is_empty() {
                    break;
                }
                self.sweep(run, &mut path, best)?;
                rest = later;
            }
        }
        Ok(())
    }

    /// The pairs in time order. It raises the floor to the longest run of
    /// blocks that fits.
    fn staircase(&mut self) -> Result<Vec<Pair>> {
        let (blocks, window) = (self.blocks, self.window);
        let time = |start: Micros, end: Micros| end.min(window.end) - start.max(window.start);
        let mut pairs = Vec::new();
        // The queue holds the blocks between `head` and `tail`.
        let mut between = BoxQueue::starting_at(1);
        let (mut head, mut tail) = (0, usize::from(blocks.len() > 1));
        while let (Some(first), Some(next)) = (blocks.get(head), blocks.get(tail)) {
            let bound = time(first.span.start, next.span.end);
            push(&mut pairs, Pair { head, tail, bound })?;
            self.floor = self.floor.max(time(first.span.end, next.span.start));
            let grows = !next.has_gap && self.gauge.fits(&between.bounds().union(next.rect));
            if grows {
                between.push(next.rect);
                tail += 1;
            } else if head + 1 < tail {
                between.pop(1, |i| blocks[i].rect)?;
                head += 1;
            } else {
                (head, tail) = (tail, tail + 1);
                between.restart(tail);
            }
        }
        Ok(pairs)
    }

    /// Makes a fix of the end of the wait on the edge at `t`, if that edge starts
    /// at `first` or later. A window can then cut the wait as it cuts any edge.
    fn split_wait(&self, t: Micros, first: usize, path: &mut Vec<Fix>) -> Result<()> {
        let to = path.partition_point(|fix| fix.t <= t);
        if let Some(edge) = Edge::leading_to(to, path).filter(|_| to > first)
            && let leaving = self.gauge.motion(&edge.from, &edge.to).from
            && edge.from.t < leaving.t
        {
            reserve(path, 1)?;
            path.insert(to, leaving);
        }
        Ok(())
    }

    /// Reads the heads and tails of a run of pairs, and offers their stays.
    fn sweep(&self, run: &[Pair], path: &mut Vec<Fix>, best: &mut Longest) -> Result<()> {
        let (first, last) = (run[0], run[run.len() - 1]);
        let keep = run.len() <= LONGEST_CACHED_RUN;
        let between = self.blocks.get(last.head + 1..first.tail).unwrap_or_default();
        path.clear();
        for block in &self.blocks[first.head..=last.head] {
            self.pages.append_path(block, self.window, keep, path)?;
        }
        self.split_wait(self.window.start, 0, path)?;
        let bridge = (!between.is_empty()).then(|| Bridge {
            to: path.len(),
            rect: between.iter().fold(Rect::EMPTY, |all, block| all.union(block.rect)),
        });
        // A chunk of one fix makes a bridge that lasts no time. It adds no fix, so it is left out.
        let bridge = bridge.filter(|_| between.iter().any(|block| block.span.duration() > 0));
        for block in &self.blocks[last.head + 1 + between.len()..=last.tail] {
            self.pages.append_path(block, self.window, keep, path)?;
        }

        let tails = bridge.map_or(0, |bridge| bridge.to);
        self.split_wait(self.window.end, tails, path)?;

        let (window, gauge) = (self.window, self.gauge);
        let inner = within(path, window);
        for to in [inner.start, inner.end] {
            if let Some(Edge { from, to }) = Edge::leading_to(to, path)
                && !gauge.is_gap(&from, &to)
                && let motion = gauge.motion(&from, &to)
                && let Some(part) = motion.span().cut(window)
            {
                best.extend(gauge.stays_on_edge(&motion, part));
            }
        }
        for (to, pair) in (1..).zip(path.windows(2)) {
            if gauge.may_peak_between(&pair[0], &pair[1]) && bridge.is_none_or(|b| b.to != to) {
                let edge = gauge.motion(&pair[0], &pair[1]);
                best.extend(gauge.peaks_within(&edge).filter_map(|peak| peak.cut(window)));
            }
        }
        let sweep = Sweep { inner, bridge, ..Sweep::over(path, gauge) };
        sweep.run(|step| {
            // The fixes on both sides rule out most cells before their legs are known.
            let (from, to) = (step.first.saturating_sub(1), (step.last + 1).min(path.len() - 1));
            let floor = self.floor.max(best.duration());
            if path[to].t - path[from].t >= floor
                && bridge.is_none_or(|bridge| step.first != bridge.to && step.last + 1 != bridge.to)
                && let cell = sweep.cell(step)
                && cell.outline().duration() >= floor
                && let Some(limits) = cell.outline().cut(window)
            {
                best.offer(cell.optimum(limits));
            }
            Ok(())
        })
    }
}
