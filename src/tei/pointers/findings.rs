//! What is said of pointers that lead nowhere.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::attributes::pointer_attributes;
use super::causes::{Cause, CauseKey, Failure};
use super::ids::Ids;
use super::obstacle::Obstacle;
use super::problem::Problem;
use super::rules::{
    DEAD_POINTER, LABEL_AS_POINTER, MISSING_FILE, MISSING_IMAGE, PREFIX_MISMATCH, UNDECLARED_PREFIX, UNFOLLOWED,
};
use super::unread::Gap;
use crate::base::phrase::{clipped, counted, listed, nearest, quoted, thousands};
use crate::base::rule::Defect;
use crate::xml::{Document, Fault, Mend, Span, chars};

/// For how many dead pointers of a document the nearest id is looked for.
const SUGGESTIONS: usize = 1_000;
/// How many of the tokens or files of one cause are named.
const NAMED: usize = 4;

/// Puts the causes of one document into words. Counts go in the help, since like messages are grouped.
pub struct Wording<'d> {
    document: &'d Document,
    corpus_ids: Option<Arc<Ids>>,
    own_ids: OnceCell<Ids>,
    /// How many causes have been put into words.
    worded: usize,
}

impl<'d> Wording<'d> {
    pub fn new(document: &'d Document, corpus_ids: Option<Arc<Ids>>) -> Self {
        Self { document, corpus_ids, own_ids: OnceCell::new(), worded: 0 }
    }

    /// `lookalike` is the advice for a missing file, if one of nearly that name is there.
    pub fn fault(&mut self, cause: &Cause<'_>, lookalike: Option<String>) -> Fault {
        self.worded += 1;
        let (attribute, token, problem) = (cause.first.attribute, cause.first.token, &*cause.first.problem);
        let name = attribute.name().local();
        let pointing = |rule, rest: &str| {
            Fault::new(rule, attribute, format!("@{name} points to {}, {rest}", quoted(token))).subject(token)
        };
        let guessing = |fault: Fault, meant: Option<String>| {
            (fault.mend(cause.mend(false, |_| meant.clone())), meant.as_deref().map(did_you_mean))
        };
        let but = format!("but {}", problem.reason());
        let (fault, advice) = match (&cause.key, problem) {
            (CauseKey::ForgottenHash(_), _) => (
                pointing(&DEAD_POINTER, "which lacks its #").mend(adding_hashes(cause)),
                Some(did_you_mean(&format!("#{token}"))),
            ),
            (CauseKey::StrayLabel(_), _) => {
                let fault = pointing(&DEAD_POINTER, "which is neither an id nor a file");
                let (fault, advice) = guessing(fault, self.suggest(None, "#", token));
                let general = || "Give what it stands for an xml:id, and point to that with #.".into();
                (fault, Some(advice.unwrap_or_else(general)))
            }
            (CauseKey::Labels(_), _) => {
                let message = format!("@{name} holds labels such as {}, not pointers", quoted(token));
                (Fault::new(&LABEL_AS_POINTER, attribute, message).subject(format!("@{name}")), None)
            }
            (CauseKey::Images, _) => {
                let fault = images(cause);
                let help = [lookalike, fault.help.clone()]
                    .into_iter()
                    .flatten()
                    .reduce(|advice, rest| format!("{advice} {rest}"));
                return fault.help(help);
            }
            (_, Problem::NoId(id)) => {
                let general = || "Correct the pointer, or give what it stands for this xml:id.".into();
                let meant = self.suggest(None, before_id(token, id), id);
                let (fault, advice) = guessing(pointing(&DEAD_POINTER, "which is not there"), meant);
                (fault, Some(advice.unwrap_or_else(general)))
            }
            (_, Problem::NoIdThere { id, target, .. }) => {
                let meant = target.ids.as_ref().and_then(|ids| self.suggest(Some(ids), before_id(token, id), id));
                guessing(pointing(&DEAD_POINTER, "but that file has no such id"), meant)
            }
            (CauseKey::Keys(element), _) => {
                let advice = format!("A register for <{}> may be lacking.", element.local());
                (pointing(&DEAD_POINTER, &but).subject("@key"), Some(advice))
            }
            (_, Problem::NoKey(_)) => (pointing(&DEAD_POINTER, &but), None),
            (key, Problem::NoFile(path)) => {
                let subject = match key {
                    CauseKey::Files(folder, extension) => format!("{folder}*.{extension}"),
                    _ => path.clone(),
                };
                let written = token.split('#').next().filter(|it| it == path).unwrap_or(token);
                let message = format!("@{name} points to {}, {but}", quoted(written));
                let mend =
                    cause.mend(false, |it| it.token.starts_with("www.").then(|| format!("https://{}", it.token)));
                (
                    Fault::new(&MISSING_FILE, attribute, message).subject(subject).mend(mend),
                    Some(file_advice(token, path)),
                )
            }
            (_, Problem::UndeclaredPrefix { prefix, nearest }) => {
                let general = || "Declare it with a <prefixDef> in the header.".into();
                let advice = nearest.as_deref().map_or_else(general, did_you_mean);
                let mend = nearest
                    .as_ref()
                    .and_then(|meant| cause.mend(false, |it| Some([meant, it.token.strip_prefix(prefix)?].concat())));
                (pointing(&UNDECLARED_PREFIX, &but).subject(prefix).mend(mend), Some(advice))
            }
            (_, Problem::Mismatch { patterns, .. }) => {
                let patterns = listed(patterns.iter().take(5).map(|pattern| quoted(pattern)), "or");
                (pointing(&PREFIX_MISMATCH, &but), Some(format!("What follows the colon must match {patterns}.")))
            }
            (_, Problem::BadPattern(subject) | Problem::EndlessPrefix(subject)) => {
                (pointing(&PREFIX_MISMATCH, &but).subject(subject), None)
            }
            (_, Problem::Unknown(obstacle, _)) => {
                let message = format!("pointers were not followed: {}", obstacle.reason());
                let (count, names) = (counted(cause.failures.len(), "pointer"), some_of(&cause.names));
                let help = format!("{} This leaves {count} unchecked: {names}.", obstacle.remedy());
                let fault = Fault::new(&UNFOLLOWED, attribute, message).subject(obstacle.subject()).help(help);
                // The include has a finding of its own, with the remedy.
                let is_reported_elsewhere = *obstacle == Obstacle::Gap(Gap::Include);
                return if is_reported_elsewhere { fault.defect(Defect::ReportedElsewhere) } else { fault }.unchecked();
            }
        };
        fault.help(
            [lookalike.or(advice), repeats(cause)]
                .into_iter()
                .flatten()
                .reduce(|advice, count| format!("{advice} {count}")),
        )
    }

    /// The pointer to the nearest of these ids, or else of the document's own, written after `before`.
    fn suggest(&self, ids: Option<&Ids>, before: &str, id: &str) -> Option<String> {
        if self.worded > SUGGESTIONS {
            return None;
        }
        let searched = match ids {
            Some(ids) => [Some(ids), None],
            None => [Some(self.own_ids.get_or_init(|| Ids::new(self.document.ids()))), self.corpus_ids.as_deref()],
        };
        let nearest = nearest(id, searched.into_iter().flatten().filter_map(|ids| ids.nearest(id)))?;
        Some(format!("{before}{nearest}"))
    }
}

/// Adds the `#` wherever that is certain. Only if it is nowhere does it guess.
fn adding_hashes(cause: &Cause<'_>) -> Option<Mend> {
    let runs = cause.failures.chunk_by(|first, second| first.attribute == second.attribute);
    let certain: FxHashSet<Span> =
        runs.filter(|run| can_only_lack_hashes(run)).map(|run| run[0].attribute.span()).collect();
    let is_mended = |failure: &Failure<'_>| certain.is_empty() || certain.contains(&failure.attribute.span());
    cause.mend(!certain.is_empty(), |failure| is_mended(failure).then(|| format!("#{}", failure.token)))
}

/// `run` are the tokens of one attribute that are ids without a `#`.
fn can_only_lack_hashes(run: &[Failure<'_>]) -> bool {
    let (attribute, element) = (run[0].attribute, run[0].attribute.owner());
    let tokens = || chars::tokens(attribute.value());
    // `<graphic url="fig1"/>` may name an image that is called like its figure, and nothing points to itself.
    let may_be_file = matches!(attribute.name().local(), "url" | "uri")
        || run.iter().any(|it| element.value("xml:id") == Some(it.token));
    // `who="Old Tom"` and `<ref target="#look up">look up</ref>` each name one thing, though Tom and up are ids.
    let has_other_words = tokens().filter(|token| !token.contains(['#', ':', '/'])).count() > run.len();
    let is_phrase =
        tokens().nth(1).is_some() && tokens().map(|it| it.trim_start_matches('#')).eq(chars::tokens(element.text()));
    !may_be_file && !has_other_words && !is_phrase && !looks_deliberate(run)
}

/// Some projects name their documents by the bare ids of their roots, and their software expects no `#`. The signs
/// are a pointer to the root itself, or a bare label in another pointer of the same element.
fn looks_deliberate(run: &[Failure<'_>]) -> bool {
    let (attribute, document) = (run[0].attribute, run[0].attribute.owner().document());
    let is_label = |token: &str| !token.contains(['#', ':', '/', '.']) && document.element_by_id(token).is_none();
    let mut others = pointer_attributes(attribute.owner()).filter(|other| *other != attribute);
    run.iter().any(|it| document.element_by_id(it.token) == Some(document.root_element()))
        || others.any(|other| chars::tokens(other.value()).any(is_label))
}

fn did_you_mean(pointer: &str) -> String {
    format!("Did you mean \"{}\"?", clipped(pointer, 200))
}

fn repeats(cause: &Cause<'_>) -> Option<String> {
    match cause.names.as_slice() {
        // The message names the prefix, and its pointers are often long.
        _ if matches!(cause.key, CauseKey::Prefix(_)) => (cause.failures.len() > 1)
            .then(|| format!("This file has the prefix {}.", counted(cause.failures.len() - 1, "more time"))),
        [_, others @ ..] if !others.is_empty() => {
            let pointers = counted(cause.failures.len(), "pointer");
            Some(format!("The same goes for {}: {pointers} in this file.", some_of(others)))
        }
        _ => (cause.failures.len() > 1)
            .then(|| format!("This file has it {}.", counted(cause.failures.len() - 1, "more time"))),
    }
}

fn some_of(names: &[String]) -> String {
    let others = (names.len() > NAMED).then(|| counted(names.len() - NAMED, "other"));
    listed(names.iter().take(NAMED).map(|name| quoted(name)).chain(others), "and")
}

fn images(cause: &Cause<'_>) -> Fault {
    let first = quoted(cause.first.token);
    let message = match cause.names.len() {
        1 => format!("the image {first} is not there"),
        count => format!("{} images are not there, the first being {first}", thousands(count)),
    };
    Fault::new(&MISSING_IMAGE, cause.first.attribute, message).subject("images")
}

fn before_id<'t>(token: &'t str, id: &str) -> &'t str {
    token.strip_suffix(id).or_else(|| token.split_inclusive('#').next().filter(|it| it.ends_with('#'))).unwrap_or("#")
}

fn file_advice(token: &str, path: &str) -> String {
    if token.starts_with("www.") {
        "A web address starts with https://.".into()
    } else if token.starts_with(path) {
        "Put the file there, or correct the path, which starts from this file's folder.".into()
    } else {
        format!("It stands for {}.", quoted(path))
    }
}
