//! One `[[rule]]`: its kind, its keys and its wording.

use super::demand::{RuleParts, test_in_words};
use super::source::{Keys, Result, Value, unknown};
use super::{Builder, KEYS, Place, identifier, slug};
use crate::base::phrase::{clipped, listed, quoted};
use crate::base::rule::Severity;
use crate::checks::profile::definition::{Action, ProfileRule};

const COMMON: [&str; 7] = ["id", "severity", "message", "help", "summary", "explanation", "columns"];

/// The key that makes a rule of each kind, and the others that go with it.
const KINDS: [(&str, &[&str]); 8] = [
    ("require", &["in", "directly-in"]),
    ("forbid", &["in", "directly-in"]),
    ("count", &["in", "directly-in", "min", "max"]),
    ("elements", &["in", "directly-in"]),
    ("limit", &["in", "directly-in", "values", "near-miss", "pattern", "is", "points-to", "required"]),
    ("fields", &[]),
    ("application", &["min-version"]),
    ("test", &["in", "context"]),
];

/// The kind of a rule and the value of that key, once all its keys are known to go together.
fn kind<'t>(keys: Keys<'t>) -> Result<(&'static str, Value<'t>)> {
    let every_key = KINDS.iter().map(|(kind, _)| kind).chain(&COMMON).chain(KINDS.iter().flat_map(|(_, own)| *own));
    let every_key: Vec<&str> = every_key.copied().collect();
    if let Some((key, value)) = keys.stray(&every_key).filter(|(key, _)| KEYS.contains(key)) {
        return Err(value.mistake(format!("{} belongs at the top of the file, before the first [[rule]]", quoted(key))));
    }
    keys.only(&every_key)?;
    let given = KINDS.iter().filter_map(|&(kind, own)| Some((kind, own, keys.get(kind)?)));
    let Some((kind, own, value)) = given.min_by_key(|(.., value)| value.offset()) else {
        return Err(keys.mistake(format!("a rule needs one of {}", listed(KINDS.map(|(kind, _)| kind), "or"))));
    };
    match keys.stray(&[&COMMON[..], own, &[kind]].concat()) {
        Some((key, stray)) if KINDS.iter().any(|(other, _)| *other == key) => {
            Err(stray.mistake(format!("a rule has one demand; start another [[rule]] for {}", quoted(key))))
        }
        Some((key, stray)) => {
            let homes = KINDS.iter().filter(|(_, own)| own.contains(&key)).map(|(home, _)| quoted(home));
            Err(stray.mistake(format!("{} goes with {}, not with {}", quoted(key), listed(homes, "or"), quoted(kind))))
        }
        None => Ok((kind, value)),
    }
}

impl Place {
    pub(super) fn in_words(&self) -> String {
        let directly = if self.scope.direct { " directly" } else { "" };
        self.pattern.as_ref().map(|pattern| format!("{directly} in {}", pattern.in_words())).unwrap_or_default()
    }
}

impl Builder<'_> {
    pub(super) fn rule(&mut self, keys: Keys<'_>) -> Result<()> {
        let position = self.profile.rules.len();
        let (kind, value) = kind(keys)?;
        let place = self.place(keys)?;
        let RuleParts { demand, statement, pattern, mark } = self.demand(kind, value, keys, &place)?;
        if let Some(mark) = mark {
            self.on(mark, Action::Check(position));
        }
        let name = match (keys.get("id"), pattern.chains.first()) {
            (Some(id), _) => identifier(id)?,
            (None, Some(chain)) => slug(&clipped(&format!("{kind} {}", chain.text), 60)),
            (None, None) => kind.into(),
        };
        let column = |value: Value<'_>| {
            let (name, columns) = (value.text()?, &self.profile.table.columns);
            let position = columns.iter().position(|column| column == name);
            position.ok_or_else(|| value.mistake(unknown("column", name, columns.iter().map(String::as_str))))
        };
        let line = |key| Ok(keys.text(key)?.map(|text| crate::xml::chars::collapse(&text).into_owned()));
        let rule = ProfileRule {
            id: format!("{}/{name}", self.profile.name),
            severity: keys.get("severity").map_or(Ok(Severity::Error), Value::severity)?,
            statement,
            summary: line("summary")?,
            explanation: keys.text("explanation")?,
            message: line("message")?,
            help: line("help")?,
            columns: keys.items("columns")?.into_iter().map(column).collect::<Result<_>>()?,
            construct: if kind == "test" { test_in_words(value)? } else { pattern.in_words() },
            place: place.in_words(),
            reported_attribute: pattern.reported_attribute(),
            attribute: pattern.attribute,
            demand,
        };
        self.profile.rules.push(rule);
        Ok(())
    }
}
