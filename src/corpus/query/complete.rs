//! What the term under the cursor may go on to be.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use memchr::memmem::Finder;
use rustc_hash::FxHashMap;

use super::fields::{FIELDS, names_of, things_to_have};
use super::parse::term_length;
use super::quotes::{MINUS, unquoted};
use super::{Collection, write};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::counted;
use crate::base::rule::Severity;
use crate::base::words::{fold_into, folded};
use crate::checks::profile::Fit;
use crate::corpus::index::Listing;
use crate::tei::{DateSource, Field};

const MOST: usize = 50;
/// They are chosen among this many of the commonest.
const RANKED: usize = 10_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The bytes of the query that a choice replaces.
    pub replace: Range<usize>,
    /// The text of each, and a note on it. The likeliest first.
    pub choices: Vec<(String, String)>,
}

/// `typed` is the query up to the cursor. Once `cancelled` is set, it gives up and leaves the choices incomplete.
pub fn complete(typed: &str, collection: Collection<'_>, cancelled: &AtomicBool) -> anyhow::Result<Completions> {
    let term = last_term(typed);
    let (start, mut choices) = match term.split_once(':') {
        None => (term, field_names(collection)),
        Some(("el", value)) => markup(value, collection)?,
        Some((field, value)) => (value, values(field, &folded(&unquoted(value)), collection, cancelled)?),
    };
    let wanted = folded(&unquoted(start));
    // A field is known by its start; a name or a value by any part of it.
    let rank = |choice: &str| {
        folded(&unquoted(choice)).find(&wanted).filter(|at| *at == 0 || term.contains(':')).map(|at| at > 0)
    };
    choices.retain(|(choice, _)| rank(choice).is_some());
    choices.sort_by_cached_key(|(choice, _)| rank(choice));
    choices.truncate(MOST);
    Ok(Completions { replace: typed.len() - start.len()..typed.len(), choices })
}

fn last_term(typed: &str) -> &str {
    let mut rest = typed;
    loop {
        rest = rest.trim_start_matches(|character: char| {
            character.is_whitespace() || "()".contains(character) || MINUS.contains(&character)
        });
        match term_length(rest).ok().and_then(|length| rest.get(length..)) {
            Some(after) if !after.is_empty() => rest = after,
            _ => return rest,
        }
    }
}

/// Hands over the values that a document has.
type Values<'a> = dyn Fn(&Entry, &mut dyn FnMut(&str)) + 'a;
type Choices = Vec<(String, String)>;

fn field_names(collection: Collection<'_>) -> Choices {
    let others = collection.fields().into_iter().map(Field::name).filter(|name| FIELDS.iter().all(|it| it.0 != *name));
    let all = FIELDS
        .into_iter()
        .map(|(name, _, what)| (name, what))
        .chain(others.map(|name| (name, "has this in the field")));
    all.map(|(name, what)| (format!("{name}:"), what.to_owned())).collect()
}

fn from_index(
    listing: &Listing,
    collection: Collection<'_>,
    spell: impl Fn(&str) -> String,
) -> anyhow::Result<Choices> {
    let rows = collection.searcher.usage(listing, &vec![true; collection.entries.len()])?;
    Ok(rows.iter().take(RANKED).map(|row| (spell(&row.name), counted(row.documents, "document"))).collect())
}

fn markup<'a>(value: &'a str, collection: Collection<'_>) -> anyhow::Result<(&'a str, Choices)> {
    let Some((element, bracketed)) = value.split_once('[') else {
        let (listing, start) = match value.split_once('/') {
            Some((parent, child)) => (Listing::ChildrenOf(parent.into()), child),
            None => (Listing::Elements, value),
        };
        return Ok((start, from_index(&listing, collection, write::value)?));
    };
    Ok(match bracketed.split_once('=') {
        _ if bracketed.contains(']') => ("", Vec::new()),
        Some((attribute, start)) => {
            let element = Some(element.to_owned()).filter(|element| element != "*");
            let listing = Listing::Values { element, attribute: attribute.trim_start_matches('@').into() };
            (start.trim_start_matches('='), from_index(&listing, collection, |value| write::value(value) + "]")?)
        }
        None => {
            (bracketed, from_index(&Listing::AttributesOf(element.into()), collection, |name| format!("@{name}]"))?)
        }
    })
}

/// `wanted` is what has been typed of the value, folded.
fn values(field: &str, wanted: &str, collection: Collection<'_>, cancelled: &AtomicBool) -> anyhow::Result<Choices> {
    let fixed = |names: &[&str]| names.iter().map(|name| ((*name).into(), String::new())).collect();
    let entries = || collection.entries.iter().take_while(|_| !cancelled.load(Ordering::Relaxed));
    let commonest = |of: &Values<'_>| commonest(entries(), wanted, of);
    let of_field = |field: Field| {
        let finder = Finder::new(wanted);
        commonest(&|it, add| {
            if it.facts.has_within(field, &finder) {
                it.facts.each_value(field, add);
            }
        })
    };
    let fields = collection.fields();
    Ok(match field {
        "status" | "is" => fixed(&[&["failing"], Status::ALL.map(Status::name).as_slice()].concat()),
        "severity" => fixed(&Severity::ALL.map(Severity::name)),
        "dated-by" => fixed(&DateSource::ALL.map(DateSource::name)),
        "dated" => Vec::new(),
        "fits" => fixed(&Fit::PROFILES),
        "has" => fixed(&things_to_have(&fields)),
        "empty" => fixed(&names_of(&fields)),
        "attr" => {
            let mut seen = rustc_hash::FxHashSet::default();
            let all =
                from_index(&Listing::AllAttributes, collection, |name| name.rsplit('@').next().unwrap_or(name).into())?;
            all.into_iter()
                .filter(|(name, _)| seen.insert(name.clone()))
                .map(|(name, _)| (name, String::new()))
                .collect()
        }
        "rule" => commonest(&|it, add| it.findings.iter().for_each(|finding| add(&finding.rule))),
        "profile" => commonest(&|it, add| it.facts.profiles().iter().for_each(|name| add(name))),
        "schema" => commonest(&|it, add| it.facts.schemas().iter().for_each(|schema| add(&schema.href))),
        "app" => commonest(&|it, add| {
            it.facts.provenance().applications.iter().filter_map(|it| it.ident.as_deref()).for_each(add);
        }),
        "place" => commonest(&|it, add| {
            it.facts.provenance().creations.iter().flat_map(|it| &it.places).for_each(|place| add(place));
        }),
        "who" => commonest(&|it, add| {
            it.facts.provenance().changes.iter().flat_map(|it| &it.who).for_each(|(name, _)| add(name));
        }),
        "path" => commonest(&|it, add| it.path.rsplit_once('/').into_iter().for_each(|(folder, _)| add(folder))),
        _ => Field::named(field).or(fields.into_iter().find(|it| it.name() == field)).map(of_field).unwrap_or_default(),
    })
}

/// The values that have `wanted` in them.
fn commonest<'a>(entries: impl Iterator<Item = &'a Arc<Entry>>, wanted: &str, of: &Values<'_>) -> Choices {
    // The number of documents, and the last of them.
    let (mut counts, mut folded) = (FxHashMap::<String, (usize, usize)>::default(), String::new());
    for (entry, number) in entries.zip(1..) {
        of(entry, &mut |value| match counts.get_mut(value) {
            Some((count, last)) => *count += usize::from(std::mem::replace(last, number) != number),
            None => {
                fold_into(value, &mut folded);
                counts.extend(folded.contains(wanted).then(|| (value.into(), (1, number))));
            }
        });
    }
    let mut counts: Vec<_> = counts.into_iter().map(|(value, (count, _))| (Reverse(count), value)).collect();
    if counts.len() > RANKED {
        counts.select_nth_unstable(RANKED);
        counts.truncate(RANKED);
    }
    counts.sort_unstable();
    counts.into_iter().map(|(Reverse(count), value)| (write::value(&value), counted(count, "document"))).collect()
}
