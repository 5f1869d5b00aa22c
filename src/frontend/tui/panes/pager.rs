//! A cursor in a long text, and the rows on screen around it.

use std::ops::Range;
use std::sync::Arc;

use super::rows::{Row, Rows};
use crate::frontend::tui::action::{Motion, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::{Context, Search};
use crate::frontend::tui::scope::serial;
use crate::xml::Source;

#[derive(Default)]
pub struct Pager {
    /// A range of bytes. It is empty unless a jump marked something there.
    pub cursor: Range<usize>,
    /// A byte of the first row on screen. `None` after a jump, which is then shown with some lines above it.
    pub top: Option<usize>,
    /// The width and the height of the text as it was last drawn.
    pub size: (usize, usize),
    search: Option<Search>,
    sought: Background<usize, Option<Range<usize>>>,
}

impl Pager {
    pub fn jump(&mut self, bytes: Range<usize>) {
        (self.cursor, self.top) = (bytes, None);
    }

    /// Puts the cursor on the first thing in the row that holds a byte.
    pub fn select(&mut self, rows: Rows<'_>, offset: usize) {
        let row = rows.at(offset);
        let text = &rows.source.text().as_bytes()[row.bytes.clone()];
        let start = row.bytes.start + text.iter().position(|byte| !byte.is_ascii_whitespace()).unwrap_or(0);
        self.cursor = start..start;
    }

    pub fn move_cursor(&mut self, rows: Rows<'_>, motion: Motion) {
        let (way, count) = motion.reach(self.size.1);
        let after = |offset| match motion {
            Motion::End(Way::Backward) => rows.at(0),
            Motion::End(Way::Forward) => rows.at(rows.source.text().trim_ascii_end().len()),
            _ => rows.walk(rows.at(offset), way).take(count + 1).last().unwrap_or_else(|| rows.at(offset)),
        };
        if matches!(motion, Motion::Notch(_) | Motion::HalfPage(_) | Motion::Page(_)) {
            self.top = self.top.map(|top| after(top).bytes.start);
        }
        self.select(rows, after(self.cursor.start).bytes.start);
    }

    /// The first row on screen, such that the cursor is too.
    pub fn scroll(&mut self, rows: Rows<'_>) -> Row {
        let (cursor, height) = (rows.at(self.cursor.start), self.size.1);
        let top = self.top.map_or(0, |top| rows.at(top).bytes.start);
        let reach = if self.top.is_some() { height } else { height / 3 + 1 };
        let above = rows.walk(cursor.clone(), Way::Backward).take(reach).take_while(|row| row.bytes.start >= top);
        let top = above.last().unwrap_or(cursor);
        self.top = Some(top.bytes.start);
        top
    }

    /// Sets off a search, whose result [`Pager::found`] gives.
    pub fn seek(&mut self, source: Arc<Source>, way: Way, context: &Context<'_>) {
        let Some(Search { pattern, .. }) = context.search.cloned() else { return };
        let cursor = self.cursor.clone();
        self.sought.ask(serial(), 0, context.waker, move |_| {
            let text = source.text();
            let found = match way {
                Way::Forward => pattern.find_at(text, cursor.end.min(text.len())).or_else(|| pattern.find(text)),
                Way::Backward => {
                    let earlier = pattern.find_iter(text).take_while(|found| found.start() < cursor.start);
                    earlier.last().or_else(|| pattern.find_iter(text).last())
                }
            };
            Ok(found.map(|found| found.range()))
        });
    }

    /// The result of the last search, once it has arrived.
    pub fn found(&mut self, context: &mut Context<'_>) -> Option<Range<usize>> {
        self.search = context.search.cloned();
        let found = self.sought.take()?.ok().flatten();
        if found.is_none() {
            context.say_not_found();
        }
        found
    }

    pub fn is_seeking(&self) -> bool {
        self.sought.is_waiting()
    }

    /// Gives up a search in a text that has been replaced, and frees that text away from the drawing thread.
    pub fn leave(&mut self, old: impl Send + 'static) {
        self.sought.cancel();
        self.sought.discard(old);
    }

    /// Where what is being searched for stands among these bytes.
    pub fn matches(&self, text: &str, bytes: Range<usize>) -> Vec<Range<usize>> {
        let found = self.search.iter().flat_map(|search| search.pattern.find_iter(&text[bytes.clone()]));
        found.map(|found| bytes.start + found.start()..bytes.start + found.end()).collect()
    }
}
