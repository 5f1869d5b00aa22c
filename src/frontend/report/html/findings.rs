//! Findings by rule, each with its explanation and some excerpts.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::{bar, filter_button, text};
use crate::base::phrase::{counted, thousands};
use crate::base::rule::Explanation;
use crate::corpus::tally::{Occurrence, RuleGroup};
use crate::files::FileSystem;
use crate::frontend::report::Report;
use crate::frontend::report::excerpt::{Excerpt, Sources};
use crate::frontend::report::markup::escaped;

/// Shared among the rules.
const EXCERPTS: usize = 600;
const EXCERPTS_OF_A_RULE: usize = 12;
const EXCERPTS_OF_A_FAULT: usize = 4;
/// More rules than this start folded, so that all are seen at a glance.
const RULES_OPEN: usize = 2;
const EXCERPT_WIDTH: usize = 110;

pub fn write(report: &Report<'_>, groups: &[RuleGroup<'_>], out: &mut dyn Write) -> io::Result<()> {
    if groups.is_empty() {
        return writeln!(out, "<p>There are none.</p>");
    }
    let most = report.shown(report.share(EXCERPTS, groups.len()), EXCERPTS_OF_A_RULE);
    let samples: Vec<Vec<_>> = groups.iter().map(|group| sample(report, group, most)).collect();
    let excerpts = excerpts(report.files, samples.concat());
    let widest = groups.iter().map(|group| group.documents).max().unwrap_or(0);
    for (index, (group, sample)) in groups.iter().zip(&samples).enumerate() {
        let (severity, explanation) = (group.severity.name(), report.explanation(group.rule));
        let gist = explanation.map(|it| it.summary.as_str()).or(group.messages.first().map(|it| &*it.message));
        let (count, documents) = (thousands(group.count), counted(group.documents, "document"));
        writeln!(
            out,
            r#"<details class="rule"{}><summary><span class="{severity}">{severity}</span><span><code>{}</code><small>{}</small></span><span class="number">{count} in {documents}</span>{}</summary>"#,
            if groups.len() <= RULES_OPEN { r#" open="""# } else { "" },
            text(group.rule),
            text(gist.unwrap_or("")),
            bar(&[(severity, group.documents)], widest),
        )?;
        explanation.map_or(Ok(()), |explanation| write_explanation(explanation, out))?;
        let mut last_help = None;
        for place in sample {
            let help = place.finding.help.as_deref();
            write_place(place, excerpts.get(&place.order), help.filter(|_| help != last_help), out)?;
            last_help = help;
        }
        let more = match group.count - sample.len() {
            0 => String::new(),
            more => format!("… and {} more. ", thousands(more)),
        };
        writeln!(out, "<p>{more}{}</p></details>", filter_button("rule", index, format!("List the {documents}")))?;
    }
    Ok(())
}

/// Some of each fault, so that the commonest does not hide the others.
fn sample<'a>(report: &Report<'_>, group: &RuleGroup<'a>, most: usize) -> Vec<Occurrence<'a>> {
    let each = report.shown(report.share(most, group.messages.len()), EXCERPTS_OF_A_FAULT);
    group.messages.iter().flat_map(|fault| fault.occurrences().take(each)).take(most).collect()
}

/// Reads each file once.
fn excerpts(files: &dyn FileSystem, mut places: Vec<Occurrence<'_>>) -> FxHashMap<usize, Excerpt> {
    places.sort_unstable_by_key(|place| place.order);
    let mut sources = Sources::new(files);
    places.iter().filter_map(|it| Some((it.order, sources.excerpt(it.entry, it.finding, EXCERPT_WIDTH)?))).collect()
}

fn write_explanation(explanation: &Explanation, out: &mut dyn Write) -> io::Result<()> {
    for paragraph in explanation.text.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        if paragraph.starts_with("    ") {
            let lines: Vec<_> = paragraph.lines().map(|line| line.strip_prefix("    ").unwrap_or(line)).collect();
            writeln!(out, "<pre>{}</pre>", escaped(&lines.join("\n")))?;
        } else {
            writeln!(out, r#"<p class="why">{}</p>"#, escaped(paragraph))?;
        }
    }
    Ok(())
}

fn write_place(
    place: &Occurrence<'_>,
    excerpt: Option<&Excerpt>,
    help: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (path, line) = (text(&place.entry.path), place.finding.start.line);
    write!(out, r#"<div class="place"><small>{path}, line {line}</small><b>{}</b>"#, text(&place.finding.message))?;
    if let Some(Excerpt { before, marked, after }) = excerpt {
        write!(out, "<pre>{}<mark>{}</mark>{}</pre>", escaped(before), escaped(marked), escaped(after))?;
    }
    help.map_or(Ok(()), |help| write!(out, "<p>{}</p>", text(help)))?;
    writeln!(out, "</div>")
}
