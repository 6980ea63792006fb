//! A knowledge base: axioms over interned concepts.

use std::sync::Arc;

use super::{Class, Concept, Concepts, DataProperty, Individual, Role, Rule};

/// A logical axiom. What OWL has beyond these is written with them: a domain as `∃R.⊤ ⊑ C`,
/// asymmetry as `R` disjoint from `R⁻`, a negative assertion as `a : ∀R.¬{b}`, and so on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Axiom {
    /// `C ⊑ D`
    SubClass(Concept, Concept),
    /// `C ≡ D`
    Equivalent(Concept, Concept),
    /// Pairwise disjoint concepts.
    Disjoint(Box<[Concept]>),
    /// `R1 ∘ … ∘ Rn ⊑ S`, with `n ≥ 1`.
    SubRole(Box<[Role]>, Role),
    /// Pairwise disjoint simple roles.
    DisjointRoles(Box<[Role]>),
    /// `closure = step⁺`
    Closure { closure: Role, step: Role },
    /// `U ⊑ T1 ⊔ … ⊔ Tm`
    RoleUnion(Role, Box<[Role]>),
    /// `p ⊑ q`
    SubData(DataProperty, DataProperty),
    /// Pairwise disjoint data properties.
    DisjointData(Box<[DataProperty]>),
    /// Named instances of the concept that share a named or data value of each property are equal.
    Key(Concept, Box<[Role]>, Box<[DataProperty]>),
    /// A DL-safe rule.
    Rule(Arc<Rule>),
    /// `a : C`
    Instance(Individual, Concept),
    /// `R(a, b)`
    Link(Individual, Role, Individual),
    /// `a = b`
    Same(Individual, Individual),
    /// Pairwise different individuals.
    Different(Box<[Individual]>),
}

/// Axioms and their signature. A question is asked by cloning the base and defining fresh classes.
#[derive(Clone, Debug)]
pub(crate) struct KnowledgeBase {
    pub concepts: Concepts,
    pub axioms: Vec<Axiom>,
    /// Counts inverses too, and so is even.
    pub role_count: usize,
    pub data_property_count: usize,
    /// For each individual, whether it has a name; keys and rules bind only those that do.
    pub named: Vec<bool>,
}

impl Default for KnowledgeBase {
    fn default() -> Self {
        Self {
            concepts: Concepts::default(),
            axioms: Vec::new(),
            role_count: 4,
            data_property_count: 2,
            named: Vec::new(),
        }
    }
}

impl KnowledgeBase {
    pub fn new_role(&mut self) -> Role {
        self.role_count += 2;
        Role::at(self.role_count - 2)
    }

    pub fn new_data_property(&mut self) -> DataProperty {
        self.data_property_count += 1;
        DataProperty::at(self.data_property_count - 1)
    }

    pub fn new_individual(&mut self, named: bool) -> Individual {
        self.named.push(named);
        Individual::at(self.named.len() - 1)
    }

    pub fn named_individuals(&self) -> impl Iterator<Item = Individual> {
        (0..self.named.len())
            .filter(|&index| self.named[index])
            .map(Individual::at)
    }

    /// A fresh class that is equivalent to `concept`.
    pub fn define(&mut self, concept: Concept) -> Class {
        let class = self.concepts.new_class();
        self.axioms
            .push(Axiom::Equivalent(self.concepts.class(class), concept));
        class
    }

    /// A fresh class below `concept`: satisfiable exactly when it is, and cheaper than a definition.
    pub fn probe(&mut self, concept: Concept) -> Class {
        let class = self.concepts.new_class();
        self.axioms
            .push(Axiom::SubClass(self.concepts.class(class), concept));
        class
    }

    /// Whether it has a closure or a role union, some of whose pairs no automaton knows.
    pub fn has_extensions(&self) -> bool {
        let mut axioms = self.axioms.iter();
        axioms.any(|it| matches!(it, Axiom::Closure { .. } | Axiom::RoleUnion(..)))
    }

    pub fn rules(&self) -> impl Iterator<Item = &Arc<Rule>> {
        self.axioms.iter().filter_map(|axiom| match axiom {
            Axiom::Rule(rule) => Some(rule),
            _ => None,
        })
    }
}
