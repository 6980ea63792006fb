//! Knowledge bases in which blocks, cached models and lemmas stop holding: every model passes the
//! checker, and the answers are those of a search without those shortcuts.

use std::ops::Range;
use std::time::{Duration, Instant};

use crate::datatypes::Ranges;
use crate::dl::KnowledgeBase;
use crate::monitor::Monitor;
use crate::services::{Engine, Session, Settings, Stats, Stop};
use crate::testing::{Subsumptions, functional_syntax, seam_kb, subsumptions};

fn answers(kb: &KnowledgeBase, engine: Engine, stats: &mut Stats) -> Result<Subsumptions, Stop> {
    let settings = Settings {
        engine,
        verify: true,
        monitor: Monitor::default().until(Instant::now() + Duration::from_secs(1)),
        ..Settings::default()
    };
    let session = Session::new(kb, &Ranges::default(), &settings)?;
    let found = subsumptions(kb, &session.classify()?);
    stats.combine(&session.stats());
    Ok(found)
}

fn run(seeds: Range<u64>) -> usize {
    let (mut compared, mut stats) = (0, Stats::default());
    for seed in seeds {
        let kb = seam_kb(seed);
        match [Engine::Auto, Engine::Tableau].map(|engine| answers(&kb, engine, &mut stats)) {
            [Ok(one), Ok(other)] if one == other => compared += 1,
            [Err(Stop::Interrupted), _] | [Ok(_), Err(Stop::Interrupted)] => {}
            found => panic!(
                "seed {seed}: {:?}\n{}",
                found.map(Result::err),
                functional_syntax(&kb)
            ),
        }
    }
    println!("{compared} {stats:?}");
    compared
}

#[test]
fn shortcuts_hold_at_the_seams() {
    assert!(run(0..2000) >= 1980);
}
