//! The stored form of a snapshot, which `docs/editing.md` specifies.
//!
//! Versions 1 and 2 must be read for good. A change that an earlier release could not read, or that adds
//! a kind of inference, needs a new number in the first line.

mod read;
mod write;

use super::Snapshot;

const MAGIC: &str = "glaux snapshot ";
/// Only a snapshot with relations needs it; any other is still written as version 1.
const VERSION: u64 = 2;
const SCOPE: &str = "scope relations";

/// Why a stored snapshot cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// A later release wrote it.
    #[error("the snapshot has format version {version}, but this glaux reads up to {VERSION}")]
    #[non_exhaustive]
    Newer {
        /// The version in its first line.
        version: u64,
    },
    /// It is cut short, badly merged, or no snapshot at all.
    #[error("the snapshot is damaged at line {line}: {reason}")]
    #[non_exhaustive]
    Damaged {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        reason: String,
        /// Whether it says that it has relations, so that one which replaces it should too.
        has_relations: bool,
    },
}

impl Snapshot {
    /// Whether a file that starts with these bytes is meant as a snapshot.
    pub fn is_announced_by(start: &[u8]) -> bool {
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
        start.starts_with(MAGIC.as_bytes())
    }
}
