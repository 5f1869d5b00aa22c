//! What the library's functions look at.

use super::Places;
use super::analysis::{Analysis, ContextPlaces, Use};
use crate::engines::xpath::functions::Function;
use crate::engines::xpath::syntax::{Axis, Expr, ResultType};

impl Analysis<'_> {
    pub(super) fn call(&mut self, function: &Function, arguments: &[Expr], context: ContextPlaces<'_>) -> Places {
        let places: Vec<Places> = arguments.iter().map(|argument| self.value(argument, context)).collect();
        let nth = |index: usize| places.get(index).copied().unwrap_or_default();
        let all = places.iter().fold(Places::NONE, |all, argument| all | *argument);
        // The nodes whose content it may read, and those that it may give.
        let (read, given) = match function.name {
            "name" | "local-name" | "namespace-uri" | "node-name" | "nilled" | "in-scope-prefixes" | "generate-id" => {
                (Places::NONE, Places::NONE)
            }
            "lang" | "resolve-QName" | "namespace-uri-for-prefix" => (nth(0), Places::NONE),
            "root" => (Places::NONE, all.roots()),
            "reverse" | "tail" | "unordered" | "trace" | "zero-or-one" | "one-or-more" | "exactly-one"
            | "outermost" | "innermost" => (Places::NONE, nth(0)),
            "remove" | "subsequence" => (nth(1) | nth(2), nth(0)),
            "insert-before" => (nth(1), nth(0) | nth(2)),
            "doc" | "document" | "collection" => (all, Places::FOREIGN),
            // The URL of the document node is that of whichever file the tree was built for.
            "base-uri" | "document-uri" => (all & Places::DOCUMENT, Places::NONE),
            "path" => (all.roots(), Places::NONE),
            "id" | "element-with-id" | "idref" => (nth(0) | nth(1).roots(), anywhere_with(nth(1))),
            "key" => {
                if nth(2).meets(Places::FOREIGN) {
                    self.index_elsewhere(arguments.first().and_then(Expr::as_literal_text));
                }
                (nth(0) | nth(1) | nth(2).roots(), anywhere_with(nth(2)))
            }
            "accumulator-before" | "accumulator-after" => (Places::ALL, Places::ALL | Places::FOREIGN),
            _ => match function.result.0 {
                ResultType::Nodes => (Places::ALL, Places::ALL | Places::FOREIGN),
                ResultType::Unknown => (all, all),
                ResultType::Boolean | ResultType::Number | ResultType::Text => (all, Places::NONE),
            },
        };
        self.forbid(read, Places::INCOMPLETE);
        given
    }

    /// Analyses a key as it indexes another document, where it can still look at the collection through a variable.
    fn index_elsewhere(&mut self, written: Option<&str>) {
        let local = written.and_then(|name| name.rsplit(':').next());
        let named = self.declarations.all_keys().filter(|(name, _)| local.is_none_or(|local| name.local() == local));
        for (name, keys) in named {
            self.used(Use::Key(name), |analysis| {
                for key in keys.iter().flatten() {
                    for pattern in &key.patterns {
                        analysis.matched(pattern, Places::FOREIGN);
                    }
                    analysis.text_at(&key.value, Places::FOREIGN);
                }
                Places::NONE
            });
        }
    }
}

/// Any place in the documents of some nodes.
fn anywhere_with(nodes: Places) -> Places {
    nodes.roots().along(Axis::DescendantOrSelf)
}
