//! Why something does not follow, in each format.

use std::io::{self, Write};

use serde::Serialize;

use super::Case;
use crate::cli::report::dot::escape;
use crate::cli::report::json::Entity;
use crate::why_not::{Cause, Extent};
use crate::{Lexicon, WhyNot, functional_syntax};

#[derive(Serialize)]
pub(super) struct WhyNotJson<'a> {
    failed: Option<String>,
    parts: Vec<PartJson>,
    counterexample: Option<CounterexampleJson<'a>>,
    hints: Vec<HintJson>,
}

#[derive(Serialize)]
struct PartJson {
    class: String,
    depth: usize,
    follows: bool,
}

#[derive(Serialize)]
struct CounterexampleJson<'a> {
    summary: &'a str,
    extent: &'static str,
    elements: Vec<ElementJson<'a>>,
    edges: Vec<EdgeJson<'a>>,
}

#[derive(Serialize)]
struct ElementJson<'a> {
    individuals: Vec<Entity<'a>>,
    classes: Vec<Entity<'a>>,
    lacks: Vec<Entity<'a>>,
}

#[derive(Serialize)]
struct EdgeJson<'a> {
    from: usize,
    property: Entity<'a>,
    to: usize,
    copy: bool,
    inverse: bool,
}

#[derive(Serialize)]
struct HintJson {
    causes: Vec<Cause>,
    axioms: Vec<AxiomJson>,
}

#[derive(Serialize)]
struct AxiomJson {
    axiom: String,
    functional: String,
}

impl<'a> WhyNotJson<'a> {
    pub fn new(why_not: &'a WhyNot, lexicon: &'a Lexicon) -> Self {
        let entities = |iris: &'a [String]| Entity::all(iris.iter().map(String::as_str), lexicon);
        let parts = why_not.parts.iter().map(|it| PartJson {
            class: lexicon.render_class_expression(&it.class),
            depth: it.depth,
            follows: it.follows,
        });
        let counterexample = why_not.counterexample.as_ref().map(|example| {
            let elements = example.elements.iter().map(|it| ElementJson {
                individuals: entities(&it.individuals),
                classes: entities(&it.classes),
                lacks: entities(&it.lacks),
            });
            let edges = example.edges.iter().map(|it| EdgeJson {
                from: it.from,
                property: Entity::new(&it.property, lexicon),
                to: it.to,
                copy: it.copy,
                inverse: it.inverse,
            });
            CounterexampleJson {
                summary: &example.summary,
                extent: match example.extent {
                    Extent::Finite => "finite",
                    Extent::Infinite => "infinite",
                    _ => "excerpt",
                },
                elements: elements.collect(),
                edges: edges.collect(),
            }
        });
        let hints = why_not.hints.iter().map(|hint| HintJson {
            causes: hint.causes.clone(),
            axioms: Vec::from_iter(hint.axioms.iter().map(|it| AxiomJson {
                axiom: lexicon.render(it),
                functional: functional_syntax(it),
            })),
        });
        Self {
            failed: why_not.failed.as_ref().map(|it| lexicon.render(it)),
            parts: parts.collect(),
            counterexample,
            hints: hints.collect(),
        }
    }
}

/// One cluster for each case. The element in question is bold, those that have to lack a class are
/// red, and an edge to a fresh copy is dashed.
pub(in crate::cli) fn dot(out: &mut dyn Write, cases: &[Case]) -> io::Result<()> {
    writeln!(out, "digraph counterexamples {{")?;
    writeln!(out, "  rankdir=LR; fontname=\"Helvetica\";")?;
    writeln!(
        out,
        "  node [shape=box, style=rounded, fontname=\"Helvetica\"];"
    )?;
    writeln!(out, "  edge [color=gray40, fontname=\"Helvetica\"];")?;
    for (number, case) in cases.iter().enumerate() {
        let (lexicon, heading) = (case.ontology.lexicon(), case.heading(&escape));
        let Some(example) = case
            .why_not
            .as_ref()
            .and_then(|it| it.counterexample.as_ref())
        else {
            writeln!(out, "  q{number} [shape=plaintext, label=\"{heading}\"];")?;
            continue;
        };
        writeln!(out, "  subgraph cluster_{number} {{")?;
        writeln!(
            out,
            "    label=\"{heading}\\n{}\";",
            escape(&example.summary)
        )?;
        for (x, element) in example.elements.iter().enumerate() {
            let bold = if x == 0 { ", penwidth=2" } else { "" };
            let red = if element.lacks.is_empty() {
                ""
            } else {
                ", color=firebrick"
            };
            let label = escape(&example.describe(x, lexicon));
            writeln!(out, "    q{number}x{x} [label=\"{label}\"{bold}{red}];")?;
        }
        for edge in &example.edges {
            let (from, to, label) = (edge.from, edge.to, escape(&lexicon.title(&edge.property)));
            let copy = if edge.copy {
                " (to a new copy)\", style=dashed"
            } else {
                "\""
            };
            let back = if edge.inverse { ", dir=back" } else { "" };
            writeln!(
                out,
                "    q{number}x{from} -> q{number}x{to} [label=\"{label}{copy}{back}];"
            )?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}
