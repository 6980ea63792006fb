//! Finite automata over roles, kept small.
//!
//! Embedding one role's automaton in another's multiplies states at every level of the role
//! hierarchy, so each is reduced as soon as it is built: states that behave alike are merged, and
//! the minimal deterministic automaton is taken instead where it is no larger.

mod loops;

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

/// The outgoing transitions of a state: each target once, in order, with the roles that lead there.
type Steps = Vec<(usize, FixedBitSet)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub accepting: bool,
    pub steps: Steps,
}

/// An automaton without ε-transitions that starts in state 0. Every other state lies on an
/// accepting path, and the empty word is never accepted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Automaton {
    pub states: Vec<State>,
}

fn gather<'a>(steps: impl Iterator<Item = (usize, &'a FixedBitSet)>) -> Steps {
    let mut by_target: BTreeMap<usize, FixedBitSet> = BTreeMap::new();
    for (to, roles) in steps {
        by_target.entry(to).or_default().union_with(roles);
    }
    by_target.into_iter().collect()
}

impl Automaton {
    /// Keeps the start, and the states that lie on an accepting path.
    fn trimmed(&self) -> Self {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            state
                .steps
                .iter()
                .for_each(|(to, _)| sources[*to].push(from));
        }
        let mut useful = FixedBitSet::with_capacity(self.states.len());
        let mut stack: Vec<usize> = (0..self.states.len())
            .filter(|&state| self.states[state].accepting)
            .collect();
        while let Some(state) = stack.pop() {
            if !useful.put(state) {
                stack.extend(&sources[state]);
            }
        }
        let mut numbers = FxHashMap::from_iter([(0, 0)]);
        let mut order = vec![0];
        let mut states = Vec::new();
        while let Some(state) = order.get(states.len()).map(|&old| &self.states[old]) {
            let steps = state
                .steps
                .iter()
                .filter(|(to, _)| useful[*to])
                .map(|(to, roles)| {
                    let number = *numbers.entry(*to).or_insert_with(|| {
                        order.push(*to);
                        order.len() - 1
                    });
                    (number, roles)
                });
            states.push(State {
                accepting: state.accepting,
                steps: gather(steps),
            });
        }
        Self { states }
    }

    /// Merges the states that `views` cannot tell apart: its coarsest bisimulation.
    fn quotient(&self, views: &[State]) -> Self {
        let mut blocks = vec![0; views.len()];
        let mut count = 1;
        loop {
            let mut numbers = FxHashMap::default();
            let refined = views.iter().zip(&blocks).map(|(view, &block)| {
                let steps = gather(view.steps.iter().map(|(to, roles)| (blocks[*to], roles)));
                let next = numbers.len();
                *numbers
                    .entry((block, view.accepting, steps))
                    .or_insert(next)
            });
            blocks = refined.collect();
            if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
                break;
            }
        }
        let mut members = vec![Vec::new(); count];
        for (state, &block) in self.states.iter().zip(&blocks) {
            members[block].push(state);
        }
        let states = members.iter().map(|members| {
            let steps = members.iter().flat_map(|state| &state.steps);
            State {
                accepting: members.iter().any(|state| state.accepting),
                steps: gather(steps.map(|(to, roles)| (blocks[*to], roles))),
            }
        });
        Self {
            states: states.collect(),
        }
    }

    /// Merges states with the same future, then those with the same past.
    fn merged(&self) -> Self {
        let forward = self.quotient(&self.states);
        let mut reversed = vec![State::default(); forward.states.len()];
        reversed[0].accepting = true;
        for (from, state) in forward.states.iter().enumerate() {
            state
                .steps
                .iter()
                .for_each(|(to, roles)| reversed[*to].steps.push((from, roles.clone())));
        }
        forward.quotient(&reversed)
    }

    /// The subset construction, given up past `limit` states.
    fn determinised(&self, limit: usize) -> Option<Self> {
        let mut subsets = vec![vec![0]];
        let mut numbers = FxHashMap::from_iter([(vec![0], 0)]);
        let mut states = Vec::new();
        while let Some(subset) = subsets.get(states.len()) {
            if subsets.len() > limit {
                return None;
            }
            let accepting = subset.iter().any(|&state| self.states[state].accepting);
            let steps = subset.iter().flat_map(|&state| &self.states[state].steps);
            let steps = gather(steps.map(|(to, roles)| (*to, roles)));
            let width = steps.first().map_or(0, |(_, roles)| roles.len());
            let mut targets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for (to, roles) in &steps {
                roles
                    .ones()
                    .for_each(|role| targets.entry(role).or_default().push(*to));
            }
            let mut steps: BTreeMap<usize, FixedBitSet> = BTreeMap::new();
            for (role, target) in targets {
                let number = *numbers.entry(target).or_insert_with_key(|target| {
                    subsets.push(target.clone());
                    subsets.len() - 1
                });
                steps
                    .entry(number)
                    .or_insert_with(|| FixedBitSet::with_capacity(width))
                    .insert(role);
            }
            states.push(State {
                accepting,
                steps: steps.into_iter().collect(),
            });
        }
        Some(Self { states })
    }

    /// An automaton that accepts at the same nodes when started at every node, given that every
    /// edge whose role is in `covered` leads to an accepted node anyway.
    pub fn started_everywhere(&self, covered: &FixedBitSet) -> Self {
        let end = self.states.len();
        let split = self.states.iter().map(|state| {
            let onward = state.steps.iter().filter(|(to, _)| *to != 0);
            let last = state
                .steps
                .iter()
                .filter(|(to, _)| self.states[*to].accepting);
            let steps = onward
                .map(|(to, roles)| (*to, roles))
                .chain(last.map(|(_, roles)| (end, roles)));
            State {
                accepting: false,
                steps: gather(steps),
            }
        });
        let mut states: Vec<State> = split.collect();
        let first_steps = states[0].steps.clone();
        for state in &mut states[1..] {
            state.steps.retain_mut(|(to, roles)| {
                let from_start = first_steps.iter().filter(|(target, _)| target == to);
                from_start.for_each(|(_, taken)| roles.difference_with(taken));
                if *to == end {
                    roles.difference_with(covered);
                }
                !roles.is_clear()
            });
        }
        states.push(State {
            accepting: true,
            steps: Vec::new(),
        });
        Self { states }.reduced()
    }

    fn reduced(&self) -> Self {
        let merged = self.trimmed().merged();
        match merged
            .determinised(8 * merged.states.len())
            .map(|dfa| dfa.quotient(&dfa.states))
        {
            Some(minimal) if minimal.states.len() <= merged.states.len() => minimal,
            _ => merged,
        }
    }
}

/// An automaton with ε-transitions, from [`Builder::START`] to [`Builder::END`].
pub(super) struct Builder {
    steps: Vec<Steps>,
    jumps: Vec<Vec<usize>>,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            steps: vec![Vec::new(); 2],
            jumps: vec![Vec::new(); 2],
        }
    }
}

impl Builder {
    pub const START: usize = 0;
    pub const END: usize = 1;

    pub fn step(&mut self, from: usize, roles: FixedBitSet, to: usize) {
        if !roles.is_clear() {
            self.steps[from].push((to, roles));
        }
    }

    /// Links `from` to `to` through a copy of each part in turn.
    pub fn path<'a>(&mut self, from: usize, parts: impl Iterator<Item = &'a Automaton>, to: usize) {
        let mut ends = vec![from];
        for part in parts {
            let base = self.steps.len();
            ends.drain(..).for_each(|end| self.jumps[end].push(base));
            for (number, state) in part.states.iter().enumerate() {
                let steps = state
                    .steps
                    .iter()
                    .map(|(to, roles)| (base + to, roles.clone()));
                self.steps.push(steps.collect());
                self.jumps.push(Vec::new());
                ends.extend(state.accepting.then_some(base + number));
            }
        }
        ends.into_iter().for_each(|end| self.jumps[end].push(to));
    }

    pub fn finish(self) -> Automaton {
        let states = (0..self.steps.len()).map(|state| {
            let mut closure = FixedBitSet::with_capacity(self.steps.len());
            let mut stack = vec![state];
            while let Some(state) = stack.pop() {
                if !closure.put(state) {
                    stack.extend(&self.jumps[state]);
                }
            }
            let steps = closure.ones().flat_map(|state| &self.steps[state]);
            State {
                accepting: closure[Self::END],
                steps: gather(steps.map(|(to, roles)| (*to, roles))),
            }
        });
        Automaton {
            states: states.collect(),
        }
        .reduced()
    }
}
