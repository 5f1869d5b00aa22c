//! One schema for the length of a run. Each of its layers is compiled when it is first wanted.

use std::sync::{Arc, OnceLock};

use super::form::{Form, Grammar, Opened, Rules};
use super::problem::Problem;
use super::resolver::{Place, Resolver, Traced};
use super::session::Session;
use super::xsd::Companion;
use crate::base::memo::Memo;
use crate::xml::doctype::Declarations;

/// `None` where the schema has no such layer.
type Layer<T> = Arc<Traced<Option<T>>>;

/// What a declaration says of its schema beyond where it is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Hints {
    pub companions: Vec<Companion>,
    pub charset: Option<String>,
    /// The ident of one among the `schemaSpec`s of an ODD.
    pub choice: Option<String>,
}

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
        let opened = Traced::shared(Ok(Opened { form: Form::Dtd(declarations), release: None }), Vec::new());
        Self { opened: opened.into(), ..Self::new(place, Hints::default()) }
    }

    pub fn opened(&self, resolver: &Resolver) -> &Traced<Opened> {
        self.opened.get_or_init(|| {
            self.trace(resolver, |session| {
                session.dtd().unwrap_or_else(|| Opened::read(&self.place.uri(), self.hints.choice.as_deref(), session))
            })
        })
    }

    pub fn grammar(&self, resolver: &Resolver) -> &Traced<Option<Grammar>> {
        self.grammar.get_or_init(|| self.layer(resolver, |form, session| form.grammar(&self.hints.companions, session)))
    }

    pub fn rules(&self, resolver: &Resolver, phase: Option<&str>) -> Layer<Rules> {
        self.rules.get(phase.map(String::from), || self.layer(resolver, |form, session| form.rules(phase, session)))
    }

    fn layer<T>(
        &self,
        resolver: &Resolver,
        compile: impl FnOnce(&Form, &Session<'_>) -> Result<Option<T>, String>,
    ) -> Layer<T> {
        match &self.opened(resolver).result {
            Err(problem) => Traced::shared(Err(problem.clone()), Vec::new()),
            Ok(opened) => self.trace(resolver, |session| {
                compile(&opened.form, session).map_err(|reason| Problem::uncompilable(&self.place.label(), &reason))
            }),
        }
    }

    fn trace<T>(&self, resolver: &Resolver, work: impl FnOnce(&Session<'_>) -> Result<T, Problem>) -> Arc<Traced<T>> {
        let session = Session::new(resolver, Some(&self.place)).with_charset(self.hints.charset.as_deref());
        let result = work(&session);
        let mut notes = session.finish();
        notes.files.sort();
        notes.files.dedup();
        // An engine can only repeat the loader's words, while the loader's own problem knows the remedy.
        let cause = notes.problems.into_iter().next().map(|cause| cause.within(&self.place.label()));
        Traced::shared(result.map_err(|problem| cause.unwrap_or(problem)), notes.files)
    }
}
