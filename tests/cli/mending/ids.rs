//! Renaming an id. `ADA` stands where it must be renamed, and `ada` where it must not.

use crate::support::{NAMESPACES, Sandbox, corpus_of, tei, tei_with};

fn project(files: &[(&str, String)]) -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    files.iter().for_each(|(name, text)| sandbox.write(name, text.replace("ADA", "ada")));
    sandbox
}

#[track_caller]
fn assert_renamed(sandbox: &Sandbox, files: &[(&str, String)]) {
    files.iter().for_each(|(name, text)| assert_eq!(sandbox.text(name), text.replace("ADA", "eve"), "{name}"));
}

fn prefix(pattern: &str, replacement: &str) -> String {
    format!(
        "<encodingDesc><listPrefixDef><prefixDef ident='ada' matchPattern='{pattern}' \
         replacementPattern='{replacement}'/></listPrefixDef></encodingDesc>"
    )
}

fn people() -> String {
    tei("<listPerson><person xml:id='ADA'/><person xml:id='adam' corresp='#ADA #adam'/></listPerson>")
}

#[test]
fn every_pointer_follows_and_nothing_that_only_looks_like_one() {
    let pointers = "<p corresp='#ADA ../people.xml#ADA ada:ADA ../own/b.xml#ada https://example.org/people.xml#ada'>ada\
        <rs key='ADA' n='ada' rend='#ada'/><ptr target=\"#range(ADA, adam) ../people.xml#xpath(id('ADA')/ada)\"/>\
        <rs xml:base='../own/' ref='b.xml#ada ../people.xml#ADA'/></p>\
        <listPerson><xi:include href='../people.xml' xpointer='element(ADA)'/></listPerson>";
    let files = [
        ("teiscope.toml", "registers = ['people.xml']".into()),
        ("people.xml", people()),
        ("letters/a.xml", tei_with(&prefix("(.+)", "../people.xml#$1"), pointers)),
        ("letters/c.xml", tei("<p><rs ref='#ADA' key='ADA'/></p>")),
        ("own/b.xml", tei("<p xml:id='ada' corresp='#ada ../people.xml#ADA'><rs key='ada'/></p>")),
    ];
    let sandbox = project(&files);
    sandbox.refuses("rename id ada eve people.xml --write", "is outside the paths that were named");
    let outcome = sandbox.exits(0, "rename id ada eve --write --where path:people.xml");
    assert_renamed(&sandbox, &files);
    assert_eq!(outcome.err.matches("looks like a pointer").count(), 1, "{}", outcome.err);
}

#[test]
fn pointers_follow_through_parts_members_and_idrefs() {
    let header = "<profileDesc><particDesc><xi:include href='list.xml'/></particDesc></profileDesc>";
    let doctype = "<!DOCTYPE TEI [<!ATTLIST p n IDREFS #IMPLIED>]>";
    let files = [
        ("corpus.xml", corpus_of(header, &["a.xml", "b.xml"])),
        ("list.xml", format!("<listPerson {NAMESPACES}><person xml:id='ADA'/></listPerson>")),
        ("a.xml", tei("<p xml:id='one' corresp='#ADA'/><xi:include href='part.xml'/>")),
        ("b.xml", format!("{doctype}{}", tei("<p corresp='#one corpus.xml#ADA' n=' one\n  ADA '/>"))),
        ("part.xml", format!("<p {NAMESPACES} corresp='#ADA'/>")),
        ("alone.xml", tei("<p corresp='#ada #one'><rs key='ada'/></p>")),
    ];
    let sandbox = project(&files);
    sandbox.refuses("rename id ada one --write", "the id \"one\" is taken at a.xml:4:1");
    sandbox.exits(0, "rename id ada eve --write");
    assert_renamed(&sandbox, &files);
    sandbox.exits(0, "rename id one two --write");
    assert!(
        sandbox.text("b.xml").contains("'#two corpus.xml#eve' n=' two\n") && sandbox.text("alone.xml").contains("#one")
    );
}

#[test]
fn a_prefix_that_supplies_part_of_the_id_keeps_doing_so() {
    let document =
        |number| tei_with(&prefix("([0-9]+)", "#p$1"), &format!("<p xml:id='p{number}' corresp='ada:{number}'/>"));
    let sandbox = Sandbox::with(&[("a.xml", &document(1))]);
    sandbox.refuses("rename id p1 q1 --write", "no pattern of its prefix would give the new id");
    sandbox.exits(0, "rename id p1 p12 --write");
    assert_eq!(sandbox.text("a.xml"), document(12));
}

#[test]
fn an_id_is_renamed_everywhere_or_nowhere() {
    let settings = ("teiscope.toml", "registers = ['people.xml']".to_owned());
    let refuses = |other: String, words: &str| {
        project(&[settings.clone(), ("people.xml", people()), ("a.xml", other)])
            .refuses("rename id ada eve --write", words);
    };
    refuses(tei("<p xml:id='eve' corresp='#ADA'/>"), "a.xml:4:17: the new id leads elsewhere");
    refuses(format!("<!DOCTYPE TEI [<!ENTITY a '#ada'>]>{}", tei("<p corresp='&a;'/>")), "it comes from an entity");
    refuses(tei("<p corresp='#ADA'>"), "a.xml is malformed");

    let sandbox = project(&[("people.xml", people()), ("z.xml", tei("<p corresp='people.xml#ADA'/>"))]);
    sandbox.refuses("rename id ada adam --write", "the id \"adam\" is taken at people.xml:4:");
    sandbox.refuses("rename id abel eve --write", "no element has the id \"abel\"");
    let mut permissions = sandbox.path("z.xml").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("z.xml"), permissions).unwrap();
    sandbox.refuses("rename id ada eve --write", "z.xml: it is read-only");
}
