//! The longest stay of a history that is stored in chunks, without merging them.
//!
//! It lies within one chunk, whose index knows it, or it touches a border. Then
//! it lies between the stay that ends the chunk before and the stay that starts
//! the chunk after.

use super::block::Block;
use super::extend::extend;
use super::finder::Finder;
use super::stay::Summary;
use super::{Stay, any_side};
use crate::build::{Warning, merge};
use crate::error::Result;
use crate::format::{Direction, Trajectory};
use crate::geometry::{Edge, Fix, Gauge, Longest, Span, longitude};
use crate::settings::Settings;

/// What each chunk may keep in its cache while the others are searched.
const KEPT_BYTES: usize = 64 << 10;

/// The exact hotspot of the merge of `chunks`, and the warnings of merging
/// those that overlap.
pub fn hotspot_of_chunks(
    mut chunks: Vec<Trajectory>,
    window: Span,
    side: Option<f64>,
) -> Result<(Option<Stay>, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let Some(first) = chunks.first() else {
        return Ok((None, warnings));
    };
    let settings = Finder::new(first, side)?.settings;
    for chunk in &chunks {
        first.settings().require_same(chunk.settings())?;
    }
    chunks.sort_by_key(Trajectory::span);
    let mut groups = overlapping_groups(chunks)?;
    // An edge into the window may come from the nearest group outside it.
    let end = groups.partition_point(|(span, _)| span.start <= window.end);
    groups.truncate(end + 1);
    let start = groups.partition_point(|(span, _)| span.end < window.start);
    let mut parts = Vec::new();
    for (_, mut group) in groups.drain(start.saturating_sub(1)..) {
        if group.len() > 1 {
            let built = merge(&Vec::from_iter(&group))?;
            warnings.extend(built.warnings);
            let merged = built.value.map(|value| Trajectory::open(value, group[0].poll));
            group = Vec::from_iter(merged.transpose()?);
        }
        parts.append(&mut group);
    }
    Ok((History::new(&parts, settings)?.hotspot(window)?, warnings))
}

/// Groups sorted chunks. Two that only share one and the same fix stay apart.
fn overlapping_groups(chunks: Vec<Trajectory>) -> Result<Vec<(Span, Vec<Trajectory>)>> {
    let mut groups: Vec<(Span, Vec<Trajectory>)> = Vec::new();
    for chunk in chunks {
        let Span { start, end } = chunk.span();
        let overlaps = match groups.last() {
            Some((span, group)) if span.end == start && group.len() == 1 => {
                group[0].position_at(start)? != chunk.position_at(start)? || start == end
            }
            last => last.is_some_and(|(span, _)| span.end >= start),
        };
        match groups.last_mut() {
            Some((span, group)) if overlaps => {
                span.end = span.end.max(end);
                group.push(chunk);
            }
            _ => groups.push((chunk.span(), vec![chunk])),
        }
    }
    Ok(groups)
}

struct Part<'a> {
    chunk: &'a Trajectory<'a>,
    /// The degrees that continue the path of the parts before it.
    shift: f64,
    /// The edge from the part before, unless that is a gap. It lasts no time
    /// if they share a fix.
    border: Option<Edge>,
}

struct History<'a> {
    parts: Vec<Part<'a>>,
    settings: Settings,
}

impl<'a> History<'a> {
    fn new(chunks: &'a [Trajectory<'a>], settings: Settings) -> Result<Self> {
        if let (Some(first), Some(last)) = (chunks.first(), chunks.last()) {
            Span::history(first.span().start, last.span().end)?;
        }
        let gauge = Gauge::new(&settings);
        let mut parts = Vec::new();
        // The last fix so far, as recorded and on the path.
        let mut previous: Option<(Fix, Fix)> = None;
        for chunk in chunks {
            let first = chunk.leaf_at(chunk.span().start)?.recorded()[0];
            let shift = match previous {
                Some((recorded, on_path)) if settings.is_lonlat() => {
                    let turns = ((on_path.x - recorded.x) / longitude::TURN).round();
                    longitude::TURN
                        * (turns + f64::from(longitude::turns_between(recorded.x, first.x)))
                }
                _ => 0.0,
            };
            let border = previous
                .map(|(_, from)| Edge::new(from, first.shifted(shift)))
                .filter(|edge| !gauge.is_gap(&edge.from, &edge.to));
            let leaf = chunk.leaf_at(chunk.span().end)?;
            let last = leaf.path().len() - 1;
            previous = Some((leaf.recorded()[last], leaf.path()[last].shifted(shift)));
            parts.push(Part { chunk, shift, border });
        }
        Ok(Self { parts, settings })
    }

    fn hotspot(&self, window: Span) -> Result<Option<Stay>> {
        let mut best = Longest::NONE;
        for Part { chunk, .. } in &self.parts {
            let mut finder = Finder::new(chunk, Some(self.settings.side))?;
            best.extend(finder.longest(chunk, window, best.duration())?);
            if chunk.cached_bytes() > KEPT_BYTES {
                chunk.forget();
            }
        }
        for stretch in self.border_stretches(window)? {
            if stretch.duration() >= best.duration() {
                let search = any_side::Search {
                    blocks: &self.blocks(stretch)?,
                    window: stretch,
                    gauge: Gauge::new(&self.settings),
                    floor: 0,
                    poll: self.parts[0].chunk.poll,
                };
                search.run(&mut best)?;
            }
        }
        best.span().map(|span| self.stay(span)).transpose()
    }

    /// Stretches of `window` that hold every stay which touches a border.
    fn border_stretches(&self, window: Span) -> Result<Vec<Span>> {
        let gauge = Gauge::new(&self.settings);
        let mut stretches: Vec<Span> = Vec::new();
        for (before, after) in self.parts.iter().zip(self.parts.iter().skip(1)) {
            let Some(mut stretch) = after.border.and_then(|edge| edge.span().cut(window)) else {
                continue;
            };
            for (part, direction) in [(before, Direction::Backward), (after, Direction::Forward)] {
                if let Some(inside) = window.cut(part.chunk.span())
                    && let Some(stay) = extend(part.chunk, gauge, inside, direction)?
                {
                    stretch = Span::new(stretch.start.min(stay.start), stretch.end.max(stay.end));
                }
            }
            match stretches.last_mut() {
                Some(last) if stretch.start <= last.end => last.end = last.end.max(stretch.end),
                _ => stretches.push(stretch),
            }
        }
        Ok(stretches)
    }

    /// The parts that, with their borders, may meet `span`.
    fn parts_over(&self, span: Span) -> &[Part<'a>] {
        let start = self.parts.partition_point(|part| part.chunk.span().end < span.start);
        let end = self.parts.partition_point(|part| part.chunk.span().start <= span.end);
        &self.parts[start..self.parts.len().min(end + 1)]
    }

    fn blocks(&self, stretch: Span) -> Result<Vec<Block<'a>>> {
        let mut blocks = Vec::new();
        for part in self.parts_over(stretch) {
            let border = part.border.filter(|edge| edge.span().cut(stretch).is_some());
            blocks.extend(border.filter(|edge| edge.span().duration() > 0).map(Block::of_edge));
            if let Some(inside) = stretch.cut(part.chunk.span()) {
                let known = blocks.len();
                Block::append_leaves(part.chunk, inside, &mut blocks)?;
                for block in &mut blocks[known..] {
                    *block = block.shifted(part.shift);
                }
            }
        }
        Ok(blocks)
    }

    fn stay(&self, span: Span) -> Result<Stay> {
        let (mut summary, mut fixes) = (Summary::new(span.duration()), 0);
        for part in self.parts_over(span) {
            if let Some(edge) = part.border {
                summary.add_edge(edge, span);
                fixes -= usize::from(edge.span().duration() == 0 && span.holds(edge.to.t));
            }
            if let Some(inside) = span.cut(part.chunk.span()) {
                let (piece, count) = Summary::of(part.chunk, inside)?;
                let (rect, mean) =
                    (piece.rect.shifted(part.shift), piece.mean().shifted(part.shift));
                summary.add(rect, mean, inside.duration());
                fixes += count;
            }
        }
        Ok(Stay::new(span, fixes, &summary, &self.settings))
    }
}
