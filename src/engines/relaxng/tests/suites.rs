//! The conformance suites that come with Jing.

use std::collections::HashMap;
use std::path::Path;

use super::{Files, compact, faults};
use crate::engines::relaxng::datatype::XSD_LIBRARY;
use crate::engines::relaxng::{Grammar, NAMESPACE};
use crate::xml::{Document, Node};

fn suite(name: &str) -> Document {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/suites/relaxng").join(name);
    Document::parse(&path, std::fs::read_to_string(&path).unwrap()).unwrap()
}

fn named<'d>(parent: Node<'d>, name: &'d str) -> impl Iterator<Item = Node<'d>> {
    parent.child_elements().filter(move |child| child.name().local() == name)
}

fn cases(suite: &Document) -> Vec<Node<'_>> {
    suite.root().descendant_elements().filter(|node| node.name().local() == "testCase").collect()
}

fn escaped(text: &str) -> String {
    let escape = |character| match character {
        '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(character)),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}

/// The element in `holder` as it is written, or else the text.
fn content(holder: Node<'_>) -> String {
    let Some(element) = holder.child_elements().next() else { return holder.text().into() };
    let span = element.span();
    // The one entity of the suites is declared in their own DOCTYPE.
    holder.document().source(0).text()[span.start as usize..span.end as usize].replace("&dii;", "<\u{e14}\u{e35}/>")
}

fn add_resources(holder: Node<'_>, folder: &str, files: &mut Files) {
    for resource in named(holder, "resource") {
        files.0.insert(format!("{folder}{}", resource.value("name").unwrap()), content(resource));
    }
    for inner in named(holder, "dir") {
        add_resources(inner, &format!("{folder}{}/", inner.value("name").unwrap()), files);
    }
}

/// The files of a case with its schema under `path`, and whether that is correct.
fn files_of(case: Node<'_>, path: &str) -> (Files, bool) {
    let schema = named(case, "correct").chain(named(case, "incorrect")).next().unwrap();
    let mut files = Files(HashMap::from([(path.into(), content(schema))]));
    add_resources(case, "", &mut files);
    (files, schema.name().local() == "correct")
}

#[test]
#[ignore = "needs ../shared"]
fn the_specification_suite_passes() {
    let suite = suite("spectest.xml");
    let (mut wrong, mut documents) = (Vec::new(), 0);
    for case in cases(&suite) {
        let (files, is_correct) = files_of(case, "main.rng");
        let grammar = files.compile("main.rng");
        if grammar.is_ok() != is_correct {
            wrong.push(format!("schema on line {}: {:?}", case.line(), grammar.as_ref().err()));
        }
        let Ok(grammar) = grammar else { continue };
        for instance in named(case, "valid").chain(named(case, "invalid")) {
            let found = faults(&grammar, &content(instance));
            documents += 1;
            if found.is_empty() != (instance.name().local() == "valid") {
                wrong.push(format!("document on line {}: {found:?}", instance.line()));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
    assert_eq!((cases(&suite).len(), documents), (385, 580));
}

/// A correct case need only be right in its syntax, so it must fare as the same schema in XML does.
#[test]
#[ignore = "needs ../shared"]
fn the_compact_syntax_suite_passes() {
    let suite = suite("compacttest.xml");
    let mut wrong = Vec::new();
    for case in cases(&suite) {
        let (files, is_correct) = files_of(named(case, "compact").next().unwrap(), "main.rnc");
        let twin_compiles = named(case, "xml").any(|xml| files_of(xml, "main.rng").0.compile("main.rng").is_ok());
        let compiled = files.compile("main.rnc");
        if compiled.is_ok() != (is_correct && twin_compiles) || is_correct && files.load("main.rnc").is_err() {
            wrong.push(format!("line {}: {:?}", case.line(), compiled.err()));
        }
    }
    assert_eq!(wrong, [""; 0]);
    assert_eq!(cases(&suite).len(), 87);
}

#[test]
#[ignore = "needs ../shared"]
fn the_regular_expression_suite_passes_as_facets() {
    let suite = suite("regextest.xml");
    for case in cases(&suite) {
        let pattern = case.child_elements().next().unwrap();
        let grammar = compact(&format!("element v {{ xsd:string {{ pattern = '''{}''' }} }}", pattern.text()));
        assert_eq!(grammar.is_ok(), pattern.name().local() == "correct", "{}", pattern.text());
        for value in named(case, "valid").chain(named(case, "invalid")) {
            assert_eq!(accepts(grammar.as_ref().unwrap(), value), value.name().local() == "valid", "{}", value.line());
        }
    }
    assert!(!cases(&suite).is_empty());
}

fn declarations(value: Node<'_>) -> String {
    value.namespaces().map(|(prefix, namespace)| format!(" xmlns:{prefix}='{namespace}'")).collect()
}

fn typed(pattern: &str) -> Grammar {
    let schema = format!("<element name='v' xmlns='{NAMESPACE}' datatypeLibrary='{XSD_LIBRARY}'>{pattern}</element>");
    Files::new(&[("a.rng", &schema)]).compile("a.rng").unwrap()
}

fn accepts(grammar: &Grammar, value: Node<'_>) -> bool {
    let doctype = value.value("internalSubset").map(|subset| format!("<!DOCTYPE v [{subset}]>")).unwrap_or_default();
    faults(grammar, &format!("{doctype}<v{}>{}</v>", declarations(value), escaped(value.text()))).is_empty()
}

#[test]
#[ignore = "needs ../shared"]
fn the_datatype_suite_passes() {
    let suite = suite("xsdtest.xml");
    let (mut wrong, mut checks) = (Vec::new(), 0);
    let mut check = |grammar: &Grammar, value: Node<'_>, expected: bool| {
        checks += 1;
        if accepts(grammar, value) != expected {
            wrong.push(value.line());
        }
    };
    for datatype in suite.root_element().child_elements() {
        let name = datatype.value("name").unwrap();
        let plain = typed(&format!("<data type='{name}'/>"));
        let with = |facet, limit| typed(&format!("<data type='{name}'><param name='{facet}'>{limit}</param></data>"));
        for test in datatype.child_elements() {
            let values: Vec<Node<'_>> = test.descendant_elements().filter(|it| it.name().local() == "value").collect();
            match test.name().local() {
                "valid" => check(&plain, test, true),
                "invalid" => check(&plain, test, false),
                "length" => check(&with("length", test.value("value").unwrap()), test, true),
                "equiv" => {
                    for one in &values {
                        let (declarations, text) = (declarations(*one), escaped(one.text()));
                        let grammar = typed(&format!("<value type='{name}'{declarations}>{text}</value>"));
                        values.iter().for_each(|other| check(&grammar, *other, one.parent() == other.parent()));
                    }
                }
                order => {
                    assert!(matches!(order, "lessThan" | "incomparable"));
                    check(&with("maxExclusive", values[1].text()), values[0], order == "lessThan");
                    check(&with("minExclusive", values[0].text()), values[1], order == "lessThan");
                    check(&with("minInclusive", values[1].text()), values[0], false);
                    check(&with("maxInclusive", values[0].text()), values[1], false);
                }
            }
        }
    }
    assert_eq!(wrong, [0; 0]);
    assert_eq!(checks, 2625);
}
