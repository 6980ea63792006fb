//! Hierarchies for Graphviz. Told links are solid and grey; inferred links are dashed and blue.

use std::io::{self, Write};

use super::View;
use crate::Warning;
use crate::cli::text::plain;

/// Graphviz reads `\` and `&` in labels as the starts of escapes.
pub(super) fn escape(text: &str) -> String {
    plain(text)
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
}

pub(in crate::cli) fn write(
    out: &mut dyn Write,
    views: &[View],
    warnings: &[Warning],
) -> io::Result<()> {
    writeln!(out, "digraph taxonomy {{")?;
    writeln!(out, "  rankdir=RL;")?;
    writeln!(
        out,
        "  node [shape=box, style=rounded, fontname=\"Helvetica\"];"
    )?;
    writeln!(out, "  edge [color=gray40, arrowhead=empty];")?;
    let losses = warnings
        .iter()
        .filter(|warning| warning.may_lose_inferences());
    let losses = String::from_iter(
        losses.map(|warning| format!("Incomplete: {}\\l", escape(&warning.message))),
    );
    if !losses.is_empty() {
        writeln!(out, "  label=\"{losses}\";")?;
    }
    for (view, prefix) in views.iter().zip(["c", "p", "d"]) {
        for group in view.hierarchy.groups() {
            let titles = Vec::from_iter(view.titles(group).iter().map(|title| escape(title)));
            let style = match group.is_bottom() {
                true if titles.len() == 1 => continue,
                true => ", color=firebrick, fontcolor=firebrick",
                false => "",
            };
            let node = group.index();
            writeln!(
                out,
                "  {prefix}{node} [label=\"{}\"{style}];",
                titles.join("\\n≡ ")
            )?;
            for parent in group.parents() {
                let style = if group.is_stated_below(parent) {
                    ""
                } else {
                    " [style=dashed, color=blue]"
                };
                writeln!(
                    out,
                    "  {prefix}{node} -> {prefix}{}{style};",
                    parent.index()
                )?;
            }
        }
    }
    writeln!(out, "}}")
}
