//! What views and panes are given to work with.

use std::sync::Arc;

use regex::{Regex, RegexBuilder};

use super::background::Waker;
use super::link::Effect;
use super::scope::Scope;
use crate::base::phrase::quoted;

/// The browser's state as a view or a pane sees it during one update or action.
pub struct Context<'a> {
    pub scope: &'a Arc<Scope>,
    pub waker: &'a Waker,
    /// What the user is finding with `f`, if anything.
    pub search: Option<&'a Search>,
    /// Where a view or a pane puts what it asks of the browser as a whole.
    pub effects: &'a mut Vec<Effect>,
}

impl Context<'_> {
    /// Shows a message in the footer.
    pub fn say(&mut self, message: impl Into<String>) {
        self.effects.push(Effect::Say(message.into()));
    }

    pub fn say_not_found(&mut self) {
        let search = self.search.map(|search| format!("{} is not here", quoted(&search.text)));
        self.effects.extend(search.map(Effect::Say));
    }
}

/// Text to find in a list or in the source, in any letter case.
#[derive(Clone)]
pub struct Search {
    pub text: String,
    pub pattern: Regex,
    /// The user has not yet stepped on from its first match.
    pub is_new: bool,
}

impl Search {
    pub fn new(text: &str) -> Option<Self> {
        let pattern = RegexBuilder::new(&regex::escape(text)).case_insensitive(true).build().ok()?;
        (!text.is_empty()).then(|| Self { text: text.into(), pattern, is_new: true })
    }
}
