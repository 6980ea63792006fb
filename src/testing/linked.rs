//! Random lists, workflows and family trees: a closure whose step is counted, with named ends and
//! asserted links. These are the seams between closures, nominals and counting.

use fastrand::Rng;

use crate::dl::{Axiom, Concept, KnowledgeBase};

/// The same seed gives the same knowledge base. It has three individuals and three classes.
pub(crate) fn linked_kb(seed: u64) -> KnowledgeBase {
    let (mut rng, mut kb) = (Rng::with_seed(seed), KnowledgeBase::default());
    let [step, closure, other] = [(); 3].map(|()| kb.new_role());
    let mut individuals = [(); 3].map(|()| kb.new_individual(true));
    let mut classes = [(); 3].map(|()| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    });
    kb.axioms.push(Axiom::Closure { closure, step });
    // Below the step `other` is one kind of step, and below the closure alone it is a jump.
    let is_jump = rng.u8(..4) == 0;
    kb.axioms.push(Axiom::SubRole(
        [other].into(),
        if is_jump { closure } else { step },
    ));
    for role in [step, step.inverse()].into_iter().filter(|_| !is_jump) {
        let limit = kb
            .concepts
            .at_most(rng.u32(1..=5).div_ceil(4), role, Concept::TOP);
        kb.axioms
            .extend((rng.u8(..4) > 0).then_some(Axiom::SubClass(Concept::TOP, limit)));
    }
    for _ in 0..rng.usize(3..=8) {
        rng.shuffle(&mut individuals);
        rng.shuffle(&mut classes);
        let ([a, b, _], [class, filler, _], concepts) = (individuals, classes, &mut kb.concepts);
        let [far, near] = [closure, if rng.bool() { step } else { other }].map(|role| {
            if rng.u8(..4) == 0 {
                role.inverse()
            } else {
                role
            }
        });
        let end = concepts.nominal(b);
        let axiom = match rng.u8(..13) {
            0..=2 => Axiom::Link(a, far, b),
            3 => Axiom::Link(a, near, b),
            4 => Axiom::Different(individuals[..rng.usize(2..=3)].into()),
            5 => Axiom::Instance(a, class),
            6 => Axiom::Instance(
                a,
                concepts.all(near, if rng.bool() { !end } else { Concept::BOTTOM }),
            ),
            7 | 8 => Axiom::SubClass(class, concepts.some(far, end)),
            9 => Axiom::SubClass(
                class,
                concepts.some(if rng.bool() { far } else { near }, filler),
            ),
            10 => Axiom::SubClass(class, concepts.all(near, filler)),
            11 => Axiom::Equivalent(class, concepts.some(near, end)),
            _ => Axiom::Disjoint([class, filler].into()),
        };
        kb.axioms.push(axiom);
    }
    kb
}
