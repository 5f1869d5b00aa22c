use crate::xml::testing::Project;
use crate::xml::{Node, Reader};

fn element(name: &str, content: &str) -> String {
    format!("<{name} xmlns:xi='http://www.w3.org/2001/XInclude'>{content}</{name}>")
}

fn including(content: &str) -> Project {
    let project = Project::new(&[
        ("a.xml", &element("a", content)),
        ("sub/b.xml", &element("b", "\n<c xml:id='c'>C<d>D</d></c><xi:include href='e.xml'/>")),
        ("sub/e.xml", "<e xml:id='e'>E</e>"),
        ("two.xml", &element("t", "<xi:include href='sub/b.xml' xpointer='xpointer(/b/*)'/><n xmlns='urn:t'>)</n>")),
        ("keyed.xml", "<!DOCTYPE k [<!ATTLIST k key ID #IMPLIED>]><k key='k'>K</k>"),
        ("gap.xml", &element("g", "<g>G</g><xi:include href='https://example.org/a.xml'/>")),
        ("note.txt", "<&>"),
        ("broken.xml", "<b>\n</c>"),
        ("loop.xml", &element("b", "\n<xi:include href='a.xml'/>")),
        ("../secret", "hush"),
    ]);
    Project { evaluator: Some(crate::engines::xpath::xpointer), ..project }
}

fn outline(node: Node<'_>) -> String {
    let name = |node: Node<'_>| format!("{}{}", node.name().local(), if node.is_stand_in() { "?" } else { "" });
    node.descendant_elements().map(name).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_form_of_include_is_expanded() {
    for (include, text) in [
        ("<xi:include href='sub/b.xml'/>", "\nCDE"),
        ("<x xml:base='sub/'><xi:include href='e.xml'/></x>", "E"),
        ("<xi:include href='sub/b.xml' xpointer='c'/>", "CD"),
        ("<xi:include href='sub/b.xml' xpointer='e'/>", "E"),
        ("<xi:include href='sub/b.xml' xpointer='element(c/1)'/>", "D"),
        ("<xi:include href='sub/b.xml' xpointer='element(/9) element(/1/1)'/>", "CD"),
        ("<xi:include href='sub/b.xml' xpointer='element(/1/2)'/>", "E"),
        ("<xi:include href='sub/b.xml' xpointer='xpointer(//d | /b/e)'/>", "DE"),
        ("<xi:include href='sub/b.xml' xpointer='xpointer(//c/text())'/>", "C"),
        ("<xi:include href='two.xml' xpointer='xmlns(t=urn:t) xpointer(//t:*[. = \"^)\"])'/>", ")"),
        ("<xi:include href='two.xml' xpointer='element(/1/2)'/>", "E"),
        ("<xi:include href='two.xml' xpointer='element(/1/3)'/>", ")"),
        ("<xi:include href='two.xml' xpointer='e'/>", "E"),
        ("<xi:include href='keyed.xml' xpointer='k'/>", "K"),
        ("<xi:include href='gap.xml' xpointer='element(/1/1)'/>", "G"),
        ("<xi:include href='sub/e.xml' xpointer='odd(1)'><xi:fallback>F</xi:fallback></xi:include>", "F"),
        ("<x xml:id='x'>X</x><xi:include xpointer='element(/1/1)'/>", "XX"),
        ("(<xi:include href='note.txt' parse='text'/>)", "(<&>)"),
        ("<xi:include href='gone.xml'><xi:fallback>F<xi:include href='sub/e.xml'/></xi:fallback></xi:include>", "FE"),
        ("<xi:include href='sub/e.xml'><xi:fallback>F</xi:fallback></xi:include>", "E"),
    ] {
        let reading = including(include).read("a.xml");
        assert_eq!((reading.described(), reading.tree().root().text()), (vec![], text), "{include}");
    }
}

#[test]
fn nodes_know_the_file_in_which_they_are_written() {
    let project = including("<xi:include href='sub/b.xml'/>");
    let reading = project.read("a.xml");
    let (document, files) = (reading.tree(), ["sub/b.xml", "sub/e.xml"].map(|name| project.path(name)));
    let node = document.element_by_id("c").unwrap();
    assert_eq!((document.source(node.span().source).path(), node.line()), (&*files[0], 2));
    assert_eq!(
        (outline(document.root()), outline(document.as_written().root())),
        ("a b c d e".into(), "a include".into())
    );
    assert_eq!(reading.dependencies, files);
    let included: Vec<_> = reading.includes.iter().map(|it| (it.file.clone(), it.member, it.whole)).collect();
    assert_eq!(included, files.map(|file| (file, false, true)));
    let unexpanded = Reader { xinclude: false, ..project.reader() }.read(&project.path("a.xml"));
    assert_eq!(outline(unexpanded.tree().root()), "a include");
}

#[test]
fn a_failed_include_is_one_finding_and_leaves_a_stand_in() {
    for (attributes, expected) in [
        ("href='gone.xml'", "a.xml:1 xml/failed-include?: cannot include \"gone.xml\": there is no such file"),
        ("href='broken.xml'", "a.xml:1 xml/failed-include?: cannot include \"broken.xml\": it is malformed"),
        ("href='sub/e.xml' xpointer='x'", "a.xml:1 xml/failed-include?: cannot include \"sub/e.xml\": the pointer"),
        ("href='sub/e.xml#e'", "a.xml:1 xml/failed-include?: cannot include \"sub/e.xml#e\": a fragment"),
        ("href='a.xml'", "a.xml:1 xml/include-cycle"),
        ("href='loop.xml'", "a.xml:1 xml/include-cycle"),
        ("href='sub/e.xml' xpointer='xpointer(range(//e))'", "a.xml:1 xml/not-followed?"),
        ("href='sub/e.xml' xpointer='xpath(//e)'", "a.xml:1 xml/not-followed?"),
        ("href='gap.xml' xpointer='xpointer(//g)'", "a.xml:1 xml/not-followed?"),
        ("href='gap.xml' xpointer='elsewhere'", "a.xml:1 xml/not-followed?"),
        ("href='sub/e.xml' xpointer='xpointer(//@*)'", "a.xml:1 xml/failed-include?"),
        ("href='sub/e.xml' xpointer='odd(1)'", "a.xml:1 xml/failed-include?"),
        ("href='sub/e.xml' accept='é'", "a.xml:1 xml/failed-include?"),
        ("href='https://example.org/a.xml'", "a.xml:1 xml/not-followed?"),
        ("href='../secret' parse='text'", "a.xml:1 xml/not-followed?: \"../secret\" was not read: it lies outside"),
    ] {
        let reading = including(&format!("<xi:include {attributes}/>")).read("a.xml");
        assert!(
            matches!(&reading.described()[..], [fault] if fault.starts_with(expected)),
            "{:?}",
            reading.described()
        );
        assert!(outline(reading.tree().root()).ends_with("include?"));
    }
    let project = including("<xi:include href='gone.xml'/>");
    assert_eq!(project.read("a.xml").dependencies, [project.path("gone.xml")]);
}

#[test]
fn members_are_listed_unread_and_composed_one_at_a_time() {
    let members = "<xi:include href='1.xml'/><TEI/><teiCorpus><inner/><xi:include href='2.xml'/></teiCorpus>";
    let project = Project::new(&[
        ("root.xml", &element("teiCorpus", &format!("<xi:include href='header.xml'/>{members}"))),
        ("header.xml", "<teiHeader/>"),
        ("1.xml", "<!DOCTYPE TEI [<!ENTITY e '<p/>'>]><!-- <p> --><TEI>broken"),
        ("2.xml", "<TEI><text/></TEI>"),
    ]);
    let root = project.read("root.xml");
    assert_eq!(outline(root.tree().root()), "teiCorpus teiHeader TEI? TEI teiCorpus inner TEI?");
    assert_eq!(root.includes.iter().map(|include| include.member).collect::<Vec<_>>(), [false, true, true]);
    assert_eq!(root.described(), [""; 0]);
    assert_eq!(root.dependencies, ["1.xml", "2.xml", "header.xml"].map(|name| project.path(name)));
    let (composed, member) = project.read("2.xml").tree().within_corpus(root.tree());
    assert_eq!(outline(composed.root()), "teiCorpus teiHeader teiCorpus inner TEI text");
    let own = composed.root().descendant_elements().filter(|node| node.is_own());
    assert_eq!(own.map(Node::id).min(), Some(member));
    let header = composed.root_element().first_child().unwrap();
    assert_eq!(composed.source(header.span().source).path(), project.path("header.xml"));
}

#[test]
fn corpora_that_include_each_other_are_a_cycle() {
    let corpus = |href: &str| element("teiCorpus", &format!("<xi:include href='{href}'/>"));
    let project =
        Project::new(&[("a.xml", &corpus("b.xml")), ("b.xml", &corpus("c.xml")), ("c.xml", &corpus("a.xml"))]);
    let reading = project.read("a.xml");
    assert!(reading.described()[0].starts_with("a.xml:1 xml/include-cycle"));
    assert!(reading.includes.iter().all(|include| !include.member));
    assert!(
        project.read("b.xml").faults.iter().all(|fault| fault.defect == crate::base::rule::Defect::ReportedElsewhere)
    );
}

#[test]
fn runaway_includes_are_refused() {
    for (floors, width, filling) in [(50, 1, 0), (12, 10, 100_000)] {
        let project = Project::new(&[(&format!("{floors}.xml"), &element("a", &"x".repeat(filling)))]);
        for floor in 0..floors {
            let includes = format!("<xi:include href='{}.xml'/>", floor + 1).repeat(width);
            project.write(&format!("{floor}.xml"), element("a", &includes));
        }
        assert!(project.read("0.xml").described()[0].starts_with("xml/limit-exceeded"));
    }
}

#[test]
fn a_fallback_stands_only_in_an_include() {
    let stray = "a.xml:1 xml/failed-include?: a fallback may stand only directly in an include";
    let nested = |href| format!("<xi:include href='{href}'><xi:fallback><xi:fallback/></xi:fallback></xi:include>");
    assert_eq!(including("<xi:fallback/>").read("a.xml").described(), [stray]);
    assert_eq!(including(&nested("gone.xml")).read("a.xml").described(), [stray]);
    assert_eq!(including(&nested("sub/e.xml")).read("a.xml").described(), [""; 0]);
}

#[test]
fn only_what_a_pointer_chooses_counts_as_included() {
    let project = including("<xi:include href='sub/b.xml' xpointer='xpointer(//e)'/>");
    let reading = project.read("a.xml");
    let chosen = reading.tree().element_by_id("e").unwrap();
    assert_eq!(reading.tree().source(chosen.span().source).path(), project.path("sub/e.xml"));
    let included: Vec<_> = reading.includes.iter().map(|it| (it.file.clone(), it.elements.len())).collect();
    assert_eq!(included, [(project.path("sub/b.xml"), 0), (project.path("sub/e.xml"), 1)]);
}

#[test]
fn an_include_that_is_the_root_gives_one_element() {
    for (expression, faults) in [("//c", 0), ("//*", 1), ("//c/text()", 1)] {
        let project = including("");
        let xinclude = crate::xml::XINCLUDE_NAMESPACE;
        project.write(
            "a.xml",
            format!("<include xmlns='{xinclude}' href='sub/b.xml' xpointer='xpointer({expression})'/>"),
        );
        assert_eq!(project.read("a.xml").described().len(), faults, "{expression}");
    }
}
