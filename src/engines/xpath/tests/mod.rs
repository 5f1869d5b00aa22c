mod limits;
pub mod reach;
mod shortcuts;

use std::sync::Arc;

use super::{Declarations, Error, Expression, Namespaces, Scope, Session, StaticContext};
use crate::xml::Document;

fn document(text: &str) -> Document {
    Document::parse("sample.xml", text).unwrap()
}

fn sample() -> Document {
    document(include_str!("sample.xml"))
}

fn compile(text: &str) -> Result<Expression, Error> {
    Expression::compile(text, &Namespaces::new("").bind("x", "urn:x"))
}

fn values(session: &Session<'_>, expression: &Expression) -> Result<Vec<String>, Error> {
    Ok(session.evaluate(expression)?.into_iter().map(|found| found.value).collect())
}

/// In a table, each expression is followed by what Saxon-HE 9.9 gives for it on the sample: its items, or `error`.
fn check_table(table: &str, xpath1: bool) {
    let statics = Arc::new(StaticContext { namespaces: Namespaces::new("").bind("x", "urn:x"), base: None, xpath1 });
    let (document, declarations) = (sample(), Declarations::default());
    let lines: Vec<&str> = table.lines().filter(|line| !line.is_empty() && !line.starts_with("# ")).collect();
    let mut wrong = Vec::new();
    for case in lines.chunks(2) {
        let (text, expected) = (case[0], case[1].strip_prefix("  → ").unwrap());
        let compiled = Scope::new(&statics, &declarations).expression(text);
        let outcome = compiled.and_then(|expression| values(&Session::new(&document), &expression));
        let bracketed =
            |values: &Vec<String>| values.iter().map(|value| format!("[{value}]")).collect::<Vec<_>>().join(" ");
        let found = outcome.as_ref().map_or("error".into(), bracketed);
        if found != expected {
            wrong.push(format!("{text}\n  expected {expected}\n  found    {found} {:?}", outcome.err()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn values_are_those_of_saxon() {
    check_table(include_str!("values.txt"), false);
}

#[test]
fn values_in_xpath_1_are_those_of_saxon() {
    check_table(include_str!("values-xpath1.txt"), true);
}

#[test]
fn a_mistake_is_located_and_explained() {
    for (text, offset, message) in [
        ("//a[", 4, "expected an expression, but the expression ends"),
        ("//a[1", 5, "expected \"]\", but the expression ends"),
        ("é b", 3, "expected an operator, found \"b\""),
        ("1 + cuont(a)", 4, "there is no function cuont(); did you mean count()?"),
        ("a/ancestr::b", 2, "there is no axis ancestr; did you mean ancestor?"),
        ("a/q:b", 2, "the prefix q is not bound to a namespace"),
        ("substring('a')", 0, "substring() takes 2 to 3 arguments, not 1"),
        ("for $item in a return $itme", 22, "there is no variable $itme; did you mean $item?"),
        ("1 cast as integer", 10, "there is no type integer; did you mean xs:integer?"),
        ("a = 'b", 4, "this string is not closed"),
        ("map { 1: 2 }", 4, "maps, arrays and functions as values are not supported"),
    ] {
        let error = compile(text).unwrap_err();
        assert_eq!((error.offset, error.to_string().as_str()), (Some(offset), message), "{text}");
    }
}

#[test]
fn the_default_namespace_is_for_elements_only() {
    let document = document("<r xmlns='urn:d'><a n='1'/><a xmlns='' n='2'/></r>");
    let expression = Expression::compile("//a/@n", &Namespaces::new("urn:d")).unwrap();
    assert_eq!(values(&Session::new(&document), &expression).unwrap(), ["1"]);
}

#[test]
fn nodes_have_sites_and_values_have_none() {
    let document = document("<r>\n<a\n n='1'/></r>");
    let found = Session::new(&document).evaluate(&compile("//a, //@n, 1").unwrap()).unwrap();
    let lines: Vec<_> = found.iter().map(|found| found.site.map(|site| document.locate(site.span).0.line)).collect();
    assert_eq!(lines, [Some(2), Some(3), None]);
}

#[test]
fn selects_nodes_and_tests_each() {
    let document = sample();
    let session = Session::new(&document);
    let test = compile("//b[@n = current()/@n + 1]").unwrap();
    let nodes = session.select(&compile("//a").unwrap()).unwrap();
    let outcomes: Vec<bool> = nodes.into_iter().map(|node| session.test(&test, node).unwrap()).collect();
    assert_eq!(outcomes, [true, false, false]);
    assert!(session.select(&compile("1").unwrap()).is_err());
}

#[test]
fn reads_no_file_without_a_loader() {
    let error = Session::new(&sample()).evaluate(&compile("doc('Cargo.toml')").unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "cannot read \"Cargo.toml\": no other file may be read here");
}
