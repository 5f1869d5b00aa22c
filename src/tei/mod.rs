//! What does the document say of itself?

mod calendar;
mod custom;
mod date;
mod dated;
mod dating;
mod fields;
mod flow;
mod header;
mod iso_date;
mod kind;
mod lookup;
pub mod names;
pub mod pointers;
mod prose_date;
mod provenance;
pub mod reading;
pub mod releases;
mod sources;
mod tag_usage;
mod text;
mod usage;
mod version;
mod zones;

pub use custom::{CustomFields, compile_xpath};
pub use date::{Day, Period};
pub use dated::{DateSource, Dated};
pub use dating::reversed_ranges;
pub use fields::Field;
pub use flow::Flow;
pub use header::{Header, Presence};
pub use kind::Kind;
pub use lookup::{headers, is_native};
pub use provenance::{Application, Change, Creation, Provenance};
pub use tag_usage::{Claim, ElementCounts, MemberCounts, TAG_USAGE, check_tag_usage, claims, declares_counts};
pub use text::{Text, words};
pub use usage::{Usage, UsageKey, label_of, normal_value};
pub use version::compare_versions;
pub use zones::{Zone, zones};

use crate::base::rule::Rule;

pub const NAMESPACE: &str = "http://www.tei-c.org/ns/1.0";

/// The rules that this module reports.
pub const RULES: &[&Rule] = &[
    &kind::LEGACY_P4,
    &kind::WRONG_NAMESPACE,
    &kind::ROOT_CASE,
    &tag_usage::TAG_USAGE,
    &pointers::rules::DEAD_POINTER,
    &pointers::rules::MISSING_FILE,
    &pointers::rules::LABEL_AS_POINTER,
    &pointers::rules::MISSING_IMAGE,
    &pointers::rules::UNDECLARED_PREFIX,
    &pointers::rules::PREFIX_MISMATCH,
    &pointers::rules::UNFOLLOWED,
];

#[cfg(test)]
mod testing {
    use crate::xml::Document;

    pub fn tei(content: &str) -> Document {
        Document::parse("test.xml", format!("<TEI xmlns='{}'>{content}</TEI>", super::NAMESPACE)).unwrap()
    }
}
