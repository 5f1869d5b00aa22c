//! The views of what the filter matches. To add one, write its topic and name it in [`all`].

mod allowed;
mod documents;
mod elements;
mod explorer;
mod fields;
mod findings;
mod matching;
mod names;
pub mod occurrences;
mod overview;
mod provenance;
pub mod xpath;

use ratatui::layout::Rect;

use self::documents::Documents;
use self::explorer::Explorer;
use self::overview::Overview;
use super::action::Action;
use super::context::Context;
use super::link::{Export, Link, Place, Topic};
use super::widgets::Canvas;

pub const OVERVIEW: usize = 0;
pub const DOCUMENTS: usize = 1;

/// In the order of their digits. The results of XPath come last.
pub fn all() -> Vec<Box<dyn View>> {
    vec![
        Box::new(Overview::default()),
        Box::new(Documents::default()),
        Box::new(Explorer::new("Findings", findings::topic(), 52)),
        Box::new(Explorer::new("Elements", elements::topic(), 45)),
        Box::new(Explorer::new("Provenance", provenance::topic(), 60)),
        Box::new(Explorer::new("Header fields", fields::topic(), 45)),
        Box::new(Explorer::new("Names", names::topic(), 45)),
        Box::new(Explorer::on_demand("XPath", xpath::invitation())),
    ]
}

/// What a view is to show when the browser switches to it.
pub enum Destination {
    /// The first document that matches.
    First,
    /// The document that is selected, if it still matches.
    Selected,
    /// With the pane to show it in.
    Place(Place, &'static str),
    Topic(Topic),
}

/// What fills the screen under one tab.
pub trait View {
    fn name(&self) -> &'static str;

    /// Whether it has a tab even while another view is shown.
    fn is_listed(&self) -> bool {
        true
    }

    /// Asks for what it lacks, and takes in what has arrived.
    fn update(&mut self, context: &mut Context<'_>);

    /// Whether what has the focus shows what was last asked of it; with `wholly`, whether all of the view does.
    fn is_ready(&self, wholly: bool) -> bool;

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect);

    /// Whether the action meant anything here.
    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool;

    /// The actions for the footer, the most useful first.
    fn offers(&self) -> Vec<Action>;

    /// Where the selected row leads.
    fn link(&self) -> Link;

    /// What `e` opens and `y` copies.
    fn place(&self) -> Option<Place> {
        self.link().place()
    }

    /// The path to the element at [`View::place`].
    fn xpath(&self) -> Option<String> {
        None
    }

    /// What `x` writes to a file.
    fn export(&self) -> Option<Export>;

    fn go(&mut self, destination: Destination);

    /// Notes where it is, for [`View::recall`] to return there.
    fn remember(&mut self);

    fn recall(&mut self);
}
