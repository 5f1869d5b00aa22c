//! One page for colleagues who never open a terminal. It loads nothing, and can be read without its script.

mod charts;
mod documents;
mod findings;
mod overview;
mod verdicts;

use std::fmt::Display;
use std::io::{self, Write};

use super::Report;
use super::format::Format;
use super::markup::escaped;
use crate::base::phrase::{clipped, thousands};
use crate::corpus::tally::{self, Summary};

const STYLE: &str = include_str!("../../../../assets/report/report.css");
const SCRIPT: &str = include_str!("../../../../assets/report/report.js");
const SECTIONS: [(&str, &str); 8] = [
    ("overview", "Overview"),
    ("verdicts", "Verdicts"),
    ("findings", "Findings"),
    ("applications", "Applications"),
    ("creation", "Creation"),
    ("headers", "Headers"),
    ("elements", "Elements"),
    ("documents", "Documents"),
];

type Body<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

pub const FORMAT: Format = Format {
    extension: Some("htm"),
    has_excerpts: true,
    has_statistics: true,
    ..Format::new("html", "One page with charts, to send to colleagues", write)
};

fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let name = corpus_name(report);
    let name = escaped(&name);
    let links = SECTIONS.map(|(id, title)| format!(r##"<a href="#{id}">{title}</a>"##)).concat();
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name}: TEI report</title>
<style>
{STYLE}</style>
<script>
{SCRIPT}</script>
</head>
<body>
<header><p class="kicker">TEI report</p><h1>{name}</h1></header>
<nav>{links}</nav>
<main>
"#
    )?;
    let summary = Summary::of(report.entries);
    let groups = tally::findings(report.entries);
    let applications = tally::applications(report.entries);
    let bodies: [Body<'_>; SECTIONS.len()] = [
        &|out| overview::write(report, out),
        &|out| verdicts::write(report, &summary, out),
        &|out| findings::write(report, &groups, out),
        &|out| charts::applications(report, &applications, out),
        &|out| charts::creation(report, out),
        &|out| charts::headers(report, out),
        &|out| charts::elements(report, out),
        &|out| documents::write(report, &groups, &applications, out),
    ];
    for ((id, title), body) in SECTIONS.into_iter().zip(bodies) {
        writeln!(out, r#"<section id="{id}"><h2>{title}</h2>"#)?;
        body(out)?;
        writeln!(out, "</section>")?;
    }
    let version = env!("CARGO_PKG_VERSION");
    writeln!(out, "</main>\n<footer>Made with teiscope {version}.</footer>\n</body>\n</html>")
}

/// The name of the folder that holds all the documents. Its whole path is private to the machine.
fn corpus_name(report: &Report<'_>) -> String {
    let holds_all = |folder: &&std::path::Path| report.entries.iter().all(|entry| entry.file.starts_with(folder));
    let shared = report.entries.first().and_then(|entry| entry.file.ancestors().find(holds_all)?.file_name());
    shared.map_or("Corpus".into(), |name| name.to_string_lossy().into_owned())
}

/// Corpus text, escaped and of a length that leaves the page readable.
fn text(text: &str) -> String {
    escaped(&clipped(text, 400)).to_string()
}

/// A button that sets one of the document table's filters.
fn filter_button(filter: &str, value: impl Display, label: impl Display) -> String {
    format!(r#"<button type="button" data-filter="{filter}" data-value="{value}">{label}</button>"#)
}

/// Parts of a whole, side by side, each with a class for its colour.
fn bar(parts: &[(&str, usize)], whole: usize) -> String {
    let parts = parts.iter().filter(|(_, count)| *count > 0);
    let parts =
        parts.map(|(class, count)| format!(r#"<i class="{class}" style="width:{:.2}%"></i>"#, percent(*count, whole)));
    format!(r#"<span class="bar" aria-hidden="true">{}</span>"#, parts.collect::<String>())
}

fn percent(count: usize, whole: usize) -> f64 {
    100.0 * count as f64 / whole.max(1) as f64
}

fn number_cell(count: usize) -> String {
    format!(r#"<td class="number">{}</td>"#, thousands(count))
}

/// Headings that start with `#` are those of numbers.
fn open_table(class: &str, headings: &[&str], out: &mut dyn Write) -> io::Result<()> {
    let headings = headings.iter().map(|heading| match heading.strip_prefix('#') {
        Some(heading) => format!(r#"<th scope="col" class="number">{heading}</th>"#),
        None => format!(r#"<th scope="col">{heading}</th>"#),
    });
    writeln!(out, r#"<table class="{class}"><thead><tr>{}</tr></thead><tbody>"#, headings.collect::<String>())
}

const CLOSE_TABLE: &str = "</tbody></table>";

#[cfg(test)]
mod tests {
    use super::super::fixture::*;
    use super::*;
    use crate::audit::entry::UsageRow;
    use crate::base::phrase::printable;
    use crate::base::rule::{Explanation, Severity};

    /// The page as XML, which it is but for these few parts.
    fn as_xml(page: &str) -> String {
        let page = page.replace("<!DOCTYPE html>", "").replace(SCRIPT, "").replace(STYLE, "");
        regex::Regex::new("<(meta|input)[^>]*>").unwrap().replace_all(&page, "").into_owned()
    }

    #[test]
    fn hostile_text_stays_text_and_nothing_is_loaded() {
        let folder = tempfile::tempdir().unwrap();
        let entries = hostile(folder.path());
        let entries = all(&entries);
        let usage = [UsageRow { name: HOSTILE.into(), count: 1, documents: 1, resembles: None }];
        let explanations = [Explanation {
            mends: crate::base::rule::Mends::None,
            id: "tei/bad".into(),
            severity: Severity::Error,
            summary: HOSTILE.into(),
            text: format!("{HOSTILE}\n\n    {HOSTILE}"),
        }];
        let page =
            captured(|out| write(&Report { usage: &usage, explanations: &explanations, ..report(&entries) }, out));
        let page = as_xml(&page);
        let tree = roxmltree::Document::parse(&page).unwrap();
        let count = |name: &str| tree.descendants().filter(|node| node.has_tag_name(name)).count();
        assert_eq!([count("script"), count("img"), count("link"), count("section")], [1, 0, 0, 8]);
        let mut links = tree.descendants().filter_map(|node| node.attribute("href").or(node.attribute("src")));
        assert!(links.all(|link| link.starts_with('#')));
        let texts: Vec<_> =
            tree.descendants().filter(|node| node.is_text()).filter_map(|node| node.text().map(printable)).collect();
        assert!(texts.contains(&printable(HOSTILE)) && texts.contains(&printable(HOSTILE_PATH)));
    }

    #[test]
    fn a_large_corpus_lists_every_document_in_a_page_of_modest_size() {
        let faults = || (1..=30).map(|line| error("r/a", line, "a message of quite an ordinary length"));
        let entries: Vec<_> = (0..10_000).map(|index| entry(&format!("letters/{index}.xml"), faults())).collect();
        let page = rendered(FORMAT, &entries);
        assert_eq!(page.matches("<tr data-status=").count(), 10_000);
        assert!(page.len() < 10_000_000, "{}", page.len());
    }
}
