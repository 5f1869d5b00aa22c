use std::path::Path;
use std::process::Command;

use rayon::prelude::*;

use crate::checks::schema::declaration::{XSD, XSI};
use crate::checks::schema::tests::Project;

const LETTER: &str = "
    <import namespace='http://www.w3.org/XML/1998/namespace' schemaLocation='http://www.w3.org/2001/xml.xsd'/>
    <include schemaLocation='parts/kinds.xsd'/>
    <element name='letter'><complexType>
      <sequence>
        <element name='date' type='date'/>
        <element name='para' minOccurs='0' maxOccurs='9'><complexType mixed='true'>
          <sequence><element name='persName' type='string' minOccurs='0'/></sequence>
          <attribute name='n' type='ID'/><attribute name='next' type='IDREF'/>
        </complexType></element>
        <element name='signed' type='string'/>
        <any namespace='##other' minOccurs='0'/>
      </sequence>
      <attribute name='kind' type='l:kind' use='required'/><attribute ref='xml:lang'/>
    </complexType></element>";

fn schema(namespace: &str, content: &str) -> String {
    format!(
        "<schema xmlns='{XSD}' xmlns:l='urn:l' targetNamespace='{namespace}' elementFormDefault='qualified'>{content}</schema>"
    )
}

fn project() -> Project {
    let kinds = "<simpleType name='kind'><restriction base='token'>
        <enumeration value='private'/><enumeration value='official'/></restriction></simpleType>";
    Project::new(&[
        ("letter.xsd", &schema("urn:l", LETTER)),
        ("parts/kinds.xsd", &schema("urn:l", kinds)),
        ("seal.xsd", &schema("urn:s", "<element name='seal' type='int'/>")),
    ])
}

fn letter(attributes: &str, content: &str) -> String {
    format!(
        "<letter xmlns='urn:l' xmlns:i='{XSI}' i:schemaLocation='urn:s seal.xsd urn:unused gone.xsd urn:l letter.xsd'\n{attributes}>\n{content}\n</letter>"
    )
}

fn findings(project: &Project, text: &str, fragment: bool) -> Vec<String> {
    let (document, validated) = project.check_with(&project.schemas().unwrap(), text, fragment);
    let described = validated.faults.iter().map(|fault| {
        let at = document.locate(fault.site.span).0;
        format!("{}:{} {} | {}", at.line, at.column, fault.message, fault.help.as_deref().unwrap_or_default())
    });
    described.collect()
}

const BODY: &str = "<date>1800-01-01</date><signed/>";

#[test]
fn a_valid_document_passes_on_every_worker() {
    let project = project();
    let schemas = project.schemas().unwrap();
    let text = letter("kind='private' xml:lang='de'", &format!("{BODY}<seal xmlns='urn:s'>1</seal>"));
    (0..20).into_par_iter().for_each(|_| {
        let (_, validated) = project.check_with(&schemas, &text, false);
        assert_eq!(validated.faults, []);
        assert!(validated.has_grammar && validated.dependencies.contains(&project.path("parts/kinds.xsd")));
    });
}

#[test]
fn each_fault_of_an_attribute_is_told_once() {
    let project = project();
    for (attributes, expected) in [
        ("kind='privat'", "2:1 @kind on <letter> has the invalid value \"privat\" | Did you mean \"private\"?"),
        (
            "kind='x'",
            "2:1 @kind on <letter> has the invalid value \"x\" | The schema lists \"official\" or \"private\".",
        ),
        ("kind='private' kinds=''", "2:16 @kinds is not allowed on <letter> | Did you mean @kind?"),
        ("", "1:1 <letter> lacks the required attribute @kind | Add kind=\"…\" to it."),
    ] {
        assert_eq!(findings(&project, &letter(attributes, BODY), false), [expected]);
    }
}

#[test]
fn each_fault_of_content_is_told_once() {
    let project = project();
    let date = "<date>1800-01-01</date>\n";
    for (content, expected) in [
        (
            "<para/><para/><signed/>".into(),
            "3:1 <para> is not allowed here in <letter> | Here the schema expects <date>.",
        ),
        (date.into(), "5:1 <letter> lacks required content | Here the schema expects <para> or <signed>."),
        (
            format!("{date}<para><persname><para x=''/></persname></para><signed/>"),
            "4:7 unknown element <persname> in <para> | Did you mean <persName>?",
        ),
        (format!("{date}\u{a0}<signed/>word"), "1:1 text is not allowed in <letter> |"),
        ("<date>1800-02-30</date><signed/>".into(), "3:1 <date> has the invalid value \"1800-02-30\" |"),
        (format!("{BODY}\n<seal xmlns='urn:s'>x</seal>"), "4:1 <seal> has the invalid value \"x\" |"),
        (format!("{date}<para n='a'/><para n='a'/><signed/>"), "4:20 the id \"a\" is used more than once |"),
        (format!("{date}<para next='a'/><para n='b'/><signed/>"), "4:7 @next on <para> refers to no id: \"a\" |"),
    ] {
        let found = findings(&project, &letter("kind='private'", &content), false);
        assert!(found.len() == 1 && found[0].starts_with(expected), "{content}: {found:?}");
    }
    assert_eq!(findings(&project, &letter("kind='private'", &format!("{BODY}\u{a0}")), false).len(), 1);
}

/// The findings on `<a>` with these attributes and this content, under a schema with these attributes and content.
fn under(schema: (&str, &str), attributes: &str, content: &str) -> Vec<String> {
    let versioning = "xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'";
    let schema = format!("<x:schema xmlns:x='{XSD}' {versioning} {}>{}</x:schema>", schema.0, schema.1);
    let text = format!("<?xml-model href='s.xsd'?>\n<a {attributes}>{content}</a>");
    findings(&Project::new(&[("s.xsd", &schema)]), &text, false)
}

#[test]
fn assertions_and_alternatives_are_applied() {
    let schema = (
        "",
        "<x:element name='a'><x:complexType>
           <x:sequence><x:element name='b' minOccurs='0' maxOccurs='unbounded'>
             <x:alternative test=\"@kind = 'n'\" type='number'/><x:alternative type='x:string'/>
           </x:element></x:sequence>
           <x:attribute name='count' type='x:int'/><x:assert test='@count = count(b)'/>
         </x:complexType></x:element>
         <x:complexType name='number'><x:simpleContent><x:extension base='x:int'>
           <x:attribute name='kind'/><x:assert test='$value gt 0'/>
         </x:extension></x:simpleContent></x:complexType>",
    );
    assert_eq!(under(schema, "count='2'", "<b>x</b><b kind='n'>1</b>"), [""; 0]);
    assert_eq!(under(schema, "count='2'", "<b/>"), ["2:1 <a> fails the assertion @count = count(b) | "]);
    assert_eq!(under(schema, "count='1'", "\n<b kind='n'>0</b>"), ["3:1 <b> fails the assertion $value gt 0 | "]);
}

#[test]
fn the_version_is_the_one_that_the_schema_needs() {
    let root = "<x:element name='a'/>";
    assert_eq!(under(("vc:minVersion='1.1'", root), "", ""), [""; 0]);
    assert_eq!(under(("vc:maxVersion='1.1'", root), "", ""), [""; 0]);
    assert!(under(("vc:minVersion='1.2'", root), "", "")[0].contains("needs XSD 1.2"));
    assert!(under(("", ""), "", "")[0].contains("declares no element"));
    let repeated_in_all = "<x:element name='a'><x:complexType>
        <x:all><x:element name='b' maxOccurs='2'/></x:all></x:complexType></x:element>";
    assert_eq!(under(("", repeated_in_all), "", "<b/><b/>"), [""; 0]);
    assert_eq!(under(("", repeated_in_all), "", "<b/><b/><b/>").len(), 1);
}

#[test]
fn attribute_groups_mean_the_same_written_out() {
    let groups = |more: &str| {
        format!(
            "<x:element name='a'><x:complexType><x:attributeGroup ref='outer'/></x:complexType></x:element>
             <x:attributeGroup name='outer'><x:attributeGroup ref='inner'/></x:attributeGroup>
             <x:attributeGroup name='inner'><x:attribute name='n' type='x:int' use='required'/>{more}</x:attributeGroup>"
        )
    };
    let (plain, open) = (groups(""), groups("<x:anyAttribute processContents='skip'/>"));
    for (attributes, in_plain, in_open) in [("n='1'", 0, 0), ("", 1, 1), ("n='x'", 1, 1), ("n='1' m=''", 1, 0)] {
        let found = [&plain, &open].map(|schema| under(("", schema), attributes, "").len());
        assert_eq!(found, [in_plain, in_open], "{attributes}");
    }
}

#[test]
fn only_a_fragment_may_have_a_local_element_for_its_root() {
    let project = project();
    let text = "<?xml-model href='letter.xsd'?><para xmlns='urn:l'><persName/></para>";
    assert_eq!(findings(&project, text, true), [""; 0]);
    assert_eq!(
        findings(&project, text, false),
        ["1:32 <para> is not allowed as the root element | Check its namespace, and that this is the right schema."]
    );
}

#[test]
fn an_xsd_with_a_part_out_of_reach_is_not_applied() {
    let project = project();
    project.write("../secret", &schema("urn:l", ""));
    for (content, expected) in [
        ("<include schemaLocation='gone.xsd'/>", "needs gone.xsd, which does not exist"),
        ("<include schemaLocation='../secret'/>", "needs secret, which lies outside the project"),
        ("<import namespace='urn:x' schemaLocation='https://example.org/x.xsd'/>", "which is not in the store"),
        ("\n<element/>", "does not compile: letter.xsd:2: "),
        ("<element name='letter' type='l:none'/>", "the XSD could not be applied: "),
    ] {
        project.write("letter.xsd", &schema("urn:l", content));
        let found = findings(&project, &letter("", ""), false);
        assert!(found.len() == 1 && found[0].contains(expected), "{found:?}");
    }
}

/// The line of xmllint's first error, and whether that is about missing content.
fn xmllint(schema: &Path, file: &Path) -> Option<(u32, bool)> {
    let output =
        Command::new("xmllint").args(["--nonet", "--noout", "--schema"]).args([schema, file]).output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    let first = errors.lines().find(|line| line.contains("Schemas validity error"));
    assert_eq!(first.is_none(), output.status.success(), "{errors}");
    let line = first?.strip_prefix(file.to_str()?)?.split(':').nth(1)?.parse().ok()?;
    Some((line, first?.contains("Missing child")))
}

#[test]
#[ignore = "needs ../shared"]
fn verdicts_and_first_lines_are_those_of_xmllint() {
    const BREAKAGES: [(&str, &str); 12] = [
        ("", ""),
        ("<titleStmt>", "<titleStmt><bogus/>"),
        ("<titleStmt>", "<titleStmt>stray"),
        ("<titleStmt>", "<titleStmt bogus='1'>"),
        ("<titleStmt>", "<sourceDesc><p/></sourceDesc><titleStmt>"),
        ("</teiHeader>", "<fileDesc/></teiHeader>"),
        ("<body>", "<body><p xml:lang='not a tag'/>"),
        ("<body>", "<body><p><date when='1800-13-01'/></p>"),
        ("<body>", "<body><p><graphic/></p>"),
        ("<body>", "<body><list>\n</list>"),
        ("<body>", "<body><p><lb> </lb></p>"),
        ("</body>", "<p><hi><div/></hi></p></body>"),
    ];
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    let folders = ["official", "lodel"].map(|name| shared.join("corpora/openedition").join(name).read_dir().unwrap());
    let texts: Vec<_> =
        folders.into_iter().flatten().map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let mut verdicts = [0, 0];
    for release in ["1.5.2/tei.openedition.1.5.2.xsd", "1.6.1/document.xsd", "1.6.4/document.xsd"] {
        let schema = shared.join("schemas/openedition").join(release);
        let mut project = Project::new(&[]);
        project.options.replace = Some(vec![schema.display().to_string()]);
        let schemas = project.schemas().unwrap();
        for (text, (from, to)) in texts.iter().flat_map(|text| BREAKAGES.map(|breakage| (text, breakage))) {
            let text = text.replacen(from, to, 1);
            project.write("a.xml", &text);
            let theirs = xmllint(&schema, &project.path("a.xml"));
            let (document, validated) = project.check_with(&schemas, &text, false);
            let ours = validated.faults.first().map(|fault| {
                // xmllint puts everything at the end of the start tag, also missing content and attributes.
                let element = document.node(fault.site.node.unwrap());
                (document.locate(element.start_tag()).1.line, fault.message.ends_with("lacks required content"))
            });
            assert_eq!(ours, theirs, "{release} {to}: {:?}", validated.faults.first());
            verdicts[usize::from(ours.is_some())] += 1;
        }
    }
    println!("{verdicts:?}");
    assert!(verdicts[0] >= 5 && verdicts[1] >= 250, "{verdicts:?}");
}
