//! What rules are for: one in full, a list, or the manual's reference page.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::style::{STRONG, wrapped};

use crate::base::phrase::{padded, printable};
use crate::base::rule::{Explanation, Mends, covers};

/// Writes all that `explain` says of one rule.
pub fn in_full(rule: &Explanation, width: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{STRONG}{}{STRONG:#} ({})\n", printable(&rule.id), rule.severity.name())?;
    for line in rule.summary.lines().chain([""]).chain(rule.text.lines()).map(printable) {
        if line.starts_with(' ') {
            writeln!(out, "{line}")?
        } else {
            writeln!(out, "{}", wrapped(&line, width).join("\n"))?
        }
    }
    mends(rule).map_or(Ok(()), |sentence| writeln!(out, "\n{}", wrapped(sentence, width).join("\n")))
}

fn mends(rule: &Explanation) -> Option<&'static str> {
    match rule.mends {
        Mends::None => None,
        Mends::Safe => Some("`teiscope fix` mends this where only one thing can have been meant."),
        Mends::Guess => Some("`teiscope fix --unsafe` mends this where there is a likely guess."),
    }
}

/// Writes one line for each rule.
pub fn list(rules: &[Explanation], out: &mut dyn Write) -> io::Result<()> {
    let width = rules.iter().map(|rule| rule.id.width()).max().unwrap_or_default();
    for rule in rules {
        let id = padded(&printable(&rule.id), width);
        writeln!(out, "{STRONG}{id}{STRONG:#}  {:7}  {}", rule.severity.name(), printable(&rule.summary))?;
    }
    Ok(())
}

/// Writes `docs/rules.md`.
pub fn reference(rules: &[Explanation], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# Rules\n\nThis page is the output of `teiscope explain --markdown`.")?;
    let mut family = "";
    for rule in rules {
        if !covers(family, &rule.id) {
            family = rule.id.split('/').next().unwrap_or_default();
            writeln!(out, "\n## {}", printable(family))?;
        }
        writeln!(out, "\n### `{}` ({})\n", printable(&rule.id), rule.severity.name())?;
        for line in rule.summary.lines().chain([""]).chain(rule.text.lines()).map(printable) {
            let is_example = line.starts_with("    ");
            writeln!(out, "{}", if is_example { line } else { line.replace('<', "\\<").replace('*', "\\*").into() })?;
        }
        mends(rule).map_or(Ok(()), |sentence| writeln!(out, "\n{sentence}"))?;
    }
    Ok(())
}
