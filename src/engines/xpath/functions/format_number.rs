//! `format-number` with the default decimal format, and `format-integer`.

use super::{Call, Function, TEXT, function, numerals};
use crate::base::phrase::quoted;
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::arithmetic::{self, Operator};
use crate::engines::xpath::value::{Atomic, Type, Value};

pub const FUNCTIONS: &[Function] =
    &[function("format-number", 2, 3, TEXT, format_number), function("format-integer", 2, 3, TEXT, format_integer)];

/// A sub-picture: one side of the semicolon in a picture string.
struct Picture<'a> {
    prefix: &'a str,
    whole: &'a str,
    fraction: &'a str,
    suffix: &'a str,
}

impl<'a> Picture<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let is_digit = |sign: char| sign.is_ascii_digit() || sign == '#';
        let is_active = |sign: char| is_digit(sign) || sign == '.' || sign == ',';
        let (start, end) = (text.find(is_active)?, text.rfind(is_active)? + 1);
        let active = &text[start..end];
        let (whole, fraction) = active.split_once('.').unwrap_or((active, ""));
        let is_valid = active.chars().all(is_active)
            && active.contains(is_digit)
            && !whole.ends_with(',')
            && !whole.trim_start_matches(['#', ',']).contains('#')
            && !fraction.trim_end_matches(['#', ',']).contains(['#', '.']);
        is_valid.then_some(Self { prefix: &text[..start], whole, fraction, suffix: &text[end..] })
    }

    fn factor(&self) -> i128 {
        let has = |sign| self.prefix.contains(sign) || self.suffix.contains(sign);
        [('%', 100), ('‰', 1000)].into_iter().find(|(sign, _)| has(*sign)).map_or(1, |(_, factor)| factor)
    }

    /// Formats a number that is given in plain digits, without a sign.
    fn digits(&self, number: &str) -> String {
        let least = self.fraction.chars().filter(char::is_ascii_digit).count();
        let (whole, fraction) = rounded(number, least + self.fraction.matches('#').count());
        let mut fraction = fraction.trim_end_matches('0').to_owned();
        fraction += &"0".repeat(least.saturating_sub(fraction.len()));
        let whole = numerals::grouped(whole.trim_start_matches('0'), self.whole);
        match (whole.is_empty(), fraction.is_empty()) {
            (true, true) => if self.fraction.is_empty() { "0" } else { ".0" }.into(),
            (false, true) => whole,
            _ => format!("{whole}.{fraction}"),
        }
    }
}

/// The digits before and after the point, rounded half to even.
fn rounded(number: &str, places: usize) -> (String, String) {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let (kept, dropped) = fraction.split_at(places.min(fraction.len()));
    let mut digits = format!("0{whole}{kept}");
    let dropped = dropped.trim_end_matches('0');
    if dropped > "5" || (dropped == "5" && digits.ends_with(['1', '3', '5', '7', '9'])) {
        let nines = digits.len() - digits.trim_end_matches('9').len();
        digits.truncate(digits.len() - nines);
        let raised = digits.pop().map(|last| char::from(last as u8 + 1));
        digits.extend(raised.into_iter().chain(std::iter::repeat_n('0', nines)));
    }
    let fraction = digits.split_off(digits.len() - kept.len());
    (digits, fraction)
}

fn format_number<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    if !call.items(2).is_empty() {
        return Err(Error::unable("named decimal formats are not supported"));
    }
    let (number, text) = (call.typed(0, Type::Numeric)?.unwrap_or(Atomic::Double(f64::NAN)), call.required_text(1)?);
    let pictures: Option<Vec<Picture<'_>>> = text.split(';').map(Picture::parse).collect();
    let is_negative = number.to_number().is_sign_negative();
    let (sign, picture) = match pictures.as_deref() {
        Some([_, negative]) if is_negative => ("", negative),
        Some([picture] | [picture, _]) => (if is_negative { "-" } else { "" }, picture),
        _ => return Err(Error::unable(format!("format-number() cannot use the picture {}", quoted(&text)))),
    };
    let plain = match arithmetic::apply(Operator::Multiply, &number, &Atomic::integer(picture.factor()))? {
        Atomic::Double(number) => number.to_string(),
        Atomic::Float(number) => number.to_string(),
        exact => exact.to_text().to_string(),
    };
    let digits = match plain.trim_start_matches('-') {
        "NaN" => return Ok(plain.into()),
        "inf" => "Infinity".into(),
        plain => picture.digits(plain),
    };
    Ok(format!("{sign}{}{digits}{}", picture.prefix, picture.suffix).into())
}

fn format_integer<'d>(call: &Call<'_, 'd>) -> Result<Value<'d>> {
    if call.items(0).is_empty() {
        return Ok(String::new().into());
    }
    let (number, picture) = (call.integer(0)?, call.required_text(1)?);
    let (token, modifier) = picture.rsplit_once(';').unwrap_or((&picture, ""));
    let sign = if number < 0 { "-" } else { "" };
    Ok(format!("{sign}{}", numerals::write(number.unsigned_abs(), token, modifier.starts_with('o'))).into())
}
