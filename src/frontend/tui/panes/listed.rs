//! A pane that is a plain list.

use ratatui::layout::Rect;

use super::{Bookmark, Pane, Subject};
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::background::Job;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Export, Link};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::{Canvas, Panel, Sheet};

pub type Build = fn(&Subject, &mut Job<Sheet>) -> anyhow::Result<Sheet>;

pub struct Listed {
    name: &'static str,
    build: Build,
    applies: fn(&Scope) -> bool,
    panel: Panel,
}

impl Listed {
    pub fn new(name: &'static str, build: Build) -> Self {
        Self { name, build, applies: |_| true, panel: Panel::default() }
    }

    /// Gives the pane a tab only in the scopes for which this holds.
    pub fn only_if(self, applies: fn(&Scope) -> bool) -> Self {
        Self { applies, ..self }
    }
}

impl Pane for Listed {
    fn name(&self) -> &'static str {
        self.name
    }

    fn applies(&self, scope: &Scope) -> bool {
        (self.applies)(scope)
    }

    fn update(&mut self, subject: &Subject, context: &mut Context<'_>) {
        let (build, subject) = (self.build, subject.clone());
        let (id, revision) =
            (subject.opened.id() + &subject.scope.filter, subject.opened.serial.max(subject.scope.serial));
        self.panel.update(&id, revision, context, move |job| build(&subject, job));
    }

    fn is_ready(&self) -> bool {
        self.panel.is_ready()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool) {
        self.panel.table.draw(canvas, area, Side::Detail, focused);
    }

    fn note(&self) -> String {
        self.panel.table.note()
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        self.panel.table.act(action, context)
    }

    fn link(&self) -> Link {
        self.panel.table.link()
    }

    fn export(&self) -> Option<Export> {
        self.panel.table.sheet().export.clone()
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark::Row(self.panel.table.cursor())
    }

    fn go(&mut self, bookmark: Bookmark) {
        let table = &mut self.panel.table;
        match (bookmark, &table.sheet().locate) {
            (Bookmark::Row(cursor), _) => table.restore(cursor),
            (Bookmark::Position(position, _), Some(locate)) => table.select(locate(position), Way::Forward),
            (Bookmark::Position(..), None) => {}
        }
    }
}
