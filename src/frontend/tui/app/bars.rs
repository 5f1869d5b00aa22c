//! The two lines above the view: its tabs, and the filter with what it matches.

use ratatui::layout::Rect;

use super::App;
use crate::audit::entry::Status;
use crate::base::phrase::{counted, thousands};
use crate::corpus::Watch;
use crate::frontend::tui::action::Action;
use crate::frontend::tui::views::DOCUMENTS;
use crate::frontend::tui::widgets::text::{Spans, ending, faint, gap, plain, span, width_of};
use crate::frontend::tui::widgets::theme::{BAD, CURRENT_TAB, DOUBTFUL, FAINT, GOOD, HEADING, STRONG, of_status};
use crate::frontend::tui::widgets::{Canvas, meter};

impl App {
    /// Where the tabs leave no room for it, the state of watching goes into the top border of `body`.
    pub(super) fn draw_tabs(&self, canvas: &mut Canvas<'_>, mut area: Rect, body: Rect) {
        let listed = self.views.iter().enumerate().filter(|(index, view)| view.is_listed() || *index == self.view);
        let mut listed: Vec<_> = listed.map(|(index, view)| (index, view.name())).collect();
        let (state, width) = (self.watch_state(), usize::from(area.width));
        let tabs: usize = listed.iter().map(|(_, name)| name.len() + 4).sum();
        let spare = width.saturating_sub(tabs + width_of(&state));
        if spare > 11 {
            let name = self.corpus_name();
            let name = if spare > 20 { format!(" {} ", ending(&name, (spare - 14).min(24))) } else { String::new() };
            canvas.write(&mut area, vec![span(" teiscope ", HEADING), span(name, STRONG), gap(1)]);
        }
        if spare > 0 {
            canvas.line(Canvas::end_of(&mut area, width_of(&state) + 1), state);
        } else if !area.is_empty() && width >= 60 {
            let mut border = Rect { height: 1, width: body.width - 1, ..body };
            canvas.label(&mut Canvas::end_of(&mut border, width_of(&state) + 2), state);
        }
        let end = if tabs <= width { " " } else { "" };
        if tabs > width {
            listed.iter_mut().for_each(|(_, name)| *name = name.split(' ').next().unwrap_or(name));
        }
        let fit = listed.iter().map(|(_, name)| name.len() + 3).sum::<usize>() < width;
        for (index, name) in listed {
            let tab = match index == self.view {
                true => vec![gap(1 - end.len()), span(format!("{end}{index} {name}{end}"), CURRENT_TAB)],
                false if fit => vec![faint(format!(" {index} ")), plain(format!("{name}{end}"))],
                false => vec![faint(format!(" {index} "))],
            };
            canvas.button(&mut area, tab, Action::View(index));
        }
    }

    fn corpus_name(&self) -> String {
        match self.corpus.paths.as_slice() {
            [_, _, ..] => counted(self.corpus.paths.len(), "path"),
            paths => {
                let path =
                    std::path::absolute(paths.first().map_or(".".as_ref(), |path| path.as_path())).unwrap_or_default();
                path.file_name().unwrap_or_default().to_string_lossy().into_owned()
            }
        }
    }

    fn watch_state(&self) -> Spans {
        let (sign, style, words) = match self.corpus.watch {
            _ if self.corpus.failure.is_some() => ("✗ ", BAD, "stale"),
            _ if self.corpus.progress.is_some() || self.scope.is_growing => ("◌ ", DOUBTFUL, "reading"),
            Watch::Events => ("● ", GOOD, "watching"),
            Watch::Polling => ("● ", GOOD, "polling"),
            Watch::Off => ("○ ", FAINT, "not watching"),
        };
        vec![span(sign, style), faint(words)]
    }

    /// A prompt may draw over `body`.
    pub(super) fn draw_filter(&self, canvas: &mut Canvas<'_>, mut area: Rect, body: Rect) {
        let text = self.prompt.as_ref().map_or(self.filter.as_str(), |prompt| prompt.text());
        let wanted = (plain(text).width() + 6).max(30);
        let mut figures = if self.prompt.is_none() || self.is_filtering() { self.figures() } else { Vec::new() };
        let width = |figures: &[(Spans, _)]| figures.iter().map(|(spans, _)| width_of(spans)).sum::<usize>();
        while figures.len() > 1 && wanted + width(&figures) > area.width.into() {
            figures.pop();
        }
        let mut end = Canvas::end_of(&mut area, width(&figures) + 1);
        figures.into_iter().for_each(|(spans, action)| canvas.button(&mut end, spans, action));

        if let Some(prompt) = &self.prompt {
            return prompt.draw(canvas, area, body);
        }
        canvas.targets.push((area, Action::Filter));
        let text = match text {
            "" if area.width > 52 => faint("filter by words, or as in is:failing el:persName"),
            "" => faint("filter"),
            _ => span(ending(text, usize::from(area.width).saturating_sub(3)), STRONG),
        };
        canvas.line(area, vec![span(" / ", HEADING), text]);
    }

    /// How many documents match, and how they fare. Each can be clicked.
    fn figures(&self) -> Vec<(Spans, Action)> {
        if self.scope.serial == 0 {
            return Vec::new();
        }
        let (summary, all) = (&self.scope.summary, self.scope.snapshot.entries.len());
        let count = match self.scope.filter.is_empty() {
            true => counted(all, "document"),
            false => format!("{} of {}", thousands(summary.documents), thousands(all)),
        };
        let mut figures = vec![(vec![gap(1), span(count, STRONG)], Action::View(DOCUMENTS))];
        let verdicts = [Status::Nonconformant, Status::Malformed, Status::Partial, Status::Conformant, Status::Skipped];
        for status in verdicts.into_iter().filter(|status| summary.with_status(*status) > 0) {
            let figure = format!("  {} {}", status.sign(), thousands(summary.with_status(status)));
            figures.push((vec![span(figure, of_status(status))], Action::Verdict(status)));
        }
        let conformant = summary.with_status(Status::Conformant);
        if let Some(percent) = (conformant * 100).checked_div(summary.checked()) {
            let share =
                [vec![gap(2)], meter(conformant, summary.checked(), 10, GOOD), vec![faint(format!(" {percent}%"))]];
            figures.push((share.concat(), Action::Failing));
        }
        figures
    }
}
