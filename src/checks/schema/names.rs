//! The ways to name a remote schema: short names, and the spellings of a URL.

use url::{Position, Url};

use crate::base::phrase::{listed, nearest, quoted};
use crate::tei::releases;

/// One of each form, for messages.
const EXAMPLES: [&str; 5] = ["tei_all", "tei_lite", "tei_all@4.9.0", "epidoc", "openedition@1.6.4"];

/// The customisations that the TEI publishes with each release.
const TEI_CUSTOMISATIONS: [&str; 9] = [
    "tei_all",
    "tei_lite",
    "tei_bare",
    "tei_corpus",
    "tei_drama",
    "tei_jtei",
    "tei_minimal",
    "tei_ms",
    "tei_simplePrint",
];

/// The URL that `name` is, or is short for.
pub fn remote(name: &str) -> Option<Url> {
    let expanded = expand(name);
    Url::parse(expanded.as_deref().unwrap_or(name)).ok().filter(is_web).map(without_fragment)
}

/// An error is a clause that says what is wrong with the name.
pub fn remote_or_advice(name: &str) -> Result<Url, String> {
    remote(name).ok_or_else(|| {
        let unknown = format!("{} is neither an http or https URL nor a short name", quoted(name));
        match nearest(name, TEI_CUSTOMISATIONS.into_iter().chain(EXAMPLES)) {
            Some(meant) => format!("{unknown}; did you mean {meant}?"),
            None => format!("{unknown} such as {}", listed(EXAMPLES, "or")),
        }
    })
}

fn expand(name: &str) -> Option<String> {
    let is_version = |text: &str| text.split('.').all(|part| !part.is_empty() && part.parse::<u16>().is_ok());
    let (name, version) = match name.split_once('@') {
        Some((name, version)) if is_version(version) => (name, Some(version)),
        Some(_) => return None,
        None => (name, None),
    };
    match name {
        "epidoc" => Some(format!("https://epidoc.stoa.org/schema/{}/tei-epidoc.rng", version.unwrap_or("latest"))),
        "p5" => Some(crate::checks::odd::p5_url(version)),
        "openedition" => version.map(openedition),
        _ if TEI_CUSTOMISATIONS.contains(&name) => {
            Some(releases::url(version, &format!("custom/schema/relaxng/{name}.rng")))
        }
        _ => None,
    }
}

/// OpenEdition has moved and renamed its XSD twice.
fn openedition(version: &str) -> String {
    let numbers: Vec<u16> = version.split('.').filter_map(|number| number.parse::<u16>().ok()).collect();
    let name = format!("tei.openedition.{version}");
    match numbers.as_slice() {
        [1, 0] => format!("https://www.lodel.org/ns/{name}.xsd"),
        [1, ..6, ..] => format!("https://lodel.org/ns/{name}/{name}.xsd"),
        _ => format!("https://lodel.org/ns/tei/{name}/document.xsd"),
    }
}

pub fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

pub fn without_fragment(mut url: Url) -> Url {
    url.set_fragment(None);
    url
}

/// What the `http` and `https` spellings of a URL have in common: host, port, path and query.
pub fn key(url: &Url) -> &str {
    &url[Position::BeforeHost..Position::AfterQuery]
}

/// The extension of the file that a path or URL names, in lower case.
pub fn extension(reference: &str) -> String {
    let path = reference.split(['?', '#']).next().unwrap_or(reference);
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    file.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_expand() {
        let url = |name| remote(name).map(String::from);
        for (name, expected) in [
            ("tei_all", "https://www.tei-c.org/release/xml/tei/custom/schema/relaxng/tei_all.rng"),
            ("tei_lite", "https://www.tei-c.org/release/xml/tei/custom/schema/relaxng/tei_lite.rng"),
            ("tei_all@4.9.0", "https://www.tei-c.org/Vault/P5/4.9.0/xml/tei/custom/schema/relaxng/tei_all.rng"),
            ("epidoc", "https://epidoc.stoa.org/schema/latest/tei-epidoc.rng"),
            ("openedition@1.6.4", "https://lodel.org/ns/tei/tei.openedition.1.6.4/document.xsd"),
            ("openedition@1.5.2", "https://lodel.org/ns/tei.openedition.1.5.2/tei.openedition.1.5.2.xsd"),
            ("openedition@1.0", "https://www.lodel.org/ns/tei.openedition.1.0.xsd"),
            ("HTTP://Example.org/a@1.rng#top", "http://example.org/a@1.rng"),
        ] {
            assert_eq!(url(name).as_deref(), Some(expected));
        }
        for name in ["tei_all.rng", "tei_all@../x", "tei_all@", "openedition", "file:///a.rng", "C:\\a.rng"] {
            assert_eq!(url(name), None, "{name}");
        }
    }

    #[test]
    fn both_spellings_share_a_key() {
        let key = |url| remote(url).map(|url| key(&url).to_owned());
        assert_eq!(key("http://example.org:80/a.rng?v=1"), key("https://EXAMPLE.org/a.rng?v=1#x"));
        assert_ne!(key("http://example.org/a.rng?v=1"), key("http://example.org/a.rng?v=2"));
        assert_ne!(key("http://example.org:81/a.rng"), key("http://example.org/a.rng"));
    }
}
