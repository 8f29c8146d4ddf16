//! A picture of a path and its longest stays. It is ASCII and under 500 kB.

mod label;
mod layout;
mod map;
mod path;
mod survey;
mod timeline;

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::query::Ranking;
use layout::{MARGIN, WIDTH};
use survey::Survey;

/// The most stays in a picture, whatever `max_count` asks for.
const MOST_STAYS: i64 = 200;

/// Every rule names the picture's class, since in an HTML page it applies to the whole page.
const STYLE: &str = "\
    .hotspot text{font:12px sans-serif;fill:#333}\
    .hotspot .title{font-size:17px;font-weight:bold}\
    .hotspot .end{text-anchor:end}\
    .hotspot .frame{fill:#f7f8fa;stroke:#ccd}\
    .hotspot .path{fill:none;stroke:#3b6ea5;stroke-width:1.2;stroke-linejoin:round;stroke-linecap:round}\
    .hotspot .stay{fill:#e4572e;fill-opacity:.3;stroke:#c33b14;stroke-width:1.5}\
    .hotspot .leader{stroke:#c33b14}\
    .hotspot .tag{fill:#fff;fill-opacity:.9;stroke:#c33b14}\
    .hotspot .number{font-weight:bold;fill:#c33b14}\
    .hotspot .rule{fill:none;stroke:#333}\
    .hotspot .known{fill:#b9cde3}\
    .hotspot .time{fill:#e4572e;stroke:#fff;stroke-width:.5}";

/// The picture of `window`, unless that holds no position.
pub fn draw(
    trajectory: &Trajectory,
    window: Span,
    max_count: Option<i64>,
    title: Option<&str>,
) -> Result<Option<String>> {
    let count = max_count.unwrap_or(MOST_STAYS).min(MOST_STAYS);
    let mut ranking = Ranking::new(trajectory, window, 1, Some(count), None)?;
    let stays =
        std::iter::from_fn(|| ranking.next(trajectory).transpose()).collect::<Result<_>>()?;
    let Some(survey) = Survey::new(trajectory, window, stays)? else {
        return Ok(None);
    };

    let (mut body, mut top) = (String::new(), MARGIN);
    if let Some(title) = title.map(label::escaped) {
        body += &format!("<title>{title}</title>\n");
        body += &format!("<text class=\"title\" x=\"{MARGIN}\" y=\"30\">{title}</text>\n");
        top += 24.0;
    }
    top = map::draw(trajectory, &survey, top, &mut body)?;
    let height = timeline::draw(trajectory, &survey, top, &mut body)? + MARGIN;
    Ok(Some(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         class=\"hotspot\" viewBox=\"0 0 {WIDTH} {height}\">\n<style>{STYLE}</style>\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n"
    )))
}
