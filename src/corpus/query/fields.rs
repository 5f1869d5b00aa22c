//! The names that a term can start with.

use crate::tei::Field;

/// Each field but the lesser header fields, with an example and what it asks, for help and completion.
pub const FIELDS: [(&str, &str, &str); 32] = [
    ("header", "header:parchment", "has these words in its header"),
    ("any", "any:parchment", "has these words in its header or its text"),
    ("el", "el:hi[@rend=italic]", "uses an element; also el:note>=10, el:div/head"),
    ("attr", "attr:facs", "uses an attribute"),
    ("is", "is:failing", "is nonconformant or malformed"),
    ("status", "status:partial", "has this verdict"),
    ("rule", "rule:schema", "has a finding of this rule or family"),
    ("severity", "severity:warning", "has a finding of this severity"),
    ("message", "message:\"not allowed\"", "has a finding that says this"),
    ("profile", "profile:openedition-books", "was checked against this profile"),
    ("schema", "schema:tei_all", "has this schema"),
    ("fits", "fits:openedition-books", "would pass this profile, P5 and schemas aside"),
    ("app", "app:GROBID<0.7", "was made by this application; also app:GROBID@0.6.1"),
    ("dated", "dated:1200..1299", "is a work that may be of these years"),
    ("dated-by", "dated-by:origDate", "has its date from this source"),
    ("sender", "sender:Goethe", "was sent by this person; also recipient:"),
    ("origin", "origin:Weimar", "was made in this place, or sent from it"),
    ("shelfmark", "shelfmark:\"MS 12\"", "has this shelfmark; also repository:"),
    ("work", "work:psalter", "is a manuscript with this work; also work-author:"),
    ("created", "created:1790..1810", "was created in these years"),
    ("place", "place:Weimar", "was created in this place"),
    ("changed", "changed:2020..", "was revised in these years"),
    ("who", "who:editor", "was revised by this person"),
    ("mentions", "mentions:Goethe", "mentions this person, place or work, by name or id"),
    ("title", "title:letter", "has this in its title; title:=TEXT for all of it"),
    ("author", "author:Goethe", "has this author"),
    ("lang", "lang:de", "is in this language"),
    ("keyword", "keyword:drama", "has this keyword"),
    ("licence", "licence:CC0", "has this licence"),
    ("has", "has:creation", "has this header field, not empty; also has:grammar"),
    ("empty", "empty:licence", "has this header field, but empty"),
    ("path", "path:letters/*.xml", "lies at this path"),
];

/// The one value of `has:` that is no header field.
pub(super) const GRAMMAR: &str = "grammar";

/// The values of `has:`.
pub(super) fn things_to_have(fields: &[Field]) -> Vec<&'static str> {
    [vec![GRAMMAR], names_of(fields)].concat()
}

pub(super) fn names_of(fields: &[Field]) -> Vec<&'static str> {
    fields.iter().map(|field| field.name()).collect()
}

/// Whether a term can start with this name, in any letter case.
pub(super) fn is_field(name: &str) -> bool {
    let name = name.to_lowercase();
    name == "text" || FIELDS.iter().any(|(field, ..)| *field == name) || Field::named(&name).is_some()
}

/// Whether this field takes a date or a range, so that a comparison may stand for its colon.
pub(super) fn takes_dates(name: &str) -> bool {
    ["dated", "created", "changed"].iter().any(|field| field.eq_ignore_ascii_case(name))
}
