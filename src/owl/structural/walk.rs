//! Visits a statement's parts in the order of the OWL 2 Structural Specification.

use std::collections::BTreeSet;

use horned_owl::model::{
    self as m, Annotation, AnnotationSubject, AnnotationValue, ArcStr, Atom, ClassExpression,
    Component, DArgument, DataRange, IArgument, Individual, Literal, ObjectPropertyExpression,
    PropertyExpression, SubObjectPropertyExpression,
};

use super::Keyword as K;
use crate::owl::vocabulary::Term;
use crate::owl::{Builder, Iri, Kind, Statement, declared};

/// What functional syntax writes as a constructor's first operand, and OWL/XML as an attribute.
#[derive(Clone, Copy)]
pub(in crate::owl) enum Detail<'a> {
    None,
    Cardinality(u32),
    Iri(&'a str),
}

pub(in crate::owl) trait Visitor<'a> {
    fn entity(&mut self, kind: Kind, iri: &'a Iri);
    fn literal(&mut self, literal: &'a Literal<ArcStr>);
    fn open(&mut self, _: K, _: Detail) {}
    fn close(&mut self, _: K) {}
    /// An IRI that need not name an entity.
    fn iri(&mut self, _: &str) {}
    fn anonymous(&mut self, _label: &str) {}
    /// The named individual that is the subject of a data property atom.
    fn atom_subject(&mut self, _iri: &str) {}
    /// A bracket around the object or the data properties of a key.
    fn bracket(&mut self, _opens: bool) {}
    /// Whether to visit the only operand of `⊓`, `⊔` or `≡` twice, where a syntax needs two.
    fn doubles_lone_operands(&self) -> bool {
        false
    }
}

/// Visits the statement with its annotations. An `OntologyID` has no parts.
pub(in crate::owl) fn statement<'a>(statement: &'a Statement, visitor: &mut dyn Visitor<'a>) {
    Walk(visitor, 0).component(&statement.component, Some(&statement.ann));
}

/// Visits a statement without its annotations.
pub(in crate::owl) fn component<'a>(
    component: &'a Component<ArcStr>,
    visitor: &mut dyn Visitor<'a>,
) {
    Walk(visitor, 0).component(component, None);
}

/// The visitor, and how many doubled operands enclose the current part.
struct Walk<'v, 'a>(&'v mut dyn Visitor<'a>, usize);

type Annotations = BTreeSet<Annotation<ArcStr>>;

fn keyword(component: &Component<ArcStr>) -> Option<K> {
    macro_rules! alike {
        ($($name:ident)*) => {
            match component {
                $(Component::$name(_) => K::$name,)*
                Component::Rule(_) => K::DLSafeRule,
                _ => return declared(component).map(|_| K::Declaration),
            }
        };
    }
    Some(alike! {
        Import SubClassOf EquivalentClasses DisjointClasses DisjointUnion
        SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties
        InverseObjectProperties ObjectPropertyDomain ObjectPropertyRange
        FunctionalObjectProperty InverseFunctionalObjectProperty
        ReflexiveObjectProperty IrreflexiveObjectProperty
        SymmetricObjectProperty AsymmetricObjectProperty TransitiveObjectProperty
        SubDataPropertyOf EquivalentDataProperties DisjointDataProperties
        DataPropertyDomain DataPropertyRange FunctionalDataProperty DatatypeDefinition HasKey
        SameIndividual DifferentIndividuals ClassAssertion
        ObjectPropertyAssertion NegativeObjectPropertyAssertion
        DataPropertyAssertion NegativeDataPropertyAssertion
        AnnotationAssertion SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
    })
}

impl<'a> Walk<'_, 'a> {
    fn within(&mut self, keyword: K, detail: Detail, parts: impl FnOnce(&mut Self)) {
        self.0.open(keyword, detail);
        parts(self);
        self.0.close(keyword);
    }

    fn all<T>(&mut self, items: &'a [T], visit: fn(&mut Self, &'a T)) {
        items.iter().for_each(|item| visit(self, item));
    }

    fn operands<T>(&mut self, items: &'a [T], visit: fn(&mut Self, &'a T)) {
        let doubles = usize::from(items.len() == 1 && self.0.doubles_lone_operands());
        self.1 += doubles;
        (0..=doubles).for_each(|_| self.all(items, visit));
        self.1 -= doubles;
    }

    /// Doubling at every level would take exponential space, so further in an operand stands alone.
    fn unwraps_lone_operands(&self) -> bool {
        self.1 >= 3
    }

    fn component(&mut self, component: &'a Component<ArcStr>, ann: Option<&'a Annotations>) {
        if let Component::OntologyAnnotation(annotation) = component {
            self.annotation(&annotation.0, ann);
        } else if let Some(keyword) = keyword(component) {
            self.0.open(keyword, Detail::None);
            self.annotations(ann);
            if let Component::AnnotationAssertion(assertion) = component {
                self.annotations(ann.and(Some(&assertion.ann.ann)));
            }
            self.axiom(component);
            self.0.close(keyword);
        }
    }

    fn annotations(&mut self, annotations: Option<&'a Annotations>) {
        annotations
            .into_iter()
            .flatten()
            .for_each(|it| self.annotation(it, None));
    }

    fn annotation(&mut self, annotation: &'a Annotation<ArcStr>, more: Option<&'a Annotations>) {
        self.0.open(K::Annotation, Detail::None);
        self.annotations(Some(&annotation.ann));
        self.annotations(more);
        self.annotation_property(&annotation.ap);
        self.annotation_value(&annotation.av);
        self.0.close(K::Annotation);
    }

    fn annotation_value(&mut self, value: &'a AnnotationValue<ArcStr>) {
        match value {
            AnnotationValue::Literal(literal) => self.0.literal(literal),
            AnnotationValue::IRI(iri) => self.0.iri(iri),
            AnnotationValue::AnonymousIndividual(individual) => self.0.anonymous(individual),
        }
    }

    fn axiom(&mut self, axiom: &'a Component<ArcStr>) {
        use Component as C;
        match axiom {
            C::Import(import) => self.0.iri(&import.0),
            C::SubClassOf(m::SubClassOf { sub, sup }) => {
                self.class(sub);
                self.class(sup);
            }
            C::EquivalentClasses(all) => self.operands(&all.0, Self::class),
            C::DisjointClasses(all) => self.all(&all.0, Self::class),
            C::DisjointUnion(m::DisjointUnion(class, parts)) => {
                self.0.entity(Kind::Class, &class.0);
                self.all(parts, Self::class);
            }
            C::SubObjectPropertyOf(m::SubObjectPropertyOf { sub, sup }) => {
                match sub {
                    SubObjectPropertyExpression::ObjectPropertyExpression(sub) => self.role(sub),
                    SubObjectPropertyExpression::ObjectPropertyChain(chain) => {
                        self.within(K::ObjectPropertyChain, Detail::None, |it| {
                            it.all(chain, Self::role)
                        });
                    }
                }
                self.role(sup);
            }
            C::EquivalentObjectProperties(all) => self.operands(&all.0, Self::role),
            C::DisjointObjectProperties(all) => self.all(&all.0, Self::role),
            C::InverseObjectProperties(m::InverseObjectProperties(first, second)) => {
                self.0.entity(Kind::ObjectProperty, &first.0);
                self.0.entity(Kind::ObjectProperty, &second.0);
            }
            C::ObjectPropertyDomain(m::ObjectPropertyDomain { ope, ce })
            | C::ObjectPropertyRange(m::ObjectPropertyRange { ope, ce }) => {
                self.role(ope);
                self.class(ce);
            }
            C::FunctionalObjectProperty(m::FunctionalObjectProperty(role))
            | C::InverseFunctionalObjectProperty(m::InverseFunctionalObjectProperty(role))
            | C::ReflexiveObjectProperty(m::ReflexiveObjectProperty(role))
            | C::IrreflexiveObjectProperty(m::IrreflexiveObjectProperty(role))
            | C::SymmetricObjectProperty(m::SymmetricObjectProperty(role))
            | C::AsymmetricObjectProperty(m::AsymmetricObjectProperty(role))
            | C::TransitiveObjectProperty(m::TransitiveObjectProperty(role)) => self.role(role),
            C::SubDataPropertyOf(m::SubDataPropertyOf { sub, sup }) => {
                self.data_property(sub);
                self.data_property(sup);
            }
            C::EquivalentDataProperties(all) => self.operands(&all.0, Self::data_property),
            C::DisjointDataProperties(all) => self.all(&all.0, Self::data_property),
            C::DataPropertyDomain(m::DataPropertyDomain { dp, ce }) => {
                self.data_property(dp);
                self.class(ce);
            }
            C::DataPropertyRange(m::DataPropertyRange { dp, dr }) => {
                self.data_property(dp);
                self.range(dr);
            }
            C::FunctionalDataProperty(property) => self.data_property(&property.0),
            C::DatatypeDefinition(m::DatatypeDefinition { kind, range }) => {
                self.0.entity(Kind::Datatype, &kind.0);
                self.range(range);
            }
            C::HasKey(m::HasKey { ce, vpe }) => {
                self.class(ce);
                self.key(vpe);
            }
            C::SameIndividual(all) => self.operands(&all.0, Self::individual),
            C::DifferentIndividuals(all) => self.all(&all.0, Self::individual),
            C::ClassAssertion(m::ClassAssertion { ce, i }) => {
                self.class(ce);
                self.individual(i);
            }
            C::ObjectPropertyAssertion(m::ObjectPropertyAssertion { ope, from, to })
            | C::NegativeObjectPropertyAssertion(m::NegativeObjectPropertyAssertion {
                ope,
                from,
                to,
            }) => {
                self.role(ope);
                self.individual(from);
                self.individual(to);
            }
            C::DataPropertyAssertion(m::DataPropertyAssertion { dp, from, to })
            | C::NegativeDataPropertyAssertion(m::NegativeDataPropertyAssertion { dp, from, to }) =>
            {
                self.data_property(dp);
                self.individual(from);
                self.0.literal(to);
            }
            C::AnnotationAssertion(m::AnnotationAssertion { subject, ann }) => {
                self.annotation_property(&ann.ap);
                match subject {
                    AnnotationSubject::IRI(iri) => self.0.iri(iri),
                    AnnotationSubject::AnonymousIndividual(individual) => {
                        self.0.anonymous(individual)
                    }
                }
                self.annotation_value(&ann.av);
            }
            C::SubAnnotationPropertyOf(m::SubAnnotationPropertyOf { sub, sup }) => {
                self.annotation_property(sub);
                self.annotation_property(sup);
            }
            C::AnnotationPropertyDomain(m::AnnotationPropertyDomain { ap, iri })
            | C::AnnotationPropertyRange(m::AnnotationPropertyRange { ap, iri }) => {
                self.annotation_property(ap);
                self.0.iri(iri);
            }
            C::Rule(m::Rule { body, head }) => {
                self.within(K::Body, Detail::None, |it| it.all(body, Self::atom));
                self.within(K::Head, Detail::None, |it| it.all(head, Self::atom));
            }
            _ => declared(axiom)
                .into_iter()
                .for_each(|(kind, iri)| self.0.entity(kind, iri)),
        }
    }

    fn key(&mut self, key: &'a [PropertyExpression<ArcStr>]) {
        for objects in [true, false] {
            self.0.bracket(true);
            for property in key {
                match property {
                    PropertyExpression::ObjectPropertyExpression(role) if objects => {
                        self.role(role)
                    }
                    PropertyExpression::DataProperty(property) if !objects => {
                        self.data_property(property)
                    }
                    _ => {}
                }
            }
            self.0.bracket(false);
        }
    }

    fn annotation_property(&mut self, property: &'a m::AnnotationProperty<ArcStr>) {
        self.0.entity(Kind::AnnotationProperty, &property.0);
    }

    fn data_property(&mut self, property: &'a m::DataProperty<ArcStr>) {
        self.0.entity(Kind::DataProperty, &property.0);
    }

    fn individual(&mut self, individual: &'a Individual<ArcStr>) {
        match individual {
            Individual::Named(named) => self.0.entity(Kind::NamedIndividual, &named.0),
            Individual::Anonymous(anonymous) => self.0.anonymous(anonymous),
        }
    }

    fn role(&mut self, role: &'a ObjectPropertyExpression<ArcStr>) {
        match role {
            ObjectPropertyExpression::ObjectProperty(it) => {
                self.0.entity(Kind::ObjectProperty, &it.0)
            }
            ObjectPropertyExpression::InverseObjectProperty(it) => {
                self.within(K::ObjectInverseOf, Detail::None, |walk| {
                    walk.0.entity(Kind::ObjectProperty, &it.0)
                });
            }
        }
    }

    fn class(&mut self, class: &'a ClassExpression<ArcStr>) {
        use ClassExpression as C;
        let (keyword, count) = match class {
            C::Class(class) => return self.0.entity(Kind::Class, &class.0),
            C::ObjectIntersectionOf(all) | C::ObjectUnionOf(all)
                if let [only] = &all[..]
                    && self.unwraps_lone_operands() =>
            {
                return self.class(only);
            }
            C::ObjectIntersectionOf(_) => (K::ObjectIntersectionOf, None),
            C::ObjectUnionOf(_) => (K::ObjectUnionOf, None),
            C::ObjectComplementOf(_) => (K::ObjectComplementOf, None),
            C::ObjectOneOf(_) => (K::ObjectOneOf, None),
            C::ObjectSomeValuesFrom { .. } => (K::ObjectSomeValuesFrom, None),
            C::ObjectAllValuesFrom { .. } => (K::ObjectAllValuesFrom, None),
            C::ObjectHasValue { .. } => (K::ObjectHasValue, None),
            C::ObjectHasSelf(_) => (K::ObjectHasSelf, None),
            C::ObjectMinCardinality { n, .. } => (K::ObjectMinCardinality, Some(*n)),
            C::ObjectMaxCardinality { n, .. } => (K::ObjectMaxCardinality, Some(*n)),
            C::ObjectExactCardinality { n, .. } => (K::ObjectExactCardinality, Some(*n)),
            C::DataSomeValuesFrom { .. } => (K::DataSomeValuesFrom, None),
            C::DataAllValuesFrom { .. } => (K::DataAllValuesFrom, None),
            C::DataHasValue { .. } => (K::DataHasValue, None),
            C::DataMinCardinality { n, .. } => (K::DataMinCardinality, Some(*n)),
            C::DataMaxCardinality { n, .. } => (K::DataMaxCardinality, Some(*n)),
            C::DataExactCardinality { n, .. } => (K::DataExactCardinality, Some(*n)),
        };
        self.0
            .open(keyword, count.map_or(Detail::None, Detail::Cardinality));
        match class {
            C::Class(_) => {}
            C::ObjectIntersectionOf(all) | C::ObjectUnionOf(all) => self.operands(all, Self::class),
            C::ObjectComplementOf(operand) => self.class(operand),
            C::ObjectOneOf(all) => self.all(all, Self::individual),
            C::ObjectHasSelf(role) => self.role(role),
            C::ObjectHasValue { ope, i } => {
                self.role(ope);
                self.individual(i);
            }
            C::ObjectSomeValuesFrom { ope, bce }
            | C::ObjectAllValuesFrom { ope, bce }
            | C::ObjectMinCardinality { ope, bce, .. }
            | C::ObjectMaxCardinality { ope, bce, .. }
            | C::ObjectExactCardinality { ope, bce, .. } => {
                self.role(ope);
                if count.is_none() || !is_thing(bce) {
                    self.class(bce);
                }
            }
            C::DataHasValue { dp, l } => {
                self.data_property(dp);
                self.0.literal(l);
            }
            C::DataSomeValuesFrom { dp, dr }
            | C::DataAllValuesFrom { dp, dr }
            | C::DataMinCardinality { dp, dr, .. }
            | C::DataMaxCardinality { dp, dr, .. }
            | C::DataExactCardinality { dp, dr, .. } => {
                self.data_property(dp);
                if count.is_none() || !is_any_literal(dr) {
                    self.range(dr);
                }
            }
        }
        self.0.close(keyword);
    }

    fn range(&mut self, range: &'a DataRange<ArcStr>) {
        use DataRange as D;
        let none = Detail::None;
        match range {
            D::Datatype(datatype) => self.0.entity(Kind::Datatype, &datatype.0),
            D::DataIntersectionOf(all) | D::DataUnionOf(all)
                if let [only] = &all[..]
                    && self.unwraps_lone_operands() =>
            {
                self.range(only);
            }
            D::DataIntersectionOf(all) => self.within(K::DataIntersectionOf, none, |it| {
                it.operands(all, Self::range)
            }),
            D::DataUnionOf(all) => {
                self.within(K::DataUnionOf, none, |it| it.operands(all, Self::range))
            }
            D::DataComplementOf(operand) => {
                self.within(K::DataComplementOf, none, |it| it.range(operand))
            }
            D::DataOneOf(all) => self.within(K::DataOneOf, none, |it| {
                all.iter().for_each(|l| it.0.literal(l))
            }),
            D::DatatypeRestriction(datatype, facets) => {
                self.within(K::DatatypeRestriction, none, |it| {
                    it.0.entity(Kind::Datatype, &datatype.0);
                    for m::FacetRestriction { f, l } in facets {
                        it.within(K::FacetRestriction, Detail::Iri(f.as_ref()), |it| {
                            it.0.literal(l)
                        });
                    }
                })
            }
        }
    }

    fn atom(&mut self, atom: &'a Atom<ArcStr>) {
        let none = Detail::None;
        match atom {
            Atom::ClassAtom { pred, arg } => self.within(K::ClassAtom, none, |it| {
                it.class(pred);
                it.object_argument(arg);
            }),
            Atom::DataRangeAtom { pred, arg } => self.within(K::DataRangeAtom, none, |it| {
                it.range(pred);
                it.data_argument(arg);
            }),
            Atom::ObjectPropertyAtom { pred, args } => {
                self.within(K::ObjectPropertyAtom, none, |it| {
                    it.role(pred);
                    it.object_argument(&args.0);
                    it.object_argument(&args.1);
                })
            }
            Atom::DataPropertyAtom { pred, args } => self.within(K::DataPropertyAtom, none, |it| {
                it.data_property(pred);
                match &args.0 {
                    DArgument::Variable(variable) => it.variable(variable),
                    DArgument::Literal(subject) => match Builder::atom_subject(subject) {
                        Individual::Named(named) => it.0.atom_subject(&named),
                        Individual::Anonymous(anonymous) => it.0.anonymous(&anonymous),
                    },
                }
                it.data_argument(&args.1);
            }),
            Atom::BuiltInAtom { pred, args } => {
                self.within(K::BuiltInAtom, Detail::Iri(pred), |it| {
                    it.all(args, Self::data_argument)
                });
            }
            Atom::SameIndividualAtom(first, second)
            | Atom::DifferentIndividualsAtom(first, second) => {
                let is_same = matches!(atom, Atom::SameIndividualAtom(..));
                let keyword = if is_same {
                    K::SameIndividualAtom
                } else {
                    K::DifferentIndividualsAtom
                };
                self.within(keyword, none, |it| {
                    it.object_argument(first);
                    it.object_argument(second);
                });
            }
        }
    }

    fn variable(&mut self, variable: &m::Variable<ArcStr>) {
        self.within(K::Variable, Detail::Iri(variable), |_| {});
    }

    fn object_argument(&mut self, argument: &'a IArgument<ArcStr>) {
        match argument {
            IArgument::Individual(individual) => self.individual(individual),
            IArgument::Variable(variable) => self.variable(variable),
        }
    }

    fn data_argument(&mut self, argument: &'a DArgument<ArcStr>) {
        match argument {
            DArgument::Literal(literal) => self.0.literal(literal),
            DArgument::Variable(variable) => self.variable(variable),
        }
    }
}

pub(in crate::owl) fn is_thing(class: &ClassExpression<ArcStr>) -> bool {
    matches!(class, ClassExpression::Class(class) if class.is_as(Term::Thing.iri()))
}

pub(in crate::owl) fn is_any_literal(range: &DataRange<ArcStr>) -> bool {
    matches!(range, DataRange::Datatype(datatype) if datatype.is_as(Term::Literal.iri()))
}
