//! Anonymous individuals in a conclusion, which say that something exists.
//!
//! OWL 2 DL lets their links form only a forest, so each tree rolls up into one concept
//! (Horrocks and Tessaris 2000): `R(_:x, _:y), C(_:y)` follows exactly when `∃R.C` has an instance
//! in every model. The statements of a tree stand or fall together.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::counterexamples::Reducer;
use crate::dl::{Axiom, Concept, Individual, KnowledgeBase, Role, Shape};
use crate::services::rebuild::Counterexample;
use crate::translate::Refusal;

const MISPLACED: Refusal = Refusal::Unaskable(
    "in a conclusion, an anonymous individual may stand only in class and property assertions. Give it a name",
);
const CYCLE: Refusal = Refusal::Unaskable(
    "in a conclusion, the links between anonymous individuals must form no cycle. Give one of them a name",
);

fn in_concept(concept: Concept, kb: &KnowledgeBase) -> bool {
    match kb.concepts.shape(concept) {
        Shape::Nominal(individual) => !kb.named[individual.index()],
        Shape::And(parts) => parts.iter().any(|&part| in_concept(part, kb)),
        &Shape::AtLeast(_, _, filler) => in_concept(filler, kb),
        _ => false,
    }
}

pub(super) fn occur_in(axiom: &Axiom, kb: &KnowledgeBase) -> bool {
    let is_anonymous = |individual: &Individual| !kb.named[individual.index()];
    match axiom {
        &Axiom::SubClass(a, b) | &Axiom::Equivalent(a, b) => in_concept(a, kb) || in_concept(b, kb),
        Axiom::Disjoint(concepts) => concepts.iter().any(|&concept| in_concept(concept, kb)),
        &Axiom::Key(concept, ..) => in_concept(concept, kb),
        Axiom::Instance(individual, concept) => {
            is_anonymous(individual) || in_concept(*concept, kb)
        }
        Axiom::Link(a, _, b) | Axiom::Same(a, b) => is_anonymous(a) || is_anonymous(b),
        Axiom::Different(individuals) => individuals.iter().any(is_anonymous),
        _ => false,
    }
}

/// What the conclusion says of one anonymous individual.
#[derive(Default)]
struct Node {
    concepts: Vec<Concept>,
    /// Each link to an anonymous individual, from this end, with its statement.
    links: Vec<(Role, Individual, usize)>,
    /// A named individual that has a link to it, with the role from that end.
    anchor: Option<(Individual, Role)>,
    statements: Vec<usize>,
}

/// The statements of each tree, and its counterexample.
pub(super) fn roll_up(
    reducer: &mut Reducer,
    axioms: Vec<(usize, Axiom)>,
    refused: &mut Vec<(usize, Refusal)>,
) -> Vec<(Vec<usize>, Vec<Counterexample>)> {
    let mut nodes = BTreeMap::<Individual, Node>::new();
    let mut links = FxHashSet::default();
    for (statement, axiom) in axioms {
        let is_named = |individual: Individual| reducer.kb.named[individual.index()];
        let (subject, concept) = match axiom {
            Axiom::Instance(x, concept) if !in_concept(concept, reducer.kb) => (x, concept),
            Axiom::Link(x, role, y) if !is_named(x) && !is_named(y) => {
                if links.insert((x, role, y).min((y, role.inverse(), x))) {
                    nodes.entry(x).or_default().links.push((role, y, statement));
                    nodes
                        .entry(y)
                        .or_default()
                        .links
                        .push((role.inverse(), x, statement));
                }
                (x, Concept::TOP)
            }
            Axiom::Link(a, role, b) => {
                let (named, role, x) = if is_named(a) {
                    (a, role, b)
                } else {
                    (b, role.inverse(), a)
                };
                nodes.entry(x).or_default().anchor = Some((named, role));
                let marker = reducer.marker(named);
                (x, reducer.kb.concepts.some(role.inverse(), marker))
            }
            Axiom::Same(a, b) if is_named(a) => (b, reducer.marker(a)),
            Axiom::Same(a, b) if is_named(b) => (a, reducer.marker(b)),
            _ => {
                refused.push((statement, MISPLACED));
                continue;
            }
        };
        let node = nodes.entry(subject).or_default();
        node.concepts.push(concept);
        node.statements.push(statement);
    }
    // A tree that is linked to a named individual is a question about that one alone.
    let mut roots = Vec::from_iter(nodes.keys().copied());
    roots.sort_by_key(|root| nodes[root].anchor.is_none());
    let trees = roots
        .into_iter()
        .filter_map(|root| tree(reducer, &mut nodes, root, refused));
    trees.collect()
}

/// Takes the tree of `root` out of `nodes`, unless it was taken already.
fn tree(
    reducer: &mut Reducer,
    nodes: &mut BTreeMap<Individual, Node>,
    root: Individual,
    refused: &mut Vec<(usize, Refusal)>,
) -> Option<(Vec<usize>, Vec<Counterexample>)> {
    // Parents before children, each with its parent's place and the link that led to it.
    let mut order = vec![(nodes.remove(&root)?, None::<(usize, Role, usize)>)];
    let mut next = 0;
    while let Some((node, from)) = order.get_mut(next) {
        let arrival = from.map(|(_, _, statement)| statement);
        for (role, child, statement) in std::mem::take(&mut node.links) {
            match nodes.remove(&child) {
                Some(child) => order.push((child, Some((next, role, statement)))),
                None if Some(statement) == arrival => {}
                None => refused.push((statement, CYCLE)),
            }
        }
        next += 1;
    }
    let mut statements = Vec::new();
    loop {
        let (node, from) = order.pop()?;
        statements.extend(node.statements);
        let kb = &mut *reducer.kb;
        // Naming each level keeps concepts shallow, however deep the tree is.
        let (matched, class) = (kb.concepts.and(node.concepts), kb.concepts.new_class());
        let class = kb.concepts.class(class);
        kb.axioms.push(Axiom::SubClass(matched, class));
        let counterexample = match (from, node.anchor) {
            (Some((parent, role, _)), _) => {
                order[parent].0.concepts.push(kb.concepts.some(role, class));
                continue;
            }
            (None, Some((named, role))) => {
                let linked = kb.concepts.some(role, class);
                reducer.member(named, !linked)
            }
            (None, None) => Counterexample::Model(vec![Axiom::SubClass(class, Concept::BOTTOM)]),
        };
        return Some((statements, vec![counterexample]));
    }
}
