//! `glaux convert`

use anyhow::{Result, ensure};
use clap::Args;

use crate::cli::chain::{Files, Plan, Step, Terms};
use crate::cli::output::Format;
use crate::cli::text::count;

/// Write an ontology in another format
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux convert release.owl -o release.obo")]
pub(in crate::cli) struct Convert {
    #[command(flatten)]
    files: Files,
    /// The same as --to
    #[arg(
        short,
        long,
        value_name = "FORMAT",
        ignore_case = true,
        hide_possible_values = true
    )]
    #[arg(value_parser = Format::among(Format::ONTOLOGIES), conflicts_with = "to")]
    format: Option<Format>,
}

impl Step for Convert {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let outputs = self.files.outputs_as(self.format)?;
        ensure!(
            !outputs.is_empty(),
            "convert needs --output; - is standard output"
        );
        let summary = format!("wrote {}", count(outputs.len(), "file"));
        Ok(Plan::saving(outputs, &self.files, |_| Ok(Some(summary))))
    }
}
