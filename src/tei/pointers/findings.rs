//! What is said of pointers that lead nowhere.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ids::Ids;
use super::resolver::{Problem, Resolver};
use crate::phrase::{self, counted, listed, quoted};
use crate::rule::{Rule, Severity};
use crate::tei::Kind;
use crate::xml::{Attribute, Document, Fault, XINCLUDE_NAMESPACE};

pub const DEAD_POINTER: Rule = Rule {
    id: "corpus/dead-pointer",
    severity: Severity::Warning,
    summary: "A pointer names an id that is not there.",
    explanation: "No schema notices a pointer that leads nowhere. #x must be the xml:id of an element in the document, \
        in a part that it includes or in its corpus; other.xml#x must be one in that file. Correct the pointer, or \
        give the element its id.",
};

pub const MISSING_FILE: Rule = Rule {
    id: "corpus/missing-file",
    severity: Severity::Warning,
    summary: "A pointer names a file that is not there.",
    explanation: "A pointer with no # and no prefix is the path of a file, relative to the file in which it is \
        written and to any xml:base. Often the # has been forgotten, or https:// before an address. A value that is \
        only a label or a database key belongs in @key or @n.\n\n    <sp who=\"#hamlet\">",
};

pub const MISSING_IMAGE: Rule = Rule {
    id: "corpus/missing-image",
    severity: Severity::Info,
    summary: "Images or other media are not where the document says.",
    explanation: "Images often live on a server of their own, so this may be as intended. They are reported once in \
        a document. An xml:base with their address says where they are:\n\n    \
        <facsimile xml:base=\"https://images.example.org/\">",
};

pub const UNDECLARED_PREFIX: Rule = Rule {
    id: "corpus/undeclared-prefix",
    severity: Severity::Warning,
    summary: "A pointer has a prefix that no prefixDef declares.",
    explanation: "Only the header can tell a reader what psn:ada means. Declare the prefix in the <encodingDesc> of \
        the document or of its corpus:\n\n    <listPrefixDef>\n      <prefixDef ident=\"psn\" matchPattern=\"(.+)\" \
        replacementPattern=\"persons.xml#$1\"/>\n    </listPrefixDef>",
};

pub const PREFIX_MISMATCH: Rule = Rule {
    id: "corpus/prefix-mismatch",
    severity: Severity::Warning,
    summary: "A prefixed pointer fits no pattern that is declared for its prefix.",
    explanation: "All that follows the colon must match the @matchPattern of a <prefixDef> for the prefix, or the \
        pointer cannot be expanded. Correct the pointer or the pattern.",
};

pub const UNFOLLOWED: Rule = Rule {
    id: "corpus/unfollowed-pointer",
    severity: Severity::Warning,
    summary: "Pointers lead into a file that could not be read.",
    explanation: "The file is malformed, or it lies outside the project and is named by an absolute path or a link. \
        Mend it, or let teiscope read it with --allow-path. Each such file is reported once in a document.",
};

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
                let help = suggest(&mut self.suggestions, token, id, nearest);
                Fault::new(&DEAD_POINTER, attribute, format!("{}, which is not there", pointer())).help(help)
            }
            Problem::NoIdThere { id, target, .. } => {
                let help = suggest(&mut self.suggestions, token, id, || target.ids.as_ref()?.nearest(id));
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
            Problem::UndeclaredPrefix { nearest, .. } => fault(&UNDECLARED_PREFIX).help(nearest.as_ref().map_or_else(
                || "Declare it with a <prefixDef> in the header.".into(),
                |nearest| format!("Did you mean {}?", quoted(nearest)),
            )),
            Problem::Mismatch { patterns, .. } => {
                let patterns = listed(patterns.iter().take(5).map(|pattern| quoted(pattern)), "or");
                fault(&PREFIX_MISMATCH).help(format!("What follows the colon must match {patterns}."))
            }
            Problem::BadPattern(_) => fault(&PREFIX_MISMATCH),
        };
        self.faults.push((fault, missing_id));
    }

    pub fn finish(mut self) -> Vec<(Fault, Option<String>)> {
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

/// The pointer with the nearest id in place of its own.
fn suggest<'d, 'i>(
    known: &mut FxHashMap<&'d str, Option<String>>,
    token: &'d str,
    id: &str,
    nearest: impl FnOnce() -> Option<&'i str>,
) -> Option<String> {
    if known.len() >= SUGGESTIONS {
        return known.get(token).cloned().flatten();
    }
    let mended = |nearest| format!("{}{nearest}", token.strip_suffix(id).unwrap_or(""));
    let help = || Some(format!("Did you mean \"{}\"?", phrase::clipped(&mended(nearest()?), 200)));
    known.entry(token).or_insert_with(help).clone()
}

fn has_includes(document: &Document) -> bool {
    let mut elements = document.root().descendant_elements();
    elements.any(|element| element.name().is(XINCLUDE_NAMESPACE, "include") && !element.is_elided())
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
    } else if !token.starts_with(path) {
        Some(format!("It stands for {}.", quoted(path)))
    } else {
        (!path.contains(['.', '/'])).then(|| "A pointer to an id starts with #.".into())
    }
}
