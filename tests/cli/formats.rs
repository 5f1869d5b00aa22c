//! The reports of `check`, and baselines.

use serde_json::Value;

use crate::support::{Sandbox, header, tei};

/// As written in XML, and as it reads.
const HOSTILE: (&str, &str) =
    ("=1+1,&quot;&lt;/script>&lt;img src=x>]]&gt;%0A::|`", "=1+1,\"</script><img src=x>]]>%0A::|`");
/// Windows allows no more than this in a name.
const NAME: &str = if cfg!(windows) { "=é, 100% [a]&#.xml" } else { "=é, 100% [a]&#<b>\"|::.xml" };

/// A file with hostile text in its name, its title and the value of its one error, on line 4.
fn hostile() -> Sandbox {
    let text =
        tei(&format!("<p><date when=\"{}\"/></p>", HOSTILE.0)).replace(&header("A title", ""), &header(HOSTILE.0, ""));
    Sandbox::with(&[(NAME, &text), ("sound.xml", &tei("<p/>"))])
}

fn printed(format: &str) -> String {
    let outcome = hostile().run(&["check", "--format", format]);
    assert_eq!(outcome.code, 1, "{}", outcome.err);
    outcome.out
}

#[test]
fn the_json_formats_give_hostile_text_back() {
    let report: Value = printed("json").parse().unwrap();
    let document = &report["documents"][0];
    assert_eq!([&document["path"], &document["title"]], [NAME, HOSTILE.1]);
    let message = document["findings"][0]["message"].as_str().unwrap();
    assert!(message.contains(HOSTILE.1), "{message}");

    let issues: Value = printed("gitlab").parse().unwrap();
    assert_eq!([&issues[0]["location"]["path"], &issues[0]["description"]], [NAME, message]);

    let log: Value = printed("sarif").parse().unwrap();
    let result = &log["runs"][0]["results"][0];
    assert!(result["message"]["text"].as_str().unwrap().starts_with(message));
    let uri = result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str().unwrap();
    assert_eq!(percent_encoding::percent_decode_str(uri).decode_utf8().unwrap(), NAME);
    assert!(log["runs"][0]["tool"]["driver"]["rules"][0]["help"]["text"].as_str().unwrap().len() > 50);
}

#[test]
fn csv_and_junit_give_it_back() {
    let text = printed("csv");
    let rows: Vec<_> = csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[0][0], &rows[0][2]), (1, &*format!("'{NAME}"), &*format!("'{}", HOSTILE.1)));

    let text = printed("junit");
    let tree = roxmltree::Document::parse(&text).unwrap();
    let failure = tree.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some(NAME));
    assert!(failure.attribute("message").unwrap().contains(HOSTILE.1));
}

#[test]
fn line_formats_keep_to_one_line_and_pages_make_no_markup_of_it() {
    let (concise, github) = (printed("concise"), printed("github"));
    assert!(concise.starts_with(&format!("{NAME}:4:10: error: ")) && concise.lines().count() == 1, "{concise}");
    assert!(github.starts_with("::error file==é%2C 100%25 ") && github.lines().count() == 1, "{github}");
    for page in [printed("markdown"), printed("html")] {
        assert!(page.contains("&lt;img src=x&gt;") && !page.contains("<img"));
    }
}

#[test]
fn the_page_has_excerpts_and_element_usage() {
    let sandbox = hostile();
    assert_eq!(sandbox.run(&["check", "--output", "report.html"]).code, 1);
    let page = std::fs::read_to_string(sandbox.path("report.html")).unwrap();
    assert!(page.contains("<mark>when=&quot;=1+1") && page.contains("<code>teiHeader</code>"));
}

#[test]
fn a_flood_is_one_group_that_can_be_silenced() {
    let sandbox = Sandbox::with(&[("a.xml", &tei(&"<p><date when='soon'/></p>\n".repeat(10_000)))]);
    let text = sandbox.run(&["check"]).out;
    assert!(text.lines().count() < 40 && text.contains("10,000") && text.contains("--ignore tei/date"), "{text}");
    assert_eq!(sandbox.run(&["check", "--all"]).out.matches("error[tei/date]").count(), 10_000);
    assert_eq!(sandbox.run(&["check", "--ignore", "tei/date"]).code, 0);
}

#[test]
fn with_a_baseline_only_the_new_error_fails() {
    let old = "<p>An old fault: <date when='soon'/></p>";
    let sandbox = Sandbox::with(&[("letters/a.xml", &tei(old)), ("ci/keep", "")]);
    assert_eq!(sandbox.run(&["check", "--write-baseline", "ci/known.json"]).code, 0);
    let baseline = ["--baseline", "ci/known.json"];

    sandbox.write("letters/a.xml", tei(&format!("<p/>\n<p/>\n{old}")));
    assert_eq!(sandbox.verdicts(&baseline), ["letters/a.xml conformant"]);
    let mut from_within = sandbox.command(&["check", "--baseline", "../ci/known.json"]);
    assert!(from_within.current_dir(sandbox.path("letters")).output().unwrap().status.success());

    sandbox.write("letters/a.xml", tei(&format!("<p>One more: <date when='soon'/></p>\n{old}\n<p><persname/></p>")));
    assert_eq!(sandbox.findings(&baseline), ["letters/a.xml:4 tei/date", "letters/a.xml:6 tei/unknown-element"]);
    assert_eq!(sandbox.json(&["check", "--baseline", "ci/known.json"])["summary"]["baselined"], 1);
}

#[test]
fn a_baseline_does_not_make_a_malformed_file_conformant() {
    let sandbox = Sandbox::with(&[("a.xml", &tei("<p>")), ("b.xml", &tei("<p/>"))]);
    sandbox.run(&["check", "--write-baseline", "known.json"]);
    assert_eq!(sandbox.verdicts(&["--baseline", "known.json"]), ["a.xml partial", "b.xml conformant"]);
    sandbox.run(&["check", "--baseline", "b.xml"]).refused_with("not a baseline");
}
