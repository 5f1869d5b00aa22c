//! Tells a schema's language from its content, and hands it to the engine for that.

use std::sync::Arc;

use super::declaration::{NVDL, OLD_SCHEMATRON, RELAX_NG, SCHEMATRON, XSD};
use super::names::extension;
use super::odd_file;
use super::problem::{Problem, label};
use super::resource::{self, after_prolog, is_html};
use super::xsd::{Companion, Xsd};
use crate::checks::odd::Odd;
use crate::engines::relaxng::{self, Parts, Syntax};
use crate::engines::schematron;
use crate::xml::doctype::Declarations;
use crate::xml::{Document, Fault, Loader, Resource};

pub type Rules = schematron::Schema;

/// A schema as it was read, in its language.
pub enum Parsed {
    RelaxNg(Parts),
    Schematron(Resource<Document>),
    Xsd(Resource<Document>),
    Dtd(Arc<Declarations>),
    Odd(Arc<Odd>),
}

/// A compiled grammar, in any language.
pub enum Grammar {
    RelaxNg(Box<relaxng::Grammar>),
    Xsd(Xsd),
    Dtd(relaxng::Dtd),
    Odd(Box<relaxng::Grammar>, Arc<Odd>),
}

/// A schema that is read, but not yet compiled.
pub struct Opened {
    pub form: Parsed,
    /// The TEI release that it states.
    pub release: Option<String>,
}

impl Opened {
    /// `choice` names one of the `schemaSpec`s of an ODD.
    pub fn read(uri: &str, choice: Option<&str>, loader: &dyn Loader) -> Result<Self, Problem> {
        let name = label(uri);
        let unusable = |reason: String| Problem::unusable(&name, reason);
        let source = loader.text(uri, "").map_err(unusable)?;
        let text = source.content.text();
        let relax_ng = |syntax| {
            let parts = Parts::load(uri, syntax, loader);
            parts.map(Parsed::RelaxNg).map_err(|error| Problem::uncompilable(&name, &error.to_string()))
        };
        let form = match (after_prolog(text), extension(uri).as_str()) {
            ("", _) => return Err(unusable("is empty".into())),
            (start, _) if is_html(start) => return Err(unusable("is an HTML page, not a schema".into())),
            (_, "dtd") => return Err(unusable("is not a DTD".into())),
            (start, extension) if !start.starts_with('<') && !XML_EXTENSIONS.contains(&extension) => {
                relax_ng(Syntax::Compact)?
            }
            _ => {
                let document = loader.document(uri, "").map_err(unusable)?;
                let root = document.content.root_element();
                match root.name().namespace() {
                    RELAX_NG => relax_ng(Syntax::Xml)?,
                    SCHEMATRON | OLD_SCHEMATRON => Parsed::Schematron(document),
                    XSD => Parsed::Xsd(document),
                    NVDL => return Err(Problem::unsupported(&name, "NVDL")),
                    _ => Parsed::Odd(Arc::new(odd_file::open(uri, root, choice, loader)?)),
                }
            }
        };
        let in_parts = || form.documents().iter().find_map(|part| release(part.content.source(0).text()));
        Ok(Self { release: release(text).or_else(in_parts), form })
    }
}

const XML_EXTENSIONS: [&str; 5] = ["rng", "sch", "xsd", "nvdl", "xml"];

impl Parsed {
    fn documents(&self) -> &[Resource<Document>] {
        match self {
            Self::RelaxNg(parts) => parts.documents(),
            Self::Dtd(_) => &[],
            Self::Odd(odd) => odd.parts.documents(),
            Self::Schematron(document) | Self::Xsd(document) => std::slice::from_ref(document),
        }
    }

    /// Compiles the grammar, if it has one.
    pub fn grammar(&self, companions: &[Companion], loader: &dyn Loader) -> Result<Option<Grammar>, String> {
        Ok(match self {
            Self::RelaxNg(parts) => {
                Some(Grammar::RelaxNg(Box::new(relaxng::Grammar::compile(parts).map_err(|error| error.to_string())?)))
            }
            Self::Xsd(root) => Some(Grammar::Xsd(Xsd::compile(root, companions, loader)?)),
            Self::Dtd(declarations) => Some(Grammar::Dtd(relaxng::Dtd::new(declarations.clone()))),
            Self::Odd(odd) => {
                Some(Grammar::Odd(Box::new(odd.grammar().map_err(|slip| slip.to_string())?), odd.clone()))
            }
            Self::Schematron(_) => None,
        })
    }

    /// Compiles the Schematron rules of a phase, if it has any.
    pub fn rules(&self, phase: Option<&str>, loader: &dyn Loader) -> Result<Option<Rules>, String> {
        let rules = match self {
            Self::Dtd(_) => Ok(None),
            Self::Schematron(document) => Rules::standalone(document, phase, loader).map(Some),
            Self::RelaxNg(_) | Self::Xsd(_) | Self::Odd(_) => Rules::embedded(self.documents(), phase, loader),
        };
        rules.map_err(|error| error.to_string())
    }

    /// Whether it is a piece that is only ever included, and cannot compile alone.
    fn is_module(&self) -> bool {
        let mut roots = self.documents().iter().map(|part| part.content.root_element());
        let has = |local| {
            let mut elements = self.documents().iter().flat_map(|part| part.content.root().descendant_elements());
            elements.any(|node| node.name().is(RELAX_NG, local))
        };
        match self {
            Self::RelaxNg(_) => roots.all(|root| root.name().is(RELAX_NG, "grammar")) && has("define") && !has("start"),
            Self::Dtd(_) => false,
            Self::Schematron(_) => roots.all(|root| root.name().local() != "schema"),
            Self::Xsd(_) | Self::Odd(_) => false,
        }
    }
}

impl Grammar {
    /// Whether it judges all of a document, and not only the file in which its includes are written.
    pub fn is_whole_for(&self, document: &Document) -> bool {
        !matches!(self, Self::Dtd(dtd) if dtd.is_for_written(document))
    }

    pub fn validate(&self, document: &Document, fragment: bool, faults: &mut Vec<Fault>) {
        match self {
            Self::RelaxNg(grammar) => grammar.validate(document, fragment, faults),
            Self::Dtd(grammar) => grammar.validate(document, fragment, faults),
            Self::Xsd(grammar) => grammar.validate(document, fragment, faults),
            Self::Odd(grammar, odd) => {
                grammar.validate(document, fragment, faults);
                odd.describe_values(document, faults);
            }
        }
    }
}

/// The kind of a stored RELAX NG or Schematron file that cannot compile alone.
pub const MODULE: &str = "module";
/// The kind of a stored XML document that is no schema.
pub const DATA: &str = "XML";

/// The kind of a file and the TEI release that it states, or why the store refuses it. Beside schemas, the store takes
/// the modules that local schemas include, the documents that rules consult, and all that documents include.
pub fn examine(uri: &str, loader: &dyn Loader) -> Result<(&'static str, Option<String>), Problem> {
    if let Some(examined) = odd_file::examine(uri, loader) {
        return examined;
    }
    let Opened { form, release } = match Opened::read(uri, None, loader) {
        Err(_) if is_data(uri, loader) => return Ok((DATA, None)),
        Err(problem) => {
            let kind = loader.text(uri, "").ok().and_then(|source| resource::kind(uri, source.content.text()));
            return kind.filter(|_| !is_schema_document(uri, loader)).map(|kind| (kind, None)).ok_or(problem);
        }
        Ok(opened) => opened,
    };
    let uncompilable = |reason: String| Problem::uncompilable(uri, &reason);
    let rules = form.rules(None, loader);
    if form.is_module() {
        return Ok((MODULE, release));
    }
    form.grammar(&[], loader).map_err(uncompilable)?;
    let kind = match form {
        // A grammar is of use even where its embedded rules are not.
        Parsed::RelaxNg(_) => "RELAX NG",
        Parsed::Xsd(_) => "XSD",
        Parsed::Dtd(_) => resource::DTD,
        Parsed::Odd(_) => odd_file::ODD,
        Parsed::Schematron(_) => rules.map(|_| "Schematron").map_err(uncompilable)?,
    };
    Ok((kind, release))
}

fn is_schema_document(uri: &str, loader: &dyn Loader) -> bool {
    let is_schema = |namespace: &str| [RELAX_NG, SCHEMATRON, OLD_SCHEMATRON, XSD, NVDL].contains(&namespace);
    loader.document(uri, "").is_ok_and(|document| is_schema(document.content.root_element().name().namespace()))
}

/// Whether a file is XML data. Servers also send their error pages as XML, so it needs a namespace or the extension
/// `.xml`.
fn is_data(uri: &str, loader: &dyn Loader) -> bool {
    let is_data = |document: Resource<Document>| {
        let root = document.content.root_element().name();
        match (extension(uri).as_str(), root.namespace()) {
            ("rng" | "rnc" | "sch" | "isosch" | "xsd" | "nvdl" | "dtd", _) => false,
            (_, RELAX_NG | SCHEMATRON | OLD_SCHEMATRON | XSD | NVDL) => false,
            _ if root.local().eq_ignore_ascii_case("html") => false,
            (extension, namespace) => extension == "xml" || !namespace.is_empty(),
        }
    };
    let is_xml = |start: &str| start.starts_with('<') && !is_html(start);
    loader.text(uri, "").is_ok_and(|source| is_xml(after_prolog(source.content.text())))
        && loader.document(uri, "").is_ok_and(is_data)
}

/// The TEI's tools stamp a schema with a line such as `TEI Edition: P5 Version 4.9.0. Last updated…`.
fn release(text: &str) -> Option<String> {
    let stamp = text.get(memchr::memmem::find(text.as_bytes(), b"TEI Edition:")?..)?;
    let version = stamp.split_whitespace().take(5).find(|word| word.starts_with(|c: char| c.is_ascii_digit()))?;
    let version = version.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').next()?.trim_end_matches('.');
    (version.contains('.') && version.len() <= 16).then(|| version.into())
}
