//! The one-pass matcher against XPath, on random trees and paths.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::load;
use crate::checks::profile::testing::{apply, tei};

fn tree() -> impl Strategy<Value = String> {
    Just(String::new()).prop_recursive(5, 40, 3, |inner| {
        let element = ("div|p|hi", "| n='1'| n='2'", inner);
        let element = element.prop_map(|(name, attribute, content)| format!("<{name}{attribute}>{content}</{name}>"));
        prop::collection::vec(element, 1..4).prop_map(|elements| elements.concat())
    })
}

const PATH: &str = r"(div|p|hi|\*)(\[@n\]|\[not\(p\)\])?(//?(div|p|hi|\*)(\[@n='1'\])?){0,2}";

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn paths_find_what_xpath_finds(body in tree(), place in PATH, path in PATH) {
        let children = path.replace("//", "/");
        let profile = format!(
            "format = 1\nrule = [
                {{ id = 'within', forbid = \"{path}\", in = \"{place}\" }},
                {{ id = 'within-xpath', test = 'false()', context = \"//{place}//{path}\" }},
                {{ id = 'child', forbid = \"{path}\", directly-in = \"{place}\" }},
                {{ id = 'child-xpath', test = 'false()', context = \"//{place}/{path}\" }},
                {{ id = 'count', count = \"{path}\", in = \"{place}\", min = 2 }},
                {{ id = 'count-xpath', test = \"count(.//{path}) >= 2\", context = \"//{place}\" }},
                {{ id = 'need', require = \"{children}\", directly-in = \"{place}\" }},
                {{ id = 'need-xpath', test = \"{children}\", context = \"//{place}\" }},
            ]"
        );
        let faults = apply(&load(&[("a.toml", &profile)]).unwrap(), &tei("body", &body)).faults;
        let found = |id: String| {
            let nodes = faults.iter().filter(|fault| fault.rule == id).map(|fault| fault.site.node);
            nodes.collect::<std::collections::BTreeSet<_>>()
        };
        for id in ["within", "child", "count", "need"] {
            prop_assert_eq!(found(format!("a/{id}")), found(format!("a/{id}-xpath")), "{}", id);
        }
    }
}
