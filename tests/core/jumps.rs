//! `max_jump`: where its rule starts, slices, and the bytes of settings.
//! The random tracks of all other tests have the setting too.

use fastrand::Rng;
use hotspot::build::partial::{Packed, pack};
use hotspot::build::{Intake, slice};
use hotspot::calendar::{DAY, HOUR, SECOND};
use hotspot::exchange::text::read_preset;
use hotspot::geometry::{Fix, Gauge, Span};
use hotspot::query::{equal, hash};
use hotspot::settings::{Settings, WGS84};

use crate::stand_ins::OutputOnly;
use crate::tracks::{fixes, open, scaled, trajectory};

fn preset(name: &str) -> Settings {
    Settings::preset(name).unwrap()
}

#[test]
fn a_gap_needs_more_than_the_jump_and_more_than_an_hour_of_waiting() {
    let (gauge, from) = (Gauge::new(&preset("ais")), Fix::default());
    // At 2 units a second, 502 units take 251 s.
    for (x, t, is_gap) in [
        (500.0, DAY, false),
        (502.0, 251 * SECOND + HOUR, false),
        (502.0, 251 * SECOND + HOUR + 1, true),
        (200_000.0, DAY, false),
        (0.0, 7 * DAY + 1, true),
    ] {
        let to = Fix { t, x, y: 0.0 };
        for (a, b) in [(&from, &to), (&to, &from)] {
            assert_eq!(gauge.is_gap(a, b), is_gap, "{to:?}");
        }
    }
}

#[test]
fn a_step_across_the_antimeridian_is_short() {
    let gauge = Gauge::new(&Settings { srid: WGS84, ..preset("ais") });
    let from = Fix { t: 0, x: 179.999, y: 0.0 };
    let is_gap = |x| gauge.is_gap(&from, &Fix { t: DAY, x, y: 0.0 });
    assert_eq!([-179.999, 180.001, -179.99].map(is_gap), [false, false, true]);
}

#[test]
fn cutting_an_edge_makes_no_gap() {
    let mut halved = 0;
    for seed in 0..scaled(600) {
        let mut rng = Rng::with_seed(seed);
        let settings =
            Settings { srid: [0, WGS84][seed as usize % 2], max_gap: None, ..preset("ais") };
        let scale = if settings.is_lonlat() { 20.0 } else { 1e6 };
        let from = Fix { t: 0, x: 0.0, y: 60.0 };
        let to = Fix { t: 0, x: scale * rng.f64(), y: 60.0 + scale * rng.f64() };
        let travel = Gauge::new(&settings).length(&from, &to) * 500_000.0;
        let to = Fix { t: travel.round() as i64 + HOUR, ..to };
        let whole = trajectory(&[from, to], settings);
        assert!(!whole.header().gaps);

        let t = rng.i64(HOUR..to.t);
        let window = [Span::new(0, t), Span::new(t, to.t)][rng.usize(..2)];
        let part = open(slice(&whole, window).unwrap().unwrap());
        assert!(!part.header().gaps && part.span() == window, "seed {seed}");
        for fix in part.fixes().unwrap() {
            assert_eq!(whole.position_at(fix.t).unwrap(), Some(fix.point()));
        }
        halved += usize::from(part.header().fixes > 2);
        let mut lines = 0;
        let count = |_, starts| {
            lines += usize::from(starts);
            Ok(())
        };
        whole.trace(window, count).unwrap();
        assert_eq!(lines, 1, "seed {seed}");
    }
    assert!(halved > 20, "{halved}");
}

/// The hash of settings is that of their bytes, so those of earlier releases must stay as they are.
#[test]
fn settings_take_the_first_version_of_their_record_that_holds_them() {
    let (new, mut rows) = (preset("ais"), fixes(&[(0, 0.0, 0.0), (9, 1.0, 1.0)]));
    for (settings, version, length) in [
        (Settings { max_jump: None, max_speed: None, ..new }, 1, 30),
        (Settings { max_speed: None, ..new }, 2, 38),
        (Settings { max_jump: None, ..new }, 3, 46),
        (new, 3, 46),
    ] {
        let record = settings.to_bytes();
        assert_eq!((record[0], record.len()), (version, length));
        assert_eq!(Settings::from_bytes(&record).unwrap(), settings);
        // Another version does not fit the length.
        assert!(Settings::from_bytes(&[&[version % 3 + 1], &record[1..]].concat()).is_err());
        let partial = pack(&Intake::new(settings).unwrap(), &mut rows).unwrap();
        assert_eq!(Packed::open(&partial).unwrap().intake.settings, settings);
        let [ours, theirs] = [settings, new].map(|settings| trajectory(&rows, settings));
        assert_eq!(equal(&ours, &theirs).unwrap(), settings == new);
        assert_eq!(hash(&ours, 0).unwrap() == hash(&theirs, 0).unwrap(), settings == new);
    }
}

#[test]
fn a_preset_tells_whether_it_names_an_srid() {
    for (text, srid) in [
        ("vehicle", None),
        ("side=5", None),
        ("vehicle; srid=0", Some(0)),
        ("srid=3857; side=5", Some(3857)),
        ("srid=3857; srid=none", None),
    ] {
        assert_eq!(read_preset(text, &OutputOnly).unwrap().srid, srid, "{text}");
    }
}
