//! A bar that shows how some time was spent.

use std::fmt::Write;

use crate::calendar::Micros;
use crate::geometry::Span;
use crate::query::{Part, State};

/// Five minutes of a day each.
pub const BINS: usize = 288;
/// The class of each ink, and then that of time outside the report or the track.
const CLASSES: [&str; 6] = ["go", "go guess", "halt", "halt guess", "gap", "out"];
const OUTSIDE: usize = CLASSES.len() - 1;

/// A position in [`CLASSES`].
pub type Ink = usize;
/// Classes with their path data.
pub type Strip = Vec<(&'static str, String)>;

pub fn ink(kind: State, is_assumed: bool) -> Ink {
    match kind {
        State::Trip => usize::from(is_assumed),
        State::Stop => 2 + usize::from(is_assumed),
        State::Gap => 4,
    }
}

/// The strip of inks that each run between two shares of its length.
///
/// Each bin gets one of the inks that it holds: the one that is furthest behind its true share so
/// far. If each bin got its main ink, a month of short trips would show no trip at all.
pub fn of(parts: impl IntoIterator<Item = ([f64; 2], Ink)>) -> Strip {
    let (mut bins, mut due) = ([[0.0; OUTSIDE]; BINS], [0.0; OUTSIDE]);
    for (shares, ink) in parts {
        let [from, to] = shares.map(|share| share * BINS as f64);
        for (at, bin) in bins.iter_mut().enumerate().take(to.ceil() as usize).skip(from as usize) {
            bin[ink] += to.min(at as f64 + 1.0) - from.max(at as f64);
        }
    }
    let inks = bins.map(|bin| {
        due.iter_mut().zip(bin).for_each(|(due, part)| *due += part);
        // Less than this is rounding at the bin's border.
        let present = (0..OUTSIDE).filter(|&ink| bin[ink] > 1e-9);
        let chosen = present.max_by(|&a, &b| due[a].total_cmp(&due[b]));
        chosen.inspect(|&ink| due[ink] -= bin.iter().sum::<f64>()).unwrap_or(OUTSIDE)
    });
    let (mut layers, mut at) = (CLASSES.map(|class| (class, String::new())), 0);
    for run in inks.chunk_by(|a, b| a == b) {
        let _ = write!(layers[run[0]].1, "M{at} 0h{}", run.len());
        at += run.len();
    }
    layers.into_iter().filter(|(_, data)| !data.is_empty()).collect()
}

/// The inks of a timeline side by side, each as wide as its share of the window.
pub fn shares(timeline: &[Part], unknown: Micros, window: Span) -> Strip {
    let (mut times, mut at) = ([0; OUTSIDE], 0.0);
    for row in timeline {
        times[ink(row.kind, false)] += row.span.duration() - row.assumed;
        times[ink(row.kind, true)] += row.assumed;
    }
    times[ink(State::Gap, false)] = unknown;
    of(times.into_iter().enumerate().map(|(ink, time)| {
        let from = at;
        at += time as f64 / window.duration().max(1) as f64;
        ([from, at], ink)
    }))
}
