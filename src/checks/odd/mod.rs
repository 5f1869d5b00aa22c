//! Compiles ODDs, reads what a schema says of its elements, and infers the ODD that fits a corpus.
//!
//! An ODD is a TEI document that describes a schema, mostly as changes to the specifications of P5. `declarations`
//! writes out the groups of its `schemaSpec`, `merge` applies them to their sources, `classes` works out what is
//! inherited, and `lower` makes RELAX NG and Schematron of the result. A `glossary` is read from RELAX NG, so it is the
//! same for an ODD, for P5 and for any grammar.

mod census;
mod classes;
mod declarations;
mod flatten;
mod glossary;
mod infer;
mod lower;
mod merge;
mod open_files;
mod prose;
mod slip;
mod spec;
mod syntax;
mod tag;
#[cfg(test)]
mod tests;
mod values;

use std::sync::{Arc, OnceLock};

pub use census::{Census, Documents};
pub use declarations::schema_specs;
pub use glossary::{AttributeEntry, ElementEntry, Glossary};
pub use infer::{Inferred, infer};
pub use merge::release;
pub use slip::Slip;

use self::lower::{Constraint, Lowerer};
use self::merge::{Merged, Merger};
use self::open_files::OpenFiles;
use self::slip::{Place, Slips, UNREACHABLE, UNUSABLE};
use self::spec::Kind;
use self::syntax::{tei_name, token};
use self::tag::Written;
use crate::base::rule::Rule;
use crate::engines::relaxng::{self, Parts, Syntax};
use crate::engines::schematron;
use crate::tei::releases;
use crate::xml::{Document, Fault, Loader, Name, Node, Position, Resource, Source};

pub const RULES: &[&Rule] = &[&UNUSABLE, &slip::NOT_COMPILED, &slip::UNKNOWN_NAME, &slip::NO_EFFECT, &UNREACHABLE];

/// What a loader is asked for where an ODD names no source.
pub const DEFAULT_SOURCE: &str = "tei:current";

/// Where the TEI publishes the specifications of a release, or of the latest.
pub fn p5_url(version: Option<&str>) -> String {
    releases::url(version, "odd/p5subset.xml")
}

/// An ODD as RELAX NG with embedded Schematron.
pub struct Odd {
    pub parts: Parts,
    /// The release of P5 that it is based on.
    pub release: Option<String>,
    /// Where each element of the RELAX NG comes from, by its offset there.
    places: Vec<(usize, Place)>,
    schema: Place,
    slips: Vec<Slip>,
    /// The elements that the ODD asks for by name.
    wanted: Vec<(Name, Place)>,
    constraints: Vec<Constraint>,
    glossary: OnceLock<Glossary>,
}

impl Odd {
    /// Compiles the `schemaSpec` of this ident, or else the first. Descriptions are in `language` where they can be.
    pub fn compile(
        file: &Resource<Document>,
        ident: Option<&str>,
        language: Option<&str>,
        loader: &dyn Loader,
    ) -> Result<Self, Slip> {
        let (open_files, slips) = (OpenFiles::new(loader), Slips::default());
        let schema = declarations::schema_spec(open_files.keep(file.clone()).unwrap_or(&file.content), ident)?;
        let merged = Merger::new(&open_files, &slips).merge(schema)?;
        Self::lower(&file.uri, Lowerer::new(&open_files, schema, &merged, &slips, language)?, &slips)
    }

    /// The schema that has all that a source specifies.
    pub fn of_source(file: &Resource<Document>, language: Option<&str>, loader: &dyn Loader) -> Result<Self, Slip> {
        if schema_specs(&file.content).next().is_some() {
            return Self::compile(file, None, language, loader);
        }
        let (open_files, slips, merged) = (OpenFiles::new(loader), Slips::default(), Merged::library(&file.content));
        Self::lower(
            &file.uri,
            Lowerer::new(&open_files, file.content.root_element(), &merged, &slips, language)?,
            &slips,
        )
    }

    fn lower(uri: &str, mut lowerer: Lowerer<'_, '_>, slips: &Slips<'_>) -> Result<Self, Slip> {
        let (grammar, constraints) = lowerer.grammar()?;
        let (Written { text, places }, schema) = (grammar.written(), Place::of(lowerer.schema));
        let is_named = |origin: Node<'_>| tei_name(origin) != "moduleRef" || token(origin, "include").is_some();
        let elements = lowerer.merged.specs.of_kind(Kind::Element);
        let wanted = elements.filter(|spec| slips.is_own(spec.origin) && is_named(spec.origin));
        let wanted = wanted.map(|spec| (lowerer.element_name(spec), Place::of(spec.origin))).collect();
        // Rules resolve their references against this, and messages cite it with lines that are not the ODD's.
        let uri = format!("{uri}%20(compiled)");
        let unusable = |reason: String| Slip::at(&UNUSABLE, schema.clone(), reason);
        let content = Document::parse(&uri, text).map_err(|malformed| unusable(malformed.fault.message))?.into();
        let parts = Parts::load(&uri.clone(), Syntax::Xml, &SingleFile(Resource { uri, content }));
        let parts = parts.map_err(|error| unusable(error.message().into()))?;
        let (release, slips) = (lowerer.merged.release.clone(), slips.take());
        Ok(Self { parts, release, places, schema, slips, wanted, constraints, glossary: OnceLock::new() })
    }

    fn source(&self) -> &Source {
        self.parts.root().document().source(0)
    }

    /// The RELAX NG file, which needs no other.
    pub fn text(&self) -> &str {
        self.source().text()
    }

    /// Compiles the RELAX NG. An error is placed at the declaration of the ODD that it comes from.
    pub fn grammar(&self) -> Result<relaxng::Grammar, Slip> {
        relaxng::Grammar::compile(&self.parts).map_err(|error| {
            let end = self.source().offset(Position { line: error.line().unwrap_or(1), column: u32::MAX });
            let before = self.places.iter().take_while(|(offset, _)| *offset <= end).last();
            Slip::at(&UNUSABLE, before.map_or(&self.schema, |(_, place)| place).clone(), error.message())
        })
    }

    /// Fails unless both the grammar and the rules compile.
    pub fn check(&self, loader: &dyn Loader) -> Result<(), Slip> {
        self.grammar()?;
        let rules = schematron::Schema::embedded(self.parts.documents(), None, loader);
        rules
            .map(drop)
            .map_err(|error| Slip::at(&UNUSABLE, self.schema.clone(), format!("its rules do not compile: {error}")))
    }

    fn glossary(&self) -> &Glossary {
        self.glossary.get_or_init(|| Glossary::of(&self.parts))
    }

    /// Adds what the listed values mean to the help of the faults that are about them.
    pub fn describe_values(&self, document: &Document, faults: &mut [Fault]) {
        for fault in faults {
            if let Some(meanings) = glossary::meanings(document, fault, || self.glossary()) {
                fault.help =
                    Some(fault.help.take().map_or_else(|| meanings.clone(), |help| format!("{help} {meanings}")));
            }
        }
    }

    /// The mistakes that did not stop the compilation, in the order of the files and lines.
    pub fn slips(&self) -> Vec<Slip> {
        let lost = self.wanted.iter().filter(|(name, _)| self.glossary().element(*name).is_none());
        let lost = lost.map(|(name, place)| Slip {
            subject: name.local().into(),
            help: Some("Bring in an element that may hold it, or make it a member of a model class.".into()),
            ..Slip::at(&UNREACHABLE, place.clone(), format!("nothing in the schema may hold <{}>", name.local()))
        });
        let mut slips: Vec<Slip> = self.slips.iter().cloned().chain(lost).collect();
        let key = |slip: &Slip| (slip.place.source.path().to_owned(), slip.place.span.start, slip.message.clone());
        slips.sort_by_cached_key(key);
        slips.dedup_by_key(|slip| key(slip));
        slips
    }
}

/// Asks the loader for the files that belong to an ODD, so that the store can keep them with it. What it names by an
/// absolute address is stored apart, when it is first needed.
pub fn visit_parts(file: &Resource<Document>, loader: &dyn Loader) -> Result<(), Slip> {
    let open_files = OpenFiles::new(loader);
    let mut files = Vec::from_iter(open_files.keep(file.clone()));
    let mut next = 0;
    while let Some(&document) = files.get(next) {
        for schema in schema_specs(document) {
            for node in declarations::declarations(&open_files, schema)?.into_iter().chain([schema]) {
                let relative = |name| token(node, name).filter(|href| !href.contains(':') && !href.starts_with('#'));
                if let Some(href) = relative("url") {
                    lower::load_module(&open_files, node, href)?;
                }
                let source = relative("source").map(|href| open_files.open(node, href)).transpose()?;
                files.extend(source.filter(|source| !files.iter().any(|known| std::ptr::eq(*known, *source))));
            }
        }
        next += 1;
    }
    Ok(())
}

/// A loader that has one file, which was made in memory.
struct SingleFile(Resource<Document>);

impl Loader for SingleFile {
    fn text(&self, base: &str, href: &str) -> Result<Resource<Source>, String> {
        let Resource { uri, content } = self.document(base, href)?;
        Ok(Resource { uri, content: Arc::clone(content.source(0)) })
    }

    fn document(&self, _: &str, href: &str) -> Result<Resource<Document>, String> {
        if href.is_empty() { Ok(self.0.clone()) } else { Err("no other file is read here".into()) }
    }
}
