//! What all parts of a picture share: its measures in pixels, its style, and its simplest shapes.

use super::label;
use crate::geometry::{Point, Rect};

const WIDTH: f64 = 800.0;
const MARGIN: f64 = 20.0;
pub const LEFT: f64 = MARGIN;
pub const RIGHT: f64 = WIDTH - MARGIN;
pub const CHARACTER_WIDTH: f64 = 7.0;

/// Every rule names the picture's class. Otherwise, in an HTML page, it would apply to the whole
/// page.
const STYLE: &str =
    concat!(include_str!("templates/map.css"), include_str!("templates/document.css"));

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
