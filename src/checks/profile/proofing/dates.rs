//! Dates that contradict their own text, or each other.

use super::is_any;
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::tei::{Day, Period, words};
use crate::xml::{Document, Fault, Node};

pub const DATE_TEXT: Rule = Rule {
    id: "proofing/date-text",
    layer: Layer::Proofing,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "The year in the text of a date contradicts its attributes.",
    explanation: "Readers see the text, while timelines and searches go by the attributes. One of the two is \
        mistyped, or was copied from another date:\n\n    <date when=\"1798-03-04\">4 March 1789</date>\n\n\
        Correct the one that is wrong. If the source itself errs, put its year in <sic>. If the text counts in \
        another calendar, name that with @calendar. A year of two or three digits is compared only if its era is \
        given, and Old Style dates at the turn of the year pass.",
};

pub const LIFESPAN: Rule = Rule {
    id: "proofing/lifespan",
    layer: Layer::Proofing,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "A person dies before being born.",
    explanation: "The latest day that <death> allows lies before the earliest that <birth> does. A year is mistyped, \
        the two are swapped, or years before our era lack their minus sign, as in when=\"-0043\".",
};

/// A longer text is prose about a date, with the years of other things.
const LONGEST_TEXT: usize = 60;

/// Words that make a year approximate, and how far off it may then be.
const ABOUT: &[&str] =
    &["c", "ca", "circa", "around", "about", "approx", "um", "etwa", "gegen", "vers", "env", "hacia"];
const ABOUT_YEARS: i32 = 10;
/// The same before the year 1000, where such a date often names only its century.
const ABOUT_ANCIENT_YEARS: i32 = 100;

pub fn check(document: &Document, corpus: Option<&Document>) -> Vec<Fault> {
    let (mut contradictions, mut lifespans, mut agreeing) = (Vec::new(), Vec::new(), 0);
    for element in document.root().descendant_elements() {
        if is_any(element, &["date", "docDate", "origDate", "birth", "death", "floruit"]) {
            match compare(element, corpus) {
                Some(Ok(())) => agreeing += 1,
                Some(Err(fault)) => contradictions.push(*fault),
                None => {}
            }
        } else if is_any(element, &["person", "persona"]) {
            lifespans.extend(lifespan(element, corpus));
        }
    }
    // A document in which most years differ counts them in a way of its own.
    if contradictions.len() > agreeing.max(3) {
        contradictions.clear();
    }
    contradictions.into_iter().chain(lifespans).collect()
}

/// Compares the year in an element's text with that in its attributes. It is `None` unless both give one.
fn compare(element: Node<'_>, corpus: Option<&Document>) -> Option<Result<(), Box<Fault>>> {
    if element.attributes().len() == 0 || element.first_child().is_none() {
        return None;
    }
    let stated = Period::of_attributes(element, corpus)?;
    let text = Some(words(element)).filter(|text| text.chars().count() <= LONGEST_TEXT)?;
    // What follows a bracket that opens with a word is a source, as in "4th century (Wilson 1990)".
    let source = text.match_indices('(').find(|(at, _)| *at > 0 && text[at + 1..].starts_with(char::is_alphabetic));
    let own = source.map_or(&*text, |(at, _)| &text[..at]);
    let numbers: Vec<&str> = own.split(|it: char| !it.is_ascii_digit()).filter(|it| it.len() >= 3).collect();
    // Writers leave out the thousand, as in "25. 1. 908", so a short year needs its era.
    let has_year = numbers.iter().any(|number| number.len() == 4 && !number.starts_with('0'));
    let written = match has_year {
        true => Period::in_text(element, &text, corpus),
        false => Period::from_prose(&text, false).filter(|_| !numbers.is_empty()),
    }?;
    // Of a `choice`, the text has the correction.
    let is_in_choice = |part: Node<'_>| part.parent().is_some_and(|parent| is_any(parent, &["choice"]));
    let mut parts = element.descendants().filter(|part| !is_in_choice(*part)).chain(element.parent());
    if parts.any(|part| is_any(part, &["sic"])) {
        return None;
    }
    let is_approximate = ["cert", "precision"].iter().any(|name| element.value(name).is_some_and(|it| it != "high"))
        || text.contains(['?', '~'])
        || text.to_lowercase().split(|it: char| !it.is_alphabetic()).any(|word| ABOUT.contains(&word));
    let slack = match is_approximate {
        true if written.year() < 1000 => ABOUT_ANCIENT_YEARS,
        true => ABOUT_YEARS,
        false => 0,
    };
    let is_literal =
        |day: Option<Day>| day.is_some_and(|day| numbers.iter().any(|it| it.parse() == Ok(day.year.abs())));
    let is_span = ["from", "to"].iter().all(|name| element.value(name).is_some());
    let agrees = if is_span && is_literal(written.earliest) && is_literal(written.latest) {
        // Both give two ends, so each end must agree. A season may well be named by a year that it hardly touches.
        let ends = [written.earliest, written.latest];
        may_agree(&stated, ends, slack) && ends.into_iter().all(|end| may_agree(&stated, [end; 2], slack.max(1)))
    } else {
        may_agree(&stated, [written.earliest, written.latest], slack)
    };
    if agrees {
        return Some(Ok(()));
    }
    let is_dating =
        |name: &str| ["when", "from", "to", "notBefore", "notAfter"].contains(&name.split('-').next().unwrap_or(name));
    let attribute = element.attributes().find(|attribute| is_dating(attribute.name().local()))?;
    let message = format!("<{}> says {}, but is dated {}", element.written_name(), quoted(&text), stated.label);
    let help = "Correct the text or the attribute. If the source errs, put its year in <sic>.";
    Some(Err(Fault::new(&DATE_TEXT, attribute, message).help(help.to_owned()).into()))
}

/// Whether the written years can be the stated ones, in any of the ways in which years are commonly counted.
fn may_agree(stated: &Period, written: [Option<Day>; 2], slack: i32) -> bool {
    let year = |day: Option<Day>, open: i64| day.map_or(open, |day| i64::from(day.year));
    let open = i64::from(i32::MAX);
    let (from, to) = (year(stated.earliest, -open), year(stated.latest, open));
    let (first, last) = (year(written[0], -open), year(written[1], open));
    let overlaps =
        |first: i64, last: i64, slack: i32| first <= to + i64::from(slack) && from <= last + i64::from(slack);
    // Old Style years began as late as 25 March, and the Julian December ends in our January.
    let is_old_style = stated.earliest.zip(stated.latest).is_some_and(|(start, end)| {
        start.year == end.year
            && (end.year <= 1752 && end.month <= 4 && start.month <= 3
                || end.year <= 1923 && (end.month, end.day) <= (1, 13))
    });
    let hijri = |year: i64| year * 970_224 / 1_000_000 + 622;
    overlaps(first, last, slack)
        || is_old_style && overlaps(first + 1, last + 1, 0)
        // ISO 8601 has a year 0, and a text may leave its era unsaid.
        || from < 0 && (overlaps(first, last, 1) || overlaps(-last, -first, slack.max(1)))
        || (1000..1500).contains(&first) && (overlaps(hijri(first), hijri(last), 1) || overlaps(first + 621, last + 622, 0))
}

fn lifespan(person: Node<'_>, corpus: Option<&Document>) -> Option<Fault> {
    let events = |name: &str| -> Option<Vec<(Node<'_>, Period)>> {
        let elements = person.child_elements().filter(|child| is_any(*child, &[name]));
        elements.map(|element| Some((element, period_of(element, corpus)?))).collect()
    };
    // Where sources disagree and each has its element, any pair that fits will do.
    let (birth, born) = events("birth")?.into_iter().min_by_key(|(_, period)| period.earliest)?;
    let (death, died) =
        events("death")?.into_iter().max_by_key(|(_, period)| (period.latest.is_none(), period.latest))?;
    (died.latest? < born.earliest?).then(|| {
        Fault::new(&LIFESPAN, death, format!("the death ({}) lies before the birth ({})", died.label, born.label))
            .related(birth.start_tag(), "the birth")
            .help("Correct the date that is wrong. A year before our era has a minus sign.".to_owned())
    })
}

/// When a birth or a death took place. A text counts only if it is short, and its year is surely of our era.
fn period_of(event: Node<'_>, corpus: Option<&Document>) -> Option<Period> {
    let date = event.child_elements().find(|child| is_any(*child, &["date"]));
    Period::of_attributes(event, corpus).or_else(|| Period::of_attributes(date?, corpus)).or_else(|| {
        let element = date.unwrap_or(event);
        let text = Some(words(element)).filter(|text| text.chars().count() <= LONGEST_TEXT)?;
        Period::in_text(element, &text, corpus).filter(|period| period.year() >= 1500)
    })
}
