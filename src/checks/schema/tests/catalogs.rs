//! The order of look-ups that XML Catalogs 1.1 lays down.

use super::*;
use crate::checks::schema::catalog::Catalogs;
use crate::xml::Identifier::{self, External, Uri};

const URL: &str = "https://example.org/a.dtd";
const PUBLIC: &str = "-//X//DTD A//EN";

/// The name of the file that the catalog `0`, among these, leads to.
fn lookup(catalogs: &[&str], identifier: Identifier<'_>, reference: &str) -> Option<String> {
    let project = Project::new(&[]);
    for (number, entries) in catalogs.iter().enumerate() {
        let entries = entries.replace("URL", URL).replace("PUBLIC", PUBLIC);
        let text = format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>");
        project.write(&number.to_string(), &text);
    }
    let catalogs = Catalogs::load(&[], &[project.path("0")], &Reader::default()).unwrap();
    catalogs.lookup(identifier, &[reference]).map(|url| url.path().rsplit('/').next().unwrap().into())
}

#[test]
fn each_sort_of_reference_asks_its_own_entries_first() {
    let both = ["<system systemId='URL' uri='s'/><uri name='URL' uri='u'/><public publicId='PUBLIC' uri='p'/>"];
    assert_eq!(lookup(&both, Uri, URL).unwrap(), "u");
    assert_eq!(lookup(&both, External(Some(PUBLIC)), URL).unwrap(), "s");
    assert_eq!(lookup(&both, External(Some(" -//X//DTD\n A//EN")), "gone.dtd").unwrap(), "p");
    assert_eq!(lookup(&both, Uri, "urn:publicid:-:X:DTD+A:EN").unwrap(), "p");
    assert_eq!(lookup(&["<uri name='URL' uri='u'/>"], External(None), URL).unwrap(), "u");
}

#[test]
fn a_public_entry_yields_where_system_is_preferred() {
    let catalogs = ["<group prefer='system'><public publicId='PUBLIC' uri='p'/></group>"];
    assert_eq!(lookup(&catalogs, External(Some(PUBLIC)), URL), None);
    assert_eq!(lookup(&catalogs, External(None), "urn:publicid:-:X:DTD+A:EN").unwrap(), "p");
}

#[test]
fn a_delegate_has_the_last_word_on_what_it_matches_and_none_on_the_rest() {
    let delegating = |start| format!("<delegateURI uriStartString='{start}' catalog='1'/><nextCatalog catalog='2'/>");
    let (entry, cycle) = ("<uri name='URL' uri='u'/>", "<delegateURI uriStartString='http' catalog='0'/>");
    assert_eq!(lookup(&[&delegating("https://example.org/"), "", entry], Uri, URL), None);
    assert_eq!(lookup(&[&delegating("https://example.org/"), cycle, entry], Uri, URL), None);
    assert_eq!(lookup(&[&delegating("https://example.net/"), "", entry], Uri, URL).unwrap(), "u");

    let longest_first = "<delegatePublic publicIdStartString='-//' catalog='1'/>
                         <delegatePublic publicIdStartString='-//X//' catalog='2'/>";
    let [first, second] = ["1", "2"].map(|uri| format!("<public publicId='PUBLIC' uri='{uri}'/>"));
    assert_eq!(lookup(&[longest_first, &first, &second], External(Some(PUBLIC)), URL).unwrap(), "2");
    assert_eq!(lookup(&[longest_first, &first, ""], External(Some(PUBLIC)), URL).unwrap(), "1");
}

#[test]
fn what_a_foreign_element_holds_is_ignored() {
    assert_eq!(lookup(&["<x:off xmlns:x='urn:x'><uri name='URL' uri='u'/></x:off>"], Uri, URL), None);
}
