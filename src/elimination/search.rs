//! A conflict-driven search for a set of propositions that is closed under some sequents.
//!
//! Unlike a SAT solver it leaves a proposition false until a sequent asks for it, so a call costs what the set
//! that it finds costs, however many atoms the knowledge base has. A failure names the assumptions
//! that it rests on, as a sequent that they break.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::propositions::{Proposition, Sequent, Sequents};
use crate::monitor::{Interrupted, Monitor};

/// What a search runs under. It must give the same answers for as long as the search lives.
pub(super) struct Background<'a> {
    pub sequents: &'a Sequents,
    /// The value of each proposition that the search has no say in.
    pub given: &'a dyn Fn(Proposition) -> Option<bool>,
    pub monitor: &'a Monitor,
}

struct Entry {
    proposition: Proposition,
    value: bool,
    level: usize,
    /// None for an assumption or a decision.
    reason: Option<Arc<Sequent>>,
}

/// How far the lists had come when a decision was made.
struct Level {
    trail: usize,
    choices: usize,
    chosen: usize,
    avoided: usize,
}

#[derive(Default)]
pub(super) struct Search {
    trail: Vec<Entry>,
    positions: FxHashMap<Proposition, usize>,
    propagated: usize,
    levels: Vec<Level>,
    /// Sequents whose body holds and whose head left a choice; the first `chosen` are satisfied.
    choices: Vec<Arc<Sequent>>,
    chosen: usize,
    /// Propositions to make false, before any other choice; the first `avoided` have a value.
    unwanted: Vec<Proposition>,
    avoided: usize,
    /// The sequents that were added or learned.
    own: Sequents,
    added: Vec<Arc<Sequent>>,
    /// Each proposition as it became true, or ceased to be.
    pub changes: Vec<(Proposition, bool)>,
}

impl Search {
    /// Call this before the first run, with no proposition both ways.
    pub fn assume(&mut self, proposition: Proposition, value: bool) {
        if !self.positions.contains_key(&proposition) {
            self.assign(proposition, value, None);
        }
    }

    /// Has the search leave `proposition` false if it can.
    pub fn avoid(&mut self, proposition: Proposition) {
        self.unwanted.push(proposition);
    }

    /// A run may undo the work of a sequent that came late, so the caller checks each result afresh.
    pub fn add(&mut self, sequent: Sequent) {
        self.added.push(Arc::new(sequent));
    }

    pub fn holds(&self, proposition: Proposition) -> bool {
        self.positions
            .get(&proposition)
            .is_some_and(|&at| self.trail[at].value)
    }

    pub fn propositions(&self) -> impl Iterator<Item = Proposition> {
        self.trail
            .iter()
            .filter(|entry| entry.value)
            .map(|entry| entry.proposition)
    }

    /// Closes the propositions under the sequents, or gives a sequent that follows from them and that the
    /// assumptions and the given propositions break.
    pub fn run(&mut self, background: &Background) -> Result<Result<(), Sequent>, Interrupted> {
        let derivable = |proposition| (background.given)(proposition).is_none();
        for step in 0usize.. {
            if step % 1024 == 0 {
                background.monitor.check()?;
            }
            let outcome = if self.propagated < self.trail.len() {
                self.propagate(background)
            } else if let Some(sequent) = self.added.pop() {
                self.own.add(&sequent, derivable);
                self.apply(&sequent, background)
            } else if let Some(&unwanted) = self.unwanted.get(self.avoided) {
                if !self.positions.contains_key(&unwanted) {
                    self.decide(unwanted, false);
                }
                self.avoided += 1;
                Ok(())
            } else if let Some(sequent) = self.choices.get(self.chosen).cloned() {
                self.choose(&sequent, background)
            } else {
                break;
            };
            if let Err(broken) = outcome
                && let Err(core) = self.learn(&broken, background)
            {
                return Ok(Err(core));
            }
        }
        Ok(Ok(()))
    }

    fn value(&self, proposition: Proposition, background: &Background) -> Option<bool> {
        (background.given)(proposition)
            .or_else(|| Some(self.trail[*self.positions.get(&proposition)?].value))
    }

    fn assign(&mut self, proposition: Proposition, value: bool, reason: Option<Arc<Sequent>>) {
        self.positions.insert(proposition, self.trail.len());
        self.trail.push(Entry {
            proposition,
            value,
            level: self.levels.len(),
            reason,
        });
        self.changes.extend(value.then_some((proposition, true)));
    }

    fn decide(&mut self, proposition: Proposition, value: bool) {
        self.levels.push(Level {
            trail: self.trail.len(),
            choices: self.choices.len(),
            chosen: self.chosen,
            avoided: self.avoided,
        });
        self.assign(proposition, value, None);
    }

    fn propagate(&mut self, background: &Background) -> Result<(), Arc<Sequent>> {
        let Entry {
            proposition, value, ..
        } = self.trail[self.propagated];
        self.propagated += 1;
        if value {
            for sequent in background.sequents.with(proposition) {
                self.apply(sequent, background)?;
            }
            for index in 0..self.own.with(proposition).len() {
                self.apply(&Arc::clone(&self.own.with(proposition)[index]), background)?;
            }
        }
        Ok(())
    }

    /// The first two propositions of the head that are still open, or none if the head holds.
    fn options(
        &self,
        sequent: &Sequent,
        background: &Background,
    ) -> Option<[Option<Proposition>; 2]> {
        let mut open = [None; 2];
        for &proposition in &sequent.head {
            match self.value(proposition, background) {
                Some(true) => return None,
                Some(false) => {}
                None if open[0].is_none() => open[0] = Some(proposition),
                None => open[1] = open[1].or(Some(proposition)),
            }
        }
        Some(open)
    }

    fn apply(
        &mut self,
        sequent: &Arc<Sequent>,
        background: &Background,
    ) -> Result<(), Arc<Sequent>> {
        if sequent
            .body
            .iter()
            .all(|&proposition| self.value(proposition, background) == Some(true))
        {
            match self.options(sequent, background) {
                None => {}
                Some([None, _]) => return Err(Arc::clone(sequent)),
                Some([Some(only), None]) => self.assign(only, true, Some(Arc::clone(sequent))),
                Some(_) => self.choices.push(Arc::clone(sequent)),
            }
        }
        Ok(())
    }

    fn choose(
        &mut self,
        sequent: &Arc<Sequent>,
        background: &Background,
    ) -> Result<(), Arc<Sequent>> {
        match self.options(sequent, background) {
            None => self.chosen += 1,
            Some([Some(first), Some(_)]) => self.decide(first, true),
            Some(_) => self.apply(sequent, background)?,
        }
        Ok(())
    }

    /// Resolves back to the first unique implication point and jumps there, or to the assumptions.
    ///
    /// `broken` must have a true body and a false head. Its latest proposition is replaced by the
    /// causes of that, until one is alone on its level: the others then force its opposite. If only
    /// assumptions are left, they and the given propositions make the sequent that is returned.
    fn learn(&mut self, broken: &Sequent, background: &Background) -> Result<(), Sequent> {
        let mut learned = Sequent::default();
        let mut involved = BTreeSet::new();
        self.involve(
            broken.propositions(),
            &mut involved,
            &mut learned,
            background,
        );
        let record = |learned: &mut Sequent, entry: &Entry| match entry.value {
            true => learned.body.push(entry.proposition),
            false => learned.head.push(entry.proposition),
        };
        while let Some(last) = involved.pop_last() {
            let entry = &self.trail[last];
            let below = involved.last().map_or(0, |&at| self.trail[at].level);
            if below < entry.level {
                let (proposition, value) = (entry.proposition, !entry.value);
                involved
                    .iter()
                    .chain([&last])
                    .for_each(|&at| record(&mut learned, &self.trail[at]));
                let learned = Arc::new(learned);
                self.own.add(&learned, |proposition| {
                    (background.given)(proposition).is_none()
                });
                self.jump_back(below);
                self.assign(proposition, value, Some(learned));
                return Ok(());
            }
            match &entry.reason {
                Some(reason) => {
                    let causes = reason
                        .propositions()
                        .filter(|&proposition| proposition != entry.proposition);
                    self.involve(causes, &mut involved, &mut learned, background);
                }
                None => record(&mut learned, entry),
            }
        }
        Err(learned)
    }

    fn involve(
        &self,
        propositions: impl Iterator<Item = Proposition>,
        involved: &mut BTreeSet<usize>,
        learned: &mut Sequent,
        background: &Background,
    ) {
        for proposition in propositions {
            match (background.given)(proposition) {
                Some(true) => learned.require(proposition),
                Some(false) => learned.allow(proposition),
                None => _ = involved.insert(self.positions[&proposition]),
            }
        }
    }

    fn jump_back(&mut self, level: usize) {
        let Level {
            trail,
            choices,
            chosen,
            avoided,
        } = self.levels[level];
        self.levels.truncate(level);
        for entry in self.trail.drain(trail..).rev() {
            self.positions.remove(&entry.proposition);
            self.changes
                .extend(entry.value.then_some((entry.proposition, false)));
        }
        self.propagated = trail;
        self.choices.truncate(choices);
        (self.chosen, self.avoided) = (chosen, avoided);
    }
}
