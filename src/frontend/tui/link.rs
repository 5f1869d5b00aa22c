//! Where a row leads, and what can be asked of the browser as a whole.

use std::path::PathBuf;
use std::sync::Arc;

use super::action::Action;
use super::background::Job;

use super::scope::Scope;
use super::widgets::Sheet;
use crate::audit::entry::Entry;
use crate::frontend::report::Table;
use crate::mend::{Plan, Renaming, WriteSummary};
use crate::xml::Position;

/// What the keys do while a row is selected.
#[derive(Clone, Default)]
pub struct Link {
    /// The query term that finds the documents that the row counts.
    pub term: Option<String>,
    /// A broader term that `term` replaces if the filter ends with it.
    pub refines: Option<String>,
    /// Shown beside the row while it is selected.
    pub detail: Option<Topic>,
    pub opens: Opens,
    /// The `ELEMENT` or `ELEMENT/@ATTRIBUTE` that the row is about.
    pub about: Option<String>,
    /// What `M` mends.
    pub mend: Option<MendRequest>,
}

/// What Enter does. `Documents`, `Deeper`, `Place` and `Passage` also add the link's term to the filter.
#[derive(Clone, Default)]
pub enum Opens {
    /// Shows the list of documents.
    Documents,
    /// The detail becomes the view's list.
    Deeper,
    Place(Place),
    /// A place in the text for reading.
    Passage(Place),
    /// The detail gets the focus.
    Detail,
    Effect(Box<Effect>),
    #[default]
    Nothing,
}

impl Link {
    pub fn new(term: String, opens: Opens) -> Self {
        Self { term: Some(term), opens, ..Self::default() }
    }

    pub fn detail(self, detail: Topic) -> Self {
        Self { detail: Some(detail), ..self }
    }

    pub fn about(self, name: impl Into<String>) -> Self {
        Self { about: Some(name.into()), ..self }
    }

    pub fn mending(self, mend: Option<MendRequest>) -> Self {
        Self { mend, ..self }
    }

    pub fn refining(self, term: String) -> Self {
        Self { refines: Some(term), ..self }
    }

    /// Whether Enter changes documents.
    pub fn writes(&self) -> bool {
        matches!(&self.opens, Opens::Effect(effect) if matches!(**effect, Effect::Do(_)))
    }

    pub fn place(self) -> Option<Place> {
        if let Opens::Place(place) | Opens::Passage(place) = self.opens { Some(place) } else { None }
    }
}

impl From<Place> for Link {
    fn from(place: Place) -> Self {
        Self { opens: Opens::Place(place), ..Self::default() }
    }
}

impl From<Effect> for Link {
    fn from(effect: Effect) -> Self {
        Self { opens: Opens::Effect(Box::new(effect)), ..Self::default() }
    }
}

/// A file, or a spot in one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: PathBuf,
    pub position: Option<Position>,
    /// The characters to mark there.
    pub length: usize,
}

impl Place {
    pub fn of(entry: &Entry, position: impl Into<Option<Position>>) -> Self {
        Self { file: entry.file.to_path_buf(), position: position.into(), length: 0 }
    }

    pub fn on_line(entry: &Entry, line: u32) -> Self {
        Self::of(entry, Position { line, column: 1 })
    }
}

type Build = dyn Fn(&Arc<Scope>, &mut Job<Sheet>) -> anyhow::Result<Sheet> + Send + Sync;

/// A recipe for a sheet, which is run again whenever the scope changes.
#[derive(Clone)]
pub struct Topic {
    /// Topics with the same id list the same thing.
    pub id: String,
    pub build: Arc<Build>,
}

impl Topic {
    pub fn new(
        id: impl Into<String>,
        build: impl Fn(&Arc<Scope>, &mut Job<Sheet>) -> anyhow::Result<Sheet> + Send + Sync + 'static,
    ) -> Self {
        Self { id: id.into(), build: Arc::new(build) }
    }
}

/// A list as `x` writes it.
#[derive(Clone)]
pub struct Export {
    /// The stem of the file's name.
    pub name: &'static str,
    pub table: Arc<dyn Fn() -> anyhow::Result<Table> + Send + Sync>,
}

/// What a view, a pane or a row asks of the browser as a whole.
#[derive(Clone)]
pub enum Effect {
    Act(Action),
    Open(Link),
    /// Shows a message in the footer.
    Say(String),
    /// Opens a popup.
    Menu(Topic),
    Copy(String),
    /// Adds a profile to those applied, or takes it away.
    ToggleProfile(String),
    /// Downloads these schemas.
    Fetch(Vec<String>),
    /// Exports to a file that exists, which the user has agreed to.
    Overwrite(PathBuf, Export),
    /// Changes documents, which the user has agreed to.
    Do(PendingWrite),
}

/// What is to be mended in the documents that the filter matches.
#[derive(Clone)]
pub enum MendRequest {
    /// The findings at this place, or if those have no mend, all of the document's.
    At(Place),
    /// Those of one rule; with a message, only those that are like it.
    Group {
        rule: Arc<str>,
        message: Option<String>,
    },
    Rename(Renaming),
}

/// A write or an undo that waits for the user to agree.
#[derive(Clone)]
pub enum PendingWrite {
    /// With its title.
    Write(Arc<Plan>, String),
    Undo(WriteSummary),
}
