//! What a session may spend. Steps are counted, not timed, so the same input always ends the same way.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use crate::engines::xpath::error::{Error, Result};
use crate::engines::xpath::value::{Item, List, MemoryCharge, Value};
use crate::xml::Document;

const BASE_STEPS: u64 = 50_000_000;
const STEPS_PER_UNIT: u64 = 500;
const BASE_MEMORY: usize = 256 << 20;
const MEMORY_PER_UNIT: usize = 256;
/// A document's size in units is its nodes, and one for so many bytes.
const BYTES_PER_UNIT: usize = 32;
const BYTES_PER_STEP: usize = 16;
const BYTES_SKIMMED_PER_STEP: usize = 128;
/// All the expressions of a session together may take this many times the steps that one may.
const ALLOWANCES: u64 = 5;
/// An evaluation of no more steps than this counts only towards the total.
const NEGLIGIBLE_STEPS: u64 = 64;
const STEPS_BETWEEN_CHECKS: u64 = 4096;
/// The depths of all expressions that are running, one called from another.
const MOST_DEPTH: usize = 5000;

/// The steps, memory and depth that a session has used, against limits that grow with its documents.
#[derive(Default)]
pub struct Budget<'d> {
    pub cancel: Option<&'d AtomicBool>,
    units: Cell<usize>,
    steps: Cell<u64>,
    next_check: Cell<u64>,
    /// The step from which the running expression's allowance is counted.
    start: Cell<u64>,
    /// The steps that each expression has taken so far.
    accounts: RefCell<FxHashMap<u64, u64>>,
    depth: Cell<usize>,
    memory: Rc<Cell<usize>>,
    kept: RefCell<Vec<MemoryCharge>>,
}

impl<'d> Budget<'d> {
    /// Raises the limits in proportion to the size of a document.
    pub fn allow_for(&self, document: &Document) {
        let bytes = document.source(0).text().len().max(document.root().text().len());
        self.units.set(self.units.get() + document.node_count() + bytes / BYTES_PER_UNIT);
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        let total = self.steps.get() + steps as u64;
        self.steps.set(total);
        if total < self.next_check.get() { Ok(()) } else { self.check() }
    }

    /// Pays for comparing, hashing or searching a text, which goes many bytes at a time.
    pub fn spend_skimming(&self, text: &str) -> Result<()> {
        self.spend(1 + text.len() / BYTES_SKIMMED_PER_STEP)
    }

    /// Pays for going through a text character by character.
    pub fn spend_on(&self, text: &str) -> Result<()> {
        self.spend(1 + text.len() / BYTES_PER_STEP)
    }

    #[cold]
    fn check(&self) -> Result<()> {
        if self.cancel.is_some_and(|cancel| cancel.load(Ordering::Relaxed)) {
            return Err(Error::limit("the evaluation was cancelled"));
        }
        let allowance = BASE_STEPS + STEPS_PER_UNIT * self.units.get() as u64;
        if self.steps() - self.start.get() > allowance || self.steps() > ALLOWANCES * allowance {
            return Err(Error::limit("the evaluation takes too many steps"));
        }
        self.next_check.set(self.steps() + STEPS_BETWEEN_CHECKS);
        Ok(())
    }

    /// Charges work to the expression of this id, so that a runaway does not starve the others.
    pub fn charged<T>(&self, account: u64, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.steps();
        self.start.set(before - self.accounts.borrow().get(&account).unwrap_or(&0));
        let result = self.spend(1).and_then(|()| work());
        if self.steps() - before > NEGLIGIBLE_STEPS {
            self.accounts.borrow_mut().insert(account, self.steps() - self.start.get());
        }
        result
    }

    /// Does work that is bounded like any other, but costs nothing if it succeeds.
    pub fn refunded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = (self.steps(), self.next_check.get());
        let made = work()?;
        self.steps.set(before.0);
        self.next_check.set(before.1);
        Ok(made)
    }

    /// Runs one expression from within another.
    pub fn deeper<T>(&self, depth: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
        const CALL: usize = 4;
        let before = self.depth.get();
        if before + depth > MOST_DEPTH {
            return Err(Error::limit("variables, keys or functions refer to each other too deeply"));
        }
        self.depth.set(before + depth + CALL);
        let result = work();
        self.depth.set(before);
        result
    }

    pub fn memory_limit(&self) -> usize {
        BASE_MEMORY.saturating_add(MEMORY_PER_UNIT.saturating_mul(self.units.get()))
    }

    pub fn is_memory_short(&self) -> bool {
        self.memory.get() > self.memory_limit() / 2
    }

    /// Checks that so many more bytes would be within the limit.
    pub fn make_room(&self, bytes: usize) -> Result<()> {
        if self.memory.get().saturating_add(bytes) > self.memory_limit() { Err(out_of_memory()) } else { Ok(()) }
    }

    /// A charge of no bytes yet.
    pub fn charge(&self) -> MemoryCharge {
        MemoryCharge::new(&self.memory)
    }

    /// Adds bytes to a charge, if they are within the limit.
    pub fn hold(&self, charge: &mut MemoryCharge, bytes: usize) -> Result<()> {
        self.make_room(bytes).map(|()| charge.add(bytes))
    }

    /// Keeps a charge until the session ends.
    pub fn keep(&self, charge: MemoryCharge) {
        self.kept.borrow_mut().push(charge);
    }

    /// Adds to a string that is being built.
    pub fn append(&self, text: &mut String, more: &str) -> Result<()> {
        self.spend_on(more)?;
        // It grows by doubling, and is copied once more when done.
        self.make_room(3 * (text.len() + more.len()))?;
        text.push_str(more);
        Ok(())
    }

    pub fn collector(&self) -> Collector<'_, 'd> {
        Collector { budget: self, first: None, rest: None }
    }

    pub fn collect<T: Into<Item<'d>>>(&self, items: impl IntoIterator<Item = T>) -> Result<Value<'d>> {
        let mut collector = self.collector();
        items.into_iter().try_for_each(|item| collector.push(item))?;
        Ok(collector.finish())
    }
}

pub(super) fn out_of_memory() -> Error {
    Error::limit("the evaluation needs too much memory")
}

/// Builds a [`Value`] within the budget, and allocates nothing for one item.
pub struct Collector<'b, 'd> {
    budget: &'b Budget<'d>,
    first: Option<Item<'d>>,
    rest: Option<(Vec<Item<'d>>, MemoryCharge)>,
}

impl<'d> Collector<'_, 'd> {
    pub fn push(&mut self, item: impl Into<Item<'d>>) -> Result<()> {
        let item = item.into();
        if self.first.is_none() && self.rest.is_none() {
            self.first = Some(item);
            return Ok(());
        }
        let (items, charge) = self.rest.get_or_insert_with(|| (Vec::with_capacity(4), self.budget.charge()));
        self.budget.spend(1)?;
        for item in self.first.take().into_iter().chain([item]) {
            self.budget.hold(charge, item.weight())?;
            items.push(item);
        }
        Ok(())
    }

    pub fn finish(self) -> Value<'d> {
        match self.rest {
            Some((items, charge)) => Value::Many(Rc::new(List {
                items,
                searches: Cell::new(0),
                tables: RefCell::default(),
                charge: RefCell::new(charge),
            })),
            None => self.first.into(),
        }
    }
}
