//! Justifications, in words.

use std::ops::Range;
use std::path::PathBuf;

use horned_owl::model::{ClassExpression, Component};

use super::Explainer;
use crate::api::{Axiom, Warning};
use crate::owl::Syntax;
use crate::services::Stop;
use crate::services::explanation::{Arguer, Found, Gist, Goal};

/// The reasons why something follows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Each is enough by itself. There are none if it does not follow.
    pub justifications: Vec<Justification>,
    /// Whether it was proved that there is no other. The search stops at the number asked for.
    pub exhaustive: bool,
    /// What the question adds to [`Reasoner::warnings`](crate::Reasoner::warnings).
    pub warnings: Vec<Warning>,
}

impl Explanation {
    /// Whether it follows.
    pub fn holds(&self) -> bool {
        !self.justifications.is_empty()
    }
}

/// A set of the ontology's axioms from which something follows, and from no part of which it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Justification {
    /// In the order of an argument. What holds in every ontology needs none.
    pub premises: Vec<Premise>,
    /// False only if some part of the set lies outside what glaux decides, and so might be enough.
    pub minimal: bool,
}

/// Two steps are as short to read apart as together.
const SHORTEST_PATH: usize = 3;

impl Justification {
    /// The premises, each alone but for a *path*: three or more of the form `A SubClassOf B`,
    /// `B SubClassOf C` and so on, between named classes.
    pub fn steps(&self) -> impl Iterator<Item = &[Premise]> {
        let runs = self.premises.chunk_by(|one, next| {
            (one.link().zip(next.link())).is_some_and(|(one, next)| one.1 == next.0)
        });
        runs.flat_map(|run| {
            run.chunks(if run.len() < SHORTEST_PATH {
                1
            } else {
                run.len()
            })
        })
    }
}

/// One axiom of a [`Justification`] or a [`Repair`](super::Repair).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Premise {
    /// The axiom as it was stated; for a role union, all the annotations that make it up.
    pub axioms: Vec<Axiom>,
    /// One line of Manchester syntax, with labels.
    pub text: String,
    /// The files that `axioms` come from.
    pub files: Vec<PathBuf>,
    /// The line at which the first of `axioms` starts. There is none in the syntaxes of RDF, where
    /// an axiom's triples may lie anywhere, or once the ontology has been edited.
    pub line: Option<u32>,
    /// Whether the file is in functional syntax, and another statement starts on that line too.
    pub shares_line: bool,
    /// Whether an import states it, and not the ontology's own document.
    pub imported: bool,
    /// The entities in `text`: the bytes of each name, and its IRI.
    pub names: Vec<(Range<usize>, String)>,
    /// The axiom without the operands that the justification can do without, if there are any.
    /// The goal follows from all the gists together, with the premises that have none.
    pub gist: Option<Axiom>,
    /// The bytes of the operands in `text` that `gist` keeps.
    pub marked: Vec<Range<usize>>,
}

impl Premise {
    /// The IRIs of `A` and `B`, if it is `A SubClassOf B` between named classes.
    pub fn link(&self) -> Option<(&str, &str)> {
        match &self.axioms.first()?.component {
            Component::SubClassOf(it) => match (&it.sub, &it.sup) {
                (ClassExpression::Class(sub), ClassExpression::Class(sup)) => Some((sub, sup)),
                _ => None,
            },
            _ => None,
        }
    }
}

impl Explainer<'_> {
    pub(super) fn in_words(
        &self,
        arguer: Arguer,
        found: Option<&Found>,
        goal: Goal,
    ) -> Result<Explanation, Stop> {
        let mut justifications = Vec::new();
        for one in found.iter().flat_map(|found| &found.justifications) {
            let premises = one.premises.iter().zip(arguer.gists(&one.premises, goal)?);
            let premises = premises.map(|(&premise, gist)| self.premise(arguer, premise, gist));
            justifications.push(Justification {
                premises: premises.collect(),
                minimal: one.is_minimal,
            });
        }
        Ok(Explanation {
            justifications,
            exhaustive: found.is_none_or(|found| found.is_exhaustive),
            warnings: Vec::new(),
        })
    }

    pub(super) fn premise(&self, arguer: Arguer, premise: u32, gist: Option<Gist>) -> Premise {
        let (ontology, numbers) = (self.ontology(), arguer.premises.parts(&premise));
        let (mut axioms, mut files) = (Vec::<Axiom>::new(), Vec::new());
        for &number in numbers {
            let (document, axiom) = ontology.statement(number);
            if axioms.iter().all(|it| it.component != axiom.component) {
                axioms.push(axiom.clone());
                files.extend(document.path.clone());
            }
        }
        files.dedup();
        let (document, first) = ontology.statement(numbers[0]);
        let place = document.statements.element_offset(first);
        let line = place.and_then(|it| document.line(it));
        let mut neighbours = place
            .into_iter()
            .flat_map(|it| [it.wrapping_sub(1), it + 1]);
        let sought = gist.as_ref().map_or(&[][..], |it| &it.pieces);
        let lexicon = ontology.lexicon();
        // The line of a union starts as that of its first annotation does.
        let (_, spans) = lexicon.0.render_with_spans(&first.component, sought);
        Premise {
            text: lexicon.render_all(&axioms),
            axioms,
            files,
            line,
            shares_line: document.syntax == Some(Syntax::Functional)
                && line.is_some_and(|line| neighbours.any(|it| document.line(it) == Some(line))),
            imported: numbers[0] as usize >= ontology.own_axioms().len(),
            names: spans.names,
            gist: gist.map(|it| it.axiom.into()),
            marked: spans.sought,
        }
    }
}
