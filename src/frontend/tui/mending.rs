//! The popups that show a mend or an undo, and ask before anything is written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::bail;
use rustc_hash::FxHashSet;

use super::link::{Effect, Link, MendRequest, PendingWrite, Topic};
use super::scope::Scope;
use super::widgets::text::{Spans, faint, fitted, plain, span, wrapped};
use super::widgets::theme::{BAD, DOUBTFUL, GOOD, SELECTED, STRONG};
use super::widgets::{Row, Sheet, key_of};
use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::{counted, thousands};
use crate::corpus::tally::likeness;
use crate::corpus::{Corpus, Snapshot};
use crate::frontend::report::patch::{self, Line, Side};
use crate::mend::{self, Bounds, Plan, Unchanged, WriteSummary};

/// A popup shows the files of a plan until it has this many lines.
const LINES: usize = 2000;
/// How many characters are shown on each side of a change.
const MARGIN: usize = 20;
/// How many unchanged places are listed, and how many parts of one line are shown.
const NAMED: usize = 50;

/// Plans the mends, and gives the popup that shows them. `paths` are those being browsed.
pub fn preview(
    request: &MendRequest,
    scope: &Scope,
    (corpus, snapshot): (&Corpus, &Arc<Snapshot>),
    paths: &[PathBuf],
) -> anyhow::Result<Topic> {
    let files = &**corpus.files();
    let bounds = Bounds::new(files, paths)?;
    bounds.refuse_archives(files)?;
    let matching: FxHashSet<&Path> = scope.entries().into_iter().map(|entry| &*entry.file).collect();
    let (plan, title, noun) = match request {
        MendRequest::Rename(renaming) => {
            let marks: Vec<bool> = snapshot.entries.iter().map(|entry| matching.contains(&*entry.file)).collect();
            (mend::rename(corpus, snapshot, &bounds, &marks, renaming)?, renaming.title(), "change")
        }
        MendRequest::Group { rule, message } => {
            let is_like = |text: &str| message.as_ref().is_none_or(|it| it == text || *it == likeness(text));
            let picks = |entry: &Entry, it: &Finding| {
                it.rule == *rule && is_like(&it.message) && matching.contains(&*entry.file)
            };
            fixing(corpus, snapshot, &bounds, &picks, format!("Mend {rule}"))?
        }
        MendRequest::At(place) => {
            let Some(entry) = snapshot.find_file(&place.file).map(|number| &snapshot.entries[number]) else {
                bail!("this file is not part of the corpus");
            };
            let here = entry.findings.iter().filter(|it| Some(it.start) == place.position);
            let here: Vec<&Finding> = here.filter(|finding| finding.mend_is_safe().is_some()).collect();
            let title = here
                .iter()
                .find_map(|it| it.fix())
                .map_or_else(|| format!("Mend {}", entry.path), |it| it.title.to_string());
            let picks =
                |other: &Entry, it: &Finding| other.file == entry.file && (here.is_empty() || here.contains(&it));
            fixing(corpus, snapshot, &bounds, &picks, title)?
        }
    };
    let mut diffs = Vec::new();
    let mut room = LINES;
    for change in plan.changes.iter() {
        let lines: Vec<Line> = patch::readable(files, change, 0)?.into_iter().flat_map(|block| block.lines).collect();
        room = room.saturating_sub(lines.len());
        diffs.push((change.path.clone(), Arc::new(lines)));
        if room == 0 {
            break;
        }
    }
    Ok(offer(Arc::new(plan), title, noun, diffs))
}

/// Plans the safe mends of the findings that are picked. Only if there is none does it plan the guesses.
fn fixing(
    corpus: &Corpus,
    snapshot: &Arc<Snapshot>,
    bounds: &Bounds,
    picks: &dyn Fn(&Entry, &Finding) -> bool,
    title: String,
) -> anyhow::Result<(Plan, String, &'static str)> {
    let mut refused = None;
    for (is_safe, noun) in [(true, "safe mend"), (false, "guessed mend")] {
        let wanted = |entry: &Arc<Entry>| {
            let findings = entry.findings.iter().filter(|it| it.mend_is_safe() == Some(is_safe) && picks(entry, it));
            findings.cloned().collect()
        };
        let plan = mend::fix(corpus, snapshot, bounds, &wanted)?;
        if !plan.changes.is_empty() {
            return Ok((plan, title, noun));
        }
        refused = refused.or((!plan.left.is_empty() || !plan.passed_over.is_empty()).then_some((plan, noun)));
    }
    let Some((plan, noun)) = refused else { bail!("teiscope knows no mend for this; e opens your editor") };
    Ok((plan, title, noun))
}

fn offer(plan: Arc<Plan>, title: String, noun: &'static str, diffs: Vec<(String, Arc<Vec<Line>>)>) -> Topic {
    Topic::new("mend", move |_, _| {
        let mut sheet = Sheet::new(&title, "There is nothing to change.");
        let mut agreed = Link::default();
        if !plan.changes.is_empty() {
            agreed = Effect::Do(PendingWrite::Write(plan.clone(), title.clone())).into();
            let work = format!("Write {} in {}", counted(plan.count(), noun), counted(plan.changes.len(), "file"));
            ask(&mut sheet, work, "Enter writes, and Esc leaves all as it is. u takes a write back.", &agreed);
        }
        list(&mut sheet, "Not changed", &[&plan.left[..], &plan.passed_over].concat(), &agreed);
        for (path, lines) in &diffs {
            sheet.heading(path);
            let agreed = agreed.clone();
            let key = |line: &Line| key_of((path, line.sign(), line.number));
            sheet
                .each(lines.clone(), key, move |line, width| Row::of_lines(coloured(line, width)).link(agreed.clone()));
        }
        if diffs.len() < plan.changes.len() {
            sheet.heading(format!("… and {}", counted(plan.changes.len() - diffs.len(), "more file")));
        }
        Ok(sheet)
    })
}

fn coloured(line: &Line, width: usize) -> Vec<Spans> {
    let style = if line.side == Side::Old { BAD } else { GOOD };
    let mut parts = line.parts(MARGIN);
    parts.truncate(NAMED);
    parts[0].0 = parts[0].0.trim_start().into();
    let parts = parts.iter().map(|(text, changes)| span(text, if *changes { SELECTED.patch(style) } else { style }));
    let lead = vec![faint(format!("{:>5} ", line.number)), span(format!("{} ", line.sign()), style)];
    let mut lines = wrapped(&parts.collect::<Spans>(), 8, width);
    // The first span of a wrapped line is its indent.
    lines[0].splice(..1, lead);
    lines
}

fn ask(sheet: &mut Sheet, action: String, keys: &'static str, agreed: &Link) {
    let agreed = agreed.clone();
    sheet.one(action.clone(), move |width| {
        let row = Row::new(fitted(vec![span(&action, STRONG)], width)).link(agreed.clone());
        Row { below: wrapped(&[faint(keys)], 0, width), ..row }
    });
}

fn list(sheet: &mut Sheet, heading: &str, left: &[Unchanged], link: &Link) {
    if !left.is_empty() {
        sheet.heading(format!("{heading}: {}", thousands(left.len())));
    }
    for text in left.iter().take(NAMED).map(Unchanged::to_string) {
        let link = link.clone();
        sheet.one(text.clone(), move |width| {
            Row::of_lines(wrapped(&[span(&text, DOUBTFUL)], 2, width)).link(link.clone())
        });
    }
}

/// Asks whether to take back this write to these files.
pub fn undoing(heading: WriteSummary, files: Vec<PathBuf>) -> Topic {
    let files = Arc::new(files);
    Topic::new("undo", move |_, _| {
        let mut sheet = Sheet::new("Undo", "");
        let agreed = Link::from(Effect::Do(PendingWrite::Undo(heading.clone())));
        let keys = "Enter restores these files, but none that has been changed since. Esc leaves them.";
        ask(&mut sheet, format!("Take back: {heading}"), keys, &agreed);
        sheet.heading(counted(files.len(), "file"));
        sheet.each(
            files.clone(),
            |file| key_of(file),
            move |file, width| Row::of_lines(wrapped(&[plain(file.to_string_lossy())], 2, width)).link(agreed.clone()),
        );
        Ok(sheet)
    })
}

/// The popup that lists the files that a write or an undo could not change.
pub fn unwritten(title: String, left: Vec<Unchanged>) -> Topic {
    Topic::new("left", move |_, _| {
        let mut sheet = Sheet::new(&title, "");
        list(&mut sheet, "Left as they are", &left, &Link::default());
        Ok(sheet)
    })
}
