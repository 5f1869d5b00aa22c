//! Where the pointers under the cursor lead.

use std::ops::Range;
use std::sync::Arc;

use crate::base::phrase::{clipped, counted};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Effect, Link, Place, Topic};
use crate::frontend::tui::panes::Opened;
use crate::frontend::tui::widgets::text::{Spans, faint, fitted, plain, span};
use crate::frontend::tui::widgets::theme::{ACCENT, BAD};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};
use crate::tei::pointers::{Destination, Pointers};
use crate::xml::{Document, Position, chars};

const MOST: usize = 30;
const PREVIEWED: usize = 2;

/// One pointer, and what following it does.
#[derive(Clone)]
struct Lead {
    pointer: String,
    /// The pointer, and a few words on what it leads to.
    preview: Spans,
    effect: Effect,
}

/// The pointers under the cursor.
#[derive(Default)]
pub struct Leads {
    found: Vec<Lead>,
    leads: Background<(usize, Range<usize>), Vec<Lead>>,
}

impl Leads {
    /// Looks at the pointers that are written in these bytes, or in a start tag that they begin.
    pub fn update(&mut self, opened: &Arc<Opened>, bytes: Option<Range<usize>>, context: &Context<'_>) {
        let Some(bytes) = bytes else {
            self.found.clear();
            return self.leads.cancel();
        };
        let opened = opened.clone();
        self.leads.ask((opened.serial, bytes.clone()), 0, context.waker, move |_| Ok(find(&opened, bytes)));
        if let Some(Ok(found)) = self.leads.take() {
            self.found = found;
        }
    }

    pub fn is_ready(&self) -> bool {
        !self.leads.is_waiting()
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// The lines that are shown beneath the pane.
    pub fn remarks(&self) -> Vec<Spans> {
        let mut lines: Vec<Spans> = self.found.iter().take(PREVIEWED).map(|lead| lead.preview.clone()).collect();
        let more = self.found.len() - lines.len();
        lines.extend((more > 0).then(|| vec![faint(format!("  and {}", counted(more, "more pointer")))]));
        lines
    }

    pub fn follow(&self) -> Effect {
        match self.found.as_slice() {
            [] => Effect::Say("there is no pointer here".into()),
            [only] => only.effect.clone(),
            _ => {
                let leads = Arc::new(self.found.clone());
                Effect::Menu(Topic::new("pointers", move |_, _| {
                    let mut sheet = Sheet::new("Follow", "");
                    sheet.each(
                        leads.clone(),
                        |lead| key_of(&lead.pointer),
                        |lead, width| Row::new(fitted(lead.preview.clone(), width)).link(lead.effect.clone()),
                    );
                    Ok(sheet)
                }))
            }
        }
    }
}

fn find(opened: &Opened, bytes: Range<usize>) -> Vec<Lead> {
    let tags = opened.elements_over(bytes.clone()).filter(|element| element.start_tag().end as usize > bytes.start);
    let tags: Vec<_> = tags.filter(|element| element.attributes().len() > 0).take(MOST).collect();
    let corpus = opened.entry.member_of.as_ref().filter(|_| !tags.is_empty());
    let corpus = corpus.and_then(|file| opened.reader.read(file).document.ok());
    let pointers = Pointers::new(opened.reader.clone()).with_registers(opened.registers.clone());
    let mut other = None;
    let mut leads: Vec<Lead> = Vec::new();
    for (pointer, _, destination) in tags.into_iter().flat_map(|tag| pointers.follow(tag, corpus.as_ref())).take(MOST) {
        let (words, effect) = match destination {
            Destination::Place { file, position } => {
                let own = opened.document.as_ref().filter(|document| document.path() == file);
                if own.is_none() && other.as_ref().is_none_or(|other: &Document| other.path() != file) {
                    other = opened.reader.read(&file).document.ok();
                }
                let target = own.or(other.as_ref()).and_then(|document| describe(document, position));
                let name = if own.is_some() {
                    "line ".into()
                } else {
                    format!("{}:", file.file_name().unwrap_or_default().display())
                };
                let words = vec![faint(format!("{name}{}  ", position.line)), plain(target.unwrap_or_default())];
                (words, Effect::Open(Link::from(Place { file, position: Some(position), length: 0 })))
            }
            Destination::Outside(address) => {
                (vec![faint("outside the corpus; following it copies it")], Effect::Copy(address))
            }
            Destination::Dead(reason) => {
                (vec![span(format!("✗ {reason}"), BAD)], Effect::Say(format!("{pointer}: {reason}")))
            }
        };
        if leads.iter().all(|lead| lead.pointer != pointer) {
            let preview = [vec![span(format!("{} → ", clipped(&pointer, 50)), ACCENT)], words].concat();
            leads.push(Lead { pointer, preview, effect });
        }
    }
    leads
}

/// `<person> Ada Ek`.
fn describe(document: &Document, position: Position) -> Option<String> {
    let offset = document.source(0).offset(position) as u32;
    let element = document.root().descendant_elements().find(|it| it.is_own() && it.span().start >= offset)?;
    let text = element.text().trim_ascii_start();
    Some(format!("<{}> {}", element.written_name(), chars::collapse(&text[..text.floor_char_boundary(400)])))
}
