//! Grammars and Schematron: which of them run, how often, and on what.

use rayon::prelude::*;

use super::*;
use crate::checks::enclosure::EnclosingCorpus;

fn with_embedded_rule() -> String {
    grammar(&format!("{}<start><element name='a'><empty/></element></start>", report("embedded", "*", "true()")))
}

fn as_schematron(href: &str, more: &str) -> String {
    format!("<?xml-model href='{href}' schematypens='{SCHEMATRON}' {more}?>")
}

fn families(validated: &Validated) -> Vec<&str> {
    validated.faults.iter().filter_map(|fault| fault.rule.split('/').next()).collect()
}

#[test]
fn a_file_declared_twice_gives_each_layer_once() {
    let project = Project::new(&[("a.rng", &with_embedded_rule())]);
    let (grammar, rules) = (model("a.rng"), as_schematron("./a.rng", ""));
    for models in [grammar.clone(), format!("{grammar}{rules}"), format!("{rules}{grammar}")] {
        let validated = project.check(&format!("{models}<a x=''/>"));
        assert_eq!(families(&validated), ["schema", "schematron"]);
        assert!(validated.schemas.len() == 1 && validated.schemas[0].applied);
    }
    let validated = project.check(&format!("{rules}<a x=''/>"));
    assert!(families(&validated) == ["schematron"] && !validated.has_grammar);

    let missing = format!("{}{}<a/>", model("gone.rng"), as_schematron("gone.rng", ""));
    assert_unavailable(&project.check(&missing), "schema gone.rng does not exist");
}

#[test]
fn what_is_not_selected_is_not_loaded() {
    let mut project = Project::new(&[("a.rng", &with_embedded_rule())]);
    let document = format!("{}{}{}<a x=''/>", model("a.rng"), model("gone.sch"), model("gone.xsd"));
    for (family, expected, files) in [
        ("schema", &["schema", "schema"][..], &["a.rng", "gone.xsd"][..]),
        ("schematron", &["schematron", "schema"], &["a.rng", "gone.sch"]),
        ("tei", &[], &[]),
    ] {
        project.selection.select = vec![family.into()];
        let schemas = project.schemas().unwrap();
        let validated = project.check_with(&schemas, &document, false).1;
        assert_eq!(families(&validated), expected);
        assert_eq!(validated.dependencies, files.iter().map(|name| project.path(name)).collect::<Vec<_>>());
    }
}

#[test]
fn workers_share_one_compilation() {
    let project = Project::new(&[("a.rng", &only("a"))]);
    let schemas = project.schemas().unwrap();
    let check = |_| assert_passes(&project.check_with(&schemas, &format!("{}<a/>", model("a.rng")), false).1);
    (0..50).into_par_iter().for_each(check);
    fs::remove_file(project.path("a.rng")).unwrap();
    (0..50).into_par_iter().for_each(check);
}

#[test]
fn the_users_phase_wins_over_the_documents() {
    let phases =
        "<s:phase id='one'><s:active pattern='p1'/></s:phase><s:phase id='two'><s:active pattern='p2'/></s:phase>";
    let phased = rules(&format!("{phases}{}{}", report("p1", "a", "true()"), report("p2", "a", "true()")));
    let mut project = Project::new(&[("a.sch", &phased), ("a.rng", &with_embedded_rule())]);
    let document = |phase| format!("{}<a/>", as_schematron("a.sch", phase));
    assert_eq!(messages(&project.check(&document(""))), ["p1", "p2"]);
    assert_eq!(messages(&project.check(&document("phase='one'"))), ["p1"]);
    assert_unavailable(&project.check(&document("phase='three'")), "schema a.sch does not compile");

    project.options.phase = Some("two".into());
    assert_eq!(messages(&project.check(&format!("{}{}", model("a.rng"), document("phase='one'")))), ["embedded", "p2"]);
}

#[test]
fn what_rules_consult_is_a_dependency_of_every_document() {
    let consulting = format!(
        "<s:let name='known' value=\"document('../persons.xml')//@id\"/>{}",
        report("unknown", "a", "not(@ref = $known)")
    );
    let project = Project::new(&[("s/a.sch", &rules(&consulting)), ("persons.xml", "<list><p id='x'/></list>")]);
    let schemas = project.schemas().unwrap();
    for (reference, expected) in [("x", &[][..]), ("y", &["unknown"])] {
        let (_, validated) =
            project.check_with(&schemas, &format!("{}<a ref='{reference}'/>", model("s/a.sch")), false);
        assert_eq!(messages(&validated), expected);
        assert_eq!(validated.dependencies, [project.path("persons.xml"), project.path("s/a.sch")]);
        // It is parsed once.
        project.write("persons.xml", "<");
    }
}

#[test]
fn rules_consult_remote_documents_in_the_store_only() {
    const PERSONS: &str = "https://example.org/persons.xml";
    for test in [format!("document('{PERSONS}')/list"), format!("doc-available('{PERSONS}')")] {
        let project = Project::new(&[("a.sch", &rules(&report("found", "a", &test))), ("copy.xml", "<list/>")]);
        let document = format!("{}<a/>", model("a.sch"));
        let before = project.check(&document);
        assert!(before.faults.len() == 1 && before.faults[0].unchecked, "{:?}", before.faults);
        assert!(before.schemas[1].fetchable && before.schemas[1].href == PERSONS);

        project.store().add(disk(), &project.path("copy.xml"), &url(PERSONS)).unwrap();
        assert_eq!(messages(&project.check(&document)), ["found"]);
    }
}

#[test]
fn a_member_inherits_schemas_and_its_rules_see_the_corpus() {
    let corpus = format!(
        "{}{}<teiCorpus xmlns='http://www.tei-c.org/ns/1.0'><teiHeader><person n='known'/></teiHeader>
         <include xmlns='http://www.w3.org/2001/XInclude' href='members/a.xml'/></teiCorpus>",
        model("a.rnc"),
        model("a.sch")
    );
    let project = Project::new(&[
        ("corpus.xml", &corpus),
        (
            "members/a.xml",
            "<!-- a --><TEI xmlns='http://www.tei-c.org/ns/1.0'><u who='known'/>\n<u who='other'/></TEI>",
        ),
        (
            "a.rnc",
            "default namespace = 'http://www.tei-c.org/ns/1.0'
             start = element teiCorpus { element TEI { element u { attribute who { text } }* } }",
        ),
        ("a.sch", &rules(&report("stranger", "*[@who]", "not(@who = /*/*:teiHeader/*/@n)"))),
    ]);
    let reader = Reader { access: Access::default(), xinclude: true };
    let [corpus, member] =
        ["corpus.xml", "members/a.xml"].map(|name| reader.read(&project.path(name)).document.unwrap());
    let corpus = Arc::new(corpus);
    let corpus = EnclosingCorpus {
        document: corpus.clone(),
        tree: corpus,
        is_outermost: true,
        declares_counts: false,
        pool: Arc::default(),
    };
    let enclosures = &[Enclosure::new(&member, corpus.into())];
    let subject = Subject { document: &member, enclosures, role: FileRole::Document, selection: &project.selection };
    let validated = project.schemas().unwrap().validate(&subject);
    assert_eq!(messages(&validated), ["stranger"]);
    assert_eq!(validated.faults[0].site, member.root_element().child_elements().last().unwrap().into());
    assert!(validated.has_grammar);
}
