//! Fields as terms, columns and sort keys, and the tallies of dates and words.

use serde_json::json;

use crate::support::Sandbox;

fn record(shelfmark: &str, material: &str, date: &str, rest: &str) -> String {
    format!(
        "<TEI xmlns='http://www.tei-c.org/ns/1.0'><teiHeader><fileDesc><titleStmt><title>T</title></titleStmt>
        <publicationStmt><p/></publicationStmt><sourceDesc><msDesc><msIdentifier><idno>{shelfmark}</idno></msIdentifier>
        <physDesc><objectDesc form='roll'><supportDesc material='{material}'/></objectDesc></physDesc>
        <history><origin><origDate>{date}</origDate></origin></history></msDesc></sourceDesc></fileDesc>{rest}
        </teiHeader><text><body><p>Tide, tide and {material}</p></body></text></TEI>"
    )
}

fn catalogue() -> Sandbox {
    Sandbox::with(&[
        ("a.xml", &record("MS 10", "paper", "1790s", "")),
        ("b.xml", &record("MS 9", "vellum", "1250 AH", "")),
        ("teiscope.toml", "[fields]\nmaterial = '//supportDesc/@material'"),
    ])
}

#[test]
fn fields_are_columns_and_sort_keys() {
    let sandbox = catalogue();
    let search = ["search", "*", "--columns", "shelfmark,dated,material", "--sort", "shelfmark"];
    let csv = sandbox.run(&[&search[..], &["--format", "csv"]].concat()).out;
    assert_eq!(csv, "\u{feff}shelfmark,dated,material\r\nMS 9,,vellum\r\nMS 10,1790–1799,paper\r\n");
    let fields = json!({"shelfmark": ["MS 9"], "dated": [], "material": ["vellum"]});
    assert_eq!(sandbox.json(&search)["documents"][0]["fields"], fields);
    sandbox.run(&["search", "*", "--columns", "materal"]).refused_with("did you mean material?");
    sandbox.run(&["search", "*", "--sort", "materal"]).refused_with("did you mean material?");
    sandbox.run(&["search", "materal:paper"]).refused_with("Did you mean material:?");
}

#[test]
fn a_new_definition_takes_effect_and_a_wrong_one_is_named() {
    let sandbox = catalogue();
    let count = |query| sandbox.run(&["search", "--count", query]);
    assert_eq!(count("material:paper").out, "1\n");
    sandbox.write("teiscope.toml", "[fields]\nmaterial = '//objectDesc/@form'");
    assert_eq!(count("material:roll").out, "2\n");
    sandbox.write("teiscope.toml", "[fields]\nmaterial = 'xs:integer(//objectDesc/@form)'");
    assert!(count("has:material").err.contains("field `material` failed in a.xml and 1 other document"));
    sandbox.write("teiscope.toml", "[fields]\nmaterial = '//objectDesc['");
    count("*").refused_with("the XPath of the field `material` is wrong");
}

#[test]
fn dates_and_words_are_tallied() {
    let sandbox = catalogue();
    let dates = sandbox.json(&["stats", "dates"]);
    assert_eq!(dates["sources"], json!([{"source": "origDate", "documents": 1}]));
    assert_eq!([&dates["rows"][0]["from"], &dates["rows"][10]["years"]], [&json!(1790), &json!(null)]);
    assert_eq!(sandbox.json(&["stats", "words"])["rows"][0], json!({"value": "tide", "count": 4, "documents": 2}));
}

#[test]
fn who_is_named_from_another_file_and_follows_it() {
    let changed = record("A", "paper", "", "<revisionDesc><change who='staff.xml#al'/></revisionDesc>");
    let staff = |name: &str| {
        format!(
            "<listPerson xmlns='http://www.tei-c.org/ns/1.0'><person xml:id='al'><persName>{name}</persName></person></listPerson>"
        )
    };
    let sandbox = Sandbox::with(&[("a.xml", &changed)]);
    for name in ["Ada Lind", "Ada Lind Orme"] {
        sandbox.write("staff.xml", staff(name));
        assert_eq!(sandbox.json(&["stats", "changes"])["rows"][0]["who"], name);
    }
}
