//! The options that every step takes: its inputs, outputs and prefixes.

use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::{ArgAction, Args};

use super::terms::PrefixArgs;
use crate::cli::console::source;
use crate::cli::output::{Format, Output};
use crate::{Ontology, Options, Source};

#[derive(Debug, Args)]
pub(in crate::cli) struct Files {
    /// The ontology, in any syntax; - is standard input. In a chain, only the first step has one
    file: Vec<PathBuf>,
    /// The same, as ROBOT spells it
    #[arg(short, long, value_name = "FILE")]
    input: Vec<PathBuf>,
    /// The ontology's IRI, which is resolved as an import is
    #[arg(short = 'I', long, value_name = "IRI")]
    input_iri: Vec<String>,
    /// Write the result to this file, which may be the input; may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// The output format [default: the one that the extension names]
    #[arg(long, value_name = "FORMAT", value_parser = Format::among(Format::ONTOLOGIES))]
    pub to: Option<Format>,
    #[command(flatten)]
    pub prefixes: PrefixArgs,
    #[command(flatten)]
    _idle: Idle,
}

/// Options of ROBOT that need no effect.
#[derive(Debug, Args)]
struct Idle {
    #[arg(long, hide = true)]
    input_format: Option<String>,
    #[arg(long, hide = true)]
    noprefixes: bool,
    #[arg(long, hide = true)]
    xml_entities: bool,
    #[arg(short, long, hide = true, aliases = ["very-verbose", "very-very-verbose"], action = ArgAction::Count)]
    verbose: u8,
}

/// Where an ontology comes from.
#[derive(Clone, Debug)]
pub(in crate::cli) enum Input {
    File(PathBuf),
    Iri(String),
}

impl Input {
    pub fn load(&self, options: &Options) -> Result<Ontology> {
        let source = match self {
            Self::File(path) => source(path),
            Self::Iri(iri) => Source::Iri(iri),
        };
        let ontology = Ontology::read(source, options)?;
        options.admit(ontology.warnings())?;
        Ok(ontology)
    }

    /// Fails if it is a file that neither exists nor will be `written`.
    pub fn check<'a>(&self, mut written: impl Iterator<Item = &'a Output>) -> Result<()> {
        match self {
            Self::File(path) if path != "-" && written.all(|it| it.path.as_ref() != Some(path)) => {
                let found = std::fs::metadata(path).map(|_| ());
                found.with_context(|| format!("cannot read {}", path.display()))
            }
            _ => Ok(()),
        }
    }
}

impl Files {
    pub fn inputs(&self) -> Vec<Input> {
        let files = self.file.iter().chain(&self.input).cloned();
        let iris = self.input_iri.iter().cloned();
        files.map(Input::File).chain(iris.map(Input::Iri)).collect()
    }

    pub fn outputs(&self) -> Result<Vec<Output>> {
        self.outputs_as(None)
    }

    /// The outputs, in `format` if that is given.
    pub fn outputs_as(&self, format: Option<Format>) -> Result<Vec<Output>> {
        let open = |path: &PathBuf| Output::new(Some(path), format.or(self.to), Format::ONTOLOGIES);
        self.output.iter().map(open).collect()
    }
}

/// The value of a Boolean option of ROBOT, which may be missing, stand alone, or be given a value.
pub(in crate::cli) fn is_on(switch: Option<Option<bool>>, default: bool) -> bool {
    switch.map_or(default, |value| value.unwrap_or(true))
}

pub(in crate::cli) fn truth(text: &str) -> Result<bool, &'static str> {
    match &*text.trim().to_lowercase() {
        "true" | "yes" => Ok(true),
        "false" | "no" => Ok(false),
        _ => Err("write true or false"),
    }
}
