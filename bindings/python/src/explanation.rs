//! Explanations, repairs and why-not as tuples, in the order of the fields in `explanations.py`.

use glaux::Lexicon;

use crate::ontology::{Axiom, Notice, notices};

type Premise = (String, Vec<Axiom>, Option<String>, Option<u32>, bool);
pub type Explanation = (Vec<(Vec<Premise>, bool)>, bool, Vec<Notice>);
pub type RootCause = (String, Explanation, Vec<String>);
pub type Repair = (Vec<Premise>, usize, usize);
type Counterexample = (String, Vec<(usize, String)>);
type Hint = (Vec<Axiom>, Vec<String>);
pub type WhyNot = (
    Vec<(String, usize, bool)>,
    Option<Counterexample>,
    Vec<Hint>,
);

fn axioms(axioms: &[glaux::Axiom]) -> Vec<Axiom> {
    axioms.iter().map(Axiom::from).collect()
}

fn premises(premises: &[glaux::Premise]) -> Vec<Premise> {
    let premise = |it: &glaux::Premise| {
        (
            it.text.clone(),
            axioms(&it.axioms),
            it.files.first().map(|it| it.display().to_string()),
            it.line,
            it.imported,
        )
    };
    premises.iter().map(premise).collect()
}

pub fn explanation(found: &glaux::Explanation) -> Explanation {
    let justifications = found
        .justifications
        .iter()
        .map(|it| (premises(&it.premises), it.minimal));
    (
        justifications.collect(),
        found.exhaustive,
        notices(&found.warnings),
    )
}

pub fn root_cause(root: &glaux::RootCause) -> RootCause {
    (
        root.class.clone(),
        explanation(&root.explanation),
        root.dependants.clone(),
    )
}

pub fn repair(repair: &glaux::Repair) -> Repair {
    (premises(&repair.premises), repair.lost, repair.mended)
}

pub fn why_not(found: &glaux::WhyNot, lexicon: &Lexicon) -> WhyNot {
    let parts = found.parts.iter();
    let parts = parts.map(|it| {
        (
            lexicon.render_class_expression(&it.class),
            it.depth,
            it.follows,
        )
    });
    let counterexample = found.counterexample.as_ref();
    let hints = found.hints.iter();
    let hints = hints.map(|it| {
        (
            axioms(&it.axioms),
            it.causes.iter().map(|it| it.to_string()).collect(),
        )
    });
    (
        parts.collect(),
        counterexample.map(|it| (it.summary.clone(), it.outline(lexicon))),
        hints.collect(),
    )
}
