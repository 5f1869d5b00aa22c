//! A sheet on screen: its selection and its scrolling.

use std::sync::Arc;

use ratatui::layout::Rect;

use super::text::{gap, span};
use super::theme::{FAINT, HEADING, SELECTED, STRONG};
use super::{Canvas, Row, Sheet};
use crate::base::phrase::thousands;
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Effect, Link};
use crate::frontend::tui::scope::serial;

/// The cells for the sign that points at the selection, and one spare at the far end.
const MARGINS: usize = 3;
/// Wide enough that no text to be found is cut off.
const UNCUT: usize = 400;

/// A selection, in terms that outlast the sheet.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    key: Option<u64>,
    index: usize,
    /// The rows on screen above it.
    above: usize,
}

#[derive(Default)]
pub struct Table {
    sheet: Arc<Sheet>,
    selected: usize,
    top: usize,
    /// How many rows were on screen when it was last drawn.
    page: usize,
    sought: Background<usize, Option<usize>>,
}

impl Table {
    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    /// Shows another sheet, at `cursor` or else at its start.
    pub fn show(&mut self, sheet: Sheet, cursor: Option<Cursor>) {
        let old = std::mem::replace(&mut self.sheet, Arc::new(sheet));
        self.sought.discard(old);
        self.restore(cursor.unwrap_or(Cursor { key: None, index: self.sheet.start, above: usize::MAX }));
    }

    pub fn cursor(&self) -> Cursor {
        let key = self.sheet.key(self.selected);
        // A list that shows its start goes on doing so.
        let above = if self.top == 0 { usize::MAX } else { self.selected.saturating_sub(self.top) };
        Cursor { key, index: self.selected, above }
    }

    /// Selects the same row if it is still there, and otherwise the one that took its place.
    pub fn restore(&mut self, cursor: Cursor) {
        let (length, start) = (self.sheet.len(), cursor.index.min(self.sheet.len()));
        let steps = 0..=start.max(length - start);
        let mut outward = steps.flat_map(|steps| [start.checked_sub(steps), Some(start + steps)]).flatten();
        let nearest = cursor.key.and_then(|key| outward.find(|index| self.sheet.key(*index) == Some(key)));
        self.select(nearest.unwrap_or(cursor.index), Way::Forward);
        self.top = self.selected.saturating_sub(cursor.above);
    }

    pub fn selected(&self) -> usize {
        self.selected
    }

    pub fn index_of(&self, key: u64) -> Option<usize> {
        (0..self.sheet.len()).find(|index| self.sheet.key(*index) == Some(key))
    }

    /// Selects the row, or the nearest that can be selected, looking first along `way`.
    pub fn select(&mut self, index: usize, way: Way) {
        let index = index.min(self.sheet.len().saturating_sub(1));
        let is_selectable = |index: &usize| self.sheet.key(*index).is_some();
        let (after, before) = ((index..self.sheet.len()).find(is_selectable), (0..=index).rfind(is_selectable));
        self.selected = if way == Way::Forward { after.or(before) } else { before.or(after) }.unwrap_or(0);
    }

    pub fn link(&self) -> Link {
        self.sheet.row(self.selected, UNCUT).map(|row| row.link).unwrap_or_default()
    }

    /// Takes in the result of a search.
    pub fn update(&mut self, context: &mut Context<'_>) {
        match self.sought.take() {
            Some(Ok(Some(index))) => self.select(index, Way::Forward),
            Some(_) => context.say_not_found(),
            None => {}
        }
    }

    pub fn is_ready(&self) -> bool {
        !self.sought.is_waiting()
    }

    /// Moves, opens or searches, and tells whether the action was one of those.
    pub fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        match action {
            Action::Move(motion) => match motion.reach(self.page) {
                (Way::Forward, rows) => self.select(self.selected.saturating_add(rows), Way::Forward),
                (Way::Backward, rows) => self.select(self.selected.saturating_sub(rows), Way::Backward),
            },
            Action::Point(_, index) => self.select(index, Way::Forward),
            Action::Open => context.effects.push(Effect::Open(self.link())),
            Action::Seek(way) => self.seek(way, context),
            _ => return false,
        }
        true
    }

    fn seek(&mut self, way: Way, context: &Context<'_>) {
        let Some(search) = context.search.cloned() else { return };
        let (sheet, from) = (self.sheet.clone(), self.selected);
        self.sought.ask(serial(), 0, context.waker, move |_| {
            let has_it = |row: Row| {
                let spans = [row.lead, row.text].into_iter().chain(row.below).flatten();
                search.pattern.is_match(&spans.map(|span| span.content).collect::<String>())
            };
            let is_it = |row: Row| row.text.first().is_some_and(|name| name.content == search.text);
            let first = |holds: &dyn Fn(Row) -> bool| {
                let mut selectable = way.round(from, sheet.len()).filter(|index| sheet.key(*index).is_some());
                selectable.find(|index| sheet.row(*index, UNCUT).is_some_and(holds))
            };
            // Whoever looks for `hi` means that, and not `graphic`.
            Ok(search.is_new.then(|| first(&is_it)).flatten().or_else(|| first(&has_it)))
        });
    }

    /// Draws it within a border that holds the sheet's title and note.
    pub fn draw_framed(&mut self, canvas: &mut Canvas<'_>, area: Rect, side: Side, focused: bool) {
        let (mut top, inside) = canvas.border(area, side, focused);
        canvas.title(&mut top, &self.sheet.title, focused);
        self.draw(canvas, inside, side, focused);
        canvas.footnote(area, Vec::new(), &self.note());
    }

    /// The sheet's note, and how far down the selection is if not all rows are on screen.
    pub fn note(&self) -> String {
        let (count, place) = (self.sheet.len(), |index| thousands(self.sheet.selectable_before(index)));
        let progress = (self.page < count).then(|| format!("{}/{}", place(self.selected + 1), place(count)));
        let parts: Vec<_> = [self.sheet.note.clone()].into_iter().chain(progress).filter(|it| !it.is_empty()).collect();
        parts.join(" · ")
    }

    pub fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, side: Side, focused: bool) {
        if self.sheet.is_empty() {
            return canvas.notice(area, &self.sheet.empty);
        }
        let width = usize::from(area.width).saturating_sub(MARGINS);
        let mut lines = area.rows();
        let head = self.sheet.head.as_ref().filter(|_| area.height > 2);
        if let Some((head, line)) = head.and_then(|head| Some((head, lines.next()?))) {
            canvas.line(line, [vec![gap(2)], head(width)].concat());
        }
        self.scroll(width, usize::from(area.height) - usize::from(head.is_some()));
        self.page = 0;
        for index in self.top.. {
            let Some((row, mut line)) = self.sheet.row(index, width).and_then(|row| Some((row, lines.next()?))) else {
                break;
            };
            let whole = Rect { height: row.height().min(area.height.into()) as u16, ..line }.intersection(area);
            let is_selectable = self.sheet.key(index).is_some();
            canvas.targets.extend(is_selectable.then_some((whole, Action::Point(side, index))));
            let is_marked = is_selectable && index == self.selected && (focused || side == Side::Main);
            let marker = if is_marked { span("▶ ", if focused { HEADING } else { FAINT }) } else { gap(2) };
            canvas.write(&mut line, [vec![marker], row.lead].concat());
            let text = canvas.write(&mut line, row.text);
            if is_marked {
                canvas.restyle(text, if focused { SELECTED } else { STRONG });
            }
            canvas.line(line, row.tail);
            for (spans, line) in row.below.into_iter().zip(&mut lines) {
                canvas.line(line, [vec![gap(2)], spans].concat());
            }
            self.page += 1;
        }
    }

    /// Brings the selection into view with the headings above it, and leaves no room unused at the end.
    fn scroll(&mut self, width: usize, height: usize) {
        let sheet = &self.sheet;
        let first_that_fits = |last: usize| {
            let mut used = 0;
            let fitting = (0..=last).rev().take_while(|index| {
                used += sheet.row(*index, width).map_or(1, |row| row.height());
                used <= height
            });
            fitting.last().unwrap_or(last)
        };
        let headings = (0..self.selected).rev().take_while(|index| sheet.key(*index).is_none()).count();
        let top = self.top.min(self.selected - headings).min(first_that_fits(sheet.len() - 1));
        // A short row after the selection shows too, so that the end of the list is seen coming.
        let looks_ahead = height > 4 && sheet.row(self.selected + 1, width).is_some_and(|next| next.height() == 1);
        self.top = top.max(first_that_fits(self.selected + usize::from(looks_ahead)).min(self.selected));
        let is_blank = |row: Row| row.lead.is_empty() && row.text.is_empty();
        self.top += usize::from(self.top < self.selected && sheet.row(self.top, width).is_some_and(is_blank));
    }
}
