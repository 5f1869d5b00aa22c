//! The division of the work on a collection between its partial trees and the whole.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::engines::schematron::{Mode, Pass, Standalone};
use crate::engines::xpath::Needs;
use crate::engines::xpath::tests::reach::boundary;
use crate::xml::Name;

const HEAD: &str = "<head k='h'><p k='h1' xml:id='a'>one</p><x k='h2'/></head>";
const INNER_HEAD: &str = "<head k='i'><x k='i1'>two</x></head>";
const MEMBERS: [&str; 3] = [
    "<doc k='a'><head k='a1'/><p k='a2' to='b'>one<x k='a3'/></p><p k='a4' to='a'><p k='a5'>two</p></p></doc>",
    "<doc k='b'><x k='b1' xml:id='b'><p k='b2'><p k='b3'><p k='b4'><p k='b5'><p k='b6'><x k='b7'>one</x></p></p></p></p></p></x></doc>",
    "<doc k='c'><p k='c1' to='b'><set k='c2'><doc k='c3'>three</doc></set></p><x k='c4'/></doc>",
];

const DECLARATIONS: &str = "<ns prefix='f' uri='urn:f'/><let name='every' value='//p'/><let name='heads' value='/set/head'/>
    <xsl:key name='by' match='p' use='@to'/>
    <xsl:function name='f:top'><xsl:param name='n'/><xsl:sequence select='if ($n/..) then f:top($n/..) else $n'/></xsl:function>
    <xsl:function name='f:last'><xsl:param name='n'/><xsl:sequence select='if ($n/*) then f:last(($n/*)[last()]) else $n'/></xsl:function>";

/// Names the context node alike in every tree.
const LABEL: &str = "<value-of select='ancestor-or-self::*/@k, name()'/>";

fn whole() -> String {
    let [a, b, c] = MEMBERS;
    format!("<!--first--><set k='s'>{HEAD}{a}<set k='t'>{INNER_HEAD}{b}</set>{c}</set>")
}

/// Each partial tree, with the `@k` of the element for which it answers.
fn partial_trees() -> [(String, Option<&'static str>); 5] {
    let [a, b, c] = MEMBERS;
    let within = |content: &str| format!("<set k='s'>{HEAD}{content}</set>");
    [
        (format!("<!--first-->{}", within("")), None),
        (within(a), Some("a")),
        (within(&format!("<set k='t'>{INNER_HEAD}</set>")), Some("t")),
        (within(&format!("<set k='t'>{INNER_HEAD}{b}</set>")), Some("b")),
        (within(c), Some("c")),
    ]
}

fn run(schema: &Schema, tree: &str, scope: Option<&str>, mode: Mode, standalone: Standalone) -> (Vec<String>, Needs) {
    let (document, mut faults) = (Document::parse("/a.xml", tree).unwrap(), Vec::new());
    let scope = scope.map(|k| document.root().descendants().find(|it| it.value("k") == Some(k)).unwrap().id());
    let pass = Pass { boundary: &boundary(), mode, standalone };
    let needs = schema.validate_pass(pass, &document, scope, &Selection::default(), &NO_FILES, &mut faults);
    (texts(faults), needs)
}

/// What the partial trees find together, and what they ask for.
fn near(schema: &Schema) -> (Vec<String>, Needs) {
    let (mut found, mut needs) = (Vec::new(), Needs::Nothing);
    for (tree, scope) in partial_trees() {
        let (faults, own) = run(schema, &tree, scope, Mode::Local, Standalone::Included);
        found.extend(faults);
        needs.include(&own);
    }
    (found, needs)
}

fn rule(context: &str, test: &str, shown: &str) -> String {
    format!(
        r#"<rule context="{context}"><let name="up" value=".."/>
        <report test="{test}">{LABEL}: <value-of select="{shown}"/></report></rule>"#
    )
}

fn of_rules(rules: &[String]) -> Schema {
    schema(&format!("{DECLARATIONS}<pattern>{}</pattern>", rules.concat()), &NO_FILES)
}

fn one_of(words: &'static str) -> impl Strategy<Value = String> + Clone {
    prop::sample::select(words.split_whitespace().map(String::from).collect::<Vec<_>>())
}

fn path() -> impl Strategy<Value = String> + Clone {
    let axis = one_of(
        "child child descendant descendant-or-self self parent parent ancestor ancestor ancestor-or-self \
         following-sibling preceding-sibling following preceding",
    );
    let step = (axis, one_of("* node() p p x head doc set text()")).prop_map(|(axis, test)| format!("{axis}::{test}"));
    let start = one_of(
        ". . . . . . .. .. @k current() root() /* /set $heads $every id('b') key('by','b') f:top(.) f:last(.) ../..",
    );
    let plain = (start, prop::collection::vec(step.clone(), 0..3))
        .prop_map(|(start, steps)| steps.iter().fold(start, |path, step| format!("{path}/{step}")));
    plain.prop_recursive(2, 4, 2, move |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("{a}[{b}]")),
            (inner.clone(), one_of("1 2 last() .='one'")).prop_map(|(a, b)| format!("{a}[{b}]")),
            (inner.clone(), one_of("| except"), inner.clone()).prop_map(|(a, op, b)| format!("({a} {op} {b})")),
            (inner.clone(), step.clone()).prop_map(|(a, b)| format!("(for $v in {a} return $v/{b})")),
            (one_of("reverse tail outermost"), inner).prop_map(|(function, a)| format!("{function}({a})")),
        ]
    })
}

fn value() -> impl Strategy<Value = String> + Clone {
    let form =
        one_of("count(#) count(#) (#)/@k string-join(#) (#)/name() (#)/path() (#)/has-children() count($up/(#))");
    (form, path()).prop_map(|(form, path)| form.replace('#', &path))
}

fn any_rule() -> impl Strategy<Value = String> {
    let context = one_of(
        "p p x * * head doc set / /* @k @to text() comment() doc/p set//x /set/head/p p[1] doc[2] *[last()] /set/doc[1]/p \
         (p|x)/*[1] id('b')",
    );
    let filter = prop::option::weighted(0.3, path());
    (context, filter, prop::option::of(path()), value()).prop_map(|(context, filter, test, shown)| {
        let filter = filter.filter(|_| context != "/").map(|filter| format!("[{filter}]")).unwrap_or_default();
        rule(&format!("{context}{filter}"), test.as_deref().unwrap_or("true()"), &shown)
    })
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() })]

    #[test]
    fn near_and_far_together_find_what_the_whole_tree_gives(rules in prop::collection::vec(any_rule(), 1..4)) {
        let schema = of_rules(&rules);
        let (mut found, needs) = near(&schema);
        let far = run(&schema, &whole(), None, Mode::NonLocal, Standalone::Included).0;
        prop_assert!(needs.is_non_local() || far.is_empty(), "nothing asked for {far:?}");
        found.extend(far);
        let mut expected = texts(faults(&schema, &whole(), &NO_FILES));
        prop_assert!(expected.iter().all(|message| !message.contains("evaluated")), "{expected:?}");
        found.sort();
        expected.sort();
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn the_whole_tree_is_asked_for_only_where_a_far_rule_applies() {
    let named = |name| Needs::Elements(vec![Name::new("", name)]);
    for (context, test, shown, expected) in [
        ("p", "ancestor::doc//x", "$heads/p", Needs::Nothing),
        ("p", "f:last(.)", "f:top(.)/@k", Needs::Nothing),
        ("p", "$every", "1", named("p")),
        ("p[@to]", "id(@to)", "1", Needs::Everything),
        ("p[@absent]", "id(@absent)", "1", Needs::Nothing),
        ("absent[//x]", "true()", "1", Needs::Nothing),
        ("p[//x]", "true()", "1", named("x")),
        ("/*[count(//absent) > 1]", "true()", "1", named("absent")),
        ("*[@to]", "normalize-space(.)", "1", Needs::Nothing),
        ("*[@k]", "normalize-space(.)", "1", Needs::Everything),
        ("p", "false()", "count(//x)", Needs::Nothing),
        ("p", "true()", "count(//x)", named("x")),
        ("/set/head/p[1]", "true()", "1", Needs::Nothing),
    ] {
        assert_eq!(near(&of_rules(&[rule(context, test, shown)])).1, expected, "{context}: {test}, {shown}");
    }
}

#[test]
fn a_key_of_another_document_is_near_unless_it_looks_back() {
    for (filter, is_non_local) in [("@to", false), ("@to = $every/@to", true)] {
        let key = format!("<xsl:key name='other' match='p[{filter}]' use='@to'/>");
        let rule = rule("x", "doc-available('o.xml') and key('other', 'b', doc('o.xml'))", "1");
        let schema = schema(&format!("{DECLARATIONS}{key}<pattern>{rule}</pattern>"), &NO_FILES);
        assert_eq!(near(&schema).1.is_non_local(), is_non_local, "{filter}");
    }
}

#[test]
fn patterns_that_assume_a_lone_document_can_be_run_apart() {
    let patterns = [
        showing("/doc", "'context'"),
        showing("/", "'relative', count(doc)"),
        showing("head", "'variable', count($own)"),
        showing("head", "'either', count(/(doc | set))"),
        showing("doc/head", "'plain'"),
    ];
    let schema = schema(&format!("<let name='own' value='/doc/p'/>{}", patterns.concat()), &NO_FILES);
    let found = |standalone| run(&schema, MEMBERS[0], None, Mode::All, standalone).0;
    assert_eq!(found(Standalone::Only), ["relative 1", "context", "variable 2"]);
    assert_eq!(found(Standalone::LeftOut), ["either 1", "plain"]);
    assert!(schema.assumes_standalone_document(&boundary()));
    assert!(!of_rules(&[rule("p", "/set", "1")]).assumes_standalone_document(&boundary()));
}

#[test]
fn a_rule_that_does_not_compile_is_reported_by_the_near_pass_alone() {
    let schema = of_rules(&[rule("p", "1 +", "1")]);
    assert_eq!(run(&schema, &whole(), None, Mode::Local, Standalone::Included).0.len(), 1);
    assert_eq!(run(&schema, &whole(), None, Mode::NonLocal, Standalone::Included).0.len(), 0);
}

#[test]
fn a_long_chain_of_variables_is_far_and_overflows_nothing() {
    let chain: String = (0..5000).map(|n| format!("<let name='v{n}' value='$v{}'/>", n + 1)).collect();
    let schema = schema(&format!("{chain}<let name='v5000' value='1'/>{}", showing("p", "$v0")), &NO_FILES);
    assert_eq!(near(&schema).1, Needs::Everything);
}
