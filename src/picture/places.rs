//! The map of a path with its stops and places.

use rustc_hash::FxHashSet;

use super::layout::{
    LEFT, MAP_HEIGHT, RIGHT, around, circle, document, heading, rectangle, shape, text,
};
use super::legend::{self, END_RADIUS};
use super::path;
use super::survey::Survey;
use super::tags::Tags;
use super::ticks::Clock;
use super::timeline::{self, Bar};
use super::view::View;
use crate::calendar::{MINUTE, Micros};
use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Point, Rect, Span, longitude};
use crate::query::{Place, Rule, limit, places_of, stats, stops};

/// The most places and stops that get a mark.
const MOST_PLACES: usize = 50;
const MOST_STOPS: usize = 1500;
/// The radius of the busiest place, in pixels.
const LARGEST: f64 = 18.0;
/// The smallest radius of a place, in pixels.
const SMALLEST: f64 = 4.0;
/// Two places crowd each other if they are within this many pixels.
const CROWDED: f64 = 24.0;
const INSET: Point = Point { x: 330.0, y: 280.0 };
/// An edge is drawn as a silence if it lasts this long, and `TIMES_USUAL` times as long as usual.
const SHORTEST_SILENCE: Micros = 5 * MINUTE;
const TIMES_USUAL: Micros = 10;

/// The map of `window`, unless that holds no position.
pub fn map(
    trajectory: &Trajectory,
    window: Span,
    rule: &Rule,
    max_count: Option<i64>,
    title: Option<&str>,
    clock: &Clock,
) -> Result<Option<String>> {
    let (settings, stops) = (rule.settings, stops(trajectory, window, rule)?);
    let (places, ranks) =
        places_of(&stops, &settings, limit(max_count)?.min(MOST_PLACES), trajectory.poll)?;
    let Some(survey) = Survey::new(trajectory, window, stops, rule.gauge)? else {
        return Ok(None);
    };
    // Each place goes where the path passes its first stop.
    let positions = Vec::from_iter(places.iter().zip(1..).map(|(place, rank)| {
        let first =
            ranks.iter().position(|&own| own == rank).map_or(place.mean, |i| survey.stays[i].mean);
        longitude::beside(place.mean, first, settings.is_lonlat())
    }));
    let usual = stats(trajectory, window)?.and_then(|stats| stats.median_interval).unwrap_or(0);
    let silence = usual.saturating_mul(TIMES_USUAL).max(SHORTEST_SILENCE);
    let scene = Scene {
        trajectory,
        survey: &survey,
        places: &places,
        positions: &positions,
        ranks: &ranks,
        silence,
    };
    let view_of = |extent: Rect, frame: Rect, true_at: Point| {
        View::new(extent, frame, settings.is_lonlat().then_some(true_at.y))
    };

    let (mut out, top) = heading(title);
    let busiest = positions.first().copied().unwrap_or(survey.extent.centre());
    let main = view_of(survey.extent, Rect::from([LEFT, top, RIGHT, top + MAP_HEIGHT]), busiest);
    let below = main.frame.max.y + 82.0;
    let inset = scene.crowd(&main).and_then(|crowd| {
        let squares = crowd.iter().map(|&i| rule.gauge.square(positions[i]));
        let frame = Rect::from([LEFT, below, LEFT + INSET.x, below + INSET.y]);
        let view = view_of(squares.fold(Rect::EMPTY, Rect::union), frame, positions[crowd[0]]);
        (2.0 * view.pixel <= main.pixel).then_some(view)
    });
    scene.draw(&main, inset.as_ref(), 200_000, &mut out)?;
    legend::draw_symbols(main.frame.max.y + 38.0, &mut out);

    let (mut list, mut bottom) = (Point { x: LEFT, y: below - 8.0 }, below - 30.0);
    if let Some(inset) = &inset {
        out += &text("bold", list, "Enlarged");
        scene.draw(inset, None, 110_000, &mut out)?;
        (list.x, bottom) = (inset.frame.max.x + 28.0, inset.frame.max.y + 16.0);
    }
    bottom = bottom.max(legend::draw_places(&places, list, &mut out));
    let bars =
        survey.stays.iter().zip(&ranks).map(|(stop, &number)| Ok(Bar { span: stop.span, number }));
    bottom =
        timeline::draw(trajectory, survey.span, &collect(bars)?, clock, bottom + 4.0, &mut out)?;
    Ok(Some(document(&out, bottom)))
}

struct Scene<'a> {
    trajectory: &'a Trajectory<'a>,
    survey: &'a Survey,
    places: &'a [Place],
    /// The positions of the places, on the survey's map.
    positions: &'a [Point],
    /// The place of each stop, or 0.
    ranks: &'a [u32],
    silence: Micros,
}

impl Scene<'_> {
    /// The places to show in an inset, in order of rank. Each place forms a group with those that
    /// crowd it, and the group with the most time wins.
    fn crowd(&self, view: &View) -> Option<Vec<usize>> {
        let pixels = Vec::from_iter(self.positions.iter().map(|&point| view.to_pixels(point)));
        let near = |to: &Point| {
            Vec::from_iter(
                (0..pixels.len())
                    .filter(|&i| (pixels[i].x - to.x).hypot(pixels[i].y - to.y) < CROWDED),
            )
        };
        let time = |crowd: &Vec<usize>| crowd.iter().map(|&i| self.places[i].total).sum::<Micros>();
        pixels.iter().map(near).filter(|crowd| crowd.len() > 1).max_by_key(time)
    }

    /// Draws everything within a view. The places in `inset` are numbered in the inset, not here.
    fn draw(
        &self,
        view: &View,
        inset: Option<&View>,
        most_bytes: usize,
        out: &mut String,
    ) -> Result<()> {
        view.draw_frame(out);
        *out += &path::draw(self.trajectory, self.survey.span, view, most_bytes, self.silence)?;

        let (mut dots, mut drawn) = (String::new(), FxHashSet::default());
        for (stop, _) in self.survey.stays.iter().zip(self.ranks).filter(|(_, rank)| **rank == 0) {
            let Point { x, y } = view.to_pixels(stop.mean);
            if view.shows(Point { x, y })
                && drawn.len() < MOST_STOPS
                && drawn.insert([x, y].map(|v| (v / 4.0) as i16))
            {
                dots += &format!("M{x:.0} {y:.0}h0");
            }
        }
        *out += &shape("stop", &dots);

        let (mut tags, mut marks) = (Tags::new(view.frame), Vec::new());
        for ((place, &position), number) in self.places.iter().zip(self.positions).zip(1..) {
            // The area of a circle is in proportion to its time.
            let radius =
                (LARGEST * (place.total as f64 / self.places[0].total as f64).sqrt()).max(SMALLEST);
            let pixel = view.to_pixels(position);
            if view.shows(pixel) {
                *out += &circle("place", pixel, radius);
                tags.taken.push(around(pixel, 0.8 * radius));
                if inset.is_none_or(|inset| !inset.shows(inset.to_pixels(position))) {
                    marks.push((around(pixel, 0.8 * radius), number));
                }
            }
        }
        let [first, last] = self
            .survey
            .ends
            .map(|end| Some(view.to_pixels(end)).filter(|&pixel| view.shows(pixel)));
        out.extend(last.map(|pixel| rectangle("finish", around(pixel, END_RADIUS + 1.0))));
        out.extend(first.map(|pixel| circle("start", pixel, END_RADIUS)));
        tags.taken.extend(first.into_iter().chain(last).map(|pixel| around(pixel, END_RADIUS)));
        tags.taken.push(view.draw_scale(out));

        if let Some(Rect { min, max }) = inset.map(View::extent) {
            let [min, max] = [min, max].map(|corner| view.frame.clamp(view.to_pixels(corner)));
            let outline = Rect::of(min).with(max);
            let outline = outline.union(around(outline.centre(), 7.0));
            *out += &rectangle("rule", outline);
            tags.add(
                outline.union(around(outline.centre(), LARGEST)),
                outline,
                "",
                "enlarged below",
            );
        }
        for (mark, number) in marks {
            tags.add(mark, Rect::of(mark.centre()), &number.to_string(), "");
        }
        *out += &tags.finish();
        Ok(())
    }
}
