//! Pages of packed spans, which hold peaks and the paper's tables.

use super::column::{Packer, Unpacker};
use crate::error::{Error, Result};
use crate::geometry::Span;

pub fn encode(spans: &[Span], packer: &mut Packer, out: &mut Vec<u8>) {
    packer.times(spans.iter().map(|span| span.start), out);
    packer.times(spans.iter().map(|span| span.duration()), out);
}

/// Reads `count` spans, which must lie within `whole`.
pub fn decode(content: &[u8], count: usize, whole: Span) -> Result<Vec<Span>> {
    let mut spans = vec![Span::new(0, 0); count];
    let mut columns = Unpacker(content);
    columns.times(&mut spans, |span, start| span.start = start)?;
    columns.times(&mut spans, |span, duration| {
        span.end = span.start.wrapping_add(duration);
    })?;
    columns.finish()?;
    require_within(spans.iter().copied(), whole)?;
    Ok(spans)
}

pub fn require_within(mut spans: impl Iterator<Item = Span>, whole: Span) -> Result<()> {
    if spans.all(|span| span.start <= span.end && whole.contains(span)) {
        Ok(())
    } else {
        Err(Error::damaged("its index has a stay outside its time span"))
    }
}
