//! Where a document's bytes are.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::Result;
use super::text::Text;
use super::{LoadError, LoadErrorKind, Source, iri, limits};
use crate::monitor::Monitor;

/// The bytes of a document, which can be read more than once.
#[derive(Clone)]
pub(super) struct Input<'a> {
    /// What messages call it.
    pub name: String,
    pub path: Option<PathBuf>,
    /// Its own IRI.
    pub base: String,
    /// `None` if they are read from `path`.
    bytes: Option<Cow<'a, [u8]>>,
}

impl<'a> Input<'a> {
    pub fn file(path: &Path) -> Self {
        Self {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            base: iri::of_path(path),
            bytes: None,
        }
    }

    /// A document that was asked for as `url` and came from `base`, whose copy lies at `path`.
    #[cfg(feature = "fetch")]
    pub fn download(url: &str, base: &str, path: &Path) -> Self {
        Self {
            name: url.to_owned(),
            base: base.to_owned(),
            ..Self::file(path)
        }
    }

    pub fn of(source: Source<'a>) -> Result<Self> {
        let unnamed = |name: &str| Self {
            name: name.to_owned(),
            path: None,
            ..Self::file(Path::new("stdin"))
        };
        let (mut input, mut stream): (_, Box<dyn Read>) = match source {
            Source::Bytes(bytes) => {
                return Ok(Self {
                    bytes: Some(bytes.into()),
                    ..unnamed("input")
                });
            }
            Source::Stdin => (unnamed("standard input"), Box::new(io::stdin())),
            Source::Path(path) if path.is_file() => return Ok(Self::file(path)),
            Source::Path(path) => {
                let input = Self::file(path);
                let pipe = File::open(path).map_err(|error| input.unreadable(&error))?;
                (input, Box::new(pipe))
            }
        };
        let mut bytes = Vec::new();
        let read = stream
            .by_ref()
            .take(limits::DOCUMENT_BYTES + 1)
            .read_to_end(&mut bytes);
        read.map_err(|error| input.unreadable(&error))?;
        input.bytes = Some(bytes.into());
        Ok(input)
    }

    /// The same document with other content.
    pub fn with_bytes(&self, bytes: Vec<u8>) -> Input<'static> {
        Input {
            bytes: Some(bytes.into()),
            ..self.without_bytes()
        }
    }

    pub fn without_bytes(&self) -> Input<'static> {
        Input {
            name: self.name.clone(),
            path: self.path.clone(),
            base: self.base.clone(),
            bytes: None,
        }
    }

    pub fn open(&self, monitor: &Monitor) -> Result<Text<'_>> {
        if let Some(bytes) = &self.bytes {
            return Text::open(Box::new(&bytes[..]), bytes.len() as u64, monitor);
        }
        let file = File::open(self.path.as_deref().unwrap_or(Path::new("")));
        let file = file.map_err(|error| self.unreadable(&error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Text::open(Box::new(file), size, monitor)
    }

    fn unreadable(&self, error: &io::Error) -> LoadError {
        let (cause, remedy) = match error.kind() {
            io::ErrorKind::NotFound => ("there is no such file".to_owned(), "check the path"),
            io::ErrorKind::IsADirectory => ("this is a folder".to_owned(), "name a file in it"),
            _ => (
                format!("cannot read the file: {error}"),
                "check the path and its permissions",
            ),
        };
        LoadError::new(LoadErrorKind::Io, cause)
            .remedy(remedy)
            .in_file(&self.name)
    }
}
