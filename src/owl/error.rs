//! What loading reports: the error that stops it, and warnings that do not.

use std::fmt;

use crate::monitor::Interrupted;

pub(super) type Result<T> = std::result::Result<T, LoadError>;

/// Why a document could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadErrorKind {
    /// The file cannot be opened, read or unpacked.
    Io,
    /// The file is something else: empty, an HTML page, a Git LFS pointer, an archive.
    NotAnOntology,
    /// The file ends in the middle of the ontology.
    Truncated,
    /// The text breaks the rules of its syntax.
    Syntax,
    /// The input is past one of the documented limits.
    Limit,
    /// An imported ontology cannot be found or fetched.
    MissingImport,
    /// The work was cancelled.
    Interrupted,
}

/// A document could not be read. It is displayed as `file:line:column: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: LoadErrorKind,
    file: Option<String>,
    position: Option<Position>,
    cause: String,
    remedy: Option<String>,
}

impl LoadError {
    /// The sort of fault.
    pub fn kind(&self) -> LoadErrorKind {
        self.0.kind
    }

    /// The path or URL of the document at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line and column of the fault, both counted from 1.
    pub fn position(&self) -> Option<(u64, u64)> {
        self.0.position.map(|at| (at.line, at.column))
    }

    /// What is wrong.
    pub fn reason(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn advice(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }

    #[cold]
    pub(crate) fn new(kind: LoadErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            file: None,
            position: None,
            cause: printable(&cause.into()),
            remedy: None,
        }))
    }

    pub(crate) fn syntax(cause: impl Into<String>) -> Self {
        Self::new(LoadErrorKind::Syntax, cause)
    }

    /// The file ends inside `what`.
    pub(crate) fn truncated(what: impl fmt::Display) -> Self {
        let cause = format!("the file is truncated: it ends inside {what}");
        Self::new(LoadErrorKind::Truncated, cause)
            .remedy("download or save it again, or add what is missing")
    }

    pub(crate) fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(printable(&remedy.into()));
        self
    }

    /// The same fault, with each of its texts changed.
    pub(crate) fn reworded(mut self, change: impl Fn(&str) -> String) -> Self {
        let details = &mut *self.0;
        let texts = details.file.iter_mut().chain(&mut details.remedy);
        (texts.chain([&mut details.cause])).for_each(|text| *text = printable(&change(text)));
        self
    }

    /// Places the fault at a byte of `text`, unless it has a place already.
    pub(crate) fn at_offset(self, text: &str, offset: usize) -> Self {
        self.at(Position::START.after(&text[..text.floor_char_boundary(offset)]))
    }

    pub(super) fn at(mut self, position: Position) -> Self {
        if self.0.kind != LoadErrorKind::Interrupted {
            self.0.position.get_or_insert(position);
        }
        self
    }

    pub(super) fn at_place_of(self, other: &Self) -> Self {
        other.0.position.into_iter().fold(self, Self::at)
    }

    /// The message up to its remedy, for a warning or another error to go on from.
    pub(super) fn without_advice(&self) -> Self {
        let mut error = self.clone();
        error.0.remedy = None;
        error
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| printable(file));
        self
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.position()) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some((line, column))) => write!(f, "{line}:{column}: ")?,
            (None, None) => {}
        }
        f.write_str(self.reason())?;
        self.advice()
            .map_or(Ok(()), |remedy| write!(f, "; {remedy}"))
    }
}

impl std::error::Error for LoadError {}

impl From<Interrupted> for LoadError {
    fn from(_: Interrupted) -> Self {
        Self::new(LoadErrorKind::Interrupted, "loading was interrupted")
    }
}

/// A line, and a column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub line: u64,
    pub column: u64,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// The position reached by reading `text`, whose lines end in LF, CR LF or CR.
    pub fn after(self, text: &str) -> Self {
        let bytes = text.as_bytes();
        let width = |text: &str| text.chars().count() as u64;
        let Some(last) = memchr::memrchr2(b'\n', b'\r', bytes) else {
            let column = self.column + width(text);
            return Self { column, ..self };
        };
        let lone = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
        let ends = memchr::memchr_iter(b'\n', bytes).count() + lone.count();
        Self {
            line: self.line + ends as u64,
            column: 1 + width(&text[last + 1..]),
        }
    }
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WarningKind {
    /// Something logical maps to no axiom, or only in part. `--strict` refuses these.
    Unmapped,
    /// A name looks misspelt, though no axiom is lost by it. `--strict` refuses these too.
    Misspelt,
    /// An import was left out, as `--skip-missing-imports` allows.
    MissingImport,
    /// The file leaves something open, such as its encoding. Nothing logical was left out.
    Guess,
}

/// Something that the user should know about a document that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Warning {
    pub kind: WarningKind,
    /// One line that names the file, with a count and examples.
    pub message: String,
}

impl Warning {
    pub(super) fn new(kind: WarningKind, message: &str) -> Self {
        let message = printable(message);
        Self { kind, message }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The start of a piece of input, set off for a message.
pub(crate) fn quote(text: &str) -> String {
    let end = text.floor_char_boundary(120);
    let more = if end < text.len() { "…" } else { "" };
    format!("`{}{more}`", &text[..end])
}

/// Escapes control characters, so that input cannot steer the terminal.
pub(super) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
