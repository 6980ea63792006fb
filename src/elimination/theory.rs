//! The normal form as this engine looks things up in it, with the lemmas proved so far.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Fact, Place, Rule, Rules};
use crate::dl::{Atom, Bound, Meaning, NormalForm, Role, RoleSet};

pub(super) struct Theory {
    /// The engine's own copy, which grows as jumps need types.
    pub form: NormalForm,
    /// The clauses and the lemmas. Each holds in every model.
    pub rules: Rules,
    known: FxHashSet<Arc<Rule>>,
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
        super::nominals::guard_edges(&mut form);
        let mut theory = Self {
            families: families(&form),
            form,
            rules: Rules::default(),
            known: FxHashSet::default(),
            universals: Vec::new(),
            filled: Vec::new(),
            bounded: Vec::new(),
            onward: FxHashSet::default(),
            indexed: [0; 4],
        };
        theory.learn(Rule::new([Fact::centre(Atom::BOTTOM)], []));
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
        let centre = |&atom: &Atom| Fact::centre(atom);
        let mut rules: Vec<Rule> = (form.clauses[clauses..].iter())
            .map(|clause| {
                Rule::new(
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
                    let edge = Fact::edge(Place::CENTRE, role, Place::CENTRE);
                    rules.push(Rule::new([Fact::centre(atom)], [edge]));
                }
                _ => {}
            }
        }
        rules.into_iter().for_each(|rule| self.learn(rule));
    }

    /// Moves to the end of the head what would make a jump long, since that costs a type and a goal.
    pub fn order_head(&self, rule: &mut Rule) {
        if !self.form.jumps.is_empty() {
            rule.head.sort_by_key(
                |fact| matches!(*fact, Fact::Has(_, atom) if self.meaning(atom) == Meaning::Long),
            );
        }
    }

    /// Keeps a rule that holds in every model.
    pub fn learn(&mut self, mut rule: Rule) {
        if !rule.body.iter().any(|fact| fact.is_central()) {
            rule.body.push(Fact::centre(Atom::TOP));
        }
        self.order_head(&mut rule);
        let rule = Arc::new(rule);
        if self.known.insert(Arc::clone(&rule)) {
            self.rules.add(&rule, Fact::is_central);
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

/// Two roles are of one family if an at-most restriction, at either end, counts them both.
fn families(form: &NormalForm) -> FxHashMap<Role, Role> {
    let counted = form.meanings.iter().flat_map(|meaning| match meaning {
        Meaning::AtMost(bound) => vec![bound.role, bound.role.inverse()],
        _ => Vec::new(),
    });
    let counted: FxHashSet<Role> = counted.collect();
    let roles = || (0..form.hierarchy.role_count()).map(Role::at);
    let mut linked: FxHashMap<Role, Vec<Role>> = FxHashMap::default();
    for role in roles() {
        for &sup in form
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
