//! `teiscope explain`

use super::output;
use crate::audit;
use crate::report::rules;
use crate::rule::{Explanation, covers};
use crate::settings::{Flags, Home, Projects};

#[derive(clap::Args)]
pub struct Arguments {
    /// A rule id, or a family to list [default: list all rules]
    rule: Option<String>,

    /// A profile of your own, beside those of teiscope.toml
    #[arg(long = "profile", value_name = "NAME|FILE")]
    profiles: Vec<String>,

    /// Print the explanations in full, as Markdown
    #[arg(long)]
    markdown: bool,
}

pub fn run(Arguments { rule, profiles, markdown }: Arguments) -> anyhow::Result<u8> {
    let mut projects = Projects::new(&Flags { profiles, ..Flags::default() }, &Home::locate()?)?;
    let here = dunce::canonicalize(".")?;
    let project = projects.of(&here, std::slice::from_ref(&here))?;
    projects.general_policy(&project)?;
    let all = audit::explanations(projects.policies());
    audit::check_selectors(rule.iter(), &all)?;
    let mut chosen: Vec<Explanation> =
        all.into_iter().filter(|it| rule.as_ref().is_none_or(|rule| covers(rule, &it.id))).collect();
    if let Some(id) = rule.as_ref().filter(|_| chosen.is_empty()) {
        chosen.push(audit::schematron_explanation(id));
    }
    output::print(|out| match chosen.as_slice() {
        _ if markdown => rules::reference(&chosen, out),
        [one] => rules::in_full(one, output::width().min(100), out),
        several => rules::list(several, out),
    })?;
    Ok(0)
}
