//! Minimal subsets for a monotone test.
//!
//! One is found by pruning a suggested set, once a test has confirmed it. Without a suggestion, it
//! is found by taking ever longer runs of the most promising premises, and then halving them
//! (Junker 2004, "QuickXplain"). Further ones come from a hitting-set tree (Reiter 1987, "A theory
//! of diagnosis from first principles").
//!
//! A test that is undecided is never taken for a no: the result says what it left unproved.

#[cfg(test)]
mod tests;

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

impl From<Justification> for Found {
    fn from(one: Justification) -> Self {
        Self {
            is_exhaustive: one.premises.is_empty(),
            justifications: vec![one],
        }
    }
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

type Suggest<'a> = &'a dyn Fn(&[u32]) -> Result<Option<Vec<u32>>, Stop>;

pub(super) struct Oracle<'a> {
    pub entails: &'a dyn Fn(&[u32]) -> Result<bool, Stop>,
    /// Puts first the premises that are nearest to the goal and to those of the second set.
    pub arrange: &'a dyn Fn(&mut [u32], &[u32]),
    /// A small part of the set that is probably enough.
    pub suggest: Suggest<'a>,
    /// Whether the goal has names from which to measure nearness.
    pub has_anchor: bool,
    pub monitor: &'a Monitor,
}

impl<'a> Oracle<'a> {
    /// One that knows nothing but its test.
    pub fn plain(entails: &'a dyn Fn(&[u32]) -> Result<bool, Stop>, monitor: &'a Monitor) -> Self {
        Self {
            entails,
            arrange: &|_, _| {},
            suggest: &|_| Ok(None),
            has_anchor: false,
            monitor,
        }
    }

    /// `None` if the goal does not follow from all the candidates. An interruption after the first
    /// justification is no error here: those that were found are kept, and are not exhaustive.
    pub fn find(&self, candidates: &[u32], max: usize) -> Result<Option<Found>, Stop> {
        let first = self.locate(candidates)?;
        first.map(|it| self.extend(it, candidates, max)).transpose()
    }

    /// One justification within the set, if the goal follows from it.
    pub fn locate(&self, set: &[u32]) -> Result<Option<Justification>, Stop> {
        match self.confirm((self.suggest)(set)?)? {
            None => self.locate_unaided(set),
            found => Ok(found),
        }
    }

    pub fn locate_unaided(&self, set: &[u32]) -> Result<Option<Justification>, Stop> {
        let follows = (self.entails)(set)?;
        follows.then(|| self.minimise(set.to_vec())).transpose()
    }

    /// A justification within the suggested set, if the goal does follow from that.
    pub fn confirm(&self, suggested: Option<Vec<u32>>) -> Result<Option<Justification>, Stop> {
        match suggested {
            Some(set) if self.test(&set)? == Some(true) => self.prune(set).map(Some),
            _ => Ok(None),
        }
    }

    /// Up to `max` justifications among the candidates, of which one is known.
    fn extend(&self, first: Justification, candidates: &[u32], max: usize) -> Result<Found, Stop> {
        let mut found = vec![first];
        // Each path is a sorted set of premises to do without. At a dead end the goal is lost.
        let (mut paths, mut seen) = (VecDeque::from([Vec::new()]), FxHashSet::default());
        let (mut dead_ends, mut is_sure) = (Vec::<Vec<u32>>::new(), true);
        while found.len() < max
            && self.monitor.check().is_ok()
            && let Some(path) = paths.pop_front()
        {
            let is_dropped = |premise: &u32| path.binary_search(premise).is_ok();
            if dead_ends.iter().any(|end| end.iter().all(is_dropped)) {
                continue;
            }
            let intact = |one: &Justification| !one.premises.iter().any(is_dropped);
            let mut at = found.iter().position(intact);
            if at.is_none() {
                let rest = Vec::from_iter(candidates.iter().copied().filter(|it| !is_dropped(it)));
                match self.locate(&rest) {
                    Ok(Some(one)) => {
                        at = Some(found.len());
                        found.push(one);
                    }
                    Ok(None) => dead_ends.push(path.clone()),
                    Err(Stop::Undecided(_)) => is_sure = false,
                    Err(Stop::Interrupted) => {
                        is_sure = false;
                        break;
                    }
                    Err(stop) => return Err(stop),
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
        Ok(Found {
            is_exhaustive: is_sure && (paths.is_empty() || found[0].premises.is_empty()),
            justifications: found,
        })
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
        if has_doubt.get() {
            return self.prune(needed);
        }
        Ok(Justification {
            premises: needed,
            is_minimal: true,
        })
    }

    /// Minimises a set that entails the goal and of which most is needed, with about one test for
    /// each premise. After a premise that could go, twice as many are tried at once.
    pub fn prune(&self, mut set: Vec<u32>) -> Result<Justification, Stop> {
        let (mut at, mut run, mut has_doubt) = (0, 1, false);
        while at < set.len() {
            let end = set.len().min(at + run);
            let rest = [&set[..at], &set[end..]].concat();
            match self.test(&rest)? {
                Some(true) => {
                    (set, run) = (rest, 2 * run);
                    // A premise that was kept for want of an answer is tried again.
                    at = if std::mem::take(&mut has_doubt) {
                        0
                    } else {
                        at
                    };
                }
                _ if end - at > 1 => run = 1,
                answer => {
                    has_doubt |= answer.is_none();
                    (at, run) = (at + 1, 1);
                }
            }
        }
        Ok(Justification {
            premises: set,
            is_minimal: !has_doubt,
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
