//! From statements to triples: section 2 of "OWL 2 Mapping to RDF Graphs", and SWRL's RDF syntax.

mod expressions;

use std::collections::BTreeSet;

use horned_owl::model::{
    self as m, Annotation, AnnotationSubject, AnnotationValue, ArcStr, ClassExpression, Component,
    Individual, Literal, ObjectPropertyExpression, OntologyID, PropertyExpression,
    SubObjectPropertyExpression,
};

use super::spelling;

use crate::owl::vocabulary::Term as T;
use crate::owl::{Kind, Statement, declared};

pub(super) type Properties<'a> = Vec<(&'a str, Node<'a>)>;

#[derive(Clone)]
pub(super) enum Node<'a> {
    Iri(&'a str),
    /// A blank node that is written in more than one place.
    Label(String),
    Blank(Properties<'a>),
    List(Vec<Node<'a>>),
    Literal(&'a Literal<ArcStr>),
    /// A number or a truth value, with its datatype.
    Constant(String, T),
}

type Annotations = BTreeSet<Annotation<ArcStr>>;

/// The triples of one statement.
pub(super) struct Mapping<'a> {
    /// Those whose subject is an IRI.
    pub triples: Vec<(&'a str, &'a str, Node<'a>)>,
    /// The others, by subject. Each block has a property.
    pub blocks: Vec<(Node<'a>, Properties<'a>)>,
    /// How many labels the document has used.
    pub labels: usize,
    has_lists_of_literals: bool,
}

/// The IRI in whose block the statement is written.
pub(super) fn subject(component: &Component<ArcStr>) -> Option<&str> {
    match component {
        Component::AnnotationAssertion(it) => Some(&it.subject),
        Component::SubClassOf(m::SubClassOf {
            sub: ClassExpression::Class(class),
            ..
        }) => Some(class),
        _ => {
            static NONE: Annotations = Annotations::new();
            let mut mapping = Mapping::new(0, true);
            mapping.axiom(component, &NONE);
            mapping.triples.first().map(|triple| triple.0)
        }
    }
}

fn name(iri: &str) -> Node<'_> {
    Node::Iri(iri)
}

fn typed<'a>(class: T, properties: impl IntoIterator<Item = (T, Node<'a>)>) -> Properties<'a> {
    let properties = std::iter::once((T::Type, name(class.iri()))).chain(properties);
    properties
        .map(|(predicate, object)| (predicate.iri(), object))
        .collect()
}

fn anonymous<'a>(label: &str) -> Node<'a> {
    Node::Label(spelling::anonymous(label))
}

fn individual(individual: &Individual<ArcStr>) -> Node<'_> {
    match individual {
        Individual::Named(named) => name(named),
        Individual::Anonymous(label) => anonymous(label),
    }
}

fn role(role: &ObjectPropertyExpression<ArcStr>) -> Node<'_> {
    match role {
        ObjectPropertyExpression::ObjectProperty(it) => name(it),
        ObjectPropertyExpression::InverseObjectProperty(it) => {
            Node::Blank(vec![(T::InverseOf.iri(), name(it))])
        }
    }
}

fn value(value: &AnnotationValue<ArcStr>) -> Node<'_> {
    match value {
        AnnotationValue::Literal(literal) => Node::Literal(literal),
        AnnotationValue::IRI(iri) => name(iri),
        AnnotationValue::AnonymousIndividual(label) => anonymous(label),
    }
}

fn nodes<'a, I>(items: &'a [I], node: impl FnMut(&'a I) -> Node<'a>) -> Vec<Node<'a>> {
    items.iter().map(node).collect()
}

impl<'a> Mapping<'a> {
    pub fn new(labels: usize, has_lists_of_literals: bool) -> Self {
        Self {
            triples: Vec::new(),
            blocks: Vec::new(),
            labels,
            has_lists_of_literals,
        }
    }

    pub fn header(&mut self, id: &'a OntologyID<ArcStr>, header: &[&'a Statement]) {
        let ontology = id
            .iri
            .as_ref()
            .map_or_else(|| self.label(), |iri| name(iri));
        let version = id.iri.as_ref().and(id.viri.as_ref());
        let mut properties = typed(T::Ontology, version.map(|iri| (T::VersionIri, name(iri))));
        for statement in header {
            match &statement.component {
                Component::Import(import) => properties.push((T::Imports.iri(), name(&import.0))),
                Component::OntologyAnnotation(m::OntologyAnnotation(it)) => {
                    properties.push((&it.ap, value(&it.av)));
                    let annotations = it.ann.iter().chain(&statement.ann).collect();
                    self.reify(
                        T::Annotation,
                        ontology.clone(),
                        &it.ap,
                        value(&it.av),
                        annotations,
                    );
                }
                _ => {}
            }
        }
        self.blocks.insert(0, (ontology, properties));
    }

    fn label(&mut self) -> Node<'a> {
        self.labels += 1;
        Node::Label(format!("genid{}", self.labels))
    }

    /// A node that can be written twice and still be one node.
    fn share(&mut self, node: Node<'a>) -> Node<'a> {
        let properties = match node {
            Node::Blank(properties) => properties,
            Node::List(mut items) if !items.is_empty() => {
                vec![
                    (T::First.iri(), items.remove(0)),
                    (T::Rest.iri(), Node::List(items)),
                ]
            }
            node => return node,
        };
        let label = self.label();
        self.blocks.push((label.clone(), properties));
        label
    }

    /// A list that may hold literals.
    fn data_list(&mut self, items: Vec<Node<'a>>) -> Node<'a> {
        if self.has_lists_of_literals {
            return Node::List(items);
        }
        items
            .into_iter()
            .rev()
            .fold(name(T::Nil.iri()), |rest, first| {
                self.share(Node::Blank(vec![
                    (T::First.iri(), first),
                    (T::Rest.iri(), rest),
                ]))
            })
    }

    fn triple(
        &mut self,
        mut subject: Node<'a>,
        predicate: &'a str,
        mut object: Node<'a>,
        annotations: impl IntoIterator<Item = &'a Annotation<ArcStr>>,
    ) {
        let annotations: Vec<_> = annotations.into_iter().collect();
        if !annotations.is_empty() {
            subject = self.share(subject);
            // The OWL API reads a data range only once, so that is copied instead.
            let is_range = matches!(&object, Node::Blank(all) if matches!(all[0].1, Node::Iri(it) if it == T::Datatype.iri()));
            if !is_range {
                object = self.share(object);
            }
            self.reify(
                T::Axiom,
                subject.clone(),
                predicate,
                object.clone(),
                annotations,
            );
        }
        match subject {
            Node::Iri(iri) => self.triples.push((iri, predicate, object)),
            Node::Blank(mut properties) => {
                properties.push((predicate, object));
                self.blocks.push((Node::Blank(Vec::new()), properties));
            }
            _ => self.blocks.push((subject, vec![(predicate, object)])),
        }
    }

    fn reify(
        &mut self,
        class: T,
        source: Node<'a>,
        predicate: &'a str,
        target: Node<'a>,
        annotations: Vec<&'a Annotation<ArcStr>>,
    ) {
        if !annotations.is_empty() {
            let parts = [
                (T::AnnotatedSource, source),
                (T::AnnotatedProperty, name(predicate)),
                (T::AnnotatedTarget, target),
            ];
            self.block(typed(class, parts), annotations);
        }
    }

    /// A blank node that stands for an axiom or an annotation, and carries its annotations.
    fn block(
        &mut self,
        mut properties: Properties<'a>,
        annotations: impl IntoIterator<Item = &'a Annotation<ArcStr>>,
    ) {
        let mut node = Node::Blank(Vec::new());
        for it in annotations {
            properties.push((&it.ap, value(&it.av)));
            if !it.ann.is_empty() {
                if let Node::Blank(_) = node {
                    node = self.label();
                }
                self.reify(
                    T::Annotation,
                    node.clone(),
                    &it.ap,
                    value(&it.av),
                    it.ann.iter().collect(),
                );
            }
        }
        self.blocks.push((node, properties));
    }

    /// RDF has no n-ary equivalence: the first operand that has a name is linked to each other one.
    fn equivalence(&mut self, predicate: T, mut all: Vec<Node<'a>>, ann: &'a Annotations) {
        if all.is_empty() {
            return;
        }
        let mut first = all.remove(
            all.iter()
                .position(|it| matches!(it, Node::Iri(_)))
                .unwrap_or(0),
        );
        if all.len() != 1 {
            first = self.share(first);
        }
        if all.is_empty() {
            all.push(first.clone());
        }
        for other in all {
            self.triple(first.clone(), predicate.iri(), other, ann);
        }
    }

    fn disjointness(&mut self, pair: T, class: T, all: Vec<Node<'a>>, ann: &'a Annotations) {
        if all.len() == 2 {
            self.equivalence(pair, all, ann);
        } else {
            self.block(typed(class, [(T::Members, Node::List(all))]), ann);
        }
    }

    pub fn axiom(&mut self, axiom: &'a Component<ArcStr>, ann: &'a Annotations) {
        use Component as C;
        let is = |subject, class: T| (subject, T::Type, name(class.iri()));
        let data_properties = |all: &'a [m::DataProperty<ArcStr>]| nodes(all, |it| name(it));
        let (subject, predicate, object) = match axiom {
            C::SubClassOf(it) => (self.class(&it.sub), T::SubClassOf, self.class(&it.sup)),
            C::EquivalentClasses(all) => {
                let all = nodes(&all.0, |it| self.class(it));
                return self.equivalence(T::EquivalentClass, all, ann);
            }
            C::DisjointClasses(all) => {
                let all = nodes(&all.0, |it| self.class(it));
                return self.disjointness(T::DisjointWith, T::AllDisjointClasses, all, ann);
            }
            C::DisjointUnion(it) => (
                name(&it.0),
                T::DisjointUnionOf,
                Node::List(nodes(&it.1, |it| self.class(it))),
            ),
            C::SubObjectPropertyOf(m::SubObjectPropertyOf { sub, sup }) => match sub {
                SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                    (role(sub), T::SubPropertyOf, role(sup))
                }
                SubObjectPropertyExpression::ObjectPropertyChain(chain) => (
                    role(sup),
                    T::PropertyChainAxiom,
                    Node::List(nodes(chain, role)),
                ),
            },
            C::EquivalentObjectProperties(all) => {
                return self.equivalence(T::EquivalentProperty, nodes(&all.0, role), ann);
            }
            C::EquivalentDataProperties(all) => {
                return self.equivalence(T::EquivalentProperty, data_properties(&all.0), ann);
            }
            C::DisjointObjectProperties(all) => {
                return self.disjointness(
                    T::PropertyDisjointWith,
                    T::AllDisjointProperties,
                    nodes(&all.0, role),
                    ann,
                );
            }
            C::DisjointDataProperties(all) => {
                return self.disjointness(
                    T::PropertyDisjointWith,
                    T::AllDisjointProperties,
                    data_properties(&all.0),
                    ann,
                );
            }
            C::InverseObjectProperties(it) => (name(&it.0), T::InverseOf, name(&it.1)),
            C::ObjectPropertyDomain(it) => (role(&it.ope), T::Domain, self.class(&it.ce)),
            C::ObjectPropertyRange(it) => (role(&it.ope), T::Range, self.class(&it.ce)),
            C::FunctionalObjectProperty(it) => is(role(&it.0), T::FunctionalProperty),
            C::InverseFunctionalObjectProperty(it) => is(role(&it.0), T::InverseFunctionalProperty),
            C::ReflexiveObjectProperty(it) => is(role(&it.0), T::ReflexiveProperty),
            C::IrreflexiveObjectProperty(it) => is(role(&it.0), T::IrreflexiveProperty),
            C::SymmetricObjectProperty(it) => is(role(&it.0), T::SymmetricProperty),
            C::AsymmetricObjectProperty(it) => is(role(&it.0), T::AsymmetricProperty),
            C::TransitiveObjectProperty(it) => is(role(&it.0), T::TransitiveProperty),
            C::SubDataPropertyOf(it) => (name(&it.sub), T::SubPropertyOf, name(&it.sup)),
            C::DataPropertyDomain(it) => (name(&it.dp), T::Domain, self.class(&it.ce)),
            C::DataPropertyRange(it) => (name(&it.dp), T::Range, self.range(&it.dr)),
            C::FunctionalDataProperty(it) => is(name(&it.0), T::FunctionalProperty),
            C::DatatypeDefinition(it) => {
                (name(&it.kind), T::EquivalentClass, self.range(&it.range))
            }
            C::HasKey(it) => {
                let key = nodes(&it.vpe, |property| match property {
                    PropertyExpression::ObjectPropertyExpression(it) => role(it),
                    PropertyExpression::DataProperty(it) => name(it),
                    PropertyExpression::AnnotationProperty(it) => name(it),
                });
                (self.class(&it.ce), T::HasKey, Node::List(key))
            }
            C::SameIndividual(all) => {
                return self.equivalence(T::SameAs, nodes(&all.0, individual), ann);
            }
            C::DifferentIndividuals(all) => {
                return self.disjointness(
                    T::DifferentFrom,
                    T::AllDifferent,
                    nodes(&all.0, individual),
                    ann,
                );
            }
            C::ClassAssertion(it) => (individual(&it.i), T::Type, self.class(&it.ce)),
            C::ObjectPropertyAssertion(m::ObjectPropertyAssertion { ope, from, to }) => {
                let (from, property, to) = match ope {
                    ObjectPropertyExpression::ObjectProperty(it) => (from, it, to),
                    ObjectPropertyExpression::InverseObjectProperty(it) => (to, it, from),
                };
                return self.triple(individual(from), property, individual(to), ann);
            }
            C::DataPropertyAssertion(it) => {
                return self.triple(individual(&it.from), &it.dp, Node::Literal(&it.to), ann);
            }
            C::NegativeObjectPropertyAssertion(it) => {
                return self.denial(
                    &it.from,
                    role(&it.ope),
                    (T::TargetIndividual, individual(&it.to)),
                    ann,
                );
            }
            C::NegativeDataPropertyAssertion(it) => {
                return self.denial(
                    &it.from,
                    name(&it.dp),
                    (T::TargetValue, Node::Literal(&it.to)),
                    ann,
                );
            }
            C::AnnotationAssertion(m::AnnotationAssertion { subject, ann: it }) => {
                let subject = match subject {
                    AnnotationSubject::IRI(iri) => name(iri),
                    AnnotationSubject::AnonymousIndividual(label) => anonymous(label),
                };
                return self.triple(subject, &it.ap, value(&it.av), ann.iter().chain(&it.ann));
            }
            C::SubAnnotationPropertyOf(it) => (name(&it.sub), T::SubPropertyOf, name(&it.sup)),
            C::AnnotationPropertyDomain(it) => (name(&it.ap), T::Domain, name(&it.iri)),
            C::AnnotationPropertyRange(it) => (name(&it.ap), T::Range, name(&it.iri)),
            C::Rule(rule) => {
                let mut atoms = |all| Node::List(nodes(all, |it| self.atom(it)));
                let parts = [(T::Body, atoms(&rule.body)), (T::Head, atoms(&rule.head))];
                return self.block(typed(T::Imp, parts), ann);
            }
            _ => match declared(axiom) {
                Some((kind, iri)) => is(name(iri), declaring_class(kind)),
                None => return,
            },
        };
        self.triple(subject, predicate.iri(), object, ann);
    }

    fn denial(
        &mut self,
        from: &'a Individual<ArcStr>,
        property: Node<'a>,
        target: (T, Node<'a>),
        ann: &'a Annotations,
    ) {
        let parts = [
            (T::SourceIndividual, individual(from)),
            (T::AssertionProperty, property),
            target,
        ];
        self.block(typed(T::NegativePropertyAssertion, parts), ann);
    }
}

fn declaring_class(kind: Kind) -> T {
    match kind {
        Kind::AnnotationProperty => T::AnnotationProperty,
        Kind::Datatype => T::Datatype,
        Kind::ObjectProperty => T::ObjectProperty,
        Kind::DataProperty => T::DatatypeProperty,
        Kind::Class => T::Class,
        Kind::NamedIndividual => T::NamedIndividual,
    }
}
