//! Seeded property tests of the engines, through a session. Every model goes through the checker.

mod counting;
mod data;
mod disjointness;
mod extensions;
mod invariance;
mod links;
mod planted;
mod sampling;
mod seams;
mod sharing;
mod small_models;

use crate::datatypes::Ranges;
use crate::dl::{Class, KnowledgeBase};
use crate::services::{Blocking, Engine, Session, Settings, Stats, Stop};
use crate::tableau::Thresholds;
use crate::testing::{Subsumptions, classes, functional_syntax, subsumptions};

/// Counting, and pairwise blocking, can need a search of any length. One that takes more steps than
/// this is passed over, and each test says how few such cases it allows.
const STEPS: u64 = 50_000;

#[derive(Debug, PartialEq)]
struct Answers {
    subsumptions: Subsumptions,
    types: Vec<Vec<Class>>,
}

/// A way to reason. Answers never depend on it.
#[derive(Clone, Copy, Debug)]
struct Way {
    engine: Engine,
    blocking: Blocking,
    learns: bool,
    thresholds: Thresholds,
}

impl Way {
    /// With every shortcut, and for an odd seed with some tiny thresholds.
    fn usual(seed: u64) -> Self {
        Self {
            engine: Engine::Auto,
            blocking: Blocking::Optimised,
            learns: true,
            thresholds: Thresholds {
                steps: STEPS,
                ..Thresholds::drawn(seed)
            },
        }
    }

    /// Without the saturation, the cache, lemmas and symmetry.
    fn plain() -> Self {
        Self {
            engine: Engine::Tableau,
            learns: false,
            ..Self::usual(0)
        }
    }

    /// `None` if a search is too long. Any other stop fails the test.
    fn ask<T>(
        self,
        kb: &KnowledgeBase,
        question: impl FnOnce(&Session) -> Result<T, Stop>,
    ) -> Option<T> {
        let settings = Settings {
            engine: self.engine,
            blocking: self.blocking,
            verify: true,
            ..Settings::default()
        };
        let answer = Session::new(kb, &Ranges::default(), &settings).and_then(|mut session| {
            session.knowledge.learns = self.learns;
            question(&session.with_thresholds(self.thresholds))
        });
        match answer {
            Ok(answer) => Some(answer),
            Err(Stop::Interrupted) => None,
            Err(stop) => panic!("{stop}\n{self:?}\n{}", functional_syntax(kb)),
        }
    }

    fn classify(self, kb: &KnowledgeBase) -> Option<Subsumptions> {
        self.ask(kb, |session| Ok(subsumptions(kb, &session.classify()?)))
    }

    fn answers(self, kb: &KnowledgeBase, stats: &mut Stats) -> Option<Answers> {
        self.ask(kb, |session| {
            let subsumptions = subsumptions(kb, &session.classify()?);
            let types = session.types(&classes(kb))?;
            stats.combine(&session.stats());
            Ok(Answers {
                subsumptions,
                types,
            })
        })
    }
}

/// How many knowledge bases got answers in both ways, and the work of the first way.
#[derive(Debug, Default)]
struct Compared {
    count: usize,
    stats: Stats,
}

/// Asserts that two ways give the same answers.
fn compare(
    seeds: std::ops::Range<u64>,
    kb: impl Fn(u64) -> KnowledgeBase,
    ways: impl Fn(u64) -> [Way; 2],
) -> Compared {
    let mut compared = Compared::default();
    for seed in seeds {
        let (kb, [one, other]) = (kb(seed), ways(seed));
        if let Some(found) = one.answers(&kb, &mut compared.stats)
            && let Some(expected) = other.answers(&kb, &mut Stats::default())
        {
            assert_eq!(found, expected, "seed {seed}\n{}", functional_syntax(&kb));
            compared.count += 1;
        }
    }
    compared
}

/// Starts at the seed in `FIRST_SEED`, so that a run can be resumed, or can try new ontologies.
#[test]
#[ignore = "takes minutes"]
fn two_hundred_thousand_ontologies_pass_the_checker() {
    let first: u64 = std::env::var("FIRST_SEED").map_or(10_000, |seed| seed.parse().unwrap());
    let (mut count, mut stats) = (0, Stats::default());
    for start in (first..first + 200_000).step_by(5000) {
        for part in [
            seams::run(start..start + 2250),
            sharing::run(start + 2250..start + 3250),
            invariance::compare_engines(start + 3250..start + 4250),
            invariance::compare_with_plain_search(start + 4250..start + 4750),
            planted::run(start + 4750..start + 5000),
        ] {
            count += part.count;
            stats.combine(&part.stats);
        }
        println!(
            "below seed {}: {count} compared, {} models checked, {} against the axioms",
            start + 5000,
            stats.checked_models,
            stats.evaluated_models
        );
    }
    assert!(count > 197_000);
}
