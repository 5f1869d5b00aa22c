//! The values of attributes: closed lists, dates and language tags.

use super::Checker;
use crate::base::phrase::{differs_in_case_only, quoted};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::checks::profile::calendar::{self, W3cDate};
use crate::checks::profile::language;
use crate::checks::profile::vocabulary::{AttributeFacts, Datatype};
use crate::checks::profile::wording::{did_you_mean, meant_value, some_of};
use crate::tei::reversed_ranges;
use crate::xml::{Attribute, Fault, Mend, Node, chars};

const RANGES: [[&str; 2]; 2] = [["notBefore", "notAfter"], ["from", "to"]];

pub const ATTRIBUTE_VALUE: Rule = Rule {
    id: "tei/attribute-value",
    layer: Layer::Vocabulary,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "An attribute has a value outside TEI's closed list.",
    explanation: "For a few attributes TEI fixes every value, such as a, j, m, s and u for @level on <title>. Values \
        are case-sensitive. Choose one from the list that the finding gives.",
};

pub const DATE: Rule = Rule {
    id: "tei/date",
    layer: Layer::Tei,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "A date is not in a W3C form, or is not in the calendar.",
    explanation: "@when, @notBefore, @notAfter, @from and @to are read by programs, so they take only the forms of \
        XML Schema and days that the Gregorian calendar has. A time has seconds, and a zone has a colon.\n\n    \
        1797   1797-04   1797-04-12   -0044-03-15   --04-12   2025-11-05T16:18:00+00:00\n\n\
        Keep the wording of the source in the element's text. For another calendar use @when-custom, and for other \
        forms of ISO 8601 use @when-iso.",
};

pub const DATE_RANGE: Rule = Rule {
    id: "tei/date-range",
    layer: Layer::Tei,
    defect: Defect::ConflictingAttributes,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "A range of dates ends before it starts.",
    explanation: "@notAfter is earlier than @notBefore, or @to than @from, so no search by date will find it. The \
        two may be swapped. The -iso attributes are checked too, and the -custom ones if their calendar is known. Years BCE count down:\n\n    <date notBefore=\"-0100\" notAfter=\"-0044\"/>",
};

pub const DATE_WHEN_AND_RANGE: Rule = Rule {
    id: "tei/date-when-and-range",
    layer: Layer::Tei,
    defect: Defect::ConflictingAttributes,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "An element has both @when and a range of dates.",
    explanation: "@when says that the date is known, and @notBefore, @notAfter, @from and @to say that it is a \
        range. Programs will believe one or the other. Keep the one that is meant.",
};

pub const LANGUAGE_TAG: Rule = Rule {
    id: "tei/language-tag",
    layer: Layer::Tei,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "A value does not have the shape of a language tag.",
    explanation: "A tag is a language code, then any subtags, joined by hyphens. Each part has one to eight ASCII \
        letters or digits.\n\n    de   grc   en-GB   sr-Latn   la-x-medieval",
};

pub const LANGUAGE_UNKNOWN: Rule = Rule {
    id: "tei/language-unknown",
    layer: Layer::Tei,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::Guess,
    summary: "A language tag is not a registered one.",
    explanation: "The schema accepts it, but other programs will not know the language. BCP 47 takes the two-letter \
        code where there is one (de, not deu or ger), and private subtags go after x.\n\n    de   la-x-medieval\n\n\
        A subtag that was registered lately may be unknown to teiscope, which is why this is a warning.",
};

impl<'a> Checker<'a> {
    /// Returns whether the attribute is one that holds a date.
    pub(super) fn value(&mut self, attribute: Attribute<'a>, facts: &AttributeFacts) -> bool {
        let mut check = |value| match facts.datatype {
            Datatype::Unchecked => {}
            Datatype::Date => self.date(attribute, value),
            Datatype::Language => self.language(attribute, value),
            Datatype::Closed(values) => self.closed(attribute, value, values),
        };
        match facts {
            AttributeFacts { datatype: Datatype::Unchecked, .. } => {}
            AttributeFacts { list: true, .. } => chars::tokens(attribute.value()).for_each(check),
            _ => check(chars::trim(attribute.value())),
        }
        facts.datatype == Datatype::Date || facts.written.ends_with("-iso") || facts.written.ends_with("-custom")
    }

    fn closed(&mut self, attribute: Attribute<'a>, value: &str, values: &'static str) {
        if values.split('|').any(|listed| listed == value) {
            return;
        }
        self.report(&ATTRIBUTE_VALUE, |_, rule| {
            let (meant, is_safe) =
                (meant_value(value, values.split('|')), differs_in_case_only(value, values.split('|')));
            let suggestion = did_you_mean(meant.map(quoted));
            let message = format!("{} is not allowed{suggestion}", cited(attribute, value));
            Fault::new(rule, attribute, message)
                .subject(value)
                .mend(meant.and_then(|meant| Mend::value(is_safe, attribute, value, meant)))
                .help(format!("Use {}.", some_of(values.split('|').map(quoted))))
        });
    }

    fn date(&mut self, attribute: Attribute<'a>, value: &str) {
        let Err(flaw) = W3cDate::parse(value) else { return };
        self.report(&DATE, |_, rule| {
            let mend =
                calendar::mended(value).and_then(|(meant, is_safe)| Mend::value(is_safe, attribute, value, &meant));
            Fault::new(rule, attribute, format!("{} is not a valid date", cited(attribute, value)))
                .help(julian_leap_day(attribute, value).unwrap_or_else(|| flaw.help(value)))
                .mend(mend)
        });
    }

    pub(super) fn date_range(&mut self, node: Node<'a>) {
        let name = node.name().local();
        let dated =
            |bound| node.attribute(bound).and_then(|at| Some((at, W3cDate::parse(chars::trim(at.value())).ok()?)));
        let plain = RANGES.into_iter().filter_map(|[start, end]| {
            let ((first, from), (last, to)) = (dated(start)?, dated(end)?);
            from.is_after(&to).then_some([first, last])
        });
        for [first, last] in plain.chain(reversed_ranges(node, self.corpus)) {
            self.report(&DATE_RANGE, |_, rule| {
                let (start, end) = (first.name().local(), last.name().local());
                if start == end {
                    let message = format!("{} ends before it starts", cited(last, last.value()));
                    return Fault::new(rule, last, message)
                        .help("Swap its ends, or mend the one that is wrong.".to_string());
                }
                let help = format!("It runs from {} to {}.", quoted(first.value()), quoted(last.value()));
                Fault::new(rule, last, format!("@{end} of <{name}> is earlier than its @{start}"))
                    .help(format!("{help} Swap the two, or mend the one that is wrong."))
                    .mend(Mend::new(
                        false,
                        format!("Swap @{start} and @{end}"),
                        [first.set(chars::trim(last.value())), last.set(chars::trim(first.value()))],
                    ))
            });
        }
        if let Some(when) = node.attribute("when")
            && let Some(bound) = RANGES.as_flattened().iter().find(|bound| node.attribute(bound).is_some())
        {
            self.report(&DATE_WHEN_AND_RANGE, |_, rule| {
                Fault::new(rule, when, format!("<{name}> has both @when and @{bound}"))
                    .subject(*bound)
                    .help("Keep @when if the date is known, and otherwise the range.".to_string())
            });
        }
    }

    fn language(&mut self, attribute: Attribute<'a>, tag: &'a str) {
        if tag.is_empty() || self.sound_tags.contains(tag) {
            return;
        }
        let (rule, flaw) = match language::has_tag_shape(tag).then(|| language::objection(tag)) {
            None => (&LANGUAGE_TAG, "is not a language tag"),
            Some(Some(doubt)) => (&LANGUAGE_UNKNOWN, doubt),
            Some(None) => {
                self.sound_tags.insert(tag);
                return;
            }
        };
        self.report(rule, |_, rule| {
            let mended = language::mended_tag(tag);
            let suggestion = did_you_mean(mended.as_deref().map(quoted));
            let mend = mended.and_then(|it| Mend::value(it == tag.replace('_', "-"), attribute, tag, &it));
            Fault::new(rule, attribute, format!("{} {flaw}{suggestion}", cited(attribute, tag)))
                .subject(tag)
                .mend(mend)
                .help("Write a BCP 47 tag such as de, grc, en-GB or sr-Latn. Private subtags go after -x-.".to_string())
        });
    }
}

/// Advice on a 29 February that only the Julian calendar has.
fn julian_leap_day(attribute: Attribute<'_>, value: &str) -> Option<String> {
    let year: u16 =
        value.strip_suffix("-02-29")?.parse().ok().filter(|year| (300..=2100).contains(year) && year % 100 == 0)?;
    let (name, march) = (attribute.name().local(), year / 100 - year / 400 - 2);
    Some(format!(
        "Only the Julian calendar has this day, and @{name} is always Gregorian. Write {name}=\"{year:04}-03-{march:02}\", \
         or keep the Julian date in @{name}-custom, with @datingMethod."
    ))
}

fn cited(attribute: Attribute<'_>, value: &str) -> String {
    format!("{} in @{} of <{}>", quoted(value), attribute.written_name(), attribute.owner().name().local())
}
