//! Rewrites as XPath the XSLT instructions that only compute a value, as the functions of schemas mostly do.

use super::outline::{Content, Element, Vocabulary};
use crate::engines::xpath::{Accumulator, AccumulatorRule, Error, Scope};
use crate::xml::{Name, chars};

const AS_TEXT_NODE: &str = "Q{http://www.w3.org/2001/XMLSchema}untypedAtomic";

pub fn parameters(function: &Element) -> impl Iterator<Item = &Element> {
    function.children().filter(|child| child.is_xslt("param"))
}

/// The body of an `xsl:function`, with its parameters and result converted to their declared types.
pub fn function_body(function: &Element) -> Result<String, Error> {
    let mut text = String::new();
    for parameter in parameters(function) {
        if let Some((name, declared)) = parameter.token("name").zip(parameter.token("as")) {
            text += &format!("let ${name} as {declared} := ${name} return ");
        }
    }
    Ok(text + &converted(function, sequence(&function.content)?))
}

/// Compiles an `xsl:accumulator`.
pub fn accumulator(element: &Element, scope: &Scope<'_>) -> Result<Accumulator, Error> {
    let compile = |rule: &Element| {
        let value = converted(element, format!("$matched ! ({})", attribute_or_content(rule, "select")?));
        Ok(AccumulatorRule {
            patterns: scope.patterns(rule.get("match").unwrap_or_default())?,
            is_for_end: rule.token("phase") == Some("end"),
            value: scope.function(&["value", "matched"].map(|name| Name::new("", name)), &value)?,
        })
    };
    let rules = element.children().filter(|child| child.is_xslt("accumulator-rule")).map(compile);
    let initial = converted(element, element.get("initial-value").unwrap_or_default().into());
    Ok(Accumulator { initial: scope.expression(&initial)?, rules: rules.collect::<Result<_, Error>>()? })
}

/// The expression for the value of a variable, in XSLT or in Schematron.
pub fn variable(element: &Element) -> Result<String, Error> {
    let value = match element.get("select").or(element.get("value")) {
        Some(select) => select.into(),
        None if element.token("as").is_some() => sequence(&element.content)?,
        None => format!("{AS_TEXT_NODE}(string-join({}, ''))", sequence(&element.content)?),
    };
    Ok(converted(element, value))
}

/// The expression in an attribute of an element, or else what its content gives.
pub fn attribute_or_content(element: &Element, attribute: &str) -> Result<String, Error> {
    element.get(attribute).map_or_else(|| sequence(&element.content), |text| Ok(text.into()))
}

/// Wraps an expression in a conversion to the type that an element declares with `@as`.
pub fn converted(element: &Element, value: String) -> String {
    match element.token("as") {
        Some(declared) => format!("let $result as {declared} := ({value}) return $result"),
        None => value,
    }
}

fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// The expression for a sequence constructor.
fn sequence(content: &[Content]) -> Result<String, Error> {
    let (mut text, mut open) = (String::from("("), 1);
    for content in content {
        let (part, opens) = match content {
            Content::Text(blank) if chars::is_blank(blank) => continue,
            Content::Text(words) => (format!("{AS_TEXT_NODE}({})", literal(words)), false),
            Content::Element(element) if element.is_xslt("param") => continue,
            Content::Element(element) if element.is_xslt("variable") => {
                let name = element.token("name").unwrap_or_default();
                (format!("let ${name} := ({}) return (", variable(element)?), true)
            }
            Content::Element(element) => (format!("({})", instruction(element)?), false),
        };
        text += if text.ends_with('(') { "" } else { ", " };
        text += &part;
        open += usize::from(opens);
    }
    Ok(text + &")".repeat(open))
}

fn instruction(element: &Element) -> Result<String, Error> {
    let unsupported = || Error::unable(format!("<{}> is not supported", element.node().written_name()));
    if element.vocabulary != Vocabulary::Xslt {
        return Err(unsupported());
    }
    let test = |element: &Element| element.get("test").unwrap_or_default().to_owned();
    Ok(match (element.name, element.get("select")) {
        ("sequence" | "copy-of", Some(select)) => select.into(),
        ("value-of", Some(select)) => {
            format!("{AS_TEXT_NODE}(string-join(({select}), {}))", literal(element.get("separator").unwrap_or(" ")))
        }
        ("text", _) => format!("{AS_TEXT_NODE}({})", literal(element.node().text())),
        ("for-each", Some(select)) => format!("({select}) ! {}", sequence(&element.content)?),
        ("if", _) => format!("if ({}) then {} else ()", test(element), sequence(&element.content)?),
        ("choose", _) => {
            let mut text = String::new();
            for branch in element.children().filter(|branch| branch.is_xslt("when")) {
                text += &format!("if ({}) then {} else ", test(branch), sequence(&branch.content)?);
            }
            let otherwise = element.children().find(|branch| branch.is_xslt("otherwise"));
            text + &sequence(otherwise.map_or(&[], |branch| &branch.content))?
        }
        ("message", _) if element.get("terminate").is_none() => String::new(),
        _ => return Err(unsupported()),
    })
}
