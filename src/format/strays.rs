//! The strays of a value: plain pages of fixes, in time order, that no tree knows of.

use super::Trajectory;
use super::page::{CHECKSUM_BYTES, Location, records};
use crate::error::{Error, Result, reserve};
use crate::geometry::{Fix, Span};

pub(super) const IN_A_PAGE: usize = 128;

/// The length of the pages of so many strays.
pub(super) fn bytes(count: usize) -> usize {
    count * size_of::<Fix>() + count.div_ceil(IN_A_PAGE) * CHECKSUM_BYTES
}

impl Trajectory<'_> {
    /// The strays in `window`, in time order. They may lie before the path or after it.
    pub fn strays(&self, window: Span) -> Result<Vec<Fix>> {
        let pages = self.header.stray_count().div_ceil(IN_A_PAGE);
        let (mut first, mut beyond) = (0, pages);
        while beyond - first > 1 {
            let middle = first.midpoint(beyond);
            match self.page_of_strays(middle)?[0].t <= window.start {
                true => first = middle,
                false => beyond = middle,
            }
        }
        let mut strays = Vec::new();
        for number in first..pages {
            let page = self.page_of_strays(number)?;
            reserve(&mut strays, page.len())?;
            strays.extend(page.iter().filter(|fix| window.holds(fix.t)));
            if page[page.len() - 1].t >= window.end {
                break;
            }
        }
        match strays.is_sorted_by(|a: &Fix, b| a.t < b.t) {
            true => Ok(strays),
            false => Err(Error::damaged("its strays are out of order")),
        }
    }

    fn page_of_strays(&self, number: usize) -> Result<Vec<Fix>> {
        let (all, offset) = self.header.strays.unwrap_or_default();
        let count = IN_A_PAGE.min(all - number * IN_A_PAGE);
        let location =
            Location(offset.saturating_add(bytes(number * IN_A_PAGE) as u32), bytes(count) as u16);
        self.touch();
        let page: Vec<Fix> = self.read(location, |content| {
            Ok(records(content, count)?.iter().copied().map(Fix::from_le_bytes).collect())
        })?;
        match page.iter().all(|fix| fix.is_usable(self.settings().is_lonlat())) {
            true => Ok(page),
            false => Err(Error::damaged("it has an impossible stray")),
        }
    }

    /// All fixes in time order, strays included.
    pub fn recorded(&self) -> Result<Vec<Fix>> {
        let (mut fixes, mut points) = (Vec::new(), Points::new(self, Span::ALWAYS)?);
        reserve(&mut fixes, self.header.fixes + self.header.stray_count())?;
        while let Some((fix, _)) = points.next(self)? {
            fixes.push(fix);
        }
        Ok(fixes)
    }
}

/// The fixes of a window in time order, each with whether it is a stray.
pub struct Points {
    /// The part of the window whose leaves have not been read.
    left: Span,
    /// Both have the next fix last.
    path: Vec<Fix>,
    strays: Vec<Fix>,
}

impl Points {
    pub fn new(trajectory: &Trajectory, window: Span) -> Result<Self> {
        let mut strays = trajectory.strays(window)?;
        strays.reverse();
        Ok(Self { left: window, path: Vec::new(), strays })
    }

    pub fn next(&mut self, trajectory: &Trajectory) -> Result<Option<(Fix, bool)>> {
        if self.path.is_empty() {
            self.read_leaf(trajectory)?;
        }
        let next = self.path.last().map_or(i64::MAX, |fix| fix.t);
        match self.strays.pop_if(|stray| stray.t <= next) {
            Some(stray) if stray.t == next => Err(Error::damaged("a stray has the time of a fix")),
            Some(stray) => Ok(Some((stray, true))),
            None => Ok(self.path.pop().map(|fix| (fix, false))),
        }
    }

    #[cold]
    fn read_leaf(&mut self, trajectory: &Trajectory) -> Result<()> {
        if let Some(left) = self.left.cut(trajectory.span()) {
            let leaf = trajectory.leaf_once(&trajectory.branch_at(left.start)?)?;
            self.path.extend(leaf.recorded()[leaf.within(left)].iter().rev());
            self.left.start = leaf.span.end + 1;
        }
        Ok(())
    }
}
