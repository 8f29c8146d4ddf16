//! All stays, longest first.

use fastrand::Rng;
use hotspot::calendar::SECOND;
use hotspot::geometry::Span;
use hotspot::query::{Ranking, hotspot};

use crate::oracle::{Path, assert_real};
use crate::tracks::{for_tracks, long_walk, planar, trajectory};

#[test]
fn each_stay_is_the_longest_that_is_left_and_none_remains() {
    for_tracks(800, |track, rng| {
        let trajectory = track.with_any_method(rng).open();
        let (window, settings) = (track.window(rng), track.any_side(rng));
        let min_duration = rng.i64(SECOND / 2..8 * SECOND);
        let mut ranking =
            Ranking::new(&trajectory, window, min_duration, None, Some(settings.side)).unwrap();
        let allowed =
            |span| (span, Path::new(&track.fixes, &settings, span).allowed(settings.side));
        let mut free = vec![allowed(window)];
        loop {
            let longest =
                free.iter().filter_map(|(_, allowed)| allowed.map(|a| a.0)).fold(0.0, f64::max);
            let Some(stay) = ranking.next(&trajectory).unwrap() else {
                assert!(longest < min_duration as f64, "a stay of {longest} remains");
                break;
            };
            assert_real(&stay, &track.fixes, &settings, window);
            assert!(stay.span.duration() >= min_duration && stay.span.duration() as f64 >= longest);
            let home = free.iter().position(|(span, _)| span.contains(stay.span));
            let (home, _) = free.swap_remove(home.expect("the stay overlaps an earlier one"));
            free.push(allowed(Span::new(home.start, stay.span.start)));
            free.push(allowed(Span::new(stay.span.end, home.end)));
        }
    });
}

#[test]
fn three_stays_cost_no_more_than_six_queries() {
    let trajectory = trajectory(&long_walk(300_000, &mut Rng::with_seed(4)), planar(30.0));
    hotspot(&trajectory, Span::new(77_777_777, 277_777_777_777), None).unwrap();
    let one_query = trajectory.pages_touched();
    let mut ranking = Ranking::new(&trajectory, Span::ALWAYS, 1, Some(3), None).unwrap();
    assert_eq!(std::iter::from_fn(|| ranking.next(&trajectory).unwrap()).count(), 3);
    // The queries next to a stay also extend from its end, which doubles their pages.
    assert!(trajectory.pages_touched() - one_query <= 6 * 2 * one_query);
}
