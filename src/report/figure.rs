//! A map of the page, on its background.

use askama::Template;
use askama::filters::HtmlSafe;

use super::tiles::{Tile, Tiles};
use crate::picture::Map;

#[derive(Template)]
#[template(path = "figure.html")]
pub struct Figure<'a> {
    map: Map,
    background: Option<(&'a Tiles, Vec<Tile>)>,
}

impl HtmlSafe for Figure<'_> {}

impl<'a> Figure<'a> {
    pub fn new(map: Map, tiles: Option<&'a Tiles>) -> Self {
        let background = tiles.zip(map.world()).map(|(tiles, world)| (tiles, tiles.over(world)));
        Self { map, background }
    }
}
