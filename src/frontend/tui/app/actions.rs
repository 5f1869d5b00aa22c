//! What each action and effect does, beyond one view.

use super::prompt::Purpose;
use super::{App, Request, menus};
use crate::corpus::Command;
use crate::corpus::query::write;
use crate::frontend::tui::action::{Action, Motion, Way};
use crate::frontend::tui::context::Context;
use crate::frontend::tui::explain;
use crate::frontend::tui::link::MendRequest;
use crate::frontend::tui::link::{Effect, Link, Opens, Topic};
use crate::frontend::tui::panes::{SOURCE, TEXT};
use crate::frontend::tui::scope::serial;
use crate::frontend::tui::views::{DOCUMENTS, Destination};
use crate::frontend::tui::widgets::Panel;

impl App {
    pub(super) fn act(&mut self, action: Action) {
        match action {
            Action::Quit => self.requests.push(Request::Quit),
            Action::Suspend => self.requests.push(Request::Suspend),
            Action::Redraw => self.requests.push(Request::Redraw),
            Action::Mouse => self.requests.push(Request::ToggleMouse),
            _ if self.menu.is_some() => self.act_in_menu(action),
            Action::View(view) => self.show(view),
            Action::CycleViews(way) => {
                let next = way.round(self.view, self.views.len()).find(|view| self.views[*view].is_listed());
                self.show(next.unwrap_or(DOCUMENTS));
            }
            Action::Back if self.search.is_some() => self.search = None,
            Action::Step(way) if self.search.is_some() => {
                self.search.iter_mut().for_each(|search| search.is_new = false);
                self.act(Action::Seek(way));
            }
            Action::Text if self.view != DOCUMENTS && self.views[self.view].place().is_some() => {
                let link = self.views[self.view].link();
                self.open(Link { opens: link.clone().place().map_or(Opens::Nothing, Opens::Passage), ..link });
            }
            Action::Step(_) | Action::Sort | Action::Columns | Action::Text if self.view != DOCUMENTS => {
                self.go(DOCUMENTS, Destination::First);
                self.deferred = Some(action);
            }
            Action::Filter => self.ask(Purpose::Filter),
            Action::XPath => self.ask(Purpose::XPath),
            Action::Find => self.ask(Purpose::Find),
            Action::Failing => self.toggle_term("is:failing"),
            Action::Verdict(status) => self.toggle_term(&write::named("status", status.name())),
            Action::Require | Action::Exclude => self.require(action == Action::Require),
            Action::Edit => match self.views[self.view].place() {
                Some(place) => self.requests.push(Request::Edit(place)),
                None => self.say("select a document or a finding to edit"),
            },
            Action::Mend => {
                match self.views[self.view].link().mend.or(self.views[self.view].place().map(MendRequest::At)) {
                    Some(order) => {
                        let question = self.await_popup("trying the mends…");
                        self.requests.push(Request::Preview(question, order, self.scope.clone()));
                    }
                    None => self
                        .say("M works on findings that have a mend, and on a likely typo among an attribute's values"),
                }
            }
            Action::Undo => {
                let question = self.await_popup("looking for the last write…");
                self.requests.push(Request::FindLastWrite(question));
            }
            Action::Export => match self.views[self.view].export() {
                Some(export) => self.ask(Purpose::Export(export)),
                None => self.say("there is nothing here to export"),
            },
            Action::Copy => self.open_menu(menus::copy(&*self.views[self.view], &self.corpus)),
            Action::Profile => self.open_menu(menus::profiles(self.corpus.flags.profiles.clone())),
            Action::Fetch if self.corpus.missing.is_empty() => self.say("nothing is waiting to be fetched"),
            Action::Fetch => self.open_menu(menus::fetch(self.corpus.missing.clone())),
            Action::Explain => {
                let view = &self.views[self.view];
                self.open_menu(explain::topic(view.link().about, view.place()));
            }
            Action::Help => self.open_menu(menus::help()),
            Action::Rescan => self.command(Command::Rescan, "looking for changes…", "nothing has changed"),
            _ if self.act_in_view(action) => {}
            Action::Back => self.back(),
            _ => {}
        }
        self.perform_effects();
    }

    fn act_in_view(&mut self, action: Action) -> bool {
        let mut context = Context {
            scope: &self.scope,
            waker: &self.waker,
            search: self.search.as_ref(),
            effects: &mut self.effects,
        };
        match &mut self.menu {
            Some((_, panel)) => panel.table.act(action, &mut context),
            None => self.views[self.view].act(action, &mut context),
        }
    }

    fn act_in_menu(&mut self, action: Action) {
        match action {
            Action::Open => {
                self.act_in_view(action);
                self.menu = None;
            }
            Action::Back | Action::Help | Action::Left => self.menu = None,
            Action::Wheel(_, way) => _ = self.act_in_view(Action::Move(Motion::Notch(way))),
            _ => _ = self.act_in_view(action),
        }
    }

    pub(super) fn open_menu(&mut self, topic: Topic) {
        self.menu = Some((topic, Panel::default()));
    }

    /// Says that a popup is on its way, and gives the number that its answer must carry.
    fn await_popup(&mut self, meanwhile: &str) -> usize {
        self.say(meanwhile);
        *self.question.insert(serial())
    }

    pub(super) fn perform_effects(&mut self) {
        for effect in std::mem::take(&mut self.effects) {
            self.perform(effect);
        }
    }

    fn perform(&mut self, effect: Effect) {
        match effect {
            Effect::Act(action) => self.act(action),
            Effect::Open(link) => self.open(link),
            Effect::Say(message) => self.say(message),
            Effect::Menu(topic) => self.open_menu(topic),
            Effect::Copy(text) => self.requests.push(Request::Copy(text)),
            Effect::Fetch(urls) => self.requests.push(Request::Fetch(urls)),
            Effect::Overwrite(file, export) => self.requests.push(Request::Export(file, export)),
            Effect::Do(deed) => {
                self.requests.push(Request::Do(deed));
                self.say("writing…");
            }
            Effect::ToggleProfile(name) => {
                let profiles = &mut self.corpus.flags.profiles;
                let was_on = profiles.extract_if(.., |other| *other == name).count() > 0;
                profiles.extend((!was_on).then(|| name.clone()));
                let done = format!("{name} is {}; no verdict has changed", if was_on { "off" } else { "on" });
                self.command(Command::SetFlags(self.corpus.flags.clone().into()), "checking again…", &done);
            }
        }
    }

    fn command(&mut self, command: Command, meanwhile: &str, done: &str) {
        self.requests.push(Request::Corpus(command));
        self.corpus.awaited = Some(done.into());
        self.say(meanwhile);
    }

    fn show(&mut self, view: usize) {
        if view < self.views.len() {
            (self.view, self.search) = (view, None);
        }
    }

    fn open(&mut self, link: Link) {
        let (view, destination) = match (link.opens.clone(), link.detail.clone()) {
            (Opens::Documents, _) if self.view == DOCUMENTS => (DOCUMENTS, Destination::Selected),
            (Opens::Documents, _) => (DOCUMENTS, Destination::First),
            (Opens::Place(place), _) => (DOCUMENTS, Destination::Place(place, SOURCE)),
            (Opens::Passage(place), _) => (DOCUMENTS, Destination::Place(place, TEXT)),
            (Opens::Deeper, Some(topic)) => (self.view, Destination::Topic(topic)),
            (Opens::Detail, _) => return self.act(Action::Focus(Way::Forward)),
            (Opens::Effect(effect), _) => return self.perform(*effect),
            (Opens::Nothing | Opens::Deeper, _) => return,
        };
        self.go(view, destination);
        self.narrow(&link);
    }

    pub(super) fn go(&mut self, view: usize, destination: Destination) {
        self.step();
        self.show(view);
        self.views[view].go(destination);
    }

    /// Notes where everything is, for Esc to come back to.
    pub(super) fn step(&mut self) {
        self.steps.push((self.filter.clone(), self.view));
        self.views.iter_mut().for_each(|view| view.remember());
    }

    pub(super) fn back(&mut self) {
        match self.steps.pop() {
            Some((filter, view)) => {
                (self.filter, self.view) = (filter, view);
                self.views.iter_mut().for_each(|view| view.recall());
            }
            None if !self.filter.is_empty() => self.filter.clear(),
            None => self.view = self.first_view,
        }
    }

    /// Adds the term of a link to the filter, in place of a last term that it makes needless.
    fn narrow(&mut self, link: &Link) {
        let Some(term) = link.term.as_ref().filter(|term| without_last(&self.filter, term).is_none()) else { return };
        let rest = link.refines.as_ref().and_then(|needless| without_last(&self.filter, needless));
        self.filter = write::narrowed(rest.unwrap_or(&self.filter), term);
    }

    /// Narrows the filter to the documents that the selected row counts, or to the others.
    fn require(&mut self, is_wanted: bool) {
        let Some(term) = self.views[self.view].link().term else {
            return self.say("+ and - work on a row that counts documents, as in the Elements view");
        };
        self.step();
        self.narrow(&Link::new(if is_wanted { term } else { write::negated(&term) }, Opens::Nothing));
    }

    fn toggle_term(&mut self, term: &str) {
        self.step();
        let rest = without_last(&self.filter, term).map(String::from);
        self.filter = rest.unwrap_or_else(|| write::narrowed(&self.filter, term));
    }
}

/// What is left of a filter that ends by demanding `term`.
fn without_last<'a>(filter: &'a str, term: &str) -> Option<&'a str> {
    let rest = filter.strip_suffix(term)?.trim_end();
    (crate::corpus::query::Query::parse(rest).is_ok() && write::narrowed(rest, term) == filter).then_some(rest)
}
