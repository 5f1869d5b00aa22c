//! One document in its panes.

use std::path::Path;
use std::sync::Arc;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::leads::Leads;
use super::list::List;
use crate::audit::entry::{Entry, Status};
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::panes::{self, Bookmark, CONFORMANCE, HEADER, HITS, Opened, Pane, Subject};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::text::{ending, faint, gap, span};
use crate::frontend::tui::widgets::theme::{CURRENT_TAB, HEADING, STRONG, verdict_sign};

/// The panes beside the list, and the document that they show.
pub struct Viewer {
    panes: Vec<Box<dyn Pane>>,
    pub current: usize,
    /// The user picked the pane. Until then, each document opens in the one that suits it.
    pub is_chosen: bool,
    /// A jump or a step back has set the pane for the document that is on its way.
    pub is_set: bool,
    /// Where to go in the pane, once it shows the document.
    pub bookmark: Option<Bookmark>,
    pub leads: Leads,
    subject: Option<Subject>,
    documents: Background<std::ffi::OsString, Opened>,
}

impl Default for Viewer {
    fn default() -> Self {
        let (bookmark, leads, subject, documents) = Default::default();
        Self {
            panes: panes::all(super::super::occurrences::from_selected),
            current: 0,
            is_chosen: false,
            is_set: false,
            bookmark,
            leads,
            subject,
            documents,
        }
    }
}

impl Viewer {
    pub fn pane(&self) -> &dyn Pane {
        &*self.panes[self.current]
    }

    pub fn pane_mut(&mut self) -> &mut dyn Pane {
        &mut *self.panes[self.current]
    }

    pub fn opened(&self) -> Option<&Arc<Opened>> {
        self.subject.as_ref().map(|subject| &subject.opened)
    }

    pub fn show(&mut self, name: &str) {
        self.current = self.panes.iter().position(|pane| pane.name() == name).unwrap_or(0);
    }

    pub fn choose(&mut self, index: usize) {
        (self.current, self.is_chosen) = (index.min(self.panes.len() - 1), true);
    }

    pub fn turn(&mut self, way: Way, scope: &Scope) {
        let next = way.round(self.current, self.panes.len()).find(|index| self.panes[*index].applies(scope));
        self.choose(next.unwrap_or(0));
    }

    pub fn close(&mut self) {
        self.documents.cancel();
        self.documents.discard(self.subject.take());
    }

    /// `revision` changes whenever the file must be read again.
    pub fn update(&mut self, file: &Path, revision: usize, list: &List, focused: bool, context: &mut Context<'_>) {
        let (snapshot, wanted) = (list.scope.snapshot.clone(), file.to_owned());
        self.documents.ask(file.into(), revision, context.waker, move |_| Ok(Opened::read(&snapshot, &wanted)));
        let opened = self.documents.take().and_then(Result::ok).map(Arc::new).or_else(|| self.opened().cloned());
        let Some(opened) = opened.filter(|_| !self.documents.is_waiting()) else { return };
        let subject = Subject { opened, scope: list.scope.clone(), listed: list.numbers.clone() };
        let old = self.subject.replace(subject.clone());
        let is_other = old.as_ref().is_none_or(|old| old.opened.entry.file != file);
        let is_refiltered = old.as_ref().is_none_or(|old| old.scope.filter != subject.scope.filter);
        let is_set = std::mem::take(&mut self.is_set);
        let query = &subject.scope.query;
        // A filter for words, markup or findings is a wish to see them.
        let is_called_for = is_refiltered && !is_set && (subject.scope.has_hits() || query.asks_for_findings());
        self.is_chosen &= !is_called_for;
        let is_free = (is_other || is_refiltered) && !(self.is_chosen || is_set || focused);
        if is_called_for || is_free || !self.pane().applies(&subject.scope) {
            self.show(suitable(&subject.opened.entry, &subject.scope));
        }
        if old.as_ref().is_some_and(|old| old.opened.serial != subject.opened.serial) {
            self.documents.discard(old);
        }

        let pane = &mut self.panes[self.current];
        pane.update(&subject, context);
        if pane.is_ready() {
            self.bookmark.take().into_iter().for_each(|bookmark| pane.go(bookmark));
            let place = || pane.link().place().filter(|place| place.file == file)?.position;
            let spot = || place().map(|at| subject.opened.source.offset(at)).map(|offset| offset..offset + 1);
            let bytes = focused.then(|| pane.extent().or_else(spot)).flatten();
            self.leads.update(&subject.opened, bytes, context);
        }
    }

    pub fn is_ready(&self) -> bool {
        !self.documents.is_waiting() && (self.subject.is_none() || self.pane().is_ready() && self.leads.is_ready())
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool) {
        let (top, mut inside) = canvas.border(area, Side::Detail, focused);
        let Some(Subject { opened, scope, .. }) = self.subject.clone() else { return };
        self.draw_tabs(canvas, top, &scope, focused);
        let width = usize::from(inside.width).saturating_sub(2);
        let mut remarks =
            if focused { [self.pane().remarks(width), self.leads.remarks()].concat() } else { Vec::new() };
        remarks.truncate(usize::from(inside.height / 3));
        if !remarks.is_empty() {
            let height = remarks.len() as u16 + 1;
            inside.height -= height;
            let lines = remarks.into_iter().map(|line| [vec![gap(1)], line].concat());
            let rule = vec![faint("─".repeat(inside.width.into()))];
            canvas.lines(Rect { y: inside.bottom(), height, ..inside }, [rule].into_iter().chain(lines));
        }
        self.pane_mut().draw(canvas, inside, focused);
        let note = if self.documents.is_waiting() { "reading…".into() } else { self.pane().note() };
        let path = ending(scope.short(&opened.entry.path), width.saturating_sub(note.width() + 7));
        canvas.footnote(area, vec![verdict_sign(&opened.entry), span(path, STRONG)], &note);
    }

    fn draw_tabs(&self, canvas: &mut Canvas<'_>, mut area: Rect, scope: &Scope, focused: bool) {
        let tabs: Vec<_> = self.panes.iter().enumerate().filter(|(_, pane)| pane.applies(scope)).collect();
        let fit = tabs.iter().map(|(_, pane)| pane.name().len() + 2).sum::<usize>() <= area.width.into();
        for (index, pane) in tabs {
            let name = if fit || index == self.current { pane.name() } else { &pane.name()[..1] };
            let tab =
                canvas.label(&mut area, vec![if index == self.current { span(name, HEADING) } else { faint(name) }]);
            if index == self.current {
                canvas.restyle(tab, if focused { CURRENT_TAB } else { HEADING });
            }
            canvas.targets.push((tab, Action::Pane(index)));
        }
    }
}

/// The pane that best answers why a document is in the list.
fn suitable(entry: &Entry, scope: &Scope) -> &'static str {
    match entry.status {
        _ if scope.query.asks_for_findings() && !scope.query.has_words() => CONFORMANCE,
        _ if scope.has_hits() => HITS,
        Status::Conformant | Status::Skipped => HEADER,
        _ => CONFORMANCE,
    }
}
