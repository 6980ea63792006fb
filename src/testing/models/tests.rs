use super::*;
use crate::testing::{Features, functional_syntax, random_kb};

#[test]
fn counting_needs_enough_elements() {
    let mut kb = KnowledgeBase::default();
    let role = kb.new_role();
    let three = kb.concepts.at_least(3, role, Concept::TOP);
    assert_eq!(find_model(&kb, three, 2, 1000), Ok(false));
    assert_eq!(find_model(&kb, three, 3, 1000), Ok(true));
    assert_eq!(find_model(&kb, three, 3, 2), Err(GaveUp));
}

#[test]
fn a_closure_is_less_than_a_transitive_super_role() {
    let mut kb = KnowledgeBase::default();
    let (closure, step) = (kb.new_role(), kb.new_role());
    let far = kb.concepts.some(closure, Concept::TOP);
    let near = kb.concepts.some(step, Concept::TOP);
    let leap = kb.concepts.and([far, !near]);
    kb.axioms.push(Axiom::SubRole([step].into(), closure));
    kb.axioms.push(Axiom::SubRole([closure; 2].into(), closure));
    assert_eq!(find_model(&kb, leap, 2, 10_000), Ok(true));
    kb.axioms.push(Axiom::Closure { closure, step });
    assert_eq!(find_model(&kb, leap, 2, 10_000), Ok(false));
}

#[test]
fn most_random_bases_have_a_small_model() {
    let mut found = 0;
    for seed in 0..100 {
        let features = Features {
            closures: seed % 2 == 0,
            jumps: seed % 4 == 0,
            unions: seed % 3 == 0,
            closed_domain: seed % 5 == 0,
            ..Features::sroiq(seed)
        };
        let kb = random_kb(seed, features);
        let again = random_kb(seed, features);
        assert_eq!(functional_syntax(&kb), functional_syntax(&again));
        found += usize::from(find_model(&kb, Concept::TOP, 3, 2000) == Ok(true));
    }
    assert!((50..100).contains(&found), "{found}");
}
