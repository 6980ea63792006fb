//! The normal form as the census looks things up in it. Individuals become atoms: `a` gets a *name*
//! that it alone has, and `R(a, b)` becomes `a : ∃R.(the name of b)`.

use rustc_hash::FxHashMap;

use super::crowd::Crowds;
use crate::checker::{Checker, Graph};
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Atom, Bound, Individual, Meaning, NormalForm, Role, RoleSet, Table};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// What every census on one normal form shares.
pub(crate) struct Theory {
    pub(super) form: NormalForm,
    pub(super) ranges: Ranges,
    /// The atoms from this one on are the census's own: the names, and then those of links and crowds.
    first_name: usize,
    /// The individuals that a label can name.
    pub(super) nominals: Vec<Individual>,
    /// By individual: its asserted atoms, and its links as atoms with the individuals at their ends.
    pub(super) asserted: Table<(Atom, Option<Individual>)>,
    pub(super) crowds: Option<Crowds>,
    clauses: Table<u32>,
    universals: Table<(RoleSet, Atom)>,
    families: FxHashMap<Role, Role>,
    /// The normal form as it was given, with its checker.
    given: (NormalForm, Checker),
}

impl Theory {
    /// Adds the names, states each assertion as an atom of its subject, and indexes the result.
    pub fn new(given: &NormalForm, ranges: &Ranges) -> Self {
        let (mut form, assertions) = (given.clone(), &given.assertions);
        let first_name = form.meanings.len();
        // One more name is for the element of a test.
        let names = assertions.individual_count + 1;
        form.meanings.resize(first_name + names, Meaning::Plain);
        let name = |individual: Individual| Atom::at(first_name + individual.index());
        let mut nominals = Vec::new();
        for (atom, meaning) in (0..).map(Atom).zip(&given.meanings) {
            if let &Meaning::Nominal(individual) = meaning {
                form.add_clause(&[atom], &[name(individual)]);
                form.add_clause(&[name(individual)], &[atom]);
                nominals.push(individual);
            }
        }
        let mut asserted = Vec::new();
        for &(individual, atom) in &assertions.instances {
            asserted.push((individual.index(), (atom, None)));
        }
        for &(one, other) in &assertions.same {
            asserted.push((one.index(), (name(other), Some(other))));
        }
        for &(from, role, to) in &assertions.links {
            let filler = name(to);
            let linked = form.add_atom(Meaning::AtLeast(Bound { n: 1, role, filler }));
            asserted.push((from.index(), (linked, Some(to))));
        }
        let crowds = Crowds::new(&mut form);
        let bodies = (0u32..).zip(&form.clauses);
        let bodies = bodies.flat_map(|(at, it)| it.body.iter().map(move |atom| (atom.index(), at)));
        let universals =
            (form.universals.iter()).map(|it| (it.atom.index(), (it.roles, it.filler)));
        Self {
            clauses: Table::new(form.meanings.len(), &Vec::from_iter(bodies)),
            universals: Table::of(form.meanings.len(), universals),
            asserted: Table::new(names, &asserted),
            families: form.role_families(),
            form,
            ranges: ranges.clone(),
            first_name,
            nominals,
            crowds,
            given: (given.clone(), Checker::of_form(given)),
        }
    }

    /// Shows the exhibitor every model that passes the checker.
    pub fn exhibit(mut self, exhibitor: Option<std::sync::Arc<crate::checker::Exhibitor>>) -> Self {
        self.given.1.exhibitor = exhibitor.map(Into::into).unwrap_or_default();
        self
    }

    pub(super) fn name(&self, individual: Individual) -> Atom {
        Atom::at(self.first_name + individual.index())
    }

    /// Whether the normal form had this atom.
    pub(super) fn is_given(&self, atom: Atom) -> bool {
        atom.index() < self.first_name
    }

    pub(super) fn meaning(&self, atom: Atom) -> Meaning {
        self.form.meanings[atom.index()]
    }

    /// The clauses that have `atom` in their bodies.
    pub(super) fn clauses(&self, atom: Atom) -> &[u32] {
        self.clauses.row(atom.index())
    }

    /// Whether the head of a clause is a choice among nominals.
    pub(super) fn is_enumeration(&self, clause: u32) -> bool {
        let mut head = self.form.clauses[clause as usize].head.iter();
        head.all(|&atom| matches!(self.meaning(atom), Meaning::Nominal(_)))
    }

    /// What a node with these atoms passes along an edge with `role`.
    pub(super) fn passed(&self, label: &[Atom], role: Role) -> Vec<Atom> {
        let universals = label.iter().flat_map(|it| self.universals.row(it.index()));
        let along =
            universals.filter(|it| self.form.role_sets[it.0.index()].contains(role.index()));
        along.map(|it| it.1).collect()
    }

    /// A role that nothing counts is a family of its own.
    pub(super) fn family(&self, role: Role) -> Role {
        self.families.get(&role).copied().unwrap_or(role)
    }

    /// Whether an edge with these roles is an edge of `sup`.
    pub(super) fn is_below(&self, roles: &[Role], sup: Role) -> bool {
        (roles.iter()).any(|&role| self.form.hierarchy.includes(role, sup))
    }

    pub(super) fn check(
        &self,
        graph: Graph,
        solver: &mut Solver,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<(), Stop> {
        let (form, checker) = &self.given;
        checker.check(form, graph, solver, monitor, stats).map(drop)
    }
}
