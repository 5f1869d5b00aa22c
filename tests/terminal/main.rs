//! The real binary in a pseudo-terminal. Each test waits for text, and never for a fixed time.
#![cfg(unix)]

mod columns;
mod editing;
mod exploring;
mod fetching;
mod mending;
mod picture;
mod restoring;
mod session;
mod tasks;
mod watching;
