//! The frame being drawn. All text reaches the screen through here, and none of it as a control character.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::text::{Spans, cut, faint, gap, prose, span, width_of};
use super::theme::{ACCENT, FAINT, HEADING, PLAIN, STRONG};
use crate::base::phrase::printable;
use crate::frontend::tui::action::{Action, Side};

/// One frame, with the areas in it that can be clicked.
pub struct Canvas<'a> {
    buffer: &'a mut Buffer,
    /// What a click does where. Later ones lie on top.
    pub targets: Vec<(Rect, Action)>,
    /// Where the terminal's cursor is shown, if anywhere.
    pub cursor: Option<Position>,
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer) -> Self {
        Self { buffer, targets: Vec::new(), cursor: None }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    /// Writes at the start of `area`, as much as fits. Gives the cells written, and leaves the rest in `area`.
    pub fn write(&mut self, area: &mut Rect, spans: Spans) -> Rect {
        let line = Rect { height: area.height.min(1), ..*area }.intersection(self.buffer.area);
        let mut x = line.x;
        for span in cut(spans, line.width.into()).iter().filter(|_| !line.is_empty()) {
            x = self.buffer.set_stringn(x, line.y, printable(&span.content), (line.right() - x).into(), span.style).0;
        }
        let written = Rect { width: x - line.x, ..line };
        (area.x, area.width) = (area.x + written.width, area.width - written.width);
        written
    }

    /// Writes one line, and gives the cells written.
    pub fn line(&mut self, mut area: Rect, spans: Spans) -> Rect {
        self.write(&mut area, spans)
    }

    pub fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Spans>) {
        area.rows().zip(lines).for_each(|(row, spans)| _ = self.line(row, spans));
    }

    /// Writes something that can be clicked.
    pub fn button(&mut self, area: &mut Rect, spans: Spans, action: Action) {
        let written = self.write(area, spans);
        self.targets.push((written, action));
    }

    /// Takes `width` cells off the end of `area`.
    pub fn end_of(area: &mut Rect, width: usize) -> Rect {
        let width = area.width.min(width.try_into().unwrap_or(u16::MAX));
        area.width -= width;
        Rect { x: area.right(), width, ..*area }
    }

    pub fn restyle(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    pub fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.buffer.area);
        // A wide character just outside would cover the first cell inside.
        for y in (area.top()..area.bottom()).filter(|_| area.x > 0) {
            let outside = self.buffer.cell_mut((area.x - 1, y));
            outside.filter(|cell| width_of(&[cell.symbol().into()]) > 1).map(|cell| cell.set_symbol(" "));
        }
        Clear.render(area, self.buffer);
    }

    /// Draws a border. Gives the part of its top line that a title may take, and the inside.
    pub fn border(&mut self, area: Rect, side: Side, focused: bool) -> (Rect, Rect) {
        let style = if focused { ACCENT } else { FAINT };
        Block::bordered().border_type(BorderType::Rounded).border_style(style).render(area, self.buffer);
        self.targets.push((area, Action::Panel(side)));
        (Rect { height: area.height.min(1), ..area }.inner(Margin::new(1, 0)), area.inner(Margin::new(1, 1)))
    }

    /// Writes over a border, with a space at each end and none of the border's style.
    pub fn label(&mut self, area: &mut Rect, spans: Spans) -> Rect {
        if width_of(&spans) == 0 {
            return Rect::default();
        }
        let inner = cut(spans, usize::from(area.width).saturating_sub(2));
        let spaced = [vec![gap(1)], inner, vec![gap(1)]].concat();
        self.write(area, spaced.into_iter().map(|it| span(&it.content, Style::reset().patch(it.style))).collect())
    }

    pub fn title(&mut self, area: &mut Rect, title: &str, focused: bool) {
        self.label(area, vec![span(title, if focused { HEADING } else { STRONG })]);
    }

    /// Writes into the bottom of the border around `area`: `left` at its start, and `note` at its end.
    pub fn footnote(&mut self, area: Rect, left: Spans, note: &str) {
        let Some(bottom) = area.rows().skip(1).last() else { return };
        let (mut bottom, note) = (bottom.inner(Margin::new(1, 0)), vec![faint(note)]);
        let mut end = Self::end_of(&mut bottom, width_of(&note) + 2);
        self.label(&mut end, note);
        self.label(&mut bottom, left);
    }

    /// Writes a message in place of a list that has no rows.
    pub fn notice(&mut self, area: Rect, text: &str) {
        let area = area.inner(Margin::new(2, u16::from(area.height > 6)));
        self.lines(area, prose(text, PLAIN, 0, usize::from(area.width).min(76)));
    }
}
