//! Sets of times.

use crate::calendar::Micros;
use crate::geometry::Span;

/// Spans in time order, which neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spans(Vec<Span>);

impl Spans {
    /// The union of spans in any order. One that ends before it starts is empty.
    pub fn of(spans: impl IntoIterator<Item = Span>) -> Self {
        let mut all = Vec::from_iter(spans.into_iter().filter(|span| span.start <= span.end));
        all.sort_unstable_by_key(|span| span.start);
        all.dedup_by(|next, last| {
            let joins = next.start <= last.end.saturating_add(1);
            if joins {
                *last = last.union(*next);
            }
            joins
        });
        Self(all)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Span> {
        self.0.iter().copied()
    }

    pub fn around(&self, t: Micros) -> Option<Span> {
        let next = self.0.get(self.0.partition_point(|span| span.end < t));
        next.copied().filter(|span| span.holds(t))
    }

    pub fn holds(&self, t: Micros) -> bool {
        self.around(t).is_some()
    }

    pub fn within(&self, window: Span) -> impl Iterator<Item = Span> {
        let later = &self.0[self.0.partition_point(|span| span.end < window.start)..];
        later.iter().map_while(move |span| span.cut(window))
    }

    pub fn with(&self, more: impl IntoIterator<Item = Span>) -> Self {
        Self::of(self.iter().chain(more))
    }

    pub fn without(&self, other: &Self) -> Self {
        let mut left = Vec::new();
        for span in self.iter() {
            let mut start = Some(span.start);
            for hole in other.within(span) {
                let before = start.filter(|&start| start < hole.start);
                left.extend(before.map(|start| Span::new(start, hole.start - 1)));
                start = hole.end.checked_add(1);
            }
            left.extend(start.map(|start| Span::new(start, span.end)));
        }
        Self::of(left)
    }
}
