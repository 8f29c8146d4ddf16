//! Which row of a mended timeline inherits which key.

use crate::calendar::Micros;
use crate::geometry::Span;
use crate::query::State;

/// What becomes of an old row. The numbers are positions among the new rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Becomes(usize),
    /// Its key goes, and this row has most of its time.
    TakenInBy(usize),
    Vanishes,
}

/// The fate of each old row. Both lists are in time order.
///
/// An old row becomes a new one of its kind if they share most of the shorter one's time. Pairs are
/// made from the earliest on, so after a merge or a split the key is that of the first.
pub fn fates(old: &[(State, Span)], new: &[(State, Span)]) -> Vec<Fate> {
    let mut first_free = 0;
    let fate = |&(kind, span): &(State, Span)| {
        let first = new.partition_point(|(_, other)| other.end < span.start);
        let beside = (first..new.len()).take_while(|&at| new[at].1.start <= span.end);
        let shares_most = |at: usize, of: Micros| {
            new[at].1.cut(span).is_some_and(|shared| 2 * shared.duration() > of || of == 0)
        };
        let heir = beside.clone().find(|&at| {
            let shorter = span.duration().min(new[at].1.duration());
            at >= first_free && new[at].0 == kind && shares_most(at, shorter)
        });
        first_free = heir.map_or(first_free, |at| at + 1);
        let taker = || beside.clone().find(|&at| shares_most(at, span.duration()));
        heir.map(Fate::Becomes).or_else(|| taker().map(Fate::TakenInBy)).unwrap_or(Fate::Vanishes)
    };
    old.iter().map(fate).collect()
}
