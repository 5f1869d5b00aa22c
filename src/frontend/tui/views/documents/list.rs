//! The list of documents, in the order chosen.

use std::path::Path;
use std::sync::Arc;

use super::columns;
use crate::audit::entry::{Column, Entry, Order};
use crate::corpus::tally;
use crate::frontend::tui::action::{Action, Way};
use crate::frontend::tui::background::Background;
use crate::frontend::tui::context::Context;
use crate::frontend::tui::link::{Effect, Topic};
use crate::frontend::tui::scope::Scope;
use crate::frontend::tui::views::matching::Listed;
use crate::frontend::tui::widgets::text::{faint, fitted, plain};
use crate::frontend::tui::widgets::{Cursor, Row, Sheet, Table, key_of};
use crate::tei::Field;

type Built = (Listed, Sheet);

#[derive(Default)]
pub struct List {
    pub table: Table,
    pub order: Order,
    /// The columns that the user has chosen. Until then they suit the corpus.
    chosen: Option<Vec<Column>>,
    /// What the table shows, and the number of the document in each row.
    pub scope: Arc<Scope>,
    pub numbers: Arc<Vec<usize>>,
    /// Where to be in the next list. Otherwise a new filter starts at the top.
    pub resume: Option<Cursor>,
    lists: Background<(String, Order, Option<Vec<Column>>), Built>,
}

impl List {
    pub fn update(&mut self, context: &mut Context<'_>) {
        let (scope, order, chosen) = (context.scope.clone(), self.order, self.chosen.clone());
        // A document that a save has mended stays while it is selected, so that it is seen to turn green.
        let kept = self.entry().filter(|_| self.scope.filter == scope.filter).cloned();
        self.lists.ask((scope.filter.clone(), order, chosen.clone()), scope.serial, context.waker, move |_| {
            Ok(build(scope, order, chosen, kept))
        });
        if let Some(Ok((Listed { scope, numbers }, sheet))) = self.lists.take() {
            // While documents arrive, someone who has not moved stays at the top.
            let stays = self.scope.filter == scope.filter && !(self.scope.is_growing && self.table.selected() == 0);
            let cursor = self.resume.take().or_else(|| stays.then(|| self.table.cursor()));
            self.table.show(sheet, cursor);
            self.lists.discard(std::mem::replace(&mut self.scope, scope));
            self.numbers = numbers;
        } else if let Some(cursor) = self.resume.take_if(|_| !self.lists.is_waiting()) {
            self.table.restore(cursor);
        }
        self.table.update(context);
    }

    pub fn columns(&self) -> Vec<Column> {
        self.chosen.clone().unwrap_or_else(|| columns::suiting(&self.scope.snapshot.entries))
    }

    /// Takes a column away, unless it is the only one, or adds it before the path and the title at the end, which
    /// are the first to give way on a narrow screen.
    pub fn toggle(&mut self, column: Column) {
        let mut columns = self.columns();
        if !columns.contains(&column) {
            let gives_way = |it: &&Column| matches!(it, Column::Path | Column::Field(Field::Title));
            let last = columns.iter().skip(1).rev().take_while(gives_way).count();
            columns.insert(columns.len() - last, column);
        } else if columns.len() > 1 {
            columns.retain(|other| *other != column);
        }
        self.chosen = Some(columns);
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

fn build(scope: Arc<Scope>, order: Order, chosen: Option<Vec<Column>>, kept: Option<Arc<Entry>>) -> Built {
    let (mut numbers, entries) = (scope.matches.numbers(), &scope.snapshot.entries);
    if let Some(kept) = kept.and_then(|kept| scope.snapshot.find(&kept.path))
        && let Err(place) = numbers.binary_search(&kept)
    {
        numbers.insert(place, kept);
    }
    order.sort(&mut numbers, |number| &*entries[*number]);
    let mut sheet = Sheet::new("Documents", scope.empty_message(""));
    if order != Order::Path {
        sheet.note = format!("by {}", order.name());
    }
    let columns = chosen.unwrap_or_else(|| columns::suiting(entries));
    let listed = Listed { scope, numbers: numbers.into() };
    columns::list(&mut sheet, &listed, &columns);
    (listed, sheet)
}

/// Offers each order that some document has a key for.
pub fn sort_menu(current: Order) -> Topic {
    Topic::new("sort", move |scope, _| {
        let mut sheet = Sheet::new("Sort by", "");
        let filled = tally::header(&scope.snapshot.all()).into_iter().filter(|row| row.filled > 0);
        let orders = Order::all(&filled.map(|row| row.field).collect::<Vec<_>>());
        sheet.start = orders.iter().position(|order| *order == current).unwrap_or(0);
        sheet.each(
            orders,
            |order| key_of(order),
            |order, width| {
                let text = vec![plain(format!("{:<9} ", order.name())), faint(order.help())];
                Row::new(fitted(text, width)).link(Effect::Act(Action::SortBy(*order)))
            },
        );
        Ok(sheet)
    })
}
