//! What each kind of rule demands, and the same in words.

use regex::{Regex, RegexBuilder};

use super::source::{Keys, Result, Value, unknown};
use super::{Builder, Place};
use crate::base::phrase::{clipped, counted, listed};
use crate::checks::profile::definition::{Action, Demand};
use crate::checks::profile::limit::{Limit, ValueKind};
use crate::checks::profile::matcher::Mark;
use crate::checks::profile::pattern::{Pattern, Resolve};
use crate::checks::profile::wording::times;
use crate::tei::Field;
use crate::xml::chars;

/// Together they bound the memory that a profile can ask for.
const REGEX_SIZE: usize = 4 << 20;
const MOST_REGEXES: usize = 200;

/// The parts of a rule that depend on its kind.
pub struct RuleParts {
    pub demand: Demand,
    pub statement: String,
    /// Empty for a rule that names no construct.
    pub pattern: Pattern,
    /// The mark of the elements to check, or `None` for a rule on the document as a whole.
    pub mark: Option<Mark>,
}

impl RuleParts {
    fn new(demand: Demand, statement: String) -> Self {
        Self { demand, statement, pattern: Pattern::default(), mark: None }
    }
}

impl Builder<'_> {
    pub(super) fn demand(&mut self, kind: &str, value: Value<'_>, keys: Keys<'_>, place: &Place) -> Result<RuleParts> {
        match kind {
            "elements" => self.elements(value, place),
            "fields" => fields(value),
            "application" => application(value, keys),
            "test" => self.test(value, keys, place),
            _ => self.construct(kind, value, keys, place),
        }
    }

    fn construct(&mut self, kind: &str, value: Value<'_>, keys: Keys<'_>, place: &Place) -> Result<RuleParts> {
        let pattern = if kind == "count" { self.names.element_pattern(value)? } else { self.names.pattern(value)? };
        let (construct, within) = (pattern.in_words(), place.in_words());
        let limit = match kind {
            "limit" => Some(self.limit(value, keys, &pattern)?),
            "require" if pattern.attribute.is_some() => Some(Limit { required: true, ..Limit::default() }),
            _ => None,
        };
        // An attribute that is required in an element is required of that element, not of all within it.
        let is_bare = pattern.chains.iter().all(|chain| chain.steps.is_empty());
        let mark = match (&limit, &place.pattern) {
            (Some(Limit { required: true, .. }), Some(_)) if is_bare => place.scope.mark,
            (Some(Limit { required: true, .. }), None) if is_bare => {
                return Err(value.mistake(format!("say which element needs it, as in \"note/{construct}\"")));
            }
            _ => self.target(&pattern, place, value)?,
        };
        let (demand, statement) = match limit {
            Some(limit) => {
                let statement = format!("{construct}{within} must {}.", limit.in_words());
                (Demand::Limit(limit), statement)
            }
            None if kind == "forbid" => (Demand::Forbid, format!("{construct} must not occur{within}.")),
            None => {
                let allowed = if kind == "count" { bounds(value, keys)? } else { 1..=u32::MAX };
                // One pass cannot tell apart the nested places from which such a path could start.
                if place.scope.direct
                    && pattern.chains.iter().any(|chain| chain.steps.iter().skip(1).any(|step| !step.direct))
                {
                    return Err(value.mistake("a path with // is counted with \"in\", not with \"directly-in\""));
                }
                self.on(place.scope.mark, Action::OpenScope(self.profile.rules.len()));
                let statement = format!("{construct} must occur {}{within}.", times(&allowed));
                (Demand::Count { allowed, direct: place.scope.direct }, statement)
            }
        };
        Ok(RuleParts { demand, statement, pattern, mark: Some(mark) })
    }

    fn limit(&mut self, value: Value<'_>, keys: Keys<'_>, pattern: &Pattern) -> Result<Limit> {
        let for_attribute = |key: &str| match keys.get(key) {
            Some(given) if pattern.attribute.is_none() => {
                Err(given.mistake(format!("\"{key}\" needs a path that ends in an attribute, such as \"sp/@who\"")))
            }
            given => Ok(given),
        };
        let values =
            |list: Value<'_>| list.items()?.into_iter().map(|item| Ok(chars::collapse(item.text()?).into())).collect();
        let targets = for_attribute("points-to")?.map(|targets| self.names.element_pattern(targets)).transpose()?;
        if let Some(targets) = &targets {
            let mark = self.profile.matcher.anywhere(targets);
            self.on(mark, Action::Accept(self.profile.rules.len()));
        }
        if let Some(regex) = keys.get("pattern") {
            let has_one = |demand: &Demand| matches!(demand, Demand::Limit(Limit { pattern: Some(_), .. }));
            let so_far = self.profile.rules.iter().filter(|rule| has_one(&rule.demand)).count();
            regex.check_limit(so_far, MOST_REGEXES, "regular expressions")?;
        }
        if let (Some(stray), None) = (keys.get("near-miss"), keys.get("values")) {
            return Err(stray.mistake("\"near-miss\" goes with \"values\""));
        }
        let limit = Limit {
            required: for_attribute("required")?.map_or(Ok(false), Value::flag)?,
            values: keys.get("values").map(values).transpose()?,
            near_miss: keys.get("near-miss").map(Value::severity).transpose()?,
            pattern: keys.get("pattern").map(whole_match).transpose()?,
            kind: keys.get("is").map(|kind| kind.choice(&ValueKind::NAMED)).transpose()?,
            points_to: targets.as_ref().map(Pattern::in_words),
        };
        if limit.in_words().is_empty() {
            return Err(value.mistake("say what to limit it to, with \"values\", \"pattern\", \"is\" or \"points-to\""));
        }
        Ok(limit)
    }

    fn elements(&mut self, value: Value<'_>, place: &Place) -> Result<RuleParts> {
        let name = |item: Value<'_>| self.names.element(item.text()?).map_err(|message| item.mistake(message));
        let allowed: rustc_hash::FxHashSet<_> = value.items()?.into_iter().map(name).collect::<Result<_>>()?;
        let mut any = Pattern::default();
        any.add("*", &self.names).map_err(|message| value.mistake(message))?;
        let statement = format!("Only the {} may occur{}.", counted(allowed.len(), "listed element"), place.in_words());
        Ok(RuleParts {
            mark: Some(self.target(&any, place, value)?),
            ..RuleParts::new(Demand::Elements(allowed), statement)
        })
    }

    fn test(&mut self, value: Value<'_>, keys: Keys<'_>, place: &Place) -> Result<RuleParts> {
        let context = keys.get("context");
        let each = match (context, &place.pattern) {
            (Some(context), Some(_)) => return Err(context.mistake("give either \"in\" or \"context\", not both")),
            (Some(context), None) => format!("each {}", chars::collapse(context.text()?)),
            (None, Some(pattern)) => format!("each {}", pattern.in_words()),
            (None, None) => "the root element".into(),
        };
        let statement = format!("{} must be true of {each}.", test_in_words(value)?);
        let (test, context) =
            (self.names.expression(value)?, context.map(|path| self.names.expression(path)).transpose()?);
        let mark = place.pattern.is_some().then_some(place.scope.mark);
        let of_root = mark.is_none() && context.is_none();
        Ok(RuleParts { mark, ..RuleParts::new(Demand::Test { test, context, of_root }, statement) })
    }
}

pub fn test_in_words(value: Value<'_>) -> Result<String> {
    Ok(clipped(&chars::collapse(value.text()?), 120).into())
}

fn bounds(value: Value<'_>, keys: Keys<'_>) -> Result<std::ops::RangeInclusive<u32>> {
    let [min, max] = ["min", "max"].map(|key| keys.get(key).map(Value::number).transpose());
    match (min?, max?) {
        (None | Some(0), None) => Err(value.mistake("say how many there may be, with \"min\", \"max\" or both")),
        (Some(min), Some(max)) if min > max => Err(value.mistake("\"min\" is more than \"max\"")),
        (min, max) => Ok(min.unwrap_or(0)..=max.unwrap_or(u32::MAX)),
    }
}

fn whole_match(value: Value<'_>) -> Result<(Regex, String)> {
    let written = value.text()?;
    let build = |pattern: &str| RegexBuilder::new(pattern).size_limit(REGEX_SIZE).build();
    // It is tried alone as well, or `a)|(b` would slip out of its anchors.
    let is_balanced = written.contains(')').then(|| build(written)).transpose();
    is_balanced.and_then(|_| build(&format!("^(?:{written})$"))).map(|regex| (regex, written.into())).map_err(|error| {
        let reason = error.to_string();
        let reason = reason.lines().last().unwrap_or_default().trim_start_matches("error: ");
        value.mistake(format!("in the regular expression: {reason}"))
    })
}

fn fields(value: Value<'_>) -> Result<RuleParts> {
    let field = |item: Value<'_>| {
        let name = item.text()?;
        Field::named(name)
            .ok_or_else(|| item.mistake(unknown("header field", name, Field::ALL.into_iter().map(Field::name))))
    };
    let fields: Vec<Field> = value.items()?.into_iter().map(field).collect::<Result<_>>()?;
    let statement = format!("The header must give its {}.", listed(fields.iter().map(|field| field.name()), "and"));
    Ok(RuleParts::new(Demand::Fields(fields), statement))
}

fn application(value: Value<'_>, keys: Keys<'_>) -> Result<RuleParts> {
    let idents: Vec<String> =
        value.items()?.into_iter().map(|item| item.text().map(String::from)).collect::<Result<_>>()?;
    let earliest = keys.text("min-version")?;
    if let Some(given) = keys.get("min-version")
        && !given.text()?.starts_with(|sign: char| sign.is_ascii_digit())
    {
        return Err(given.mistake("a version starts with a digit, as in \"0.7\""));
    }
    let version = earliest.as_ref().map(|earliest| format!(" at version {earliest} or later")).unwrap_or_default();
    let statement = format!("The header must record the application {}{version}.", listed(&idents, "or"));
    Ok(RuleParts::new(Demand::Application { idents, earliest }, statement))
}
