//! Any file is refused, or gives rows in order that survive being written and read.
#![no_main]

use hotspot::calendar::{FINITE, Iso};
use hotspot::csv::{Names, Reader, Row, Times};
use hotspot::error::Result;
use hotspot::file::Content;
use hotspot::query::Utc;

fn read(file: &[u8], times: Times<Utc>) -> Result<Vec<Row>> {
    let content = Content::of(file, 1 << 16)?;
    let mut reader = Reader::open(content, Names::default(), times)?;
    std::iter::from_fn(|| reader.next_row().transpose()).collect()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // A first line that starts with % is t_format, and one that starts with @ is t_in.
    let end = input.iter().position(|&byte| byte == b'\n').unwrap_or(0);
    let argument = |mark: char| str::from_utf8(&input[..end]).ok()?.strip_prefix(mark);
    let Ok(times) = Times::new(argument('@'), argument('%'), |_| Ok(Utc)) else { return };
    let Ok(rows) = read(input, times) else { return };
    assert!(rows.is_sorted_by(|a, b| a.line < b.line));
    assert!(rows.iter().filter_map(|row| row.t).all(|t| FINITE.contains(&t)));

    // The years 1 to 9999, which need no era or fifth digit.
    let time =
        |row: &Row| row.t.filter(|&t| Iso(t).to_string().find('-') == Some(4) && t > -63e15 as i64);
    let mut clean = String::from("n,t,x,y\n");
    for row in &rows {
        let [x, y] = [row.x, row.y].map(|number| number.map_or("NA".into(), |n| format!("{n:e}")));
        clean += &format!("1,{},{x},{y}\n", time(row).map_or("NA".into(), |t| Iso(t).to_string()));
    }
    let again = read(clean.as_bytes(), Times::new(None, None, |_| Ok(Utc)).unwrap()).unwrap();
    assert!(again.iter().map(|row| (row.t, row.x, row.y)).eq(rows.iter().map(|row| (
        time(row),
        row.x,
        row.y
    ))));
});
