//! The choice of search for a trajectory and a side.

use super::block::Block;
use super::{Stay, any_side, exact, summarise};
use crate::build::assemble;
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::format::Trajectory;
use crate::geometry::{Gauge, Longest, Span};
use crate::settings::{Method, Settings};

/// Finds exact stays at one side, in any number of windows of one trajectory.
pub struct Finder {
    /// The trajectory's settings, at the side that is asked for.
    pub settings: Settings,
    /// The pages read so far by searches that had no index for this side. A pass reads about three
    /// for each leaf.
    spent: usize,
    /// An index for this side. It is built once the searches have cost more than building it would.
    rebuilt: Option<Box<Trajectory<'static>>>,
}

impl Finder {
    pub fn new(trajectory: &Trajectory, side: Option<f64>) -> Result<Self> {
        Ok(Self {
            settings: Settings { method: Method::Exact, ..trajectory.settings().at_side(side)? },
            spent: 0,
            rebuilt: None,
        })
    }

    /// The longest stay in `window`, unless it is shorter than `floor`.
    pub fn longest(
        &mut self,
        trajectory: &Trajectory,
        window: Span,
        floor: Micros,
    ) -> Result<Option<Span>> {
        let Some(window) = window.cut(trajectory.span()).filter(|w| w.duration() >= floor) else {
            return Ok(None);
        };
        let header = trajectory.header();
        if self.rebuilt.is_none() && self.spent > 48 + 9 * header.fixes / header.shape.leaf {
            let value = assemble(&trajectory.fixes()?, &[], self.settings)?;
            let rebuilt = Trajectory::open(value)?.asked_with(self.settings);
            self.rebuilt = Some(Box::new(rebuilt));
        }
        let indexed = self.rebuilt.as_deref().unwrap_or(trajectory);
        let span = if *indexed.settings() == self.settings {
            exact::longest(indexed, window)?
        } else {
            let (touched, mut best) = (trajectory.pages_touched(), Longest::NONE);
            let blocks = &Block::leaves(trajectory, window)?;
            let gauge = Gauge::new(&self.settings);
            any_side::Search { blocks, pages: trajectory, window, gauge, floor }.run(&mut best)?;
            self.spent += trajectory.pages_touched() - touched;
            best.span()
        };
        // Callers go on searching the rest of the window. With a stay outside it, they would never
        // end.
        if span.is_some_and(|span| !window.contains(span)) {
            return Err(Error::damaged("its peaks are out of order"));
        }
        Ok(span.filter(|span| span.duration() >= floor))
    }

    /// `span` is a stay at this side.
    pub fn stay(&self, trajectory: &Trajectory, span: Span) -> Result<Stay> {
        let (summary, fixes) = trajectory.summary_of(span, || summarise(trajectory, span))?;
        Ok(Stay::new(span, fixes, &summary, &self.settings))
    }
}
