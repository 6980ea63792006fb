//! What each IRI names: by declaration, or else by how the import closure uses it.
//!
//! A property that is neither declared nor used as an object or data property is an annotation
//! property, as in the OWL API.

use rustc_hash::{FxHashMap, FxHashSet};

use super::borrowing::{Evidence, Usage, is_fixed};
use super::graph::{Graph, Node, Triple};
use crate::owl::vocabulary::{GLAUX, Term as T, XSD};
use crate::owl::{Builder, Kind};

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

/// Notes the kinds of the entities in all these graphs.
pub(in crate::owl) fn infer_kinds(graphs: &[&Graph], builder: &mut Builder) -> Usage {
    let triples = || {
        graphs
            .iter()
            .flat_map(|&graph| graph.triples.iter().map(move |it| (graph, *it)))
    };
    let mut usage = Usage::default();
    let count = builder.interner.count();
    usage.with_domain.grow(count as usize);
    usage.constrained.grow(count as usize);
    // What the documents in other syntaxes say of their properties is not seen here.
    let is_property = |&id: &u32| builder.kinds_of(id).is_logical_property();
    let others = (0..builder.noted()).filter(is_property);
    usage.constrained.extend(others.map(|id| id as usize));
    for (graph, triple) in triples() {
        let class = triple.object.term().filter(|_| triple.predicate == T::Type);
        if let (Some(id), Some(kind)) = (triple.subject.id(), class.and_then(declared_by)) {
            builder.note_kind_of(id, kind);
            // Vocabularies in RDFS call `xsd:string` a class, and it stays a datatype.
            if kind == Kind::Class && builder.interner.get(id).starts_with(XSD) {
                builder.note_kind_of(id, Kind::Datatype);
            }
        } else if let Some(id) = graph.datatype(triple.object) {
            builder.note_kind_of(id, Kind::Datatype);
        }
    }
    let mut inference = Inference {
        builder,
        usage,
        evidence: Evidence::default(),
        links: FxHashMap::default(),
        settled: Vec::new(),
        restriction: None,
        hints: Vec::new(),
    };
    triples().for_each(|(graph, triple)| inference.note_use(graph, triple));
    inference.spread();
    // These say less, so they count only where nothing else does.
    let mut hints = std::mem::take(&mut inference.hints);
    hints.retain(|it| inference.is_open(it.0));
    let hinted = FxHashSet::from_iter(hints.iter().map(|it| it.0));
    let assertions = triples().take_while(|_| !hinted.is_empty()).map(|it| it.1);
    let with_literals =
        assertions.filter(|it| it.object.is_literal() && hinted.contains(&it.predicate));
    let with_literals = FxHashSet::from_iter(with_literals.map(|it| it.predicate));
    hints.sort_by_key(|it| it.1.is_none());
    for (property, is_data) in hints {
        inference.settle(
            property,
            is_data.unwrap_or(with_literals.contains(&property)),
        );
    }
    inference.spread();
    let Inference {
        builder,
        mut usage,
        evidence,
        ..
    } = inference;
    evidence.close(&mut usage, builder);
    usage
}

/// Whether the node is a data range, a class expression (`false`), or does not show which.
pub(super) fn is_data_range(graph: &Graph, mut node: Node, builder: &Builder) -> Option<bool> {
    // An untyped `owl:unionOf` shows it by its first operand. The bound ends a cycle.
    for _ in 0..16 {
        if !node.is_blank() {
            let kinds = node.kinds(builder);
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
    usage: Usage,
    evidence: Evidence,
    /// The undeclared properties that must be of the same kind as a property.
    links: FxHashMap<Node, Vec<Node>>,
    /// The properties whose kind has yet to be passed along their links.
    settled: Vec<Node>,
    /// The last `owl:onProperty` triple, which sorts just before the fillers of its restriction.
    restriction: Option<Triple>,
    /// Undeclared properties that must be object or data properties, with whether they are likely
    /// to be data properties. Without that, their values decide.
    hints: Vec<(Node, Option<bool>)>,
}

fn logical(is_data: bool) -> Kind {
    if is_data {
        Kind::DataProperty
    } else {
        Kind::ObjectProperty
    }
}

/// The members of a list of properties. Real ones are short, and this one may be cyclic.
fn members(graph: &Graph, list: Node) -> impl Iterator<Item = Node> {
    let cells = std::iter::successors(Some(list), |&cell| graph.only(cell, T::Rest));
    cells
        .take(256)
        .filter_map(|cell| graph.only(cell, T::First))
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
            self.builder.note_kind_of(id, logical(is_data));
            self.evidence.undeclared.insert(node);
            self.settled.push(node);
        }
    }

    fn constrain(&mut self, property: Node) {
        self.usage
            .constrained
            .extend(property.id().map(|id| id as usize));
    }

    /// Notes a use that only one kind of property allows.
    fn show(&mut self, property: Node, is_data: bool) {
        self.settle(property, is_data);
        if property.id().is_some() && !property.kinds(self.builder).has(logical(is_data)) {
            let uses = self.evidence.uses.entry(property).or_default();
            uses.insert(logical(is_data));
        }
    }

    /// Notes an axiom that only an object property can have. As in the OWL API, it makes one even
    /// of an annotation property.
    fn show_role(&mut self, property: Node) {
        self.constrain(property);
        self.show(property, false);
        if !property.kinds(self.builder).is_logical_property() && !is_fixed(property, self.builder)
        {
            self.builder
                .note_kind_of(property.index() as u32, Kind::ObjectProperty);
        }
    }

    fn hint(&mut self, property: Node, is_data: Option<bool>) {
        self.constrain(property);
        if self.is_open(property) {
            self.hints.push((property, is_data));
        }
    }

    fn link(&mut self, first: Node, second: Node) {
        for (from, to) in [(first, second), (second, first)] {
            let is_undeclared = self.is_open(to) || self.evidence.undeclared.contains(&to);
            if is_undeclared && is_fixed(to, self.builder) {
                self.evidence.reserved.entry(from).or_default().push(to);
            }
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
            let kinds = property.kinds(self.builder);
            if kinds.has(Kind::ObjectProperty) || kinds.has(Kind::DataProperty) {
                for other in self.links.remove(&property).unwrap_or_default() {
                    self.settle(other, !kinds.has(Kind::ObjectProperty));
                }
            }
        }
    }

    fn note_use(&mut self, graph: &Graph, triple: Triple) {
        let Triple {
            subject,
            predicate,
            object,
        } = triple;
        let Some(predicate) = predicate.term() else {
            return;
        };
        match (predicate, object.term()) {
            (T::Type, Some(T::InverseFunctionalProperty | T::TransitiveProperty))
            | (T::Type, Some(T::SymmetricProperty | T::AsymmetricProperty))
            | (T::Type, Some(T::ReflexiveProperty | T::IrreflexiveProperty)) => {
                self.show_role(subject)
            }
            (T::Type, Some(T::FunctionalProperty)) => self.constrain(subject),
            (T::InverseOf, _) => [subject, object]
                .into_iter()
                .for_each(|it| self.show_role(it)),
            (T::PropertyChainAxiom, _) => members(graph, object)
                .chain([subject])
                .for_each(|it| self.show_role(it)),
            (T::SubPropertyOf | T::EquivalentProperty, _) if !object.is_literal() => {
                self.link(subject, object);
                self.evidence.inclusions.push((subject, object));
                self.constrain(subject);
                if predicate == T::EquivalentProperty {
                    self.evidence.inclusions.push((object, subject));
                    self.constrain(object);
                }
            }
            (T::PropertyDisjointWith, _) => self.note_disjoint(&[subject, object]),
            (T::Members, _) if graph.is_a(subject, T::AllDisjointProperties) => {
                self.note_disjoint(&Vec::from_iter(members(graph, object)));
            }
            (T::HasKey, _) => members(graph, object).for_each(|it| self.hint(it, None)),
            (T::OnProperty, _) => {
                self.restriction = Some(triple);
                let has_filler = [T::SomeValuesFrom, T::AllValuesFrom, T::OnClass];
                let is_role =
                    self.is_open(object) && has_filler.iter().any(|&it| graph.has(subject, it));
                self.hint(object, is_role.then_some(false));
            }
            (T::SomeValuesFrom | T::AllValuesFrom | T::OnClass, _)
            | (T::OnDataRange | T::HasValue | T::HasSelf, _) => self.note_filler(graph, triple),
            (T::Domain, _) => {
                self.usage
                    .with_domain
                    .extend(subject.id().map(|id| id as usize));
                self.evidence.bounded.insert(subject);
            }
            (T::Range, _) => {
                self.evidence.bounded.insert(subject);
                match is_data_range(graph, object, self.builder) {
                    Some(is_data) => self.show(subject, is_data),
                    None => {
                        let is_data = object.kinds(self.builder).has(Kind::Datatype);
                        self.hint(subject, Some(is_data));
                    }
                }
                self.constrain(subject);
            }
            (T::AssertionProperty, _) => {
                let targets =
                    [T::TargetValue, T::TargetIndividual].map(|it| graph.only(subject, it));
                self.constrain(object);
                self.show(object, targets.into_iter().flatten().any(Node::is_literal));
            }
            (T::PropertyPredicate, _) => {
                self.hint(object, Some(graph.is_a(subject, T::DatavaluedPropertyAtom)));
            }
            _ => {}
        }
    }

    fn note_disjoint(&mut self, properties: &[Node]) {
        properties.windows(2).for_each(|it| self.link(it[0], it[1]));
        // With an annotation property there is no axiom, and so no hint.
        let annotates = |it: &Node| {
            let kinds = it.kinds(self.builder);
            kinds.is_property() && !kinds.is_logical_property()
        };
        if properties.iter().any(annotates) {
            properties.iter().for_each(|&it| self.constrain(it));
        } else {
            properties.iter().for_each(|&it| self.hint(it, None));
        }
    }

    fn note_filler(&mut self, graph: &Graph, triple: Triple) {
        let Some(restriction) = self.restriction.filter(|it| it.subject == triple.subject) else {
            return;
        };
        let (property, filler) = (restriction.object, triple.object);
        // Nearly every restriction has an object property and a class.
        let is_plain = triple.predicate == T::SomeValuesFrom
            && filler.kinds(self.builder).has(Kind::Class)
            && property.kinds(self.builder).has(Kind::ObjectProperty);
        if !is_plain && let Some(is_data) = restricts_data(graph, triple.subject, self.builder) {
            self.show(property, is_data);
        }
    }
}
