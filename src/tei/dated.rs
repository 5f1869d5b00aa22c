//! The date of the work, from the best source that a document has.

use serde::{Deserialize, Serialize};

use super::lookup::{at, is, is_any, outermost, value};
use super::sources::{Sources, actions};
use super::{Creation, Day, Period};
use crate::xml::{Document, Node};

/// Where a date of the work is written, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum DateSource {
    Creation,
    Origin,
    Sent,
    TitlePage,
    Source,
}

impl DateSource {
    pub const ALL: [Self; 5] = [Self::Creation, Self::Origin, Self::Sent, Self::TitlePage, Self::Source];

    /// As written after `dated-by:` in a query.
    pub fn name(self) -> &'static str {
        match self {
            Self::Creation => "creation",
            Self::Origin => "origDate",
            Self::Sent => "sent",
            Self::TitlePage => "docDate",
            Self::Source => "source",
        }
    }
}

/// When the work was made. The file's own date of publication never counts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dated {
    /// Never empty. The parts of a manuscript and the members of a corpus each have their own.
    pub periods: Vec<Period>,
    pub source: DateSource,
}

impl Dated {
    /// The date of the work that `header` describes and `owner` holds.
    pub(super) fn of(header: Node<'_>, owner: Node<'_>, corpus: Option<&Document>) -> Option<Self> {
        DateSource::ALL.into_iter().find_map(|source| {
            let mut periods = periods(source, header, owner, corpus);
            periods.dedup();
            (!periods.is_empty()).then_some(Self { periods, source })
        })
    }

    /// The day by which it is sorted.
    pub fn first_day(&self) -> Option<Day> {
        self.periods.iter().filter_map(|period| period.earliest.or(period.latest)).min()
    }
}

fn periods(source: DateSource, header: Node<'_>, owner: Node<'_>, corpus: Option<&Document>) -> Vec<Period> {
    let read = |dates: Vec<Node<'_>>| {
        let mut periods: Vec<Period> = dates.into_iter().filter_map(|date| date_or_parts(date, corpus)).collect();
        Period::prefer_stated(&mut periods);
        periods
    };
    let earliest = |dates: Vec<Node<'_>>| {
        let periods = dates.into_iter().filter_map(|date| date_or_parts(date, corpus));
        Vec::from_iter(periods.min_by_key(|it| (it.earliest.or(it.latest), it.inferred)))
    };
    match source {
        DateSource::Creation => {
            at(header, "profileDesc/creation").into_iter().flat_map(|it| Creation::of(it, corpus).periods).collect()
        }
        DateSource::Origin => {
            let sources = Sources::of(header, owner);
            let origins = sources.elements("origin");
            let within = |name| origins.iter().flat_map(|it| outermost(*it, move |node| is(node, name))).collect();
            let choices: [&dyn Fn() -> Vec<Period>; 4] = [
                &|| read(within("origDate")),
                &|| origins.iter().filter_map(|origin| Period::of_attributes(*origin, corpus)).collect(),
                &|| read(within("date")),
                &|| read(sources.elements("origDate").into_iter().filter(|it| !is_of_later_work(*it)).collect()),
            ];
            choices.into_iter().map(|choice| choice()).find(|periods| !periods.is_empty()).unwrap_or_default()
        }
        DateSource::Sent => {
            read(actions(header, "sent").into_iter().flat_map(|it| outermost(it, |node| is(node, "date"))).collect())
        }
        DateSource::TitlePage => {
            let front = at(owner, "text/front").into_iter().flat_map(|it| outermost(it, |node| is(node, "docDate")));
            earliest(
                front.chain(at(owner, "text/body/docDate")).chain(at(owner, "text/back/titlePage/docDate")).collect(),
            )
        }
        // A reprint or a scan is cited beside the edition that it reproduces.
        DateSource::Source => earliest(at(header, "fileDesc/sourceDesc").into_iter().flat_map(cited_dates).collect()),
    }
}

/// An element such as `origDate` may leave its attributes to a `date` within it.
fn date_or_parts(date: Node<'_>, corpus: Option<&Document>) -> Option<Period> {
    let mut parts = date.descendants_and_self().filter(|node| *node == date || is_any(*node, &["date", "origDate"]));
    parts.find_map(|part| Period::of_attributes(part, corpus)).or_else(|| Period::of_date(date, corpus))
}

/// Whether it dates a binding or an addition, and not the thing itself.
fn is_of_later_work(date: Node<'_>) -> bool {
    let later = ["bindingDesc", "additions", "accMat", "sealDesc", "provenance", "acquisition", "additional"];
    date.ancestors().any(|node| is_any(node, &later))
}

/// The dates of the editions and recordings that a `sourceDesc` cites.
fn cited_dates(description: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let aside = ["msDesc", "note", "notesStmt", "listPerson", "listPlace", "listOrg", "author", "editor", "title"];
    outermost(description, move |node| is(node, "date") || is_any(node, &aside)).filter(|node| {
        let kind = value(*node, "type").unwrap_or_default().to_lowercase();
        is(*node, "date")
            && !["access", "retriev", "download", "digit"].iter().any(|word| kind.contains(word))
            && node.ancestors().any(|it| is_any(it, &["bibl", "biblStruct", "biblFull", "recording", "witness"]))
    })
}

#[cfg(test)]
mod tests {
    use crate::tei::testing::tei;
    use crate::tei::{DateSource, Field, Header};

    #[test]
    fn each_source_counts_only_where_the_better_ones_are_silent() {
        let sources = [
            "<creation><date when='1250'/></creation>",
            "<msDesc><history><origin><origDate>1350</origDate></origin></history></msDesc>",
            "<correspDesc><correspAction type='sent'><date when='1450'/></correspAction></correspDesc>",
            "<front><titlePage><docDate><date when='1550'/>MDL</docDate></titlePage></front>",
            "<bibl><date when='1999'/><date type='accessed' when='1000'/><bibl><date>1650</date></bibl></bibl>",
        ];
        for first in 0..=sources.len() {
            let [creation, origin, sent, front, cited] =
                std::array::from_fn(|rank| if rank < first { "" } else { sources[rank] });
            let header = Header::of(&tei(&format!(
                "<teiHeader><fileDesc><publicationStmt><date when='2020'/></publicationStmt><sourceDesc>{origin}{cited}
                <msDesc><physDesc><bindingDesc><origDate when='1900'/></bindingDesc></physDesc></msDesc></sourceDesc>
                </fileDesc><profileDesc>{creation}{sent}</profileDesc></teiHeader><text>{front}</text>"
            )));
            let source = DateSource::ALL.get(first).copied();
            assert_eq!(header.dated.as_ref().map(|dated| dated.source), source);
            let year = source.map(|_| (1250 + 100 * first).to_string());
            assert_eq!(header.values(Field::Dated).next(), year.as_deref());
        }
    }
}
