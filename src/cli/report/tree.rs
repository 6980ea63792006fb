//! A hierarchy as an indented tree. A subtree that several parents share is printed once.

use std::io::{self, Write};

use super::View;
use crate::Group;
use crate::cli::text::{ASIDE, BAD, GOOD, Palette, plain};

/// Deeper lines give their depth as a number, which keeps a long chain's output linear.
const MAX_INDENT: usize = 50;

pub(in crate::cli) fn write(out: &mut dyn Write, view: &View, palette: Palette) -> io::Result<()> {
    let hierarchy = view.hierarchy;
    let mut lines = vec![String::new(); hierarchy.size()];
    hierarchy
        .groups()
        .for_each(|group| lines[group.index()] = view.titles(group).join(" ≡ "));
    let mut expanded = vec![false; lines.len()];
    let mut pending: Vec<(Group, usize, bool)> = vec![(hierarchy.top(), 0, false)];
    while let Some((group, depth, inferred)) = pending.pop() {
        write!(out, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
        if depth > MAX_INDENT {
            write!(out, "[{depth}] ")?;
        }
        write!(out, "{}", plain(&lines[group.index()]))?;
        if inferred {
            write!(out, "  {}", palette.paint(GOOD, "(inferred)"))?;
        }
        if !std::mem::replace(&mut expanded[group.index()], true) {
            let mut children = Vec::from_iter(group.children());
            children.sort_by_cached_key(|child| {
                (lines[child.index()].to_lowercase(), &lines[child.index()])
            });
            pending.extend(
                children
                    .into_iter()
                    .rev()
                    .map(|child| (child, depth + 1, !child.is_stated_below(group))),
            );
        } else if group.children().next().is_some() {
            write!(out, "  {}", palette.paint(ASIDE, "(see above)"))?;
        }
        writeln!(out)?;
    }
    if let [bottom, unsatisfiable @ ..] = &view.titles(hierarchy.bottom())[..]
        && !unsatisfiable.is_empty()
    {
        writeln!(out, "{bottom}  {}", palette.paint(BAD, "(unsatisfiable)"))?;
        unsatisfiable
            .iter()
            .try_for_each(|title| writeln!(out, "  {}", plain(title)))?;
    }
    Ok(())
}
