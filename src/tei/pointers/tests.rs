use super::*;
use crate::tei::NAMESPACE;
use crate::xml::testing::Project;

fn project(body: &str) -> Project {
    let root = |name: &str, content: &str| format!("<{name} xmlns='{NAMESPACE}'>{content}</{name}>");
    let header = "<teiHeader><encodingDesc><listPrefixDef>
        <prefixDef ident='ud' matchPattern='(.+)' replacementPattern='#$1'/>
        <prefixDef ident='psn' matchPattern='([a-z]+)' replacementPattern='persons.xml#$1'/>
        <prefixDef ident='web' matchPattern='(.+)' replacementPattern='https://example.org/$1'/>
        </listPrefixDef><category xml:id='noun'/></encodingDesc></teiHeader>
        <include xmlns='http://www.w3.org/2001/XInclude' href='a.xml'/>";
    let persons = root("listPerson", "\n<person xml:id='goethe'/>");
    Project::new(&[
        ("root.xml", &root("teiCorpus", header)),
        ("a.xml", &root("TEI", &format!("{body}<p xml:id='first'/><p xml:id='é'/>"))),
        ("persons.xml", &persons),
        ("my corpus é/b.xml", &persons),
        ("broken.xml", "<a>"),
        ("../scan.png", ""),
    ])
}

fn check(project: &Project) -> Checked {
    Pointers::new(project.reader()).check(
        project.read("a.xml").tree(),
        Some(project.read("root.xml").tree()),
        Scope::WHOLE,
    )
}

fn findings(body: &str) -> Vec<String> {
    let describe = |fault: Fault| {
        format!("{}: {}{}", fault.rule, fault.message, fault.help.map_or(String::new(), |it| format!(". {it}")))
    };
    check(&project(body)).faults.into_iter().map(describe).collect()
}

#[test]
fn what_leads_somewhere_is_not_reported() {
    for body in [
        "<p corresp='#first #%C3%A9 #noun persons.xml persons.xml#goethe a.xml#first root.xml#first'/>",
        "<p ana='ud:noun psn:goethe web:x https://example.org/#x urn:x:y mailto:a@example.org /about'/>",
        "<p corresp='my corpus é/b.xml#goethe' ana='my%20corpus%20%C3%A9/b.xml#goethe'/>",
        "<div xml:base='my corpus é/'><p corresp='b.xml#goethe #first'/></div>",
        "<p xml:base='persons.xml' corresp='#goethe'/><p xml:base='https://example.org/' corresp='x'/>",
        "<p corresp='#range(first, last) persons.xml#xpath(//person)' facs='../scan.png'/>",
        "<date from='1790' n='#x'/><p xmlns='http://www.tei-c.org/ns/Examples' corresp='#x'/>",
    ] {
        assert_eq!(findings(body), [""; 0], "{body}");
    }
}

#[test]
fn each_bad_token_is_one_finding() {
    assert_eq!(
        findings("<rdg wit='#first #frist persons.xml#gothe missing.xml first'/>"),
        [
            "corpus/dead-pointer: @wit points to \"#frist\", which is not there. Did you mean \"#first\"?",
            "corpus/dead-pointer: @wit points to \"persons.xml#gothe\", but that file has no such id. \
                Did you mean \"persons.xml#goethe\"?",
            "corpus/missing-file: @wit points to \"missing.xml\", but there is no such file. \
                Put the file there, or correct the path, which starts from this file's folder.",
            "corpus/dead-pointer: @wit points to \"first\", which lacks its #. Did you mean \"#first\"?",
        ]
    );
}

#[test]
fn prefixes_fail_in_three_ways() {
    let rules =
        |found: Vec<String>| found.iter().map(|it| it.split(':').next().unwrap().to_owned()).collect::<Vec<_>>();
    assert_eq!(
        rules(findings("<w ana='ud:noun ud:gone zz:x zz:y psn:X1'/>")),
        ["corpus/dead-pointer", "corpus/undeclared-prefix", "corpus/prefix-mismatch"]
    );
}

#[test]
fn a_label_is_a_slip_among_pointers_and_a_habit_otherwise() {
    assert_eq!(
        findings("<p resp='ed' corresp='#first'/><p resp='al' corresp='frist'/>"),
        [
            "corpus/label-as-pointer: @resp holds labels such as \"ed\", not pointers. \
                The same goes for \"al\": 2 pointers in this file.",
            "corpus/dead-pointer: @corresp points to \"frist\", which is neither an id nor a file. Did you mean \"#first\"?",
        ]
    );
}

#[test]
fn images_and_unreadable_targets_are_grouped() {
    assert_eq!(
        findings("<pb facs='1.jpg'/><graphic url='scan 2'/><pb facs='1.jpg'/><p corresp='broken.xml#a broken.xml#b'/>"),
        [
            "corpus/missing-image: 2 images are not there, the first being \"1.jpg\"",
            "corpus/unfollowed-pointer: pointers were not followed: \"broken.xml\" is malformed. Check that file, and \
                mend it first. This leaves 2 pointers unchecked: \"broken.xml#a\" and \"broken.xml#b\".",
        ]
    );
}

#[test]
fn targets_are_dependencies_and_missing_ids_are_named() {
    let project = project("<p corresp='psn:goethe gone.xml ud:verb'/>");
    let checked = check(&project);
    assert_eq!(checked.dependencies, ["gone.xml", "persons.xml"].map(|name| project.path(name)));
    assert_eq!(Vec::from_iter(checked.wanted_ids), ["verb"]);
}

#[test]
fn follows_each_token() {
    let project = project("<p corresp='psn:goethe web:x #gone'/>");
    let (member, corpus) = (project.read("a.xml"), project.read("root.xml"));
    let element = member.tree().root_element().first_child().unwrap();
    let followed = Pointers::new(project.reader()).follow(element, Some(corpus.tree()));
    assert_eq!(
        followed.into_iter().map(|(_, _, destination)| destination).collect::<Vec<_>>(),
        [
            Destination::Place { file: project.path("persons.xml"), position: Position { line: 2, column: 1 } },
            Destination::Outside("https://example.org/x".into()),
            Destination::Dead("no element has the id \"gone\"".into()),
        ]
    );
}

const REMOTE: &str = "<include xmlns='http://www.w3.org/2001/XInclude' href='https://example.invalid/a.xml'/>";

fn tei(root: &str, content: &str) -> String {
    format!("<{root} xmlns='{NAMESPACE}'>{content}</{root}>")
}

/// Each fault as its rule's name and its subject, with `?` if it leaves the check not done.
fn causes(checked: Checked) -> Vec<String> {
    let describe = |it: Fault| format!("{} {}{}", &it.rule[7..], it.subject, if it.unchecked { "?" } else { "" });
    checked.faults.into_iter().map(describe).collect()
}

/// Checks `a.xml`, with `root.xml` as its corpus and `list.xml` as a register where they exist.
fn causes_in(files: &[(&str, &str)]) -> Vec<String> {
    let project = Project::new(files);
    let has = |name| files.iter().any(|(file, _)| *file == name);
    let corpus = has("root.xml").then(|| project.read("root.xml"));
    let registers = Vec::from_iter(has("list.xml").then(|| project.path("list.xml")));
    let pointers = Pointers::new(project.reader()).with_registers(registers);
    causes(pointers.check(project.read("a.xml").tree(), corpus.as_ref().map(|it| it.tree()), Scope::WHOLE))
}

#[test]
fn what_an_unread_part_may_hold_is_not_called_dead() {
    let body = "<p ana='#a #b zz:c'/>";
    let header = format!("<teiHeader><encodingDesc>{REMOTE}</encodingDesc></teiHeader>");
    let alone = |content: String| causes_in(&[("a.xml", &tei("TEI", &content))]);
    assert_eq!(alone(format!("{header}{body}")), ["unfollowed-pointer unread?"]);
    assert_eq!(
        alone(format!("<teiHeader/><text>{REMOTE}{body}</text>")),
        ["unfollowed-pointer unread?", "undeclared-prefix zz"]
    );
    assert_eq!(alone(format!("<p ana='#a'>{}</p>", REMOTE.replace("href", "parse='text' href"))), ["dead-pointer #a"]);
    assert_eq!(alone(header.clone()), [""; 0]);
    assert_eq!(
        causes_in(&[("a.xml", &tei("TEI", body)), ("root.xml", &tei("teiCorpus", &header))]),
        ["unfollowed-pointer unread?"]
    );
    let entity = format!("<!DOCTYPE TEI SYSTEM 'gone.dtd'>{}", tei("TEI", "<p ana='#a'>&list;</p>"));
    assert_eq!(causes_in(&[("a.xml", &entity)]), ["unfollowed-pointer unread?"]);
    assert_eq!(
        causes_in(&[("a.xml", &tei("TEI", "<p ana='b.xml#a b.xml#b'/>")), ("b.xml", &tei("TEI", &header))]),
        ["unfollowed-pointer b.xml?"]
    );
}

#[test]
fn a_corpus_too_large_to_search_is_said_to_be() {
    let names: Vec<String> = (0..=obstacle::SEARCHED_MEMBERS).map(|number| format!("m{number}.xml")).collect();
    let includes: String = names.iter().map(|name| REMOTE.replace("https://example.invalid/a.xml", name)).collect();
    let (member, corpus, pointing) = (tei("TEI", ""), tei("teiCorpus", &includes), tei("TEI", "<p ana='c.xml#x'/>"));
    let mut files = vec![("a.xml", &*pointing), ("c.xml", &*corpus)];
    files.extend(names.iter().map(|name| (&**name, &*member)));
    assert_eq!(causes_in(&files), ["unfollowed-pointer c.xml?"]);
}

#[test]
fn one_cause_is_one_fault() {
    let repeated = |pointers: &str| {
        let body: String = (0..40).map(|n| format!("<p ana='{}'/>", pointers.replace('N', &n.to_string()))).collect();
        causes(check(&project(&format!("<p ana='#first'/>{body}"))))
    };
    assert_eq!(repeated("#gone #lost"), ["dead-pointer #gone", "dead-pointer #lost"]);
    assert_eq!(repeated("places.xml#pN"), ["missing-file places.xml"]);
    assert_eq!(repeated("../old/N/a.xml one.pdf"), ["missing-file ../old/*.xml", "missing-file one.pdf"]);
    assert_eq!(repeated("atlasN"), ["label-as-pointer @ana"]);
    assert_eq!(repeated("first noun"), ["dead-pointer first"]);
    assert_eq!(
        findings("<p ana='#gone'/><p corresp='#gone #gone'/>"),
        ["corpus/dead-pointer: @ana points to \"#gone\", which is not there. \
            Correct the pointer, or give what it stands for this xml:id. This file has it 2 more times."]
    );
}

#[test]
fn the_scope_is_asked_before_pointers_are_counted() {
    let project = project(&format!("{REMOTE}<p ana='#other'/><q ana='#gone'/>"));
    let scope = Scope { judges: &|element| element.name().local() == "p", has_elsewhere: &|id| id == "other" };
    let checked = Pointers::new(project.reader()).check(project.read("a.xml").tree(), None, scope);
    assert_eq!((checked.faults, Vec::from_iter(checked.wanted_ids)), (vec![], vec!["other".to_owned()]));
}

#[test]
fn ids_and_keys_are_looked_up_in_registers() {
    let list = tei("listPerson", "<person xml:id='ada'/><person xml:id='pmb1'/>");
    let body = "<rs ref='#ada #bob ada'/><name key='ada'/><name key='eve'/><rs key='pmb2'/><country key='FR'/>";
    let document = tei("TEI", body);
    assert_eq!(
        causes_in(&[("a.xml", &document), ("list.xml", &list)]),
        ["dead-pointer #bob", "dead-pointer ada", "dead-pointer eve", "dead-pointer pmb2"]
    );
    let many = tei("TEI", "<name key='pmb2'/><name key='pmb3'/><name key='pmb4'/>");
    assert_eq!(causes_in(&[("a.xml", &many), ("list.xml", &list)]), ["dead-pointer @key"]);
    assert_eq!(causes_in(&[("a.xml", &tei("TEI", "<name key='eve'/>"))]), [""; 0]);
    assert_eq!(
        causes_in(&[("a.xml", &tei("TEI", "<rs ref='#ada'/>")), ("list.xml", "<broken>")]),
        ["unfollowed-pointer list.xml?"]
    );
}
