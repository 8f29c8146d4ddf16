//! Leaves: packed runs of fixes. Each ends with the fix that starts the next,
//! so every edge lies within one leaf.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::cache::Page;
use super::column::Unpacker;
use super::{Branch, Header};
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::geometry::{Edge, Fix, Gauge, Span, count_before, longitude};

pub struct Leaf {
    /// The number, in the whole trajectory, of the first fix.
    pub first: usize,
    pub span: Span,
    recorded: Vec<Fix>,
    /// Only where unwrapping changes a longitude.
    unwrapped: Option<Vec<Fix>>,
    /// Only with `min_speed`, and found when they are first needed.
    departures: Option<OnceCell<Vec<Micros>>>,
    was_asked: Cell<bool>,
}

impl Leaf {
    /// The fixes as they were given.
    pub fn recorded(&self) -> &[Fix] {
        &self.recorded
    }

    /// The fixes with longitudes unwrapped.
    pub fn path(&self) -> &[Fix] {
        self.unwrapped.as_ref().unwrap_or(&self.recorded)
    }

    /// When the object leaves each fix but the last, for a caller that needs `count` of them. There
    /// are none without `min_speed`, or if finding a few one by one is quicker: that is, unless this
    /// leaf is in use again.
    pub fn departures(&self, count: usize, gauge: &Gauge) -> Option<&[Micros]> {
        let is_worth_it = self.was_asked.replace(true) || 2 * count > self.recorded.len();
        let known = self.departures.as_ref().filter(|_| is_worth_it)?;
        Some(known.get_or_init(|| gauge.departures(self.path())))
    }

    /// The number of its fixes before `t`.
    pub fn before(&self, t: Micros) -> usize {
        match t {
            _ if t <= self.span.start => 0,
            _ if t > self.span.end => self.recorded.len(),
            _ => count_before(self.path(), t, |fix| fix.t, self.span),
        }
    }

    /// The number of its fixes up to `t`.
    pub fn up_to(&self, t: Micros) -> usize {
        self.before(t.saturating_add(1))
    }

    /// The positions in this leaf of the fixes in `window`.
    pub fn within(&self, window: Span) -> Range<usize> {
        let start = self.before(window.start);
        start..self.up_to(window.end).max(start)
    }

    /// The fixes of the path in `window`, and one beyond each of its ends that
    /// falls between two fixes.
    pub fn path_around(&self, window: Span) -> &[Fix] {
        let (path, first, last) = (self.path(), self.up_to(window.start), self.before(window.end));
        &path[first.saturating_sub(1)..path.len().min(last + 1)]
    }

    /// The recorded edge that holds `t`. At a fix, both its ends are that fix.
    pub fn edge_at(&self, t: Micros) -> Edge {
        let to = self.before(t);
        let to = to.min(self.recorded.len() - 1);
        let from = to.saturating_sub(usize::from(self.recorded[to].t > t));
        Edge::new(self.recorded[from], self.recorded[to])
    }

    pub(super) fn decode(content: &[u8], branch: &Branch, header: &Header) -> Result<Self> {
        let edges = header.shape.items(header.fixes - 1, branch.at.index);
        let mut recorded = vec![Fix::default(); edges + 1];
        let mut columns = Unpacker::new(content, header.version);
        let (turns, origin) = match header.version {
            1 => (i32::from_le_bytes(columns.bytes.take()?).into(), 0),
            _ => (columns.bytes.integer()?, branch.span.start),
        };
        columns.fixes(origin, &mut recorded)?;
        columns.finish()?;

        let lonlat = header.settings.is_lonlat();
        let fault = |what: &str| Error::damaged(format!("leaf {} {what}", branch.at.index));
        if Span::new(recorded[0].t, recorded[edges].t) != branch.span
            || !recorded.is_sorted_by(|a, b| a.t < b.t)
        {
            return Err(fault("has times out of order"));
        }
        // The times are in order, so those at the ends stand for all.
        let is_usable = recorded[0].is_finite()
            && recorded[edges].is_finite()
            && Fix::have_usable_positions(&recorded, lonlat);
        if !is_usable {
            return Err(fault("has an impossible position"));
        }
        // An edge adds at most one turn.
        let first = branch.at.index as usize * header.shape.leaf;
        if turns.unsigned_abs() > first as u64 {
            return Err(fault("has an impossible number of turns"));
        }
        let unwrapped =
            match lonlat.then(|| longitude::unwrapped(&recorded, turns as i32)).transpose()? {
                Some(Cow::Owned(path)) => Some(path),
                _ => None,
            };
        let departures = header.settings.min_speed.map(|_| OnceCell::new());
        let (span, was_asked) = (branch.span, Cell::new(false));
        Ok(Self { first, span, recorded, unwrapped, departures, was_asked })
    }
}

impl Page for Leaf {
    fn weight(&self) -> usize {
        size_of_val(self.recorded()) * (1 + usize::from(self.unwrapped.is_some()))
            + size_of::<Micros>() * self.recorded.len() * usize::from(self.departures.is_some())
    }
}
