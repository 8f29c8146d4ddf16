//! A bar that shows how some time was spent.

use std::fmt::Write;

use askama::Template;
use askama::filters::HtmlSafe;

use crate::query::State;

/// Five minutes of a day each.
const BINS: usize = 288;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    Moving,
    MovingAssumed,
    Stopped,
    StoppedAssumed,
    Unknown,
}

/// The class of each ink, and then that of time outside the report or the track.
const CLASSES: [&str; 6] = ["go", "go guess", "halt", "halt guess", "gap", "out"];
const OUTSIDE: usize = CLASSES.len() - 1;

impl Ink {
    pub fn of(kind: State, is_assumed: bool) -> Self {
        match (kind, is_assumed) {
            (State::Trip, false) => Self::Moving,
            (State::Trip, true) => Self::MovingAssumed,
            (State::Stop, false) => Self::Stopped,
            (State::Stop, true) => Self::StoppedAssumed,
            (State::Gap, _) => Self::Unknown,
        }
    }
}

#[derive(Template)]
#[template(path = "strip.html")]
pub struct Strip {
    /// Classes with their path data.
    layers: Vec<(&'static str, String)>,
    ticks: Vec<usize>,
}

impl HtmlSafe for Strip {}

/// A strip in the making: how much of each ink lies in each bin.
pub struct Bins([[f64; OUTSIDE]; BINS]);

impl Bins {
    pub fn new() -> Self {
        Self([[0.0; OUTSIDE]; BINS])
    }

    /// The strip runs from 0 to 1.
    pub fn add(&mut self, from: f64, to: f64, ink: Ink) {
        let [from, to] = [from, to].map(|share| share * BINS as f64);
        for bin in from as usize..(to.ceil() as usize).min(BINS) {
            let part = to.min(bin as f64 + 1.0) - from.max(bin as f64);
            // Less than this is rounding at the bin's border.
            self.0[bin][ink as usize] += if part > 1e-9 { part } else { 0.0 };
        }
    }

    /// Each bin gets one of the inks that it holds: the one that is furthest behind its true share
    /// so far. If each bin got its main ink, a month of short trips would show no trip at all.
    pub fn finish(self, ticks: impl Iterator<Item = f64>) -> Strip {
        let mut due = [0.0; OUTSIDE];
        let inks = self.0.map(|bin| {
            due.iter_mut().zip(bin).for_each(|(due, part)| *due += part);
            let present = (0..OUTSIDE).filter(|&ink| bin[ink] > 0.0);
            let chosen = present.max_by(|&a, &b| due[a].total_cmp(&due[b]));
            chosen.inspect(|&ink| due[ink] -= bin.iter().sum::<f64>()).unwrap_or(OUTSIDE)
        });
        let (mut layers, mut at) = (CLASSES.map(|class| (class, String::new())), 0);
        for run in inks.chunk_by(|a, b| a == b) {
            let _ = write!(layers[run[0]].1, "M{at} 0h{}", run.len());
            at += run.len();
        }
        Strip {
            layers: layers.into_iter().filter(|(_, data)| !data.is_empty()).collect(),
            ticks: ticks.map(|share| (share * BINS as f64).round() as usize).collect(),
        }
    }
}
