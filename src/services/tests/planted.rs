//! Knowledge bases with a known model: nothing that fails in it is said to follow.

use std::ops::Range;

use super::{Compared, Way};
use crate::dl::Individual;
use crate::testing::{Planted, functional_syntax};

pub(super) fn run(seeds: Range<u64>) -> Compared {
    let mut compared = Compared::default();
    for seed in seeds {
        let (planted, mut way) = (Planted::new(seed), Way::usual(seed));
        // Counts this tight make a few searches very long, and those would take most of the time.
        way.thresholds.steps = 3000;
        let Some(answers) = way.answers(&planted.kb, &mut compared.stats) else {
            continue;
        };
        let case = || format!("seed {seed}\n{}", functional_syntax(&planted.kb));
        for &(sub, sup) in &answers.subsumptions {
            assert!(planted.includes(sub, sup), "{sub:?} {sup:?}, {}", case());
        }
        for (individual, types) in (0..).map(Individual).zip(&answers.types) {
            let wrong = types.iter().find(|&&it| !planted.has(individual, it));
            assert_eq!(wrong, None, "{individual:?}, {}", case());
        }
        compared.count += 1;
    }
    compared
}

#[test]
fn no_answer_denies_a_planted_model() {
    let Compared { count, stats } = run(0..400);
    assert!(count >= 385 && stats.lemmas > 1000, "{count} {stats:?}");
}
