//! Applies one profile to one document, in one walk.

mod count;
mod header;
mod rows;
mod value;
mod xpath;

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::Subject;
use super::definition::{Action, Demand, Profile, ProfileRule};
use super::table::CellContext;
use crate::base::phrase::quoted;
use crate::base::rule::{Defect, Layer, Severity};
use crate::engines::xpath::Boundary;
use crate::files::FileSystem;
use crate::tei::NAMESPACE;
use crate::xml::{Attribute, Fault, Mend, Name, Node, NodeId, Site};

/// How many names of unlisted elements an outcome keeps.
const UNLISTED_KEPT: usize = 6;

/// A column of the profile's table, as this run reads it.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub is_applied: bool,
    pub context: CellContext<'a>,
}

/// What the tree is, and so which rules can be decided in it.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// A document that is in no corpus, or has all its members in its own file.
    Alone,
    /// A corpus with stand-ins for its members.
    Root(&'a Boundary),
    /// A member by itself, for what is demanded of each document.
    Member(&'a Boundary),
    /// A corpus with just one member, whose root element this is.
    Joined(&'a Boundary, NodeId),
    /// A corpus with all its members, for what the other views could not decide.
    Expanded(&'a Boundary),
}

/// One application of one profile to one tree.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub files: &'a dyn FileSystem,
    pub profile: &'a Profile,
    pub subject: &'a Subject<'a>,
    pub columns: &'a [Column<'a>],
    /// Whether breaches become faults.
    pub reports: bool,
    /// Whether rows and errors are counted for the [`Fit`](super::Fit), whatever is selected.
    pub measures: bool,
    pub view: View<'a>,
}

/// What a run has found.
#[derive(Default)]
pub struct Outcome {
    pub faults: Vec<Fault>,
    pub dependencies: Vec<PathBuf>,
    /// The breaches of each rule.
    pub breaches: Vec<Tally>,
    /// The uses of each row.
    pub uses: Vec<Tally>,
    /// The first few elements that a list of elements lacks.
    pub unlisted_elements: Vec<Name>,
    /// A rule was left for [`View::Expanded`].
    pub wants_expanded: bool,
}

/// How often a rule is broken or a row is used.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub count: u32,
    /// The first in the document's own file.
    pub first: Option<NodeId>,
}

impl Tally {
    fn add(&mut self, node: Node<'_>) {
        self.count += 1;
        if self.first.is_none() && node.is_own() {
            self.first = Some(node.id());
        }
    }
}

/// What is said of a breach, unless the rule has words of its own.
#[derive(Default)]
struct Wording {
    message: String,
    help: Option<String>,
    /// For `{value}` in the rule's own message.
    value: String,
    /// Ends either message.
    suggestion: String,
    severity: Option<Severity>,
    /// Where it points, if not at the element or the rule's attribute.
    site: Option<Site>,
    /// The defect and the subject of the fault, where the kind of rule does not settle them.
    cause: Option<(Defect, String)>,
    mend: Option<Mend>,
}

impl Wording {
    fn new(message: String, help: impl Into<Option<String>>) -> Self {
        Self { message, help: help.into(), ..Self::default() }
    }
}

/// What a run does with the breaches of one rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Interest {
    None,
    Tally,
    Report,
}

struct Walk<'a> {
    run: &'a Run<'a>,
    outcome: Outcome,
    /// For each rule.
    interests: Vec<Interest>,
    /// For each rule that counts, its scopes that are still open.
    scopes: Vec<Vec<count::OpenScope<'a>>>,
    /// For each column, the end of the last element that it refused.
    covered: Vec<NodeId>,
    /// These wait for the end of the walk, each with its rule.
    pointers: Vec<(usize, Attribute<'a>)>,
    accepted: FxHashSet<(usize, NodeId)>,
    tested: Vec<(usize, Node<'a>)>,
    has_unread: bool,
}

impl<'a> Run<'a> {
    pub fn outcome(&'a self) -> Outcome {
        let rules = &self.profile.rules;
        let (breaches, uses) =
            (vec![Tally::default(); rules.len()], vec![Tally::default(); self.profile.table.rows.len()]);
        let mut walk = Walk {
            run: self,
            outcome: Outcome { breaches, uses, ..Outcome::default() },
            interests: rules.iter().map(|rule| self.interest(rule)).collect(),
            scopes: rules.iter().map(|_| Vec::new()).collect(),
            covered: vec![NodeId(0); self.columns.len()],
            pointers: Vec::new(),
            accepted: FxHashSet::default(),
            tested: Vec::new(),
            has_unread: false,
        };
        walk.elements();
        walk.close_scopes();
        walk.follow_pointers();
        if !matches!(self.view, View::Joined(..)) {
            walk.header();
        }
        walk.xpath_tests();
        walk.outcome
    }

    fn layer(&self) -> Layer {
        if self.profile.file.is_some() { Layer::House } else { Layer::OpenEdition }
    }

    fn interest(&self, rule: &ProfileRule) -> Interest {
        let holds = rule.columns.is_empty() || rule.columns.iter().any(|column| self.columns[*column].is_applied);
        let is_in_view = match (self.view, &rule.demand) {
            (View::Joined(..) | View::Expanded(_), Demand::Fields(_) | Demand::Application { .. }) => false,
            (View::Expanded(_), Demand::Limit(limit)) => limit.points_to.is_some(),
            (View::Expanded(_), Demand::Forbid | Demand::Elements(_)) => false,
            _ => true,
        };
        if self.reports && holds && is_in_view && self.subject.selection.wants(&rule.id) {
            Interest::Report
        } else if self.measures && rule.severity == Severity::Error {
            Interest::Tally
        } else {
            Interest::None
        }
    }
}

impl<'a> Walk<'a> {
    fn elements(&mut self) {
        let (profile, root) = (self.run.profile, self.run.subject.document.root());
        let actions = |mark: usize| profile.actions.get(mark).into_iter().flatten();
        actions(0).for_each(|action| self.act(*action, root, root.id()));
        let mut pass = profile.matcher.start();
        // The corpus header is not walked with a member, since it is checked with the corpus's own file.
        let top = if let View::Joined(_, member) = self.run.view { root.document().node(member) } else { root };
        for element in way_to(top).into_iter().chain(top.descendant_elements()) {
            if element.is_stand_in() {
                self.has_unread |= element.is_unread();
                self.excuse_scopes(element);
                continue;
            }
            for &(mark, scope) in pass.visit(element) {
                actions(mark.0).for_each(|action| self.act(*action, element, scope));
            }
        }
    }

    /// Whether a rule accepts an element as the target of its pointers.
    fn accepts(&self, rule: usize, target: Node<'a>) -> bool {
        if self.is_in_scope(target.id()) {
            return self.accepted.contains(&(rule, target.id()));
        }
        let (profile, mut pass) = (self.run.profile, self.run.profile.matcher.start());
        way_to(target).into_iter().filter(|outer| *outer != target).for_each(|outer| _ = pass.visit(outer));
        let mut actions = pass.visit(target).iter().filter_map(|(mark, _)| profile.actions.get(mark.0)).flatten();
        actions.any(|action| matches!(action, Action::Accept(accepting) if *accepting == rule))
    }

    fn act(&mut self, action: Action, element: Node<'a>, scope: NodeId) {
        match action {
            Action::UseRow(_) if matches!(self.run.view, View::Expanded(_)) => {}
            Action::UseRow(row) => self.use_row(row, element),
            Action::Check(rule) | Action::OpenScope(rule) | Action::Accept(rule)
                if self.interests[rule] == Interest::None => {}
            Action::OpenScope(rule) => self.open_scope(rule, element),
            Action::Accept(rule) => self.accepted.extend([(rule, element.id())]),
            Action::Check(rule) => match &self.rule(rule).demand {
                Demand::Forbid => self.forbid(rule, element),
                Demand::Count { .. } => self.count(rule, element, scope),
                Demand::Elements(allowed) if !allowed.contains(&element.name()) => {
                    self.unlisted_element(rule, element, allowed)
                }
                Demand::Limit(limit) => self.limit(rule, limit, element),
                Demand::Test { .. } => self.tested.push((rule, element)),
                Demand::Elements(_) | Demand::Fields(_) | Demand::Application { .. } => {}
            },
        }
    }

    /// Whether the node belongs to the document that is being checked, and not to the corpus around it.
    fn is_in_scope(&self, node: NodeId) -> bool {
        let View::Joined(_, scope) = self.run.view else { return true };
        (scope..self.run.subject.document.node(scope).end()).contains(&node)
    }

    fn rule(&self, position: usize) -> &'a ProfileRule {
        &self.run.profile.rules[position]
    }

    fn forbid(&mut self, position: usize, element: Node<'a>) {
        let rule = self.rule(position);
        if rule.attribute.as_ref().is_some_and(|(name, _)| element.attribute_named(*name).is_none()) {
            return;
        }
        self.breach(position, element, || {
            let attribute = rule.reported_attribute.and_then(|name| element.attribute_named(name));
            let value = attribute.map_or(element.text(), Attribute::value);
            Wording {
                value: quoted(value),
                ..Wording::new(format!("{} is not allowed{}", rule.construct, rule.place), None)
            }
        });
    }

    fn unlisted_element(&mut self, position: usize, element: Node<'a>, allowed: &FxHashSet<Name>) {
        let name = element.name();
        // A stretch of foreign markup is one fault.
        let is_unlisted_foreign = |name: Name| name.namespace() != NAMESPACE && !allowed.contains(&name);
        if is_unlisted_foreign(name)
            && element.parent_element().is_some_and(|parent| is_unlisted_foreign(parent.name()))
        {
            return;
        }
        if self.outcome.unlisted_elements.len() < UNLISTED_KEPT && !self.outcome.unlisted_elements.contains(&name) {
            self.outcome.unlisted_elements.push(name);
        }
        let (place, profile) = (&self.rule(position).place, &self.run.profile.name);
        self.breach(position, element, || {
            let message =
                format!("<{}> is not among the elements that {profile} allows{place}", element.written_name());
            Wording::new(message, "Use a listed element, or add this one to the profile.".to_string())
        });
    }

    /// Tallies a breach, and words it only if it is to be reported.
    fn breach(&mut self, position: usize, element: Node<'a>, wording: impl FnOnce() -> Wording) {
        self.outcome.breaches[position].add(element);
        if self.interests[position] != Interest::Report {
            return;
        }
        let (rule, wording) = (self.rule(position), wording());
        let fill = |own: &String| {
            let parts =
                own.split("{value}").map(|part| part.replace("{element}", &format!("<{}>", element.written_name())));
            parts.collect::<Vec<_>>().join(&wording.value)
        };
        let message = rule.message.as_ref().map_or(wording.message, fill) + &wording.suggestion;
        let site = wording.site.unwrap_or_else(|| site(element, rule.reported_attribute));
        let (defect, subject) = wording.cause.unwrap_or_else(|| match rule.demand {
            Demand::Test { .. } => (Defect::FailedTest, rule.construct.clone()),
            Demand::Fields(_) | Demand::Application { .. } => (Defect::MissingElement, wording.value.clone()),
            _ => (Defect::Forbidden, rule.construct.clone()),
        });
        let (kind, severity) = ((self.run.layer(), defect), wording.severity.unwrap_or(rule.severity));
        let fault = Fault::of(rule.id.clone(), kind, severity, site, message).subject(subject).mend(wording.mend);
        self.outcome.faults.push(fault.help(rule.help.as_ref().map(fill).or(wording.help)));
    }
}

/// The elements from the root down to this node.
fn way_to(node: Node<'_>) -> Vec<Node<'_>> {
    let mut way: Vec<Node<'_>> = std::iter::once(node).chain(node.ancestors()).filter(|it| it.is_element()).collect();
    way.reverse();
    way
}

fn site(element: Node<'_>, reported_attribute: Option<Name>) -> Site {
    reported_attribute.and_then(|name| element.attribute_named(name)).map_or_else(|| element.into(), Site::from)
}
