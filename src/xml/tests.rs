//! Files as people save them, and as they break.

use proptest::prelude::*;

use super::reader::Reading;
use super::testing::Project;
use super::*;

fn read(bytes: impl AsRef<[u8]>) -> Reading {
    let project = Project::new(&[]);
    project.write("a.xml", bytes);
    project.read("a.xml")
}

fn declaring(label: &str, content: &str) -> String {
    format!("<?xml version='1.0' encoding='{label}'?>\n<a>\n<b>{content}</b></a>")
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn legacy(text: &str, encoding: &'static encoding_rs::Encoding) -> Vec<u8> {
    encoding.encode(text).0.into_owned()
}

#[test]
fn every_way_of_saving_gives_the_same_text_at_the_same_place() {
    use encoding_rs::{ISO_8859_7, SHIFT_JIS, WINDOWS_1252};
    for end in ["\n", "\r\n", "\r"] {
        let text =
            |mark: &str, label: &str, content: &str| mark.to_owned() + &declaring(label, content).replace('\n', end);
        for (bytes, content) in [
            (text("", "UTF-8", "é😀").into_bytes(), "é😀"),
            (text("\u{feff}", "utf-8", "é").into_bytes(), "é"),
            (utf16(&text("\u{feff}", "UTF-16", "é😀"), u16::to_le_bytes), "é😀"),
            (utf16(&text("\u{feff}", "UTF-16", "é"), u16::to_be_bytes), "é"),
            (utf16(&text("", "UTF-16LE", "é"), u16::to_le_bytes), "é"),
            (utf16(&text("", "UTF-16", "é"), u16::to_be_bytes), "é"),
            (text("\u{feff}", "UTF-32", "é").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(), "é"),
            (legacy(&text("", "Latin-1", "é"), WINDOWS_1252), "é"),
            (legacy(&text("", "windows-1252", "“é”"), WINDOWS_1252), "“é”"),
            (legacy(&text("", "ISO-8859-7", "λόγος"), ISO_8859_7), "λόγος"),
            (legacy(&text("", "Shift_JIS", "走れメロス"), SHIFT_JIS), "走れメロス"),
        ] {
            let reading = read(bytes);
            assert_eq!(reading.described(), [""; 0], "{content}");
            let root = reading.tree().root_element();
            assert_eq!(root.text(), format!("\n{content}"));
            assert_eq!(root.child_elements().next().unwrap().line(), 3);
        }
    }
}

#[test]
fn bytes_that_contradict_the_declaration_are_described() {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1252};
    let western = |label| legacy(&declaring(label, "“café” noir"), WINDOWS_1252);
    for (bytes, place, looks) in [
        (western("UTF-8"), "xml/encoding, line 3", "Windows-1252 or ISO-8859-1"),
        (western("US-ASCII"), "xml/encoding, line 1", "Windows-1252 or ISO-8859-1"),
        (western("ISO-8859-1"), "a.xml:1 xml/doubtful-encoding", "Windows-1252"),
        (b"<a>caf\xe9</a>".to_vec(), "xml/encoding, line 1", "Windows-1252 or ISO-8859-1"),
        (legacy(&declaring("UTF-8", "走れメロス"), SHIFT_JIS), "xml/encoding, line 3", "Shift_JIS"),
        (utf16(&declaring("UTF-8", "é"), u16::to_le_bytes), "xml/encoding, line 1", "UTF-16"),
        (declaring("UTF-16", "é").into_bytes(), "xml/encoding, line 1", "UTF-8"),
        (declaring("ISO-8859-1", "é").into_bytes(), "a.xml:1 xml/doubtful-encoding", "UTF-8"),
    ] {
        let [fault] = &read(bytes).described()[..] else { panic!("{looks}") };
        assert!(fault.starts_with(place) && fault.ends_with(&format!("look like {looks}")), "{fault}");
    }
    assert!(read(declaring("klingon", "")).described()[0].contains("\"klingon\" is not one that teiscope knows"));
}

#[test]
fn each_cause_is_named_at_its_line() {
    for (text, line, message) in [
        (" \n", 1, "the file is empty"),
        ("<!-- c -->", 1, "the file has no root element"),
        ("<a>\n<b>\ntext", 3, "the file is truncated: it ends inside <b>, opened on line 2, which is not closed"),
        ("<a>\n<b\nc='d", 3, "the file is truncated: it ends inside a tag that starts on line 2"),
        ("<a>\n<!-- b\n</a>\n", 3, "the file is truncated: it ends inside a comment that starts on line 2"),
        ("\n<?xml version='1.0'?><a/>", 2, "there is white space before the XML declaration"),
        ("Notice:\n<?xml version='1.0'?><a/>", 1, "there is text before the XML declaration"),
        ("<!-- c -->\n<?xml version='1.0'?><a/>", 2, "there is a comment before the XML declaration"),
        ("<a/>\n<?xml version='1.0'?><a/>", 2, "there is a second XML declaration"),
        ("<?xml encoding='UTF-8'?><a/>", 1, "the XML declaration does not start with its version"),
        ("<a>\nb & c</a>", 2, "a bare & must be written &amp;"),
        ("<a\nb='?c&d=e'/>", 2, "a bare & must be written &amp;"),
        ("<a>\n1 < 2</a>", 2, "a bare < must be written &lt;"),
        ("<a>\n&#1;</a>", 2, "\"&#1;\" is not a character that XML allows"),
        ("<a>\n\u{c}</a>", 2, "the character U+000C is not allowed in XML"),
        ("<a>\n&nbsp;</a>", 2, "the entity &nbsp; is not declared"),
        ("<a>\n<<<<<<< HEAD\nb\n=======\nc\n>>>>>>> d\n</a>", 2, "a merge conflict marker was left in the file"),
        ("<a\n<<<<<<< HEAD\n/>", 2, "a merge conflict marker was left in the file"),
        ("<a>\n<b>\n</a>", 3, "<b>, opened on line 2, is not closed before </a>"),
        ("<a>\n</b>\n</a>", 2, "</b> does not match <a>, opened on line 1"),
        ("<a>\n<b\n<c/></a>", 2, "the tag \"b\" lacks its closing >"),
        ("<a>\n<b c='d>e</b></a>", 2, "an attribute value contains <"),
        ("<a>\n<b c=d/></a>", 2, "an attribute value must be in straight quotes"),
        ("<a b='1'\nb='2'/>", 2, "@b is given twice"),
        ("<a>\n<b:c/></a>", 2, "the namespace prefix \"b\" is not declared"),
        ("<a>\n<b xmlns:c=''/></a>", 2, "a namespace prefix is bound to the empty string"),
        ("<a><!--\n-- --></a>", 2, "a comment may not contain \"--\""),
        ("<a>\n]]>\n</a>", 2, "\"]]>\" is not allowed in text"),
        ("<a/>\n<b/>", 2, "there is a second root element"),
        ("<a/>\n</a>", 2, "this end tag has no start tag"),
        ("<a/>\n<?b='c'?>", 2, "a space must follow the name of a processing instruction"),
        ("<a/>\nb", 2, "there is text after the root element"),
        ("version https://git-lfs.example/spec", 1, "the file is not XML but a Git LFS pointer"),
    ] {
        for end in ["\n", "\r\n", "\r"] {
            let malformed = Document::parse("a", text.replace('\n', end)).err().expect(text);
            assert_eq!(malformed.to_string(), format!("line {line}: {message}"), "{text:?}");
        }
    }
}

const SAMPLE: &str = "<?xml\nversion='1.0'?><!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"<i>é</i>\">'>%p;<!-- c -->
    <!ATTLIST b d (x|y) 'x'><!ELEMENT a (#PCDATA|b)*>]><?p i?><a b='&amp;é'>é &e;&#233;<b/><!-- c --><![CDATA[<]]></a>";

#[test]
fn a_file_cut_anywhere_is_truncated_or_lacks_its_root() {
    assert_eq!(Document::parse("a", SAMPLE).unwrap().root().text(), "é éé<");
    for length in 1..SAMPLE.len() {
        let message = Document::from_bytes("a", SAMPLE.as_bytes()[..length].to_vec()).err().unwrap().fault.message;
        assert!(message.contains("truncated") || message.contains("no root"), "{length}: {message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damage_gives_a_tree_or_a_fault_within_the_text(
        edits in prop::collection::vec((0..SAMPLE.len(), 0..6_usize, "[<>&%;'\"!?/#= \\[\\]\\-éa\r]{0,3}"), 1..4)
    ) {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for (at, length, inserted) in edits {
            bytes.splice(at.min(bytes.len())..(at + length).min(bytes.len()), inserted.into_bytes());
        }
        let is_within = |source: &Source, span: Span| source.text().get(span.start as usize..span.end as usize).is_some();
        match Document::from_bytes("a", bytes) {
            Ok(tree) => prop_assert!(tree.root().descendants().all(|node| is_within(tree.source(0), node.start_tag()))),
            Err(malformed) => prop_assert!(is_within(&malformed.source, malformed.fault.site.span), "{malformed}"),
        }
    }
}

#[test]
fn a_file_at_a_limit_is_read_and_one_past_it_is_refused() {
    let deep = |count: usize| "<a>".repeat(count) + &"</a>".repeat(count);
    let crowded = |count: usize| format!("<a{}/>", (0..count).map(|n| format!(" a{n}=''")).collect::<String>());
    let prefixed = |count: usize| format!("<a{}/>", (0..count).map(|n| format!(" xmlns:a{n}='b'")).collect::<String>());
    for (at, past) in [(deep(2000), deep(2001)), (crowded(1000), crowded(1001)), (prefixed(256), prefixed(257))] {
        assert!(Document::parse("a", at).is_ok());
        assert_eq!(Document::parse("a", past).err().unwrap().fault.rule, "xml/limit-exceeded");
    }
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(limits::FILE_SIZE as u64 + 1).unwrap();
    assert_eq!(
        Reader::default().read(sparse.path()).described(),
        ["xml/limit-exceeded, the file is past the size limit of 512 MB"]
    );
}

#[test]
fn what_is_not_a_file_is_unreadable() {
    let project = Project::new(&[("folder.xml/a", "")]);
    assert_eq!(
        project.read("gone.xml").described(),
        ["xml/unreadable, the file cannot be read: there is no such file"]
    );
    assert!(project.read("folder.xml").described()[0].ends_with("it is not a regular file"));
}

#[test]
fn only_plain_references_lead_out_of_the_project() {
    let names = ["../out.xml", "../out.txt", "in.txt", "my corpus é/a.xml", "50%20.xml"];
    let project = Project::new(&names.map(|name| (name, "")));
    let resolve = |href: &str| project.reader().access.resolve(&project.path("a.xml"), href);
    let url = |name: &str| url::Url::from_file_path(project.path(name)).unwrap().to_string();
    let absolute = |name: &str| project.path(name).display().to_string();
    for (href, name) in [
        ("../out.xml", "../out.xml"),
        ("./gone/../in.txt", "in.txt"),
        (&absolute("in.txt"), "in.txt"),
        ("my corpus é/a.xml", names[3]),
        ("my%20corpus%20%C3%A9/a.xml", names[3]),
        (&url(names[3]), names[3]),
        ("file:in.txt", "in.txt"),
        ("50%20.xml", "50%20.xml"),
    ] {
        assert_eq!(resolve(href), Ok(project.path(name)), "{href}");
    }
    for href in ["../out.txt", "%2e%2e/out.txt", &absolute("../out.xml"), &url("../out.xml")] {
        assert!(matches!(resolve(href), Err(Refusal::Untrusted(_))), "{href}");
    }
    for href in ["https://example.org/a.xml", "//example.org/a.xml", "file://example.org/a.xml", "urn:a"] {
        assert_eq!(resolve(href), Err(Refusal::Remote(href.into())));
    }
    assert_eq!(resolve("gone.xml"), Err(Refusal::Missing(project.path("gone.xml"))));
    assert!(
        Access::new(project.files.clone(), [project.path("../")]).resolve(&project.path("a.xml"), "../out.txt").is_ok()
    );
}

#[test]
fn links_are_followed_only_within_the_project() {
    let project = Project::new(&[("../out/a.xml", ""), ("in.xml", "")]);
    for (link, target) in
        [("file.xml", "../out/a.xml"), ("folder", "../out"), ("good.xml", "in.xml"), ("loop.xml", "loop.xml")]
    {
        project.files.link(&project.path(link), target);
    }
    let resolve = |href: &str| project.reader().access.resolve(&project.path("a.xml"), href);
    assert_eq!(resolve("good.xml"), Ok(project.path("in.xml")));
    assert_eq!(resolve("file.xml"), Err(Refusal::Untrusted(project.path("../out/a.xml"))));
    assert_eq!(resolve("folder/a.xml"), Err(Refusal::Untrusted(project.path("../out/a.xml"))));
    assert!(matches!(resolve("loop.xml"), Err(Refusal::Missing(_))));
}

#[test]
fn a_path_numbers_namesakes_among_few_siblings_and_among_many() {
    for count in [2, 100] {
        let document = Document::parse("a", format!("<r><?p x?><q/>{}</r>", "<p/> ".repeat(count))).unwrap();
        let paths: Vec<String> = document.root_element().child_elements().map(Node::xpath).collect();
        assert_eq!([&paths[0], &paths[1], &paths[count]], ["/r/q", "/r/p[1]", &format!("/r/p[{count}]")]);
    }
}
