//! The line that the user types in, with readline keys, history and completion.

use std::sync::atomic::Ordering;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Position, Rect};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use crate::base::phrase::printable;
use crate::corpus::query::{Completions, Problem, complete};
use crate::frontend::tui::action::{Action, Key, Side, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::Export;
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::text::{Spans, ending, faint, fitted, gap, plain, span, wrapped};
use crate::frontend::tui::widgets::theme::{BAD, HEADING, SELECTED, STRONG};

const CHOICES: usize = 6;

#[derive(Clone)]
pub enum Purpose {
    Filter,
    XPath,
    Find,
    Export(Export),
}

impl Purpose {
    pub fn label(&self) -> &'static str {
        match self {
            Self::Filter => "/",
            Self::XPath => "XPath:",
            Self::Find => "Find:",
            Self::Export(_) => "Export to:",
        }
    }
}

pub struct Prompt {
    pub purpose: Purpose,
    /// What is wrong with the text, or doubtful about it. It is shown where nothing can complete the text.
    pub doubt: Option<Problem>,
    /// Enter was refused, so the problem is shown in any case.
    pub is_refused: bool,
    input: Input,
    /// Earlier entries, and last the text being typed.
    history: Vec<String>,
    recalled: usize,
    completions: Completions,
    choice: Option<usize>,
    completer: Background<String, Completions>,
    /// The completions have not been asked for yet.
    is_held_back: bool,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: String, mut history: Vec<String>) -> Self {
        history.push(String::new());
        let (recalled, (doubt, completions, choice, completer)) = (history.len() - 1, Default::default());
        Self {
            purpose,
            doubt,
            is_refused: false,
            input: Input::new(text),
            history,
            recalled,
            completions,
            choice,
            completer,
            is_held_back: false,
        }
    }

    pub fn text(&self) -> &str {
        self.input.value()
    }

    fn before_cursor(&self) -> &str {
        let end = self.text().char_indices().nth(self.input.cursor()).map_or(self.text().len(), |(at, _)| at);
        &self.text()[..end]
    }

    /// In a large corpus, to gather completions would slow the filter, so they wait while that `is_running`.
    pub fn update(&mut self, context: &Context<'_>, is_running: bool) {
        self.is_held_back = is_running && matches!(self.purpose, Purpose::Filter);
        if self.is_held_back {
            self.completer.cancel();
        } else if let Purpose::Filter = self.purpose {
            let (typed, snapshot) = (self.before_cursor().to_owned(), context.scope.snapshot.clone());
            let revision = std::sync::Arc::as_ptr(&snapshot).addr();
            self.completer.ask(typed.clone(), revision, context.waker, move |job| {
                let mut completions = complete(&typed, snapshot.collection(), &job.superseded())?;
                anyhow::ensure!(!job.superseded().load(Ordering::Relaxed), "superseded");
                completions.choices.retain(|(choice, _)| typed.get(completions.replace.clone()) != Some(choice));
                Ok(completions)
            });
            if let Some(completions) = self.completer.take() {
                self.completions = completions.unwrap_or_default();
                self.choice = self.choice.filter(|choice| *choice < self.completions.choices.len());
            }
        }
    }

    pub fn is_ready(&self) -> bool {
        !self.is_held_back && !self.completer.is_waiting()
    }

    /// Whether the key was used here. Enter is, while a completion is selected.
    pub fn key(&mut self, event: KeyEvent) -> bool {
        let count = self.completions.choices.len();
        match (Key::of(event), self.choice) {
            (Key::Code(KeyCode::Enter | KeyCode::Esc), None) => return false,
            (Key::Code(KeyCode::Enter | KeyCode::Tab), choice) => self.complete(choice.unwrap_or(0)),
            (Key::Code(KeyCode::Esc), Some(_)) => self.choice = None,
            (Key::Code(KeyCode::Up | KeyCode::BackTab) | Key::Ctrl('p'), Some(choice)) => {
                self.choice = choice.checked_sub(1)
            }
            (Key::Code(KeyCode::Up) | Key::Ctrl('p'), None) => self.recall(Way::Backward),
            (Key::Code(KeyCode::Down) | Key::Ctrl('n'), None) if self.recalled + 1 < self.history.len() => {
                self.recall(Way::Forward);
            }
            (Key::Code(KeyCode::Down) | Key::Ctrl('n'), choice) if count > 0 => {
                self.choice = Some(choice.map_or(0, |choice| (choice + 1) % count));
            }
            (Key::Ctrl('d'), _) => self.edit(InputRequest::DeleteNextChar),
            (Key::Char(letter), _) if event.modifiers == KeyModifiers::ALT => match letter {
                'b' => self.edit(InputRequest::GoToPrevWord),
                'f' => self.edit(InputRequest::GoToNextWord),
                'd' => self.edit(InputRequest::DeleteNextWord),
                _ => return false,
            },
            _ => to_input_request(&Event::Key(event)).into_iter().for_each(|request| self.edit(request)),
        }
        true
    }

    pub fn paste(&mut self, text: &str) {
        let line: String = text.trim().chars().take(10_000).map(|it| if it.is_control() { ' ' } else { it }).collect();
        self.replace(self.before_cursor().len(), &line);
    }

    pub fn complete(&mut self, choice: usize) {
        if let Some((text, _)) = self.completions.choices.get(choice).cloned().filter(|_| self.is_ready()) {
            self.replace(self.completions.replace.start, &text);
        }
    }

    /// Puts `text` in place of the bytes from `start` to the cursor.
    fn replace(&mut self, start: usize, text: &str) {
        let (before, after) = self.text().split_at(self.before_cursor().len());
        let before = format!("{}{text}", before.get(..start).unwrap_or(before));
        self.input = Input::new(format!("{before}{after}")).with_cursor(before.chars().count());
        (self.choice, self.is_refused) = (None, false);
    }

    fn edit(&mut self, request: InputRequest) {
        self.input.handle(request);
        (self.choice, self.is_refused) = (None, false);
    }

    fn recall(&mut self, way: Way) {
        self.history[self.recalled] = self.text().into();
        self.recalled = if way == Way::Forward { self.recalled + 1 } else { self.recalled.saturating_sub(1) };
        self.input = Input::new(self.history[self.recalled].clone());
        self.is_refused = false;
    }

    /// Draws the text in `line`, and completions or a problem in `below`.
    pub fn draw(&self, canvas: &mut Canvas<'_>, mut line: Rect, below: Rect) {
        canvas.write(&mut line, vec![span(format!(" {} ", self.purpose.label()), HEADING)]);
        let (typed, rest) = self.text().split_at(self.before_cursor().len());
        let shown = ending(&printable(typed), usize::from(line.width).saturating_sub(1));
        let hidden = printable(typed).width().saturating_sub(shown.width());
        let start = line.x;
        canvas.write(&mut line, vec![span(shown, STRONG)]);
        canvas.cursor = (!line.is_empty()).then_some(Position::new(line.x, line.y));
        canvas.line(line, vec![span(rest, STRONG)]);

        let column = |byte: usize| {
            let width = printable(self.text().get(..byte).unwrap_or_default()).width().saturating_sub(hidden);
            usize::from(start) + width
        };
        match &self.doubt {
            Some(problem) if self.is_refused || self.completions.choices.is_empty() => {
                let mut lines = wrapped(&[span(&problem.message, BAD)], 1, below.width.saturating_sub(3).into());
                lines.extend(
                    problem
                        .help
                        .iter()
                        .flat_map(|help| wrapped(&[plain(help)], 1, below.width.saturating_sub(3).into())),
                );
                let area = Rect { height: below.height.min(lines.len().min(6) as u16 + 2), ..below };
                canvas.clear(area);
                let (mut top, inside) = canvas.border(area, Side::Main, false);
                canvas.lines(inside, lines);
                let (from, to) = (column(problem.at.start), column(problem.at.end));
                let mut under = Canvas::end_of(&mut top, usize::from(area.right()).saturating_sub(from));
                canvas.label(&mut under, vec![span("^".repeat(to.saturating_sub(from).max(1)), BAD)]);
            }
            _ => self.draw_choices(canvas, below, column(self.completions.replace.start)),
        }
    }

    fn draw_choices(&self, canvas: &mut Canvas<'_>, room: Rect, column: usize) {
        let choices = &self.completions.choices;
        let Some(names) = choices.iter().map(|(name, _)| name.width().min(40) + 2).max() else { return };
        let notes = choices.iter().map(|(_, note)| note.width()).max().unwrap_or(0);
        let width = room.width.min((names + notes + 4).clamp(22, 200) as u16);
        let x = column.saturating_sub(2).min((room.width - width).into()) as u16;
        let area = Rect { x, width, height: room.height.min(choices.len().min(CHOICES) as u16 + 2), ..room };
        canvas.clear(area);
        let (_, inside) = canvas.border(area, Side::Main, false);
        let first = self.choice.map_or(0, |choice| (choice + 1).saturating_sub(inside.height.into()));
        for ((index, (name, note)), line) in choices.iter().enumerate().skip(first).zip(inside.rows()) {
            let spans: Spans = [vec![gap(1)], fitted(vec![plain(name)], names), vec![faint(note)]].concat();
            canvas.line(line, spans);
            if self.choice == Some(index) {
                canvas.restyle(line, SELECTED);
            }
            canvas.targets.push((line, Action::Complete(index)));
        }
        let more = choices.len().saturating_sub(first + usize::from(inside.height));
        canvas.footnote(area, Vec::new(), &if more > 0 { format!("↓ {more} more") } else { String::new() });
    }
}
