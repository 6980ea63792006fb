//! `glaux materialize`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::chain::{Files, Gates, Plan, Step, Terms, is_on, summary, truth};
use crate::{Equivalences, MaterializeOptions};

/// State each class's direct parents, links such as `part_of some X` among them
#[derive(Debug, Args)]
#[command(alias = "materialise")]
#[command(
    after_help = "Example:\n  glaux materialize edit.owl --term BFO:0000050 -o materialized.owl"
)]
pub(in crate::cli) struct Materialize {
    #[command(flatten)]
    files: Files,
    /// An object property whose links are wanted; may be given more than once [default: all]
    #[arg(short, long, value_name = "TERM")]
    term: Vec<String>,
    /// A file of such properties, one a line
    #[arg(short = 'T', long, value_name = "FILE")]
    term_file: Vec<PathBuf>,
    /// Write only the new axioms
    #[arg(short = 'n', long, value_name = "BOOL", value_parser = truth)]
    create_new_ontology: Option<Option<bool>>,
    #[command(flatten)]
    gates: Gates,
    // ROBOT takes these two, and does nothing with them either.
    #[arg(short = 's', long, hide = true, value_parser = truth)]
    remove_redundant_subclass_axioms: Option<Option<bool>>,
    #[arg(short, long, hide = true, value_parser = truth)]
    annotate_inferred_axioms: Option<Option<bool>>,
}

impl Step for Materialize {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, terms: &Terms) -> Result<Plan<'_>> {
        let mut properties =
            (self.term.iter().map(|it| terms.iri(it))).collect::<Result<Vec<_>>>()?;
        for path in &self.term_file {
            properties.extend(terms.read(path)?);
        }
        let mut wanted = MaterializeOptions::default();
        wanted.properties = (self.term.len() + self.term_file.len() > 0).then_some(properties);
        wanted.create_new_ontology = is_on(self.create_new_ontology, false);
        wanted.annotate_left_out = is_on(self.gates.annotate_left_out, true);
        let known = self.gates.plan(terms)?;
        Plan::new(&self.files, move |stage| {
            let tally = known.guard(stage, Equivalences::All, None, |pipeline, known| {
                wanted.known_failures = known;
                pipeline.materialize(&wanted)
            })?;
            Ok(tally.and_then(summary))
        })
    }
}
