//! Pages of packed spans, which hold peaks and the paper's tables.

use super::column::{Unpacker, write_times};
use super::{Header, numbers};
use crate::calendar::{Micros, SECOND};
use crate::error::{Error, Result};
use crate::geometry::Span;

/// Most spans start or end at a fix, and most fixes are at whole seconds. So the seconds and their
/// fractions are stored separately, and a fraction of 0 takes one bit.
pub fn encode(spans: &[Span], out: &mut Vec<u8>) {
    let mut starts = Vec::from_iter(spans.iter().map(|span| span.start));
    let mut ends = Vec::from_iter(spans.iter().map(|span| span.end));
    write_times(starts.iter_mut().map(take_seconds).collect(), out);
    write_times(ends.iter_mut().map(take_seconds).collect(), out);
    numbers::write(starts, out);
    numbers::write(ends, out);
}

/// Gives the whole seconds, and leaves the fraction.
fn take_seconds(time: &mut Micros) -> i64 {
    let seconds = time.div_euclid(SECOND);
    *time = time.wrapping_sub(seconds.wrapping_mul(SECOND));
    seconds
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
