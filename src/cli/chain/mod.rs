//! Running release steps one after another, on one [`Pipeline`]. All are planned first, so that a
//! mistake late in the line costs no work and leaves no file.

mod files;
mod gate;
mod terms;

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use clap::Subcommand;

pub(super) use files::{Files, Input, is_on, truth};
pub(super) use gate::{Gates, ReasonerName};
pub(super) use terms::Terms;

use super::commands::{
    Annotate, Convert, ExplainStep, Materialize, Merge, Reason, Reduce, Relax, Remove,
    ValidateProfile,
};
use super::context::keep;
use super::output::Output;
use super::text::{count, plain};
use super::{Context, Status};
use crate::{Options, Pipeline, Tally};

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

/// A command that can be chained.
pub(super) trait Step {
    fn files(&self) -> &Files;

    /// Checks the options, and reads the small files that they name.
    fn plan(&self, terms: &Terms) -> Result<Plan<'_>>;
}

/// What a step will do.
pub(super) struct Plan<'a> {
    pub work: Work<'a>,
    /// Where the ontology is saved afterwards.
    pub outputs: Vec<Output>,
    /// The step's inputs. The chain takes the first step's first one, and the work gets the rest.
    pub inputs: Vec<Input>,
    /// Whether the work itself writes or judges annotations.
    pub needs_annotations: bool,
}

/// It gives a summary, or `None` once it has said why the chain must stop.
type Work<'a> = Box<dyn FnOnce(Stage) -> Result<Option<String>> + 'a>;

/// What a step works on.
pub(super) struct Stage<'a> {
    pub context: &'a Context,
    pub pipeline: &'a mut Pipeline,
    /// For loading: with the step's own catalog.
    pub options: &'a Options,
    pub inputs: Vec<Input>,
}

impl<'a> Plan<'a> {
    /// A step with one input at most, whose `--output` saves the ontology.
    pub fn new(
        files: &Files,
        work: impl FnOnce(Stage) -> Result<Option<String>> + 'a,
    ) -> Result<Self> {
        Ok(Self::saving(files.outputs()?, files, work))
    }

    pub fn saving(
        outputs: Vec<Output>,
        files: &Files,
        work: impl FnOnce(Stage) -> Result<Option<String>> + 'a,
    ) -> Self {
        Self {
            work: Box::new(work),
            outputs,
            inputs: files.inputs(),
            needs_annotations: false,
        }
    }
}

/// Prints the warnings that are new.
pub(super) fn record_warnings(context: &Context, pipeline: &Pipeline) {
    let said = context.warnings();
    let new = pipeline.warnings().iter().filter(|it| !said.contains(it));
    context.record(&Vec::from_iter(new.cloned()));
}

/// `added 2 axioms and removed 1`.
pub(super) fn summary(tally: Tally) -> Option<String> {
    Some(match (tally.added, tally.removed) {
        (added, 0) => format!("added {}", count(added, "axiom")),
        (0, removed) => format!("removed {}", count(removed, "axiom")),
        (added, removed) => format!("added {} and removed {removed}", count(added, "axiom")),
    })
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
        for (number, (command, _)) in self.0.iter().enumerate() {
            let (name, step) = command.step();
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

    pub fn run(&self, context: &Context) -> Result<Status> {
        let mut plans = self.plan()?;
        let will_write = plans
            .iter()
            .any(|(it, _)| it.needs_annotations || !it.outputs.is_empty());
        let options_of = |catalog: &Option<PathBuf>| {
            let options = context.options.clone().skip_annotations(!will_write);
            catalog.iter().fold(options, Options::catalog)
        };
        let first = plans[0]
            .0
            .inputs
            .remove(0)
            .load(&options_of(&self.0[0].1))?;
        let mut pipeline = Pipeline::new(first, &context.options);
        record_warnings(context, &pipeline);
        for (number, ((command, catalog), (plan, prefixes))) in (1..).zip(self.0.iter().zip(plans))
        {
            let is_last = number == self.0.len();
            (prefixes.into_iter()).for_each(|(name, iri)| pipeline.set_prefix(name, iri));
            let options = options_of(catalog);
            let outcome = (plan.work)(Stage {
                context,
                pipeline: &mut pipeline,
                options: &options,
                inputs: plan.inputs,
            });
            record_warnings(context, &pipeline);
            let Some(mut summary) = outcome? else {
                return Ok(Status::No);
            };
            for (place, output) in (1..).zip(&plan.outputs) {
                let is_end = is_last && place == plan.outputs.len();
                output.write_ontology(context, is_end, pipeline.ontology())?;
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
                context.summarise(&(summary + hint));
            } else if !context.is_quiet() {
                context.say(&plain(&summary));
            }
        }
        keep(pipeline);
        Ok(Status::Yes)
    }
}
