//! Evaluation against one document, as the rest of the product sees it.

use std::cell::OnceCell;
use std::sync::atomic::AtomicBool;

use super::axis::Indexes;
use super::budget::{Budget, out_of_memory};
use super::context::DynamicContext;
use super::declared::Declared;
use super::documents::Documents;
use super::join::SearchHistories;
use super::memo::Memos;
use super::{Flow, NodeView, Order};
use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::functions::Regexes;
use crate::engines::xpath::value::{Item, Moment, NodeRef};
use crate::engines::xpath::{Declarations, Expression, Pattern};
use crate::xml::{Document, Loader, Site};

/// One item of a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// Its string value.
    pub value: String,
    /// Where it is written. It is `None` for an atomic value, or a node of another document.
    pub site: Option<Site>,
}

/// Evaluates expressions against one document, and holds the indexes, the remembered values and the budget for it.
pub struct Session<'d> {
    pub(in crate::engines::xpath) budget: Budget<'d>,
    pub(in crate::engines::xpath) documents: Documents<'d>,
    pub(in crate::engines::xpath) regexes: Regexes,
    pub(in crate::engines::xpath) now: OnceCell<Moment>,
    pub(super) declared: Declared<'d>,
    pub(super) indexes: Indexes,
    pub(super) histories: SearchHistories<'d>,
    pub(super) memos: Memos<'d>,
}

impl<'d> Session<'d> {
    pub fn new(document: &'d Document) -> Self {
        let budget = Budget::default();
        budget.allow_for(document);
        Self {
            budget,
            documents: Documents::new(document),
            regexes: Regexes::default(),
            now: OnceCell::new(),
            declared: Declared::default(),
            indexes: Indexes::default(),
            histories: SearchHistories::default(),
            memos: Memos::default(),
        }
    }

    /// Lets `doc()` and the like read files. Without a loader they read nothing.
    pub fn with_loader(mut self, loader: &'d dyn Loader) -> Self {
        self.documents.loader = Some(loader);
        self
    }

    /// Makes evaluations end with an error once the flag is set.
    pub fn with_cancel(mut self, cancel: &'d AtomicBool) -> Self {
        self.budget.cancel = Some(cancel);
        self
    }

    /// Gives the session the declarations with which its expressions were compiled.
    pub fn with_declarations(mut self, declarations: &'d Declarations) -> Self {
        self.declared.declarations = Some(declarations);
        self
    }

    /// The items of an expression, evaluated from the document node.
    pub fn evaluate(&self, expression: &Expression) -> Result<Vec<Found>> {
        self.evaluate_at(expression, NodeRef::root_of(0))
    }

    /// The same from another node.
    pub fn evaluate_at(&self, expression: &Expression, node: NodeRef) -> Result<Vec<Found>> {
        // Nested elements repeat their text, so a result may well be some times the size of its document.
        let mut room = self.budget.memory_limit().saturating_mul(2);
        let mut found = Vec::new();
        self.each_item(expression, node, |item| {
            let text = self.string_of(item);
            room = room.checked_sub(size_of::<Found>() + text.len()).ok_or_else(out_of_memory)?;
            let site = if let Item::Node(node) = item { self.site(*node) } else { None };
            found.push(Found { value: text.to_string(), site });
            Ok(())
        })?;
        Ok(found)
    }

    /// The nodes and attributes that an expression selects from the document node.
    pub fn select(&self, expression: &Expression) -> Result<Vec<NodeRef>> {
        let nodes = self.select_anywhere(expression)?;
        if nodes.iter().any(|node| self.documents.own(*node).is_none()) {
            return Err(Error::invalid("a selected node belongs to another document"));
        }
        Ok(nodes)
    }

    /// The nodes that an expression gives from the document node, in whatever document they are.
    pub fn select_anywhere(&self, expression: &Expression) -> Result<Vec<NodeRef>> {
        let mut nodes = Vec::new();
        self.each_item(expression, NodeRef::root_of(0), |item| item.node().map(|node| nodes.push(node)))?;
        Ok(nodes)
    }

    /// The URL of a node's document, and its line there.
    pub fn address(&self, node: NodeRef) -> (&str, u32) {
        (self.documents.uri(node), self.documents.node(node).line())
    }

    /// The effective boolean value of an expression at a node.
    pub fn test(&self, expression: &Expression, node: impl Into<NodeRef>) -> Result<bool> {
        let item = Item::Node(node.into());
        let context = DynamicContext::starting(&item, &expression.statics);
        self.budget.charged(expression.id, || self.truth(&expression.body, &context))
    }

    /// What XSLT's `value-of` writes: spaces go between items, but not between text nodes.
    pub fn text(&self, expression: &Expression, node: NodeRef) -> Result<String> {
        let mut text = String::new();
        let mut after_text_node = None;
        self.each_item(expression, node, |item| {
            let is_text =
                matches!(item, Item::Node(node) if matches!(self.view(*node), NodeView::Node(it) if it.is_text()));
            match after_text_node.replace(is_text) {
                Some(_) if expression.statics.xpath1 => return Ok(()),
                Some(was_text) if !(was_text && is_text) => text.push(' '),
                _ => {}
            }
            self.budget.append(&mut text, &self.string_of(item))
        })?;
        Ok(text)
    }

    pub fn matches(&self, pattern: &Pattern, node: NodeRef) -> Result<bool> {
        self.budget.charged(pattern.expression.id, || self.is_match(pattern, node))
    }

    /// Where a node is written, unless it is in another document.
    pub fn site(&self, node: NodeRef) -> Option<Site> {
        let owner = self.documents.own(node)?;
        Some(if let NodeView::Attribute(attribute) = self.view(node) { attribute.into() } else { owner.into() })
    }

    fn each_item(
        &self,
        expression: &Expression,
        node: NodeRef,
        mut visit: impl FnMut(&Item<'d>) -> Result<()>,
    ) -> Result<()> {
        let item = Item::Node(node);
        let context = DynamicContext::starting(&item, &expression.statics);
        let sink = &mut |item| visit(&item).map(|()| Flow::More);
        self.budget.charged(expression.id, || self.each(&expression.body, &context, Order::Exact, sink).map(drop))
    }
}
