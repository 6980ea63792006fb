//! The first explanation, which commands give unasked when they meet a fault.

use std::time::{Duration, Instant};

use super::Console;
use super::console::keep;
use super::report::explanation::Case;
use crate::{Error, Explainer, Ontology};

/// How long a search may take that nobody asked for, or else as long as the command has taken.
const PATIENCE: Duration = Duration::from_secs(2);

/// Prints one explanation to standard error, if it can be found soon. The command has its answer
/// already, and nothing that happens here changes it.
pub(super) fn explanation(
    console: &Console,
    explainer: &Explainer,
    find: impl for<'a> FnOnce(&'a Explainer) -> Result<Option<Case<'a>>, Error>,
) {
    if console.is_quiet() {
        return;
    }
    let patience = PATIENCE.max(console.watchdog.started.elapsed());
    let explainer = explainer.until(Instant::now() + patience);
    match find(&explainer) {
        Ok(Some(case)) if case.explanation.holds() => console.say(&case.text(console.palette)),
        _ => console.say("no explanation was found in a short search; `glaux explain` searches on"),
    }
}

pub(super) fn inconsistency(console: &Console, ontology: &Ontology) {
    if !console.is_quiet()
        && let Ok(explainer) = Explainer::with_options(ontology, &console.options)
    {
        explanation(console, &explainer, |it| {
            Case::of_inconsistency(it, 1).map(Some)
        });
    }
}

/// For the ontology that the command last read.
pub(super) fn last_inconsistency(console: &Console) {
    if !console.is_quiet()
        && let Some(ontology) = console.load_again()
    {
        inconsistency(console, keep(ontology));
    }
}
