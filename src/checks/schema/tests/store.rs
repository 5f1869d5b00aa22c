//! The store, filled from files. Downloads are tested through the binary.

use super::*;

const MAIN: &str = "https://example.org/v1/main.rng";

#[test]
fn a_remote_schema_is_wanted_until_it_is_stored_with_its_parts() {
    let project =
        Project::new(&[("copy/x.rng", &grammar("<include href='../parts/a.rng'/>")), ("parts/a.rng", &only("a"))]);
    let document = format!("{}<a/>", model("http://example.org/v1/main.rng"));
    let before = project.check(&document);
    assert_unavailable(&before, "schema http://example.org/v1/main.rng is not in the store");
    assert!(before.schemas.len() == 1 && before.schemas[0].fetchable);
    assert_eq!(before.dependencies, [project.store().path(&url(MAIN))]);

    assert!(matches!(
        project.store().add(disk(), &project.path("copy/x.rng"), &url(MAIN)).unwrap(),
        Outcome::Stored(_)
    ));
    assert_eq!(project.store().add(disk(), &project.path("copy/x.rng"), &url(MAIN)).unwrap(), Outcome::Unchanged);
    fs::remove_dir_all(project.path("parts")).unwrap();
    let after = project.check(&document);
    assert_passes(&after);
    assert_eq!(after.dependencies, before.dependencies);
    assert_eq!(project.store().list().unwrap().0[0].includes, ["https://example.org/parts/a.rng"]);

    assert!(project.store().remove(&url(MAIN)).unwrap() && !project.store().remove(&url(MAIN)).unwrap());
    assert!(project.check(&document).schemas[0].fetchable);
}

#[test]
fn only_what_compiles_is_stored() {
    let project = Project::new(&[("good", &only("a"))]);
    project.store().add(disk(), &project.path("good"), &url(MAIN)).unwrap();
    let local = format!("<include href='{}'/>", Url::from_file_path(project.path("good")).unwrap());
    for (text, says) in [
        ("<html><p>Gone</html>".into(), "is an HTML page"),
        ("<Error xmlns='urn:x'/>".into(), "is not a schema"),
        (grammar("<start><ref name='a'/></start>"), "does not compile"),
        (grammar("<include href='gone.rng'/>"), "needs https://example.org/v1/gone.rng"),
        (grammar(""), "does not compile"),
        (grammar("<define name='a'><empty/></define>"), "is no longer a whole schema"),
        (grammar(&local), "is not an http or https URL"),
    ] {
        project.write("bad", &text);
        let error = project.store().add(disk(), &project.path("bad"), &url(MAIN)).unwrap_err().to_string();
        assert!(error.contains(says), "{error}");
    }
    assert_passes(&project.check(&format!("{}<a/>", model(MAIN))));
    assert_eq!(fs::read_dir(&project.options.store).unwrap().count(), 1);
}

#[test]
fn the_remote_module_of_a_local_schema_is_offered_for_fetching() {
    let project = Project::new(&[
        ("local.rng", &grammar(&format!("<include href='{MAIN}'/><start><ref name='a'/></start>"))),
        ("module.rng", &grammar("<define name='a'><element name='a'><empty/></element></define>")),
    ]);
    let document = format!("{}<a/>", model("local.rng"));
    let before = project.check(&document);
    assert_unavailable(&before, &format!("schema local.rng needs {MAIN}, which is not in the store"));
    let offered: Vec<_> = before.schemas.iter().map(|schema| (schema.href.as_str(), schema.fetchable)).collect();
    assert_eq!(offered, [("local.rng", false), (MAIN, true)]);

    project.store().add(disk(), &project.path("module.rng"), &url(MAIN)).unwrap();
    assert_passes(&project.check(&document));
}

/// Stores are the user's data. If this fails, the format has changed: keep reading the old one.
#[test]
fn an_entry_of_version_1_opens() {
    let project = Project::new(&[(
        "../store/a_rnc-a3f095e822903b22dd76d59677bcd1bd.json",
        r#"{"version": 1, "url": "https://example.org/a.rnc", "kind": "RELAX NG", "release": null, "stored": 1, "new": 1,
            "parts": [{"url": "https://example.org/a.rnc", "base": "https://example.org/2/a.rnc", "text": "include 'b.rnc'"},
                      {"url": "https://example.org/2/b.rnc", "base": "https://example.org/2/b.rnc",
                       "text": "start = element a { empty }"}]}"#,
    )]);
    assert_passes(&project.check(&format!("{}<a/>", model("https://example.org/a.rnc"))));
}

#[test]
fn a_damaged_entry_is_reported_and_can_be_replaced() {
    let project = Project::new(&[("a.rng", &only("a"))]);
    fs::create_dir(&project.options.store).unwrap();
    for (content, says) in [("{\"version\": 1, \"url\"", "is damaged"), ("{\"version\": 2}", "was stored by a later")] {
        fs::write(project.store().path(&url(MAIN)), content).unwrap();
        assert_unavailable(&project.check(&format!("{}<a/>", model(MAIN))), &format!("schema {MAIN} {says}"));
        assert!(project.store().list().unwrap().1[0].contains(says));
    }
    project.store().add(disk(), &project.path("a.rng"), &url(MAIN)).unwrap();
    assert_passes(&project.check(&format!("{}<a/>", model(MAIN))));
}

#[test]
fn a_reader_never_sees_half_of_an_update() {
    let padded = |name: &str| format!("{}<!--{}-->", only("a"), name.repeat(50_000));
    let project = Project::new(&[("x.rng", &padded("x")), ("y.rng", &padded("y"))]);
    let add = |file: &Path| project.store().add(disk(), file, &url(MAIN)).unwrap();
    add(&project.path("x.rng"));
    std::thread::scope(|scope| {
        for file in ["x.rng", "y.rng"].map(|name| project.path(name)) {
            scope.spawn(move || (0..5).for_each(|_| drop(add(&file))));
        }
        (0..10).for_each(|_| assert_passes(&project.check(&format!("{}<a/>", model(MAIN)))));
    });
}
