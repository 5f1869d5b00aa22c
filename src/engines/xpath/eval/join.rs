//! Hash joins. A search that keeps being repeated gets a table, once it has cost as much as building one will.
//!
//! A table only narrows the candidates: their predicates are still evaluated.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::axis::rank;
use super::context::DynamicContext;
use super::{Pushed, Session, Sink};
use crate::engines::xpath::error::{Error, Result, ok_unless_limit};
use crate::engines::xpath::syntax::{Join, Predicate, Step};
use crate::engines::xpath::value::{Item, List, MemoryCharge, NodeRef, Table, Value};
use crate::xml::NodeId;

const SHORT_LIST: usize = 8;
const SEARCHES_BEFORE_TABLE: u32 = 2;
const VISITS_BEFORE_TABLE: usize = 256;
const MOST_PROBES: usize = 64;
/// The key under which a list keeps the table of its own values. No predicate has this id.
const OWN_VALUES: u64 = 0;

/// The history of each step's searches, by the id of its first predicate and by document.
pub(super) type SearchHistories<'d> = RefCell<FxHashMap<(u64, u32), Rc<SearchHistory<'d>>>>;

/// How many nodes the searches of one step have visited, and the index that they have got for that.
#[derive(Default)]
pub(super) struct SearchHistory<'d> {
    visits: Cell<usize>,
    candidate_index: OnceCell<Option<Arc<CandidateIndex<'d>>>>,
}

/// The nodes of a document that pass a step's test, and those of its filters that look at the node alone.
struct CandidateIndex<'d> {
    ids: Vec<u32>,
    /// The same nodes by the key of the step's join.
    table: Table<'d>,
}

/// Whether a predicate can be applied once, when an index is built. A join with a global variable is left a join, since
/// its table then serves other sessions too.
fn is_fixed(predicate: &Predicate) -> bool {
    predicate.test.properties.dependencies.only_item()
        && predicate.join().is_none_or(|join| !join.probe.properties.uses_session)
}

fn join_of(step: &Step) -> Option<Join<'_>> {
    step.filters().filter(|predicate| !is_fixed(predicate)).find_map(Predicate::join)
}

/// Whether the index of a step's candidates is the same in every session.
fn is_portable(step: &Step) -> bool {
    let mut fixed = step.filters().filter(|predicate| is_fixed(predicate));
    !fixed.any(|predicate| predicate.test.properties.uses_session)
        && join_of(step).is_none_or(|join| !join.key.properties.uses_session)
}

fn unhashable() -> Error {
    Error::unable("these values cannot be hashed")
}

impl<'d> Session<'d> {
    /// Pushes nodes of a step's axis, among which are all that pass its predicates.
    pub(super) fn candidates(
        &self,
        step: &Step,
        origin: NodeRef,
        context: &DynamicContext<'_, 'd>,
        sink: Sink<'_, 'd>,
    ) -> Pushed {
        let Some(history) = self.history(step, origin, context)? else {
            return self.walk(origin, step.axis, step.test, sink);
        };
        let Some(Some(candidate_index)) = history.candidate_index.get() else {
            return self.walk(origin, step.axis, step.test, &mut |item| {
                history.visits.set(history.visits.get() + 1);
                sink(item)
            });
        };
        let ranked = |id: &u32| rank(self.documents.of(origin), step.axis, *id);
        let found =
            join_of(step).map_or(Ok(None), |join| self.probe(&candidate_index.table, &join, context, ranked))?;
        self.walk_listed(found.as_deref().unwrap_or(&candidate_index.ids), origin, step.axis, sink)
    }

    /// The number of nodes that a step selects, if an index knows it.
    pub(super) fn count_indexed(&self, step: &Step, context: &DynamicContext<'_, 'd>) -> Result<Option<usize>> {
        let origin = context.node()?;
        if step.predicates.is_empty() && self.is_long(origin, step.axis) {
            return Ok(Some(self.count_listed(&self.index(origin, step.axis, step.test)?, origin, step.axis)));
        }
        if step.is_positional() || !step.predicates.iter().all(is_fixed) {
            return Ok(None);
        }
        let history = self.history(step, origin, context)?;
        let candidate_index = history.as_ref().and_then(|history| history.candidate_index.get()?.as_ref());
        Ok(candidate_index.map(|candidate_index| self.count_listed(&candidate_index.ids, origin, step.axis)))
    }

    /// The history of a step's searches, with its index built if that is due. It is `None` if no index could help.
    fn history(
        &self,
        step: &Step,
        origin: NodeRef,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Option<Rc<SearchHistory<'d>>>> {
        let Some(first) = step.filters().next().filter(|_| self.is_long(origin, step.axis)) else { return Ok(None) };
        if !step.filters().any(is_fixed) && join_of(step).is_none() {
            return Ok(None);
        }
        let history = self.histories.borrow_mut().entry((first.id, origin.document)).or_default().clone();
        if history.candidate_index.get().is_some() {
            return Ok(Some(history));
        }
        let build = || ok_unless_limit(self.candidate_index(step, origin, context));
        let detached = || {
            Ok(build()?.map(|CandidateIndex { ids, table }| Arc::new(CandidateIndex { ids, table: table.detached() })))
        };
        let visits = history.visits.get();
        if is_portable(step)
            && let Some(shared) = self.shared(first.id, origin, detached)?
        {
            history.candidate_index.get_or_init(|| Option::clone(&shared));
        } else if visits >= VISITS_BEFORE_TABLE && visits >= self.index(origin, step.axis, step.test)?.len() {
            history.visits.set(0);
            let candidate_index = build()?;
            history.candidate_index.get_or_init(|| candidate_index.map(Arc::new));
        }
        Ok(Some(history))
    }

    fn candidate_index(
        &self,
        step: &Step,
        within: NodeRef,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<CandidateIndex<'d>> {
        let (mut ids, mut table, mut charge) = (Vec::new(), Table::default(), self.budget.charge());
        let join = join_of(step);
        'nodes: for &id in self.index(within, step.axis, step.test)?.iter() {
            let item = Item::Node(within.to(NodeId(id)));
            let focus = context.on(&item, 1, 1);
            for predicate in step.filters().filter(|predicate| is_fixed(predicate)) {
                if !self.accepts(predicate, &focus)? {
                    continue 'nodes;
                }
            }
            ids.push(id);
            if let Some(join) = &join {
                self.enter(&mut table, &mut charge, &self.key_of(join, &focus)?, id)?;
            }
        }
        self.budget.keep(charge);
        Ok(CandidateIndex { ids, table })
    }

    fn key_of(&self, join: &Join<'_>, focus: &DynamicContext<'_, 'd>) -> Result<Value<'d>> {
        Some(self.value(join.key, focus)?).filter(|key| !join.single || key.len() <= 1).ok_or_else(unhashable)
    }

    /// Adds each value of a key to a table, or fails if they cannot be hashed together.
    fn enter(&self, table: &mut Table<'d>, charge: &mut MemoryCharge, key: &[Item<'d>], place: u32) -> Result<()> {
        for item in key {
            let value = self.atomize(item)?;
            self.budget.hold(charge, Table::ENTRY_WEIGHT + value.weight())?;
            table.add(&value, place).then_some(()).ok_or_else(unhashable)?;
        }
        Ok(())
    }

    /// The places whose key equals the probe of a join, if the table can tell.
    fn probe<'t>(
        &self,
        table: &'t Table<'d>,
        join: &Join<'_>,
        context: &DynamicContext<'_, 'd>,
        ranked: impl Fn(&u32) -> (u32, u32),
    ) -> Result<Option<Cow<'t, [u32]>>> {
        let most = if join.single { 1 } else { MOST_PROBES };
        let Some(probes) = ok_unless_limit(self.value(join.probe, context))?.filter(|probes| probes.len() <= most)
        else {
            return Ok(None);
        };
        if let [only] = &*probes {
            return Ok(table.find(&self.atomize(only)?).map(Cow::Borrowed));
        }
        let mut all = Vec::new();
        for probe in probes.iter() {
            let Some(places) = table.find(&self.atomize(probe)?) else { return Ok(None) };
            self.budget.spend(places.len())?;
            all.extend_from_slice(places);
        }
        all.sort_by_key(ranked);
        all.dedup();
        Ok(Some(all.into()))
    }

    /// The indexes of the only items that can pass a predicate, if it is a join.
    pub(super) fn joined(
        &self,
        predicate: &Predicate,
        items: &Value<'d>,
        context: &DynamicContext<'_, 'd>,
    ) -> Result<Option<Vec<u32>>> {
        let (Value::Many(list), Some(join)) = (items, predicate.join()) else { return Ok(None) };
        let table = self.table(list, predicate.id, |item| self.key_of(&join, &context.on(item, 1, 1)))?;
        let Some(table) = table else { return Ok(None) };
        let places = self.probe(&table, &join, context, |place| (0, *place))?.map(Cow::into_owned);
        self.budget.spend(places.as_ref().map_or(0, Vec::len) / 16)?;
        Ok(places)
    }

    /// The indexes of a sequence's items by their own values, if it has been searched often enough.
    pub(in crate::engines::xpath) fn table_of(&self, items: &Value<'d>) -> Result<Option<Arc<Table<'d>>>> {
        let Value::Many(list) = items else { return Ok(None) };
        self.table(list, OWN_VALUES, |item| Ok(Value::One(item.clone())))
    }

    pub(super) fn table_of_values(&self, items: &[Item<'d>]) -> Result<Table<'d>> {
        let (mut table, mut charge) = (Table::default(), self.budget.charge());
        items.chunks(1).zip(0..).try_for_each(|(item, place)| self.enter(&mut table, &mut charge, item, place))?;
        Ok(table)
    }

    /// Gives a sequence the table of its values that another session built.
    pub(super) fn adopt_table(&self, items: &Value<'d>, table: Option<Arc<Table<'d>>>) {
        if let Value::Many(list) = items {
            list.searches.set(SEARCHES_BEFORE_TABLE);
            list.tables.borrow_mut().insert(OWN_VALUES, table);
        }
    }

    fn table(
        &self,
        list: &List<'d>,
        id: u64,
        key: impl Fn(&Item<'d>) -> Result<Value<'d>>,
    ) -> Result<Option<Arc<Table<'d>>>> {
        if list.items.len() <= SHORT_LIST || list.searches.get() < SEARCHES_BEFORE_TABLE {
            list.searches.set(list.searches.get().saturating_add(1));
            return Ok(None);
        }
        if let Some(table) = list.tables.borrow().get(&id) {
            return Ok(table.clone());
        }
        let mut table = Table::default();
        let filled = list.items.iter().zip(0..).try_for_each(|(item, place)| {
            let key = key(item)?;
            self.enter(&mut table, &mut list.charge.borrow_mut(), &key, place)
        });
        let table = ok_unless_limit(filled)?.map(|()| Arc::new(table));
        list.tables.borrow_mut().insert(id, table.clone());
        Ok(table)
    }
}
