//! Making, sharing and resolving IRIs.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use hashbrown::HashTable;
use horned_owl::model::Build;
use rustc_hash::FxBuildHasher;

use super::Iri;
use super::vocabulary::Term;

/// Makes an IRI that shares its text with no other.
pub(crate) fn iri(text: &str) -> Iri {
    // horned-owl makes IRIs only through a `Build`, which is a B-tree of all that it has made.
    // An empty one has nothing to search.
    Build::new().iri(text)
}

/// Gives equal IRIs one text and one number.
pub(crate) struct Interner {
    table: HashTable<Entry>,
    iris: Vec<Iri>,
    /// Whether any IRI holds a space, so that hardly any load need look for one.
    has_spaces: bool,
}

/// Holds its own hash and text, so that growing reads no text and a search skips `iris`.
struct Entry {
    iri: Iri,
    id: u32,
    hash: u32,
}

impl Default for Interner {
    fn default() -> Self {
        let mut interner = Self {
            table: HashTable::with_capacity(1024),
            iris: Vec::new(),
            has_spaces: false,
        };
        for term in Term::ALL {
            interner.id(term.iri());
        }
        interner
    }
}

impl Interner {
    pub(crate) fn iri(&mut self, text: &str) -> Iri {
        self.entry(text).iri.clone()
    }

    pub(super) fn id(&mut self, text: &str) -> u32 {
        self.entry(text).id
    }

    pub(super) fn get(&self, id: u32) -> &Iri {
        &self.iris[id as usize]
    }

    /// How many ids there are.
    pub(super) fn count(&self) -> u32 {
        self.iris.len() as u32
    }

    /// The id of an IRI that has one already.
    pub(super) fn find(&self, text: &str) -> Option<u32> {
        let hash = FxBuildHasher.hash_one(text.as_bytes()) as u32;
        let entry = self.table.find(widen(hash), |entry| *entry.iri == *text)?;
        Some(entry.id)
    }

    /// Whether this IRI, which it made, holds a space.
    pub(super) fn has_space(&self, iri: &str) -> bool {
        self.has_spaces && iri.contains(' ')
    }

    fn entry(&mut self, text: &str) -> &Entry {
        let hash = FxBuildHasher.hash_one(text.as_bytes()) as u32;
        let same = |entry: &Entry| entry.hash == hash && *entry.iri == *text;
        let entry = self
            .table
            .entry(widen(hash), same, |entry| widen(entry.hash));
        let add = || {
            let (iri, id) = (iri(text), self.iris.len() as u32);
            self.iris.push(iri.clone());
            self.has_spaces |= memchr::memchr(b' ', text.as_bytes()).is_some();
            Entry { iri, id, hash }
        };
        entry.or_insert_with(add).into_mut()
    }
}

/// The table reads both ends of a 64-bit hash.
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Whether the reference starts with a scheme.
pub(super) fn is_absolute(reference: &str) -> bool {
    let mut bytes = reference.bytes();
    bytes.next().is_some_and(|byte| byte.is_ascii_alphabetic())
        && bytes.find(|byte| !byte.is_ascii_alphanumeric() && !b"+-.".contains(byte)) == Some(b':')
}

/// Resolves a reference by RFC 3986, without asking that either part be valid.
pub(super) fn resolve(base: &str, reference: &str) -> String {
    if is_absolute(reference) {
        return reference.to_owned();
    } else if reference.is_empty() || reference.starts_with('#') {
        return [base.split('#').next().unwrap_or(base), reference].concat();
    }
    oxiri::Iri::parse_unchecked(base)
        .resolve_unchecked(reference)
        .into_inner()
}

/// Like [`resolve`], and takes `file:a.owl` for a relative reference too, as Java does.
pub(super) fn resolve_file(base: &str, reference: &str) -> String {
    match reference.strip_prefix("file:") {
        Some(path) if base.starts_with("file:") && !path.starts_with('/') => resolve(base, path),
        _ => resolve(base, reference),
    }
}

/// The `file:` IRI of a path.
pub(super) fn of_path(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let path = path
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    let mut iri = String::from(if path.starts_with('/') {
        "file://"
    } else {
        "file:///"
    });
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"/:-._~!$&'()*+,;=@".contains(&byte) {
            iri.push(char::from(byte));
        } else {
            let _ = write!(iri, "%{byte:02X}");
        }
    }
    iri
}

/// The path of a `file:` IRI on this machine.
pub(super) fn to_path(iri: &str) -> Option<PathBuf> {
    let rest = iri.strip_prefix("file:")?;
    let path = match rest.strip_prefix("//") {
        Some(rest) => Some(rest.strip_prefix("localhost").unwrap_or(rest))
            .filter(|path| path.starts_with('/'))?,
        None => rest,
    };
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    Some(unescape(path.get(usize::from(has_drive)..)?).into())
}

/// Undoes percent-encoding.
pub(super) fn unescape(text: &str) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        let digits = text.get(at + 1..at + 3).filter(|_| byte == b'%');
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(byte));
        at += if escaped.is_some() { 3 } else { 1 };
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
