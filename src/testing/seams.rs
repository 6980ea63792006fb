//! Random knowledge bases aimed at the seams of blocking, caching and merging.
//!
//! Uniformly random axioms seldom make a block that later stops holding. These start from one shape
//! that is met twice, so that one node blocks or is cached for another, and then hang on its nodes
//! facts that arrive *late*: from below, after a choice, or when a test merges two individuals. Most
//! facts speak of the role that leads into the shape, and of one class, so that they interact.

use fastrand::Rng;

use crate::dl::{Axiom, Concept, Individual, KnowledgeBase, Role};

/// The same seed gives the same knowledge base. It is in SHOIQ with `Self` and disjoint roles.
pub(crate) fn seam_kb(seed: u64) -> KnowledgeBase {
    let (mut rng, mut kb) = (Rng::with_seed(seed), KnowledgeBase::default());
    let roles = [(); 3].map(|()| kb.new_role());
    let individuals =
        Vec::from_iter((0..if rng.bool() { 3 } else { 0 }).map(|_| kb.new_individual(true)));
    let [top, middle, shape, one, other] = [(); 5].map(|()| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    });
    let mut generator = Generator {
        rng,
        kb,
        roles,
        individuals,
        top,
        middle,
        shape,
        marks: [one, other],
    };
    generator.skeleton();
    generator.role_axioms();
    generator.facts();
    generator.assertions();
    let Generator {
        mut rng, mut kb, ..
    } = generator;
    rng.shuffle(&mut kb.axioms);
    kb
}

struct Generator {
    rng: Rng,
    kb: KnowledgeBase,
    /// The first leads into the shape.
    roles: [Role; 3],
    individuals: Vec<Individual>,
    top: Concept,
    middle: Concept,
    shape: Concept,
    /// The classes that facts pass around.
    marks: [Concept; 2],
}

impl Generator {
    /// `top ⊑ ∃r.shape ⊓ ∃s.middle` and `middle ⊑ ∃r.shape`, or something near it.
    fn skeleton(&mut self) {
        let [main, side, _] = self.roles;
        for (sub, role, filler) in [
            (self.top, main, self.shape),
            (self.top, side, self.middle),
            (self.middle, main, self.shape),
        ] {
            let role = if self.one_in(6) { self.role() } else { role };
            let n = 1 + u32::from(self.one_in(6));
            let need = self.kb.concepts.at_least(n, role, filler);
            let delay = u8::from(self.one_in(6));
            self.deliver(sub, need, delay);
        }
    }

    fn role_axioms(&mut self) {
        let main = self.roles[0];
        for (role, odds) in [(main.inverse(), 2), (main, 6), (self.role(), 6)] {
            if self.one_in(odds) {
                let functional = self.kb.concepts.at_most(1, role, Concept::TOP);
                self.include(Concept::TOP, functional);
            }
        }
        let (one, other) = (self.role(), self.role());
        match self.rng.u8(..8) {
            0 | 1 => self.kb.axioms.push(Axiom::SubRole([one].into(), other)),
            2 if one != other => self
                .kb
                .axioms
                .push(Axiom::DisjointRoles([one, other].into())),
            _ => {}
        }
    }

    fn facts(&mut self) {
        // What the shape needs of its predecessor, which one of its two places may come to give.
        if self.rng.bool() {
            let wanted = self.filler();
            let need = self.kb.concepts.some(self.roles[0].inverse(), wanted);
            let delays = [self.rng.u8(..3), self.rng.u8(..4)];
            self.deliver(self.shape, need, delays[0]);
            self.deliver(self.top, wanted, delays[1]);
        }
        for _ in 0..self.rng.usize(1..=5) {
            let [one, other] = self.marks;
            let subject = self.pick(&[self.top, self.middle, self.shape, self.shape, one, other]);
            let (fact, delay) = (self.fact(), self.pick(&[0, 0, 0, 1, 1, 2]));
            self.deliver(subject, fact, delay);
        }
        for _ in 0..self.rng.usize(..=2) {
            let definition = self.fact();
            self.kb.define(definition);
        }
    }

    /// Puts the skeleton below individuals, and adds classes whose tests change those.
    fn assertions(&mut self) {
        for index in 0..self.individuals.len() {
            let own = self.individuals[index];
            let concept = match self.rng.u8(..5) {
                0 => self.top,
                1 => self.middle,
                2 => self.fact(),
                _ => {
                    let role = self.pick(&[self.roles[0], self.roles[1]]);
                    self.kb
                        .concepts
                        .at_least(self.rng.u32(1..=2), role, self.shape)
                }
            };
            self.kb.axioms.push(Axiom::Instance(own, concept));
            let name = self.kb.concepts.nominal(own);
            let change = if self.rng.bool() {
                self.nominal()
            } else {
                self.fact()
            };
            let mut probe = self.kb.concepts.and([name, change]);
            if self.one_in(3) {
                let there = self.kb.concepts.some(self.roles[2], probe);
                let role = self.role();
                let here = self.kb.concepts.some(role, self.middle);
                probe = self.kb.concepts.and([there, here]);
            }
            self.kb.probe(probe);
        }
    }

    /// `subject ⊑ fact`, but with a `delay` it comes from that many successors down, after a choice:
    ///
    /// `subject ⊑ ∃u.C`, `C ⊑ D ⊔ E`, `D ⊑ ⊥` and `E ⊑ ∀u⁻.fact`
    fn deliver(&mut self, subject: Concept, fact: Concept, delay: u8) {
        if delay == 0 {
            return self.include(subject, fact);
        }
        let (role, below) = (self.kb.new_role(), self.class());
        let (down, up) = (
            self.kb.concepts.some(role, below),
            self.kb.concepts.all(role.inverse(), fact),
        );
        self.include(subject, down);
        if delay > 1 {
            return self.deliver(below, up, delay - 1);
        }
        let (dead_end, way) = (self.class(), self.class());
        let choice = self.kb.concepts.or([dead_end, way]);
        self.include(below, choice);
        self.include(way, up);
        // Sometimes the other way is open too, or is closed only further on.
        let end = if self.one_in(4) {
            self.fact()
        } else {
            Concept::BOTTOM
        };
        self.include(dead_end, end);
    }

    fn fact(&mut self) -> Concept {
        let (role, filler, other) = (self.role(), self.filler(), self.filler());
        let counted = if self.rng.bool() {
            Concept::TOP
        } else {
            filler
        };
        let concepts = &mut self.kb.concepts;
        match self.rng.u8(..20) {
            0..=4 => concepts.some(role, filler),
            5 | 6 => concepts.at_least(self.rng.u32(2..=3), role, filler),
            7..=9 => concepts.all(role, filler),
            10 => concepts.all(role, !filler),
            11..=13 => concepts.at_most(self.rng.u32(1..=2), role, counted),
            14 | 15 => filler,
            16 => !filler,
            17 => concepts.or([filler, other]),
            18 => concepts.has_self(role),
            _ => !concepts.has_self(role),
        }
    }

    fn filler(&mut self) -> Concept {
        if !self.individuals.is_empty() && self.one_in(3) {
            return self.nominal();
        }
        let [one, other] = self.marks;
        self.pick(&[one, one, one, other, other, self.shape, self.middle])
    }

    fn nominal(&mut self) -> Concept {
        let individual = self.individuals[self.rng.usize(..self.individuals.len())];
        self.kb.concepts.nominal(individual)
    }

    fn role(&mut self) -> Role {
        let [main, side, other] = self.roles;
        let back = main.inverse();
        self.pick(&[back, back, back, main, main, side, side.inverse(), other])
    }

    fn class(&mut self) -> Concept {
        let class = self.kb.concepts.new_class();
        self.kb.concepts.class(class)
    }

    fn include(&mut self, sub: Concept, sup: Concept) {
        self.kb.axioms.push(Axiom::SubClass(sub, sup));
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn one_in(&mut self, n: u8) -> bool {
        self.rng.u8(..n) == 0
    }
}
