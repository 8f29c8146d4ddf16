//! The longest stay of a history that is stored in chunks, without merging them.
//!
//! Either the stay lies within one chunk, whose index knows it, or it touches a border. In that
//! case it starts no earlier than the last stay of the chunk before, and ends no later than the
//! first stay of the chunk after. Only that stretch is searched.

use super::history::History;
use super::survey::Stays;
use super::{Finder, Stay, any_side};
use crate::build::Warning;
use crate::calendar::Micros;
use crate::error::{Result, push};
use crate::format::Trajectory;
use crate::geometry::{Gauge, Longest, Span};

/// What each chunk may keep in its cache while the others are searched.
const KEPT_BYTES: usize = 64 << 10;

/// The exact hotspot of the merge of `count` chunks, of which there is at least
/// one, and the warnings of merging those that overlap.
pub fn hotspot_of_chunks<'a>(
    count: usize,
    opener: impl Fn(usize) -> Result<Trajectory<'a>>,
    window: Span,
    side: Option<f64>,
) -> Result<(Option<Stay>, Vec<Warning>)> {
    let first = opener(0)?;
    let settings = Finder::new(&first, side)?.settings;
    let opener = |number| opener(number);
    let history = History::new(count, &opener, first.settings(), settings.side, window)?;
    let (gauge, mut best, mut stretches) = (Gauge::new(&settings), Longest::NONE, Vec::new());
    let mut last_start = Micros::MAX;
    for part in &history.parts {
        let stays = match part.stays {
            Some(stays) => stays,
            None => {
                let chunk = history.open(part)?;
                let stays = Stays::of(&chunk, window, settings.side, best.duration())?;
                if chunk.cached_bytes() > KEPT_BYTES {
                    chunk.forget();
                }
                stays
            }
        };
        best.extend(stays.longest);
        let start = std::mem::replace(&mut last_start, stays.last_start);
        // A stretch that holds every stay which touches the border before this part.
        let Some(border) = part.border.and_then(|edge| edge.span().cut(window)) else {
            continue;
        };
        let stretch = Span::new(start.min(border.start), stays.first_end.max(border.end));
        let before = stretches.pop_if(|last: &mut Span| stretch.start <= last.end);
        push(&mut stretches, before.unwrap_or(stretch).union(stretch))?;
    }
    for window in stretches {
        if window.duration() >= best.duration() {
            let blocks = &history.blocks(window)?;
            any_side::Search { blocks, pages: &history, window, gauge, floor: 0 }.run(&mut best)?;
        }
    }
    let stay = best.span().map(|span| history.stay(span, &settings)).transpose()?;
    Ok((stay, history.warnings))
}
