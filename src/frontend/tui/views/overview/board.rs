//! Where each figure of the overview stands, for a screen of some size.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::base::phrase::{counted, thousands};
use crate::frontend::report::glance::{Figure, Glance, List, Tone};
use crate::frontend::tui::widgets::bar;
use crate::frontend::tui::widgets::text::{Spans, apart, faint, fitted, gap, plain, span, width_of};
use crate::frontend::tui::widgets::theme::{ACCENT, FAINT, HEADING, STRONG, of_severity, of_status, severity_sign};

const NARROWEST_CARD: u16 = 23;
const CARDS_ACROSS: u16 = 3;
const GAP: u16 = 3;
const WIDEST_COLUMN: u16 = 12;
const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

/// Something drawn. It can be selected if it has a figure.
pub struct Piece {
    pub area: Rect,
    pub lines: Vec<Spans>,
    pub figure: Option<Figure>,
}

/// It may be higher than the screen.
#[derive(Default)]
pub struct Board {
    pub pieces: Vec<Piece>,
    pub height: u16,
    width: u16,
}

impl Board {
    pub fn new(glance: &Glance, width: u16, screen: u16) -> Self {
        let mut board = Self { width, ..Self::default() };
        let is_roomy = u16::from(screen >= 28);
        board.totals(glance);
        board.languages(&glance.languages);
        board.height += is_roomy;
        if !glance.dates.figures.is_empty() {
            board.chart(glance, (screen.saturating_sub(board.height) * 2 / 5).clamp(6, 15));
            board.height += is_roomy;
        }
        board.cards(&glance.lists, screen.saturating_sub(board.height));
        board
    }

    fn put(&mut self, x: u16, y: u16, line: Spans, figure: Option<&Figure>) {
        let area = Rect::new(x, y, (width_of(&line) as u16).min(self.width.saturating_sub(x)), 1);
        self.pieces.push(Piece { area, lines: vec![line], figure: figure.cloned() });
    }

    /// Side by side, on at most `lines` lines.
    fn flow(&mut self, items: impl Iterator<Item = (Spans, Option<Figure>)>, lines: u16) {
        let (mut x, last) = (0, self.height + lines - 1);
        for (line, figure) in items {
            let width = width_of(&line) as u16;
            if x > 0 && x + width > self.width {
                if self.height == last {
                    break;
                }
                (x, self.height) = (0, self.height + 1);
            }
            self.put(x, self.height, line, figure.as_ref());
            x += width + 2;
        }
        self.height += 1;
    }

    fn totals(&mut self, glance: &Glance) {
        let words = (glance.words > 0).then(|| plain(format!(", {}", counted(glance.words, "word"))));
        let all = [span(counted(glance.documents, "document"), STRONG)].into_iter().chain(words).collect();
        let verdicts = glance.verdicts.figures.iter().filter_map(|figure| {
            let Tone::Verdict(status) = figure.tone else { return None };
            let text = format!("{} {} {}", status.sign(), thousands(figure.count), figure.label);
            Some((vec![span(text, of_status(status))], Some(figure.clone())))
        });
        self.flow([(all, Some(Figure::default()))].into_iter().chain(verdicts), 6);
    }

    fn languages(&mut self, list: &List) {
        if !list.figures.is_empty() {
            let languages = list.figures.iter().map(|figure| {
                (vec![plain(&figure.label), faint(format!(" {}", thousands(figure.count)))], Some(figure.clone()))
            });
            self.flow([(vec![span(list.title, HEADING)], None)].into_iter().chain(languages), 1);
        }
    }

    /// A column for each span of years, with its number above it where that fits, and years beneath.
    fn chart(&mut self, glance: &Glance, height: u16) {
        let bins = &glance.dates.figures;
        let undated =
            glance.undated.iter().map(|it| (vec![faint(format!("{} undated", thousands(it.count)))], Some(it.clone())));
        self.flow([(vec![span(glance.dates.title, HEADING)], None)].into_iter().chain(undated), 1);
        let (step, rows) = ((self.width / bins.len() as u16).clamp(1, WIDEST_COLUMN), height - 2);
        let thickness = usize::from(step - u16::from(step > 1));
        let (most, mut free) = (glance.dates.most().max(1), 0);
        let has_room_for_labels = bins.iter().all(|bin| bin.label.width() < step.into());
        for (bin, x) in bins.iter().zip((0..self.width).step_by(step.into())) {
            let eighths = (bin.count * 8 * u64::from(rows - 1)).div_ceil(most) as usize;
            let number = Some(bin.count.to_string()).filter(|number| bin.count > 0 && number.len() <= step.into());
            let line = |row: usize| match eighths.saturating_sub(8 * row).min(8) {
                0 if row == eighths.div_ceil(8) && number.is_some() => {
                    vec![plain(format!("{:^thickness$}", number.as_deref().unwrap_or_default()))]
                }
                0 if row == 0 => vec![span("_".repeat(thickness), FAINT)],
                part => vec![span(EIGHTHS[part].repeat(thickness), ACCENT)],
            };
            let lines = (0..rows.into()).rev().map(line).collect();
            let figure = (bin.count > 0).then(|| bin.clone());
            self.pieces.push(Piece { area: Rect::new(x, self.height, step, rows), lines, figure });
            let label = match bin.tone {
                Tone::Years(first) if !has_room_for_labels => first.map_or_else(|| "…".into(), |year| year.to_string()),
                _ => bin.label.clone(),
            };
            if x >= free && x + label.width() as u16 <= self.width {
                free = x + label.width() as u16 + 1;
                self.put(x, self.height + rows, vec![faint(label)], None);
            }
        }
        self.height += rows + 1;
    }

    /// The lists share `room` lines, but each gets a few however low the screen is.
    fn cards(&mut self, lists: &[List], mut room: u16) {
        let across = ((self.width + GAP) / (NARROWEST_CARD + GAP)).clamp(1, CARDS_ACROSS);
        let across = if matches!(lists.len(), 2 | 4) { across.min(2) } else { across };
        let width = ((self.width + GAP) / across).saturating_sub(GAP);
        let bands = lists.chunks(across.into());
        for (left, band) in (1..=bands.len() as u16).rev().zip(bands) {
            let share = (room / left).max(4);
            let spacing = u16::from(share > 6 && left > 1);
            let longest = band.iter().map(|list| list.figures.len()).max().unwrap_or(0) as u16;
            let rows = longest.min(share - 1 - spacing);
            for (column, list) in (0..).zip(band) {
                self.card(list, column * (width + GAP), width.into(), rows);
            }
            self.height += 1 + rows + spacing;
            room = room.saturating_sub(1 + rows + spacing);
        }
    }

    fn card(&mut self, list: &List, x: u16, width: usize, rows: u16) {
        let bars = if width >= 36 { width / 4 } else { 0 };
        let text = width - bars;
        self.put(x, self.height, apart(vec![span(list.title, HEADING)], vec![faint(list.unit)], text), None);
        for (figure, y) in list.figures.iter().zip(self.height + 1..=self.height + rows) {
            let (sign, style) = match figure.tone {
                Tone::Finding(severity) => (Some(severity_sign(severity)), of_severity(severity)),
                _ => (None, ACCENT),
            };
            let label = sign.into_iter().chain([plain(&figure.label)]).collect();
            self.put(x, y, apart(label, vec![plain(format!(" {}", thousands(figure.count)))], text), Some(figure));
            let bar = vec![gap(1), bar(figure.count, list.most(), bars.saturating_sub(1), style)];
            self.put(x + text as u16, y, fitted(bar, bars), None);
        }
    }
}
