//! The term that finds what a row of a tally counts. Whatever a document holds stays text in it.

use super::quotes::within_shell_quotes;
use super::{Node, Query};
use crate::tei::{Field, Presence, UsageKey};

/// A value in quotes if it needs them.
pub fn value(text: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_./:#+,".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.into()
    } else {
        format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

/// For `rule:`, `status:`, `fits:` and others that take a name.
pub fn named(field: &str, name: &str) -> String {
    format!("{field}:{}", value(name))
}

/// For header fields, `who:`, `place:`, `schema:` and `message:`: the whole value, as written.
pub fn exact(field: &str, text: &str) -> String {
    format!("{field}:={}", value(text))
}

/// `whole` leaves out the documents that have a value only as one token of a list.
pub fn usage(key: &UsageKey, whole: bool) -> String {
    match key {
        UsageKey::Element(name) => format!("el:{}", value(name)),
        UsageKey::Child { parent, child } => format!("el:{}/{}", value(parent), value(child)),
        UsageKey::Attribute { element, attribute } => format!("el:{}[@{}]", value(element), value(attribute)),
        UsageKey::Value { element, attribute, value: text } => {
            format!("el:{}[@{}{}{}]", value(element), value(attribute), if whole { "==" } else { "=" }, value(text))
        }
    }
}

pub fn presence(field: Field, presence: Presence) -> String {
    match presence {
        Presence::Filled => format!("has:{}", field.name()),
        Presence::Empty => format!("empty:{}", field.name()),
        Presence::Absent => format!("-has:{0} -empty:{0}", field.name()),
    }
}

pub fn application(ident: Option<&str>, version: Option<&str>) -> String {
    match (ident, version) {
        (None, None) => "-app:*".into(),
        _ => format!("app:{}@{}", value(ident.unwrap_or_default()), value(version.unwrap_or_default())),
    }
}

/// For `created:` and `changed:`. With no years, the undated.
pub fn years(field: &str, years: Option<(i64, i64)>) -> String {
    // Without its sign, a longer year would be taken for a date that lacks its hyphens.
    let year = |year: i64| if year > 9999 { format!("+{year}") } else { year.to_string() };
    match years {
        Some((from, to)) if from == to => format!("{field}:{}", year(from)),
        Some((from, to)) => format!("{field}:{}..{}", year(from), year(to)),
        None => format!("-{field}:.."),
    }
}

/// A query that also demands `term`.
pub fn narrowed(query: &str, term: &str) -> String {
    let query = query.trim();
    let query = within_shell_quotes(query).unwrap_or(query);
    let has_alternatives = matches!(Query::parse(query), Ok(Query { root: Some(Node::Any(any)), .. }) if any.len() > 1);
    // A last word such as `or` would be taken for an operator.
    let runs_on = || Query::parse(query).is_ok() && Query::parse(&format!("{query} {term}")).is_err();
    match query {
        "" => term.into(),
        _ if has_alternatives || runs_on() => format!("({query}) {term}"),
        _ => format!("{query} {term}"),
    }
}

/// The term for the documents that `terms` does not find.
pub fn negated(terms: &str) -> String {
    let is_one = super::parse::term_length(terms).is_ok_and(|length| length == terms.len());
    match terms.strip_prefix('-') {
        Some(term) if is_one => term.into(),
        _ if is_one => format!("-{terms}"),
        _ => format!("-({terms})"),
    }
}
