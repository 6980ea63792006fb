//! DL-safe rules (Motik, Sattler and Studer 2005, "Query answering for OWL-DL with rules"): as an
//! axiom of a knowledge base, and as a part of its normal form.
//!
//! A rule holds in a model if its head holds under each binding of its variables under which its
//! body does. An object variable binds only what a named individual denotes, and a data variable any
//! value. Variables are numbered from 0. An individual in a rule is a variable with its nominal.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Atom, BuiltIn, Concept, DataProperty, DataRange, Role};

pub(crate) type Variable = usize;

/// An atom of a rule that speaks of individuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RuleAtom {
    /// It has a name. Only in a body.
    Named(Variable),
    Class(Concept, Variable),
    Role(Role, Variable, Variable),
    /// The first has the second as a value.
    Value(DataProperty, Variable, Variable),
    /// Only in a head: in a body, the two become one variable.
    Same(Variable, Variable),
    Different(Variable, Variable),
}

/// An atom of a rule that speaks of data values alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Filter {
    pub predicate: Predicate,
    pub arguments: Vec<Argument>,
    /// If not, it passes what the predicate does not hold of, and has no output.
    pub holds: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Predicate {
    BuiltIn(BuiltIn),
    Range(DataRange),
    Identity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Argument {
    Constant(DataRange),
    /// Bound by an atom of the body, or by an earlier filter.
    Input(Variable),
    /// Bound by this filter.
    Output(Variable),
}

/// `body ∧ filters → head`, where the head is a conjunction.
///
/// Invariant: each object variable has a [`RuleAtom::Named`] or a nominal in the body, and there is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub body: Vec<RuleAtom>,
    pub filters: Vec<Filter>,
    pub head: Vec<RuleAtom>,
    pub variable_count: usize,
    /// Its data variables pass over values that are only known to exist. The user has been told.
    pub sees_known_values_only: bool,
    /// The number of its statement, and that statement as a message quotes it.
    pub statement: u32,
    pub text: Arc<str>,
}

impl RuleAtom {
    pub fn variables(self) -> [Variable; 2] {
        match self {
            Self::Named(x) | Self::Class(_, x) => [x, x],
            Self::Role(_, x, y)
            | Self::Value(_, x, y)
            | Self::Same(x, y)
            | Self::Different(x, y) => [x, y],
        }
    }

    pub fn concept(&self) -> Option<Concept> {
        match *self {
            Self::Class(concept, _) => Some(concept),
            _ => None,
        }
    }

    pub fn role(&self) -> Option<Role> {
        match *self {
            Self::Role(role, ..) => Some(role),
            _ => None,
        }
    }

    pub fn data_property(&self) -> Option<DataProperty> {
        match *self {
            Self::Value(property, ..) => Some(property),
            _ => None,
        }
    }
}

impl Rule {
    /// The properties whose values it binds.
    pub fn read(&self) -> impl Iterator<Item = DataProperty> {
        self.body.iter().filter_map(RuleAtom::data_property)
    }

    /// The properties to which it gives the value of a variable.
    pub fn written(&self) -> impl Iterator<Item = DataProperty> {
        self.head.iter().filter_map(RuleAtom::data_property)
    }
}

/// Why a rule cannot be applied in full, as only a search shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    /// An individual has a value of this property that is only known to exist.
    UnknownValue(DataProperty),
    /// It has met the limit on invented values.
    Endless,
}

/// The rules of a normal form. They constrain the nodes of individuals, and no others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub rules: Vec<HornRule>,
    pub relations: Vec<Relation>,
    /// A value that a node gets during a search has no atom to trigger the tests of
    /// `prepare/data.rs`. So the node must have the atom of `∃p.{v}` if one is listed here …
    pub literals: FxHashMap<(DataProperty, DataRange), Atom>,
    /// … and the atom of each of these tests `∃p.D` that the value passes.
    pub range_tests: Vec<(DataProperty, DataRange, Atom)>,
    pub watches: Vec<Watch>,
}

/// What a premise is matched against: individuals' nodes, or pairs that start with one.
#[derive(Clone, Debug)]
pub(crate) enum Relation {
    /// The nodes that have the atom.
    Atom(Atom),
    /// Each node and its neighbours by this simple role.
    Edges(Role),
    /// Each node and the numbers of its atoms among these.
    Marks(Vec<(Atom, u32)>),
    /// Each node and its values: those of its atoms among these, and those that it got in a search.
    Values(DataProperty, Vec<(Atom, u32)>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Premise {
    /// An index into [`Program::relations`].
    pub relation: u32,
    pub first: Variable,
    pub second: Option<Variable>,
}

#[derive(Clone, Debug)]
pub(crate) enum Consequence {
    Atom(Atom, Variable),
    Edge(Role, Variable, Variable),
    /// The first variable has the atom that is listed for the individual of the second.
    Goal(Arc<[Atom]>, Variable, Variable),
    Value(DataProperty, Variable, Variable),
    Same(Variable, Variable),
    Different(Variable, Variable),
}

#[derive(Clone, Debug)]
pub(crate) struct HornRule {
    pub premises: Vec<Premise>,
    pub filters: Vec<Filter>,
    /// The pairs that must be two nodes.
    pub different: Vec<[Variable; 2]>,
    pub head: Vec<Consequence>,
    pub variable_count: usize,
    pub is_inventive: bool,
    pub source: Arc<Rule>,
}

/// A node with the atom needs no values of the property but known ones, so that the rule sees all.
#[derive(Clone, Debug)]
pub(crate) struct Watch {
    pub atom: Atom,
    pub property: DataProperty,
    pub rule: Arc<Rule>,
}

impl Program {
    /// How often the inventive rules may match in one graph. It takes under a second to get there.
    pub fn max_inventions(individual_count: usize) -> usize {
        250_000 + 20 * individual_count
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Whether a search must give nodes values that no atom stands for.
    pub fn gives_values(&self) -> bool {
        !self.watches.is_empty()
            || self
                .rules
                .iter()
                .any(|it| it.source.written().next().is_some())
    }

    /// The roles that a head can put on an edge.
    pub fn edge_roles(&self) -> impl Iterator<Item = Role> {
        let heads = self.rules.iter().flat_map(|rule| &rule.head);
        heads.filter_map(|consequence| match *consequence {
            Consequence::Edge(role, ..) => Some(role),
            _ => None,
        })
    }
}
