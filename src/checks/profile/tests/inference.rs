//! A corpus passes the profile inferred from it, and drift does not.

use super::load;
use crate::checks::profile::Inference;
use crate::checks::profile::testing::{apply, tei};
use crate::xml::Document;

fn letter(number: usize, extra: &str) -> String {
    let body = format!(
        "<div type='letter' n='{number}'><p><hi rend='bold italic'/><date when='18{number:02}'/></p></div>{extra}"
    );
    tei("body", &body).replace("</titleStmt>", "<author>Someone</author></titleStmt>")
}

fn corpus() -> Vec<String> {
    let odd = "<div type='leter'><gizmo type='a \"b\"\\&#x9b;'/><x:y xmlns:x='urn:1'/><x:y xmlns:x='urn:2'/><z xmlns=''/><hi rend=''/></div>";
    (0..8).map(|number| letter(number, if number == 0 { odd } else { "" })).collect()
}

fn inferred(corpus: &[String]) -> String {
    let each = corpus.iter().map(|xml| Inference::of(&Document::parse("a", xml).unwrap()));
    let mut all = Inference::default();
    each.for_each(|one| all.merge(one));
    all.profile("house")
}

#[test]
fn the_corpus_passes_and_drift_does_not() {
    let profiles = load(&[("a.toml", &inferred(&corpus()))]).unwrap();
    let rules = |xml: &str| {
        let faults = apply(&profiles, xml).faults.into_iter();
        faults.map(|fault| fault.rule).filter(|rule| rule.starts_with("house/")).collect::<Vec<_>>()
    };
    for xml in corpus().iter().chain([&letter(50, "")]) {
        assert_eq!(rules(xml), [""; 0], "{xml}");
    }
    assert_eq!(rules(&letter(9, "<ab/>")), ["house/elements"]);
    assert_eq!(rules(&letter(9, "<p><hi rend='italic red'/></p>")), ["house/hi-rend"]);
    assert_eq!(rules(&letter(9, "").replace("Someone", "")), ["house/fields"]);
}

#[test]
fn rare_cases_are_commented_whatever_the_order() {
    let mut corpus = corpus();
    let profile = inferred(&corpus);
    assert!(
        profile.contains(
            "  \"leter\", # review: rare, with 1 use in 1 document, and resembles \"letter\"\n  \"letter\",\n"
        ),
        "{profile}"
    );
    corpus.reverse();
    assert_eq!(inferred(&corpus), profile);
}
