//! The constraints on one link: universals, loops and disjoint roles.
//!
//! They depend only on its roles and on the labels at its ends, so a link of a pattern is checked
//! once for all its instances.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Node, Target, View, require};
use crate::dl::{Atom, Meaning, NormalForm, Role, RoleSet, Roles, Table, Universal};
use crate::monitor::{Monitor, Stop};

/// The universals that a model must meet. Those that say that a goal is reached only spare a search
/// work, and `goals` looks for the path itself.
pub(super) fn binding(form: &NormalForm) -> impl Iterator<Item = &Universal> {
    let reached = FxHashSet::from_iter(form.goals.iter().filter_map(|goal| goal.reached));
    form.universals
        .iter()
        .filter(move |it| !reached.contains(&it.filler))
}

#[derive(Debug)]
pub(super) struct Universals {
    by_atom: Table<(RoleSet, Atom)>,
    /// The fillers of those of `⊤`, by role.
    ranges: Table<Atom>,
}

impl Universals {
    pub fn new(form: &NormalForm) -> Self {
        let (mut by_atom, mut ranges) = (Vec::new(), Vec::new());
        for it in binding(form) {
            if it.atom == Atom::TOP {
                let roles = form.role_sets[it.roles.index()].ones();
                ranges.extend(roles.map(|role| (role, it.filler)));
            } else {
                by_atom.push((it.atom.index(), (it.roles, it.filler)));
            }
        }
        Self {
            by_atom: Table::new(form.meanings.len(), &by_atom),
            ranges: Table::new(form.hierarchy.role_count(), &ranges),
        }
    }

    /// Each `B` with `A ⊑ ∀R.B`, for an `A` of the label.
    pub fn demands(&self, form: &NormalForm, label: &[Atom], role: Role) -> Vec<Atom> {
        let own = label.iter().flat_map(|atom| self.by_atom.row(atom.index()));
        let own = own.filter(|(roles, _)| form.role_sets[roles.index()].contains(role.index()));
        let ranges = self.ranges.row(role.index()).iter().copied();
        own.map(|&(_, filler)| filler).chain(ranges).collect()
    }

    /// Checks every link of the graph in both directions. What a node demands along a role is worked
    /// out once.
    pub fn check(&self, view: View, monitor: &Monitor) -> Result<(), Stop> {
        let View { form, graph, .. } = view;
        let mut demands: FxHashMap<(Target, Role), Vec<Atom>> = FxHashMap::default();
        // A(x), R(x, y), A ⊑ ∀R.B  ⇒  B(y)
        let mut unmet = |id: Target, from: &Node, role: Role, to: &Node| {
            let work_out = || self.demands(form, &from.label, role);
            let demands = demands.entry((id, role)).or_insert_with(work_out);
            demands.iter().copied().find(|&atom| !to.has(atom))
        };
        let mut compatible: FxHashSet<&Roles> = FxHashSet::default();
        for x in graph.ids() {
            let (near, id) = (&graph[x], Target::Node(x));
            monitor.check()?;
            for link in &near.links {
                let (far, to) = (view.node(near, link.to), link.to);
                let far_id = if to == Target::Itself { id } else { to };
                for &role in &link.roles {
                    let ahead = unmet(id, near, role, far);
                    require!(ahead.is_none(), "{x:?} demands {ahead:?} of {to:?}");
                    let back = unmet(far_id, far, role.inverse(), near);
                    require!(back.is_none(), "{to:?} demands {back:?} of {x:?}");
                }
                let is_allowed =
                    !compatible.insert(&link.roles) || are_compatible(form, &link.roles);
                require!(is_allowed, "disjoint roles join {x:?} and {to:?}");
            }
            let own_loop = near.links.iter().find(|link| link.to == Target::Itself);
            let loops = |sup| own_loop.is_some_and(|link| is_below(form, &link.roles, sup));
            // ∃R.Self(x)  ⇒  R(x, x)
            for atom in &near.label {
                if let Meaning::Loop(role) = form.meanings[atom.index()] {
                    require!(loops(role), "{x:?} lacks a loop on {role:?}");
                }
            }
            // R(x, x), ∃R.Self ⊑ A  ⇒  A(x)
            for &(role, atom) in form.loop_triggers.iter().take_while(|_| own_loop.is_some()) {
                require!(
                    !loops(role) || near.has(atom),
                    "{x:?} has a loop, but not {atom:?}"
                );
            }
        }
        Ok(())
    }
}

/// Whether an edge with these roles is an edge of `sup`.
pub(super) fn is_below(form: &NormalForm, roles: &[Role], sup: Role) -> bool {
    roles.iter().any(|&role| form.hierarchy.includes(role, sup))
}

/// R(x, y), S(x, y), R disjoint from S  ⇒  ⊥, whichever end is `x`.
pub(super) fn are_compatible(form: &NormalForm, roles: &[Role]) -> bool {
    form.disjoint_roles.iter().all(|members| {
        let ahead = members.iter().filter(|it| is_below(form, roles, **it));
        let back = members
            .iter()
            .filter(|it| is_below(form, roles, it.inverse()));
        ahead.count() < 2 && back.count() < 2
    })
}
