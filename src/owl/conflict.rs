//! Git's conflict markers, which every reader trips over in a way of its own.

use super::error::{LoadError, LoadErrorKind, Result};
use super::input::Input;
use super::text::Text;
use crate::monitor::Monitor;

/// The error of reading a document or, if the document holds a merge conflict, one that says so.
pub(super) fn explain(error: LoadError, input: &Input, monitor: &Monitor) -> LoadError {
    use LoadErrorKind::{NotAnOntology, Syntax, Truncated};
    if !matches!(error.kind(), NotAnOntology | Syntax | Truncated) {
        return error;
    }
    let line = error.position().map(|it| it.0);
    let found = input.open(monitor).and_then(|text| find(text, line));
    found.ok().flatten().unwrap_or(error)
}

fn find(mut text: Text, faulty_line: Option<u64>) -> Result<Option<LoadError>> {
    text.unify_line_ends();
    for number in 1.. {
        text.mark = text.at;
        let end = text.find(|rest| memchr::memchr(b'\n', rest))?;
        let line = &text.rest()[..end.unwrap_or(text.rest().len())];
        let is_marker = match line.split_at_checked(7) {
            Some(("<<<<<<<" | ">>>>>>>" | "|||||||", rest)) => {
                rest.is_empty() || rest.starts_with(' ')
            }
            // A heading in a literal may be underlined like this.
            Some(("=======", "")) => faulty_line == Some(number),
            _ => false,
        };
        if is_marker {
            let cause = format!(
                "the file holds a merge conflict: this line is Git's conflict marker `{}`",
                &line[..7]
            );
            let error = LoadError::syntax(cause).remedy("resolve it, and remove the markers");
            return Ok(Some(error.at(text.position())));
        }
        let Some(end) = end else { break };
        text.at += end + 1;
    }
    Ok(None)
}
