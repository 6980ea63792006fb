//! The rules within one context. A conclusion has the hypotheses of all its premises.

use smallvec::SmallVec;

use super::Tracer;
use super::store::{BOTTOM, ConclusionId, Condition, ContextId, Ground, Item, Step, Waiter};
use super::theory::{Trigger, parts, rarest};
use crate::dl::{Concept, Shape};
use crate::monitor::Stop;

/// A longer union is not taken case by case: it is an enumeration, and each case is a saturation.
const MAX_CASES: usize = 16;

impl Tracer<'_> {
    /// The item for a concept that is known from its parts.
    pub(super) fn recognised(&self, concept: Concept) -> Item {
        match self.theory.concepts.shape(concept) {
            Shape::Top | Shape::Class(_) | Shape::Nominal(_) => Item::Asserted(concept),
            _ => Item::Recognised(concept),
        }
    }

    /// Applies every rule that has this conclusion as a premise.
    pub(super) fn apply(&mut self, context: ContextId, id: ConclusionId) -> Result<(), Stop> {
        let (item, condition) = (self.store[id].item, self.store[id].condition);
        if !condition.is_none() {
            if self.store.certain(context, item).is_some() {
                return Ok(());
            }
            self.note_cases(context, id);
        }
        match item {
            BOTTOM => self.send_up(context, id),
            Item::State(_) => self.apply_state(context, id),
            Item::Member(_) => {}
            Item::Recognised(concept) => self.trigger(context, id, concept)?,
            Item::Asserted(concept) => {
                self.take_apart(context, id, concept)?;
                if self.recognised(concept) == item {
                    self.trigger(context, id, concept)?;
                } else if self.theory.is_recognised.contains(concept.index()) {
                    let step = Step(condition, Ground::Logic, &[id]);
                    self.store
                        .conclude(context, Item::Recognised(concept), step);
                }
            }
        }
        Ok(())
    }

    fn take_apart(
        &mut self,
        context: ContextId,
        id: ConclusionId,
        concept: Concept,
    ) -> Result<(), Stop> {
        let step = Step(self.store[id].condition, Ground::Logic, &[id]);
        match (self.theory.concepts.shape(concept), concept.is_negated()) {
            // C ⊓ D ⊑ C
            (Shape::And(parts), false) => {
                for &part in parts {
                    self.store.conclude(context, Item::Asserted(part), step);
                }
            }
            (Shape::And(parts), true) => self.open_cases(context, id, parts),
            (&Shape::AtLeast(_, role, filler), false) => self.link(context, id, role, filler)?,
            (&Shape::AtLeast(1, role, filler), true) => {
                if let Some(start) = self.universal(role, Item::Asserted(!filler))? {
                    self.store.conclude(context, start, step);
                }
            }
            (Shape::AtLeast(..), true) => self.limit(context, id)?,
            (&Shape::HasSelf(role), false) => self.add_loop(context, id, role),
            // C ⊓ ¬C ⊑ ⊥
            (_, true) => self.wait(context, self.recognised(!concept), id, Waiter::Complement),
            (_, false) => {}
        }
        Ok(())
    }

    /// Applies all that the conclusion `id`, which recognises `concept` in this context, is a premise of.
    fn trigger(
        &mut self,
        context: ContextId,
        id: ConclusionId,
        concept: Concept,
    ) -> Result<(), Stop> {
        let (theory, condition) = (self.theory, self.store[id].condition);
        let step = Step(condition, Ground::Logic, &[id]);
        for &trigger in theory.triggers.row(concept.index()) {
            match trigger {
                Trigger::Inclusion(sup, source) => {
                    let step = Step(condition, Ground::Axiom(source), &[id]);
                    self.store.conclude(context, Item::Asserted(sup), step);
                }
                Trigger::Conjunction(whole) => self.go_on(context, id, whole, 0),
                // C ⊑ C ⊔ D
                Trigger::Union(whole) => self.store.conclude(context, self.recognised(whole), step),
                // C ⊑ ∀R⁻.∃R.C
                Trigger::Existential(whole) => {
                    if let &Shape::AtLeast(_, role, _) = theory.concepts.shape(whole)
                        && let Some(start) =
                            self.universal(role.inverse(), Item::Recognised(whole))?
                    {
                        let is_urgent = theory.is_urgent.contains(whole.index());
                        self.store.conclude_when(is_urgent, context, start, step);
                    }
                }
                // Two different members are ⊥.
                Trigger::Disjoint(place, source) => {
                    let uses = self.store.slot(context, Item::Member(source)).uses();
                    let is_other =
                        |it: &&(_, _)| !matches!(it.1, Waiter::Member(own) if own == place);
                    let others = Vec::from_iter(uses.waiters.iter().filter(is_other).copied());
                    uses.waiters.push((id, Waiter::Member(place)));
                    for (other, _) in others {
                        self.clash(context, [id, other], Ground::Axiom(source));
                    }
                }
            }
        }
        let uses = self.store.slot(context, self.store[id].item).uses.as_ref();
        for (waiting, waiter) in uses.map_or(Vec::new(), |it| it.waiters.clone()) {
            self.meet(context, [waiting, id], waiter);
        }
        Ok(())
    }

    pub(super) fn clash(&mut self, context: ContextId, pair: [ConclusionId; 2], ground: Ground) {
        if let Some(condition) = self.joint(pair) {
            (self.store).conclude(context, BOTTOM, Step(condition, ground, &pair));
        }
    }

    pub(super) fn joint(&mut self, [one, other]: [ConclusionId; 2]) -> Option<Condition> {
        self.store.work += 1;
        self.store[one].condition.and(self.store[other].condition)
    }

    fn wait(&mut self, context: ContextId, item: Item, id: ConclusionId, waiter: Waiter) {
        let slot = self.store.slot(context, item);
        if slot.certain.is_none() {
            slot.uses().waiters.push((id, waiter));
        }
        for known in slot.conclusions() {
            self.meet(context, [id, known], waiter);
        }
    }

    fn meet(&mut self, context: ContextId, pair: [ConclusionId; 2], waiter: Waiter) {
        let Waiter::Conjunction(whole, place) = waiter else {
            return self.clash(context, pair, Ground::Logic);
        };
        if let Some(condition) = self.joint(pair) {
            let step = Step(condition, Ground::Logic, &pair);
            let so_far = self.store.note(Item::Recognised(Concept::TOP), step);
            self.go_on(context, so_far, whole, place as usize + 1);
        }
    }

    /// `C1, …, Cn ⊢ C1 ⊓ … ⊓ Cn`, where `id` shows the rarest part and those before `place`.
    fn go_on(&mut self, context: ContextId, id: ConclusionId, whole: Concept, place: usize) {
        let parts = parts(&self.theory.concepts, whole);
        let rarest = rarest(parts, &self.theory.popularity);
        match (place..parts.len()).find(|&at| parts[at] != rarest) {
            Some(at) => {
                let waiter = Waiter::Conjunction(whole, at as u32);
                self.wait(context, self.recognised(parts[at]), id, waiter);
            }
            None => {
                let step = Step(self.store[id].condition, Ground::Logic, &[id]);
                self.store.conclude(context, Item::Recognised(whole), step);
            }
        }
    }

    /// Makes each member of a union a hypothesis. `parts` are their complements.
    fn open_cases(&mut self, context: ContextId, union: ConclusionId, parts: &[Concept]) {
        let cases = parts.iter().map(|&part| Item::Asserted(!part));
        if parts.len() > MAX_CASES
            || (cases.clone()).any(|case| self.store.certain(context, case).is_some())
        {
            return;
        }
        for case in cases {
            let step = Step(Condition::of(case), Ground::Case, &[]);
            self.store.conclude_when(false, context, case, step);
            let uses = self.store.slot(context, case).uses();
            uses.unions.push(union);
            for known in uses.dependants.clone() {
                self.close_cases(context, union, known);
            }
        }
    }

    fn note_cases(&mut self, context: ContextId, id: ConclusionId) {
        for &case in self.store[id].condition.clone().items() {
            if let Item::Asserted(_) = case {
                let uses = self.store.slot(context, case).uses();
                uses.dependants.push(id);
                for union in uses.unions.clone() {
                    self.close_cases(context, union, id);
                }
            }
        }
    }

    /// `C1 ⊔ … ⊔ Cn`, and `Ci ⊑ D` or `Ci ⊑ ⊥` for each `i`, give `D`, which is the item of `id`.
    /// If all but one are `⊥`, they give that one.
    fn close_cases(&mut self, context: ContextId, union: ConclusionId, id: ConclusionId) {
        let (Item::Asserted(whole), item) = (self.store[union].item, self.store[id].item) else {
            return;
        };
        let cases = parts(&self.theory.concepts, whole).iter();
        let cases = SmallVec::<[_; 4]>::from_iter(cases.map(|&part| Item::Asserted(!part)));
        let (mut condition, mut premises) = (self.store[union].condition, vec![union]);
        let (slots, mut open) = (&self.store.contexts[context].slots, None);
        for &case in &cases {
            let known = [BOTTOM, item].into_iter().filter_map(|it| slots.get(&it));
            let known = [id]
                .into_iter()
                .chain(known.flat_map(|it| it.conclusions()));
            let mut known = known.filter_map(|known| {
                let own = self.store[known].condition;
                let rest = own.items().iter().copied().filter(|&it| it != case);
                let is_for_case =
                    own.items().contains(&case) && rest.clone().all(|it| !cases.contains(&it));
                Some((known, is_for_case.then(|| condition.with(rest))??))
            });
            match known.next() {
                Some((known, joint)) => {
                    premises.push(known);
                    condition = joint;
                }
                None if item == BOTTOM && open.is_none() => open = Some(case),
                None => return,
            }
        }
        self.store.work += cases.len();
        let step = Step(condition, Ground::Logic, &premises);
        self.store.conclude(context, open.unwrap_or(item), step);
    }
}
