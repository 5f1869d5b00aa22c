//! What `fix` and `rename` do with their plan: show it or write it, and say what is left.

use std::io::Write;

use rustc_hash::FxHashSet;

use super::{FAILURE, output};
use crate::base::phrase::{counted, thousands};
use crate::corpus::Request;
use crate::frontend::report::patch;
use crate::mend::{self, Plan, Unchanged};

/// How many unchanged places are listed without `--all`.
const MAX_LISTED: usize = 20;

/// What the user wants done with a plan of changes.
pub struct PlanOutput<'a> {
    pub request: &'a Request,
    pub write: bool,
    pub as_json: bool,
    /// List every place that stays unchanged.
    pub all: bool,
    /// Where the diff goes in place of standard output.
    pub file: Option<std::fs::File>,
    /// What the plan does, for `undo` to say.
    pub title: &'a str,
    /// What the plan counts.
    pub noun: &'a str,
}

impl PlanOutput<'_> {
    /// Writes the changes or prints them as a diff, and gives the exit code.
    pub fn finish(self, mut plan: Plan) -> anyhow::Result<u8> {
        let Request { files, home, .. } = self.request;
        if self.write {
            let failed = mend::write(&plan, self.title, home)?;
            let paths: FxHashSet<&str> = failed.iter().map(|left| &*left.path).collect();
            plan.changes.retain(|change| !paths.contains(&*change.path));
            plan.left.extend(failed);
        }
        let exact = |out: &mut dyn Write| match (self.as_json, self.write) {
            (true, _) => patch::write_json(&plan, self.write, out),
            (false, true) => Ok(()),
            (false, false) => patch::write_exact(&**files, &plan, out),
        };
        match self.file {
            Some(file) => output::write_to(std::io::BufWriter::new(file), exact)?,
            None if output::is_for_people() && !self.as_json && !self.write => {
                output::print(|out| patch::write_readable(&**files, &plan, out))?;
            }
            None => output::print_plain(exact)?,
        }
        list_unchanged(&plan.passed_over, "not changed", self.all, output::note);
        list_unchanged(&plan.left, "not changed", self.all, output::warn);
        let work = format!("{} in {}", counted(plan.count(), self.noun), counted(plan.changes.len(), "file"));
        output::note(&match (plan.changes.is_empty(), self.write) {
            (true, _) if plan.left.is_empty() => "there is nothing to change".into(),
            (true, _) => "nothing can be changed".into(),
            (false, true) => format!("made {work}; `teiscope undo` takes that back"),
            (false, false) => format!("this would make {work}; nothing is written without --write"),
        });
        Ok(if plan.left.is_empty() { 0 } else { FAILURE })
    }
}

/// Prints each place that stays unchanged, or the first few, with `lead` before it.
pub fn list_unchanged(left: &[Unchanged], lead: &str, all: bool, print: fn(&str)) {
    let shown = if all { left.len() } else { left.len().min(MAX_LISTED) };
    left[..shown].iter().for_each(|left| print(&format!("{lead}: {left}")));
    if shown < left.len() {
        print(&format!("… and {} more; --all names them", thousands(left.len() - shown)));
    }
}
