//! Sites: the one at a point, the visits to all, and the crossings of lines.

use std::collections::BTreeMap;

use fastrand::Rng;
use hotspot::build::assemble;
use hotspot::calendar::{HOUR, MINUTE, Micros, SECOND};
use hotspot::exchange::ewkb::Shape;
use hotspot::fleet::Setup;
use hotspot::fleet::questions::{Crossing, Track, crossings, site_visits};
use hotspot::fleet::sites::{Form, Site, Sites};
use hotspot::geometry::{Fix, Point, Rect, Span};
use hotspot::query::{self, Joining, Polygon, State, Visit};
use hotspot::settings::Settings;

use super::memory::Memory;
use super::roaming;
use crate::oracle;
use crate::tracks::{open, seeds};

fn sites(forms: impl IntoIterator<Item = Form>, setup: &Setup) -> Sites {
    let named = forms.into_iter().zip(0..).map(|(form, i)| Site { name: format!("{i}"), form });
    Sites::new(named.collect(), setup.is_lonlat()).unwrap()
}

fn polygon(rings: &[Vec<Point>], srid: i32) -> Form {
    Form::polygon(srid, |see| (0..rings.len()).try_for_each(|i| see(&rings[i], i > 0))).unwrap()
}

fn line(vertices: &[Point], srid: i32) -> Form {
    Form::line(srid, |see| see(vertices)).unwrap()
}

fn points(all: &[(f64, f64)]) -> Vec<Point> {
    all.iter().map(|&(x, y)| Point { x, y }).collect()
}

fn stored(fixes: &[Fix], setup: &Setup) -> &'static Memory {
    Box::leak(Box::new(Memory::of(fixes, setup)))
}

fn track(store: &'static Memory, setup: &Setup) -> Track {
    let chunks = store.chunks.borrow();
    let span = chunks.values().map(|chunk| chunk.figures.span).reduce(Span::union).unwrap();
    Track { records: std::rc::Rc::new(store), span, setup: *setup }
}

fn visits(track: Track, sites: &Sites, window: Span, joining: Joining) -> Vec<(usize, Visit)> {
    let mut all = site_visits(&track, sites, window, joining).unwrap();
    all.sort_by_key(|&(site, _)| site);
    all
}

/// A closed ring of some corners round `centre`, up to `metres` away. None is due north of it,
/// where a path could pass exactly through the end of a line, and either answer would be right.
fn star(centre: Point, metres: f64, setup: &Setup, rng: &mut Rng) -> Vec<Point> {
    let (size, corners) =
        (if setup.is_lonlat() { metres / 110_000.0 } else { metres }, rng.u8(3..9));
    let mut ring = Vec::from_iter((0..corners).map(|i| {
        let (angle, away) = (
            std::f64::consts::TAU * (f64::from(i) + 0.1) / f64::from(corners),
            size * (0.5 + rng.f64() / 2.0),
        );
        Point { x: centre.x + away * angle.cos(), y: centre.y + away * angle.sin() }
    }));
    ring.push(ring[0]);
    ring
}

fn any_window(fixes: &[Fix], rng: &mut Rng) -> Span {
    let [a, b] = [0; 2].map(|_| fixes[rng.usize(..fixes.len())].t + rng.i64(0..2) * 7 * SECOND);
    Span::new(a.min(b), a.max(b))
}

#[test]
fn visits_to_all_sites_are_those_of_near_and_within_for_each() {
    let mut count = 0;
    for seed in seeds(25) {
        let rng = &mut Rng::with_seed(seed);
        let setup = roaming::setup(rng);
        let store = stored(&roaming::track(rng.usize(2..2500), &setup, rng), &setup);
        let (fixes, srid) = (store.fixes(), setup.settings.srid);
        let whole = open(assemble(&fixes, &[], setup.settings).unwrap());
        let shapes = Vec::from_iter((0..40).map(|_| {
            let (centre, size) =
                (fixes[rng.usize(..fixes.len())].point(), 3.0 * 6_f64.powi(rng.i32(0..6)));
            let rings = [size, size / 5.0].map(|size| star(centre, size, &setup, rng));
            (centre, size, rings[..rng.usize(..3)].to_vec())
        }));
        let all = shapes.iter().map(|(centre, size, rings)| match rings.len() {
            0 => Form::circle(srid, *centre, *size).unwrap(),
            _ => polygon(rings, srid),
        });
        let all = sites(all, &setup);
        for window in [Span::ALWAYS, any_window(&fixes, rng), any_window(&fixes, rng)] {
            let absence = [0, 5 * MINUTE, 100 * HOUR][rng.usize(..3)];
            let joining = Joining::new(rng.i64(0..2) * 3 * MINUTE, absence).unwrap();
            let expected = shapes.iter().enumerate().flat_map(|(site, (centre, size, rings))| {
                let area = Polygon::new(srid, |see| {
                    (0..rings.len()).try_for_each(|i| see(&rings[i], i > 0))
                });
                let find = |reach| match rings.len() {
                    0 => query::near(&whole, *centre, *size, reach),
                    _ => query::within(&whole, &area.unwrap(), reach),
                };
                let rows = query::joined_visits(&whole, window, joining, setup.assumed_after, find);
                rows.unwrap().into_iter().map(move |visit| (site, visit))
            });
            let (found, expected) =
                (visits(track(store, &setup), &all, window, joining), Vec::from_iter(expected));
            assert_eq!(found.len(), expected.len(), "seed {seed}");
            for (one, other) in found.iter().zip(&expected) {
                // A chunk and the whole track may unwrap a longitude by different turns.
                let (a, b) = (one.1, other.1);
                let apart = [
                    a.span.start - b.span.start,
                    a.span.end - b.span.end,
                    a.assumed - b.assumed,
                    a.inside - b.inside,
                ];
                let slack = if setup.is_lonlat() { 1000 } else { 0 };
                let is_same = (one.0, a.fixes) == (other.0, b.fixes)
                    && apart.iter().all(|t| t.abs() <= slack);
                assert!(is_same, "seed {seed}: {one:?} {other:?}");
            }
            count += found.len();
        }
        store.opened.set(0);
        visits(track(store, &setup), &all, Span::ALWAYS, Joining::new(0, 0).unwrap());
        // Only a silence near the end of a chunk needs the next one too.
        let again = store.opened.get() - store.chunks.borrow().len();
        assert!(again == 0 || setup.assumed_after.is_none(), "seed {seed}");
    }
    assert!(count > 2000);
}

#[test]
fn the_time_in_the_cells_of_a_grid_adds_up_to_the_known_time() {
    for seed in seeds(10) {
        let rng = &mut Rng::with_seed(seed);
        let setup = roaming::setup(rng);
        // It has more chunks than are read at a time.
        let store = stored(&roaming::track(12_000, &setup, rng), &setup);
        let fixes = store.fixes();
        let unwrap = |fix: &Fix| {
            if setup.is_lonlat() && fix.x < -90.0 { fix.shifted(360.0) } else { *fix }
        };
        let all = Rect::around(&Vec::from_iter(fixes.iter().map(unwrap)));
        let corner = |i: i32, j: i32| Point {
            x: all.min.x + all.width() * (f64::from(i) - 0.3) / 29.0,
            y: all.min.y + all.height() * (f64::from(j) - 0.3) / 29.0,
        };
        let cells = (0..900)
            .map(|n| Rect { min: corner(n / 30, n % 30), max: corner(n / 30 + 1, n % 30 + 1) });
        let grid =
            sites(cells.map(|cell| polygon(&[cell.ring().to_vec()], setup.settings.srid)), &setup);
        let [raw, found] = [0, HOUR].map(|absence| {
            visits(track(store, &setup), &grid, Span::ALWAYS, Joining::new(0, absence).unwrap())
        });
        let inside: Micros = found.iter().map(|(_, visit)| visit.inside).sum();
        let edges = fixes.array_windows().filter(|[a, b]| !oracle::is_gap(a, b, &setup.settings));
        let known: Micros = edges.map(|[a, b]| b.t - a.t).sum();
        // Each raw visit is cut to whole microseconds.
        assert!(
            (0..=2 * raw.len() as i64).contains(&(known - inside)),
            "seed {seed}: {known} {inside}"
        );
    }
}

fn plain_setup(srid: i32) -> Setup {
    let settings = Settings { srid, min_speed: Some(5.0), ..Settings::of_side(100.0) };
    Setup::new(settings, [5 * MINUTE; 2], None).unwrap()
}

#[test]
fn the_site_at_a_point_is_the_smallest_and_then_the_first() {
    let rng = &mut Rng::with_seed(1);
    let shapes = Vec::from_iter(
        (0..3000).map(|_| [rng.i32(0..200), rng.i32(0..200), rng.i32(1..6), rng.i32(0..2)]),
    );
    let forms = shapes.iter().map(|shape| match shape.map(f64::from) {
        [x, y, r, 0.0] => Form::circle(0, Point { x, y }, r).unwrap(),
        [x, y, r, _] => polygon(&[Rect::from([x - r, y - r, x + r, y + r]).ring().to_vec()], 0),
    });
    let all = sites(forms, &plain_setup(0));
    for _ in 0..2000 {
        let (x, y) = (220.0 * rng.f64() - 10.0, 220.0 * rng.f64() - 10.0);
        let holding = shapes.iter().zip(0..).filter_map(|(&[a, b, r, is_square], i)| {
            let (across, up) = ((x - f64::from(a)).abs(), (y - f64::from(b)).abs());
            let away = if is_square == 1 { across.max(up) } else { across.hypot(up) };
            (away <= f64::from(r)).then_some((r * r * [314, 400][is_square as usize], i))
        });
        let expected = holding.min().map(|(_, i): (_, usize)| i.to_string());
        assert_eq!(all.at(Point { x, y }).map(|site| site.name.clone()), expected);
    }
}

#[test]
fn a_small_shape_goes_the_short_way_across_the_antimeridian() {
    let holds = |west: f64, east: f64, north: f64, x: f64| {
        let ring = points(&[(west, 0.0), (east, 0.0), (east, north), (west, north), (west, 0.0)]);
        sites([polygon(&[ring], 4326)], &plain_setup(4326)).at(Point { x, y: -0.5 }).is_some()
    };
    for (west, east) in [(179.0, -179.0), (179.0, 181.0), (-181.0, -179.0)] {
        assert_eq!(
            [179.5, -179.5, 180.0, 0.0].map(|x| holds(west, east, -1.0, x)),
            [true, true, true, false]
        );
    }
    assert!(holds(-180.0, 180.0, -1.0, 0.0) && holds(-100.0, 100.0, -1.0, 0.0));
}

#[test]
fn crossings_are_those_of_the_trips_and_at_most_one_for_a_stop() {
    let (mut on_trips, mut at_stops) = (0, 0);
    for seed in seeds(30) {
        let rng = &mut Rng::with_seed(seed);
        let setup = roaming::setup(rng);
        let store = stored(&roaming::track(2500, &setup, rng), &setup);
        let (settings, recorded) = (setup.settings, store.fixes());
        let unwrap = |fix: &Fix| {
            if setup.is_lonlat() && fix.x < -90.0 { fix.shifted(360.0) } else { *fix }
        };
        let fixes = Vec::from_iter(recorded.iter().map(unwrap));
        let lines = Vec::from_iter((0..30).map(|_| {
            let centre = fixes[rng.usize(..fixes.len())].point();
            let mut ring = star(centre, [50.0, 500.0, 20_000.0][rng.usize(..3)], &setup, rng);
            ring.truncate(rng.usize(2..4));
            // Half of them pass through the fixes of a stop, if there is one.
            if rng.bool() {
                let centimetre = if setup.is_lonlat() { 1e-7 } else { 0.01 };
                ring[1] = Point {
                    x: 2.0 * centre.x - ring[0].x,
                    y: 2.0 * centre.y - ring[0].y + centimetre,
                };
            }
            // No line ends exactly on the path, where the oracle has no answer.
            ring.iter_mut().for_each(|vertex| vertex.x += 1e-8);
            ring
        }));
        let all = sites(lines.iter().map(|vertices| line(vertices, settings.srid)), &setup);
        let track = track(store, &setup);
        let found = crossings(&track, &all, Span::ALWAYS).unwrap();

        let mut expected = Vec::new();
        for [p, q] in fixes.array_windows().filter(|[p, q]| !oracle::is_gap(p, q, &settings)) {
            let start = p.t + oracle::wait(p, q, &settings);
            for (site, vertices) in lines.iter().enumerate() {
                for [a, b] in vertices.array_windows() {
                    let across = (q.x - p.x) * (b.y - a.y) - (q.y - p.y) * (b.x - a.x);
                    let share = ((a.x - p.x) * (b.y - a.y) - (a.y - p.y) * (b.x - a.x)) / across;
                    let along = ((a.x - p.x) * (q.y - p.y) - (a.y - p.y) * (q.x - p.x)) / across;
                    if (0.0..1.0).contains(&share) && (0.0..1.0).contains(&along) {
                        let t = start + (share * (q.t - start) as f64) as Micros;
                        expected.push((site, t, across.signum() as i32));
                    }
                }
            }
        }
        let stops = Vec::from_iter(
            store.rows.borrow().values().filter(|row| row.kind == State::Stop).map(|row| row.span),
        );
        let is_same = |one: &Crossing, &(site, t, direction): &(usize, Micros, i32)| {
            (one.site, one.direction) == (site, direction) && (one.t - t).abs() < 10_000
        };
        let mut in_stops = BTreeMap::new();
        for one in &found {
            assert!(expected.iter().any(|other| is_same(one, other)), "seed {seed}: {one:?}");
            // At a fix, it lies on either of two edges.
            let is_assumed = |t| {
                oracle::assumed(&fixes, &settings, Span::new(t, t + 1), setup.assumed_after) > 0
            };
            assert!([one.t - 1, one.t].map(is_assumed).contains(&one.is_assumed), "seed {seed}");
            if let Some(stop) = stops.iter().find(|stop| stop.holds(one.t)) {
                assert!(in_stops.insert((stop, one.site), one).is_none(), "seed {seed}: {one:?}");
            }
        }
        at_stops += in_stops.len();
        for other @ &(site, t, _) in &expected {
            let is_on_line =
                |stop: &Span| expected.iter().any(|&(own, t, _)| own == site && stop.holds(t));
            let is_beside =
                |stop: &&Span| (stop.start - 2 * MINUTE..=stop.end + 2 * MINUTE).contains(&t);
            if !stops.iter().filter(is_beside).any(is_on_line) {
                assert!(found.iter().any(|one| is_same(one, other)), "seed {seed}: {other:?}");
                on_trips += 1;
            }
        }

        let Span { start, end } = any_window(&fixes, rng);
        let end = found.iter().map(|one| one.t).find(|&t| t > end).unwrap_or(end + 1);
        let borders = [Micros::MIN, start, end, Micros::MAX];
        let parts = borders
            .array_windows()
            .flat_map(|&[a, b]| crossings(&track, &all, Span::new(a, b)).unwrap());
        assert_eq!(Vec::from_iter(parts), found, "seed {seed}");
    }
    assert!(on_trips > 500 && at_stops > 20, "{on_trips} {at_stops}");
}

/// The directions in which a path with a fix every `step` seconds crosses a line.
fn directions(path: &[Point], step: i64, gate: &[(f64, f64)]) -> Vec<i32> {
    let setup = plain_setup(0);
    let fixes = Vec::from_iter(path.iter().zip(0..).map(|(point, i)| point.at(i * step * SECOND)));
    let (store, all) = (stored(&fixes, &setup), sites([line(&points(gate), 0)], &setup));
    let found = crossings(&track(store, &setup), &all, Span::ALWAYS).unwrap();
    found.iter().map(|one| one.direction).collect()
}

#[test]
fn a_stop_on_a_line_is_one_crossing_if_the_object_goes_on() {
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (step, noise) = ([1, 10, 60][rng.usize(..3)], [0.0, 5.0, 20.0][rng.usize(..3)]);
        let mut pass = |legs: [f64; 2], gate: &[(f64, f64)]| {
            let times = (-600..1800).step_by(step as usize).map(f64::from);
            let east =
                times.map(|t| 10.0 * (legs[0] * t.min(0.0) + legs[1] * (t - 1200.0).max(0.0)));
            let path = east
                .map(|x| Point { x: x + noise * (rng.f64() - 0.5), y: noise * (rng.f64() - 0.5) });
            directions(&Vec::from_iter(path), step, gate)
        };
        let gate = [(0.0, -500.0), (0.0, 500.0)];
        assert_eq!(pass([1.0, 1.0], &gate), [1], "seed {seed}");
        assert_eq!(pass([-1.0, -1.0], &gate), [-1], "seed {seed}");
        assert_eq!(pass([1.0, -1.0], &gate), [0; 0], "seed {seed}");
        assert_eq!(pass([-1.0, 1.0], &gate), [0; 0], "seed {seed}");
        assert_eq!(pass([0.0, 0.0], &gate), [0; 0], "seed {seed}");
        // A stop just behind a gate is not on it.
        assert_eq!(pass([1.0, -1.0], &[(-300.0, -500.0), (-300.0, 500.0)]), [1, -1], "seed {seed}");
    }
}

#[test]
fn a_fix_on_a_line_or_a_pass_through_a_vertex_counts_once() {
    let bent = [(0.0, -500.0), (0.0, 0.0), (-300.0, 500.0)];
    let of = |path: &[(f64, f64)]| directions(&points(path), 10, &bent);
    assert_eq!(of(&[(-200.0, 0.0), (200.0, 0.0)]), [1]);
    assert_eq!(of(&[(200.0, 0.0), (0.0, 0.0), (-200.0, 0.0)]), [-1]);
    assert_eq!(of(&[(-200.0, -300.0), (0.0, -300.0), (0.0, -100.0), (200.0, -100.0)]), [1]);
    for x in [-200.0, 200.0] {
        assert_eq!(of(&[(x, -300.0), (0.0, -300.0), (x, -200.0)]), [0; 0]);
        assert_eq!(of(&[(x, -300.0), (0.0, -300.0), (0.0, -100.0), (x, -100.0)]), [0; 0]);
    }
    assert_eq!(of(&[(100.0, -400.0), (-100.0, 400.0)]), [0; 0]);
}

#[test]
fn bytes_that_are_no_site_are_refused() {
    let mut ewkb =
        [&[1][..], &3_u32.to_le_bytes(), &1_u32.to_le_bytes(), &4_u32.to_le_bytes()].concat();
    ewkb.extend([0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 0.0].map(f64::to_le_bytes).as_flattened());
    let form = |bytes: &[u8], srid| Shape::open(bytes).and_then(|shape| shape.form(srid)).is_ok();
    assert!(form(&ewkb, 0) && !form(&ewkb, 4326) && !form(&[&ewkb[..], &[0]].concat(), 0));
    assert!((0..ewkb.len()).all(|length| !form(&ewkb[..length], 0)));
    // The order of bytes, the kind, the two counts, and the end of the ring.
    for (at, byte) in [(0, 2), (1, 1), (2, 1), (5, 0), (8, 255), (9, 3), (12, 255), (76, 1)] {
        let mut changed = ewkb.clone();
        changed[at] = byte;
        assert!(!form(&changed, 0), "{at}");
    }
}
