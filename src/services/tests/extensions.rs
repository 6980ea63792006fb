//! Seeded property tests for closures, unions and the elimination engine: the engines agree with
//! each other and with a brute-force search of small models.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::Answers;
use crate::datatypes::Ranges;
use crate::dl::{Axiom, Class, Concept, Extensions, Individual, KnowledgeBase, RoleHierarchy};
use crate::monitor::Monitor;
use crate::prepare::MAX_PICKS;
use crate::services::{Engine, Session, Settings, Stop};
use crate::tableau::Thresholds;
use crate::testing::{
    Features, classes, find_model, functional_syntax, linked_kb, random_kb, subsumptions,
};

/// Jumps can need exponentially many types, so an engine may give up on a few ontologies.
const PATIENCE: Duration = Duration::from_secs(1);
const MODEL_STEPS: usize = 4000;

/// What became of the ontologies of one run.
#[derive(Debug, Default)]
struct Tally {
    refused: usize,
    /// By the default engine, as is the next; by the reason given.
    undecided: BTreeMap<String, usize>,
    timed_out: usize,
    answered: usize,
    compared_with_elimination: usize,
    compared_as_wide: usize,
    needed_both_engines: usize,
    model_searches: usize,
}

/// The answers, and whether the tableau left a test open.
fn answers(kb: &KnowledgeBase, engine: Engine, max_picks: usize) -> Result<(Answers, bool), Stop> {
    let monitor = Monitor::default().until(Instant::now() + PATIENCE);
    let settings = Settings {
        engine,
        monitor,
        verify: true,
        ..Settings::default()
    };
    let classes = classes(kb);
    let session = Session::with_max_picks(kb, &Ranges::default(), &settings, max_picks)?;
    // Any number of the knowledge base serves as a seed.
    let session = session.with_thresholds(Thresholds::drawn(kb.concepts.bound() as u64 / 2));
    let (hierarchy, types) = (session.classify()?, session.types(&classes)?);
    let subsumptions = subsumptions(kb, &hierarchy);
    Ok((
        Answers {
            subsumptions,
            types,
        },
        session.stats().unmet_goals > 0,
    ))
}

/// The generator keeps to every restriction but those on what a union may feed.
fn is_refused(kb: &KnowledgeBase) -> bool {
    let hierarchy = RoleHierarchy::new(kb.role_count, &kb.axioms);
    let extensions = Extensions::new(kb, &hierarchy);
    let mut unions = extensions.unions.iter();
    extensions.union_order().len() < unions.len()
        || unions.any(|union| extensions.closure_fed_by(union, &hierarchy).is_some())
}

fn check(kb: &KnowledgeBase, closed_domain: bool, tally: &mut Tally) -> Result<(), String> {
    if is_refused(kb) {
        tally.refused += 1;
        return Ok(());
    }
    let mut expected: Option<Answers> = None;
    let engines = [Engine::Auto, Engine::Tableau, Engine::Elimination].map(|it| (it, MAX_PICKS));
    // These unions are small, so one more run treats every one as wide.
    let has_unions = kb
        .axioms
        .iter()
        .any(|it| matches!(it, Axiom::RoleUnion(..)));
    for (engine, max_picks) in engines
        .into_iter()
        .chain(has_unions.then_some((Engine::Auto, 0)))
    {
        let is_default = (engine, max_picks) == engines[0];
        let (found, was_left_open) = match answers(kb, engine, max_picks) {
            Ok(answers) => answers,
            Err(Stop::Unverified(flaw)) => return Err(format!("{engine:?}: {flaw}")),
            Err(_) if !is_default => continue,
            Err(Stop::Interrupted) => {
                tally.timed_out += 1;
                return Ok(());
            }
            Err(Stop::Undecided(reason)) => {
                *tally.undecided.entry(reason).or_default() += 1;
                continue;
            }
        };
        tally.needed_both_engines += usize::from(is_default && was_left_open);
        tally.compared_as_wide += usize::from(max_picks == 0 && was_left_open);
        tally.compared_with_elimination += usize::from(engine == Engine::Elimination);
        match &expected {
            Some(expected) if *expected != found => {
                let pairs: Vec<_> = found
                    .subsumptions
                    .symmetric_difference(&expected.subsumptions)
                    .collect();
                return Err(format!(
                    "{engine:?} with {max_picks} picks differs on {pairs:?}, or on types"
                ));
            }
            _ => expected = Some(found),
        }
    }
    let Some(expected) = expected else {
        return Ok(());
    };
    tally.answered += 1;
    check_against_models(kb.clone(), &expected, closed_domain, tally)
}

/// No small model contradicts an entailment. In a closed domain, one contradicts each of the rest.
fn check_against_models(
    mut kb: KnowledgeBase,
    answers: &Answers,
    closed_domain: bool,
    tally: &mut Tally,
) -> Result<(), String> {
    let classes = classes(&kb);
    let mut claims: Vec<(Concept, Class, bool)> = Vec::new();
    for &sup in &classes[1..] {
        for &sub in classes
            .iter()
            .filter(|&&sub| sub != sup && sub != Class::NOTHING)
        {
            claims.push((
                kb.concepts.class(sub),
                sup,
                answers.subsumptions.contains(&(sub, sup)),
            ));
        }
        for (index, types) in answers.types.iter().enumerate() {
            claims.push((
                kb.concepts.nominal(Individual::at(index)),
                sup,
                types.contains(&sup),
            ));
        }
    }
    claims.retain(|&(.., is_entailed)| is_entailed || closed_domain);
    Rng::with_seed(claims.len() as u64).shuffle(&mut claims);
    for (sub, sup, is_entailed) in claims.into_iter().take(8) {
        let counterexample = kb.concepts.and([sub, !kb.concepts.class(sup)]);
        if let Ok(has_model) = find_model(&kb, counterexample, 3, MODEL_STEPS) {
            tally.model_searches += 1;
            if has_model == is_entailed {
                return Err(format!(
                    "{:?} below {sup:?} is wrongly {is_entailed}",
                    kb.concepts.shape(sub)
                ));
            }
        }
    }
    Ok(())
}

fn run(seeds: Range<u64>, features: impl Fn(u64) -> Features) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let features = features(seed);
        let mut kb = random_kb(seed, features);
        let Err(mut fault) = check(&kb, features.closed_domain, &mut tally) else {
            continue;
        };
        // Dropping an axiom could open a closed domain, so those cases stay whole.
        for index in (0..kb.axioms.len())
            .rev()
            .filter(|_| !features.closed_domain)
        {
            let mut smaller = kb.clone();
            smaller.axioms.remove(index);
            if let Err(still) = check(&smaller, false, &mut tally) {
                (kb, fault) = (smaller, still);
            }
        }
        panic!("seed {seed}: {fault}\n{}", functional_syntax(&kb));
    }
    tally
}

/// Closures, unions or both. Most cases keep nominals and counting apart.
fn with_extensions(seed: u64) -> Features {
    let mut rng = Rng::with_seed(seed ^ 0x5eed);
    let (base, kind, closed_domain) = (Features::sroiq(seed), rng.u8(..6), rng.u8(..4) == 0);
    let nominals = base.nominals && rng.bool();
    Features {
        closures: kind > 0,
        jumps: rng.u8(..3) == 0,
        unions: kind < 2,
        nominals,
        closed_domain,
        counting: base.counting && (!(nominals || closed_domain) || rng.u8(..4) == 0),
        ..base
    }
}

#[test]
fn elimination_agrees_without_extensions() {
    let tally = run(0..300, |seed| Features {
        nominals: seed % 4 == 0,
        ..Features::sroiq(seed)
    });
    assert!(
        tally.compared_with_elimination > 200 && tally.undecided.is_empty(),
        "{tally:?}"
    );
}

#[test]
fn engines_and_small_models_agree_on_extensions() {
    let tally = run(0..500, with_extensions);
    assert!(
        tally.answered > 400 && tally.compared_with_elimination > 300,
        "{tally:?}"
    );
    assert!(
        tally.needed_both_engines > 10
            && tally.compared_as_wide > 10
            && tally.model_searches > 1500,
        "{tally:?}"
    );
}

fn run_linked(seeds: Range<u64>) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let kb = linked_kb(seed);
        if let Err(fault) = check(&kb, false, &mut tally) {
            panic!("seed {seed}: {fault}\n{}", functional_syntax(&kb));
        }
    }
    println!("{tally:?}");
    tally
}

#[test]
fn lists_and_family_trees_get_answers() {
    let tally = run_linked(0..150);
    assert!(
        tally.answered > 130 && tally.model_searches > 140,
        "{tally:?}"
    );
}

#[test]
#[ignore = "takes minutes"]
fn twenty_thousand_ontologies_with_extensions() {
    let tally = run(1000..21_000, with_extensions);
    println!("{tally:?}");
    assert!(tally.answered > 17_000, "{tally:?}");
    assert!(run_linked(1000..4000).answered > 2700);
}
