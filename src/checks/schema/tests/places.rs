//! Finding a schema, and saying why one cannot be used.

use super::*;

#[test]
fn paths_resolve_however_they_are_spelt() {
    let project = Project::new(&[("my schémas/a b.rng", &only("a"))]);
    let file_url = Url::from_file_path(project.path("my schémas/a b.rng")).unwrap();
    for href in ["my schémas/a b.rng", "my%20sch%C3%A9mas/a%20b.rng", "./x/../my schémas/a b.rng", file_url.as_str()]
    {
        let validated = project.check(&format!("{}<a/>", model(href)));
        assert_passes(&validated);
        assert_eq!(validated.dependencies, [project.path("my schémas/a b.rng")]);
    }
}

#[test]
fn what_is_not_a_usable_schema_leaves_the_document_unchecked() {
    let project = Project::new(&[
        ("page.sch", "<!DOCTYPE html>\n<html><p>Not found<br></html>"),
        ("page.rnc", "<?xml version='1.0'?><!-- 404 --><html xmlns='http://www.w3.org/1999/xhtml'/>"),
        ("data.rng", "<data/>"),
        ("text.rng", "404: Not Found"),
        ("text.dtd", "404: Not Found"),
        ("names.dtd", "<!ENTITY a 'b'>"),
        ("holey.dtd", "<!ENTITY % a SYSTEM 'gone.ent'> %a;"),
        ("empty.rnc", "\n"),
        ("undefined.rng", &grammar("<start><ref name='a'/></start>")),
        ("partial.rng", &grammar("<include href='gone.rng'/>")),
        ("script.xml", &format!("<rules xmlns='{NVDL}'/>")),
        ("folder.rng/a", ""),
    ]);
    for (href, message) in [
        ("gone.rng", "schema gone.rng does not exist"),
        ("page.sch", "schema page.sch is an HTML page, not a schema"),
        ("page.rnc", "schema page.rnc is an HTML page, not a schema"),
        ("data.rng", "schema data.rng is not a schema: its root is <data>"),
        ("text.rng", "schema text.rng is not well-formed (line 1: "),
        ("empty.rnc", "schema empty.rnc is empty"),
        ("undefined.rng", "schema undefined.rng does not compile: "),
        ("partial.rng", "schema partial.rng needs gone.rng, which does not exist"),
        ("script.xml", "schema script.xml is NVDL, which teiscope cannot apply"),
        ("../x/a.nvdl", "schema a.nvdl is NVDL, which teiscope cannot apply"),
        ("text.dtd", "schema text.dtd is not a DTD"),
        ("names.dtd", "schema names.dtd declares no element"),
        ("holey.dtd", "schema holey.dtd needs gone.ent, which was not read"),
        ("folder.rng", "schema folder.rng is not a regular file"),
        ("urn:x:a", "schema urn:x:a is neither a file nor an http or https URL"),
        ("", "schema declaration names no file"),
    ] {
        let validated = project.check(&format!("{}<a/>", model(href)));
        assert_unavailable(&validated, message);
        assert!(!validated.schemas[0].fetchable);
    }
}

#[test]
fn the_declared_charset_holds_for_a_schema_that_states_none() {
    let project = Project::new(&[("own.rng", &format!("<?xml version='1.0' encoding='UTF-8'?>{}", only("é")))]);
    let latin = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<_>>();
    fs::write(project.path("a.rnc"), latin("element é { empty }")).unwrap();
    fs::write(project.path("a.rng"), latin(&only("é"))).unwrap();
    for href in ["a.rnc", "a.rng", "own.rng"] {
        assert_passes(&project.check(&format!("<?xml-model href='{href}' charset='ISO-8859-1'?><é/>")));
    }
}

#[test]
fn what_was_missing_is_a_dependency() {
    let project = Project::new(&[("main.rng", &grammar("<include href='part.rng'/>"))]);
    let schemas = project.schemas().unwrap();
    let expected = [project.path("main.rng"), project.path("part.rng")];
    for _ in 0..2 {
        assert_eq!(project.check_with(&schemas, &format!("{}<a/>", model("main.rng")), false).1.dependencies, expected);
    }
}

#[test]
fn neither_a_document_nor_a_mapping_nor_a_base_leads_out_of_the_project() {
    let mut project = Project::new(&[("../outside/a.rng", &only("a")), ("../outside/secret", &only("a"))]);
    let outside = Url::from_file_path(project.path("../outside/a.rng")).unwrap();
    assert_unavailable(&project.check(&format!("{}<a/>", model(outside.as_str()))), "schema a.rng lies outside");
    assert_passes(&project.check(&format!("{}<a/>", model("../outside/a.rng"))));

    project.write("base.rng", &grammar("<include xml:base='../outside/secret' href=''/>"));
    assert_unavailable(
        &project.check(&format!("{}<a/>", model("base.rng"))),
        "schema base.rng needs secret, which lies",
    );

    project.mappings = vec![("https://example.org/".into(), project.path("../outside"))];
    assert_passes(&project.check(&format!("{}<a/>", model("https://example.org/a.rng"))));
    assert_unavailable(&project.check(&format!("{}<a/>", model("https://example.org/secret"))), "schema secret lies");
}

#[test]
fn the_longest_mapping_wins_in_either_spelling() {
    let mut project = Project::new(&[("all/x y/a.rng", &only("a")), ("b.rng", &only("b"))]);
    project.mappings = vec![
        ("http://example.org/s".into(), project.path("all")),
        ("https://example.org/s/b.rng".into(), project.path("b.rng")),
        ("tei_all".into(), project.path("b.rng")),
    ];
    assert_passes(&project.check(&format!("{}<a/>", model("https://example.org/s/x%20y/a.rng"))));
    assert_passes(&project.check(&format!("{}<b/>", model("http://example.org/s/b.rng"))));
    assert_passes(&project.check(&format!("{}<b/>", model(remote("tei_all").unwrap().as_str()))));
    assert!(project.check(&format!("{}<a/>", model("https://example.org/sx%20y/a.rng"))).schemas[0].fetchable);
}

#[test]
fn catalogs_redirect_by_name_prefix_and_suffix() {
    let catalog =
        |entries: &str| format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>");
    let first = catalog(
        "<rewriteURI uriStartString='http://example.org/' rewritePrefix='s/'/>
         <group xml:base='s/'><uri name='http://example.org/b.rng' uri='a.rng'/><system systemId='urn:x:a' uri='a.rng'/></group>
         <delegateURI uriStartString='https://d.example.org/' catalog='delegate.xml'/>
         <nextCatalog catalog='gone.xml'/><nextCatalog catalog='s/next.xml'/>",
    );
    let mut project = Project::new(&[
        ("catalog.xml", &first),
        ("s/next.xml", &catalog("<uriSuffix uriSuffix='/z.rng' uri='a.rng'/><nextCatalog catalog='../catalog.xml'/>")),
        ("delegate.xml", &catalog("<uriSuffix uriSuffix='/y.rng' uri='s/a.rng'/>")),
        ("s/a.rng", &only("a")),
    ]);
    project.catalogs = vec![project.path("catalog.xml")];
    for href in ["example.org/a.rng", "example.org/b.rng", "z.example.org/z.rng", "d.example.org/y.rng"] {
        let validated = project.check(&format!("{}<a/>", model(&format!("https://{href}"))));
        assert_passes(&validated);
        assert!(validated.dependencies.contains(&project.path("gone.xml")));
    }
    assert_passes(&project.check(&format!("{}<a/>", model("urn:x:a"))));
    assert!(project.check(&format!("{}<a/>", model("https://z.example.org/y.rng"))).schemas[0].fetchable);

    for broken in ["s/a.rng", "gone.xml"] {
        project.catalogs = vec![project.path(broken)];
        assert!(project.schemas().is_err());
    }
}

#[test]
fn given_schemas_replace_the_declared_and_must_load() {
    let mut project = Project::new(&[("../elsewhere/grammar", &only("a")), ("broken.rng", &grammar(""))]);
    let document = format!("{}<a/>", model("gone.rng"));
    let name = |project: &Project, name| project.path(name).display().to_string();
    project.options.replace = Some(vec![name(&project, "../elsewhere/grammar")]);
    assert_passes(&project.check(&document));

    project.options.replace = Some(Vec::new());
    let validated = project.check(&document);
    assert!(validated.schemas.is_empty() && validated.faults.is_empty());

    for (given, says) in [
        (name(&project, "gone.rng"), "does not exist"),
        (name(&project, "broken.rng"), "does not compile"),
        ("tei_all".into(), "teiscope schema fetch https://www.tei-c.org/"),
    ] {
        project.options.replace = Some(vec![given]);
        assert!(project.schemas().err().unwrap().to_string().contains(says));
    }
}

#[test]
fn the_release_is_read_from_the_schema_or_a_part() {
    let project = Project::new(&[
        ("old.rng", &format!("<!-- TEI Edition: Version 3.6.0. Last updated on -->{}", only("a"))),
        ("new.rnc", "# TEI Edition: P5 Version 4.10.0a. Last updated\nstart = element a { empty }"),
        ("custom.rng", &grammar("<include href='old.rng'/>")),
        ("plain.rng", &only("a")),
    ]);
    let models = ["old.rng", "new.rnc", "custom.rng", "plain.rng"].map(model).concat();
    let validated = project.check(&format!("{models}<a/>"));
    let releases: Vec<_> = validated.schemas.iter().map(|schema| schema.release.as_deref()).collect();
    assert_eq!(releases, [Some("3.6.0"), Some("4.10.0a"), Some("3.6.0"), None]);
}
