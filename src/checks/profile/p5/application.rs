//! `<application>` and `<creation>`, whose faults have rules of their own so that provenance can be audited alone.

use std::sync::LazyLock;

use regex::Regex;

use super::Checker;
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Fault, Mend, Node, chars};

const IDENT_FORM: &str = "An identifier is an XML name: it starts with a letter and has no spaces.";
const VERSION_FORM: &str = "A version is up to four numbers joined by dots; each may be followed by lower-case \
    letters and then digits, as in 2.1b3.";

pub const APPLICATION_IDENT: Rule = Rule {
    id: "tei/application-ident",
    layer: Layer::Tei,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::Guess,
    summary: "An <application> has no @ident, or one that is not an XML name.",
    explanation: "@ident names the program whatever its version, so that documents can be grouped by it. It starts \
        with a letter or an underscore, and goes on with letters, digits, hyphens, underscores and dots. The name \
        for people to read goes in <label>.\n\n    \
        <application ident=\"page-reader\" version=\"1.5\"><label>Page Reader</label></application>",
};

pub const APPLICATION_VERSION: Rule = Rule {
    id: "tei/application-version",
    layer: Layer::Tei,
    defect: Defect::InvalidValue,
    severity: Severity::Error,
    mends: Mends::Safe,
    summary: "An <application> has no @version, or one that TEI does not accept.",
    explanation: "A version is one to four parts joined by dots. Each part is digits, then optional lower-case \
        letters, then optional digits. Hyphens, capitals and a leading v are not allowed.\n\n    \
        1   0.8.1   2.1b   3.0rc2   1.2.3.4\n\n\
        If a tool writes the value, mend the tool or its template. The full name of the build can go in <label> or \
        <desc>.",
};

pub const APPLICATION_CONTENT: Rule = Rule {
    id: "tei/application-content",
    layer: Layer::Tei,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::Guess,
    summary: "An <application> does not hold what TEI says, in that order.",
    explanation: "It starts with one <label> or <desc>, or more. Then come either pointers (<ptr>, <ref>, <listRef>) \
        or paragraphs (<p>, <ab>), but not both. It holds no text of its own.\n\n    \
        <application ident=\"tagger\" version=\"2\">\n      <label>Tagger</label>\n      <ptr target=\"#part1\"/>\n    \
        </application>",
};

pub const APPLICATION_PLACEMENT: Rule = Rule {
    id: "tei/application-placement",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "An <application> stands outside <appInfo>.",
    explanation: "Programs look for it in one place only:\n\n    teiHeader/encodingDesc/appInfo/application",
};

pub const CREATION_PLACEMENT: Rule = Rule {
    id: "tei/creation-placement",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A <creation> stands outside <profileDesc>.",
    explanation: "Programs look for it in one place only:\n\n    teiHeader/profileDesc/creation\n\n\
        It tells when and where the text was composed. Facts of publication go in <publicationStmt>.",
};

pub const CREATION_CONTENT: Rule = Rule {
    id: "tei/creation-content",
    layer: Layer::Vocabulary,
    defect: Defect::MisplacedElement,
    severity: Severity::Error,
    mends: Mends::None,
    summary: "A <creation> holds an element that it does not allow.",
    explanation: "It holds text, phrases such as <date>, <placeName> and <persName>, and <listChange> for the stages \
        of writing. It takes no paragraphs or notes, and a <change> needs a <listChange> around it.\n\n    \
        <creation>Written in <placeName>Jena</placeName>, <date when=\"1797\">1797</date>.</creation>",
};

pub fn placement_rule(element: &str) -> Option<&'static Rule> {
    match element {
        "application" => Some(&APPLICATION_PLACEMENT),
        "creation" => Some(&CREATION_PLACEMENT),
        _ => None,
    }
}

pub fn content_rule(parent: &str) -> Option<&'static Rule> {
    match parent {
        "application" => Some(&APPLICATION_CONTENT),
        "creation" => Some(&CREATION_CONTENT),
        _ => None,
    }
}

/// The rule and the help for a required attribute that has a rule of its own.
pub fn demand(element: &str, attribute: &str) -> Option<(&'static Rule, &'static str)> {
    match (element, attribute) {
        ("application", "ident") => {
            Some((&APPLICATION_IDENT, "Add an identifier for the program, as in ident=\"ocr\"."))
        }
        ("application", "version") => Some((&APPLICATION_VERSION, "Add the program's version, as in version=\"1.5\".")),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    pub(super) fn application(&mut self, node: Node<'a>) {
        let faulty = |name, is_valid: fn(&str) -> bool| {
            node.attribute(name)
                .map(|attribute| (attribute, chars::trim(attribute.value())))
                .filter(|(_, value)| !is_valid(value))
        };
        let help = |mended: Option<String>, form: &str| match mended {
            Some(mended) => format!("{form} Try {}.", quoted(&mended)),
            None => form.into(),
        };
        if let Some((attribute, ident)) = faulty("ident", chars::is_name) {
            self.report(&APPLICATION_IDENT, |_, rule| {
                Fault::new(rule, attribute, format!("{} is not a valid @ident for <application>", quoted(ident)))
                    .help(help(mended_ident(ident), IDENT_FORM))
                    .mend(mended_ident(ident).and_then(|meant| Mend::value(false, attribute, ident, &meant)))
            });
        }
        if let Some((attribute, version)) = faulty("version", is_version) {
            self.report(&APPLICATION_VERSION, |_, rule| {
                Fault::new(rule, attribute, format!("{} is not a valid @version for <application>", quoted(version)))
                    .help(help(mended_version(version), VERSION_FORM))
                    .mend(
                        mended_version(version)
                            .and_then(|meant| Mend::value(says_the_same(version, &meant), attribute, version, &meant)),
                    )
            });
        }
    }
}

fn is_version(value: &str) -> bool {
    // Any script's digits will do, as everywhere in XML Schema.
    static PART: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r"^\d+[a-z]*\d*$").ok());
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_part = |part| is_number(part) || PART.as_ref().is_some_and(|form| form.is_match(part));
    value.split('.').count() <= 4 && value.split('.').all(is_part)
}

fn mended_ident(ident: &str) -> Option<String> {
    let words: Vec<&str> = ident.split(|sign| !chars::is_name_char(sign)).filter(|word| !word.is_empty()).collect();
    let joined = Some(words.join("-")).filter(|joined| !joined.is_empty())?;
    Some(if chars::is_name(&joined) { joined } else { format!("_{joined}") })
}

/// Joins a short suffix such as `-RC2` to the last number, and drops any other.
fn mended_version(version: &str) -> Option<String> {
    let version = version.trim_start_matches(|sign: char| !sign.is_ascii_digit());
    let (numbers, suffix) = version.split_at(version.bytes().take_while(|byte| b"0123456789.".contains(byte)).count());
    let numbers = numbers.split('.').filter(|number| !number.is_empty()).take(4).collect::<Vec<_>>().join(".");
    let suffix: String = suffix.to_lowercase().chars().filter(char::is_ascii_alphanumeric).collect();
    let joined = suffix.starts_with(char::is_alphabetic).then(|| format!("{numbers}{suffix}"));
    joined.into_iter().chain([numbers]).find(|mended| is_version(mended))
}

/// Whether a mended version has lost nothing but a leading `v`, capitals and separators, and has joined no numbers.
fn says_the_same(version: &str, mended: &str) -> bool {
    let version = version.to_lowercase();
    let version = version.strip_prefix("version").or(version.strip_prefix('v')).unwrap_or(&version);
    let runs = |text: &str, is_kept: fn(char) -> bool| {
        text.split(|sign| !is_kept(sign)).filter(|run| !run.is_empty()).collect::<Vec<_>>().join(" ")
    };
    !version.starts_with(['.', '<', '>', '~', '^'])
        && [char::is_numeric, char::is_alphabetic].into_iter().all(|it| runs(version, it) == runs(mended, it))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_mended_to_valid_ones() {
        for (version, expected) in [
            ("0.8.1-SNAPSHOT", Some("0.8.1snapshot")),
            ("v2.1-RC.2", Some("2.1rc2")),
            ("1.2.3.4.5", Some("1.2.3.4")),
            ("0.7.2-31-g5a3f9", Some("0.7.2")),
            ("unknown", None),
        ] {
            assert_eq!((is_version(version), mended_version(version).as_deref()), (false, expected), "{version}");
        }
        assert!(["1", "2.1b", "3rc2.0", "1.2.3.4", "١.٢"].into_iter().all(is_version));
    }

    #[test]
    fn a_mended_version_is_safe_only_if_nothing_is_lost() {
        let is_safe = |version: &str| says_the_same(version, &mended_version(version).unwrap());
        assert!(["v2.1", "Version 3", "0.8.1-SNAPSHOT", "2.1-RC.2"].into_iter().all(is_safe));
        assert!(!["1.2.3.4.5", "0.7.2-31-g5a3f9", "1-2", "1,5", ".9", "build 7", "1.0-a1.2"].into_iter().any(is_safe));
    }

    #[test]
    fn identifiers_are_mended_to_names() {
        assert_eq!(mended_ident("Page Reader (beta)").as_deref(), Some("Page-Reader-beta"));
        assert_eq!([mended_ident("3to4"), mended_ident("?")], [Some("_3to4".into()), None]);
    }
}
