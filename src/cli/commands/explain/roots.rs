//! The search for root causes, which may be long, and so prints them as they come.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::{Explain, Report};
use crate::Error;
use crate::cli::Context;
use crate::cli::output::{Format, Output};
use crate::cli::report::explanation::Case;

/// A whole report reads better: its roots are sorted, and what they share comes first. So an
/// ontology of fewer logical axioms than this, whose search mostly takes a moment, gets [`PATIENCE`].
const LARGE: usize = 20_000;
const PATIENCE: Duration = Duration::from_secs(5);

impl Explain {
    /// There must be an unsatisfiable class.
    pub(super) fn find_roots(
        &self,
        context: &Context,
        output: &Output,
        report: &mut Report,
    ) -> Result<(), Error> {
        let (explainer, ontology) = (report.explainer, report.explainer.ontology());
        let can_stream = output.path.is_none() && output.format == Format::Text;
        let mut logical = ontology.axioms().filter(|it| crate::is_logical(it));
        let (is_large, started) = (logical.nth(LARGE).is_some(), Instant::now());
        let (mut waiting, mut found, mut failure) = (Vec::new(), 0, None);
        let diagnosis = explainer.diagnose(self.max.get(), |root, left| {
            context.watchdog.expect_partial_result();
            found += 1;
            waiting.extend(can_stream.then(|| Case::of_root(ontology, root.clone())));
            if can_stream && (is_large || started.elapsed() >= PATIENCE) {
                report.is_streamed = true;
                for mut case in waiting.drain(..) {
                    case.may_have_more_dependants = left > 0;
                    case.gives_all_lines = self.lines;
                    let repairs = self.repairs.filter(|_| failure.is_none());
                    if let Some(Err(error)) =
                        repairs.map(|it| case.find_repairs(explainer, it.get()))
                    {
                        failure = Some(error);
                    }
                    if !print(context, &case.text(output.palette())) {
                        return ControlFlow::Break(());
                    }
                }
            }
            match failure.is_some() || self.roots.is_some_and(|most| found >= most.get()) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })?;
        report.shared = diagnosis.shared_axioms();
        report.error = failure.or(diagnosis.error);
        if let Some(error) = report.error.take_if(|_| diagnosis.roots.is_empty()) {
            return Err(error);
        }
        report.cases.extend(diagnosis.roots.into_iter().map(|root| {
            let mut case = Case::of_root(ontology, root);
            case.may_have_more_dependants = !diagnosis.unexplained.is_empty();
            case
        }));
        report.unexplained = diagnosis.unexplained;
        Ok(())
    }
}

/// Whether standard output still takes text. If not, writing the report's end will say why.
fn print(context: &Context, block: &str) -> bool {
    let written = (context.watchdog).with_terminal(|| writeln!(io::stdout(), "{block}\n"));
    written.is_ok()
}
