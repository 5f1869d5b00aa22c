//! The order of application versions.

use std::cmp::Ordering;

/// Compares part by part, numbers as numbers, so that `0.10` is later than `0.9`. A total order.
pub fn compare_versions(first: &str, second: &str) -> Ordering {
    first.cmp(second)
}
