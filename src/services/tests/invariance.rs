//! Seeded property tests: answers on random SROIQ knowledge bases are right, and depend on nothing
//! but the meaning of the axioms.

use std::ops::Range;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::datatypes::Ranges;
use crate::dl::{Axiom, Class, Individual, KnowledgeBase};
use crate::monitor::Monitor;
use crate::owl::{LoadOptions, Source, load};
use crate::services::{Blocking, Engine, Session, Settings, Stop};
use crate::testing::{
    Features, Subsumptions, classes, find_model, functional_syntax, random_kb, subsumptions,
};
use crate::translate::translate;

fn try_classify(kb: &KnowledgeBase, settings: &Settings) -> Result<Subsumptions, Stop> {
    let hierarchy = Session::new(kb, &Ranges::default(), settings)?.classify()?;
    Ok(subsumptions(kb, &hierarchy))
}

fn settings(engine: Engine, blocking: Blocking, patience: Duration) -> Settings {
    Settings {
        engine,
        blocking,
        verify: true,
        monitor: Monitor::default().until(Instant::now() + patience),
    }
}

fn in_time<T>(kb: &KnowledgeBase, answer: Result<T, Stop>) -> Option<T> {
    match answer {
        Ok(answer) => Some(answer),
        Err(Stop::Interrupted) => None,
        Err(stop) => panic!("{stop}\n{}", functional_syntax(kb)),
    }
}

/// The deadline only turns a search that never ends into a failure.
fn classify(kb: &KnowledgeBase, engine: Engine) -> Subsumptions {
    let settings = settings(engine, Blocking::Optimised, Duration::from_secs(20));
    try_classify(kb, &settings)
        .unwrap_or_else(|stop| panic!("{engine:?}: {stop}\n{}", functional_syntax(kb)))
}

fn compare_techniques(seeds: Range<u64>) {
    let (mut compared, total) = (0, seeds.clone().count());
    for seed in seeds {
        let kb = random_kb(seed, Features::sroiq(seed));
        let expected = classify(&kb, Engine::Auto);
        assert_eq!(
            classify(&kb, Engine::Tableau),
            expected,
            "seed {seed}\n{}",
            functional_syntax(&kb)
        );
        // The baseline can need trees of any size, so it may give up on a few.
        let pairwise = settings(
            Engine::Tableau,
            Blocking::Pairwise,
            Duration::from_millis(200),
        );
        if let Some(found) = in_time(&kb, try_classify(&kb, &pairwise)) {
            assert_eq!(
                found,
                expected,
                "seed {seed}, pairwise\n{}",
                functional_syntax(&kb)
            );
            compared += 1;
        }
    }
    assert!(2 * compared > total);
}

#[test]
fn engines_and_blockings_agree() {
    compare_techniques(0..600);
}

/// Counting makes the clashes that are hardest to generalise, and searches that may not end in time.
fn compare_with_plain_search(seeds: Range<u64>) {
    let (mut compared, total) = (0, seeds.clone().count());
    for seed in seeds {
        let kb = random_kb(seed, Features::crowded(seed));
        let answers = |engine, learns| -> Result<_, Stop> {
            let settings = settings(engine, Blocking::Optimised, Duration::from_millis(200));
            let mut session = Session::new(&kb, &Ranges::default(), &settings)?;
            session.knowledge.learns = learns;
            let hierarchy = session.classify()?;
            Ok((subsumptions(&kb, &hierarchy), session.types(&classes(&kb))?))
        };
        if let Some(found) = in_time(&kb, answers(Engine::Auto, true))
            && let Some(expected) = in_time(&kb, answers(Engine::Tableau, false))
        {
            assert_eq!(found, expected, "seed {seed}\n{}", functional_syntax(&kb));
            compared += 1;
        }
    }
    println!("compared {compared} of {total}");
    assert!(2 * compared > total);
}

#[test]
fn lemmas_and_symmetry_change_nothing() {
    compare_with_plain_search(0..300);
}

#[test]
#[ignore = "takes minutes"]
fn lemmas_and_symmetry_at_length() {
    compare_with_plain_search(1000..201_000);
}

fn compare_with_small_models(seeds: Range<u64>) {
    for seed in seeds {
        let closed_domain = seed % 2 == 0;
        let mut kb = random_kb(
            seed,
            Features {
                closed_domain,
                ..Features::sroiq(seed)
            },
        );
        let found = classify(&kb, Engine::Auto);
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
                assert_ne!(
                    has_model,
                    is_subsumed,
                    "seed {seed}: {sub:?} {sup:?}\n{}",
                    functional_syntax(&kb)
                );
            }
        }
    }
}

#[test]
fn subsumptions_agree_with_small_models() {
    compare_with_small_models(0..200);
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
        let mut kb = random_kb(seed, Features::sroiq(seed));
        // Enough classes for the saturation to be shared out too.
        let (mut rng, parts) = (Rng::with_seed(seed), classes(&kb));
        for _ in 0..if seed % 10 == 0 { 150 } else { 0 } {
            let pair = [(); 2].map(|()| kb.concepts.class(parts[rng.usize(2..parts.len())]));
            let both = kb.concepts.and(pair);
            kb.probe(both);
        }
        let found = pools
            .each_ref()
            .map(|pool| pool.install(|| classify(&kb, Engine::Auto)));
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
        let kb = random_kb(seed, Features::sroiq(seed));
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
        let found = classify(&shuffled.kb, Engine::Auto);
        let found: Subsumptions = found
            .into_iter()
            .map(|(sub, sup)| (original(sub), original(sup)))
            .collect();
        assert_eq!(found, classify(&kb, Engine::Auto), "seed {seed}\n{text}");
    }
}

fn compare_types(seeds: Range<u64>) {
    for seed in seeds {
        let kb = random_kb(
            seed,
            Features {
                abox: true,
                ..Features::sroiq(seed)
            },
        );
        let settings = settings(Engine::Auto, Blocking::Optimised, Duration::from_secs(20));
        let fail = |stop: Stop| -> ! { panic!("seed {seed}: {stop}\n{}", functional_syntax(&kb)) };
        let open = |kb: &KnowledgeBase| Session::new(kb, &Ranges::default(), &settings).unwrap();
        let types = open(&kb)
            .types(&classes(&kb))
            .unwrap_or_else(|stop| fail(stop));
        for (individual, types) in types.iter().enumerate() {
            for class in classes(&kb) {
                let mut denied = kb.clone();
                denied.axioms.push(Axiom::Instance(
                    Individual::at(individual),
                    !kb.concepts.class(class),
                ));
                let is_consistent = open(&denied)
                    .is_consistent()
                    .unwrap_or_else(|stop| fail(stop));
                assert_ne!(
                    types.contains(&class),
                    is_consistent,
                    "seed {seed}\n{}",
                    functional_syntax(&denied)
                );
            }
        }
    }
}

#[test]
fn a_type_is_what_cannot_be_denied() {
    compare_types(3000..3150);
}

#[test]
#[ignore = "the same checks on many more seeds; takes minutes"]
fn long_run() {
    compare_techniques(10_000..40_000);
    compare_with_small_models(40_000..45_000);
    compare_types(50_000..55_000);
}
