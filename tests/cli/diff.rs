//! `teiscope diff`

use serde_json::{Value, json};

use crate::archives::zip_of;
use crate::support::{NAMESPACES, Sandbox, declaring, grammar_with, tei, tei_with};

/// `path difference` for each document, where that of an added or removed one is its change.
fn differences(report: &Value) -> Vec<String> {
    let row = |it: &Value| {
        let difference = it["difference"].as_str().or(it["change"].as_str()).unwrap();
        assert_eq!(it["text_changed"], !["markup", "verdict"].contains(&difference), "{it}");
        format!("{} {difference}", it["path"].as_str().unwrap())
    };
    report["documents"].as_array().unwrap().iter().map(row).collect()
}

const PAIRS: &[(&str, &str, &str)] = &[
    ("markup", "<p>Ada, come</p>", "<p><persName>Ada</persName>, come</p>"),
    ("markup", "<p>(Ada) came</p>", "<p>(<bibl><forename>Ad</forename>a</bibl>) came<!-- late --></p>"),
    ("markup", "<p>a b</p><p>c</p>", "\n <p>\n  a\n\tb </p>\n <p>c</p>"),
    ("markup", "<sp><speaker>A</speaker><stage>B</stage></sp>", "<sp>\n<speaker>A</speaker>\n<stage>B</stage>\n</sp>"),
    (
        "markup",
        "<p>a<choice><sic>b</sic><corr>c</corr></choice></p>",
        "<p>a<choice> <sic>b</sic> <corr>c</corr> </choice></p>",
    ),
    ("markup", "<p><del>a</del><add>b</add></p>", "<p><subst><del>a</del> <add>b</add></subst></p>"),
    ("markup", "<p>a b cd</p>", "<p>a<lb/>b c\n<lb break='no'/>d</p>"),
    ("markup", "<p>é &amp; a</p>", "<p>&#xe9; <![CDATA[&]]> a</p>"),
    ("markup", "<p>激怒した。私は</p>", "<p>激<lb/>怒した。</p><p>私は</p>"),
    ("spacing", "<p><hi>a</hi> <hi>b</hi></p>", "<p><hi>a</hi><hi>b</hi></p>"),
    (
        "spacing",
        "<p><forename>A</forename> <surname>B</surname></p>",
        "<p><forename>A</forename><surname>B</surname></p>",
    ),
    ("spacing", "<p><bibl>a</bibl> b</p>", "<p><bibl>a</bibl>b</p>"),
    ("spacing", "<p>a<hi>b</hi></p>", "<p>a\n<hi>b</hi></p>"),
    ("spacing", "<p>a<lb/>b</p>", "<p>a<lb break='no'/>b</p>"),
    ("spacing", "<p>a.</p><p>B</p>", "<p>a.B</p>"),
    (
        "spacing",
        "<p><choice><sic>ab</sic><corr>c</corr></choice></p>",
        "<p><choice><sic>a</sic><corr>bc</corr></choice></p>",
    ),
    ("spacing", "<p xml:space='preserve'>a  b</p>", "<p xml:space='preserve'>a b</p>"),
    ("spacing", "<div>a <hi>b</hi> <hi>c</hi></div>", "<div>a <hi>b</hi><hi>c</hi></div>"),
    ("words", "<p>ada</p>", "<p>Ada</p>"),
    ("words", "<p>a, b</p>", "<p>a; b</p>"),
    ("words", "<p>é</p>", "<p>e\u{301}</p>"),
    ("words", "<p>a b</p>", "<p>a\u{a0}b</p>"),
    ("words", "<p>a</p><p>b</p>", "<p>b</p><p>a</p>"),
    ("words", "<p>a b</p>", "<p>a <!--b--></p>"),
    ("words", "<p>a<note>b</note></p>", "<p>a<note>c</note></p>"),
    ("words", "<p>a <del>b</del></p>", "<p>a <del>c</del></p>"),
    ("words", "<p><app><lem>a</lem><rdg>b</rdg></app></p>", "<p><app><lem>a</lem><rdg>c</rdg></app></p>"),
    ("words", "<p>a<g ref='#x'/></p>", "<p>a<g ref='#y'/></p>"),
    ("words", "<xi:include href='gone.xml'/>", "<xi:include href='lost.xml'/>"),
    ("unreadable", "<p>a</p>", "<p>a"),
];

#[test]
fn only_what_leaves_every_character_and_word_as_it_was_is_markup() {
    let sandbox = Sandbox::with(&[]);
    for (number, (_, old, new)) in PAIRS.iter().enumerate() {
        sandbox.write(&format!("old/{number:02}.xml"), tei(old));
        sandbox.write(&format!("new/{number:02}.xml"), tei(new));
    }
    let expected = PAIRS.iter().enumerate().map(|(number, (difference, ..))| format!("{number:02}.xml {difference}"));
    let expected: Vec<String> = expected.collect();
    assert_eq!(differences(&sandbox.json(&["diff", "old", "new"])), expected);
    assert_eq!(differences(&sandbox.json(&["diff", "./new/", "old"])), expected);
}

#[test]
fn a_file_that_is_the_same_may_differ_by_what_it_brings_in() {
    let sandbox = Sandbox::with(&[]);
    for (side, word) in [("old", "hi"), ("new", "emph")] {
        let write = |name: &str, content: String| sandbox.write(&format!("{side}/{name}"), content);
        write("e.ent", format!("<!ENTITY word '{word}'>"));
        write("entity.xml", format!("<!DOCTYPE TEI [<!ENTITY % e SYSTEM 'e.ent'>%e;]>{}", tei("<p>&word;</p>")));
        write("t.txt", word.into());
        write("include.xml", tei("<p><xi:include href='t.txt' parse='text'/></p>"));
        write("s.rnc", grammar_with(&[word]));
        write("schema.xml", declaring("s.rnc", &tei("<p><emph/></p>")));
        write("other.xml", format!("<{word}/>"));
    }
    let found = differences(&sandbox.json(&["diff", "old", "new"]));
    assert_eq!(found, ["entity.xml words", "include.xml words", "schema.xml verdict"]);
}

#[test]
fn usage_is_counted_in_the_whole_corpus_and_archives_are_folders() {
    let (same, part) = (tei("<p><hi rend='b'/></p>"), format!("<p {NAMESPACES}>a</p>"));
    let sandbox = Sandbox::with(&[
        ("new/same.xml", &same),
        ("new/a.xml", &tei("<p><hi rend='b'/></p>")),
        ("new/broken.xml", "<TEI"),
        ("new/part.xml", &part),
        ("new/split.xml", &tei("<xi:include href='part.xml'/>")),
    ]);
    let old = [
        ("same.xml", &*same),
        ("a.xml", &tei("<p><emph/></p>")),
        ("broken.xml", &same),
        ("split.xml", &tei("<p>a</p>")),
    ];
    sandbox.write("old.zip", zip_of(&old));
    let report = sandbox.json(&["diff", "old.zip", "new"]);
    assert_eq!(differences(&report), ["a.xml markup", "broken.xml unreadable", "part.xml added", "split.xml markup"]);
    let row = |name: &str, old: u32, new: u32| json!({"name": name, "old": old, "new": new});
    assert_eq!(report["elements"], json!([row("emph", 1, 0), row("hi", 1, 2), row("xi:include", 0, 1)]));
    assert_eq!(report["values"][0], row("hi/@rend=b", 1, 2));
    assert_eq!(differences(&sandbox.json(&["diff", "old.zip/a.xml", "new/same.xml"])), ["new/same.xml markup"]);
    assert_eq!(sandbox.run(&["diff", "old.zip", "old.zip"]).code, 0);
    sandbox.run(&["diff", "old.zip", "new/a.xml"]).refused_with("cannot be compared");
    sandbox.run(&["diff", "new"]).refused_with("say what to compare");
}

#[test]
fn one_slip_stands_out_from_a_change_in_bulk() {
    let sandbox = Sandbox::with(&[]);
    let change = "<revisionDesc><change>Names tagged</change></revisionDesc>";
    for number in 0..40 {
        let verb = if number == 33 { "went" } else { "came" };
        sandbox.write(&format!("old/{number:02}.xml"), tei("<p>Ada came home</p>"));
        sandbox
            .write(&format!("new/{number:02}.xml"), tei_with(change, &format!("<p><name>Ada</name> {verb} home</p>")));
    }
    let outcome = sandbox.run(&["diff", "old", "new"]);
    assert_eq!(outcome.code, 1);
    for line in ["00.xml, and 38 others with the same edits", "  33.xml\n    Ada [-came-]{+went+} home\n", "40 changed"]
    {
        assert!(outcome.out.contains(line), "{line}: {}", outcome.out);
    }
    assert!(outcome.out.lines().count() < 25 && !outcome.out.contains("No text"), "{}", outcome.out);
}

#[cfg(unix)]
#[test]
fn the_work_tree_is_compared_with_the_commit_itself_and_git_is_left_alone() {
    use crate::changed::{COMMIT, repository, sh};
    let names = ["gone.xml", "hidden.xml", "on-main.xml", "saved.xml", "touched.xml"];
    let document = tei("<p>one</p>");
    let sandbox = repository(&names.map(|name| (name, &*document)));
    assert_eq!(sandbox.run(&["diff", "--since", "main"]).code, 0);
    sh(
        &sandbox,
        &format!("git checkout -q main; sed -i.bak s/one/two/ on-main.xml; rm *.bak; {COMMIT}; git checkout -q work"),
    );
    sh(&sandbox, &format!("git rm -q gone.xml; echo ignored.xml >.gitignore; {COMMIT}"));
    sh(&sandbox, "git update-index --assume-unchanged hidden.xml; touch -t 200101010000 touched.xml");
    sandbox.write("hidden.xml", tei("<p>two</p>"));
    sandbox.write("saved.xml", tei("<p><hi>one</hi></p>"));
    ["fresh.xml", "ignored.xml"].iter().for_each(|name| sandbox.write(name, &document));
    sh(&sandbox, "cp -R .git ../before");
    assert_eq!(
        differences(&sandbox.json(&["diff", "--since", "main"])),
        ["fresh.xml added", "gone.xml removed", "hidden.xml words", "on-main.xml words", "saved.xml markup"]
    );
    assert_eq!(differences(&sandbox.json(&["diff", "--since", "HEAD", "ignored.xml"])), ["ignored.xml added"]);
    sh(&sandbox, "diff -r .git ../before");
    sandbox.run(&["diff", "--since", "no-such-tag"]).refused_with("no commit `no-such-tag`");
}
