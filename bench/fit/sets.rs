//! The real tracks with their true stops, and the score of a model on them.
//!
//! The figures are those of the sets' own `score.py`. Each day of each track belongs to one of two
//! parts: two days in three are fitted to, and the third is held out.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use chrono::DateTime;
use flate2::read::GzDecoder;
use hotspot::calendar::{DAY, HOUR, MINUTE, Micros};
use hotspot::geometry::{Fix, Span};
use hotspot::query::{Found, Model, Rule};
use hotspot::settings::{Settings, WGS84};

use crate::scenario::path;

/// A shorter stop counts neither for a model nor against it.
const LEAST: Micros = 5 * MINUTE;
/// Two stops match if they share this much of their union.
const MATCH: f64 = 0.5;

/// The folder, name and preset of each set.
pub const SETS: [(&str, &str, &str); 11] = [
    ("labelled", "mnet", "person"),
    ("labelled", "ssi", "person"),
    ("labelled", "staga", "person"),
    ("sensed", "noaa", "ais"),
    ("sensed", "singapore", "ais"),
    ("sensed", "adriatic", "ais"),
    ("sensed", "trimet", "vehicle"),
    ("sensed", "lossy", "vehicle"),
    ("sensed", "trucks", "vehicle"),
    ("sensed", "grouse", "animal"),
    ("sensed", "deer", "animal"),
];

pub struct Set {
    pub name: &'static str,
    settings: Settings,
    tracks: Vec<Track>,
}

struct Track {
    fixes: Vec<Fix>,
    /// Each stretch in which the labels hold, with its true stops.
    pieces: Vec<(Span, Vec<Span>)>,
    /// The silences in which the object was moving.
    under_way: Vec<Span>,
}

#[derive(Clone, Copy, Default)]
pub struct Score {
    pub true_stops: f64,
    hits: f64,
    false_stops: f64,
    /// The same two, where an overlap near the limit counts in part.
    smooth_hits: f64,
    smooth_false_stops: f64,
    pub hours_under_way: f64,
}

impl Score {
    pub fn f1(&self) -> f64 {
        f1(self.hits, self.true_stops, self.false_stops)
    }

    /// The fit goes by this, so that it gains little by tipping a single stop over the limit.
    pub fn smooth_f1(&self) -> f64 {
        f1(self.smooth_hits, self.true_stops, self.smooth_false_stops)
    }
}

fn f1(hits: f64, true_stops: f64, false_stops: f64) -> f64 {
    2.0 * hits / (hits + true_stops + false_stops).max(1.0)
}

/// The scores on the fitted days, on the held-out days, and on all.
pub type Scores = [Score; 3];

impl Set {
    pub fn read(shared: &Path, (folder, name, preset): (&str, &'static str, &str)) -> Self {
        let file = |ending: &str| File::open(shared.join(folder).join(format!("{name}.{ending}")));
        let spans = |ending: &str| {
            let span = |row: &csv::StringRecord| Some(Span::new(time(&row[1])?, time(&row[2])?));
            file(ending).map(|file| by_id(file, span)).unwrap_or_default()
        };
        let [covers, stops, under_way] = ["cover.csv", "stops.csv", "underway.csv"].map(spans);
        let packed = file("fixes.csv.gz").expect("the labelled tracks; see docs/contributing.md");
        let rows = by_id(GzDecoder::new(packed), |row| {
            Some(Fix { t: time(&row[1])?, x: row[2].parse().ok()?, y: row[3].parse().ok()? })
        });
        let settings = Settings { srid: WGS84, ..Settings::preset(preset).unwrap() };
        let tracks = rows.into_iter().map(|(id, mut fixes)| {
            fixes.retain(|fix| fix.x.abs() <= 180.0 && fix.y.abs() <= 90.0);
            fixes.sort_by(|a, b| (a.t, a.x, a.y).partial_cmp(&(b.t, b.x, b.y)).unwrap());
            fixes.dedup_by_key(|fix| fix.t);
            let is_own = |piece: &str| piece == id || piece.rsplit_once('_').unzip().0 == Some(&id);
            let pieces = covers.iter().filter(|(piece, _)| is_own(piece));
            let pieces = pieces
                .map(|(piece, cover)| (cover[0], stops.get(piece).cloned().unwrap_or_default()));
            let under_way = under_way.get(&id).cloned().unwrap_or_default();
            Track { fixes: path(&fixes, &settings), pieces: pieces.collect(), under_way }
        });
        Self { name, settings, tracks: tracks.collect() }
    }

    pub fn score(&self, model: Model) -> Scores {
        let rule = Rule::with_model(self.settings, LEAST, LEAST, model).unwrap();
        let mut scores = Scores::default();
        for (number, track) in (0..).zip(&self.tracks) {
            let found = Found::in_fixes(&track.fixes, &rule).unwrap().stops;
            let mut count = |span: Span, add: &dyn Fn(&mut Score)| {
                let is_held_out = (number + span.start.div_euclid(DAY)) % 3 == 0;
                [usize::from(is_held_out), 2].into_iter().for_each(|part| add(&mut scores[part]));
            };
            for (cover, labels) in &track.pieces {
                let events = Vec::from_iter(cut(&found, *cover).filter(is_long));
                for &label in labels.iter().filter(|label| is_long(label)) {
                    let overlap = best_overlap(label, &events);
                    let is_hit = overlap >= MATCH;
                    count(label, &|score| score.true_stops += 1.0);
                    count(label, &|score| score.hits += f64::from(is_hit));
                    count(label, &|score| score.smooth_hits += smooth(overlap));
                }
                for event in events {
                    let overlap = best_overlap(event, labels);
                    let is_false = overlap < MATCH;
                    count(event, &|score| score.false_stops += f64::from(is_false));
                    count(event, &|score| score.smooth_false_stops += 1.0 - smooth(overlap));
                }
            }
            for &silence in &track.under_way {
                let claimed: Micros = cut(&found, silence).map(Span::duration).sum();
                let hours = if claimed >= LEAST { claimed as f64 / HOUR as f64 } else { 0.0 };
                count(silence, &|score| score.hours_under_way += hours);
            }
        }
        scores
    }
}

fn time(text: &str) -> Option<Micros> {
    Some(DateTime::parse_from_rfc3339(text).ok()?.timestamp_micros())
}

fn by_id<T>(
    file: impl Read,
    parse: impl Fn(&csv::StringRecord) -> Option<T>,
) -> BTreeMap<String, Vec<T>> {
    let mut lists = BTreeMap::<String, Vec<T>>::new();
    for row in csv::Reader::from_reader(file).records().map(Result::unwrap) {
        if let Some(item) = parse(&row) {
            lists.entry(row[0].into()).or_default().push(item);
        }
    }
    lists
}

fn is_long(span: &Span) -> bool {
    span.duration() >= LEAST
}

fn cut(stops: &[Span], window: Span) -> impl Iterator<Item = Span> {
    let later = &stops[stops.partition_point(|stop| stop.end < window.start)..];
    later.iter().map_while(move |stop| stop.cut(window))
}

/// The greatest share of their union that `span` has in common with one of `others`.
fn best_overlap(span: Span, others: &[Span]) -> f64 {
    let share = |&other: &Span| {
        Some(span.cut(other)?.duration() as f64 / span.union(other).duration() as f64)
    };
    others.iter().filter_map(share).fold(0.0, f64::max)
}

/// It rises evenly from 0 to 1, and is a half at `MATCH`.
fn smooth(overlap: f64) -> f64 {
    (0.5 + (overlap - MATCH) / 0.3).clamp(0.0, 1.0)
}
