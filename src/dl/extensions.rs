//! What the closure and union axioms of a knowledge base ask of its roles.
//!
//! Both extensions are decided by *laying* edges that no search has seen: a member's edge along each
//! pair of a union, and a step at the end of each path that stands for a jump. This module works out
//! which roles get such edges. They cannot be counted, and they must not make work without end.

use fixedbitset::FixedBitSet;

use super::{Axiom, Concept, KnowledgeBase, Role, RoleBox, RoleHierarchy, Shape};

/// Each union above a member multiplies that member's completions. This many cases take a moment.
pub(crate) const MAX_NESTED_CASES: usize = 4096;

/// `closure = step⁺`, where the step is neither a closure itself nor above this one.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub closure: Role,
    pub step: Role,
    pub axiom: usize,
    /// The roles below the closure whose edges are not steps, though they must stand for paths.
    pub jump_roles: Vec<Role>,
    /// The chains below the closure that are not below the step, with their axioms.
    pub jump_chains: Vec<(Box<[Role]>, usize)>,
}

impl Definition {
    fn has_jumps(&self) -> bool {
        !self.jump_roles.is_empty() || !self.jump_chains.is_empty()
    }
}

/// `role ⊑ T1 ⊔ … ⊔ Tm`
#[derive(Clone, Debug)]
pub(crate) struct Union {
    pub role: Role,
    pub axiom: usize,
    /// The least sets of further roles that a pair of `role` can take to be in a member: the member,
    /// its super-roles and, where one of those has a union too, one of its members in turn.
    pub completions: Vec<Vec<Role>>,
    /// Not all completions are listed, as they took more than [`MAX_NESTED_CASES`].
    pub is_cut_short: bool,
    /// The roles that gain pairs through a chain when a completion is laid.
    grown: FixedBitSet,
}

impl Union {
    /// Whether `role` or its inverse is in a completion.
    pub fn lays(&self, role: Role) -> bool {
        let mut laid = self.completions.iter().flatten();
        laid.any(|other| other.forward() == role.forward())
    }

    /// Whether laying a completion can make new pairs of `role` through a chain.
    pub fn feeds(&self, role: Role) -> bool {
        self.grown.contains(role.index())
    }
}

/// The closures and unions of a knowledge base.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extensions {
    pub definitions: Vec<Definition>,
    pub unions: Vec<Union>,
}

impl Extensions {
    /// Collects the closures and unions of `kb`, with what lies below each closure but not below its step.
    pub fn new(kb: &KnowledgeBase, hierarchy: &RoleHierarchy) -> Self {
        let mut found = Self::default();
        let mut unions = Vec::new();
        for (axiom, stated) in kb.axioms.iter().enumerate() {
            match stated {
                // A closure below its own step says only that the step is transitive.
                &Axiom::Closure { closure, step } if !hierarchy.includes(closure, step) => {
                    let (jump_roles, jump_chains) = Default::default();
                    let definition = Definition {
                        closure,
                        step,
                        axiom,
                        jump_roles,
                        jump_chains,
                    };
                    found.definitions.push(definition);
                }
                Axiom::RoleUnion(role, members) => unions.push((axiom, *role, &members[..])),
                _ => {}
            }
        }
        for index in 0..found.definitions.len() {
            // (R⁺)⁺ = R⁺. Each round goes strictly down the hierarchy.
            while let Some(step) = found.step_of(found.definitions[index].step, hierarchy) {
                found.definitions[index].step = step;
            }
            found.find_jumps(index, kb, hierarchy);
        }
        let both_ways = unions.iter().flat_map(|&(_, role, members)| {
            let inverses = members.iter().map(|member| member.inverse()).collect();
            [(role, members.to_vec()), (role.inverse(), inverses)]
        });
        let both_ways: Vec<_> = both_ways.collect();
        for (axiom, role, members) in unions {
            let (completions, is_cut_short) = completions(role, members, &both_ways, hierarchy);
            let grown = grown(completions.iter().flatten(), kb, hierarchy);
            found.unions.push(Union {
                role,
                axiom,
                completions,
                is_cut_short,
                grown,
            });
        }
        found
    }

    /// The step of `role`, if it is a closure or is equivalent to one or to the inverse of one.
    pub fn step_of(&self, role: Role, hierarchy: &RoleHierarchy) -> Option<Role> {
        let same = |a, b| hierarchy.includes(a, b) && hierarchy.includes(b, a);
        self.definitions
            .iter()
            .find_map(|&Definition { closure, step, .. }| {
                let forward = same(role, closure).then_some(step);
                forward.or_else(|| same(role, closure.inverse()).then_some(step.inverse()))
            })
    }

    fn find_jumps(&mut self, index: usize, kb: &KnowledgeBase, hierarchy: &RoleHierarchy) {
        let Definition { closure, step, .. } = self.definitions[index];
        let between = |role| hierarchy.includes(role, closure) && !hierarchy.includes(role, step);
        let mut chains = Vec::new();
        let mut looped = Vec::new();
        for (axiom, stated) in kb.axioms.iter().enumerate() {
            match stated {
                Axiom::SubRole(chain, sup) if chain.len() > 1 => {
                    let inverse = chain.iter().rev().map(|link| link.inverse()).collect();
                    for (chain, sup) in [(chain.clone(), *sup), (inverse, sup.inverse())] {
                        // A chain of the closure's own sub-roles is in it by transitivity.
                        if between(sup) && !chain.iter().all(|&r| hierarchy.includes(r, closure)) {
                            chains.push((chain, axiom));
                        }
                    }
                }
                &Axiom::SubClass(Concept::TOP, concept) if !concept.is_negated() => {
                    if let &Shape::HasSelf(role) = kb.concepts.shape(concept) {
                        looped.extend([role, role.inverse()]);
                    }
                }
                _ => {}
            }
        }
        // A closure's own edges have goals. Its loops, from reflexivity, have none.
        let lacks_goals = |role| self.step_of(role, hierarchy).is_none() || looped.contains(&role);
        let roles = (0..kb.role_count)
            .map(Role::at)
            .filter(|&role| between(role));
        let roles = roles.filter(|&role| {
            let mut supers = hierarchy.supers(role).iter();
            supers.any(|&sup| between(sup) && lacks_goals(sup))
        });
        let roles = roles.collect();
        let definition = &mut self.definitions[index];
        (definition.jump_roles, definition.jump_chains) = (roles, chains);
    }

    /// The steps of the closures that have jumps.
    pub fn laid_steps(&self) -> impl Iterator<Item = Role> {
        let jumping = self.definitions.iter().filter(|one| one.has_jumps());
        jumping.map(|one| one.step)
    }

    /// Whether `role` can have pairs that no edge of a graph shows, because they are laid.
    pub fn lays(&self, role: Role, hierarchy: &RoleHierarchy) -> bool {
        let is_below =
            |step| hierarchy.includes(step, role) || hierarchy.includes(step, role.inverse());
        self.laid_steps().any(is_below) || self.unions.iter().any(|union| union.lays(role))
    }

    /// Whether each pair of `role` in a model is an edge of its graph.
    pub fn shows_every_pair(&self, role: Role, rbox: &RoleBox) -> bool {
        let is_universal = |role| rbox.hierarchy.includes(Role::TOP, role);
        !is_universal(role)
            && !is_universal(role.inverse())
            && rbox.composite_below(role).is_none()
            && !self.lays(role, &rbox.hierarchy)
    }

    /// Whether no union feeds itself, or a closure other than through its step.
    pub fn unions_are_decided(&self, hierarchy: &RoleHierarchy) -> bool {
        let mut unions = self.unions.iter();
        self.union_order().len() == unions.len()
            && unions.all(|union| self.closure_fed_by(union, hierarchy).is_none())
    }

    /// The roles that can label an edge because of the extensions, each in one direction.
    pub fn edge_roles(&self) -> impl Iterator<Item = Role> {
        let steps = self.definitions.iter().map(|definition| definition.step);
        let laid = self
            .unions
            .iter()
            .flat_map(|union| union.completions.iter().flatten().copied());
        let closures = self.definitions.iter().map(|definition| definition.closure);
        steps
            .chain(closures)
            .chain(laid)
            .chain(self.unions.iter().map(|union| union.role))
    }

    /// The unions in an order that puts each after those that it feeds. Those that are left out lie
    /// on a cycle or lead to one.
    pub fn union_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = Vec::new();
        let all = || 0..self.unions.len();
        while let Some(next) = all().find(|next| {
            let waits_for = |other: usize| self.unions[*next].feeds(self.unions[other].role);
            !order.contains(next) && all().all(|other| !waits_for(other) || order.contains(&other))
        }) {
            order.push(next);
        }
        order
    }

    /// A closure that laying this union's completions can give a pair with no path of steps.
    pub fn closure_fed_by(&self, union: &Union, hierarchy: &RoleHierarchy) -> Option<&Definition> {
        self.definitions.iter().find(
            |&&Definition {
                 closure,
                 step,
                 ref jump_chains,
                 ..
             }| {
                let leaps = |laid: &Vec<Role>, closure, step| {
                    laid.contains(&closure)
                        && !laid.contains(&step)
                        && !hierarchy.includes(union.role, step)
                };
                let mut links = jump_chains.iter().flat_map(|(chain, _)| chain.iter());
                links.any(|&link| union.lays(link) || union.feeds(link))
                    || union.completions.iter().any(|laid| {
                        leaps(laid, closure, step) || leaps(laid, closure.inverse(), step.inverse())
                    })
            },
        )
    }
}

/// A stronger knowledge base, in which the pairs of each chain below a closure are single steps, if
/// its chains are regular. Its models are models of `kb`.
pub(crate) fn with_chains_as_steps(kb: &KnowledgeBase) -> Option<KnowledgeBase> {
    let hierarchy = RoleHierarchy::new(kb.role_count, &kb.axioms);
    let extensions = Extensions::new(kb, &hierarchy);
    let mut stronger = kb.clone();
    for &Definition {
        closure,
        step,
        ref jump_chains,
        ..
    } in &extensions.definitions
    {
        for (_, axiom) in jump_chains {
            let Axiom::SubRole(chain, sup) = &kb.axioms[*axiom] else {
                continue;
            };
            let step = if hierarchy.includes(*sup, closure) {
                step
            } else {
                step.inverse()
            };
            let is_closure = extensions.step_of(*sup, &hierarchy) == Some(step);
            if is_closure {
                // `R ∘ w ⊑ R` gives `R⁺ ∘ w ⊑ R⁺`, and likewise at the other end.
                let mut chain = chain.clone();
                if let Some(end) = [0, chain.len() - 1]
                    .into_iter()
                    .find(|&end| chain[end] == *sup)
                {
                    chain[end] = step;
                }
                stronger.axioms[*axiom] = Axiom::SubRole(chain, step);
            } else {
                stronger.axioms.extend(
                    [(*sup, step), (step, *sup)]
                        .map(|(sub, sup)| Axiom::SubRole([sub].into(), sup)),
                );
            }
        }
    }
    let rbox = RoleBox::new(stronger.role_count, &stronger.axioms);
    // Only super-roles of a step or of a chain gain chains, and none of those is counted. But a
    // union might come to feed itself.
    let is_decided = rbox.irregular_chains().is_empty()
        && Extensions::new(&stronger, &rbox.hierarchy).unions_are_decided(&rbox.hierarchy);
    is_decided.then_some(stronger)
}

/// The least sets of roles that can be laid along a pair of `role`, which is below the union of
/// `members`. Each has a member with its super-roles, and in turn a member of every union that
/// one of those is below.
/// With whether some are missing.
fn completions(
    role: Role,
    members: &[Role],
    unions: &[(Role, Vec<Role>)],
    hierarchy: &RoleHierarchy,
) -> (Vec<Vec<Role>>, bool) {
    let with = |laid: &[Role], member: Role| {
        let new = hierarchy
            .supers(member)
            .iter()
            .filter(|&&sup| !hierarchy.includes(role, sup));
        let mut laid: Vec<Role> = new.chain(laid).copied().collect();
        laid.sort_unstable();
        laid.dedup();
        laid
    };
    let mut open: Vec<Vec<Role>> = members
        .iter()
        .rev()
        .map(|&member| with(&[], member))
        .collect();
    let mut complete: Vec<Vec<Role>> = Vec::new();
    // Cases mostly differ in the roles that were named last.
    let within = |small: &[Role], large: &[Role]| {
        let mut roles = small.iter().rev();
        roles.all(|role| large.binary_search(role).is_ok())
    };
    for _ in 0..members.len() + MAX_NESTED_CASES {
        let Some(laid) = open.pop() else { break };
        if complete.iter().any(|smaller| within(smaller, &laid)) {
            continue;
        }
        let has = |member: &Role| laid.contains(member) || hierarchy.includes(role, *member);
        match unions
            .iter()
            .find(|(sub, members)| laid.contains(sub) && !members.iter().any(has))
        {
            Some((_, members)) => open.extend(members.iter().rev().map(|&m| with(&laid, m))),
            None => {
                complete.retain(|larger| !within(&laid, larger));
                complete.push(laid);
            }
        }
    }
    (complete, !open.is_empty())
}

/// The roles that the top role feeds, through inclusions or chains.
pub(crate) fn universal_roles(kb: &KnowledgeBase, hierarchy: &RoleHierarchy) -> FixedBitSet {
    let above = hierarchy.supers(Role::TOP);
    let mut roles = grown(above.iter(), kb, hierarchy);
    roles.extend(
        above
            .iter()
            .flat_map(|role| [role.index(), role.inverse().index()]),
    );
    roles
}

/// The roles that gain pairs through chains when exactly the `laid` roles gain edges.
fn grown<'a>(
    laid: impl Iterator<Item = &'a Role>,
    kb: &KnowledgeBase,
    hierarchy: &RoleHierarchy,
) -> FixedBitSet {
    let chains = kb.axioms.iter().filter_map(|axiom| match axiom {
        Axiom::SubRole(chain, sup) if chain.len() > 1 => Some((&chain[..], *sup)),
        Axiom::Closure { closure, .. } => Some((std::slice::from_ref(closure), *closure)),
        _ => None,
    });
    let chains: Vec<_> = chains
        .filter(|(_, sup)| sup.forward() != Role::TOP)
        .collect();
    let mut grown = FixedBitSet::with_capacity(kb.role_count);
    let mut open: Vec<Role> = laid.copied().collect();
    while let Some(role) = open.pop() {
        let has_link = |chain: &[Role]| chain.iter().any(|link| link.forward() == role.forward());
        for (_, sup) in chains.iter().filter(|(chain, _)| has_link(chain)) {
            for &above in hierarchy.supers(*sup) {
                if !grown.put(above.index()) {
                    grown.insert(above.inverse().index());
                    open.push(above);
                }
            }
        }
    }
    grown
}
