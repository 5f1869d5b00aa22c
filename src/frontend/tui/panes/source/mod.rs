//! The file as it is written. Only what is on screen is ever laid out.

mod paint;

use std::ops::Range;
use std::sync::Arc;

use ratatui::layout::Rect;

use self::paint::{findings_on, fitting, mark, paint};

use super::pager::Pager;
use super::rows::{Row, Rows, carried_over};
use super::{Bookmark, Opened, Pane, SOURCE, Subject, finding_remarks};
use crate::base::phrase::thousands;
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Effect, Link, Place};
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::text::{Spans, faint, gap, span};
use crate::frontend::tui::widgets::theme::{FAINT, HEADING, MATCH, SELECTED, severity_sign};
use crate::xml::Position;

/// The characters by which `←` and `→` scroll.
const SIDESTEP: u32 = 20;

#[derive(Default)]
pub struct SourcePane {
    opened: Option<Arc<Opened>>,
    pager: Pager,
    /// The characters scrolled off to the left, if lines are cut and not wrapped.
    cut_at: Option<u32>,
}

impl SourcePane {
    fn rows<'a>(&self, opened: &'a Opened) -> Rows<'a> {
        Rows { source: &opened.source, margins: &[], width: self.cut_at.is_none().then_some(self.pager.size.0.max(20)) }
    }

    fn position(&self, opened: &Opened) -> Position {
        opened.source.position(self.pager.cursor.start as u32)
    }

    fn jump(&mut self, opened: &Opened, bytes: Range<usize>) {
        self.pager.jump(bytes);
        let column = self.position(opened).column;
        let shift = if (column as usize) < self.pager.size.0 * 3 / 4 { 0 } else { column.saturating_sub(SIDESTEP) };
        self.cut_at = self.cut_at.map(|_| shift);
    }

    fn text_of(&self, opened: &Opened, row: &Row, focused: bool) -> Spans {
        let (source, text) = (&opened.source, opened.source.text());
        let start =
            self.cut_at.map_or(row.bytes.start, |cut| source.offset(Position { line: row.line, column: cut + 1 }));
        let bytes = fitting(text, start..row.bytes.end, self.pager.size.0);
        let mut marks: Vec<_> = findings_on(opened, row).iter().map(|finding| mark(opened, finding)).collect();
        marks.extend(self.pager.matches(text, bytes.clone()).into_iter().map(|found| (found, MATCH)));
        marks.push((self.pager.cursor.clone(), if focused { SELECTED } else { MATCH }));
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
            let cursor = carried(self.pager.cursor.start);
            (self.pager.cursor, self.pager.top) = (cursor..cursor, self.pager.top.map(carried));
            if let Some(index) = scope.query.first_finding(&opened.entry.findings).filter(|_| same.is_none()) {
                self.go(Bookmark::Position(opened.entry.findings[index].start, 0));
            }
            self.pager.leave(old);
        }
        self.pager.found(context).into_iter().for_each(|found| self.jump(opened, found));
    }

    fn is_ready(&self) -> bool {
        !self.pager.is_seeking()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool) {
        let Some(opened) = self.opened.clone() else { return };
        let digits = opened.source.line_count().to_string().len();
        self.pager.size = (usize::from(area.width).saturating_sub(digits + 5), area.height.into());
        let rows = self.rows(&opened);
        let (top, cursor) = (self.pager.scroll(rows), rows.at(self.pager.cursor.start));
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
        let findings = findings_on(opened, &self.rows(opened).at(self.pager.cursor.start));
        let from = findings.iter().position(|finding| finding.start == self.position(opened)).unwrap_or(0);
        finding_remarks(findings.iter().skip(from), width)
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        let Some(opened) = self.opened.clone() else { return false };
        match (action, self.cut_at) {
            (Action::Move(motion), _) => self.pager.move_cursor(self.rows(&opened), motion),
            (Action::Point(_, offset), _) => self.pager.select(self.rows(&opened), offset),
            (Action::Seek(way), _) => self.pager.seek(opened.source.clone(), way, context),
            (Action::Open, _) => context.effects.push(Effect::Act(Action::Follow)),
            (Action::Wrap, cut) => {
                self.cut_at = cut.xor(Some(0));
                self.jump(&opened, self.pager.cursor.clone());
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
        Some(self.rows(opened).at(self.pager.cursor.start).bytes)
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
