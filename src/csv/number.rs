//! Numbers with a decimal point or comma, and with or without separators for thousands.

use super::records::is_space;

/// The most bytes in a number.
const LONGEST: usize = 400;

/// A finite number without separators for thousands.
pub fn plain(text: &str) -> Option<f64> {
    let local = || (text.len() <= LONGEST).then(|| text.replace('\u{2212}', "-").replace(',', "."));
    text.parse().ok().or_else(|| local()?.parse().ok()).filter(|value: &f64| value.is_finite())
}

/// A number in groups of three digits, such as `1 155 250,5`, with the mark between its groups.
pub fn grouped(text: &str) -> Option<(f64, char)> {
    let mark = text.chars().find(|&c| matches!(c, '.' | ',' | '\'') || is_space(c))?;
    let whole = text.trim_start_matches(['-', '+', '\u{2212}']);
    let mut groups = whole.split(|c| matches!(c, '.' | ',') && c != mark).next()?.split(mark);
    let first = groups.next().filter(|first| (1..=3).contains(&first.len()));
    let fits = !first?.starts_with('0') && groups.all(|group| group.len() == 3);
    (fits && text.len() <= LONGEST).then(|| Some((plain(&text.replace(mark, ""))?, mark)))?
}

/// The number and the hemisphere in `48.25`, `48.25° N`, `W123.5` or `123.5-`.
pub fn degrees(text: &str) -> Option<(f64, &str)> {
    if let Some(value) = text.parse().ok().filter(|value: &f64| value.is_finite()) {
        return Some((value, ""));
    }
    let is_letter = |c: char| matches!(c.to_ascii_uppercase(), 'N' | 'S' | 'E' | 'W');
    let (digits, letter) = match (text.strip_suffix(is_letter), text.strip_prefix(is_letter)) {
        (Some(digits), _) => (digits, &text[digits.len()..]),
        (_, Some(digits)) => (digits, &text[..1]),
        _ => (text, ""),
    };
    let digits = digits.trim_matches(|c| c == '°' || is_space(c));
    let rare = || match digits.strip_suffix('-') {
        _ if digits.len() > LONGEST => None,
        Some(size) => plain(&format!("-{size}")),
        None => plain(&String::from_iter(digits.chars().map(narrow))),
    };
    Some((plain(digits).or_else(rare)?, letter))
}

/// The ASCII character for one of the wide forms that East Asian keyboards type.
fn narrow(c: char) -> char {
    if matches!(c, '！'..='～') { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
}
