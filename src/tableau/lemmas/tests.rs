//! Each lemma is refuted again by a search that learns nothing. A wrong lemma seldom changes an
//! answer, so this finds many more faults than comparing answers does.

use std::ops::Range;

use super::{ANY, Lemmas};
use crate::datatypes::Ranges;
use crate::dl::{Index, KnowledgeBase};
use crate::monitor::{Monitor, Stop};
use crate::prepare::{MAX_PICKS, prepare};
use crate::tableau::graph::{Claim, Clash, Graph};
use crate::tableau::node::NodeId;
use crate::tableau::search::{Outcome, Tableau};
use crate::tableau::{Blocking, Knowledge, Test};
use crate::testing::{Features, classes, functional_syntax, random_kb};

static MONITOR: std::sync::LazyLock<Monitor> = std::sync::LazyLock::new(Monitor::default);

/// Counting makes searches that may not end in time, which are passed over.
fn knowledge(kb: &KnowledgeBase, learns: bool) -> Knowledge {
    let (ranges, monitor) = (Ranges::default(), Monitor::default());
    let rules = Index::new(prepare(kb, &ranges, MAX_PICKS, &monitor).unwrap());

    let mut knowledge = Knowledge::new(rules, ranges, None, Blocking::Optimised);
    knowledge.learns = learns;
    knowledge.thresholds.steps = 50_000;
    knowledge
}

/// What the search for a model of the ABox learns, and then the tests on every pair of classes.
fn lemmas(kb: &KnowledgeBase) -> Vec<Box<[Claim]>> {
    let knowledge = knowledge(kb, true);
    let mut tableau = Tableau::new(&knowledge, &MONITOR, Graph::default());
    let setup = tableau.load_abox(true, None);
    if tableau.search(setup, &[], &mut |_| Ok(())) != Ok(Outcome::Model) {
        return Vec::new();
    }
    let mut reopened = on_assertions(&knowledge);
    tableau.set_base(true);
    for sub in classes(kb) {
        for sup in &classes(kb)[1..] {
            let test = Test {
                has: &[sub.atom()],
                lacks: Some(*sup),
                avoids: &[],
                extras: &[],
            };
            if let Ok((Outcome::BaseInTheWay, _)) = tableau.ask(test, &mut |_| Ok(())) {
                let _ = reopened.ask(test, &mut |_| Ok(()));
            }
        }
    }
    [tableau.learned.lemmas.sets, reopened.learned.lemmas.sets].concat()
}

fn on_assertions(knowledge: &Knowledge) -> Tableau<'_> {
    let mut tableau = Tableau::new(knowledge, &MONITOR, Graph::default());
    tableau.load_abox(true, None).unwrap();
    tableau.set_base(false);
    tableau
}

fn assume(tableau: &mut Tableau, claims: &[Claim]) -> Result<(), Clash> {
    let any = tableau.graph.add_node(None, &[]);
    tableau.calculus().wake(any, 0)?;
    claims.iter().try_for_each(|&claim| {
        let graph = &mut tableau.graph;
        let [x, y] = claim
            .nodes()
            .map(|node| graph.canonical(if node == ANY { any } else { node }));
        match claim {
            Claim::Has(_, atom) => graph.add_literal(x, atom, true, &[])?,
            Claim::Lacks(_, atom) => graph.add_literal(x, atom, false, &[])?,
            Claim::Edge(_, role, _) => graph.add_edge(x, role, y, &[]),
            Claim::Equal(..) if x == y => {}
            Claim::Equal(..) => tableau.calculus().merge(x, y, &[])?,
            Claim::Tagged(..) | Claim::Value(..) => panic!("a lemma holds {claim:?}"),
        }
        Ok(())
    })
}

fn audit(seeds: Range<u64>) -> usize {
    let mut refuted = 0;
    for seed in seeds {
        let kb = random_kb(seed, Features::crowded(seed));
        let (lemmas, knowledge) = (lemmas(&kb), knowledge(&kb, false));
        for lemma in lemmas {
            let mut tableau = on_assertions(&knowledge);
            let setup = assume(&mut tableau, &lemma);
            match tableau.search(setup, &[], &mut |_| Ok(())) {
                Ok(Outcome::Refuted) => refuted += 1,
                Err(Stop::Interrupted) => break,
                other => panic!(
                    "seed {seed}: {other:?} {lemma:?}\n{}",
                    functional_syntax(&kb)
                ),
            }
        }
    }
    refuted
}

/// A lemma about `a` and `b` comes to hold only because they are merged by choice.
#[test]
fn a_clash_through_a_merged_individual_rests_on_the_merge() {
    let mut kb = KnowledgeBase::default();
    let [a, b] = [(); 2].map(|()| NodeId(kb.new_individual(true).0));
    let [one, other] = [(); 2].map(|()| kb.concepts.new_class().atom());
    let (knowledge, mut lemmas) = (knowledge(&kb, true), Lemmas::default());
    let claims = [Claim::Has(a, one), Claim::Has(b, other)];
    lemmas.add(claims.into(), &[(one, a)], &knowledge.thresholds);
    let mut tableau = on_assertions(&knowledge);
    for atom in [one, other] {
        tableau.graph.add_atom(a, atom, &[]).unwrap();
    }
    tableau.calculus().propagate().unwrap();
    assert!(lemmas.check(&mut tableau.graph, a, one).is_ok());
    tableau.calculus().choose_merge(a, b).unwrap();
    assert!(lemmas.check(&mut tableau.graph, a, one).is_err());
    assert_eq!(tableau.graph.conflict_level(), 1);
}

#[test]
fn every_lemma_follows() {
    assert!(audit(0..1000) > 1000);
}

#[test]
#[ignore = "takes minutes"]
fn every_lemma_follows_at_length() {
    let refuted = audit(1000..200_000);
    println!("{refuted} lemmas");
    assert!(refuted > 200_000);
}
