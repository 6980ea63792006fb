//! A conflict-driven search for a set of facts that is closed under some rules.
//!
//! Unlike a SAT solver it leaves a fact false until a rule asks for it, so a call costs what the set
//! that it finds costs, however many atoms the knowledge base has. A failure names the assumptions
//! that it rests on, as a rule that they break.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::facts::{Fact, Rule, Rules};
use crate::monitor::{Interrupted, Monitor};

/// What a search runs under. It must give the same answers for as long as the search lives.
pub(super) struct Context<'a> {
    pub rules: &'a Rules,
    /// The value of each fact that the search has no say in.
    pub given: &'a dyn Fn(Fact) -> Option<bool>,
    pub monitor: &'a Monitor,
}

struct Entry {
    fact: Fact,
    value: bool,
    level: usize,
    /// None for an assumption or a decision.
    reason: Option<Arc<Rule>>,
}

/// How far the lists had come when a decision was made.
struct Level {
    trail: usize,
    choices: usize,
    chosen: usize,
}

#[derive(Default)]
pub(super) struct Search {
    trail: Vec<Entry>,
    positions: FxHashMap<Fact, usize>,
    propagated: usize,
    levels: Vec<Level>,
    /// Rules whose body holds and whose head left a choice; the first `chosen` are satisfied.
    choices: Vec<Arc<Rule>>,
    chosen: usize,
    /// The rules that were added or learned.
    own: Rules,
    added: Vec<Arc<Rule>>,
    /// Each fact as it became true, or ceased to be.
    pub changes: Vec<(Fact, bool)>,
}

impl Search {
    /// Call this before the first run, with no fact both ways.
    pub fn assume(&mut self, fact: Fact, value: bool) {
        if !self.positions.contains_key(&fact) {
            self.assign(fact, value, None);
        }
    }

    /// A run may undo the work of a rule that came late, so the caller checks each result afresh.
    pub fn add(&mut self, rule: Rule) {
        self.added.push(Arc::new(rule));
    }

    pub fn holds(&self, fact: Fact) -> bool {
        self.positions
            .get(&fact)
            .is_some_and(|&at| self.trail[at].value)
    }

    pub fn facts(&self) -> impl Iterator<Item = Fact> {
        self.trail
            .iter()
            .filter(|entry| entry.value)
            .map(|entry| entry.fact)
    }

    /// Closes the facts under the rules, or gives a rule that follows from them and that the
    /// assumptions and the given facts break.
    pub fn run(&mut self, context: &Context) -> Result<Result<(), Rule>, Interrupted> {
        let derivable = |fact| (context.given)(fact).is_none();
        for step in 0usize.. {
            if step % 1024 == 0 {
                context.monitor.check()?;
            }
            let outcome = if self.propagated < self.trail.len() {
                self.propagate(context)
            } else if let Some(rule) = self.added.pop() {
                self.own.add(&rule, derivable);
                self.apply(&rule, context)
            } else if let Some(rule) = self.choices.get(self.chosen).cloned() {
                self.choose(&rule, context)
            } else {
                break;
            };
            if let Err(broken) = outcome
                && let Err(core) = self.learn(&broken, context)
            {
                return Ok(Err(core));
            }
        }
        Ok(Ok(()))
    }

    fn value(&self, fact: Fact, context: &Context) -> Option<bool> {
        (context.given)(fact).or_else(|| Some(self.trail[*self.positions.get(&fact)?].value))
    }

    fn assign(&mut self, fact: Fact, value: bool, reason: Option<Arc<Rule>>) {
        self.positions.insert(fact, self.trail.len());
        self.trail.push(Entry {
            fact,
            value,
            level: self.levels.len(),
            reason,
        });
        self.changes.extend(value.then_some((fact, true)));
    }

    fn propagate(&mut self, context: &Context) -> Result<(), Arc<Rule>> {
        let Entry { fact, value, .. } = self.trail[self.propagated];
        self.propagated += 1;
        if value {
            for rule in context.rules.with(fact) {
                self.apply(rule, context)?;
            }
            for index in 0..self.own.with(fact).len() {
                self.apply(&Arc::clone(&self.own.with(fact)[index]), context)?;
            }
        }
        Ok(())
    }

    /// The first two facts of the head that are still open, or none if the head holds.
    fn options(&self, rule: &Rule, context: &Context) -> Option<[Option<Fact>; 2]> {
        let mut open = [None; 2];
        for &fact in &rule.head {
            match self.value(fact, context) {
                Some(true) => return None,
                Some(false) => {}
                None if open[0].is_none() => open[0] = Some(fact),
                None => open[1] = open[1].or(Some(fact)),
            }
        }
        Some(open)
    }

    fn apply(&mut self, rule: &Arc<Rule>, context: &Context) -> Result<(), Arc<Rule>> {
        if rule
            .body
            .iter()
            .all(|&fact| self.value(fact, context) == Some(true))
        {
            match self.options(rule, context) {
                None => {}
                Some([None, _]) => return Err(Arc::clone(rule)),
                Some([Some(only), None]) => self.assign(only, true, Some(Arc::clone(rule))),
                Some(_) => self.choices.push(Arc::clone(rule)),
            }
        }
        Ok(())
    }

    fn choose(&mut self, rule: &Arc<Rule>, context: &Context) -> Result<(), Arc<Rule>> {
        match self.options(rule, context) {
            None => self.chosen += 1,
            Some([Some(first), Some(_)]) => {
                let (trail, choices) = (self.trail.len(), self.choices.len());
                self.levels.push(Level {
                    trail,
                    choices,
                    chosen: self.chosen,
                });
                self.assign(first, true, None);
            }
            Some(_) => self.apply(rule, context)?,
        }
        Ok(())
    }

    /// Resolves back to the first unique implication point and jumps there, or to the assumptions.
    fn learn(&mut self, broken: &Rule, context: &Context) -> Result<(), Rule> {
        let mut learned = Rule::default();
        let mut involved = BTreeSet::new();
        self.involve(broken.facts(), &mut involved, &mut learned, context);
        let record = |learned: &mut Rule, entry: &Entry| match entry.value {
            true => learned.body.push(entry.fact),
            false => learned.head.push(entry.fact),
        };
        while let Some(last) = involved.pop_last() {
            let entry = &self.trail[last];
            let below = involved.last().map_or(0, |&at| self.trail[at].level);
            if below < entry.level {
                let (fact, value) = (entry.fact, !entry.value);
                involved
                    .iter()
                    .chain([&last])
                    .for_each(|&at| record(&mut learned, &self.trail[at]));
                let learned = Arc::new(learned);
                self.own
                    .add(&learned, |fact| (context.given)(fact).is_none());
                self.jump_back(below);
                self.assign(fact, value, Some(learned));
                return Ok(());
            }
            match &entry.reason {
                Some(reason) => {
                    let causes = reason.facts().filter(|&fact| fact != entry.fact);
                    self.involve(causes, &mut involved, &mut learned, context);
                }
                None => record(&mut learned, entry),
            }
        }
        Err(learned)
    }

    fn involve(
        &self,
        facts: impl Iterator<Item = Fact>,
        involved: &mut BTreeSet<usize>,
        learned: &mut Rule,
        context: &Context,
    ) {
        for fact in facts {
            match (context.given)(fact) {
                Some(true) => learned.require(fact),
                Some(false) => learned.allow(fact),
                None => _ = involved.insert(self.positions[&fact]),
            }
        }
    }

    fn jump_back(&mut self, level: usize) {
        let Level {
            trail,
            choices,
            chosen,
        } = self.levels[level];
        self.levels.truncate(level);
        for entry in self.trail.drain(trail..).rev() {
            self.positions.remove(&entry.fact);
            self.changes
                .extend(entry.value.then_some((entry.fact, false)));
        }
        self.propagated = trail;
        self.choices.truncate(choices);
        self.chosen = chosen;
    }
}
