//! The rule id that a pattern's findings get.

use rustc_hash::FxHashMap;

use super::outline::Element;

const MOST_CHARACTERS: usize = 40;

/// Gives the patterns of one schema distinct rule ids.
#[derive(Default)]
pub struct Namer {
    uses: FxHashMap<String, usize>,
}

impl Namer {
    /// The rule id for a pattern: from its id, or else its title, or else the id or context of its first rule.
    pub fn name(&mut self, pattern: &Element) -> String {
        if let Some(id) = pattern.token("id").filter(|_| pattern.token("abstract") != Some("true")) {
            return format!("schematron/{id}");
        }
        let rule = |name| pattern.all("rule").next().and_then(|rule| rule.token(name));
        let title = pattern.all("title").next().map(|title| title.node().text());
        let sources = [pattern.token("id"), pattern.token("name"), title, rule("id"), rule("context")];
        let name =
            sources.into_iter().flatten().map(slug).find(|slug| !slug.is_empty()).unwrap_or_else(|| "root".into());
        let uses = self.uses.entry(name.clone()).or_default();
        *uses += 1;
        if *uses == 1 { format!("schematron/{name}") } else { format!("schematron/{name}-{uses}") }
    }
}

/// The words of a text, less prefixes and axes, joined by hyphens.
fn slug(text: &str) -> String {
    let words = text.split(|it: char| !it.is_alphanumeric() && !matches!(it, ':' | '_' | '-'));
    let mut slug = String::new();
    for word in words.filter_map(|word| word.rsplit(':').next()).filter(|word| word.contains(char::is_alphanumeric)) {
        if !slug.is_empty() && slug.chars().count() + word.chars().count() >= MOST_CHARACTERS {
            break;
        }
        slug += if slug.is_empty() { "" } else { "-" };
        slug.extend(word.chars().take(MOST_CHARACTERS));
    }
    slug
}
