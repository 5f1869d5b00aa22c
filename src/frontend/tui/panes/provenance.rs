//! One timeline of a document's making.

use unicode_width::UnicodeWidthStr;

use super::Subject;
use crate::corpus::tally::{self, EventKind};
use crate::frontend::tui::background::Job;
use crate::frontend::tui::link::Place;
use crate::frontend::tui::widgets::text::{faint, fitted, plain, span, width_of, wrapped};
use crate::frontend::tui::widgets::theme::{ACCENT, FAINT};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};

struct Moment {
    date: String,
    is_dated: bool,
    kind: EventKind,
    text: String,
    details: Vec<String>,
    place: Place,
}

pub fn sheet(subject: &Subject, _: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
    let entry = &subject.opened.entry;
    let mut sheet = Sheet::new("", "None recorded: the header has no <creation>, <application> or <change>.");
    let moments = tally::timeline(&entry.facts.provenance).into_iter().map(|event| Moment {
        date: event.date(),
        is_dated: event.period.is_some(),
        kind: event.kind,
        place: event.line.map_or_else(|| Place::of(entry, None), |line| Place::on_line(entry, line)),
        text: event.text,
        details: event.details,
    });
    let moments: Vec<Moment> = moments.collect();
    let dates = moments.iter().map(|moment| moment.date.width()).max().unwrap_or(0);
    sheet.each(moments, |it| key_of((&it.date, &it.text)), move |moment, width| row(moment, dates, width));
    Ok(sheet)
}

fn row(moment: &Moment, dates: usize, width: usize) -> Row {
    let dates = dates.min(width / 3) + 1;
    let lead = fitted(vec![span(&moment.date, if moment.is_dated { ACCENT } else { FAINT })], dates);
    let lead = [lead, vec![span(if moment.is_dated { "● " } else { "○ " }, ACCENT)]].concat();
    let room = width.saturating_sub(width_of(&lead));
    let mut lines = wrapped(&[faint(format!("{}  ", moment.kind.name())), plain(&moment.text)], 0, room);
    lines.extend(moment.details.iter().flat_map(|detail| wrapped(&[faint(detail)], 0, room)));
    let mut lines = lines.into_iter().take(12);
    let text = lines.next().unwrap_or_default();
    let below = lines.map(|line| [vec![faint(format!("{:dates$}│ ", ""))], line].concat()).collect();
    Row { lead, text, below, ..Row::default() }.link(moment.place.clone())
}
