//! The first explanation, which commands give unasked when they meet a fault.

use std::time::{Duration, Instant};

use super::Context;
use super::context::keep;
use super::report::explanation::Case;
use crate::{Error, Explainer, Ontology};

/// How long a search may take that nobody asked for, or else as long as the command has taken.
const PATIENCE: Duration = Duration::from_secs(2);

/// Prints one explanation to standard error, if it can be found soon. The command has its answer
/// already, and nothing that happens here changes it.
pub(super) fn explanation(
    context: &Context,
    explainer: &Explainer,
    find: impl for<'a> FnOnce(&'a Explainer) -> Result<Option<Case<'a>>, Error>,
) {
    if context.is_quiet() {
        return;
    }
    let patience = PATIENCE.max(context.watchdog.started.elapsed());
    let explainer = explainer.until(Instant::now() + patience);
    match find(&explainer) {
        Ok(Some(case)) if case.explanation.holds() => context.say(&case.text(context.palette)),
        _ => context.say("no explanation was found in a short search; `glaux explain` searches on"),
    }
}

pub(super) fn inconsistency(context: &Context, ontology: &Ontology) {
    if !context.is_quiet()
        && let Ok(explainer) = Explainer::with_options(ontology, &context.options)
    {
        explanation(context, &explainer, |it| {
            Case::of_inconsistency(it, 1).map(Some)
        });
    }
}

/// For the ontology that the command last read.
pub(super) fn last_inconsistency(context: &Context) {
    if !context.is_quiet()
        && let Some(ontology) = context.load_again()
    {
        inconsistency(context, keep(ontology));
    }
}
