//! A list of values, after all the changes to it.

use super::slip::{NO_EFFECT, Slips, suggestion};
use super::syntax::{Mode, children, mode, token};
use crate::base::phrase::quoted;
use crate::xml::Node;

/// A `valList`.
pub struct ValueList<'d> {
    /// `closed`, `semi` or `open`.
    pub kind: &'d str,
    /// Each value, with its `valItem` and those that change it.
    pub items: Vec<(&'d str, Vec<Node<'d>>)>,
}

impl<'d> ValueList<'d> {
    pub fn new(list: Node<'d>) -> Self {
        let items = children(list, "valItem").filter(|item| mode(*item) != Mode::Delete);
        Self { kind: token(list, "type").unwrap_or("open"), items: items.map(|it| (value(it), vec![it])).collect() }
    }

    /// What the `valList`s of a definition and of its changes come to.
    pub fn of(layers: &[Node<'d>], slips: &Slips<'_>) -> Option<Self> {
        layers.iter().flat_map(|layer| children(*layer, "valList")).fold(None, |known, list| {
            match (mode(list), known) {
                (Mode::Delete, _) => None,
                (Mode::Change, Some(known)) => Some(Self::changed(known, list, slips)),
                _ => Some(Self::new(list)),
            }
        })
    }

    fn changed(mut self, list: Node<'d>, slips: &Slips<'_>) -> Self {
        self.kind = token(list, "type").unwrap_or(self.kind);
        for item in children(list, "valItem") {
            let value = value(item);
            match (mode(item), self.items.iter().position(|(known, _)| *known == value)) {
                (Mode::Delete, Some(index)) => drop(self.items.remove(index)),
                (Mode::Delete, None) => slips.add(&NO_EFFECT, item, value, || {
                    let help = suggestion(value, self.items.iter().map(|(known, _)| *known));
                    (format!("the value {} is deleted, but is not in the list", quoted(value)), help)
                }),
                (Mode::Change, Some(index)) => self.items[index].1.push(item),
                (_, Some(index)) => self.items[index].1 = vec![item],
                (_, None) => self.items.push((value, vec![item])),
            }
        }
        self
    }
}

fn value(item: Node<'_>) -> &str {
    item.value("ident").unwrap_or_default()
}
