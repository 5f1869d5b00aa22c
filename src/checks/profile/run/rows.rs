//! The uses of the rows of a profile's table.

use super::{Walk, site};
use crate::base::rule::Defect;
use crate::checks::profile::Verdict;
use crate::checks::profile::table::Table;
use crate::xml::{Fault, Node};

impl<'a> Walk<'a> {
    pub(super) fn use_row(&mut self, position: usize, element: Node<'a>) {
        self.outcome.uses[position].add(element);
        let (run, table) = (self.run, &self.run.profile.table);
        let row = &table.rows[position];
        for (index, column) in run.columns.iter().enumerate().filter(|(_, column)| run.reports && column.is_applied) {
            let verdict = row.cells[index].verdict(column.context);
            if let Some(severity) = verdict.severity()
                && element.id() >= self.covered[index]
                && let Some(id) =
                    Table::rule_id(&run.profile.name, verdict).filter(|id| run.subject.selection.wants(id))
            {
                // When the whole of an element has to go, what it holds is not worth findings of its own.
                if verdict == Verdict::Refused {
                    self.covered[index] = element.end();
                }
                let (message, help) = table.complaint(row, index, column.context);
                let fault = Fault::of(
                    id,
                    (run.layer(), Defect::Forbidden),
                    severity,
                    site(element, row.reported_attribute),
                    message,
                );
                self.outcome.faults.push(fault.subject(&row.label).help(help));
            }
        }
    }
}
