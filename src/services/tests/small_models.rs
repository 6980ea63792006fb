//! The search for small models, and that from guessed routes, each alone. Every model that they find
//! has passed the checker, so what is at stake here is that they find them.

use std::ops::Range;

use super::Way;
use crate::datatypes::Ranges;
use crate::dl::{Class, Test};
use crate::elimination::{Elimination, Size};
use crate::monitor::Monitor;
use crate::prepare::{MAX_PICKS, prepare};
use crate::tableau::Routes;
use crate::testing::{classes, find_model, functional_syntax, linked_kb};

/// Gives how many classes have a model of four elements, all of which the search must find satisfiable.
fn run(seeds: Range<u64>) -> usize {
    let (ranges, monitor, mut found) = (Ranges::default(), Monitor::default(), 0);
    for seed in seeds {
        let kb = linked_kb(seed);
        let form = prepare(&kb, &ranges, MAX_PICKS, &monitor).unwrap();
        let mut engine = Elimination::for_small_models(&form, &ranges);
        for class in classes(&kb).into_iter().filter(|&it| it != Class::NOTHING) {
            if matches!(find_model(&kb, kb.concepts.class(class), 4, 2000), Ok(true)) {
                let test = Test {
                    has: &[class.atom()],
                    ..Test::default()
                };
                let model = engine.find_small_model(test, &mut Size::default(), &monitor);
                let text = functional_syntax(&kb);
                assert!(
                    matches!(model, Ok(Some(_))),
                    "seed {seed}, {class:?}: {model:?}\n{text}"
                );
                found += 1;
            }
        }
    }
    println!("{found}");
    found
}

#[test]
fn whatever_has_a_tiny_model_gets_a_small_one() {
    assert!(run(0..150) > 300);
}

#[test]
fn guessed_routes_give_models_of_what_is_satisfiable() {
    let mut found = 0;
    for seed in 0..300 {
        let kb = linked_kb(seed);
        let models = Way::usual(seed).ask(&kb, |session| {
            let models = classes(&kb).into_iter().map(|class| {
                let test = Test {
                    has: &[class.atom()],
                    observed: Some(&[]),
                    ..Test::default()
                };
                let model = Routes::default().resume(&session.knowledge, test, &Monitor::default());
                Ok(usize::from(model?.is_some()))
            });
            models.sum()
        });
        found += models.unwrap_or(0);
    }
    assert!(found > 400, "{found}");
}

#[test]
#[ignore = "takes minutes"]
fn five_thousand_ontologies_get_their_small_models() {
    assert!(run(1000..6000) > 10_000);
}
