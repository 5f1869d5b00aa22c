//! What number a value of `@n` stands for.

use crate::engines::xpath::numeral;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Arabic,
    /// Leaves with two sides. The value counts the sides: `1r` is 1, and `1v` is 2.
    Folio,
    Roman {
        is_capital: bool,
    },
    Letter {
        is_capital: bool,
    },
}

/// A label such as `12`, `12a`, `p. 12`, `2.12`, `[xii]` or `12v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number<'d> {
    /// What stands before the number.
    prefix: &'d str,
    pub notation: Notation,
    pub value: i64,
    /// The digits to which zeros fill it up.
    width: usize,
}

impl<'d> Number<'d> {
    /// `neighbours` are the labels around it, which tell the letter c from a hundred.
    pub fn parse(label: &'d str, neighbours: [&str; 2]) -> Option<Self> {
        let label = bare(label);
        let Some(last) = label.rfind(|it: char| it.is_ascii_digit()) else {
            return Self::of_letters(label, neighbours);
        };
        let (head, suffix) = label.split_at(last + 1);
        let prefix = head.trim_end_matches(|it: char| it.is_ascii_digit());
        let digits = &head[prefix.len()..];
        let value = i64::from(digits.parse::<u32>().ok()?);
        let (notation, value) = match suffix.trim_start_matches([' ', '.', '-', '_']) {
            "r" | "ra" | "rb" | "rc" | "recto" => (Notation::Folio, 2 * value - 1),
            "v" | "va" | "vb" | "vc" | "verso" => (Notation::Folio, 2 * value),
            _ => (Notation::Arabic, value),
        };
        Some(Self { prefix, notation, value, width: if digits.starts_with('0') { digits.len() } else { 1 } })
    }

    fn of_letters(label: &str, neighbours: [&str; 2]) -> Option<Self> {
        let is_capital = label.starts_with(char::is_uppercase);
        let number = |notation, value| Self { prefix: "", notation, value, width: 1 };
        let roman = roman(label).map(|value| number(Notation::Roman { is_capital }, value));
        let &[letter] = label.as_bytes() else { return roman };
        let is_in_alphabet =
            neighbours.iter().any(|it| matches!(bare(it).as_bytes(), [other] if other.abs_diff(letter) == 1));
        if letter.is_ascii_alphabetic() && (is_in_alphabet || roman.is_none()) {
            return Some(number(Notation::Letter { is_capital }, i64::from(letter.to_ascii_lowercase() - b'a') + 1));
        }
        roman
    }

    /// How far the other is ahead of this one, if both are of one count.
    pub fn distance_to(self, other: Self) -> Option<i64> {
        (self.notation == other.notation && self.prefix == other.prefix).then_some(other.value - self.value)
    }

    /// The label of another value in the same count.
    pub fn label_of(self, value: i64) -> String {
        let Self { prefix, width, .. } = self;
        let written = |token| numeral(value.unsigned_abs().into(), token, false);
        match self.notation {
            Notation::Arabic => format!("{prefix}{value:0width$}"),
            Notation::Folio => format!("{prefix}{:0width$}{}", (value + 1) / 2, if value % 2 == 0 { 'v' } else { 'r' }),
            Notation::Roman { is_capital } => written(if is_capital { "I" } else { "i" }),
            Notation::Letter { is_capital } => written(if is_capital { "A" } else { "a" }),
        }
    }
}

/// Without the brackets of a supplied number, the query of a doubtful one, or a final stop.
fn bare(label: &str) -> &str {
    label.trim_matches(['[', ']', '(', ')', '?', '.', ' '])
}

/// Old books also write IIII and VIIII, but no word such as "mild" is a number.
fn roman(label: &str) -> Option<i64> {
    const SIGNS: [(&str, i64); 13] = [
        ("m", 1000),
        ("cm", 900),
        ("d", 500),
        ("cd", 400),
        ("c", 100),
        ("xc", 90),
        ("l", 50),
        ("xl", 40),
        ("x", 10),
        ("ix", 9),
        ("v", 5),
        ("iv", 4),
        ("i", 1),
    ];
    let lower = Some(label).filter(|label| (1..20).contains(&label.len()))?.to_ascii_lowercase();
    let (mut rest, mut value) = (lower.as_str(), 0);
    for (sign, worth) in SIGNS {
        while let Some(after) = rest.strip_prefix(sign) {
            (rest, value) = (after, value + worth);
        }
    }
    // Doubled letters go on where the alphabet ends.
    (rest.is_empty() && !["dd", "ll", "vv"].iter().any(|double| lower.contains(double))).then_some(value)
}
