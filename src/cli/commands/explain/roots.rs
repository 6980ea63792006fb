//! The search for root causes, which may be long, and so prints them as they come.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::{Explain, Report};
use crate::cli::Console;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::Case;
use crate::{Error, RootCause};

/// A whole report reads better: its roots are sorted, and what they share comes first. So an
/// ontology of fewer logical axioms than this, whose search mostly takes a moment, gets [`PATIENCE`].
const LARGE: usize = 20_000;
const PATIENCE: Duration = Duration::from_secs(3);

impl Explain {
    /// There must be an unsatisfiable class.
    pub(super) fn find_roots(
        &self,
        console: &Console,
        output: &Output,
        report: &mut Report,
    ) -> Result<(), Error> {
        let (explainer, ontology) = (report.explainer, report.explainer.ontology());
        let can_stream = output.path.is_none() && output.format == Format::Text;
        let mut logical = ontology.axioms().filter(|it| crate::is_logical(it));
        let patience = logical.nth(LARGE).is_none().then_some(PATIENCE);
        let (mut repairs, mut found, mut failure) = (FxHashMap::default(), 0, None);
        console.watchdog.expect_partial_result();
        let diagnosis = std::thread::scope(|scope| {
            let (sender, blocks) = mpsc::channel();
            let printer = can_stream.then(|| scope.spawn(move || relay(console, blocks, patience)));
            let mut show = |root: &RootCause, left| {
                let mut case = Case::of_root(ontology, root.clone());
                (case.may_have_more_dependants, case.gives_all_lines) = (left > 0, self.lines);
                failure =
                    (self.repairs).and_then(|it| case.find_repairs(explainer, it.get()).err());
                let is_read = sender.send(case.text(output.palette())).is_ok();
                repairs.insert(root.class.clone(), case.repairs);
                is_read && failure.is_none()
            };
            let diagnosis = explainer.diagnose(self.max.get(), |root, left| {
                found += 1;
                let goes_on = !can_stream || show(root, left);
                match goes_on && self.roots.is_none_or(|most| found < most.get()) {
                    true => ControlFlow::Continue(()),
                    false => ControlFlow::Break(()),
                }
            });
            drop(sender);
            report.is_streamed = printer.is_some_and(|it| it.join().unwrap_or(false));
            diagnosis
        })?;
        let error = failure.or(diagnosis.error.clone());
        report.cases.extend(diagnosis.roots.iter().map(|root| {
            let mut case = Case::of_root(ontology, root.clone());
            case.may_have_more_dependants = !diagnosis.unexplained.is_empty();
            case.repairs = repairs.remove(&root.class).flatten();
            case
        }));
        report.diagnosis = diagnosis;
        report.keep_if_interrupted(error.map_or(Ok(()), Err))
    }
}

/// Prints the blocks as they come, unless the last comes within `patience`.
/// Says whether it did. If standard output takes no more, writing the report's end will say why.
fn relay(console: &Console, blocks: Receiver<String>, patience: Option<Duration>) -> bool {
    let (deadline, mut held) = (patience.map(|it| Instant::now() + it), Vec::new());
    while let Some(deadline) = deadline {
        match blocks.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            Ok(block) => held.push(block),
            Err(RecvTimeoutError::Timeout) => break,
            Err(RecvTimeoutError::Disconnected) => return false,
        }
    }
    let print = |block| (console.watchdog).with_terminal(|| writeln!(io::stdout(), "{block}\n"));
    let _ = held.into_iter().chain(blocks).try_for_each(print);
    true
}
