//! Class expressions, data ranges and the atoms of rules, as blank nodes.

use horned_owl::model::{
    self as m, ArcStr, Atom, ClassExpression, DArgument, DataRange, IArgument, Individual,
};

use super::{Mapping, Node, T, anonymous, individual, name, nodes, role, typed};
use crate::owl::Builder;
use crate::owl::structural::walk::{is_any_literal, is_thing};

impl<'a> Mapping<'a> {
    pub(super) fn class(&mut self, class: &'a ClassExpression<ArcStr>) -> Node<'a> {
        use ClassExpression as C;
        let part = match class {
            C::Class(class) => return name(class),
            C::ObjectIntersectionOf(all) => (
                T::IntersectionOf,
                Node::List(nodes(all, |it| self.class(it))),
            ),
            C::ObjectUnionOf(all) => (T::UnionOf, Node::List(nodes(all, |it| self.class(it)))),
            C::ObjectComplementOf(operand) => (T::ComplementOf, self.class(operand)),
            C::ObjectOneOf(all) => (T::OneOf, Node::List(nodes(all, individual))),
            _ => return self.restriction(class),
        };
        Node::Blank(typed(T::Class, [part]))
    }

    fn restriction(&mut self, class: &'a ClassExpression<ArcStr>) -> Node<'a> {
        use ClassExpression as C;
        let (plain, qualified) = match class {
            C::ObjectMinCardinality { .. } | C::DataMinCardinality { .. } => {
                (T::MinCardinality, T::MinQualifiedCardinality)
            }
            C::ObjectMaxCardinality { .. } | C::DataMaxCardinality { .. } => {
                (T::MaxCardinality, T::MaxQualifiedCardinality)
            }
            _ => (T::Cardinality, T::QualifiedCardinality),
        };
        let mut qualifier = None;
        let mut count = |n: &u32, filler: Option<_>| {
            let predicate = if filler.is_some() { qualified } else { plain };
            qualifier = filler;
            (
                predicate,
                Node::Constant(n.to_string(), T::NonNegativeInteger),
            )
        };
        let (property, part) = match class {
            C::ObjectSomeValuesFrom { ope, bce } => {
                (role(ope), (T::SomeValuesFrom, self.class(bce)))
            }
            C::ObjectAllValuesFrom { ope, bce } => (role(ope), (T::AllValuesFrom, self.class(bce))),
            C::ObjectHasValue { ope, i } => (role(ope), (T::HasValue, individual(i))),
            C::ObjectHasSelf(ope) => (
                role(ope),
                (T::HasSelf, Node::Constant("true".into(), T::Boolean)),
            ),
            C::ObjectMinCardinality { n, ope, bce }
            | C::ObjectMaxCardinality { n, ope, bce }
            | C::ObjectExactCardinality { n, ope, bce } => (
                role(ope),
                count(n, (!is_thing(bce)).then(|| (T::OnClass, self.class(bce)))),
            ),
            C::DataSomeValuesFrom { dp, dr } => (name(dp), (T::SomeValuesFrom, self.range(dr))),
            C::DataAllValuesFrom { dp, dr } => (name(dp), (T::AllValuesFrom, self.range(dr))),
            C::DataHasValue { dp, l } => (name(dp), (T::HasValue, Node::Literal(l))),
            C::DataMinCardinality { n, dp, dr }
            | C::DataMaxCardinality { n, dp, dr }
            | C::DataExactCardinality { n, dp, dr } => (
                name(dp),
                count(
                    n,
                    (!is_any_literal(dr)).then(|| (T::OnDataRange, self.range(dr))),
                ),
            ),
            _ => return self.class(class),
        };
        Node::Blank(typed(
            T::Restriction,
            [(T::OnProperty, property), part]
                .into_iter()
                .chain(qualifier),
        ))
    }

    pub(super) fn range(&mut self, range: &'a DataRange<ArcStr>) -> Node<'a> {
        use DataRange as D;
        let part = match range {
            D::Datatype(datatype) => return name(datatype),
            D::DataIntersectionOf(all) => (
                T::IntersectionOf,
                Node::List(nodes(all, |it| self.range(it))),
            ),
            D::DataUnionOf(all) => (T::UnionOf, Node::List(nodes(all, |it| self.range(it)))),
            D::DataComplementOf(operand) => (T::DatatypeComplementOf, self.range(operand)),
            D::DataOneOf(all) => (T::OneOf, self.data_list(nodes(all, Node::Literal))),
            D::DatatypeRestriction(datatype, facets) => {
                let facets = nodes(facets, |it| {
                    Node::Blank(vec![(it.f.as_ref(), Node::Literal(&it.l))])
                });
                let parts = [
                    (T::OnDatatype, name(datatype)),
                    (T::WithRestrictions, Node::List(facets)),
                ];
                return Node::Blank(typed(T::Datatype, parts));
            }
        };
        Node::Blank(typed(T::Datatype, [part]))
    }

    pub(super) fn atom(&mut self, atom: &'a Atom<ArcStr>) -> Node<'a> {
        let (class, predicate, first, second) = match atom {
            Atom::BuiltInAtom { pred, args } => {
                let arguments = nodes(args, |it| self.data_argument(it));
                let parts = [
                    (T::BuiltinPredicate, name(pred)),
                    (T::Arguments, self.data_list(arguments)),
                ];
                return Node::Blank(typed(T::BuiltinAtom, parts));
            }
            Atom::ClassAtom { pred, arg } => (
                T::ClassAtom,
                Some((T::ClassPredicate, self.class(pred))),
                self.object_argument(arg),
                None,
            ),
            Atom::DataRangeAtom { pred, arg } => (
                T::DataRangeAtom,
                Some((T::DataRangePredicate, self.range(pred))),
                self.data_argument(arg),
                None,
            ),
            Atom::ObjectPropertyAtom { pred, args } => {
                let (first, second) =
                    (self.object_argument(&args.0), self.object_argument(&args.1));
                (
                    T::IndividualPropertyAtom,
                    Some((T::PropertyPredicate, role(pred))),
                    first,
                    Some(second),
                )
            }
            Atom::DataPropertyAtom { pred, args } => {
                let first = match &args.0 {
                    DArgument::Variable(variable) => self.variable(variable),
                    DArgument::Literal(subject) => match Builder::atom_subject(subject) {
                        Individual::Named(_) => name(subject.literal()),
                        Individual::Anonymous(label) => anonymous(&label),
                    },
                };
                let second = self.data_argument(&args.1);
                (
                    T::DatavaluedPropertyAtom,
                    Some((T::PropertyPredicate, name(pred))),
                    first,
                    Some(second),
                )
            }
            Atom::SameIndividualAtom(first, second) => (
                T::SameIndividualAtom,
                None,
                self.object_argument(first),
                Some(self.object_argument(second)),
            ),
            Atom::DifferentIndividualsAtom(first, second) => (
                T::DifferentIndividualsAtom,
                None,
                self.object_argument(first),
                Some(self.object_argument(second)),
            ),
        };
        let parts = [
            predicate,
            Some((T::Argument1, first)),
            second.map(|it| (T::Argument2, it)),
        ];
        Node::Blank(typed(class, parts.into_iter().flatten()))
    }

    fn variable(&mut self, variable: &'a m::Variable<ArcStr>) -> Node<'a> {
        self.blocks.push((name(variable), typed(T::Variable, [])));
        name(variable)
    }

    fn object_argument(&mut self, argument: &'a IArgument<ArcStr>) -> Node<'a> {
        match argument {
            IArgument::Individual(it) => individual(it),
            IArgument::Variable(variable) => self.variable(variable),
        }
    }

    fn data_argument(&mut self, argument: &'a DArgument<ArcStr>) -> Node<'a> {
        match argument {
            DArgument::Literal(literal) => Node::Literal(literal),
            DArgument::Variable(variable) => self.variable(variable),
        }
    }
}
