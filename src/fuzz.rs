//! The fuzz targets: each parser of our own, and what then uses its result. None may panic or hang on any input.
//!
//! `tests/fuzz/run` drives them. `tests/fuzz/inputs` holds its seeds and every input that once failed. A target that
//! needs private items stands beside them, and is called `fuzz` there.

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use crate::base::rule::Selection;
use crate::checks::odd::{self, Odd};
use crate::checks::profile;
use crate::corpus::query::{self, Query};
use crate::corpus::{Corpus, Need, Observer, Request, Snapshot};
use crate::engines::relaxng::{Dtd, Grammar, Parts, Syntax};
use crate::engines::xpath::{self, Expression, Namespaces, Session};
use crate::engines::xsd_regex::{self, Matcher};
use crate::files::{self, Memory};
use crate::settings::file::Settings;
use crate::settings::{self, Flags, Home};
use crate::tei::{Header, Period, Provenance, Text, Usage};
use crate::xml::{self, Access, Document, Loader, Reader, Resource, Source};
use crate::{corpus, frontend, mend};

/// Tells whether the input was accepted.
pub type Target = fn(&[u8]) -> bool;

/// Each has the name of its folder in `tests/fuzz/inputs`.
pub const TARGETS: [(&str, Target); 13] = [
    ("scanner", |bytes| xml::fuzz::scanner(&text(bytes))),
    ("document", xml::fuzz::document),
    ("draft", |bytes| xml::fuzz::draft(&text(bytes))),
    ("dtd", linked_files),
    ("include", linked_files),
    ("odd", |bytes| odd(&text(bytes))),
    ("project", project),
    ("formats", formats),
    ("query", |bytes| query(&text(bytes))),
    ("xpath", |bytes| xpath(&text(bytes))),
    ("compact", |bytes| compact(&text(bytes))),
    ("regex", |bytes| regex(&text(bytes))),
    ("profile", |bytes| profile::parse(&text(bytes), Path::new("house.toml")).is_ok()),
];

static SAMPLE: LazyLock<Option<Document>> = LazyLock::new(|| {
    let text = "<TEI xmlns='http://www.tei-c.org/ns/1.0' xml:lang='en'><teiHeader/><text><?pi x?><p n='1' xml:id='a'>Été \
        <hi rend='x y'>2</hi><!-- c --><date when='1797-04-12'/></p><p/></text></TEI>";
    Document::parse("sample.xml", text).ok()
});

fn text(bytes: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(bytes)
}

/// The files of an input, in one folder in memory. It starts with `a.xml`, and a line `=== NAME` starts another file.
fn folder(bytes: &[u8]) -> Arc<Memory> {
    let (files, text) = (Memory::default(), text(bytes));
    let mut sections = text.split("\n=== ");
    files.write(&Memory::path("a.xml"), sections.next().unwrap_or_default());
    for (name, content) in sections.filter_map(|section| section.split_once('\n')) {
        if name.starts_with(char::is_alphabetic) && name.chars().all(|it| it.is_alphanumeric() || it == '.') {
            files.write(&Memory::path(name), content);
        }
    }
    files.into()
}

/// A document with its DTD and its includes, read in each of the ways in which a run may read it.
fn linked_files(bytes: &[u8]) -> bool {
    let access = Access::new(folder(bytes), [Memory::path("")]).with_evaluator(xpath::xpointer);
    let (reader, path) = (Reader { access, xinclude: true }, Memory::path("a.xml"));
    let (alone, sharing) = (reader.read(&path), reader.sharing(Arc::default()).read(&path));
    let content = |document: &Document| (document.node_count(), document.root().text().to_owned());
    assert_eq!(alone.document.as_ref().ok().map(content), sharing.document.as_ref().ok().map(content));
    drop(reader.read_expanded(&path));

    let (Ok(document), mut faults) = (alone.document, alone.faults) else { return false };
    if let Some(doctype) = document.doctype() {
        Dtd::new(doctype.declarations.clone()).validate(&document, false, &mut faults);
    }
    xml::check(&document, &Selection::default(), &mut faults);
    faults.iter().for_each(|fault| _ = document.locate(fault.site.span));
    drop((Header::of(&document), Provenance::of(&document, None), Text::located(&document), Usage::of(&document)));
    document.root().descendants().for_each(|node| _ = [node.start_tag(), node.end_tag()].map(|it| document.locate(it)));
    true
}

/// Has the invented specifications of the tests as the default source, and answers any other reference with the ODD.
struct OddAndSource(Resource<Document>);

impl Loader for OddAndSource {
    fn text(&self, _base: &str, href: &str) -> Result<Resource<Source>, String> {
        Err(format!("there is no {href}"))
    }

    fn document(&self, _base: &str, href: &str) -> Result<Resource<Document>, String> {
        static SOURCE: LazyLock<Option<Resource<Document>>> =
            LazyLock::new(|| resource("file:///source.xml", include_str!("../tests/cli/odd/source.xml")));
        Ok(SOURCE.as_ref().filter(|_| href == odd::DEFAULT_SOURCE).unwrap_or(&self.0).clone())
    }
}

fn resource(uri: &str, text: &str) -> Option<Resource<Document>> {
    Some(Resource { uri: uri.into(), content: Document::parse(uri, text).ok()?.into() })
}

fn odd(text: &str) -> bool {
    let Some(loader) = resource("file:///a.odd", text).map(OddAndSource) else { return false };
    drop(odd::visit_parts(&loader.0, &loader));
    Odd::compile(&loader.0, None, None, &loader).is_ok_and(|odd| {
        drop(odd.slips());
        odd.check(&loader).is_ok()
    })
}

/// A whole run over a folder, with its settings, catalogs, schemas and profiles.
fn project(bytes: &[u8]) -> bool {
    struct Quiet;
    impl Observer for Quiet {}

    let (paths, home) = (vec![Memory::path("")], Home::under(Memory::path("home")));
    let request =
        Request { files: folder(bytes), paths, flags: Flags::default(), home, need: Need::Facts, cache: false };
    let Ok(snapshot) = Corpus::open(request).and_then(|mut corpus| corpus.sync(&mut Quiet)) else { return false };
    for finding in snapshot.entries.iter().flat_map(|entry| entry.all_findings()) {
        assert_ne!(&*finding.rule, "xml/internal-error", "{}", finding.message);
    }
    true
}

/// The small formats. Each is given the same bytes, and all but one refuse them at once.
fn formats(bytes: &[u8]) -> bool {
    let (files, path) = (Arc::new(Memory::default()), Memory::path("input"));
    files.write(&path, bytes);
    let parsers: [Target; 5] = [files::fuzz, corpus::shares::fuzz, mend::fuzz, frontend::fuzz_server, dates];
    parsers.map(|parser| parser(bytes)).contains(&true)
        | settings::file::read::<Settings>(&*files, &path).is_ok()
        | frontend::Baseline::read(files, &path).is_ok_and(|baseline| baseline.write(&mut Vec::new()).is_ok())
}

/// A date, and perhaps a duration after a `|`.
fn dates(bytes: &[u8]) -> bool {
    let text = text(&bytes[..bytes.len().min(100)]);
    let (date, duration) = text.split_once('|').unwrap_or((&text, ""));
    drop([true, false].map(|is_common_era| Period::from_prose(date, is_common_era)));
    let document = Document::parse("a.xml", format!("<date when-iso='{date}' dur='{duration}'/>"));
    document.is_ok_and(|document| Period::of_attributes(document.root_element(), None).is_some())
}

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
    let in_xpath = Matcher::new(text, "ix").and_then(|matcher| matcher.groups("Été 2", 0, &mut 0));
    xsd_regex::Lazy::new(text).map(|facet| facet.is_match("Été 2")).is_ok() | in_xpath.is_ok()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_kept_input_runs_and_every_seed_is_accepted() {
        let run = || {
            for (name, target) in super::TARGETS {
                let folder = format!("{}/tests/fuzz/inputs/{name}", env!("CARGO_MANIFEST_DIR"));
                for file in std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()) {
                    println!("{}", file.display());
                    let accepted = target(&std::fs::read(&file).unwrap());
                    assert!(accepted || !file.file_name().unwrap().to_str().unwrap().starts_with("seed"));
                }
            }
        };
        std::thread::Builder::new().stack_size(crate::corpus::STACK_SIZE).spawn(run).unwrap().join().unwrap();
    }
}
