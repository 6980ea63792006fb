//! The normal form as this engine looks things up in it, with the lemmas proved so far.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::propositions::{Place, Proposition, Sequent, Sequents};
use crate::dl::{Atom, Bound, Meaning, NormalForm, Role, RoleSet};

pub(super) struct Theory {
    /// The engine's own copy, which grows as jumps need types.
    pub form: NormalForm,
    /// The clauses and the lemmas. Each holds in every model.
    pub sequents: Sequents,
    /// The clauses alone.
    pub clauses: Sequents,
    known: FxHashSet<Arc<Sequent>>,
    /// For each atom, the roles and fillers of its universals.
    universals: Vec<Vec<(RoleSet, Atom)>>,
    /// For each atom, the roles of the universals that it fills.
    filled: Vec<Vec<RoleSet>>,
    /// For each atom, the families in which it is counted or asked for.
    bounded: Vec<Vec<Role>>,
    /// For each role that counting can put on one edge with others, the first of them all.
    families: FxHashMap<Role, Role>,
    onward: FxHashSet<Role>,
    /// How many atoms, clauses, universals and goals are indexed.
    indexed: [usize; 4],
}

impl Theory {
    pub fn new(mut form: NormalForm) -> Self {
        // These only spare the other engines work.
        let reached: FxHashSet<Atom> = form.goals.iter().filter_map(|goal| goal.reached).collect();
        form.universals
            .retain(|universal| !reached.contains(&universal.filler));
        // What a long node demands is stated by its type, so here the atom only marks it.
        let longs = form.meanings.iter_mut().filter(|it| **it == Meaning::Long);
        longs.for_each(|meaning| *meaning = Meaning::Plain);
        let mut theory = Self {
            families: form.role_families(),
            form,
            sequents: Sequents::default(),
            clauses: Sequents::default(),
            known: FxHashSet::default(),
            universals: Vec::new(),
            filled: Vec::new(),
            bounded: Vec::new(),
            onward: FxHashSet::default(),
            indexed: [0; 4],
        };
        theory.state(Sequent::new([Proposition::centre(Atom::BOTTOM)], []));
        theory.index_additions();
        theory
    }

    /// Takes in what was added to [`Self::form`] since the last call.
    pub fn index_additions(&mut self) {
        let form = &self.form;
        let ends = [
            form.meanings.len(),
            form.clauses.len(),
            form.universals.len(),
            form.goals.len(),
        ];
        let [atoms, clauses, universals, goals] = std::mem::replace(&mut self.indexed, ends);
        self.universals.resize(ends[0], Vec::new());
        self.filled.resize(ends[0], Vec::new());
        self.bounded.resize(ends[0], Vec::new());
        self.onward
            .extend(form.goals[goals..].iter().map(|goal| goal.onward));
        for universal in &form.universals[universals..] {
            self.universals[universal.atom.index()].push((universal.roles, universal.filler));
            self.filled[universal.filler.index()].push(universal.roles);
        }
        let centre = |&atom: &Atom| Proposition::centre(atom);
        let mut sequents: Vec<Sequent> = (form.clauses[clauses..].iter())
            .map(|clause| {
                Sequent::new(
                    clause.body.iter().map(centre),
                    clause.head.iter().map(centre),
                )
            })
            .collect();
        for atom in (atoms..ends[0]).map(Atom::at) {
            match form.meanings[atom.index()] {
                Meaning::AtLeast(Bound { role, filler, .. })
                | Meaning::AtMost(Bound { role, filler, .. }) => {
                    self.bounded[filler.index()].extend(self.families.get(&role));
                }
                Meaning::Loop(role) => {
                    let edge = Proposition::edge(Place::CENTRE, role, Place::CENTRE);
                    sequents.push(Sequent::new([Proposition::centre(atom)], [edge]));
                }
                _ => {}
            }
        }
        sequents.into_iter().for_each(|sequent| self.state(sequent));
    }

    fn state(&mut self, mut clause: Sequent) {
        self.order_head(&mut clause);
        let clause = Arc::new(clause);
        self.clauses.add(&clause, Proposition::is_central);
        self.sequents.add(&clause, Proposition::is_central);
    }

    /// Moves to the end of the head what would make a jump long, since that costs a type and a goal.
    pub fn order_head(&self, sequent: &mut Sequent) {
        let is_long = |atom| self.form.jumps.iter().any(|jump| jump.long == atom);
        (sequent.head).sort_by_key(|it| matches!(*it, Proposition::Has(_, atom) if is_long(atom)));
    }

    /// Keeps a sequent that holds in every model.
    pub fn learn(&mut self, mut sequent: Sequent) {
        if !sequent
            .body
            .iter()
            .any(|proposition| proposition.is_central())
        {
            sequent.body.push(Proposition::centre(Atom::TOP));
        }
        self.order_head(&mut sequent);
        let sequent = Arc::new(sequent);
        if self.known.insert(Arc::clone(&sequent)) {
            self.sequents.add(&sequent, Proposition::is_central);
        }
    }

    pub fn meaning(&self, atom: Atom) -> Meaning {
        self.form.meanings[atom.index()]
    }

    /// Whether one of `roles` is a sub-role of `sup`, and which.
    pub fn below(&self, roles: &[Role], sup: Role) -> Option<Role> {
        roles
            .iter()
            .copied()
            .find(|&role| self.form.hierarchy.includes(role, sup))
    }

    /// What a node with `atom` passes along an edge with `role`.
    pub fn passed(&self, atom: Atom, role: Role) -> impl Iterator<Item = Atom> {
        let universals = self.universals[atom.index()].iter();
        universals
            .filter(move |(roles, _)| self.contains(*roles, role))
            .map(|&(_, filler)| filler)
    }

    /// Whether a node can care that its neighbour by `role` has `atom`.
    pub fn concerns(&self, atom: Atom, role: Role) -> bool {
        self.filled[atom.index()]
            .iter()
            .any(|&roles| self.contains(roles, role))
            || self
                .family(role)
                .is_some_and(|family| self.bounded[atom.index()].contains(&family))
    }

    pub fn family(&self, role: Role) -> Option<Role> {
        self.families.get(&role).copied()
    }

    /// Whether `role` is the onward role of a goal.
    pub fn is_onward(&self, role: Role) -> bool {
        self.onward.contains(&role)
    }

    pub fn contains(&self, roles: RoleSet, role: Role) -> bool {
        self.form.role_sets[roles.index()].contains(role.index())
    }
}
