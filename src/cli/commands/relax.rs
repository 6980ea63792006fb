//! `glaux relax`

use anyhow::Result;
use clap::Args;

use crate::RelaxOptions;
use crate::cli::chain::{Files, Plan, Step, Terms, is_on, summary, truth};

/// State the plain parents that definitions hold
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux relax edit.owl -o relaxed.owl")]
pub(in crate::cli) struct Relax {
    #[command(flatten)]
    files: Files,
    /// Add nothing for an equivalence between two names [default: true]
    #[arg(long, value_name = "BOOL", value_parser = truth)]
    exclude_named_classes: Option<Option<bool>>,
    /// Also split the complex superclasses of named classes
    #[arg(short = 's', long, value_name = "BOOL", value_parser = truth)]
    include_subclass_of: Option<Option<bool>>,
    /// Add no restriction with an inverse property or a complex filler
    #[arg(long, value_name = "BOOL", value_parser = truth)]
    enforce_obo_format: Option<Option<bool>>,
}

impl Step for Relax {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let mut wanted = RelaxOptions::default();
        wanted.exclude_named_classes = is_on(self.exclude_named_classes, true);
        wanted.include_subclass_of = is_on(self.include_subclass_of, false);
        wanted.enforce_obo_format = is_on(self.enforce_obo_format, false);
        Plan::new(&self.files, move |stage| {
            Ok(summary(stage.pipeline.relax(&wanted)?))
        })
    }
}
