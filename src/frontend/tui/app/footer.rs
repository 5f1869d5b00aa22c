//! The two lines below the view: what has happened or what to do next, and the keys that apply.

use ratatui::layout::Rect;

use super::App;
use super::prompt::Purpose;
use crate::base::phrase::{counted, quoted, thousands};
use crate::frontend::tui::action::Action;
use crate::frontend::tui::link::MendRequest;
use crate::frontend::tui::link::Opens;
use crate::frontend::tui::views::{DOCUMENTS, OVERVIEW};
use crate::frontend::tui::widgets::text::{Spans, faint, gap, plain, span, width_of};
use crate::frontend::tui::widgets::theme::{ACCENT, BAD, DOUBTFUL, HEADING, STRONG};
use crate::frontend::tui::widgets::{Canvas, meter};

/// A key and its label, and what a click on them does.
type Hint = (Spans, Option<Action>);

impl App {
    pub(super) fn draw_status(&self, canvas: &mut Canvas<'_>, area: Rect) {
        canvas.line(area, [vec![gap(1)], self.status()].concat());
    }

    fn status(&self) -> Spans {
        let one_line = |text: &str| text.lines().collect::<Vec<_>>().join(" ");
        let corpus = &self.corpus;
        if let Some(failure) = &corpus.failure {
            vec![span(format!("✗ {}", one_line(failure)), BAD)]
        } else if let Some((done, total @ 1..)) = corpus.progress {
            let words = plain(format!(" reading {} of {} files", thousands(done), thousands(total)));
            let message = self.message.iter().map(|message| span(format!("  {}", one_line(message)), STRONG));
            [meter(done, total, 16, ACCENT), vec![words], message.collect()].concat()
        } else if let Some(message) = &self.message {
            vec![span(one_line(message), STRONG)]
        } else if corpus.is_growing() && self.scope.summary.documents > 0 {
            vec![span("◌ As last checked", DOUBTFUL), faint(": the files are being looked at for changes.")]
        } else if let Some(Purpose::Export(export)) = self.prompt.as_ref().map(|prompt| &prompt.purpose) {
            vec![faint(format!("Exporting the {} listed. End the name in .csv, .json or .txt.", export.name))]
        } else if let Some(search) = &self.search {
            vec![faint(format!(
                "Finding {}: n goes to the next, N to the previous, and Esc ends it.",
                quoted(&search.text)
            ))]
        } else if let Some(warning) = self.scope.matches.warnings.first() {
            vec![span(&warning.message, DOUBTFUL), gap(2), plain(warning.help.as_deref().unwrap_or_default())]
        } else if !corpus.missing.is_empty() && self.view <= DOCUMENTS {
            let missing = counted(corpus.missing.len(), "remote file");
            vec![
                span(format!("◐ {missing} not fetched yet"), DOUBTFUL),
                faint(": F shows the addresses and fetches them."),
            ]
        } else {
            self.advice().into_iter().map(faint).collect()
        }
    }

    /// What someone new might do next.
    fn advice(&self) -> Option<String> {
        let (summary, link) = (&self.scope.summary, self.views[self.view].link());
        if self.prompt.is_some() || self.menu.is_some() || summary.documents == 0 {
            return None;
        }
        if let Some(MendRequest::Rename(renaming)) = &link.mend {
            return Some(format!("M: {}", renaming.title()));
        }
        match (link.term, link.opens) {
            (Some(term), Opens::Documents | Opens::Deeper) => Some(format!("Enter narrows the filter by {term}")),
            _ if self.view == OVERVIEW => Some("The arrows choose a figure, and Enter opens what it counts.".into()),
            _ if self.view != DOCUMENTS => None,
            _ if !self.filter.is_empty() => Some("x exports this list, and y copies the filter as a command.".into()),
            _ if summary.failing() == 0 => {
                Some("Nothing fails. p checks against a profile, such as OpenEdition's.".into())
            }
            _ => Some(format!(
                "{} failing: ! lists only those, 2 groups their findings, p adds a profile.",
                thousands(summary.failing())
            )),
        }
    }

    pub(super) fn draw_footer(&self, canvas: &mut Canvas<'_>, mut area: Rect) {
        let (mut hints, always) = self.hints();
        let width = |hints: &[Hint]| hints.iter().map(|(spans, _)| width_of(spans)).sum::<usize>();
        while !hints.is_empty() && width(&hints) + width(&always) > area.width.into() {
            hints.pop();
        }
        for (spans, action) in hints.into_iter().chain(always) {
            let written = canvas.write(&mut area, spans);
            canvas.targets.extend(action.map(|action| (written, action)));
        }
    }

    /// Those that give way on a narrow screen, the last first, and those that do not.
    fn hints(&self) -> (Vec<Hint>, Vec<Hint>) {
        let labelled = |action: Action, label| hint(action, Some(label)).into_iter();
        if self.prompt.is_some() {
            let completion = self.is_filtering().then(|| [words("Tab", "complete"), words("↓", "choose")]);
            let hints = completion.into_iter().flatten().chain([words("↑", "history")]).map(|spans| (spans, None));
            return (hints.collect(), labelled(Action::Open, "done").chain(labelled(Action::Back, "cancel")).collect());
        }
        if let Some((_, panel)) = &self.menu {
            let choose = labelled(Action::Open, if panel.table.link().writes() { "write" } else { "choose" })
                .filter(|_| !matches!(panel.table.link().opens, Opens::Nothing));
            return (vec![(words("↑↓", "move"), None)], choose.chain(labelled(Action::Back, "close")).collect());
        }
        let view = &self.views[self.view];
        // A filter that is there shows its own key.
        let mut actions = Vec::from_iter(self.filter.is_empty().then_some(Action::Filter));
        actions.extend((!matches!(view.link().opens, Opens::Nothing)).then_some(Action::Open));
        actions.extend((!self.steps.is_empty() || !self.filter.is_empty()).then_some(Action::Back));
        actions.extend(view.link().mend.map(|_| Action::Mend));
        actions.extend(view.offers());
        for action in [Action::Export, Action::Filter, Action::Profile, Action::XPath, Action::Copy, Action::Zoom] {
            actions.extend((!actions.contains(&action)).then_some(action));
        }
        let hints = |actions: Vec<Action>| actions.into_iter().filter_map(|action| hint(action, None)).collect();
        (hints(actions), hints(vec![Action::Help, Action::Quit]))
    }
}

fn hint(action: Action, label: Option<&str>) -> Option<Hint> {
    let binding = action.binding()?;
    Some((words(&binding.keys.first()?.to_string(), label.unwrap_or(binding.label)), Some(action)))
}

fn words(key: &str, label: &str) -> Spans {
    vec![span(format!(" {key}"), HEADING), plain(format!(" {label} "))]
}
