//! Leaves: packed runs of fixes. Each ends with the fix that starts the next,
//! so every edge lies within one leaf.

use std::borrow::Cow;
use std::ops::Range;

use super::column::{Packer, Unpacker};
use super::{Branch, Header, run};
use crate::calendar::Micros;
use crate::error::{Error, Result};
use crate::geometry::{Edge, Fix, Span, longitude};

pub struct Leaf {
    /// The number, in the whole trajectory, of the first fix.
    pub first: usize,
    recorded: Vec<Fix>,
    /// Only where unwrapping changes a longitude.
    unwrapped: Option<Vec<Fix>>,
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

    pub fn span(&self) -> Span {
        Span::new(self.recorded[0].t, self.recorded[self.recorded.len() - 1].t)
    }

    /// The positions in this leaf of the fixes in `window`.
    pub fn within(&self, window: Span) -> Range<usize> {
        let start = self.recorded.partition_point(|fix| fix.t < window.start);
        start..start + self.recorded[start..].partition_point(|fix| fix.t <= window.end)
    }

    /// The fixes of the path in `window`, and one beyond each of its ends that
    /// falls between two fixes.
    pub fn path_around(&self, window: Span) -> &[Fix] {
        let path = self.path();
        let first = path.partition_point(|fix| fix.t <= window.start);
        let last = path.partition_point(|fix| fix.t < window.end);
        &path[first.saturating_sub(1)..path.len().min(last + 1)]
    }

    /// The recorded edge that holds `t`. At a fix, both its ends are that fix.
    pub fn edge_at(&self, t: Micros) -> Edge {
        let to = self.recorded.partition_point(|fix| fix.t < t);
        let to = to.min(self.recorded.len() - 1);
        let from = to.saturating_sub(usize::from(self.recorded[to].t > t));
        Edge::new(self.recorded[from], self.recorded[to])
    }

    pub(super) fn weight(&self) -> usize {
        size_of_val(self.recorded()) * (1 + usize::from(self.unwrapped.is_some()))
    }

    /// `turns` unwrap the first fix.
    pub(super) fn encode(fixes: &[Fix], turns: i32, packer: &mut Packer, out: &mut Vec<u8>) {
        out.extend(turns.to_le_bytes());
        run::encode(fixes, packer, out);
    }

    pub(super) fn decode(content: &[u8], branch: &Branch, header: &Header) -> Result<Self> {
        let edges = header.shape.items(header.fixes - 1, branch.index);
        let mut recorded = vec![Fix::default(); edges + 1];
        let mut columns = Unpacker(content);
        let turns = i32::from_le_bytes(columns.take()?);
        run::decode(&mut columns, &mut recorded)?;
        columns.finish()?;

        let lonlat = header.settings.is_lonlat();
        let fault = |what: &str| Error::damaged(format!("leaf {} {what}", branch.index));
        if Span::new(recorded[0].t, recorded[edges].t) != branch.span
            || !recorded.is_sorted_by(|a, b| a.t < b.t)
        {
            return Err(fault("has times out of order"));
        }
        if !recorded.iter().fold(true, |all, fix| all & fix.is_usable(lonlat)) {
            return Err(fault("has an impossible position"));
        }
        // An edge adds at most one turn.
        let first = branch.index as usize * header.shape.leaf;
        if turns.unsigned_abs() as usize > first {
            return Err(fault("has an impossible number of turns"));
        }
        let unwrapped = match lonlat.then(|| longitude::unwrapped(&recorded, turns)).transpose()? {
            Some(Cow::Owned(path)) => Some(path),
            _ => None,
        };
        Ok(Self { first, recorded, unwrapped })
    }
}
