//! Work on a loaded document that holds for every session, so that an authority file is indexed once for a corpus.

use std::any::Any;
use std::sync::{Arc, LazyLock, Mutex, Weak};

use rustc_hash::FxHashMap;

use super::Session;
use super::context::DynamicContext;
use crate::base::memo::locked;
use crate::engines::xpath::error::{Result, ok_unless_limit};
use crate::engines::xpath::syntax::Expr;
use crate::engines::xpath::value::{Item, NodeRef, Table, Value};
use crate::xml::Document;

const MOST_KEPT: usize = 256;

/// A result with its document. The weak reference keeps the document's address from being used again.
type Kept = (Weak<Document>, Arc<dyn Any + Send + Sync>);

/// The results, by the id of a subexpression and the address of a document.
static KEPT: LazyLock<Mutex<FxHashMap<(u64, usize), Kept>>> = LazyLock::new(Mutex::default);

struct Selection {
    items: Vec<Item<'static>>,
    table: Option<Arc<Table<'static>>>,
}

impl<'d> Session<'d> {
    /// What `make` gives for the loaded document of a node, computed once for all sessions. It is `None` for the
    /// session's own document.
    pub(super) fn shared<T: Any + Send + Sync>(
        &self,
        id: u64,
        node: NodeRef,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Option<Arc<T>>> {
        let Some(loaded) = self.documents.loaded(node) else { return Ok(None) };
        let key = (id, Arc::as_ptr(&loaded.content).addr());
        let kept = || locked(&KEPT);
        if let Some((_, known)) = kept().get(&key) {
            return Ok(known.clone().downcast().ok());
        }
        // A verdict must not depend on which document came first.
        let made = Arc::new(self.budget.refunded(make)?);
        let mut kept = kept();
        kept.retain(|_, (document, _)| document.strong_count() > 0);
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        kept.insert(key, (Arc::downgrade(&loaded.content), made.clone()));
        Ok(Some(made))
    }

    /// The value of a path, if it starts at the root of a loaded document and depends on nothing else.
    pub(super) fn shared_path(
        &self,
        id: u64,
        path: &Expr,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Option<Value<'d>>> {
        let Some(source) = path.source() else { return Ok(None) };
        let root = match self.value(source, context)? {
            Value::One(Item::Node(root)) if root == root.root() => root,
            _ => return Ok(None),
        };
        let select = || {
            let items = self.value(path, context)?;
            let table = ok_unless_limit(self.table_of_values(&items))?.map(|table| Arc::new(table.detached()));
            Ok(Selection { items: items.iter().map(Item::detached).collect(), table })
        };
        let Some(selection) = self.shared(id, root, select)? else { return Ok(None) };
        let value = self.budget.collect(selection.items.iter().map(|item| match item {
            Item::Node(node) => Item::Node(NodeRef { document: root.document, ..*node }),
            value => value.clone(),
        }))?;
        self.adopt_table(&value, selection.table.clone());
        Ok(Some(value))
    }
}
