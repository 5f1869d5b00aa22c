//! Findings by rule and by like message, with each rule's explanation.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::audit::schematron_explanation;
use crate::base::phrase::{counted, thousands};
use crate::base::rule::{Severity, covers};
use crate::corpus::query::write;
use crate::corpus::tally::{self, MessageGroup, RuleGroup, likeness};
use crate::frontend::report::stats;
use crate::frontend::tui::link::MendRequest;
use crate::frontend::tui::link::{Link, Opens, Place, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{ending, faint, fitted, gap, plain, span};
use crate::frontend::tui::widgets::theme::{ACCENT, PLAIN, STRONG, severity_sign};
use crate::frontend::tui::widgets::{Grid, Row, Sheet, key_of};

/// The messages listed under a rule, unless it is the only rule.
const MESSAGES: usize = 4;

struct Item {
    rule: Arc<str>,
    kind: Kind,
    counts: [usize; 2],
    has_mends: bool,
}

#[derive(Hash)]
enum Kind {
    Rule(Severity),
    Message(String),
    /// The rule's one message, whose counts are the rule's.
    Only(String),
    /// Stands for the messages that are not listed.
    More(usize),
}

pub fn topic() -> Topic {
    Topic::new("findings", |scope, _| Ok(sheet(scope, None)))
}

fn sheet(scope: &Arc<Scope>, only: Option<&str>) -> Sheet {
    let mut groups = tally::findings(&scope.entries());
    groups.retain(|group| only.is_none_or(|rule| group.rule == rule));
    let most = if groups.len() == 1 { usize::MAX } else { MESSAGES };
    let items: Vec<Item> = groups.iter().flat_map(|group| items(group, most)).collect();

    let title = only.map_or_else(|| "Findings".into(), |rule| format!("Findings › {rule}"));
    let mut sheet = Sheet::new(title, scope.empty_message("No findings. Press p to check against another profile."));
    sheet.note = counted(groups.len(), "rule");
    let width = |item: &Item| match &item.kind {
        Kind::Message(message) | Kind::Only(message) => message.len() + 2,
        _ => item.rule.len(),
    };
    let grid = Grid::new("Rule and message", &["count", "docs"]);
    let grid = grid.fitting(items.iter().map(|item| (width(item).max(30), item.counts[0])));
    sheet.head = Some(Box::new(move |width| [vec![gap(2)], grid.head(width.saturating_sub(2))].concat()));
    sheet.each(items, |item| key_of((&item.rule, &item.kind)), move |item, width| row(item, grid, width));
    let scope = scope.clone();
    sheet.exports("findings", move || Ok(stats::findings(&scope.entries())));
    sheet
}

fn items(group: &RuleGroup<'_>, most: usize) -> Vec<Item> {
    let rule: Arc<str> = group.rule.into();
    let item = |kind, counts, has_mends| Item { rule: rule.clone(), kind, counts, has_mends };
    let has_mends = |group: &MessageGroup<'_>| group.occurrences().any(|it| it.finding.fix().is_some());
    let listed = if group.messages.len() - 1 <= most { group.messages.len() } else { most };
    let messages = group.messages.iter().take(listed);
    let mut items =
        vec![item(Kind::Rule(group.severity), [group.count, group.documents], group.messages.iter().any(has_mends))];
    let kind = if group.messages.len() == 1 { Kind::Only } else { Kind::Message };
    items.extend(messages.map(|it| item(kind(it.message.to_string()), [it.count(), it.documents], has_mends(it))));
    items.extend(
        (listed < group.messages.len()).then(|| item(Kind::More(group.messages.len() - listed), [0, 0], false)),
    );
    items
}

fn row(item: &Item, grid: Grid, width: usize) -> Row {
    let (rule, width) = (item.rule.clone(), width.saturating_sub(2));
    let of_rule = write::named("rule", &rule);
    let message = if let Kind::Message(message) = &item.kind { Some(message.clone()) } else { None };
    let mend = item.has_mends.then(|| MendRequest::Group { rule: rule.clone(), message });
    let (row, lead) = match &item.kind {
        Kind::Rule(severity) => {
            let row = grid.counts(vec![span(&rule, STRONG)], &item.counts, width);
            (row.link(Link::new(of_rule, Opens::Documents).detail(explained(rule, None))), severity_sign(*severity))
        }
        Kind::Message(message) | Kind::Only(message) => {
            let link = Link::new(format!("{of_rule} {}", write::exact("message", message)), Opens::Documents);
            let link = link.refining(of_rule).detail(explained(rule, Some(message.clone())));
            let name = vec![gap(2), plain(message)];
            let text = if let Kind::Only(_) = item.kind {
                fitted(name, width)
            } else {
                grid.counts(name, &item.counts, width).text
            };
            (Row::new(text).link(link), gap(2))
        }
        Kind::More(count) => {
            let all = Topic::new(format!("messages {rule}"), move |scope, _| Ok(sheet(scope, Some(&rule))));
            let row = Row::new(vec![faint(format!("  … and {} more messages", thousands(*count)))]);
            (row.link(Link::new(of_rule, Opens::Deeper).detail(all)), gap(2))
        }
    };
    Row { lead: vec![lead], link: row.link.mending(mend), ..row }
}

/// What a rule is for, and where it is broken: everywhere, or where the message is like this one.
fn explained(rule: Arc<str>, message: Option<String>) -> Topic {
    Topic::new(format!("rule {rule} {message:?}"), move |scope, _| {
        let mut found = Vec::new();
        for entry in scope.shared_entries() {
            let is_like = |text: &str| message.as_ref().is_none_or(|it| it == text || *it == likeness(text));
            let wanted = entry.findings.iter().enumerate().filter(|(_, it)| it.rule == rule && is_like(&it.message));
            found.extend(wanted.map(|(index, _)| (entry.clone(), index)));
        }

        let mut sheet = Sheet::new(&*rule, "");
        let known = scope.snapshot.explanations.iter().find(|it| *it.id == *rule).cloned();
        let explanation = known.or_else(|| covers("schematron", &rule).then(|| schematron_explanation(&rule)));
        if let Some(message) = &message {
            sheet.prose(message, STRONG);
            let help = found.first().and_then(|(entry, index)| entry.findings[*index].help.as_ref());
            sheet.prose(help.map_or("", |help| help), PLAIN);
        } else if let Some(explanation) = explanation {
            sheet.prose(&explanation.summary, STRONG);
            sheet.prose(&explanation.text, PLAIN);
        }

        sheet.heading(counted(found.len(), "finding"));
        let paths = found.iter().take(1000).map(|(entry, _)| scope.short(&entry.path).width() + 5).max().unwrap_or(0);
        let (scope, term) = (scope.clone(), write::named("rule", &rule));
        sheet.each(
            found,
            |(entry, index)| key_of((&entry.path, index)),
            move |(entry, index), width| {
                let (finding, room) = (&entry.findings[*index], paths.min(width / 2));
                let place = ending(&format!("{}:{}", scope.short(&entry.path), finding.start.line), room);
                let text = [fitted(vec![span(place, ACCENT)], room + 2), vec![plain(&finding.message)]].concat();
                let place = Place::of(entry, finding.start);
                let mend = finding.fix().map(|_| MendRequest::At(place.clone()));
                Row::new(fitted(text, width)).link(Link::new(term.clone(), Opens::Place(place)).mending(mend))
            },
        );
        Ok(sheet)
    })
}
