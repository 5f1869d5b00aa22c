//! Rules on the header as a whole: its fields and its record of applications.

use super::{Interest, Walk, Wording};
use crate::base::phrase::{listed, quoted};
use crate::checks::profile::definition::Demand;
use crate::checks::profile::table::is_at_least;
use crate::tei::{Field, NAMESPACE, Presence, compare_versions};
use crate::xml::{Node, chars};

impl<'a> Walk<'a> {
    pub(super) fn header(&mut self) {
        let root = self.run.subject.document.root_element();
        let header = root.child_elements().find(|child| child.name().is(NAMESPACE, "teiHeader") || child.is_unread());
        if !self.run.subject.is_whole()
            || header.is_some_and(|header| header.descendants_and_self().any(Node::is_stand_in))
        {
            return;
        }
        let header = header.unwrap_or(root);
        for position in 0..self.interests.len() {
            match &self.rule(position).demand {
                _ if self.interests[position] == Interest::None => {}
                Demand::Fields(fields) => fields.iter().for_each(|field| self.field(position, *field, header)),
                Demand::Application { idents, earliest } => {
                    self.application(position, idents, earliest.as_deref(), header)
                }
                _ => {}
            }
        }
    }

    fn field(&mut self, position: usize, field: Field, header: Node<'a>) {
        let name = field.name();
        let message = match self.run.subject.header.own_presence(field) {
            Presence::Filled => return,
            Presence::Empty => format!("the header's {name} is empty"),
            Presence::Absent => format!("the header has no {name}"),
        };
        let help = format!("Give it in {}.", field.usual_place());
        self.breach(position, header, || Wording { value: name.into(), ..Wording::new(message, help) });
    }

    fn application(&mut self, position: usize, idents: &[String], earliest: Option<&str>, header: Node<'a>) {
        let is_wanted = |ident: &str| idents.iter().any(|wanted| wanted.eq_ignore_ascii_case(chars::trim(ident)));
        let recorded = self.run.subject.provenance.applications.iter();
        let wanted = recorded
            .filter_map(|app| Some((app.ident.as_deref().filter(|ident| is_wanted(ident))?, app.version.as_deref())));
        let latest =
            wanted.max_by(|(_, first), (_, second)| compare_versions(first.unwrap_or(""), second.unwrap_or("")));
        let statement = &self.rule(position).statement;
        match (latest, earliest) {
            (None, _) => self.breach(position, header, || {
                let message = format!("the header does not record the application {}", listed(idents, "or"));
                Wording {
                    value: "no version".into(),
                    ..Wording::new(message, format!("{statement} It goes in {}.", Field::Application.usual_place()))
                }
            }),
            (Some((ident, version)), Some(earliest))
                if !version.is_some_and(|version| is_at_least(version, earliest)) =>
            {
                let is_it = |node: &Node<'_>| {
                    let says = |name| node.value(name).map(chars::trim);
                    node.name().is(NAMESPACE, "application")
                        && says("ident") == Some(ident)
                        && says("version") == version
                };
                let element = header.descendant_elements().find(is_it).unwrap_or(header);
                self.breach(position, element, || {
                    let value = version.map_or("no version".into(), quoted);
                    let message = format!("{ident} has {value} where version {earliest} or later is required");
                    let site = element.attribute("version").filter(|_| element != header).map(Into::into);
                    Wording {
                        value,
                        site,
                        ..Wording::new(message, format!("Process the document again with a later {ident}."))
                    }
                });
            }
            _ => {}
        }
    }
}
