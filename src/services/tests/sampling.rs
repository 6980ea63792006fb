//! Many definitions by `only`: samples change no answer, and keep the choices linear.

use fastrand::Rng;

use super::Way;
use crate::dl::{Axiom, Concept, KnowledgeBase};
use crate::services::Stats;
use crate::testing::functional_syntax;

/// Definitions of one shape, and axioms that fill, forbid or count their samples.
fn definitions_kb(seed: u64) -> KnowledgeBase {
    let (mut rng, mut kb) = (Rng::with_seed(seed), KnowledgeBase::default());
    let (outer, inner) = (kb.new_role(), kb.new_role());
    let roles = [outer, inner, outer.inverse(), inner.inverse()];
    let classes = [(); 7].map(|()| kb.concepts.new_class());
    let classes = classes.map(|class| kb.concepts.class(class));
    let (shape, own) = (rng.u8(..5), roles[[1, 1, 0, 2][rng.usize(..4)]]);
    let shaped = |kb: &mut KnowledgeBase, rng: &mut Rng| {
        let [one, other] = [(); 2].map(|()| classes[rng.usize(1..7)]);
        let concepts = &mut kb.concepts;
        let filler = match rng.u8(..5) {
            0 => concepts.or([one, other]),
            1 => concepts.some(roles[rng.usize(..4)], one),
            _ => one,
        };
        let only = concepts.all(own, filler);
        let both = concepts.and([other, only]);
        match shape {
            0 => concepts.some(outer, only),
            1 => concepts.at_least(rng.u32(1..3), outer, both),
            2 => concepts.all(outer, only),
            _ => only,
        }
    };
    for _ in 0..7 {
        let parts = [classes[0], shaped(&mut kb, &mut rng)];
        let definition = kb
            .concepts
            .and(parts.into_iter().skip(usize::from(shape == 4)));
        kb.define(definition);
    }
    for _ in 0..rng.usize(2..7) {
        let (sub, class) = (classes[rng.usize(..7)], classes[rng.usize(..7)]);
        let role = roles[rng.usize(..4)];
        let sup = match rng.u8(..8) {
            0 => kb.concepts.all(role, Concept::BOTTOM),
            1 => kb.concepts.all(role, class),
            2 => kb.concepts.some(role, class),
            3 => kb.concepts.at_most(1, role, Concept::TOP),
            4 => !class,
            5 => class,
            _ => {
                let parts = [classes[0], shaped(&mut kb, &mut rng)];
                kb.concepts.and(parts)
            }
        };
        kb.axioms.push(Axiom::SubClass(sub, sup));
    }
    if rng.bool() {
        let [one, other] = [(); 2].map(|()| kb.new_individual(true));
        kb.axioms
            .push(Axiom::Link(one, roles[rng.usize(..4)], other));
        for individual in [one, other] {
            (kb.axioms).push(Axiom::Instance(individual, classes[rng.usize(..7)]));
        }
    }
    kb
}

/// Two inclusions are no definition, so they are neither lazy nor sampled.
fn as_inclusions(kb: &KnowledgeBase) -> KnowledgeBase {
    let halves = kb.axioms.iter().flat_map(|axiom| match *axiom {
        Axiom::Equivalent(one, other) => {
            vec![Axiom::SubClass(one, other), Axiom::SubClass(other, one)]
        }
        _ => vec![axiom.clone()],
    });
    KnowledgeBase {
        axioms: halves.collect(),
        ..kb.clone()
    }
}

#[test]
fn samples_change_no_answer() {
    let mut compared = 0;
    for seed in 0..300 {
        let (kb, mut stats) = (definitions_kb(seed), Stats::default());
        if let Some(found) = Way::usual(seed).answers(&kb, &mut stats)
            && let Some(expected) = Way::usual(0).answers(&as_inclusions(&kb), &mut stats)
        {
            assert_eq!(found, expected, "seed {seed}\n{}", functional_syntax(&kb));
            compared += 1;
        }
    }
    assert!(compared >= 270, "{compared}");
}

#[test]
fn choices_grow_with_the_definitions_and_not_with_their_square() {
    for is_nested in [false, true] {
        let mut kb = KnowledgeBase::default();
        let (outer, inner, genus) = (kb.new_role(), kb.new_role(), kb.concepts.new_class());
        for _ in 0..50 {
            let filler = kb.concepts.new_class();
            let mut differentia = kb.concepts.all(inner, kb.concepts.class(filler));
            if is_nested {
                differentia = kb.concepts.some(outer, differentia);
            }
            let definition = kb.concepts.and([kb.concepts.class(genus), differentia]);
            kb.define(definition);
        }
        let mut stats = Stats::default();
        Way::usual(0).answers(&kb, &mut stats).unwrap();
        assert!(stats.disjunction_choices <= 4 * 50, "{stats:?}");
    }
}
