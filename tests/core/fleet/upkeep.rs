use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use hotspot::build::strays::{MAX_RUN, judge};
use hotspot::calendar::{MINUTE, Micros, SECOND};
use hotspot::fleet::chunk::EDGES;
use hotspot::fleet::{Cells, Setup};
use hotspot::geometry::{Fix, Span};
use hotspot::query;
use hotspot::settings::Settings;

use super::memory::Memory;
use super::roaming;
use crate::diary::assert_same_row;
use crate::tracks::{scaled, seeds, trajectory};

/// The path of one build from all fixes.
fn without_strays(recorded: &[Fix], setup: &Setup) -> Vec<Fix> {
    judge(&mut recorded.to_vec(), &setup.gauge, MAX_RUN).unwrap().path.to_vec()
}

fn assert_is_whole_track(store: &Memory, recorded: &[Fix], setup: &Setup) {
    let (kept, progress) = (without_strays(recorded, setup), store.progress.borrow());
    assert!(store.fixes() == kept, "the chunks have other fixes");
    assert!(store.strays.borrow().values().eq(
        recorded.iter().filter(|fix| kept.binary_search_by_key(&fix.t, |kept| kept.t).is_err())
    ));
    assert_eq!(progress.fixes, kept.len() as u64);
    assert_eq!(progress.latest, Memory::of(recorded, setup).progress.take().latest);
    let rows = Vec::from_iter(store.rows.borrow().values().copied());
    if kept.is_empty() {
        return assert_eq!(rows, []);
    }

    let whole = trajectory(recorded, setup.settings);
    let expected = query::timeline(&whole, Span::ALWAYS, &setup.rule, setup.assumed_after).unwrap();
    for (row, expected) in rows.iter().zip(&expected) {
        assert_same_row(row, expected, &setup.gauge);
    }
    assert_eq!(rows.len(), expected.len());

    // No stay up to a chunk's end, since the last chunk with a bound, is longer than its bound.
    let (chunks, mut since) = (store.chunks.borrow(), None::<Span>);
    for chunk in chunks.values() {
        let (span, bound) = (chunk.figures.span, chunk.figures.longest_stay);
        assert!(chunk.figures.fixes <= EDGES + 1 && (span.duration() > 0 || chunks.len() == 1));
        assert!(chunk.value.capacity() < 2 * chunk.value.len());
        let stay = |start, end| query::hotspot(&whole, Span::new(start, end), None).unwrap();
        let Some(bound) = bound else {
            assert_eq!(stay(span.start, span.end).map(|stay| stay.span), Some(span));
            continue;
        };
        let longest = stay(since.map_or(kept[0].t, |before| before.start), span.end);
        if let Some(stay) =
            longest.filter(|stay| since.is_none_or(|before| stay.span.end > before.end))
        {
            assert!(stay.span.duration() <= bound + 1, "{stay:?} in {span:?} is over {bound}");
        }
        since = Some(span);
    }
}

#[test]
fn after_any_changes_the_store_has_the_whole_track() {
    for seed in 0..scaled(30) {
        let mut rng = Rng::with_seed(seed);
        let outcome = catch_unwind(AssertUnwindSafe(|| change_at_random(&mut rng)));
        assert!(outcome.is_ok(), "seed {seed}");
    }
}

fn change_at_random(rng: &mut Rng) {
    let mut setup = roaming::setup(rng);
    let truth = roaming::track(3000, &setup, rng);
    let (mut store, mut model) = (Memory::default(), BTreeMap::new());
    let mut sent = rng.usize(..2500);
    for round in 0..16 {
        let length = [1, 2, 7, 40, 400, 3000][rng.usize(..6)];
        let (action, anywhere) = (if round == 0 { 0 } else { rng.u8(1..9) }, rng.usize(..=sent));
        let (first, end) = match action {
            0 => (0, sent),
            1..=3 => (sent, sent + length.min(40)),
            4 => (sent.saturating_sub(length), sent),
            _ => (anywhere, anywhere + length),
        };
        let part = &truth[first.min(2999)..end.clamp(first.min(2999) + 1, 3000)];
        let span = Span::new(part[0].t, part[part.len() - 1].t);
        sent = if action <= 3 { end.min(2999) } else { sent };
        // The source has all of the part, some of it, or none. Some fixes are corrected.
        let share = if action <= 3 { 100 } else { [0, 0, 50, 100][rng.usize(..4)] };
        let mut fixes = Vec::from_iter(part.iter().copied().filter(|_| rng.u8(..100) < share));
        if action == 5 {
            fixes.iter_mut().for_each(|fix| fix.y = part[0].y);
        }
        let erases_from = [Micros::MAX, Micros::MIN, span.start.midpoint(span.end)][rng.usize(..3)];
        model.retain(|&t, _| !(span.holds(t) && t >= erases_from));
        model.extend(fixes.iter().map(|fix| (fix.t, *fix)));
        store.begin_change(span, &fixes, erases_from, &setup);
        if round < 15 && rng.u8(..3) == 0 {
            continue;
        }
        store.finish(&setup);
        if rng.u8(..12) == 0 {
            let (old, new, other) = (setup, Memory::default(), roaming::setup(rng));
            let settings = Settings { srid: old.settings.srid, ..other.settings };
            setup = Setup::new(settings, [5 * MINUTE; 2], None).unwrap();
            store.upkeep(&old).copy_to(new.upkeep(&setup)).unwrap();
            store = new;
        }
        assert_is_whole_track(&store, &Vec::from_iter(model.values().copied()), &setup);
    }
}

#[test]
fn a_settled_row_never_changes_while_fixes_arrive_in_order() {
    let mut checked = 0;
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let setup = roaming::setup(&mut rng);
        let (truth, store) = (roaming::track(2000, &setup, &mut rng), Memory::default());
        let (mut rest, mut known) = (&truth[..], Vec::new());
        while let Some(new) = rest.split_off(..rng.usize(1..30)) {
            let old = store.progress.borrow().settled;
            store.change(Span::new(new[0].t, new[new.len() - 1].t), new, Micros::MAX, &setup);
            let (settled, rows) = (store.progress.borrow().settled, store.rows.borrow());
            let rows = Vec::from_iter(rows.values().filter(|row| Some(row.span.end) < settled));
            assert!(settled >= old && rows.iter().copied().take(known.len()).eq(&known), "{seed}");
            known = rows.into_iter().copied().collect();
        }
        assert_is_whole_track(&store, &truth[..truth.len() - rest.len()], &setup);
        checked += known.len();
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn a_stop_of_a_vehicle_with_a_fix_a_minute_is_settled_within_three_hours() {
    // It drives for 10 minutes after each halt, so its stops end at all times of the clock. Exact
    // repeats are in doubt for as long as they may be stale, which is longest at about 50 minutes.
    for halt in [37, 49, 51, 61] {
        let lap = halt + 10;
        let east = |minute: i64| 900.0 * (minute / lap * 10 + (minute % lap - halt).max(0)) as f64;
        let (store, setup) = (Memory::default(), vehicle());
        for minute in 0..32 * lap + halt {
            let fix = Fix { t: minute * MINUTE, x: east(minute), y: 0.0 };
            store.change(Span::new(fix.t, fix.t), &[fix], Micros::MAX, &setup);
            let settled = store.progress.borrow().settled.unwrap_or(0);
            assert!(settled > fix.t - 180 * MINUTE, "{halt} {minute}");
        }
        assert_eq!(store.rows.borrow().len(), 2 * 32 + 1);
    }
}

/// A fix every 10 s, with a few metres of noise.
fn steady(count: i64, speed: f64) -> Vec<Fix> {
    let mut rng = Rng::with_seed(1);
    let fix = |i| Fix {
        t: i * 10 * SECOND,
        x: speed * 10.0 * i as f64 + 5.0 * rng.f64(),
        y: 5.0 * rng.f64(),
    };
    (0..count).map(fix).collect()
}

fn vehicle() -> Setup {
    Setup::new(Settings::preset("vehicle").unwrap(), [5 * MINUTE; 2], None).unwrap()
}

#[test]
fn a_new_or_slightly_late_fix_opens_as_few_chunks_in_a_long_row_as_in_a_short_one() {
    for speed in [0.0, 15.0] {
        let opened = [4_000, 40_000].map(|count| {
            let (fixes, setup) = (steady(count, speed), vehicle());
            let (old, new) = fixes.split_at(fixes.len() - 6);
            let store = Memory::of(old, &setup);
            store.opened.set(0);
            for i in [0, 1, 2, 5, 3, 4] {
                store.change(Span::new(new[i].t, new[i].t), &new[i..=i], Micros::MAX, &setup);
            }
            let opened = store.opened.get();
            assert_eq!(
                store.rows.borrow().values().map(|row| row.fixes).collect::<Vec<_>>(),
                [count as u64]
            );
            opened
        });
        assert!(opened[1] <= opened[0] + 6, "at {speed} m/s: {opened:?}");
    }
}

#[test]
fn scattered_changes_in_one_long_row_mend_it_once() {
    let (mut fixes, setup) = (steady(100_000, 0.0), vehicle());
    let store = Memory::of(&fixes, &setup);
    store.opened.set(0);
    for fix in fixes.iter_mut().skip(500).step_by(5000) {
        fix.x += 3.0;
        store.begin_change(Span::new(fix.t, fix.t), &[*fix], Micros::MAX, &setup);
    }
    store.finish(&setup);
    assert!(store.opened.get() < 2 * store.chunks.borrow().len(), "{}", store.opened.get());
    assert_is_whole_track(&store, &fixes, &setup);
}

#[test]
fn a_change_over_more_fixes_than_a_step_holds_is_applied_in_parts() {
    let (fixes, setup) = (steady(400_000, 0.0), vehicle());
    let store = Memory::of(&fixes, &setup);
    store.change(Span::new(fixes[10].t, fixes[399_989].t), &[], Micros::MIN, &setup);
    assert_is_whole_track(&store, &[&fixes[..10], &fixes[399_990..]].concat(), &setup);
}

#[test]
fn strays_that_arrive_one_by_one_are_those_of_the_whole_track() {
    let (mut fixes, setup) = (steady(2_000, 15.0), vehicle());
    let wild = [0, 159, 160, 700, 701, 702, 1999];
    wild.iter().for_each(|&i| fixes[i].y += 9_000.0);
    let store = Memory::default();
    for fix in &fixes {
        store.change(Span::new(fix.t, fix.t), &[*fix], Micros::MAX, &setup);
    }
    assert!(store.strays.borrow().values().eq(wild.map(|i| &fixes[i])));
    assert_is_whole_track(&store, &fixes, &setup);
}

#[test]
fn fixes_that_arrive_in_small_groups_fill_their_chunks_and_mostly_write_short_ones() {
    for group in [1, 2, 5, 7, 50] {
        let (fixes, setup, store) = (steady(2_000, 15.0), vehicle(), Memory::default());
        let mut long_writes = 0;
        for new in fixes.chunks(group) {
            store.change(Span::new(new[0].t, new[new.len() - 1].t), new, Micros::MAX, &setup);
            let chunks = store.chunks.borrow();
            long_writes += usize::from(chunks.last_key_value().unwrap().1.figures.fixes > 16);
            assert!(chunks.values().rev().skip(2).all(|chunk| chunk.figures.fixes == EDGES + 1));
        }
        assert!(long_writes <= fixes.len() / 7 + 1, "{long_writes} in groups of {group}");
    }
}

#[test]
fn the_cells_of_a_statement_cover_its_rows_and_are_few() {
    let (mut rng, mut cells, mut logged) = (Rng::with_seed(3), Cells::default(), Vec::new());
    for _ in 0..50_000 {
        let (id, t) = (rng.u8(..5), rng.i64(-86_400 * SECOND..9 * 86_400 * SECOND));
        logged.extend(cells.add(&[id], Some(t)).map(|cell| (id, cell.unwrap())));
        assert!(logged.iter().any(|&(own, cell)| own == id && cell.holds(t)));
    }
    // Eight small cells for each object, and then one for each of the ten days.
    assert_eq!(logged.len(), 5 * (8 + 10));
    assert_eq!([(); 2].map(|()| cells.add(&[0], None)), [Some(None), None]);
}
