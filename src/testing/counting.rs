//! Random knowledge bases aimed at the seams of counting by arithmetic.
//!
//! They are flat, so that the numbers alone decide: bounds that overlap in their fillers and roles,
//! edges that both ends count, classes that are finite by an enumeration or under a nominal, and
//! individuals that may be equal.

use fastrand::Rng;

use crate::dl::{Axiom, Concept, Individual, KnowledgeBase, Role};

/// The same seed gives the same knowledge base, in SHOIQ with `Self`. With `is_local` it is in SHQ,
/// and `scale` multiplies every number. A satisfiable class then stays so, since a tree can have each
/// successor `scale` times.
pub(crate) fn counting_kb(seed: u64, is_local: bool, scale: u32) -> KnowledgeBase {
    let mut kb = KnowledgeBase::default();
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        roles: [(); 2].map(|()| kb.new_role()),
        individuals: Vec::from_iter(
            (0..3)
                .filter(|_| !is_local)
                .map(|_| kb.new_individual(true)),
        ),
        classes: [(); 4].map(|()| {
            let class = kb.concepts.new_class();
            kb.concepts.class(class)
        }),
        kb,
        scale,
    };
    generator.bounds();
    for _ in 0..generator.rng.usize(1..=4) {
        let axiom = generator.side_condition();
        generator.kb.axioms.push(axiom);
    }
    if !is_local && generator.rng.u8(..3) == 0 {
        generator.crowd();
    }
    generator.kb
}

struct Generator {
    rng: Rng,
    kb: KnowledgeBase,
    roles: [Role; 2],
    individuals: Vec<Individual>,
    /// The first has most of the bounds, and the others are their fillers.
    classes: [Concept; 4],
    scale: u32,
}

impl Generator {
    fn bounds(&mut self) {
        for _ in 0..self.rng.usize(3..=6) {
            let sub = if self.rng.u8(..3) > 0 {
                self.classes[0]
            } else {
                self.class()
            };
            let (role, filler) = (self.role(), self.filler());
            let n = self.scale * self.rng.u32(1..=3);
            let bound = match self.rng.bool() {
                true => self.kb.concepts.at_least(n, role, filler),
                false => self.kb.concepts.at_most(n, role, filler),
            };
            self.kb.axioms.push(Axiom::SubClass(sub, bound));
        }
    }

    /// Different individuals, most of which are alike in their class and in a link from the first.
    fn crowd(&mut self) {
        let (class, role, first) = (self.class(), self.role(), self.individuals[0]);
        let class = if self.rng.bool() {
            class
        } else {
            self.classes[0]
        };
        self.kb
            .axioms
            .push(Axiom::Different(self.individuals[..].into()));
        for &member in &self.individuals {
            let axioms = [
                Axiom::Instance(member, class),
                Axiom::Link(first, role, member),
            ];
            (self.kb.axioms).extend(axioms.into_iter().filter(|_| self.rng.u8(..4) > 0));
        }
    }

    fn side_condition(&mut self) -> Axiom {
        let (class, role, filler) = (self.class(), self.role(), self.filler());
        let kind = self
            .rng
            .u8(..if self.individuals.is_empty() { 3 } else { 13 });
        let mut individuals = self.individuals.clone();
        self.rng.shuffle(&mut individuals);
        let concepts = &mut self.kb.concepts;
        let nominals = Vec::from_iter(individuals.iter().map(|&it| concepts.nominal(it)));
        let some = self.rng.usize(2..=3);
        let sup = match kind {
            0 => return Axiom::SubRole([self.roles[1]].into(), role),
            1 => return Axiom::SubClass(self.classes[0], concepts.all(role, filler)),
            2 => filler,
            3 | 4 => concepts.or(nominals[..some].iter().copied()),
            5 | 6 => concepts.some(role, nominals[0]),
            7 => concepts.has_self(role),
            8 => return Axiom::SubClass(Concept::TOP, concepts.at_most(1, role, Concept::TOP)),
            9 => return Axiom::Different(individuals[..some].into()),
            10 => return Axiom::Link(individuals[0], role, individuals[some - 1]),
            11 => {
                return Axiom::Instance(
                    individuals[0],
                    concepts.at_most(some as u32, role, filler),
                );
            }
            _ => return Axiom::Instance(individuals[0], self.classes[0]),
        };
        Axiom::SubClass(class, sup)
    }

    fn class(&mut self) -> Concept {
        self.classes[self.rng.usize(1..4)]
    }

    fn filler(&mut self) -> Concept {
        let (one, other) = (self.class(), self.class());
        match self.rng.u8(..7) {
            0 | 1 => Concept::TOP,
            2 => !one,
            3 => self.kb.concepts.or([one, other]),
            4 => self.kb.concepts.and([one, other]),
            _ => one,
        }
    }

    fn role(&mut self) -> Role {
        let role = self.roles[usize::from(self.rng.u8(..4) == 0)];
        let is_inverse = !self.individuals.is_empty() && self.rng.u8(..3) == 0;
        if is_inverse { role.inverse() } else { role }
    }
}
