//! The longest stay of a window.

use crate::error::Result;
use crate::format::Trajectory;
use crate::geometry::Span;
use crate::search::{Finder, Stay, approximate};
use crate::settings::Method;

/// The longest stay in `window`. The approximate method is used only if the trajectory was built
/// with it and `side` is the trajectory's own.
pub fn hotspot(trajectory: &Trajectory, window: Span, side: Option<f64>) -> Result<Option<Stay>> {
    let mut finder = Finder::new(trajectory, side)?;
    let own = trajectory.settings();
    let span = match window.cut(trajectory.span()) {
        Some(window) if own.method == Method::Approximate && own.side == finder.settings.side => {
            approximate::longest(trajectory, window, drop)?
        }
        _ => finder.longest(trajectory, window, 0)?,
    };
    span.map(|span| finder.stay(trajectory, span)).transpose()
}
