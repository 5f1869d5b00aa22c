//! How a document writes its accented letters. Whether that is a slip depends on the rest of its corpus.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, decompose_canonical, is_combining_mark};

use super::scripts::is_greek_or_cyrillic;
use super::text_range::{TextRange, characters_from, code_points, splices};
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::xml::{Document, Fix, Mend, Node, Position};

pub const NORMAL_FORM: Rule = Rule {
    id: "proofing/normal-form",
    layer: Layer::Proofing,
    defect: Defect::OddCharacter,
    severity: Severity::Warning,
    mends: Mends::Safe,
    summary: "Accented letters are written in another normal form than in the rest of the corpus.",
    explanation: "Unicode can write é as one character (composed, NFC) or as e and an accent (decomposed, NFD). Greek \
        has a third way, with oxia in place of tonos. They look alike, but a search or a comparison for one misses \
        the other. The odd form mostly comes in with pasted text.\n\n\
        A form is the habit if two thirds of the documents that are checked together mostly use it. Where they have \
        no habit, or a file is checked alone, three quarters of the file's own letters make one. A file gets one \
        finding, at the first such letter, and its mend changes them all. Attribute values are left alone.",
};

/// The first byte of `À`, below which no letter has an accent.
const ACCENTED: u8 = 0xc3;

/// A way to encode an accented letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    Composed,
    Decomposed,
    /// Greek letters with an acute accent, as NFC writes them. They are also counted as composed.
    Tonos,
    /// The same letters as the Greek Extended block repeats them. They are also counted as composed.
    Oxia,
}

/// The letters of a document's own text that are written in one form.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Letters {
    pub form: Form,
    pub count: u32,
    /// Where the first is written.
    pub place: (Position, Position),
    first: Box<str>,
    /// The [`Fix`], still serialised, since in a decomposed corpus every record has one and none is needed.
    fix: Box<[u8]>,
}

/// The forms that a document uses.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Forms(Box<[Letters]>);

impl Forms {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The forms of a document in one file that has no combining mark and no Greek or Cyrillic letter. Most are so,
    /// and one pass over their text then does for all the rules on characters.
    pub(super) fn of_plain(document: &Document) -> Option<Self> {
        if !std::ptr::eq(document, document.as_written()) {
            return None;
        }
        let (mut known, mut count) = (FxHashMap::<char, Option<bool>>::default(), 0);
        for (_, character) in characters_from(document.root().text(), ACCENTED) {
            let is_composed = known.entry(character).or_insert_with(|| {
                let is_plain = !may_compose(character) && !is_greek_or_cyrillic(character);
                is_plain.then(|| Form::of(character) == [Form::Composed])
            });
            count += u32::from((*is_composed)?);
        }
        let has_composed = |node: &Node<'_>| {
            characters_from(node.text(), ACCENTED).any(|(_, character)| known.get(&character) == Some(&Some(true)))
        };
        let mut texts =
            document.root().descendants().take_while(|_| count > 0).filter(|it| it.is_text() && it.is_own());
        let mut forms = Self::of(texts.find(has_composed).as_slice());
        forms.0.iter_mut().for_each(|letters| letters.count = count);
        Some(forms)
    }

    /// `texts` are the text nodes that have anything beyond ASCII.
    pub(super) fn of(texts: &[Node<'_>]) -> Self {
        const ALL: [Form; 4] = [Form::Composed, Form::Decomposed, Form::Tonos, Form::Oxia];
        let mut found = ALL.map(|_| Vec::new());
        let mut known: FxHashMap<char, &[Form]> = FxHashMap::default();
        for &node in texts {
            let (text, mut done) = (node.text(), 0);
            for (at, character) in characters_from(text, ACCENTED) {
                if at < done {
                    continue;
                }
                let (mut range, forms) =
                    (at..at + character.len_utf8(), *known.entry(character).or_insert_with(|| Form::of(character)));
                if forms == [Form::Decomposed] {
                    let Some((start, _)) = text[..at].char_indices().next_back() else { continue };
                    range = start..text.len() - text[at..].trim_start_matches(may_compose).len();
                    done = range.end;
                    if !composes(&text[range.clone()]) {
                        continue;
                    }
                    // A composed letter that takes a further accent is half of each, and counts as decomposed.
                    for earlier in &mut found {
                        earlier.pop_if(|it: &mut TextRange<'_>| it.node == node && it.range.start == start);
                    }
                }
                forms.iter().for_each(|form| found[*form as usize].push(TextRange { node, range: range.clone() }));
            }
        }
        // To place every composed letter of every document would take longer than all the rules together.
        let is_mostly_decomposed = found[Form::Decomposed as usize].len() > found[Form::Composed as usize].len();
        let has_mend =
            |form| matches!(form, Form::Decomposed | Form::Oxia) || form == Form::Composed && is_mostly_decomposed;
        Self(ALL.into_iter().zip(&found).filter_map(|(form, all)| Letters::new(form, all, has_mend(form))).collect())
    }

    pub fn get(&self, form: Form) -> Option<&Letters> {
        self.0.iter().find(|letters| letters.form == form)
    }

    /// Where each form is first used.
    pub fn places(&self) -> impl Iterator<Item = Position> {
        self.0.iter().map(|letters| letters.place.0)
    }

    pub fn count(&self, form: Form) -> usize {
        self.get(form).map_or(0, |letters| letters.count as usize)
    }
}

impl Form {
    /// The forms that a character is a sign of. For [`Form::Decomposed`], that still depends on what it follows.
    fn of(character: char) -> &'static [Self] {
        if may_compose(character) {
            return &[Self::Decomposed];
        }
        let mut parts = Vec::new();
        decompose_canonical(character, |part| parts.push(part));
        let is_stable = || [character].into_iter().nfc().eq([character]);
        match parts[..] {
            ['Α'..='ω', '\u{301}'] | ['Α'..='ω', '\u{308}', '\u{301}'] if is_stable() => {
                &[Self::Composed, Self::Tonos]
            }
            ['Α'..='ω', '\u{301}'] | ['Α'..='ω', '\u{308}', '\u{301}'] => &[Self::Composed, Self::Oxia],
            [_, _, ..] if character.is_alphabetic() && is_stable() => &[Self::Composed],
            _ => &[],
        }
    }

    /// A letter of this form, written in the form that is its rival.
    fn other_spelling(self, letter: &str) -> String {
        if self == Self::Composed { letter.nfd().collect() } else { letter.nfc().collect() }
    }
}

/// A combining mark, or a vowel or final consonant of Hangul.
fn may_compose(character: char) -> bool {
    is_combining_mark(character) || ('\u{1160}'..='\u{11ff}').contains(&character)
}

/// Whether NFC joins the first character of a cluster with any of its marks. The mere order of marks is a choice.
fn composes(cluster: &str) -> bool {
    let mut characters = cluster.chars();
    match (characters.next(), characters.next(), characters.next()) {
        (Some(base), Some(mark), None) => base.is_alphabetic() && compose(base, mark).is_some(),
        (Some(base), ..) => base.is_alphabetic() && cluster.nfc().count() < cluster.chars().count(),
        (None, ..) => false,
    }
}

impl Letters {
    fn new(form: Form, all: &[TextRange<'_>], has_mend: bool) -> Option<Self> {
        let first = all.first()?;
        let document = first.node.document();
        let fix = has_mend.then(|| {
            let title = match form {
                Form::Composed => "Decompose the letters",
                Form::Decomposed => "Compose the letters",
                Form::Tonos | Form::Oxia => "Write the letters with tonos",
            };
            Mend::new(true, title, splices(all.iter().map(|it| (it, form.other_spelling(it.text())))))
                .located(document, 0)
        });
        Some(Self {
            form,
            count: all.len() as u32,
            place: document.locate(first.site().span),
            first: first.text().into(),
            fix: fix.flatten().and_then(|fix| postcard::to_stdvec(&fix).ok()).unwrap_or_default().into(),
        })
    }

    /// What turns them all into the rival form.
    pub fn fix(&self) -> Option<Fix> {
        postcard::from_bytes(&self.fix).ok()
    }

    /// A sentence on how the first letter is written, and how it would be in the rival form.
    pub fn example(&self) -> String {
        let other = self.form.other_spelling(&self.first);
        format!(
            "{} is written as {}, and not as {}.",
            quoted(&self.first),
            code_points(&self.first),
            code_points(&other)
        )
    }
}
