//! Dropping the detours of an automaton along roles that only ever label loops.
//!
//! A class gets into a chain by a role of its own: `Neuron ≡ ∃n.Self` and `n ∘ partOf ⊑ near`. Where
//! `partOf ⊑ near` holds too, the states after `n` find nothing that the others miss, but every
//! neuron would carry them, and send them on.
//!
//! A state `p` *simulates* `q` if it accepts where `q` does, and answers each step of `q` so that the
//! same holds afterwards (Bustan and Grumberg 2003, "Simulation-based minimization"). Here a step
//! along a loop stays at its node, so `p` may also answer it by doing nothing.

use fixedbitset::FixedBitSet;

use super::Automaton;

/// The relation takes time in the fourth power of the states, so larger automata stay as they are.
const MAX_STATES: usize = 64;

impl Automaton {
    /// An automaton that joins the same nodes in every graph whose edges with a role of `looping`
    /// are loops. `None` if it would be no smaller.
    ///
    /// It lacks each step along a loop from `p` to a state `q` that `p` simulates. By induction on
    /// the length of a run from `q`, `p` still accepts wherever that run ends: simulation is
    /// transitive, so where the answer to a step was dropped, doing nothing is an answer too.
    pub fn without_detours(&self, looping: &FixedBitSet) -> Option<Self> {
        let mut steps = self.states.iter().flat_map(|state| &state.steps);
        if self.states.len() > MAX_STATES || steps.all(|(_, roles)| roles.is_disjoint(looping)) {
            return None;
        }
        let simulated = self.simulation(looping);
        let mut states = self.states.clone();
        for (state, simulated) in states.iter_mut().zip(simulated) {
            state.steps.retain_mut(|(to, roles)| {
                if simulated >> *to & 1 == 1 {
                    roles.difference_with(looping);
                }
                !roles.is_clear()
            });
        }
        Some(Self { states }.reduced()).filter(|it| it.states.len() < self.states.len())
    }

    /// For each state, a bit for each state that it simulates.
    fn simulation(&self, looping: &FixedBitSet) -> Vec<u64> {
        let states = &self.states;
        let mut simulated = vec![u64::MAX; states.len()];
        let (mut unanswered, mut has_changed) = (FixedBitSet::new(), true);
        while std::mem::take(&mut has_changed) {
            for (p, q) in (0..states.len()).flat_map(|p| (0..states.len()).map(move |q| (p, q))) {
                let simulates = |p: usize, q: usize| simulated[p] >> q & 1 == 1;
                let is_answered = |(to, roles): &(usize, FixedBitSet)| {
                    unanswered.clone_from(roles);
                    if simulates(p, *to) {
                        unanswered.difference_with(looping);
                    }
                    let answers = states[p].steps.iter().filter(|it| simulates(it.0, *to));
                    answers.for_each(|it| unanswered.difference_with(&it.1));
                    unanswered.is_clear()
                };
                if simulates(p, q)
                    && (states[q].accepting && !states[p].accepting
                        || !states[q].steps.iter().all(is_answered))
                {
                    simulated[p] &= !(1 << q);
                    has_changed = true;
                }
            }
        }
        simulated
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::State;
    use super::*;

    const NODES: usize = 4;
    /// Of the roles, the first two label loops only.
    const ROLES: usize = 4;

    fn roles(members: impl IntoIterator<Item = usize>) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(ROLES);
        set.extend(members);
        set
    }

    fn automaton(rng: &mut Rng) -> Automaton {
        let size = rng.usize(2..6);
        let state = |number: usize| {
            let steps = (0..size).map(|to| (to, roles((0..ROLES).filter(|_| rng.u8(..4) == 0))));
            State {
                steps: steps.filter(|it| !it.1.is_clear()).collect(),
                accepting: number > 0 && rng.bool(),
            }
        };
        let states = (0..size).map(state).collect();
        Automaton { states }.reduced()
    }

    /// The nodes at which the paths from node 0 are accepted.
    fn ends(automaton: &Automaton, edges: &[(usize, usize, usize)]) -> [bool; NODES] {
        let (mut reached, mut next, mut ends) = (vec![(0, 0)], 0, [false; NODES]);
        while let Some(&(node, state)) = reached.get(next) {
            let state = &automaton.states[state];
            (next, ends[node]) = (next + 1, ends[node] || state.accepting);
            for &(_, role, far) in edges.iter().filter(|it| it.0 == node) {
                for (to, _) in state.steps.iter().filter(|it| it.1.contains(role)) {
                    reached.extend((!reached.contains(&(far, *to))).then_some((far, *to)));
                }
            }
        }
        ends
    }

    #[test]
    fn the_same_nodes_are_joined_without_the_detours() {
        let (mut rng, mut shortened) = (Rng::with_seed(0), 0);
        for _ in 0..20_000 {
            let whole = automaton(&mut rng);
            let Some(shorter) = whole.without_detours(&roles([0, 1])) else {
                continue;
            };
            shortened += 1;
            for _ in 0..30 {
                let edges = [(); 7].map(|()| match (rng.usize(..NODES), rng.usize(..ROLES)) {
                    (node, role @ 0..2) => (node, role, node),
                    (node, role) => (node, role, rng.usize(..NODES)),
                });
                assert_eq!(ends(&whole, &edges), ends(&shorter, &edges), "{whole:?}");
            }
        }
        assert!(shortened > 200);
    }
}
