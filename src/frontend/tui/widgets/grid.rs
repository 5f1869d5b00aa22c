//! Rows of a name, some numbers and a bar, in columns that suit the width.

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::Row;
use super::text::{Spans, faint, fitted, gap, span, width_of};
use super::theme::{ACCENT, FAINT, HEADING, PLAIN};
use crate::base::phrase::thousands;

const NARROWEST_NAME: usize = 14;
const WIDEST_BAR: usize = 20;

/// The column layout that the rows of one list share.
#[derive(Clone, Copy)]
pub struct Grid {
    title: &'static str,
    columns: &'static [&'static str],
    /// The width that the names would like.
    names: usize,
    /// The number that a whole bar stands for.
    most: u64,
}

impl Grid {
    pub fn new(title: &'static str, columns: &'static [&'static str]) -> Self {
        Self { title, columns, names: title.width().max(NARROWEST_NAME), most: 0 }
    }

    /// Makes room for rows with these widths of name and these numbers to draw as bars.
    pub fn fitting<N: TryInto<u64>>(self, rows: impl Iterator<Item = (usize, N)>) -> Self {
        rows.fold(self, |grid, (name, number)| Self {
            names: grid.names.max(name),
            most: grid.most.max(number.try_into().unwrap_or(0)),
            ..grid
        })
    }

    /// The same columns, with a whole bar for the greatest of these numbers.
    pub fn scaled_to(self, numbers: impl Iterator<Item = usize>) -> Self {
        Self { most: numbers.max().unwrap_or(0) as u64, ..self }
    }

    /// The same columns under other headings.
    pub fn titled(self, title: &'static str) -> Self {
        Self { title, ..self }
    }

    pub fn title(self) -> &'static str {
        self.title
    }

    /// The line of column headings.
    pub fn head(self, width: usize) -> Spans {
        let row = self.lay_out(vec![span(self.title, HEADING)], self.columns.iter().map(faint).collect(), width);
        row.text
    }

    /// A row of a name and numbers, with a bar for the first number.
    pub fn counts<N: TryInto<u64> + Copy>(self, name: Spans, numbers: &[N], width: usize) -> Row {
        let mut row = self.lay_out(name, numbers.iter().map(|number| Self::number(*number, PLAIN)).collect(), width);
        let first = numbers.first().and_then(|first| (*first).try_into().ok()).unwrap_or(0);
        row.tail.push(bar(first, self.most, Self::room_for_bar(&row, width), ACCENT));
        row
    }

    /// A zero is faint, so that the other numbers stand out.
    pub fn number(number: impl TryInto<u64>, style: Style) -> Span<'static> {
        let number = number.try_into().unwrap_or(0);
        span(thousands(number), if number == 0 { FAINT } else { style })
    }

    pub fn room_for_bar(row: &Row, width: usize) -> usize {
        width.saturating_sub(width_of(&row.text) + width_of(&row.tail)).min(WIDEST_BAR)
    }

    /// A row of a name and cells. Where the width runs out, bars go first, then the ends of names, and then the last
    /// columns.
    pub fn lay_out(self, name: Spans, cells: Spans, width: usize) -> Row {
        let digits = thousands(self.most).len();
        let mut widths: Vec<usize> = self.columns.iter().map(|column| column.width().max(digits) + 2).collect();
        while widths.len() > 1 && widths.iter().sum::<usize>() + NARROWEST_NAME > width {
            widths.pop();
        }
        let room = width.saturating_sub(widths.iter().sum());
        let for_bar = if self.most > 0 && room > 44 { 8 } else { 0 };
        let mut text = fitted(name, self.names.min(room - for_bar));
        for (cell, width) in cells.into_iter().zip(widths) {
            text.extend([gap(width.saturating_sub(cell.width()).max(1)), cell]);
        }
        let tail = vec![gap(width.saturating_sub(width_of(&text)).min(2))];
        Row { text, tail, ..Row::default() }
    }
}

/// A bar for `value`, where `most` fills the width. Only zero gives none.
pub fn bar(value: u64, most: u64, width: usize, style: Style) -> Span<'static> {
    let halves = (u128::from(value.min(most)) * 2 * width as u128).div_ceil(u128::from(most.max(1))) as usize;
    span(if width < 4 { String::new() } else { "━".repeat(halves / 2) + &"╸".repeat(halves % 2) }, style)
}

/// A share of a whole, exactly `width` wide. It is full only when nothing is missing.
pub fn meter(value: usize, whole: usize, width: usize, style: Style) -> Spans {
    let filled = (value.min(whole) * width / whole.max(1)).max(usize::from(value > 0)).min(width);
    vec![span("━".repeat(filled), style), faint("─".repeat(width - filled))]
}
