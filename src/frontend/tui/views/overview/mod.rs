//! The corpus on one screen. Each figure can be selected, and opens what it counts.

mod board;

use std::sync::Arc;

use ratatui::layout::{Margin, Rect};

use self::board::Board;
use super::{Destination, View};
use crate::base::phrase::counted;
use crate::corpus::index::Listing;
use crate::frontend::report::glance::{Figure, Glance, Tone};
use crate::frontend::tui::action::{Action, Motion, Side, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Effect, Export, Link, Opens};
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::text::plain;
use crate::frontend::tui::widgets::theme::{PICKED_BAR, SELECTED};

#[derive(Default)]
pub struct Overview {
    glance: Arc<Glance>,
    glances: Background<String, Glance>,
    /// What to say if no document matches.
    empty_message: String,
    /// As last drawn.
    board: Board,
    /// The term of the selected figure, which outlasts a new count. The first figure has none.
    selected: String,
    /// The first line of the board that is on screen.
    top: u16,
    trail: Vec<String>,
}

impl Overview {
    fn figures(&self) -> impl Iterator<Item = (Rect, &Figure)> {
        self.board.pieces.iter().filter_map(|piece| Some((piece.area, piece.figure.as_ref()?)))
    }

    fn current(&self) -> Option<(Rect, &Figure)> {
        self.figures().find(|(_, figure)| figure.term == self.selected).or_else(|| self.figures().next())
    }

    /// The nearest figure above or below.
    fn vertical(&self, way: Way) -> Option<&Figure> {
        let (from, _) = self.current()?;
        let distance = |to: Rect| {
            let lines =
                if way == Way::Forward { to.y.checked_sub(from.bottom()) } else { from.y.checked_sub(to.bottom()) };
            let aside = to.x.saturating_sub(from.right() - 1).max(from.x.saturating_sub(to.right() - 1));
            Some((u32::from(lines?) * 4 + u32::from(aside), to.x.abs_diff(from.x)))
        };
        self.figures().filter_map(|(to, figure)| Some((distance(to)?, figure))).min_by_key(|it| it.0).map(|it| it.1)
    }

    /// The nearest figure to one side, in the same band of the board.
    fn sideways(&self, way: Way) -> Option<&Figure> {
        let (from, _) = self.current()?;
        let distance = |to: Rect| {
            let cells =
                if way == Way::Forward { to.x.checked_sub(from.right()) } else { from.x.checked_sub(to.right()) };
            Some((to.y.abs_diff(from.y), cells?)).filter(|_| to.y <= from.y && to.height == from.height)
        };
        self.figures().filter_map(|(to, figure)| Some((distance(to)?, figure))).min_by_key(|it| it.0).map(|it| it.1)
    }

    /// The first figure of the next list or the previous one, going round the ends.
    fn next_list(&self, way: Way) -> Option<&Figure> {
        let lists =
            [&self.glance.verdicts, &self.glance.languages, &self.glance.dates].into_iter().chain(&self.glance.lists);
        let lists: Vec<_> = lists.filter(|list| list.figures.iter().any(|it| it.count > 0)).collect();
        let here = lists.iter().position(|list| list.figures.iter().any(|it| it.term == self.selected)).unwrap_or(0);
        lists[way.round(here, lists.len()).next()?].figures.iter().find(|figure| figure.count > 0)
    }
}

impl View for Overview {
    fn name(&self) -> &'static str {
        "Overview"
    }

    fn update(&mut self, context: &mut Context<'_>) {
        let scope = context.scope.clone();
        self.empty_message = scope.empty_message("");
        self.glances.ask(scope.filter.clone(), scope.serial, context.waker, move |_| {
            let elements = scope.snapshot.searcher.usage(&Listing::Elements, &scope.matches.marks)?;
            Ok(Glance::of(&scope.entries(), || &**scope.names(), &elements))
        });
        match self.glances.take() {
            Some(Ok(glance)) => self.glance = glance.into(),
            Some(Err(error)) => context.say(format!("{error:#}")),
            None => {}
        }
    }

    fn is_ready(&self, _wholly: bool) -> bool {
        !self.glances.is_waiting()
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let (mut title, inside) = canvas.border(area, Side::Main, true);
        canvas.title(&mut title, self.name(), true);
        let inside = inside.inner(Margin::new(1, 0));
        if self.glance.documents == 0 || inside.is_empty() {
            self.board = Board::default();
            return canvas.notice(inside, &self.empty_message);
        }
        self.board = Board::new(&self.glance, inside.width, inside.height);
        let Some((at, current)) = self.current().map(|(at, figure)| (at, figure.clone())) else { return };
        let top = self.top.min(at.y.saturating_sub(1)).max(at.bottom().saturating_sub(inside.height));
        self.top = top.min(self.board.height.saturating_sub(inside.height));
        for (index, piece) in self.board.pieces.iter().enumerate() {
            for (line, y) in piece.lines.iter().zip(piece.area.y..).filter(|(_, y)| *y >= self.top) {
                let row = Rect::new(inside.x + piece.area.x, inside.y + y - self.top, piece.area.width, 1)
                    .intersection(inside);
                canvas.line(row, line.clone());
                canvas.targets.extend(piece.figure.as_ref().map(|_| (row, Action::Point(Side::Main, index))));
                let is_block = line.iter().any(|span| span.content.starts_with(|first| ('▁'..='█').contains(&first)));
                if piece.figure.is_some() && piece.area == at && line.iter().any(|span| !span.content.trim().is_empty())
                {
                    canvas.restyle(row, if is_block { PICKED_BAR } else { SELECTED });
                }
            }
        }
        // A column has no room for its whole label, and a card may have cut it.
        let label = match current.tone {
            Tone::Years(_) => format!("▶ {}: {}", current.label, counted(current.count, "document")),
            _ if current.label.is_empty() => String::new(),
            _ => format!("▶ {}", current.label),
        };
        let has_more = self.board.height > self.top + inside.height;
        canvas.footnote(area, vec![plain(label)], if has_more { "more below" } else { "" });
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        let figure = match action {
            Action::Open => {
                context.effects.push(Effect::Open(self.link()));
                None
            }
            Action::Move(Motion::End(Way::Backward) | Motion::Page(Way::Backward)) => {
                self.figures().next().map(|it| it.1)
            }
            Action::Move(Motion::End(Way::Forward) | Motion::Page(Way::Forward)) => {
                self.figures().last().map(|it| it.1)
            }
            Action::Move(motion) => self.vertical(motion.reach(1).0),
            Action::Wheel(_, way) => self.vertical(way),
            Action::Left => self.sideways(Way::Backward),
            Action::Right => self.sideways(Way::Forward),
            Action::Focus(way) | Action::Turn(way) => self.next_list(way),
            Action::Point(_, index) => self.board.pieces.get(index).and_then(|piece| piece.figure.as_ref()),
            Action::Seek(way) => {
                let figures: Vec<&Figure> = self.figures().map(|(_, figure)| figure).collect();
                let here = figures.iter().position(|figure| figure.term == self.selected).unwrap_or(0);
                let is_sought = |figure: &&Figure| context.search.is_some_and(|it| it.pattern.is_match(&figure.label));
                let found = way.round(here, figures.len()).map(|index| figures[index]).find(is_sought);
                if found.is_none() {
                    context.say_not_found();
                }
                found
            }
            _ => return false,
        };
        if let Some(term) = figure.map(|figure| figure.term.clone()) {
            self.selected = term;
        }
        true
    }

    fn offers(&self) -> Vec<Action> {
        let narrows = self.link().term.into_iter().flat_map(|_| [Action::Require, Action::Exclude]);
        [Action::CycleViews(Way::Forward)].into_iter().chain(narrows).chain([Action::Text]).collect()
    }

    fn link(&self) -> Link {
        let Some((_, figure)) = self.current() else { return Link::default() };
        Link {
            term: Some(figure.term.clone()).filter(|term| !term.is_empty()),
            opens: Opens::Documents,
            ..Link::default()
        }
    }

    fn export(&self) -> Option<Export> {
        let glance = self.glance.clone();
        Some(Export { name: "overview", table: Arc::new(move || Ok(glance.table())) })
    }

    fn go(&mut self, _destination: Destination) {}

    fn remember(&mut self) {
        self.trail.push(self.selected.clone());
    }

    fn recall(&mut self) {
        self.selected = self.trail.pop().unwrap_or_default();
    }
}
