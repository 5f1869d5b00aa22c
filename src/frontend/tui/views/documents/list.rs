//! The list of documents, in the order chosen.

use std::path::Path;
use std::sync::Arc;

use clap::ValueEnum;

use crate::audit::entry::{Entry, Order};
use crate::frontend::tui::action::{Action, Way};
use crate::frontend::tui::context::Context;
use crate::frontend::tui::derived::Derived;
use crate::frontend::tui::link::{Effect, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::views::matching;
use crate::frontend::tui::widgets::text::{faint, fitted, plain};
use crate::frontend::tui::widgets::{Cursor, Row, Sheet, Table, key_of};

type Built = (Arc<Scope>, Vec<usize>, Sheet);

#[derive(Default)]
pub struct List {
    pub table: Table,
    pub order: Order,
    /// What the table shows, and the number of the document in each row.
    pub scope: Arc<Scope>,
    pub numbers: Arc<Vec<usize>>,
    /// Where to be in the next list. Otherwise a new filter starts at the top.
    pub resume: Option<Cursor>,
    lists: Derived<(String, Order), Built>,
}

impl List {
    pub fn update(&mut self, context: &mut Context<'_>) {
        let (scope, order) = (context.scope.clone(), self.order);
        // A document that a save has mended stays while it is selected, so that it is seen to turn green.
        let kept = self.entry().filter(|_| self.scope.filter == scope.filter).cloned();
        self.lists
            .ask((scope.filter.clone(), order), scope.serial, context.waker, move |_| Ok(build(scope, order, kept)));
        if let Some(Ok((scope, numbers, sheet))) = self.lists.take() {
            // While documents arrive, someone who has not moved stays at the top.
            let stays = self.scope.filter == scope.filter && !(self.scope.is_growing && self.table.selected() == 0);
            let cursor = self.resume.take().or_else(|| stays.then(|| self.table.cursor()));
            self.table.show(sheet, cursor);
            self.lists.discard(std::mem::replace(&mut self.scope, scope));
            self.numbers = Arc::new(numbers);
        } else if let Some(cursor) = self.resume.take_if(|_| !self.lists.is_waiting()) {
            self.table.restore(cursor);
        }
        self.table.update(context);
    }

    pub fn is_ready(&self) -> bool {
        !self.lists.is_waiting() && self.table.is_ready()
    }

    pub fn entry(&self) -> Option<&Arc<Entry>> {
        self.entry_at(self.table.selected())
    }

    pub fn entry_at(&self, row: usize) -> Option<&Arc<Entry>> {
        self.scope.snapshot.entries.get(*self.numbers.get(row)?)
    }

    /// Whether the file is in the list.
    pub fn select(&mut self, file: &Path) -> bool {
        let row = self.table.index_of(key_of(file.as_os_str()));
        row.inspect(|row| self.table.select(*row, Way::Forward)).is_some()
    }
}

fn build(scope: Arc<Scope>, order: Order, kept: Option<Arc<Entry>>) -> Built {
    let (mut numbers, entries) = (scope.matches.numbers(), &scope.snapshot.entries);
    if let Some(kept) = kept.and_then(|kept| scope.snapshot.find(&kept.path))
        && let Err(place) = numbers.binary_search(&kept)
    {
        numbers.insert(place, kept);
    }
    order.sort(&mut numbers, |number| &*entries[*number]);
    let mut sheet = Sheet::new("Documents", scope.emptiness(""));
    if order != Order::Path {
        sheet.note = format!("by {}", describe(order).0);
    }
    matching::list(&mut sheet, &scope, Arc::new(numbers.iter().map(|number| entries[*number].clone()).collect()), None);
    (scope, numbers, sheet)
}

/// A name and a few words.
fn describe(order: Order) -> (String, String) {
    let value = order.to_possible_value().unwrap_or_default();
    (value.get_name().into(), value.get_help().map(|help| help.to_string().to_lowercase()).unwrap_or_default())
}

pub fn sort_menu(current: Order) -> Topic {
    Topic::new("sort", move |_, _| {
        let mut sheet = Sheet::new("Sort by", "");
        sheet.start = Order::value_variants().iter().position(|order| *order == current).unwrap_or(0);
        sheet.each(
            Order::value_variants().to_vec(),
            |order| *order as u64,
            |order, width| {
                let (name, help) = describe(*order);
                let text = [fitted(vec![plain(name)], 10), vec![faint(help)]].concat();
                Row::new(fitted(text, width)).link(Effect::Act(Action::SortBy(*order)))
            },
        );
        Ok(sheet)
    })
}
