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
    Pointers::new(project.reader()).check(project.read("a.xml").tree(), Some(project.read("root.xml").tree()))
}

fn findings(body: &str) -> Vec<String> {
    let describe = |fault: Fault| {
        format!("{}: {}{}", fault.rule, fault.message, fault.help.map_or(String::new(), |it| format!(". {it}")))
    };
    check(&project(body)).faults.into_iter().map(|(fault, _)| describe(fault)).collect()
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
            "corpus/missing-file: @wit points to \"missing.xml\", but there is no such file",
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
            "corpus/label-as-pointer: @resp holds labels such as \"ed\", not pointers",
            "corpus/dead-pointer: @corresp points to \"frist\", which is neither an id nor a file. Did you mean \"#first\"?",
        ]
    );
}

#[test]
fn images_and_unreadable_targets_are_grouped() {
    assert_eq!(
        findings("<pb facs='1.jpg'/><graphic url='scan 2'/><pb facs='1.jpg'/><p corresp='broken.xml#a broken.xml#b'/>"),
        [
            "corpus/unfollowed-pointer: pointers were not followed: \"broken.xml\" is malformed",
            "corpus/missing-image: 2 images are not there, the first being \"1.jpg\"",
        ]
    );
}

#[test]
fn targets_are_dependencies_and_missing_ids_are_named() {
    let project = project("<p corresp='psn:goethe gone.xml ud:verb'/>");
    let checked = check(&project);
    assert_eq!(checked.dependencies, ["gone.xml", "persons.xml"].map(|name| project.path(name)));
    assert_eq!(checked.faults.iter().map(|(_, id)| id.as_deref()).collect::<Vec<_>>(), [None, Some("verb")]);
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
