//! The names under which checks are entered in a ledger.

use super::entry::AS_PART;

/// The name in the ledger of the check against a schema.
pub fn schema_check(href: &str) -> String {
    format!("schema {href}")
}

/// The name in the ledger of the check against a profile.
pub fn profile_check(name: &str) -> String {
    format!("profile {name}")
}

/// The name in the ledger of the checks that an including document makes of its part.
pub fn part_check(host: &str) -> String {
    format!("{AS_PART}{host}")
}
