//! Numbers with a decimal point or comma, and with or without separators for thousands.

use super::words::is_space;

/// The most bytes in a number.
const LONGEST: usize = 400;

/// How a number writes its decimals.
#[derive(Clone, Copy)]
pub struct Mark {
    decimal: char,
    has_thousands: bool,
}

#[derive(Clone, Copy)]
pub struct Number {
    /// With a lone point or comma taken as the decimal mark.
    pub value: f64,
    pub mark: Option<Mark>,
    /// Whether it is like `155,250` or `155.250`.
    pub could_be_thousands: bool,
    pub has_thousands: bool,
}

impl Number {
    /// Any finite number.
    #[inline]
    pub fn parse(text: &str) -> Option<Self> {
        let number = match text.parse() {
            Ok(value) => Self::with_lone_mark(value, text, '.'),
            Err(_) => Self::parse_local(text)?,
        };
        number.value.is_finite().then_some(number)
    }

    #[inline]
    fn with_lone_mark(value: f64, text: &str, decimal: char) -> Self {
        let digits = text.trim_start_matches(['-', '+']);
        let at = digits.bytes().position(|byte| char::from(byte) == decimal);
        let could_be_thousands =
            at.is_some_and(|at| digits.len() == at + 4) && is_grouped(digits, |c| c == decimal);
        Self {
            value,
            mark: at.map(|_| Mark { decimal, has_thousands: false }),
            could_be_thousands,
            has_thousands: false,
        }
    }

    fn parse_local(text: &str) -> Option<Self> {
        let text = (text.len() <= LONGEST).then(|| text.replace('\u{2212}', "-"))?;
        if let Ok(value) = text.replace(',', ".").parse() {
            return Some(Self::with_lone_mark(
                value,
                &text,
                if text.contains(',') { ',' } else { '.' },
            ));
        }
        // The first mark separates thousands, so only the other mark can be the decimal one.
        let is_mark = |c: char| matches!(c, '.' | ',' | '\'') || is_space(c);
        let thousands = text.chars().find(|&c| is_mark(c))?;
        let decimal = text.chars().find(|&c| matches!(c, '.' | ',') && c != thousands);
        let (whole, decimals) =
            decimal.and_then(|mark| text.split_once(mark)).unwrap_or((&text, "0"));
        is_grouped(whole.trim_start_matches(['-', '+']), |c| c == thousands).then_some(())?;
        let value = format!("{}.{decimals}", whole.replace(thousands, "")).parse().ok()?;
        let decimal = decimal.or(match thousands {
            '.' => Some(','),
            ',' => Some('.'),
            _ => None,
        });
        let mark =
            decimal.map(|decimal| Mark { decimal, has_thousands: matches!(thousands, '.' | ',') });
        Some(Self { value, mark, could_be_thousands: false, has_thousands: true })
    }

    /// The value of a number such as `155,250`, or `None` if the file does not show what its mark
    /// means. `shown` is the mark of another number in the file, which can only be read in one way.
    pub fn in_file_with(self, shown: Option<Mark>, separator: u8) -> Option<f64> {
        let own = self.mark?.decimal;
        match shown {
            Some(mark) if mark.decimal == own => Some(self.value),
            Some(mark) => mark.has_thousands.then(|| (self.value * 1000.0).round()),
            // Spreadsheets separate with semicolons where the comma is the decimal mark.
            None => (own == '.' || separator == b';').then_some(self.value),
        }
    }
}

/// Whether digits come in groups of three, after a first that may be shorter.
fn is_grouped(digits: &str, is_mark: impl Fn(char) -> bool) -> bool {
    let fits = |(number, group): (usize, &str)| {
        (group.len() == 3 || number == 0 && (1..3).contains(&group.len()))
            && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    !digits.starts_with('0') && digits.split(is_mark).enumerate().all(fits)
}
