//! One term of a query, and the fields that there are.

use super::Problem;
use super::markup::{self, Comparison, Mistake};
use super::parse::{split_at_sign, unquoted};
use crate::audit::entry::Status;
use crate::base::gregorian::{LEAP_YEAR, days_in_month};
use crate::base::phrase::{listed, nearest, quoted};
use crate::base::rule::Severity;
use crate::base::words::{Phrase, folded};
use crate::checks::profile::Fit;
use crate::corpus::index::Markup;
use crate::settings::Globs;
use crate::tei::{Day, Field};

/// Each field but the lesser header fields, with an example and what it asks, for help and completion.
pub const FIELDS: [(&str, &str, &str); 23] = [
    ("el", "el:hi[@rend=italic]", "uses an element; also el:note>=10, el:div/head"),
    ("attr", "attr:facs", "uses an attribute"),
    ("is", "is:failing", "is nonconformant or malformed"),
    ("status", "status:partial", "has this verdict"),
    ("rule", "rule:schema", "has a finding of this rule or family"),
    ("severity", "severity:warning", "has a finding of this severity"),
    ("message", "message:\"not allowed\"", "has a finding that says this"),
    ("profile", "profile:openedition-books", "was checked against this profile"),
    ("schema", "schema:tei_all", "has this schema"),
    ("fits", "fits:openedition-books", "would pass this profile"),
    ("app", "app:GROBID<0.7", "was made by this application; also app:GROBID@0.6.1"),
    ("created", "created:1790..1810", "was created in these years"),
    ("place", "place:Weimar", "was created in this place"),
    ("changed", "changed:2020..", "was revised in these years"),
    ("who", "who:editor", "was revised by this person"),
    ("title", "title:letter", "has this in its title; title:=TEXT for all of it"),
    ("author", "author:Goethe", "has this author"),
    ("lang", "lang:de", "is in this language"),
    ("keyword", "keyword:drama", "has this keyword"),
    ("licence", "licence:CC0", "has this licence"),
    ("has", "has:creation", "has this header field, not empty; also has:grammar"),
    ("empty", "empty:licence", "has this header field, but empty"),
    ("path", "path:letters/*.xml", "lies at this path"),
];

const GRAMMAR: &str = "grammar";

/// The values of `has:`.
pub(super) fn things_to_have() -> Vec<&'static str> {
    [GRAMMAR].into_iter().chain(Field::ALL.map(Field::name)).collect()
}

#[derive(Clone, Debug)]
pub(super) enum Term {
    Words(Phrase),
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
    Created(Option<Day>, Option<Day>),
    Changed(Option<Day>, Option<Day>),
    Place(Text),
    Who(Text),
    Header(Field, Text),
    Has(Field),
    HasGrammar,
    Empty(Field),
    Path(String, Option<Globs>),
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
            None => Self::Within(folded(unquoted(written).trim_matches('*'))),
        }
    }
}

impl Term {
    /// `start` is where the term stands in the query. Also gives where its value does.
    pub fn parse(text: &str, start: usize) -> Result<(Self, usize), Problem> {
        let end = start + text.len();
        let named = text
            .split_once(':')
            .filter(|(name, _)| !name.is_empty() && name.bytes().all(|it| it.is_ascii_alphabetic()));
        let Some((name, written)) = named else {
            return words(text)
                .map(|term| (term, start))
                .map_err(|(message, help)| Problem::new(start..end, message).help(help));
        };
        let value_at = end - written.len();
        let example =
            FIELDS.iter().find(|(field, ..)| *field == name).map(|(_, example, _)| format!("For example: {example}"));
        match Self::of_field(&name.to_lowercase(), written) {
            None => Err(unknown_field(name, text, start)),
            Some(_) if written.is_empty() => {
                Err(Problem::new(end..end, format!("{name}: needs a value")).help(example))
            }
            Some(Ok(term)) => Ok((term, value_at)),
            Some(Err((message, help))) => Err(Problem::new(value_at..end, message).help(help)),
        }
    }

    /// `None` if there is no such field.
    fn of_field(name: &str, written: &str) -> Option<Result<Self, Mistake>> {
        let value = unquoted(written);
        let usage = |(markup, comparison, count)| Self::Usage(markup, comparison, count);
        let header_field = || {
            let named = Field::named(&value.to_lowercase());
            named.ok_or_else(|| none_of(&value, "header field", &Field::ALL.map(Field::name)))
        };
        Some(match name {
            "text" => words(written),
            "el" => markup::element(written).map(usage),
            "attr" => markup::attribute(written).map(usage),
            "status" | "is" => statuses(&value).map(Self::Status),
            "rule" => Ok(Self::Rule(value.trim_end_matches(['*', '/']).into())),
            "severity" => one_of(&value, "severity", Severity::ALL, Severity::name).map(Self::Severity),
            "message" => Ok(Self::Message(Text::of(written))),
            "profile" => Ok(Self::Profile(value)),
            "schema" => Ok(Self::Schema(Text::of(written))),
            "fits" => one_of(&value, "profile to fit", Fit::PROFILES, |name| name).map(Self::Fits),
            "app" => application(written),
            "created" => dates(&value).map(|(from, to)| Self::Created(from, to)),
            "changed" => dates(&value).map(|(from, to)| Self::Changed(from, to)),
            "place" => Ok(Self::Place(Text::of(written))),
            "who" => Ok(Self::Who(Text::of(written))),
            "has" if value.eq_ignore_ascii_case(GRAMMAR) => Ok(Self::HasGrammar),
            "has" => header_field().map(Self::Has).map_err(|_| none_of(&value, "header field", &things_to_have())),
            "empty" => header_field().map(Self::Empty),
            "path" => path(value),
            _ => Ok(Self::Header(Field::named(name)?, Text::of(written))),
        })
    }
}

fn unknown_field(name: &str, text: &str, start: usize) -> Problem {
    let known = || FIELDS.iter().map(|(field, ..)| *field).chain(Field::ALL.map(Field::name));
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

fn words(written: &str) -> Result<Term, Mistake> {
    let text = unquoted(written);
    if text.trim_end_matches('*').contains('*') {
        return Err(("a * can only end a word".into(), "Write the start of the word, as in lieb*.".into()));
    }
    let phrase = Phrase::new(&text, text.ends_with('*'));
    phrase
        .map(Term::Words)
        .ok_or_else(|| ("there is no word here".into(), "Only letters and digits are searched.".into()))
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

fn path(pattern: String) -> Result<Term, Mistake> {
    if !pattern.contains(['*', '?', '[', '{']) {
        return Ok(Term::Path(pattern, None));
    }
    // Paths are shown as they were given, so a pattern may start at any folder of one.
    let anywhere = format!("**/{}", pattern.trim_start_matches("./").trim_start_matches('/'));
    match Globs::new(vec![anywhere]) {
        Ok(globs) => Ok(Term::Path(pattern, Some(globs))),
        Err(error) => Err((error.kind().to_string(), "For example: path:letters/*.xml".into())),
    }
}

fn dates(value: &str) -> Result<(Option<Day>, Option<Day>), Mistake> {
    let wrong = |message: String| (message, "Write 1797, 1790..1810, 1797-04..1797-06, 2020.. or ..-0100.".to_owned());
    let day = |text: &str, is_end: bool| match text {
        "" => Ok(None),
        _ => bound(text, is_end).map(Some).ok_or_else(|| wrong(format!("{} is not a year or a date", quoted(text)))),
    };
    let (first, last) = value.split_once("..").unwrap_or((value, value));
    match (day(first, false)?, day(last, true)?) {
        (Some(from), Some(to)) if from > to => Err(wrong("this range ends before it starts".into())),
        range => Ok(range),
    }
}

/// The first or the last day of a year, a month or a day.
fn bound(text: &str, is_end: bool) -> Option<Day> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let numbers: Vec<u32> = digits.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let part = |index: usize, last: u8| match numbers.get(index) {
        Some(number) => u8::try_from(*number).ok().filter(|number| (1..=last).contains(number)),
        None => Some(if is_end { last } else { 1 }),
    };
    let (year, month) = (sign * i32::try_from(*numbers.first()?).ok()?, part(1, 12)?);
    (numbers.len() <= 3).then_some(Day { year, month, day: part(2, days_in_month(LEAP_YEAR, month))? })
}
