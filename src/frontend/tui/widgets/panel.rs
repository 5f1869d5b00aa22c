//! A table whose sheet is built on a thread of its own.

use super::{Cursor, Sheet, Table};
use crate::frontend::tui::background::{Background, Job};
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::Topic;

#[derive(Default)]
pub struct Panel {
    pub table: Table,
    /// The question is the subject and the filter.
    sheets: Background<(String, String), Sheet>,
    /// The subject of the sheet in the table.
    shown: Option<String>,
    /// Where to be in the next sheet.
    resume: Option<Cursor>,
}

impl Panel {
    /// Asks for a sheet, and shows it once it is built. The selection keeps to its row for as long as the subject is
    /// the same.
    pub fn update(
        &mut self,
        subject: &str,
        revision: usize,
        context: &mut Context<'_>,
        build: impl FnOnce(&mut Job<Sheet>) -> anyhow::Result<Sheet> + Send + 'static,
    ) {
        self.sheets.ask((subject.into(), context.scope.filter.clone()), revision, context.waker, build);
        if let Some(sheet) = self.sheets.take() {
            let is_same = self.shown.replace(subject.into()).is_some_and(|shown| shown == subject);
            let cursor = self.resume.take().or_else(|| is_same.then(|| self.table.cursor()));
            self.table.show(sheet.unwrap_or_else(|error| Sheet::new("", format!("{error:#}"))), cursor);
        }
        self.table.update(context);
    }

    /// The same for a topic in the current scope.
    pub fn list(&mut self, topic: &Topic, context: &mut Context<'_>) {
        let (build, scope) = (topic.build.clone(), context.scope.clone());
        self.update(&topic.id, scope.serial, context, move |job| build(&scope, job));
    }

    pub fn is_ready(&self) -> bool {
        !self.sheets.is_waiting() && self.table.is_ready()
    }

    /// Stops the work in hand. The next sheet is built afresh, and shown at `cursor`.
    pub fn reset(&mut self, cursor: Cursor) {
        self.sheets.cancel();
        self.resume = Some(cursor);
    }
}
