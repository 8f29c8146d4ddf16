//! The paper's method.

use std::cell::Cell;
use std::collections::HashSet;

use fastrand::Rng;
use hotspot::build::{build, tables};
use hotspot::calendar::SECOND;
use hotspot::format::{Direction, Shape};
use hotspot::geometry::{
    BoxQueue, Cells, Course, Fix, Gauge, Move, Rect, STEPS_BETWEEN_POLLS, Span, Step, Sweep,
};
use hotspot::query::hotspot;
use hotspot::search::approximate::longest;
use hotspot::settings::{Method, Settings};

use crate::exercise::polled;
use crate::oracle::{Path, Vertex, assert_real, with_waits};
use crate::tracks::{fixes, for_tracks, long_walk, open, planar, trajectory};

fn approximate(side: f64) -> Settings {
    Settings { method: Method::Approximate, ..planar(side) }
}

#[test]
fn finds_a_real_stay_of_at_least_half_the_longest() {
    let mut cases = HashSet::new();
    for_tracks(3000, |track, rng| {
        track.settings.method = Method::Approximate;
        let trajectory = track.open();
        trajectory.check().unwrap();
        assert_eq!(trajectory.header().peak_count(), 0);
        for _ in 0..8 {
            let window = track.window(rng);
            let found = hotspot(&trajectory, window, None).unwrap();
            let allowed =
                Path::new(&track.fixes, &track.settings, window).allowed(track.settings.side);
            assert_eq!(found.is_some(), allowed.is_some());
            if let Some((stay, (least, most))) = found.zip(allowed) {
                assert_real(&stay, &track.fixes, &track.settings, window);
                assert!(
                    (least / 2.0..=most).contains(&(stay.span.duration() as f64)),
                    "{window:?}"
                );
                let window = window.cut(trajectory.span()).unwrap();
                longest(&trajectory, window, |case| _ = cases.insert(case)).unwrap();
            }
        }
    });
    assert_eq!(cases.len(), 8);
}

#[test]
fn reaches_each_case_of_the_query() {
    // Ten seconds an edge, in a square of 10. A step of 100 keeps one second of it.
    let ask = |xs: &[f64], start: i64, end: i64| {
        let rows: Vec<_> = (0..).step_by(10).zip(xs).map(|(t, &x)| (t, x, 0.0)).collect();
        let (trajectory, mut cases) = (trajectory(&fixes(&rows), approximate(10.0)), Vec::new());
        let window = Span::new(start * SECOND, end * SECOND);
        let stay = longest(&trajectory, window, |case| cases.push(case)).unwrap().unwrap();
        (cases, stay.start / SECOND, stay.end / SECOND)
    };
    assert_eq!(ask(&[0.0, 100.0], 0, 10), (vec!["1: one edge"], 0, 1));
    assert_eq!(ask(&[0.0, 100.0], 3, 8), (vec!["partial edge", "partial edge", "no fix"], 3, 4));
    assert_eq!(ask(&[0.0, 100.0, 100.0], 5, 20), (vec!["partial edge", "1: one edge"], 9, 20));
    assert_eq!(ask(&[0.0; 5], 10, 30), (vec!["3a: both leave"], 10, 30));
    assert_eq!(ask(&[0.0, 100.0, 100.0, 200.0], 0, 30), (vec!["3b: neither leaves"], 9, 20));
    let rest_then_drive = [0.0, 0.0, 0.0, 100.0];
    assert_eq!(ask(&rest_then_drive, 10, 30), (vec!["3c: later leaves", "1: one edge"], 10, 21));
    let drive_then_rest = [100.0, 0.0, 0.0, 0.0];
    assert_eq!(ask(&drive_then_rest, 0, 20), (vec!["3c: earlier leaves", "1: one edge"], 9, 20));
}

#[test]
fn one_half_is_tight() {
    // There and back at one unit a second: ten seconds each way are in the square.
    let turn = fixes(&[(0, 0.0, 0.0), (100, 100.0, 0.0), (200, 0.0, 0.0)]);
    let seconds = |settings| {
        let stay = hotspot(&trajectory(&turn, settings), Span::ALWAYS, None).unwrap();
        stay.unwrap().span.duration() as f64 / 1e6
    };
    assert_eq!((seconds(planar(10.0)), seconds(approximate(10.0))), (20.0, 10.0));
}

#[test]
fn tables_hold_the_longest_stay_from_and_to_each_fix_and_their_maxima() {
    for_tracks(600, |track, rng| {
        track.settings.method = Method::Approximate;
        let (trajectory, count) = (track.open(), track.fixes.len());
        for direction in [Direction::Forward, Direction::Backward] {
            let at = |i: usize| trajectory.range_maximum(direction, i..i + 1).unwrap();
            for (i, fix) in track.fixes.iter().enumerate().filter(|_| !track.settings.is_lonlat()) {
                let fits = |span: Span| {
                    let path = Path::new(&track.fixes, &track.settings, span);
                    let line = &path.lines[0];
                    let is_near = |a: &Vertex, b: &Vertex| {
                        (a[1] - b[1]).max(a[2] - b[2]) <= track.settings.side + 1e-12
                    };
                    line[line.len() - 1][0] - line[0][0] == span.duration() as f64
                        && line.iter().all(|a| line.iter().all(|b| is_near(a, b)))
                };
                let (stay, longer) = match direction {
                    Direction::Forward => {
                        (Span::new(fix.t, at(i).end), Span::new(fix.t, at(i).end + 2))
                    }
                    Direction::Backward => {
                        let there = with_waits(&track.fixes[i..count.min(i + 2)], &track.settings);
                        let leaves = if there.len() == 3 { there[1].t } else { fix.t };
                        (Span::new(at(i).start, leaves), Span::new(at(i).start - 2, leaves))
                    }
                };
                assert!(stay == at(i) && fits(stay) && !fits(longer), "fix {i}");
            }
            let start = rng.usize(..count);
            let range = start..rng.usize(start + 1..=count);
            let expected = range.clone().map(|i| at(i).duration()).max();
            assert_eq!(
                Some(trajectory.range_maximum(direction, range).unwrap().duration()),
                expected
            );
        }
    });
}

#[test]
fn preprocessing_and_space_are_linear_and_queries_logarithmic() {
    thread_local!(static POLLS: Cell<usize> = const { Cell::new(0) });
    for count in [1_000_usize, 10_000, 100_000, 1_000_000] {
        let mut rng = Rng::with_seed(3);
        // An object that slows down makes every query halve to the end.
        let slowing = (1..=count as i64).map(|i| Fix { t: i * SECOND, x: (i as f64).ln(), y: 0.0 });
        for (fixes, side) in [(long_walk(count, &mut rng), 30.0), (slowing.collect(), 0.5)] {
            let settings = approximate(side);
            let course = Course::new(&fixes, Gauge::new(&settings)).unwrap();
            // For each fix: two cells, and two reads of its box by a queue that follows them.
            let (mut cells, reads, mut queue) = (0, Cell::new(0), BoxQueue::starting_at(0));
            let read = |i: usize| {
                reads.update(|reads| reads + 1);
                Rect::of(fixes[i].point())
            };
            let follow = |step: &Step| {
                cells += 1;
                match step.came {
                    Move::Shrink => queue.pop(1, read)?,
                    Move::Grow => queue.push(read(step.last)),
                    Move::Jump => {
                        queue.restart(step.last);
                        queue.push(read(step.last));
                    }
                }
                assert_eq!(queue.bounds(), step.inner);
                Ok(())
            };
            Sweep::along(&course, Cells::Every).run(follow).unwrap();
            assert!(cells <= 2 * count && reads.get() <= 2 * count, "{cells} and {reads:?}");
            let find = || tables::find(&course, Shape::default()).unwrap();
            let [forward, backward] = polled(|| POLLS.set(POLLS.get() + 1), find);
            // For each fix, the real tables take one or two cells, one comparison each way, and under
            // one for the sparse tables. With the two reads, that is at most seven operations. The sweep
            // and each of the two tables may have some steps left after their last poll.
            let steps = POLLS.replace(0) * STEPS_BETWEEN_POLLS;
            assert!(steps <= 5 * count, "{steps} steps for {count} fixes");
            assert!(
                steps + 3 * STEPS_BETWEEN_POLLS >= cells + 2 * count,
                "{steps} steps were counted"
            );
            assert!(forward.len() + backward.len() <= 9 * count / 4);
            let value = build(fixes.to_vec(), settings).unwrap();
            assert!(value.len() <= 40 * count);

            let trajectory = open(value);
            for _ in 0..300 {
                let [a, b] = [(); 2].map(|()| rng.i64(SECOND..count as i64 * SECOND - SECOND));
                let (touched, mut steps) = (trajectory.pages_touched(), 0);
                longest(&trajectory, Span::new(a.min(b), a.max(b)), |_| steps += 1).unwrap();
                // Two partial edges, the halvings, and the last step.
                assert!(steps <= count.ilog2() as usize + 4);
                // A step takes two range maxima, each of four pages and their directories.
                assert!(trajectory.pages_touched() - touched <= 16 * steps);
            }
        }
    }
}
