//! The fields that users define by XPath.

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::FxHashSet;

use super::{Field, Header, NAMESPACE};
use crate::base::phrase::{clipped, quoted, thousands};
use crate::engines::xpath::{self, Expression, Namespaces, Session};
use crate::xml::{Document, EXAMPLES_NAMESPACE, XINCLUDE_NAMESPACE, chars};

/// What queries, columns and sorting already mean by a name, beside the built-in fields.
const RESERVED: &str = "any attr changed created dated-by el empty findings fits grammar has header is mentions message \
    path place profile rule schema severity status text verdict who";

/// Every document's values are held in memory.
const MOST_VALUES: usize = 1000;
const WIDEST_VALUE: usize = 20_000;

/// Compiles XPath as users write it for TEI: a name with no prefix is in `default_namespace`.
pub fn compile_xpath(text: &str, default_namespace: &str) -> Result<Expression, xpath::Error> {
    let namespaces = Namespaces::new(default_namespace)
        .bind("tei", NAMESPACE)
        .bind("eg", EXAMPLES_NAMESPACE)
        .bind("xi", XINCLUDE_NAMESPACE);
    Expression::compile(text, &namespaces)
}

/// The `[fields]` of one project.
#[derive(Default)]
pub struct CustomFields(Vec<Definition>);

struct Definition {
    field: Field,
    text: String,
    in_tei: Expression,
}

impl fmt::Debug for CustomFields {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.0.iter().map(|it| (it.field.name(), &it.text))).finish()
    }
}

impl CustomFields {
    /// Compiles expressions by their names, or says which one is wrong.
    pub fn new(written: &BTreeMap<String, String>) -> Result<Self, String> {
        let define = |(name, text): (&String, &String)| {
            if !Field::is_name(name) || name.contains(char::is_uppercase) {
                return Err(format!(
                    "the name of the field {} may have only the letters a to z, - and _",
                    quoted(name)
                ));
            }
            if Field::named(name).is_some() || RESERVED.split(' ').any(|reserved| reserved == name) {
                return Err(format!("the field `{name}` has a name that is built in; call it `my-{name}`, say"));
            }
            let in_tei = compile_xpath(text, NAMESPACE)
                .map_err(|error| format!("the XPath of the field `{name}` is wrong: {error}"))?;
            Ok(Definition { field: Field::custom(name), text: text.clone(), in_tei })
        };
        written.iter().map(define).collect::<Result<_, _>>().map(Self)
    }

    /// Adds the values that a document has to its other fields.
    pub fn read(&self, document: &Document, header: &mut Header) {
        for definition in &self.0 {
            let values = definition.values(document);
            header.values.extend(values.iter().flatten().map(|value| (definition.field, value.clone())));
            header.custom.push((definition.field, values.err()));
        }
    }
}

impl Definition {
    fn values(&self, document: &Document) -> Result<Vec<String>, String> {
        // In P4, and under a wrong namespace, a bare name still means the document's own elements.
        let namespace = document.root_element().name().namespace();
        let other = (namespace != NAMESPACE).then(|| compile_xpath(&self.text, namespace)).transpose();
        let found = other.and_then(|other| Session::new(document).evaluate(other.as_ref().unwrap_or(&self.in_tei)));
        let mut seen = FxHashSet::default();
        let values = found.map_err(|error| error.to_string())?.into_iter();
        let values = values.map(|item| clipped(&chars::collapse(&item.value), WIDEST_VALUE).into_owned());
        let values: Vec<String> = values.filter(|value| seen.insert(value.clone())).take(MOST_VALUES + 1).collect();
        if values.len() > MOST_VALUES {
            return Err(format!("it gives more than {} different values", thousands(MOST_VALUES)));
        }
        Ok(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tei::testing::tei;

    fn defined(name: &str, text: &str) -> Result<CustomFields, String> {
        CustomFields::new(&[(name.into(), text.into())].into())
    }

    #[test]
    fn a_mistake_names_its_field() {
        for (name, text) in [("hand", "//a["), ("title", "1"), ("status", "1"), ("Hand", "1"), ("a b", "1")] {
            assert!(defined(name, text).unwrap_err().contains(name), "{name}");
        }
    }

    #[test]
    fn a_failure_in_one_document_is_kept_in_place_of_its_values() {
        let (fields, field) = (defined("size", "//p/xs:integer(@n)").unwrap(), Field::custom("size"));
        let read = |document: Document| {
            let mut header = Header::default();
            fields.read(&document, &mut header);
            (header.values(field).collect::<Vec<_>>().join(" "), header.custom[0].1.is_some())
        };
        assert_eq!(read(tei("<p n='01'/><p n='2'/><p n='1'/>")), ("1 2".into(), false));
        assert_eq!(read(Document::parse("a", "<TEI.2><p n='3'/></TEI.2>").unwrap()), ("3".into(), false));
        assert_eq!(read(tei("<p n='x'/>")), (String::new(), true));
    }
}
