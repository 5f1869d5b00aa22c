//! The text for reading, with the filter's hits and the findings marked in it.

mod marks;

use std::ops::Range;
use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};

use self::marks::Marks;
use super::pager::Pager;
use super::rows::{Row, Rows, carried_over, painted};
use super::{Bookmark, Opened, Pane, Subject, TEXT, finding_remarks};
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Link, Place};
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::text::{Spans, gap, span};
use crate::frontend::tui::widgets::theme::{FAINT, HEADING, MATCH, of_severity, of_text, severity_sign};
use crate::tei::reading::{Layout, Reading};
use crate::xml::{Document, Position, Span};

/// Longer rows are hard to read, however wide the pane.
const WIDEST: usize = 96;
const GUTTER: usize = 3;
/// Of a file longer than this, the opening is shown while the rest is laid out.
const LONG_FILE: usize = 2 << 20;
const OPENING: usize = 64 << 10;

/// A document in one reading.
struct LaidOut {
    opened: Arc<Opened>,
    layout: Layout,
    is_whole: bool,
}

#[derive(Default)]
pub struct TextPane {
    reading: Reading,
    laid: Option<Arc<LaidOut>>,
    layouts: Background<(usize, Reading), Option<LaidOut>>,
    marks: Marks,
    marking: Background<(usize, Reading, String), Marks>,
    pager: Pager,
    /// The byte of the file to go to, once all is laid out.
    wanted: Option<usize>,
    /// Nothing has moved the cursor in this document, so it may go to the first hit.
    is_untouched: bool,
}

impl LaidOut {
    fn span_at(&self, offset: usize) -> Option<(&Document, Span)> {
        let document = self.opened.document.as_ref()?;
        Some((document, self.layout.span_at(document, offset)))
    }
}

impl TextPane {
    fn rows<'a>(&self, laid: &'a LaidOut) -> Rows<'a> {
        Rows { source: &laid.layout.lines, margins: &laid.layout.margins, width: Some(self.pager.size.0.max(20)) }
    }

    /// The byte of the document's own file that is under the cursor.
    fn written(&self) -> Option<usize> {
        let (_, span) = self.laid.as_ref()?.span_at(self.pager.cursor.start)?;
        (span.source == 0).then_some(span.start as usize)
    }

    fn show(&mut self, new: Option<LaidOut>) {
        let same =
            self.laid.as_ref().zip(new.as_ref()).filter(|(old, new)| old.opened.entry.file == new.opened.entry.file);
        match same {
            // The opening is a part of the whole, so the cursor holds.
            Some((old, new)) if !old.is_whole && old.opened.serial == new.opened.serial && self.wanted.is_none() => {}
            Some((old, new)) => {
                let carried = self.written().map(|at| carried_over(&old.opened.source, &new.opened.source, at));
                self.wanted = self.wanted.or(carried);
                self.pager.jump(0..0);
            }
            None => {
                (self.wanted, self.is_untouched) = (None, true);
                self.pager.jump(0..0);
            }
        }
        let old = std::mem::replace(&mut self.laid, new.map(Arc::new));
        self.pager.leave((old, std::mem::take(&mut self.marks)));
        self.marking.cancel();
        self.settle();
    }

    /// Jumps to the wanted byte, once the whole text is laid out.
    fn settle(&mut self) {
        let whole = self.laid.as_ref().filter(|laid| laid.is_whole);
        let Some((laid, document)) = whole.and_then(|laid| Some((laid, laid.opened.document.as_ref()?))) else {
            return;
        };
        if let Some(written) = self.wanted.take() {
            let offset = laid.layout.offset_near(document, written);
            self.pager.jump(offset..offset);
        }
    }

    fn text_of(&self, laid: &LaidOut, row: &Row) -> Spans {
        let (text, bytes) = (laid.layout.lines.text(), row.bytes.clone());
        let styles = laid.layout.styles(bytes.clone()).map(|(run, kind)| (run, of_text(kind)));
        let findings = self.marks.findings_in(&bytes).iter().map(|(word, number)| {
            let style = of_severity(laid.opened.entry.findings[*number].severity);
            (word.clone(), style.add_modifier(Modifier::UNDERLINED | Modifier::BOLD))
        });
        let hits = self.marks.hits_in(&bytes).iter().cloned().chain(self.pager.matches(text, bytes.clone()));
        let marks: Vec<(Range<usize>, Style)> = styles.chain(findings).chain(hits.map(|hit| (hit, MATCH))).collect();
        painted(text, bytes, |_| Style::new(), &marks)
    }
}

impl Pane for TextPane {
    fn name(&self) -> &'static str {
        TEXT
    }

    fn update(&mut self, Subject { opened, scope, .. }: &Subject, context: &mut Context<'_>) {
        let (shared, reading) = (opened.clone(), self.reading);
        self.layouts.ask((opened.serial, reading), 0, context.waker, move |job| {
            let Some(document) = &shared.document else { return Ok(None) };
            if shared.source.text().len() > LONG_FILE {
                let layout = Layout::opening(document, reading, OPENING);
                job.at_once(Some(LaidOut { opened: shared.clone(), layout, is_whole: false }));
            }
            let layout = Layout::of(document, reading);
            // Fills the table of lines here, and not on the drawing thread.
            layout.lines.position(u32::MAX);
            Ok(Some(LaidOut { opened: shared.clone(), layout, is_whole: true }))
        });
        if let Some(laid) = self.layouts.take() {
            self.show(laid.ok().flatten());
        }
        if let Some(laid) = self.laid.clone().filter(|laid| laid.is_whole && !self.layouts.is_waiting()) {
            let (question, scope) = ((opened.serial, reading, scope.filter.clone()), scope.clone());
            self.marking.ask(question, scope.serial, context.waker, move |_| Ok(Marks::of(&laid, &scope)));
        }
        if let Some(Ok(marks)) = self.marking.take() {
            self.marks = marks;
            let first = self.marks.hits.first().filter(|_| self.is_untouched);
            first.into_iter().for_each(|hit| self.pager.jump(hit.start..hit.start));
        }
        self.pager.found(context).into_iter().for_each(|found| self.pager.jump(found));
    }

    fn is_ready(&self) -> bool {
        !self.layouts.is_waiting() && !self.pager.is_seeking() && self.wanted.is_none()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect, focused: bool) {
        let laid = match self.laid.clone() {
            _ if self.wanted.is_some() => return,
            Some(laid) if laid.layout.margins.is_empty() => return canvas.notice(area, "This document has no text."),
            Some(laid) => laid,
            None if self.layouts.is_waiting() => return,
            None => return canvas.notice(area, "This file cannot be read as XML. t shows its source."),
        };
        self.pager.size = (usize::from(area.width).saturating_sub(GUTTER + 2).min(WIDEST), area.height.into());
        let rows = self.rows(&laid);
        let (top, cursor) = (self.pager.scroll(rows), rows.at(self.pager.cursor.start));
        for (row, line) in rows.walk(top, Way::Forward).zip(area.rows()) {
            let findings = self.marks.findings_in(&row.bytes).iter();
            let gravest = findings.map(|(_, number)| laid.opened.entry.findings[*number].severity).max();
            let gutter = vec![
                if row == cursor { span("▶", if focused { HEADING } else { FAINT }) } else { gap(1) },
                gravest.map_or_else(|| gap(2), severity_sign),
                gap(rows.indent(&row)),
            ];
            canvas.line(line, [gutter, self.text_of(&laid, &row)].concat());
            canvas.targets.push((line, Action::Point(Side::Detail, row.bytes.start)));
        }
    }

    fn note(&self) -> String {
        let Some(laid) = &self.laid else { return String::new() };
        let what = if laid.layout.is_of_header {
            "no text: from the header".into()
        } else {
            format!("{} reading", self.reading.name())
        };
        let percent = self.pager.cursor.start * 100 / laid.layout.lines.text().len().max(1);
        if laid.is_whole { format!("{what} · {percent}%") } else { what }
    }

    fn remarks(&self, width: usize) -> Vec<Spans> {
        let Some(laid) = &self.laid else { return Vec::new() };
        let findings = self.marks.findings_in(&self.rows(laid).at(self.pager.cursor.start).bytes);
        finding_remarks(findings.iter().map(|(_, number)| &laid.opened.entry.findings[*number]), width)
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        let Some(laid) = self.laid.clone() else { return false };
        match action {
            Action::Move(motion) => self.pager.move_cursor(self.rows(&laid), motion),
            Action::Point(_, offset) => self.pager.select(self.rows(&laid), offset),
            Action::Seek(way) => self.pager.seek(laid.layout.lines.clone(), way, context),
            Action::Reading => (self.reading, self.wanted) = (self.reading.other(), self.written().or(Some(0))),
            _ => return false,
        }
        self.is_untouched = false;
        true
    }

    fn offers(&self) -> Vec<Action> {
        vec![Action::Find]
    }

    fn link(&self) -> Link {
        let Some((document, span)) = self.laid.as_ref().and_then(|laid| laid.span_at(self.pager.cursor.start)) else {
            return Link::default();
        };
        let source = document.source(span.source);
        Place { file: source.path().into(), position: Some(source.position(span.start)), length: 0 }.into()
    }

    fn extent(&self) -> Option<Range<usize>> {
        let laid = self.laid.as_ref()?;
        let row = self.rows(laid).at(self.pager.cursor.start).bytes;
        let written = |offset| laid.span_at(offset).map(|(_, span)| span).filter(|span| span.source == 0);
        let (first, last) = (written(row.start)?.start as usize, written(row.end.saturating_sub(1))?.start as usize);
        // The tag of a name that opens the row stands just before it.
        let before = &laid.opened.source.text()[..first];
        Some(before.strip_suffix('>').map_or(first, str::len)..last.max(first))
    }

    fn bookmark(&self) -> Bookmark {
        let position = self.laid.as_ref().zip(self.written()).map(|(laid, at)| laid.opened.source.position(at as u32));
        Bookmark::Position(position.unwrap_or(Position::START), 0)
    }

    fn go(&mut self, bookmark: Bookmark) {
        if let (Bookmark::Position(position, _), Some(laid)) = (bookmark, &self.laid) {
            (self.wanted, self.is_untouched) = (Some(laid.opened.source.offset(position)), false);
            self.settle();
        }
    }
}
