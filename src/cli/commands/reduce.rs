//! `glaux reduce`

use anyhow::Result;
use clap::Args;

use crate::ReduceOptions;
use crate::cli::chain::{Files, Plan, ReasonerName, Step, Terms, is_on, summary, truth};

/// Remove the subclass axioms that others make redundant
#[derive(Debug, Args)]
#[command(
    after_help = "Example:\n  glaux reduce relaxed.owl --include-subproperties true -o reduced.owl"
)]
pub(in crate::cli) struct Reduce {
    #[command(flatten)]
    files: Files,
    /// Let sub-properties and chains make an axiom redundant too
    #[arg(short = 's', long, value_name = "BOOL", value_parser = truth)]
    include_subproperties: Option<Option<bool>>,
    /// Keep the axioms that have annotations
    #[arg(short, long, value_name = "BOOL", value_parser = truth)]
    preserve_annotated_axioms: Option<Option<bool>>,
    /// Remove only links between names: all that are indirect in the taxonomy
    #[arg(short = 'c', long, value_name = "BOOL", value_parser = truth)]
    named_classes_only: Option<Option<bool>>,
    #[command(flatten)]
    _reasoner: ReasonerName,
}

impl Step for Reduce {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let mut wanted = ReduceOptions::default();
        wanted.include_subproperties = is_on(self.include_subproperties, false);
        wanted.preserve_annotated_axioms = is_on(self.preserve_annotated_axioms, false);
        wanted.named_classes_only = is_on(self.named_classes_only, false);
        Plan::new(&self.files, move |stage| {
            Ok(summary(stage.pipeline.reduce(&wanted)?))
        })
    }
}
