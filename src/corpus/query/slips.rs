//! What reads as words or text, but was most likely meant as something else. Searching for it would mislead.

use super::fields::{is_field, takes_dates};
use super::markup::Mistake;
use super::quotes::{after_loose_quote, split_at_sign, within_loose_quotes};
use crate::base::date_lexer::loose_fields;
use crate::tei::Field;
use crate::xml::chars::is_name;

/// What people put between a field and its value.
pub(super) const SIGNS: &str = ":：<>=!≤≥≠";

/// Whether a text starts as a term with a field does.
pub(super) fn starts_with_field(text: &str) -> bool {
    let name_end = text.find(|character: char| !character.is_ascii_alphabetic() && character != '-');
    let (name, rest) = text.split_at(name_end.unwrap_or(0));
    is_field(name) && rest.strip_prefix(|sign| SIGNS.contains(sign)).is_some_and(|it| !it.starts_with(' '))
}

/// The likely mistake in a term without a field, if there is one.
pub(super) fn in_words(text: &str) -> Option<Mistake> {
    if let Some(rest) = after_loose_quote(text) {
        return left_in_quotes(within_loose_quotes(text).unwrap_or(rest));
    }
    let refuse = |message: &str, help: String| {
        Some((message.into(), format!("{help} To find these words, write \"{}\".", text.replace('"', ""))))
    };
    let (name, rest) = split_at_sign(text, "：<>=≤≥≠");
    let (name, is_negated) = name.strip_suffix('!').map_or((name, rest.starts_with('≠')), |name| (name, true));
    let value = rest.trim_start_matches(|sign| SIGNS.contains(sign));
    let tag = text.strip_prefix('<').map(|it| it.trim_matches(['/', '>'])).filter(|it| is_name(it));
    let is_number = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_range = text.split_once("..").is_some_and(|(from, to)| from != to && is_number(from) && is_number(to));
    let is_wild = |(before, after): (&str, &str)| {
        before.ends_with(char::is_alphabetic)
            && after.strip_prefix('?').is_some_and(|it| it.starts_with(char::is_alphabetic))
    };
    if let Some(element) = tag {
        refuse("tags are not among the words", format!("Write el:{element} for the element."))
    } else if text.starts_with('@') && is_name(name.trim_start_matches('@')) {
        refuse("attributes are not among the words", format!("Write attr:{} for the attribute.", &text[1..]))
    } else if text.starts_with("//") {
        refuse("a query is not XPath", "Write el:persName for an element, or use `teiscope xpath`.".into())
    } else if is_field(name) && !rest.is_empty() {
        let minus = if is_negated { "-" } else { "" };
        refuse("a field is followed by a colon", format!("Write {minus}{name}:{value}."))
    } else if name.is_ascii() && !rest.is_empty() && !rest.starts_with('：') {
        let help = "Write it without spaces, as in created:<1800, el:note>=10 or attr:rend=italic.";
        refuse("this comparison has no field", help.into())
    } else if is_range {
        refuse("this range has no field", "Write it without spaces, as in created:1790..1810.".into())
    } else if text.chars().all(|character| character == '&') {
        Some((format!("there is no operator {text}"), "Leave it out: terms side by side must all hold.".into()))
    } else if !split_at_sign(text, "|").1.is_empty() {
        Some(("there is no operator |".into(), "Write OR between the terms, as in water OR wine.".into()))
    } else if is_wild(split_at_sign(text, "?")) {
        refuse(
            "a ? does not stand for a letter",
            "Write a part of the word, as in lieb*, or allow a slip, as in liebe~.".into(),
        )
    } else {
        None
    }
}

/// Quotes that were meant for the shell would turn a whole query into one phrase.
fn left_in_quotes(inner: &str) -> Option<Mistake> {
    let is_syntax = |word: &str| {
        let word = word.trim_start_matches('(');
        word == "OR" || starts_with_field(word) || word.strip_prefix('-').is_some_and(|rest| !rest.is_empty())
    };
    let help = "Leave them out. A shell takes off only straight quotes, and cmd.exe only double ones, \
        as in \"el:note -title:\\\"ewige liebe\\\"\".";
    inner.split_whitespace().any(is_syntax).then(|| ("the query is still in the shell's quotes".into(), help.into()))
}

/// The likely mistake in the value of a field that is compared as text.
pub(super) fn in_text(name: &str, written: &str) -> Option<Mistake> {
    if written.starts_with('=') {
        return None;
    }
    let field = Field::named(name);
    let refuse = |message: String, help: String| Some((message, format!("{help} To find this text, quote it.")));
    let (first, others) = split_at_sign(written, if field == Some(Field::Language) { "|," } else { "|" });
    let is_date = matches!(field, Some(Field::Date | Field::Creation | Field::Revision));
    if let Some(second) = others.get(1..) {
        refuse(format!("{name}: takes one value"), format!("Write {name}:{first} OR {name}:{second}."))
    } else if !split_at_sign(written.trim_matches('*'), "*").1.is_empty() {
        refuse("a * cannot stand inside a value".into(), format!("Write a {name}: term for each part."))
    } else if is_date && (written.starts_with(['<', '>', '≤', '≥']) || is_range(written)) {
        let meant = if field == Some(Field::Revision) { "changed" } else { "created" };
        refuse(format!("{name}: compares text, and takes no range"), format!("Did you mean {meant}:{written}?"))
    } else if is_date && written.len() == 8 && written.bytes().all(|byte| byte.is_ascii_digit()) {
        let help = format!("Write {name}:{}.", loose_fields(written).join("-"));
        refuse(format!("{name}: compares text, in which a date has hyphens"), help)
    } else {
        None
    }
}

fn is_range(written: &str) -> bool {
    let rest = split_at_sign(written, ".…").1;
    rest.starts_with("..") || rest.starts_with('…')
}

/// The mistake, if a space has cut one term into `term` and the start of `following`.
pub(super) fn in_spacing(term: &str, following: &str) -> Option<Mistake> {
    let next = following.split_whitespace().next()?;
    if is_field(term) && next.starts_with(|sign| sign != '!' && SIGNS.contains(sign)) {
        let value = following.trim_start_matches(|it: char| it.is_whitespace() || SIGNS.contains(it));
        let (sign, value) =
            (&following[..following.len() - value.len()], value.split_whitespace().next().unwrap_or("…"));
        let sign = sign.trim_start_matches([':', '：', '=']).trim();
        return Some(("a term has no spaces".into(), format!("Write {term}:{sign}{value}.")));
    }
    let (name, date) = term.split_once(':').filter(|(name, _)| takes_dates(name))?;
    let help = match next.replace('.', "").to_lowercase().as_str() {
        "bc" | "bce" => "Write a year before the common era with a minus, as in -0100".to_owned(),
        "ad" | "ce" => format!("Write {name}:{date} alone"),
        "to" => format!("Write a range as in {name}:1790..1810"),
        _ => return None,
    };
    Some((format!("{next} is no part of a date"), format!("{help}. To find the word, write \"{next}\".")))
}
