//! The popups: help, and the choices of what to copy, check against, fetch and overwrite.

use std::path::PathBuf;

use super::corpus::Corpus;
use crate::audit::entry::Status;
use crate::base::phrase::{counted, thousands};
use crate::base::shell;
use crate::checks::profile::Profiles;
use crate::corpus::query::FIELDS;
use crate::corpus::tally;
use crate::frontend::tui::action::BINDINGS;
use crate::frontend::tui::link::{Effect, Export, Link, Topic};
use crate::frontend::tui::views::View;
use crate::frontend::tui::widgets::text::{Spans, apart, faint, fitted, plain, span, wrapped};
use crate::frontend::tui::widgets::theme::{ACCENT, FAINT, GOOD, PLAIN, STRONG, status_sign};
use crate::frontend::tui::widgets::{Row, Sheet};

const SYNTAX: [(&str, &str); 4] = [
    ("liebe  lieb*  \"zu dir\"", "has these words, whatever the case and accents"),
    ("*heit  *lieb*  liebe~", "has a word with this end, with this part, or within one slip"),
    ("a b   a OR b   -a   (…)", "both, either, not, grouped"),
    ("el:note=0", "does not use an element"),
];

pub fn help() -> Topic {
    Topic::new("help", |_, _| {
        let mut sheet = Sheet::new("Help", "");
        for (heading, bindings) in BINDINGS {
            sheet.heading(heading);
            for binding in *bindings {
                let keys: Vec<String> = binding.keys.iter().map(ToString::to_string).collect();
                definition(&mut sheet, vec![span(keys.join(" "), ACCENT)], 15, binding.help);
            }
        }
        sheet.heading("Filter");
        for (example, meaning) in SYNTAX.into_iter().chain(FIELDS.map(|(_, example, meaning)| (example, meaning))) {
            definition(&mut sheet, vec![span(example, ACCENT)], 27, meaning);
        }
        sheet.heading("Verdicts");
        for status in Status::ALL {
            definition(&mut sheet, vec![status_sign(status), plain(status.name())], 17, meaning(status));
            if status == Status::Conformant {
                let sign = vec![span(format!("{} ", tally::UNVALIDATED_SIGN), GOOD), plain(status.name())];
                definition(&mut sheet, sign, 17, "no error, but no grammar was applied");
            }
        }
        Ok(sheet)
    })
}

fn meaning(status: Status) -> &'static str {
    match status {
        Status::Conformant => "everything asked for was checked, with no error",
        Status::Nonconformant => "has an error",
        Status::Malformed => "cannot be read as XML",
        Status::Partial => "has no error, but a schema or a rule could not be applied",
        Status::Skipped => "is XML, but not TEI",
    }
}

fn definition(sheet: &mut Sheet, term: Spans, indent: usize, meaning: &'static str) {
    sheet.one(meaning, move |width| {
        let mut lines = wrapped(&[plain(meaning)], indent, width);
        // The first span of a wrapped line is its indent.
        lines[0].splice(..1, fitted(term.clone(), indent));
        Row::of_lines(lines)
    });
}

fn choice(sheet: &mut Sheet, name: String, note: String, link: Link) {
    sheet.one(name.clone(), move |width| {
        let below = if note.is_empty() { Vec::new() } else { wrapped(&[faint(&note)], 2, width) };
        Row { below, ..Row::new(fitted(vec![plain(&name)], width)).link(link.clone()) }
    });
}

pub fn copy(view: &dyn View, corpus: &Corpus) -> Topic {
    let (place, xpath) = (view.place(), view.xpath());
    let arguments = [corpus.flags.arguments(), vec!["--".into()]].concat();
    let paths: Vec<String> = corpus.paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
    Topic::new("copy", move |scope, _| {
        let path = place.as_ref().map(|place| match scope.snapshot.find_file(&place.file) {
            Some(number) => scope.snapshot.entries[number].path.to_string(),
            None => place.file.to_string_lossy().into_owned(),
        });
        let line = place.as_ref().and_then(|place| Some(format!("{}:{}", path.as_ref()?, place.position?.line)));
        let words =
            arguments.iter().chain([&scope.filter]).chain(&paths).map(|word| shell::word(word)).collect::<Vec<_>>();
        let command = Some(format!("teiscope search {}", words.join(" ")));
        let mut sheet = Sheet::new("Copy", "");
        for (name, text) in
            [("Path", path), ("Path and line", line), ("XPath", xpath.clone()), ("The filter as a command", command)]
        {
            text.into_iter().for_each(|text| choice(&mut sheet, name.into(), text.clone(), Effect::Copy(text).into()));
        }
        Ok(sheet)
    })
}

/// `added` are the profiles that the flags ask for.
pub fn profiles(added: Vec<String>) -> Topic {
    Topic::new("profiles", move |scope, _| {
        let mut sheet = Sheet::new("Check against a profile", "");
        let entries = scope.entries();
        let applied = tally::profiles(&entries);
        let built_in = Profiles::built_in().into_iter().skip(1).map(|(name, about)| (name.to_owned(), about));
        let mut profiles: Vec<(String, &str)> = built_in.collect();
        let own: Vec<_> =
            added.iter().filter(|name| profiles.iter().all(|(known, _)| known != *name)).cloned().collect();
        profiles.extend(own.into_iter().map(|name| (name, "From the command line")));
        for (name, about) in profiles {
            let fits: Vec<bool> = entries.iter().filter_map(|entry| entry.facts.fit().fits(&name)).collect();
            let passing = fits.iter().filter(|fits| **fits).count();
            let tally = if fits.is_empty() {
                String::new()
            } else {
                format!("{} of {} would pass", thousands(passing), thousands(fits.len()))
            };
            let is_on = added.contains(&name);
            let by_settings = applied.iter().find(|(applied, _)| *applied == name && !is_on);
            let by_settings =
                by_settings.map(|(_, count)| format!("; teiscope.toml applies it to {}", counted(*count, "document")));
            let about = format!("{about}{}", by_settings.unwrap_or_default());
            sheet.one(name.clone(), move |width| {
                let text = apart(vec![span(&name, STRONG)], vec![plain(&tally)], width.saturating_sub(4));
                let lead = vec![if is_on { span("[x] ", GOOD) } else { faint("[ ] ") }];
                Row { lead, text, below: wrapped(&[faint(&about)], 4, width), ..Row::default() }
                    .link(Effect::ToggleProfile(name.clone()))
            });
        }
        sheet.space();
        let advice = "A profile holds until you quit. The Findings view then lists what stands in the way.";
        sheet.passive(move |width| wrapped(&[span(advice, FAINT)], 0, width));
        Ok(sheet)
    })
}

pub fn fetch(urls: Vec<String>) -> Topic {
    Topic::new("fetch", move |_, _| {
        let mut sheet = Sheet::new(format!("Fetch {}?", counted(urls.len(), "remote file")), "");
        let agreed = Link::from(Effect::Fetch(urls.clone()));
        let note = "They are downloaded with all that they need, and work offline from then on.";
        choice(&mut sheet, "Download from these addresses".into(), note.into(), agreed.clone());
        for url in urls.clone() {
            let agreed = agreed.clone();
            sheet.one(url.clone(), move |width| {
                Row::of_lines(wrapped(&[span(&url, PLAIN)], 2, width)).link(agreed.clone())
            });
        }
        Ok(sheet)
    })
}

pub fn overwrite(file: PathBuf, export: Export) -> Topic {
    Topic::new("overwrite", move |_, _| {
        let mut sheet = Sheet::new("That file exists", "");
        choice(&mut sheet, "Keep it".into(), String::new(), Effect::Say("nothing was exported".into()).into());
        let overwrite = Effect::Overwrite(file.clone(), export.clone());
        choice(&mut sheet, "Overwrite it".into(), file.display().to_string(), overwrite.into());
        Ok(sheet)
    })
}
