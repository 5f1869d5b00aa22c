//! Plans the checks that one document is owed, and runs each. Nothing else decides that a check may stand down.

use std::cell::LazyCell;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::check_names::{profile_check, schema_check};
use super::clashes::Clashes;
use super::context::{Coverage, Hosts};
use super::corpora::{self, Corpora};
use super::entry::{Facts, POINTERS, WHOLE_CORPUS};
use super::findings::{Results, name_hash};
use super::record::{StoredPath, today};
use super::{Depth, Record, id_hash};
use crate::base::rule::{Defect, Layer, Severity};
use crate::checks::enclosure::Enclosure;
use crate::checks::profile;
use crate::checks::schema::{self, FileRole, Schemas, Validated};
use crate::files::{Clock, Stamps};
use crate::settings::Policy;
use crate::tei::names::Gatherer;
use crate::tei::pointers::rules::LABEL_AS_POINTER;
use crate::tei::pointers::{Pointers, Scope};
use crate::tei::{self, ElementCounts, Header, Kind, MemberCounts, Provenance};
use crate::xml::{self, Document, Fault, KnownMembers, Reader};

/// What the checks remember for the length of a run.
pub struct Checks {
    policy: Arc<Policy>,
    pub reader: Reader,
    schemas: Arc<Schemas>,
    schema_files: Arc<Stamps>,
    pointers: Pointers,
    names: Gatherer,
    corpora: Corpora,
    clashes: Clashes,
}

/// The checking of one document.
struct Audit<'a> {
    checks: &'a Checks,
    document: &'a Document,
    enclosures: &'a [Enclosure<'a>],
    /// The corpora from which it takes ids, prefixes and provenance, as one tree.
    corpus: Option<&'a Document>,
    hosts: &'a Hosts,
    /// It has no header of its own, and is meant to stand within another document.
    is_fragment: bool,
    /// These two are read when a rule first asks for them, or if the record is to be whole.
    header: &'a dyn Deref<Target = Header>,
    provenance: &'a dyn Deref<Target = Provenance>,
    facts: Facts,
    record: &'a mut Record,
    results: Results<'a>,
    /// The files on which the outcome depends, beyond those of the tree.
    consulted: Vec<PathBuf>,
    wants_expanded: Vec<PathBuf>,
}

impl Checks {
    /// As for [`Auditor::after`](super::Auditor::after).
    pub fn after(
        earlier: Option<&Self>,
        policy: Arc<Policy>,
        clock: Clock,
        known_members: Arc<KnownMembers>,
    ) -> anyhow::Result<Self> {
        let reader = policy.project.reader.sharing(known_members);
        let (schemas, schema_files) = match earlier.filter(|earlier| earlier.schema_files.are_current(reader.files())) {
            Some(earlier) => (earlier.schemas.clone(), earlier.schema_files.clone()),
            None => {
                let schemas = Schemas::new(&policy.schema_options, reader.access.clone(), &policy.selection)?;
                let stamps = Stamps::new(clock);
                stamps.record(reader.files(), &schemas.read_ahead);
                (Arc::new(schemas), Arc::new(stamps))
            }
        };
        let pointers = Pointers::new(reader.clone()).with_registers(policy.project.registers.files.clone());
        Ok(Self {
            policy,
            reader,
            schemas,
            schema_files,
            pointers,
            names: Gatherer::default(),
            corpora: Corpora::default(),
            clashes: Clashes::default(),
        })
    }

    /// Whether it has read this file, though no record need name it as a dependency.
    pub fn remembers(&self, file: &Path) -> bool {
        self.corpora.has_read(file) || self.pointers.has_read_for_registers(file)
    }

    /// Fills in the record of a document that was read with these faults. Gives the other files that were consulted.
    pub fn run(&self, document: &Document, reading: Vec<Fault>, record: &mut Record) -> Vec<PathBuf> {
        let corpora = self.corpora.around(&self.reader, &record.context.chains);
        let enclosures: Vec<Enclosure<'_>> = corpora.into_iter().map(|it| Enclosure::new(document, it)).collect();
        let (kind, hosts) = (record.facts.kind, record.context.hosts.clone().unwrap_or_default());
        let corpus = enclosures.iter().find(|it| it.corpus.is_outermost).map(|it| &*it.corpus.tree);
        let header = LazyCell::new(|| {
            let mut header = Header::within(document, corpus);
            self.policy.project.fields.read(document, &mut header);
            header
        });
        let provenance = LazyCell::new(|| Provenance::of(document, corpus));
        let mut audit = Audit {
            checks: self,
            document,
            corpus,
            header: &header,
            provenance: &provenance,
            enclosures: &enclosures,
            hosts: &hosts,
            is_fragment: kind == Kind::Fragment && self.policy.project.reader.xinclude,
            facts: Facts { kind, ..Facts::default() },
            record,
            results: Results::new(&self.policy, document.path()),
            consulted: Vec::new(),
            wants_expanded: Vec::new(),
        };
        // Whatever the user makes of an error about an entity, what that entity stands for has not been checked.
        let leaves_gap = |fault: &Fault| (fault.defect, fault.severity) == (Defect::UnreadEntity, Severity::Error);
        let reading = reading.into_iter().map(|fault| if leaves_gap(&fault) { fault.unchecked() } else { fault });
        audit.results.add(document, reading.collect());
        audit.run();
        audit.finish()
    }
}

impl<'a> Audit<'a> {
    fn run(&mut self) {
        let (document, selection) = (self.document, &self.checks.policy.selection);
        // Should the user make this a mere warning, the document is still one that no TEI rule has checked.
        let not_p5 = Kind::fault(document).map(Fault::unchecked);
        if let Some(fault) = not_p5.as_ref().filter(|fault| selection.wants(&fault.rule)) {
            // A schema for P5 would only repeat that fault, but its own DTD was written for what it is.
            if self.checks.schemas.has_own_dtd(document) {
                self.schemas();
            }
            return self.results.add(document, vec![fault.clone()]);
        }
        self.schemas();
        let mut faults = Vec::new();
        xml::check(document, selection, &mut faults);
        self.results.add(document, faults);
        if let Some(fault) = not_p5 {
            return self.results.add(document, Vec::from_iter((!self.record.hosting.has_grammar).then_some(fault)));
        }
        self.odd();
        let wants_labels = self.profiles();
        if selection.wants_any_of("corpus") {
            self.between_files(wants_labels);
        }
        self.as_part();
        self.whole_corpus();
    }

    fn schema_subject(&self) -> schema::Subject<'a> {
        let role = match (self.is_fragment, self.record.context.is_part(), self.hosts.included.whole) {
            (false, ..) => FileRole::Document,
            (true, false, _) => FileRole::Fragment,
            (true, true, false) => FileRole::Part,
            (true, true, true) => FileRole::WholePart,
        };
        let selection = &self.checks.policy.selection;
        schema::Subject { document: self.document, enclosures: self.enclosures, role, selection }
    }

    fn schemas(&mut self) {
        let subject = self.schema_subject();
        let mut validated = self.checks.schemas.validate(&subject);
        // The user's rules have seen these elements in place, and would find much missing around them here.
        if subject.role == FileRole::Part && !validated.declares {
            self.leave_to_hosts(&self.hosts.included, Layer::Schematron, &mut validated.faults);
        }
        // A grammar of which only some rules are selected stands in for nothing else.
        let has_grammar = validated.has_grammar && subject.selection.wants("schema");
        self.results.ledger.is_grammar_left_out = !subject.selection.wants("schema");
        self.results.lacks_grammar = validated.lacks_grammar;
        self.results.ledger.has_grammar = has_grammar || self.hosts.under_grammar.whole;
        validated.owed.iter().for_each(|owed| self.results.ledger.enter(&schema_check(&owed.href), None));
        for (corpus, fault) in std::mem::take(&mut validated.against_corpus) {
            let Some(enclosure) = self.enclosures.get(corpus) else { continue };
            self.results.add_against(enclosure.corpus.document.path(), self.document, fault);
        }
        let hosting = &mut self.record.hosting;
        (hosting.has_grammar, hosting.lacks_grammar) = (has_grammar, validated.lacks_grammar);
        (hosting.declares, hosting.schemas) = (validated.declares, std::mem::take(&mut validated.owed));
        self.facts.schemas = std::mem::take(&mut validated.schemas);
        self.record.asks_for = validated.asks_for.iter().map(|name| name_hash(*name)).collect();
        self.facts.patterns = std::mem::take(&mut validated.patterns);
        self.add_validated(self.document, validated);
    }

    fn add_validated(&mut self, tree: &Document, validated: Validated) {
        self.record.day = self.record.day.or_else(|| validated.read_clock.then(today));
        self.note_schema_files(validated.dependencies);
        self.wants_expanded.extend(validated.wants_expanded);
        self.results.add(tree, validated.faults);
    }

    fn profile_subject<'s>(&'s self, document: &'s Document, enclosures: &'s [Enclosure<'s>]) -> profile::Subject<'s> {
        profile::Subject {
            document,
            header: self.header,
            provenance: self.provenance,
            selection: &self.checks.policy.selection,
            has_grammar: self.record.hosting.has_grammar
                || self.hosts.owed_grammar.whole && !self.results.lacks_grammar,
            enclosures,
            measure_fit: self.record.depth == Depth::Whole,
        }
    }

    /// The slips of a document that is itself an ODD. One that another includes may refer to groups that are only there.
    fn odd(&mut self) {
        let selection = &self.checks.policy.selection;
        if !selection.wants_any_of("odd") || self.record.context.is_part() {
            return;
        }
        let Some((mut slips, files)) = self.checks.schemas.odd_slips(self.document) else { return };
        self.results.ledger.enter(&profile_check(profile::TEI), None);
        // An ODD is sound TEI without its source, so only one who asks for its slips is owed them.
        if !selection.select.is_empty() {
            slips.iter_mut().for_each(|slip| slip.unchecked = slip.defect == Defect::MissingFile);
        }
        self.results.add(self.document, slips);
        self.note_schema_files(files);
    }

    fn note_schema_files(&mut self, files: Vec<PathBuf>) {
        self.checks.schema_files.record(self.checks.reader.files(), &files);
        self.consulted.extend(files);
    }

    /// Tells whether a profile wants plain labels in place of pointers.
    fn profiles(&mut self) -> bool {
        let mut applied = self.checks.policy.profiles.apply(&self.profile_subject(self.document, self.enclosures));
        if self.is_fragment || !self.record.hosting.declares {
            self.leave_to_hosts(&self.hosts.owed_grammar, Layer::Vocabulary, &mut applied.faults);
        }
        applied.owed.iter().for_each(|name| self.results.ledger.enter(&profile_check(name), None));
        (self.facts.profiles, self.facts.fit) = (applied.profiles, applied.fit);
        self.record.forms = applied.forms;
        self.consulted.extend(applied.dependencies);
        self.wants_expanded.extend(applied.wants_expanded);
        self.results.add(self.document, applied.faults);
        applied.wants_labels
    }

    /// Drops the faults of a layer in the elements that including files check in place.
    fn leave_to_hosts(&self, covered: &Coverage, layer: Layer, faults: &mut Vec<Fault>) {
        let is_covered = |fault: &Fault| fault.site.node.is_some_and(|node| covered.covers(self.document.node(node)));
        faults.retain(|fault| fault.unchecked || fault.layer != layer || !is_covered(fault));
    }

    /// Pointers, declared counts, and ids that clash within a corpus.
    fn between_files(&mut self, wants_labels: bool) {
        let (document, checks, mut faults) = (self.document, self.checks, Vec::new());
        self.results.ledger.enter(POINTERS, None);
        self.record.hosting.follows_pointers = true;
        let (unknown, members) = (MemberCounts::new(), self.record.context.members.as_ref());
        let members = members.map_or(&unknown, |members| &members.counts);
        if checks.policy.selection.wants(tei::TAG_USAGE.id) {
            tei::check_tag_usage(document, members, &mut faults);
            if self.enclosures.iter().any(|enclosure| enclosure.corpus.declares_counts) {
                self.record.counts = ElementCounts::of(document, members);
            }
        }
        self.results.add(document, faults);
        let reader = &checks.reader;
        self.consulted.extend(checks.clashes.check(reader, document, self.record, &mut self.results));
        // A fragment points into the documents that include it, so it is there that its pointers can be followed.
        let nothing = Coverage::default();
        let in_place = if self.is_fragment { &self.hosts.pointers_followed } else { &nothing };
        if !in_place.whole {
            self.pointers(in_place, wants_labels);
        }
    }

    fn pointers(&mut self, in_place: &Coverage, wants_labels: bool) {
        let has_elsewhere = &|id: &str| self.record.context.has_elsewhere(id);
        let scope = Scope { judges: &|element| !in_place.covers(element), has_elsewhere };
        let mut pointers = self.checks.pointers.check(self.document, self.corpus, scope);
        self.record.entries.note_dead_pointers(self.document, &pointers);
        if self.record.is_in_corpus() {
            self.record.wanted_ids = pointers.wanted_ids.iter().map(|id| id_hash(id)).collect();
            self.record.wanted_ids.sort_unstable();
        }
        pointers.faults.retain(|fault| !(wants_labels && fault.rule == LABEL_AS_POINTER.id));
        self.results.add(self.document, pointers.faults);
        self.consulted.extend(pointers.dependencies);
    }

    fn as_part(&mut self) {
        if self.record.context.is_part() {
            let (name, not_done) = self.hosts.check(self.record.hosting.declares);
            self.results.ledger.enter(&name, not_done);
        }
    }

    /// Applies the rules that look at several members, if this is their corpus and any of them is wanted.
    fn whole_corpus(&mut self) {
        let members_want = self.record.context.members.as_ref().is_some_and(|members| members.want_expanded);
        if members_want || !self.wants_expanded.is_empty() {
            self.results.ledger.enter(WHOLE_CORPUS, None);
        }
        if !members_want && !self.wants_expanded.iter().any(|corpus| corpus == self.document.path()) {
            // No member has the elements that its own rules ask for, so this tree is as good as the expanded one.
            if !self.record.asks_for.is_empty() {
                self.add_validated(
                    self.document,
                    self.checks.schemas.validate_expanded(&self.schema_subject(), self.document),
                );
            }
            return;
        }
        let (checks, reader) = (self.checks, &self.checks.reader);
        match corpora::expanded(reader, self.document, self.record, &mut self.consulted) {
            Err(fault) => self.results.add(self.document, vec![*fault]),
            Ok(expanded) => {
                self.add_validated(&expanded, checks.schemas.validate_expanded(&self.schema_subject(), &expanded));
                if self.enclosures.is_empty() {
                    let faults = checks.policy.profiles.apply_expanded(&self.profile_subject(&expanded, &[]));
                    self.results.add(&expanded, faults);
                }
            }
        }
    }

    /// They are copies, which have no spare capacity. For a hundred thousand documents that would be hundreds of megabytes.
    fn kept_facts(&mut self) -> Facts {
        if self.record.depth != Depth::Whole {
            return Facts { header: Header::titles_of(self.document), ..self.facts.clone() };
        }
        let Checks { names, pointers, policy, .. } = self.checks;
        let mut provenance = Provenance::clone(self.provenance);
        self.consulted.extend(pointers.name_people(self.document, self.corpus, &mut provenance));
        let (names, consulted) = names.gather(self.document, self.corpus, pointers, &policy.project.reader);
        self.consulted.extend(consulted);
        Facts { header: Header::clone(self.header), provenance, names: names.into(), ..self.facts.clone() }
    }

    fn finish(mut self) -> Vec<PathBuf> {
        self.wants_expanded.sort_unstable();
        self.wants_expanded.dedup();
        self.record.wants_expanded = self.wants_expanded.drain(..).map(StoredPath).collect();
        self.record.facts = self.kept_facts().into();
        self.results.finish(self.record);
        self.consulted
    }
}
