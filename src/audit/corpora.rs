//! The corpora around a member, and a corpus with all its members in one tree.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Record;
use super::context::CorpusLink;
use super::entry::WHOLE_CORPUS;
use crate::base::memo::Memo;
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::checks::enclosure::{EnclosingCorpus, TreePool};
use crate::tei;
use crate::xml::{Document, EXPANDED_SIZE, Fault, Node, Reader};

pub const NOT_EXPANDED: Rule = Rule {
    id: "corpus/not-expanded",
    layer: Layer::Corpus,
    defect: Defect::Unchecked,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "Rules that need all the members of a corpus at once were not applied.",
    explanation: "Members are checked one at a time, beside the corpus header. A Schematron or house rule that looks \
        at other members, such as count(//idno), needs the whole corpus in memory. That is done only if every member \
        can be read and the files have at most 256 MB together. Otherwise the corpus, and the members that such a rule \
        concerns, are partial.\n\nMend the members that cannot be read. In a corpus that is too large, let the rule \
        look only at its own document and at the corpus header, as in ancestor::tei:teiCorpus/tei:teiHeader//tei:person, \
        or leave it out with --ignore.",
};

/// Reads each corpus once for all its members.
#[derive(Default)]
pub struct Corpora {
    /// Each with whether it declares counts.
    documents: Memo<PathBuf, Option<(Arc<Document>, bool)>>,
    /// By the chain of corpora from the innermost to the one in question.
    trees: Memo<Vec<PathBuf>, Arc<Document>>,
    pool: Arc<TreePool>,
}

impl Corpora {
    /// Whether it holds the tree of this corpus file.
    pub fn has_read(&self, file: &Path) -> bool {
        self.documents.has(&file.into())
    }

    /// Each corpus around a member, with those of one chain in order from the innermost.
    pub fn around(&self, reader: &Reader, chains: &[Vec<CorpusLink>]) -> Vec<Arc<EnclosingCorpus>> {
        let read = |link: &CorpusLink| {
            self.documents.get(link.file.clone(), || {
                let document = reader.read(&link.file).document.ok()?;
                let declares_counts = tei::declares_counts(&document);
                Some((Arc::new(document), declares_counts))
            })
        };
        let mut corpora: Vec<Arc<EnclosingCorpus>> = Vec::new();
        for chain in chains {
            let documents: Vec<_> = chain.iter().map_while(read).collect();
            for (depth, (document, declares_counts)) in documents.iter().enumerate() {
                let tree = self.trees.get(chain[..=depth].iter().map(|link| link.file.clone()).collect(), || {
                    let inward = documents[..depth].iter().rev();
                    inward.fold(document.clone(), |outer, (inner, _)| Arc::new(inner.within_corpus(&outer).0))
                });
                if !corpora.iter().any(|known| Arc::ptr_eq(&known.tree, &tree)) {
                    let is_outermost = depth + 1 == documents.len();
                    corpora.push(Arc::new(EnclosingCorpus {
                        document: document.clone(),
                        tree,
                        is_outermost,
                        declares_counts: *declares_counts,
                        pool: self.pool.clone(),
                    }));
                }
            }
        }
        corpora
    }
}

/// The corpus with all its members, or the fault that says why not. Adds the files read to `consulted`.
pub fn expanded(
    reader: &Reader,
    corpus: &Document,
    record: &Record,
    consulted: &mut Vec<PathBuf>,
) -> Result<Document, Box<Fault>> {
    let not_done = |reason: &str, help: &str| {
        let message = format!("rules that look at all the members of {} were not applied: {reason}", record.name());
        let fault = Fault::new(&NOT_EXPANDED, corpus.root_element(), message).help(help.to_owned()).unchecked();
        Box::new(Fault { origin: Some(WHOLE_CORPUS.into()), ..fault })
    };
    let too_large = || {
        let reason =
            format!("it is past the limit of {} MB, or another of the limits on includes", EXPANDED_SIZE >> 20);
        not_done(&reason, "Let such rules look only at their own document and the corpus header, or ignore them.")
    };
    let sizes = record.includes.iter().filter_map(|include| reader.files().metadata(&include.file).ok());
    if sizes.map(|metadata| metadata.size).sum::<u64>() > EXPANDED_SIZE as u64 {
        return Err(too_large());
    }
    let reading = reader.read_expanded(corpus.path());
    consulted.extend(reading.dependencies);
    let expanded = reading.document.map_err(|_| too_large())?;
    // A rule that misses what was not read would blame the others falsely.
    if expanded.root().descendant_elements().any(Node::is_unread) {
        return Err(not_done(
            "part of it could not be read",
            "They are applied once every member and include can be read.",
        ));
    }
    Ok(expanded)
}
