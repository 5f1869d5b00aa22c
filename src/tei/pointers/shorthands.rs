//! Private prefixes read backwards: how an id is written with one.

use std::sync::{Arc, LazyLock};

use regex::Regex;

use super::prefixes::{Patterns, Prefixes};
use crate::tei::lookup::value;
use crate::xml::{Document, Node};

/// A `prefixDef` that expands to the ids of one file, as `persons.xml#p$1` does.
pub struct Shorthand {
    prefix: String,
    /// As it is written. It is empty for the document itself.
    pub path: String,
    /// What the id has before and after the part that the pointer gives.
    around: (String, String),
    pattern: Arc<Regex>,
}

impl Shorthand {
    /// Those that are in force at an element. `corpus` is as for [`Pointers::check`](super::Pointers::check).
    pub fn all_at(element: Node<'_>, corpus: Option<&Document>) -> Vec<Self> {
        static PATTERNS: LazyLock<Patterns> = LazyLock::new(Patterns::default);
        let prefixes = Prefixes::new(&PATTERNS, element.document(), corpus);
        let definitions = prefixes.in_force(prefixes.scope(element)).flat_map(|all| all.values().flatten());
        let shorthand = |definition: &Node<'_>| {
            let (path, id) = value(*definition, "replacementPattern")?.split_once('#')?;
            let (before, after) = id.split_once("$1").filter(|_| !path.contains('$'))?;
            Some(Self {
                prefix: value(*definition, "ident")?.into(),
                path: path.into(),
                around: (before.into(), after.into()),
                pattern: PATTERNS.get(definition.value("matchPattern").unwrap_or("(.*)"))?,
            })
        };
        definitions.filter_map(shorthand).collect()
    }

    /// The prefixed pointer that expands to this id, if there is one.
    pub fn pointer_to(&self, id: &str) -> Option<String> {
        let rest = id.strip_prefix(&self.around.0)?.strip_suffix(&self.around.1)?;
        (self.pattern.captures(rest)?.get(1)?.as_str() == rest).then(|| format!("{}:{rest}", self.prefix))
    }
}
