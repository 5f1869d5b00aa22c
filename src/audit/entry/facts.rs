//! What a document says of itself, which stays on disk until it is asked for.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, LazyLock, OnceLock};
use std::{fmt, io};

use memchr::memmem::Finder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::columns::{Block, Column};
use crate::base::words::{fold_into, folded};
use crate::checks::profile::Fit;
use crate::checks::schema::SchemaUse;
use crate::tei::names::Names;
use crate::tei::{Dated, Field, Header, Kind, Period, Presence, Provenance};

/// What a document says of itself, and what it was checked against.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub kind: Kind,
    pub header: Header,
    pub provenance: Provenance,
    /// How many words its text has. Not counted where only verdicts are asked for and nothing is cached.
    pub words: u32,
    /// Gathered under the same condition as `words`.
    pub names: Arc<Names>,
    pub profiles: Vec<String>,
    pub schemas: Vec<SchemaUse>,
    /// For each Schematron rule that is selected by name, that id or the nearest in each of its schemas.
    pub patterns: Vec<String>,
    pub fit: Fit,
}

/// The first columns of a block hold facts.
const VALUES: usize = 0;
const DATED: usize = 1;
/// Repeats a part of the provenance, since many filters ask for nothing else of that.
const CREATED: usize = 2;
const PROVENANCE: usize = 3;
const NAMES: usize = 4;
const FIT: usize = 5;
/// Repeats the values of the header without case or accents, so that a filter need not fold them.
const FOLDED: usize = 6;
/// The same for the titles alone, which are asked for most.
const FOLDED_TITLES: usize = 7;

/// Stands between the folded values of one field. No UTF-8 text has this byte.
const BETWEEN_VALUES: u8 = 0xff;

impl Facts {
    pub const COLUMNS: usize = 8;

    /// Adds a row to the columns. Gives what they lack, apart from `words`: the facts that most documents share.
    pub fn write(&self, columns: &mut [Column]) -> io::Result<Self> {
        let Self { kind, header, provenance, words: _, names, profiles, schemas, patterns, fit } = self;
        let Header { values, of_members, dated, custom } = header;
        columns[VALUES].push(&(values, of_members))?;
        columns[DATED].push(dated)?;
        columns[CREATED].push(&self.created())?;
        columns[PROVENANCE].push(provenance)?;
        columns[NAMES].push(names)?;
        columns[FIT].push(fit)?;
        let mut folded = self.folded_values();
        columns[FOLDED_TITLES].push_bytes(&folded.remove(&Field::Title).unwrap_or_default());
        columns[FOLDED].push(&folded)?;
        Ok(Self {
            kind: *kind,
            header: Header { custom: custom.clone(), ..Header::default() },
            profiles: profiles.clone(),
            schemas: schemas.clone(),
            patterns: patterns.clone(),
            ..Self::default()
        })
    }

    /// Whether the document has text and usage to index.
    pub fn is_tei(&self) -> bool {
        self.kind != Kind::Other
    }

    /// For each field that is filled, its values end to end.
    fn folded_values(&self) -> BTreeMap<Field, Vec<u8>> {
        let (mut fields, mut folded) = (BTreeMap::<Field, Vec<u8>>::new(), String::new());
        for (field, value) in self.header.values.iter().chain(&self.header.of_members).filter(|it| !it.1.is_empty()) {
            fold_into(value, &mut folded);
            fields.entry(*field).and_modify(|values| values.push(BETWEEN_VALUES)).or_default().extend(folded.bytes());
        }
        fields
    }

    fn created(&self) -> Vec<Period> {
        let periods = self.provenance.creations.iter().flat_map(|creation| &creation.periods);
        periods.map(|period| Period { label: String::new(), ..*period }).collect()
    }
}

/// The facts of the documents of one block.
pub struct FactsBlock {
    pub block: Block,
    /// The different results of [`Facts::write`].
    shared: Box<[Arc<Facts>]>,
    /// By row, those that have been asked for whole.
    loaded: OnceLock<Box<[OnceLock<Box<Facts>>]>>,
}

impl FactsBlock {
    /// The most rows that a block has.
    pub const ROWS: usize = 64;

    pub fn new(block: Block, shared: Box<[Arc<Facts>]>) -> Arc<Self> {
        Arc::new(Self { block, shared, loaded: OnceLock::new() })
    }

    /// `shared` is the number of the row's shared facts.
    pub fn row(self: &Arc<Self>, row: u8, shared: u8, words: u32) -> LazyFacts {
        LazyFacts(Place::Disk { block: self.clone(), row, shared, words })
    }
}

/// Dereferencing loads all the facts, and keeps them. The methods read only what they give, and keep nothing, so they
/// are the ones for a loop over a whole corpus.
///
/// What can no longer be read is blank; [`crate::base::columns::failures`] then says so.
#[derive(Clone)]
pub struct LazyFacts(Place);

#[derive(Clone)]
enum Place {
    Memory(Arc<Facts>),
    Disk { block: Arc<FactsBlock>, row: u8, shared: u8, words: u32 },
}

impl LazyFacts {
    fn shared(&self) -> &Facts {
        match &self.0 {
            Place::Memory(facts) => facts,
            Place::Disk { block, shared, .. } => &block.shared[usize::from(*shared)],
        }
    }

    /// `None` if the facts are in memory.
    fn cell<T: DeserializeOwned + Default>(&self, column: usize) -> Option<T> {
        let Place::Disk { block, row, .. } = &self.0 else { return None };
        Some(block.block.cell(column, usize::from(*row)).unwrap_or_default())
    }

    fn part<T: DeserializeOwned + Default + Clone>(&self, column: usize, of: fn(&Facts) -> &T) -> Cow<'_, T> {
        self.cell(column).map_or_else(|| Cow::Borrowed(of(self.shared())), Cow::Owned)
    }

    pub fn kind(&self) -> Kind {
        self.shared().kind
    }

    pub fn profiles(&self) -> &[String] {
        &self.shared().profiles
    }

    pub fn schemas(&self) -> &[SchemaUse] {
        &self.shared().schemas
    }

    pub fn patterns(&self) -> &[String] {
        &self.shared().patterns
    }

    /// [`Header::custom`].
    pub fn custom_fields(&self) -> &[(Field, Option<String>)] {
        &self.shared().header.custom
    }

    pub fn words(&self) -> u32 {
        match &self.0 {
            Place::Memory(facts) => facts.words,
            Place::Disk { words, .. } => *words,
        }
    }

    pub fn header(&self) -> Cow<'_, Header> {
        let Some((values, of_members)) = self.cell(VALUES) else { return Cow::Borrowed(&self.shared().header) };
        Cow::Owned(Header { values, of_members, dated: self.dated().into_owned(), custom: self.custom_fields().into() })
    }

    /// [`Header::values`].
    pub fn values(&self, field: Field) -> Vec<Cow<'_, str>> {
        if let Place::Memory(facts) = &self.0 {
            return facts.header.values(field).map(Cow::Borrowed).collect();
        }
        let mut values = Vec::new();
        self.each_value(field, |value| values.push(Cow::Owned(value.into())));
        values
    }

    /// [`Header::presence`].
    pub fn presence(&self, field: Field) -> Presence {
        let mut is_filled = None;
        self.each_written(field, |value| is_filled = is_filled.max(Some(!value.is_empty())));
        is_filled.map_or(Presence::Absent, |is_filled| if is_filled { Presence::Filled } else { Presence::Empty })
    }

    /// Visits the [values](LazyFacts::values) of a field without copying them. `visit` must read no other facts.
    pub fn each_value(&self, field: Field, mut visit: impl FnMut(&str)) {
        self.each_written(field, |value| {
            if !value.is_empty() {
                visit(value);
            }
        });
    }

    /// The same with the empty values.
    fn each_written(&self, field: Field, mut visit: impl FnMut(&str)) {
        let Place::Disk { block, row, .. } = &self.0 else {
            let Header { values, of_members, .. } = &self.shared().header;
            return values.iter().chain(of_members).filter(|(of, _)| *of == field).for_each(|(_, value)| visit(value));
        };
        block.block.read(VALUES, |cells| {
            let mut cell = cells.get(usize::from(*row))?;
            // The document's own values, and then those of its members.
            for _ in 0..2 {
                for _ in 0..take::<usize>(&mut cell)? {
                    let (of, value): (Field, &[u8]) = take(&mut cell)?;
                    if of == field {
                        visit(str::from_utf8(value).ok()?);
                    }
                }
            }
            Some(())
        });
    }

    /// Whether a value of the field holds some text, which is [`folded`], whatever the case and accents of the value.
    pub fn has_within(&self, field: Field, wanted: &Finder<'_>) -> bool {
        let Place::Disk { block, row, .. } = &self.0 else {
            return self.shared().header.values(field).any(|value| wanted.find(folded(value).as_bytes()).is_some());
        };
        if field == Field::Title {
            let holds = |titles: &[u8]| !titles.is_empty() && wanted.find(titles).is_some();
            return block.block.read(FOLDED_TITLES, |cells| cells.get(usize::from(*row)).map(holds)) == Some(true);
        }
        let has = block.block.read(FOLDED, |cells| {
            let mut cell = cells.get(usize::from(*row))?;
            for _ in 0..take::<usize>(&mut cell)? {
                let (of, values): (Field, &[u8]) = take(&mut cell)?;
                if of == field {
                    return Some(wanted.find(values).is_some());
                }
            }
            Some(false)
        });
        has.unwrap_or_default()
    }

    pub fn title(&self) -> Option<Cow<'_, str>> {
        match &self.0 {
            Place::Memory(facts) => facts.header.title().map(Cow::Borrowed),
            Place::Disk { .. } => self.values(Field::Title).into_iter().next(),
        }
    }

    /// [`Header::dated`].
    pub fn dated(&self) -> Cow<'_, Option<Dated>> {
        self.part(DATED, |facts| &facts.header.dated)
    }

    /// The periods of every `<creation>`, without their labels.
    pub fn created(&self) -> Vec<Period> {
        self.cell(CREATED).unwrap_or_else(|| self.shared().created())
    }

    /// Whether any of [those periods](LazyFacts::created) passes a test. It allocates nothing.
    pub fn any_created(&self, test: impl Fn(&Period) -> bool) -> bool {
        let Place::Disk { block, row, .. } = &self.0 else { return self.shared().created().iter().any(test) };
        let any = block.block.read(CREATED, |cells| {
            let mut cell = cells.get(usize::from(*row))?;
            (0..take::<usize>(&mut cell)?).try_fold(false, |any, _| Some(test(&take(&mut cell)?) || any))
        });
        any.unwrap_or_default()
    }

    pub fn provenance(&self) -> Cow<'_, Provenance> {
        self.part(PROVENANCE, |facts| &facts.provenance)
    }

    pub fn names(&self) -> Arc<Names> {
        self.part(NAMES, |facts| &facts.names).into_owned()
    }

    pub fn fit(&self) -> Cow<'_, Fit> {
        self.part(FIT, |facts| &facts.fit)
    }

    fn whole(&self) -> Cow<'_, Facts> {
        if let Place::Memory(facts) = &self.0 {
            return Cow::Borrowed(facts);
        }
        Cow::Owned(Facts {
            header: self.header().into_owned(),
            provenance: self.provenance().into_owned(),
            words: self.words(),
            names: self.names(),
            fit: self.fit().into_owned(),
            ..self.shared().clone()
        })
    }

    /// Changes them for this holder alone.
    pub fn change(&mut self, change: impl FnOnce(&mut Facts)) {
        let mut facts = match std::mem::take(self) {
            Self(Place::Memory(facts)) => facts,
            stored => Arc::new(stored.whole().into_owned()),
        };
        change(Arc::make_mut(&mut facts));
        self.0 = Place::Memory(facts);
    }

    /// Whether they are in a file that can no longer be trusted.
    pub fn are_lost(&self) -> bool {
        matches!(&self.0, Place::Disk { block, .. } if block.block.is_damaged())
    }
}

/// Decodes the value at the start of a cell, and leaves the rest. A list is its length, and then its items.
fn take<'a, T: Deserialize<'a>>(cell: &mut &'a [u8]) -> Option<T> {
    let (value, rest) = postcard::take_from_bytes(cell).ok()?;
    *cell = rest;
    Some(value)
}

impl Deref for LazyFacts {
    type Target = Facts;

    fn deref(&self) -> &Facts {
        let Place::Disk { block, row, .. } = &self.0 else { return self.shared() };
        let loaded = block.loaded.get_or_init(|| vec![OnceLock::new(); FactsBlock::ROWS].into());
        loaded[usize::from(*row)].get_or_init(|| self.whole().into_owned().into())
    }
}

impl From<Facts> for LazyFacts {
    fn from(facts: Facts) -> Self {
        Self(Place::Memory(facts.into()))
    }
}

impl Default for LazyFacts {
    fn default() -> Self {
        static BLANK: LazyLock<LazyFacts> = LazyLock::new(|| Facts::default().into());
        BLANK.clone()
    }
}

impl PartialEq for LazyFacts {
    fn eq(&self, other: &Self) -> bool {
        self.whole() == other.whole()
    }
}

impl fmt::Debug for LazyFacts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.whole().fmt(formatter)
    }
}

impl Serialize for LazyFacts {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.whole().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for LazyFacts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Facts::deserialize(deserializer).map(Self::from)
    }
}
