//! The language server, driven over the protocol as an editor would drive it.

mod completion;
mod diagnostics;
mod editor;
mod mending;
mod navigation;
mod protocol;
mod wire;

use crate::support::{NAMESPACES, header};

const GRAMMAR: &str = r#"default namespace = "http://www.tei-c.org/ns/1.0"
start = element TEI { element teiHeader { Any* }, element text { element body { Div+ } } }
Any = element * - (div | head | hi | persName) { attribute * { text }*, (text | Any)* }
## A division of the text.
Div = element div { attribute type { "letter" | "poem" }, attribute n { xsd:integer }?, element head { text }, P* }
P = element p { (text | Hi | element persName { attribute ref { text }?, text })* }
Hi =
  ## Marks a *word*.
  element hi {
    ## How it looks.
    attribute rend { list { ("bold" | "italic" | "small")+ } }?, text }
"#;

const PEOPLE: &str = "<person xml:id='p1'><persName>Ödön Vértes</persName><birth when='1850'/></person>\n\
    <person xml:id='p2'><persName>Anna Blau</persName></person>\n<place xml:id='l1'><placeName>Annaberg</placeName></place>";

/// A register with these entries, the first on line 4.
fn register(entries: &str) -> String {
    format!(
        "<TEI {NAMESPACES}>\n{}\n<standOff><listPerson>\n{entries}\n</listPerson></standOff></TEI>",
        header("People", "")
    )
}

/// For the header of a document, so that `psn:1` leads to `people.xml#p1`.
const PREFIX: &str = "<encodingDesc><listPrefixDef><prefixDef ident='psn' matchPattern='([0-9]+)' \
    replacementPattern='people.xml#p$1'/></listPrefixDef></encodingDesc>";
