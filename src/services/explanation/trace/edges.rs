//! The rules along links: universals, by their roles' automata, and maximum cardinalities.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::store::{BOTTOM, ConclusionId, Condition, ContextId, Ground, Item, Link, Step};
use super::{Theory, Tracer};
use crate::dl::{Automata, Concept, Role, Shape};
use crate::monitor::Stop;

/// A state of one role's automaton.
struct Stage {
    role: Role,
    is_accepting: bool,
    /// How far on in the numbering each next state is, and the edge roles that lead there.
    steps: Rc<[(i32, FixedBitSet)]>,
}

/// The universals that the search has met. Each has an [`Item::State`] for each of its stages.
pub(super) struct Universals<'a> {
    automata: Automata<'a>,
    stages: Vec<Stage>,
    stages_of: FxHashMap<Role, std::ops::Range<u32>>,
    /// By state, its stage and its universal's target.
    states: Vec<(u32, Item)>,
    starts: FxHashMap<(Role, Item), u32>,
    /// By edge role, the universals of every element that follow it, as conclusions of their starts.
    global: FxHashMap<Role, Rc<[ConclusionId]>>,
    global_limits: Vec<ConclusionId>,
}

impl<'a> Universals<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        Self {
            automata: Automata::new(&theory.rbox, &theory.edge_roles),
            stages: Vec::new(),
            stages_of: FxHashMap::default(),
            states: Vec::new(),
            starts: FxHashMap::default(),
            global: FxHashMap::default(),
            global_limits: Vec::new(),
        }
    }

    fn stage(&self, state: u32) -> &Stage {
        &self.stages[self.states[state as usize].0 as usize]
    }

    fn follows(&self, stage: u32, edge: Role) -> bool {
        let mut steps = self.stages[stage as usize].steps.iter();
        steps.any(|(_, roles)| roles.contains(edge.index()))
    }

    /// The states that an edge leads to from an item, and the ground for that step.
    fn after(&self, item: Item, edge: Role) -> (SmallVec<[Item; 2]>, Ground) {
        let Item::State(state) = item else {
            // A predecessor of ⊥ is ⊥.
            return (smallvec![BOTTOM], Ground::Logic);
        };
        let stage = self.stage(state);
        let steps = stage.steps.iter().filter(|it| it.1.contains(edge.index()));
        let states = steps.map(|it| Item::State(state.wrapping_add_signed(it.0)));
        (states.collect(), Ground::Edge(stage.role, edge))
    }
}

impl Tracer<'_> {
    /// The first state of `∀role.target`, unless no edge leads on from there.
    pub(super) fn universal(&mut self, role: Role, target: Item) -> Result<Option<Item>, Stop> {
        let all = &mut self.universals;
        if !all.stages_of.contains_key(&role) {
            let first = all.stages.len() as u32;
            let states = match all.automata.of(role, self.monitor) {
                Err(Stop::Undecided(_)) => &[][..],
                automaton => &automaton?.states,
            };
            all.stages.extend((0..).zip(states).map(|(from, state)| {
                let steps = state.steps.iter();
                Stage {
                    role,
                    is_accepting: state.accepting,
                    steps: steps.map(|it| (it.0 as i32 - from, it.1.clone())).collect(),
                }
            }));
            all.stages_of.insert(role, first..all.stages.len() as u32);
        }
        let stages = all.stages_of[&role].clone();
        Ok((stages.len() > 1).then(|| {
            Item::State(*all.starts.entry((role, target)).or_insert_with(|| {
                all.states.extend(stages.clone().map(|it| (it, target)));
                (all.states.len() - stages.len()) as u32
            }))
        }))
    }

    /// Domains and ranges are many, so they are kept by edge role, and not in each context.
    pub(super) fn file_global_restrictions(&mut self) -> Result<(), Stop> {
        let mut by_edge = FxHashMap::<Role, Vec<ConclusionId>>::default();
        for &(concept, source) in &self.theory.global {
            let step = Step(Condition::NONE, Ground::Axiom(source), &[]);
            let &Shape::AtLeast(1, role, filler) = self.theory.concepts.shape(concept) else {
                let limit = self.store.note(Item::Asserted(concept), step);
                self.universals.global_limits.push(limit);
                continue;
            };
            if let Some(start @ Item::State(state)) =
                self.universal(role, Item::Asserted(!filler))?
            {
                let id = self.store.note(start, step);
                let steps = self.universals.stage(state).steps.iter();
                for edge in steps.flat_map(|it| it.1.ones()) {
                    by_edge.entry(Role::at(edge)).or_default().push(id);
                }
            }
        }
        let by_edge = by_edge.into_iter().map(|(edge, all)| (edge, all.into()));
        self.universals.global = by_edge.collect();
        Ok(())
    }

    /// The states of a context, and of every element, that an edge leads on from.
    fn states_for(&self, context: ContextId, edge: Role) -> Vec<ConclusionId> {
        let groups = self.store.contexts[context].states.0.iter();
        let groups = groups.filter(|it| self.universals.follows(it.0, edge));
        let global = self.universals.global.get(&edge).into_iter();
        let all = global.map(|it| &it[..]).chain(groups.map(|it| &it.1[..]));
        all.flatten().copied().collect()
    }

    /// `∃R.C` links to the context of `C`.
    pub(super) fn link(
        &mut self,
        from: ContextId,
        because: ConclusionId,
        role: Role,
        filler: Concept,
    ) -> Result<(), Stop> {
        let (to, link) = (self.context(filler), self.store.links.len() as u32);
        self.store.links.push(Link {
            from,
            role,
            to,
            because,
        });
        self.store.contexts[from].successors.push(role.0, link);
        self.store.contexts[to].predecessors.push(role.0, link);
        for state in self.states_for(from, role) {
            self.send_down(link, state);
        }
        let mut answers = self.states_for(to, role.inverse());
        answers.retain(|&it| self.store[it].condition.is_none());
        for answer in answers.into_iter().chain(self.store.certain(to, BOTTOM)) {
            self.receive(link, answer, &[]);
        }
        let limits = [
            &self.universals.global_limits,
            &self.store.contexts[from].limits,
        ];
        for limit in Vec::from_iter(limits.into_iter().flatten().copied()) {
            self.count(link, limit)?;
        }
        Ok(())
    }

    pub(super) fn apply_state(&mut self, context: ContextId, id: ConclusionId) {
        let Item::State(state) = self.store[id].item else {
            return;
        };
        let (stage, target) = self.universals.states[state as usize];
        if self.universals.stage(state).is_accepting {
            let step = Step(self.store[id].condition, Ground::Logic, &[id]);
            self.store.conclude(context, target, step);
        }
        if self.universals.stage(state).steps.is_empty() {
            return;
        }
        let own = &mut self.store.contexts[context];
        own.states.push(stage, id);
        let groups = own.successors.0.iter();
        let groups = groups.filter(|it| self.universals.follows(stage, Role(it.0)));
        for link in Vec::from_iter(groups.flat_map(|it| &it.1).copied()) {
            self.send_down(link, id);
        }
        for (role, because) in self.store.contexts[context].loops.clone() {
            self.go_round(context, role, [because, id]);
        }
        self.send_up(context, id);
    }

    /// `∃R.Self ⊓ ∀R.C ⊑ C`
    pub(super) fn add_loop(&mut self, context: ContextId, because: ConclusionId, role: Role) {
        for role in [role, role.inverse()] {
            self.store.contexts[context].loops.push((role, because));
            for state in self.states_for(context, role) {
                self.go_round(context, role, [because, state]);
            }
        }
    }

    fn go_round(&mut self, context: ContextId, role: Role, pair: [ConclusionId; 2]) {
        let (states, ground) = self.universals.after(self.store[pair[1]].item, role);
        for (state, condition) in states.into_iter().zip(self.joint(pair).into_iter().cycle()) {
            (self.store).conclude(context, state, Step(condition, ground, &pair));
        }
    }

    /// `∃R.C ⊓ ∀R.D` makes `D` a hypothesis in the context of `C`. Between two individuals, it is a fact.
    fn send_down(&mut self, id: u32, sender: ConclusionId) {
        let link = self.store.links[id as usize];
        let (states, ground) = self.universals.after(self.store[sender].item, link.role);
        let pair = [link.because, sender];
        let is_definite = [link.from, link.to].map(|it| self.store.contexts[it].is_individual);
        let is_definite =
            is_definite == [true; 2] && pair.iter().all(|&it| self.store[it].condition.is_none());
        for state in states {
            if is_definite {
                (self.store).conclude(link.to, state, Step(Condition::NONE, ground, &pair));
                continue;
            }
            self.store.work += 1;
            let slot = self.store.slot(link.to, state);
            if slot.certain.is_some() {
                continue;
            }
            let uses = slot.uses();
            uses.senders.push((id, sender));
            if uses.senders.len() == 1 {
                let step = Step(Condition::of(state), Ground::Logic, &[]);
                self.store.conclude(link.to, state, step);
            } else {
                for answer in uses.dependants.clone() {
                    self.receive_if_sent(id, answer, (state, sender));
                }
            }
        }
    }

    /// Offers a state, or `⊥`, to the predecessors.
    pub(super) fn send_up(&mut self, context: ContextId, answer: ConclusionId) {
        let (item, condition) = (self.store[answer].item, self.store[answer].condition);
        let Some(&first) = condition.items().first() else {
            let groups = self.store.contexts[context].predecessors.0.iter();
            let groups = groups.filter(|it| {
                !self
                    .universals
                    .after(item, Role(it.0).inverse())
                    .0
                    .is_empty()
            });
            for link in Vec::from_iter(groups.flat_map(|it| &it.1).copied()) {
                self.receive(link, answer, &[]);
            }
            return;
        };
        // Nobody sends a case, and the cases are sorted first.
        if let Item::State(_) = first {
            for &hypothesis in condition.items() {
                (self.store.slot(context, hypothesis).uses().dependants).push(answer);
            }
            for (link, sender) in self.store.slot(context, first).uses().senders.clone() {
                self.receive_if_sent(link, answer, (first, sender));
            }
        }
    }

    /// [`Self::receive`], if the link brings every hypothesis of the answer. It brings this one.
    fn receive_if_sent(&mut self, link: u32, answer: ConclusionId, sent: (Item, ConclusionId)) {
        let mut senders = SmallVec::<[_; 3]>::new();
        let slots = &self.store.contexts[self.store.links[link as usize].to].slots;
        let mut work = 1usize;
        for hypothesis in self.store[answer].condition.items() {
            let all = slots[hypothesis].uses.iter().flat_map(|it| &it.senders);
            let own = all.inspect(|_| work += 1).filter(|it| it.0 == link);
            let best = || own.min_by_key(|it| self.store[it.1].condition.items().len());
            senders.extend(match *hypothesis == sent.0 {
                true => Some(sent.1),
                false => best().map(|it| it.1),
            });
        }
        self.store.work += work.div_ceil(8);
        if senders.len() == self.store[answer].condition.items().len() {
            self.receive(link, answer, &senders);
        }
    }

    /// `∃R.C ⊓ ∀R.H ⊑ D` if `C ⊓ H ⊑ ∀R⁻.D`, where the senders say `∀R.H` for the hypotheses `H`.
    fn receive(&mut self, link: u32, answer: ConclusionId, senders: &[ConclusionId]) {
        let link = self.store.links[link as usize];
        let (items, ground) = (self.universals).after(self.store[answer].item, link.role.inverse());
        let mut condition = Some(self.store[link.because].condition);
        for &sender in senders {
            condition = condition.and_then(|it| it.and(self.store[sender].condition));
        }
        for (item, condition) in items.into_iter().zip(condition.into_iter().cycle()) {
            if self.store.certain(link.from, item).is_some() {
                self.store.work += 1;
                continue;
            }
            let mut premises: SmallVec<[_; 5]> = smallvec![link.because, answer];
            for sender in senders {
                let ground = self.universals.after(self.store[*sender].item, link.role).1;
                let step = Step(condition, ground, std::slice::from_ref(sender));
                premises.push(self.store.note(Item::Recognised(Concept::TOP), step));
            }
            (self.store).conclude(link.from, item, Step(condition, ground, &premises));
        }
    }

    pub(super) fn limit(&mut self, context: ContextId, limit: ConclusionId) -> Result<(), Stop> {
        let own = &mut self.store.contexts[context];
        own.limits.push(limit);
        for link in Vec::from_iter(own.successors.0.iter().flat_map(|it| &it.1).copied()) {
            self.count(link, limit)?;
        }
        Ok(())
    }

    /// For `S ⊑ R`: `≥m S.C ⊓ ≤n R.C ⊑ ⊥` if `m > n`, and `∃S.C ⊓ ≤1 R.⊤ ⊑ ∀R.C`.
    fn count(&mut self, link: u32, limit: ConclusionId) -> Result<(), Stop> {
        let (link, theory) = (self.store.links[link as usize], self.theory);
        let pair = [link.because, limit];
        let bounds = pair.map(|it| match self.store[it].item {
            Item::Asserted(concept) => theory.concepts.shape(concept),
            _ => &Shape::Top,
        });
        let [
            &Shape::AtLeast(m, _, filler),
            &Shape::AtLeast(too_many, role, counted),
        ] = bounds
        else {
            return Ok(());
        };
        let ground = Ground::Edge(role, link.role);
        if !theory.rbox.hierarchy.includes(link.role, role) {
        } else if m >= too_many && [Concept::TOP, filler].contains(&counted) {
            self.clash(link.from, pair, ground);
        } else if (too_many, counted) == (2, Concept::TOP)
            && let Some(start) = self.universal(role, Item::Asserted(filler))?
            && let Some(condition) = self.joint(pair)
        {
            (self.store).conclude(link.from, start, Step(condition, ground, &pair));
        }
        Ok(())
    }
}
