//! The content model of an `<!ELEMENT>`.

use crate::xml::doctype::{ContentModel, Occurrence, Particle, Term};
use crate::xml::{chars, limits, markup};

/// Why a text is not a content model.
pub(super) enum ModelError {
    Malformed,
    TooDeep,
}

/// Parses what follows the name in an element declaration.
pub(super) fn model(text: &str) -> Result<ContentModel, ModelError> {
    match chars::trim(text) {
        "EMPTY" => Ok(ContentModel::Empty),
        "ANY" => Ok(ContentModel::Any),
        group => match group.strip_prefix('(').ok_or(ModelError::Malformed)?.trim_ascii_start().strip_prefix("#PCDATA")
        {
            Some(rest) => mixed(rest).map(ContentModel::Mixed).ok_or(ModelError::Malformed),
            None => match particle(group, 0)? {
                (particle, "") => Ok(ContentModel::Children(particle)),
                _ => Err(ModelError::Malformed),
            },
        },
    }
}

/// The names in what follows `(#PCDATA`.
fn mixed(text: &str) -> Option<Vec<Box<str>>> {
    let (inner, sign) = text.split_once(')')?;
    let mut names = inner.split('|').map(chars::trim);
    names.next().filter(|before_first| before_first.is_empty())?;
    let names: Vec<_> = names.map(|name| chars::is_name(name).then(|| name.into())).collect::<Option<_>>()?;
    (sign == "*" || (sign.is_empty() && names.is_empty())).then_some(names)
}

/// Parses the name or group that a text starts with, and gives the rest too.
fn particle(text: &str, depth: usize) -> Result<(Particle, &str), ModelError> {
    let (term, rest) = match (text.strip_prefix('('), markup::split_name(text)) {
        (Some(_), _) if depth == limits::GROUPS => return Err(ModelError::TooDeep),
        (Some(inner), _) => group(inner, depth + 1)?,
        (None, (name, rest)) if name.starts_with(chars::is_name_start) => (Term::Element(name.into()), rest),
        (None, _) => return Err(ModelError::Malformed),
    };
    let (occurrence, rest) = match rest.split_at_checked(1) {
        Some(("?", rest)) => (Occurrence::Optional, rest),
        Some(("*", rest)) => (Occurrence::ZeroOrMore, rest),
        Some(("+", rest)) => (Occurrence::OneOrMore, rest),
        _ => (Occurrence::Once, rest),
    };
    Ok((Particle { term, occurrence }, rest))
}

/// Parses a choice or a sequence from after its opening parenthesis. One group may not mix `|` and `,`.
fn group(mut text: &str, depth: usize) -> Result<(Term, &str), ModelError> {
    let (mut members, mut connector) = (Vec::new(), None);
    loop {
        let (member, rest) = particle(text.trim_ascii_start(), depth)?;
        members.push(member);
        match rest.trim_ascii_start().split_at_checked(1) {
            Some((")", rest)) if connector == Some("|") => return Ok((Term::Choice(members), rest)),
            Some((")", rest)) => return Ok((Term::Sequence(members), rest)),
            Some((sign @ ("|" | ","), rest)) if *connector.get_or_insert(sign) == sign => text = rest,
            _ => return Err(ModelError::Malformed),
        }
    }
}
