//! `glaux consistent`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::cli::output::{Format, Output, ReportArgs};
use crate::cli::report::json;
use crate::cli::text::{BAD, GOOD};
use crate::cli::{Console, Status, volunteer};
use crate::{Error, Reasoner};

/// Tell whether the ontology has a model
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux consistent pizza.owl && echo fine")]
pub(in crate::cli) struct Consistent {
    /// The ontology, in any syntax; - is standard input
    file: PathBuf,
    #[command(flatten)]
    report: ReportArgs,
}

#[derive(Serialize)]
struct Answer {
    consistent: bool,
}

impl Consistent {
    pub fn run(&self, console: &Console) -> Result<Status> {
        let output = self.report.open()?;
        let reasoner = console.digest(&self.file)?.reasoner();
        console.record(reasoner.warnings());
        let consistent = reasoner.is_consistent()?;
        let (style, word) = if consistent {
            (GOOD, "consistent")
        } else {
            (BAD, "inconsistent")
        };
        output.write(console, |out| match output.format {
            Format::Json => json::write(out, console, &Answer { consistent }),
            _ => writeln!(out, "{}", output.palette().paint(style, word)),
        })?;
        console.summarise(if consistent {
            "the ontology has a model"
        } else {
            "the ontology has no model"
        });
        if !consistent {
            volunteer::last_inconsistency(console);
        }
        Ok(consistent.into())
    }
}

/// Fails if the ontology is inconsistent. A file is then left as it was, but a program that reads
/// JSON from standard output is told.
pub(super) fn require_model(console: &Console, reasoner: &Reasoner, output: &Output) -> Result<()> {
    if reasoner.is_consistent()? {
        return Ok(());
    }
    if output.format == Format::Json && output.path.is_none() {
        output.write(console, |out| {
            json::write(out, console, &Answer { consistent: false })
        })?;
    }
    Err(Error::Inconsistent.into())
}
