//! What the steps of a chain share: their options, and the plan that each makes of them.

mod files;
mod gate;
mod terms;

use anyhow::Result;

pub(super) use files::{Files, Input, is_on, truth};
pub(super) use gate::{Gates, ReasonerName};
pub(super) use terms::Terms;

use super::Console;
use super::output::Output;
use super::text::count;
use crate::{Options, Pipeline, Tally};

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
    pub obo: crate::OboOptions,
    /// The step's inputs. The chain takes the first step's first one, and the work gets the rest.
    pub inputs: Vec<Input>,
    /// Whether the work itself writes or judges annotations.
    pub needs_annotations: bool,
}

/// It gives a summary, or `None` once it has said why the chain must stop.
type Work<'a> = Box<dyn FnOnce(Stage) -> Result<Option<String>> + 'a>;

/// What a step works on.
pub(super) struct Stage<'a> {
    pub console: &'a Console,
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
            obo: crate::OboOptions::default(),
            inputs: files.inputs(),
            needs_annotations: false,
        }
    }
}

/// Prints the warnings that are new.
pub(super) fn record_warnings(console: &Console, pipeline: &Pipeline) {
    let said = console.warnings();
    let new = pipeline.warnings().iter().filter(|it| !said.contains(it));
    console.record(&Vec::from_iter(new.cloned()));
}

/// `added 2 axioms and removed 1`.
pub(super) fn summary(tally: Tally) -> Option<String> {
    Some(match (tally.added, tally.removed) {
        (added, 0) => format!("added {}", count(added, "axiom")),
        (0, removed) => format!("removed {}", count(removed, "axiom")),
        (added, removed) => format!("added {} and removed {removed}", count(added, "axiom")),
    })
}

/// How to hand the rest of a chain to ROBOT, from the command `name` on.
pub(super) fn how_to_split(name: &str) -> String {
    format!(
        "Split the chain there: end the steps before it with `--output step.ofn`, run \
         `robot {name} --input step.ofn … --output step.ofn`, and give the next step `--input step.ofn`"
    )
}
