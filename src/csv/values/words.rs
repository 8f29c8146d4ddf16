//! Text that is not data: spaces, marks for a missing value, and the short names of zones.

/// Any white space, no-break spaces included, and the two spaces that have no width.
#[inline]
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'
}

#[inline]
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(is_space)
}

/// Whether the text is a mark for a missing value in R, SQL, spreadsheets, Python or `COPY`.
#[inline]
pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 9] = ["", "NA", "NULL", "N/A", "#N/A", "NaN", "NaT", "None", "\\N"];
    text.len() <= 4 && MARKS.iter().any(|mark| text.eq_ignore_ascii_case(mark))
}

/// Whether a word looks like `CET` or `AEST`.
pub fn is_abbreviation(word: &str) -> bool {
    (3..=4).contains(&word.len())
        && word.ends_with('T')
        && word.bytes().all(|b| b.is_ascii_uppercase())
}
