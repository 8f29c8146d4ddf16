//! Numbers with a decimal point or comma, and with or without separators for thousands.

use std::borrow::Cow;

use super::records::is_space;

/// The most bytes in a number or a time.
pub const LONGEST: usize = 400;

/// A finite number without separators for thousands.
pub fn plain(text: &str) -> Option<f64> {
    let local = || (text.len() <= LONGEST).then(|| narrow(text).replace(',', "."));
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
    let negative = || plain(digits.strip_suffix('-').filter(|it| !it.starts_with(['-', '+']))?);
    Some((plain(digits).or_else(|| Some(-negative()?))?, letter))
}

/// A text with ASCII in place of other spaces and dashes, and of the wide forms that East Asian
/// keyboards type.
pub fn narrow(text: &str) -> Cow<'_, str> {
    let narrow = |c| match c {
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        _ if is_space(c) => ' ',
        _ => c,
    };
    if text.is_ascii() || text.len() > LONGEST {
        text.into()
    } else {
        text.chars().map(narrow).collect()
    }
}
