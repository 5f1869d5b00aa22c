//! The browser as a whole. It touches neither the terminal nor a file: it asks for that with a [`Request`].

mod actions;
mod bars;
mod corpus;
mod draw;
mod footer;
mod input;
mod menus;
mod prompt;

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::corpus::Corpus;
use self::prompt::{Prompt, Purpose};
use super::Options;
use super::action::Action;
use super::background::{Background, Waker};
use super::context::{Context, Search};
use super::link::{Effect, Export, Place, Topic};
use super::link::{MendRequest, PendingWrite};
use super::scope::Scope;
use super::views::{self, View};
use super::widgets::Panel;
use crate::corpus::{Command, Update};

/// What only the world outside can do.
pub enum Request {
    Corpus(Command),
    Edit(Place),
    Copy(String),
    Export(PathBuf, Export),
    Fetch(Vec<String>),
    /// These two are answered through [`App::answer`], with the number that they carry.
    Preview(usize, MendRequest, Arc<Scope>),
    FindLastWrite(usize),
    Do(PendingWrite),
    ToggleMouse,
    Redraw,
    Suspend,
    Quit,
}

pub struct App {
    pub requests: Vec<Request>,
    corpus: Corpus,
    /// Always one that parses.
    filter: String,
    scope: Arc<Scope>,
    scopes: Background<(String, bool), Scope>,
    views: Vec<Box<dyn View>>,
    view: usize,
    /// Where the browser opened, and where Esc ends up.
    first_view: usize,
    /// The filter and the view before each step that Esc can take back.
    steps: Vec<(String, usize)>,
    prompt: Option<Prompt>,
    /// What was entered at each prompt, the oldest first.
    history: Vec<(&'static str, String)>,
    menu: Option<(Topic, Panel)>,
    search: Option<Search>,
    /// For the status line, until the next key.
    message: Option<String>,
    /// Where exports go unless the user says otherwise.
    export_folder: PathBuf,
    effects: Vec<Effect>,
    /// To be done once the view that it is meant for has caught up.
    deferred: Option<Action>,
    /// The number of the request whose popup is awaited. Any key gives it up, lest it be taken for a confirmation.
    question: Option<usize>,
    /// What a click does where, as last drawn.
    targets: Vec<(Rect, Action)>,
    last_click: Option<Action>,
    waker: Waker,
}

impl App {
    pub fn new(options: &Options, export_folder: PathBuf, waker: Waker) -> Self {
        let first_view = if options.overview { views::OVERVIEW } else { views::DOCUMENTS };
        Self {
            requests: Vec::new(),
            corpus: Corpus::new(options),
            filter: options.query.trim().into(),
            scope: Arc::default(),
            scopes: Background::default(),
            views: views::all(),
            view: first_view,
            first_view,
            steps: Vec::new(),
            prompt: None,
            history: Vec::new(),
            menu: None,
            search: None,
            message: None,
            export_folder,
            effects: Vec::new(),
            deferred: None,
            question: None,
            targets: Vec::new(),
            last_click: None,
            waker,
        }
    }

    /// Fails if the corpus could not be read even once.
    pub fn receive(&mut self, update: Update) -> anyhow::Result<()> {
        let message = self.corpus.receive(update, &self.waker)?;
        self.message = message.or(self.message.take());
        Ok(())
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some(message.into());
    }

    /// Opens the popup that was asked for, or says why there is none.
    pub fn answer(&mut self, question: usize, popup: anyhow::Result<Topic>) {
        if self.question.take_if(|awaited| *awaited == question).is_some() {
            self.message = popup.map(|topic| self.open_menu(topic)).err().map(|error| format!("{error:#}"));
        }
    }

    /// Tells how a write or an undo has gone.
    pub fn done(&mut self, message: &str, popup: Option<Topic>) {
        popup.into_iter().for_each(|topic| self.open_menu(topic));
        self.corpus.deed = Some(message.into());
        self.say(message);
    }

    /// Sets off the work that the state calls for, and takes in what has been done.
    pub fn update(&mut self) {
        self.message = self.corpus.update().or(self.message.take());
        self.update_scope();
        let mut context = Context {
            scope: &self.scope,
            waker: &self.waker,
            search: self.search.as_ref(),
            effects: &mut self.effects,
        };
        if self.corpus.snapshot.is_some() && !self.scopes.is_waiting() {
            self.views[self.view].update(&mut context);
        }
        self.menu.iter_mut().for_each(|(topic, panel)| panel.list(topic, &mut context));
        self.prompt.iter_mut().for_each(|prompt| prompt.update(&context, self.scopes.is_waiting()));
        self.perform_effects();
        if self.is_ready(true)
            && let Some(action) = self.deferred.take()
        {
            self.act(action);
            self.update();
        }
    }

    /// Whether the screen shows what was last asked for: with `wholly` all of it, and otherwise what has the focus.
    pub fn is_ready(&self, wholly: bool) -> bool {
        self.corpus.snapshot.is_some()
            && self.question.is_none()
            && !self.scopes.is_waiting()
            && self.views[self.view].is_ready(wholly)
            && self.menu.as_ref().is_none_or(|(_, panel)| panel.is_ready())
            && self.prompt.as_ref().is_none_or(Prompt::is_ready)
    }

    fn is_filtering(&self) -> bool {
        self.prompt.as_ref().is_some_and(|prompt| matches!(prompt.purpose, Purpose::Filter))
    }

    fn update_scope(&mut self) {
        let Some(snapshot) = self.corpus.snapshot.clone() else { return };
        let (filter, is_typing) = (self.filter.clone(), self.is_filtering());
        if self.scope.filter == filter && Arc::ptr_eq(&self.scope.snapshot, &snapshot) {
            return self.scopes.cancel();
        }
        let is_growing = self.corpus.is_growing();
        self.scopes.ask((filter.clone(), is_typing), self.corpus.revision, &self.waker, move |_| {
            let mut scope = Scope::new(snapshot, filter)?;
            scope.is_growing = is_growing;
            Ok(scope)
        });
        match self.scopes.take() {
            // `el:pers` is on its way to `el:persName`, and the last good list stays until it gets there.
            Some(Ok(scope)) if is_typing && scope.summary.documents == 0 && !scope.matches.warnings.is_empty() => {
                self.prompt.iter_mut().for_each(|prompt| prompt.doubt = scope.matches.warnings.first().cloned());
            }
            Some(Ok(scope)) => self.scopes.discard(std::mem::replace(&mut self.scope, Arc::new(scope))),
            Some(Err(error)) => self.say(format!("the filter could not be run: {error:#}")),
            None => {}
        }
    }
}
