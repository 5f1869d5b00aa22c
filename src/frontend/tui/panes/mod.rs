//! The panes of one document. To add one, write the function that builds its sheet and name it in [`all`].

mod conformance;
mod elements;
mod header;

mod listed;
mod opened;
mod pager;
mod provenance;
mod rows;
mod source;
mod syntax;
mod text;

use std::ops::Range;
use std::sync::Arc;

use ratatui::layout::Rect;

pub use self::opened::Opened;
use self::{header::Header, listed::Listed, source::SourcePane, text::TextPane};
use super::action::Action;
use super::context::Context;
use super::link::{Export, Link};
use super::scope::Scope;
use super::widgets::text::{Spans, faint, plain, wrapped};
use super::widgets::theme::severity_sign;
use super::widgets::{Canvas, Cursor};
use crate::audit::entry::Finding;
use crate::xml::Position;

pub const HEADER: &str = "Header";
pub const CONFORMANCE: &str = "Conformance";
pub const TEXT: &str = "Text";
pub const SOURCE: &str = "Source";
pub const HITS: &str = "Hits";

/// The panes in the order of their tabs. `hits` builds the concordance, which the views have too.
pub fn all(hits: listed::Build) -> Vec<Box<dyn Pane>> {
    vec![
        Box::new(Header::default()),
        Box::new(Listed::new(CONFORMANCE, conformance::sheet)),
        Box::new(Listed::new("Provenance", provenance::sheet)),
        Box::new(Listed::new("Elements", elements::sheet)),
        Box::new(TextPane::default()),
        Box::new(SourcePane::default()),
        Box::new(Listed::new(HITS, hits).only_if(|scope| scope.has_hits())),
    ]
}

/// The messages and help of the first two findings.
fn finding_remarks<'a>(findings: impl Iterator<Item = &'a Finding>, width: usize) -> Vec<Spans> {
    let lines = findings.take(2).flat_map(|finding| {
        let help = faint(finding.help.as_ref().map(|help| format!("  {help}")).unwrap_or_default());
        wrapped(&[severity_sign(finding.severity), plain(&finding.message), help], 0, width)
    });
    lines.collect()
}

/// The document on screen, and its place in the list.
#[derive(Clone)]
pub struct Subject {
    pub opened: Arc<Opened>,
    pub scope: Arc<Scope>,
    /// The numbers of the documents in the list, in its order.
    pub listed: Arc<Vec<usize>>,
}

/// Somewhere in a pane.
#[derive(Clone, Copy)]
pub enum Bookmark {
    Row(Cursor),
    /// With the number of characters to mark.
    Position(Position, usize),
}

/// One tab of the selected document.
pub trait Pane {
    fn name(&self) -> &'static str;

    /// Whether it has a tab under this filter.
    fn applies(&self, _scope: &Scope) -> bool {
        true
    }

    /// Asks for what it lacks, and takes in what has arrived.
    fn update(&mut self, subject: &Subject, context: &mut Context<'_>);

    /// Whether it shows what was last asked of it.
    fn is_ready(&self) -> bool;

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool);

    /// For the border below.
    fn note(&self) -> String;

    /// Lines about the selection, to stand beneath the pane.
    fn remarks(&self, _width: usize) -> Vec<Spans> {
        Vec::new()
    }

    /// Handles an action, and tells whether it meant anything here.
    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool;

    /// The actions to show in the footer.
    fn offers(&self) -> Vec<Action> {
        Vec::new()
    }

    /// The link of the selected row.
    fn link(&self) -> Link;

    /// The bytes of the source that are selected, where that is more than one spot.
    fn extent(&self) -> Option<Range<usize>> {
        None
    }

    fn export(&self) -> Option<Export> {
        None
    }

    /// Where the selection is, for [`Pane::go`] to return there.
    fn bookmark(&self) -> Bookmark;

    fn go(&mut self, bookmark: Bookmark);
}
