//! CSV files in any dialect. The server's tests have each form and each refusal by name.

use fastrand::Rng;
use hotspot::calendar::{Iso, SECOND};
use hotspot::csv::{Names, Reader, Row, Times};
use hotspot::error::{Error, Refusal, Result};
use hotspot::file::{Content, MOST_BYTES};
use hotspot::query::Utc;

fn read(file: Vec<u8>, more: &[String]) -> Result<Vec<Row>> {
    let (names, times) = (Names { more, ..Names::default() }, Times::new(None, None, |_| Ok(Utc))?);
    let content = Content::of(file, MOST_BYTES)?;
    let mut reader = Reader::open(content, names, times)?;
    std::iter::from_fn(|| reader.next_row().transpose()).collect()
}

/// A file with the columns of a row and a note in any order, and the rows that it holds.
fn any_file(count: usize, rng: &mut Rng) -> (String, Vec<Row>) {
    let separator = rng.choice([",", ";", "\t", "|"]).unwrap();
    let line_end = rng.choice(["\n", "\r\n", "\r"]).unwrap();
    let mut order = [0, 1, 2, 3, 4];
    rng.shuffle(&mut order);
    let (mut text, mut rows, mut line) = (String::new(), Vec::new(), 1);
    let mut write = |values: [String; 5], rng: &mut Rng| {
        while rng.u8(..6) == 0 {
            text += &(rng.choice(["", "  ", separator]).unwrap().repeat(3) + line_end);
            line += 1;
        }
        let cells = order.map(|column| {
            let value = &values[column];
            let space = rng.choice(["", "", " ", "\u{a0}"]).unwrap();
            // After a space, quotes do not hold a value together.
            let is_split = value.contains(separator) || value.contains('\n');
            let before = if is_split || value.contains('"') { "" } else { space };
            let is_plain = !(is_split || value.starts_with('"'));
            match is_plain && rng.bool() {
                true => format!("{space}{value}{space}"),
                false => format!("{before}\"{}\"{space}", value.replace('"', "\"\"")),
            }
        });
        text += &(cells.join(separator) + "\n").replace('\n', line_end);
        let start = line;
        line += 1 + values[4].matches('\n').count() as u64;
        start
    };
    write(["id", "t", "lon", "lat", "note"].map(String::from), rng);
    for _ in 0..count {
        let mut word = |pieces: &[&str]| {
            String::from_iter((0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]))
        };
        // The bytes of `ë€€` are UTF-8 too, and such an id is refused.
        let id = word(&["0", "7", "à", "ë", "5€", "a b"]);
        let note = word(&["\"", "19\" wheel", "a,b", "a;b", "a\tb", "|", "a\nb"]);
        let (t, x, y) = (rng.i64(0..1_000_000_000 * SECOND), rng.f64() * 360.0 - 180.0, rng.f64());
        let mark = rng.choice([".", ","]).unwrap();
        let [lon, lat] = [x, y].map(|number| number.to_string().replace('.', mark));
        let line = write([id.clone(), Iso(t).to_string(), lon, lat, note.clone()], rng);
        let more = vec![Some(note.replace('\n', line_end))];
        rows.push(Row { id: Some(id), t: Some(t), x: Some(x), y: Some(y), more, line });
    }
    (text, rows)
}

#[test]
fn any_dialect_gives_the_rows_that_were_written_with_their_lines() {
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        // The long files have their rows cut by the ends of blocks.
        let (text, expected) = any_file(if seed % 3 == 0 { 4000 } else { 10 }, &mut rng);
        let file = match rng.u8(..4) {
            0 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            2 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        };
        let found =
            read(file, &["note".into()]).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(found.len(), expected.len(), "seed {seed}");
        found.iter().zip(&expected).for_each(|(a, b)| assert_eq!(a, b, "seed {seed}"));
    }
}

#[test]
fn stray_quotes_and_commas_never_drop_or_shift_a_row_in_silence() {
    let (mut refused, mut accepted) = (0, 0);
    for seed in 0..5000 {
        let mut rng = Rng::with_seed(seed);
        let mut text = String::from("t,name,speed,lon,lat,note\n");
        for row in 0..4 {
            let mut word = |plain| match rng.u8(..5) {
                0 => rng.choice(["\"", "\"a", "a\"", "\"a\"b", "\"\"a", "a,b", "a, \"b"]).unwrap(),
                _ => plain,
            };
            text += &format!("2024-01-01 00:0{row},{},3.5,{row}.5,52.5,{}\n", word("a"), word(""));
        }
        match read(text.clone().into_bytes(), &[]) {
            Ok(rows) => {
                let found = Vec::from_iter(rows.iter().map(|row| (row.line, row.x, row.y)));
                let expected =
                    [0, 1, 2, 3].map(|row| (row + 2, Some(row as f64 + 0.5), Some(52.5)));
                assert_eq!(found, expected, "{text}");
                accepted += 1;
            }
            Err(error) => {
                assert!(matches!(error, Error::Refused { why: Refusal::BadFile, .. }), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 1000 && accepted > 1000);
}
