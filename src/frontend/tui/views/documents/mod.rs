//! The documents that match, and the selected one in its panes.

mod columns;
mod leads;
mod list;
mod viewer;

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::list::List;
use self::viewer::Viewer;
use super::{Destination, View};
use crate::audit::entry::Entry;
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Effect, Export, Link, Opens, Place};
use crate::frontend::tui::panes::{Bookmark, CONFORMANCE, HITS, SOURCE, TEXT};
use crate::frontend::tui::widgets::{Canvas, Cursor, Split};
use crate::xml::Position;

/// The list's share of the width, in hundredths.
const SHARE: u16 = 41;

#[derive(Default)]
pub struct Documents {
    list: List,
    viewer: Viewer,
    split: Split,
    /// A file to select once the list has arrived.
    wanted: Option<PathBuf>,
    /// The file on screen, where a pointer has led out of the list.
    visiting: Option<PathBuf>,
    trail: Vec<Mark>,
}

/// A state of the view that Esc returns to.
struct Mark {
    cursor: Cursor,
    visiting: Option<PathBuf>,
    split: Split,
    pane: (usize, bool, Bookmark),
}

impl Documents {
    fn is_in_pane(&self) -> bool {
        self.split.focus == Side::Detail
    }

    /// Goes to the next finding that the filter is about, in this document or in a later one.
    fn step(&mut self, way: Way, context: &mut Context<'_>) {
        let follows_findings = [CONFORMANCE, SOURCE].contains(&self.viewer.pane().name());
        let here = self.viewer.pane().link().place().and_then(|place| place.position);
        let here = here.filter(|_| self.is_in_pane() && follows_findings);
        let next_in = |entry: &Entry, from: Option<Position>| {
            let mut wanted = context.scope.query.findings(&entry.findings).map(|(_, finding)| finding.start);
            match way {
                Way::Forward => wanted.find(|start| from.is_none_or(|from| *start > from)),
                Way::Backward => wanted.take_while(|start| from.is_none_or(|from| *start < from)).last(),
            }
        };
        let (selected, count) = (self.list.table.selected(), self.list.numbers.len());
        let elsewhere =
            || way.round(selected, count).find_map(|row| Some((Some(row), next_in(self.list.entry_at(row)?, None)?)));
        let within = self.viewer.opened().and_then(|opened| Some((None, next_in(&opened.entry, here)?)));
        let Some((row, position)) = within.or_else(elsewhere) else {
            return context.say("none of these documents has a finding");
        };
        if let Some(row) = row {
            self.visiting = None;
            self.list.table.select(row, way);
            if (row <= selected) == (way == Way::Forward) || row == selected {
                context.say(if way == Way::Forward { "back at the first finding" } else { "back at the last finding" });
            }
        }
        if !follows_findings {
            self.viewer.show(CONFORMANCE);
        }
        self.viewer.bookmark = Some(Bookmark::Position(position, 0));
        self.split.step_to(Side::Detail);
    }

    /// Shows the place that is selected in the text, or from the text in the source.
    fn turn_to_text(&mut self, context: &mut Context<'_>) {
        let pane = self.viewer.pane();
        let to_source = pane.name() == TEXT;
        // While a long file is being read, the pane still shows the one before it.
        let has_place = self.viewer.is_ready() && (self.is_in_pane() || [SOURCE, TEXT, HITS].contains(&pane.name()));
        let place = pane.link().place().filter(|_| has_place);
        let is_elsewhere = |place: &Place| self.viewer.opened().is_some_and(|opened| place.file != opened.entry.file);
        if let Some(elsewhere) = place.clone().filter(is_elsewhere) {
            let opens = if to_source { Opens::Place(elsewhere) } else { Opens::Passage(elsewhere) };
            return context.effects.push(Effect::Open(Link { opens, ..Link::default() }));
        }
        self.viewer.show(if to_source { SOURCE } else { TEXT });
        self.viewer.is_chosen = true;
        self.viewer.bookmark = place.and_then(|place| Some(Bookmark::Position(place.position?, 0)));
        self.split.step_to(Side::Detail);
    }

    fn act_in_list(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        if action == Action::Open {
            return self.split.act(Action::Right);
        }
        let is_done = self.list.table.act(action, context);
        self.visiting.take_if(|_| is_done);
        is_done
    }
}

impl View for Documents {
    fn name(&self) -> &'static str {
        "Documents"
    }

    fn update(&mut self, context: &mut Context<'_>) {
        if self.list.scope.filter != context.scope.filter && self.list.resume.is_none() {
            self.visiting = None;
        }
        self.list.update(context);
        if !self.list.is_ready() {
            return;
        }
        if let Some(file) = self.wanted.take() {
            self.visiting = (!self.list.select(&file)).then_some(file);
        }
        // An entry that has not changed is the same allocation, so its address tells when to read the file again.
        let listed = self.list.entry().map(|entry| (&*entry.file, Arc::as_ptr(entry).addr()));
        match self.visiting.as_deref().map(|file| (file, self.list.scope.serial)).or(listed) {
            Some((file, revision)) => {
                self.viewer.update(file, revision, &self.list, self.split.focus == Side::Detail, context);
            }
            None => {
                self.viewer.close();
                self.split.jump_to(Side::Main);
            }
        }
    }

    fn is_ready(&self, wholly: bool) -> bool {
        self.list.is_ready() && (self.viewer.is_ready() || !wholly && !self.is_in_pane())
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let is_empty = self.list.numbers.is_empty() && self.visiting.is_none();
        let lines = self.list.numbers.len() + usize::from(self.list.table.sheet().head.is_some());
        let [list, panes] = if is_empty { [Some(area), None] } else { self.split.areas(area, SHARE, lines) };
        let in_pane = self.is_in_pane();
        list.into_iter().for_each(|area| self.list.table.draw_framed(canvas, area, Side::Main, !in_pane));
        panes.into_iter().for_each(|area| self.viewer.draw(canvas, area, in_pane));
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        match self.split.route(action) {
            (_, Action::Step(way)) => self.step(way, context),
            (_, Action::Sort) => context.effects.push(Effect::Menu(list::sort_menu(self.list.order))),
            (_, Action::SortBy(order)) => {
                (self.list.order, self.list.resume) = (order, Some(Cursor::default()));
            }
            (_, Action::Columns) => context.effects.push(Effect::Menu(columns::menu(self.list.columns()))),
            (_, Action::ToggleColumn(column)) => self.list.toggle(column),
            (_, Action::Pane(index)) => self.viewer.choose(index),
            (_, Action::Turn(way)) | (Side::Detail, Action::Focus(way)) => self.viewer.turn(way, context.scope),
            (_, Action::Text) => self.turn_to_text(context),
            (_, Action::Reading) if self.viewer.pane().name() != TEXT => self.turn_to_text(context),
            (_, Action::Follow) => context.effects.push(self.viewer.leads.follow()),
            (Side::Detail, action) | (_, action @ (Action::Wrap | Action::Reading)) => {
                return self.viewer.pane_mut().act(action, context) || self.split.act(action);
            }
            (Side::Main, action) => return self.act_in_list(action, context) || self.split.act(action),
        }
        true
    }

    fn offers(&self) -> Vec<Action> {
        let has_mends = self.viewer.opened().is_some_and(|it| it.entry.findings.iter().any(|it| it.fix().is_some()));
        let mut offers = Vec::from_iter(has_mends.then_some(Action::Mend));
        offers.extend((!self.viewer.leads.is_empty()).then_some(Action::Follow));
        offers.extend(self.viewer.opened().map(|_| Action::Text));
        offers.extend((self.viewer.pane().name() == TEXT).then_some(Action::Reading));
        offers.extend((self.list.scope.summary.findings() > 0).then_some(Action::Step(Way::Forward)));
        offers.extend(self.viewer.opened().iter().flat_map(|_| [Action::Edit, Action::Focus(Way::Forward)]));
        offers.extend(if self.is_in_pane() {
            self.viewer.pane().offers()
        } else {
            vec![Action::Export, Action::Sort, Action::Columns]
        });
        offers
    }

    fn link(&self) -> Link {
        match (self.is_in_pane(), self.viewer.pane().name()) {
            (true, SOURCE | TEXT) => Link::default(),
            (true, _) => self.viewer.pane().link(),
            (false, _) => {
                Link { opens: self.list.entry().map_or(Opens::Nothing, |_| Opens::Detail), ..Link::default() }
            }
        }
    }

    fn place(&self) -> Option<Place> {
        let entry = &self.viewer.opened()?.entry;
        let shows_a_place = self.is_in_pane() || [CONFORMANCE, HITS].contains(&self.viewer.pane().name());
        let first = self.list.scope.query.first_finding(&entry.findings).map(|index| entry.findings[index].start);
        Some(self.viewer.pane().link().place().filter(|_| shows_a_place).unwrap_or_else(|| Place::of(entry, first)))
    }

    fn xpath(&self) -> Option<String> {
        let (opened, place) = (self.viewer.opened()?, self.place()?);
        let offset = opened.source.offset(place.position.filter(|_| place.file == opened.entry.file)?);
        opened.elements_over(offset..offset + 1).last().map(|element| element.xpath())
    }

    fn export(&self) -> Option<Export> {
        self.viewer.pane().export().filter(|_| self.is_in_pane()).or_else(|| self.list.table.sheet().export.clone())
    }

    fn go(&mut self, destination: Destination) {
        self.split.jump_to(Side::Main);
        match destination {
            Destination::First => (self.list.resume, self.visiting) = (Some(Cursor::default()), None),
            Destination::Selected => self.wanted = self.viewer.opened().map(|opened| opened.entry.file.to_path_buf()),
            Destination::Place(Place { file, position, length }, pane) => {
                self.wanted = Some(file);
                if let Some(position) = position {
                    self.viewer.show(pane);
                    (self.viewer.bookmark, self.viewer.is_set) = (Some(Bookmark::Position(position, length)), true);
                    self.split.jump_to(Side::Detail);
                }
            }
            Destination::Topic(_) => {}
        }
    }

    fn remember(&mut self) {
        let pane = (self.viewer.current, self.viewer.is_chosen, self.viewer.pane().bookmark());
        self.trail.push(Mark {
            cursor: self.list.table.cursor(),
            visiting: self.visiting.clone(),
            split: self.split,
            pane,
        });
    }

    fn recall(&mut self) {
        if let Some(Mark { cursor, visiting, split, pane: (current, is_chosen, bookmark) }) = self.trail.pop() {
            (self.list.resume, self.visiting, self.wanted, self.split) = (Some(cursor), visiting, None, split);
            (self.viewer.current, self.viewer.is_chosen, self.viewer.is_set) = (current, is_chosen, true);
            self.viewer.bookmark = self.is_in_pane().then_some(bookmark);
        }
    }
}
