//! One term of a query, and how it is parsed.

use super::fields::{FIELDS, GRAMMAR, names_of, takes_dates, things_to_have};
use super::markup::{self, Comparison, Mistake};
use super::mentions::Wanted;
use super::path::PathPattern;
use super::quotes::{split_at_sign, unquoted};
use super::{Problem, dates, slips};
use crate::audit::entry::Status;
use crate::base::phrase::{listed, nearest, quoted};
use crate::base::rule::Severity;
use crate::base::words::{Phrase, folded};
use crate::checks::profile::Fit;
use crate::corpus::index::Markup;
use crate::tei::{DateSource, Day, Field};

/// One condition on a document.
#[derive(Clone, Debug)]
pub(super) enum Term {
    /// `*`
    Everything,
    Words(Phrase, Within),
    Usage(Markup, Comparison, u32),
    Status(Vec<Status>),
    Rule(String),
    Severity(Severity),
    Message(Text),
    Profile(String),
    Schema(Text),
    Fits(&'static str),
    /// An empty ident or version stands for one that is missing.
    Application(String, Option<(Comparison, String)>),
    Dated(Option<Day>, Option<Day>),
    DatedBy(DateSource),
    Created(Option<Day>, Option<Day>),
    Changed(Option<Day>, Option<Day>),
    Place(Text),
    Who(Text),
    Mentions(Wanted),
    Header(Field, Text),
    Has(Field),
    HasGrammar,
    Empty(Field),
    Path(PathPattern),
}

/// Where words are looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Within {
    Text,
    /// The text or, for a document whose text has no words, the header.
    TextOrRecord,
    Header,
    Any,
}

/// Text to look for in a value.
#[derive(Clone, Debug)]
pub(super) enum Text {
    /// Anywhere in it, whatever the case and accents. Folded.
    Within(String),
    /// All of it, as written.
    Exact(String),
}

impl Text {
    fn of(written: &str) -> Self {
        match written.strip_prefix('=') {
            Some(exact) => Self::Exact(unquoted(exact)),
            None => Self::Within(folded(unquoted(written).trim_matches('*').trim())),
        }
    }
}

impl Term {
    /// `start` is where the term stands in the query. Also gives where its value does. `None` for `fields` admits any.
    pub fn parse(text: &str, start: usize, fields: Option<&[Field]>) -> Result<(Self, usize), Problem> {
        let end = start + text.len();
        let compared = Some(split_at_sign(text, "<>=≤≥")).filter(|(name, rest)| takes_dates(name) && !rest.is_empty());
        let named = text.split_once(':').filter(|(name, _)| Field::is_name(name));
        let Some((name, written)) = compared.or(named) else {
            return slips::in_words(text)
                .map_or_else(|| words(text, Within::TextOrRecord), Err)
                .map(|term| (term, start))
                .map_err(|(message, help)| Problem::new(start..end, message).help(help));
        };
        let value_at = end - written.len();
        let example =
            FIELDS.iter().find(|(field, ..)| *field == name).map(|(_, example, _)| format!("For example: {example}"));
        match Self::of_field(&name.to_lowercase(), written, fields) {
            None => Err(unknown_field(name, text, start, fields.unwrap_or(&Field::ALL))),
            Some(_) if written.is_empty() => {
                Err(Problem::new(end..end, format!("{name}: needs a value")).help(example))
            }
            Some(Ok(term)) => Ok((term, value_at)),
            Some(Err((message, help))) => Err(Problem::new(value_at..end, message).help(help)),
        }
    }

    /// `None` if there is no such field.
    fn of_field(name: &str, written: &str, fields: Option<&[Field]>) -> Option<Result<Self, Mistake>> {
        let value = unquoted(written);
        let usage = |(markup, comparison, count)| Self::Usage(markup, comparison, count);
        let text = || slips::in_text(name, written).map_or_else(|| Ok(Text::of(written)), Err);
        let known = fields.unwrap_or(&Field::ALL);
        let header_field = || {
            let named = field_named(&value.to_lowercase(), fields);
            named.ok_or_else(|| none_of(&value, "header field", &names_of(known)))
        };
        Some(match name {
            "text" => words(written, Within::Text),
            "header" => words(written, Within::Header),
            "any" => words(written, Within::Any),
            "el" => markup::element(written).map(usage),
            "attr" => markup::attribute(written).map(usage),
            "status" | "is" => statuses(&value).map(Self::Status),
            "rule" => Ok(Self::Rule(value.trim_end_matches(['*', '/']).into())),
            "severity" => one_of(&value, "severity", Severity::ALL, Severity::name).map(Self::Severity),
            "message" => text().map(Self::Message),
            "profile" => Ok(Self::Profile(value)),
            "schema" => text().map(Self::Schema),
            "fits" => one_of(&value, "profile to fit", Fit::PROFILES, |name| name).map(Self::Fits),
            "app" => application(written),
            "dated" => dates::range(&value).map(|(from, to)| Self::Dated(from, to)),
            "dated-by" => one_of(&value, "source of dates", DateSource::ALL, DateSource::name).map(Self::DatedBy),
            "created" => dates::range(&value).map(|(from, to)| Self::Created(from, to)),
            "changed" => dates::range(&value).map(|(from, to)| Self::Changed(from, to)),
            "place" => text().map(Self::Place),
            "mentions" => text().map(|_| Self::Mentions(Wanted::of(written))),
            "who" => text().map(Self::Who),
            "has" if value.eq_ignore_ascii_case(GRAMMAR) => Ok(Self::HasGrammar),
            "has" => header_field().map(Self::Has).map_err(|_| none_of(&value, "header field", &things_to_have(known))),
            "empty" => header_field().map(Self::Empty),
            "path" => PathPattern::new(&value).map(Self::Path),
            _ => {
                let field = field_named(name, fields)?;
                text().map(|text| Self::Header(field, text))
            }
        })
    }
}

/// `None` for `fields` admits any name that a user's field could have.
fn field_named(name: &str, fields: Option<&[Field]>) -> Option<Field> {
    Field::named(name).or_else(|| match fields {
        Some(fields) => fields.iter().copied().find(|field| field.name() == name),
        None => Field::is_name(name).then(|| Field::custom(name)),
    })
}

fn unknown_field(name: &str, text: &str, start: usize, fields: &[Field]) -> Problem {
    let known = || FIELDS.iter().map(|(field, ..)| *field).chain(names_of(fields));
    let spelt_out =
        known().filter(|field| name.starts_with(field) || field.starts_with(name)).min_by_key(|it| it.len());
    let help = match nearest(name, known()).or(spelt_out) {
        Some(meant) => format!("Did you mean {meant}:?"),
        None => {
            format!("The fields are {}. To find this text, quote it: \"{text}\"", listed(FIELDS.map(|it| it.0), "and"))
        }
    };
    Problem::new(start..start + name.len(), format!("there is no field {name}:")).help(help)
}

fn words(written: &str, within: Within) -> Result<Term, Mistake> {
    if written == "*" && within == Within::TextOrRecord {
        return Ok(Term::Everything);
    }
    let text = unquoted(written);
    if text.trim_matches('*').contains('*') {
        return Err((
            "a * can only start or end a word".into(),
            "Write a part of it, as in lieb*, *heit or *lieb*.".into(),
        ));
    }
    if text.contains('*') && text.ends_with('~') {
        return Err((
            "a word takes a * or a ~, and not both".into(),
            "Write lieb* for its start, or liebe~ for a slip.".into(),
        ));
    }
    if written.rsplit_once('~').is_some_and(|(_, slips)| slips.parse::<f32>().is_ok()) {
        return Err(("a ~ takes no number".into(), "Write liebe~, which allows one slip.".into()));
    }
    let phrase = Phrase::parse(&text).map(|phrase| Term::Words(phrase, within));
    phrase.ok_or_else(|| ("there is no word here".into(), "Only letters and digits are searched.".into()))
}

fn one_of<T: Copy, const N: usize>(
    value: &str,
    what: &str,
    all: [T; N],
    name: fn(T) -> &'static str,
) -> Result<T, Mistake> {
    all.into_iter().find(|it| name(*it).eq_ignore_ascii_case(value)).ok_or_else(|| none_of(value, what, &all.map(name)))
}

fn none_of(value: &str, what: &str, names: &[&str]) -> Mistake {
    let help = match nearest(value, names.iter().copied()) {
        Some(meant) => format!("Did you mean {meant}?"),
        None => format!("It can be {}.", listed(names, "or")),
    };
    (format!("{} is not a {what}", quoted(value)), help)
}

fn statuses(value: &str) -> Result<Vec<Status>, Mistake> {
    let lower = value.to_lowercase();
    let named = |status: &Status| status.name() == lower || lower == "failing" && status.is_failing();
    let found: Vec<Status> = Status::ALL.into_iter().filter(named).collect();
    let names: Vec<&str> = ["failing"].into_iter().chain(Status::ALL.map(Status::name)).collect();
    if found.is_empty() { Err(none_of(value, "verdict", &names)) } else { Ok(found) }
}

fn application(written: &str) -> Result<Term, Mistake> {
    let (ident, rest) = split_at_sign(written, "@<>=");
    let version =
        rest.strip_prefix('@').map(|version| (Comparison::EQUAL, version)).or_else(|| Comparison::strip(rest));
    if ident.is_empty() || version.is_some_and(|(_, version)| version.is_empty()) {
        let help = "Write app:GROBID, app:GROBID@0.6.1 or app:GROBID<0.7.";
        return Err(("a name or a version is missing".into(), help.into()));
    }
    Ok(Term::Application(unquoted(ident), version.map(|(comparison, version)| (comparison, unquoted(version)))))
}
