//! The normal form that a corpus keeps to, and the documents that depart from it.

use super::check_names::profile_check;
use super::entry::{CheckId, Finding, Links, subject_hash};
use crate::base::phrase::counted;
use crate::checks::profile::proofing::{self, Form, Forms, NORMAL_FORM};

/// Two ways to write the same letters.
const RIVALS: [[Form; 2]; 2] = [[Form::Composed, Form::Decomposed], [Form::Tonos, Form::Oxia]];

/// For each pair of rivals, the one that the corpus keeps to, if there is one.
pub struct Habits([Option<Form>; 2]);

impl Habits {
    /// Each document has one vote, so that one long file does not set the habit of many.
    pub fn among<'a>(files: impl Iterator<Item = &'a Forms> + Clone) -> Self {
        Self(RIVALS.map(|[first, second]| {
            let votes = |form, rival| files.clone().filter(|file| file.count(form) > file.count(rival)).count();
            let (votes_for, against) = (votes(first, second), votes(second, first));
            let is_habit = |votes_for: usize, against: usize| votes_for >= 2 && votes_for >= 2 * against;
            is_habit(votes_for, against).then_some(first).or(is_habit(against, votes_for).then_some(second))
        }))
    }

    /// One finding for each form that a file has against the habit, at its first letter.
    pub fn findings(&self, file: &Forms) -> Vec<Finding> {
        let mut findings = Vec::new();
        for ([first, second], habit) in RIVALS.into_iter().zip(self.0) {
            let prevails = |form, rival| (file.count(form) >= 3 * file.count(rival).max(1)).then_some(form);
            let (habit, keeper) = match habit {
                Some(habit) => (Some(habit), "the corpus"),
                None => (prevails(first, second).or(prevails(second, first)), "the rest of this file"),
            };
            let (odd, written, kept) = match habit {
                Some(Form::Composed) => (Form::Decomposed, "decomposed (NFD)", "composed (NFC)"),
                Some(Form::Decomposed) => (Form::Composed, "composed (NFC)", "decomposed (NFD)"),
                Some(Form::Tonos) => (Form::Oxia, "with oxia", "with tonos (NFC)"),
                // Oxia is in no normal form, so nobody is told to take it up.
                Some(Form::Oxia) | None => continue,
            };
            if let Some(letters) = file.get(odd) {
                let message = format!("letters are written {written}, where {keeper} has them {kept}");
                let help = format!("{} The file has {}.", letters.example(), counted(letters.count, "such letter"));
                findings.push(Finding {
                    start: letters.place.0,
                    end: letters.place.1,
                    check: CheckId::named(&profile_check(proofing::NAME)),
                    subject: subject_hash(&[&format!("{odd:?}")]),
                    links: letters.fix().map(|fix| Links { fix: Some(fix), ..Links::default() }.into()),
                    ..Finding::plain(&NORMAL_FORM, message, help)
                });
            }
            // Decomposing takes care of oxia too.
            if odd == Form::Composed {
                break;
            }
        }
        findings
    }
}
