//! The picture of a path and its longest stays.

use super::label;
use super::layout::{LEFT, MAP_HEIGHT, RIGHT, around, document, heading, rectangle};
use super::path::{self, Style};
use super::survey::Survey;
use super::tags::Tags;
use super::ticks::Clock;
use super::timeline::{self, Bar};
use super::view::View;
use crate::error::{Result, collect};
use crate::format::Trajectory;
use crate::geometry::{Rect, Span};
use crate::query::Ranking;

/// The most stays in a picture, whatever `max_count` asks for.
const MOST_STAYS: i64 = 200;
/// A smaller square is drawn at this many pixels, to stay visible.
const SMALLEST_SQUARE: f64 = 9.0;

/// The picture of `window`, unless that holds no position.
pub fn stays(
    trajectory: &Trajectory,
    window: Span,
    max_count: Option<i64>,
    title: Option<&str>,
) -> Result<Option<String>> {
    let count = max_count.unwrap_or(MOST_STAYS).min(MOST_STAYS);
    let mut ranking = Ranking::new(trajectory, window, 1, Some(count), None)?;
    let stays = collect(std::iter::from_fn(|| ranking.next(trajectory).transpose()))?;
    let Some(survey) = Survey::new(trajectory, window, stays, trajectory.gauge())? else {
        return Ok(None);
    };
    let (mut out, top) = heading(title);
    let latitude = trajectory.settings().is_lonlat().then(|| survey.extent.centre().y);
    let view = View::new(survey.extent, Rect::from([LEFT, top, RIGHT, top + MAP_HEIGHT]), latitude);
    view.draw_frame(&mut out);
    out +=
        &path::draw(trajectory, survey.span, &view, Style { most_bytes: 320_000, silence: None })?;

    let squares = Vec::from_iter(survey.stays.iter().map(|stay| {
        let [min, max] =
            [stay.square.min, stay.square.max].map(|p| view.frame.clamp(view.to_pixels(p)));
        let square = Rect::of(min).with(max);
        square.union(around(square.centre(), SMALLEST_SQUARE / 2.0))
    }));
    let mut tags = Tags::new(view.frame, [&squares[..], &[view.draw_scale(&mut out)]].concat());
    let mut bars = Vec::new();
    for ((stay, square), number) in survey.stays.iter().zip(squares).zip(1..) {
        out += &rectangle("stay", square);
        tags.add(
            square,
            square,
            &format!("{number}:"),
            &format!(" {}", label::duration(stay.span.duration())),
        );
        bars.push(Bar { span: stay.span, number });
    }
    out += &tags.finish();
    let bottom = timeline::draw(
        trajectory,
        survey.span,
        &bars,
        &Clock::UTC,
        view.frame.max.y + 22.0,
        &mut out,
    )?;
    Ok(Some(document(&out, bottom)))
}
