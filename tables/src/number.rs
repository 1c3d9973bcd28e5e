//! Numbers as people and programs spell them.

use std::cmp::Ordering;

/// The mark between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// What may part thousands, beside the other mark.
const SPACERS: [char; 7] = [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’', '_'];
const MINUSES: [char; 3] = ['-', '−', '–'];
/// What programs write where they have no value.
const MISSING: [&str; 19] = [
    "", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "inf", "infinity", "nan(ind)",
    "1.#qnan", "1.#ind", "1.#inf", "1.#ind00", "#div/0!", "#value!", "#num!",
];

pub fn is_missing(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-']);
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(unsigned))
}

/// The ASCII form of a digit or a mark that an East Asian keyboard has typed at full width.
fn narrow(letter: char) -> char {
    match letter {
        '！'..='～' => char::from((letter as u32 - '！' as u32) as u8 + b'!'),
        _ => letter,
    }
}

impl Decimal {
    fn mark(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// The other mark, which may part thousands.
    fn grouping_mark(self) -> char {
        match self {
            Self::Point => ',',
            Self::Comma => '.',
        }
    }

    /// The mark with which more of `cells` can be read, if there is one.
    pub(crate) fn shown_by<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut with_point = 0_usize;
        let mut with_comma = 0_usize;
        for cell in cells {
            if Self::Point.parse(cell).is_some() {
                with_point += 1;
            }
            if Self::Comma.parse(cell).is_some() {
                with_comma += 1;
            }
        }
        match with_point.cmp(&with_comma) {
            Ordering::Greater => Some(Self::Point),
            Ordering::Less => Some(Self::Comma),
            Ordering::Equal => None,
        }
    }

    /// The cell's value, if it is a finite number.
    pub(crate) fn parse(self, cell: &str) -> Option<f64> {
        // Most cells are spelled as Rust reads them, and this way is much faster.
        let value: f64 = if self == Self::Point
            && let Ok(value) = cell.parse()
        {
            value
        } else {
            self.respell(cell)?.parse().ok()?
        };
        if value.is_finite() { Some(value) } else { None }
    }

    /// The cell as Rust spells a number.
    fn respell(self, cell: &str) -> Option<String> {
        let cell: String = cell.chars().map(narrow).collect();
        // A spreadsheet marks a number that it holds as text.
        let cell = cell.trim_start_matches(['=', '\'']).trim_matches('"').trim();
        let (sign, unsigned) = split_sign(cell);

        let in_mantissa = |c: char| c.is_ascii_digit() || ".,".contains(c) || SPACERS.contains(&c);
        let mantissa_end = unsigned.find(|c| !in_mantissa(c)).unwrap_or(unsigned.len());
        let (mantissa, exponent) = unsigned.split_at(mantissa_end);
        let (whole, fraction) = mantissa.split_once(self.mark()).unwrap_or((mantissa, ""));

        let groups: Vec<&str> =
            whole.split(|c| c == self.grouping_mark() || SPACERS.contains(&c)).collect();
        if groups.len() > 1 && !(are_thousands(&groups) && exponent.is_empty()) {
            return None;
        }

        let power = if exponent.is_empty() {
            "0".into()
        } else if let Some(power) = exponent.strip_prefix(['e', 'E', 'd', 'D']) {
            power.replace(MINUSES, "-")
        } else if exponent.len() == 4 && exponent.starts_with(['+', '-']) && !fraction.is_empty() {
            // Fortran drops the letter from an exponent of three digits.
            exponent.into()
        } else {
            return None;
        };
        Some(format!("{sign}{}.{fraction}e{power}", groups.concat()))
    }
}

/// The sign, "-" or "", and the rest of a cell. An accountant puts the minus last, or writes brackets.
fn split_sign(cell: &str) -> (&'static str, &str) {
    if let Some(unsigned) = cell.strip_prefix(MINUSES) {
        return ("-", unsigned);
    }
    if let Some(unsigned) = cell.strip_suffix(MINUSES) {
        return ("-", unsigned);
    }
    if let Some(rest) = cell.strip_prefix('(')
        && let Some(unsigned) = rest.strip_suffix(')')
    {
        return ("-", unsigned);
    }
    ("", cell.strip_prefix('+').unwrap_or(cell))
}

/// Whether these groups of digits are as in "12 345 678".
fn are_thousands(groups: &[&str]) -> bool {
    (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
}

/// Reads a number with either decimal mark and no marks between thousands, such as a header's setting.
pub fn parse_with_either_mark(cell: &str) -> Option<f64> {
    Decimal::Point.parse(&cell.replace(',', "."))
}

/// Whether the cell is a number with either mark.
pub fn is_number(cell: &str) -> bool {
    Decimal::Point.parse(cell).is_some() || Decimal::Comma.parse(cell).is_some()
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::*;

    #[test]
    fn each_spelling_has_its_value() {
        let point = [
            "-1234.5",
            "−1,234.5",
            "-1.2345D+03",
            "(1234.5)",
            "1'234.5-",
            "=\"-1234.5\"",
            "-.12345E4",
            "－１２３４．５",
        ];
        let comma = ["-1234,5", "-1.234,5", "-1\u{a0}234,5", "-1,2345e3", "-12345e−1"];
        for cell in point {
            assert_eq!(Point.parse(cell), Some(-1234.5), "{cell}");
        }
        for cell in comma {
            assert_eq!(Comma.parse(cell), Some(-1234.5), "{cell}");
        }
        assert_eq!(Point.parse("1.5-100"), Some(1.5e-100));
    }

    #[test]
    fn what_is_no_number_gets_no_value() {
        for cell in [
            "", ".", "-", "1.2.3", "2024-01", "12:30", "5%", "1e", "1 2", "nan", "1e999", "--1",
            "e5",
        ] {
            assert!(!is_number(cell), "{cell}");
        }
        assert_eq!((Point.parse("0,125"), Comma.parse("0.125")), (None, None));
    }

    #[test]
    fn three_digits_after_a_mark_show_nothing() {
        assert_eq!(Decimal::shown_by(["1,234", "12"].into_iter()), None);
        assert_eq!(Decimal::shown_by(["1,234", "0,5"].into_iter()), Some(Comma));
    }
}
