//! Applies profiles: named sets of rules that need no schema.
//!
//! `tei` and `proofing` are written in Rust, in [`p5`] and [`proofing`]. Every other profile is a TOML file, which
//! [`read`] turns into a [`definition`] and [`run`] applies.

mod built_in;
mod calendar;
mod corpus;
mod definition;
mod fit;
mod glossary;
mod infer;
mod language;
mod limit;
mod load;
mod matcher;
mod openedition;
mod p5;
mod pattern;
pub mod proofing;
mod read;
mod run;
mod table;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod verdict;
mod vocabulary;
mod wording;

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use built_in::read_ahead;
pub use definition::Profile;
pub use fit::{Fit, FitRow};
pub use glossary::{is_list_in_p5, p5_entry};
pub use infer::Inference;
pub use language::iso_639_1_for;
pub use load::LARGEST_FILE;
pub use p5::NAME as TEI;
#[cfg(any(test, feature = "fuzz"))]
pub use read::profile as parse;
pub use verdict::Verdict;
pub use vocabulary::{VOCABULARY, takes_one_value};

use built_in::BUILT_IN;
use load::{Loaded, Loader};
use openedition::Declaration;
use run::{Column, Run, View};
use table::CellContext;

use crate::base::rule::{Explanation, Selection, covers};
use crate::checks::enclosure::{Enclosure, boundary};
use crate::files::FileSystem;
use crate::tei::{Header, Provenance};
use crate::xml::{Document, Fault};

/// The profiles that a run applies; `tei` is always among them. Shared by the workers.
pub struct Profiles {
    /// Where a rule looks for the files that a document names.
    files: Arc<dyn FileSystem>,
    loaded: Vec<Loaded>,
    editorial_models: Vec<String>,
    /// The symbolic links on the way to [`Profiles::files`].
    pub links: Vec<PathBuf>,
}

/// A document to check, with what has been read from it already.
pub struct Subject<'a> {
    pub document: &'a Document,
    /// Few rules ask for these two, so the caller may read them only then.
    pub header: &'a dyn Deref<Target = Header>,
    pub provenance: &'a dyn Deref<Target = Provenance>,
    pub selection: &'a Selection,
    /// Whether a grammar has been applied, in which case the built-in vocabulary rules are skipped.
    pub has_grammar: bool,
    /// The corpora that it is a member of.
    pub enclosures: &'a [Enclosure<'a>],
    /// Whether [`Applied::fit`] is wanted.
    pub measure_fit: bool,
}

impl<'a> Subject<'a> {
    /// The corpus around the document, whose header may declare its calendars.
    fn corpus(&self) -> Option<&'a Document> {
        self.enclosures.iter().find(|it| it.corpus.is_outermost).map(|it| &*it.corpus.tree)
    }

    /// Whether it is a whole document. A fragment is exempt from what is demanded of those.
    fn is_whole(&self) -> bool {
        is_whole(self.document)
    }
}

fn is_whole(document: &Document) -> bool {
    crate::tei::Kind::of(document) == crate::tei::Kind::Whole
}

/// All that came of applying the profiles to one document.
#[derive(Default)]
pub struct Applied {
    /// The names of the profiles applied, `tei` first.
    pub profiles: Vec<String>,
    /// Those of them of which any rule is selected.
    pub owed: Vec<String>,
    /// Whether one of them is OpenEdition's, which wants plain labels in some attributes that TEI defines as pointers.
    pub wants_labels: bool,
    pub faults: Vec<Fault>,
    /// The corpora that must be expanded for some rule to be applied here.
    pub wants_expanded: Vec<PathBuf>,
    pub fit: Fit,
    /// The Unicode normal forms that it uses, which are judged across the corpus.
    pub forms: proofing::Forms,
    /// Files whose presence or content the faults depend on.
    pub dependencies: Vec<PathBuf>,
}

impl Profiles {
    /// The name of each built-in profile, `tei` first, with a description of one line.
    pub fn built_in() -> Vec<(&'static str, &'static str)> {
        let others = BUILT_IN[1..].iter().map(|profile| (profile.name.as_str(), profile.description.as_str()));
        [(p5::NAME, p5::DESCRIPTION), (proofing::NAME, proofing::DESCRIPTION)].into_iter().chain(others).collect()
    }

    /// `names` are built-in names, with or without `@VERSION`, or files relative to `base`.
    pub fn load(
        files: Arc<dyn FileSystem>,
        names: &[String],
        base: &Path,
        editorial_models: &[String],
    ) -> anyhow::Result<Self> {
        let mut loader = Loader::default();
        names.iter().try_for_each(|name| loader.add(&*files, name, base))?;
        editorial_models.iter().try_for_each(|model| loader.check_model(model))?;
        Ok(Self { files, loaded: loader.loaded, links: loader.links, editorial_models: editorial_models.into() })
    }

    /// Fails for a name that a user's profile cannot have.
    pub fn check_name(name: &str) -> anyhow::Result<()> {
        Loader::default().check_name(&read::slug(name))
    }

    /// All but `tei`, each after those that it extends.
    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = &Profile> {
        self.loaded.iter().map(|loaded| &*loaded.profile)
    }

    /// The users' profile files that were read, those that they extend included.
    pub fn files(&self) -> Vec<PathBuf> {
        self.definitions().filter_map(|profile| profile.file.clone()).collect()
    }

    /// Every rule that these profiles or the built-in ones can report.
    pub fn explanations(&self) -> Vec<Explanation> {
        let users = self.definitions().filter(|profile| profile.file.is_some());
        let defined = std::iter::once(&*BUILT_IN[0]).chain(users).flat_map(Profile::explanations);
        p5::RULES.into_iter().chain(proofing::RULES).map(Explanation::from).chain(defined).collect()
    }

    /// Applies every profile to a document or a fragment in the TEI namespace.
    pub fn apply(&self, subject: &Subject<'_>) -> Applied {
        let declared = Declaration::of(subject.document);
        let is_asked = self.definitions().any(|profile| profile.name == openedition::BASE);
        let unasked = (declared.is_some() && !is_asked).then(|| openedition::profile_for(subject));
        let asked = self.definitions().map(|profile| profile.name.as_str()).filter(|name| *name != openedition::BASE);
        let names = [p5::NAME].into_iter().chain(unasked).chain(asked);
        let mut applied =
            Applied { profiles: names.map(String::from).collect(), faults: p5::check(subject), ..Applied::default() };

        let is_openedition = |name: &str| Fit::PROFILES.contains(&name);
        let is_selected = |name: &&String| {
            subject.selection.wants_any_of(if is_openedition(name) { openedition::BASE } else { name })
        };
        applied.owed = applied.profiles.iter().filter(is_selected).cloned().collect();
        applied.wants_labels = is_asked || unasked.is_some();

        let declared_version = declared.and_then(|declared| declared.version);
        let mut run = |profile: &Profile, is_applied: bool, measures: bool| {
            let reports = is_applied && subject.selection.wants_any_of(&profile.name);
            if !reports && !measures {
                return;
            }
            let columns = self.columns(profile, &applied.profiles, declared_version.as_deref());
            let run =
                Run { files: &*self.files, profile, subject, columns: &columns, reports, measures, view: View::Alone };
            let outcome = corpus::outcome(run, &mut applied.wants_expanded);
            if measures {
                applied.fit = Fit::new(profile, &columns, &outcome, subject.document);
            }
            // OpenEdition's profiles are the columns of one table, and share one family of rules.
            let column = applied.profiles.iter().find(|name| profile.file.is_none() && is_openedition(name));
            let origin = Some(column.unwrap_or(&profile.name).as_str().into());
            applied
                .faults
                .extend(outcome.faults.into_iter().map(|fault| Fault { origin: Option::clone(&origin), ..fault }));
            applied.dependencies.extend(outcome.dependencies);
        };
        let (is_applied, measures) = (is_asked || unasked.is_some(), subject.measure_fit && subject.is_whole());
        if is_applied || measures {
            run(&BUILT_IN[0], is_applied, measures);
        }
        self.definitions().filter(|profile| profile.file.is_some()).for_each(|profile| run(profile, true, false));

        if applied.profiles.iter().any(|name| name == openedition::BOOKS) {
            applied.faults.iter_mut().for_each(openedition::qualify_for_books);
        }
        if self.definitions().any(Profile::is_proofing) {
            let (faults, forms) = proofing::check(subject);
            applied.faults.extend(faults);
            applied.forms = forms;
        }

        applied.dependencies.sort_unstable();
        applied.dependencies.dedup();
        applied
    }

    /// Applies the house rules that [`Profiles::apply`] left out for a corpus and its members. The subject is the
    /// corpus with all its members expanded.
    pub fn apply_expanded(&self, subject: &Subject<'_>) -> Vec<Fault> {
        let (boundary, mut faults) = (boundary(subject.document), Vec::new());
        let names: Vec<String> = self.definitions().map(|profile| profile.name.clone()).collect();
        for profile in self.definitions().filter(|it| it.file.is_some() && subject.selection.wants_any_of(&it.name)) {
            let (columns, view) = (&self.columns(profile, &names, None), View::Expanded(&boundary));
            let run = Run { files: &*self.files, profile, subject, columns, reports: true, measures: false, view };
            let origin = || Some(profile.name.as_str().into());
            faults.extend(run.outcome().faults.into_iter().map(|fault| Fault { origin: origin(), ..fault }));
        }
        faults
    }

    /// How each column of a profile's table is read. Its version is the one asked for with its own profile, else with
    /// another, else the one that the document declares.
    fn columns<'a>(&'a self, profile: &Profile, applied: &[String], declared: Option<&'a str>) -> Vec<Column<'a>> {
        let asked = || self.loaded.iter().filter_map(|loaded| Some((&loaded.profile.name, loaded.version.as_deref()?)));
        let columns = profile.table.columns.iter().map(|column| {
            let version = asked().find(|(name, _)| *name == column).or(asked().next()).map(|(_, version)| version);
            let context = CellContext { version: version.or(declared), models: &self.editorial_models };
            Column { is_applied: applied.contains(column), context }
        });
        columns.collect()
    }
}

/// Whether a rule is teiscope's own, and not one of a user's profile.
pub fn is_built_in(id: &str) -> bool {
    covers(openedition::BASE, id)
        || load::RESERVED.iter().any(|family| covers(family, id))
        || proofing::RULES.iter().any(|rule| rule.id == id)
}

/// The TEI releases whose vocabulary the `tei` profile knows.
pub fn tei_releases() -> &'static [&'static str] {
    &VOCABULARY.releases
}
