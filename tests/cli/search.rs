use serde_json::json;

use crate::support::{Sandbox, tei};

fn letters() -> Sandbox {
    let first = tei("<p>Das <hi rend='italic'>Was</hi><lb break='no'/>ser ist kalt.</p>");
    let second = tei("<p>Kein <hi rend='bold'>Wein</hi>,\nkein <hi rend='italic'>WASSER</hi></p><foo/>");
    Sandbox::with(&[("a.xml", &first), ("b.xml", &second)])
}

#[test]
fn search_lists_documents_and_tells_by_its_exit_code_whether_there_are_any() {
    let sandbox = letters();
    let expected =
        json!({"version": 1, "documents": [{"path": "b.xml", "status": "nonconformant", "title": "A title"}]});
    assert_eq!(sandbox.json(&["search", "wein"]), expected);
    assert_eq!(sandbox.run(&["search", "-el:foo", "--format", "paths"]).out, "a.xml\n");
    assert_eq!(sandbox.run(&["search", "wasser", "--sort", "status"]).out, "✗ b.xml  A title\n○ a.xml  A title\n");
    let none = sandbox.run(&["search", "--count", "el:HI"]);
    assert_eq!((none.code, none.out.as_str(), none.err.contains("Did you mean hi?")), (1, "0\n", true));
    sandbox.run(&["search", "stauts:partial"]).refused_with("^^^^^^\n  Did you mean status:?");
}

#[test]
fn hits_come_with_their_line_and_context() {
    let sandbox = letters();
    let hits = &sandbox.json(&["search", "--kwic", "wasser"])["documents"];
    assert_eq!([&hits[0]["hits"][0]["match"], &hits[1]["hits"][0]["line"]], [&json!("Wasser"), &json!(5)]);
    assert!(sandbox.run(&["search", "--kwic", "wasser"]).out.contains("Das Wasser ist kalt."));
    assert!(sandbox.run(&["search", "--kwic", "el:hi[@rend=bold]"]).out.contains("rend='bold'>Wein"));
}

#[test]
fn stats_count_exactly_and_within_a_filter() {
    let sandbox = letters();
    let first = |arguments: &[&str]| {
        let row = &sandbox.json(&[&["stats", "values"], arguments].concat())["rows"][0];
        json!([row["value"], row["count"], row["documents"]])
    };
    assert_eq!(first(&["hi/@rend"]), json!(["italic", 2, 2]));
    assert_eq!(first(&["@rend", ".", "--where", "is:failing"]), json!(["bold", 1, 1]));
    let provenance = &sandbox.json(&["stats", "provenance"])["rows"][0];
    assert_eq!(json!([provenance["ident"], provenance["documents"], provenance["failing"]]), json!([null, 2, 1]));
    assert!(sandbox.run(&["stats", "values", "hi/@rned"]).err.contains("Did you mean rend?"));
}

#[test]
fn rules_are_explained() {
    let sandbox = letters();
    assert!(sandbox.run(&["explain", "corpus/near-miss"]).out.contains("ten times"));
    sandbox.run(&["explain", "near-miss"]).refused_with("did you mean `corpus/near-miss`");
}

#[test]
fn the_commands_that_a_report_suggests_work_as_they_stand() {
    let sandbox =
        Sandbox::with(&[("my texts/a.xml", &tei("<p/>")), ("house.toml", "format = 1\n[[rule]]\nforbid = 'p'")]);
    let report = sandbox.run(&["check", "--profile", "house.toml", "my texts"]).out;
    let commands: Vec<_> = report.lines().filter_map(|line| shlex::split(line.split_once(": teiscope ")?.1)).collect();
    assert_eq!(commands.len(), 2, "{report}");
    for command in commands {
        assert!(
            sandbox.run(&command.iter().map(String::as_str).collect::<Vec<_>>()).out.contains("house/"),
            "{command:?}"
        );
    }
}

#[test]
fn completions_and_the_manual_page_cover_the_commands() {
    let sandbox = letters();
    assert!(sandbox.run(&["completions", "bash"]).out.contains("--write-baseline"));
    assert!(sandbox.run(&["man"]).out.contains("\\-\\-write\\-baseline"));
}

#[test]
fn xpath_gives_each_item_with_its_line() {
    let sandbox = letters();
    assert_eq!(sandbox.run(&["xpath", "//hi[@rend = 'italic']"]).out, "a.xml:4: Was\nb.xml:5: WASSER\n");
    let counts = json!([{"path": "b.xml", "line": null, "value": "2"}]);
    assert_eq!(sandbox.json(&["xpath", "count(//tei:hi)", "--where", "wein"])["results"], counts);
    assert_eq!(sandbox.json(&["xpath", "--tally", "//@rend"])["rows"][0]["documents"], 2);
    assert_eq!(
        [sandbox.run(&["xpath", "--count", "//hi"]).out, sandbox.run(&["xpath", "//no"]).code.to_string()],
        ["3\n", "1"]
    );
    sandbox.run(&["xpath", "//hi["]).refused_with("^");
    sandbox.run(&["xpath", "xs:integer(//title)"]).refused_with("a.xml");
}

#[test]
fn xpath_tells_an_included_node_once_and_reads_p4_by_the_same_names() {
    let (including, part) =
        (tei("<xi:include href='part.xml'/>"), "<p xmlns='http://www.tei-c.org/ns/1.0'>\n<hi>new</hi></p>");
    let old = "<TEI.2><text><hi>old</hi></text></TEI.2>";
    let sandbox = Sandbox::with(&[("a.xml", &including), ("b.xml", &including), ("part.xml", part), ("z.xml", old)]);
    for expression in ["//hi", "//text//hi"] {
        assert_eq!(sandbox.run(&["xpath", expression]).out, "part.xml:2: new\nz.xml:1: old\n");
    }
}
