//! How a view's list and its detail share the screen and the focus.

use ratatui::layout::Rect;

use crate::frontend::tui::action::{Action, Motion, Side};

const SIDE_BY_SIDE: u16 = 110;
const NARROW: u16 = 60;
const LOW: u16 = 14;

#[derive(Clone, Copy, Default)]
pub struct Split {
    pub focus: Side,
    /// The focus was moved into the detail by a key or a click, so Esc moves it out again. After a jump there, Esc
    /// returns to where the jump started.
    stepped_in: bool,
    zoomed: bool,
}

impl Split {
    /// Moves the focus as the user does with a key or a click.
    pub fn step_to(&mut self, side: Side) {
        self.stepped_in = side == Side::Detail && (self.stepped_in || self.focus == Side::Main);
        self.focus = side;
    }

    /// Moves the focus as part of a jump to some place.
    pub fn jump_to(&mut self, side: Side) {
        (self.focus, self.stepped_in) = (side, false);
    }

    /// Which side an action is for, and what it is to that side. A click moves the focus, and the wheel does not.
    pub fn route(&mut self, action: Action) -> (Side, Action) {
        match action {
            Action::Wheel(side, way) => return (side, Action::Move(Motion::Notch(way))),
            Action::Point(side, _) | Action::Panel(side) => self.step_to(side),
            _ => {}
        }
        (self.focus, action)
    }

    /// Moves the focus or zooms, and tells whether the action was one of those.
    pub fn act(&mut self, action: Action) -> bool {
        match (action, self.focus) {
            (Action::Right | Action::Focus(_), Side::Main) => self.step_to(Side::Detail),
            (Action::Left | Action::Focus(_), Side::Detail) => self.step_to(Side::Main),
            (Action::Back, Side::Detail) if self.stepped_in => self.step_to(Side::Main),
            (Action::Zoom, _) => self.zoomed = !self.zoomed,
            _ => return false,
        }
        true
    }

    /// The areas of the list and the detail: side by side, one above the other, or only the one with the focus.
    /// `share` is the list's, in hundredths of the width, and `rows` the most lines that it can fill.
    pub fn areas(&self, area: Rect, share: u16, rows: usize) -> [Option<Rect>; 2] {
        if self.zoomed || area.width < NARROW || (area.width < SIDE_BY_SIDE && area.height < LOW) {
            return [Side::Main, Side::Detail].map(|side| (side == self.focus).then_some(area));
        }
        if area.width >= SIDE_BY_SIDE {
            let width = (u32::from(area.width) * u32::from(share) / 100) as u16;
            return [Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area }].map(Some);
        }
        let height = match self.focus {
            Side::Main => (u32::from(area.height) * u32::from(share + 10) / 100) as u16,
            Side::Detail => (area.height / 6).max(3),
        };
        let height = usize::from(height).min(rows.max(1).saturating_add(2)) as u16;
        [Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area }].map(Some)
    }
}
