//! Reads a whole value and finds any way in which it contradicts itself.

use super::page::Address;
use super::{Branch, PeakBranch, PeakPage, Trajectory, strays, tables};
use crate::error::{Error, Result};
use crate::geometry::{Course, Fix, Span};

struct Checker<'a> {
    trajectory: &'a Trajectory<'a>,
    bytes: usize,
    last_fix: Option<Fix>,
    last_peak: Option<Span>,
}

impl Trajectory<'_> {
    /// Verifies every page against its checksum, and every entry of the trees
    /// against what lies below it.
    ///
    /// It does not compare the index with a new build, since a later release
    /// may round a stay differently and must still accept this value.
    pub fn check(&self) -> Result<()> {
        let mut checker = Checker { trajectory: self, bytes: 0, last_fix: None, last_peak: None };
        checker.fixes(&self.root)?;
        if let Some(root) = self.peak_root() {
            checker.peaks(&root)?;
        }
        if self.header.tables.is_some() {
            let pages = self.table_layout().pages();
            checker.bytes += tables::directory_bytes(pages);
            for number in 0..pages {
                let (_, location) = self.table_page(number)?;
                checker.bytes += usize::from(location.1);
            }
        }
        for stray in self.strays(Span::ALWAYS)? {
            if self.count_fixes(Span::new(stray.t, stray.t))? > 0 {
                return Err(Error::damaged("a stray has the time of a fix"));
            }
        }
        if checker.bytes + strays::bytes(self.header.stray_count()) != self.header.body {
            return Err(Error::damaged("its pages do not add up to its length"));
        }
        Ok(())
    }
}

impl Checker<'_> {
    fn fixes(&mut self, branch: &Branch) -> Result<()> {
        self.bytes += usize::from(branch.at.location.1);
        let found = if branch.is_leaf() {
            let leaf = self.trajectory.leaf_once(branch)?;
            let path = leaf.path();
            if self.last_fix.replace(path[path.len() - 1]).is_some_and(|shared| shared != path[0]) {
                let fault =
                    format!("leaf {} does not start where the one before ends", branch.at.index);
                return Err(Error::damaged(fault));
            }
            let course = Course::new(path, self.trajectory.gauge())?;
            Branch::of_leaf(&course, 0..=path.len() - 1, branch.at)
        } else {
            let children = self.trajectory.children(branch)?;
            children.iter().try_for_each(|child| self.fixes(child))?;
            Branch::of_node(&children, branch.at)
        };
        let Branch { rect, mean, has_gap, at, .. } = *branch;
        match (found.rect, found.has_gap, rect.clamp(mean)) == (rect, has_gap, mean) {
            true => Ok(()),
            false => Err(misleads(at, "fixes")),
        }
    }

    /// What the entry for `branch` should say.
    fn peaks(&mut self, branch: &PeakBranch) -> Result<PeakBranch> {
        self.bytes += usize::from(branch.at.location.1);
        match self.trajectory.peak_page(branch)? {
            PeakPage::Peaks(peaks) => {
                for &peak in peaks.iter() {
                    let before = self.last_peak.replace(peak);
                    if before.is_some_and(|b| b.start >= peak.start || b.end >= peak.end) {
                        return Err(Error::damaged("its peaks are out of order"));
                    }
                }
                Ok(PeakBranch::of_peaks(&peaks, branch.at))
            }
            PeakPage::Node(children) => {
                for child in children.iter() {
                    if self.peaks(child)? != *child {
                        return Err(misleads(child.at, "peaks"));
                    }
                }
                Ok(PeakBranch::of_node(&children, branch.at))
            }
        }
    }
}

fn misleads(Address { index, level, .. }: Address, below: &str) -> Error {
    Error::damaged(format!("entry {index} at level {level} does not describe its {below}"))
}
