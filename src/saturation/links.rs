//! The rules that act between a context and its successors.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::network::{Audience, ContextId, Link, Message};
use super::worker::Worker;
use crate::dl::{Atom, Bound, Index, Meaning, Role, Roles};

/// How many atoms are searched for a told subsumer; a miss only costs a context or a test.
const MAX_TOLD: usize = 512;

impl Worker<'_> {
    /// Gives each at-least atom a link. With `specialise`, it leads to the context of all that the
    /// successor must have; without, only a new link is made, and to the context of its filler.
    ///
    /// `∃R.A ⊓ ∀R.B ⊑ ∃R.(A ⊓ B)`
    pub(super) fn link_successors(&mut self, id: ContextId, specialise: bool) {
        let rules = self.rules;
        let leaders = self.leaders();
        self.needs_links = false;
        let news = std::mem::replace(&mut self.linked_senders, self.senders.len());
        let new_reach = self.senders[news..]
            .iter()
            .fold(0, |mask, &atom| mask | rules.traits(atom).reach);
        self.sent.clear();
        self.sent_atoms.clear();
        let (mut core, mut roles) = (SmallVec::<[Atom; 16]>::new(), Roles::new());
        for index in 0..self.at_least.len() {
            let (at_least, bound) = self.at_least[index];
            let link = match leaders.get(index) {
                Some(&leader) if leader < index => Link {
                    at_least,
                    ..self.links[leader]
                },
                _ => {
                    let others =
                        (index + 1..leaders.len()).filter(|&other| leaders[other] == index);
                    let mut has_new_member = false;
                    roles.clear();
                    core.clear();
                    for member in std::iter::once(index).chain(others) {
                        let (atom, bound) = self.at_least[member];
                        roles.push(bound.role);
                        roles.extend(self.widened.iter().filter(|w| w.0 == atom).map(|w| w.1));
                        core.push(bound.filler);
                        has_new_member |= self
                            .links
                            .get(member)
                            .is_none_or(|old| old.leader != at_least);
                    }
                    roles.sort_unstable();
                    roles.dedup();
                    let edge = self.network.edge(&roles);
                    let is_new = has_new_member || self.links[index].edge != edge;
                    let hears_news = roles
                        .iter()
                        .any(|&role| rules.role_mask(role) & new_reach != 0);
                    if !specialise && (is_new || hears_news) && !self.is_outdated {
                        self.is_outdated =
                            roles.iter().any(|&role| !self.sent_along(role).is_empty());
                    }
                    if !(is_new || specialise && hears_news) {
                        continue;
                    }
                    for &role in &roles {
                        core.extend_from_slice(rules.ranges(role));
                        if specialise {
                            core.extend_from_slice(self.sent_along(role));
                        }
                    }
                    core.sort_unstable();
                    core.dedup();
                    core.retain(|atom| *atom == bound.filler || !self.is_told(bound.filler, *atom));
                    let target = self.network.intern(&core, &mut self.created);
                    let link = Link {
                        at_least,
                        leader: at_least,
                        edge,
                        target,
                    };
                    if self.links.get(index) != Some(&link) {
                        self.subscribe(id, link, &roles);
                    }
                    link
                }
            };
            match self.links.get_mut(index) {
                Some(old) => *old = link,
                None => self.links.push(link),
            }
        }
    }

    /// What the label sends along `role`. Links share few roles, so this is worked out once for each.
    fn sent_along(&mut self, role: Role) -> &[Atom] {
        let known = self
            .sent
            .iter()
            .find(|sent| sent.0 == role)
            .map(|sent| sent.1.clone());
        let range = known.unwrap_or_else(|| {
            let (rules, start) = (self.rules, self.sent_atoms.len());
            self.sent_atoms
                .extend(self.senders.iter().flat_map(|&atom| rules.sent(atom, role)));
            self.sent.push((role, start..self.sent_atoms.len()));
            start..self.sent_atoms.len()
        });
        &self.sent_atoms[range]
    }

    /// For each at-least atom, the first one that must share its successor; empty if none must.
    ///
    /// `∃R.A ⊓ ∃S.B ⊓ ≤1 T.F ⊑ ∃(R ⊓ S).(A ⊓ B)`, for `R, S ⊑ T` and `A, B ⊑ F`
    fn leaders(&mut self) -> Vec<usize> {
        let mut leaders = Vec::new();
        for index in 0..self.at_most.len() {
            let at_most = self.at_most[index];
            let mut first = None;
            for member in 0..self.at_least.len() {
                let n = self.at_least[member].1.n;
                if n.max(at_most.n) > 1 && n <= at_most.n || !self.is_counted(member, at_most) {
                    continue;
                }
                // ≥n R.A ⊓ ≤m S.F ⊑ ⊥, for n > m
                if n > at_most.n {
                    self.add(Atom::BOTTOM);
                    continue;
                }
                let Some(first) = first.replace(member) else {
                    continue;
                };
                if leaders.is_empty() {
                    leaders.extend(0..self.at_least.len());
                }
                let (one, other): (usize, usize) = (leaders[first], leaders[member]);
                let later = leaders
                    .iter_mut()
                    .filter(|leader| **leader == one.max(other));
                later.for_each(|leader| *leader = one.min(other));
            }
        }
        leaders
    }

    fn is_counted(&mut self, member: usize, at_most: Bound) -> bool {
        let (rules, (atom, bound)) = (self.rules, self.at_least[member]);
        let mut widened = self.widened.iter().filter(|w| w.0 == atom).map(|w| w.1);
        (rules.includes(bound.role, at_most.role)
            || widened.any(|r| rules.includes(r, at_most.role)))
            && (self.is_told(bound.filler, at_most.filler)
                || rules
                    .ranges(bound.role)
                    .iter()
                    .any(|&range| self.is_told(range, at_most.filler)))
    }

    fn is_told(&mut self, sub: Atom, sup: Atom) -> bool {
        let rules = self.rules;
        let search = || {
            let (mut seen, mut stack) = (FxHashSet::default(), vec![sub]);
            while let Some(atom) = stack.pop().filter(|_| seen.len() < MAX_TOLD) {
                if rules.implications(atom).contains(&sup) {
                    return true;
                }
                stack.extend(
                    rules
                        .implications(atom)
                        .iter()
                        .filter(|&&next| seen.insert(next)),
                );
            }
            false
        };
        sub == sup || sup == Atom::TOP || *self.told.entry((sub, sup)).or_insert_with(search)
    }

    /// Joins the audience of a link's target, and hears what it has been told so far.
    fn subscribe(&mut self, id: ContextId, link: Link, roles: &[Role]) {
        let (rules, network) = (self.rules, self.network);
        for &role in roles {
            rules
                .ranges(role.inverse())
                .iter()
                .for_each(|&domain| self.add(domain));
            if rules.needs_tree_shape(role)
                && roles.iter().any(|&other| rules.are_disjoint(role, other))
            {
                self.add(Atom::BOTTOM);
            }
        }
        let target = &mut *network.context(link.target).lock();
        let known = target
            .audiences
            .iter()
            .position(|audience| audience.edge == link.edge);
        let index = known.unwrap_or_else(|| {
            let mut messages = Vec::new();
            let up = network.roles_up(link.edge);
            report(
                rules,
                &target.label,
                0,
                target.has_at_most,
                &up,
                &mut messages,
            );
            target.audiences.reserve_exact(1);
            target.audiences.push(Audience {
                edge: link.edge,
                messages,
                members: Vec::new(),
            });
            target.audiences.len() - 1
        });
        let audience = &mut target.audiences[index];
        audience.members.push((id, link.at_least));
        for &message in &audience.messages {
            match message {
                Message::Atom(atom) => self.add(atom),
                Message::Widen(role) => self.outbox.push((id, link.at_least, Message::Widen(role))),
            }
        }
    }

    /// Stores the working copy, and sends out what follows from the atoms from `known` on.
    pub(super) fn publish(&mut self, id: ContextId, known: usize) {
        let network = self.network;
        let (is_open, is_open_if_observed) = (self.is_open(), self.is_open_if_observed());
        let mut guard = network.context(id).lock();
        let context = &mut *guard;
        (context.is_open, context.is_open_if_observed) = (is_open, is_open_if_observed);
        context.has_at_most = !self.at_most.is_empty();
        if self.is_outdated && !std::mem::replace(&mut context.is_outdated, true) {
            self.outdated.push((id, context.was_specialised));
        }
        context.label.reserve_exact(self.label.len() - known);
        context.label.extend_from_slice(&self.label[known..]);
        context.links.clone_from(&self.links);
        for audience in &mut context.audiences {
            let told = audience.messages.len();
            let up = network.roles_up(audience.edge);
            report(
                self.rules,
                &self.label,
                known,
                context.has_at_most,
                &up,
                &mut audience.messages,
            );
            let news = &audience.messages[told..];
            if !news.is_empty() {
                for &(member, at_least) in &audience.members {
                    self.outbox
                        .extend(news.iter().map(|&message| (member, at_least, message)));
                }
            }
        }
        // No thread holds two locks at once.
        drop(guard);
        for batch in self.outbox.chunk_by(|one, other| one.0 == other.0) {
            let mut context = network.context(batch[0].0).lock();
            for &(_, at_least, message) in batch {
                match message {
                    Message::Atom(atom) => context.inbox.push(atom),
                    Message::Widen(role) if !context.widened.contains(&(at_least, role)) => {
                        context.widened.push((at_least, role));
                        context.needs_links = true;
                    }
                    Message::Widen(_) => {}
                }
            }
            if !std::mem::replace(&mut context.scheduled, true) {
                self.woken.push(batch[0].0);
            }
        }
        self.outbox.clear();
    }
}

/// Adds what `label[from..]` demands of a predecessor that it reaches by the roles `up`:
///
/// `∃R.⊥ ⊑ ⊥`, `∃R.∀R⁻.B ⊑ B`, and
/// `∃R.(∃S.B ⊓ ≤1 T) ⊑ B ⊓ ∃(R ⊓ S⁻).(…)` for `R⁻, S ⊑ T`
fn report(
    rules: &Index,
    label: &[Atom],
    from: usize,
    has_at_most: bool,
    up: &[Role],
    messages: &mut Vec<Message>,
) {
    if label[from..].contains(&Atom::BOTTOM) {
        return messages.push(Message::Atom(Atom::BOTTOM));
    }
    for &role in up {
        messages.extend(
            label[from..]
                .iter()
                .flat_map(|&atom| rules.sent(atom, role))
                .map(Message::Atom),
        );
    }
    if !has_at_most {
        return;
    }
    let meanings = || {
        label
            .iter()
            .filter(|&&atom| rules.traits(atom).has_meaning)
            .map(|&a| rules.meaning(a))
    };
    for meaning in meanings() {
        let Meaning::AtMost(Bound {
            n: 1,
            role: functional,
            filler: Atom::TOP,
        }) = meaning
        else {
            continue;
        };
        if !up.iter().any(|&role| rules.includes(role, functional)) {
            continue;
        }
        for meaning in meanings() {
            if let Meaning::AtLeast(Bound { role, filler, .. }) = meaning
                && rules.includes(role, functional)
            {
                let is_new = !up.iter().any(|&known| rules.includes(known, role));
                let widen = is_new.then_some(Message::Widen(role.inverse()));
                for message in [Some(Message::Atom(filler)), widen].into_iter().flatten() {
                    if !messages.contains(&message) {
                        messages.push(message);
                    }
                }
            }
        }
    }
}
