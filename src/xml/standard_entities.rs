//! The entity names of HTML and of the ISO 8879 sets.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// HTML took over all the ISO sets but the Greek ones. In those, a letter's name is its transliteration and `gr`.
const GREEK: [&str; 25] = [
    "a", "b", "g", "d", "e", "z", "ee", "th", "i", "k", "l", "m", "n", "x", "o", "p", "r", "sf", "s", "t", "u", "ph",
    "kh", "ps", "oh",
];
const ACCENTED_GREEK: [(&str, char); 11] = [
    ("aac", 'ά'),
    ("eac", 'έ'),
    ("eeac", 'ή'),
    ("iac", 'ί'),
    ("oac", 'ό'),
    ("uac", 'ύ'),
    ("ohac", 'ώ'),
    ("idi", 'ϊ'),
    ("udi", 'ϋ'),
    ("idia", 'ΐ'),
    ("udia", 'ΰ'),
];

static HTML: LazyLock<FxHashMap<&str, &str>> = LazyLock::new(|| {
    let named =
        |entity: &entities::Entity| Some((entity.entity.strip_prefix('&')?.strip_suffix(';')?, entity.characters));
    entities::ENTITIES.iter().filter_map(named).collect()
});

/// What a standard name stands for, as character references.
pub fn references(name: &str) -> Option<String> {
    // The bold Greek letters are read as plain ones.
    let html = HTML.get(name.strip_prefix("b.").unwrap_or(name)).map(|characters| characters.to_string());
    let characters = html.or_else(|| greek(name))?;
    Some(characters.chars().map(|character| format!("&#x{:X};", u32::from(character))).collect())
}

/// The letter that a name of the ISO Greek sets stands for.
fn greek(name: &str) -> Option<String> {
    let letter = name.strip_suffix("gr")?;
    let mut letters = GREEK.into_iter().zip('α'..='ω').chain(ACCENTED_GREEK);
    let (_, small) = letters.find(|(known, _)| known.eq_ignore_ascii_case(letter))?;
    Some(if letter.starts_with(char::is_uppercase) { small.to_uppercase().collect() } else { small.into() })
}
