//! The census, alone, against the tableau. Its models have passed the checker, so what is at stake
//! here is its refutations, and that it seldom gives up.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::Way;
use crate::census::{Census, Theory};
use crate::datatypes::Ranges;
use crate::dl::{Class, KnowledgeBase, Test};
use crate::monitor::{Monitor, Stop};
use crate::prepare::{MAX_PICKS, prepare};
use crate::testing::{Features, classes, counting_kb, functional_syntax, random_kb};

/// Most tests take a millisecond, and those that the census gives up on take seconds.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Debug, Default)]
struct Tally {
    models: usize,
    refutations: usize,
    given_up: usize,
}

/// For each class, whether the census finds it satisfiable; `None` where it gives up.
fn census(kb: &KnowledgeBase) -> Vec<(Class, Option<bool>)> {
    let (ranges, monitor) = (Ranges::default(), Monitor::default());
    let theory = Theory::new(&prepare(kb, &ranges, MAX_PICKS, &monitor).unwrap(), &ranges);
    // Observing the individuals makes the ABox a part of each test.
    let answer = |class: Class| {
        let test = Test {
            has: &[class.atom()],
            observed: Some(&[]),
            ..Test::default()
        };
        match Census::new(&theory, test).resume(&monitor.until(Instant::now() + PATIENCE)) {
            Err(Stop::Undecided(_) | Stop::Interrupted) => None,
            answer => Some(answer.unwrap().is_some()),
        }
    };
    classes(kb).into_iter().map(|it| (it, answer(it))).collect()
}

fn compare(seeds: Range<u64>, kb: impl Fn(u64) -> KnowledgeBase) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let kb = kb(seed);
        for (class, found) in census(&kb).into_iter().filter(|it| it.0 != Class::NOTHING) {
            let Some(found) = found else {
                tally.given_up += 1;
                continue;
            };
            if let Some(expected) = Way::plain().ask(&kb, |it| it.is_satisfiable(class)) {
                assert_eq!(
                    found,
                    expected,
                    "seed {seed}, {class:?}\n{}",
                    functional_syntax(&kb)
                );
                tally.models += usize::from(found);
                tally.refutations += usize::from(!found);
            }
        }
    }
    println!("{tally:?}");
    tally
}

#[test]
fn the_census_agrees_with_the_tableau_at_its_seams() {
    let tally = compare(0..250, |seed| counting_kb(seed, seed % 4 == 0, 1));
    assert!(tally.models > 800 && tally.refutations > 60, "{tally:?}");
    assert!(tally.given_up < 125, "{tally:?}");
}

#[test]
fn the_census_agrees_with_the_tableau_on_random_ontologies() {
    let tally = compare(0..50, |seed| random_kb(seed, Features::crowded(seed)));
    assert!(tally.models > 120 && tally.refutations > 20, "{tally:?}");
}

#[test]
fn large_numbers_keep_the_models_of_small_ones() {
    let mut kept = 0;
    for seed in 0..150 {
        let [small, large] = [1, 100_000].map(|scale| census(&counting_kb(seed, true, scale)));
        for (small, large) in small
            .into_iter()
            .zip(large)
            .filter(|it| it.0.1 == Some(true))
        {
            assert_ne!(large.1, Some(false), "seed {seed}, {:?}", small.0);
            kept += usize::from(large.1.is_some());
        }
    }
    assert!(kept > 600, "{kept}");
}

#[test]
#[ignore = "takes minutes"]
fn the_census_agrees_on_twenty_thousand_ontologies() {
    let seams = compare(1000..17_000, |seed| counting_kb(seed, seed % 4 == 0, 1));
    let random = compare(1000..5000, |seed| random_kb(seed, Features::crowded(seed)));
    assert!(seams.refutations > 4000 && random.refutations > 2500);
}
