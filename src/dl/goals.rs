//! What transitive closures add to the normal form.
//!
//! For `∀`, a closure `P = R⁺` is a transitive super-role of `R`, which role automata cover. Two
//! things remain, and a graph gives a model only if it has both: `∃P.A` is met after finitely many
//! steps (a [`Goal`]), and every other `P`-pair stands for a path of steps (a [`Jump`]).
//! `docs/elimination.md` gives the argument.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Atom, Bound, Clause, Meaning, NormalForm, Role, RoleSet, Universal};

/// `atom ⊑ ∃step⁺.filler`, unfolded by the clause `atom ⊑ ∃step.filler ⊔ ∃onward.atom`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub atom: Atom,
    pub step: Role,
    pub filler: Atom,
    /// A fresh sub-role of `step`: the steps that bring this goal nearer. It has no endless path.
    pub onward: Role,
    /// The index of the clause that unfolds it.
    pub clause: usize,
    /// Passed backwards along steps from the filler, and derived in no other way. Where it is
    /// derived the goal is met already, and the clause need not hold.
    pub reached: Option<Atom>,
}

/// An automaton that starts in state 0 and never returns to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    /// For each state, whether it accepts and where each set of roles leads.
    pub states: Vec<(bool, Vec<(RoleSet, usize)>)>,
}

impl Path {
    /// Whether an edge with `role`, taken either way, can be part of it.
    pub fn runs_along(&self, role: Role, form: &NormalForm) -> bool {
        let steps = self.states.iter().flat_map(|(_, steps)| steps);
        let mut sets = steps.map(|(roles, _)| &form.role_sets[roles.index()]);
        sets.any(|set| set.contains(role.index()) || set.contains(role.inverse().index()))
    }
}

/// Pairs that lie in a closure without being steps: those of some roles, or of one chain.
#[derive(Clone, Debug)]
pub(crate) struct Jump {
    pub step: Role,
    /// If the far end of such a pair lacks this atom, one step can be laid along the pair.
    /// Otherwise the near end needs a goal: a path to a node of the far end's type.
    pub long: Atom,
    /// From the far end back to the near end.
    pub back: Path,
    pub is_chain: bool,
    /// The roles that moving the last step of a path to another node may give that node as edges.
    pub laid: Vec<Role>,
    /// The universals that bear on those edges, by their atoms at the far end. A node's *type* is
    /// the sources that it has and the fillers that it lacks.
    pub sources: Vec<Atom>,
    pub fillers: Vec<Atom>,
    /// Laying a step can make more pairs of this same chain, so types may never run out.
    pub feeds_itself: bool,
}

impl NormalForm {
    /// Whether a graph that meets every local constraint may still be no model.
    pub fn has_global_conditions(&self) -> bool {
        !self.goals.is_empty() || !self.jumps.is_empty() || !self.wide_unions.is_empty()
    }

    pub fn add_atom(&mut self, meaning: Meaning) -> Atom {
        self.meanings.push(meaning);
        Atom::at(self.meanings.len() - 1)
    }

    pub fn add_role_set(&mut self, roles: FixedBitSet) -> RoleSet {
        self.role_sets.push(roles);
        RoleSet::at(self.role_sets.len() - 1)
    }

    /// The set of the roles below `sup`, itself included.
    pub fn add_sub_roles(&mut self, sup: Role) -> RoleSet {
        let all = 0..self.hierarchy.role_count();
        self.add_role_set(
            all.filter(|&role| self.hierarchy.includes(Role::at(role), sup))
                .collect(),
        )
    }

    /// `body ⊑ head`, unless that is a tautology.
    pub fn add_clause(&mut self, body: &[Atom], head: &[Atom]) {
        let mut body: SmallVec<_> = body.iter().copied().filter(|&a| a != Atom::TOP).collect();
        body.sort_unstable();
        body.dedup();
        let holds = |atom: &Atom| *atom == Atom::TOP || body.binary_search(atom).is_ok();
        if body.first() == Some(&Atom::BOTTOM) || head.iter().any(holds) {
            return;
        }
        if body.is_empty() {
            body.push(Atom::TOP);
        }
        let head = head
            .iter()
            .copied()
            .filter(|&a| a != Atom::BOTTOM)
            .collect();
        self.clauses.push(Clause { body, head });
    }

    /// `from ⊑ ∀path.to`
    pub fn add_path(&mut self, from: Atom, path: &Path, to: Atom) {
        let mut atoms = vec![None; path.states.len()];
        let mut open = vec![(0, from)];
        while let Some((state, atom)) = open.pop() {
            for &(roles, target) in &path.states[state].1 {
                let filler = *atoms[target].get_or_insert_with(|| {
                    let (accepting, steps) = &path.states[target];
                    if *accepting && steps.is_empty() {
                        return to;
                    }
                    let fresh = self.add_atom(Meaning::Plain);
                    if *accepting {
                        self.add_clause(&[fresh], &[to]);
                    }
                    open.push((target, fresh));
                    fresh
                });
                self.universals.push(Universal {
                    atom,
                    roles,
                    filler,
                });
            }
        }
    }

    /// A fresh role below `sup`, which every universal along `sup` follows too.
    pub fn add_sub_role(&mut self, sup: Role) -> Role {
        let sub = self.hierarchy.add_sub_role(sup);
        for set in &mut self.role_sets {
            for (old, new) in [(sup, sub), (sup.inverse(), sub.inverse())] {
                if set.contains(old.index()) {
                    set.grow_and_insert(new.index());
                }
            }
        }
        sub
    }

    /// A new goal for `∃step⁺.filler`. The search tries one step first.
    pub fn add_goal(&mut self, step: Role, filler: Atom, reached: Option<Atom>) -> Atom {
        let onward = self.add_sub_role(step);
        let atom = self.add_atom(Meaning::Plain);
        let head = [(step, filler), (onward, atom)]
            .map(|(role, filler)| self.add_atom(Meaning::AtLeast(Bound { n: 1, role, filler })));
        let clause = self.clauses.len();
        self.add_clause(&[atom], &head);
        self.goals.push(Goal {
            atom,
            step,
            filler,
            onward,
            clause,
            reached,
        });
        atom
    }
}

/// The goals of a normal form, by their atoms.
#[derive(Clone, Debug, Default)]
pub(crate) struct GoalIndex {
    /// By its own atom and by the atom for having reached it.
    goals: FxHashMap<Atom, usize>,
    /// By clause, the atom that makes it needless.
    excuses: FxHashMap<u32, Atom>,
    reached: FxHashSet<Atom>,
    last_resorts: FxHashSet<Atom>,
    by_clause: FxHashMap<u32, usize>,
    by_onward: FxHashMap<Role, usize>,
}

impl GoalIndex {
    pub fn new(form: &NormalForm) -> Self {
        let mut index = Self::default();
        for (number, goal) in form.goals.iter().enumerate() {
            index.goals.extend(
                goal.reached
                    .into_iter()
                    .chain([goal.atom])
                    .map(|atom| (atom, number)),
            );
            index
                .excuses
                .extend(goal.reached.map(|reached| (goal.clause as u32, reached)));
            index
                .last_resorts
                .extend(form.clauses[goal.clause].head.last());
            index.reached.extend(goal.reached);
            index.by_clause.insert(goal.clause as u32, number);
            index.by_onward.insert(goal.onward, number);
        }
        index
            .last_resorts
            .extend(form.jumps.iter().map(|jump| jump.long));
        index
    }

    /// The index of the goal that `atom` is, or says to be reached.
    pub fn of(&self, atom: Atom) -> Option<usize> {
        self.goals.get(&atom).copied()
    }

    /// Whether `atom` says that a goal is reached. Such an atom only spares work.
    pub fn is_reached(&self, atom: Atom) -> bool {
        self.reached.contains(&atom)
    }

    /// The index of the goal that the clause unfolds.
    pub fn by_clause(&self, clause: u32) -> Option<usize> {
        self.by_clause.get(&clause).copied()
    }

    /// The index of the goal with this onward role.
    pub fn by_onward(&self, role: Role) -> Option<usize> {
        self.by_onward.get(&role).copied()
    }

    /// If the clause unfolds a goal, the atom that says that the goal is met already.
    #[inline]
    pub fn excuse(&self, clause: u32) -> Option<Atom> {
        self.excuses.get(&clause).copied()
    }

    /// Whether choosing `atom` puts off a goal, which a search does only when nothing else is left.
    #[inline]
    pub fn is_last_resort(&self, atom: Atom) -> bool {
        self.last_resorts.contains(&atom)
    }
}
