//! Running release steps one after another, on one [`Pipeline`]. All are planned first, so that a
//! mistake late in the line costs no work and leaves no file.

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use clap::Subcommand;

use super::chain::{Plan, Stage, Step, Terms, record_warnings};
use super::commands::{
    Annotate, Convert, ExplainStep, Materialize, Merge, Reason, Reduce, Relax, Remove,
    ValidateProfile,
};
use super::console::keep;
use super::text::plain;
use super::{Console, Status};
use crate::{Options, Pipeline};

#[derive(Debug, Subcommand)]
pub(super) enum StepCommand {
    Merge(Merge),
    Reason(Reason),
    Materialize(Materialize),
    Relax(Relax),
    Reduce(Reduce),
    Remove(Remove),
    Annotate(Annotate),
    Convert(Convert),
    ValidateProfile(ValidateProfile),
    Explain(ExplainStep),
}

impl StepCommand {
    fn step(&self) -> (&'static str, &dyn Step) {
        match self {
            Self::Merge(step) => ("merge", step),
            Self::Reason(step) => ("reason", step),
            Self::Materialize(step) => ("materialize", step),
            Self::Relax(step) => ("relax", step),
            Self::Reduce(step) => ("reduce", step),
            Self::Remove(step) => ("remove", step),
            Self::Annotate(step) => ("annotate", step),
            Self::Convert(step) => ("convert", step),
            Self::ValidateProfile(step) => ("validate-profile", step),
            Self::Explain(step) => ("explain", step),
        }
    }
}

/// One or more steps, each with its catalog.
pub(super) struct Chain(pub Vec<(StepCommand, Option<PathBuf>)>);

/// A [`Plan`], and the prefixes that the step gives the ontology.
type Planned<'a> = (Plan<'a>, Vec<(String, String)>);

impl Chain {
    fn plan(&self) -> Result<Vec<Planned<'_>>> {
        let (mut terms, mut plans) = (Terms::default(), Vec::new());
        for (number, (command, catalog)) in self.0.iter().enumerate() {
            let (name, step) = command.step();
            // The first step's is read before any work, with a message of the loader's own.
            if let Some(path) = catalog
                .as_ref()
                .filter(|it| number > 0 && Some(*it) != self.0[0].1.as_ref())
            {
                let fault = || format!("{name}: cannot read the catalog {}", path.display());
                std::fs::metadata(path).with_context(fault)?;
            }
            let mut plan =
                || anyhow::Ok((terms.extend(&step.files().prefixes)?, step.plan(&terms)?));
            let (prefixes, plan) = match self.0.len() {
                1 => plan()?,
                _ => plan().context(name)?,
            };
            let is_merge = matches!(command, StepCommand::Merge(_));
            match (number, plan.inputs.len()) {
                (0, 0) => bail!("{name} needs an ontology: give a file, --input or --input-iri"),
                (0, 2..) if !is_merge => bail!("{name} takes one ontology; `merge` joins several"),
                (1.., 1..) if !is_merge => bail!(
                    "{name} works on the ontology of the step before it, and takes no input of \
                     its own; `merge` adds one"
                ),
                _ => plans.push((plan, prefixes)),
            }
        }
        // An input that is missing may be the output of a step before.
        let mut written = Vec::new();
        for (plan, _) in &plans {
            let later = plan.inputs.iter().skip(usize::from(written.is_empty()));
            for input in later {
                input.check(written.iter().copied().flatten())?;
            }
            written.push(&plan.outputs);
        }
        Ok(plans)
    }

    pub fn run(&self, console: &Console) -> Result<Status> {
        let mut plans = self.plan()?;
        let will_write = plans
            .iter()
            .any(|(it, _)| it.needs_annotations || !it.outputs.is_empty());
        let options_of = |catalog: &Option<PathBuf>| {
            let options = console.options.clone().skip_annotations(!will_write);
            catalog.iter().fold(options, Options::catalog)
        };
        let first = plans[0]
            .0
            .inputs
            .remove(0)
            .load(&options_of(&self.0[0].1))?;
        let materializes = (self.0.iter()).any(|it| matches!(it.0, StepCommand::Materialize(_)));
        let mut pipeline =
            Pipeline::new(first, &console.options.clone().expect_links(materializes));
        record_warnings(console, &pipeline);
        for (number, ((command, catalog), (plan, prefixes))) in (1..).zip(self.0.iter().zip(plans))
        {
            let is_last = number == self.0.len();
            (prefixes.into_iter()).for_each(|(name, iri)| pipeline.set_prefix(name, iri));
            let options = options_of(catalog);
            let outcome = (plan.work)(Stage {
                console,
                pipeline: &mut pipeline,
                options: &options,
                inputs: plan.inputs,
            });
            record_warnings(console, &pipeline);
            let Some(mut summary) = outcome? else {
                return Ok(Status::No);
            };
            for (place, output) in (1..).zip(&plan.outputs) {
                let is_end = is_last && place == plan.outputs.len();
                output.write_ontology(console, is_end, pipeline.ontology(), &plan.obo)?;
            }
            if self.0.len() > 1 {
                summary = format!("{}: {summary}", command.step().0);
            }
            if is_last {
                let is_idle = !will_write && !matches!(command, StepCommand::Explain(_));
                let hint = if is_idle {
                    "; --output writes the result"
                } else {
                    ""
                };
                console.summarise(&(summary + hint));
            } else if !console.is_quiet() {
                console.say(&plain(&summary));
            }
        }
        keep(pipeline);
        Ok(Status::Yes)
    }
}
