//! What is said of pointers that lead nowhere.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::pointer_attributes;
use super::ids::Ids;
use super::resolver::{Problem, Resolver};
use super::rules::{
    DEAD_POINTER, LABEL_AS_POINTER, MISSING_FILE, MISSING_IMAGE, PREFIX_MISMATCH, UNDECLARED_PREFIX, UNFOLLOWED,
};
use crate::base::phrase::{self, counted, listed, quoted};
use crate::tei::Kind;
use crate::xml::{Attribute, Document, Fault, Name, XINCLUDE_NAMESPACE};

const MEDIA: [&str; 20] = [
    "jpg", "jpeg", "png", "gif", "tif", "tiff", "svg", "webp", "jp2", "bmp", "eps", "avif", "ptif", "mp3", "mp4",
    "wav", "ogg", "flac", "webm", "mov",
];

/// For how many distinct dead pointers of a document the nearest id is looked for.
const SUGGESTIONS: usize = 1_000;

impl Problem {
    pub fn reason(&self) -> String {
        match self {
            Self::NoId(id) if id.is_empty() => "it names no id".into(),
            Self::NoId(id) => format!("no element has the id {}", quoted(id)),
            Self::NoIdThere { id, path, .. } => format!("{} has no id {}", quoted(path), quoted(id)),
            Self::NoFile(_) => "there is no such file".into(),
            Self::Malformed(path) => format!("{} is malformed", quoted(path)),
            Self::Untrusted(path) => {
                format!("{} is outside the project; --allow-path lets teiscope read it", quoted(path))
            }
            Self::UndeclaredPrefix { prefix, .. } => format!("the prefix {} is not declared", quoted(prefix)),
            Self::Mismatch { prefix, .. } => format!("it fits no pattern of the prefix {}", quoted(prefix)),
            Self::BadPattern(pattern) => format!("its prefix has the invalid pattern {}", quoted(pattern)),
        }
    }
}

#[derive(Default)]
pub struct Findings<'d> {
    faults: Vec<(Fault, Option<String>)>,
    /// Ids may be in files that were not brought in.
    has_unexpanded_includes: OnceCell<bool>,
    own_ids: OnceCell<Ids>,
    suggestions: FxHashMap<&'d str, Option<String>>,
    unfollowed: FxHashSet<String>,
    undeclared: FxHashSet<String>,
    /// Tokens that look like neither a pointer to an id nor a path.
    labels: Vec<(Attribute<'d>, &'d str)>,
    first_image: Option<(Attribute<'d>, &'d str)>,
    images: FxHashSet<&'d str>,
}

impl<'d> Findings<'d> {
    pub fn add(&mut self, resolver: &Resolver<'d>, attribute: Attribute<'d>, token: &'d str, problem: &Problem) {
        let document = resolver.document;
        let pointer = || format!("@{} points to {}", attribute.name().local(), quoted(token));
        let fault = |rule| Fault::new(rule, attribute, format!("{}, but {}", pointer(), problem.reason()));
        let mut missing_id = None;
        let fault = match problem {
            Problem::NoId(_) if *self.has_unexpanded_includes.get_or_init(|| has_includes(document)) => return,
            Problem::NoId(id) => {
                missing_id = Some(id.clone());
                let all = || document.ids().chain(resolver.corpus.into_iter().flat_map(Document::ids));
                let nearest = || self.own_ids.get_or_init(|| Ids::new(all())).nearest(id);
                let help = suggest(&mut self.suggestions, token, before_id(token, id), nearest);
                Fault::new(&DEAD_POINTER, attribute, format!("{}, which is not there", pointer())).help(help)
            }
            Problem::NoIdThere { id, target, .. } => {
                let help =
                    suggest(&mut self.suggestions, token, before_id(token, id), || target.ids.as_ref()?.nearest(id));
                Fault::new(&DEAD_POINTER, attribute, format!("{}, but that file has no such id", pointer())).help(help)
            }
            Problem::NoFile(_) if resolver.element(token).is_some() => {
                let help = format!("Did you mean {}?", quoted(&format!("#{token}")));
                Fault::new(&DEAD_POINTER, attribute, format!("{}, which lacks its #", pointer())).help(help)
            }
            Problem::NoFile(path) if is_media(attribute, path) => {
                self.first_image.get_or_insert((attribute, token));
                self.images.insert(token);
                return;
            }
            Problem::NoFile(path) if path == token && is_label(token) => return self.labels.push((attribute, token)),
            Problem::NoFile(path) => fault(&MISSING_FILE).help(file_help(token, path)),
            Problem::Malformed(path) | Problem::Untrusted(path) => {
                if !self.unfollowed.insert(path.clone()) {
                    return;
                }
                let fault =
                    Fault::new(&UNFOLLOWED, attribute, format!("pointers were not followed: {}", problem.reason()));
                if matches!(problem, Problem::Untrusted(_)) { fault.unchecked() } else { fault }
            }
            // A fragment has no header, and takes its prefixes from wherever it is used.
            Problem::UndeclaredPrefix { .. } if Kind::of(document) == Kind::Fragment => return,
            Problem::UndeclaredPrefix { prefix, nearest: None } if !self.undeclared.insert(prefix.clone()) => return,
            Problem::UndeclaredPrefix { nearest, .. } => fault(&UNDECLARED_PREFIX).help(nearest.as_ref().map_or_else(
                || "Declare it with a <prefixDef> in the header. Its later uses are not reported.".into(),
                |nearest| format!("Did you mean {}?", quoted(nearest)),
            )),
            Problem::Mismatch { patterns, .. } => {
                let patterns = listed(patterns.iter().take(5).map(|pattern| quoted(pattern)), "or");
                fault(&PREFIX_MISMATCH).help(format!("What follows the colon must match {patterns}."))
            }
            Problem::BadPattern(_) => fault(&PREFIX_MISMATCH),
        };
        self.faults.push((fault.subject(token), missing_id));
    }

    /// A label among true pointers is a slip. Where an attribute has nothing else, it is a habit.
    fn report_labels(&mut self, document: &Document) {
        let attributes = document.root().descendant_elements().flat_map(pointer_attributes);
        let pointing: FxHashSet<Name> = attributes.filter(|it| it.value().contains('#')).map(Attribute::name).collect();
        let mut habits = FxHashSet::default();
        for (attribute, token) in std::mem::take(&mut self.labels) {
            let (name, shown) = (attribute.name().local(), quoted(token));
            let fault = if pointing.contains(&attribute.name()) {
                let ids = self.own_ids.get_or_init(|| Ids::new(document.ids()));
                let help = suggest(&mut self.suggestions, token, "#", || ids.nearest(token));
                Fault::new(
                    &DEAD_POINTER,
                    attribute,
                    format!("@{name} points to {shown}, which is neither an id nor a file"),
                )
                .help(help.or_else(|| Some("A pointer to an id starts with #.".into())))
            } else if habits.insert(attribute.name()) {
                Fault::new(&LABEL_AS_POINTER, attribute, format!("@{name} holds labels such as {shown}, not pointers"))
            } else {
                continue;
            };
            self.faults.push((fault, None));
        }
    }

    pub fn finish(mut self, document: &Document) -> Vec<(Fault, Option<String>)> {
        if !self.labels.is_empty() {
            self.report_labels(document);
        }
        if let Some((attribute, token)) = self.first_image {
            let message = match self.images.len() {
                1 => format!("the image {} is not there", quoted(token)),
                count => format!("{} are not there, the first being {}", counted(count, "image"), quoted(token)),
            };
            self.faults.push((Fault::new(&MISSING_IMAGE, attribute, message), None));
        }
        self.faults
    }
}

fn before_id<'t>(token: &'t str, id: &str) -> &'t str {
    token.strip_suffix(id).or_else(|| token.split_inclusive('#').next().filter(|it| it.ends_with('#'))).unwrap_or("#")
}

/// Offers the nearest id, written after `before`.
fn suggest<'d, 'i>(
    known: &mut FxHashMap<&'d str, Option<String>>,
    token: &'d str,
    before: &str,
    nearest: impl FnOnce() -> Option<&'i str>,
) -> Option<String> {
    if known.len() >= SUGGESTIONS {
        return known.get(token).cloned().flatten();
    }
    let mended = |nearest| format!("{before}{nearest}");
    let help = || Some(format!("Did you mean \"{}\"?", phrase::clipped(&mended(nearest()?), 200)));
    known.entry(token).or_insert_with(help).clone()
}

fn has_includes(document: &Document) -> bool {
    let mut elements = document.root().descendant_elements();
    elements.any(|element| element.name().is(XINCLUDE_NAMESPACE, "include") && !element.is_stand_in())
}

fn is_media(attribute: Attribute<'_>, path: &str) -> bool {
    let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
    attribute.name().local() == "facs"
        || matches!(attribute.owner().name().local(), "graphic" | "media")
        || MEDIA.iter().any(|media| media.eq_ignore_ascii_case(extension))
}

fn file_help(token: &str, path: &str) -> Option<String> {
    if token.starts_with("www.") {
        Some("A web address starts with https://.".into())
    } else {
        (!token.starts_with(path)).then(|| format!("It stands for {}.", quoted(path)))
    }
}

/// `editor` and `n3.1` are labels, and `notes.xml` is not.
fn is_label(token: &str) -> bool {
    let is_extension =
        |it: &str| (2..=4).contains(&it.len()) && it.starts_with(|first: char| first.is_ascii_alphabetic());
    !token.contains(['/', '\\']) && !token.rsplit_once('.').is_some_and(|(_, last)| is_extension(last))
}
