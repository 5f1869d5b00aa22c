//! The top of the page: the corpus at a glance.

use std::io::{self, Write};

use super::{CLOSE_TABLE, bar, charts, filter_button, number_cell, text};
use crate::base::phrase::{counted, thousands};
use crate::corpus::tally;
use crate::frontend::report::Report;
use crate::frontend::report::glance::{Glance, List, Tone};

const FIGURES: usize = 8;

pub fn write(report: &Report<'_>, out: &mut dyn Write) -> io::Result<()> {
    let glance = Glance::of(report.entries, || report.names, report.usage);
    let words = if glance.words > 0 { format!(" with {}", counted(glance.words, "word")) } else { String::new() };
    let verdicts = glance.verdicts.figures.iter().filter_map(|figure| {
        let Tone::Verdict(status) = figure.tone else { return None };
        let label =
            format!(r#"<span class="{0}">{1} {2} {0}</span>"#, status.name(), status.sign(), thousands(figure.count));
        Some(filter_button("status", status.name(), label))
    });
    let (documents, verdicts) = (counted(glance.documents, "document"), verdicts.collect::<Vec<_>>().join(" · "));
    writeln!(out, r#"<p class="lead"><strong>{documents}</strong>{words}.</p><p>{verdicts}</p>"#)?;
    if !glance.dates.figures.is_empty() {
        write!(out, "<h3>Dates</h3><p>When the works were made. One whose date spans several periods counts in each.")?;
        if let Some(undated) = &glance.undated {
            write!(out, " Undated: {}.", counted(undated.count, "document"))?;
        }
        writeln!(out, "</p>")?;
        charts::timeline(&tally::chart(report.entries, charts::BINS), out)?;
    }
    writeln!(out, r#"<div class="glance">"#)?;
    let lists = glance.lists.iter().chain([&glance.languages]);
    lists.filter(|list| !list.figures.is_empty()).try_for_each(|list| write_list(list, out))?;
    writeln!(out, "</div>")
}

fn write_list(list: &List, out: &mut dyn Write) -> io::Result<()> {
    let (title, unit) = (list.title, list.unit);
    writeln!(
        out,
        r#"<table><thead><tr><th scope="col">{title}</th><th scope="col" colspan="2">{unit}</th></tr></thead><tbody>"#
    )?;
    for figure in list.figures.iter().take(FIGURES) {
        let class = if let Tone::Finding(severity) = figure.tone { severity.name() } else { "filled" };
        let (count, bar) =
            (number_cell(figure.count as usize), bar(&[(class, figure.count as usize)], list.most() as usize));
        writeln!(out, "<tr><td>{}</td>{count}<td>{bar}</td></tr>", text(&figure.label))?;
    }
    writeln!(out, "{CLOSE_TABLE}")
}
