//! What all parts of a picture share: its measures in pixels, its style, and its simplest shapes.

use super::label;
use crate::geometry::{Point, Rect};

pub const WIDTH: f64 = 800.0;
pub const MARGIN: f64 = 20.0;
/// Where frames start, with room for the coordinates beside them.
pub const LEFT: f64 = 84.0;
pub const RIGHT: f64 = WIDTH - MARGIN;
pub const MAP_HEIGHT: f64 = 460.0;
pub const CHARACTER_WIDTH: f64 = 7.0;

/// Every rule names the picture's class. Otherwise, in an HTML page, it would apply to the whole
/// page.
const STYLE: &str = "\
    .hotspot text{font:12px sans-serif;fill:#333}\
    .hotspot .title{font-size:17px;font-weight:bold}\
    .hotspot .bold{font-weight:bold}\
    .hotspot .end{text-anchor:end}\
    .hotspot .middle{text-anchor:middle}\
    .hotspot .axis{font-size:11px;fill:#667}\
    .hotspot .halo{paint-order:stroke;stroke:#f7f8fa;stroke-width:3}\
    .hotspot .frame{fill:#f7f8fa;stroke:#ccd}\
    .hotspot .grid{fill:none;stroke:#e3e5ec}\
    .hotspot .path{fill:none;stroke:#3b6ea5;stroke-width:1.2;stroke-linejoin:round;stroke-linecap:round}\
    .hotspot .faint{stroke-opacity:.45;stroke-width:.8}\
    .hotspot .silence{fill:none;stroke:#778;stroke-dasharray:5 4}\
    .hotspot .arrow{fill:#1d3f66}\
    .hotspot .start{fill:#2a9d5c;stroke:#fff}\
    .hotspot .finish{fill:#222;stroke:#fff}\
    .hotspot .stop{fill:none;stroke:#e9a23b;stroke-width:5;stroke-linecap:round}\
    .hotspot .place{fill:#e4572e;fill-opacity:.3;stroke:#c33b14;stroke-width:1.5}\
    .hotspot .leader{stroke:#c33b14}\
    .hotspot .tag{fill:#fff;fill-opacity:.9;stroke:#c33b14}\
    .hotspot .number{font-weight:bold;fill:#c33b14}\
    .hotspot .rule{fill:none;stroke:#333}\
    .hotspot .known{fill:#b9cde3}\
    .hotspot .busy{fill:#e4572e}\
    .hotspot .other{fill:#e9a23b}\
    .hotspot .time{fill:#e4572e;stroke:#fff;stroke-width:.5}";

/// The start of a picture's body, and the y at which the rest may begin.
pub fn heading(title: Option<&str>) -> (String, f64) {
    match title.map(label::escaped) {
        None => (String::new(), MARGIN),
        Some(title) => {
            let shown = text("title", Point { x: MARGIN, y: 30.0 }, &title);
            (format!("<title>{title}</title>\n{shown}"), MARGIN + 24.0)
        }
    }
}

/// The whole file, for a body that ends at `bottom`.
pub fn document(body: &str, bottom: f64) -> String {
    let height = (bottom + MARGIN).ceil();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
         class=\"hotspot\" viewBox=\"0 0 {WIDTH} {height}\">\n<style>{STYLE}</style>\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

pub fn rectangle(class: &str, rect: Rect) -> String {
    let (x, y, width, height) = (rect.min.x, rect.min.y, rect.width(), rect.height());
    format!(
        "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\"/>"
    )
}

pub fn circle(class: &str, Point { x, y }: Point, radius: f64) -> String {
    format!("<circle class=\"{class}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>")
}

pub fn shape(class: &str, data: &str) -> String {
    format!("<path class=\"{class}\" d=\"{data}\"/>\n")
}

/// `content` is XML already.
pub fn text(class: &str, Point { x, y }: Point, content: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\">{content}</text>\n")
}

/// The square of pixels round a point.
pub fn around(point: Point, half: f64) -> Rect {
    Rect::of(point).grown(Point { x: half, y: half })
}
