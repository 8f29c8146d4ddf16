//! The exact method's query: the best of the peaks within the window and the
//! two stays tied to its ends.

use super::extend::extend;
use crate::calendar::Micros;
use crate::error::Result;
use crate::format::{Direction, PeakBranch, PeakPage, Trajectory};
use crate::geometry::{Longest, Span};

/// The longest stay in `window`, which lies within the trajectory's span.
pub fn longest(trajectory: &Trajectory, window: Span) -> Result<Option<Span>> {
    let mut search = Search { trajectory, window, best: Longest::NONE, before: None, after: None };
    if let Some(root) = trajectory.peak_root() {
        search.visit(&root)?;
    }
    let Search { mut best, before, after, .. } = search;
    if before.iter().chain(&after).any(|peak| peak.contains(window)) {
        return Ok(Some(window));
    }
    // A stay at an end of the window can only win if it would grow by sliding out of the window. It
    // would grow into the nearest peak outside, so that peak is an upper bound.
    let inner = best.duration();
    for (neighbour, direction) in [(before, Direction::Forward), (after, Direction::Backward)] {
        if inner < 0 || neighbour.is_some_and(|peak| may_reach(peak, inner)) {
            best.extend(extend(trajectory, trajectory.gauge(), window, direction)?);
        }
    }
    Ok(best.span())
}

/// Whether a stay that `peak` bounds may last `duration`, given rounding.
fn may_reach(peak: Span, duration: Micros) -> bool {
    peak.duration() >= duration - 1
}

struct Search<'a> {
    trajectory: &'a Trajectory<'a>,
    window: Span,
    best: Longest,
    /// The last peak that starts before the window, unless it cannot matter.
    before: Option<Span>,
    /// The first peak that ends after the window, likewise.
    after: Option<Span>,
}

impl Search<'_> {
    fn visit(&mut self, branch: &PeakBranch) -> Result<()> {
        match self.trajectory.peak_page(branch)? {
            PeakPage::Peaks(peaks) => {
                let [before, after] = self.offer_inner(&peaks, |&peak| (peak, peak));
                self.before = before.map(|i| peaks[i]).or(self.before);
                self.after = self.after.or(after.map(|i| peaks[i]));
            }
            PeakPage::Node(children) => {
                let [before, after] = self.offer_inner(&children, |c| (c.cover, c.longest));
                for border in [before, after.filter(|_| after != before)].into_iter().flatten() {
                    let child = &children[border];
                    if self.window.contains(child.longest) {
                        self.best.offer(child.longest);
                    } else if may_reach(child.longest, self.best.duration()) {
                        self.visit(child)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Offers the longest peak of each item that lies wholly in the window. Returns the last item
    /// that starts before the window, and the first that ends after it.
    fn offer_inner<T>(
        &mut self,
        items: &[T],
        cover_and_longest: impl Fn(&T) -> (Span, Span),
    ) -> [Option<usize>; 2] {
        let first =
            items.partition_point(|item| cover_and_longest(item).0.start < self.window.start);
        let end = items.partition_point(|item| cover_and_longest(item).0.end <= self.window.end);
        let inner = items.get(first..end).unwrap_or_default();
        self.best.extend(inner.iter().map(|item| cover_and_longest(item).1));
        [first.checked_sub(1), (end < items.len()).then_some(end)]
    }
}
