//! Knowledge bases in which blocks, cached models and lemmas stop holding: every model passes the
//! checker, and the answers are those of a search without the shortcuts.

use std::ops::Range;

use super::{Compared, Way, compare};
use crate::dl::{Axiom, Class, Concept, KnowledgeBase};
use crate::testing::seam_kb;

pub(super) fn run(seeds: Range<u64>) -> Compared {
    compare(seeds, seam_kb, |seed| [Way::usual(seed), Way::plain()])
}

#[test]
fn shortcuts_hold_at_the_seams() {
    let Compared { count, stats } = run(0..2000);
    assert!(count >= 1990);
    let shortcuts = [
        stats.a_blocks,
        stats.c_blocks,
        stats.cache_hits,
        stats.saturation_hits,
    ];
    assert!(shortcuts.iter().all(|&uses| uses > 100) && stats.nominal_introductions > 100);
    assert!(stats.checked_models > 15_000 && 2 * stats.evaluated_models > stats.checked_models);
}

/// The test of `A` caches a successor with an `s`-edge to `o`. The test of `Q` gives the same atoms to
/// a successor of `o` itself, and cuts no tie. There that edge would lie along a disjoint one.
#[test]
fn a_cached_model_does_not_hang_below_the_individual_that_it_is_tied_to() {
    let mut kb = KnowledgeBase::default();
    let (r, s, o) = (kb.new_role(), kb.new_role(), kb.new_individual(true));
    let concepts = &mut kb.concepts;
    let [w, m] = [(); 2].map(|()| concepts.new_class());
    let (w, m, name) = (concepts.class(w), concepts.class(m), concepts.nominal(o));
    let (some, all) = (concepts.some(r, w), concepts.all(r, m));
    let (both, tie) = (concepts.and([w, m]), concepts.some(s, name));
    let parent = concepts.and([some, all]);
    kb.axioms.extend([
        Axiom::SubClass(both, tie),
        Axiom::DisjointRoles([r.inverse(), s].into()),
        Axiom::Instance(o, some),
    ]);
    let a = kb.probe(parent);
    let named_parent = kb.concepts.and([kb.concepts.class(a), name]);
    let q = kb.probe(named_parent);
    // On one thread, `A` is tested before its subclass.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let found = pool.unwrap().install(|| Way::usual(0).classify(&kb));
    let is_empty = |class| found.as_ref().unwrap().contains(&(class, Class::NOTHING));
    assert!(is_empty(q) && !is_empty(a));
}

/// In the ABox's model the one individual is in one of two complements, and each class needs the
/// other. The odd and the even classes are disjoint, so not every model serves the next test.
#[test]
fn a_reopened_model_serves_later_tests_and_proves_nothing() {
    let rebuilds = |are_disjoint: bool| {
        let mut kb = KnowledgeBase::default();
        let individual = kb.new_individual(true);
        let only = kb.concepts.nominal(individual);
        let [left, right, odd, even] = [(); 4].map(|()| {
            let class = kb.concepts.new_class();
            kb.concepts.class(class)
        });
        let either = kb.concepts.or([left, right]);
        kb.axioms.push(Axiom::SubClass(Concept::TOP, either));
        kb.axioms.push(Axiom::Disjoint([left, right].into()));
        (kb.axioms).extend(are_disjoint.then(|| Axiom::SubClass(odd, !even)));
        let classes = Vec::from_iter((0..20).map(|number| {
            let concept = kb.concepts.and([only, [even, odd][number % 2]]);
            kb.probe(concept)
        }));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let classify = |it: &super::Session| Ok((it.classify()?, it.stats().abox_rebuilds));
        let answer = pool.unwrap().install(|| Way::usual(0).ask(&kb, classify));
        let (hierarchy, rebuilds) = answer.unwrap();
        for (number, &class) in classes.iter().enumerate() {
            let parent = kb.concepts.as_class([even, odd][number % 2]).unwrap();
            assert_eq!(hierarchy.parents(class), [parent]);
        }
        rebuilds
    };
    assert_eq!(rebuilds(false), 1);
    assert!(rebuilds(true) > 1);
}
