//! What a document can be checked against: the schemas that it declares or is given, and profiles.

pub mod enclosure;
pub mod odd;
pub mod profile;
pub mod schema;
mod tei_elements;
