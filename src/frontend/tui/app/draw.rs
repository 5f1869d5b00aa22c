//! The whole screen.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::App;
use crate::frontend::tui::action::{Action, Side};
use crate::frontend::tui::widgets::Canvas;
use crate::frontend::tui::widgets::theme::BEHIND;

const MENU_WIDTH: u16 = 78;

impl App {
    /// Gives the place of the text cursor, if there is one.
    pub fn draw(&mut self, buffer: &mut Buffer) -> Option<Position> {
        let mut canvas = Canvas::new(buffer);
        let mut body = canvas.area();
        // On a very low screen the bars give way, the least needed first.
        let mut bar = |needs: u16, at_top: bool| {
            let height = u16::from(canvas.area().height >= needs);
            body.height -= height;
            let bar = Rect { y: if at_top { body.y } else { body.bottom() }, height, ..body };
            body.y += if at_top { height } else { 0 };
            bar
        };
        let (tabs, filter, footer, status) = (bar(7, true), bar(1, true), bar(5, false), bar(8, false));

        if self.scope.serial > 0 {
            self.views[self.view].draw(&mut canvas, body);
        } else {
            let (_, inside) = canvas.border(body, Side::Main, false);
            canvas.notice(inside, "Looking for TEI files…");
        }
        self.draw_tabs(&mut canvas, tabs, body);
        self.draw_status(&mut canvas, status);
        self.draw_filter(&mut canvas, filter, body);
        self.draw_menu(&mut canvas, body);
        self.draw_footer(&mut canvas, footer);
        self.targets = canvas.targets;
        canvas.cursor
    }

    fn draw_menu(&mut self, canvas: &mut Canvas<'_>, room: Rect) {
        let Some((_, panel)) = self.menu.as_mut().filter(|(_, panel)| panel.is_ready()) else { return };
        let width = if room.width < MENU_WIDTH + 8 { room.width } else { MENU_WIDTH };
        let rows =
            (0..room.height.into()).map_while(|index| panel.table.sheet().row(index, width.saturating_sub(5).into()));
        let height = (rows.map(|row| row.height()).sum::<usize>() + 2).min(room.height.into()) as u16;
        let area = Rect::new(room.x + (room.width - width) / 2, room.y + (room.height - height) / 3, width, height);
        canvas.targets.push((canvas.area(), Action::Back));
        canvas.restyle(room, BEHIND);
        canvas.clear(area);
        panel.table.draw_framed(canvas, area, Side::Main, true);
    }
}
