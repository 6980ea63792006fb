//! What each IRI names: by declaration, or else by how the import closure uses it.
//!
//! A property that is neither declared nor used as an object or data property is an annotation
//! property, as in the OWL API.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, Triple};
use crate::owl::vocabulary::{GLAUX, Term as T};
use crate::owl::{Builder, Kind, Kinds};

/// The kind of entity that this `rdf:type` declares, with the forms of OWL 1 and RDFS.
pub(super) fn declared_by(class: T) -> Option<Kind> {
    Some(match class {
        T::Class | T::RdfsClass => Kind::Class,
        T::Datatype | T::DataRange => Kind::Datatype,
        T::ObjectProperty => Kind::ObjectProperty,
        T::DatatypeProperty => Kind::DataProperty,
        T::AnnotationProperty | T::OntologyProperty => Kind::AnnotationProperty,
        T::NamedIndividual => Kind::NamedIndividual,
        _ => return None,
    })
}

pub(super) fn kinds(node: Node, builder: &Builder) -> Kinds {
    node.id()
        .map_or_else(Kinds::default, |id| builder.kinds_of(id))
}

/// Notes the kinds of the entities in all these graphs.
pub(in crate::owl) fn infer_kinds(graphs: &[&Graph], builder: &mut Builder) {
    let triples = || {
        graphs
            .iter()
            .flat_map(|&graph| graph.triples.iter().map(move |it| (graph, *it)))
    };
    for (
        graph,
        Triple {
            subject,
            predicate,
            object,
        },
    ) in triples()
    {
        let declared = object
            .term()
            .filter(|_| predicate == T::Type)
            .and_then(declared_by);
        if let (Some(id), Some(kind)) = (subject.id(), declared) {
            builder.note_kind_of(id, kind);
        } else if let Some(id) = graph.datatype(object) {
            builder.note_kind_of(id, Kind::Datatype);
        }
    }
    let mut inference = Inference {
        builder,
        links: FxHashMap::default(),
        settled: Vec::new(),
    };
    triples().for_each(|(graph, triple)| inference.note_use(graph, triple));
    inference.spread();
    // These say less, so they count only where nothing else does.
    triples().for_each(|(graph, triple)| inference.note_hint(graph, triple));
    inference.spread();
}

/// Whether the node is a data range, a class expression (`false`), or does not show which.
pub(super) fn is_data_range(graph: &Graph, mut node: Node, builder: &Builder) -> Option<bool> {
    // An untyped `owl:unionOf` shows it by its first operand. The bound ends a cycle.
    for _ in 0..16 {
        if !node.is_blank() {
            let kinds = kinds(node, builder);
            let is_data = kinds.has(Kind::Datatype) || node.is_literal();
            return (is_data != kinds.has(Kind::Class)).then_some(is_data);
        } else if graph.is_a(node, T::Restriction)
            || graph.is_a(node, T::Class) && !graph.has(node, T::OneOf)
        {
            return Some(false);
        } else if graph.is_a(node, T::Datatype) || graph.is_a(node, T::DataRange) {
            return Some(true);
        } else if let Some(list) = graph.only(node, T::OneOf) {
            return Some(graph.only(list, T::First).is_some_and(Node::is_literal));
        }
        let Some(list) = graph
            .only(node, T::UnionOf)
            .or_else(|| graph.only(node, T::IntersectionOf))
        else {
            return Some(
                graph.has(node, T::OnDatatype) || graph.has(node, T::DatatypeComplementOf),
            );
        };
        node = graph.only(list, T::First)?;
    }
    None
}

/// Whether the restriction's filler or value shows it to be on a data property.
pub(super) fn restricts_data(graph: &Graph, restriction: Node, builder: &Builder) -> Option<bool> {
    let filler = |predicate| {
        graph
            .all(restriction, predicate)
            .first()
            .map(|it| it.object)
    };
    if let Some(filler) = filler(T::SomeValuesFrom)
        .or_else(|| filler(T::AllValuesFrom))
        .or_else(|| filler(T::OnClass))
    {
        is_data_range(graph, filler, builder)
    } else if let Some(value) = filler(T::HasValue) {
        Some(value.is_literal())
    } else {
        filler(T::OnDataRange)
            .map(|_| true)
            .or_else(|| filler(T::HasSelf).map(|_| false))
    }
}

struct Inference<'b> {
    builder: &'b mut Builder,
    /// The undeclared properties that must be of the same kind as a property.
    links: FxHashMap<Node, Vec<Node>>,
    /// The properties whose kind has yet to be passed along their links.
    settled: Vec<Node>,
}

impl Inference<'_> {
    fn is_open(&self, node: Node) -> bool {
        node.id().is_some_and(|id| {
            !self.builder.kinds_of(id).is_property()
                && !self.builder.interner.get(id).starts_with(GLAUX)
        })
    }

    fn settle(&mut self, node: Node, is_data: bool) {
        if let Some(id) = node.id().filter(|_| self.is_open(node)) {
            self.builder.note_kind_of(
                id,
                if is_data {
                    Kind::DataProperty
                } else {
                    Kind::ObjectProperty
                },
            );
            self.settled.push(node);
        }
    }

    fn link(&mut self, first: Node, second: Node) {
        for (from, to) in [(first, second), (second, first)] {
            if from.is_blank() {
                self.settle(to, false);
            } else if self.is_open(to) {
                self.links.entry(from).or_default().push(to);
                self.settled.push(from);
            }
        }
    }

    fn spread(&mut self) {
        while let Some(property) = self.settled.pop() {
            let kinds = kinds(property, self.builder);
            if kinds.has(Kind::ObjectProperty) || kinds.has(Kind::DataProperty) {
                for other in self.links.remove(&property).unwrap_or_default() {
                    self.settle(other, !kinds.has(Kind::ObjectProperty));
                }
            }
        }
    }

    fn note_use(
        &mut self,
        graph: &Graph,
        Triple {
            subject,
            predicate,
            object,
        }: Triple,
    ) {
        match (predicate.term(), object.term()) {
            (Some(T::Type), Some(T::InverseFunctionalProperty | T::TransitiveProperty))
            | (Some(T::Type), Some(T::SymmetricProperty | T::AsymmetricProperty))
            | (Some(T::Type), Some(T::ReflexiveProperty | T::IrreflexiveProperty)) => {
                self.settle(subject, false)
            }
            (Some(T::InverseOf), _) => [subject, object]
                .into_iter()
                .for_each(|it| self.settle(it, false)),
            (Some(T::PropertyChainAxiom), _) => {
                self.settle(subject, false);
                // Real chains are short, and this one may be cyclic.
                let cells = std::iter::successors(Some(object), |&cell| graph.only(cell, T::Rest));
                cells
                    .take(64)
                    .filter_map(|cell| graph.only(cell, T::First))
                    .for_each(|it| self.settle(it, false));
            }
            (Some(T::SubPropertyOf | T::EquivalentProperty | T::PropertyDisjointWith), _) => {
                self.link(subject, object)
            }
            (Some(T::OnProperty), _) if self.is_open(object) => {
                restricts_data(graph, subject, self.builder)
                    .into_iter()
                    .for_each(|it| self.settle(object, it));
            }
            (Some(T::Range), _) if self.is_open(subject) => {
                is_data_range(graph, object, self.builder)
                    .into_iter()
                    .for_each(|it| self.settle(subject, it));
            }
            (Some(T::AssertionProperty), _) => {
                self.settle(object, graph.has(subject, T::TargetValue))
            }
            _ => {}
        }
    }

    fn note_hint(
        &mut self,
        graph: &Graph,
        Triple {
            subject,
            predicate,
            object,
        }: Triple,
    ) {
        match predicate.term() {
            Some(T::OnProperty) => self.settle(object, false),
            Some(T::Range) => self.settle(subject, false),
            Some(T::PropertyPredicate) => {
                self.settle(object, graph.is_a(subject, T::DatavaluedPropertyAtom))
            }
            _ => {}
        }
    }
}
