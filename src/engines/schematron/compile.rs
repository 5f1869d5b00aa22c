//! From a schema's outline to its rules.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::dispatch::Dispatch;
use super::message::Message;
use super::naming::Namer;
use super::outline::{Element, Size, Vocabulary, XSLT_NAMESPACE};
use super::rules::{Assertion, Origin, Pattern, Rule, severity};
use super::{Error, Schema, expand, xslt};
use crate::base::memo::Memo;
use crate::engines::xpath::{self, Declarations, Namespaces, Scope, StaticContext, Variable};
use crate::xml::{Name, chars};

type Variables = Vec<(Name, Variable)>;

pub fn compile(elements: Vec<Element>, phase: Option<&str>, xpath1: bool) -> Result<Schema, Error> {
    let phase = expand::phase(&elements, phase)?;
    let patterns = expand::patterns(&elements, phase)?;
    if let Some(second) = redeclared(&elements).or_else(|| redeclared(phase?.children())) {
        return Err(Error(format!("{}, at {}", declared_twice(second), second.place())));
    }
    let mut compiler = Compiler {
        namespaces: namespaces(&elements),
        xpath1,
        statics: FxHashMap::default(),
        declarations: Declarations::default(),
        diagnostics: expand::diagnostics(&elements),
        size: Size::default(),
    };

    // All names are declared before any is defined, since they may be used in any order.
    let mut globals = compiler.declare(phase.into_iter().flat_map(Element::children).chain(&elements));
    let by_pattern: Vec<_> = patterns.iter().map(|(pattern, _)| compiler.declare(pattern.children())).collect();
    globals.extend(compiler.declare(of_one_phase(&elements).filter(|_| phase.is_none())));
    compiler.define_xslt(elements.iter().chain(patterns.iter().flat_map(|(pattern, _)| pattern.children())));
    for (element, _, variable) in globals {
        compiler.define(element, variable, &[]);
    }

    let (mut namer, mut compiled, mut rules) = (Namer::default(), Vec::new(), Vec::new());
    for ((pattern, is_active), own) in patterns.iter().zip(by_pattern) {
        let id = namer.name(pattern);
        let mut variables = Variables::new();
        for (element, name, variable) in own {
            compiler.define(element, variable, &variables);
            variables.push((name, variable));
        }
        if *is_active {
            let first = rules.len();
            for rule in pattern.all("rule") {
                let exclusion_group = if pattern.is("group") { rules.len() } else { first };
                rules.push(Rule {
                    pattern: compiled.len(),
                    exclusion_group,
                    ..compiler.rule(rule, pattern, &mut variables)?
                });
            }
            if let Some((origin, error)) = first_error(pattern, &["rule"]) {
                let (broken, (contexts, assertions)) = (Some((origin.clone(), error)), Default::default());
                rules.push(Rule {
                    pattern: compiled.len(),
                    exclusion_group: rules.len(),
                    contexts,
                    assertions,
                    origin,
                    broken,
                });
            }
            let subordinate = pattern.get("documents").map(|addresses| {
                let nodes = format!("document(({addresses}) ! string(), /)/(.//. | .//@*)");
                compiler.scope(pattern, &variables).expression(&nodes)
            });
            compiled.push(Pattern { id, subordinate });
        }
    }
    let (dispatch, declarations) = (Dispatch::new(&compiled, &rules), compiler.declarations);
    Ok(Schema { dispatch, patterns: compiled, rules, declarations, plans: Memo::default() })
}

/// The prefixes of `<ns>`. Those that the schema's own markup declares are bound too, since some rules rely on them.
fn namespaces(elements: &[Element]) -> Namespaces {
    let mut bound = FxHashMap::default();
    let outer = elements.iter().flat_map(|element| std::iter::once(element).chain(element.children()));
    for element in outer.clone().filter(|element| element.vocabulary != Vocabulary::Foreign) {
        if let Some((prefix, uri)) = element.token("prefix").zip(element.token("uri")).filter(|_| element.is("ns")) {
            bound.entry(prefix).or_insert(uri);
        }
    }
    for (prefix, uri) in outer.flat_map(|element| element.node().namespaces()).filter(|(prefix, _)| !prefix.is_empty())
    {
        bound.entry(prefix).or_insert(uri);
    }
    bound.into_iter().fold(Namespaces::new(""), |namespaces, (prefix, uri)| namespaces.bind(prefix, uri))
}

/// The variables that just one phase declares. They have that value too when all patterns are active.
fn of_one_phase(elements: &[Element]) -> impl Iterator<Item = &Element> {
    let all = || elements.iter().filter(|it| it.is("phase")).flat_map(|phase| phase.all("let"));
    let mut counts = FxHashMap::default();
    all().for_each(|variable| *counts.entry(variable.token("name")).or_insert(0) += 1);
    all().filter(move |variable| counts[&variable.token("name")] == 1)
}

/// The first `let` with the name of another that is written beside it. What is included or extended may repeat one,
/// and so may one that builds on the earlier value, which is plainly meant.
fn redeclared<'e>(elements: impl IntoIterator<Item = &'e Element>) -> Option<&'e Element> {
    let mut seen = FxHashMap::default();
    let builds_on_itself = |it: &Element| {
        let mut used = it.get("value").unwrap_or_default().split('$').skip(1);
        used.any(|rest| rest.split(|next| !chars::is_name_char(next)).next() == it.token("name"))
    };
    elements.into_iter().filter(|it| it.is("let") && !builds_on_itself(it)).find(|it| {
        let parent = it.node().parent().filter(|parent| parent.name().namespace() == it.node().name().namespace());
        parent
            .is_some_and(|parent| *seen.entry((&it.file.uri, parent.id(), it.token("name"))).or_insert(it.id) != it.id)
    })
}

fn declared_twice(variable: &Element) -> String {
    format!("the variable ${} is declared twice", variable.token("name").unwrap_or_default())
}

/// The first error among the children of a pattern or a rule.
fn first_error(parent: &Element, allowed: &[&str]) -> Option<(Origin, xpath::Error)> {
    let twice = |second| (Origin::new(second, "value"), xpath::Error::unable(declared_twice(second)));
    parent
        .children()
        .find_map(|child| misplaced_test(child, allowed))
        .or_else(|| redeclared(parent.children()).map(twice))
}

/// The error of a test that is misspelt, misplaced or in another namespace. It would never run, and so would pass every
/// document.
fn misplaced_test(child: &Element, allowed: &[&str]) -> Option<(Origin, xpath::Error)> {
    let attribute = ["test", "context"].into_iter().find(|attribute| child.get(attribute).is_some());
    let holds_test = || !is_variable(child) && child.node().descendants_and_self().any(|it| it.value("test").is_some());
    let problem = match child.vocabulary {
        Vocabulary::Schematron if !allowed.contains(&child.name) && holds_test() => "is not allowed there",
        Vocabulary::Foreign if attribute.is_some() && ["assert", "report", "rule"].contains(&child.name) => {
            "is not in Schematron's namespace"
        }
        _ => return None,
    };
    Some((Origin::new(child, attribute.unwrap_or("id")), xpath::Error::unable(format!("<{}> {problem}", child.name))))
}

fn is_variable(element: &Element) -> bool {
    element.is("let") || element.is("param") || element.is_xslt("variable") || element.is_xslt("param")
}

struct Compiler<'a> {
    namespaces: Namespaces,
    xpath1: bool,
    /// The static context of each file of the schema, against whose URL `document()` resolves.
    statics: FxHashMap<String, Arc<StaticContext>>,
    declarations: Declarations,
    diagnostics: FxHashMap<&'a str, &'a Element>,
    size: Size,
}

impl Compiler<'_> {
    fn scope<'s>(&'s mut self, element: &Element, variables: &'s [(Name, Variable)]) -> Scope<'s> {
        let uri = &element.file.uri;
        let statics = self.statics.entry(uri.clone()).or_insert_with(|| {
            Arc::new(StaticContext {
                namespaces: self.namespaces.clone(),
                base: Some(uri.clone()),
                xpath1: self.xpath1,
            })
        });
        Scope::new(statics, &self.declarations).with_variables(variables)
    }

    /// The name that an element declares. One with an unbound prefix declares nothing, and is an error wherever it is
    /// used.
    fn name(&self, element: &Element) -> Option<Name> {
        self.namespaces.name(element.token("name")?).ok()
    }

    /// Declares the variables among these elements as global. Those of one pattern are seen by the others too.
    fn declare<'e>(&mut self, elements: impl Iterator<Item = &'e Element>) -> Vec<(&'e Element, Name, Variable)> {
        let declare = |element: &'e Element| {
            let (name, variable) = (self.name(element)?, self.declarations.declare(true));
            self.declarations.publish(name, variable);
            Some((element, name, variable))
        };
        elements.filter(|element| is_variable(element)).filter_map(declare).collect()
    }

    fn define(&mut self, element: &Element, variable: Variable, variables: &[(Name, Variable)]) {
        let is_markup = |child: &Element| child.vocabulary == Vocabulary::Foreign;
        let is_literal = || element.node().descendant_elements().all(|node| node.name().namespace() != XSLT_NAMESPACE);
        let value = if !element.children().any(is_markup) || !is_literal() {
            xslt::variable(element).and_then(|text| self.scope(element, variables).expression(&text))
        } else if element.token("as").is_none() {
            return self.declarations.define_as_content(variable, &element.file, element.id);
        } else {
            // With a type, the value is the nodes themselves, and not a tree that holds them.
            let content = self.declarations.declare(true);
            self.declarations.define_as_content(content, &element.file, element.id);
            let nodes = xslt::converted(element, "$content/(* | text()[normalize-space()])".into());
            self.scope(element, &[(Name::new("", "content"), content)]).expression(&nodes)
        };
        self.declarations.define(variable, element.token("name").unwrap_or_default(), value);
    }

    /// Compiles the functions, keys and accumulators among these elements.
    fn define_xslt<'e>(&mut self, elements: impl Iterator<Item = &'e Element>) {
        let named: Vec<(&Element, Name)> = elements.filter_map(|it| Some((it, self.name(it)?))).collect();
        let parameters = |compiler: &Self, function| {
            xslt::parameters(function).filter_map(|it| compiler.name(it)).collect::<Vec<_>>()
        };
        for &(function, name) in named.iter().filter(|(element, _)| element.is_xslt("function")) {
            self.declarations.declare_function(name, parameters(self, function).len());
        }
        for (element, name) in named {
            if element.is_xslt("function") {
                let parameters = parameters(self, element);
                let body =
                    xslt::function_body(element).and_then(|text| self.scope(element, &[]).function(&parameters, &text));
                self.declarations.define_function(name, parameters.len(), body);
            } else if element.is_xslt("key") {
                let scope = self.scope(element, &[]);
                let patterns = scope.patterns(element.get("match").unwrap_or_default());
                let value = xslt::attribute_or_content(element, "use").and_then(|text| scope.expression(&text));
                self.declarations.define_key(name, patterns, value);
            } else if element.is_xslt("accumulator") {
                let accumulator = xslt::accumulator(element, &self.scope(element, &[]));
                self.declarations.define_accumulator(name, accumulator);
            }
        }
    }

    fn rule(&mut self, element: &Element, pattern: &Element, variables: &mut Variables) -> Result<Rule, Error> {
        let origin = Origin::new(element, "context");
        let contexts = match element.get("visit-each") {
            Some(_) => Err(xpath::Error::unable("@visit-each is not supported")),
            None => self.scope(element, variables).patterns(element.get("context").unwrap_or_default()),
        };
        let mut broken = contexts.as_ref().err().map(|error| (origin.clone(), error.clone()));
        let (outer, mut assertions) = (variables.len(), Vec::new());
        for child in element.children() {
            if let Some(name) = self.name(child).filter(|_| is_variable(child)) {
                let variable = self.declarations.declare(false);
                self.define(child, variable, variables);
                variables.push((name, variable));
            } else if child.is("assert") || child.is("report") {
                let assertion = self.assertion(child, (element, pattern), variables)?;
                let error = assertion.as_ref().map_or_else(Some, |assertion| assertion.message.error());
                broken = broken.or_else(|| error.map(|error| (Origin::new(child, "test"), error.clone())));
                assertions.extend(assertion);
            }
        }
        broken = broken.or_else(|| first_error(element, &["assert", "report"]));
        variables.truncate(outer);
        Ok(Rule { pattern: 0, exclusion_group: 0, contexts: contexts.unwrap_or_default(), assertions, origin, broken })
    }

    /// Compiles an `assert` or a `report`. The outer error makes the schema unusable, and the inner one only this
    /// assertion.
    fn assertion(
        &mut self,
        element: &Element,
        (rule, pattern): (&Element, &Element),
        variables: &Variables,
    ) -> Result<Result<Assertion, xpath::Error>, Error> {
        let mut diagnostics = Vec::new();
        for id in chars::tokens(element.get("diagnostics").unwrap_or_default()) {
            let own = pattern.all("diagnostic").find(|diagnostic| diagnostic.token("id") == Some(id));
            if let Some(diagnostic) = own.or_else(|| self.diagnostics.get(id).copied()) {
                self.size.add(diagnostic.weight())?;
                diagnostics.push(Message::compile(diagnostic, &self.scope(diagnostic, variables)));
            }
        }
        let scope = self.scope(element, variables);
        let text = element.get("test").unwrap_or_default();
        Ok(scope.condition(text).map(|test| Assertion {
            test,
            test_text: chars::collapse(text).into_owned(),
            fires_when: element.is("report"),
            severity: severity(element, rule),
            message: Message::compile(element, &scope),
            diagnostics,
            see: element.token("see").or(rule.token("see")).map(String::from),
            origin: Origin::new(element, "test"),
        }))
    }
}
