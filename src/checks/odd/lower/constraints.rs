//! From `constraintSpec`s to Schematron patterns.

use rustc_hash::FxHashSet;

use super::Lowerer;
use crate::base::phrase::quoted;
use crate::checks::odd::classes::Attribute;
use crate::checks::odd::slip::{NO_EFFECT, UNKNOWN_NAME};
use crate::checks::odd::spec::{Kind, Spec};
use crate::checks::odd::syntax::{Mode, child, children, descendants, ident, is_prose, mode, token};
use crate::checks::odd::tag::{Tag, XSLT};
use crate::engines::schematron::{self, OLD_NAMESPACE};
use crate::tei::NAMESPACE;
use crate::xml::{EXAMPLES_NAMESPACE, Name, Node, XML_NAMESPACE, chars};

/// The prefixes that rules may use without declaring them.
const USUAL_PREFIXES: [(&str, &str); 3] =
    [("tei", NAMESPACE), ("teix", EXAMPLES_NAMESPACE), ("xs", "http://www.w3.org/2001/XMLSchema")];

/// Which `constraintSpec` a Schematron pattern was made of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    /// The id of the pattern.
    pub id: String,
    /// The key of the specification that has it; empty if the schema does.
    pub spec: String,
    pub attribute: Option<String>,
    pub ident: String,
}

/// The Schematron that is embedded in the grammar.
#[derive(Default)]
pub struct Rules<'d> {
    pub tags: Vec<Tag>,
    pub prefixes: Vec<(String, &'d str)>,
    pub constraints: Vec<Constraint>,
    ids: FxHashSet<String>,
    abstracts: FxHashSet<&'d str>,
}

/// A `constraintSpec` that is in force, with the specification and the attribute that it belongs to.
struct ActiveConstraint<'d, 'a> {
    node: Node<'d>,
    spec: Option<&'d Spec<'d>>,
    attribute: Option<&'a Attribute<'d>>,
}

impl<'d> Lowerer<'d, '_> {
    pub(super) fn rules(&self) -> Rules<'d> {
        let (active, mut rules) = (self.active(), Rules::default());
        let bodies = active.iter().filter_map(|active| child(active.node, "constraint"));
        let mut bodies: Vec<Node<'d>> = self.merged.preambles.iter().copied().chain(bodies).collect();
        bodies.sort_by_key(|body| !self.slips.is_own(*body));
        let inherited = self.merged.sources.iter().flat_map(|source| &source.constraints);
        let declarers = bodies.iter().chain(inherited).flat_map(|body| body.descendant_elements());
        let declared =
            declarers.filter(|it| is_schematron(*it, "ns")).filter_map(|it| token(it, "prefix").zip(token(it, "uri")));
        let in_scope = bodies.iter().flat_map(|body| body.child_elements()).flat_map(Node::namespaces);
        for (prefix, namespace) in declared.chain(in_scope).chain(USUAL_PREFIXES) {
            let is_free = chars::is_ncname(prefix) && !prefix.starts_with("xml") && !namespace.is_empty();
            if is_free && rules.prefixes.iter().all(|(known, _)| known != prefix) {
                rules.prefixes.push((prefix.into(), namespace));
            }
        }
        let preambles = self.merged.preambles.iter().flat_map(|preamble| preamble.child_elements());
        rules.tags.extend(preambles.filter(|it| !is_prose(*it) && !is_schematron(*it, "ns")).map(Tag::copy));
        let patterns = bodies.iter().flat_map(|body| body.child_elements()).filter(|it| is_schematron(*it, "pattern"));
        rules.abstracts =
            patterns.filter(|it| token(*it, "abstract").is_some()).filter_map(|it| token(it, "id")).collect();
        active.iter().for_each(|active| self.add(active, &mut rules));
        let patterns = std::mem::take(&mut rules.tags);
        let declarations = rules.prefixes.iter().map(|(prefix, uri)| sch("ns").with("prefix", prefix).with("uri", uri));
        rules.tags = declarations.chain(patterns).collect();
        rules
    }

    fn active(&self) -> Vec<ActiveConstraint<'d, '_>> {
        let of_layers =
            |layers: &[Node<'d>]| self.combined(layers.iter().flat_map(|it| children(*it, "constraintSpec")));
        let elements = self.merged.specs.of_kind(Kind::Element);
        let in_use: Vec<&Attribute<'d>> = elements.flat_map(|element| self.classes.attributes(&element.key)).collect();
        let owners: FxHashSet<&str> = in_use.iter().map(|attribute| attribute.owner).collect();
        let (mut active, mut seen) = (Vec::new(), FxHashSet::default());
        for spec in self.merged.specs.iter() {
            let is_used = spec.kind != Kind::AttributeClass
                || owners.contains(&*spec.key)
                || self.slips.is_own(spec.node())
                || !self.classes.elements(&spec.key, None).is_empty();
            if !is_used {
                continue;
            }
            let own = spec.layers.iter().flat_map(|layer| children(*layer, "constraintSpec"));
            let own = self.combined(self.left_by_attributes(spec).into_iter().chain(own));
            active.extend(own.into_iter().map(|node| ActiveConstraint { node, spec: Some(spec), attribute: None }));
            for attribute in self.classes.attributes(&spec.key).iter().filter(|it| it.owner == spec.key) {
                let nodes = of_layers(&attribute.layers).into_iter();
                let nodes = nodes.filter(|node| seen.insert((std::ptr::from_ref(node.document()), node.id())));
                active.extend(nodes.map(|node| ActiveConstraint {
                    node,
                    spec: Some(spec),
                    attribute: Some(attribute),
                }));
            }
        }
        let own = self.combined(self.merged.constraints.iter().copied());
        active.extend(own.into_iter().map(|node| ActiveConstraint { node, spec: None, attribute: None }));
        active
    }

    /// The constraints of deleted or replaced attributes that have contexts of their own, which may lie elsewhere.
    fn left_by_attributes(&self, spec: &Spec<'d>) -> Vec<Node<'d>> {
        let [first, changes @ ..] = spec.layers.as_slice() else { return Vec::new() };
        let definitions = |layer: Node<'d>| children(layer, "attList").flat_map(|list| descendants(list, "attDef"));
        let constraints = |attribute: Node<'d>| children(attribute, "constraintSpec");
        let restated = changes.iter().flat_map(|layer| definitions(*layer)).flat_map(constraints);
        let restated: Vec<&str> = restated.map(ident).collect();
        let is_gone = |it: &Node<'d>| self.classes.attributes(&spec.key).iter().all(|kept| !kept.layers.contains(it));
        let stays = |it: &Node<'d>| {
            !restated.contains(&ident(*it)) && !children(*it, "constraint").flat_map(Node::child_elements).any(is_test)
        };
        definitions(*first)
            .filter(|it| !changes.is_empty() && is_gone(it))
            .flat_map(constraints)
            .filter(stays)
            .collect()
    }

    /// The constraints that are left when each has been added, changed, replaced or deleted.
    fn combined(&self, declarations: impl Iterator<Item = Node<'d>>) -> Vec<Node<'d>> {
        let mut all: Vec<Node<'d>> = Vec::new();
        for node in declarations {
            let (before, has_rules) = (all.len(), child(node, "constraint").is_some());
            if mode(node) == Mode::Change && !has_rules {
                continue;
            }
            // Two of one name that are both added side by side are both meant.
            all.retain(|known| {
                ident(*known) != ident(node) || mode(node) == Mode::Add && known.parent() == node.parent()
            });
            if mode(node) != Mode::Delete {
                all.push(node);
            } else if all.len() == before {
                let message = format!("the constraint {} is deleted, but is not declared here", quoted(ident(node)));
                let help = "Delete it within the specification of the element, class or attribute that has it.";
                self.slips.add(&NO_EFFECT, node, ident(node), || (message, Some(help.into())));
            }
        }
        all
    }

    fn add(&self, active: &ActiveConstraint<'d, '_>, rules: &mut Rules<'d>) {
        let parts: Vec<Node<'d>> = children(active.node, "constraint").flat_map(Node::child_elements).collect();
        let is_bare = parts.iter().any(|node| is_test(*node));
        let (bare, others): (Vec<Node<'d>>, _) =
            parts.iter().partition(|node| is_test(**node) || is_bare && is_schematron(**node, "let"));
        let context = if is_bare { self.context(active, rules) } else { String::new() };
        if !context.is_empty() {
            let rule = sch("rule").with("context", &context).with_children(bare.into_iter().map(Tag::copy));
            rules.add_pattern(sch("pattern").made_from(active.node).with_children([rule]), active);
        }
        for node in others {
            match Tag::copy(node) {
                tag if tag.namespace == XSLT => rules.tags.push(tag),
                tag if tag.namespace != schematron::NAMESPACE => {}
                tag if tag.name == "ns" => {}
                // P5 itself has such instances, and so has any ODD that deletes the class with their pattern.
                tag if tag.get("is-a").is_some_and(|model| !rules.abstracts.contains(model)) => {
                    let model = tag.get("is-a").unwrap_or_default();
                    let message = format!("there is no abstract pattern {}, so this one is left out", quoted(model));
                    self.slips.add(&UNKNOWN_NAME, node, model, || (message, None));
                }
                tag if tag.name == "pattern" => rules.add_pattern(tag, active),
                tag if tag.name == "rule" => {
                    rules.add_pattern(sch("pattern").made_from(node).with_children([tag]), active)
                }
                tag => rules.tags.push(tag),
            }
        }
        let is_known = |node: &Node<'_>| [schematron::NAMESPACE, OLD_NAMESPACE].contains(&node.name().namespace());
        let is_stated =
            child(active.node, "constraint").is_some_and(|it| !chars::is_blank(it.text()) || !parts.is_empty());
        if is_stated && !parts.iter().any(|node| is_known(node) || node.name().namespace() == XSLT) {
            let message =
                format!("the constraint {} is not in Schematron, and is not applied", quoted(ident(active.node)));
            let help = format!("Its rules must be in the namespace {}.", schematron::NAMESPACE);
            self.slips.add(&NO_EFFECT, active.node, ident(active.node), || (message, Some(help.into())));
        }
    }

    /// The context for tests that are in no rule: the elements or attributes whose specification holds them.
    fn context(&self, active: &ActiveConstraint<'d, '_>, rules: &mut Rules<'d>) -> String {
        let Some(spec) = active.spec else { return "/*".into() };
        let refers = |model: Option<Node<'_>>| {
            let mut nodes = model.into_iter().flat_map(Node::descendant_elements);
            nodes.any(|node| token(node, "key").or(token(node, "name")) == Some(spec.ident))
        };
        let members = self.classes.elements(&spec.key, None);
        let mut paths = Vec::new();
        for element in self.merged.specs.of_kind(Kind::Element) {
            let is_meant = match spec.kind {
                Kind::Element => element.key == spec.key,
                Kind::ModelClass | Kind::AttributeClass => members.iter().any(|member| member.key == element.key),
                Kind::Macro | Kind::Datatype => refers(element.content()),
            };
            if is_meant && active.attribute.is_none() {
                paths.push(rules.qualified(self.element_name(element)));
            }
            for attribute in self.classes.attributes(&element.key) {
                let datatype = || attribute.layers.iter().rev().find_map(|layer| child(*layer, "datatype"));
                let has_it = active.node.parent().is_some_and(|parent| attribute.layers.contains(&parent));
                if has_it || spec.kind == Kind::Datatype && refers(datatype()) {
                    let element = rules.qualified(self.element_name(element));
                    paths.push(format!("{element}/@{}", rules.qualified(self.attribute_name(attribute))));
                }
            }
        }
        paths.join(" | ")
    }
}

impl Rules<'_> {
    /// A pattern's id becomes the id of its findings, so it is made of names that an edit elsewhere leaves alone.
    fn add_pattern(&mut self, pattern: Tag, active: &ActiveConstraint<'_, '_>) {
        let (spec, attribute) = (active.spec.map(|spec| &*spec.key), active.attribute.map(|attribute| attribute.ident));
        let names: Vec<&str> = spec.into_iter().chain(attribute).chain([ident(active.node)]).collect();
        let made = || names.join("-").replace(|it: char| !chars::is_name_char(it) || it == ':', "_");
        let stem = pattern.get("id").map_or_else(made, String::from);
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        let id = std::iter::once(stem.clone()).chain(numbered).find(|id| !self.ids.contains(id)).unwrap_or_default();
        self.ids.insert(id.clone());
        self.tags.push(pattern.with("id", &id));
        let (spec, attribute) = (spec.unwrap_or_default().into(), attribute.map(String::from));
        self.constraints.push(Constraint { id, spec, attribute, ident: ident(active.node).into() });
    }

    /// The name as XPath writes it, with a prefix that is declared for the purpose if there is none.
    fn qualified(&mut self, name: Name) -> String {
        let prefix = match (name.namespace(), self.prefixes.iter().find(|(_, known)| *known == name.namespace())) {
            ("", _) => return name.local().into(),
            (XML_NAMESPACE, _) => "xml".into(),
            (_, Some((prefix, _))) => prefix.clone(),
            (namespace, None) => {
                let prefix = format!("odd-{}", self.prefixes.len());
                self.prefixes.push((prefix.clone(), namespace));
                prefix
            }
        };
        format!("{prefix}:{}", name.local())
    }
}

fn sch(name: &'static str) -> Tag {
    Tag::new(schematron::NAMESPACE, name)
}

fn is_test(node: Node<'_>) -> bool {
    ["assert", "report", "extends"].iter().any(|name| is_schematron(node, name))
}

fn is_schematron(node: Node<'_>, name: &str) -> bool {
    node.name().is(schematron::NAMESPACE, name) || node.name().is(OLD_NAMESPACE, name)
}
