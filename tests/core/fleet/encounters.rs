//! A fleet's encounters are those of all its pairs.

use std::cell::Cell;

use fastrand::Rng;
use hotspot::calendar::{Micros, SECOND};
use hotspot::error::Result;
use hotspot::fleet::encounters::{
    Chunk, Chunks, Found, Key, MOST_NEIGHBOURS, MOST_PAIRS, Neighbours, Sweep, Territory,
};
use hotspot::format::Trajectory;
use hotspot::geometry::{Fix, Rect, Span};
use hotspot::query::{Encounter, Joining, Question};
use hotspot::settings::Settings;

use crate::encounters::{Asked, companion};
use crate::exercise::polled;
use crate::tracks::{Track, for_tracks, open, planar};

thread_local! {
    /// Every pair of chunks that is tried polls, and so does every use of a page.
    static POLLS: Cell<usize> = const { Cell::new(0) };
}

struct Stored {
    key: Key,
    span: Span,
    extent: Rect,
    value: Vec<u8>,
}

/// Chunks in time order for each object, and how many of them have been asked for.
#[derive(Default)]
struct Memory {
    chunks: Vec<Stored>,
    read: Cell<usize>,
    most_at_once: Cell<usize>,
}

impl Memory {
    fn of(tracks: &[Track], mut edges: impl FnMut() -> usize) -> Self {
        let mut memory = Self::default();
        for (key, track) in (0..).zip(tracks) {
            let (size, count) = (edges(), track.fixes.len());
            for first in (0..count).step_by(size) {
                let value = track.value_of(&track.fixes[first..count.min(first + size + 1)]);
                let chunk = open(value.clone());
                let mut extent = chunk.header().extent_on_map();
                if track.settings.is_lonlat() && extent.max.x >= 180.0 {
                    (extent.min.x, extent.max.x) = (-180.0, 180.0);
                }
                memory.chunks.push(Stored { key, span: chunk.span(), extent, value });
            }
        }
        memory
    }

    fn read<'a>(&self, chunks: impl Iterator<Item = &'a Stored>) -> Result<Vec<Chunk>> {
        let open = |value| Trajectory::open(value).unwrap();
        let read =
            Vec::from_iter(chunks.map(|c| Chunk { key: c.key, track: open(c.value.clone()) }));
        self.read.update(|count| count + read.len());
        self.most_at_once.update(|most| most.max(read.len()));
        Ok(read)
    }

    /// Backwards, since no order is promised.
    fn sharing(&self, span: Span) -> impl Iterator<Item = &Stored> {
        self.chunks.iter().rev().filter(move |chunk| chunk.span.cut(span).is_some())
    }
}

impl Territory for Memory {
    fn of_object(&self, key: Key, span: Span) -> Chunks {
        let own =
            Vec::from_iter(self.chunks.iter().filter(|c| c.key == key && c.span.start <= span.end));
        let first = own.iter().rposition(|chunk| chunk.span.start <= span.start).unwrap_or(0);
        let each = own[first..].iter().flat_map(|&chunk| self.read([chunk].into_iter()).unwrap());
        Box::new(Vec::from_iter(each).into_iter().map(Ok))
    }

    fn near(&self, span: Span, area: Rect, count: usize) -> Result<Vec<Chunk>> {
        self.read(self.sharing(span).filter(|chunk| chunk.extent.meets(&area)).take(count))
    }

    fn during(&self, span: Span, earliest: Micros) -> Result<Vec<Chunk>> {
        self.read(self.sharing(span).filter(|chunk| chunk.span.start >= earliest))
    }

    /// Far more of them than asked for, so that small fleets have many pages.
    fn borders(&self, span: Span, _: usize) -> Result<Vec<Micros>> {
        let mut starts = Vec::from_iter(self.sharing(span).map(|chunk| chunk.span.start));
        starts.sort_unstable();
        Ok(starts.into_iter().step_by(7).collect())
    }
}

fn sorted(mut next: impl FnMut() -> Result<Option<Found>>) -> Vec<Found> {
    let mut rows = Vec::from_iter(std::iter::from_fn(|| next().unwrap()));
    rows.sort_by_key(|row| (row.keys, row.encounter.span));
    rows
}

fn swept(memory: &Memory, question: Question, most_pairs: usize) -> Vec<Found> {
    let mut sweep = Sweep::new(question, memory, most_pairs).unwrap();
    sorted(|| sweep.next(memory))
}

#[track_caller]
fn assert_same(found: &[Found], expected: &[Found], lonlat: bool) {
    if !lonlat {
        return assert_eq!(found, expected);
    }
    // Chunks unwrap their longitudes apart, which rounds a crossing differently.
    assert_eq!(found.len(), expected.len());
    for (one, other) in found.iter().zip(expected) {
        let (a, b) = (one.encounter, other.encounter);
        let errors = [a.span.start - b.span.start, a.span.end - b.span.end, a.assumed - b.assumed];
        let distance = |row: Encounter| row.closest.map_or(-1.0, |closest| closest.distance);
        assert_eq!((one.keys, one.is_directed), (other.keys, other.is_directed));
        assert!(errors.iter().all(|error| error.abs() <= 10), "{a:?} {b:?}");
        assert!((distance(a) - distance(b)).abs() < 1e-3, "{a:?} {b:?}");
    }
}

#[test]
fn equal_those_of_all_pairs() {
    let mut rows = 0;
    for_tracks(600, |track, rng| {
        let tracks = Vec::from_iter((0..rng.usize(1..12)).map(|_| companion(track, rng)));
        let (asked, whole) =
            (Asked::random(track, rng), Vec::from_iter(tracks.iter().map(Track::open)));
        let of_pair = |keys: [Key; 2], is_directed| {
            let found = asked.of(&whole[keys[0] as usize], &whole[keys[1] as usize]);
            found.into_iter().map(move |encounter| Found { keys, is_directed, encounter })
        };
        let keys = 0..tracks.len() as Key;
        let pairs = || keys.clone().flat_map(|a| keys.clone().map(move |b| [a, b]));
        let (memory, question) =
            (Memory::of(&tracks, || rng.usize(1..12)), asked.question(&track.settings));

        let expected =
            Vec::from_iter(pairs().filter(|[a, b]| a < b).flat_map(|keys| of_pair(keys, false)));
        for most_pairs in [MOST_PAIRS, rng.usize(1..20)] {
            assert_same(
                &swept(&memory, question, most_pairs),
                &expected,
                track.settings.is_lonlat(),
            );
        }
        rows += expected.len();

        let chosen = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.i64(0..=keys.end)));
        let asked_about =
            pairs().filter(|[a, b]| chosen.contains(a) && (a < b || !chosen.contains(b)));
        let expected =
            Vec::from_iter(asked_about.flat_map(|keys| of_pair(keys, !chosen.contains(&keys[1]))));
        for most_neighbours in [MOST_NEIGHBOURS, rng.usize(1..20)] {
            let mut neighbours = Neighbours::new(question, chosen.clone(), most_neighbours);
            assert_same(
                &sorted(|| neighbours.next(&memory)),
                &expected,
                track.settings.is_lonlat(),
            );
        }
    });
    assert!(rows > 5000, "{rows}");
}

/// Objects in a row, of which each wanders about and only meets its two neighbours.
fn in_a_row(count: usize, rng: &mut Rng) -> Memory {
    let tracks = (0..count).map(|i| {
        let mut fix = |t| Fix { t: t * SECOND, x: 100.0 * (i as f64 + rng.f64()), y: rng.f64() };
        Track {
            fixes: (0..=200).map(&mut fix).collect(),
            settings: planar(1.0),
            shape: Default::default(),
            on_grid: false,
        }
    });
    Memory::of(&Vec::from_iter(tracks), || 50)
}

#[test]
fn the_work_follows_the_objects_that_are_asked_about() {
    let question = Asked::within(20.0).question(&planar(1.0));
    let [few, many] = [30, 300].map(|count| {
        let fleet = in_a_row(count, &mut Rng::with_seed(1));
        let mut neighbours = Neighbours::new(question, vec![7], MOST_NEIGHBOURS);
        assert!(!sorted(|| neighbours.next(&fleet)).is_empty());
        let (read, before) = (fleet.read.get(), POLLS.get());
        let mut sweep = Sweep::new(question, &fleet, MOST_PAIRS).unwrap();
        let rows = polled(|| POLLS.set(POLLS.get() + 1), || sorted(|| sweep.next(&fleet)));
        assert!(rows.len() > count);
        (read, POLLS.get() - before)
    });
    assert!(few.0 == many.0 && many.1 < 11 * few.1, "{few:?} {many:?}");
}

#[test]
fn a_long_silence_is_taken_in_strides_and_a_gap_is_passed_over() {
    const END: Micros = 4000;
    let track = |fixes: Vec<(Micros, f64)>, max_gap| Track {
        fixes: fixes.into_iter().map(|(t, x)| Fix { t: t * SECOND, x, y: 0.0 }).collect(),
        settings: Settings { max_gap, ..planar(1.0) },
        shape: Default::default(),
        on_grid: false,
    };
    // The shuttle has a chunk for each edge, and passes 0 at every odd second.
    let shuttle =
        || track(Vec::from_iter((0..=END).map(|t| (t, [100.0, 0.0][t as usize % 2]))), None);
    let silent = |max_gap| track(vec![(0, 0.0), (2, 0.0), (END - 2, 0.0), (END, 0.0)], max_gap);
    let joining = Joining::new(0, 0).unwrap();
    let always = Span::new(Micros::MIN, Micros::MAX);
    let question = Question::new(&planar(1.0), 10.0, always, joining, None, Some(SECOND)).unwrap();
    for (max_gap, rows, most_read) in [(None, END / 2, 4 * END), (Some(10 * SECOND), 2, 200)] {
        let mut sizes = [3, 1].into_iter();
        let fleet = Memory::of(&[silent(max_gap), shuttle()], || sizes.next().unwrap());
        let mut neighbours = Neighbours::new(question, vec![0], 64);
        assert_eq!(sorted(|| neighbours.next(&fleet)).len(), rows as usize);
        assert!(fleet.most_at_once.get() <= 64 && fleet.read.get() < most_read as usize);
    }
}
