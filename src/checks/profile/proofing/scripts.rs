//! Letters of one alphabet that stand in a word of another, and look as if they belonged.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::is_any;
use super::text_range::{BEYOND_LATIN, TextRange, characters_from, code_points, line_of, separate_or_grouped, splices};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Fault, Mend, Node, NodeId};

pub const MIXED_SCRIPT: Rule = Rule {
    id: "proofing/mixed-script",
    layer: Layer::Proofing,
    defect: Defect::OddCharacter,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "A word has a look-alike letter of another script.",
    explanation: "The Latin o, the Greek ο and the Cyrillic о look the same, but a word with the wrong one is missed by \
        every search and sorts in the wrong place. They come in with OCR, and with a keyboard that was not switched.\n\n\
        Write the letter of the word's own script. Only Latin, Greek and Cyrillic are compared. A letter that looks like \
        none of the word's script is taken to be meant, as in an h before a Greek word, or in μm.",
};

/// Each row has a Latin, a Greek and a Cyrillic letter that ordinary type does not tell apart, or `-` for none.
/// Unicode's own list of confusables is too wide here: it has γ for y and σ for o, which transliterations mix on purpose.
const IDENTICAL: &str = "AΑА BΒВ CϹС EΕЕ HΗН IΙІ JͿЈ KΚК MΜМ NΝ- OΟО PΡР S-Ѕ TΤТ XΧХ YΥУ ZΖ- -ΓГ -ΠП -ΦФ \
    a-а cϲс e-е i-і j-ј oοо p-р s-ѕ x-х y-у";
/// The same of letters that are only much alike.
const SIMILAR: &str = "aαа iιі kκк pρр uυ- vν- xχх";

/// Elements that mark up some letters of a word, and leave it one word.
const WITHIN_WORDS: &[&str] =
    &["supplied", "unclear", "damage", "add", "corr", "reg", "ex", "abbr", "expan", "hi", "c", "seg", "lb", "pb", "cb"];
/// Elements whose text is not in words.
const SYMBOLIC: &[&str] = &["formula", "code", "idno", "pron", "num"];

/// How many characters around a word are searched for the script of its neighbours.
const SURROUNDINGS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Script {
    Latin,
    Greek,
    Cyrillic,
}

impl Script {
    fn of(character: char) -> Option<Self> {
        match character {
            'a'..='z' | 'A'..='Z' => Some(Self::Latin),
            'À'..='ʯ' | 'Ḁ'..='ỿ' if character.is_alphabetic() => Some(Self::Latin),
            'Ͱ'..='ϡ' | 'ϰ'..='Ͽ' | 'ἀ'..='ῼ' if character.is_lowercase() || character.is_uppercase() => {
                Some(Self::Greek)
            }
            'Ѐ'..='ҁ' | 'Ҋ'..='ԯ' => Some(Self::Cyrillic),
            _ => None,
        }
    }

    /// The letter of this script that looks like `letter` by one of the tables, with the same accents.
    fn twin(self, letter: char, table: &str) -> Option<String> {
        let mut parts = [letter].into_iter().nfd();
        let base = parts.next()?;
        let twin =
            table.split(' ').find(|row| row.contains(base))?.chars().nth(self as usize).filter(|it| *it != '-')?;
        Some([twin].into_iter().chain(parts).nfc().collect())
    }
}

#[derive(Clone, Copy)]
struct Letter<'d> {
    character: char,
    script: Script,
    node: Node<'d>,
    at: usize,
}

/// A word with look-alikes.
struct Slip<'d> {
    word: String,
    /// The script of the word.
    host: Script,
    /// The first letter that is of another script.
    guest: Letter<'d>,
    /// Each such letter, with its twin.
    changes: Vec<(TextRange<'d>, String)>,
    is_certain: bool,
}

/// `texts` are the text nodes that have anything beyond ASCII.
pub fn check(document: &Document, texts: &[Node<'_>]) -> Vec<Fault> {
    if !texts.iter().any(|node| characters_from(node.text(), BEYOND_LATIN).any(|(_, it)| is_greek_or_cyrillic(it))) {
        return Vec::new();
    }
    let mut slips: BTreeMap<(char, Script), Vec<Slip<'_>>> = BTreeMap::new();
    each_word(document, |word| {
        if word.iter().any(|letter| letter.script != word[0].script)
            && let Some(slip) = Slip::in_word(word)
        {
            slips.entry((slip.guest.character, slip.host)).or_default().push(slip);
        }
    });
    slips
        .values()
        .flat_map(|slips| separate_or_grouped(slips, |slip| line_of(&slip.changes[0].0), Slip::fault))
        .collect()
}

pub fn is_greek_or_cyrillic(character: char) -> bool {
    matches!(Script::of(character), Some(Script::Greek | Script::Cyrillic))
}

/// Visits the Latin, Greek and Cyrillic letters of each word that is written in the document's own file.
fn each_word<'d>(document: &'d Document, mut visit: impl FnMut(&[Letter<'d>])) {
    let mut word: Vec<Letter<'d>> = Vec::new();
    let mut end_word = |word: &mut Vec<Letter<'d>>| {
        if word.len() > 1 {
            visit(word);
        }
        word.clear();
    };
    // The ends of the open elements that part words, and of the last one that holds none.
    let (mut ends, mut resume) = (Vec::new(), NodeId(0));
    for node in document.root().descendants() {
        while ends.pop_if(|end| *end <= node.id()).is_some() {
            end_word(&mut word);
        }
        if node.is_element() && !is_within_word(node) {
            end_word(&mut word);
            ends.push(node.end());
            if is_any(node, SYMBOLIC) || node.name().local() == "math" {
                resume = resume.max(node.end());
            }
        } else if node.is_text() && node.is_own() && node.id() >= resume {
            for (at, character) in node.text().char_indices() {
                match Script::of(character) {
                    Some(script) => word.push(Letter { character, script, node, at }),
                    None if !character.is_ascii() && is_combining_mark(character) => {}
                    None => end_word(&mut word),
                }
            }
        }
    }
    end_word(&mut word);
}

fn is_within_word(element: Node<'_>) -> bool {
    is_any(element, WITHIN_WORDS)
        && match element.name().local() {
            "lb" | "pb" | "cb" => element.value("break") == Some("no"),
            // Raised and lowered letters are sigla and indices, and a rendition that is not known may be either.
            "hi" | "seg" | "c" => {
                let rend = element.value("rend").or(element.value("rendition")).unwrap_or_default().to_lowercase();
                let is_level = |style: &&str| rend.contains(style) && !rend.contains("sup") && !rend.contains("sub");
                element.attributes().len() == 0
                    || ["ital", "bold", "init", "caps", "underl", "rubr"].iter().any(is_level)
            }
            _ => true,
        }
}

impl<'d> Slip<'d> {
    /// The slip in a word that has letters of more than one script, unless the mixture may be meant.
    fn in_word(word: &[Letter<'d>]) -> Option<Self> {
        let count = |script| word.iter().filter(|letter| letter.script == script).count();
        let around = script_around(word);
        // The script of the word is that of most of its letters, or else that of its neighbours.
        let majority =
            [Script::Latin, Script::Greek, Script::Cyrillic].into_iter().find(|it| count(*it) * 2 > word.len());
        // A text in Latin letters quotes words of other scripts, so it says little about a word that is mostly in one.
        let by_neighbours = around.filter(|it| count(*it) > 0 && (*it != Script::Latin || majority.is_none()));
        let slips = [majority, by_neighbours].into_iter().flatten();
        let mut slips = slips.filter_map(|host| Self::with_host(word, host, around));
        let first = slips.next()?;
        // A word of nothing but look-alikes can be read in either script.
        Some(match slips.find(|other| other.host != first.host) {
            Some(other) => Self { is_certain: false, ..other },
            None => first,
        })
    }

    fn with_host(word: &[Letter<'d>], host: Script, around: Option<Script>) -> Option<Self> {
        let guests = || word.iter().enumerate().filter(|(_, letter)| letter.script != host);
        let (first, &guest) = guests().next()?;
        // A name in Latin letters takes the endings of the language around it.
        if host == Script::Latin && around == Some(guest.script) && first + guests().count() == word.len() {
            return None;
        }
        // Epigraphers write the rough breathing as a Latin H before the vowel.
        let is_vowel = |it: &Letter<'_>| [it.character].into_iter().nfd().any(|base| "αεηιουωΑΕΗΙΟΥΩ".contains(base));
        if first == 0 && guest.character == 'H' && word.get(1).is_some_and(is_vowel) {
            return None;
        }
        let is_small_host = |index: Option<usize>| {
            index.and_then(|index| word.get(index)).is_some_and(|it| it.script == host && it.character.is_lowercase())
        };
        let mut is_certain = true;
        let changes = guests().map(|(index, letter)| {
            let twin = host.twin(letter.character, IDENTICAL).or_else(|| {
                is_certain = false;
                // Science puts Greek letters beside Latin ones, and transliteration has χ among them.
                let is_inside = is_small_host(index.checked_sub(1)) && is_small_host(Some(index + 1));
                let is_suspect = host != Script::Latin || is_inside && letter.character != 'χ';
                host.twin(letter.character, SIMILAR).filter(|_| is_suspect && word.len() > 2)
            })?;
            Some((TextRange { node: letter.node, range: letter.at..letter.at + letter.character.len_utf8() }, twin))
        });
        let changes = changes.collect::<Option<Vec<_>>>()?;
        let is_plainly_host =
            |it: &Letter<'_>| it.script == host && guest.script.twin(it.character, IDENTICAL).is_none();
        is_certain &= around == Some(host) || word.iter().any(is_plainly_host);
        // An accent or a breathing of one script may stand for something else in another.
        is_certain &= guests().all(|(_, letter)| IDENTICAL.contains(letter.character));
        // A Greek word has the Latin C for any of three sigmas.
        is_certain &= !changes.iter().any(|(_, twin)| twin.starts_with(['Ϲ', 'ϲ']));
        Some(Self { word: word.iter().map(|letter| letter.character).collect(), host, guest, changes, is_certain })
    }

    /// The fault at this slip, with a mend for `all`.
    fn fault(&self, all: &[Self]) -> Fault {
        let Self { word, host, guest: Letter { script, .. }, changes, .. } = self;
        let (stretch, twin) = &changes[0];
        let (letter, code) = (quoted(stretch.text()), code_points(stretch.text()));
        let message = format!("the {host:?} word {} has the {script:?} letter {letter} ({code})", quoted(word));
        let title = format!("Write the {host:?} {} ({})", quoted(twin), code_points(twin));
        let changes = all.iter().flat_map(|slip| &slip.changes).map(|(stretch, twin)| (stretch, twin.clone()));
        Fault::new(&MIXED_SCRIPT, stretch.site(), message).subject(word).help(format!("{title}.")).mend(Mend::new(
            all.iter().all(|slip| slip.is_certain),
            title,
            splices(changes),
        ))
    }
}

/// The script of the nearest letters before and after a word in its own text nodes, unless the two differ.
fn script_around(word: &[Letter<'_>]) -> Option<Script> {
    let (first, last) = (word.first()?, word.last()?);
    let before = first.node.text()[..first.at].chars().rev().take(SURROUNDINGS).find_map(Script::of);
    let after = last.node.text()[last.at..].chars().skip(1).take(SURROUNDINGS).find_map(Script::of);
    before.or(after).filter(|script| after.is_none_or(|after| after == *script))
}
