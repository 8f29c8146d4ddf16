//! What the symbols of a map mean, and the list of its places.

use super::label;
use super::layout::{LEFT, around, circle, rectangle, shape, text};
use crate::geometry::Point;
use crate::query::Place;
use crate::settings::WGS84;

const MOST_LISTED: usize = 14;
const LINE_HEIGHT: f64 = 19.0;

pub fn draw_symbols(y: f64, out: &mut String) {
    fn line(class: &str, at: Point) -> String {
        shape(class, &format!("M{} {}h24", at.x - 12.0, at.y))
    }
    fn dot(class: &str, at: Point) -> String {
        shape(class, &format!("M{} {}h0", at.x, at.y))
    }
    type Symbol = fn(Point) -> String;
    let symbols: [(f64, &str, Symbol); 7] = [
        (0.0, "place, sized by its time", |at| circle("place", at, 7.0)),
        (175.0, "stop", |at| dot("stop", at)),
        (250.0, "path", |at| line("way", at)),
        (325.0, "assumed path", |at| line("way guess", at)),
        (450.0, "lost or found", |at| dot("lost", at)),
        (570.0, "start", |at| circle("first", at, 7.0)),
        (640.0, "end", |at| rectangle("last", around(at, 4.0))),
    ];
    for (x, name, symbol) in symbols {
        *out += &symbol(Point { x: LEFT + 12.0 + x, y });
        *out += &text("", Point { x: LEFT + 29.0 + x, y: y + 4.0 }, name);
    }
}

/// Draws the list of places, with its heading at `at`. Returns the y at which the list ends.
pub fn draw_places(places: &[Place], at: Point, out: &mut String) -> f64 {
    let mut y = at.y;
    let mut row = |class: &str, cells: [&str; 4]| {
        let first = if class.is_empty() { "number" } else { class };
        let columns =
            [(0.0, first, ""), (120.0, class, " end"), (166.0, class, " end"), (182.0, class, "")];
        for ((x, class, align), cell) in
            columns.into_iter().zip(cells).filter(|(_, cell)| !cell.is_empty())
        {
            *out += &text(&format!("{class}{align}"), Point { x: at.x + x, y }, cell);
        }
        y += LINE_HEIGHT;
    };
    match places {
        [] => row("axis", ["No places", "", "", ""]),
        _ => row("bold", ["Place", "Time", "Stops", "Position"]),
    }
    for (place, number) in places.iter().zip(1..).take(MOST_LISTED) {
        let Point { x, y } = place.mean;
        let position = match place.srid {
            WGS84 => format!(
                "{} {}",
                label::degrees(y, 1e-4, ["S", "N"]),
                label::degrees(x, 1e-4, ["W", "E"])
            ),
            _ => [x, y].map(|v| label::number(v, place.square.width() / 100.0)).join(", "),
        };
        row(
            "",
            [
                &number.to_string(),
                &label::duration(place.total),
                &place.visits.to_string(),
                &position,
            ],
        );
    }
    if places.len() > MOST_LISTED {
        row("axis", [&format!("and {} more", places.len() - MOST_LISTED), "", "", ""]);
    }
    y - LINE_HEIGHT
}
