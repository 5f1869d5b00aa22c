//! Applies schemas to one document. Each grammar and each set of rules is applied once, and one that cannot be gives a
//! fault.

use std::sync::Arc;

use super::compiled::Compiled;
use super::form::Rules;
use super::loader::TracingLoader;
use super::plan::{Job, RequestedBy};
use super::problem::Problem;
use super::resolver::{Place, Traced};
use super::{Owed, SchemaUse, Schemas, Subject, Validated, names};
use crate::base::digest::hash_of;
use crate::base::phrase::nearest;
use crate::base::rule::Defect;
use crate::checks::enclosure::{Joined, boundary};
use crate::engines::schematron::{Mode, Pass, Standalone};
use crate::engines::xpath::Needs;
use crate::xml::{Document, Fault, Loader, Site};

/// What came of one job.
#[derive(Default)]
struct Done {
    applied: bool,
    /// It had a grammar or a rule that is selected.
    checked: bool,
    release: Option<String>,
    /// Why a layer was not applied.
    problem: Option<Problem>,
    /// The remote documents that its rules asked for, and that the store lacks.
    unstored: Vec<Problem>,
    faults: Vec<Fault>,
}

/// Applies compiled Schematron rules, either to a document or to an expanded corpus.
type Apply<'a> = dyn Fn(&Rules, &dyn Loader, &mut Vec<Fault>, &mut Validated) + 'a;

impl Schemas {
    /// Applies every schema that the document declares, inherits from its corpora, or is given by the user.
    pub fn validate(&self, subject: &Subject<'_>) -> Validated {
        let mut validated = Validated::default();
        for job in self.plan(subject, &mut validated) {
            let mut done = Done::default();
            let ran = job.schema.clone().and_then(|schema| {
                done.release.clone_from(&validated.depend_on(schema.opened(&self.resolver))?.release);
                self.run_grammar(&job, &schema, subject, &mut done, &mut validated)?;
                let apply: &Apply<'_> =
                    &|rules, loader, faults, it| apply_rules(&job, rules, subject, loader, faults, it);
                self.run_rules(&job, &schema, subject, apply, &mut done, &mut validated);
                Ok(())
            });
            done.problem = ran.err().or(done.problem);
            validated.record(job, done);
        }
        if !validated.schemas.is_empty() {
            validated.dependencies.extend_from_slice(&self.resolver.routing_files);
        }
        validated.dependencies.sort_by(|left, right| left.as_os_str().cmp(right.as_os_str()));
        validated.dependencies.dedup();
        validated
    }

    /// Applies the rules that [`Schemas::validate`] left out for a corpus and its members, to the corpus with all its
    /// members expanded. The faults refer to that tree.
    pub fn validate_expanded(&self, subject: &Subject<'_>, expanded: &Document) -> Validated {
        let (mut validated, boundary) = (Validated::default(), boundary(expanded));
        let jobs = self.plan(subject, &mut validated);
        // What is wrong with the declarations has been reported already.
        validated.faults.clear();
        for job in jobs.into_iter().filter(|job| job.corpora.is_empty()) {
            let Ok(schema) = job.schema.clone() else { continue };
            let standalone =
                if job.requested_by == RequestedBy::User { Standalone::LeftOut } else { Standalone::Included };
            let pass = Pass { boundary: &boundary, mode: Mode::NonLocal, standalone };
            let apply: &Apply<'_> = &|rules, loader, faults, _| {
                rules.validate_pass(pass, expanded, None, subject.selection, loader, faults);
            };
            let mut done = Done::default();
            self.run_rules(&job, &schema, subject, apply, &mut done, &mut validated);
            // What is wrong with the schema itself has been reported already.
            done.problem = done.problem.filter(|_| done.applied);
            validated.record(Job { site: expanded.root_element().into(), ..job }, done);
        }
        validated
    }

    fn run_grammar(
        &self,
        job: &Job,
        schema: &Compiled,
        subject: &Subject<'_>,
        done: &mut Done,
        validated: &mut Validated,
    ) -> Result<(), Problem> {
        if !job.layers.grammar {
            return Ok(());
        }
        let Some(grammar) = validated.depend_on(schema.grammar(&self.resolver))? else { return Ok(()) };
        grammar.validate(subject.document, job.fragment, &mut done.faults);
        let root = Site::from(subject.document.root_element());
        let knows_no_member = |fault: &Fault| fault.site == root && fault.defect == Defect::UnknownElement;
        if job.requested_by == RequestedBy::Corpus && done.faults.iter().any(knows_no_member) {
            // The grammar does not know the member's root, so it is meant for the corpus file as written, with its
            // includes. If it is simply wrong, the corpus file fails.
            done.faults.clear();
        } else {
            validated.has_grammar |= grammar.is_whole_for(subject.document);
            (done.applied, done.checked) = (true, true);
        }
        Ok(())
    }

    fn run_rules(
        &self,
        job: &Job,
        schema: &Compiled,
        subject: &Subject<'_>,
        apply: &Apply<'_>,
        done: &mut Done,
        validated: &mut Validated,
    ) {
        let mut phases: Vec<Option<&str>> = job.phases.iter().map(Option::as_deref).collect();
        if phases.is_empty() || self.phase.is_some() {
            phases = vec![self.phase.as_deref()];
        }
        phases.sort_unstable();
        phases.dedup();
        for phase in phases.into_iter().filter(|_| job.layers.rules) {
            match validated.depend_on(&schema.rules(&self.resolver, phase)) {
                Ok(Some(rules)) => {
                    done.checked |= rules.ids().any(|id| subject.selection.wants(id));
                    for selected in subject.selection.patterns() {
                        let found = rules.ids().find(|id| *id == selected).or_else(|| nearest(selected, rules.ids()));
                        validated.patterns.extend(found.map(String::from));
                    }
                    self.run_phase(rules, &schema.place, apply, done, validated);
                }
                Ok(None) => done.applied |= !job.layers.grammar,
                Err(problem) => done.problem = Some(problem),
            }
        }
    }

    fn run_phase(&self, rules: &Rules, place: &Place, apply: &Apply<'_>, done: &mut Done, validated: &mut Validated) {
        let (loader, mut faults) = (TracingLoader::new(&self.resolver, Some(place)), Vec::new());
        apply(rules, &loader, &mut faults, validated);
        let notes = loader.finish();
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

/// Within a corpus, the rules that look at other members wait for the expanded tree, and the others see the header.
fn apply_rules(
    job: &Job,
    rules: &Rules,
    subject: &Subject<'_>,
    loader: &dyn Loader,
    faults: &mut Vec<Fault>,
    validated: &mut Validated,
) {
    let Subject { document, selection, .. } = *subject;
    if job.corpora.is_empty() && !document.has_members() {
        return rules.validate(document, None, selection, loader, faults);
    }
    if job.corpora.is_empty() {
        let pass = Pass { boundary: &boundary(document), mode: Mode::Local, standalone: Standalone::Included };
        match rules.validate_pass(pass, document, None, selection, loader, faults) {
            Needs::Nothing => {}
            Needs::Elements(names) => validated.asks_for.extend(names),
            Needs::Everything => validated.wants_expanded.push(document.path().into()),
        }
    }
    for enclosure in job.corpora.iter().filter_map(|number| subject.enclosures.get(*number)) {
        let Joined { tree, scope, boundary } = enclosure.joined();
        // A rule for `/TEI` would never fire in the corpus, so where the schema is the member's too, it sees the member alone.
        let standalone =
            if job.requested_by == RequestedBy::Corpus { Standalone::Included } else { Standalone::LeftOut };
        let (pass, mut found) = (Pass { boundary, mode: Mode::Local, standalone }, Vec::new());
        let needs = rules.validate_pass(pass, tree, Some(*scope), selection, loader, &mut found);
        validated.wants_expanded.extend(needs.is_non_local().then(|| enclosure.corpus.document.path().into()));
        faults.extend(found.into_iter().map(|fault| enclosure.in_member(fault)));
        if standalone == Standalone::LeftOut && rules.assumes_standalone_document(boundary) {
            let pass = Pass { boundary, mode: Mode::All, standalone: Standalone::Only };
            rules.validate_pass(pass, document, None, selection, loader, faults);
        }
    }
}

impl Validated {
    /// Notes the files on which an outcome depends, and gives the outcome.
    pub(super) fn depend_on<'a, T>(&mut self, traced: &'a Traced<T>) -> Result<&'a T, Problem> {
        self.dependencies.extend_from_slice(&traced.files);
        traced.result.as_ref().map_err(Problem::clone)
    }

    fn record(&mut self, job: Job, done: Done) {
        if !done.applied && done.problem.is_none() {
            return;
        }
        self.lacks_grammar |= job.layers.grammar && !done.applied;
        let href: Arc<str> = job.href.as_str().into();
        let only_for_corpus = job.corpora.first().filter(|_| job.requested_by == RequestedBy::Corpus && self.declares);
        for fault in done.faults.into_iter().chain(done.problem.iter().map(|problem| job.fault(problem))) {
            let fault = Fault { origin: Some(href.clone()), ..fault };
            match only_for_corpus.filter(|_| !fault.unchecked) {
                Some(corpus) => self.against_corpus.push((*corpus, fault)),
                None => self.faults.push(fault),
            }
        }
        if done.checked || done.problem.is_some() {
            let identity = job.schema.as_ref().map_or(0, |schema| hash_of(schema.place.identity()));
            self.owed.push(Owed { href, identity, is_declared: job.requested_by == RequestedBy::Document });
        }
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
