//! The tracer's memory: contexts, their conclusions, and what each was concluded from.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::theory::Source;
use crate::dl::{Concept, Role};

/// What can hold of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item {
    /// It is in the concept, which is to be taken apart.
    Asserted(Concept),
    /// It is in the concept, as its parts show. A name is only ever asserted.
    Recognised(Concept),
    /// A state of a universal's automaton: wherever the automaton accepts, its target holds.
    State(u32),
    /// It is in some member of this disjointness.
    Member(Source),
}

pub(super) const BOTTOM: Item = Item::Asserted(Concept::BOTTOM);

/// A conclusion with more hypotheses than this is dropped. Two make the usual clash between what
/// two universals send; the third is for a range or a case beside them.
const MAX_HYPOTHESES: usize = 3;

/// Sorted hypotheses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Condition {
    items: [Item; MAX_HYPOTHESES],
    length: u8,
}

impl Condition {
    pub const NONE: Self = Self {
        items: [BOTTOM; MAX_HYPOTHESES],
        length: 0,
    };

    pub fn of(hypothesis: Item) -> Self {
        Self {
            items: [hypothesis; MAX_HYPOTHESES],
            length: 1,
        }
    }

    pub fn items(&self) -> &[Item] {
        &self.items[..self.length.into()]
    }

    pub fn is_none(&self) -> bool {
        self.length == 0
    }

    /// With these hypotheses too, if there is room.
    pub fn with(mut self, items: impl IntoIterator<Item = Item>) -> Option<Self> {
        for item in items {
            if let Err(place) = self.items().binary_search(&item) {
                *self.items.get_mut(usize::from(self.length))? = item;
                self.length += 1;
                self.items[place..self.length.into()].rotate_right(1);
            }
        }
        Some(self)
    }

    pub fn and(self, other: Self) -> Option<Self> {
        self.with(other.items().iter().copied())
    }

    fn is_within(&self, other: &Self) -> bool {
        self.items().iter().all(|it| other.items().contains(it))
    }
}

/// What a step rests on, beside earlier conclusions.
#[derive(Clone, Copy, Debug)]
pub(super) enum Ground {
    Logic,
    Axiom(Source),
    /// An edge with the second role is part of a path that implies the first.
    Edge(Role, Role),
    /// A hypothesis that stands for one member of a union.
    Case,
}

pub(super) type ContextId = usize;
pub(super) type ConclusionId = u32;

/// `core ⊓ condition ⊑ item`, for the core of its context.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conclusion {
    pub item: Item,
    pub condition: Condition,
    pub ground: Ground,
    /// Where its premises end in [`Store::premises`]. They start where the last conclusion's end.
    end: u32,
}

/// `from ⊑ ∃role.to`, under the condition of the conclusion that says so.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub from: ContextId,
    pub role: Role,
    pub to: ContextId,
    pub because: ConclusionId,
}

/// A conclusion that waits for a further item.
#[derive(Clone, Copy, Debug)]
pub(super) enum Waiter {
    /// It has shown the parts of the conjunction before this place.
    Conjunction(Concept, u32),
    /// It is the item's complement.
    Complement,
    /// It shows the member of a disjointness at this place.
    Member(u32),
}

/// All that one context knows of one item.
#[derive(Debug, Default)]
pub(super) struct Slot {
    /// The one without a condition.
    pub certain: Option<ConclusionId>,
    /// The conditions under which it was concluded, but for those that another includes.
    conditions: SmallVec<[ConclusionId; 1]>,
    pub uses: Option<Box<Uses>>,
}

#[derive(Debug, Default)]
pub(super) struct Uses {
    pub waiters: Vec<(ConclusionId, Waiter)>,
    /// As a hypothesis: the links that bring it, each with the state that sends it.
    pub senders: Vec<(u32, ConclusionId)>,
    /// As a hypothesis: the conclusions under it that matter to a predecessor or to a union.
    pub dependants: Vec<ConclusionId>,
    /// As a case: the unions that have it.
    pub unions: Vec<ConclusionId>,
}

impl Slot {
    /// The conclusions that no other makes needless.
    pub fn conclusions(&self) -> SmallVec<[ConclusionId; 2]> {
        match self.certain {
            Some(certain) => [certain].into_iter().collect(),
            None => self.conditions[..].into(),
        }
    }

    pub fn uses(&mut self) -> &mut Uses {
        self.uses.get_or_insert_default()
    }
}

/// Numbers, filed under a few keys.
#[derive(Debug, Default)]
pub(super) struct Groups(pub Vec<(u32, Vec<u32>)>);

impl Groups {
    pub fn push(&mut self, key: u32, number: u32) {
        match self.0.iter_mut().find(|it| it.0 == key) {
            Some(group) => group.1.push(number),
            None => self.0.push((key, vec![number])),
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Context {
    pub is_individual: bool,
    pub slots: FxHashMap<Item, Slot>,
    /// The conclusions that no rule has seen yet: the urgent ones, and the others.
    pub pending: [VecDeque<ConclusionId>; 2],
    /// Conclusions of states, by their automaton's state.
    pub states: Groups,
    /// Links, by role.
    pub successors: Groups,
    pub predecessors: Groups,
    pub loops: Vec<(Role, ConclusionId)>,
    /// Conclusions of `≤n R.C`.
    pub limits: Vec<ConclusionId>,
    /// The number of the last search that reached it.
    pub search: u32,
}

#[derive(Debug, Default)]
pub(super) struct Store {
    pub contexts: Vec<Context>,
    pub links: Vec<Link>,
    conclusions: Vec<Conclusion>,
    premises: Vec<ConclusionId>,
    /// The contexts of this search that have pending conclusions.
    pub awake: VecDeque<ContextId>,
    pub search: u32,
    /// The number of inferences tried.
    pub work: usize,
}

impl std::ops::Index<ConclusionId> for Store {
    type Output = Conclusion;

    fn index(&self, id: ConclusionId) -> &Conclusion {
        &self.conclusions[id as usize]
    }
}

/// An inference: the condition of its conclusion, and what it rests on.
#[derive(Clone, Copy)]
pub(super) struct Step<'a>(pub Condition, pub Ground, pub &'a [ConclusionId]);

impl Store {
    pub fn premises(&self, id: ConclusionId) -> &[ConclusionId] {
        let start = id.checked_sub(1).map_or(0, |last| self[last].end);
        &self.premises[start as usize..self[id].end as usize]
    }

    pub fn slot(&mut self, context: ContextId, item: Item) -> &mut Slot {
        self.contexts[context].slots.entry(item).or_default()
    }

    pub fn certain(&self, context: ContextId, item: Item) -> Option<ConclusionId> {
        self.contexts[context].slots.get(&item)?.certain
    }

    /// Records a step that no context holds.
    pub fn note(&mut self, item: Item, Step(condition, ground, premises): Step) -> ConclusionId {
        self.work += 1;
        self.premises.extend(premises);
        self.conclusions.push(Conclusion {
            item,
            condition,
            ground,
            end: self.premises.len() as u32,
        });
        self.conclusions.len() as u32 - 1
    }

    pub fn conclude(&mut self, context: ContextId, item: Item, step: Step) {
        self.conclude_when(true, context, item, step);
    }

    /// Adds a conclusion, unless it is known under a part of its condition.
    pub fn conclude_when(&mut self, is_urgent: bool, context: ContextId, item: Item, step: Step) {
        let (id, own) = (self.conclusions.len() as u32, &mut self.contexts[context]);
        let slot = own.slots.entry(item).or_default();
        self.work += 1;
        if slot.certain.is_some() {
            return;
        } else if step.0.is_none() {
            slot.certain = Some(id);
        } else {
            self.work += slot.conditions.len() / 8;
            let mut known = slot.conditions.iter();
            if known.any(|&it| self.conclusions[it as usize].condition.is_within(&step.0)) {
                return;
            }
            slot.conditions.push(id);
        }
        let pending = &mut own.pending[usize::from(!is_urgent)];
        if pending.is_empty() && own.search == self.search {
            self.awake.push_back(context);
        }
        pending.push_back(id);
        self.note(item, step);
    }
}
