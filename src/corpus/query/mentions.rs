//! `mentions:`, which finds documents by whom or what they name.

use super::quotes::unquoted;
use crate::base::words::{fold_into, folded};
use crate::corpus::tally::{Directory, Identity, Name};

/// The names that a term asks for.
#[derive(Clone, Debug)]
pub(super) struct Wanted {
    text: String,
    /// The words that a label must have, folded. `None` if the text is to be all of a label or a pointer.
    words: Option<Vec<String>>,
}

impl Wanted {
    pub fn of(written: &str) -> Self {
        match written.strip_prefix('=') {
            Some(exact) => Self { text: unquoted(exact), words: None },
            None => {
                let (text, is_gap) = (unquoted(written), |it: char| it.is_whitespace() || matches!(it, ',' | '*'));
                Self {
                    words: Some(folded(&text).split(is_gap).filter(|it| !it.is_empty()).map(Into::into).collect()),
                    text,
                }
            }
        }
    }

    /// Whether each document mentions one of them.
    pub fn documents(&self, directory: &Directory) -> Vec<bool> {
        let mut label = String::new();
        let meant: Vec<bool> = directory.names.iter().map(|name| self.means(name, &mut label)).collect();
        directory.mentions.iter().map(|mentions| mentions.iter().any(|it| meant[it.name as usize])).collect()
    }

    /// Whether the term asks for this name. `label` is a buffer.
    pub fn means(&self, name: &Name, label: &mut String) -> bool {
        let (text, bare) = (self.text.as_str(), self.text.trim_start_matches('#'));
        let is_pointer = match &name.identity {
            Identity::Entry(home) => match text.rsplit_once('#') {
                Some((path, id)) if self.words.is_none() => *home.id == *id && (path.is_empty() || *home.path == *path),
                Some((path, id)) => *home.id == *id && home.path.ends_with(path.trim_start_matches(['.', '/'])),
                None => *home.id == *text || home.id.is_empty() && *home.path == *text,
            },
            Identity::Pointer(pointer) => {
                let last = || pointer.trim_end_matches('/').rsplit(['#', '/', ':']).next();
                pointer.trim_start_matches('#') == bare || self.words.is_some() && last() == Some(bare)
            }
            Identity::Unlinked => text.split_once(':') == Some((name.kind.name(), &name.label)),
        };
        is_pointer
            || self.words.as_ref().map_or(*name.label == *text, |words| {
                fold_into(&name.label, label);
                // A label that is only a pointer has no words: `p1` is not a part of `p12`.
                let is_spelt = !matches!(&name.identity, Identity::Pointer(pointer) if *pointer == name.label);
                words.iter().all(|word| is_spelt && label.contains(word))
            })
    }
}
