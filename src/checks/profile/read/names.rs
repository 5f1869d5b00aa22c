//! The names that a profile may use. One that TEI lacks must be declared, so that a typo cannot silently match nothing.

use rustc_hash::FxHashSet;

use super::source::{Keys, Result, Value};
use crate::base::phrase::{nearest, quoted};
use crate::checks::profile::pattern::{Pattern, Resolve};
use crate::checks::profile::vocabulary::VOCABULARY;
use crate::checks::profile::wording::tag;
use crate::engines::xpath::{Expression, Namespaces};
use crate::tei::NAMESPACE;
use crate::xml::{Name, XML_NAMESPACE, chars};

const MOST_NAMESPACES: usize = 500;

pub struct Names<'t> {
    namespaces: Vec<(&'t str, &'t str)>,
    custom: FxHashSet<&'t str>,
}

impl<'t> Names<'t> {
    pub fn read(top: Keys<'t>) -> Result<Self> {
        let mut namespaces = Vec::new();
        if let Some(table) = top.get("namespaces") {
            for (prefix, uri) in table.keys()?.entries() {
                if !chars::is_ncname(prefix) || ["tei", "xml"].contains(&prefix) {
                    return Err(uri.mistake(format!("{} cannot be declared as a prefix", quoted(prefix))));
                }
                uri.check_limit(namespaces.len(), MOST_NAMESPACES, "namespaces")?;
                namespaces.push((prefix, uri.text()?));
            }
        }
        namespaces.extend([("tei", NAMESPACE), ("xml", XML_NAMESPACE)]);
        let custom = top.items("custom-names")?.into_iter().map(Value::text).collect::<Result<_>>()?;
        Ok(Self { namespaces, custom })
    }

    /// One path, or a list of alternatives.
    pub fn pattern(&self, value: Value<'_>) -> Result<Pattern> {
        let mut pattern = Pattern::default();
        for item in value.items()? {
            pattern.add(item.text()?, self).map_err(|message| item.mistake(message))?;
        }
        Ok(pattern)
    }

    pub fn element_pattern(&self, value: Value<'_>) -> Result<Pattern> {
        let pattern = self.pattern(value)?;
        match &pattern.attribute {
            Some((_, name)) => {
                Err(value.mistake(format!("an element is needed here; for one that has @{name}, write *[@{name}]")))
            }
            None => Ok(pattern),
        }
    }

    pub fn expression(&self, value: Value<'_>) -> Result<Expression> {
        let mut namespaces = Namespaces::new(NAMESPACE);
        for (prefix, uri) in &self.namespaces {
            namespaces = namespaces.bind(prefix, uri);
        }
        Expression::compile(value.text()?, &namespaces).map_err(|error| value.mistake(format!("in the XPath: {error}")))
    }

    fn expand(&self, written: &str, default: &str) -> std::result::Result<Name, String> {
        let (namespace, local) = match written.split_once(':') {
            Some((prefix, local)) => match self.namespaces.iter().find(|(bound, _)| *bound == prefix) {
                Some((_, uri)) => (*uri, local),
                None => return Err(format!("the prefix {} is not declared under [namespaces]", quoted(prefix))),
            },
            None => (default, written),
        };
        if chars::is_ncname(local) {
            Ok(Name::new(namespace, local))
        } else {
            Err(format!("{} is not a name", quoted(written)))
        }
    }
}

fn not_in_tei(what: &str, declared_as: &str, meant: Option<String>) -> String {
    let slip = meant.map(|meant| format!("did you mean {meant}? ")).unwrap_or_default();
    format!("TEI has no {what}; {slip}(if it is your own, list \"{declared_as}\" in custom-names)")
}

impl Resolve for Names<'_> {
    fn element(&self, written: &str) -> std::result::Result<Name, String> {
        let name = self.expand(written, NAMESPACE)?;
        if name.namespace() != NAMESPACE || VOCABULARY.element(name).is_some() || self.custom.contains(name.local()) {
            return Ok(name);
        }
        let meant = nearest(name.local(), VOCABULARY.element_names()).map(tag);
        Err(not_in_tei(&format!("element {}", tag(name.local())), name.local(), meant))
    }

    fn attribute(&self, written: &str) -> std::result::Result<Name, String> {
        let (name, declared_as) = (self.expand(written, "")?, format!("@{written}"));
        let is_foreign = !matches!(name.namespace(), "" | XML_NAMESPACE);
        if is_foreign || self.custom.contains(&*declared_as) || VOCABULARY.has_attribute(name) {
            return Ok(name);
        }
        let meant = nearest(written, VOCABULARY.attribute_names.values().copied()).map(|meant| format!("@{meant}"));
        Err(not_in_tei(&format!("attribute {declared_as}"), &declared_as, meant))
    }
}
