//! Where a result goes and in which format. A file is replaced only by a complete result.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail};
use clap::{Args, ValueEnum};

use super::Console;
use super::text::{Palette, plain};
use crate::{OboOptions, Ontology, Phase, Warning, files};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// For people to read
    #[value(aliases = ["tree", "txt"])]
    Text,
    /// RDF/XML (.owl, .rdf)
    #[value(aliases = ["rdf", "rdfxml"])]
    Owl,
    /// OWL/XML (.owx)
    #[value(alias = "owlxml")]
    Owx,
    /// Functional syntax (.ofn)
    #[value(alias = "functional")]
    Ofn,
    /// Turtle (.ttl)
    #[value(alias = "turtle")]
    Ttl,
    /// Manchester syntax (.omn)
    #[value(alias = "manchester")]
    Omn,
    /// OBO (.obo)
    Obo,
    /// OBO Graphs JSON
    Obographs,
    /// JSON (.json); for an ontology, OBO Graphs
    Json,
    /// Graphviz (.dot)
    #[value(alias = "gv")]
    Dot,
    /// Markdown (.md)
    #[value(alias = "md")]
    Markdown,
    /// A web page in one file (.html)
    #[value(alias = "htm")]
    Html,
}

impl Format {
    pub const HIERARCHIES: &[Self] = &[
        Self::Text,
        Self::Owl,
        Self::Owx,
        Self::Ofn,
        Self::Ttl,
        Self::Omn,
        Self::Obo,
        Self::Obographs,
        Self::Json,
        Self::Dot,
        Self::Html,
    ];
    pub const ONTOLOGIES: &[Self] = &[
        Self::Owl,
        Self::Owx,
        Self::Ofn,
        Self::Ttl,
        Self::Omn,
        Self::Obo,
        Self::Json,
        Self::Obographs,
    ];
    pub const REPORTS: &[Self] = &[Self::Text, Self::Json];

    pub fn owl(self) -> Option<crate::Format> {
        match self {
            Self::Owl => Some(crate::Format::RdfXml),
            Self::Owx => Some(crate::Format::OwlXml),
            Self::Ofn => Some(crate::Format::Functional),
            Self::Ttl => Some(crate::Format::Turtle),
            Self::Omn => Some(crate::Format::Manchester),
            Self::Obo => Some(crate::Format::Obo),
            Self::Obographs => Some(crate::Format::OboGraphs),
            _ => None,
        }
    }

    /// The parser of a `--to` that offers only these formats.
    pub fn among(formats: &'static [Self]) -> impl clap::builder::TypedValueParser<Value = Self> {
        use clap::builder::{PossibleValuesParser, TypedValueParser};
        let values = formats.iter().filter_map(Self::to_possible_value);
        PossibleValuesParser::new(values).try_map(|name| Self::from_str(&name, true))
    }
}

/// `-o` and `--to` for a command that answers in text or JSON.
#[derive(Debug, Args)]
pub(super) struct ReportArgs {
    /// Write the answer to this file, as JSON if its name ends in .json
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format of the answer
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(Format::REPORTS))]
    to: Option<Format>,
}

impl ReportArgs {
    pub fn open(&self) -> Result<Output> {
        Output::new(self.output.as_deref(), self.to, Format::REPORTS)
    }
}

/// A destination that was checked before the work began.
#[derive(Debug)]
pub(super) struct Output {
    /// `None` is standard output.
    pub path: Option<PathBuf>,
    pub format: Format,
}

fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// A device or a pipe, which is written to and not replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
}

impl Output {
    /// Without `to`, the extension of `path` picks one of `formats`; without either, the first is taken.
    pub fn new(path: Option<&Path>, to: Option<Format>, formats: &[Format]) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != "-") else {
            return Ok(Self {
                path: None,
                format: to.unwrap_or(formats[0]),
            });
        };
        let shown = path.display();
        if path.is_dir() {
            bail!("cannot write {shown}: it is a folder");
        } else if !folder_of(path).is_dir() {
            bail!(
                "cannot write {shown}: the folder {} does not exist",
                folder_of(path).display()
            );
        }
        let unpacked = if files::is_packed(path) {
            path.with_extension("")
        } else {
            path.to_owned()
        };
        let extension = unpacked.extension().unwrap_or_default().to_string_lossy();
        let named = Format::from_str(&extension, true)
            .ok()
            .filter(|format| formats.contains(format));
        let Some(format) = to.or(named).or(is_stream(path).then_some(formats[0])) else {
            let names = formats.iter().filter_map(Format::to_possible_value);
            let names = Vec::from_iter(names.map(|value| value.get_name().to_owned())).join(", ");
            bail!(
                "the name {shown} gives no format that this command writes; add --to with one of {names}"
            );
        };
        Ok(Self {
            path: Some(path.to_owned()),
            format,
        })
    }

    pub fn palette(&self) -> Palette {
        match self.path {
            None if self.format == Format::Text => Palette::of(&io::stdout()),
            _ => Palette::NONE,
        }
    }

    /// Writes the command's last or only result.
    pub fn write(
        &self,
        console: &Console,
        mut content: impl FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.write_one(console, true, &mut content)
    }

    /// Like [`Self::write_one`], for an ontology: the format must be one of OWL, and JSON is
    /// OBO Graphs.
    pub fn write_owl(
        &self,
        console: &Console,
        last: bool,
        content: impl Fn(&mut dyn Write, crate::Format) -> io::Result<Vec<Warning>>,
    ) -> Result<()> {
        let graphs = (self.format == Format::Json).then_some(crate::Format::OboGraphs);
        let format = self
            .format
            .owl()
            .or(graphs)
            .context("the format is none of OWL's")?;
        self.write_one(console, last, &mut |out| {
            content(out, format).map(|warnings| console.note_unwritten(warnings))
        })
    }

    /// Like [`Self::write_owl`], for an ontology's own document.
    pub fn write_ontology(
        &self,
        console: &Console,
        last: bool,
        ontology: &Ontology,
        obo: &OboOptions,
    ) -> Result<()> {
        self.write_owl(console, last, |out, format| match format {
            crate::Format::Obo => ontology.write_obo(out, obo),
            _ => ontology.write(out, format),
        })
    }

    /// Writes a result; the limits still hold afterwards unless it is the `last`.
    pub fn write_one(&self, console: &Console, last: bool, content: Content) -> Result<()> {
        console.monitor.begin(Phase::Writing);
        let written = match &self.path {
            None => console.watchdog.with_terminal(|| self.to_stdout(content)),
            Some(path) => {
                console.watchdog.catch_signals();
                files::replace(path, |file| {
                    content(file).map(|()| console.watchdog.commit(last))
                })
            }
        };
        match written {
            // The reader has all that it wants, as in `glaux … | head`.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                console.silence();
                Ok(())
            }
            written => written.with_context(|| match &self.path {
                Some(path) => format!("cannot write {}", path.display()),
                None => "cannot write to standard output".to_owned(),
            }),
        }
    }

    fn to_stdout(&self, content: Content) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        if self.format.owl().is_some() && io::stdout().is_terminal() {
            // Some OWL syntaxes have no escapes, so there control characters stay as they are.
            let mut bytes = Vec::new();
            content(&mut bytes)?;
            for line in String::from_utf8_lossy(&bytes).lines() {
                writeln!(out, "{}", plain(&line.replace('\t', "    ")))?;
            }
        } else {
            content(&mut out)?;
        }
        out.flush()
    }
}

pub(super) type Content<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;
