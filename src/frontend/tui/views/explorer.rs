//! A view that lists a topic, with the detail of the selected row beside it.

use ratatui::layout::Rect;

use super::{Destination, View};
use crate::frontend::tui::action::{Action, Side, Way};
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Export, Link, Topic};
use crate::frontend::tui::widgets::{Canvas, Cursor, Panel, Split};

pub struct Explorer {
    name: &'static str,
    root: Topic,
    /// The list's share of the width, in hundredths.
    share: u16,
    on_demand: bool,
    topic: Topic,
    main: Panel,
    detail: Panel,
    has_detail: bool,
    split: Split,
    /// The states that Esc returns to, the latest last.
    trail: Vec<(Topic, Split, [Cursor; 2])>,
}

impl Explorer {
    pub fn new(name: &'static str, root: Topic, share: u16) -> Self {
        let (main, detail, split, trail) = Default::default();
        Self { name, topic: root.clone(), root, share, on_demand: false, main, detail, has_detail: false, split, trail }
    }

    /// One that has no tab until it is given a topic.
    pub fn on_demand(name: &'static str, root: Topic) -> Self {
        Self { on_demand: true, ..Self::new(name, root, 50) }
    }

    fn focused(&self) -> &Panel {
        if self.split.focus == Side::Main { &self.main } else { &self.detail }
    }
}

impl View for Explorer {
    fn name(&self) -> &'static str {
        self.name
    }

    fn is_listed(&self) -> bool {
        !self.on_demand || self.topic.id != self.root.id
    }

    fn update(&mut self, context: &mut Context<'_>) {
        self.main.list(&self.topic, context);
        if self.main.is_ready() {
            let detail = self.main.table.link().detail;
            self.has_detail = detail.is_some();
            match detail {
                Some(topic) => self.detail.list(&topic, context),
                None => self.split.jump_to(Side::Main),
            }
        }
    }

    fn is_ready(&self, wholly: bool) -> bool {
        let needs_detail = self.has_detail && (wholly || self.split.focus == Side::Detail);
        self.main.is_ready() && (!needs_detail || self.detail.is_ready())
    }

    fn draw(&mut self, canvas: &mut Canvas<'_>, area: Rect) {
        let areas = if self.has_detail { self.split.areas(area, self.share, usize::MAX) } else { [Some(area), None] };
        for ((side, panel), area) in
            [(Side::Main, &mut self.main), (Side::Detail, &mut self.detail)].into_iter().zip(areas)
        {
            area.into_iter().for_each(|area| panel.table.draw_framed(canvas, area, side, side == self.split.focus));
        }
    }

    fn act(&mut self, action: Action, context: &mut Context<'_>) -> bool {
        let (side, action) = self.split.route(action);
        let panel = if side == Side::Main { &mut self.main } else { &mut self.detail };
        if panel.table.act(action, context) || self.split.act(action) {
            return true;
        }
        let climbs = action == Action::Left && !self.on_demand && self.topic.id != self.root.id;
        if climbs {
            self.topic = self.root.clone();
        }
        climbs
    }

    fn offers(&self) -> Vec<Action> {
        let link = self.link();
        let (mut offers, link_is_about) = (Vec::new(), link.about.is_some());
        offers.extend(link.term.iter().flat_map(|_| [Action::Require, Action::Exclude]));
        offers.extend(link.place().map(|_| Action::Edit));
        offers.extend(self.has_detail.then_some(Action::Focus(Way::Forward)));
        offers.push(Action::Find);
        offers.extend(link_is_about.then_some(Action::Explain));
        offers
    }

    fn link(&self) -> Link {
        self.focused().table.link()
    }

    fn export(&self) -> Option<Export> {
        self.focused().table.sheet().export.as_ref().or(self.main.table.sheet().export.as_ref()).cloned()
    }

    fn go(&mut self, destination: Destination) {
        if let Destination::Topic(topic) = destination {
            self.topic = topic;
            self.split.jump_to(Side::Main);
        }
    }

    fn remember(&mut self) {
        self.trail.push((self.topic.clone(), self.split, [self.main.table.cursor(), self.detail.table.cursor()]));
    }

    fn recall(&mut self) {
        if let Some((topic, split, [main, detail])) = self.trail.pop() {
            (self.topic, self.split) = (topic, split);
            self.main.reset(main);
            self.detail.reset(detail);
        }
    }
}
