//! The values of `el:` and `attr:`, and comparisons.

use std::cmp::Ordering;

use super::quotes::{split_at_sign, unquoted};
use crate::corpus::index::Markup;
use crate::tei::normal_value;
use crate::xml::chars;

/// The orderings that satisfy a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Comparison(&'static [Ordering]);

impl Comparison {
    pub const EQUAL: Self = Self(&[Ordering::Equal]);
    const AT_LEAST: Self = Self(&[Ordering::Greater, Ordering::Equal]);

    /// The sign at the start of `text`, and what follows it.
    pub fn strip(text: &str) -> Option<(Self, &str)> {
        let signs: [(&str, Self); 6] = [
            (">=", Self::AT_LEAST),
            ("<=", Self(&[Ordering::Less, Ordering::Equal])),
            ("!=", Self(&[Ordering::Less, Ordering::Greater])),
            (">", Self(&[Ordering::Greater])),
            ("<", Self(&[Ordering::Less])),
            ("=", Self::EQUAL),
        ];
        signs.into_iter().find_map(|(sign, comparison)| Some((comparison, text.strip_prefix(sign)?)))
    }

    pub fn holds(self, ordering: Ordering) -> bool {
        self.0.contains(&ordering)
    }
}

const ELEMENT_FORMS: &str = "Write el:persName, el:persName>=10, el:div/head, el:hi[@rend] or el:hi[@rend=italic].";
const ATTRIBUTE_FORMS: &str = "Write attr:facs, attr:facs>=10 or attr:rend=italic.";

/// A message and its help.
pub(super) type Mistake = (String, String);

/// Parses the value of `el:`.
pub(super) fn element(text: &str) -> Result<(Markup, Comparison, u32), Mistake> {
    let wrong = |message: &str| (message.to_owned(), ELEMENT_FORMS.to_owned());
    let (path, mut rest) = split_at_sign(text, "[<>=!");
    let steps: Vec<&str> = path.split('/').collect();
    let names = |step: &str| name(step.strip_prefix("tei:").unwrap_or(step)).map_err(|message| wrong(&message));
    let markup = match (steps.as_slice(), rest.strip_prefix('[')) {
        ([element], Some(bracketed)) => {
            let (inside, after) = split_at_sign(bracketed, "]");
            rest = after.strip_prefix(']').ok_or_else(|| wrong("this bracket is never closed"))?;
            attribute_of(names(element)?, inside.trim()).map_err(|message| wrong(&message))?
        }
        ([element], None) => names(element)?.map_or(Markup::AnyElement, Markup::Element),
        ([element, step], None) if step.starts_with('@') => {
            attribute_of(names(element)?, step).map_err(|message| wrong(&message))?
        }
        ([parent, child], None) => Markup::Child { parent: names(parent)?, child: names(child)? },
        _ => {
            return Err(wrong(
                "el: takes an element with either one child or one attribute; `teiscope xpath` can ask more",
            ));
        }
    };
    let (comparison, count) = count(rest).map_err(|message| wrong(&message))?;
    Ok((markup, comparison, count))
}

/// Parses the value of `attr:`.
pub(super) fn attribute(text: &str) -> Result<(Markup, Comparison, u32), Mistake> {
    let (name, rest) = split_at_sign(text, "<>=!");
    let parsed = match count(rest) {
        Ok((comparison, count)) => attribute_of(None, name).map(|markup| (markup, comparison, count)),
        Err(_) if rest.starts_with('=') => attribute_of(None, text).map(|markup| (markup, Comparison::AT_LEAST, 1)),
        Err(message) => Err(message),
    };
    parsed.map_err(|message| (message, ATTRIBUTE_FORMS.to_owned()))
}

/// `@rend`, `@rend=italic`, or `@rend==italic` for the whole value and not one token of it.
fn attribute_of(element: Option<String>, text: &str) -> Result<Markup, String> {
    let (written, rest) = split_at_sign(text, "=");
    let attribute = name(written.trim().trim_start_matches('@'))?.ok_or("the attribute needs a name")?;
    let Some(value) = rest.strip_prefix('=') else { return Ok(Markup::Attribute { element, attribute }) };
    let (whole, value) = value.strip_prefix('=').map_or((false, value.trim()), |value| (true, value.trim()));
    let value = unquoted(value);
    Ok(Markup::Value { element, attribute, value: normal_value(&value).into_owned(), whole })
}

/// `None` for `*`.
fn name(text: &str) -> Result<Option<String>, String> {
    match unquoted(text) {
        name if name == "*" => Ok(None),
        name if name.is_empty() => Err("a name is missing".into()),
        name if chars::is_name(&name) || text.starts_with('"') => Ok(Some(name)),
        name => Err(format!("{} is not a name", crate::base::phrase::quoted(&name))),
    }
}

fn count(text: &str) -> Result<(Comparison, u32), String> {
    if text.is_empty() {
        return Ok((Comparison::AT_LEAST, 1));
    }
    let counted = Comparison::strip(text).and_then(|(comparison, number)| Some((comparison, number.parse().ok()?)));
    counted.ok_or_else(|| format!("{} is not a comparison with a number", crate::base::phrase::quoted(text)))
}
