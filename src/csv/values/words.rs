//! Values that are no data: spaces, marks for a missing value, and units.

/// Any white space, no-break spaces included, and the two spaces that have no width.
#[inline]
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'
}

#[inline]
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// As R, SQL, spreadsheets, pandas and `COPY` write a missing number or time.
#[inline]
pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 8] = ["", "NA", "NULL", "N/A", "#N/A", "NaN", "NaT", "\\N"];
    text.len() <= 4 && MARKS.iter().any(|mark| text.eq_ignore_ascii_case(mark))
}

/// Whether a text describes times or coordinates, as `degrees_east`, `[m]` and `yyyy-mm-dd` do.
pub fn is_unit(text: &str) -> bool {
    const WORDS: &str = "deg degree degrees decimal dd wgs epsg m km ft meter meters metre metres feet \
        utc gmt iso local yyyy yy hh s sec seconds ms milliseconds unix date time datetime timestamp \
        unit units float double number";
    let is_word = |word: &str| WORDS.split(' ').any(|known| word.eq_ignore_ascii_case(known));
    // A number or a time with a unit or a zone is data, even if it cannot be read.
    let has_digit = text.bytes().any(|byte| byte.is_ascii_digit());
    let is_data = has_digit
        && !["iso", "wgs", "epsg"]
            .iter()
            .any(|name| words(text).any(|word| word.eq_ignore_ascii_case(name)));
    !is_data
        && (text.starts_with(['[', '(']) || text.contains(['°', 'º']) || words(text).any(is_word))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphabetic())
}
