//! Schemas that are in real use.

use std::path::Path;

use super::*;
use crate::engines::schematron::{Mode, Pass, Standalone};
use crate::engines::xpath::{Boundary, Needs};
use crate::xml::Name;

#[test]
#[ignore = "needs ../shared"]
fn every_expression_compiles() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let mut assertions = 0;
    for entry in ignore::WalkBuilder::new(shared).standard_filters(false).build().flatten() {
        let extension = entry.path().extension().and_then(|extension| extension.to_str());
        let text = extension
            .filter(|it| matches!(*it, "rng" | "sch"))
            .and_then(|_| std::fs::read_to_string(entry.path()).ok());
        let Some(text) = text.filter(|text| text.contains(NAMESPACE)) else { continue };
        let file = resource("file:///schema", &text);
        let schema = match extension {
            Some("sch") => Some(Schema::standalone(&file, None, &NO_FILES).unwrap()),
            _ => Schema::embedded(&[file], None, &NO_FILES).unwrap(),
        };
        // A grammar may declare the namespace and hold no rule.
        let Some(schema) = schema else { continue };
        let broken = schema.rules.iter().filter_map(|rule| Some(&rule.broken.as_ref()?.1));
        let errors: Vec<_> = broken.chain(schema.declarations.errors()).collect();
        assert!(errors.is_empty(), "{}: {errors:?}", entry.path().display());
        assertions += schema.rules.iter().map(|rule| rule.assertions.len()).sum::<usize>();
    }
    assert!(assertions > 500);
}

#[test]
#[ignore = "needs ../shared"]
fn the_rules_of_the_tei_ask_little_of_an_ordinary_corpus() {
    const TEI: &str = "http://www.tei-c.org/ns/1.0";
    let names = |names: &[&str]| names.iter().map(|name| Name::new(TEI, name)).collect::<Vec<_>>();
    let boundary =
        Boundary { containers: names(&["teiCorpus"]), members: names(&["TEI"]), shared: names(&["teiHeader"]) };
    let text = "<div><p><date calendar='#c' when='1800'>then</date></p><lg><l>a</l></lg><sp><ab/></sp></div>";
    let corpus =
        format!("<teiCorpus xmlns='{TEI}'><teiHeader/><TEI><text><body>{text}</body></text></TEI></teiCorpus>");
    let corpus = Document::parse("corpus.xml", corpus).unwrap();
    for (release, expected) in
        [("3.6.0", Needs::Nothing), ("4.6.0", Needs::Nothing), ("4.12.0", Needs::Elements(names(&["constraintDecl"])))]
    {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../shared/schemas/tei_all_{release}.rng"));
        let file = resource("file:///schema", &std::fs::read_to_string(path).unwrap());
        let schema = Schema::embedded(&[file], None, &NO_FILES).unwrap().unwrap();
        let pass = Pass { boundary: &boundary, mode: Mode::Local, standalone: Standalone::Included };
        let needs = schema.validate_pass(pass, &corpus, None, &Selection::default(), &NO_FILES, &mut Vec::new());
        assert_eq!(needs, expected, "{release}");
        assert!(!schema.assumes_standalone_document(&boundary), "{release}");
    }
}
