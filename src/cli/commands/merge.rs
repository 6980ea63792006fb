//! `glaux merge`

use anyhow::{Context as _, Result, ensure};
use clap::Args;

use crate::MergeOptions;
use crate::cli::chain::{Files, Input, Plan, Step, Terms, is_on, summary, truth};

/// Join an ontology with its imports and with other ontologies
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  glaux merge -i edit.owl -i extra.owl -o merged.owl")]
pub(in crate::cli) struct Merge {
    #[command(flatten)]
    files: Files,
    /// Also merge the files that match this pattern, as in 'parts/*.owl'
    #[arg(short = 'p', long, value_name = "PATTERN")]
    inputs: Vec<String>,
    /// Take in the axioms of all imports, and drop the declarations [default: true]
    #[arg(short, long, value_name = "BOOL", value_parser = truth)]
    collapse_import_closure: Option<Option<bool>>,
    /// Take in the other inputs' ontology annotations
    #[arg(short = 'a', long, value_name = "BOOL", value_parser = truth)]
    include_annotations: Option<Option<bool>>,
    /// Give each entity an rdfs:isDefinedBy, if it has none
    #[arg(short = 'd', long, value_name = "BOOL", value_parser = truth)]
    annotate_defined_by: Option<Option<bool>>,
    /// Give each axiom a prov:wasDerivedFrom, if it has none
    #[arg(short = 'f', long, value_name = "BOOL", value_parser = truth)]
    annotate_derived_from: Option<Option<bool>>,
}

impl Step for Merge {
    fn files(&self) -> &Files {
        &self.files
    }

    fn plan(&self, _: &Terms) -> Result<Plan<'_>> {
        let mut wanted = MergeOptions::default();
        wanted.collapse_import_closure = is_on(self.collapse_import_closure, true);
        wanted.include_annotations = is_on(self.include_annotations, false);
        wanted.annotate_defined_by = is_on(self.annotate_defined_by, false);
        wanted.annotate_derived_from = is_on(self.annotate_derived_from, false);
        let mut plan = Plan::new(&self.files, move |stage| {
            let others = stage.inputs.iter().map(|it| it.load(stage.options));
            let others = others.collect::<Result<_>>()?;
            Ok(summary(stage.pipeline.merge(others, &wanted)?))
        })?;
        for pattern in &self.inputs {
            let found = glob::glob(pattern).with_context(|| format!("bad pattern {pattern}"))?;
            let found = found.collect::<Result<Vec<_>, _>>()?;
            ensure!(!found.is_empty(), "no file matches {pattern}");
            plan.inputs.extend(found.into_iter().map(Input::File));
        }
        Ok(plan)
    }
}
