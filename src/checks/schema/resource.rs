//! What the store takes beside schemas: DTDs, and the entities and files that documents bring in.

use std::sync::LazyLock;

use regex::Regex;

use super::names::extension;
use crate::xml::{Document, XINCLUDE_NAMESPACE, chars};

pub const DTD: &str = "DTD";
/// An external entity, or what an include reads as text.
pub const TEXT: &str = "text";

const SCHEMA_EXTENSIONS: [&str; 7] = ["rng", "rnc", "sch", "isosch", "xsd", "nvdl", "odd"];

/// The text from its first thing that is not white space, a comment or an instruction.
pub fn after_prolog(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let skip = |open, close| Some(text.strip_prefix(open)?.split_once(close)?.1);
        match skip("<?", "?>").or_else(|| skip("<!--", "-->")) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// Whether a text, after its prolog, starts as an HTML page.
pub fn is_html(start: &str) -> bool {
    let starts_with = |mark: &str| start.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark));
    ["<!doctype html", "<html", "<head", "<body"].into_iter().any(starts_with)
}

/// Whether a text is a DTD or a part of one.
pub fn is_dtd(uri: &str, text: &str) -> bool {
    let start = after_prolog(text);
    let is_declaration = ["<!ENTITY", "<!ELEMENT", "<!ATTLIST", "<!NOTATION"].iter().any(|it| start.starts_with(it));
    let is_section = start.starts_with("<![") && !start.starts_with("<![CDATA[");
    let is_named_so = matches!(extension(uri).as_str(), "dtd" | "ent" | "mod");
    is_declaration || is_section || is_named_so && (start.starts_with('%') || start.is_empty() && !text.is_empty())
}

/// The kind of a file that is neither a schema nor a whole document, if the store takes it. Servers send error pages
/// under any name, so the content must suit the extension.
pub fn kind(uri: &str, text: &str) -> Option<&'static str> {
    let is_fit = match extension(uri).as_str() {
        extension if SCHEMA_EXTENSIONS.contains(&extension) => false,
        _ if is_dtd(uri, text) => return Some(DTD),
        "" | "dtd" => false,
        "xml" | "tei" => is_markup(text),
        _ => true,
    };
    (is_fit && !is_html(after_prolog(text))).then_some(TEXT)
}

/// Whether it is well-formed as an entity or as a document, whatever the entities that it refers to may hold.
fn is_markup(text: &str) -> bool {
    let text = text.replace('&', "_");
    let content = after_prolog(&text);
    content.contains('<')
        && (Document::parse("", format!("<e>{content}</e>")).is_ok() || Document::parse("", text.as_str()).is_ok())
}

/// The relative references to what a DTD or a document may bring in. Which of them it does depends on who uses it.
pub fn references(text: &str) -> Vec<String> {
    static EXTERNAL: LazyLock<Result<Regex, regex::Error>> = LazyLock::new(|| {
        Regex::new(
            r#"(?s)<!--.*?-->|<!(?:ENTITY|DOCTYPE)\s+(?:%\s+)?\S+\s+(?:SYSTEM|PUBLIC\s+(?:"[^"]*"|'[^']*'))\s+(?:"([^"]*)"|'([^']*)')(\s+NDATA)?"#,
        )
    });
    let declarations = EXTERNAL.iter().flat_map(|pattern| pattern.captures_iter(text));
    let parsed = declarations.filter(|found| found.get(3).is_none());
    let mut hrefs: Vec<String> =
        parsed.filter_map(|found| Some(found.get(1).or(found.get(2))?.as_str().into())).collect();
    if let Some(document) = text.contains(XINCLUDE_NAMESPACE).then(|| Document::parse("", text).ok()).flatten() {
        let includes = document.root().descendant_elements().filter(|it| it.name().is(XINCLUDE_NAMESPACE, "include"));
        hrefs.extend(includes.filter_map(|include| Some(include.rebase(chars::trim(include.value("href")?)).into())));
    }
    hrefs.retain(|href| !href.is_empty() && crate::xml::reference::scheme(href).is_none() && !href.starts_with("//"));
    hrefs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_page_is_no_part_of_a_document() {
        for (name, text, expected) in [
            ("a.dtd", "<!-- x --><!ENTITY % a 'b'>", Some(DTD)),
            ("a.dec", "<![%x;[ ]]>", Some(DTD)),
            ("a.xml", "<?xml encoding='UTF-8'?><p>&own;</p><p/>", Some(TEXT)),
            ("a.txt", "1 < 2", Some(TEXT)),
            ("a.dtd", "404: Not Found", None),
            ("a.xml", "404: Not Found", None),
            ("a.xml", "<p>cut", None),
            ("a.ent", "<html><p>Gone</p></html>", None),
            ("a.rng", "<!ENTITY a 'b'>", None),
            ("a", "Gone", None),
        ] {
            assert_eq!(kind(name, text), expected, "{name}: {text}");
        }
    }

    #[test]
    fn only_parsed_relative_references_are_followed() {
        let dtd = "<!ENTITY % a PUBLIC '-//A//EN' \"a.ent\"><!-- <!ENTITY % b SYSTEM 'b.ent'> -->
            <!ENTITY c SYSTEM 'c.png' NDATA png><!ENTITY d SYSTEM 'https://example.org/d'><!ENTITY e SYSTEM 'e.xml'>";
        assert_eq!(references(dtd), ["a.ent", "e.xml"]);
    }
}
