//! From rows, or from other trajectories, to a stored value.

mod doubt;
mod edit;
mod intake;
mod order;
pub mod partial;
pub mod peaks;
pub mod strays;
pub mod tables;
mod warning;

pub use doubt::planar_degrees;
pub use edit::{despike, merge, reindex, slice, slice_path, with_strays};
pub use intake::{Built, Intake, from_rows};
pub use order::{Conflicts, by_position, put_in_order, sort_by_time};
pub use warning::Warning;

use crate::MAX_FIXES;
use crate::error::{Error, Result};
use crate::format::{Shape, Writer};
use crate::geometry::{Course, Fix, Gauge, Span, longitude};
use crate::settings::{Method, Settings};

/// Builds from at least one fix, and tells the strays among them. The fixes are usable and in
/// strict time order, and the settings are valid.
pub fn build(mut fixes: Vec<Fix>, settings: Settings) -> Result<Vec<u8>> {
    Span::history(fixes[0].t, fixes[fixes.len() - 1].t)?;
    let judged = strays::judge(&mut fixes, &Gauge::new(&settings), strays::MAX_RUN)?;
    assemble(judged.path, &judged.strays, settings)
}

/// [`build`] from the fixes of a path and its strays, which it takes as they are.
pub fn assemble(fixes: &[Fix], strays: &[Fix], settings: Settings) -> Result<Vec<u8>> {
    assemble_with_shape(fixes, strays, settings, Shape::default())
}

/// [`assemble`] with other page sizes, which give tests deep trees on few fixes.
pub fn assemble_with_shape(
    fixes: &[Fix],
    strays: &[Fix],
    settings: Settings,
    shape: Shape,
) -> Result<Vec<u8>> {
    if fixes.len() + strays.len() > MAX_FIXES {
        return Err(Error::TooManyFixes);
    }
    Span::history(fixes[0].t, fixes[fixes.len() - 1].t)?;
    let path = if settings.is_lonlat() { longitude::unwrapped(fixes, 0)? } else { fixes.into() };
    let course = Course::new(&path, Gauge::new(&settings))?;
    let mut writer = Writer::new(fixes, &course, settings, shape)?;
    writer.add_strays(strays)?;
    match settings.method {
        Method::Exact => {
            let peaks = peaks::find(&course)?;
            drop(course);
            writer.finish_with_peaks(&peaks)
        }
        Method::Approximate => {
            let tables = tables::find(&course, shape)?;
            drop(course);
            drop(path);
            writer.finish_with_tables(tables)
        }
    }
}
