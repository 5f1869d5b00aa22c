//! Applying schemas to one document: each layer of each schema once, and a note for what cannot be applied.

use std::sync::Arc;

use super::compiled::Compiled;
use super::declaration::{Declaration, Language, declared};
use super::form::Rules;
use super::problem::Problem;
use super::resolver::{Place, Traced, file_url};
use super::session::Session;
use super::xsd::Companion;
use super::{SchemaUse, Schemas, Subject, Validated, names};
use crate::base::rule::Selection;
use crate::xml::{Document, Fault, Loader, NodeId, Site};

/// The two things that a schema can hold.
#[derive(Clone, Copy)]
pub struct Layers {
    pub grammar: bool,
    pub rules: bool,
}

impl Layers {
    pub fn wanted(selection: &Selection) -> Self {
        Self { grammar: selection.wants_any_of("schema"), rules: selection.wants_any_of("schematron") }
    }

    /// Those of them that a declaration asks for.
    fn of(self, language: Language) -> Self {
        match language {
            Language::Schematron => Self { grammar: false, ..self },
            Language::Xsd | Language::Dtd => Self { rules: false, ..self },
            Language::RelaxNg | Language::Nvdl | Language::Unstated => self,
        }
    }

    fn any(self) -> bool {
        self.grammar || self.rules
    }
}

/// All that a document asks of one schema.
struct Job {
    href: String,
    site: Site,
    schema: Result<Arc<Compiled>, Problem>,
    layers: Layers,
    /// Those of the declarations that name it as Schematron.
    phases: Vec<Option<String>>,
    fragment: bool,
}

impl Job {
    fn is_for(&self, schema: &Result<Arc<Compiled>, Problem>) -> bool {
        match (&self.schema, schema) {
            (Ok(own), Ok(other)) => Arc::ptr_eq(own, other),
            (Err(own), Err(other)) => own == other,
            _ => false,
        }
    }
}

/// What came of one job.
#[derive(Default)]
struct Done {
    applied: bool,
    release: Option<String>,
    /// Why a layer was not applied.
    problem: Option<Problem>,
    /// Remote documents that its rules asked for in vain.
    unstored: Vec<Problem>,
    faults: Vec<Fault>,
}

impl Schemas {
    pub fn validate(&self, subject: &Subject<'_>) -> Validated {
        let mut validated = Validated::default();
        let wanted = Layers::wanted(subject.selection);
        if !wanted.any() {
            return validated;
        }
        for job in self.jobs(subject, wanted, &mut validated) {
            let mut done = Done::default();
            match &job.schema {
                Ok(schema) => self.run(&job, schema, subject, &mut done, &mut validated),
                Err(problem) => done.problem = Some(problem.clone()),
            }
            validated.record(job, done);
        }
        if !validated.schemas.is_empty() {
            validated.dependencies.extend_from_slice(&self.resolver.signposts);
        }
        validated.dependencies.sort_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        validated.dependencies.dedup();
        validated
    }

    fn jobs(&self, subject: &Subject<'_>, wanted: Layers, validated: &mut Validated) -> Vec<Job> {
        let root = Site::from(subject.document.root_element());
        // A member stands inside its corpus, so the corpus's grammar need not allow it as a root.
        let as_member = subject.fragment || subject.corpus.is_some();
        let mut jobs: Vec<Job> = Vec::new();
        let mut add = |new: Job| match jobs.iter_mut().find(|job| job.is_for(&new.schema)) {
            Some(job) => {
                job.layers.grammar |= new.layers.grammar;
                job.layers.rules |= new.layers.rules;
                job.phases.extend(new.phases);
            }
            None => jobs.push(new),
        };
        if let Some(given) = &self.given {
            for (href, schema) in given.iter().cloned() {
                add(Job {
                    href,
                    site: root,
                    schema: Ok(schema),
                    layers: wanted,
                    phases: Vec::new(),
                    fragment: as_member,
                });
            }
            return jobs;
        }
        let own = declared(subject.document);
        let corpus = subject.corpus.filter(|_| own.is_empty());
        for declaration in corpus.map_or(own, declared) {
            let layers = wanted.of(declaration.language);
            if layers.any() {
                let schema = self.find(&declaration, corpus.unwrap_or(subject.document), validated);
                let (site, fragment) =
                    if corpus.is_some() { (root, true) } else { (declaration.site, subject.fragment) };
                let phases = (declaration.language == Language::Schematron).then_some(declaration.phase);
                add(Job { href: declaration.href, site, schema, layers, phases: Vec::from_iter(phases), fragment });
            }
        }
        jobs
    }

    fn find(
        &self,
        declaration: &Declaration,
        declarer: &Document,
        validated: &mut Validated,
    ) -> Result<Arc<Compiled>, Problem> {
        let href = declaration.href.as_str();
        let name =
            || if names::remote(href).is_some() { href } else { href.rsplit(['/', '\\']).next().unwrap_or(href) };
        match declaration.language {
            _ if href.is_empty() || href.starts_with('#') => return Err(Problem::unnamed()),
            Language::Nvdl => return Err(Problem::unsupported(name(), "NVDL")),
            Language::Dtd => return Err(Problem::unsupported(name(), "a DTD")),
            _ => {}
        }
        let base = file_url(declarer.path()).ok_or_else(|| Problem::unreachable(href))?;
        let place = validated.rest_on(&self.resolver.locate(base.as_str(), href))?.clone();
        let companions = declaration.companions.iter().map(|(namespace, href)| {
            // Documents in one folder, and all that give a URL, then share one compilation.
            let base = base.join(if names::remote(href).is_some() { "/_" } else { "_" }).map(String::from);
            Companion { namespace: namespace.clone(), base: base.unwrap_or_default(), href: href.clone() }
        });
        Ok(self.compiled(place, companions.collect()))
    }

    fn run(&self, job: &Job, schema: &Compiled, subject: &Subject<'_>, done: &mut Done, validated: &mut Validated) {
        match validated.rest_on(schema.opened(&self.resolver)) {
            Ok(opened) => done.release = opened.release.clone(),
            Err(problem) => return done.problem = Some(problem),
        }
        if job.layers.grammar {
            match validated.rest_on(schema.grammar(&self.resolver)) {
                Ok(Some(grammar)) => {
                    grammar.validate(subject.document, job.fragment, &mut done.faults);
                    (validated.has_grammar, done.applied) = (true, true);
                }
                Ok(None) => {}
                Err(problem) => return done.problem = Some(problem),
            }
        }
        if !job.layers.rules {
            return;
        }
        let mut phases: Vec<Option<&str>> = job.phases.iter().map(Option::as_deref).collect();
        if phases.is_empty() || self.phase.is_some() {
            phases = vec![self.phase.as_deref()];
        }
        phases.sort_unstable();
        phases.dedup();
        for phase in phases {
            match validated.rest_on(&schema.rules(&self.resolver, phase)) {
                Ok(Some(rules)) => self.run_rules(rules, &schema.place, subject, done, validated),
                Ok(None) => done.applied = true,
                Err(problem) => done.problem = Some(problem),
            }
        }
    }

    fn run_rules(
        &self,
        rules: &Rules,
        place: &Place,
        subject: &Subject<'_>,
        done: &mut Done,
        validated: &mut Validated,
    ) {
        let session = Session::new(&self.resolver, Some(place));
        let faults = apply_rules(rules, subject, &session);
        let notes = session.finish();
        validated.dependencies.extend(notes.files);
        validated.read_clock |= notes.read_clock;
        let unstored: Vec<Problem> = notes.problems.into_iter().filter(|problem| problem.wanted.is_some()).collect();
        // A rule that only asks whether a document is available gets an answer that may be wrong, and says nothing.
        if !faults.iter().any(|fault| fault.unchecked) && done.problem.is_none() {
            done.problem = unstored.first().map(|problem| problem.clone().within(&place.label()));
        }
        done.unstored.extend(unstored);
        done.applied = true;
        done.faults.extend(faults);
    }
}

/// The rules of a corpus member may look at the corpus around it, such as its header.
fn apply_rules(rules: &Rules, subject: &Subject<'_>, loader: &dyn Loader) -> Vec<Fault> {
    let mut faults = Vec::new();
    let Some(corpus) = subject.corpus else {
        rules.validate(subject.document, None, subject.selection, loader, &mut faults);
        return faults;
    };
    let (whole, scope) = subject.document.within(corpus);
    rules.validate(&whole, Some(scope), subject.selection, loader, &mut faults);
    let root = subject.document.root_element();
    let member = scope..whole.node(scope).end();
    for fault in &mut faults {
        fault.site = match fault.site.node.filter(|node| member.contains(node)) {
            Some(node) => Site { node: Some(NodeId(node.0 - scope.0 + root.id().0)), ..fault.site },
            None => root.into(),
        };
    }
    faults
}

impl Validated {
    fn rest_on<'a, T>(&mut self, traced: &'a Traced<T>) -> Result<&'a T, Problem> {
        self.dependencies.extend_from_slice(&traced.files);
        traced.result.as_ref().map_err(Problem::clone)
    }

    fn record(&mut self, job: Job, done: Done) {
        if !done.applied && done.problem.is_none() {
            return;
        }
        self.lacks_grammar |= job.layers.grammar && !done.applied;
        let origin: Option<Arc<str>> = Some(job.href.as_str().into());
        let faults = done.faults.into_iter().chain(done.problem.iter().map(|problem| problem.fault(job.site)));
        self.faults.extend(faults.map(|fault| Fault { origin: origin.clone(), ..fault }));
        self.owed.push(job.href.clone());
        let own = names::remote(&job.href).filter(|_| job.href.contains(':'));
        let is_own = |url| own.as_ref().is_some_and(|own| names::key(own) == names::key(url));
        self.schemas.push(SchemaUse {
            applied: done.applied,
            release: done.release,
            reason: done.problem.as_ref().map(Problem::with_remedy),
            fetchable: done.problem.as_ref().and_then(|problem| problem.wanted.as_deref()).is_some_and(is_own),
            href: job.href,
        });
        // What the schema needs from the network is listed beside it, so that it can be offered for fetching.
        for problem in done.unstored.iter().chain(&done.problem) {
            if let Some(url) = problem.wanted.as_deref().filter(|url| !is_own(url))
                && self.schemas.iter().all(|listed| listed.href != url.as_str())
            {
                let reason = Some(problem.with_remedy());
                self.schemas.push(SchemaUse { href: url.to_string(), reason, fetchable: true, ..SchemaUse::default() });
            }
        }
    }
}
