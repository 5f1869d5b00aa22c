//! Citation schemes that do not fit their text.
//!
//! A `cRefPattern` is read as a chain of levels, one for each of its variables, and so becomes a `citeStructure`.

use std::sync::LazyLock;

use regex::Regex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::continues;
use crate::base::phrase::{counted, quoted};
use crate::base::rule::{Defect, Layer, Mends, Rule, Severity};
use crate::checks::tei_elements::children;
use crate::engines::xpath::{self, Expression, Namespaces, Session};
use crate::engines::xsd_regex::Matcher;
use crate::tei::NAMESPACE;
use crate::xml::{Document, Fault, Node, NodeId, Site, chars};

pub const CITATION: Rule = Rule {
    id: "proofing/citation",
    layer: Layer::Proofing,
    defect: Defect::DoubtfulValue,
    severity: Severity::Warning,
    mends: Mends::None,
    summary: "A citation scheme finds nothing, or gives one reference to two places.",
    explanation: "<cRefPattern> and <citeStructure> tell CTS and DTS servers how a reference such as 2.14 leads to a \
        passage. If the path finds nothing, no passage can be cited. That mostly comes of a header that was copied \
        from a text with other divisions. If two places have one reference, one of them cannot be reached.\n\n\
        Mend the path, add the level that tells the places apart, or renumber one of them. To see what a path \
        finds:\n\n    teiscope xpath '/TEI/text/body/div/@n' FILE\n\n\
        A <cRefPattern> is followed if it has the form #xpath(…) and compares its variables with attributes.",
};

/// More references than this that each stand for two places are a fault of the scheme, and not of the places.
const REPORTED_APART: usize = 5;

/// A comparison of an attribute with a variable, or a variable that gives a position.
static VARIABLE: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"(@[\w:.-]+)\s*(?:=|eq)\s*(?:'\$\d'|"\$\d"|\$\d)|\[\s*\$\d\s*\]"#).ok());

/// One level of a scheme, with those below it.
struct Level<'d> {
    /// The attribute that has the path.
    site: Site,
    declaration: Node<'d>,
    /// Selects the places, from each place of the level above.
    path: String,
    /// Gives each place its part of the reference, if that can be known.
    label: Option<String>,
    delimiter: &'d str,
    below: Vec<Level<'d>>,
}

/// A node of the text, and its whole reference.
type Place<'d> = (Node<'d>, Option<String>);

struct Checker<'d, 'f> {
    document: &'d Document,
    session: Session<'d>,
    /// The faults in numbering, which say better what is wrong with a repeated number.
    misnumbered: FxHashMap<NodeId, &'f Fault>,
    /// The places that have each reference of the scheme at hand.
    references: FxHashMap<String, Node<'d>>,
    /// Patterns repeat each other's upper levels, whose faults are reported once.
    reported: FxHashSet<String>,
    faults: Vec<Fault>,
}

/// Follows every citation scheme of the header. `numbering` has the faults in `@n`, from which some of these follow.
pub fn check(document: &Document, numbering: &[Fault]) -> Vec<Fault> {
    let root = document.root_element();
    let declarations = children(root, "teiHeader").flat_map(|header| children(header, "encodingDesc"));
    let declarations: Vec<Node<'_>> = declarations.flat_map(|it| children(it, "refsDecl")).collect();
    // A text that is yet to be written, or is not all here, may have what the scheme looks for.
    let has_content = |node: Node<'_>| node.value("n").is_some() || node.is_text() && !chars::is_blank(node.text());
    if declarations.is_empty()
        || !children(root, "text").flat_map(Node::descendants).any(has_content)
        || root.descendants().any(Node::is_stand_in)
    {
        return Vec::new();
    }
    let misnumbered = numbering.iter().filter_map(|fault| Some((fault.site.node?, fault))).collect();
    let (references, reported, faults) = Default::default();
    let mut checker = Checker { document, session: Session::new(document), misnumbered, references, reported, faults };
    let top = [(document.root(), Some(String::new()))];
    for declaration in declarations {
        for pattern in children(declaration, "cRefPattern") {
            checker.references.clear();
            checker.faults.extend(broken_match_pattern(pattern));
            Level::of_pattern(pattern).iter().for_each(|level| checker.follow(level, &top, ""));
        }
        checker.references.clear();
        Level::of_structures(declaration).iter().for_each(|level| checker.follow(level, &top, ""));
    }
    checker.faults
}

fn broken_match_pattern(pattern: Node<'_>) -> Option<Fault> {
    let attribute = pattern.attribute("matchPattern")?;
    // Citation servers take the regular expressions of their own languages, which know more than XPath's.
    let error =
        Matcher::new(attribute.value(), "").err().filter(|_| fancy_regex::Regex::new(attribute.value()).is_err())?;
    let message = format!("no reference can match {}, which is not a regular expression", quoted(attribute.value()));
    Some(Fault::new(&CITATION, attribute, message).help(format!("Mend it: {error}.")))
}

impl<'d> Level<'d> {
    fn of_structures(parent: Node<'d>) -> Vec<Self> {
        let level = |declaration: Node<'d>| {
            let path = declaration.attribute("match")?;
            Some(Self {
                site: path.into(),
                declaration,
                path: path.value().into(),
                label: declaration.value("use").map(String::from),
                delimiter: declaration.value("delim").unwrap_or_default(),
                below: Self::of_structures(declaration),
            })
        };
        children(parent, "citeStructure").filter_map(level).collect()
    }

    /// `None` if the pattern points elsewhere, or uses its variables in a way that cannot be run backwards.
    fn of_pattern(declaration: Node<'d>) -> Option<Self> {
        let attribute = declaration.attribute("replacementPattern")?;
        let written = chars::trim(attribute.value()).strip_prefix("#xpath(")?.strip_suffix(')')?;
        let variable = VARIABLE.as_ref()?;
        let level = |path: String, label: Option<&str>, below: Option<Self>| {
            let (label, below) = (label.map(String::from), Vec::from_iter(below));
            Self { site: attribute.into(), declaration, path, label, delimiter: ".", below }
        };
        let for_any_value = |path: &str| variable.replace_all(path, "$1").into_owned();
        let whole = Some(for_any_value(written)).filter(|path| !path.contains('$'))?;
        let (mut steps, mut start) = (Vec::new(), 0);
        for found in variable.captures_iter(written).take(9) {
            let end = found.get(0)?.end();
            let Some(rest) = written[end..].trim_start().strip_prefix(']').filter(|_| found.get(1).is_some()) else {
                break;
            };
            let path = written.get(start..written.len() - rest.len())?;
            // Only a path that leads down, and ends each step at its variable, can be taken level by level.
            let is_plain =
                path.matches('[').count() == path.matches(']').count() && !path.contains('|') && !path.contains("::");
            if !is_plain || !(rest.is_empty() || rest.starts_with('/')) {
                break;
            }
            steps
                .push((format!("{}{}", if start > 0 { "." } else { "" }, for_any_value(path)), found.get(1)?.as_str()));
            start = written.len() - rest.len();
        }
        if start < written.len() {
            return Some(level(whole, None, None));
        }
        steps.into_iter().rev().fold(None, |below, (path, label)| Some(level(path, Some(label), below)))
    }

    fn compile(&self, text: &str) -> Result<Expression, xpath::Error> {
        let declared = self.declaration.namespaces().filter(|(prefix, _)| !prefix.is_empty());
        let namespaces = Namespaces::new(NAMESPACE).bind("tei", NAMESPACE);
        Expression::compile(text, &declared.fold(namespaces, |all, (prefix, uri)| all.bind(prefix, uri)))
    }
}

impl<'d> Checker<'d, '_> {
    /// `way` is the path to the places `above`, which tells this level from all others.
    fn follow(&mut self, level: &Level<'d>, above: &[Place<'d>], way: &str) {
        let way = if way.is_empty() { level.path.clone() } else { format!("{way}/{}", level.path).replace("/./", "/") };
        let name = level.declaration.written_name();
        let places = match self.places(level, above) {
            Ok(places) if !places.is_empty() => places,
            Ok(_) => {
                let label = level.label.as_ref().filter(|label| !level.path.contains(*label));
                let label = label.map(|label| format!(" and has {label}")).unwrap_or_default();
                let fault = Fault::new(&CITATION, level.site, format!("<{name}> finds nothing in the text"));
                return self.report(way.clone(), fault.help(format!("No element is at {way}{label}.")));
            }
            Err(error) if !error.is_invalid() => {
                let fault = Fault::new(&CITATION, level.site, format!("<{name}> could not be followed: {error}"));
                let help = "Simplify its XPath, or leave this rule out with --ignore.".to_owned();
                return self.report(way, fault.defect(Defect::Unchecked).help(help).unchecked());
            }
            Err(error) => {
                let fault = Fault::new(&CITATION, level.site, format!("<{name}> finds nothing, as its XPath is wrong"));
                return self.report(way, fault.help(format!("Mend it: {error}.")));
            }
        };
        let (mut distinct, mut clashes) = (Vec::new(), Vec::new());
        for (node, reference) in places {
            let first = reference.as_ref().map(|it| *self.references.entry(it.clone()).or_insert(node));
            match first.filter(|first| *first != node && !continues(node)) {
                // What lies within the second place clashes only as a consequence.
                Some(first) => clashes.push((first, node, reference.unwrap_or_default())),
                None => distinct.push((node, reference)),
            }
        }
        self.report_clashes(level, &way, clashes);
        level.below.iter().filter(|_| !distinct.is_empty()).for_each(|below| self.follow(below, &distinct, &way));
    }

    /// The places of a level that have a label.
    fn places(&self, level: &Level<'d>, above: &[Place<'d>]) -> Result<Vec<Place<'d>>, xpath::Error> {
        let label = level.label.as_deref().unwrap_or("'?'");
        [&level.path, label].into_iter().try_for_each(|part| level.compile(part).map(drop))?;
        // A label may be a position, so it is worked out along with its place.
        let pairs = level.compile(&format!("({}) ! (., string-join(({label}) ! string(), ' '))", level.path))?;
        let mut places = Vec::new();
        for (parent, reference) in above {
            for [place, label] in self.session.evaluate_at(&pairs, (*parent).into())?.as_chunks().0 {
                let label = chars::trim(&label.value);
                let Some(node) = place.site.and_then(|site| site.node).filter(|_| !label.is_empty()) else { continue };
                let reference = reference.as_deref().filter(|_| level.label.is_some()).map(|above| {
                    let is_top = above.is_empty() && level.declaration.name().local() == "cRefPattern";
                    format!("{above}{}{label}", if is_top { "" } else { level.delimiter })
                });
                places.push((self.document.node(node), reference));
            }
            if places.len() > self.document.node_count() {
                return Err(xpath::Error::unable("it finds the same places again under each place of the level above"));
            }
        }
        Ok(places)
    }

    fn report_clashes(&mut self, level: &Level<'d>, way: &str, clashes: Vec<(Node<'d>, Node<'d>, String)>) {
        let cause = |first: Node<'_>, second: Node<'_>| {
            [second, first].iter().find_map(|it| self.misnumbered.get(&it.id())).map(|fault| fault.site)
        };
        let clashes: Vec<_> =
            clashes.into_iter().map(|(first, second, it)| (first, second, it, cause(first, second))).collect();
        let (explained, own): (Vec<_>, Vec<_>) = clashes.into_iter().partition(|(.., cause)| cause.is_some());
        let are_siblings = own.iter().all(|(first, second, ..)| first.parent() == second.parent());
        let is_of_scheme = own.len() > if are_siblings { REPORTED_APART } else { 1 };
        if let Some((first, second, reference, _)) = own.first().filter(|_| is_of_scheme) {
            let name = level.declaration.written_name();
            let help = format!(
                "{} cannot be cited. Add the level that tells them apart, or renumber them.",
                counted(own.len(), "place")
            );
            let fault = Fault::new(
                &CITATION,
                level.site,
                format!("<{name}> gives one reference to several places, such as {}", quoted(reference)),
            )
            .related(first.start_tag(), "the first place with this reference")
            .related(second.start_tag(), "the second");
            self.report(way.into(), fault.help(help));
        }
        for (first, second, reference, cause) in explained.into_iter().chain(own.into_iter().filter(|_| !is_of_scheme))
        {
            let fault =
                Fault::new(&CITATION, second, format!("the reference {} leads to two places", quoted(&reference)))
                    .subject(reference)
                    .related(first.start_tag(), "the first place with this reference")
                    .help("Give each a number of its own.".to_owned());
            self.report(second.id().0.to_string(), fault.follows(cause));
        }
    }

    fn report(&mut self, key: String, fault: Fault) {
        if self.reported.insert(key) {
            self.faults.push(fault);
        }
    }
}
