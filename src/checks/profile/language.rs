//! Language tags and ISO 639-1 codes.

use isolang::Language;
use language_tags::{LanguageTag, ValidationError};

/// The codes that library catalogues use where ISO 639-3 has another, each followed by its ISO 639-1 code.
const BIBLIOGRAPHIC: [&str; 20] = [
    "albsq", "armhy", "baqeu", "burmy", "chizh", "czecs", "dutnl", "frefr", "geoka", "gerde", "greel", "iceis",
    "macmk", "maomi", "mayms", "perfa", "rumro", "slosk", "tibbo", "welcy",
];

pub fn is_iso_639_1(code: &str) -> bool {
    Language::from_639_1(code).is_some()
}

/// The ISO 639-1 code for a longer code, a tag or an English name.
pub fn iso_639_1_for(value: &str) -> Option<&'static str> {
    let primary = value.split(['-', '_']).next()?.to_lowercase();
    let bibliographic = BIBLIOGRAPHIC.iter().map(|codes| codes.split_at(3)).find(|(long, _)| *long == primary);
    bibliographic.map(|(_, short)| short).or_else(|| {
        let by_code = Language::from_639_1(&primary).or_else(|| Language::from_639_3(&primary));
        let is_name = value.len() > 3 && value.starts_with(char::is_uppercase);
        by_code.or_else(|| Language::from_name(is_name.then_some(value)?))?.to_639_1()
    })
}

/// Whether TEI's datatype accepts a language tag. That checks only its shape.
pub fn has_tag_shape(tag: &str) -> bool {
    let fits = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    tag.split('-').all(fits) && !tag.bytes().take_while(|byte| *byte != b'-').any(|byte| byte.is_ascii_digit())
}

/// What is wrong with a tag by BCP 47 and its registry, as the end of a sentence.
pub fn objection(tag: &str) -> Option<&'static str> {
    let Ok(parsed) = LanguageTag::parse(tag) else { return Some("is not built as BCP 47 says") };
    // The registry that we have is older than our list of languages.
    let is_new = Language::from_639_3(parsed.primary_language()).is_some_and(|language| language.to_639_1().is_none());
    match parsed.validate().err()? {
        ValidationError::PrimaryLanguageNotInRegistry if is_new => None,
        ValidationError::PrimaryLanguageNotInRegistry => Some("names no registered language"),
        ValidationError::ScriptNotInRegistry => Some("names no registered script"),
        ValidationError::RegionNotInRegistry => Some("names no registered region"),
        ValidationError::VariantNotInRegistry | ValidationError::ExtendedLanguageNotInRegistry => {
            Some("has a subtag that is not registered")
        }
        _ => Some("has subtags that do not go together"),
    }
}

/// The valid tag that a faulty one stands for.
pub fn mended_tag(tag: &str) -> Option<String> {
    let hyphenated = tag.replace('_', "-");
    let (primary, rest) = hyphenated.split_at(hyphenated.find('-').unwrap_or(hyphenated.len()));
    let mended = format!("{}{rest}", iso_639_1_for(primary).unwrap_or(primary));
    (has_tag_shape(&mended) && objection(&mended).is_none()).then_some(mended)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn longer_codes_lead_to_the_short_one() {
        for value in ["fre", "fra", "fr-FR", "fr_CA", "FR", "French"] {
            assert_eq!((is_iso_639_1(value), iso_639_1_for(value)), (false, Some("fr")), "{value}");
        }
        assert_eq!([iso_639_1_for("grc"), iso_639_1_for("")], [None, None]);
    }

    #[test]
    fn sound_tags_raise_no_doubt() {
        for tag in ["de", "grc", "grc-Latn", "de-CH-1901", "x-lap", "la-x-medieval", "und", "qaa", "EN-gb"] {
            assert!(has_tag_shape(tag) && objection(tag).is_none(), "{tag}");
        }
        assert_eq!(mended_tag("ger_AT").as_deref(), Some("de-AT"));
    }
}
