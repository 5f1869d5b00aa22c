use crate::tei::{Header, Usage};
use crate::xml::Document;
use crate::xml::doctype::{AttributeType, ContentModel, Occurrence, Particle, Presence, Term};
use crate::xml::testing::Project;

fn with_subset(subset: &str, content: &str) -> Result<Document, String> {
    Document::parse("a", format!("<!DOCTYPE a [\n{subset}]>\n<a>{content}</a>")).map_err(|it| it.to_string())
}

#[test]
fn entities_expand_and_positions_stay_as_written() {
    let subset = "<!ENTITY q '\"&#38;#60;\"'><!ENTITY e '<i n=\"&q;\">\n&q;</i>'><!ENTITY e 'second'>";
    let document = with_subset(subset, "&e;&e; <b n='&q;'/>").unwrap();
    let [first, _, after] = document.root_element().child_elements().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!((first.text(), first.value("n"), after.value("n")), ("\n\"<\"", Some("\"<\""), Some("\"<\"")));
    let written = |span: crate::xml::Span| &document.source(0).text()[span.start as usize..span.end as usize];
    assert_eq!((written(first.start_tag()), written(after.span())), ("&e;", "<b n='&q;'/>"));
    assert_eq!(written(after.attribute("n").unwrap().span()), "n='&q;'");
}

#[test]
fn references_in_comments_and_sections_are_left_alone() {
    assert_eq!(with_subset("", "<!-- &e; --><![CDATA[&e;]]><?p &e;?>").unwrap().root().text(), "&e;");
}

#[test]
fn declarations_that_are_not_used_are_accepted() {
    let subset = "<!ELEMENT a ( (b|c)+ , d? )*><!ELEMENT b EMPTY><!ELEMENT c (#PCDATA)><!NOTATION n PUBLIC 'n'>
        <!NOTATION m PUBLIC 'm' 'm'><!ENTITY i SYSTEM 'i.png' NDATA n><!ATTLIST b t NOTATION ( n | m ) #REQUIRED><?p?>";
    assert_eq!(with_subset(subset, "").err(), None);
}

#[test]
fn defaults_are_supplied_but_not_written() {
    let subset =
        "<!ATTLIST a xmlns CDATA #FIXED 'urn:a'><!ATTLIST b c (x|y) 'x' d ID #IMPLIED><!ATTLIST b d CDATA 'z'>";
    let document = with_subset(subset, "<b/><b c='y'/>").unwrap();
    assert_eq!(document.root_element().name().namespace(), "urn:a");
    let attributes = document.root().descendant_elements().flat_map(|element| element.attributes());
    assert_eq!(attributes.map(|it| (it.value(), it.is_written())).collect::<Vec<_>>(), [("x", false), ("y", true)]);
}

#[test]
fn local_files_parameters_and_sections_are_read() {
    let project = Project::new(&[
        (
            "a.xml",
            "<!DOCTYPE a SYSTEM 'dtd/a.dtd' [<!ENTITY % draft 'IGNORE'><!ENTITY x 'own'>]><a>&x; &y; &z; &c;</a>",
        ),
        (
            "dtd/a.dtd",
            "<?xml encoding='UTF-8'?><!ENTITY % draft 'INCLUDE'><!ENTITY x 'dtd'><!ENTITY % name 'y'>
            <![%draft;[<![INCLUDE[ ]]><!ENTITY y 'draft'>]]><![ INCLUDE [<!ENTITY %name; 'final %name;'>]]>
            <!ENTITY % root 'a'><!ENTITY % global 'n CDATA \"&z;\"'>
            <!ENTITY % more SYSTEM 'more.ent'>%more;<!ATTLIST %root; %global;>",
        ),
        ("dtd/more.ent", "<!ENTITY z '&#233;'><!ENTITY c SYSTEM '../c.xml'>"),
        ("c.xml", "<?xml version='1.0' encoding='UTF-8'?><b>&z;</b><b/>"),
    ]);
    let reading = project.read("a.xml");
    assert_eq!((reading.described(), reading.tree().root().text()), (vec![], "own final y é é"));
    assert_eq!(reading.tree().root_element().value("n"), Some("é"));
    assert_eq!(reading.dependencies, ["c.xml", "dtd/a.dtd", "dtd/more.ent"].map(|name| project.path(name)));
}

#[test]
fn without_its_dtd_a_document_is_still_read() {
    let body = "<TEI.2><teiHeader><fileDesc><titleStmt><title>&dagger;&agr;&OHacgr; &own;</title>
        &own;</titleStmt></fileDesc></teiHeader></TEI.2>";
    let unknown = "a.xml:2 xml/unknown-entity?: the entity &own; is unknown";
    for (system, expected) in [
        (
            "gone.dtd",
            &["a.xml:1 xml/unread-dtd: the DTD \"gone.dtd\" was not read: there is no such file", unknown][..],
        ),
        ("http://example.org/tei2.dtd", &[unknown]),
    ] {
        let reading = Project::new(&[("a.xml", &format!("<!DOCTYPE TEI.2 SYSTEM '{system}'>\n{body}"))]).read("a.xml");
        assert_eq!(reading.described(), expected);
        assert_eq!(Header::of(reading.tree()).title(), Some("†αΏ &own;"));
        assert!(!format!("{:?}", Usage::of(reading.tree())).contains("entity"));
    }
}

#[test]
fn a_part_that_cannot_be_read_is_a_finding() {
    for (doctype, expected) in [
        ("SYSTEM 'empty.dtd'", "xml/broken-entity: the entity &eacute; is not declared"),
        (
            "SYSTEM 'sgml.dtd'",
            "xml/unread-dtd?: the DTD \"sgml.dtd\" was not read: it is SGML, and in XML a declaration <!ENTITY> is malformed",
        ),
        ("[<!ENTITY eacute SYSTEM 'gone.xml'>]", "xml/broken-entity: the entity file \"gone.xml\" was not read"),
        ("[<!ENTITY eacute SYSTEM '../secret'>]", "xml/not-followed?: \"../secret\" was not read: it lies outside"),
        ("[<!ENTITY % s SYSTEM '../secret'>%s;]", "xml/not-followed?: \"../secret\" was not read: it lies outside"),
    ] {
        let text = format!("<!DOCTYPE a {doctype}><a>&eacute;</a>");
        let sgml = "<!ENTITY e SDATA '[e]'>";
        let project = Project::new(&[("a.xml", &text), ("empty.dtd", ""), ("sgml.dtd", sgml), ("../secret", "hush")]);
        let reading = project.read("a.xml");
        assert!(matches!(&reading.described()[..], [fault] if fault.contains(expected)), "{:?}", reading.described());
        assert!(!reading.tree().root().text().contains("hush"));
    }
}

#[test]
fn what_xml_forbids_is_malformed() {
    for (subset, content, expected) in [
        ("", "&eacute;", "line 3: the entity &eacute; is not declared"),
        ("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "&e;", "line 3: the entity &e; refers to itself"),
        ("<!ENTITY e '<b>'>", "&e;</b>", "line 3: the tags in the entity &e; are not balanced"),
        ("<!ENTITY e '<b/>'>", "<b c='&e;'/>", "line 3: an attribute value contains <"),
        ("<!ENTITY e '&#38;'>", "&e;amp;", "line 3: in an entity or a default, a bare & must be written &amp;"),
        ("<!ENTITY e '<b></c>'>", "\n&e;", "line 4: </c> does not match <b>, opened on line 4"),
        ("<!ENTITY e>", "", "line 2: a declaration <!ENTITY> is malformed"),
        ("<!ATTLIST a b>", "", "line 2: a declaration <!ATTLIST> is malformed"),
        ("<!ELEMENT a (b c)>", "", "line 2: a declaration <!ELEMENT> is malformed"),
        ("<!NOTATION a 'b'>", "", "line 2: a declaration <!NOTATION> is malformed"),
        ("%p;", "", "line 2: the parameter entity %p; is not declared"),
        ("<!ENTITY % p '&#37;p;'>%p;", "", "line 2: the entity %p; refers to itself"),
    ] {
        assert_eq!(with_subset(subset, content).err().as_deref(), Some(expected));
    }
}

#[test]
fn runaway_expansion_is_refused() {
    let tower = |sign: &str, reference: &str, floors: usize, width: usize| -> String {
        let floor = |n: usize| format!("<!ENTITY {sign} e{} '{}'>", n + 1, format!("{reference}e{n};").repeat(width));
        (0..floors).map(floor).collect()
    };
    let wide = format!("<!ENTITY e0 '{}'>", "a".repeat(100_000));
    for (subset, content) in [
        (format!("<!ENTITY e0 'ha'>{}", tower("", "&", 12, 10)), "&e12;".into()),
        (format!("<!ENTITY e0 'ha'>{}", tower("", "&", 50, 1)), "&e50;".into()),
        (format!("<!ENTITY % e0 '{}'>{}%e12;", " ".repeat(9000), tower("%", "&#37;", 12, 10)), String::new()),
        (wide.clone(), "&e0;".repeat(1000)),
        (wide + "<!ATTLIST b c CDATA '&e0;'>", "<b/>".repeat(1000)),
    ] {
        assert!(with_subset(&subset, &content).err().unwrap().contains("limit"));
    }
    assert!(with_subset(&format!("<!ENTITY e0 ''>{}", tower("", "&", 12, 10)), "&e12;").is_ok());
}

#[test]
fn declarations_are_kept_as_data() {
    let subset = "<!ELEMENT a (b, (c | d)*)?><!ELEMENT b (#PCDATA | c)*><!NOTATION n SYSTEM 'n'><!ENTITY e ' x '>
        <!ENTITY i SYSTEM 'i.png' NDATA n><!ATTLIST a k (x | y) #FIXED '&e;' k ID #IMPLIED>";
    let document = with_subset(subset, "").unwrap();
    let doctype = document.doctype().unwrap();
    let declared = &doctype.declarations;
    let once = |name: &str| Particle { term: Term::Element(name.into()), occurrence: Occurrence::Once };
    let choice = Particle { term: Term::Choice(vec![once("c"), once("d")]), occurrence: Occurrence::ZeroOrMore };
    let model = Particle { term: Term::Sequence(vec![once("b"), choice]), occurrence: Occurrence::Optional };
    let models: Vec<_> = declared.elements.iter().map(|element| element.content.clone()).collect();
    assert_eq!(models, [ContentModel::Children(model), ContentModel::Mixed(vec!["c".into()])]);
    let [attribute] = declared.attributes_of("a") else { panic!() };
    assert_eq!(attribute.kind, AttributeType::Enumeration(vec!["x".into(), "y".into()]));
    assert_eq!(attribute.presence, Presence::Fixed("x".into()));
    assert_eq!((&*doctype.name, &*declared.notations[0], &*declared.unparsed_entities["i"]), ("a", "n", "n"));
    let fingerprint =
        |more: &str| with_subset(&format!("{subset}{more}"), "").unwrap().doctype().unwrap().declarations.fingerprint;
    assert_eq!(fingerprint("<!ENTITY f 'f'>"), declared.fingerprint);
    assert_ne!(fingerprint("<!ATTLIST b k ID #IMPLIED>"), declared.fingerprint);
}

#[test]
fn types_bear_on_values_and_ids_within_entities_too() {
    let subset = "<!ATTLIST b key ID #IMPLIED t NMTOKENS ' p  q'><!ENTITY e '<b key=\" two \" n=\" 1\"/>&#13;'>";
    let document = with_subset(subset, "<b key='one' t=' x&#32;\r\n y&#9;'/>&e;").unwrap();
    let of = |id| document.element_by_id(id).unwrap().attributes().map(|it| (it.value(), it.is_written()));
    assert_eq!(of("one").collect::<Vec<_>>(), [("one", true), ("x y\t", true)]);
    assert_eq!(of("two").collect::<Vec<_>>(), [("two", true), (" 1", true), ("p q", false)]);
    assert_eq!(document.root().text(), "\r");
}

#[test]
fn declarations_are_read_strictly() {
    for subset in [
        "<!ELEMENT a (b, c | d)>",
        "<!ELEMENT a(b)>",
        "<!ELEMENT a (b) *>",
        "<!ELEMENT a (#PCDATA | b)>",
        "<!ELEMENT a (b | #PCDATA)*>",
        "<!ATTLIST a b CDATA#IMPLIED>",
        "<!ATTLIST a b NOTATION(n) #IMPLIED>",
        "<!ATTLIST z b CDATA '&later;'><!ENTITY later ''>",
        "<!ATTLIST z b CDATA '&'>",
        "<!ENTITY% p ''>",
        "<!ENTITY % p SYSTEM 'p' NDATA n>",
        "<!ENTITY a:b ''>",
        "<!NOTATION n PUBLIC '{n}'>",
        "<?a:b?>",
        "<!ATTLIST a :b CDATA ''>",
        "<!ATTLIST a xmlns:xmlns CDATA 'urn:a'>",
        &format!("<!ELEMENT a {}b{}>", "(".repeat(9000), ")".repeat(9000)),
    ] {
        assert!(with_subset(subset, "").is_err(), "{subset}");
    }
}

#[test]
fn a_fault_in_an_external_part_is_the_documents() {
    for (standalone, dtd, expected) in [
        ("no", "<!ENTITY % end '>'><!ELEMENT a ANY %end;<!ENTITY e ''>", ""),
        ("no", "<!ELEMENT a (b c)>", "in \"a.dtd\", a declaration <!ELEMENT> is malformed"),
        ("no", "<?xml version='1.0'?>", "in \"a.dtd\", the XML declaration lacks the encoding"),
        ("no", "<!-- \u{1} -->", "in \"a.dtd\", there is a character that XML does not allow"),
        ("no", "<!ENTITY e ''>%p;", "xml/broken-entity?: the parameter entity %p; is not declared"),
        ("yes", "<!ENTITY e ''>", "its DOCTYPE itself does not declare the entity &e;"),
    ] {
        let text = format!("<?xml version='1.0' standalone='{standalone}'?><!DOCTYPE a SYSTEM 'a.dtd'><a>&e;</a>");
        let said = Project::new(&[("a.xml", &text), ("a.dtd", dtd)]).read("a.xml").described().concat();
        assert!(said.contains(expected) && said.is_empty() == expected.is_empty(), "{dtd}: {said}");
    }
}

#[test]
fn a_dtd_is_shared_unless_its_defaults_depend_on_the_document() {
    let text = |dtd: &str, e: &str| format!("<!DOCTYPE a SYSTEM '{dtd}' [<!ENTITY e '{e}'>]><a/>");
    let project = Project::new(&[("plain.dtd", "<!ATTLIST a n CDATA '0'>"), ("own.dtd", "<!ATTLIST a n CDATA '&e;'>")]);
    let reader = project.reader().sharing(Default::default());
    for (dtd, values, is_shared) in [("plain.dtd", ["0", "0"], true), ("own.dtd", ["1", "2"], false)] {
        let readings = ["1", "2"].map(|name| {
            project.write(name, text(dtd, name));
            reader.read(&project.path(name))
        });
        assert_eq!(readings.each_ref().map(|it| it.tree().root_element().value("n").unwrap()), values);
        let [one, other] = readings.each_ref().map(|reading| &reading.tree().doctype().unwrap().declarations);
        assert_eq!(std::sync::Arc::ptr_eq(one, other), is_shared);
    }
}
