//! Pages of packed spans, which hold peaks and the paper's tables.

use super::column::{Unpacker, write_times};
use super::{Header, numbers};
use crate::calendar::{Micros, SECOND};
use crate::error::{Error, Result};
use crate::geometry::Span;

/// Most spans start or end at a fix, and most fixes are at whole seconds. So the seconds and their
/// fractions are stored separately, and a fraction of 0 takes one bit.
pub fn encode(spans: &[Span], out: &mut Vec<u8>) {
    write_times(spans.iter().map(|span| span.start.div_euclid(SECOND)).collect(), out);
    write_times(spans.iter().map(|span| span.end.div_euclid(SECOND)).collect(), out);
    numbers::write(spans.iter().map(|span| span.start.rem_euclid(SECOND)).collect(), out);
    numbers::write(spans.iter().map(|span| span.end.rem_euclid(SECOND)).collect(), out);
}

/// Reads `count` spans, which must lie within the header's.
pub fn decode(content: &[u8], count: usize, header: &Header) -> Result<Vec<Span>> {
    let mut spans = vec![Span::new(0, 0); count];
    let mut columns = Unpacker::new(content, header.version);
    columns.times(&mut spans, |span, start| span.start = start)?;
    if header.version == 1 {
        columns.times(&mut spans, |span, length| span.end = span.start.wrapping_add(length))?;
    } else {
        let join = |time: &mut i64, fraction: Micros| {
            *time = time.wrapping_mul(SECOND).wrapping_add(fraction)
        };
        columns.times(&mut spans, |span, end| span.end = end)?;
        columns.bytes.numbers(&mut spans, |span, fraction| join(&mut span.start, fraction))?;
        columns.bytes.numbers(&mut spans, |span, fraction| join(&mut span.end, fraction))?;
    }
    columns.finish()?;
    require_within(spans.iter().copied(), header.span())?;
    Ok(spans)
}

pub fn require_within(mut spans: impl Iterator<Item = Span>, whole: Span) -> Result<()> {
    if spans.all(|span| span.start <= span.end && whole.contains(span)) {
        Ok(())
    } else {
        Err(Error::damaged("its index has a stay outside its time span"))
    }
}
