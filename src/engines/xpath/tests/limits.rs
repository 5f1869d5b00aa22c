//! No expression hangs, exhausts memory or panics.

use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Session, compile, sample, values};

fn failure(text: &str) -> String {
    let outcome = compile(text).and_then(|expression| Session::new(&sample()).evaluate(&expression));
    outcome.unwrap_err().to_string()
}

fn on_a_workers_stack(test: fn()) {
    std::thread::Builder::new().stack_size(64 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_nesting_is_refused() {
    on_a_workers_stack(|| {
        for (before, after) in
            [("(", ")"), ("a[", "]"), ("not(", ")"), ("1+", ""), ("a/", ""), ("a!", ""), ("", "[1]"), ("", "=>abs()")]
        {
            let text = format!("{}a{}", before.repeat(20_000), after.repeat(20_000));
            assert_eq!(failure(&text), "the expression is nested too deeply", "{before}{after}");
        }
    });
}

#[test]
fn long_lists_are_not_deep() {
    let text = format!("count({}), {}", ["//i"; 5000].join(" | "), ["//zz"; 5000].join(" or "));
    assert_eq!(values(&Session::new(&sample()), &compile(&text).unwrap()).unwrap(), ["1", "false"]);
}

#[test]
fn a_runaway_ends_and_spares_other_expressions() {
    let document = sample();
    let session = Session::new(&document);
    let runaway = "let $s := string-join((1 to 9999) ! 'abcdefghij') return count((1 to 999999999999)[starts-with($s, string())])";
    let error = session.evaluate(&compile(runaway).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "the evaluation takes too many steps");
    assert_eq!(values(&session, &compile("count(1 to 99999)").unwrap()).unwrap(), ["99999"]);
}

#[test]
fn memory_is_bounded() {
    let doubling = format!("let $s := 'abcdefgh'{} return $s", ", $s := $s || $s".repeat(30));
    assert_eq!(failure(&doubling), "the evaluation needs too much memory");
    let copies = "let $s := string-join((1 to 9999) ! 'abcdefghij') return reverse((1 to 99999) ! ($s || .))";
    assert_eq!(failure(copies), "the evaluation needs too much memory");
}

#[test]
fn a_cancelled_session_stops() {
    let (document, cancel) = (sample(), AtomicBool::new(true));
    let error = Session::new(&document).with_cancel(&cancel).evaluate(&compile("//a").unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "the evaluation was cancelled");
}

#[test]
fn what_is_too_large_to_tell_is_no_answer() {
    assert_eq!(failure(&format!("'{}' cast as xs:integer", "9".repeat(50))), "a number is too large");
}

const AWKWARD: [&str; 24] = [
    "()",
    "''",
    "'é[Y,99-1][f0,9]$9\\'",
    "'#,,0.é'",
    "0",
    "-1",
    "0.0000000000000000000000000001",
    "79228162514264337593543950335.0",
    "170141183460469231731687303715884105727",
    "(-170141183460469231731687303715884105727 - 1)",
    "1e308",
    "(0e0 div 0)",
    "xs:float('-INF')",
    "true()",
    "(/)",
    "//@*",
    "(//@n)[1]",
    "/r/namespace::x",
    "xs:date('-2147483647-01-01+14:00')",
    "xs:dateTime('2147483647-12-31T23:59:59.999999999')",
    "xs:time('00:00:00Z')",
    "xs:yearMonthDuration('P2147483647M')",
    "xs:dayTimeDuration('-PT9223372036854775807S')",
    "xs:QName('xs:a')",
];

#[test]
fn awkward_operands_give_a_value_or_an_error() {
    let document = sample();
    let (mut values, mut errors) = (0, 0);
    let mut run = |text: String| {
        let Ok(expression) = compile(&text) else { return false };
        *(if Session::new(&document).evaluate(&expression).is_ok() { &mut values } else { &mut errors }) += 1;
        true
    };
    for (index, a) in AWKWARD.iter().enumerate() {
        for operator in ["+", "-", "*", "div", "idiv", "mod", "=", "lt"] {
            AWKWARD.iter().for_each(|b| assert!(run(format!("{a} {operator} {b}"))));
        }
        for name in crate::engines::xpath::value::Type::names() {
            run(format!("xs:{name}({a})"));
        }
        for name in crate::engines::xpath::functions::names() {
            run(format!("{name}({a})"));
            // Each stops at once where the function does not take so many arguments.
            AWKWARD.iter().all(|b| run(format!("{name}({a}, {b})")));
            AWKWARD.iter().skip(index % 4).step_by(4).all(|b| run(format!("{name}({a}, {b}, {b})")));
        }
    }
    assert!(values > 1000 && errors > 1000);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_expression_is_refused_within_its_text(line: prop::sample::Index, cut: prop::sample::Index, length in 0..6_usize, patch in "[]\\[()'\"/:*$.@,{}éeQ1 -]{0,3}") {
        let lines: Vec<&str> = include_str!("values.txt").lines().filter(|line| line.len() > 2 && !line.starts_with("  →")).collect();
        let mut characters: Vec<char> = line.get(&lines).chars().collect();
        let start = cut.index(characters.len());
        characters.splice(start..characters.len().min(start + length), patch.chars());
        let text: String = characters.into_iter().collect();
        match compile(&text) {
            Ok(expression) => drop(Session::new(&sample()).evaluate(&expression)),
            Err(error) => prop_assert!(error.offset.is_some_and(|offset| text.is_char_boundary(offset))),
        }
    }
}
