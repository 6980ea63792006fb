//! The restrictions that come with closures and role unions, each with the statements behind it.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::refusal::{Refusal, SimpleUse, Violation};
use crate::dl::{Axiom, Extensions, KnowledgeBase, Role, RoleHierarchy, Union, universal_roles};

/// The closures and unions of a translation, and the way from their roles back to statements.
pub(super) struct ExtensionRestrictions<'a> {
    kb: &'a KnowledgeBase,
    names: &'a Names,
    /// By axiom, its statement.
    origins: &'a [u32],
    hierarchy: &'a RoleHierarchy,
    extensions: Extensions,
    /// For each role, the roles stated to be above it, with the axioms that say so.
    told: FxHashMap<Role, Vec<(Role, usize)>>,
}

impl<'a> ExtensionRestrictions<'a> {
    pub fn new(
        kb: &'a KnowledgeBase,
        names: &'a Names,
        origins: &'a [u32],
        hierarchy: &'a RoleHierarchy,
    ) -> Self {
        let mut told: FxHashMap<Role, Vec<_>> = FxHashMap::default();
        for (index, axiom) in kb.axioms.iter().enumerate() {
            let (sub, sup) = match *axiom {
                Axiom::SubRole(ref chain, sup) if chain.len() == 1 => (chain[0], sup),
                Axiom::Closure { closure, step } => (step, closure),
                _ => continue,
            };
            told.entry(sub).or_default().push((sup, index));
            told.entry(sub.inverse())
                .or_default()
                .push((sup.inverse(), index));
        }
        Self {
            kb,
            names,
            origins,
            hierarchy,
            extensions: Extensions::new(kb, hierarchy),
            told,
        }
    }

    /// The closures and unions that cannot be decided, however their roles are used.
    pub fn violations(&self) -> Vec<Violation> {
        let Extensions {
            definitions,
            unions,
        } = &self.extensions;
        if definitions.is_empty() && unions.is_empty() {
            return Vec::new();
        }
        let mut refused = Vec::new();
        let universal = universal_roles(self.kb, self.hierarchy);
        let closures = definitions
            .iter()
            .map(|definition| (definition.closure, definition.axiom));
        for (role, axiom) in closures.chain(unions.iter().map(|union| (union.role, union.axiom))) {
            if universal.contains(role.index()) {
                let message = format!(
                    "{} cannot be a closure or lie below a union, because the top property feeds it. \
                     Use an ordinary property in place of the top property",
                    self.name(role)
                );
                refused.push((axiom, self.refusal(message, [])));
            }
        }
        let order = self.extensions.union_order();
        for (index, union) in unions.iter().enumerate() {
            let name = self.name(union.role);
            let is_cyclic =
                |(other, fed): &(usize, &Union)| union.feeds(fed.role) && !order.contains(other);
            if let Some((_, fed)) = unions
                .iter()
                .enumerate()
                .find(is_cyclic)
                .filter(|_| !order.contains(&index))
            {
                let message = format!(
                    "a member of the union above {name} feeds {} through a property chain, transitivity or a \
                     closure, so placing one pair in a member makes new pairs to place, without end. \
                     Take the member out of that chain",
                    self.name(fed.role)
                );
                let chains = self
                    .kb
                    .axioms
                    .iter()
                    .enumerate()
                    .filter(|(_, axiom)| match axiom {
                        Axiom::SubRole(chain, _) => {
                            chain.len() > 1 && chain.iter().any(|&link| union.lays(link))
                        }
                        Axiom::Closure { closure, .. } => union.lays(*closure),
                        _ => false,
                    });
                refused.push((
                    union.axiom,
                    self.refusal(message, chains.map(|(axiom, _)| axiom)),
                ));
            } else if let Some(definition) = self.extensions.closure_fed_by(union, self.hierarchy) {
                let (closure, step) = (self.name(definition.closure), self.name(definition.step));
                let message = format!(
                    "a member of the union above {name} feeds the closure {closure} other than through its \
                     step {step}. Make the member a sub-property of {step}, or keep it apart from {closure}"
                );
                refused.push((union.axiom, self.refusal(message, [definition.axiom])));
            }
        }
        let violation = |(axiom, refusal): (usize, _)| Violation {
            statement: self.origins[axiom],
            refusal,
        };
        refused.into_iter().map(violation).collect()
    }

    /// Refuses a use that needs a simple role, if a closure or a union makes `role` non-simple.
    pub fn require_simple(&self, role: Role, how: SimpleUse) -> Option<Refusal> {
        let (why, axioms) = [role, role.inverse()]
            .into_iter()
            .find_map(|role| self.why_not_simple(role))?;
        Some(self.refusal(
            format!("{} cannot be {how}, because {why}", self.name(role)),
            axioms,
        ))
    }

    fn why_not_simple(&self, role: Role) -> Option<(String, Vec<usize>)> {
        let stands = |sub: Role| match sub.forward() == role.forward() {
            true => "it is".to_owned(),
            false => format!("it lies above {}, which is", self.name(sub)),
        };
        for definition in self
            .extensions
            .definitions
            .iter()
            .filter(|one| self.hierarchy.includes(one.step, role))
        {
            let (closure, step) = (self.name(definition.closure), self.name(definition.step));
            let mut axioms = vec![definition.axiom];
            if self.hierarchy.includes(definition.closure, role) {
                axioms.extend(self.inclusions(definition.closure, role));
                let why = format!(
                    "{} the transitive closure of {step}, and so is not simple. State this of {step} instead",
                    stands(definition.closure)
                );
                return Some((why, axioms));
            }
            let jump = if let Some(&jump) = definition.jump_roles.first() {
                axioms.extend(self.inclusions(jump, definition.closure));
                self.name(jump)
            } else if let Some(&(_, axiom)) = definition.jump_chains.first() {
                axioms.push(axiom);
                "a property chain".to_owned()
            } else {
                continue;
            };
            axioms.extend(self.inclusions(definition.step, role));
            let why = format!(
                "{} the step of the closure {closure}, and {jump} lies below {closure} but not below {step}. \
                 Each such pair stands for a run of steps, which makes the step non-simple: counting it is \
                 undecidable. Put {jump} below {step}, take it from below {closure}, or state this of a \
                 sub-property of {step} instead",
                stands(definition.step)
            );
            return Some((why, axioms));
        }
        let union = self
            .extensions
            .unions
            .iter()
            .find(|union| union.lays(role))?;
        let Axiom::RoleUnion(_, members) = &self.kb.axioms[union.axiom] else {
            return None;
        };
        let member = members
            .iter()
            .copied()
            .find(|&member| self.hierarchy.includes(member, role));
        let member = member.unwrap_or(role);
        let why = format!(
            "{} a member of the union above {}, and so is not simple. State this of a sub-property of {} \
             instead, or remove the union",
            stands(member),
            self.name(union.role),
            self.name(member)
        );
        Some((
            why,
            [vec![union.axiom], self.inclusions(member, role)].concat(),
        ))
    }

    /// The axioms on a shortest way up from `sub` to `sup`.
    fn inclusions(&self, sub: Role, sup: Role) -> Vec<usize> {
        let mut ways = vec![(sub, Vec::new())];
        let mut next = 0;
        while let Some((role, axioms)) = ways.get(next).cloned() {
            if role == sup {
                return axioms;
            }
            for &(above, axiom) in self.told.get(&role).into_iter().flatten() {
                if ways.iter().all(|(known, _)| *known != above) {
                    ways.push((above, [&axioms[..], &[axiom]].concat()));
                }
            }
            next += 1;
        }
        Vec::new()
    }

    fn refusal(&self, message: String, axioms: impl IntoIterator<Item = usize>) -> Refusal {
        let origins = axioms
            .into_iter()
            .filter_map(|axiom| self.origins.get(axiom));
        let mut causes: Vec<u32> = origins.copied().collect();
        causes.sort_unstable();
        causes.dedup();
        Refusal::Extension { message, causes }
    }

    fn name(&self, role: Role) -> String {
        format!(
            "<{}>",
            self.names.roles.name(role.forward()).map_or("", |iri| iri)
        )
    }
}
