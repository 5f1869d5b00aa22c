//! All that one document says of its making, in the order in which it happened.

use crate::tei::{Application, Change, Creation, Period, Provenance};

/// In the order in which events of the same day are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EventKind {
    Creation,
    Stage,
    Application,
    Change,
}

impl EventKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Creation => "creation",
            Self::Stage => "stage",
            Self::Application => "application",
            Self::Change => "change",
        }
    }
}

/// One step in the making of a document. Its text comes from the document, and is not yet made safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event<'a> {
    pub kind: EventKind,
    pub period: Option<&'a Period>,
    pub text: String,
    /// Short lines to show beneath it: `by Ada Ek`, `place: Weimar`.
    pub details: Vec<String>,
    pub line: Option<u32>,
}

impl Event<'_> {
    /// `1797-04-12`, `1987 (inferred)`, `undated`.
    pub fn date(&self) -> String {
        match self.period {
            Some(period) if period.inferred => format!("{} (inferred)", period.label),
            Some(period) => period.label.clone(),
            None => "undated".into(),
        }
    }
}

/// The earliest first. What has no date follows, but for a creation, which can only have come first.
pub fn timeline(provenance: &Provenance) -> Vec<Event<'_>> {
    let stages = provenance.creations.iter().flat_map(|creation| &creation.stages);
    let mut events: Vec<Event<'_>> = provenance.creations.iter().filter_map(creation).collect();
    events.extend(stages.map(|stage| change(EventKind::Stage, stage)));
    events.extend(provenance.applications.iter().map(application));
    events.extend(provenance.changes.iter().map(|revision| change(EventKind::Change, revision)));
    events.sort_by_key(|event| {
        let day = event.period.and_then(|period| period.earliest.or(period.latest));
        (day.is_none() && event.kind != EventKind::Creation, day, event.kind)
    });
    events
}

/// A creation that only holds stages is no event of its own.
fn creation(creation: &Creation) -> Option<Event<'_>> {
    let period = creation.periods.iter().min_by_key(|period| period.earliest.or(period.latest));
    let dates = creation.periods.iter().filter(|_| creation.periods.len() > 1).map(|period| period.label.as_str());
    let lists = [
        ("dates", dates.collect::<Vec<_>>().join(", ")),
        ("place", creation.places.join(", ")),
        ("people", creation.people.join(", ")),
    ];
    let details: Vec<_> =
        lists.iter().filter(|(_, list)| !list.is_empty()).map(|(name, list)| format!("{name}: {list}")).collect();
    let says_nothing = period.is_none() && creation.text.is_empty() && details.is_empty();
    let event = Event { kind: EventKind::Creation, period, text: creation.text.clone(), details, line: creation.line };
    (!says_nothing || creation.stages.is_empty()).then_some(event)
}

fn application(application: &Application) -> Event<'_> {
    let ident = application.ident.as_deref().unwrap_or("(no ident)");
    let mut text = format!("{ident} {}", application.version.as_deref().unwrap_or("(no version)"));
    if !application.label.is_empty() && application.label != ident {
        text.extend([": ", &application.label]);
    }
    let targets = application.targets.iter().map(|(pointer, resolved)| match resolved {
        Some(resolved) => format!("{pointer} → {resolved}"),
        None => pointer.clone(),
    });
    let details = targets.chain(application.inherited.then(|| "declared by the corpus header".into())).collect();
    Event { kind: EventKind::Application, period: application.period.as_ref(), text, details, line: application.line }
}

fn change(kind: EventKind, change: &Change) -> Event<'_> {
    let names = crate::base::phrase::listed(change.who.iter().map(|(name, _)| name), "and");
    let details = if names.is_empty() { Vec::new() } else { vec![format!("by {names}")] };
    Event { kind, period: change.period.as_ref(), text: change.text.clone(), details, line: change.line }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{self, year};
    use super::*;

    #[test]
    fn sorts_by_date_and_keeps_the_undated() {
        let step =
            |text: &str, when: Option<i32>| Change { text: text.into(), period: when.map(year), ..Change::default() };
        let provenance = Provenance {
            applications: vec![Application { period: Some(year(2019)), ..fixture::application("ocr", "2") }],
            creations: vec![Creation {
                text: "At sea".into(),
                stages: vec![step("Draft", Some(1797))],
                ..Creation::default()
            }],
            changes: vec![step("Some day", None), step("Proofread", Some(2021)), step("Scanned", Some(2018))],
        };
        let events: Vec<_> =
            timeline(&provenance).iter().map(|event| format!("{} {}", event.date(), event.text)).collect();
        assert_eq!(
            events,
            ["undated At sea", "1797 Draft", "2018 Scanned", "2019 ocr 2", "2021 Proofread", "undated Some day"]
        );
    }
}
