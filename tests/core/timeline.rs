//! The timeline's rows meet end to end, and add up.

use hotspot::calendar::{HOUR, MINUTE, Micros};
use hotspot::geometry::{Fix, Span};
use hotspot::query::{Entry, Kind, Rule, stops, timeline};

use crate::journey::for_journeys;
use crate::oracle::{Path, is_gap};

#[test]
fn the_rows_fill_the_window_and_describe_their_fixes() {
    let mut kinds = std::collections::BTreeSet::new();
    for_journeys(400, |journey, rng| {
        journey.interval = journey.interval.max(5.0);
        journey.settings.max_gap = Some([2 * MINUTE, HOUR][rng.usize(..2)]);
        let (fixes, settings) = (journey.wander(rng).fixes(), journey.settings);
        let trajectory = journey.open();
        let rule = Rule::new(*trajectory.settings(), 5 * MINUTE, 5 * MINUTE).unwrap();
        let [a, b] = [(); 2].map(|()| rng.i64(-HOUR..trajectory.span().end + HOUR));
        for (window, filled) in [
            (Span::ALWAYS, trajectory.span()),
            (Span::new(a.min(b), a.max(b)), Span::new(a.min(b), a.max(b))),
        ] {
            let rows = timeline(&trajectory, window, &rule, 15 * MINUTE).unwrap();
            let reached = rows.iter().fold(filled.start, |t, row| {
                assert!(row.span.start == t && row.span.end > t, "{row:?}");
                row.span.end
            });
            assert_eq!(reached, filled.end);
            let is_stop = |row: &Entry| matches!(row.kind, Kind::Stop(_));
            assert!(rows.windows(2).all(|two| two[0].kind.name() != two[1].kind.name()));

            let listed =
                rows.iter().filter(|row| is_stop(row)).map(|row| (row.span, row.kind, row.fixes));
            let expected = stops(&trajectory, window, &rule).unwrap();
            assert!(listed.eq(expected.iter().map(|stop| (
                stop.span,
                Kind::Stop(stop.mean),
                stop.fixes
            ))));
            let inside = |span: Span| fixes.iter().map(|fix| fix.t).filter(move |&t| span.holds(t));
            let counted: usize = rows.iter().map(|row| row.fixes).sum();
            assert!(rows.is_empty() || counted == inside(filled).count());

            for &Entry { kind, span, silence, assumed, .. } in &rows {
                kinds.insert(kind.name());
                let times =
                    Vec::from_iter([span.start].into_iter().chain(inside(span)).chain([span.end]));
                assert_eq!(Some(silence), times.windows(2).map(|two| two[1] - two[0]).max());
                let is_long = |edge: &&[Fix]| edge[1].t - edge[0].t > 15 * MINUTE;
                let long =
                    fixes.windows(2).filter(is_long).filter(|e| !is_gap(&e[0], &e[1], &settings));
                let long = long.filter_map(|edge| Span::new(edge[0].t, edge[1].t).cut(span));
                assert_eq!(assumed, long.map(Span::duration).sum::<Micros>());
                let path = Path::new(&fixes, &settings, span);
                let known = path.edges().map(|(from, to)| to[0] - from[0]).sum::<f64>() as Micros;
                match kind {
                    Kind::Gap => assert_eq!(known, 0),
                    Kind::Trip(distance) => {
                        assert_eq!(known, span.duration());
                        assert!(
                            (distance - path.length(&settings)).abs() <= 1e-3 * distance + 1e-6
                        );
                    }
                    Kind::Stop(_) => {}
                }
            }
        }
    });
    assert_eq!(kinds.len(), 3);
}
