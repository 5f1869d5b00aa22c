//! All about one document: its header, its conformance and its provenance.

mod conformance;
mod header;
mod provenance;

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::json::{self, VERSION};
use super::style::{self, STRONG, paint};
use crate::audit::entry::{Entry, Status};
use crate::base::phrase::printable;
use crate::corpus::tally;
use crate::files::FileSystem;
use crate::xml::Document;

/// `document` is `None` for a file that gave no tree.
pub fn text(
    files: &dyn FileSystem,
    entry: &Entry,
    document: Option<&Document>,
    width: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let verdict = paint(style::of_status(entry.status), tally::verdict(entry));
    writeln!(out, "{}  {verdict}", paint(STRONG, printable(&entry.path)))?;
    entry.title().map_or(Ok(()), |title| style::hanging("", 0, &title, width, out))?;
    let heading = |name: &str, out: &mut dyn Write| writeln!(out, "\n{}", paint(STRONG.underline(), name));
    heading("Header", out)?;
    header::write(entry, document, width, out)?;
    heading("Conformance", out)?;
    conformance::write(files, entry, width, out)?;
    if entry.status == Status::Malformed {
        return Ok(());
    }
    heading("Provenance", out)?;
    provenance::write(&entry.facts.provenance, width, out)
}

pub fn json(entry: &Entry, document: Option<&Document>, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Shown<'a> {
        #[serde(flatten)]
        checked: json::Document<'a>,
        fields: Value,
        headers: Vec<header::Tree<'a>>,
        openedition: Value,
        provenance: Value,
    }
    let mut checked = json::Document::of(entry);
    checked.version = Some(VERSION);
    let shown = Shown {
        checked,
        fields: header::fields(&entry.facts.header),
        headers: document.map(header::trees).unwrap_or_default(),
        openedition: conformance::fit(&entry.facts.fit),
        provenance: provenance::json(&entry.facts.provenance),
    };
    json::write_value(&shown, out)?;
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::fixture::*;
    use super::*;
    use crate::audit::entry::Finding;
    use crate::checks::schema::SchemaUse;
    use crate::files::Disk;
    use crate::tei::{Application, Creation};
    use crate::xml::Position;

    const CORPUS: &str = r#"<teiCorpus xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc><titleStmt><title type="main">All  the
letters &#x9b;</title></titleStmt>
<sourceDesc><p>Copied by <name>Ek</name> at sea.</p></sourceDesc></fileDesc></teiHeader>
<TEI xml:id="one"><teiHeader><fileDesc/></teiHeader><text><p>Not shown</p></text></TEI>
</teiCorpus>"#;

    fn corpus(folder: &std::path::Path) -> (Entry, Document) {
        let [start, end] = [40, 51].map(|column| Position { line: 2, column });
        let entry = written(folder, "all.xml", CORPUS, [Finding { start, end, ..error("tei/bad", 2, "bad type") }]);
        let entry = with_facts(entry, |facts| {
            facts.profiles = vec!["tei".into(), "house".into()];
            facts.schemas = vec![
                SchemaUse {
                    href: "a.rng".into(),
                    applied: true,
                    release: Some("4.9.0".into()),
                    ..SchemaUse::default()
                },
                SchemaUse { href: "b.sch".into(), reason: Some("No such file.".into()), ..SchemaUse::default() },
            ];
            facts.provenance.creations =
                vec![Creation { periods: vec![year(1797)], places: vec!["Ribe".into()], ..Creation::default() }];
            facts.provenance.applications = vec![Application { line: Some(9), ..application("ocr", "2") }];
        });
        let entry = with_check(with_check(entry, "profile house", None), "schema a.rng", None);
        let entry = with_check(entry, "schema b.sch", Some("there is no such file"));
        (entry, Document::parse("all.xml", CORPUS).unwrap())
    }

    #[test]
    fn text_has_each_header_each_verdict_and_the_timeline() {
        let folder = tempfile::tempdir().unwrap();
        let (entry, document) = corpus(folder.path());
        insta::assert_snapshot!(captured(|out| text(&Disk, &entry, Some(&document), 80, out)));
    }

    #[test]
    fn json_has_the_same() {
        let folder = tempfile::tempdir().unwrap();
        let (entry, document) = corpus(folder.path());
        let shown: Value = captured(|out| json(&entry, Some(&document), out)).parse().unwrap();
        assert_eq!([&shown["version"], &shown["findings"][0]["line"]], [1, 2]);
        let title = json!({"name": "title", "line": 2, "attributes": {"type": "main"}, "text": "All the letters \u{9b}", "children": []});
        assert_eq!(shown["headers"][0]["children"][0]["children"][0]["children"][0], title);
        assert_eq!(shown["headers"][1]["line"], 5);
        assert_eq!(shown["provenance"]["applications"][0]["ident"], "ocr");
        assert_eq!(shown["provenance"]["timeline"][0]["earliest"], "1797-01-01");
    }

    #[test]
    fn a_file_with_no_tree_is_still_shown() {
        let folder = tempfile::tempdir().unwrap();
        let shown = captured(|out| text(&Disk, &hostile(folder.path())[0], None, 0, out));
        assert!(shown.contains("could not be read") && shown.contains("error[tei/bad]") && shown.contains("␛[2J"));
    }
}
