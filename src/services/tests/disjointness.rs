//! The disjoint classes that are found in bulk are those that a test for each pair finds.

use super::Way;
use crate::dl::{Axiom, Class, Concept, KnowledgeBase};
use crate::services::Stats;
use crate::testing::{Features, anatomy_kb, functional_syntax, random_kb};

/// How many pairs are disjoint, and the work of finding them.
fn compare(kb: &KnowledgeBase, seed: u64) -> Option<(usize, Stats)> {
    let (groups, found, stats) = Way::usual(seed).ask(kb, |session| {
        let classes = session.classify()?;
        let before = session.stats();
        let found = session.disjoint_groups(&classes)?;
        let groups = classes.descendants(Class::THING);
        Ok((groups, found, session.stats().since(&before)))
    })?;
    let (mut probed, mut probes) = (kb.clone(), Vec::new());
    for (at, &one) in groups.iter().enumerate() {
        for &other in &groups[at + 1..] {
            let both = (probed.concepts).and([one, other].map(|it| kb.concepts.class(it)));
            probes.push(((one, other), probed.probe(both)));
        }
    }
    let classes = Way::usual(0).ask(&probed, |session| session.classify())?;
    probes.retain(|it| classes.representative(it.1) == classes.representative(Class::NOTHING));
    let expected = Vec::from_iter(probes.iter().map(|it| it.0));
    assert_eq!(found, expected, "seed {seed}\n{}", functional_syntax(kb));
    Some((found.len(), stats))
}

#[test]
fn extras_change_no_pair() {
    let kb = |seed| {
        let mut kb = match seed % 3 {
            0 => anatomy_kb(seed),
            _ => random_kb(seed, Features::sroiq(seed)),
        };
        let pair = [2, 3].map(|at| kb.concepts.class(Class::at(at)));
        kb.axioms.push(Axiom::Disjoint(pair.into()));
        kb
    };
    let counts = Vec::from_iter((0..300).filter_map(|seed| Some(compare(&kb(seed), seed)?.0)));
    let (count, pairs) = (counts.len(), counts.iter().sum::<usize>());
    assert!(count >= 280 && pairs > 100, "{count} {pairs}");
}

#[test]
fn one_element_refutes_all_pairs_of_unrelated_classes() {
    let mut kb = KnowledgeBase::default();
    (0..20).for_each(|_| _ = kb.concepts.new_class());
    let (count, stats) = compare(&kb, 0).unwrap();
    assert!(count == 0 && stats.tests <= rayon::current_num_threads() as u64);
}

#[test]
fn enumerations_clash_by_what_their_members_share() {
    let mut kb = KnowledgeBase::default();
    let (dimension, values) = (kb.new_role(), [(); 3].map(|()| kb.new_individual(true)));
    let functional = kb.concepts.at_most(1, dimension, Concept::TOP);
    kb.axioms.push(Axiom::SubClass(Concept::TOP, functional));
    kb.axioms.push(Axiom::Different(values.into()));
    for value in values {
        let units = [(); 8].map(|()| kb.new_individual(true));
        (kb.axioms).extend(units.map(|unit| Axiom::Link(unit, dimension, value)));
        let nominals = units.map(|unit| kb.concepts.nominal(unit));
        let kind = kb.concepts.or(nominals);
        kb.define(kind);
    }
    let (count, stats) = compare(&kb, 0).unwrap();
    assert_eq!(count, 3);
    assert!(stats.clashes <= 12, "{}", stats.clashes);
}
