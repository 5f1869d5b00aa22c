//! Which calendar a date is written in.

use super::lookup::{is, resolve, value};
use super::text::name_of;
use crate::base::words::folded;
use crate::xml::{Document, Node, chars};

/// Parts of the folded names of calendars whose years are counted from the start of our era.
const COMMON_ERA: &[&str] = &[
    "julian",
    "julien",
    "giulian",
    "gregori",
    "old style",
    "oldstyle",
    "new style",
    "newstyle",
    "anno domini",
    "common era",
    "christian era",
    "8601",
];

/// The same of calendars and eras that count from another year. Several use the Julian months, and may say so.
const OTHER_ERA: &[&str] = &[
    "hijr",
    "hegir",
    "hidschr",
    "islam",
    "muslim",
    "hebr",
    "jewish",
    "judisch",
    "mundi",
    "of the world",
    "byzantin",
    "coptic",
    "martyrs",
    "diocletian",
    "ethiop",
    "seleucid",
    "persian",
    "jalali",
    "saka",
    "vikram",
    "buddhis",
    "republic",
    "republik",
    "revolution",
    "urbe condita",
    "spanish era",
    "armenian",
    "julian day",
    "julian period",
];

/// Whether a calendar counts its years as ours does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Calendar {
    /// Julian or Gregorian.
    CommonEra,
    OtherEra,
    Unknown,
}

impl Calendar {
    /// The calendar of an element's `-custom` attributes. `corpus` is the document whose header may declare it.
    pub fn of_custom(element: Node<'_>, corpus: Option<&Document>) -> Self {
        let named = |attribute| Self::named(element, attribute, corpus);
        named("datingMethod").or_else(|| named("calendar")).unwrap_or(Self::Unknown)
    }

    /// Whether a bare year in an element's text is one of our era.
    pub fn text_is_common_era(element: Node<'_>, corpus: Option<&Document>) -> bool {
        let named = |attribute| Self::named(element, attribute, corpus);
        match named("calendar").or_else(|| named("datingMethod")) {
            Some(calendar) => calendar == Self::CommonEra,
            None => !element.attributes().any(|attribute| attribute.name().local().ends_with("-custom")),
        }
    }

    fn named(element: Node<'_>, attribute: &str, corpus: Option<&Document>) -> Option<Self> {
        let each = chars::tokens(value(element, attribute)?).map(|pointer| {
            let declared = resolve(pointer, element.document(), corpus).filter(|target| is(*target, "calendar"));
            let said = declared.map(|it| format!("{} {}", name_of(it), value(it, "target").unwrap_or_default()));
            said.as_deref().and_then(Self::described).or_else(|| Self::described(pointer)).unwrap_or(Self::Unknown)
        });
        each.reduce(|first, second| if first == second { first } else { Self::Unknown })
    }

    fn described(text: &str) -> Option<Self> {
        let text = folded(text).replace(['_', '-'], " ");
        let mentions = |names: &[&str]| names.iter().any(|name| name.len() <= text.len() && text.contains(name));
        if mentions(OTHER_ERA) { Some(Self::OtherEra) } else { mentions(COMMON_ERA).then_some(Self::CommonEra) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tei::testing::tei;

    #[test]
    fn the_declaration_speaks_before_the_pointer_also_from_a_corpus_header() {
        for (id, description, calendar) in [
            ("os", "Julian calendar", Calendar::CommonEra),
            ("c1", "Calendrier grégorien", Calendar::CommonEra),
            ("julian", "As the town kept it", Calendar::CommonEra),
            ("julian", "Era of the Martyrs, with Julian leap years", Calendar::OtherEra),
            ("os", "Regnal years", Calendar::Unknown),
        ] {
            let corpus = tei(&format!("<calendar xml:id='{id}'><p>{description}</p></calendar>"));
            let member = tei(&format!("<date datingMethod='#{id}'/>"));
            let date = member.root_element().first_child().unwrap();
            assert_eq!(Calendar::of_custom(date, Some(&corpus)), calendar, "{description}");
        }
    }
}
