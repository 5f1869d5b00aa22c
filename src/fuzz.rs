//! The fuzz targets: each parser of our own, and what then uses its result. None may panic or hang on any text.
//!
//! `tests/fuzz/run` drives them. `tests/fuzz/inputs` holds its seeds and every input that once failed.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::base::rule::Selection;
use crate::checks::profile;
use crate::corpus::Snapshot;
use crate::corpus::query::{self, Query};
use crate::engines::relaxng::{Grammar, Parts, Syntax};
use crate::engines::xpath::{Expression, Namespaces, Session};
use crate::engines::xsd_regex;
use crate::tei::{Header, Provenance, Text, Usage};
use crate::xml::{self, Document, Loader, Resource, Source};

/// Tells whether the text was accepted.
pub type Target = fn(&str) -> bool;

pub const TARGETS: [(&str, Target); 6] =
    [("query", query), ("xpath", xpath), ("compact", compact), ("regex", regex), ("dtd", dtd), ("profile", profile)];

static SAMPLE: LazyLock<Option<Document>> = LazyLock::new(|| {
    let text = "<TEI xmlns='http://www.tei-c.org/ns/1.0' xml:lang='en'><teiHeader/><text><?pi x?><p n='1' xml:id='a'>Été \
        <hi rend='x y'>2</hi><!-- c --><date when='1797-04-12'/></p><p/></text></TEI>";
    Document::parse("sample.xml", text).ok()
});

fn query(text: &str) -> bool {
    let snapshot = Snapshot::default();
    let collection = snapshot.collection();
    drop(query::complete(text, collection, &false.into()));
    let parsed = Query::parse(text).map_err(|problem| problem.shown(text));
    parsed.is_ok_and(|query| {
        SAMPLE.iter().for_each(|sample| drop(query.hits(sample, 9)));
        query.run(collection).is_ok()
    })
}

fn xpath(text: &str) -> bool {
    let compiled = Expression::compile(text, &Namespaces::new(crate::tei::NAMESPACE));
    compiled.is_ok_and(|expression| SAMPLE.iter().any(|sample| Session::new(sample).evaluate(&expression).is_ok()))
}

/// Answers every reference with the same text, so that a schema can include itself.
struct Only<'a>(&'a str);

impl Loader for Only<'_> {
    fn text(&self, base: &str, _href: &str) -> Result<Resource<Source>, String> {
        Ok(Resource { uri: base.into(), content: Arc::new(Source::new("a.rnc", self.0.into())) })
    }

    fn document(&self, _base: &str, href: &str) -> Result<Resource<Document>, String> {
        Err(format!("there is no {href}"))
    }
}

fn compact(text: &str) -> bool {
    let grammar = Parts::load("file:///a.rnc", Syntax::Compact, &Only(text)).and_then(|parts| Grammar::compile(&parts));
    grammar.map(|grammar| SAMPLE.iter().for_each(|sample| grammar.validate(sample, false, &mut Vec::new()))).is_ok()
}

fn regex(text: &str) -> bool {
    drop(xsd_regex::xpath(text, "ix"));
    xsd_regex::schema(text).map(|regex| regex.is_match("Été 2")).is_ok()
}

/// A whole document, since what its subset declares only shows in its content.
fn dtd(text: &str) -> bool {
    let Ok(document) = Document::from_bytes("a.xml", text.into()) else { return false };
    xml::check(&document, &Selection::default(), &mut Vec::new());
    drop((Header::of(&document), Provenance::of(&document, None), Text::located(&document), Usage::of(&document)));
    document.root().descendants().for_each(|node| _ = [node.start_tag(), node.end_tag()].map(|it| document.locate(it)));
    true
}

fn profile(text: &str) -> bool {
    profile::parse(text, Path::new("house.toml")).is_ok()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_kept_input_runs_and_every_seed_is_accepted() {
        let run = || {
            for (name, target) in super::TARGETS {
                let folder = format!("{}/tests/fuzz/inputs/{name}", env!("CARGO_MANIFEST_DIR"));
                for file in std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()) {
                    let accepted = target(&String::from_utf8_lossy(&std::fs::read(&file).unwrap()));
                    assert!(accepted || !file.file_name().unwrap().to_str().unwrap().starts_with("seed"), "{file:?}");
                }
            }
        };
        std::thread::Builder::new().stack_size(crate::corpus::STACK_SIZE).spawn(run).unwrap().join().unwrap();
    }
}
