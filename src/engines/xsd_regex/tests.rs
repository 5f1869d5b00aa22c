use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::xml::Document;

#[test]
fn a_facet_matches_whole_values() {
    let cases = [
        (r"\d+(\.\d+){0,2}", "1.٢.3", "1.2.3.4"),
        (r"[^\p{C}\p{Z}]+", "größe", "a\u{a0}b"),
        (r"\P{C}", "a", "\u{378}"),
        ("a|bc", "bc", "abc"),
        ("^a$", "^a$", "a"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        ("[^a-c-[x]]", "y", "x"),
        ("[-+][a-]", "--", ",a"),
        ("[a&&b~~]", "&", "c"),
        (r"\w\W", "$_", "a1"),
        (r"\S+", "a\u{a0}b", "a b"),
        (r"\i\c*", "é-1", "1é"),
        (r"\p{IsGreek}\P{IsBasicLatin}", "αé", "αe"),
        ("", "", "a"),
    ];
    for (pattern, good, bad) in cases {
        let regex = Lazy::new(pattern).unwrap();
        assert!(regex.is_match(good) && !regex.is_match(bad), "{pattern}");
    }
}

#[test]
fn xpath_has_anchors_groups_and_flags() {
    let cases = [
        ("b+?", "", "abbc", "a[]|bc"),
        ("(?:a)(b)", "", "abc", "[b]|c"),
        ("^b$", "m", "a\nb\nc", "a\n[]|\nc"),
        ("a.b", "s", "a\nb", "[]|"),
        ("a b [ ]", "x", "ab c", "[]|c"),
        ("A.", "qi", "aba.", "ab[]|"),
        (r"\p{Lu}", "i", "aB", "a[]|"),
        (r"\$\i", "", "$\u{10000}", "[]|"),
    ];
    for (pattern, flags, text, expected) in cases {
        let replaced = xpath(pattern, flags).unwrap().replace(text, "[$1]|");
        assert_eq!(replaced, expected, "{pattern}");
    }
    assert!(!xpath("a$", "").unwrap().is_match("a\n"));
}

#[test]
fn back_references_match_within_a_bound() {
    let cases = [
        (r"(\w+) \1$", "", "the the", "the then"),
        (r"^(é)\1", "i", "éÉ", "ée"),
        (r"^(a)?b\1$", "", "b", "ab"),
        (r"^(a)\10$", "", "aa0", "aa"),
        (r"^([a-z-[e]]) \1{2} \p{ L u }", "x", "aaaB", "eeeB"),
    ];
    for (pattern, flags, good, bad) in cases {
        let matcher = Matcher::new(pattern, flags).unwrap();
        assert_eq!([good, bad].map(|text| matcher.is_match(text, &mut 0)), [Ok(true), Ok(false)], "{pattern}");
    }
    let mut work = 0;
    assert!(Matcher::new(r"^(a|aa|a)*\1[bc]", "").unwrap().is_match(&"a".repeat(99), &mut work).is_err() && work > 0);
    assert!(matches!(Matcher::new("(a)+", ""), Ok(Matcher::Linear(_))));
}

#[test]
fn what_is_wrong_is_named() {
    let deep = "(".repeat(10_000);
    let cases = [
        (r"(a\1)", "", "refers to no group"),
        (r"(a)[\1]", "", "no escape"),
        ("(?=a)", "", "look-ahead"),
        ("a", "g", "no flag"),
        ("[b-a]", "", "a range"),
        ("a{3,2}", "", "a count"),
        (r"\p{IsNowhere}", "", "no Unicode category or block"),
        ("a{99999999999999999999999}", "", "too large"),
        (&deep, "", "nested"),
    ];
    for (pattern, flags, reason) in cases {
        assert!(xpath(pattern, flags).unwrap_err().to_string().contains(reason), "{pattern}");
    }
    assert!(Lazy::new("a{99999999999}").is_err() && Lazy::new("a+?").is_err());
}

#[test]
fn the_deepest_nesting_allowed_compiles() {
    assert!(schema(&format!("{}a{}", "(b|c".repeat(50), ")*".repeat(50))).is_ok());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn what_passes_the_syntax_check_compiles(pattern in r"([-ab1é ,^$.|?*+(){}\[\]\\&~:]|\\[sdn]|\[a-|\{1,2\}){0,8}") {
        prop_assert_eq!(Lazy::new(&pattern).is_ok(), schema(&pattern).is_ok());
        prop_assert_ne!(xpath(&pattern, "x").err(), Some(RegexError("the expression is too large".into())));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_regex_suite_passes() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/suites/relaxng/regextest.xml");
    let suite = Document::parse(path, std::fs::read_to_string(path).unwrap()).unwrap();
    assert!(suite.root_element().child_elements().count() > 40);
    for case in suite.root_element().child_elements() {
        let mut parts = case.child_elements();
        let pattern = parts.next().unwrap();
        let regex = schema(pattern.text());
        assert_eq!(regex.is_ok(), pattern.name().local() == "correct", "{}", pattern.text());
        for value in parts {
            let matches = regex.as_ref().unwrap().is_match(value.text());
            assert_eq!(matches, value.name().local() == "valid", "{} on {:?}", pattern.text(), value.text());
        }
    }
}
