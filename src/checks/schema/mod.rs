//! Finds the schemas that apply to a document, compiles each once, and applies them.
//!
//! A [`declaration`] names a schema, the [`resolver`] finds it by the [`routes`] that every reference takes, and
//! [`compiled`] holds it for the run. [`plan`] lists what a document must be checked against, and [`apply`] does that.
//! Only [`download`] opens connections, and only [`fetch`] calls it.

mod address;
mod apply;
mod catalog;
mod compiled;
mod declaration;
mod doctype;
mod download;
mod editing;
mod entry;
mod faulty_declarations;
mod fetch;
mod form;
mod instruction;
mod loader;
mod meaning;
mod names;
mod odd;
mod odd_file;
mod plan;
mod problem;
mod proxy;
mod resolver;
mod resource;
mod routes;
mod store;
#[cfg(test)]
mod tests;
mod xsd;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use anyhow::bail;
use serde::{Deserialize, Serialize};

pub use editing::{DocumentSchemas, SchemaCache};
pub use entry::Summary;
pub use fetch::{FetchOptions, Fetched, Outcome};
pub use meaning::Meaning;
pub use names::{remote, remote_or_advice};
pub use odd::{SchemaGlossary, split_choice};
pub use problem::Unstored;
pub use routes::Routes;
pub use store::Store;

use self::compiled::{Compiled, Hints};
use self::loader::TracingLoader;
use self::plan::Layers;
use self::problem::Problem;
use self::resolver::{Place, Resolver};
use crate::base::memo::Memo;
use crate::base::rule::{Rule, Selection};
use crate::checks::enclosure::Enclosure;
use crate::xml::{Access, Document, Fault, Loader, Name};

pub const RULES: &[&Rule] = &[
    &problem::UNAVAILABLE,
    &faulty_declarations::FAULTY_DECLARATION,
    &faulty_declarations::UNKNOWN_GROUP,
    &xsd::INVALID,
];

/// What the user says about schemas, in flags and in `teiscope.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SchemaOptions {
    /// Files (absolute), URLs or short names that replace what documents declare; empty for `--schema none`.
    pub replace: Option<Vec<String>>,
    /// The same for documents that declare no grammar.
    pub defaults: Vec<String>,
    /// The file (absolute), URL or short name of the specifications for an ODD that names none.
    pub odd_source: Option<String>,
    /// The Schematron phase.
    pub phase: Option<String>,
    /// The group of `xml-model`s to apply.
    pub group: Option<String>,
    /// The folder of the schema store.
    pub store: PathBuf,
}

/// A schema that a document declares or is given, and what became of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SchemaUse {
    pub href: String,
    pub applied: bool,
    /// The TEI release that the schema states, such as `4.9.0`.
    pub release: Option<String>,
    /// Why it was not applied in full: the message of its finding, then the remedy.
    pub reason: Option<String>,
    /// It is remote and not in the store, so fetching `href` would mend that.
    pub fetchable: bool,
}

impl SchemaUse {
    /// Something remote that a document or one of its schemas needs, and that the store lacks.
    pub fn unstored(url: &url::Url) -> Self {
        let reason = Some(Problem::unstored(url, "is not in the store").with_remedy());
        Self { href: url.to_string(), reason, fetchable: true, ..Self::default() }
    }
}

/// Finds and compiles each schema once, and applies them. Shared by the workers.
pub struct Schemas {
    resolver: Resolver,
    /// By the identity of a schema's place, and what its declaration adds.
    compiled: Memo<(String, Hints), Arc<Compiled>>,
    /// The schemas that replace what documents declare, each under the name that the user gave it.
    given: Option<Vec<Named>>,
    /// Those for documents that declare no grammar. One that is not at hand leaves just those documents partial.
    defaults: Vec<Named>,
    /// The files that were looked for in finding the defaults.
    default_files: Vec<PathBuf>,
    /// The files that were read or looked for before any document asked for them.
    pub read_ahead: Vec<PathBuf>,
    phase: Option<String>,
    group: Option<String>,
    /// How many DOCTYPEs with different declarations have been met.
    doctypes: AtomicUsize,
}

type Named = (String, Result<Arc<Compiled>, Problem>);

/// How a file stands to the files around it, which decides whether a grammar must allow its root as a root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    /// It is a whole document.
    Document,
    /// Its root is not that of a document, and nothing includes it. Only a grammar that it declares itself may object
    /// to the root.
    Fragment,
    /// Its root is not that of a document, and other files include some of it.
    Part,
    /// Its root is not that of a document, and another file includes all of it and applies the user's rules to it
    /// there.
    WholePart,
}

/// A document to validate, with what is known of its surroundings.
pub struct Subject<'a> {
    pub document: &'a Document,
    /// The corpora that it is a member of, whose declarations hold for it too.
    pub enclosures: &'a [Enclosure<'a>],
    pub role: FileRole,
    pub selection: &'a Selection,
}

/// A schema that a document had to be checked against, and so has a line in its ledger.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Owed {
    pub href: Arc<str>,
    /// Equal for two spellings of one place.
    pub identity: u64,
    /// The document itself declares it.
    pub is_declared: bool,
}

/// All that came of applying schemas to one document.
#[derive(Default)]
pub struct Validated {
    pub schemas: Vec<SchemaUse>,
    pub faults: Vec<Fault>,
    /// A whole grammar was applied.
    pub has_grammar: bool,
    /// A schema that is, or may be, a grammar could not be applied.
    pub lacks_grammar: bool,
    pub owed: Vec<Owed>,
    /// Whether the document declares schemas of its own.
    pub declares: bool,
    /// If it does, the faults that only a corpus's schemas find in it, each with the index of that corpus among the
    /// enclosures.
    pub against_corpus: Vec<(usize, Fault)>,
    /// The corpora that must be expanded for some rule to be applied here.
    pub wants_expanded: Vec<PathBuf>,
    /// The rules of this corpus need it expanded if any member has an element of one of these names.
    pub asks_for: Vec<Name>,
    /// For each Schematron rule that is selected by name, that id or the nearest in each schema.
    pub patterns: Vec<String>,
    /// Whether a rule asked for the current date, so that the verdict holds only for today.
    pub read_clock: bool,
    /// Every file read or looked for: schemas and their parts, store entries, catalogs, `document()`.
    pub dependencies: Vec<PathBuf>,
}

impl Schemas {
    /// `access` has the [`Routes`] that references take. Fails if a schema of [`SchemaOptions::replace`] does not load.
    pub fn new(options: &SchemaOptions, access: Access, selection: &Selection) -> anyhow::Result<Self> {
        let mut resolver = Resolver::new(&options.store, access);
        resolver.odd_source.clone_from(&options.odd_source);
        let (compiled, given, defaults, default_files, read_ahead, doctypes) = Default::default();
        let (phase, group) = (options.phase.clone(), options.group.clone());
        let mut schemas =
            Self { resolver, compiled, given, defaults, default_files, read_ahead, phase, group, doctypes };
        options.defaults.iter().try_for_each(|name| schemas.add_default(name))?;
        if let Some(names) = &options.replace {
            let given = names.iter().map(|name| Ok((name.clone(), Ok(schemas.load_given(name, selection)?))));
            schemas.given = Some(given.collect::<anyhow::Result<_>>()?);
        }
        schemas.read_ahead.extend(schemas.default_files.iter().chain(&schemas.resolver.routing_files).cloned());
        Ok(schemas)
    }

    fn add_default(&mut self, name: &str) -> anyhow::Result<()> {
        refuse_unknown_short_name(name)?;
        let (url, (file, _)) = (names::remote(name), split_choice(name, |path| self.resolver.files().is_file(path)));
        self.default_files.push(url.as_ref().map_or_else(|| file.into(), |url| self.resolver.stored_at(url)));
        let schema = self.named(name);
        self.defaults.push((url.map_or_else(|| name.into(), String::from), schema));
        Ok(())
    }

    /// Compiles at once what the run will need of a schema that the user named, so that a bad one stops the run.
    fn load_given(&mut self, name: &str, selection: &Selection) -> anyhow::Result<Arc<Compiled>> {
        refuse_unknown_short_name(name)?;
        let compiled = self.named(name).map_err(Problem::into_error)?;
        let layers = Layers::wanted(selection);
        let mut read = Validated::default();
        if layers.grammar || layers.rules {
            _ = read.depend_on(compiled.opened(&self.resolver));
        }
        let grammar = layers.grammar.then(|| read.depend_on(compiled.grammar(&self.resolver)).err());
        let rules = || read.depend_on(&compiled.rules(&self.resolver, self.phase.as_deref())).err();
        let problem = grammar.flatten().or_else(|| layers.rules.then(rules).flatten());
        self.read_ahead.extend(read.dependencies);
        match problem {
            // An ODD that lacks only its source is sound, and leaves the documents partial.
            Some(problem) if !problem.lacks_p5() => Err(problem.into_error()),
            _ => Ok(compiled),
        }
    }

    fn compiled(&self, place: Place, hints: Hints) -> Arc<Compiled> {
        self.compiled.get((place.identity(), hints.clone()), || Arc::new(Compiled::new(place, hints)))
    }

    /// Reads what an XPath expression asks for with `doc()`, under the same rules as a schema. One for each document.
    pub fn loader(&self) -> impl Loader + '_ {
        TracingLoader::new(&self.resolver, None)
    }
}

fn refuse_unknown_short_name(name: &str) -> anyhow::Result<()> {
    if !name.contains(['/', '\\'])
        && let Err(advice) = remote_or_advice(name)
    {
        bail!("there is no such schema file, and {advice}");
    }
    Ok(())
}
