//! Schemas and documents that are large, deep or built to multiply.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Files, assert_verdicts, compact, faults, xml};
use crate::engines::relaxng::{Error, Grammar};

#[track_caller]
fn assert_refused(result: Result<Grammar, Error>, reason: &str) {
    let error = result.err().unwrap().to_string();
    assert!(error.contains(reason), "{error}");
}

/// Definitions `d0` to `d{count}`, each but the last made of the next.
fn chain(count: usize, body: impl Fn(&str) -> String, last: &str) -> String {
    let links: String = (0..count).map(|index| format!("d{index} = {}\n", body(&format!("d{}", index + 1)))).collect();
    format!("start = element r {{ d0 }}\n{links}d{count} = {last}")
}

#[test]
fn deep_nesting_is_refused() {
    assert_refused(compact(&"(".repeat(100_000)), "nested more than 100 deep");
    assert_refused(compact(&"a [".repeat(100_000)), "nested more than 100 deep");
    assert_refused(compact(&chain(5000, |next| format!("{next}?"), "text")), "too deeply nested");
    let deep = xml("element", &format!("name='r'>{}<text/>{}", "<group>".repeat(500), "</group>".repeat(500)));
    assert_refused(Files::new(&[("a.rng", &deep)]).compile("a.rng"), "too deeply nested");
}

#[test]
fn a_long_chain_of_elements_is_not_deep() {
    let grammar = compact(&chain(3000, |next| format!("element e {{ {next}? }}"), "empty")).unwrap();
    assert_verdicts(&grammar, &["<e><e/></e>"], &["<e/><e/>"]);
}

#[test]
fn files_that_multiply_one_another_are_refused() {
    let mut files = Files::new(&[("40.rng", &xml("text", &format!("><!--{}-->", "x".repeat(100_000))))]);
    for index in 0..40 {
        let reference = format!("<externalRef href='{}.rng'/>", index + 1);
        files.0.insert(format!("{index}.rng"), xml("group", &format!(">{reference}{reference}")));
    }
    assert_refused(files.compile("0.rng"), "too large");
}

#[test]
fn definitions_that_double_are_shared_and_not_written_out() {
    let grammar = compact(&chain(60, |next| format!("{next}, {next}"), "element a { empty }")).unwrap();
    assert_eq!(faults(&grammar, "<r><a/><a/></r>").len(), 1);
}

#[test]
fn regular_expressions_have_a_budget() {
    let patterns: String = (0..200).map(|index| format!("pattern = '{index}\\p{{L}}{{150}}' ")).collect();
    assert_refused(
        compact(&format!("element r {{ xsd:string {{ {patterns} }} }}")),
        "regular expressions are too large",
    );
}

#[test]
fn a_wide_model_is_cheap() {
    let members: Vec<String> = (0..1500).map(|index| format!("element e{index} {{ empty }}?")).collect();
    let content: String = (0..1500).rev().map(|index| format!("<e{index}/>")).collect();
    assert_verdicts(&compact(&format!("element r {{ {} }}", members.join("&"))).unwrap(), &[&content], &["<e1/><e1/>"]);
}

#[test]
fn strange_names_do_not_use_up_the_work_allowed() {
    let members: Vec<String> = (0..10_000).map(|index| format!("element e{index} {{ empty }}")).collect();
    let grammar =
        compact(&format!("namespace l = '' element r {{ ({} | element * - l:* {{ empty }})* }}", members.join("|")));
    let content: String = (0..12_000).map(|index| format!("<s{index} xmlns='urn:s'/>")).collect();
    assert_verdicts(&grammar.unwrap(), &[&content], &["<s1/>"]);
}

#[test]
fn work_without_end_leaves_the_document_unchecked_and_the_grammar_usable() {
    let doubling = |next: &str| format!("(xsd:string - {next}) | (string - {next})");
    let grammar =
        compact(&chain(60, doubling, "xsd:string").replace("{ d0 }", "{ d0 | element a { empty } }")).unwrap();
    let found = faults(&grammar, &format!("<r>{}</r>", "x".repeat(16_000)));
    assert_eq!(found.iter().map(|it| (&*it.rule, it.unchecked)).collect::<Vec<_>>(), [("schema/too-complex", true)]);
    assert_verdicts(&grammar, &["<a/>"], &["<b/>"]);
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "element r {", "attribute a {", "list {", "mixed {", "grammar {", "div {", "start =", "a =", "a |=", "}", "}", "(",
    ")", "[", "]", ",", "|", "&", "*", "?", "-", "~", ">>", "=", "a", "text", "empty", "string", "xsd:int", "'1'", "'''",
    "namespace n = 'n'", "default", "inherit", "n:a", "n:*", "parent", "include", "external", "## é\n", "\\x{", "\\",
];

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_compact_text_is_compiled_or_refused_at_a_line(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..12)) {
        let schema = pieces.join(" ");
        if let Err(error) = compact(&schema) {
            prop_assert!(error.place.is_some_and(|(_, line)| (1..=schema.split('\n').count()).contains(&(line as usize))));
        }
    }
}
