//! The names of the people that `@who` points to in other files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Pointers;
use super::resolver::{Resolution, Resolver};
use crate::tei::Provenance;
use crate::tei::lookup::{headers, is, is_any};
use crate::tei::text::name_of;
use crate::xml::{Document, chars};

/// The names of the people and bodies in one file, by their ids.
pub(super) type People = Arc<FxHashMap<String, String>>;

const AGENTS: &[&str] =
    &["person", "personGrp", "org", "persName", "orgName", "name", "respStmt", "editor", "author", "principal", "item"];

impl Pointers {
    /// Names the people of whom the changes have only a pointer. Gives the files on which that rests.
    pub fn name_people(
        &self,
        document: &Document,
        corpus: Option<&Document>,
        provenance: &mut Provenance,
    ) -> Vec<PathBuf> {
        let stages = provenance.creations.iter_mut().flat_map(|creation| &mut creation.stages);
        let people = provenance.changes.iter_mut().chain(stages).flat_map(|change| &mut change.who);
        let unnamed: Vec<_> =
            people.filter(|(name, pointer)| name == pointer && pointer.contains(['#', ':'])).collect();
        if unnamed.is_empty() {
            return Vec::new();
        }
        let (mut resolver, mut names) = (Resolver::new(self, document, corpus), FxHashMap::default());
        let changes =
            headers(document).into_iter().flat_map(|it| it.descendant_elements()).filter(|it| is(*it, "change"));
        for who in changes.filter_map(|change| change.attribute("who")) {
            resolver.each(who, |_, pointer, resolution| {
                names.entry(pointer).or_insert_with(|| match resolution {
                    Resolution::Element(entry) => Some(name_of(entry)),
                    Resolution::File(file, Some(id)) => self.people_in(&file).get(&id).cloned(),
                    _ => None,
                });
            });
        }
        for (name, pointer) in unnamed {
            if let Some(found) = names.get(pointer.as_str()).and_then(Option::as_ref).filter(|it| !it.is_empty()) {
                name.clone_from(found);
            }
        }
        resolver.dependencies
    }

    fn people_in(&self, file: &Path) -> People {
        self.people.get(file.into(), || {
            let Some(document) = self.read(file) else { return People::default() };
            let agents = document.root().descendant_elements().filter(|element| is_any(*element, AGENTS));
            Arc::new(agents.filter_map(|it| Some((chars::trim(it.value("xml:id")?).into(), name_of(it)))).collect())
        })
    }
}
