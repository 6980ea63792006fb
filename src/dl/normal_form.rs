//! The normal form on which the engines run: clauses over atoms, and atoms that restrict edges.
//!
//! A *graph* gives each node a set of atoms, [`Atom::TOP`] among them and never [`Atom::BOTTOM`],
//! and each pair of nodes a set of roles, with `R(x, y)` exactly when `R⁻(y, x)`. `y` is an
//! *`R`-neighbour* of `x` if `S(x, y)` for some `S ⊑* R`. A graph that meets every constraint
//! here gives a model of the knowledge base, and every model gives such a graph.
//!
//! An atom that a node does not have is false there, so nothing needs a choose rule, and a node
//! with [`NormalForm::observer`] is an instance of exactly the classes that it has. Chains and transitivity are
//! gone: the states of role automata are atoms, and their transitions are [`Universal`]s.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{
    Atom, Class, Concept, DataProperties, DataRestriction, Individual, Key, Role, RoleHierarchy,
    RoleSet, Table,
};

/// `B1 ⊓ … ⊓ Bn ⊑ H1 ⊔ … ⊔ Hm`, with `n ≥ 1`. An empty head is `⊥`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    /// Sorted; holds [`Atom::TOP`] only if it holds nothing else.
    pub body: SmallVec<[Atom; 4]>,
    /// In the order in which a search should try them.
    pub head: SmallVec<[Atom; 4]>,
}

impl Clause {
    /// `A` and `B`, if the clause is `A ⊑ B`; `B` may be `⊥`.
    pub fn implication(&self) -> Option<(Atom, Atom)> {
        match (&self.body[..], &self.head[..]) {
            (&[sub], &[sup]) => Some((sub, sup)),
            (&[sub], &[]) => Some((sub, Atom::BOTTOM)),
            _ => None,
        }
    }
}

/// `atom ⊑ ∀roles.filler`: along each edge whose own role is in the set.
///
/// `∃R.A ⊑ B` is written `A ⊑ ∀R⁻.B`, and a range has [`Atom::TOP`] as its atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Universal {
    pub atom: Atom,
    pub roles: RoleSet,
    pub filler: Atom,
}

/// The number, role and filler of `≥n R.A` or `≤n R.A`; `n ≥ 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub n: u32,
    pub role: Role,
    pub filler: Atom,
}

impl Bound {
    /// The largest number of an at-least atom, since a search may need that many nodes.
    pub const MAX_DEMAND: u32 = 1_000_000;
}

/// What an atom demands of a node that has it, beyond clauses and universals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    Plain,
    /// At least `n` neighbours have the filler.
    AtLeast(Bound),
    /// At most `n` neighbours have the filler. The role is simple.
    AtMost(Bound),
    /// The node is this individual.
    Nominal(Individual),
    /// The node has an edge to itself.
    Loop(Role),
    Data(DataRestriction),
    /// The node ends a [`Jump`](super::Jump) that takes more than one step, or a pair of a
    /// [`WideUnion`](super::WideUnion). Only the elimination engine knows what that demands.
    Long,
}

/// The ABox.
#[derive(Clone, Debug, Default)]
pub(crate) struct Assertions {
    pub individual_count: usize,
    pub instances: Vec<(Individual, Atom)>,
    pub links: Vec<(Individual, Role, Individual)>,
    pub same: Vec<(Individual, Individual)>,
    pub different: Vec<Box<[Individual]>>,
}

/// A knowledge base, ready for the engines.
#[derive(Clone, Debug, Default)]
pub(crate) struct NormalForm {
    /// The atoms below this number are the classes.
    pub class_count: usize,
    /// One entry for each atom.
    pub meanings: Vec<Meaning>,
    /// Put on the nodes whose classes are to be read. Some defined classes are recognised only there.
    pub observer: Atom,
    /// Some head or filler is a nominal, so the ABox takes part in tests on classes. The nominals in
    /// the goals of asserted links do not count: only individuals have those goals.
    pub has_nominals: bool,
    /// `Some(B)` for a class `A` whose subsumers are just `A` and those of `B`. Has no cycle.
    pub sole_parents: Vec<Option<Class>>,
    /// The classes that a graph's model reads as their definitions, and not as their atoms.
    pub lazy_definitions: Vec<(Class, Concept)>,
    /// The plain atoms that give a node nothing more and that no neighbour notices: at worst they
    /// clash. Choosing one makes no successor, so a search tries them first.
    pub inert: FixedBitSet,
    /// For some of those, an atom that has an observed node tested for the class at once. It may be
    /// added anywhere, and shortens a proof that the node has the class.
    pub doubts: FxHashMap<Class, Atom>,
    pub clauses: Vec<Clause>,
    pub universals: Vec<Universal>,
    /// Sets of roles, by [`Role::index`]. They are exact on the roles that can label an edge
    /// (those of at-least atoms, loops and links, with their inverses), and may lack the others.
    pub role_sets: Vec<FixedBitSet>,
    /// The roles that can label an edge.
    pub edge_roles: FixedBitSet,
    /// Those of them that label loops only. The universals may rely on that.
    pub looping_roles: FixedBitSet,
    pub hierarchy: RoleHierarchy,
    /// `∃R.Self ⊑ A`: a node that is its own `R`-neighbour has `A`.
    pub loop_triggers: Vec<(Role, Atom)>,
    /// No node is a neighbour of another by two members of one of these lists.
    pub disjoint_roles: Vec<Box<[Role]>>,
    pub data_properties: DataProperties,
    pub keys: Vec<Key>,
    pub swrl: super::Program,
    pub goals: Vec<super::Goal>,
    pub jumps: Vec<super::Jump>,
    pub wide_unions: Vec<super::WideUnion>,
    pub assertions: Assertions,
}

impl NormalForm {
    /// For each atom `A`, each `B` with a clause `A ⊑ B`.
    pub fn implications(&self) -> Table<Atom> {
        let pairs = self.clauses.iter().filter_map(Clause::implication);
        let entries = pairs.map(|(sub, sup)| (sub.index(), sup));
        Table::of(self.meanings.len(), entries)
    }

    /// Whether a fresh at-least atom may have this role: the automata provide for such an edge.
    pub fn allows_successor(&self, role: Role) -> bool {
        self.edge_roles.contains(role.index()) && !self.looping_roles.contains(role.index())
    }

    /// The last of [`Self::heirs`]. It has a context, and answers for them all.
    pub fn source(&self, class: Class) -> Class {
        self.heirs(class).last().unwrap_or(class)
    }

    /// The class, its sole parent, and so on.
    pub fn heirs(&self, class: Class) -> impl Iterator<Item = Class> + Clone {
        std::iter::successors(Some(class), |class| self.sole_parents[class.index()])
    }

    /// What [`Self::inert`] is to be.
    pub fn find_inert(&self) -> FixedBitSet {
        let mut inert = FixedBitSet::with_capacity(self.meanings.len());
        inert.insert_range(..);
        for (atom, meaning) in self.meanings.iter().enumerate() {
            if *meaning != Meaning::Plain {
                inert.remove(atom);
            }
            if let Meaning::AtMost(bound) = meaning {
                inert.remove(bound.filler.index());
            }
        }
        let clauses = self.clauses.iter().filter(|it| !it.head.is_empty());
        let bodies = clauses.flat_map(|it| &it.body);
        for atom in bodies.chain(self.universals.iter().map(|it| &it.atom)) {
            inert.remove(atom.index());
        }
        inert
    }

    /// For each role that is counted, the first of its *family*. Two roles are of one family if an
    /// at-most restriction, at either end, counts them both. Only then can it matter that they share an
    /// edge, so each family's neighbours can be chosen apart from the others'.
    pub fn role_families(&self) -> FxHashMap<Role, Role> {
        let counted = self.meanings.iter().flat_map(|meaning| match meaning {
            Meaning::AtMost(bound) => vec![bound.role, bound.role.inverse()],
            _ => Vec::new(),
        });
        let counted: FxHashSet<Role> = counted.collect();
        let roles = || (0..self.hierarchy.role_count()).map(Role::at);
        let mut linked: FxHashMap<Role, Vec<Role>> = FxHashMap::default();
        for role in roles() {
            for &sup in self
                .hierarchy
                .supers(role)
                .iter()
                .filter(|sup| counted.contains(sup))
            {
                linked.entry(role).or_default().push(sup);
                linked.entry(sup).or_default().push(role);
            }
        }
        let mut families = FxHashMap::default();
        for first in roles() {
            let mut open = vec![first];
            while let Some(role) = open.pop() {
                if let Some(others) = linked.remove(&role) {
                    families.insert(role, first);
                    open.extend(others);
                }
            }
        }
        families
    }
}
