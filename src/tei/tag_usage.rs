//! Do the claims of `tagUsage` hold?

use rustc_hash::FxHashMap;

use super::NAMESPACE;
use super::lookup::{at, is, is_any, value};
use crate::base::phrase;
use crate::base::rule::{Defect, Layer, Rule, Severity};
use crate::xml::{Attribute, Document, Fault, Node, XINCLUDE_NAMESPACE};

pub(super) const TAG_USAGE: Rule = Rule {
    id: "corpus/tag-usage",
    layer: Layer::Corpus,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    summary: "A tagUsage element declares a count that the text does not have.",
    explanation: "@occurs says how often an element occurs in the text, the header left out, and @withId how many of \
        those have an xml:id. The figures go stale as soon as the text is edited. Write the count that was found, or \
        drop the attribute.\n\nThe counts of a corpus whose members are in files of their own are not checked; those \
        of each member are.",
};

/// All the elements of a name, and those with an id.
type Counts = FxHashMap<(&'static str, &'static str), [u64; 2]>;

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
    let Some(counts) = elements.first().and_then(|_| count(document.root_element())) else { return Vec::new() };
    let claims = elements.into_iter().filter_map(|element| claim(element, 0, &counts));
    claims.map(|(name, _, claim)| (name.into(), claim)).collect()
}

/// Checks the claims of `tagUsage` against the true counts.
pub fn check_tag_usage(document: &Document, faults: &mut Vec<Fault>) {
    let mut owners = vec![document.root_element()];
    while let Some(owner) = owners.pop() {
        owners.extend(owner.children().filter(|child| is_any(*child, &["TEI", "teiCorpus"])));
        let claims = at(owner, CLAIMS);
        if claims.iter().any(|claim| claim.attribute("occurs").or(claim.attribute("withId")).is_some())
            && let Some(counts) = count(owner)
        {
            faults.extend(claims.into_iter().flat_map(|claim| check(claim, &counts)));
        }
    }
}

/// The counts in `text`, in the other resources, and in headers; none if part of the content is elsewhere.
fn count(owner: Node<'_>) -> Option<[Counts; 3]> {
    let mut counts: [Counts; 3] = Default::default();
    let (mut part, mut part_end) = (1, owner.id());
    for element in owner.descendant_elements() {
        if element.id() >= part_end {
            part = ["text", "", "teiHeader"].iter().position(|name| is(element, name)).unwrap_or(1);
            part_end = if part == 1 { element.id() } else { element.end() };
        }
        let name = element.name();
        if part != 2 && (element.is_stand_in() || name.is(XINCLUDE_NAMESPACE, "include")) {
            return None;
        }
        let [all, with_id] = counts[part].entry((name.namespace(), name.local())).or_default();
        *all += 1;
        *with_id += u64::from(element.attribute("xml:id").is_some());
    }
    Some(counts)
}

fn check(element: Node<'_>, counts: &[Counts; 3]) -> Vec<Fault> {
    let stale = |(index, which): (usize, &str)| {
        let (name, attribute, Claim { declared, found }) = claim(element, index, counts)?;
        let (declared, actual) = (phrase::thousands(declared), found?);
        let message = format!("<{name}>{which}: declared {declared}, found {}", phrase::thousands(actual));
        let help = format!("Write {}=\"{actual}\". The header does not count.", attribute.written_name());
        Some(Fault::new(&TAG_USAGE, attribute, message).help(help))
    };
    ["", " with an id"].into_iter().enumerate().filter_map(stale).collect()
}

/// What a `tagUsage` says in `@occurs` (index 0) or `@withId` (1), and of which element.
fn claim<'d>(element: Node<'d>, index: usize, counts: &[Counts; 3]) -> Option<(&'d str, Attribute<'d>, Claim)> {
    let (name, attribute) = (value(element, "gi")?, element.attribute(["occurs", "withId"][index])?);
    let namespace = element.parent().and_then(|parent| value(parent, "name")).unwrap_or(NAMESPACE);
    let declared: u64 = attribute.value().trim().parse().ok()?;
    let count = |counts: &FxHashMap<(&str, &str), [u64; 2]>| counts.get(&(namespace, name)).map_or(0, |it| it[index]);
    let [text, resources, headers] = [count(&counts[0]), count(&counts[1]), count(&counts[2])];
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
            ("gi='p' occurs='9'", "<include xmlns='http://www.w3.org/2001/XInclude' href='a.xml'/>", None),
        ] {
            let mut faults = Vec::new();
            let header = format!(
                "<teiHeader><encodingDesc><p/><tagsDecl><namespace name='{NAMESPACE}'><tagUsage {claim}/></namespace>
                </tagsDecl></encodingDesc></teiHeader>"
            );
            check_tag_usage(&tei(&(header + content)), &mut faults);
            assert_eq!(faults.iter().map(|fault| fault.message.as_str()).collect::<Vec<_>>(), expected.as_slice());
        }
    }
}
