//! Errors as messages and exit statuses.

use super::text::{ERROR, count, plain};
use super::{Console, Status, volunteer};
use crate::{Error, ExpressionError, Violation};

/// Prints the error, and gives its status.
pub(super) fn report(console: &Console, error: &anyhow::Error) -> Status {
    let (status, message) = describe(error);
    console.watchdog.stop();
    console.say(&format!(
        "{} {message}",
        console.palette.paint(ERROR, "error:")
    ));
    if let Some(Error::Inconsistent) = error.downcast_ref() {
        volunteer::last_inconsistency(console);
    }
    status
}

/// The status of an error, and a message of one or more lines that is safe for a terminal.
pub(super) fn describe(error: &anyhow::Error) -> (Status, String) {
    let line = plain(&format!("{error:#}")).into_owned();
    match error.downcast_ref() {
        Some(Error::Inconsistent | Error::Gate(_)) => (Status::No, line),
        Some(Error::Expression(fault)) => (Status::BadInput, pointed(fault)),
        Some(Error::Malformed(axioms)) => {
            let heading = format!("{} cannot be understood", count(axioms.len(), "axiom"));
            (
                Status::BadInput,
                format!("{heading}\n{}", violations(axioms)),
            )
        }
        Some(Error::Unsupported(axioms)) => {
            let heading = format!("glaux cannot decide {}", count(axioms.len(), "axiom"));
            let hint = match axioms.iter().any(|axiom| axiom.question.is_some()) {
                true => "",
                false => "\n--skip-unsupported leaves such axioms out and goes on",
            };
            (
                Status::Unsupported,
                format!("{heading}\n{}{hint}", violations(axioms)),
            )
        }
        Some(Error::Strict(warnings)) => {
            let lines = warnings
                .iter()
                .map(|warning| format!("\n  {}", plain(&warning.message)));
            (
                Status::Unsupported,
                format!("--strict refuses this input{}", String::from_iter(lines)),
            )
        }
        Some(Error::Undecided(_)) => (Status::Unsupported, line),
        Some(Error::Interrupted { .. }) => (Status::Limit, line),
        Some(Error::Unverified(_)) => (Status::Internal, line),
        _ => (Status::BadInput, line),
    }
}

pub(super) fn violations(violations: &[Violation]) -> String {
    let mut lines = Vec::new();
    for violation in violations {
        lines.push(format!("  {}", plain(&violation.axiom)));
        lines.extend(
            violation
                .file
                .iter()
                .map(|file| format!("    in {}", plain(&file.to_string_lossy()))),
        );
        lines.push(format!("    {}", plain(&violation.reason)));
        lines.extend(
            violation
                .causes
                .iter()
                .map(|cause| format!("    see: {}", plain(cause))),
        );
    }
    lines.join("\n")
}

/// The message, then the text with a mark under the place.
fn pointed(error: &ExpressionError) -> String {
    let column = plain(&error.text[..error.offset]).chars().count();
    format!(
        "{}\n  {}\n  {}^",
        plain(&error.to_string()),
        plain(&error.text),
        " ".repeat(column)
    )
}
