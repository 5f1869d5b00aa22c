//! What the schema allows, beside what the Elements view finds in use.

use std::sync::{Arc, Mutex};

use crate::audit::entry::UsageRow;
use crate::base::memo::locked;
use crate::checks::odd::AttributeEntry;
use crate::checks::schema::SchemaGlossary;
use crate::frontend::tui::link::Link;
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::widgets::text::{faint, fitted};
use crate::frontend::tui::widgets::{Row, Sheet, key_of};

/// The grammar that all the documents in scope have, if they have one in common.
#[derive(Clone)]
pub struct Allowed(Option<Arc<SchemaGlossary>>);

/// The answer for the latest scope, which every row of the view asks for again.
#[derive(Clone, Default)]
pub struct AllowedCache(Arc<Mutex<Option<(usize, Allowed)>>>);

impl AllowedCache {
    pub fn of(&self, scope: &Scope) -> Allowed {
        let mut latest = locked(&self.0);
        latest.take_if(|(serial, _)| *serial != scope.serial);
        latest.get_or_insert_with(|| (scope.serial, Allowed(shared_grammar(scope).map(Arc::new)))).1.clone()
    }
}

fn shared_grammar(scope: &Scope) -> Option<SchemaGlossary> {
    let entries = scope.entries();
    // Documents in different folders spell the way to one schema differently.
    let mut applied =
        entries.iter().filter(|entry| entry.ledger.has_grammar && !entry.facts.schemas().is_empty()).map(|entry| {
            let schemas = entry.facts.schemas().iter().filter(|schema| schema.applied);
            schemas.map(|schema| schema.href.trim_start_matches(['.', '/'])).next()
        });
    let first = applied.next()?;
    let number = scope.typical().filter(|_| applied.all(|other| other == first))?;
    scope.schemas(Some(number)).ok()?.describe_applying(scope.snapshot.read(number).as_ref(), None).ok()?
}

impl Allowed {
    /// Whether the schema lacks this `ELEMENT` or `ELEMENT/@ATTRIBUTE`.
    pub fn forbids(&self, name: &str) -> bool {
        let Some(schema) = &self.0 else { return false };
        let (element, attribute) = name.split_once("/@").map_or((name, None), |(element, it)| (element, Some(it)));
        match schema.glossary.named(element) {
            Some(entry) => attribute.is_some_and(|it| !entry.has_any_attribute && entry.attribute_named(it).is_none()),
            // The index does not keep namespaces, by which a wildcard might take it.
            None => !element.contains(':'),
        }
    }

    pub fn unused_elements(&self, sheet: &mut Sheet, used: &[UsageRow]) {
        let Some(schema) = &self.0 else { return };
        let names = schema.glossary.elements.iter().map(|element| element.name.local());
        let unused = names.filter(|name| !has(used, name)).map(|name| (name.into(), name.into()));
        self.list(sheet, unused.collect());
        sheet.note = format!("{}; {} allows {}", sheet.note, short(&schema.name), schema.glossary.elements.len());
    }

    pub fn unused_attributes(&self, sheet: &mut Sheet, element: &str, used: &[UsageRow]) {
        let all = self.0.iter().filter_map(|schema| schema.glossary.named(element)).flat_map(|it| &it.attributes);
        let unused = all.map(AttributeEntry::label).filter(|label| !has(used, label));
        self.list(sheet, unused.map(|label| (format!("@{label}"), format!("{element}/@{label}"))).collect());
    }

    pub fn unused_values(&self, sheet: &mut Sheet, element: &str, attribute: &str, used: &[UsageRow]) {
        let entry = self.0.iter().find_map(|schema| schema.glossary.named(element)?.attribute_named(attribute));
        let values = entry.into_iter().filter(|it| it.is_closed).flat_map(|it| &it.values).map(|(value, _)| value);
        let is_used =
            |value: &str| used.iter().any(|row| row.name == value || row.name.split(' ').any(|it| it == value));
        let unused =
            values.filter(|value| !is_used(value)).map(|value| (value.clone(), format!("{element}/@{attribute}")));
        self.list(sheet, unused.collect());
    }

    /// Each row has its label, and the name that explains it.
    fn list(&self, sheet: &mut Sheet, rows: Vec<(String, String)>) {
        let Some(schema) = self.0.as_ref().filter(|_| !rows.is_empty() && !sheet.is_empty()) else { return };
        sheet.heading(format!("Allowed by {}, and not used", short(&schema.name)));
        sheet.each(
            rows,
            |(label, _)| key_of(("unused", label)),
            |(label, name), width| Row::new(fitted(vec![faint(label)], width)).link(Link::default().about(name)),
        );
    }
}

fn short(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

fn has(used: &[UsageRow], name: &str) -> bool {
    used.iter().any(|row| row.name == name || row.name.split_once(':').is_some_and(|(_, local)| local == name))
}
