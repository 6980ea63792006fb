//! The saturation's shortcuts: each spares the work that it is there for, its models pass the
//! checker, and the answers are those of a search without it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Compared, Way, compare};
use crate::dl::{Axiom, Class, Concept, KnowledgeBase, Role};
use crate::saturation::Focus;
use crate::services::{Session, Settings, Stats};
use crate::testing::{self, anatomy_kb, foundry_kb, subsumptions};

pub(super) fn run(seeds: Range<u64>) -> Compared {
    let kb = |seed| match seed % 8 {
        0..6 => anatomy_kb(seed),
        _ => foundry_kb(seed),
    };
    compare(seeds, kb, |seed| [Way::usual(seed), Way::plain()])
}

#[test]
fn shared_contexts_and_choices_change_no_answer() {
    let Compared { count, stats } = run(0..1200);
    assert!(count >= 1150);
    assert!(stats.hypotheses > 2000 && stats.saturation_choices > 400);
}

fn classes(kb: &mut KnowledgeBase, count: usize) -> Vec<Concept> {
    let class = |_| {
        let class = kb.concepts.new_class();
        kb.concepts.class(class)
    };
    (0..count).map(class).collect()
}

fn link(kb: &mut KnowledgeBase, sub: Concept, role: Role, filler: Concept) {
    let sup = kb.concepts.some(role, filler);
    kb.axioms.push(Axiom::SubClass(sub, sup));
}

/// The work of classifying, which must give what the plain search does.
fn work(kb: &KnowledgeBase) -> Stats {
    let compared = compare(0..1, |_| kb.clone(), |_| [Way::usual(0), Way::plain()]);
    assert_eq!(compared.count, 1);
    compared.stats
}

#[test]
fn wholes_share_the_contexts_of_their_parts() {
    let mut kb = KnowledgeBase::default();
    let part_of = kb.new_role();
    (kb.axioms).push(Axiom::SubRole([part_of, part_of].into(), part_of));
    let (wholes, parts) = (classes(&mut kb, 20), classes(&mut kb, 20));
    for pair in parts.windows(2) {
        link(&mut kb, pair[0], part_of.inverse(), pair[1]);
    }
    for (whole, genus) in wholes.into_iter().zip(classes(&mut kb, 20)) {
        link(&mut kb, whole, part_of.inverse(), parts[0]);
        let within = kb.concepts.some(part_of, whole);
        let definition = kb.concepts.and([genus, within]);
        kb.define(definition);
    }
    let stats = work(&kb);
    // Each whole with a chain of parts of its own would be 400 more.
    assert!(stats.contexts < 100 && stats.hypotheses >= 400);
    assert_eq!(stats.tests, 0);
}

#[test]
fn a_harmless_union_sends_nothing_to_the_tableau() {
    let mut kb = KnowledgeBase::default();
    let (role, chain, sides) = (kb.new_role(), classes(&mut kb, 10), classes(&mut kb, 2));
    for pair in chain.windows(2) {
        link(&mut kb, pair[0], role, pair[1]);
    }
    let either = kb.concepts.or(sides);
    link(&mut kb, chain[9], role, either);
    let stats = work(&kb);
    assert_eq!((stats.tests, stats.unsettled_contexts), (0, 0));
}

#[test]
fn a_union_with_two_idle_members_calls_for_no_choice() {
    let mut kb = KnowledgeBase::default();
    let [genus, whole, class, cell, left, right] = classes(&mut kb, 6)[..] else {
        unreachable!()
    };
    let (either, role) = (kb.concepts.or([cell, left, right]), kb.new_role());
    link(&mut kb, class, role, whole);
    let inclusions = [
        (whole, genus),
        (class, whole),
        (whole, either),
        (left, whole),
        (right, genus),
        (cell, !class),
    ];
    (kb.axioms).extend(inclusions.map(|(sub, sup)| Axiom::SubClass(sub, sup)));
    let stats = work(&kb);
    assert_eq!((stats.tests, stats.saturation_choices), (0, 0));
    // Now one member is left for the class, and subsumes it.
    kb.axioms.push(Axiom::SubClass(right, !class));
    assert!(work(&kb).saturation_choices > 0);
}

#[test]
fn a_repeated_disjunct_is_no_second_idle_one() {
    let mut kb = KnowledgeBase::default();
    let [class, member, other] = classes(&mut kb, 3)[..] else {
        unreachable!()
    };
    let (sub, both) = (kb.concepts.and([class, !member]), [member, other]);
    let both = kb.concepts.and(both);
    kb.axioms.push(Axiom::SubClass(!member, both));
    let empty = kb.probe(sub);
    work(&kb);
    let answer = Way::usual(0).ask(&kb, |session| session.is_satisfiable(empty));
    assert_eq!(answer, Some(false));
}

#[test]
fn a_class_in_a_needless_chain_adds_no_state() {
    let universals = |is_needless: bool| {
        let mut kb = KnowledgeBase::default();
        let ([own, part_of, near], all) = ([(); 3].map(|()| kb.new_role()), classes(&mut kb, 2));
        let (looped, defined) = (kb.concepts.has_self(own), kb.concepts.some(near, all[1]));
        kb.axioms.push(Axiom::SubClass(all[0], looped));
        link(&mut kb, all[0], part_of, all[1]);
        kb.define(defined);
        (kb.axioms).push(Axiom::SubRole([part_of, own].into(), near));
        (kb.axioms).extend(is_needless.then(|| Axiom::SubRole([part_of].into(), near)));
        work(&kb).universals
    };
    assert!(universals(true) < universals(false));
}

#[test]
fn a_part_learns_its_whole_lineage_at_once() {
    let mut kb = KnowledgeBase::default();
    let [from, within] = [(); 2].map(|()| kb.new_role());
    (kb.axioms).push(Axiom::SubRole([from, within].into(), within));
    let (taxa, stages) = (classes(&mut kb, 30), classes(&mut kb, 30));
    for (taxa, stages) in taxa.windows(2).zip(stages.windows(2)) {
        kb.axioms.push(Axiom::SubClass(taxa[1], taxa[0]));
        link(&mut kb, stages[0], from, stages[1]);
    }
    for &taxon in &taxa {
        let concepts = &mut kb.concepts;
        let (some, only) = (concepts.some(within, taxon), concepts.all(within, taxon));
        kb.axioms.push(Axiom::SubClass(some, only));
    }
    link(&mut kb, stages[29], within, taxa[0]);
    link(&mut kb, stages[0], within, taxa[29]);
    // Waiting for the last stage to tell it takes over 230.
    assert!(work(&kb).saturation_reviews < 200);
}

#[test]
fn a_focus_spares_contexts_and_changes_no_subsumer() {
    let (mut whole, mut focused) = (0, 0);
    for seed in 0..400 {
        let (kb, mut rng) = (foundry_kb(seed), fastrand::Rng::with_seed(seed));
        let classify = |it: &Session| Ok((it.classify()?, it.stats().contexts));
        let Some((hierarchy, contexts)) = Way::usual(0).ask(&kb, classify) else {
            continue;
        };
        let (expected, all) = (subsumptions(&kb, &hierarchy), testing::classes(&kb));
        let is_drawn =
            |it: &&Class| rng.u8(..4) == 0 && !expected.contains(&(**it, Class::NOTHING));
        let subjects = Vec::from_iter(all.iter().filter(is_drawn).copied());
        let focus = Focus {
            subjects: Some(subjects.clone()),
            avoided: (0..all.len()).filter(|_| rng.bool()).collect(),
            ..Focus::default()
        };
        let settings = Settings {
            focus,
            verify: true,
            ..Settings::default()
        };
        let session = Session::new(&kb, &Default::default(), &settings).unwrap();
        for (&sub, found) in subjects.iter().zip(session.subsumers(&subjects).unwrap()) {
            let above = all.iter().filter(|&&sup| expected.contains(&(sub, sup)));
            assert_eq!(BTreeSet::from_iter(&found), above.collect(), "seed {seed}");
        }
        (whole, focused) = (whole + contexts, focused + session.stats().contexts);
    }
    assert!(3 * focused < 2 * whole);
}

#[test]
fn a_disjunct_whose_rivals_clash_is_a_consequence() {
    let mut kb = KnowledgeBase::default();
    let [class, left, right] = classes(&mut kb, 3)[..] else {
        unreachable!()
    };
    let either = kb.concepts.or([left, right]);
    let definition = kb.concepts.and([class, either, !left]);
    kb.probe(definition);
    assert_eq!(work(&kb).tests, 0);
}

#[test]
fn a_joint_of_two_named_bones_needs_no_further_two() {
    let mut kb = KnowledgeBase::default();
    let connects = kb.new_role();
    let [joint, bone, femur, tibia] = classes(&mut kb, 4)[..] else {
        unreachable!()
    };
    let at_least = kb.concepts.at_least(2, connects, bone);
    let at_most = kb.concepts.at_most(2, connects, bone);
    for (sub, sup) in [(joint, at_least), (joint, at_most)] {
        kb.axioms.push(Axiom::SubClass(sub, sup));
    }
    for named in [femur, tibia] {
        kb.axioms.push(Axiom::SubClass(named, bone));
        link(&mut kb, joint, connects, named);
    }
    assert_eq!(work(&kb).tests, 0);
}

/// The `r`-successor of `P` first chooses `F`, which meets the goal. Then `P` chooses to send it `B`.
#[test]
fn a_goal_is_not_met_by_a_successor_that_was_given_up() {
    let mut kb = KnowledgeBase::default();
    let (step, closure) = (kb.new_role(), kb.new_role());
    let [a, b, f, g, wide, x, y] = classes(&mut kb, 7)[..] else {
        unreachable!()
    };
    let concepts = &mut kb.concepts;
    let parts = [
        concepts.some(closure, f),
        concepts.some(step, a),
        concepts.or([x, y]),
    ];
    let (p, either, leaf) = (
        concepts.and(parts),
        concepts.or([f, g]),
        concepts.all(step, Concept::BOTTOM),
    );
    let only = concepts.all(step, b);
    let inclusions = [
        (a, either),
        (g, wide),
        (x, only),
        (y, only),
        (b, !f),
        (b, leaf),
    ];
    kb.axioms.push(Axiom::Closure { closure, step });
    (kb.axioms).extend(inclusions.map(|(sub, sup)| Axiom::SubClass(sub, sup)));
    let p = kb.probe(p);
    let answer = Way::usual(0).ask(&kb, |session| session.is_satisfiable(p));
    assert_eq!(answer, Some(false));
}
