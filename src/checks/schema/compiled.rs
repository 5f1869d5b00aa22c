//! One schema for the length of a run. Its grammar and its Schematron rules are each compiled when first wanted.

use std::sync::{Arc, OnceLock};

use super::form::{Grammar, Opened, Parsed, Rules};
use super::loader::TracingLoader;
use super::problem::Problem;
use super::resolver::{Place, Resolver, Traced};
use super::xsd::Companion;
use crate::base::memo::Memo;
use crate::xml::doctype::Declarations;

/// A compiled grammar or set of rules, or `None` where the schema has none.
type Layer<T> = Arc<Traced<Option<T>>>;

/// What a declaration says of its schema beyond where it is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Hints {
    /// The XSDs that are named for other namespaces.
    pub companions: Vec<Companion>,
    pub charset: Option<String>,
    /// The ident of one among the `schemaSpec`s of an ODD.
    pub choice: Option<String>,
}

/// A schema that has been located. It is read and compiled on demand.
pub struct Compiled {
    pub place: Place,
    pub hints: Hints,
    opened: OnceLock<Arc<Traced<Opened>>>,
    grammar: OnceLock<Layer<Grammar>>,
    /// By phase.
    rules: Memo<Option<String>, Layer<Rules>>,
}

impl Compiled {
    pub fn new(place: Place, hints: Hints) -> Self {
        Self { place, hints, opened: OnceLock::new(), grammar: OnceLock::new(), rules: Memo::default() }
    }

    /// The DTD that the reading of a document has brought in. `place` only tells it from others.
    pub fn of_doctype(place: Place, declarations: Arc<Declarations>) -> Self {
        let opened = Traced::shared(Ok(Opened { form: Parsed::Dtd(declarations), release: None }), Vec::new());
        Self { opened: opened.into(), ..Self::new(place, Hints::default()) }
    }

    pub fn opened(&self, resolver: &Resolver) -> &Traced<Opened> {
        self.opened.get_or_init(|| {
            self.trace(resolver, |loader| {
                loader.dtd().unwrap_or_else(|| Opened::read(&self.place.uri(), self.hints.choice.as_deref(), loader))
            })
        })
    }

    pub fn grammar(&self, resolver: &Resolver) -> &Traced<Option<Grammar>> {
        self.grammar.get_or_init(|| self.layer(resolver, |form, loader| form.grammar(&self.hints.companions, loader)))
    }

    pub fn rules(&self, resolver: &Resolver, phase: Option<&str>) -> Layer<Rules> {
        self.rules.get(phase.map(String::from), || self.layer(resolver, |form, loader| form.rules(phase, loader)))
    }

    fn layer<T>(
        &self,
        resolver: &Resolver,
        compile: impl FnOnce(&Parsed, &TracingLoader<'_>) -> Result<Option<T>, String>,
    ) -> Layer<T> {
        match &self.opened(resolver).result {
            Err(problem) => Traced::shared(Err(problem.clone()), Vec::new()),
            Ok(opened) => self.trace(resolver, |loader| {
                compile(&opened.form, loader).map_err(|reason| Problem::uncompilable(&self.place.label(), &reason))
            }),
        }
    }

    fn trace<T>(
        &self,
        resolver: &Resolver,
        work: impl FnOnce(&TracingLoader<'_>) -> Result<T, Problem>,
    ) -> Arc<Traced<T>> {
        let loader = TracingLoader::new(resolver, Some(&self.place)).with_charset(self.hints.charset.as_deref());
        let result = work(&loader);
        let mut notes = loader.finish();
        notes.files.sort();
        notes.files.dedup();
        // The loader's own problem is preferred to the engine's error, because it comes with a remedy.
        let cause = notes.problems.into_iter().next().map(|cause| cause.within(&self.place.label()));
        Traced::shared(result.map_err(|problem| cause.unwrap_or(problem)), notes.files)
    }
}
