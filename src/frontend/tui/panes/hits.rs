//! The filter's words or markup in context, from the selected document on.

use super::Subject;
use crate::frontend::tui::derived::Job;
use crate::frontend::tui::views::occurrences::Concordance;
use crate::frontend::tui::widgets::Sheet;

pub fn sheet(subject: &Subject, job: &mut Job<Sheet>) -> anyhow::Result<Sheet> {
    let (scope, own) = (subject.scope.clone(), subject.scope.snapshot.find(&subject.opened.entry.path));
    let following = subject.listed.iter().copied().skip_while(|number| Some(*number) != own).skip(1);
    let numbers = own.into_iter().chain(following).collect();
    Concordance { title: String::new(), query: scope.query.clone(), scope, numbers, term: None }.build(job)
}
