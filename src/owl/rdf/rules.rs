//! SWRL rules, in the RDF syntax of the SWRL submission.

use horned_owl::model::{self as m, ArcStr, Atom, Component, DArgument, IArgument};

use super::graph::Node;
use super::mapping::{Failure::Unmapped, Mapped, Mapping};
use crate::owl::Builder;
use crate::owl::vocabulary::Term as T;

impl Mapping<'_> {
    pub(super) fn rule(&mut self, node: Node) -> Mapped<Component<ArcStr>> {
        let mut atoms = |part| match self.graph.all(node, part) {
            [] => Ok(Vec::new()),
            [list] => self.list(list.object, Self::atom),
            _ => Err(Unmapped),
        };
        Ok(m::Rule {
            body: atoms(T::Body)?,
            head: atoms(T::Head)?,
        }
        .into())
    }

    fn atom(&mut self, node: Node) -> Mapped<Atom<ArcStr>> {
        let graph = self.graph;
        let part = |predicate| graph.only(node, predicate).ok_or(Unmapped);
        if let Ok(builtin) = part(T::BuiltinPredicate) {
            return Ok(Atom::BuiltInAtom {
                pred: self.iri(builtin)?,
                args: self.list(part(T::Arguments)?, Self::data_argument)?,
            });
        } else if let Ok(range) = part(T::DataRangePredicate) {
            return Ok(Atom::DataRangeAtom {
                pred: self.range(range)?,
                arg: self.data_argument(part(T::Argument1)?)?,
            });
        }
        let first = self.object_argument(part(T::Argument1)?)?;
        if let Ok(class) = part(T::ClassPredicate) {
            return Ok(Atom::ClassAtom {
                pred: self.class(class)?,
                arg: first,
            });
        }
        let second = part(T::Argument2)?;
        Ok(if graph.is_a(node, T::DatavaluedPropertyAtom) {
            Builder::data_atom(
                self.data_property(part(T::PropertyPredicate)?)?,
                first,
                self.data_argument(second)?,
            )
        } else if graph.is_a(node, T::SameIndividualAtom) {
            Atom::SameIndividualAtom(first, self.object_argument(second)?)
        } else if graph.is_a(node, T::DifferentIndividualsAtom) {
            Atom::DifferentIndividualsAtom(first, self.object_argument(second)?)
        } else {
            Atom::ObjectPropertyAtom {
                pred: self.role(part(T::PropertyPredicate)?)?,
                args: (first, self.object_argument(second)?),
            }
        })
    }

    fn object_argument(&mut self, node: Node) -> Mapped<IArgument<ArcStr>> {
        match self.graph.is_a(node, T::Variable) {
            true => Ok(IArgument::Variable(self.iri(node)?.into())),
            false => self.individual(node).map(Into::into),
        }
    }

    fn data_argument(&mut self, node: Node) -> Mapped<DArgument<ArcStr>> {
        match node.is_literal() {
            true => self.literal(node).map(DArgument::Literal),
            false => Ok(DArgument::Variable(self.iri(node)?.into())),
        }
    }
}
