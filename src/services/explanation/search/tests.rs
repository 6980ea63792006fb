//! The search, on oracles whose minimal sets are known.

use super::*;

fn find(entails: &dyn Fn(&[u32]) -> Result<bool, Stop>) -> Result<Option<Found>, Stop> {
    Oracle::plain(entails, &Monitor::default()).find(&Vec::from_iter(0..100), usize::MAX)
}

fn sets(found: &Found) -> Vec<Vec<u32>> {
    let mut sets = Vec::from_iter(found.justifications.iter().map(|it| it.premises.clone()));
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort();
    sets
}

#[test]
fn every_minimal_set_is_found_once() {
    let minimal = [&[0, 50, 99][..], &[3, 50], &[7], &[20, 21, 22, 23, 50]];
    let holds = |set: &[u32]| minimal.iter().any(|it| it.iter().all(|p| set.contains(p)));
    let found = find(&|set| Ok(holds(set))).unwrap().unwrap();
    assert_eq!(sets(&found), minimal);
    assert!(found.is_exhaustive && found.justifications.iter().all(|it| it.is_minimal));
}

#[test]
fn an_undecided_test_is_never_a_no() {
    let undecided = || Err(Stop::Undecided(String::new()));
    let found = find(&|set| match (set.contains(&10), set.contains(&60)) {
        (true, false) => undecided(),
        (both, _) => Ok(both),
    });
    let found = found.unwrap().unwrap();
    assert_eq!(sets(&found), [[10, 60]]);
    assert!(!found.is_exhaustive && !found.justifications[0].is_minimal);
    assert!(matches!(find(&|_| undecided()), Err(Stop::Undecided(_))));
}

#[test]
fn an_interrupted_test_ends_the_search() {
    let found = find(&|set| (set.len() > 50).then_some(true).ok_or(Stop::Interrupted));
    assert_eq!(found.unwrap_err(), Stop::Interrupted);
}

#[test]
fn an_interruption_keeps_what_was_found_but_not_as_all() {
    let found = find(&|set| match set.contains(&10) {
        false if set.len() == 99 => Err(Stop::Interrupted),
        holds => Ok(holds),
    });
    let found = found.unwrap().unwrap();
    assert_eq!(sets(&found), [[10]]);
    assert!(!found.is_exhaustive);
}

#[test]
fn a_suggestion_counts_only_once_it_is_confirmed() {
    let holds = |set: &[u32]| Ok(set.contains(&10) && set.contains(&60));
    for suggestion in [vec![10, 11], vec![9, 10, 30, 31, 32, 33, 60, 61]] {
        let oracle = Oracle {
            entails: &holds,
            arrange: &|_, _| {},
            suggest: &|_| Ok(Some(suggestion.clone())),
            has_anchor: false,
            monitor: &Monitor::default(),
        };
        let found = oracle.find(&Vec::from_iter(0..100), 1).unwrap().unwrap();
        assert_eq!(sets(&found), [[10, 60]]);
    }
}
