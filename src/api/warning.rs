//! What the user must know about an answer that was given all the same.

use std::fmt;

use serde::Serialize;

use crate::owl;

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningKind {
    /// Something logical in a document maps to no axiom, or only in part: a triple, a clause, a
    /// misspelt term of OWL, or a property that is used as two kinds.
    Unmapped,
    /// An import that could not be found was left out.
    MissingImport,
    /// SWRL rules were left out, in whole or in part.
    Rules,
    /// An axiom outside what glaux decides was left out.
    Unsupported,
    /// An unknown datatype, or an ill-typed date, is used where its meaning may matter.
    UnknownDatatype,
    /// A literal in an annotation is not a value of its datatype.
    IllTypedAnnotation,
    /// A file leaves something open, such as its encoding.
    Guess,
    /// The format of an output cannot hold something.
    Unwritable,
    /// A date, time or duration in a logical axiom is not a value of its datatype.
    IllTypedLiteral,
    /// A name looks like a misspelling of a standard or a declared one. It was read as written.
    Misspelt,
}

/// Something that was left out, guessed or passed over.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// One sentence, with a count and examples.
    pub message: String,
}

impl Warning {
    /// A warning of the caller's own, to be reported with those of the library.
    pub fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    /// Whether inferences may be missing because of it. Those that are reported still hold.
    pub fn may_lose_inferences(&self) -> bool {
        !matches!(
            self.kind,
            WarningKind::IllTypedAnnotation
                | WarningKind::IllTypedLiteral
                | WarningKind::Guess
                | WarningKind::Misspelt
                | WarningKind::Unwritable
        )
    }

    /// Skipping imports and unsupported axioms is the caller's own choice, so that stays allowed.
    pub(super) fn is_refused_when_strict(&self) -> bool {
        use WarningKind as W;
        matches!(
            self.kind,
            W::Unmapped
                | W::Rules
                | W::UnknownDatatype
                | W::IllTypedAnnotation
                | W::IllTypedLiteral
                | W::Misspelt
        )
    }

    pub(super) fn of_loading(warning: owl::Warning) -> Self {
        let kind = match warning.kind {
            owl::WarningKind::Unmapped => WarningKind::Unmapped,
            owl::WarningKind::MissingImport => WarningKind::MissingImport,
            owl::WarningKind::Misspelt => WarningKind::Misspelt,
            owl::WarningKind::Guess => WarningKind::Guess,
        };
        Self {
            kind,
            message: warning.message,
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// How many examples a warning gives.
pub(super) const EXAMPLES: usize = 3;
