//! The reflexive and transitive closure of the inclusions between single roles.

use super::{Axiom, Role};

/// `⊑*` on roles, closed under inverses.
#[derive(Clone, Debug, Default)]
pub(crate) struct RoleHierarchy {
    /// For each role, its super-roles in order, itself among them.
    supers: Vec<Box<[Role]>>,
}

impl RoleHierarchy {
    /// The hierarchy that `axioms` state. A closure is a super-role of its step. Inclusions in the
    /// top role say nothing, and are left out.
    pub fn new(role_count: usize, axioms: &[Axiom]) -> Self {
        let mut told = vec![Vec::new(); role_count];
        for axiom in axioms {
            let (sub, sup) = match axiom {
                Axiom::SubRole(chain, sup) if chain.len() == 1 => (chain[0], *sup),
                Axiom::Closure { closure, step } => (*step, *closure),
                _ => continue,
            };
            if sup.forward() != Role::TOP {
                told[sub.index()].push(sup);
                told[sub.inverse().index()].push(sup.inverse());
            }
        }
        let mut seen_from = vec![usize::MAX; role_count];
        let supers = (0..role_count).map(|start| {
            let mut found = vec![Role::at(start)];
            seen_from[start] = start;
            let mut next = 0;
            while let Some(&role) = found.get(next) {
                next += 1;
                for &sup in &told[role.index()] {
                    if std::mem::replace(&mut seen_from[sup.index()], start) != start {
                        found.push(sup);
                    }
                }
            }
            found.sort_unstable();
            found.into()
        });
        Self {
            supers: supers.collect(),
        }
    }

    /// A fresh role directly below `sup`.
    pub fn add_sub_role(&mut self, sup: Role) -> Role {
        let role = Role::at(self.supers.len());
        for (sub, sup) in [(role, sup), (role.inverse(), sup.inverse())] {
            self.supers.push([self.supers(sup), &[sub]].concat().into());
        }
        role
    }

    pub fn role_count(&self) -> usize {
        self.supers.len()
    }

    pub fn supers(&self, role: Role) -> &[Role] {
        &self.supers[role.index()]
    }

    /// `sub ⊑* sup`
    pub fn includes(&self, sub: Role, sup: Role) -> bool {
        self.supers(sub).binary_search(&sup).is_ok()
    }
}
