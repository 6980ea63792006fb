//! Why there is no answer.

use std::fmt;
use std::path::PathBuf;

use serde::Serialize;

use super::{Warning, count};
use crate::owl::manchester::Fault;
use crate::{LoadError, Phase};

/// Why a call gave no answer. No error ever stands for "not entailed".
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A document could not be read.
    #[error(transparent)]
    Load(LoadError),
    /// A class expression or axiom could not be read.
    #[error(transparent)]
    Expression(#[from] ExpressionError),
    /// Axioms have no meaning, such as an annotation of the glaux vocabulary that is misspelt.
    #[error("{}", lines(.0))]
    Malformed(Vec<Violation>),
    /// Axioms of the ontology or of the question are outside what glaux decides.
    #[error("{}", lines(.0))]
    Unsupported(Vec<Violation>),
    /// [`Options::strict`](crate::Options::strict) turned these warnings into an error.
    #[error("{}", lines(.0))]
    Strict(Vec<Warning>),
    /// The question lies where no complete procedure is known, or outside the chosen engine's logic.
    #[error("{0}")]
    Undecided(String),
    /// The ontology has no model, so it has no hierarchy and no types to report.
    #[error("the ontology is inconsistent")]
    Inconsistent,
    /// The ontology is consistent, but not fit for release.
    #[error(transparent)]
    Gate(#[from] Gate),
    /// What was asked for makes no sense for this ontology.
    #[error("{0}")]
    Invalid(String),
    /// The work was cancelled, or reached its deadline.
    #[error("interrupted while {phase}{}", class.as_ref().map_or(String::new(), |iri| format!(", at <{iri}>")))]
    #[non_exhaustive]
    Interrupted {
        /// The step that was running.
        phase: Phase,
        /// The IRI of the class that was last taken up, if any.
        class: Option<String>,
    },
    /// [`Options::verify`](crate::Options::verify) found a flaw in a model. That is a fault in glaux.
    #[error(
        "internal error: a model failed its check ({0}). \
         Please report this, with the ontology and the command or call"
    )]
    Unverified(String),
    /// The system would not start the worker threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
}

fn lines<T: ToString>(items: &[T]) -> String {
    Vec::from_iter(items.iter().map(T::to_string)).join("\n")
}

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Self {
        match error.kind() {
            crate::LoadErrorKind::Interrupted => Self::Interrupted {
                phase: Phase::Loading,
                class: None,
            },
            _ => Self::Load(error),
        }
    }
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Loading => "loading",
            Self::Preparing => "preparing",
            Self::Saturating => "saturating",
            Self::Consistency => "checking consistency",
            Self::Classifying => "classifying",
            Self::Realizing => "realizing",
            Self::Entailing => "checking entailment",
            Self::Explaining => "explaining",
            Self::Writing => "writing",
        })
    }
}

/// An axiom that breaks a restriction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The axiom, in Manchester syntax with labels.
    pub axiom: String,
    /// The document that states it.
    #[serde(serialize_with = "lossy_path")]
    pub file: Option<PathBuf>,
    /// The restriction that it breaks, and what to change.
    pub reason: String,
    /// The other axioms that take part, such as those that make a property non-simple.
    pub causes: Vec<String>,
    /// If it belongs to a question, which cannot be skipped as part of an ontology can: its index
    /// among the axioms that were asked about.
    #[serde(skip)]
    pub question: Option<usize>,
}

pub(super) fn lossy_path<S: serde::Serializer>(
    path: &Option<PathBuf>,
    to: S,
) -> Result<S::Ok, S::Error> {
    path.as_ref()
        .map(|path| path.to_string_lossy())
        .serialize(to)
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        write!(f, "`{}`: {}", self.axiom, self.reason)?;
        if !self.causes.is_empty() {
            write!(f, " (see `{}`)", self.causes.join("`, `"))?;
        }
        Ok(())
    }
}

/// What is wrong with a class expression or axiom in Manchester syntax.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at character {}: {message}", text[..*offset].chars().count() + 1)]
#[non_exhaustive]
pub struct ExpressionError {
    /// The text that was read.
    pub text: String,
    /// The byte of `text` at which the fault starts.
    pub offset: usize,
    /// The cause, with the nearest names for an unknown one and the candidates for an ambiguous one.
    pub message: String,
}

impl ExpressionError {
    pub(super) fn new(text: &str, fault: &Fault) -> Self {
        Self {
            text: text.to_owned(),
            offset: fault.offset,
            message: fault.error.to_string(),
        }
    }
}

/// The check that an ontology failed, with the sorted IRIs of those to blame.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Gate {
    /// These classes can have no instance.
    #[error("the ontology has {}", count(.0.len(), "unsatisfiable class"))]
    UnsatisfiableClasses(Vec<String>),
    /// These object properties can link nothing.
    #[error("the ontology has {}", count(.0.len(), "unsatisfiable property"))]
    UnsatisfiableProperties(Vec<String>),
    /// Each class of the first document that has a forbidden equivalent, paired with one of them.
    #[error("the ontology has {}", count(.0.len(), "forbidden equivalence"))]
    Equivalences(Vec<(String, String)>),
}
