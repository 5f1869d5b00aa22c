//! Runs every layer of checks on one tree.

use std::path::PathBuf;
use std::sync::Arc;

use super::entry::POINTERS;
use super::findings::{Results, profile_check, schema_check};
use super::membership::Corpus;
use super::record::today;
use super::{Depth, Record, Task, id_hash};
use crate::audit::entry::Facts;
use crate::base::memo::Memo;
use crate::base::rule::Layer;
use crate::checks::profile;
use crate::checks::schema::{self, Schemas};
use crate::settings::Policy;
use crate::tei::pointers::rules::LABEL_AS_POINTER;
use crate::tei::pointers::{Pointers, Scope};
use crate::tei::{self, Header, Kind, Provenance};
use crate::xml::{self, Document, Fault};

pub struct Checks {
    policy: Arc<Policy>,
    schemas: Schemas,
    pointers: Pointers,
    corpora: Memo<PathBuf, Option<Arc<Document>>>,
}

impl Checks {
    pub fn new(policy: Arc<Policy>) -> anyhow::Result<Self> {
        let reader = &policy.project.reader;
        let schemas = Schemas::new(&policy.schema_options, reader.access.clone(), &policy.selection)?;
        let pointers = Pointers::new(reader.clone()).with_registers(policy.project.registers.files.clone());
        Ok(Self { policy, schemas, pointers, corpora: Memo::default() })
    }

    /// Gives the files that the checks consulted.
    pub fn run(
        &self,
        task: &Task<'_>,
        document: &Document,
        facts: &mut Facts,
        record: &mut Record,
        results: &mut Results<'_>,
    ) -> Vec<PathBuf> {
        let selection = &self.policy.selection;
        let corpus = self.corpus(&task.context.corpora);
        let corpus = corpus.as_deref();
        facts.header = Header::of(document);
        facts.provenance = Provenance::of(document, corpus);
        let not_p5 = Kind::fault(document);
        if let Some(fault) = not_p5.as_ref().filter(|fault| selection.wants(&fault.rule)) {
            // Should the user make it a mere warning, the document is still one that nothing has checked.
            results.add(document, vec![fault.clone().unchecked()]);
            return Vec::new();
        }

        let in_place = task.context.part_under_grammar;
        let fragment = facts.kind == Kind::Fragment && self.policy.project.reader.xinclude;
        let validated = self.schemas.validate(&schema::Subject { document, corpus, fragment, selection });
        // Rules that look beyond an included part have seen it in place, and would find much missing here.
        let given_schemas = self.policy.schema_options.replace.is_some();
        let told_in_place = |fault: &Fault| in_place.is_some() && given_schemas && fault.layer == Layer::Schematron;
        validated.owed.iter().for_each(|href| results.ledger.enter(&schema_check(href), None));
        results.lacks_grammar = validated.lacks_grammar;
        let mut faults: Vec<Fault> = validated.faults.into_iter().filter(|fault| !told_in_place(fault)).collect();
        // A grammar of which only some rules are selected stands in for nothing else.
        (facts.schemas, record.has_grammar) = (validated.schemas, validated.has_grammar && selection.wants("schema"));
        record.day = validated.read_clock.then(today);
        let mut consulted = validated.dependencies;
        xml::check(document, selection, &mut faults);
        results.ledger.has_grammar = record.has_grammar || in_place == Some(true);
        if let Some(fault) = not_p5 {
            faults.extend((!record.has_grammar).then(|| fault.unchecked()));
            results.add(document, faults);
            return consulted;
        }

        let applied = self.policy.profiles.apply(&profile::Subject {
            document,
            header: &facts.header,
            provenance: &facts.provenance,
            selection,
            has_grammar: record.has_grammar || in_place == Some(true),
            measure_fit: task.depth == Depth::Whole,
        });
        applied.owed.iter().for_each(|name| results.ledger.enter(&profile_check(name), None));
        (facts.profiles, facts.fit) = (applied.profiles, applied.fit);
        faults.extend(applied.faults);
        consulted.extend(applied.dependencies);

        if selection.wants_any_of("corpus") && in_place.is_none() {
            results.ledger.enter(POINTERS, None);
            tei::check_tag_usage(document, &mut faults);
            task.context.check(document, &mut faults);
            let scope = Scope { has_elsewhere: &|id| task.context.has_elsewhere(id), ..Scope::WHOLE };
            let mut pointers = self.pointers.check(document, corpus, scope);
            record.entries.seek(document, &pointers);
            if record.is_in_corpus() {
                record.wanted_ids = pointers.wanted_ids.iter().map(|id| id_hash(id)).collect();
                record.wanted_ids.sort_unstable();
            }
            pointers.faults.retain(|fault| !(applied.wants_labels && fault.rule == LABEL_AS_POINTER.id));
            faults.extend(pointers.faults);
            consulted.extend(pointers.dependencies);
        }
        results.add(document, faults);
        consulted
    }

    /// The first of these corpora, as it stands within the others.
    fn corpus(&self, corpora: &[Corpus]) -> Option<Arc<Document>> {
        self.corpora.get(corpora.first()?.file.clone(), || {
            let documents =
                corpora.iter().rev().filter_map(|it| self.policy.project.reader.read(&it.file).document.ok());
            documents.reduce(|outer, inner| inner.within(&outer).0).map(Arc::new)
        })
    }
}
