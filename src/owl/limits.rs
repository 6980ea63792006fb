//! Bounds on input, far above what real ontologies need. `docs/formats.md` lists them.

#[cfg(feature = "fetch")]
use std::time::Duration;

use super::{LoadError, LoadErrorKind};

/// Expressions or annotations inside one another.
pub(crate) const NESTING: usize = 2_000;
/// Manchester's `onlysome` inside one another, each of which doubles what it holds.
pub(super) const DOUBLING: usize = 6;
/// XML elements inside one another: RDF/XML spends two on each expression and on each list cell.
pub(super) const XML_NESTING: usize = 500_000;
/// Turtle brackets inside one another: some writers spend one on each list cell.
pub(super) const TURTLE_NESTING: usize = 250_000;
/// JSON objects and arrays inside one another: an expression takes up to four.
pub(super) const JSON_NESTING: usize = 4_100;
/// The XML namespaces in scope, which oxrdfio searches one by one for each name.
pub(super) const XML_NAMESPACES: usize = 2_000;
/// The triples of one document: each may bring three nodes, which are numbered in 30 bits.
pub(super) const TRIPLES: usize = 300_000_000;
/// The number in a cardinality restriction. It is the largest that the OWL API writes.
pub(crate) const CARDINALITY: u32 = i32::MAX as u32;
/// XML entities defined through one another.
pub(super) const ENTITY_NESTING: usize = 32;
/// Documents in an import closure.
pub(super) const IMPORTS: usize = 10_000;
/// The bytes of one document, once unpacked.
pub(super) const DOCUMENT_BYTES: u64 = 16 << 30;
/// The bytes of one download.
#[cfg(feature = "fetch")]
pub(super) const DOWNLOAD_BYTES: u64 = 2 << 30;
/// The time for one download, and for a server to start answering.
#[cfg(feature = "fetch")]
pub(super) const DOWNLOAD_TIME: Duration = Duration::from_secs(600);
#[cfg(feature = "fetch")]
pub(super) const ANSWER_TIME: Duration = Duration::from_secs(30);
#[cfg(feature = "fetch")]
pub(super) const REDIRECTS: u32 = 10;
/// The bytes of one literal, tag, comment or line.
pub(super) const TOKEN_BYTES: usize = 64 << 20;

/// The text that XML entities may produce in the first `read` bytes of a document.
pub(super) fn entity_bytes(read: u64) -> u64 {
    (8 << 20) + 20 * read
}

/// The sum, over a document's `tokens`, of the JSON objects around each: oxrdfio copies a token once
/// for every one of them.
pub(super) fn json_copies(tokens: usize) -> usize {
    12_000_000 + 24 * tokens
}

/// The bytes that `packed` bytes of gzip may unpack to. Deflate itself reaches 1,032 to 1.
pub(super) fn unpacked_bytes(packed: u64) -> u64 {
    (8 << 20) + 200 * packed
}

/// The expressions that a graph of so many `triples` may unfold to when it shares blank nodes.
pub(super) fn unfolded_expressions(triples: usize) -> usize {
    1_000_000 + 8 * triples
}

/// Refuses an expression at `depth`, if that is too deep.
pub(crate) fn check_nesting(depth: usize) -> Result<(), LoadError> {
    if depth <= NESTING {
        Ok(())
    } else {
        Err(too_deep(NESTING))
    }
}

#[cold]
pub(super) fn too_deep(limit: usize) -> LoadError {
    let cause = format!("the nesting is deeper than the limit of {limit} levels");
    LoadError::new(LoadErrorKind::Limit, cause).remedy("give an inner expression a name of its own")
}

/// Reads the number of a cardinality restriction. Older files write `+1` or `1.0`.
pub(crate) fn cardinality(text: &str) -> Result<u32, LoadError> {
    let number = text.trim();
    let number = number.strip_prefix('+').unwrap_or(number);
    let (digits, fraction) = number.split_once('.').unwrap_or((number, ""));
    if digits.is_empty()
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
        || fraction.bytes().any(|byte| byte != b'0')
    {
        let cause = format!(
            "the cardinality {} is not a whole number",
            super::error::quote(text)
        );
        return Err(LoadError::syntax(cause).remedy("write a number that is 0 or more"));
    }
    let value = digits.parse().ok().filter(|&value| value <= CARDINALITY);
    value.ok_or_else(|| {
        let shown = super::error::quote(digits);
        let cause = format!("the cardinality {shown} is above the limit of {CARDINALITY}");
        LoadError::new(LoadErrorKind::Limit, cause).remedy("use a smaller number")
    })
}
