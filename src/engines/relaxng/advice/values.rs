//! Values that match no datatype and no listed value.

use super::{Adviser, MOST_LISTED, short_list, tag};
use crate::base::phrase::{clipped, counted, differs_in_case_only, listed, nearest, quoted};
use crate::engines::relaxng::automaton::Automaton;
use crate::engines::relaxng::datatype::{Bound, Datatype, Facet, Kind};
use crate::engines::relaxng::operation::{LeafTest, Lookahead};
use crate::engines::relaxng::pattern::{Pattern, PatternId, PatternKinds};
use crate::engines::relaxng::rules::INVALID_VALUE;
use crate::xml::{Attribute, Fault, Mend, Node, chars};

/// What is said of an invalid value.
#[derive(Clone)]
pub struct Advice {
    help: String,
    correction: Option<Correction>,
}

/// A value or a token, and the valid one that was meant.
#[derive(Clone)]
struct Correction {
    written: String,
    meant: String,
    is_certain: bool,
}

impl From<String> for Advice {
    fn from(help: String) -> Self {
        Self { help, correction: None }
    }
}

impl<'d> Adviser<'d> {
    fn on_value(
        &mut self,
        automaton: &mut Automaton<'_>,
        expected: PatternId,
        value: &'d str,
        element: Node<'d>,
    ) -> (Option<String>, Option<Correction>) {
        if self.has_searches_left() {
            self.values.entry((expected, value)).or_insert_with(|| advice(automaton, expected, value, element));
        }
        self.values.get(&(expected, value)).cloned().map_or((None, None), |it| (Some(it.help), it.correction))
    }

    pub fn invalid_value(
        &mut self,
        automaton: &mut Automaton<'_>,
        attribute: Attribute<'d>,
        expected: PatternId,
    ) -> Fault {
        let (element, value) = (attribute.owner(), attribute.value());
        let subject = format!("@{} on {}", clipped(&attribute.written_name(), 60), tag(element));
        let (help, correction) = self.on_value(automaton, expected, value, element);
        let mend = correction.and_then(|it| Mend::value(it.is_certain, attribute, &it.written, &it.meant));
        let help = help.map(|help| {
            if value.is_empty() { format!("Give it a value, or leave it out if it is optional. {help}") } else { help }
        });
        Fault::new(&INVALID_VALUE, attribute, message(&subject, value)).help(help).mend(mend)
    }

    pub fn invalid_text(&mut self, automaton: &mut Automaton<'_>, element: Node<'d>, expected: PatternId) -> Fault {
        let text = element.text();
        if chars::is_blank(text) && automaton.patterns().holds(expected, PatternKinds::ELEMENT) {
            return self.incomplete(automaton, element, expected);
        }
        let (help, correction) = self.on_value(automaton, expected, text, element);
        let mend = correction.and_then(|it| Mend::text(it.is_certain, element, &it.written, &it.meant));
        Fault::new(&INVALID_VALUE, element, message(&tag(element), text))
            .subject(chars::trim(text))
            .help(help)
            .mend(mend)
    }
}

fn message(subject: &str, value: &str) -> String {
    if value.is_empty() {
        format!("{subject} may not be empty")
    } else {
        format!("{subject} has the invalid value {}", quoted(value))
    }
}

fn advice(automaton: &mut Automaton<'_>, expected: PatternId, value: &str, element: Node<'_>) -> Advice {
    let leaves = automaton.find(expected, LeafTest::Data, Lookahead::Next);
    let Pattern::List(items) = automaton.patterns().get(leaves) else {
        return advise(automaton, leaves, value, element, "It");
    };
    let Err(fault) = automaton.match_list(items, value, element) else {
        return String::from("Correct the value.").into();
    };
    let next = automaton.token(fault.state).leaves;
    match fault.token {
        None if chars::is_blank(value) => advise(automaton, next, "", element, "It"),
        None => format!("The list is too short. {}", advise(automaton, next, "", element, "The next item").help).into(),
        Some(token) if !next.is_allowed() => {
            format!("The list is too long. Remove {} and what follows.", quoted(token)).into()
        }
        Some(token) if token == chars::trim(value) => advise(automaton, next, token, element, "It"),
        Some(token) => {
            let Advice { help, correction } = advise(automaton, next, token, element, "It");
            Advice { help: format!("The fault is in {}. {help}", quoted(token)), correction }
        }
    }
}

/// Suggests what `value` was meant to be, or else says what the `subject` must be to match one of the `leaves`.
fn advise(automaton: &mut Automaton<'_>, leaves: PatternId, value: &str, element: Node<'_>, subject: &str) -> Advice {
    let with_correction = |help: String, meant: &str, is_certain| Advice {
        help,
        correction: Some(Correction { written: value.into(), meant: meant.into(), is_certain }),
    };
    let mut expected = Expected { given: value, element, values: Vec::new(), kinds: Vec::new(), has_bad_uri: false };
    expected.gather(automaton, leaves);
    expected.values.sort_unstable();
    expected.values.dedup();
    if let Some(meant) = nearest(chars::trim(value), expected.values.iter().copied()) {
        let is_certain = differs_in_case_only(chars::trim(value), expected.values.iter().copied());
        return with_correction(format!("Did you mean {}?", quoted(meant)), meant, is_certain);
    }
    let joined = chars::tokens(value).collect::<Vec<_>>().join("-");
    let has_spaces = value.contains(char::is_whitespace) && !joined.is_empty();
    if has_spaces && automaton.accepts(leaves, &joined.replace(char::is_whitespace, "-"), element) {
        return with_correction(
            format!("{subject} may not contain spaces."),
            &joined.replace(char::is_whitespace, "-"),
            false,
        );
    }
    let mut signs = value.chars().filter(|sign| !sign.is_ascii_graphic() && !sign.is_alphanumeric()).take(MOST_LISTED);
    if let Some(sign) =
        signs.find(|sign| !chars::is_space(*sign) && automaton.accepts(leaves, &value.replace(*sign, ""), element))
    {
        let help = format!("{subject} may not contain the character U+{:04X}.", u32::from(sign));
        return with_correction(help, chars::trim(&value.replace(sign, "")), false);
    }
    let lower = value.to_lowercase();
    if lower != value && automaton.accepts(leaves, &lower, element) {
        return with_correction(format!("Did you mean {}?", quoted(&lower)), chars::trim(&lower), false);
    }
    if expected.has_bad_uri && value.contains(['%', '[', ']', '#']) {
        return format!(
            "{subject} must be a URI, in which % is written as %25, [ as %5B, ] as %5D and a second # as %23."
        )
        .into();
    }
    format!("{subject} must be {}.", expected.describe()).into()
}

struct Expected<'g, 'd> {
    given: &'d str,
    element: Node<'d>,
    has_bad_uri: bool,
    values: Vec<&'g str>,
    /// Each kind of value that is allowed, with examples.
    kinds: Vec<(String, Vec<&'static str>)>,
}

impl<'g> Expected<'g, '_> {
    fn gather(&mut self, automaton: &mut Automaton<'g>, leaves: PatternId) {
        for index in automaton.patterns().branch_range(leaves) {
            match automaton.patterns().get(automaton.patterns().branch(index)) {
                Pattern::Token(literal) | Pattern::Value(literal) => {
                    self.values.push(automaton.leaves.literals[literal as usize].text());
                }
                Pattern::Data(datatype, except) => self.add(&automaton.leaves.datatypes[datatype as usize], except),
                Pattern::List(items) => {
                    let first = automaton.token(items).leaves;
                    self.gather(automaton, first);
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, datatype: &Datatype, except: PatternId) {
        let (noun, examples) = datatype.kind().description();
        let examples: Vec<&str> =
            examples.iter().copied().filter(|it| !except.is_allowed() && datatype.allows(it, self.element)).collect();
        let is_right_kind = datatype.is_right_kind(self.given, self.element);
        self.has_bad_uri |= datatype.kind() == Kind::AnyUri && !is_right_kind;
        // A pattern is hard to read, so examples stand for it unless it is what refused the value.
        let shows_patterns = examples.is_empty() || is_right_kind && !self.given.is_empty();
        let facets = datatype.facets().iter().filter(|facet| shows_patterns || !matches!(facet, Facet::Pattern(_)));
        let mut limits = own_limits(datatype.kind());
        limits.extend(facets.take(MOST_LISTED).map(|facet| limit(facet, datatype.kind())));
        limits.extend(except.is_allowed().then(|| "is not among the schema's exceptions".into()));
        let noun = if limits.is_empty() { noun.into() } else { format!("{noun} that {}", listed(limits, "and")) };
        match self.kinds.iter_mut().take(MOST_LISTED).find(|(known, _)| *known == noun) {
            Some((_, known)) => known.extend(examples),
            None => self.kinds.push((noun, examples)),
        }
    }

    fn describe(mut self) -> String {
        let mut choices: Vec<String> = Vec::new();
        for (noun, examples) in self.kinds.iter_mut().take(MOST_LISTED) {
            // Whole dates say more than the forms that begin with dashes.
            examples.sort_by_key(|example| (example.starts_with("--"), std::cmp::Reverse(example.len()), *example));
            examples.dedup();
            let examples = listed(examples.iter().take(3), "or");
            choices.push(if examples.is_empty() { noun.clone() } else { format!("{noun} (such as {examples})") });
        }
        let label = |value: &&str| if value.is_empty() { "empty".into() } else { quoted(value) };
        let values = short_list(self.values.iter().take(MOST_LISTED).map(label).collect(), self.values.len());
        let lead = if self.values.len() > 1 && !choices.is_empty() { "one of " } else { "" };
        choices.extend(values.map(|values| format!("{lead}{values}")));
        if choices.is_empty() { "empty".into() } else { listed(choices, "or") }
    }
}

fn own_limits(kind: Kind) -> Vec<String> {
    match kind {
        Kind::Integer { least: i128::MIN, most: i128::MAX } => Vec::new(),
        Kind::Integer { least, most: i128::MAX } => vec![format!("is at least {least}")],
        Kind::Integer { least: i128::MIN, most } => vec![format!("is at most {most}")],
        Kind::Integer { least, most } => vec![format!("is from {least} to {most}")],
        _ => Vec::new(),
    }
}

fn limit(facet: &Facet, kind: Kind) -> String {
    let words = |bound: &Bound| match bound {
        Bound::Exactly => "exactly",
        Bound::AtLeast => "at least",
        Bound::AtMost => "at most",
        Bound::Above => "above",
        Bound::Below => "below",
    };
    match facet {
        Facet::Pattern(pattern) => format!("matches the pattern {}", clipped(pattern.as_str(), 100)),
        Facet::Length(bound, count) => {
            format!("has {} {}", words(bound), counted(*count, kind.length_unit().unwrap_or_default()))
        }
        Facet::Range(bound, limit) => format!("is {} {}", words(bound), clipped(limit, 60)),
        Facet::TotalDigits(most) => format!("has at most {}", counted(*most, "digit")),
        Facet::FractionDigits(most) => format!("has at most {} after the point", counted(*most, "digit")),
    }
}
