//! Which schemas apply, and where is each one?
//!
//! A [`declaration`] names a schema, the [`resolver`] finds it among files, [`catalog`]s and the [`store`], and
//! [`compiled`] holds it for the run. Only [`download`] opens connections, and only [`fetch`] calls it.

mod address;
mod apply;
mod catalog;
mod compiled;
mod declaration;
mod download;
mod entry;
mod fetch;
mod form;
mod names;
mod problem;
mod resolver;
mod session;
mod store;
#[cfg(test)]
mod tests;
mod xsd;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::bail;
use serde::{Deserialize, Serialize};

pub use entry::Summary;
pub use fetch::{FetchOptions, Fetched, Outcome};
pub use names::{remote, remote_or_advice};
pub use problem::Unstored;
pub use store::Store;

use self::apply::Layers;
use self::compiled::Compiled;
use self::problem::Problem;
use self::resolver::{Place, Resolver};
use self::session::Session;
use crate::base::memo::Memo;
use crate::base::rule::{Rule, Selection};
use crate::xml::{Access, Document, Fault, Loader};

pub const RULES: &[&Rule] = &[&problem::UNAVAILABLE, &xsd::INVALID];

/// What the user says about schemas, in flags and in `teiscope.toml`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SchemaOptions {
    /// Files (absolute), URLs or short names that replace what documents declare; empty for `--schema none`.
    pub replace: Option<Vec<String>>,
    /// A URL or the start of one, and the local file or folder that stands for it.
    pub mappings: Vec<(String, PathBuf)>,
    pub catalogs: Vec<PathBuf>,
    /// The Schematron phase.
    pub phase: Option<String>,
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

/// Finds and compiles each schema once, and applies them. Shared by the workers.
pub struct Schemas {
    resolver: Resolver,
    /// By the identity of a schema's place, and the companions of an XSD.
    compiled: Memo<(String, Vec<xsd::Companion>), Arc<Compiled>>,
    /// The schemas that replace what documents declare, each under the name that the user gave it.
    given: Option<Vec<(String, Arc<Compiled>)>>,
    phase: Option<String>,
}

pub struct Subject<'a> {
    pub document: &'a Document,
    /// The document that includes this one as a member. Its declarations hold for a member that has none.
    pub corpus: Option<&'a Document>,
    /// The root may be any element that the grammar defines.
    pub fragment: bool,
    pub selection: &'a Selection,
}

#[derive(Default)]
pub struct Validated {
    pub schemas: Vec<SchemaUse>,
    pub faults: Vec<Fault>,
    /// A RELAX NG or XSD grammar was applied.
    pub has_grammar: bool,
    /// A schema that is, or may be, a grammar could not be applied.
    pub lacks_grammar: bool,
    /// The `href` of each schema that the document was owed.
    pub owed: Vec<String>,
    /// A rule asked for the date.
    pub read_clock: bool,
    /// Every file read or looked for: schemas and their parts, store entries, catalogs, `document()`.
    pub dependencies: Vec<PathBuf>,
}

impl Schemas {
    /// Fails if a schema of [`SchemaOptions::replace`] or a catalog does not load.
    pub fn new(options: &SchemaOptions, access: Access, selection: &Selection) -> anyhow::Result<Self> {
        let resolver = Resolver::new(options, access)?;
        let mut schemas = Self { resolver, compiled: Memo::default(), given: None, phase: options.phase.clone() };
        if let Some(names) = &options.replace {
            let given = names.iter().map(|name| Ok((name.clone(), schemas.load_given(name, selection)?)));
            schemas.given = Some(given.collect::<anyhow::Result<_>>()?);
            schemas.check_selected_patterns(selection)?;
        }
        Ok(schemas)
    }

    /// A mistyped id would check nothing and pass everything.
    fn check_selected_patterns(&self, selection: &Selection) -> anyhow::Result<()> {
        for selected in selection.select.iter().filter(|id| id.starts_with("schematron/") && selection.wants(id)) {
            let layers: Vec<_> =
                self.given.iter().flatten().map(|(_, it)| it.rules(&self.resolver, self.phase.as_deref())).collect();
            let patterns =
                layers.iter().filter_map(|layer| layer.result.as_ref().ok()?.as_ref()).flat_map(|rules| rules.ids());
            let ids: Vec<&str> = patterns.chain(crate::engines::schematron::RULES.iter().map(|rule| rule.id)).collect();
            if !ids.contains(&selected.as_str()) {
                let meant =
                    crate::base::phrase::nearest(selected, ids).map(|meant| format!("; did you mean `{meant}`?"));
                bail!("the schemas given have no rule `{selected}`{}", meant.unwrap_or_default());
            }
        }
        Ok(())
    }

    /// Compiles at once what the run will need of a schema that the user named, so that a bad one stops the run.
    fn load_given(&mut self, name: &str, selection: &Selection) -> anyhow::Result<Arc<Compiled>> {
        if !name.contains(['/', '\\'])
            && let Err(advice) = remote_or_advice(name)
        {
            bail!("there is no such schema file, and {advice}");
        }
        let place = self.resolver.locate_given(name).map_err(Problem::into_error)?;
        let compiled = self.compiled(place, Vec::new());
        let layers = Layers::wanted(selection);
        let grammar = layers.grammar.then(|| compiled.grammar(&self.resolver).result.as_ref().err().cloned());
        let rules = || compiled.rules(&self.resolver, self.phase.as_deref()).result.as_ref().err().cloned();
        match grammar.flatten().or_else(|| layers.rules.then(rules).flatten()) {
            Some(problem) => Err(problem.into_error()),
            None => Ok(compiled),
        }
    }

    fn compiled(&self, place: Place, companions: Vec<xsd::Companion>) -> Arc<Compiled> {
        self.compiled.get((place.identity(), companions.clone()), || Arc::new(Compiled::new(place, companions)))
    }

    /// Reads what an XPath expression asks for with `doc()`, under the same rules as a schema. One for each document.
    pub fn loader(&self) -> impl Loader + '_ {
        Session::new(&self.resolver, None)
    }
}
