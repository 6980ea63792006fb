//! Seeded property tests: answers on random SROIQ knowledge bases are right, and depend on nothing
//! but the meaning of the axioms.

use std::ops::Range;

use fastrand::Rng;

use super::{Compared, Way, compare};
use crate::dl::{Axiom, Class, Individual, KnowledgeBase};
use crate::monitor::Monitor;
use crate::owl::{LoadOptions, Source, load};
use crate::services::{Blocking, Engine, Session};
use crate::testing::{Features, Subsumptions, classes, find_model, functional_syntax, random_kb};
use crate::translate::translate;

fn sroiq(seed: u64) -> KnowledgeBase {
    random_kb(seed, Features::sroiq(seed))
}

fn classify(kb: &KnowledgeBase) -> Subsumptions {
    let found = Way::usual(0).classify(kb);
    found.unwrap_or_else(|| panic!("the search is too long\n{}", functional_syntax(kb)))
}

pub(super) fn compare_engines(seeds: Range<u64>) -> Compared {
    let alone = |seed| Way {
        engine: Engine::Tableau,
        ..Way::usual(seed + 1)
    };
    compare(seeds, sroiq, |seed| [Way::usual(seed), alone(seed)])
}

#[test]
fn engines_agree() {
    assert!(compare_engines(0..600).count >= 598);
}

#[test]
fn blockings_agree() {
    let mut pairwise = Way {
        engine: Engine::Tableau,
        blocking: Blocking::Pairwise,
        ..Way::usual(0)
    };
    // The baseline can need trees of any size. A ninth of these searches take more steps than this.
    pairwise.thresholds.steps = 5000;
    let Compared { count, stats } = compare(600..1200, sroiq, |seed| [pairwise, Way::usual(seed)]);
    assert!(
        count >= 525 && stats.pairwise_blocks > 1000,
        "{count} {stats:?}"
    );
}

/// Counting makes the clashes that are hardest to generalise.
pub(super) fn compare_with_plain_search(seeds: Range<u64>) -> Compared {
    let crowded = |seed| random_kb(seed, Features::crowded(seed));
    compare(seeds, crowded, |seed| [Way::usual(seed), Way::plain()])
}

#[test]
fn lemmas_and_symmetry_change_nothing() {
    let Compared { count, stats } = compare_with_plain_search(0..600);
    assert!(
        count >= 590 && stats.lemmas > 500 && stats.restarts > 0,
        "{count} {stats:?}"
    );
}

/// Gives the number of subsumptions and non-subsumptions that the search of small models decided.
fn compare_with_small_models(seeds: Range<u64>) -> [usize; 2] {
    let mut compared = [0; 2];
    for seed in seeds {
        let closed_domain = seed % 2 == 0;
        let mut kb = random_kb(
            seed,
            Features {
                closed_domain,
                ..Features::sroiq(seed)
            },
        );
        let found = classify(&kb);
        let (mut rng, all) = (Rng::with_seed(seed), classes(&kb));
        for _ in 0..6 {
            let (sub, sup) = (all[rng.usize(..all.len())], all[rng.usize(..all.len())]);
            let pair = [kb.concepts.class(sub), !kb.concepts.class(sup)];
            let wanted = kb.concepts.and(pair);
            let is_subsumed = found.contains(&(sub, sup));
            // Without a closed domain, the lack of a small model proves nothing.
            if (is_subsumed || closed_domain)
                && let Ok(has_model) = find_model(&kb, wanted, 3, 3000)
            {
                compared[usize::from(has_model)] += 1;
                assert_ne!(
                    has_model,
                    is_subsumed,
                    "seed {seed}: {sub:?} {sup:?}\n{}",
                    functional_syntax(&kb)
                );
            }
        }
    }
    compared
}

#[test]
fn subsumptions_agree_with_small_models() {
    let [subsumed, not_subsumed] = compare_with_small_models(0..200);
    assert!(subsumed > 400 && not_subsumed > 200);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let pools = [1, 2, 5].map(|n| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(n)
            .build()
            .unwrap()
    });
    for seed in 1000..1150 {
        let mut kb = sroiq(seed);
        // Enough classes for the saturation to be shared out too.
        let (mut rng, parts) = (Rng::with_seed(seed), classes(&kb));
        for _ in 0..if seed % 10 == 0 { 150 } else { 0 } {
            let pair = [(); 2].map(|()| kb.concepts.class(parts[rng.usize(2..parts.len())]));
            let both = kb.concepts.and(pair);
            kb.probe(both);
        }
        let found = pools.each_ref().map(|pool| pool.install(|| classify(&kb)));
        assert!(
            found[0] == found[1] && found[0] == found[2],
            "seed {seed}\n{}",
            functional_syntax(&kb)
        );
    }
}

#[test]
fn renaming_and_reordering_change_nothing() {
    for seed in 2000..2300 {
        let kb = sroiq(seed);
        let text = functional_syntax(&kb)
            .replace(":C", ":Renamed")
            .replace(" :r", " :p")
            .replace("(:r", "(:p");
        let mut lines: Vec<&str> = text.lines().collect();
        let body = 4..lines.len() - 1;
        Rng::with_seed(seed).shuffle(&mut lines[body]);
        let monitor = Monitor::default();
        let loaded = load(
            Source::Bytes(lines.join("\n").as_bytes()),
            &LoadOptions::default(),
            &monitor,
        )
        .unwrap();
        let shuffled = translate(loaded.statements(), &monitor).unwrap();
        assert!(shuffled.violations.is_empty(), "seed {seed}\n{text}");
        let original = |class: Class| {
            let name = shuffled.names.classes.name(class).unwrap();
            name.split_once("Renamed")
                .map_or(class, |(_, number)| Class(number.parse().unwrap()))
        };
        let found = classify(&shuffled.kb);
        let found: Subsumptions = found
            .into_iter()
            .map(|(sub, sup)| (original(sub), original(sup)))
            .collect();
        assert_eq!(found, classify(&kb), "seed {seed}\n{text}");
    }
}

/// Gives the number of memberships that were compared.
fn compare_types(seeds: Range<u64>) -> usize {
    let mut compared = 0;
    for seed in seeds {
        let kb = random_kb(
            seed,
            Features {
                abox: true,
                ..Features::sroiq(seed)
            },
        );
        let way = Way::usual(seed);
        let types = way.ask(&kb, |session| session.types(&classes(&kb)));
        for (individual, types) in types.iter().flatten().enumerate() {
            for class in classes(&kb) {
                let mut denied = kb.clone();
                let denial = Axiom::Instance(Individual::at(individual), !kb.concepts.class(class));
                denied.axioms.push(denial);
                if let Some(is_consistent) = way.ask(&denied, Session::is_consistent) {
                    assert_ne!(
                        types.contains(&class),
                        is_consistent,
                        "seed {seed}\n{}",
                        functional_syntax(&denied)
                    );
                    compared += 1;
                }
            }
        }
    }
    compared
}

#[test]
fn a_type_is_what_cannot_be_denied() {
    assert!(compare_types(3000..3150) > 3700);
}

#[test]
#[ignore = "the same checks on many more seeds; takes minutes"]
fn long_run() {
    assert!(
        compare_with_small_models(40_000..45_000)
            .iter()
            .all(|&count| count > 5000)
    );
    assert!(compare_types(50_000..55_000) > 120_000);
}
