//! `teiscope fix`, which finds what `check` would report, and mends it.

use std::path::Path;
use std::sync::Arc;

use anyhow::bail;
use rustc_hash::FxHashSet;

use super::Check;
use super::files::create;
use crate::audit::check_selectors;
use crate::audit::entry::{Entry, Finding};
use crate::base::phrase::counted;
use crate::base::rule::Selection;
use crate::frontend::cli::mending::PlanOutput;
use crate::frontend::cli::{load, output};
use crate::frontend::report::Format;
use crate::mend::{self, Bounds};

const AFTER_HELP: &str = "\
Exit codes: 0 the mends were made, or shown; 2 one or more could not be.

Examples:
  teiscope fix letters/
  teiscope fix --write letters/
  teiscope fix --unsafe --select tei/unknown-element > guesses.diff";

#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = AFTER_HELP, mut_args(as_option_of_fix))]
pub struct Arguments {
    /// Change the files, in place of printing a diff
    #[arg(long)]
    write: bool,

    /// Also make the mends that rest on a guess
    #[arg(long = "unsafe")]
    guesses: bool,

    #[command(flatten)]
    check: super::Arguments,
}

/// The options of `check` are taken, so that one command line serves for both. Some mean nothing here.
fn as_option_of_fix(option: clap::Arg) -> clap::Arg {
    match option.get_id().as_str() {
        "watch" | "poll" | "write_baseline" | "fail_on" | "allow_partial" | "shard" => option.hide(true),
        "format" => option.help("text for a diff, or json for the counts and what is left").hide_possible_values(true),
        "output" => option.help("Write the diff to this file"),
        "all" => option.help("Name everything that is left unchanged"),
        "echoes" => option.help("Also mend the findings that another one says better"),
        "errors_only" => option.help("Mend only errors"),
        "filter" => option.help("Mend only the documents that match"),
        "select" => option.help("Mend only what these rules or families find"),
        "changed_since" => {
            option.help("Mend only the documents that the changes since this commit affect").help_heading(None)
        }
        "baseline" => option.help_heading(None),
        _ => option,
    }
}

pub fn run(Arguments { write, guesses, check: mut arguments }: Arguments) -> anyhow::Result<u8> {
    if arguments.watch || arguments.write_baseline.is_some() || arguments.shard.is_some() {
        bail!("--watch, --write-baseline and --shard are for `teiscope check` alone");
    }
    if arguments.format.is_some_and(|format| ![Format::TEXT, Format::JSON].contains(&format)) {
        bail!("`teiscope fix` has only the formats text and json");
    }
    if write && arguments.stdin_name.is_some() {
        bail!("standard input cannot be written; without --write the mends are printed as a diff");
    }
    // A mend must bring no error under any rule, so the others are checked too.
    arguments.reading.flags.select_adds = !arguments.reading.flags.select.is_empty();
    let selection = Selection { select: arguments.reading.flags.select.clone(), ignore: Vec::new() };
    arguments.echoes |= !selection.select.is_empty();
    let as_json = arguments.format == Some(Format::JSON);
    arguments.format = Some(Format::TEXT);
    let check = Check::new(arguments)?;
    let super::Arguments { paths, changed_since, all, output: file, .. } = &check.arguments;
    if check.is_all_excluded {
        output::note("nothing to mend: every path given is excluded");
        return Ok(0);
    }
    let bounds = Bounds::new(&*check.files, paths)?;
    if write {
        bounds.refuse_archives(&*check.files)?;
    }
    let (corpus, snapshot) = check.sync(check.need())?;
    check_selectors(selection.select.iter(), &snapshot.explanations)?;
    if !check.may_end_without_tei(&snapshot) {
        load::require_tei(&snapshot, paths)?;
    }
    let mut marks = check.filter.marks_with_parts(&snapshot)?;
    if let Some(since) = changed_since {
        check.keep_affected(&corpus.changes_since(since, &snapshot)?, &snapshot, &mut marks);
    }
    let snapshot = Arc::new(snapshot);
    let marked = snapshot.entries.iter().zip(marks).filter(|(_, is_marked)| *is_marked);
    let marked: FxHashSet<&Path> = marked.map(|(entry, _)| &*entry.file).collect();
    let chosen = |entry: &Arc<Entry>| {
        let judged = marked.contains(&*entry.file).then(|| check.with_baseline(entry));
        let findings = judged.iter().flat_map(|entry| &*entry.findings);
        findings.filter(|it| it.mend_is_safe().is_some() && selection.wants(&it.rule)).cloned().collect::<Vec<_>>()
    };
    let is_wanted = |finding: &Finding| guesses || finding.mend_is_safe() == Some(true);
    let wanted = |entry: &Arc<Entry>| chosen(entry).into_iter().filter(is_wanted).collect();
    let plan = mend::fix(&corpus, &snapshot, &bounds, &wanted)?;
    load::leak(corpus);

    let file = file.as_deref().map(|file| create(file, &snapshot)).transpose()?;
    let (request, title) = (&check.request(check.need())?, &format!("Make {}", counted(plan.count(), "mend")));
    let code = PlanOutput { request, write, as_json, all: *all, file, title, noun: "mend" }.finish(plan)?;
    match snapshot.entries.iter().flat_map(chosen).filter(|it| it.fix().is_some() && !is_wanted(it)).count() {
        0 => {}
        others => output::note(&format!("--unsafe can mend {} by guessing", counted(others, "more finding"))),
    }
    Ok(code)
}
