//! `teiscope explain`

use std::path::PathBuf;

use super::output;
use crate::audit;
use crate::base::rule::{Explanation, covers};
use crate::corpus::Root;
use crate::files::{Disk, disk};
use crate::frontend::report::rules;
use crate::settings::{Flags, Home, Projects};

#[derive(clap::Args)]
pub struct Arguments {
    /// A rule id, or a family to list [default: list all rules]
    rule: Option<String>,

    /// Folders whose teiscope.toml names profiles of your own [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Print the explanations in full, as Markdown
    #[arg(long)]
    markdown: bool,

    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { rule, paths, markdown, flags }: Arguments) -> anyhow::Result<u8> {
    let mut projects = Projects::new(disk(), &flags, &Home::locate()?)?;
    for root in Root::all(&Disk, &paths)? {
        let project = projects.of(root.folder(), &[root.folder().into()])?;
        projects.load_all_profiles(&project)?;
    }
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
