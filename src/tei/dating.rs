//! What an element's dating attributes and text say.

use super::calendar::Calendar;
use super::lookup::value;
use super::text::words;
use super::{Period, iso_date};
use crate::xml::{Attribute, Document, Node, chars};

/// The names of the attributes for a date, a start and an end, in each notation.
const WHEN: [&str; 3] = ["when", "when-iso", "when-custom"];
const FROM: [&str; 3] = ["from", "from-iso", "from-custom"];
const TO: [&str; 3] = ["to", "to-iso", "to-custom"];
const NOT_BEFORE: [&str; 3] = ["notBefore", "notBefore-iso", "notBefore-custom"];
const NOT_AFTER: [&str; 3] = ["notAfter", "notAfter-iso", "notAfter-custom"];

impl Period {
    /// What an element's dating attributes say. `corpus` is the document whose header may declare its calendar.
    pub fn of_attributes(element: Node<'_>, corpus: Option<&Document>) -> Option<Self> {
        Self::stated(element, || Calendar::of_custom(element, corpus) == Calendar::CommonEra)
    }

    fn stated(element: Node<'_>, custom_is_common_era: impl Fn() -> bool) -> Option<Self> {
        if element.attributes().len() == 0 {
            return None;
        }
        let read = |[w3c, iso, custom]: [&str; 3]| {
            value(element, w3c)
                .and_then(Self::parse)
                .or_else(|| value(element, iso).and_then(|text| Self::from_iso(text).or_else(|| Self::parse(text))))
                .or_else(|| value(element, custom).filter(|_| custom_is_common_era()).and_then(Self::parse))
        };
        let duration = value(element, "dur").or_else(|| value(element, "dur-iso"));
        let lasting = |start: &Self| start.lasting(duration?).filter(|whole| whole.latest > start.latest);
        if let Some(when) = read(WHEN) {
            return lasting(&when).or(Some(when));
        }
        let (from, to) = (read(FROM), read(TO));
        let open =
            [if from.is_some() { "from" } else { "not before" }, if to.is_some() { "until" } else { "not after" }];
        let whole = from.as_ref().filter(|_| to.is_none()).and_then(|from| from.lasting(duration?));
        whole.or_else(|| Self::between(from.or_else(|| read(NOT_BEFORE)), to.or_else(|| read(NOT_AFTER)), open))
    }

    /// What an element such as `date` says, in its attributes or else in its text.
    pub(super) fn of_date(element: Node<'_>, corpus: Option<&Document>) -> Option<Self> {
        // `@value` is P4's `@when`.
        let stated = Self::of_attributes(element, corpus).or_else(|| value(element, "value").and_then(Self::parse));
        stated.or_else(|| {
            let in_text = Self::in_text(element, &words(element), corpus)?;
            // Where `-custom` dates name no calendar, a text that gives the era and agrees with them shows which it is.
            let custom = Self::stated(element, || Calendar::of_custom(element, corpus) == Calendar::Unknown);
            custom
                .filter(|it| {
                    it.earliest.is_some() && it.latest.is_some() && it.overlaps(in_text.earliest, in_text.latest)
                })
                .or(Some(in_text))
        })
    }

    /// The years in `text`, which is that of `element`.
    pub fn in_text(element: Node<'_>, text: &str, corpus: Option<&Document>) -> Option<Self> {
        let mut parts = element.descendants_and_self().filter(|node| node.is_element());
        Self::from_prose(text, parts.all(|part| Calendar::text_is_common_era(part, corpus)))
    }
}

/// The start and the end of each range that runs backwards in an element's `-iso` and `-custom` attributes, or from
/// one notation to another. An ISO interval is both its own start and its end.
pub fn reversed_ranges<'d>(element: Node<'d>, corpus: Option<&Document>) -> Vec<[Attribute<'d>; 2]> {
    let calendar = Calendar::of_custom(element, corpus);
    let read = |names: [&str; 3], notation: usize| {
        let attribute = element.attribute(names[notation])?;
        let text = chars::trim(attribute.value());
        Some((attribute, if notation == 1 { Period::from_iso(text) } else { Period::parse_exact(text) }?))
    };
    // A calendar that is not known may count its years down. One that is known may differ from ours by days.
    let notations = [(1, 1, false), (0, 1, false), (1, 0, false), (2, 2, calendar == Calendar::OtherEra)];
    let notations = notations.into_iter().filter(|(first, ..)| *first != 2 || calendar != Calendar::Unknown);
    let mut reversed = Vec::new();
    for (first, last, by_years) in notations {
        for (start, end) in [(NOT_BEFORE, NOT_AFTER), (FROM, TO)] {
            if let (Some((start, from)), Some((end, to))) = (read(start, first), read(end, last))
                && let (Some(from), Some(to)) = (from.earliest, to.latest)
                && if by_years { from.year > to.year } else { from > to }
            {
                reversed.push([start, end]);
            }
        }
    }
    let interval = element.attribute(WHEN[1]).filter(|it| iso_date::is_reversed(chars::trim(it.value())));
    reversed.extend(interval.map(|interval| [interval; 2]));
    reversed
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(attributes: &str, text: &str) -> Document {
        Document::parse("a", format!("<date {attributes}>{text}</date>")).unwrap()
    }

    #[test]
    fn reads_every_dating_attribute_and_no_year_of_another_era() {
        for (attributes, text, label) in [
            ("when='1800' notAfter='1900'", "", Some("1800")),
            ("notBefore='1790' notAfter='1810'", "", Some("1790–1810")),
            ("notAfter='1987'", "", Some("not after 1987")),
            ("from-iso='1790-01'", "", Some("from 1790-01")),
            ("from='1790' dur='P5Y'", "", Some("1790–1794")),
            ("when-iso='17'", "", Some("1700–1799")),
            ("from='1790' notAfter='1790'", "", Some("1790")),
            ("datingMethod='#julian' notBefore-custom='-0200' notAfter-custom='-0101'", "", Some("200 BCE–101 BCE")),
            ("datingMethod='#hijri' when-custom='1200'", "1200", None),
            ("calendar='#hijri'", "1250 (1834 CE)", Some("1834")),
            ("calendar='#hijri' when='1834'", "1250", Some("1834")),
            ("notBefore-custom='-0525' notAfter-custom='-0475'", "early 5th cent. BCE", Some("525 BCE–475 BCE")),
            ("when-custom='1250'", "1250", None),
            ("calendar='#julian'", "1250", Some("1250")),
        ] {
            let period = Period::of_date(date(attributes, text).root_element(), None);
            assert_eq!(period.map(|period| period.label).as_deref(), label, "{attributes}");
        }
    }

    #[test]
    fn a_range_is_reversed_only_where_that_is_certain() {
        for (attributes, is_reversed) in [
            ("datingMethod='#julian' notBefore-custom='-0400' notAfter-custom='-0500'", true),
            ("datingMethod='#julian' notBefore-custom='-0500' notAfter-custom='-0400'", false),
            ("datingMethod='#hijri' from-custom='1250' to-custom='1240'", true),
            ("datingMethod='#hebrew' from-custom='5600-07' to-custom='5600-01'", false),
            ("datingMethod='#bp' from-custom='5000' to-custom='4000'", false),
            ("from-iso='1797-W20' to-iso='1797-102'", true),
            ("from='1797' to-iso='17'", false),
            ("from='1797' to-iso='16'", true),
            ("when-iso='1894-05-12/10'", true),
            ("when-iso='1894-05-12/14'", false),
        ] {
            assert_eq!(
                !reversed_ranges(date(attributes, "").root_element(), None).is_empty(),
                is_reversed,
                "{attributes}"
            );
        }
    }
}
