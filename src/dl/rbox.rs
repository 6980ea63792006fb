//! Role inclusions: which roles are simple, whether the chains are regular, and each role's
//! automaton (Horrocks, Kutz and Sattler 2006, "The even more irresistible SROIQ").
//!
//! Equivalent roles are handled through one representative. The chains are regular when no
//! role's automaton is needed to build itself, which is the condition that the construction needs.

#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;

use super::automaton::{Automaton, Builder};
use super::{Axiom, Role, RoleHierarchy};
use crate::monitor::{Monitor, Stop};

/// Each layer of chains can double an automaton, and each universal along it gets an atom for every
/// state. So a few dozen axioms could take all memory.
const MAX_STATES: usize = 50_000;

/// `roles ⊑ S`, filed under the representative of `S`.
#[derive(Clone, Debug)]
struct Chain {
    roles: Box<[Role]>,
    /// The index of the axiom that it comes from.
    axiom: usize,
}

/// Where a chain for `S` runs in the automaton of `S`.
enum Course<'a> {
    /// `S ∘ S ⊑ S`
    Transitive,
    /// `S ∘ w ⊑ S`
    After(&'a [Role]),
    /// `w ∘ S ⊑ S`
    Before(&'a [Role]),
    /// `w ⊑ S`
    Across(&'a [Role]),
}

impl Chain {
    fn course(&self, head: Role) -> Course<'_> {
        match &self.roles[..] {
            [first, second] if *first == head && *second == head => Course::Transitive,
            [first, rest @ ..] if *first == head => Course::After(rest),
            [rest @ .., last] if *last == head => Course::Before(rest),
            all => Course::Across(all),
        }
    }

    /// The roles whose automata this chain embeds.
    fn embedded(&self, head: Role) -> &[Role] {
        match self.course(head) {
            Course::Transitive => &[],
            Course::After(roles) | Course::Before(roles) | Course::Across(roles) => roles,
        }
    }
}

/// The role hierarchy and the chains, closed under inverses.
#[derive(Clone, Debug)]
pub(crate) struct RoleBox {
    pub hierarchy: RoleHierarchy,
    representatives: Vec<Role>,
    chains: Vec<Vec<Chain>>,
    /// For each representative, the others below it that have chains.
    composite_subs: Vec<Vec<Role>>,
}

impl RoleBox {
    pub fn new(role_count: usize, axioms: &[Axiom]) -> Self {
        let hierarchy = RoleHierarchy::new(role_count, axioms);
        let representatives = (0..role_count).map(Role::at).map(|role| {
            let mut supers = hierarchy.supers(role).iter().copied();
            supers
                .find(|&sup| hierarchy.includes(sup, role))
                .unwrap_or(role)
        });
        let mut rbox = Self {
            representatives: representatives.collect(),
            hierarchy,
            chains: vec![Vec::new(); role_count],
            composite_subs: vec![Vec::new(); role_count],
        };
        for (index, axiom) in axioms.iter().enumerate() {
            match axiom {
                Axiom::SubRole(chain, sup) if chain.len() > 1 && sup.forward() != Role::TOP => {
                    rbox.add_chain(chain, *sup, index);
                }
                &Axiom::Closure { closure, .. } => rbox.add_chain(&[closure; 2], closure, index),
                _ => {}
            }
        }
        rbox
    }

    /// Adds `roles ⊑ sup` and its inverse, as coming from the axiom with the given index.
    pub fn add_chain(&mut self, roles: &[Role], sup: Role, axiom: usize) {
        let inverse: Vec<Role> = roles.iter().rev().map(|role| role.inverse()).collect();
        for (roles, sup) in [(roles, sup), (&inverse[..], sup.inverse())] {
            let head = self.representative(sup);
            if self.chains[head.index()].is_empty() {
                for &above in self.hierarchy.supers(head) {
                    if above != head && self.representatives[above.index()] == above {
                        self.composite_subs[above.index()].push(head);
                    }
                }
            }
            let roles = roles
                .iter()
                .map(|&role| self.representative(role))
                .collect();
            self.chains[head.index()].push(Chain { roles, axiom });
        }
    }

    fn representative(&self, role: Role) -> Role {
        self.representatives[role.index()]
    }

    /// The index of a chain or transitivity axiom that makes `role` non-simple, if there is one.
    pub fn composite_below(&self, role: Role) -> Option<usize> {
        let role = self.representative(role);
        let below = std::iter::once(&role).chain(&self.composite_subs[role.index()]);
        below
            .flat_map(|sub| self.chains[sub.index()].first())
            .map(|chain| chain.axiom)
            .next()
    }

    /// The roles whose automata are part of that of the representative `role`.
    fn parts(&self, role: Role) -> impl Iterator<Item = Role> {
        let chained = self.chains[role.index()]
            .iter()
            .flat_map(move |chain| chain.embedded(role));
        self.composite_subs[role.index()]
            .iter()
            .chain(chained)
            .copied()
    }

    /// The representatives reachable from `start` through [`Self::parts`], itself included.
    fn reachable(&self, start: Role) -> FixedBitSet {
        let mut seen = FixedBitSet::with_capacity(self.chains.len());
        let mut stack = vec![start];
        while let Some(role) = stack.pop() {
            if !seen.put(role.index()) {
                stack.extend(self.parts(role));
            }
        }
        seen
    }

    /// Whether a path of `part` edges can be a piece of a path that implies `whole`.
    pub fn feeds(&self, part: Role, whole: Role) -> bool {
        self.reachable(self.representative(whole))
            .contains(self.representative(part).index())
    }

    /// The indices of the chain axioms that lie on a cycle. Without them the rest is regular.
    pub fn irregular_chains(&self) -> Vec<usize> {
        let mut found = Vec::new();
        for (head, chains) in self.chains.iter().enumerate() {
            for chain in chains {
                let embedded = chain.embedded(Role::at(head));
                if embedded
                    .iter()
                    .any(|&role| self.reachable(role).contains(head))
                {
                    found.push(chain.axiom);
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// Each role's automaton over the roles that can label an edge, built on first use.
pub(crate) struct Automata<'a> {
    rbox: &'a RoleBox,
    /// For each role, the edge roles below it.
    letters: Vec<Vec<Role>>,
    built: Vec<Option<Automaton>>,
}

impl<'a> Automata<'a> {
    /// The chains of `rbox` must be regular.
    pub fn new(rbox: &'a RoleBox, edge_roles: &FixedBitSet) -> Self {
        let mut letters = vec![Vec::new(); rbox.chains.len()];
        for role in edge_roles.ones().map(Role::at) {
            for sup in rbox.hierarchy.supers(role) {
                letters[sup.index()].push(role);
            }
        }
        Self {
            rbox,
            built: vec![None; letters.len()],
            letters,
        }
    }

    /// The edge roles that are sub-roles of `role`.
    pub fn letters(&self, role: Role) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.letters.len());
        set.extend(
            self.letters[role.index()]
                .iter()
                .map(|letter| letter.index()),
        );
        set
    }

    /// Accepts the paths whose two ends `role` must link.
    pub fn of(&mut self, role: Role, monitor: &Monitor) -> Result<&Automaton, Stop> {
        let role = self.rbox.representative(role);
        let mut stack = vec![role];
        while let Some(&top) = stack.last() {
            if self.built[top.index()].is_some() {
                stack.pop();
            } else if let Some(part) = self
                .rbox
                .parts(top)
                .find(|p| self.built[p.index()].is_none())
            {
                debug_assert!(!stack.contains(&part), "the chains are irregular");
                stack.push(part);
            } else {
                monitor.check()?;
                self.check_size(top)?;
                self.built[top.index()] = Some(self.build(top));
            }
        }
        Ok(self.built[role.index()].get_or_insert_default())
    }

    /// Refuses a role whose parts, which must be built, have too many states together.
    fn check_size(&self, role: Role) -> Result<(), Stop> {
        let parts = self.rbox.parts(role).flat_map(|it| &self.built[it.index()]);
        if parts.map(|part| part.states.len()).sum::<usize>() <= MAX_STATES {
            return Ok(());
        }
        Err(Stop::Undecided(format!(
            "the property chains, written out within each other, need an automaton of more than \
             {MAX_STATES} states. Remove a layer of chains"
        )))
    }

    fn build(&self, role: Role) -> Automaton {
        let (start, end) = (Builder::START, Builder::END);
        let mut builder = Builder::default();
        let path = |builder: &mut Builder, from, roles: &[Role], to| {
            builder.path(
                from,
                roles.iter().flat_map(|role| &self.built[role.index()]),
                to,
            );
        };
        builder.step(start, self.letters(role), end);
        let subs = &self.rbox.composite_subs[role.index()];
        for &sub in subs {
            if !subs
                .iter()
                .any(|&other| other != sub && self.rbox.hierarchy.includes(sub, other))
            {
                path(&mut builder, start, &[sub], end);
            }
        }
        for chain in &self.rbox.chains[role.index()] {
            match chain.course(role) {
                Course::Transitive => path(&mut builder, end, &[], start),
                Course::After(roles) => path(&mut builder, end, roles, end),
                Course::Before(roles) => path(&mut builder, start, roles, start),
                Course::Across(roles) => path(&mut builder, start, roles, end),
            }
        }
        builder.finish()
    }
}
