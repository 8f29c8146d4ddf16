//! What has been read ahead answers as a query would, and spares most queries.

use std::cell::Cell;
use std::ops::Range;

use fastrand::Rng;
use hotspot::fleet::questions::{Ahead, Keyed};
use hotspot::geometry::Span;

/// Each record is its own span.
type Table = Vec<Keyed<Span>>;

/// Each object has records that meet end to end, from some time to another.
fn table(objects: i32, rng: &mut Rng) -> Table {
    let mut all = Vec::new();
    for object in 0..objects {
        let mut start = rng.i64(0..50);
        for _ in 0..rng.usize(1..20) {
            let span = Span::new(start, start + rng.i64(1..20));
            all.push((object, span, span));
            start = span.end;
        }
    }
    all
}

/// Asks each object about some times near `window`, and counts the queries and the reads ahead.
fn ask(table: &Table, most: usize, is_filtered: bool, order: &[i32], rng: &mut Rng) -> usize {
    let (window, mut ahead, queries) = (Span::new(60, 90), Ahead::new(most), Cell::new(0));
    let read = |objects: Range<i32>, span: Span| {
        queries.update(|count| count + 1);
        let is_read = |(object, own, _): &&Keyed<Span>| {
            objects.contains(object)
                && own.cut(span).is_some()
                && !(is_filtered && own.end % 3 == 0)
        };
        // Only the order of the objects is promised.
        let mut found = Vec::from_iter(table.iter().rev().filter(is_read).copied());
        found.sort_by_key(|&(object, ..)| object);
        found.truncate(most);
        Ok(found)
    };
    for &object in order {
        let own = Vec::from_iter(table.iter().filter(|it| it.0 == object).map(|it| it.1));
        let (start, count) = (rng.i64(50..100), [1, 3, usize::MAX][rng.usize(..3)]);
        let span = Span::new(start, start + rng.i64(0..20));
        if start >= own[own.len() - 1].end {
            continue;
        }
        let over = own.iter().filter(|it| start < it.end && it.start <= span.end).take(count);
        if ahead.known.over(object, span, count).unwrap().is_some() {
            ahead.spared += 1;
        } else {
            ahead.miss((object, span), (window, is_filtered), read).unwrap();
        }
        match ahead.known.over(object, span, count).unwrap() {
            Some(found) => assert_eq!(found, Vec::from_iter(over.copied()), "{object} {span:?}"),
            None => queries.update(|count| count + 1),
        }
    }
    queries.get()
}

#[test]
fn gives_all_the_records_or_none() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (table, most) = (table(40, &mut rng), rng.usize(1..300));
        let order = Vec::from_iter((0..200).map(|_| rng.i32(0..40)));
        ask(&table, most, seed % 3 == 0, &order, &mut rng);
    }
}

#[test]
fn the_queries_follow_the_room_and_not_the_objects() {
    let mut rng = Rng::with_seed(1);
    let (table, order) = (table(3000, &mut rng), Vec::from_iter(0..3000));
    let [with_room, without] =
        [usize::MAX, 2000].map(|most| ask(&table, most, false, &order, &mut rng));
    assert!(with_room < 20 && without < 100, "{with_room} {without}");
}
