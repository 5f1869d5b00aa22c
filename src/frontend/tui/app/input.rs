//! From keys, clicks and pasted text to actions, and what becomes of the text entered at a prompt.

use std::path::{Path, PathBuf};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::prompt::{Prompt, Purpose};
use super::{App, Request, menus};
use crate::corpus::query::{Problem, Query};
use crate::frontend::tui::action::{Action, Key, Way};
use crate::frontend::tui::context::Search;
use crate::frontend::tui::link::Export;
use crate::frontend::tui::views::{DOCUMENTS, Destination, OVERVIEW, xpath};

impl App {
    /// Whether an event acts on something that has not arrived yet, and had better wait a moment for it.
    pub fn is_early(&self, event: &Event) -> bool {
        let Event::Key(key) = event else { return false };
        match (&self.prompt, Key::of(*key)) {
            (Some(prompt), key) => matches!(key, Key::Code(KeyCode::Tab | KeyCode::Down)) && !prompt.is_ready(),
            (None, key) => match key.action() {
                None | Some(Action::Quit | Action::Suspend | Action::Help | Action::Back) => false,
                Some(Action::View(_) | Action::Filter) if self.corpus.snapshot.is_none() => false,
                Some(Action::Move(_) | Action::View(_) | Action::Filter) => !self.is_ready(false),
                Some(_) => !self.is_ready(true),
            },
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                (self.message, self.last_click, self.deferred) = (None, None, None);
                (self.question, self.corpus.deed) = (None, None);
                self.key(key);
            }
            Event::Mouse(mouse) => self.mouse(mouse),
            Event::Paste(text) => self.prompt.iter_mut().for_each(|prompt| prompt.paste(&text)),
            _ => return,
        }
        self.follow_typing();
    }

    fn key(&mut self, event: KeyEvent) {
        let key = Key::of(event);
        if let Key::Ctrl('c' | 'z' | 'l') = key {
            return key.action().into_iter().for_each(|action| self.act(action));
        }
        if self.prompt.as_mut().is_some_and(|prompt| prompt.key(event)) {
            return;
        }
        // A key typed right after Esc arrives as that key with Alt.
        if event.modifiers == KeyModifiers::ALT && matches!(key, Key::Char(_)) {
            self.key(KeyCode::Esc.into());
            return self.key(event.code.into());
        }
        match (key.action(), self.prompt.is_some()) {
            (Some(Action::Open), true) => self.submit(),
            (_, true) => self.cancel(),
            (action, false) => action.into_iter().for_each(|action| self.act(action)),
        }
    }

    fn mouse(&mut self, event: MouseEvent) {
        let under = self.targets.iter().rev().find(|(area, _)| area.contains((event.column, event.row).into()));
        let way = if event.kind == MouseEventKind::ScrollUp { Way::Backward } else { Way::Forward };
        match (event.kind, under.map(|(_, action)| *action)) {
            (
                MouseEventKind::ScrollUp | MouseEventKind::ScrollDown,
                Some(Action::Panel(side) | Action::Point(side, _)),
            ) => {
                self.last_click = None;
                self.act(Action::Wheel(side, way));
            }
            (MouseEventKind::Down(MouseButton::Left), Some(action)) => self.click(action),
            _ => {}
        }
    }

    fn click(&mut self, action: Action) {
        (self.message, self.question) = (None, None);
        let writes = self.menu.as_ref().is_some_and(|(_, panel)| panel.table.link().writes());
        match (action, &mut self.prompt) {
            (Action::Complete(choice), Some(prompt)) => prompt.complete(choice),
            (Action::Open, Some(_)) => self.submit(),
            (Action::Back, Some(_)) => self.cancel(),
            (_, Some(Prompt { purpose: Purpose::Filter, .. })) => self.submit(),
            (_, Some(_)) => {}
            // A second click on a row opens it, and so does the first in a menu that changes no document.
            (Action::Point(..), None) if self.menu.is_some() && !writes || self.last_click.take() == Some(action) => {
                self.act(action);
                self.act(Action::Open);
            }
            (_, None) => {
                self.last_click = Some(action);
                self.act(action);
            }
        }
    }

    /// Opens the prompt.
    pub(super) fn ask(&mut self, purpose: Purpose) {
        let earlier = self.history.iter().filter(|(label, _)| *label == purpose.label());
        let history: Vec<String> = earlier.map(|(_, text)| text.clone()).collect();
        let text = match &purpose {
            Purpose::Filter if !self.filter.is_empty() => format!("{} ", self.filter),
            Purpose::Export(export) => unused_name(&self.export_folder, export.name).to_string_lossy().into_owned(),
            _ => String::new(),
        };
        if let Purpose::Filter = purpose {
            self.step();
        }
        (self.prompt, self.search) = (Some(Prompt::new(purpose, text, history)), None);
    }

    /// The filter follows the prompt for as long as its text parses.
    fn follow_typing(&mut self) {
        let Some(prompt) = self.prompt.as_mut().filter(|prompt| matches!(prompt.purpose, Purpose::Filter)) else {
            return;
        };
        match Query::parse_among(prompt.text(), &self.scope.snapshot.collection().fields()) {
            Ok(_) if self.filter != prompt.text().trim() => {
                (self.filter, prompt.doubt) = (prompt.text().trim().into(), None)
            }
            Ok(_) => prompt.doubt = None,
            Err(problem) => prompt.doubt = Some(problem),
        }
    }

    fn cancel(&mut self) {
        if self.is_filtering() {
            self.back();
        }
        self.prompt = None;
    }

    fn submit(&mut self) {
        let Some(mut prompt) = self.prompt.take() else { return };
        let (label, text) = (prompt.purpose.label(), prompt.text().trim().to_owned());
        if let Err(problem) = self.enter(&prompt.purpose, prompt.text()) {
            (prompt.doubt, prompt.is_refused) = (Some(problem), true);
            self.prompt = Some(prompt);
        } else if !text.is_empty() {
            self.history.retain(|earlier| (earlier.0, &earlier.1) != (label, &text));
            self.history.push((label, text));
        }
    }

    fn enter(&mut self, purpose: &Purpose, text: &str) -> Result<(), Problem> {
        match purpose {
            Purpose::Filter => {
                let has_words = Query::parse_among(text, &self.scope.snapshot.collection().fields())?.has_words();
                match self.steps.last() {
                    Some((before, _)) if *before == self.filter => self.back(),
                    _ => {
                        self.views[DOCUMENTS].go(Destination::First);
                        // Whoever types a word wants to see where it stands.
                        if has_words && self.view == OVERVIEW {
                            self.view = DOCUMENTS;
                        }
                    }
                }
            }
            _ if text.trim().is_empty() => {}
            Purpose::XPath => self.go(self.views.len() - 1, Destination::Topic(xpath::topic(text)?)),
            Purpose::Find => {
                self.search = Search::new(text);
                self.act(Action::Seek(Way::Forward));
            }
            Purpose::Export(export) => self.export(text.trim(), export.clone()),
        }
        Ok(())
    }

    #[expect(clippy::disallowed_methods, reason = "it looks at what it is to write")]
    fn export(&mut self, name: &str, export: Export) {
        let file = match (name.strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ if Path::new(name).parent() == Some(Path::new("")) => self.export_folder.join(name),
            _ => name.into(),
        };
        let file = if file.is_dir() { unused_name(&file, export.name) } else { file };
        match file.symlink_metadata() {
            Ok(_) => self.open_menu(menus::overwrite(file, export)),
            Err(_) => self.requests.push(Request::Export(file, export)),
        }
    }
}

#[expect(clippy::disallowed_methods, reason = "it looks for a place to write")]
fn unused_name(folder: &Path, name: &str) -> PathBuf {
    let file = |suffix: &str| folder.join(format!("teiscope-{name}{suffix}.csv"));
    let numbered = (2..1000).map(|number| file(&format!("-{number}")));
    [file("")].into_iter().chain(numbered).find(|file| !file.exists()).unwrap_or_else(|| file(""))
}
