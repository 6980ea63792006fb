//! The rules that give a context its successors.
//!
//! A new link leads to the context of its filler. What the label sends along it is the business
//! of `hypotheses`, which may move the link to a context with a larger core.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::existentials::{Existentials, Told};
use super::label::Label;
use super::messages::Post;
use super::network::{Agenda, ContextId, EdgeId, Link, Message, NONE, Network};
use crate::dl::{Atom, Bound, Index, Role, Roles};

/// One thread's working copy of the links of the context that it is running.
pub(super) struct Linker<'a> {
    rules: &'a Index,
    network: &'a Network,
    existentials: &'a Existentials,
    pub links: Vec<Link>,
    /// The roles that successors have added to the edges of at-least atoms.
    pub widened: Vec<(Atom, Role)>,
    /// Some link was made or dropped since [`Self::load`].
    pub has_changed: bool,
    /// The distinct edges, each with how many of the label's universals have echoed along it.
    echoed: Vec<(EdgeId, usize)>,
    /// The at-least atoms that need a link.
    needed: Vec<(Atom, Bound)>,
    served: FixedBitSet,
    told: Told,
    subsumptions: FxHashMap<(Atom, Atom), bool>,
}

impl<'a> Linker<'a> {
    pub fn new(rules: &'a Index, network: &'a Network, existentials: &'a Existentials) -> Self {
        Self {
            rules,
            network,
            existentials,
            links: Vec::new(),
            widened: Vec::new(),
            has_changed: false,
            echoed: Vec::new(),
            needed: Vec::new(),
            served: FixedBitSet::with_capacity(rules.atom_count()),
            told: Told::new(rules),
            subsumptions: FxHashMap::default(),
        }
    }

    /// Starts on `links` and `widened`, along which the first `universals` have echoed already.
    pub fn load(&mut self, universals: usize) {
        self.has_changed = false;
        self.echoed.clear();
        self.note_edges(universals);
    }

    fn note_edges(&mut self, universals: usize) {
        for link in &self.links {
            if !self.echoed.iter().any(|known| known.0 == link.edge) {
                self.echoed.push((link.edge, universals));
            }
        }
    }

    /// Adds what comes straight back from any successor, and says whether the label sends
    /// anything that it did not before.
    ///
    /// `∃R.⊤ ⊓ ∀R.∀R⁻.B ⊑ B`
    pub fn echo(&mut self, label: &mut Label) -> bool {
        let (rules, mut sends) = (self.rules, false);
        for (edge, done) in &mut self.echoed {
            let count = label.universals.len();
            let new = std::mem::replace(done, count)..count;
            let roles = self.network.edges.roles(*edge);
            for sets in roles.iter().map(|&role| rules.sets_with(role)) {
                for index in new.clone() {
                    let (set, sent) = label.universals[index];
                    if sets.has(set) {
                        sends = true;
                        for back in &roles {
                            rules
                                .sent(sent, back.inverse())
                                .for_each(|it| label.add(it));
                        }
                    }
                }
            }
        }
        sends
    }

    /// Whether the label sends anything along a link that has been offered nothing yet.
    pub fn carries(&self, label: &Label) -> bool {
        let fresh = self.links.iter().filter(|link| link.is_fresh);
        let roles = fresh.flat_map(|link| self.network.edges.roles(link.edge));
        let mut sets = roles.map(|role| self.rules.sets_with(role));
        !label.universals.is_empty()
            && sets.any(|sets| label.universals.iter().any(|it| sets.has(it.0)))
    }

    /// Brings the links up to date with the label's at-least and at-most atoms.
    ///
    /// Afterwards `links[i]` serves `needed[i]`. That order lasts from run to run, because the
    /// label only grows, and an atom that is served once stays so.
    pub fn link(&mut self, id: ContextId, label: &mut Label, post: &mut Post, agenda: &mut Agenda) {
        self.drop_served(label);
        let leaders = self.leaders(label);
        for index in 0..self.needed.len() {
            let (at_least, old) = (self.needed[index].0, self.links.get(index).copied());
            debug_assert!(old.is_none_or(|old| old.at_least == at_least));
            let mut link = match leaders.get(index) {
                Some(&leader) if leader < index => Link {
                    at_least,
                    seat: NONE,
                    ..self.links[leader]
                },
                _ => self.leading_link(index, &leaders, agenda),
            };
            let is_same = |old: &Link| {
                (old.leader, old.edge, old.target) == (link.leader, link.edge, link.target)
            };
            if old.as_ref().is_some_and(is_same) {
                continue;
            }
            if let Some(old) = old {
                self.network.context(old.target).lock().dismiss(&old);
            }
            if link.is_leader() {
                self.attach(id, &mut link, label, post, agenda);
            }
            match self.links.get_mut(index) {
                Some(old) => *old = link,
                None => self.links.push(link),
            }
            self.has_changed = true;
        }
        self.note_edges(0);
    }

    /// Leaves out the at-least atoms that the successor of another one meets. An atom that is
    /// served itself serves none, so of two equivalent ones the first stays.
    fn drop_served(&mut self, label: &Label) {
        let served = |atom: Atom| self.existentials.served(atom).iter().map(|it| it.index());
        for &(atom, _) in &label.at_least {
            if !self.served.contains(atom.index()) {
                served(atom).for_each(|other| self.served.insert(other));
            }
        }
        let is_needed = |atom: Atom| !self.served.contains(atom.index());
        self.needed.clear();
        self.needed
            .extend(label.at_least.iter().filter(|it| is_needed(it.0)));
        for link in self.links.extract_if(.., |link| !is_needed(link.at_least)) {
            self.network.context(link.target).lock().dismiss(&link);
            self.has_changed = true;
        }
        for &(atom, _) in &label.at_least {
            served(atom).for_each(|other| self.served.remove(other));
        }
    }

    /// The link for `needed[index]` and the atoms that it leads. Its core keeps all that it had.
    ///
    /// `∃R.A ⊑ ∃R.(A ⊓ B)`, for each range `B` of `R`
    fn leading_link(&mut self, index: usize, leaders: &[usize], agenda: &mut Agenda) -> Link {
        let (at_least, bound) = self.needed[index];
        let old = self.links.get(index);
        let mut link = Link {
            at_least,
            leader: at_least,
            edge: bound.role.0,
            target: old.map_or_else(|| self.existentials.target(at_least), |old| old.target),
            seat: NONE,
            is_fresh: true,
        };
        let followers = (index + 1..leaders.len()).filter(|&other| leaders[other] == index);
        let members = SmallVec::<[usize; 4]>::from_iter([index].into_iter().chain(followers));
        if members.len() == 1 && !self.widened.iter().any(|it| it.0 == at_least) {
            return link;
        }
        let mut roles = Roles::from_iter(members.iter().flat_map(|&member| self.roles(member)));
        roles.sort_unstable();
        roles.dedup();
        link.edge = self.network.edges.intern(&roles);
        let fillers = members.iter().map(|&member| self.needed[member].1.filler);
        let ranges = roles.iter().flat_map(|&role| self.rules.ranges(role));
        let mut core = SmallVec::<[Atom; 16]>::from_iter(fillers.chain(ranges.copied()));
        core.retain(|atom| !self.is_told(bound.filler, *atom));
        core.extend_from_slice(self.network.core(link.target));
        core.sort_unstable();
        core.dedup();
        link.target = self.network.intern(&core, &mut agenda.created);
        link
    }

    /// The roles that the edge of `needed[index]` must have.
    fn roles(&self, index: usize) -> impl Iterator<Item = Role> {
        let (atom, bound) = self.needed[index];
        let widened = self.widened.iter().filter(move |it| it.0 == atom);
        widened.map(|it| it.1).chain([bound.role])
    }

    /// Draws the consequences of a new edge, and hears what its target has told others so far.
    fn attach(
        &self,
        id: ContextId,
        link: &mut Link,
        label: &mut Label,
        post: &mut Post,
        agenda: &mut Agenda,
    ) {
        let (rules, roles) = (self.rules, self.network.edges.roles(link.edge));
        for &role in &roles {
            // ∃R.⊤ ⊑ A, for each domain A of R
            for &domain in rules.ranges(role.inverse()) {
                label.add(domain);
            }
            // ∃(R ⊓ S).⊤ ⊑ ⊥, for disjoint R and S
            if rules.needs_tree_shape(role) && roles.iter().any(|&it| rules.are_disjoint(role, it))
            {
                label.add(Atom::BOTTOM);
            }
        }
        let mut target = self.network.context(link.target).lock();
        for &message in post.subscribe(id, link, &mut target, agenda) {
            match message {
                Message::Atom(atom) => label.add(atom),
                Message::Widen(_) => post.send(id, link.at_least, message),
            }
        }
    }

    /// Adds what a link for `at_least` would bring at once, without making one, and says whether
    /// its target is open.
    pub fn preview(&self, at_least: Atom, label: &mut Label) -> bool {
        let (rules, role) = (self.rules, self.rules.bound(at_least).role);
        let target = self
            .network
            .context(self.existentials.target(at_least))
            .lock();
        let sent = target
            .label
            .iter()
            .flat_map(|&it| rules.sent(it, role.inverse()));
        let clash = target.label.iter().filter(|&&it| it == Atom::BOTTOM);
        let domains = rules.ranges(role.inverse()).iter();
        (sent.chain(clash.chain(domains).copied())).for_each(|atom| label.add(atom));
        target.is_open
    }

    /// For each needed atom, the first one that must share its successor; empty if none must.
    fn leaders(&mut self, label: &mut Label) -> Vec<usize> {
        let mut leaders = Vec::new();
        for index in 0..label.at_most.len() {
            let at_most = label.at_most[index];
            let mut previous = None;
            for member in 0..self.needed.len() {
                // Under a maximum above one, which successors coincide is a choice.
                let is_too_many = self.needed[member].1.n > at_most.n;
                if !(is_too_many || at_most.n == 1) || !self.is_counted(member, at_most) {
                    continue;
                }
                // ≥n R.A ⊓ ≤m S.F ⊑ ⊥, for n > m, R ⊑ S and A ⊑ F
                if is_too_many {
                    label.add(Atom::BOTTOM);
                    continue;
                }
                // ∃R.A ⊓ ∃S.B ⊓ ≤1 T.F ⊑ ∃(R ⊓ S).(A ⊓ B), for R, S ⊑ T and A, B ⊑ F
                let Some(previous) = previous.replace(member) else {
                    continue;
                };
                if leaders.is_empty() {
                    leaders.extend(0..self.needed.len());
                }
                let (one, other): (usize, usize) = (leaders[previous], leaders[member]);
                let later = leaders.iter_mut().filter(|it| **it == one.max(other));
                later.for_each(|leader| *leader = one.min(other));
            }
        }
        leaders
    }

    fn is_counted(&mut self, member: usize, at_most: Bound) -> bool {
        let is_below = |role| self.rules.includes(role, at_most.role);
        self.roles(member).any(is_below) && self.is_filled(self.needed[member].1, at_most.filler)
    }

    /// How many successors of the links have `bound`'s role and, so far, its filler.
    pub fn count(&self, bound: Bound) -> u32 {
        let is_counted = |link: &&Link| {
            let roles = self.network.edges.roles(link.edge);
            link.is_leader()
                && roles.iter().any(|&it| self.rules.includes(it, bound.role))
                && (self.network.context(link.target).lock().label).contains(&bound.filler)
        };
        let counted = self.links.iter().filter(is_counted);
        counted.fold(0, |sum, it| {
            sum.saturating_add(self.rules.bound(it.at_least).n)
        })
    }

    /// Whether the successors of an at-least atom with this bound are told to have `filler`.
    pub fn is_filled(&mut self, bound: Bound, filler: Atom) -> bool {
        let mut sources = self.rules.ranges(bound.role).iter().chain([&bound.filler]);
        sources.any(|&source| self.is_told(source, filler))
    }

    fn is_told(&mut self, sub: Atom, sup: Atom) -> bool {
        let search = || {
            self.told.search(self.rules, &[sub]);
            self.told.has(sup)
        };
        sub == sup
            || sup == Atom::TOP
            || *self.subsumptions.entry((sub, sup)).or_insert_with(search)
    }
}
