//! What `fix` and `rename` do with their plan: show it or write it, and say what is left.

use std::io::Write;

use rustc_hash::FxHashSet;

use super::{TROUBLE, output};
use crate::base::phrase::{counted, thousands};
use crate::corpus::Request;
use crate::frontend::report::patch;
use crate::mend::{self, Plan, Unchanged};

/// How many of the things that are left are named.
const NAMED: usize = 20;

pub struct Delivery<'a> {
    pub request: &'a Request,
    pub write: bool,
    pub as_json: bool,
    /// Name all that is left.
    pub all: bool,
    /// Where the diff goes in place of standard output.
    pub file: Option<std::fs::File>,
    /// What the plan does, for `undo` to say.
    pub title: &'a str,
    /// What the plan counts.
    pub noun: &'a str,
}

impl Delivery<'_> {
    /// Gives the exit code.
    pub fn deliver(self, mut plan: Plan) -> anyhow::Result<u8> {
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
            None if output::has_reader() && !self.as_json && !self.write => {
                output::print(|out| patch::write_readable(&**files, &plan, out))?;
            }
            None => output::write_to(output::plain(), exact)?,
        }
        name(&plan.passed_over, "not changed", self.all, output::note);
        name(&plan.left, "not changed", self.all, output::warn);
        let work = format!("{} in {}", counted(plan.count(), self.noun), counted(plan.changes.len(), "file"));
        output::note(&match (plan.changes.is_empty(), self.write) {
            (true, _) if plan.left.is_empty() => "there is nothing to change".into(),
            (true, _) => "nothing can be changed".into(),
            (false, true) => format!("made {work}; `teiscope undo` takes that back"),
            (false, false) => format!("this would make {work}; nothing is written without --write"),
        });
        Ok(if plan.left.is_empty() { 0 } else { TROUBLE })
    }
}

/// Tells of each thing that is left, or of the first few.
pub fn name(left: &[Unchanged], lead: &str, all: bool, tell: fn(&str)) {
    let shown = if all { left.len() } else { left.len().min(NAMED) };
    left[..shown].iter().for_each(|left| tell(&format!("{lead}: {left}")));
    if shown < left.len() {
        tell(&format!("… and {} more; --all names them", thousands(left.len() - shown)));
    }
}
