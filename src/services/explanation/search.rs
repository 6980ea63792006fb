//! Minimal subsets for a monotone test.
//!
//! One is found by taking ever longer runs of the most promising premises, and then halving them
//! (Junker 2004, "QuickXplain"). Further ones come from a hitting-set tree (Reiter 1987, "A theory
//! of diagnosis from first principles").
//!
//! A test that is undecided is never taken for a no: the result says what it left unproved.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::monitor::{Monitor, Stop};

/// Premises from which the goal was proved.
#[derive(Clone, Debug)]
pub(crate) struct Justification {
    pub premises: Vec<u32>,
    /// It was also proved that none of them can go.
    pub is_minimal: bool,
}

/// One or more justifications, the shortest first.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub justifications: Vec<Justification>,
    /// It was proved that there is no other.
    pub is_exhaustive: bool,
}

/// The number of premises that the first test takes.
const FIRST_RUN: usize = 8;

pub(super) struct Oracle<'a> {
    pub entails: &'a dyn Fn(&[u32]) -> Result<bool, Stop>,
    /// Puts first the premises that are nearest to the goal and to those of the second set.
    pub arrange: &'a dyn Fn(&mut [u32], &[u32]),
    /// Whether the goal has names from which to measure nearness.
    pub has_anchor: bool,
    pub monitor: &'a Monitor,
}

impl Oracle<'_> {
    /// `None` if the goal does not follow from all the candidates.
    pub fn find(&self, candidates: &[u32], max: usize) -> Result<Option<Found>, Stop> {
        if !(self.entails)(candidates)? {
            return Ok(None);
        }
        let mut found = vec![self.minimise(candidates.to_vec())?];
        // Each path is a sorted set of premises to do without. At a dead end the goal is lost.
        let (mut paths, mut seen) = (VecDeque::from([Vec::new()]), FxHashSet::default());
        let (mut dead_ends, mut is_sure) = (Vec::<Vec<u32>>::new(), true);
        while found.len() < max
            && let Some(path) = paths.pop_front()
        {
            self.monitor.check()?;
            let is_dropped = |premise: &u32| path.binary_search(premise).is_ok();
            if dead_ends.iter().any(|end| end.iter().all(is_dropped)) {
                continue;
            }
            let intact = |one: &Justification| !one.premises.iter().any(is_dropped);
            let mut at = found.iter().position(intact);
            if at.is_none() {
                let rest = Vec::from_iter(candidates.iter().copied().filter(|it| !is_dropped(it)));
                match self.test(&rest)? {
                    Some(true) => {
                        at = Some(found.len());
                        found.push(self.minimise(rest)?);
                    }
                    Some(false) => dead_ends.push(path.clone()),
                    None => is_sure = false,
                }
            }
            for &premise in at.iter().flat_map(|&at| &found[at].premises) {
                let mut longer = path.clone();
                longer.insert(path.partition_point(|&it| it < premise), premise);
                if seen.insert(longer.clone()) {
                    paths.push_back(longer);
                }
            }
        }
        found.sort_by_key(|one| one.premises.len());
        Ok(Some(Found {
            is_exhaustive: is_sure && (paths.is_empty() || found[0].premises.is_empty()),
            justifications: found,
        }))
    }

    /// `None` if it is undecided.
    fn test(&self, set: &[u32]) -> Result<Option<bool>, Stop> {
        match (self.entails)(set) {
            Err(Stop::Undecided(_)) => Ok(None),
            answer => answer.map(Some),
        }
    }

    /// `set` entails the goal.
    fn minimise(&self, mut set: Vec<u32>) -> Result<Justification, Stop> {
        let has_doubt = Cell::new(false);
        let proves = |parts: [&[u32]; 2]| {
            let answer = self.test(&parts.concat())?;
            has_doubt.set(has_doubt.get() || answer.is_none());
            Ok(answer == Some(true))
        };
        let mut needed = Vec::new();
        if !proves([&[], &[]])? {
            (self.arrange)(&mut set, &[]);
            let mut short = shorten(&[], &mut set, &proves)?;
            if !self.has_anchor && set.len() > FIRST_RUN {
                // The premise that completes the shortest run is needed, and the others lie near it.
                while set.len() - short > 1 {
                    match short.midpoint(set.len()) {
                        middle if proves([&set[..middle], &[]])? => set.truncate(middle),
                        middle => short = middle,
                    }
                }
                needed.extend(set.pop());
                (self.arrange)(&mut set, &needed);
                shorten(&needed, &mut set, &proves)?;
            }
            let is_enough = !needed.is_empty() && proves([&needed, &[]])?;
            if !is_enough {
                let rest = halve(&mut needed, &set, &proves)?;
                needed.extend(rest);
            }
        }
        // What was undecided among many premises may be decided among few.
        let mut at = 0;
        let must_check = has_doubt.replace(false);
        while must_check && at < needed.len() {
            if proves([&needed[..at], &needed[at + 1..]])? {
                needed.remove(at);
                at = if has_doubt.take() { 0 } else { at };
            } else {
                at += 1;
            }
        }
        Ok(Justification {
            premises: needed,
            is_minimal: !has_doubt.get(),
        })
    }
}

/// Whether the goal was proved from the two sets together.
type Proves<'a> = &'a dyn Fn([&[u32]; 2]) -> Result<bool, Stop>;

/// Cuts `set` down to a run that is enough beside `base`. Returns the length of one that is not.
fn shorten(base: &[u32], set: &mut Vec<u32>, proves: Proves) -> Result<usize, Stop> {
    let (mut short, mut length) = (0, FIRST_RUN);
    while length < set.len() && !proves([base, &set[..length]])? {
        (short, length) = (length, 2 * length);
    }
    set.truncate(length);
    Ok(short)
}

/// A minimal part of `set` that is enough beside `base`, which is not enough alone.
fn halve(base: &mut Vec<u32>, set: &[u32], proves: Proves) -> Result<Vec<u32>, Stop> {
    if set.len() <= 1 {
        return Ok(set.to_vec());
    }
    let mut beside = |given: &[u32], set: &[u32]| {
        if !given.is_empty() && proves([base, given])? {
            return Ok(Vec::new());
        }
        let length = base.len();
        base.extend(given);
        let needed = halve(base, set, proves);
        base.truncate(length);
        needed
    };
    let (near, far) = set.split_at(set.len() / 2);
    let from_far = beside(near, far)?;
    let from_near = beside(&from_far, near)?;
    Ok([from_near, from_far].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(entails: &dyn Fn(&[u32]) -> Result<bool, Stop>) -> Result<Option<Found>, Stop> {
        let oracle = Oracle {
            entails,
            arrange: &|_, _| {},
            has_anchor: false,
            monitor: &Monitor::default(),
        };
        oracle.find(&Vec::from_iter(0..100), usize::MAX)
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
}
