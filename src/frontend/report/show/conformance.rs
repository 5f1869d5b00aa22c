//! Each check of the ledger with its outcome, the findings, and the fit to OpenEdition.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::audit::entry::{Entry, Status};
use crate::base::phrase::{padded, printable, thousands};
use crate::checks::profile::Fit;
use crate::corpus::tally::{self, Check};
use crate::files::FileSystem;
use crate::frontend::report::style::{self, FAINT, PLAIN, paint};
use crate::frontend::report::text::write_findings;

pub fn write(files: &dyn FileSystem, entry: &Entry, width: usize, out: &mut dyn Write) -> io::Result<()> {
    if entry.status == Status::Skipped {
        return writeln!(out, "It is not TEI, so nothing was checked.");
    }
    if entry.status == Status::Malformed {
        writeln!(out, "No profile or schema can be applied until this is mended.")?;
    }
    for Check { name, status, outcome, reason } in tally::checks(entry) {
        let colour = style::of_status(status);
        writeln!(out, "{} {}: {}", paint(colour, status.sign()), printable(&name), paint(colour, outcome))?;
        reason.map_or(Ok(()), |reason| style::hanging("  ", 2, &reason, width, out))?;
    }
    if tally::needs_grammar(entry) {
        writeln!(out, "{} no grammar", tally::UNVALIDATED_SIGN)?;
        style::hanging("  ", 2, tally::NO_GRAMMAR, width, out)?;
    }
    let mut findings = Vec::new();
    write_findings(files, &tally::findings(&[entry]), width, "teiscope check ", &mut findings)?;
    if let Some(findings) = findings.strip_suffix(b"\n") {
        writeln!(out)?;
        out.write_all(findings)?;
    }
    write_fit(&entry.facts.fit, width, out)
}

fn write_fit(fit: &Fit, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let fits = Fit::PROFILES.map(|profile| fit.fits(profile));
    if fits.iter().all(Option::is_none) {
        return Ok(());
    }
    let rows = fit.rows();
    let cell_width = rows.iter().flat_map(|row| row.verdicts).map(|verdict| verdict.name().len()).fold(8, usize::max);
    let cells = |cells: [(&str, anstyle::Style); 3]| {
        cells.map(|(text, style)| paint(style, padded(text, cell_width + 2)).to_string()).concat()
    };
    let uses_width = rows.iter().map(|row| thousands(row.uses).width()).fold(4, usize::max);
    let heading = paint(FAINT, format!("{:>uses_width$}  on OpenEdition", "uses"));
    writeln!(out, "\n{}{heading}", cells(Fit::HEADINGS.map(|heading| (heading, FAINT))))?;
    let overall = fits.map(|fits| match fits {
        Some(true) => ("✓ fits", style::of_status(Status::Conformant)),
        Some(false) => ("✗ fails", style::of_status(Status::Nonconformant)),
        None => ("unknown", FAINT),
    });
    writeln!(out, "{}{:uses_width$}  the whole document, P5 and schemas aside", cells(overall), "")?;
    for row in &rows {
        let verdicts =
            row.verdicts.map(|verdict| (verdict.name(), verdict.severity().map_or(PLAIN, style::of_severity)));
        writeln!(out, "{}{:>uses_width$}  {}", cells(verdicts), thousands(row.uses), printable(&row.label))?;
        if let Some(obstacle) = &row.obstacle {
            let line = row.line.map(|line| format!("line {line}: ")).unwrap_or_default();
            let indent = 3 * (cell_width + 2) + uses_width + 4;
            for line in style::wrapped(&format!("{line}{obstacle}"), width.saturating_sub(indent)) {
                writeln!(out, "{:indent$}{}", "", paint(FAINT, line))?;
            }
        }
    }
    Ok(())
}

pub fn fit(fit: &Fit) -> Value {
    let by_profile = |values: [Value; 3]| Map::from_iter(Fit::PROFILES.map(String::from).into_iter().zip(values));
    let rows = fit.rows().into_iter().map(|row| {
        let verdicts = by_profile(row.verdicts.map(|verdict| verdict.name().into()));
        json!({"construct": row.label, "uses": row.uses, "line": row.line, "verdicts": verdicts, "obstacle": row.obstacle})
    });
    json!({"fits": by_profile(Fit::PROFILES.map(|profile| fit.fits(profile).into())), "rows": rows.collect::<Value>()})
}
