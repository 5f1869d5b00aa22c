//! A table that says, for each construct, what each of several profiles makes of it.

use super::Verdict;
use super::wording::meant_value;
use crate::base::phrase::{listed, quoted};
use crate::base::rule::{Explanation, Mends};
use crate::tei::compare_versions;
use crate::xml::Name;

/// For each verdict that gives a finding: the name of its rule, a summary and an explanation.
const RULES: [(Verdict, &str, &str, &str); 4] = [
    (
        Verdict::Refused,
        "not-allowed",
        "The document uses a construct that the profile does not take.",
        "The profile's table says no to it, at least in the document's version of the schema. The finding names the \
         row and the profiles that allow it. Remove the construct, or check against the profile that you mean.",
    ),
    (
        Verdict::NeedsModel,
        "editorial-model",
        "The document uses a construct that only some editorial models have.",
        "Whether it is taken depends on the journal. If yours has the model that the finding names, say so with \
         --editorial-model and the finding goes.",
    ),
    (
        Verdict::Discouraged,
        "discouraged",
        "The document uses a construct that the profile takes in another form.",
        "It passes, but may not be understood as it is meant. The finding's help gives the form to use.",
    ),
    (
        Verdict::Ignored,
        "ignored",
        "The document holds something that the profile accepts but does not read.",
        "It does no harm, but its content is dropped. Nothing need be done, unless you rely on it.",
    ),
];

/// Constructs as rows, and profiles as columns.
#[derive(Default)]
pub struct Table {
    /// The names of profiles. A column gives findings when its profile is applied.
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

/// One construct, such as an element in some place.
pub struct Row {
    /// The heading under which it is listed.
    pub section: String,
    /// Its place and its construct, which tell it from all other rows.
    pub label: String,
    /// One for each column.
    pub cells: Vec<Cell>,
    /// Added to the help of its findings.
    pub(super) help: Option<String>,
    pub(super) reported_attribute: Option<Name>,
}

/// What one profile makes of one construct, such as `yes`, `model archaeology`, `yes from 1.6.2` or `yes, no from
/// 1.6.2`.
pub struct Cell {
    pub text: String,
    /// Never empty.
    clauses: Vec<Clause>,
}

struct Clause {
    verdict: Verdict,
    model: Option<String>,
    from: Option<String>,
}

/// The version of the schema and the editorial models under which a cell is read.
#[derive(Clone, Copy)]
pub struct CellContext<'a> {
    pub version: Option<&'a str>,
    pub models: &'a [String],
}

pub fn is_version(text: &str) -> bool {
    text.split('.').all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether `version` is `earliest` or later, where `2` is as late as `2.0`.
pub fn is_at_least(version: &str, earliest: &str) -> bool {
    compare_versions(version, earliest.trim_end_matches(".0")).is_ge()
        && (compare_versions(version, earliest).is_ge() || is_version(version))
}

impl Cell {
    pub fn parse(text: &str) -> Result<Self, String> {
        let clause = |clause: &str| {
            let words: Vec<&str> = clause.split_whitespace().collect();
            let (words, from) = match &words[..] {
                [before @ .., "from", version] if is_version(version) => (before, Some(version.to_string())),
                all => (all, None),
            };
            let verdict = Verdict::ALL.into_iter().find(|verdict| words.first() == Some(&verdict.name()));
            match (verdict, words) {
                (Some(verdict @ Verdict::NeedsModel), [_, model]) => {
                    Ok(Clause { verdict, model: Some(model.to_string()), from })
                }
                (Some(verdict), [_]) if verdict != Verdict::NeedsModel => Ok(Clause { verdict, model: None, from }),
                _ => Err(match meant_value(clause.trim(), Verdict::ALL.into_iter().map(Verdict::name)) {
                    Some(meant) => format!("{} is not a cell; did you mean {}?", quoted(text), quoted(meant)),
                    None => {
                        format!("{} is not a cell such as \"yes\", \"model NAME\" or \"no from 1.2\"", quoted(text))
                    }
                }),
            }
        };
        Ok(Self { text: text.into(), clauses: text.split(',').map(clause).collect::<Result<_, _>>()? })
    }

    /// The clause that holds for a version. An unknown version takes the first, and one that is earlier than every
    /// clause has none.
    fn clause(&self, version: Option<&str>) -> Option<&Clause> {
        let Some(version) = version else { return self.clauses.first() };
        self.clauses.iter().rfind(|clause| clause.from.as_ref().is_none_or(|from| is_at_least(version, from)))
    }

    pub fn verdict(&self, context: CellContext<'_>) -> Verdict {
        match self.clause(context.version) {
            Some(Clause { model: Some(model), .. }) if context.models.contains(model) => Verdict::Allowed,
            Some(clause) => clause.verdict,
            None => Verdict::Refused,
        }
    }

    pub fn models(&self) -> impl Iterator<Item = &str> {
        self.clauses.iter().filter_map(|clause| clause.model.as_deref())
    }

    pub fn depends_on_version(&self) -> bool {
        self.clauses.iter().any(|clause| clause.from.is_some())
    }
}

impl Table {
    /// The id of the rule that reports a verdict, if that gives a finding.
    pub fn rule_id(family: &str, verdict: Verdict) -> Option<String> {
        RULES.iter().find(|(of, ..)| *of == verdict).map(|(_, name, ..)| format!("{family}/{name}"))
    }

    pub fn explanations(&self, family: &str) -> Vec<Explanation> {
        let explanations = RULES.iter().filter(|_| !self.rows.is_empty()).filter_map(|&(verdict, _, summary, text)| {
            let (id, severity) = (Self::rule_id(family, verdict)?, verdict.severity()?);
            Some(Explanation { id, severity, mends: Mends::None, summary: summary.into(), text: text.into() })
        });
        explanations.collect()
    }

    /// The message and help for the use of a row in a column that does not simply allow it.
    pub fn complaint(&self, row: &Row, column: usize, context: CellContext<'_>) -> (String, Option<String>) {
        let (cell, name) = (&row.cells[column], &self.columns[column]);
        let version = context.version.filter(|_| cell.depends_on_version());
        let profile = version.map_or_else(|| name.clone(), |version| format!("{name}@{version}"));
        let model = cell.clause(context.version).and_then(|clause| clause.model.as_deref());
        let mut message = match (cell.verdict(context), model) {
            (Verdict::Refused, _) => format!("{} is not allowed in {profile}", row.label),
            (_, Some(model)) => format!("{} needs the {model} editorial model in {profile}", row.label),
            (verdict, None) => format!("{} is {} in {profile}", row.label, verdict.name()),
        };
        let allowing = row.cells.iter().zip(&self.columns).filter(|(_, other)| *other != name);
        let allowing = allowing.filter_map(|(cell, other)| match cell.verdict(context) {
            Verdict::Allowed => Some(other.clone()),
            Verdict::NeedsModel if model.is_none() => {
                Some(format!("{other} ({} model)", cell.clause(context.version)?.model.as_ref()?))
            }
            _ => None,
        });
        let in_other_version = cell
            .clauses
            .iter()
            .filter(|clause| clause.verdict == Verdict::Allowed)
            .find_map(|clause| clause.from.as_ref());
        let in_other_version = in_other_version.map(|from| format!("{name} from {from}"));
        let allowing = listed(in_other_version.into_iter().chain(allowing), "and");
        if !allowing.is_empty() {
            message += &format!("; allowed in {allowing}");
        }
        let sentences = [
            row.help.clone(),
            model.map(|model| format!("If the journal has that model, give --editorial-model {model}.")),
            version.map(|version| format!("The table says {}, and the version here is {version}.", quoted(&cell.text))),
        ];
        let help = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        let fallback = || format!("Remove it, unless the document is not meant for {name}.");
        let is_refused = cell.verdict(context) == Verdict::Refused;
        (message, if help.is_empty() { is_refused.then(fallback) } else { Some(help) })
    }
}
