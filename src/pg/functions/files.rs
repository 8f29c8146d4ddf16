//! Reading fixes from a file.

use crate::csv::{Names, Reader, Row, Times};
use crate::error::{Result, collect};
use crate::file::{Content, MOST_BYTES};
use crate::gpx;
use crate::pg::server::{Blob, ServerZone, Set, Text, Texts, Time, export, required, row};

export!(hotspot_read_csv, hotspot_read_gpx);

row! {
    struct CsvRow(Row, bool) = |row, has_more| {
        id: Option<String> = row.id,
        t: Option<Time> = row.t.map(Time),
        x: Option<f64> = row.x,
        y: Option<f64> = row.y,
        more: Option<Texts> = has_more.then_some(Texts(row.more)),
        line: i64 = row.line as i64,
    }

    struct GpxRow(gpx::Point) = |point| {
        id: String = point.id,
        t: Option<Time> = point.t.map(Time),
        x: Option<f64> = point.x,
        y: Option<f64> = point.y,
    }
}

fn hotspot_read_csv<'call>(
    file: Blob<'call>,
    id: Option<Text>,
    t: Option<Text>,
    x: Option<Text>,
    y: Option<Text>,
    t_in: Option<Text>,
    t_format: Option<Text>,
    more: Option<Texts>,
) -> Result<Set<'call, CsvRow>> {
    let [id, t, x, y, t_in, t_format] =
        [&id, &t, &x, &y, &t_in, &t_format].map(|text| text.as_ref().map(|Text(text)| &**text));
    let has_more = more.is_some();
    let more = more.into_iter().flat_map(|Texts(names)| names);
    let more = collect(more.map(|name| required(name, "a name in more")))?;
    let times = Times::new(t_in, t_format, ServerZone::named)?;
    let content = Content::of(file, MOST_BYTES)?;
    let mut reader = Reader::open(content, Names { id, t, x, y, more: &more }, times)?;
    Ok(Set::new(move || Ok(reader.next_row()?.map(|row| CsvRow(row, has_more)))))
}

fn hotspot_read_gpx<'call>(file: Blob<'call>) -> Result<Set<'call, GpxRow>> {
    let mut reader = gpx::Reader::open(Content::of(file, MOST_BYTES)?)?;
    Ok(Set::new(move || Ok(reader.next_point()?.map(GpxRow))))
}
