//! The `teiHeader` as a folding tree.

mod rows;
mod tree;

use std::sync::Arc;

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use self::tree::Tree;
use super::{Bookmark, HEADER, Pane, Subject};
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::Link;
use crate::frontend::tui::widgets::{Canvas, Cursor, Table};

#[derive(Default)]
pub struct Header {
    trees: Background<String, Tree>,
    tree: Option<Arc<Tree>>,
    /// What the user has folded or unfolded, by the key of its branch.
    folds: FxHashMap<u64, bool>,
    /// For each row, its branch and whether that is folded.
    visible: Arc<Vec<(usize, bool)>>,
    table: Table,
}

impl Header {
    fn lay_out(&mut self, cursor: Option<Cursor>) {
        let Some(tree) = &self.tree else { return };
        let (mut visible, mut index) = (Vec::new(), 0);
        while let Some(branch) = tree.branches.get(index) {
            let folded = self.folds.get(&branch.key).copied().unwrap_or(branch.starts_folded);
            visible.push((index, folded));
            index = if folded { branch.end } else { index + 1 };
        }
        self.visible = Arc::new(visible);
        self.table.show(rows::sheet(tree, self.visible.clone()), cursor);
    }

    /// Whether the selected branch is folded, if it has children.
    fn fold(&self) -> Option<bool> {
        let (index, folded) = *self.visible.get(self.table.selected())?;
        (self.tree.as_ref()?.branches[index].end > index + 1).then_some(folded)
    }

    fn toggle(&mut self, folded: bool) {
        let key = self.table.sheet().key(self.table.selected());
        self.folds.extend(key.map(|key| (key, !folded)));
        self.lay_out(Some(self.table.cursor()));
    }

    fn parent_row(&self) -> Option<usize> {
        let (index, _) = *self.visible.get(self.table.selected())?;
        let parent = self.tree.as_ref()?.branches[index].parent?;
        Some(self.visible.partition_point(|(index, _)| *index < parent))
    }
}

impl Pane for Header {
    fn name(&self) -> &'static str {
        HEADER
    }

    fn update(&mut self, subject: &Subject, context: &mut Context<'_>) {
        let shared = subject.clone();
        let revision = subject.opened.serial.max(subject.scope.serial);
        self.trees.ask(subject.opened.id(), revision, context.waker, move |_| Ok(Tree::of(&shared)));
        if let Some(Ok(tree)) = self.trees.take() {
            let is_same = self.tree.as_ref().is_some_and(|old| old.opened.entry.file == tree.opened.entry.file);
            let old = self.tree.replace(Arc::new(tree));
            self.trees.discard(old);
            self.lay_out(is_same.then(|| self.table.cursor()));
        }
        self.table.update(context);
    }

    fn is_ready(&self) -> bool {
        !self.trees.is_waiting() && self.table.is_ready()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool) {
        self.table.draw(canvas, area, Side::Detail, focused);
    }

    fn note(&self) -> String {
        self.table.note()
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        match (action, self.fold(), self.parent_row()) {
            (Action::Fold | Action::Open, Some(folded), _)
            | (Action::Right, Some(folded @ true), _)
            | (Action::Left, Some(folded @ false), Some(_)) => self.toggle(folded),
            (Action::Left, _, Some(parent)) => self.table.select(parent, Way::Backward),
            _ => return self.table.act(action, context),
        }
        true
    }

    fn offers(&self) -> Vec<Action> {
        self.fold().map(|_| Action::Fold).into_iter().collect()
    }

    fn link(&self) -> Link {
        self.table.link()
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark::Row(self.table.cursor())
    }

    fn go(&mut self, bookmark: Bookmark) {
        if let Bookmark::Row(cursor) = bookmark {
            self.table.restore(cursor);
        }
    }
}
