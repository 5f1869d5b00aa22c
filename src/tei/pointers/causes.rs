//! Pointers that fail for one reason, gathered into one cause.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::{pointer_attributes, tokens};
use super::obstacle::Obstacle;
use super::problem::Problem;
use crate::base::phrase::{counted, quoted};
use crate::xml::{Attribute, Document, MappedText, Mend, Name, chars};

const MEDIA: [&str; 20] = [
    "jpg", "jpeg", "png", "gif", "tif", "tiff", "svg", "webp", "jp2", "bmp", "eps", "avif", "ptif", "mp3", "mp4",
    "wav", "ogg", "flac", "webm", "mov",
];

/// From this many on, like failures are taken for the custom of the project, and not for slips.
const HABIT: usize = 3;
/// Labels are slips where there are more than this many true pointers to each.
const POINTERS_TO_A_SLIP: usize = 10;

/// One pointer that could not be followed.
#[derive(Clone)]
pub struct Failure<'d> {
    pub attribute: Attribute<'d>,
    pub token: &'d str,
    pub problem: Rc<Problem>,
    /// It would lead to an element if it began with `#`.
    pub lacks_hash: bool,
}

/// What the failures of one cause have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum CauseKey<'d> {
    Token(&'d str),
    Key(&'d str),
    /// Many keys of this element.
    Keys(Name),
    ForgottenHash(Name),
    /// A label among true pointers.
    StrayLabel(&'d str),
    Labels(Name),
    File(String),
    /// The first folder and the extension of many missing files.
    Files(String, String),
    Images,
    Prefix(String),
    Obstacle(Obstacle),
}

/// The pointers of one file that fail for the same reason, and so make one finding.
pub struct Cause<'d> {
    pub key: CauseKey<'d>,
    pub first: Failure<'d>,
    /// All of them, in document order.
    pub failures: Vec<Failure<'d>>,
    /// The distinct tokens, or for files their paths, in order.
    pub names: Vec<String>,
}

impl<'d> Cause<'d> {
    /// The mend that puts in place of each pointer what `meant` gives for it, if that gives anything.
    pub fn mend(&self, safe: bool, mut meant: impl FnMut(&Failure<'d>) -> Option<String>) -> Option<Mend> {
        let (mut title, mut splices) = (None, Vec::new());
        for run in self.failures.chunk_by(|first, second| first.attribute == second.attribute) {
            let written = MappedText::value(run[0].attribute);
            for (token, meant) in run.iter().filter_map(|failure| Some((failure.token, meant(failure)?))) {
                title.get_or_insert_with(|| format!("Write {}", quoted(&meant)));
                splices.push(written.replace_part(token, &meant));
            }
        }
        let others = if splices.len() > 1 {
            format!(", and mend {} alike", counted(splices.len() - 1, "more pointer"))
        } else {
            String::new()
        };
        Some(Mend::each(safe, title? + &others, splices))
    }
}

/// Groups failures into causes, in the order of their first pointers. Each file of a document has causes of its own,
/// since it is mended on its own.
pub fn gather<'d>(document: &Document, failures: Vec<Failure<'d>>) -> Vec<Cause<'d>> {
    let failures = with_whole_labels(failures);
    let habits = Habits::among(document, &failures);
    let mut causes: Vec<Cause<'d>> = Vec::new();
    let (mut numbers, mut named) = (FxHashMap::default(), FxHashSet::default());
    for failure in &failures {
        let key = habits.key_of(failure);
        let source = if matches!(key, CauseKey::Obstacle(_)) { 0 } else { failure.attribute.span().source };
        let number = *numbers.entry((source, key)).or_insert_with_key(|(_, key)| {
            causes.push(Cause { key: key.clone(), first: failure.clone(), failures: Vec::new(), names: Vec::new() });
            causes.len() - 1
        });
        let name = missing_file(failure).unwrap_or(failure.token);
        causes[number].failures.push(failure.clone());
        causes[number].names.extend(named.insert((number, name)).then(|| name.to_owned()));
    }
    causes
}

/// `who="Ada King"` is one label and not two.
fn with_whole_labels(failures: Vec<Failure<'_>>) -> Vec<Failure<'_>> {
    let mut joined = Vec::with_capacity(failures.len());
    let place = |failure: &Failure<'_>| (failure.attribute.owner().id(), failure.attribute.name());
    for run in failures.chunk_by(|first, second| place(first) == place(second)) {
        let value = chars::trim(run[0].attribute.value());
        if run.len() > 1 && run.iter().all(is_label) && tokens(value).count() == run.len() {
            joined.push(Failure { token: value, problem: Problem::NoFile(value.into()).into(), ..run[0].clone() });
        } else {
            joined.extend_from_slice(run);
        }
    }
    joined
}

/// The failures that are so frequent in a document that each kind of them is reported once.
struct Habits {
    /// The attributes in which labels are usual.
    labels: FxHashSet<Name>,
    /// The kinds of which many files are missing.
    files: FxHashSet<(String, String)>,
    /// The elements of which many keys are in no register.
    keys: FxHashSet<Name>,
}

impl Habits {
    fn among(document: &Document, failures: &[Failure<'_>]) -> Self {
        let mut counts: FxHashMap<Name, (usize, usize)> = FxHashMap::default();
        failures.iter().filter(|it| is_label(it)).for_each(|it| counts.entry(it.attribute.name()).or_default().0 += 1);
        if !counts.is_empty() {
            let attributes = document.root().descendant_elements().flat_map(pointer_attributes);
            for attribute in attributes.filter(|it| it.value().contains('#')) {
                counts.entry(attribute.name()).and_modify(|(_, pointers)| *pointers += 1);
            }
        }
        counts.retain(|_, (labels, pointers)| {
            *pointers == 0 || *labels >= HABIT && *labels * POINTERS_TO_A_SLIP >= *pointers
        });
        let mut files: FxHashMap<(String, String), FxHashSet<&str>> = FxHashMap::default();
        for path in failures.iter().filter_map(missing_file) {
            files.entry(kind_of_file(path)).or_default().insert(path);
        }
        files.retain(|_, paths| paths.len() >= HABIT);
        let mut keys: FxHashMap<Name, FxHashSet<&str>> = FxHashMap::default();
        for failure in failures.iter().filter(|it| matches!(*it.problem, Problem::NoKey(_))) {
            keys.entry(failure.attribute.owner().name()).or_default().insert(failure.token);
        }
        keys.retain(|_, tokens| tokens.len() >= HABIT);
        Self {
            labels: counts.into_keys().collect(),
            files: files.into_keys().collect(),
            keys: keys.into_keys().collect(),
        }
    }

    fn key_of<'d>(&self, failure: &Failure<'d>) -> CauseKey<'d> {
        let Failure { attribute, token, .. } = *failure;
        match &*failure.problem {
            Problem::NoId(_) | Problem::NoIdThere { .. } | Problem::Mismatch { .. } => CauseKey::Token(token),
            Problem::NoKey(_) if self.keys.contains(&attribute.owner().name()) => {
                CauseKey::Keys(attribute.owner().name())
            }
            Problem::NoKey(_) => CauseKey::Key(token),
            Problem::NoFile(_) if failure.lacks_hash => CauseKey::ForgottenHash(attribute.name()),
            Problem::NoFile(path) if is_media(attribute, path) => CauseKey::Images,
            Problem::NoFile(_) if is_label(failure) && self.labels.contains(&attribute.name()) => {
                CauseKey::Labels(attribute.name())
            }
            Problem::NoFile(_) if is_label(failure) => CauseKey::StrayLabel(token),
            Problem::NoFile(path) => match self.files.get(&kind_of_file(path)) {
                Some((folder, extension)) => CauseKey::Files(folder.clone(), extension.clone()),
                None => CauseKey::File(path.clone()),
            },
            Problem::UndeclaredPrefix { prefix, .. } | Problem::EndlessPrefix(prefix) | Problem::BadPattern(prefix) => {
                CauseKey::Prefix(prefix.clone())
            }
            Problem::Unknown(obstacle, _) => CauseKey::Obstacle(obstacle.clone()),
        }
    }
}

/// The path, if what is missing is a file and no image.
fn missing_file<'f>(failure: &'f Failure<'_>) -> Option<&'f str> {
    let Problem::NoFile(path) = &*failure.problem else { return None };
    (!failure.lacks_hash && !is_media(failure.attribute, path) && !is_label(failure)).then_some(path)
}

/// The path up to the end of its first named folder, and its extension.
fn kind_of_file(path: &str) -> (String, String) {
    let rest = path.trim_start_matches(['.', '/']);
    let folder = rest.find('/').map_or(0, |slash| slash + 1) + path.len() - rest.len();
    let extension = rest.rsplit_once('.').map(|(_, it)| it).filter(|it| is_extension(it)).unwrap_or_default();
    (path[..folder].into(), extension.into())
}

fn is_media(attribute: Attribute<'_>, path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    attribute.name().local() == "facs"
        || matches!(attribute.owner().name().local(), "graphic" | "media")
        || MEDIA.iter().any(|media| media.eq_ignore_ascii_case(extension))
}

/// `editor` and `n3.1` are labels, and `notes.xml` is not.
fn is_label(failure: &Failure<'_>) -> bool {
    let token = failure.token;
    matches!(&*failure.problem, Problem::NoFile(path) if path == token)
        && !failure.lacks_hash
        && !is_media(failure.attribute, token)
        && !token.contains(['/', '\\'])
        && !token.rsplit_once('.').is_some_and(|(_, last)| is_extension(last))
}

fn is_extension(text: &str) -> bool {
    (2..=4).contains(&text.len())
        && text.starts_with(|first: char| first.is_ascii_alphabetic())
        && !text.contains(['/', ' '])
}
