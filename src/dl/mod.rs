//! The internal description logic: SROIQ(D) with transitive closure and role unions.
//!
//! A [`KnowledgeBase`] holds axioms over interned concepts; a [`NormalForm`] is the same
//! knowledge as the clauses that the engines run on. No I/O and no OWL syntax lives here.

mod automaton;
mod concept;
mod data;
mod extensions;
mod goals;
mod hierarchy;
mod ids;
mod index;
mod kb;
mod normal_form;
mod rbox;
mod reasons;
mod swrl;
mod table;
mod test;

pub(crate) use automaton::Automaton;
pub(crate) use concept::{Concept, Concepts, Shape};
pub(crate) use data::{DataProperties, DataRestriction, Key};
pub(crate) use extensions::{
    Definition, Extensions, MAX_NESTED_CASES, Union, universal_roles, with_chains_as_steps,
};
pub(crate) use goals::{Goal, GoalIndex, Jump, Path};
pub(crate) use hierarchy::RoleHierarchy;
pub(crate) use ids::{
    Atom, BuiltIn, Class, DataProperty, DataRange, Individual, Role, RoleSet, Roles,
};
pub(crate) use index::{Extent, Index, Watched};
pub(crate) use kb::{Axiom, KnowledgeBase};
pub(crate) use normal_form::{Assertions, Bound, Clause, Meaning, NormalForm, Universal};
pub(crate) use rbox::{Automata, RoleBox};
pub(crate) use reasons::{FAR, NEAR, Reason, WideUnion};
pub(crate) use swrl::{
    Argument, Consequence, Filter, Gap, HornRule, Predicate, Premise, Program, Relation, Rule,
    RuleAtom, Variable, Watch,
};
pub(crate) use table::Table;
pub(crate) use test::{Labels, Test};
