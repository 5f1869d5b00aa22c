//! Plans the renaming of a value, an element, an attribute or an id.

use std::sync::Arc;

use anyhow::{bail, ensure};

use super::file_trial::Proposal;
use super::known_errors::KnownErrors;
use super::trials::{Proposals, Trials};
use super::{Bounds, FROM_ENTITY, Plan, Unchanged, rename_id};
use crate::audit::entry::Status;
use crate::base::phrase::quoted;
use crate::checks::profile::takes_one_value;
use crate::corpus::{Corpus, Snapshot};
use crate::tei::{label_of, normal_value};
use crate::xml::{Attribute, Document, Fix, MappedText, Mend, Node, Position, Source, Span, Splice, chars};

/// What to rename. Elements and attributes are named as `teiscope stats` lists them, and the element `*` is any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Renaming {
    Value { element: String, attribute: String, old: String, new: String },
    Element { old: String, new: String },
    Attribute { element: String, old: String, new: String },
    Id { old: String, new: String },
}

/// What one document has of the old name.
#[derive(Default)]
struct Found {
    /// The mend of all that can be renamed, and how many names that is.
    fix: Option<(Fix, usize)>,
    out_of_reach: Vec<Position>,
    /// The first element that has the new attribute as well as the old.
    clash: Option<Position>,
}

/// Renames in the marked entries; for an id, its pointers are followed in all. `snapshot` is that of the corpus's last
/// sync. Each file is changed wholly or not at all, and so is the corpus for an id.
pub fn rename(
    corpus: &Corpus,
    snapshot: &Arc<Snapshot>,
    bounds: &Bounds,
    marks: &[bool],
    renaming: &Renaming,
) -> anyhow::Result<Plan> {
    renaming.validate()?;
    let is_id = matches!(renaming, Renaming::Id { .. });
    let mut plan = Plan::default();
    let proposals = match renaming {
        Renaming::Id { old, new } => id_fixes(snapshot, bounds, marks, (old, new), &mut plan)?,
        _ => renaming.fixes(snapshot, marks, &mut plan)?,
    };
    let mut trials = Trials::new(corpus, snapshot.clone(), KnownErrors::of(snapshot, is_id), bounds);
    if is_id {
        trials.all_or_nothing(proposals)?;
    } else {
        trials.round(proposals, &|_, _| false)?;
    }
    trials.left.append(&mut plan.left);
    trials.passed_over.append(&mut plan.passed_over);
    Ok(Plan { is_whole: is_id, ..trials.into_plan() })
}

/// The one mend of a file, which changes `count` names.
fn proposal(count: usize, fix: Fix) -> Vec<Proposal> {
    let position = fix.edits.first().map_or(Position::START, |edit| edit.start);
    vec![Proposal { fix, position, element: None, count }]
}

fn id_fixes(
    snapshot: &Snapshot,
    bounds: &Bounds,
    marks: &[bool],
    (old, new): (&str, &str),
    plan: &mut Plan,
) -> anyhow::Result<Proposals> {
    let is_within = |number: usize| {
        snapshot.policy(number).and_then(|it| bounds.admit(&it.project, &snapshot.entries[number].file)).is_some()
    };
    let renaming = rename_id(snapshot, &|number| marks[number] && is_within(number), old, new)?;
    if let Some(outsider) = renaming.fixes.keys().find(|number| !is_within(**number)) {
        bail!(
            "{} points to {}, and is outside the paths that were named\n\
             Name its folder too. --where says in which documents the id itself is renamed.",
            snapshot.entries[*outsider].path,
            quoted(old)
        );
    }
    let reason = "this looks like a pointer to the id, but is none by TEI's rules";
    let doubts =
        renaming.doubts.iter().map(|(number, at)| Unchanged::new(&snapshot.entries[*number].path, *at, reason));
    plan.passed_over.extend(doubts);
    Ok(renaming.fixes.into_iter().map(|(number, fix)| (number, proposal(fix.edits.len(), fix))).collect())
}

impl Renaming {
    fn names(&self) -> (&str, &str) {
        let (Self::Value { old, new, .. }
        | Self::Element { old, new }
        | Self::Attribute { old, new, .. }
        | Self::Id { old, new }) = self;
        (old, new)
    }

    /// The renaming as an imperative, like the title of any mend.
    pub fn title(&self) -> String {
        match self {
            Self::Value { attribute, old, new, .. } => {
                format!("Rename {} in @{attribute} to {}", quoted(old), quoted(new))
            }
            Self::Element { old, new } => format!("Rename <{old}> to <{new}>"),
            Self::Attribute { old, new, .. } => format!("Rename @{old} to @{new}"),
            Self::Id { old, new } => format!("Rename the id {} to {}", quoted(old), quoted(new)),
        }
    }

    /// Fails if the new name is one that no document could take.
    pub fn validate(&self) -> anyhow::Result<()> {
        let (old, new) = self.names();
        ensure!(old != new, "the old and the new name are the same");
        let is_name = new.splitn(2, ':').all(chars::is_ncname) && new.split(':').next() != Some("xmlns");
        match self {
            Self::Value { attribute, .. } if attribute == "xml:id" => {
                bail!("`teiscope rename id` renames an id, together with the pointers to it")
            }
            Self::Value { .. } if chars::first_forbidden(new).is_some() => {
                bail!("the new value has a character that XML does not allow")
            }
            Self::Element { .. } | Self::Attribute { .. } if !is_name => bail!("{} is not an XML name", quoted(new)),
            _ => Ok(()),
        }
    }

    fn fixes(&self, snapshot: &Snapshot, marks: &[bool], plan: &mut Plan) -> anyhow::Result<Proposals> {
        let marked = || (0..snapshot.entries.len()).filter(|number| marks[*number]);
        let numbers: Vec<usize> = marked().filter(|number| snapshot.entries[*number].status.has_content()).collect();
        let mut fixes = Vec::new();
        snapshot.read_each(
            &numbers,
            |_, document| self.search(document.as_written()),
            |number, Found { fix, out_of_reach, clash }| {
                let path = &snapshot.entries[number].path;
                if let Some(position) = clash {
                    let (old, new) = self.names();
                    bail!("{}", Unchanged::new(path, position, format!("this element has both @{old} and @{new}")));
                }
                plan.left.extend(out_of_reach.into_iter().map(|position| Unchanged::new(path, position, FROM_ENTITY)));
                fixes.extend(fix.map(|(fix, count)| (number, proposal(count, fix))));
                Ok(())
            },
        )?;
        let malformed = marked().filter(|number| snapshot.entries[*number].status == Status::Malformed);
        for number in malformed.filter(|number| self.may_be_in(snapshot, *number)) {
            plan.left.push(Unchanged::new(
                &snapshot.entries[number].path,
                None,
                "it is malformed, and must be mended first",
            ));
        }
        Ok(fixes)
    }

    /// Whether the text of an entry has the old name as a word.
    fn may_be_in(&self, snapshot: &Snapshot, number: usize) -> bool {
        let files = snapshot.policy(number).map(|policy| policy.project.files());
        let source = files.and_then(|files| Source::read_lossy(files, &snapshot.entries[number].file).ok());
        let (text, old) = (source.as_ref().map_or("", Source::text), self.names().0);
        text.match_indices(old).any(|(at, _)| {
            !text[..at].ends_with(char::is_alphanumeric) && !text[at + old.len()..].starts_with(chars::is_name_char)
        })
    }

    fn search(&self, document: &Document) -> Found {
        let (mut found, mut all, mut count) = (Found::default(), Vec::new(), 0);
        let mut take = |span: Span, splices: Vec<Option<Splice>>| {
            if splices.contains(&None) {
                found.out_of_reach.push(document.locate(span).0);
            } else {
                all.extend(splices);
                count += 1;
            }
        };
        for node in document.root().written_elements() {
            match self {
                Self::Element { old, new } if is(node, old) => take(node.span(), renamed(node, old, new)),
                Self::Value { element, attribute, old, new } => {
                    let Some(attribute) = attribute_of(node, element, attribute) else { continue };
                    values(attribute, old, new).into_iter().for_each(|splice| take(attribute.span(), vec![splice]));
                }
                Self::Attribute { element, old, new } => {
                    let Some(attribute) = attribute_of(node, element, old) else { continue };
                    let clash = attribute_of(node, element, new).map(|_| document.locate(node.span()).0);
                    found.clash = found.clash.or(clash);
                    take(attribute.span(), vec![attribute.rename(new)]);
                }
                _ => {}
            }
        }
        found.out_of_reach.dedup();
        let fix = (count > 0).then(|| Mend::new(true, self.title(), all).located(document, 0));
        Found { fix: fix.flatten().map(|fix| (fix, count)), ..found }
    }
}

fn is(element: Node<'_>, label: &str) -> bool {
    label == "*" || label.ends_with(element.name().local()) && label_of(element) == label
}

/// A default of the DTD is not the author's, and is not counted either.
fn attribute_of<'d>(node: Node<'d>, element: &str, name: &str) -> Option<Attribute<'d>> {
    let mut attributes = is(node, element).then(|| node.attributes())?;
    attributes.find(|it| name.ends_with(it.name().local()) && it.written_name() == name && it.is_written())
}

/// An element keeps the prefix that it is written with, unless the new name has another than the old.
fn renamed(element: Node<'_>, old: &str, new: &str) -> Vec<Option<Splice>> {
    let parts = |name| str::split_once(name, ':').unwrap_or(("", name));
    let ((old_prefix, _), (new_prefix, local)) = (parts(old), parts(new));
    if old_prefix == new_prefix { element.rename(local) } else { element.respell(new) }
}

/// The whole value if that is the old one, and otherwise each such token, unless TEI says that it is no list.
fn values(attribute: Attribute<'_>, old: &str, new: &str) -> Vec<Option<Splice>> {
    let (value, old) = (attribute.value(), normal_value(old));
    if normal_value(value) == old {
        return Vec::from_iter((chars::trim(value) != new).then(|| attribute.set(new)));
    }
    let mut tokens = chars::tokens(value).filter(|token| normal_value(token) == old && *token != new).peekable();
    if tokens.peek().is_none() || takes_one_value(attribute.owner().name(), attribute.name()) {
        return Vec::new();
    }
    let written = MappedText::value(attribute);
    tokens.map(|token| written.replace_part(token, new)).collect()
}
