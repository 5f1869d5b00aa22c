//! Indexes, joins and remembered values change how long an answer takes, and never the answer.

use std::sync::Arc;

use super::{Declarations, Namespaces, Scope, Session, StaticContext, compile, document, values};
use crate::xml::{Document, Loader, Name, Resource, Source};

/// Elements of a few names at uneven depths, with long runs of siblings.
fn irregular() -> Document {
    let (mut text, mut open, mut state) = (String::from("<r>"), Vec::new(), 7_u64);
    for number in 0..420 {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let (dice, name) =
            (state >> 59, if number % 97 == 0 { "rare" } else { ["a", "b"][(state >> 40) as usize % 2] });
        text += &format!("<{name} id='{number}' k='{}'>", (state >> 20) % 23);
        open.push(name);
        for name in open.drain(open.len().saturating_sub([0, 2, 1, 1][dice.min(3) as usize])..).rev() {
            text += &format!("</{name}>t");
        }
    }
    open.into_iter().rev().for_each(|name| text += &format!("</{name}>"));
    document(&(text + "</r>"))
}

#[test]
fn each_shortcut_agrees_with_the_long_way() {
    let document = irregular();
    let all = |text: &str| values(&Session::new(&document), &compile(text).unwrap()).unwrap();
    for axis in [
        "child",
        "descendant",
        "descendant-or-self",
        "following",
        "preceding",
        "following-sibling",
        "preceding-sibling",
    ] {
        // `node()` has no index, and a predicate that counts is never hashed.
        let plain = format!("{axis}::node()[position() > 0]");
        for (name, rest) in [
            ("rare", "[1]"),
            ("a", "[last()]"),
            ("a", "[@k = $e/@k]"),
            ("b", "[@k = '3']"),
            ("*", "[@k = ($e/@k, '1')][2]"),
            ("a", ""),
        ] {
            let of =
                |step: &str| format!("for $e in (/r, //*[@id mod 6 = 0]) return $e/(count({step}), sum({step}/@id))");
            assert_eq!(
                all(&of(&format!("{axis}::{name}{rest}"))),
                all(&of(&format!("{plain}[self::{name}]{rest}"))),
                "{axis}::{name}{rest}"
            );
        }
        assert_eq!(
            all(&format!("//*[@k = '5']/{axis}::a/@id")),
            all(&format!("//*[@k = '5']/{plain}[self::a]/@id")),
            "{axis}"
        );
    }
    for (quick, long) in [
        (
            "let $all := //a return //b/(let $k := @k return sum($all[@k eq $k]/@id))",
            "//b/(let $k := @k return sum(//a/(if (@k eq $k) then @id else ())))",
        ),
        ("//*/(@k = //a/@id)", "//*/(let $k := @k return some $id in //a/@id satisfies $id eq $k)"),
        (
            "let $ids := //a/number(@id) return //*/(@k = $ids)",
            "//*/(let $k := @k return some $id in //a/@id satisfies $id eq $k)",
        ),
        (
            "let $all := //@k return //b/sum(index-of($all, @k))",
            "//b/(let $k := @k return sum(//@k ! (if (. eq $k) then position() else 0)))",
        ),
        ("//*/(@k = preceding-sibling::a/@k)", "//*/(@k = preceding-sibling::a[position() > 0]/@k)"),
        ("//*/(following::b = .)", "//*/(following::b[position() > 0] = .)"),
        ("//*/count(../a)", "//*/count(./(., .)/../a)"),
        ("//*/count(ancestor::a[1]//b)", "//*/count((., .)/ancestor::a[1]//b)"),
    ] {
        assert_eq!(all(quick), all(long), "{quick}");
    }
}

#[test]
fn steps_grow_no_faster_than_the_document() {
    let steps = |test: &str, count: usize| {
        let rows: String =
            (0..count).map(|n| format!("<p xml:id='p{n}' n='{n}'/><s who='#p{n}' n='{n}'><s/></s>")).collect();
        let document = document(&format!("<r><first/>{rows}</r>"));
        let (session, test) = (Session::new(&document), compile(test).unwrap());
        for node in session.select(&compile("//s").unwrap()).unwrap() {
            session.test(&test, node).unwrap();
        }
        session.budget.steps()
    };
    for test in [
        "count(//p) > 1",
        "id(substring(@who, 2))",
        "preceding-sibling::first[1]",
        "following::none",
        "preceding::p[@none][1]",
        "following-sibling::p[last()]",
        "count(preceding-sibling::s) = @n",
        "count(preceding::s[@who]) = @n",
        "count(../s) > 1",
        "count(../../p) > 1",
        "substring(@who, 2) = ancestor::r//p/@xml:id",
        "@who = (for $p in //p return concat('#', $p/@xml:id))",
        "//p[@xml:id = substring(current()/@who, 2)]",
        "/r/p[@n eq current()/@n and @xml:id]",
        "(//p | //s)[@n = current()/@n]",
        "preceding::s[@who = current()/@who]",
        "@who = preceding-sibling::s/@who",
        "@n > preceding::p/@n",
        "let $all := //@n return count(index-of($all, string(@n))) = 2",
        "count(//s/following::p) + count(//s/preceding-sibling::p) > 0",
    ] {
        let (small, large) = (steps(test, 500), steps(test, 2000));
        assert!(large < 5 * small, "{test}: {small} steps, then {large}");
    }
}

/// Gives one tree for every name.
struct Authority(Arc<Document>);

impl Loader for Authority {
    fn text(&self, _: &str, href: &str) -> Result<Resource<Source>, String> {
        Ok(Resource { uri: href.into(), content: self.0.source(0).clone() })
    }

    fn document(&self, _: &str, href: &str) -> Result<Resource<Document>, String> {
        Ok(Resource { uri: href.into(), content: self.0.clone() })
    }
}

#[test]
fn a_loaded_document_is_indexed_once_and_again_when_it_changes() {
    const COUNT: u64 = 2000;
    let authority = |first: u64| {
        let rows: String = (first..first + COUNT).map(|n| format!("<p id='p{n}'><name>n{n}</name></p>")).collect();
        Authority(Arc::new(document(&format!("<r>{rows}</r>"))))
    };
    let statics = Arc::new(StaticContext { namespaces: Namespaces::new(""), base: None, xpath1: false });
    let mut declarations = Declarations::default();
    let (own, nothing) = (declarations.declare(true), Declarations::default());
    let scope = Scope::new(&statics, &nothing);
    declarations.define_key(Name::new("", "k"), scope.patterns("p"), scope.expression("@id"));
    declarations.define(own, "own", scope.expression("string(/r/@ref)"));
    declarations.publish(Name::new("", "own"), own);
    for (text, is_shared) in [
        ("key('k', /r/@ref, doc('a'))/name", true),
        ("doc('a')//p[@id = $own]/name", true),
        ("for $id in doc('a')//p/@id return $id[. = $own]/../name", false),
        ("doc('a')//p[concat(@id, '') = $own and contains(@id, $own)]/name", false),
        ("if ($own = doc('a')//p/@id) then concat('n', substring($own, 2)) else ()", true),
    ] {
        let expression = Scope::new(&statics, &declarations).expression(text).unwrap();
        let run = |loader: &Authority, id: u64| {
            let document = document(&format!("<r ref='p{id}'/>"));
            let session = Session::new(&document).with_loader(loader).with_declarations(&declarations);
            // The same file then has another number in some sessions.
            (0..id % 2).for_each(|_| drop(session.load("", "other")));
            (values(&session, &expression).unwrap().join(" "), session.budget.steps())
        };
        let (before, after) = (authority(0), authority(6));
        let (first, second) = (run(&before, 5), run(&before, 1998));
        assert_eq!([first.0, second.0, run(&after, 5).0], ["n5", "n1998", ""], "{text}");
        assert!(!is_shared || second.1 < 3 * COUNT, "{text}: {} steps", second.1);
    }
}
