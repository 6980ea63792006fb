//! The shapes that the drafts of OWL 2 gave to triples, rewritten as those of the Recommendation.
//! Terms that were only renamed are replaced earlier, by [`vocabulary::modern`].

use super::graph::{Graph, Node, Triple};
use crate::owl::Interner;
use crate::owl::vocabulary::{self, RDF, Term as T};

/// The parts of a reified triple, and of a negative assertion.
const REIFICATION: [T; 3] = [T::AnnotatedSource, T::AnnotatedProperty, T::AnnotatedTarget];
const DENIAL: [T; 3] = [
    T::SourceIndividual,
    T::AssertionProperty,
    T::TargetIndividual,
];

/// Rewrites a sealed graph, which is sealed again if it changed.
pub(super) fn modernise(graph: &mut Graph, interner: &Interner) {
    let statement = ["subject", "predicate", "object"]
        .map(|name| interner.find(&[RDF, name].concat()).map(Node::iri));
    let (mut old, mut new, mut reflexive) = (Vec::new(), Vec::new(), Vec::new());
    let with = |subject, predicate: T, object| Triple {
        subject,
        predicate: predicate.into(),
        object,
    };
    for &triple in &graph.triples {
        let node = triple.subject;
        let parts = match (triple.predicate.term(), triple.object.term()) {
            (Some(T::Type), Some(T::NegativePropertyAssertion)) => DENIAL,
            (Some(T::Type), Some(T::Axiom | T::Annotation)) if statement[0].is_some() => {
                REIFICATION
            }
            // `x a owl:SelfRestriction` is `x owl:hasSelf true`.
            (Some(T::Type), Some(T::SelfRestriction)) => {
                old.push(triple);
                reflexive.push(node);
                continue;
            }
            // `[owl:propertyChain L] ⊑ r` and `L ⊑ r` are `r owl:propertyChainAxiom L`.
            (Some(T::SubPropertyOf), _) if node.is_blank() && !triple.object.is_literal() => {
                let chains = graph.all(node, T::PropertyChain);
                let own = graph.has(node, T::First).then_some(node);
                for list in chains.iter().map(|it| it.object).chain(own).take(1) {
                    old.extend(chains.first().into_iter().chain([&triple]));
                    new.push(with(triple.object, T::PropertyChainAxiom, list));
                }
                continue;
            }
            // Beside a facet, `owl:onDataRange` is `owl:onDatatype`.
            (Some(T::OnDataRange), _) if graph.only(node, T::OnDataRange).is_some() => {
                let is_facet = |it: &Triple| {
                    let iri = it.predicate.id().map(|id| interner.get(id));
                    iri.is_some_and(|iri| vocabulary::facet(iri).is_some())
                };
                if !graph.has(node, T::OnProperty) && graph.about(node).iter().any(is_facet) {
                    old.push(triple);
                    new.push(with(node, T::OnDatatype, triple.object));
                }
                continue;
            }
            _ => continue,
        };
        if graph.has(node, parts[0]) {
            continue;
        }
        for &it in graph.about(node) {
            let is_part = |&at: &usize| {
                Some(it.predicate) == statement[at] || it.predicate == REIFICATION[at]
            };
            if let Some(at) = (0..3).find(is_part) {
                old.push(it);
                new.push(with(node, parts[at], it.object));
            }
        }
    }
    if old.is_empty() {
        return;
    }
    let truth = graph.typed("true", T::Boolean as u32);
    new.extend(reflexive.iter().map(|&it| with(it, T::HasSelf, truth)));
    old.sort_unstable();
    graph.triples.retain(|it| old.binary_search(it).is_err());
    graph.triples.append(&mut new);
    graph.seal();
}
