//! The adapter to the `xsd-schema` crate.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::parser::location::SourceLocation;
use xsd_schema::validation::{
    ContentType, SchemaValidator, ValidationError, ValidationFlags, ValidationRoot, ValidationRuntime, ValidationSink,
    ValidationSubject, ValidationWarning,
};
use xsd_schema::{
    EmbeddedLoader, LocationRequest, NameId, SchemaError, SchemaLoader, SchemaResolver, SchemaResult, SchemaSet,
    SchemaSetBuilder, TypeKey,
};

use super::events::{Event, EventList, Prefixes};
use super::flatten::flatten;
use super::parts::Parts;
use super::version::{self, Version};
use crate::checks::schema::declaration::XSI;
use crate::checks::schema::problem::label;
use crate::xml::{Name, NodeId, chars};

/// For how many errors of a document the expected content is worked out, which is slow.
const MAX_EXPLAINED: usize = 1000;

/// The part of an element at which an error was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Start,
    Attribute(Name),
    Text,
    End,
}

/// An error as the engine reports it, before it is reworded as a fault.
pub struct Violation {
    pub element: NodeId,
    pub stage: Stage,
    /// The standard's name for the constraint, such as `cvc-complex-type.2.4`.
    pub code: &'static str,
    pub detail: String,
    /// The schema declares an element of this name somewhere.
    pub is_declared: bool,
    pub expected: Arc<Expected>,
}

/// What the schema would have taken at an event.
#[derive(Default)]
pub struct Expected {
    pub elements: Vec<Name>,
    pub attributes: Vec<Name>,
    /// The enumerated values of the attributes that are there.
    pub values: Vec<(Name, Vec<String>)>,
}

/// Gives the engine the parts by their indexes. It can reach nothing else, but for its own copies of the W3C's schemas.
struct Numbered(Arc<Parts>);

fn location(index: usize) -> String {
    format!("part:/{index}")
}

fn number(location: &str) -> Option<usize> {
    location.strip_prefix("part:/")?.parse().ok()
}

impl std::fmt::Debug for Numbered {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.0.documents.iter().map(|part| &part.uri)).finish()
    }
}

impl SchemaLoader for Numbered {
    fn load(&self, location: &str) -> SchemaResult<String> {
        match number(location).and_then(|index| self.0.documents.get(index)) {
            Some(part) => Ok(part.content.source(0).text().into()),
            None => EmbeddedLoader.load(location),
        }
    }

    fn can_load(&self, _: &str) -> bool {
        true
    }
}

/// Compiles the parts as each candidate version in turn. If all fail, the error is that of the likeliest.
pub fn compile(parts: &Arc<Parts>) -> Result<SchemaSet, String> {
    let mut first_error = None;
    for version in version::candidates(&parts.documents, &parts.roots)? {
        match compile_as(parts, *version) {
            Ok(schema) if schema.arenas.elements.is_empty() => {
                first_error.get_or_insert("it declares no element".into())
            }
            Ok(mut schema) => {
                flatten(&mut schema);
                return Ok(schema);
            }
            Err(error) => first_error.get_or_insert(error),
        };
    }
    Err(first_error.unwrap_or_default())
}

fn compile_as(parts: &Arc<Parts>, version: Version) -> Result<SchemaSet, String> {
    let explain = |error: SchemaError| {
        let what = match &error {
            SchemaError::XmlError { message, .. }
            | SchemaError::StructuralError { message, .. }
            | SchemaError::NamespaceError { message, .. }
            | SchemaError::FeatureError { message, .. } => {
                message.split(" (see also part:").next().unwrap_or(message).into()
            }
            other => other.to_string(),
        };
        let place = error.location().and_then(|at| Some((parts.documents.get(number(&at.base_uri)?)?, at.line)));
        place.map_or(what.clone(), |(part, line)| format!("{}:{line}: {what}", label(&part.uri)))
    };
    let loader = Box::new(Numbered(parts.clone()));
    let mut builder = match version {
        Version::Xsd10 => SchemaSetBuilder::with_loader(loader),
        Version::Xsd11 => SchemaSetBuilder::xsd11_with_loader(loader),
    };
    let links = parts.links.clone();
    builder.set_location_rewriter(move |request: &LocationRequest<'_>, _: &SchemaResolver| {
        links.get(&(number(request.base_uri)?, chars::trim(request.location).into())).copied().map(location)
    });
    for &root in &parts.roots {
        builder.try_add(&location(root)).map_err(explain)?;
    }
    Ok(builder.compile().map_err(explain)?.into_schema_set())
}

#[derive(Default)]
struct Errors {
    /// Each after the number of its event.
    found: Vec<(usize, ValidationError)>,
    event: usize,
}

impl ValidationSink for Errors {
    fn on_error(&mut self, error: ValidationError) {
        // Lines are set to the numbers of events, so an error that is found late still tells where it lies.
        self.found.push((error.location.as_ref().map_or(self.event, |location| location.line), error));
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

/// A validator for one compiled schema.
pub struct Engine<'a> {
    schema: &'a SchemaSet,
    validator: SchemaValidator<'a>,
    declared: FxHashSet<Name>,
    /// The engine's numbers for the namespace and the local part of each name that has been met.
    numbers: RefCell<FxHashMap<Name, (Option<NameId>, NameId)>>,
}

impl<'a> Engine<'a> {
    pub fn new(schema: &'a SchemaSet) -> Self {
        let elements = schema.arenas.elements.values();
        let declared = elements.filter_map(|element| Some(name(schema, element.target_namespace, element.name?)));
        let flags = if schema.is_xsd10() { ValidationFlags::empty() } else { ValidationFlags::PROCESS_ASSERTIONS };
        let validator = SchemaValidator::new(schema, flags);
        Self { schema, validator, declared: declared.collect(), numbers: RefCell::default() }
    }

    fn numbers(&self, name: Name) -> (Option<NameId>, NameId) {
        let names = &self.schema.name_table;
        let add = || ((!name.namespace().is_empty()).then(|| names.add(name.namespace())), names.add(name.local()));
        *self.numbers.borrow_mut().entry(name).or_insert_with(add)
    }

    fn scope(&self, prefixes: &Prefixes) -> NamespaceContextSnapshot {
        let (names, mut scope) = (&self.schema.name_table, NamespaceContextSnapshot::default());
        for (prefix, uri) in prefixes.iter().filter(|(_, uri)| !uri.is_empty()) {
            match prefix.as_str() {
                "" => scope.default_ns = Some(names.add(uri)),
                prefix => scope.bindings.push((names.add(prefix), names.add(uri))),
            }
        }
        scope
    }

    /// Validates a document. The engine can say what it expects only before an event, so an invalid document gets a
    /// second pass.
    pub fn check(&self, list: &EventList) -> Result<Vec<Violation>, String> {
        let mut expected = FxHashMap::default();
        let errors = errors(self.pass(list, list.events.len(), &mut expected))?;
        expected.extend(errors.iter().take(MAX_EXPLAINED).map(|(index, _)| (*index, Expected::default())));
        if let Some(&last) = expected.keys().max() {
            self.pass(list, last + 1, &mut expected);
        }
        let expected: FxHashMap<_, _> = expected.into_iter().map(|(index, each)| (index, Arc::new(each))).collect();
        let violation = |(index, error): (usize, ValidationError)| {
            let (element, event) = list.events.get(index).ok_or(error.message.clone())?;
            let stage = match (error.subject(), event) {
                (Some(ValidationSubject::Attribute(name)), _) => {
                    Stage::Attribute(Name::new(name.namespace_uri(), name.local_name()))
                }
                (_, Event::Start { .. }) => Stage::Start,
                (_, Event::Text(_)) => Stage::Text,
                (_, Event::End) => Stage::End,
            };
            let is_declared = !matches!(event, Event::Start { name, .. } if !self.declared.contains(name));
            let expected = expected.get(&index).cloned().unwrap_or_default();
            Ok(Violation {
                element: *element,
                stage,
                code: error.constraint,
                detail: error.message,
                is_declared,
                expected,
            })
        };
        errors.into_iter().map(violation).collect()
    }

    /// Feeds the engine so many events, and fills in what was expected at those that `expected` lists.
    fn pass(
        &self,
        list: &EventList,
        events: usize,
        expected: &mut FxHashMap<usize, Expected>,
    ) -> ValidationRuntime<'_, Errors> {
        let mut run = self.validator.start_run(Errors::default());
        if let (true, Some((_, Event::Start { name, .. }))) = (list.fragment, list.events.first()) {
            run.set_validation_root(self.fragment_root(*name));
        }
        let scopes: Vec<_> = list.scopes.iter().map(|prefixes| self.scope(prefixes)).collect();
        let mut takes_text = Vec::new();
        for (index, (_, event)) in list.events.iter().enumerate().take(events) {
            run.sink.event = index;
            run.set_location(SourceLocation { base_uri: String::new(), line: index, column: 0 });
            let mut expected = expected.get_mut(&index);
            if let Some(expected) = &mut expected {
                let elements = run.get_expected_elements().into_iter();
                expected.elements = elements.map(|each| name(self.schema, each.namespace, each.local_name)).collect();
            }
            match event {
                Event::Start { name, scope, attributes } => {
                    let (scope, attributes) = (&scopes[*scope as usize], list.attributes(attributes));
                    takes_text.push(self.start(&mut run, *name, scope, attributes, expected));
                }
                Event::Text(text) if chars::is_blank(list.text(text)) => run.validate_whitespace(list.text(text)),
                // The engine would take a no-break space between elements for white space.
                Event::Text(_) if takes_text.last() == Some(&false) => run.validate_text("text"),
                Event::Text(text) => run.validate_text(list.text(text)),
                Event::End => {
                    takes_text.pop();
                    run.validate_end_element_novalue();
                }
            }
        }
        run
    }

    /// Any global element may be a root anyway, so only a local one has to be stipulated.
    fn fragment_root(&self, root: Name) -> ValidationRoot {
        let (namespace, local) = self.numbers(root);
        let mut elements = self.schema.arenas.elements.iter();
        let anywhere =
            elements.find(|(_, element)| (element.target_namespace, element.name) == (namespace, Some(local)));
        let key = self.schema.lookup_element(namespace, local).or(anywhere.map(|(key, _)| key));
        key.map_or(ValidationRoot::Declaration, ValidationRoot::Element)
    }

    /// Feeds the engine a start tag, and tells whether the element may hold text.
    fn start<'t>(
        &self,
        run: &mut ValidationRuntime<'_, Errors>,
        element: Name,
        scope: &NamespaceContextSnapshot,
        attributes: impl Iterator<Item = (Name, &'t str)> + Clone,
        mut expected: Option<&mut Expected>,
    ) -> bool {
        let xsi = |local| attributes.clone().find(|(name, _)| name.is(XSI, local)).map(|(_, value)| value);
        let (namespace, local) = self.numbers(element);
        let info = run.validate_element_by_id(local, namespace, xsi("type"), xsi("nil"), scope);
        for (attribute, value) in attributes.filter(|(name, _)| !name.is(XSI, "schemaLocation")) {
            let (namespace, local) = self.numbers(attribute);
            let info = run.validate_attribute_by_id(local, namespace, value);
            if let Some(expected) = &mut expected {
                expected.values.push((attribute, self.enumeration(info.schema_type)));
            }
        }
        // In XSD 1.1 the attributes may choose another type.
        let chosen = if self.schema.is_xsd10() {
            run.validate_end_of_attributes_novalue();
            None
        } else {
            let chosen = run.validate_end_of_attributes().content_type;
            let deferred = run.take_deferred_attribute_results();
            for ((_, values), info) in expected.iter_mut().flat_map(|it| &mut it.values).zip(deferred) {
                *values = self.enumeration(info.schema_type);
            }
            chosen
        };
        if let Some(expected) = &mut expected {
            let allowed = run.get_expected_attributes().into_iter();
            expected.attributes = allowed.map(|each| name(self.schema, each.namespace, each.local_name)).collect();
        }
        !matches!(chosen.or(info.content_type), Some(ContentType::ElementOnly | ContentType::Empty))
    }

    /// The values that a simple type, its members or its items list.
    fn enumeration(&self, of: Option<TypeKey>) -> Vec<String> {
        let (mut values, mut pending, mut seen) = (Vec::new(), Vec::from_iter(of), FxHashSet::default());
        while let Some(key) = pending.pop() {
            let TypeKey::Simple(key) = key else { continue };
            let Some(simple) = self.schema.arenas.simple_types.get(key).filter(|_| seen.insert(key)) else { continue };
            match &simple.facets.enumeration {
                Some(listed) => values.extend(listed.values.iter().cloned()),
                None => pending.extend(
                    simple
                        .resolved_member_types
                        .iter()
                        .chain(&simple.resolved_item_type)
                        .chain(&simple.resolved_base_type),
                ),
            }
        }
        values.sort();
        values.dedup();
        values
    }
}

/// Ends a whole pass.
fn errors(mut run: ValidationRuntime<'_, Errors>) -> Result<Vec<(usize, ValidationError)>, String> {
    run.end_validation().map_err(|error| error.message)?;
    // The standard lets a reference to an undefined type fail only when it is used. That is the schema's fault.
    match run.sink.found.iter().find(|(_, error)| error.constraint == "src-resolve") {
        Some((_, error)) => Err(error.message.clone()),
        None => Ok(std::mem::take(&mut run.sink.found)),
    }
}

fn name(schema: &SchemaSet, namespace: Option<NameId>, local: NameId) -> Name {
    let text = |id| schema.name_table.try_resolve_ref(id).unwrap_or_default();
    Name::new(namespace.map_or("", text), text(local))
}
