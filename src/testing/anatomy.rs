//! Random knowledge bases aimed at the seams of the saturation.
//!
//! They are built like an anatomy: parts and wholes that name each other through an inverse role,
//! and classes defined by what they are part of. So contexts are shared, and most of what is sent
//! down is harmless. A few further axioms make some of it matter: in pairs, one step later, on the
//! way back up, for a count, or for a choice.

use fastrand::Rng;

use crate::dl::{Axiom, Concept, KnowledgeBase, Role};

/// The same seed gives the same knowledge base. It is in SRIQ, and for an even seed has no choices.
pub(crate) fn anatomy_kb(seed: u64) -> KnowledgeBase {
    anatomy(seed).kb
}

/// The same with three habits of the OBO ontologies: classes in chains, unions that cover a class
/// with new ones, and taxon constraints.
pub(crate) fn foundry_kb(seed: u64) -> KnowledgeBase {
    let mut generator = anatomy(seed);
    for _ in 0..generator.rng.usize(..3) {
        generator.covering();
    }
    for _ in 0..generator.rng.usize(..3) {
        generator.class_in_chain();
    }
    if generator.rng.u8(..3) == 0 {
        generator.taxa();
    }
    generator.kb
}

fn anatomy(seed: u64) -> Generator {
    let (mut rng, mut kb) = (Rng::with_seed(seed), KnowledgeBase::default());
    let roles = [(); 4].map(|()| kb.new_role());
    let classes = Vec::from_iter((0..rng.usize(5..10)).map(|_| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    }));
    let mut generator = Generator {
        rng,
        kb,
        roles,
        classes,
    };
    generator.role_axioms();
    for _ in 0..generator.rng.usize(4..10) {
        generator.link();
    }
    for _ in 0..generator.rng.usize(2..6) {
        generator.definition();
    }
    for _ in 0..generator.rng.usize(1..6) {
        generator.constraint();
    }
    for _ in 0..generator.rng.usize(1..4) * (seed % 2) as usize {
        generator.choice();
    }
    generator.rng.shuffle(&mut generator.kb.axioms);
    generator
}

struct Generator {
    rng: Rng,
    kb: KnowledgeBase,
    /// The first two may be non-simple. The third may lie below the first.
    roles: [Role; 4],
    classes: Vec<Concept>,
}

impl Generator {
    fn role_axioms(&mut self) {
        let [part, reach, direct, side] = self.roles;
        let chains: [(&[Role], Role); 6] = [
            (&[part, part], part),
            (&[direct], part),
            (&[side], direct.inverse()),
            (&[reach, part], reach),
            (&[part.inverse(), reach], reach),
            (&[part.inverse(), part], reach),
        ];
        for (chain, role) in chains {
            if self.rng.u8(..3) == 0 {
                self.kb.axioms.push(Axiom::SubRole(chain.into(), role));
            }
        }
    }

    fn link(&mut self) {
        let (sub, role, filler) = (self.class(), self.role(), self.class());
        let sup = match self.rng.u8(..4) {
            0 => filler,
            _ => self.kb.concepts.some(role, filler),
        };
        self.include(sub, sup);
    }

    fn definition(&mut self) {
        let mut parts = vec![self.some()];
        match self.rng.u8(..4) {
            0 => parts.push(self.some()),
            1 => {}
            _ => parts.push(self.class()),
        }
        let definition = self.kb.concepts.and(parts);
        let class = self.kb.define(definition);
        self.classes.push(self.kb.concepts.class(class));
    }

    /// Something that can make a hypothesis essential.
    fn constraint(&mut self) {
        let (sub, class, role) = (self.class(), self.class(), self.role());
        let (simple, some) = (self.simple_role(), self.some());
        let concepts = &mut self.kb.concepts;
        let (sub, sup) = match self.rng.u8(..10) {
            0 => (sub, !some),
            1 => (concepts.and([sub, some]), class),
            2 => (concepts.some(role, some), class),
            3 => (Concept::TOP, concepts.all(role, class)),
            4 => (sub, concepts.all(role, class)),
            5 => (sub, concepts.all(role, some)),
            6 => (sub, concepts.has_self(simple)),
            7 => (sub, concepts.at_most(1, simple, Concept::TOP)),
            8 => (sub, concepts.at_most(1, simple, class)),
            _ => (some, class),
        };
        self.include(sub, sup);
    }

    fn choice(&mut self) {
        let (sub, one, other) = (self.class(), self.class(), self.class());
        let (simple, some, more) = (self.simple_role(), self.some(), self.some());
        let concepts = &mut self.kb.concepts;
        let sup = match self.rng.u8(..6) {
            0 => concepts.or([one, other]),
            1 => concepts.or([one, some]),
            2 => concepts.or([some, !more]),
            3 => {
                let either = concepts.or([one, other]);
                concepts.all(simple, either)
            }
            kind => {
                let filler = if kind == 4 { Concept::TOP } else { one };
                let parts = [
                    concepts.at_least(2, simple, filler),
                    concepts.at_most(2, simple, filler),
                    concepts.some(simple, one),
                    concepts.some(simple, other),
                ];
                concepts.and(parts)
            }
        };
        self.include(sub, sup);
    }

    /// Most new members are idle. A later axiom may still draw one, and some lie below another class.
    fn covering(&mut self) {
        let (whole, mut members) = (self.class(), Vec::new());
        for _ in 0..self.rng.usize(2..4) {
            let member = match self.rng.u8(..4) {
                0 => self.class(),
                _ => self.new_class(),
            };
            let sup = match self.rng.u8(..8) {
                0 => self.class(),
                1 => !self.class(),
                2 => !self.some(),
                _ => whole,
            };
            self.include(member, sup);
            members.push(member);
        }
        self.classes.push(members[0]);
        let either = self.kb.concepts.or(members);
        self.include(whole, either);
    }

    /// `A ⊑ ∃n.Self`, with `n` in a chain that other axioms may make needless.
    fn class_in_chain(&mut self) {
        let (own, [part, reach, ..]) = (self.kb.new_role(), self.roles);
        let (class, other) = (self.class(), self.class());
        let (step, looped) = (self.either_way(part), self.kb.concepts.has_self(own));
        self.include(class, looped);
        let chains: [&[Role]; 4] = [&[own, step], &[step, own], &[own, step, own], &[reach, own]];
        let chain = chains[self.rng.usize(..4)];
        self.kb.axioms.push(Axiom::SubRole(chain.into(), reach));
        if self.rng.u8(..3) > 0 {
            self.kb.axioms.push(Axiom::SubRole([step].into(), reach));
        }
        if self.rng.u8(..6) == 0 {
            let some = self.kb.concepts.some(own, class);
            self.include(other, some);
        }
        let reaches = self.kb.concepts.some(reach, other);
        self.kb.define(reaches);
    }

    /// `∃in.T ⊑ ∀in.T` for a tree of taxa, where `in` goes along other roles.
    fn taxa(&mut self) {
        let (within, mut taxa) = (self.kb.new_role(), vec![self.new_class()]);
        for _ in 0..self.rng.usize(1..4) {
            let chain = [self.role(), within];
            self.kb.axioms.push(Axiom::SubRole(chain.into(), within));
        }
        for _ in 0..self.rng.usize(2..16) {
            let (taxon, last) = (self.new_class(), taxa.len() - 1);
            let parent = last.saturating_sub(usize::from(self.rng.u8(..4) == 0));
            self.include(taxon, taxa[parent]);
            if parent < last {
                self.include(taxon, !taxa[last]);
            }
            taxa.push(taxon);
        }
        for taxon in taxa {
            let (class, concepts) = (self.class(), &mut self.kb.concepts);
            let (some, only) = (concepts.some(within, taxon), concepts.all(within, taxon));
            let member = concepts.and([class, some]);
            self.include(some, only);
            match self.rng.u8(..12) {
                0..3 => self.include(class, some),
                3 => self.include(class, !some),
                4 => _ = self.kb.define(member),
                _ => {}
            }
        }
    }

    fn new_class(&mut self) -> Concept {
        let class = self.kb.concepts.new_class();
        self.kb.concepts.class(class)
    }

    fn include(&mut self, sub: Concept, sup: Concept) {
        self.kb.axioms.push(Axiom::SubClass(sub, sup));
    }

    fn class(&mut self) -> Concept {
        self.classes[self.rng.usize(..self.classes.len())]
    }

    fn some(&mut self) -> Concept {
        let (role, filler) = (self.role(), self.class());
        self.kb.concepts.some(role, filler)
    }

    fn role(&mut self) -> Role {
        let role = self.roles[[0, 0, 0, 1, 2, 2, 3][self.rng.usize(..7)]];
        self.either_way(role)
    }

    fn simple_role(&mut self) -> Role {
        let role = self.roles[[2, 2, 3][self.rng.usize(..3)]];
        self.either_way(role)
    }

    fn either_way(&mut self, role: Role) -> Role {
        if self.rng.bool() {
            role
        } else {
            role.inverse()
        }
    }
}
