//! Seeded random knowledge bases. They are small and dense, so that their axioms interact, and
//! they keep to the restrictions on simple roles and regular chains by construction.

use fastrand::Rng;

use crate::dl::{Axiom, Concept, Extensions, Individual, KnowledgeBase, Role, RoleHierarchy};

/// What a random knowledge base may use beyond ALC.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Features {
    pub inverses: bool,
    pub hierarchy: bool,
    /// Chains and transitivity.
    pub chains: bool,
    pub counting: bool,
    /// Most restrictions count, on few roles, so that nodes must be merged. Needs `counting`.
    pub crowded: bool,
    pub nominals: bool,
    /// `Self`, reflexivity and irreflexivity.
    pub loops: bool,
    pub disjoint_roles: bool,
    pub abox: bool,
    pub closures: bool,
    /// Roles and chains below a closure that are not below its step. Needs `closures`.
    pub jumps: bool,
    pub unions: bool,
    /// Every element is one of the three individuals, so [`find_model`](super::find_model) sees
    /// every model.
    pub closed_domain: bool,
}

impl Features {
    /// Each feature of SROIQ with an even chance, and no extension.
    pub fn sroiq(seed: u64) -> Self {
        let mut rng = Rng::with_seed(!seed);
        Self {
            inverses: rng.u8(..4) != 0,
            hierarchy: rng.bool(),
            chains: rng.bool(),
            counting: rng.bool(),
            nominals: rng.bool(),
            loops: rng.bool(),
            disjoint_roles: rng.bool(),
            abox: rng.bool(),
            ..Self::default()
        }
    }

    /// SROIQ with much counting, and mostly with nominals.
    pub fn crowded(seed: u64) -> Self {
        Self {
            counting: true,
            crowded: true,
            nominals: !seed.is_multiple_of(4),
            ..Self::sroiq(seed)
        }
    }
}

/// The same seed and features give the same knowledge base. Its classes are three or four
/// primitive ones, followed by two to four defined ones.
pub(crate) fn random_kb(seed: u64, features: Features) -> KnowledgeBase {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        features,
        kb: KnowledgeBase::default(),
        classes: Vec::new(),
        roles: Vec::new(),
        simple: Vec::new(),
        individuals: Vec::new(),
    };
    generator.signature();
    generator.role_axioms();
    generator.class_axioms();
    generator.assertions();
    generator.kb
}

struct Generator {
    rng: Rng,
    features: Features,
    kb: KnowledgeBase,
    classes: Vec<Concept>,
    /// A role that is listed twice is drawn twice as often.
    roles: Vec<Role>,
    /// The roles that may be counted.
    simple: Vec<Role>,
    individuals: Vec<Individual>,
}

impl Generator {
    fn signature(&mut self) {
        for _ in 0..self.rng.usize(3..=4) {
            let class = self.kb.concepts.new_class();
            self.classes.push(self.kb.concepts.class(class));
        }
        for _ in 0..self.rng.usize(1..=3 - usize::from(self.features.crowded)) {
            self.roles.push(self.kb.new_role());
        }
        self.simple = self.roles.clone();
        let features = self.features;
        if features.abox || features.nominals || features.closed_domain {
            self.individuals = (0..3).map(|_| self.kb.new_individual(true)).collect();
        }
    }

    /// Each new role is built from earlier ones, which keeps the chains regular.
    fn role_axioms(&mut self) {
        if self.features.hierarchy {
            for _ in 0..self.rng.usize(1..=2) {
                let (sub, sup) = (self.role(), self.role());
                self.include(&[sub], sup);
            }
        }
        if self.features.chains {
            for _ in 0..self.rng.usize(1..=2) {
                self.complex_role();
            }
        }
        let union_first = self.rng.bool();
        if self.features.unions && union_first {
            self.union();
        }
        if self.features.closures {
            for _ in 0..1 + usize::from(self.one_in(3)) {
                self.closure();
            }
        }
        if self.features.unions && (!union_first || self.one_in(4)) {
            self.union();
        }
        let hierarchy = RoleHierarchy::new(self.kb.role_count, &self.kb.axioms);
        let extensions = Extensions::new(&self.kb, &hierarchy);
        self.simple
            .retain(|&role| !extensions.lays(role, &hierarchy));
        if self.features.disjoint_roles
            && let (Some(one), Some(other)) = (self.simple_role(), self.simple_role())
            && one != other
        {
            self.add(Axiom::DisjointRoles([one, other].into()));
        }
    }

    fn complex_role(&mut self) {
        let role = self.kb.new_role();
        for _ in 0..self.rng.usize(1..=2) {
            let (one, other) = (self.role(), self.role());
            match self.rng.u8(..5) {
                0 => self.include(&[role, role], role),
                1 => self.include(&[role, one], role),
                2 => self.include(&[one, role], role),
                _ => self.include(&[one, other], role),
            }
        }
        if self.rng.bool() {
            let sub = self.role();
            self.include(&[sub], role);
        }
        self.roles.push(role);
    }

    fn closure(&mut self) {
        let (closure, step) = (self.kb.new_role(), self.role());
        self.add(Axiom::Closure { closure, step });
        if self.features.jumps {
            let (one, other) = (self.role(), self.role());
            if self.one_in(4) {
                self.include(&[one, other], closure);
            } else {
                self.include(&[one], closure);
            }
        }
        self.roles.extend([closure, closure, step.forward()]);
    }

    fn union(&mut self) {
        let union = self.kb.new_role();
        let (one, other) = (self.role(), self.role());
        if self.rng.bool() {
            self.include(&[one, other], union);
        } else {
            self.include(&[one], union);
        }
        let mut members = Vec::new();
        for _ in 0..self.rng.usize(2..=3) {
            let property = self.kb.new_role();
            self.roles.push(property);
            let member = self.either_way(property);
            members.push(member);
            if self.features.hierarchy && self.rng.bool() {
                self.include(&[member], union);
            }
        }
        self.add(Axiom::RoleUnion(union, members.into()));
        self.roles.push(union);
    }

    fn class_axioms(&mut self) {
        for _ in 0..self.rng.usize(2..=6) {
            let sub = match self.rng.u8(..8) {
                0 => Concept::TOP,
                1 | 2 => self.concept(1),
                _ => self.literal(),
            };
            let sup = self.concept(2);
            self.add(Axiom::SubClass(sub, sup));
        }
        if self.features.counting
            && self.rng.bool()
            && let Some(role) = self.simple_role()
        {
            let functional = self.kb.concepts.at_most(1, role, Concept::TOP);
            self.add(Axiom::SubClass(Concept::TOP, functional));
        }
        for _ in 0..self.rng.usize(2..=4) {
            let definition = self.concept(2);
            let class = self.kb.define(definition);
            if self.one_in(3) {
                self.classes.push(self.kb.concepts.class(class));
            }
        }
    }

    fn assertions(&mut self) {
        if self.features.closed_domain {
            let concepts = &mut self.kb.concepts;
            let nominals: Vec<_> = (self.individuals.iter())
                .map(|&individual| concepts.nominal(individual))
                .collect();
            let domain = concepts.or(nominals);
            self.add(Axiom::SubClass(Concept::TOP, domain));
        }
        if !self.features.abox {
            return;
        }
        for _ in 0..self.rng.usize(1..=6) {
            let (a, b, role) = (self.individual(), self.individual(), self.role());
            let axiom = match self.rng.u8(..12) {
                0 => Axiom::Same(a, b),
                1 | 2 if a != b => Axiom::Different([a, b].into()),
                3 => {
                    let target = self.kb.concepts.nominal(b);
                    Axiom::Instance(a, self.kb.concepts.all(role, !target))
                }
                4..=7 => Axiom::Link(a, role, b),
                _ => Axiom::Instance(a, self.concept(1)),
            };
            self.add(axiom);
        }
    }

    fn concept(&mut self, depth: u8) -> Concept {
        if depth == 0 || self.one_in(6) {
            return self.literal();
        }
        let part = self.concept(depth - 1);
        let (role, simple) = (self.role(), self.simple_role());
        let Features {
            counting, loops, ..
        } = self.features;
        let is_crowded = self.features.crowded && self.rng.bool();
        match (self.rng.u8(if is_crowded { 4..7 } else { 0..14 }), simple) {
            (0..=2, _) => {
                let other = self.concept(depth - 1);
                self.kb.concepts.and([part, other])
            }
            (3, _) => {
                let other = self.concept(depth - 1);
                self.kb.concepts.or([part, other])
            }
            (4, Some(role)) if counting => {
                self.kb.concepts.at_least(self.rng.u32(2..=3), role, part)
            }
            (5 | 6, Some(role)) if counting => {
                self.kb.concepts.at_most(self.rng.u32(1..=2), role, part)
            }
            (7, Some(role)) if loops => {
                let has_self = self.kb.concepts.has_self(role);
                if self.one_in(3) { !has_self } else { has_self }
            }
            (5 | 7..=9, _) => self.kb.concepts.all(role, part),
            _ => self.kb.concepts.some(role, part),
        }
    }

    fn literal(&mut self) -> Concept {
        let positive =
            if self.features.nominals && self.one_in(if self.features.crowded { 4 } else { 6 }) {
                let individual = self.individual();
                self.kb.concepts.nominal(individual)
            } else if self.one_in(12) {
                Concept::TOP
            } else {
                self.classes[self.rng.usize(..self.classes.len())]
            };
        if self.one_in(4) { !positive } else { positive }
    }

    fn role(&mut self) -> Role {
        let property = self.roles[self.rng.usize(..self.roles.len())];
        self.either_way(property)
    }

    fn simple_role(&mut self) -> Option<Role> {
        let property = *self.rng.choice(&self.simple)?;
        Some(self.either_way(property))
    }

    fn either_way(&mut self, property: Role) -> Role {
        if self.features.inverses && self.one_in(3) {
            property.inverse()
        } else {
            property
        }
    }

    fn individual(&mut self) -> Individual {
        self.individuals[self.rng.usize(..self.individuals.len())]
    }

    fn one_in(&mut self, n: u8) -> bool {
        self.rng.u8(..n) == 0
    }

    fn include(&mut self, chain: &[Role], sup: Role) {
        self.add(Axiom::SubRole(chain.into(), sup));
    }

    fn add(&mut self, axiom: Axiom) {
        self.kb.axioms.push(axiom);
    }
}
