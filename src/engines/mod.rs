//! The schema languages and XPath, as their standards define them. They know nothing of TEI, files or the screen.

pub mod relaxng;
pub mod schematron;
pub mod xpath;
pub mod xsd_regex;
