//! What an element or attribute means: by the project's ODD, else by its schema, else by P5.

use std::sync::Arc;

use anyhow::{anyhow, bail};

use super::{SchemaGlossary, SchemaOptions, Schemas};
use crate::base::phrase::nearest;
use crate::base::rule::Selection;
use crate::checks::odd::{AttributeEntry, ElementEntry};
use crate::xml::{Access, Document};

/// What a schema says of one element, or of one of its attributes.
pub struct Meaning {
    /// The schema that says so.
    pub source: String,
    /// Why that is not the document's own, if it has one.
    pub caveat: Option<String>,
    pub element: ElementEntry,
    /// The attribute that was asked about, if one was.
    pub attribute: Option<AttributeEntry>,
}

impl Schemas {
    /// Schemas that are only asked about and never applied, so none is compiled in advance.
    pub fn for_reading(options: &SchemaOptions, access: Access) -> anyhow::Result<Self> {
        Self::new(options, access, &Selection { select: vec!["xml".into()], ignore: Vec::new() })
    }

    /// `name` is `ELEMENT` or `ELEMENT/@ATTRIBUTE`. `own` is what [`Schemas::describe_applying`] gave.
    pub fn meaning(
        &self,
        own: anyhow::Result<Option<SchemaGlossary>>,
        name: &str,
        language: Option<&str>,
    ) -> anyhow::Result<Meaning> {
        meaning(own.map(|own| own.map(Arc::new)), || self.describe_p5(language).map(Arc::new), name, language)
    }

    /// Whether a document names a schema of its own.
    pub fn is_declared_in(&self, document: &Document) -> bool {
        !super::declaration::declared(document, self.group.as_deref()).is_empty()
    }
}

/// Looks a name up in the document's own schema, and falls back on P5, which is loaded only if it is needed.
pub(super) fn meaning(
    own: anyhow::Result<Option<Arc<SchemaGlossary>>>,
    p5: impl Fn() -> anyhow::Result<Arc<SchemaGlossary>>,
    name: &str,
    language: Option<&str>,
) -> anyhow::Result<Meaning> {
    let own = match own {
        Ok(Some(own)) => own,
        Ok(None) => return look_up(&*p5()?, name),
        Err(unread) => {
            let Ok(p5) = p5() else { return Err(unread) };
            return Ok(Meaning { caveat: Some(format!("This is plain P5, because {unread}")), ..look_up(&p5, name)? });
        }
    };
    let in_p5 = || look_up(&*p5()?, name);
    let mut meaning = match look_up(&own, name) {
        Ok(meaning) => meaning,
        Err(absent) => {
            let caveat = Some(format!("{} does not allow it. This is plain P5.", own.name));
            return in_p5().map(|meaning| Meaning { caveat, ..meaning }).map_err(|_| absent);
        }
    };
    // RELAX NG has its descriptions in one language, or has none.
    if !own.is_odd
        && (language.is_some() || meaning.element.description.is_none())
        && let Ok(p5) = in_p5()
    {
        meaning.element.describe_from(&p5.element, language.is_some());
        meaning.attribute = meaning.attribute.and_then(|it| meaning.element.attribute(it.name).cloned());
        meaning.source = format!("{}, with descriptions from {}", meaning.source, p5.source);
    }
    Ok(meaning)
}

fn look_up(schema: &SchemaGlossary, name: &str) -> anyhow::Result<Meaning> {
    let (element, attribute) =
        name.split_once('@').map_or((name, None), |(element, attribute)| (element, Some(attribute)));
    let element = element.trim_end_matches('/').trim_start_matches('<').trim_end_matches('>');
    let (source, glossary) = (&schema.name, &schema.glossary);
    let advice = |meant: Option<&str>| meant.map(|meant| format!("; did you mean {meant}?")).unwrap_or_default();
    if element.is_empty() {
        bail!("an attribute means what its element says: name both, as in hi/@rend");
    }
    let Some(entry) = glossary.named(element) else {
        bail!(
            "{source} has no element <{element}>{}",
            advice(nearest(element, glossary.elements.iter().map(|it| it.name.local())))
        );
    };
    let find = |attribute| {
        entry.attribute_named(attribute).cloned().ok_or_else(|| {
            let labels: Vec<String> = entry.attributes.iter().map(AttributeEntry::label).collect();
            anyhow!(
                "in {source}, <{element}> has no @{attribute}{}",
                advice(nearest(attribute, labels.iter().map(String::as_str)))
            )
        })
    };
    Ok(Meaning {
        source: source.clone(),
        caveat: None,
        element: entry.clone(),
        attribute: attribute.map(find).transpose()?,
    })
}
