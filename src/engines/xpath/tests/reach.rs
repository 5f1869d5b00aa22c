//! Which expressions can do without the other members of a collection.

use crate::engines::xpath::{Boundary, Expression, Focus, Namespaces, Reach};
use crate::xml::Name;

/// A `set` holds `doc`s and other sets, beside its `head`.
pub fn boundary() -> Boundary {
    let names = |names: &[&str]| names.iter().map(|name| Name::new("", name)).collect();
    Boundary { containers: names(&["set"]), members: names(&["doc", "set"]), shared: names(&["head"]) }
}

fn compiled(text: &str) -> Expression {
    Expression::compile(text, &Namespaces::new("")).unwrap()
}

fn at(element: &str, test: &str) -> Reach {
    compiled(test).reach(Focus::Element(Name::new("", element)), &boundary())
}

#[test]
fn what_stays_within_a_member_and_the_shared_parts_is_near() {
    for test in [
        "ancestor::l",
        "string(..)",
        "parent::x/following-sibling::*",
        "following-sibling::x[1] << .",
        "ancestor::doc//x[. = current()]",
        "ancestor::*[@n][1]/@n = name(/*)",
        "let $v := ancestor::div return $v/child",
        "/set/head//person/@id = @who",
        "ancestor::set/head[contains(., 'a')]",
        "doc('x')//y[following::z]/id('a')",
        "lang('en') and base-uri()",
    ] {
        assert!(!at("p", test).needs.is_non_local(), "{test}");
    }
}

#[test]
fn what_may_see_another_member_is_far() {
    for test in [
        "//x",
        "preceding::p",
        "id(@to)",
        "string(/)",
        "ancestor::*[. = 'a']",
        "../../*",
        "ancestor::doc/following-sibling::doc",
        "count(/set/doc)",
        "root(..)//x",
        "reverse(ancestor::*)[1]//x",
        "doc('x')//y[. = current()/following::y]",
        "some $v in ancestor::set satisfies $v//x",
        "/processing-instruction()",
        "path()",
        "document-uri(/)",
    ] {
        assert!(at("p", test).needs.is_non_local(), "{test}");
    }
}

#[test]
fn the_focus_decides_what_a_relative_path_sees() {
    assert!(!at("doc", ".//x").needs.is_non_local());
    assert!(at("set", ".//x").needs.is_non_local());
    assert!(at("head", "following-sibling::*").needs.is_non_local());
    assert!(compiled(".//x").reach(Focus::AnyElement, &boundary()).needs.is_non_local());

    let mut nesting = boundary();
    nesting.containers.push(Name::new("", "doc"));
    assert!(compiled("ancestor::doc//x").reach(Focus::AnyElement, &nesting).needs.is_non_local());
}

#[test]
fn a_selection_is_near_if_each_tree_can_find_its_own_nodes() {
    for (context, is_non_local) in [
        ("//p[@n]", false),
        ("//div/p[1] | //doc//@n", false),
        ("/set/doc/head", false),
        ("(//p)[1]", true),
        ("//doc[2]//p", true),
        ("//p[preceding::p]", true),
        ("//p/following::x", true),
        ("//set", true),
    ] {
        let reach = compiled("string(.)").reach(Focus::Selected(&compiled(context)), &boundary());
        assert_eq!(reach.needs.is_non_local(), is_non_local, "{context}");
    }
}

#[test]
fn a_path_that_takes_a_member_for_the_root_assumes_a_lone_document() {
    for (test, is_standalone) in
        [("/doc/head", true), ("root()/doc", true), ("//doc", false), ("/set/doc", false), ("/doc | /set", false)]
    {
        assert_eq!(at("p", test).assumes_standalone_document(), is_standalone, "{test}");
    }
    assert!(!at("p", "doc('x')/doc").assumes_standalone_document());
    assert!(compiled("@n").reach(Focus::Selected(&compiled("doc/p")), &boundary()).assumes_standalone_document());
}
