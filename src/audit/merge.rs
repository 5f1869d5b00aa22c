//! One fault gives one finding, however many layers can see it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::rule::{Severity, covers};
use crate::checks::profile::{drop_restated, is_built_in, is_vocabulary_rule};
use crate::xml::{Attribute, Document, Fault, Name, NodeId, chars};

type Place = (NodeId, Option<Name>);

fn place(fault: &Fault) -> Option<Place> {
    fault.site.node.map(|node| (node, fault.site.attribute))
}

fn is_in(family: &str, fault: &Fault) -> bool {
    covers(family, &fault.rule)
}

/// Drops each fault that another one tells better. An error only ever gives way to an error.
pub fn merge(document: &Document, faults: &mut Vec<Fault>) {
    if faults.len() < 2 {
        return;
    }
    drop_repeats(faults);
    drop_restated(faults);
    let errors = |faults: &[Fault], wanted: &dyn Fn(&Fault) -> bool| -> FxHashSet<Place> {
        faults.iter().filter(|fault| fault.severity == Severity::Error && wanted(fault)).filter_map(place).collect()
    };
    let at = |places: &FxHashSet<Place>, fault: &Fault| {
        !fault.unchecked && place(fault).is_some_and(|it| places.contains(&it))
    };

    // What is not known at all is not worth measuring against a profile as well.
    let unknown = errors(faults, &|fault| is_vocabulary_rule(&fault.rule));
    faults.retain(|fault| !(is_in("openedition", fault) && at(&unknown, fault)));
    let unknown = errors(faults, &|fault| is_built_in(&fault.rule) && fault.rule.ends_with("/unknown-element"));
    faults.retain(|fault| is_built_in(&fault.rule) || !at(&unknown, fault));

    // Built-in rules and profiles know how to mend a value, and OpenEdition's name the profiles that would allow a construct.
    let explained = errors(faults, &|fault| {
        let knows_values = is_in("tei", fault) || is_in("xml", fault) || !is_built_in(&fault.rule);
        is_in("openedition", fault) || fault.site.attribute.is_some() && knows_values
    });
    faults.retain(|fault| !(is_in("schema", fault) && at(&explained, fault)));

    // On content a grammar is the more exact. It tells what is missing at the next child or at the end tag, where
    // a built-in rule tells it at the parent.
    let mut disordered = FxHashSet::default();
    for (node, _) in errors(faults, &|fault| is_in("schema", fault) && fault.site.attribute.is_none()) {
        disordered.insert((node, None));
        disordered.extend(document.node(node).parent().map(|parent| (parent.id(), None)));
    }
    faults.retain(|fault| !(is_in("tei", fault) && fault.severity == Severity::Error && at(&disordered, fault)));

    let siblings = |fault: &Fault| place(fault).and_then(|(node, _)| Some((document.node(node).parent()?.id(), None)));
    faults.retain(|it| {
        !(it.rule == "tei/application-content" && siblings(it).is_some_and(|it| disordered.contains(&it)))
    });

    // A value that is not even allowed need not be doubted as well.
    let invalid = errors(faults, &|fault| is_in("schema", fault) && fault.site.attribute.is_some());
    faults.retain(|fault| !(fault.severity < Severity::Error && !is_in("schematron", fault) && at(&invalid, fault)));

    drop_what_schematron_repeats(document, faults);
    drop_guesses(document, faults);
}

/// An attribute that holds an entity which we could not read has a value that we do not know.
fn drop_guesses(document: &Document, faults: &mut Vec<Fault>) {
    if !faults.iter().any(|fault| fault.unchecked && is_in("xml", fault)) {
        return;
    }
    faults.retain(|fault| {
        let Some(attribute) = attribute_of(document, fault).filter(|_| !fault.unchecked) else { return true };
        let span = attribute.span();
        let written =
            document.source(span.source).text().get(span.start as usize..span.end as usize).unwrap_or_default();
        let mut names = attribute.value().split('&').skip(1).filter_map(|rest| Some(rest.split_once(';')?.0));
        fault.rule.ends_with("/unknown-attribute")
            || !names.any(|name| name != "amp" && written.contains(&format!("&{name};")))
    });
}

fn attribute_of<'d>(document: &'d Document, fault: &Fault) -> Option<Attribute<'d>> {
    document.node(fault.site.node?).attribute_named(fault.site.attribute?)
}

/// Two grammars, or a grammar and a profile, often say the very same. Two Schematron tests are two, even with one text.
fn drop_repeats(faults: &mut Vec<Fault>) {
    let mut seen = FxHashSet::default();
    let first: Vec<bool> = faults
        .iter()
        .map(|fault| is_in("schematron", fault) || seen.insert((fault.severity, fault.site, &fault.message)))
        .collect();
    let mut first = first.into_iter();
    faults.retain(|_| first.next().unwrap_or(true));
}

/// A built-in warning on an attribute gives way to a schema's own rule about that attribute of that element.
fn drop_what_schematron_repeats(document: &Document, faults: &mut Vec<Fault>) {
    let mut said: FxHashMap<NodeId, Vec<String>> = FxHashMap::default();
    for fault in faults.iter().filter(|fault| is_in("schematron", fault) && fault.severity >= Severity::Warning) {
        if let Some(node) = fault.site.node {
            let mentions = fault.message.split('@').skip(1);
            let names = mentions.filter_map(|rest| rest.split(|it: char| !it.is_alphanumeric() && it != '-').next());
            said.entry(node).or_default().extend(names.map(String::from));
        }
    }
    faults.retain(|fault| {
        let Some((node, Some(attribute))) = place(fault) else { return true };
        let mentioned = said.get(&node).is_some_and(|names| names.iter().any(|name| name == attribute.local()));
        // Of several pointers in one attribute, the rule may mean another.
        let is_only_pointer = || {
            is_in("corpus", fault)
                && attribute_of(document, fault).is_some_and(|it| chars::tokens(it.value()).count() == 1)
        };
        !(mentioned && (is_in("tei", fault) || is_only_pointer()) && fault.severity < Severity::Error)
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::xml::Site;

    fn kept(choose: impl Fn(&Document) -> Vec<(&'static str, Severity, Site, &'static str)>) -> Vec<String> {
        let document = Document::parse("a.xml", "<a><b when='x'/><c/></a>").unwrap();
        let described = choose(&document).into_iter();
        let mut faults = described
            .map(|(rule, severity, site, text)| Fault::of(rule, severity, site, format!("{text} {rule}")))
            .collect();
        merge(&document, &mut faults);
        faults.into_iter().map(|fault| fault.rule.into_owned()).collect()
    }

    fn when(document: &Document) -> Site {
        document.root_element().first_child().unwrap().attribute("when").unwrap().into()
    }

    #[test]
    fn a_built_in_rule_tells_a_bad_value_better_than_a_grammar() {
        let rules =
            kept(|it| vec![("schema/x", Severity::Error, when(it), ""), ("tei/x", Severity::Error, when(it), "")]);
        assert_eq!(rules, ["tei/x"]);
    }

    #[test]
    fn an_error_never_gives_way_to_a_warning() {
        let rules =
            kept(|it| vec![("schema/x", Severity::Error, when(it), ""), ("tei/x", Severity::Warning, when(it), "")]);
        assert_eq!(rules, ["schema/x"]);
    }

    #[test]
    fn a_missing_child_is_told_once_though_at_different_places() {
        let rules = kept(|it| {
            let root = it.root_element();
            vec![
                ("tei/x", Severity::Error, root.into(), ""),
                ("schema/x", Severity::Error, root.first_child().unwrap().into(), ""),
            ]
        });
        assert_eq!(rules, ["schema/x"]);
    }

    #[test]
    fn a_warning_gives_way_only_to_a_rule_about_the_same_attribute() {
        let with = |text| {
            kept(|it| {
                let element = it.root_element().first_child().unwrap().into();
                vec![("tei/x", Severity::Warning, when(it), ""), ("schematron/x", Severity::Warning, element, text)]
            })
        };
        assert_eq!(with("Use @when alone."), ["schematron/x"]);
        assert_eq!(with("Give @when-iso too."), ["tei/x", "schematron/x"]);
    }
}
