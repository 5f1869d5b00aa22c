//! Findings grouped by rule, and then by like message.

use std::borrow::Cow;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Counter, counted};
use crate::audit::entry::{Entry, Finding};
use crate::base::rule::Severity;

/// A finding with its document.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence<'a> {
    pub entry: &'a Entry,
    pub finding: &'a Finding,
    /// The finding's place among all those tallied, so that groups can be put back in the order of the files.
    pub order: usize,
}

/// The findings of one rule.
#[derive(Clone, Debug)]
pub struct RuleGroup<'a> {
    pub rule: &'a str,
    /// The gravest among its findings.
    pub severity: Severity,
    pub count: usize,
    pub documents: usize,
    /// Never empty; the gravest and commonest first.
    pub messages: Vec<MessageGroup<'a>>,
}

/// One fault: the findings of one rule and severity whose messages have the same [`likeness`].
#[derive(Clone, Debug)]
pub struct MessageGroup<'a> {
    /// The message itself where all are the same, and otherwise their likeness.
    pub message: Cow<'a, str>,
    pub severity: Severity,
    pub documents: usize,
    pub first: Occurrence<'a>,
    /// The others, in order.
    pub repeats: Vec<Occurrence<'a>>,
}

impl<'a> MessageGroup<'a> {
    pub fn count(&self) -> usize {
        1 + self.repeats.len()
    }

    pub fn occurrences(&self) -> impl Iterator<Item = Occurrence<'a>> {
        std::iter::once(self.first).chain(self.repeats.iter().copied())
    }
}

/// The gravest and commonest first.
pub fn findings<'a>(entries: &[&'a Entry]) -> Vec<RuleGroup<'a>> {
    let mut rules: FxHashMap<&str, Accumulator<'a>> = FxHashMap::default();
    let mut order = 0;
    for (document, entry) in counted(entries) {
        for finding in entry.findings.iter() {
            rules.entry(&finding.rule).or_default().add(document, Occurrence { entry, finding, order });
            order += 1;
        }
    }
    let mut groups: Vec<_> = rules.into_iter().map(|(rule, accumulator)| accumulator.finish(rule)).collect();
    groups.sort_unstable_by_key(|group| (Reverse(group.severity), Reverse(group.count), group.rule));
    groups
}

#[derive(Default)]
struct Accumulator<'a> {
    counter: Counter,
    groups: Vec<MessageGroup<'a>>,
    by_likeness: FxHashMap<(Severity, Cow<'a, str>), usize>,
}

impl<'a> Accumulator<'a> {
    fn add(&mut self, document: usize, occurrence: Occurrence<'a>) {
        self.counter.add(document);
        let Finding { severity, message, .. } = occurrence.finding;
        let index = *self.by_likeness.entry((*severity, likeness(message))).or_insert(self.groups.len());
        let Some(group) = self.groups.get_mut(index) else {
            let (message, severity) = (Cow::Borrowed(&**message), *severity);
            self.groups.push(MessageGroup { message, severity, documents: 1, first: occurrence, repeats: Vec::new() });
            return;
        };
        let previous = group.repeats.last().unwrap_or(&group.first);
        group.documents += usize::from(!std::ptr::eq(previous.entry, occurrence.entry));
        if matches!(group.message, Cow::Borrowed(shared) if shared != &**message) {
            group.message = Cow::Owned(likeness(message).into_owned());
        }
        group.repeats.push(occurrence);
    }

    fn finish(mut self, rule: &'a str) -> RuleGroup<'a> {
        self.groups.sort_unstable_by_key(|group| (Reverse(group.severity), Reverse(group.count()), group.first.order));
        RuleGroup {
            rule,
            severity: self.groups.first().map_or(Severity::Info, |group| group.severity),
            count: self.counter.count,
            documents: self.counter.documents,
            messages: self.groups,
        }
    }
}

/// A message with `…` for what varies between repeats of one fault: quoted values and numbers. Names stay.
pub fn likeness(message: &str) -> Cow<'_, str> {
    let bytes = message.as_bytes();
    let mut masked = String::new();
    let (mut copied, mut at) = (0, 0);
    while let Some(skipped) = bytes.iter().skip(at).position(|byte| *byte == b'"' || byte.is_ascii_digit()) {
        let start = at + skipped;
        let rest = &bytes[start + 1..];
        let varying = if bytes[start] == b'"' {
            let length = memchr::memchr(b'"', rest);
            at = start + length.map_or(1, |length| length + 2);
            length.map(|_| start + 1..at - 1)
        } else {
            at = start + number_length(&bytes[start..]);
            let joins = |byte: Option<&u8>| byte.is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'+');
            (!joins(bytes[..start].last()) && !joins(bytes.get(at))).then_some(start..at)
        };
        if let Some(varying) = varying {
            masked.reserve(message.len() - copied);
            masked.extend([&message[copied..varying.start], "…"]);
            copied = varying.end;
        }
    }
    if copied == 0 { Cow::Borrowed(message) } else { Cow::Owned(masked + &message[copied..]) }
}

/// Digits, with the signs that stand between them in `1,200`, `0.7` and `1797-04-12`.
fn number_length(bytes: &[u8]) -> usize {
    let continues = |at: &usize| matches!(bytes[*at..], [b'0'..=b'9', ..] | [b',' | b'.' | b'-', b'0'..=b'9', ..]);
    (0..bytes.len()).take_while(continues).count()
}

/// How many findings have a safe mend, and how many one that is a guess.
pub fn mends(entries: &[&Entry]) -> [usize; 2] {
    let mut counts = [0; 2];
    let fixes = entries.iter().flat_map(|entry| &*entry.findings).filter_map(Finding::fix);
    fixes.for_each(|fix| counts[usize::from(!fix.safe)] += 1);
    counts
}

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;
    use crate::audit::entry::Status;

    #[test]
    fn values_and_numbers_vary_but_names_do_not() {
        for (message, expected) in [
            ("\"#é1\" leads nowhere", "\"…\" leads nowhere"),
            ("declared 1, found 1,200.", "declared …, found …."),
            ("<div1> holds U+00AD or U+2028", "<div1> holds U+00AD or U+2028"),
            ("\"\" and an open \" on line 3", "\"…\" and an open \" on line …"),
            ("", ""),
        ] {
            assert_eq!(likeness(message), expected);
        }
    }

    #[test]
    fn groups_put_the_gravest_and_commonest_first() {
        let dead = |line, value: &str| finding("c/dead", Severity::Warning, line, &format!("\"{value}\" is dead"));
        let entries = [
            entry("a", [dead(1, "x"), dead(2, "y"), error("t/unknown", 3, "<a> is unknown")]),
            entry(
                "b",
                [dead(1, "x"), error("t/unknown", 2, "<b> is unknown"), error("t/unknown", 3, "<b> is unknown")],
            ),
            Entry { status: Status::Skipped, ..entry("c", [dead(1, "x")]) },
        ];
        let groups = findings(&all(&entries));
        let rules: Vec<_> = groups.iter().map(|group| (group.rule, group.count, group.documents)).collect();
        assert_eq!(rules, [("t/unknown", 3, 2), ("c/dead", 3, 2)]);
        let messages = groups.iter().flat_map(|group| &group.messages);
        let messages: Vec<_> = messages.map(|it| (&*it.message, it.count(), it.documents, it.first.order)).collect();
        assert_eq!(messages, [("<b> is unknown", 2, 1, 4), ("<a> is unknown", 1, 1, 2), ("\"…\" is dead", 3, 2, 0)]);
    }
}
