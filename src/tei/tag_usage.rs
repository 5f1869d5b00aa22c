//! Do the claims of `tagUsage` hold?

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::NAMESPACE;
use super::lookup::{at, is, is_any, value};
use crate::base::phrase;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Attribute, Document, Fault, Mend, Node, StandIn, XINCLUDE_NAMESPACE};

pub const TAG_USAGE: Rule = Rule {
    id: "corpus/tag-usage",
    layer: Layer::Corpus,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "A tagUsage element declares a count that the text does not have.",
    explanation: "@occurs says how often an element occurs in the text, the header left out, and @withId how many of \
        those have an xml:id. The figures go stale as soon as the text is edited. Write the count that was found, or \
        drop the attribute.\n\nThe counts in the header of a corpus are those of all its members together.",
};

/// How many elements there are of each namespace and name: all of them, and those with an id. Each pair is counted in
/// `text`, in the other resources, and in headers.
type Counts<'a> = FxHashMap<(&'a str, &'a str), [[u64; 2]; 3]>;

/// The elements of one member of a corpus or of many, so that the corpus can be counted without being read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ElementCounts(BTreeMap<(String, String), [[u64; 2]; 3]>);

/// The counts of a corpus's members, by the id of the element that holds their stand-ins. It lacks those not known.
pub type MemberCounts = BTreeMap<u32, ElementCounts>;

impl ElementCounts {
    /// `None` if part of the content is not known.
    pub fn of(document: &Document, members: &MemberCounts) -> Option<Self> {
        let counts = count(document.root(), members)?.into_iter();
        Some(Self(counts.map(|((namespace, name), counts)| ((namespace.into(), name.into()), counts)).collect()))
    }

    pub fn add(&mut self, other: &Self) {
        for (name, counts) in &other.0 {
            match self.0.get_mut(name) {
                Some(sums) => add(sums, counts),
                None => drop(self.0.insert(name.clone(), *counts)),
            }
        }
    }
}

fn add(sums: &mut [[u64; 2]; 3], counts: &[[u64; 2]; 3]) {
    sums.as_flattened_mut().iter_mut().zip(counts.as_flattened()).for_each(|(sum, count)| *sum += count);
}

const CLAIMS: &str = "teiHeader/encodingDesc/tagsDecl/namespace/tagUsage";

/// A count that a `tagUsage` declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    pub declared: u64,
    /// The true count, where it is another.
    pub found: Option<u64>,
}

/// How often the document's own header says that each element occurs, where that can be checked.
pub fn claims(document: &Document) -> Vec<(String, Claim)> {
    let elements = at(document.root_element(), CLAIMS);
    let members = MemberCounts::new();
    let Some(counts) = elements.first().and_then(|_| count(document.root_element(), &members)) else {
        return Vec::new();
    };
    let claims = elements.into_iter().filter_map(|element| claim(element, 0, &counts));
    claims.map(|(name, _, claim)| (name.into(), claim)).collect()
}

/// The `TEI` and `teiCorpus` elements whose headers declare counts, each with its `tagUsage` elements.
fn declarers(document: &Document) -> Vec<(Node<'_>, Vec<Node<'_>>)> {
    let (mut owners, mut found) = (vec![document.root_element()], Vec::new());
    while let Some(owner) = owners.pop() {
        owners.extend(owner.children().filter(|child| is_any(*child, &["TEI", "teiCorpus"]) && !child.is_stand_in()));
        let mut claims = at(owner, CLAIMS);
        claims.retain(|claim| claim.attribute("occurs").or(claim.attribute("withId")).is_some());
        found.extend((!claims.is_empty()).then_some((owner, claims)));
    }
    found
}

/// Whether any header of the document declares a count.
pub fn declares_counts(document: &Document) -> bool {
    !declarers(document).is_empty()
}

/// Checks the claims of `tagUsage` against the true counts.
pub fn check_tag_usage(document: &Document, members: &MemberCounts, faults: &mut Vec<Fault>) {
    for (owner, claims) in declarers(document) {
        match (count(owner, members), claims.first()) {
            (Some(counts), _) => faults.extend(claims.into_iter().flat_map(|claim| check(claim, &counts))),
            (None, Some(first)) => {
                let fault = Fault::new(
                    &TAG_USAGE,
                    *first,
                    "the declared counts were not checked, as part of the text was not read",
                );
                let help = "They are checked once every include and every member can be read.".to_owned();
                faults.push(fault.help(help).defect(Defect::Unchecked).unchecked());
            }
            (None, None) => {}
        }
    }
}

/// `None` if part of the content is not known.
fn count<'a>(owner: Node<'_>, members: &'a MemberCounts) -> Option<Counts<'a>> {
    let (mut counts, mut holders) = (Counts::default(), FxHashSet::default());
    let (mut part, mut part_end) = (1, owner.id());
    for element in owner.descendant_elements() {
        if element.id() >= part_end {
            part = ["text", "", "teiHeader"].iter().position(|name| is(element, name)).unwrap_or(1);
            part_end = if part == 1 { element.id() } else { element.end() };
        }
        let name = element.name();
        if element.stand_in() == Some(StandIn::Member) {
            let holder = element.parent()?.id().0;
            if holders.insert(holder) {
                for ((namespace, name), more) in &members.get(&holder)?.0 {
                    add(counts.entry((namespace, name)).or_default(), more);
                }
            }
        } else if part != 2 && (element.is_unread() || name.is(XINCLUDE_NAMESPACE, "include")) {
            return None;
        } else {
            let [all, with_id] = &mut counts.entry((name.namespace(), name.local())).or_default()[part];
            *all += 1;
            *with_id += u64::from(element.attribute("xml:id").is_some());
        }
    }
    Some(counts)
}

fn check(element: Node<'_>, counts: &Counts<'_>) -> Vec<Fault> {
    let stale = |(index, which): (usize, &str)| {
        let (name, attribute, Claim { declared, found }) = claim(element, index, counts)?;
        let (declared, actual) = (phrase::thousands(declared), found?);
        let message = format!("<{name}>{which}: declared {declared}, found {}", phrase::thousands(actual));
        let help = format!("Write {}=\"{actual}\". The header does not count.", attribute.written_name());
        let mend = Mend::new(true, format!("Write the count {actual}"), [attribute.set(&actual.to_string())]);
        Some(Fault::new(&TAG_USAGE, attribute, message).subject(name).help(help).mend(mend))
    };
    ["", " with an id"].into_iter().enumerate().filter_map(stale).collect()
}

/// What a `tagUsage` says in `@occurs` (index 0) or `@withId` (1), and of which element.
fn claim<'d>(element: Node<'d>, index: usize, counts: &Counts<'_>) -> Option<(&'d str, Attribute<'d>, Claim)> {
    let (name, attribute) = (value(element, "gi")?, element.attribute(["occurs", "withId"][index])?);
    let namespace = element.parent().and_then(|parent| value(parent, "name")).unwrap_or(NAMESPACE);
    let declared: u64 = attribute.value().trim().parse().ok()?;
    let [text, resources, headers] = counts.get(&(namespace, name)).copied().unwrap_or_default().map(|it| it[index]);
    // Projects differ on whether facsimiles count, and a claim about a header element can only mean the header.
    let outside = text + resources;
    let holds = declared == text || declared == outside || (outside == 0 && declared == headers);
    Some((name, attribute, Claim { declared, found: (!holds).then_some(if text == 0 { outside } else { text }) }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tei::testing::tei;

    #[test]
    fn claims_are_held_against_the_text() {
        let two = "<text><p xml:id='a'/><p/></text>";
        for (claim, content, expected) in [
            ("gi='p' occurs='2' withId='1'", two, None),
            ("gi='text' occurs='1'", two, None),
            ("gi='p' occurs='1'", two, Some("<p>: declared 1, found 2")),
            ("gi='p' occurs='3'", two, Some("<p>: declared 3, found 2")),
            ("gi='p' withId='2'", two, Some("<p> with an id: declared 2, found 1")),
            (
                "gi='p' occurs='9'",
                "<include xmlns='http://www.w3.org/2001/XInclude' href='a.xml'/>",
                Some("the declared counts were not checked, as part of the text was not read"),
            ),
        ] {
            let mut faults = Vec::new();
            let header = format!(
                "<teiHeader><encodingDesc><p/><tagsDecl><namespace name='{NAMESPACE}'><tagUsage {claim}/></namespace>
                </tagsDecl></encodingDesc></teiHeader>"
            );
            check_tag_usage(&tei(&(header + content)), &MemberCounts::new(), &mut faults);
            assert_eq!(faults.iter().map(|fault| fault.message.as_str()).collect::<Vec<_>>(), expected.as_slice());
        }
    }
}
