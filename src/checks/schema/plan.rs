//! Lists the schemas that a document must be checked against, and who asks for each.

use std::sync::Arc;

use super::compiled::{Compiled, Hints};
use super::declaration::{Declaration, Language, declared};
use super::form::Parsed;
use super::problem::Problem;
use super::resolver::file_url;
use super::xsd::Companion;
use super::{FileRole, Schemas, Subject, Validated, doctype, faulty_declarations, names};
use crate::base::rule::{Defect, Selection};
use crate::xml::{Document, Fault, Site};

/// Which of the two things that a schema can hold are wanted: its grammar, and its Schematron rules.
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

/// Who asks for a schema.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RequestedBy {
    Document,
    /// With `--schema`, or as a default.
    User,
    /// Only corpora that the document is a member of.
    Corpus,
}

/// All that is asked of one schema for one document.
pub struct Job {
    pub href: String,
    pub site: Site,
    pub schema: Result<Arc<Compiled>, Problem>,
    pub layers: Layers,
    /// Those of the declarations that name it as Schematron.
    pub phases: Vec<Option<String>>,
    /// The root may be any element that the grammar defines.
    pub fragment: bool,
    pub requested_by: RequestedBy,
    /// The places in [`Subject::enclosures`] of the corpora within which its rules are to be applied.
    pub corpora: Vec<usize>,
    /// Whether a failure to load the schema has been reported already, when the document was read.
    pub is_reported: bool,
}

impl Job {
    /// The fault of a schema that cannot be applied.
    pub fn fault(&self, problem: &Problem) -> Fault {
        let fault = problem.fault(self.site);
        if self.is_reported { fault.defect(Defect::ReportedElsewhere) } else { fault }
    }
}

#[derive(Default)]
struct Jobs(Vec<Job>);

impl Jobs {
    /// A schema that is asked for twice is applied once.
    fn add(&mut self, new: Job) {
        let is_same = |job: &&mut Job| match (&job.schema, &new.schema) {
            (Ok(own), Ok(other)) => Arc::ptr_eq(own, other),
            (Err(own), Err(other)) => own == other,
            _ => false,
        };
        let Some(job) = self.0.iter_mut().find(is_same) else { return self.0.push(new) };
        job.layers.grammar |= new.layers.grammar;
        job.layers.rules |= new.layers.rules;
        job.phases.extend(new.phases);
        job.corpora.extend(new.corpora);
        job.corpora.dedup();
    }
}

impl Schemas {
    /// Whether the document's DOCTYPE is a grammar that is wholly at hand, and that the user has not replaced.
    pub fn has_own_dtd(&self, document: &Document) -> bool {
        self.given.is_none() && doctype::grammar_of(document).is_some_and(|doctype| doctype.unread.is_none())
    }

    pub(super) fn plan(&self, subject: &Subject<'_>, validated: &mut Validated) -> Vec<Job> {
        let (wanted, root) = (Layers::wanted(subject.selection), Site::from(subject.document.root_element()));
        let enclosures = || subject.enclosures.iter().enumerate();
        // A member stands inside its corpus, so the corpus's grammar need not allow it as a root.
        let of_user = |(href, schema): &(String, Result<Arc<Compiled>, Problem>)| Job {
            href: href.clone(),
            site: root,
            schema: schema.clone(),
            layers: Layers { rules: wanted.rules && subject.role != FileRole::WholePart, ..wanted },
            phases: Vec::new(),
            fragment: subject.role != FileRole::Document || !subject.enclosures.is_empty(),
            requested_by: RequestedBy::User,
            is_reported: false,
            corpora: enclosures().filter(|(_, it)| it.corpus.is_outermost).map(|(number, _)| number).collect(),
        };
        let mut jobs = Jobs::default();
        if let Some(given) = &self.given {
            given.iter().map(of_user).filter(|job| job.layers.any()).for_each(|job| jobs.add(job));
            return jobs.0;
        }
        if wanted.any() {
            let slips = faulty_declarations::check(subject.document, self.group.as_deref()).into_iter();
            validated.faults.extend(slips.map(|fault| Fault { origin: Some("declaration".into()), ..fault }));
        }
        let mut declares_grammar = false;
        let declarers = enclosures().map(|(number, enclosure)| (Some(number), &*enclosure.corpus.document));
        for (corpus, declarer) in [(None, subject.document)].into_iter().chain(declarers) {
            let is_included = matches!(subject.role, FileRole::Part | FileRole::WholePart);
            let job = |href, site, schema, layers| Job {
                href,
                site: if corpus.is_some() { root } else { site },
                schema,
                layers,
                phases: Vec::new(),
                fragment: is_included || corpus.is_some(),
                requested_by: if corpus.is_some() { RequestedBy::Corpus } else { RequestedBy::Document },
                corpora: Vec::from_iter(corpus),
                is_reported: false,
            };
            if let Some(doctype) = doctype::grammar_of(declarer) {
                validated.declares |= corpus.is_none();
                declares_grammar = true;
                if wanted.grammar {
                    let (href, schema) = (doctype::href(doctype), self.dtd_of(doctype, declarer, validated));
                    let is_reported =
                        corpus.is_none() && doctype::is_local(doctype) && subject.selection.wants_any_of("xml");
                    jobs.add(Job { is_reported, ..job(href, doctype.span.into(), schema, wanted.of(Language::Dtd)) });
                }
            }
            for declaration in declared(declarer, self.group.as_deref()) {
                validated.declares |= corpus.is_none();
                declares_grammar |= declaration.language != Language::Schematron;
                let mut layers = wanted.of(declaration.language);
                if !layers.any() {
                    continue;
                }
                let schema = self.find(&declaration, declarer, validated);
                if declaration.language == Language::Xsd && schema.as_ref().is_ok_and(|it| self.is_schematron(it)) {
                    layers.rules = wanted.rules;
                }
                let phases =
                    Vec::from_iter((declaration.language == Language::Schematron).then_some(declaration.phase));
                jobs.add(Job { phases, ..job(declaration.href, declaration.site, schema, layers) });
            }
        }
        // The file that includes a whole part has a grammar of its own, or the default.
        if !declares_grammar && subject.role != FileRole::WholePart && wanted.any() {
            validated.dependencies.extend_from_slice(&self.default_files);
            self.defaults.iter().map(of_user).for_each(|job| jobs.add(job));
        }
        jobs.0
    }

    fn is_schematron(&self, schema: &Compiled) -> bool {
        schema.opened(&self.resolver).result.as_ref().is_ok_and(|opened| matches!(opened.form, Parsed::Schematron(_)))
    }

    /// Locates the schema that a declaration names.
    pub(super) fn find(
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
            _ => {}
        }
        let base = file_url(declarer.path()).ok_or_else(|| Problem::unreachable(href))?;
        let place =
            validated.depend_on(&self.resolver.locate(base.as_str(), href.split('#').next().unwrap_or(href)))?.clone();
        let companions = declaration.companions.iter().map(|(namespace, href)| {
            // Documents in one folder, and all that give a URL, then share one compilation.
            let base = base.join(if names::remote(href).is_some() { "/_" } else { "_" }).map(String::from);
            Companion { namespace: namespace.clone(), base: base.unwrap_or_default(), href: href.clone() }
        });
        let choice = href.split_once('#').map(|(_, ident)| ident.to_owned()).filter(|ident| !ident.is_empty());
        Ok(self
            .compiled(place, Hints { companions: companions.collect(), charset: declaration.charset.clone(), choice }))
    }
}
