//! The glance as text, in as many columns as fit.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Figure, Glance, List, Tone};
use crate::base::phrase::{clipped, counted, padded, printable, thousands};
use crate::frontend::report::style::{self, ACCENT, FAINT, PLAIN, STRONG, paint};

const NARROWEST: usize = 25;
const COLUMNS: usize = 3;
const GAP: usize = 2;
const FIGURES: usize = 5;

/// Writes what fits one screen of this width.
pub fn write(glance: &Glance, width: usize, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{}", paint(STRONG, counted(glance.documents, "document")))?;
    if glance.words > 0 {
        write!(out, ", {}", counted(glance.words, "word"))?;
    }
    let verdicts = glance.verdicts.figures.iter().filter_map(|figure| {
        let Tone::Verdict(status) = figure.tone else { return None };
        Some(
            paint(style::of_status(status), format!("{} {} {}", status.sign(), thousands(figure.count), figure.label))
                .to_string(),
        )
    });
    writeln!(out, "\n{}", verdicts.collect::<Vec<_>>().join("  "))?;

    let count = ((width + GAP) / (NARROWEST + GAP)).clamp(1, COLUMNS);
    let room = (((width + GAP) / count).saturating_sub(GAP)).max(NARROWEST);
    let mut columns = vec![Vec::new(); count];
    let dates = List { figures: glance.dates.figures.iter().chain(&glance.undated).cloned().collect(), ..glance.dates };
    let lists = glance.lists.iter().chain([&glance.languages]).map(|list| card(list, FIGURES, room));
    for card in [card(&dates, usize::MAX, room)].into_iter().chain(lists) {
        columns
            .iter_mut()
            .min_by_key(|column| column.len())
            .into_iter()
            .for_each(|column| column.extend_from_slice(&card));
    }
    let blank = " ".repeat(room);
    for line in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let cells: Vec<&str> = columns.iter().map(|column| column.get(line).unwrap_or(&blank).as_str()).collect();
        writeln!(out, "{}", cells.join(&" ".repeat(GAP)).trim_end())?;
    }
    Ok(())
}

/// Lines that are each exactly `width` wide.
fn card(list: &List, most: usize, width: usize) -> Vec<String> {
    let figures = &list.figures[..list.figures.len().min(most)];
    if figures.is_empty() {
        return Vec::new();
    }
    let digits = thousands(list.most()).len();
    let labels = figures.iter().map(|figure| figure.label.width()).max().unwrap_or(0).min(width - digits - 1);
    let bars = (width - labels - digits - 1).saturating_sub(1);
    let line = |figure: &Figure| {
        let style = if let Tone::Finding(severity) = figure.tone { style::of_severity(severity) } else { PLAIN };
        let label = padded(&clipped(&printable(&figure.label), labels), labels);
        let length = if bars < 4 { 0 } else { (figure.count * bars as u64).div_ceil(list.most().max(1)) as usize };
        let bar = if length == 0 { String::new() } else { format!(" {}", paint(ACCENT, "━".repeat(length))) };
        let rest = " ".repeat(width - labels - digits - 1 - length - usize::from(length > 0));
        format!("{} {:>digits$}{bar}{rest}", paint(style, label), thousands(figure.count))
    };
    let rest = " ".repeat(width.saturating_sub(list.title.len() + list.unit.len() + 3));
    let title = format!("{} {}{rest}", paint(STRONG, list.title), paint(FAINT, format!("({})", list.unit)));
    [" ".repeat(width), title].into_iter().chain(figures.iter().map(line)).collect()
}
