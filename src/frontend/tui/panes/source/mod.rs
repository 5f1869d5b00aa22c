//! The file as it is written. Only what is on screen is ever laid out.

mod paint;
mod rows;
mod syntax;

use std::ops::Range;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::paint::{findings_on, fitting, mark, paint};
use self::rows::{Row, Rows, carried_over};
pub use self::syntax::Syntax;
use super::{Bookmark, Opened, Pane, SOURCE, Subject};
use crate::base::phrase::thousands;
use crate::frontend::tui::action::{Action, Motion, Side, Way};
use crate::frontend::tui::context::{Context, Search};
use crate::frontend::tui::derived::Derived;
use crate::frontend::tui::link::{Effect, Link, Place};
use crate::frontend::tui::scope::serial;
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::text::{Spans, faint, gap, plain, span, wrapped};
use crate::frontend::tui::widgets::theme::{FAINT, HEADING, MATCH, SELECTED, severity_sign};
use crate::xml::Position;

/// The characters by which `←` and `→` scroll.
const SIDESTEP: u32 = 20;

#[derive(Default)]
pub struct SourcePane {
    opened: Option<Arc<Opened>>,
    /// In bytes. It is empty unless a jump marked something there.
    cursor: Range<usize>,
    /// A byte of the first row on screen. `None` after a jump, which is then shown with some lines above it.
    top: Option<usize>,
    /// The characters scrolled off to the left, if lines are cut and not wrapped.
    cut_at: Option<u32>,
    /// Of the text as last drawn.
    size: (usize, usize),
    search: Option<Search>,
    sought: Derived<usize, Option<Range<usize>>>,
}

impl SourcePane {
    fn rows<'a>(&self, opened: &'a Opened) -> Rows<'a> {
        Rows { source: &opened.source, width: self.cut_at.is_none().then_some(self.size.0.max(20)) }
    }

    fn position(&self, opened: &Opened) -> Position {
        opened.source.position(self.cursor.start as u32)
    }

    fn jump(&mut self, opened: &Opened, bytes: Range<usize>) {
        (self.cursor, self.top) = (bytes, None);
        let column = self.position(opened).column;
        let shift = if (column as usize) < self.size.0 * 3 / 4 { 0 } else { column.saturating_sub(SIDESTEP) };
        self.cut_at = self.cut_at.map(|_| shift);
    }

    /// Puts the cursor on the first thing in a row.
    fn select(&mut self, opened: &Opened, row: &Row) {
        let text = &opened.source.text().as_bytes()[row.bytes.clone()];
        let start = row.bytes.start + text.iter().position(|byte| !byte.is_ascii_whitespace()).unwrap_or(0);
        self.cursor = start..start;
    }

    fn travel(&mut self, opened: &Opened, motion: Motion) {
        let (rows, (way, count)) = (self.rows(opened), motion.reach(self.size.1));
        let after = |offset| match motion {
            Motion::End(Way::Backward) => rows.at(0),
            Motion::End(Way::Forward) => rows.at(opened.source.text().trim_ascii_end().len()),
            _ => rows.walk(rows.at(offset), way).take(count + 1).last().unwrap_or_else(|| rows.at(offset)),
        };
        if matches!(motion, Motion::Notch(_) | Motion::HalfPage(_) | Motion::Page(_)) {
            self.top = self.top.map(|top| after(top).bytes.start);
        }
        self.select(opened, &after(self.cursor.start));
    }

    fn seek(&mut self, opened: Arc<Opened>, way: Way, context: &Context<'_>) {
        let Some(Search { pattern, .. }) = context.search.cloned() else { return };
        let cursor = self.cursor.clone();
        self.sought.ask(serial(), 0, context.waker, move |_| {
            let text = opened.source.text();
            let found = match way {
                Way::Forward => pattern.find_at(text, cursor.end).or_else(|| pattern.find(text)),
                Way::Backward => {
                    let earlier = pattern.find_iter(text).take_while(|found| found.start() < cursor.start);
                    earlier.last().or_else(|| pattern.find_iter(text).last())
                }
            };
            Ok(found.map(|found| found.range()))
        });
    }

    /// The first row on screen, such that the cursor is too.
    fn scroll(&self, rows: Rows<'_>) -> Row {
        let (cursor, height) = (rows.at(self.cursor.start), self.size.1);
        let top = self.top.map_or(0, |top| rows.at(top).bytes.start);
        let reach = if self.top.is_some() { height } else { height / 3 + 1 };
        let above = rows.walk(cursor.clone(), Way::Backward).take(reach).take_while(|row| row.bytes.start >= top);
        above.last().unwrap_or(cursor)
    }

    fn text_of(&self, opened: &Opened, row: &Row, focused: bool) -> Spans {
        let (source, text) = (&opened.source, opened.source.text());
        let start =
            self.cut_at.map_or(row.bytes.start, |cut| source.offset(Position { line: row.line, column: cut + 1 }));
        let bytes = fitting(text, start..row.bytes.end, self.size.0);
        let mut marks: Vec<_> = findings_on(opened, row).iter().map(|finding| mark(opened, finding)).collect();
        let found = self.search.iter().flat_map(|search| search.pattern.find_iter(&text[bytes.clone()]));
        marks.extend(found.map(|found| (start + found.start()..start + found.end(), MATCH)));
        marks.push((self.cursor.clone(), if focused { SELECTED } else { MATCH }));
        paint(opened, bytes, &marks)
    }
}

impl Pane for SourcePane {
    fn name(&self) -> &'static str {
        SOURCE
    }

    fn update(&mut self, Subject { opened, scope, .. }: &Subject, context: &mut Context<'_>) {
        if self.opened.as_ref().is_none_or(|old| old.serial != opened.serial) {
            let old = self.opened.replace(opened.clone());
            let same = old.as_ref().filter(|old| old.entry.file == opened.entry.file);
            let carried = |offset| same.map_or(0, |old| carried_over(&old.source, &opened.source, offset));
            let cursor = carried(self.cursor.start);
            (self.cursor, self.top) = (cursor..cursor, self.top.map(carried));
            if let Some(index) = scope.query.first_finding(&opened.entry.findings).filter(|_| same.is_none()) {
                self.go(Bookmark::Position(opened.entry.findings[index].start, 0));
            }
            self.sought.cancel();
            self.sought.discard(old);
        }
        self.search = context.search.cloned();
        match self.sought.take() {
            Some(Ok(Some(found))) => self.jump(opened, found),
            Some(_) => context.say_not_found(),
            None => {}
        }
    }

    fn is_ready(&self) -> bool {
        !self.sought.is_waiting()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool) {
        let Some(opened) = self.opened.clone() else { return };
        let digits = opened.source.line_count().to_string().len();
        self.size = (usize::from(area.width).saturating_sub(digits + 5), area.height.into());
        let rows = self.rows(&opened);
        let (top, cursor) = (self.scroll(rows), rows.at(self.cursor.start));
        self.top = Some(top.bytes.start);
        for (row, line) in rows.walk(top, Way::Forward).zip(area.rows()) {
            let number = if row.starts_line { format!("{:>digits$}", row.line) } else { " ".repeat(digits) };
            let gravest = findings_on(&opened, &row).iter().map(|finding| finding.severity).max();
            let is_current = row == cursor && focused;
            let gutter = vec![
                if row == cursor { span("▶", if focused { HEADING } else { FAINT }) } else { gap(1) },
                if is_current { span(number, SELECTED) } else { faint(number) },
                gap(1),
                gravest.map_or_else(|| faint("│ "), severity_sign),
            ];
            canvas.line(line, [gutter, self.text_of(&opened, &row, focused)].concat());
            canvas.targets.push((line, Action::Point(Side::Detail, row.bytes.start)));
        }
    }

    fn note(&self) -> String {
        let note = |it: &Arc<Opened>| {
            format!("line {}/{}", thousands(self.position(it).line), thousands(it.source.line_count()))
        };
        self.opened.as_ref().map(note).unwrap_or_default()
    }

    fn remarks(&self, width: usize) -> Vec<Spans> {
        let Some(opened) = &self.opened else { return Vec::new() };
        let findings = findings_on(opened, &self.rows(opened).at(self.cursor.start));
        let from = findings.iter().position(|finding| finding.start == self.position(opened)).unwrap_or(0);
        let lines = findings.iter().skip(from).take(2).flat_map(|finding| {
            let help = faint(finding.help.as_ref().map(|help| format!("  {help}")).unwrap_or_default());
            wrapped(&[severity_sign(finding.severity), plain(&finding.message), help], 0, width)
        });
        lines.collect()
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        let Some(opened) = self.opened.clone() else { return false };
        match (action, self.cut_at) {
            (Action::Move(motion), _) => self.travel(&opened, motion),
            (Action::Point(_, offset), _) => self.select(&opened, &self.rows(&opened).at(offset)),
            (Action::Seek(way), _) => self.seek(opened, way, context),
            (Action::Open, _) => context.effects.push(Effect::Act(Action::Follow)),
            (Action::Wrap, cut) => {
                self.cut_at = cut.xor(Some(0));
                self.jump(&opened, self.cursor.clone());
            }
            (Action::Right, Some(cut)) => self.cut_at = Some(cut + SIDESTEP),
            (Action::Left, Some(cut @ 1..)) => self.cut_at = Some(cut.saturating_sub(SIDESTEP)),
            _ => return false,
        }
        true
    }

    fn offers(&self) -> Vec<Action> {
        vec![Action::Find, Action::Wrap]
    }

    fn link(&self) -> Link {
        self.opened.as_ref().map(|opened| Place::of(&opened.entry, self.position(opened)).into()).unwrap_or_default()
    }

    fn extent(&self) -> Option<Range<usize>> {
        let opened = self.opened.as_ref()?;
        Some(self.rows(opened).at(self.cursor.start).bytes)
    }

    fn bookmark(&self) -> Bookmark {
        Bookmark::Position(self.opened.as_ref().map_or(Position::START, |opened| self.position(opened)), 0)
    }

    fn go(&mut self, bookmark: Bookmark) {
        if let (Bookmark::Position(position, length), Some(opened)) = (bookmark, self.opened.clone()) {
            let end = Position { column: position.column.saturating_add(length as u32), ..position };
            self.jump(&opened, opened.source.offset(position)..opened.source.offset(end));
        }
    }
}
