//! Reads a whole value and finds any way in which it contradicts itself.

use super::page::{Address, Location};
use super::tables::LINKS_PER_DIRECTORY;
use super::{Branch, PeakBranch, PeakPage, Trajectory, strays};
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
        let found = checker.fixes(&self.root)?;
        if (found.rect, found.has_gap) != (self.root.rect, self.root.has_gap) {
            return Err(Error::damaged("its header does not describe its fixes"));
        }
        if let Some(root) = self.peak_root() {
            checker.peaks(&root)?;
        }
        if self.header.tables.is_some() {
            let pages = self.table_layout().pages();
            for number in 0..pages.div_ceil(LINKS_PER_DIRECTORY) {
                checker.count(self.directory(number)?.1);
            }
            for number in 0..pages {
                checker.count(self.table_page(number)?.1);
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
    fn count(&mut self, Location(_, length): Location) {
        self.bytes += usize::from(length);
    }

    /// What the entry for `branch` should say.
    fn fixes(&mut self, branch: &Branch) -> Result<Branch> {
        self.count(branch.at.location);
        if branch.is_leaf() {
            let leaf = self.trajectory.leaf_once(branch)?;
            let path = leaf.path();
            if self.last_fix.is_some_and(|shared| shared != path[0]) {
                let fault =
                    format!("leaf {} does not start where the one before ends", branch.at.index);
                return Err(Error::damaged(fault));
            }
            self.last_fix = path.last().copied();
            let course = Course::new(path, self.trajectory.gauge(), self.trajectory.poll)?;
            return Ok(Branch::of_leaf(&course, 0..=path.len() - 1, branch.at));
        }
        let children = self.trajectory.children(branch)?;
        for child in children.iter() {
            let found = self.fixes(child)?;
            if (found.rect, found.has_gap) != (child.rect, child.has_gap)
                || child.rect.clamp(child.mean) != child.mean
            {
                return Err(misleads(child.at, "fixes"));
            }
        }
        Ok(Branch::of_node(&children, branch.at))
    }

    /// What the entry for `branch` should say.
    fn peaks(&mut self, branch: &PeakBranch) -> Result<PeakBranch> {
        self.count(branch.at.location);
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
