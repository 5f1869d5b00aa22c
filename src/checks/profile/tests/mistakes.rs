//! Profiles that do not load.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{house, load};
use crate::checks::profile::{Profiles, read};
use crate::files::disk;

#[test]
fn a_mistake_has_its_line_and_a_remedy() {
    #[rustfmt::skip]
    let cases = [
        ("forbit = 'hi'", "3:10: unknown key \"forbit\"; did you mean \"forbid\"?"),
        ("forbid = 'persname'", "3:10: TEI has no element <persname>; did you mean <persName>?"),
        ("forbid = 'hi/@rnd'", "3:10: TEI has no attribute @rnd; did you mean @end?"),
        ("forbid = '<hi>'", "3:10: write the names in a path without angle brackets"),
        ("forbid = 'hi[@rend'", "3:10: the path ends where ] is expected"),
        ("forbid = 'p[1]'", "3:10: \"1\" is not a name; positions and functions need an XPath test"),
        ("forbid = 'x:y'", "3:10: the prefix \"x\" is not declared under [namespaces]"),
        ("forbid = 'hi'; severity = 'warnig'", "4:12: unknown value of \"severity\": \"warnig\"; did you mean \"warning\"?"),
        ("forbid = 'hi'; require = 'p'", "4:11: a rule has one demand; start another [[rule]] for \"require\""),
        ("forbid = 'hi'; max = 2", "4:7: \"max\" goes with \"count\", not with \"forbid\""),
        ("forbid = 'hi'; extends = 'a'", "4:11: \"extends\" belongs at the top of the file"),
        ("forbid = 'hi'; id = 'no hi'", "4:6: a name has only letters, digits and hyphens; try \"no-hi\""),
        ("severity = 'info'", "2:1: a rule needs one of require, forbid"),
        ("count = 'p'; min = '2'", "4:7: \"min\" must be a whole number"),
        ("count = 'p'; min = 3; max = 2", "3:9: \"min\" is more than \"max\""),
        ("limit = 'hi/@rend'", "3:9: say what to limit it to"),
        ("limit = 'hi/@rend'; pattern = 'a)|(b'", "4:11: in the regular expression: unopened group"),
        ("fields = ['title',; 'autor']", "4:1: unknown header field \"autor\"; did you mean \"author\"?"),
        ("application = 'ocr'; min-version = 0.7", "4:15: \"min-version\" must be text in quotes"),
        ("test = 'count(p'", "3:8: in the XPath: "),
        ("forbid = hi", "3:10: this is not valid TOML"),
    ];
    for (keys, expected) in cases {
        let error = house(keys).err().expect(keys);
        assert!(error.starts_with(&format!("house.toml:{expected}")), "{error}");
    }
}

#[test]
fn the_format_and_the_name_are_checked() {
    let error = |text| load(&[("a.toml", text)]).err().unwrap();
    assert_eq!(error("format = 2\nnovelty = 1"), "a.toml:1:10: this teiscope reads only profiles of format 1");
    assert!(error("format = 1\nname = 'schema'").contains("the name \"schema\" is taken"));
    assert_eq!(
        error("format = 1\nextends = 'openedition-journal'"),
        "a.toml:2: there is no profile \"openedition-journal\"; did you mean \"openedition-journals\"?"
    );
    let error = |name: &str, model: &str| {
        Profiles::load(disk(), &[name.into()], Path::new("."), &[model.into()]).err().unwrap().to_string()
    };
    assert!(error("openedition-books@new", "extended").contains("is not one such as 1.6.4"));
    assert!(error("tei", "archeology").ends_with("did you mean \"archaeology\"?"));
}

#[test]
fn a_circle_is_refused() {
    let error = load(&[("a.toml", "format = 1\nextends = 'b.toml'"), ("b.toml", "format = 1\nextends = './a.toml'")]);
    assert_eq!(error.err().unwrap(), "a.toml:2: b.toml:2: profiles extend each other in a circle: a → b → a");
}

#[test]
fn an_error_quotes_nothing_of_a_file_that_is_no_profile() {
    for private in
        ["hush hush", "hush = 'hush'", "hush = hush", "hush = 1\nhush = 2", "[hush]\n[hush]", "format = 'hush'"]
    {
        let error = load(&[("a.toml", "format = 1\nextends = 'other'"), ("other", private)]).err().unwrap();
        assert!(error.starts_with("a.toml:2: other:") && !error.contains("hush"), "{error}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_path_is_read_or_refused_with_its_line(path in r#"(p|hi|é|@n|\*|/|//|\[|\]|\(|\)|not|text| or | and |=|"|\||:| ){0,14}"#) {
        if let Err(error) = read::profile(&format!("format = 1\n[[rule]]\nforbid = '{path}'"), Path::new("a")) {
            prop_assert!(error.to_string().starts_with("a:3:10: "), "{}", error);
        }
    }
}

#[test]
fn a_profile_past_a_limit_is_refused() {
    let many = |count, item: fn(usize) -> String| (0..count).map(item).collect::<String>();
    for (text, limit) in [
        (many(2001, |_| "[[rule]]\nforbid = 'p'\n".into()), "2000 rules"),
        (format!("[[table]]\nrows = [{}]", many(2001, |_| "{ use = 'p' },".into())), "2000 rows"),
        (many(201, |_| "[[rule]]\nlimit = 'p'\npattern = 'a'\n".into()), "200 regular expressions"),
        (format!("columns = [{}]", many(33, |number| format!("'c{number}',"))), "32 columns"),
        (many(501, |number| format!("namespaces.n{number} = 'urn:a'\n")), "500 namespaces"),
        ("#".repeat(3 << 20), "2 MB"),
    ] {
        assert!(load(&[("a.toml", &format!("format = 1\n{text}"))]).err().unwrap().ends_with(limit), "{limit}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    let paths = [format!("p[{}", "not(".repeat(100_000)), "p/".repeat(100_000) + "p"];
    assert!(paths.iter().all(|path| house(&format!("forbid = '{path}'")).is_err()));
    assert!(house(&format!("forbid = {}", "[".repeat(100_000))).is_err());
}
