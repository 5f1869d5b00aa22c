//! From the text of a profile to its definition.

mod demand;
mod names;
mod rule;
mod source;

use std::path::Path;

use anyhow::anyhow;
use toml::de::DeTable;

use names::Names;
pub use source::unknown;
use source::{Keys, Mistake, Result, Value};

use super::definition::{Action, Profile};
use super::matcher::{Mark, Scope};
use super::pattern::Pattern;
use super::table::{Cell, Row};
use crate::base::phrase::{printable, quoted};
use crate::xml::Source;

pub const FORMAT: u32 = 1;

const KEYS: [&str; 9] =
    ["format", "name", "description", "extends", "custom-names", "namespaces", "columns", "rule", "table"];

/// The limit on a profile's rules, and also on the rows of its table.
pub const MOST_RULES: usize = 2000;
const MOST_COLUMNS: usize = 32;

/// Reads a profile. An error names `path` and the line. It quotes nothing of a file that has no `format` key, since a
/// profile may name any file to extend.
pub fn profile(text: &str, path: &Path) -> anyhow::Result<Profile> {
    let source = Source::new(path, text.trim_start_matches('\u{feff}').into());
    parse(&source).map_err(|Mistake { offset, message }| {
        let at = source.position(offset as u32);
        anyhow!("{}", printable(&format!("{}:{}:{}: {message}", path.display(), at.line, at.column)))
    })
}

fn parse(source: &Source) -> Result<Profile> {
    let table = DeTable::parse(source.text()).map_err(|error| Mistake {
        offset: error.span().map_or(0, |span| span.start),
        message: format!("this is not valid TOML: {}", error.message()),
    })?;
    let top = Keys { table: table.get_ref(), offset: 0 };
    let format = top.get("format").ok_or_else(|| top.mistake(format!("a profile starts with format = {FORMAT}")))?;
    if format.number()? != FORMAT {
        return Err(format.mistake(format!("this teiscope reads only profiles of format {FORMAT}")));
    }
    top.only(&KEYS)?;

    let mut builder = Builder { names: Names::read(top)?, profile: Profile::default() };
    let profile = &mut builder.profile;
    profile.name = match top.get("name") {
        Some(name) => identifier(name)?,
        None => slug(&source.path().file_stem().unwrap_or_default().to_string_lossy()),
    };
    profile.description = top.text("description")?.unwrap_or_default();
    for extended in top.items("extends")? {
        profile.extends.push((extended.text()?.into(), source.position(extended.offset() as u32).line as usize));
    }
    for column in top.items("columns")? {
        column.check_limit(profile.table.columns.len(), MOST_COLUMNS, "columns")?;
        profile.table.columns.push(identifier(column)?);
    }
    if profile.table.columns.is_empty() {
        profile.table.columns.push(profile.name.clone());
    }
    for rule in top.items("rule")? {
        rule.check_limit(builder.profile.rules.len(), MOST_RULES, "rules")?;
        builder.rule(rule.keys()?)?;
    }
    for table in top.items("table")? {
        builder.table(table.keys()?)?;
    }
    Ok(builder.profile)
}

/// A name fit to be part of a rule id.
pub fn slug(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|sign: char| !sign.is_alphanumeric() && sign != '_').filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "house".into() } else { words.join("-") }
}

fn identifier(value: Value<'_>) -> Result<String> {
    let text = value.text()?;
    match slug(text) {
        slug if slug == text => Ok(slug),
        slug => Err(value.mistake(format!("a name has only letters, digits and hyphens; try {}", quoted(&slug)))),
    }
}

struct Builder<'t> {
    names: Names<'t>,
    profile: Profile,
}

/// What `in` or `directly-in` says.
struct Place {
    scope: Scope,
    /// `None` for the whole document.
    pattern: Option<Pattern>,
}

impl Builder<'_> {
    fn place(&mut self, keys: Keys<'_>) -> Result<Place> {
        let (value, direct) = match (keys.get("in"), keys.get("directly-in")) {
            (Some(_), Some(second)) => return Err(second.mistake("give either \"in\" or \"directly-in\", not both")),
            (Some(value), None) => (value, false),
            (None, Some(value)) => (value, true),
            (None, None) => return Ok(Place { scope: Scope::DOCUMENT, pattern: None }),
        };
        let pattern = self.names.element_pattern(value)?;
        Ok(Place { scope: Scope { mark: self.profile.matcher.anywhere(&pattern), direct }, pattern: Some(pattern) })
    }

    /// The mark of the elements that a pattern matches in a place. A bare attribute may be on the place itself.
    fn target(&mut self, pattern: &Pattern, place: &Place, written: Value<'_>) -> Result<Mark> {
        let matcher = &mut self.profile.matcher;
        let mark = matcher.new_mark();
        if let Some(within) = &place.pattern {
            if pattern.chains.iter().any(|chain| chain.from_root) {
                return Err(written.mistake("a path that starts with / is not looked for in another element"));
            }
            if pattern.chains.iter().any(|chain| chain.steps.is_empty()) {
                within.chains.iter().for_each(|within| matcher.add(within, Scope::DOCUMENT, mark));
            }
        }
        let below = pattern.chains.iter().filter(|chain| !(chain.steps.is_empty() && place.scope.direct));
        below.for_each(|chain| matcher.add(chain, place.scope, mark));
        Ok(mark)
    }

    fn on(&mut self, mark: Mark, action: Action) {
        self.profile.actions.resize_with(self.profile.matcher.mark_count(), Vec::new);
        self.profile.actions[mark.0].push(action);
    }

    fn table(&mut self, keys: Keys<'_>) -> Result<()> {
        keys.only(&["title", "prefix", "in", "directly-in", "rows"])?;
        let place = self.place(keys)?;
        let (section, prefix) = (keys.text("title")?.unwrap_or_default(), keys.text("prefix")?.unwrap_or_default());
        for row in keys.items("rows")? {
            let row = row.keys()?;
            row.only(&["use", "label", "cells", "help"])?;
            let used = row.get("use").ok_or_else(|| row.mistake("a row needs \"use\", the path of its construct"))?;
            let pattern = self.names.element_pattern(used)?;
            let mark = self.target(&pattern, &place, used)?;
            let position = self.profile.table.rows.len();
            used.check_limit(position, MOST_RULES, "rows")?;
            self.on(mark, Action::UseRow(position));
            let construct = row.text("label")?.unwrap_or_else(|| pattern.chains[0].text.clone());
            let (label, cells) = (format!("{prefix}{construct}"), self.cells(row)?);
            let (section, help, reported_attribute) =
                (section.clone(), row.text("help")?, pattern.reported_attribute());
            self.profile.table.rows.push(Row { section, label, cells, help, reported_attribute });
        }
        Ok(())
    }

    fn cells(&self, row: Keys<'_>) -> Result<Vec<Cell>> {
        let columns = self.profile.table.columns.len();
        let Some(written) = row.get("cells") else {
            return Ok((0..columns).flat_map(|_| Cell::parse("yes")).collect());
        };
        let cells = written.items()?;
        if cells.len() != columns {
            return Err(written.mistake(format!("a row needs as many cells as there are columns: {columns}")));
        }
        cells.into_iter().map(|cell| Cell::parse(cell.text()?).map_err(|message| cell.mistake(message))).collect()
    }
}
