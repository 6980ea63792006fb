//! Axioms about classes, object properties and individuals.

use std::borrow::Cow;
use std::hash::Hash;

use horned_owl::model::{self as owl, ArcStr, Component, SubObjectPropertyExpression as Sub};
use rustc_hash::FxHashSet;

use super::{Refusal, SimpleUse, Translation};
use crate::dl::{Axiom, Concept, Role};

/// Operands form a set, so a repeated one is not different from itself, unless it is all there
/// is: `a differentFrom a` must still be a contradiction.
pub(super) fn as_set<T: Clone + Eq + Hash>(operands: &[T]) -> Cow<'_, [T]> {
    let mut seen = FxHashSet::default();
    let distinct: Vec<&T> = operands
        .iter()
        .filter(|&operand| seen.insert(operand))
        .collect();
    if distinct.len() == operands.len() || distinct.len() == 1 {
        Cow::Borrowed(operands)
    } else {
        distinct.into_iter().cloned().collect()
    }
}

impl Translation {
    /// Adds the axioms that the statement with this index amounts to.
    pub(super) fn statement(
        &mut self,
        index: u32,
        component: &Component<ArcStr>,
    ) -> Result<(), Refusal> {
        match component {
            Component::DeclareClass(declared) => _ = self.class(&declared.0),
            Component::DeclareObjectProperty(declared) => _ = self.property(&declared.0),
            Component::DeclareDataProperty(declared) => _ = self.data_property(&declared.0),
            Component::DeclareNamedIndividual(declared) => {
                self.individual(&declared.0.clone().into());
            }

            Component::SubClassOf(owl::SubClassOf { sub, sup }) => {
                let (sub, sup) = (self.concept(sub), self.concept(sup));
                self.add(Axiom::SubClass(sub?, sup?));
            }
            Component::EquivalentClasses(operands) => {
                let mut concepts = self.concepts(&operands.0)?;
                // A class goes first, so that each pair reads as a definition.
                concepts.sort_by_key(|&concept| self.kb.concepts.as_class(concept).is_none());
                for &other in concepts.iter().skip(1) {
                    self.add(Axiom::Equivalent(concepts[0], other));
                }
            }
            Component::DisjointClasses(operands) => {
                let concepts = self.concepts(&as_set(&operands.0))?;
                self.add(Axiom::Disjoint(concepts.into()));
            }
            Component::DisjointUnion(owl::DisjointUnion(class, operands)) => {
                let (class, concepts) = (self.class(class), self.concepts(&as_set(operands))?);
                let union = self.kb.concepts.or(concepts.iter().copied());
                self.add(Axiom::Equivalent(self.kb.concepts.class(class), union));
                self.add(Axiom::Disjoint(concepts.into()));
            }

            Component::SubObjectPropertyOf(owl::SubObjectPropertyOf { sub, sup }) => {
                let chain = match sub {
                    Sub::ObjectPropertyExpression(sub) => std::slice::from_ref(sub),
                    Sub::ObjectPropertyChain(chain) => chain,
                };
                let chain: Vec<Role> = chain.iter().map(|link| self.role(link)).collect();
                let sup = self.role(sup);
                if chain.is_empty() {
                    return Err(Refusal::EmptyChain);
                }
                self.add(Axiom::SubRole(chain.into(), sup));
            }
            Component::EquivalentObjectProperties(operands) => {
                let roles: Vec<Role> = operands
                    .0
                    .iter()
                    .map(|operand| self.role(operand))
                    .collect();
                roles
                    .windows(2)
                    .for_each(|pair| self.equate_roles(pair[0], pair[1]));
            }
            Component::InverseObjectProperties(owl::InverseObjectProperties(first, second)) => {
                let (first, second) = (self.property(first), self.property(second));
                self.equate_roles(first, second.inverse());
            }
            Component::DisjointObjectProperties(operands) => {
                let operands = as_set(&operands.0);
                let roles = operands
                    .iter()
                    .map(|ope| self.simple_role(ope, SimpleUse::Disjoint));
                let roles = roles.collect();
                self.add(Axiom::DisjointRoles(roles));
            }
            Component::ObjectPropertyDomain(owl::ObjectPropertyDomain { ope, ce }) => {
                let (role, domain) = (self.role(ope), self.concept(ce)?);
                let range = self.kb.concepts.all(role.inverse(), domain);
                self.add_global(range);
            }
            Component::ObjectPropertyRange(owl::ObjectPropertyRange { ope, ce }) => {
                let (role, range) = (self.role(ope), self.concept(ce)?);
                let range = self.kb.concepts.all(role, range);
                self.add_global(range);
            }
            Component::FunctionalObjectProperty(axiom) => {
                let role = self.simple_role(&axiom.0, SimpleUse::Functional);
                self.add_functional(role);
            }
            Component::InverseFunctionalObjectProperty(axiom) => {
                let role = self.simple_role(&axiom.0, SimpleUse::InverseFunctional);
                self.add_functional(role.inverse());
            }
            Component::ReflexiveObjectProperty(axiom) => {
                let role = self.role(&axiom.0);
                let looped = self.kb.concepts.has_self(role);
                self.add_global(looped);
            }
            Component::IrreflexiveObjectProperty(axiom) => {
                let role = self.simple_role(&axiom.0, SimpleUse::Irreflexive);
                let looped = self.kb.concepts.has_self(role);
                self.add_global(!looped);
            }
            Component::SymmetricObjectProperty(axiom) => {
                let role = self.role(&axiom.0);
                self.add(Axiom::SubRole([role].into(), role.inverse()));
            }
            Component::AsymmetricObjectProperty(axiom) => {
                let role = self.simple_role(&axiom.0, SimpleUse::Asymmetric);
                self.add(Axiom::DisjointRoles([role, role.inverse()].into()));
            }
            Component::TransitiveObjectProperty(axiom) => {
                let role = self.role(&axiom.0);
                self.add(Axiom::SubRole([role, role].into(), role));
            }

            Component::SameIndividual(operands) => {
                let same: Vec<_> = operands.0.iter().map(|one| self.individual(one)).collect();
                same.windows(2)
                    .for_each(|pair| self.add(Axiom::Same(pair[0], pair[1])));
            }
            Component::DifferentIndividuals(operands) => {
                let different = as_set(&operands.0)
                    .iter()
                    .map(|one| self.individual(one))
                    .collect();
                self.add(Axiom::Different(different));
            }
            Component::ClassAssertion(owl::ClassAssertion { ce, i }) => {
                let (individual, concept) = (self.individual(i), self.concept(ce)?);
                self.add(Axiom::Instance(individual, concept));
            }
            Component::ObjectPropertyAssertion(owl::ObjectPropertyAssertion { ope, from, to }) => {
                let link = Axiom::Link(self.individual(from), self.role(ope), self.individual(to));
                self.add(link);
            }
            Component::NegativeObjectPropertyAssertion(denied) => {
                let (from, role) = (self.individual(&denied.from), self.role(&denied.ope));
                let to = self.nominal(&denied.to);
                let linked = self.kb.concepts.some(role, to);
                self.add(Axiom::Instance(from, !linked));
            }

            Component::SubDataPropertyOf(_)
            | Component::EquivalentDataProperties(_)
            | Component::DisjointDataProperties(_)
            | Component::DataPropertyDomain(_)
            | Component::DataPropertyRange(_)
            | Component::FunctionalDataProperty(_)
            | Component::DatatypeDefinition(_)
            | Component::HasKey(_)
            | Component::DataPropertyAssertion(_)
            | Component::NegativeDataPropertyAssertion(_) => self.data_axiom(component)?,

            Component::Rule(rule) => self.rule(index, rule)?,
            Component::OntologyID(_)
            | Component::DocIRI(_)
            | Component::Import(_)
            | Component::OntologyAnnotation(_)
            | Component::DeclareAnnotationProperty(_)
            | Component::DeclareDatatype(_)
            | Component::AnnotationAssertion(_)
            | Component::SubAnnotationPropertyOf(_)
            | Component::AnnotationPropertyDomain(_)
            | Component::AnnotationPropertyRange(_) => {}
        }
        Ok(())
    }

    pub(super) fn add(&mut self, axiom: Axiom) {
        self.kb.axioms.push(axiom);
    }

    /// `⊤ ⊑ concept`
    pub(super) fn add_global(&mut self, concept: Concept) {
        self.add(Axiom::SubClass(Concept::TOP, concept));
    }

    fn add_functional(&mut self, role: Role) {
        let at_most_one = self.kb.concepts.at_most(1, role, Concept::TOP);
        self.add_global(at_most_one);
    }

    fn equate_roles(&mut self, first: Role, second: Role) {
        self.add(Axiom::SubRole([first].into(), second));
        self.add(Axiom::SubRole([second].into(), first));
    }
}
