//! Values that are no data: spaces, and marks for a missing value.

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
