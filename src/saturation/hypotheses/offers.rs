//! What the context under review sends its successors, and what they answer: condition 3.

use std::sync::atomic::Ordering::Relaxed;

use smallvec::SmallVec;

use super::guests::Guests;
use super::{Hypotheses, Moving, Reply};
use crate::dl::{Atom, Index, RoleSet, Roles};
use crate::saturation::label::Label;
use crate::saturation::messages::Post;
use crate::saturation::network::{
    Agenda, Arrears, ContextId, EdgeId, Link, Message, NONE, Network,
};

/// What is known of an atom along one edge, as bits.
type Marks = u8;
const SENT_BY_LABEL: Marks = 1;
/// And not by the label.
const SENT_BY_GUEST: Marks = 2;
const SENT: Marks = SENT_BY_LABEL | SENT_BY_GUEST;
const OFFERED: Marks = 4;
const REFUSED: Marks = 8;
/// Sent by the label, and not offered: the target must have it.
const BROAD: Marks = 16;

/// The terms on which one review makes its offers.
pub(super) struct Errand<'e, 'a> {
    pub id: ContextId,
    /// Look again at the targets that have had all of it.
    pub repeats: bool,
    pub moving: Moving,
    /// A link would have had to move.
    pub is_stuck: bool,
    /// A broad atom was withheld.
    pub withholds: bool,
    pub post: &'e mut Post<'a>,
    pub agenda: &'e mut Agenda,
}

/// What a review has found out about hypotheses that were offered to the context `id`.
pub(crate) struct Notice {
    pub(super) id: ContextId,
    pub(super) essential: Vec<Atom>,
    pub(super) replies: Vec<Reply>,
}

/// Invariant: between two edges no atom is marked.
pub(crate) struct Offers<'a> {
    rules: &'a Index,
    network: &'a Network,
    marks: Vec<Marks>,
    links: Vec<Link>,
    /// The distinct edges of the links, in order.
    pub(super) edges: Vec<(EdgeId, Roles)>,
    /// These two are as in [`Hypotheses`].
    pub(super) heard: Vec<Reply>,
    offered: Vec<(EdgeId, Atom)>,
    /// What `offered` was before this pass.
    earlier: Vec<(EdgeId, Atom)>,
    /// The universals of the guests.
    universals: Vec<(RoleSet, Atom)>,
    /// Along the current edge. Those that are news come last.
    sent: Vec<Atom>,
    first_news: usize,
    /// The broad atoms that the label sends there, which `sent` leaves out.
    broad: Vec<Atom>,
    /// As in [`Hypotheses`].
    broad_counts: Vec<(EdgeId, u32)>,
    /// There are more than when the targets were last seen to have them.
    has_new_broad: bool,
    /// Scratch space.
    core: Vec<Atom>,
}

impl<'a> Offers<'a> {
    pub(super) fn new(rules: &'a Index, network: &'a Network) -> Self {
        Self {
            rules,
            network,
            marks: vec![0; rules.atom_count()],
            links: Vec::new(),
            edges: Vec::new(),
            heard: Vec::new(),
            offered: Vec::new(),
            earlier: Vec::new(),
            universals: Vec::new(),
            sent: Vec::new(),
            first_news: 0,
            broad: Vec::new(),
            broad_counts: Vec::new(),
            has_new_broad: false,
            core: Vec::new(),
        }
    }

    fn is(&self, atom: Atom, marks: Marks) -> bool {
        self.marks[atom.index()] & marks != 0
    }

    pub(super) fn load(&mut self, label: &Label, links: &[Link], stored: &Hypotheses) {
        links.clone_into(&mut self.links);
        self.edges.clear();
        for link in links {
            if let Err(at) = self.edges.binary_search_by_key(&link.edge, |it| it.0) {
                (self.edges).insert(at, (link.edge, self.network.edges.roles(link.edge)));
            }
        }
        self.offered.clone_from(&stored.offered);
        self.broad_counts.clone_from(&stored.broad_counts);
        self.heard.clear();
        (self.heard).extend(stored.heard.iter().filter(|it| !label.has(it.2)));
    }

    pub(super) fn store(&self, links: &mut [Link], stored: &mut Hypotheses) {
        links.copy_from_slice(&self.links);
        stored.offered.clear();
        stored.offered.reserve_exact(self.offered.len());
        stored.offered.extend_from_slice(&self.offered);
        stored.broad_counts.clone_from(&self.broad_counts);
        stored.heard.clone_from(&self.heard);
    }

    /// Offers each target what it has not had yet, and says whether a guest has a new reply.
    pub(super) fn make(&mut self, label: &Label, guests: &mut Guests, errand: &mut Errand) -> bool {
        let rules = self.rules;
        std::mem::swap(&mut self.offered, &mut self.earlier);
        self.offered.clear();
        self.universals.clear();
        (self.universals).extend(guests.distinct.iter().flat_map(|&it| rules.universals(it)));
        let mut has_heard = false;
        for index in 0..self.edges.len() {
            let (edge, roles) = self.edges[index].clone();
            self.gather(label, edge, &roles, errand);
            let has_news =
                errand.repeats || self.has_new_broad || self.first_news < self.sent.len();
            let mut is_refused = false;
            for index in 0..self.links.len() {
                let link = self.links[index];
                if link.edge == edge && link.is_leader() && (link.is_fresh || has_news) {
                    let answer = self.offer_along(index, label, errand);
                    (has_heard, is_refused) = (has_heard || answer.0, is_refused || answer.1);
                }
            }
            if is_refused {
                let is_refused =
                    |guest, role| rules.sent(guest, role).any(|it| self.is(it, REFUSED));
                guests.object(|guest| roles.iter().any(|&role| is_refused(guest, role)));
            }
            for &(_, sent, reply) in self.heard.iter().filter(|it| it.0 == edge) {
                if self.is(sent, SENT_BY_LABEL) {
                    (errand.post).send(errand.id, Atom::TOP, Message::Atom(reply));
                }
            }
            (self.broad.drain(..)).for_each(|atom| self.marks[atom.index()] = 0);
            for atom in self.sent.drain(..) {
                if std::mem::take(&mut self.marks[atom.index()]) & REFUSED == 0 {
                    self.offered.push((edge, atom));
                }
            }
        }
        has_heard
    }

    /// Marks and lists what is sent along an edge.
    fn gather(&mut self, label: &Label, edge: EdgeId, roles: &Roles, errand: &mut Errand) {
        let sources = [
            (&label.universals, SENT_BY_LABEL),
            (&self.universals, SENT_BY_GUEST),
        ];
        for (universals, mark) in sources {
            let may_be_broad = errand.moving != Moving::Never && mark == SENT_BY_LABEL;
            for &role in roles {
                let sets = self.rules.sets_with(role);
                for &(set, atom) in universals {
                    if !sets.has(set) || self.marks[atom.index()] != 0 {
                        continue;
                    }
                    if may_be_broad && self.network.is_broad[atom.index()].load(Relaxed) {
                        self.marks[atom.index()] = BROAD;
                        self.broad.push(atom);
                    } else {
                        self.marks[atom.index()] = mark;
                        self.sent.push(atom);
                    }
                }
            }
        }
        if errand.moving == Moving::Narrowly {
            errand.withholds |= !self.broad.is_empty();
            (self.broad.drain(..)).for_each(|atom| self.marks[atom.index()] = 0);
        }
        // Both the label and the broad atoms only grow, so the same number means the same atoms.
        let count = (edge, self.broad.len() as u32);
        self.has_new_broad = count.1 > 0 && !self.broad_counts.contains(&count);
        if self.has_new_broad {
            self.broad_counts.retain(|it| it.0 != edge);
            self.broad_counts.push(count);
        }
        let mut kept = 0;
        for (_, atom) in along(&self.earlier, edge) {
            if self.is(*atom, SENT) {
                self.marks[atom.index()] |= OFFERED;
                kept += 1;
            }
        }
        self.first_news = kept;
        if 0 < kept && kept < self.sent.len() {
            let mut old = 0;
            for index in 0..self.sent.len() {
                if self.is(self.sent[index], OFFERED) {
                    self.sent.swap(old, index);
                    old += 1;
                }
            }
        }
    }

    /// Moves a link on until its target finds nothing essential that the label sends, and makes its
    /// offer there. Says whether a guest has a new reply, and whether an atom is marked as refused.
    fn offer_along(&mut self, index: usize, label: &Label, errand: &mut Errand) -> (bool, bool) {
        let (network, mut link) = (self.network, self.links[index]);
        self.links[index].is_fresh = false;
        let needs_broad = !self.broad.is_empty() && (link.is_fresh || self.has_new_broad);
        if self.sent.is_empty() && !needs_broad {
            return (false, false);
        }
        let may_move = errand.moving != Moving::Never;
        let (mut target, refused) = loop {
            let mut target = network.context(link.target).lock();
            let hits = self.sent_among(target.hypotheses.as_ref().map_or(&[], |it| &it.essential));
            let must_move = hits.iter().any(|&atom| self.is(atom, SENT_BY_LABEL));
            errand.is_stuck |= must_move && !may_move;
            let lacks_broad = || {
                let has = target.label.iter().filter(|&&atom| self.is(atom, BROAD));
                needs_broad && link.seat != NONE && has.count() < self.broad.len()
            };
            if !may_move || !(must_move || lacks_broad()) {
                break (target, hits);
            }
            target.dismiss(&link);
            drop(target);
            self.core.clear();
            let essential = hits
                .iter()
                .filter(|&&it| self.marks[it.index()] & SENT_BY_LABEL != 0);
            (self.core).extend(
                network
                    .core(link.target)
                    .iter()
                    .chain(&self.broad)
                    .chain(essential),
            );
            self.core.sort();
            self.core.dedup();
            link.target = network.intern(&self.core, &mut errand.agenda.created);
            link.seat = NONE;
        };
        for atom in &refused {
            self.marks[atom.index()] |= REFUSED;
        }
        if link.seat == NONE {
            let (id, agenda) = (errand.id, &mut *errand.agenda);
            for &message in errand.post.subscribe(id, &mut link, &mut target, agenda) {
                if !matches!(message, Message::Atom(atom) if label.has(atom)) {
                    errand.post.send(id, link.at_least, message);
                }
            }
            let group = self.links.iter_mut().filter(|it| it.leader == link.leader);
            group.for_each(|member| member.target = link.target);
            self.links[index].seat = link.seat;
        }
        let mut has_heard = false;
        if let Some(audience) = target.audience(link.edge) {
            for &(sent, reply) in &audience.replies {
                if self.is(sent, SENT)
                    && !label.has(reply)
                    && let Err(at) = self.heard.binary_search(&(link.edge, sent, reply))
                {
                    self.heard.insert(at, (link.edge, sent, reply));
                    has_heard |= self.is(sent, SENT_BY_GUEST);
                }
            }
            let atoms = &self.sent[if link.is_fresh { 0 } else { self.first_news }..];
            if !atoms.is_empty() {
                audience.offers.extend_from_slice(atoms);
                (errand.agenda).review(link.target, &mut target, Arrears::Offers);
            }
        }
        (has_heard, !refused.is_empty())
    }

    /// Those of a sorted list that are sent along the current edge.
    fn sent_among(&self, atoms: &[Atom]) -> SmallVec<[Atom; 16]> {
        // A step of a binary search costs about as much as eight of a scan.
        if atoms.len() <= 8 * self.sent.len() {
            let sent = atoms.iter().filter(|&&atom| self.is(atom, SENT));
            sent.copied().collect()
        } else {
            let listed = self
                .sent
                .iter()
                .filter(|it| atoms.binary_search(it).is_ok());
            listed.copied().collect()
        }
    }

    /// Lists for review the predecessors that a notice concerns. No review may be running: each
    /// has then stored all that it offered.
    pub fn notify(&mut self, notice: &Notice, agenda: &mut Agenda) {
        let mut members = Vec::new();
        for audience in &self.network.context(notice.id).lock().audiences {
            if !notice.essential.is_empty() || notice.replies.iter().any(|it| it.0 == audience.edge)
            {
                members.extend(audience.members().map(|it| (it.0, audience.edge)));
            }
        }
        let answered = notice.replies.iter().map(|it| (it.1, OFFERED));
        let marked = answered.chain(notice.essential.iter().map(|&atom| (atom, REFUSED)));
        (marked.clone()).for_each(|(atom, mark)| self.marks[atom.index()] |= mark);
        for (member, edge) in members {
            let context = &mut *self.network.context(member).lock();
            let Some(stored) = &context.hypotheses else {
                continue;
            };
            let is_news = |&&(own, sent, reply): &&Reply| {
                own == edge
                    && stored.heard.binary_search(&(edge, sent, reply)).is_err()
                    && !context.label.contains(&reply)
            };
            let is_concerned = |&(_, atom): &(EdgeId, Atom)| {
                self.is(atom, REFUSED)
                    || self.is(atom, OFFERED)
                        && (notice.replies.iter()).any(|it| it.1 == atom && is_news(&it))
            };
            if context.arrears < Arrears::Noticed
                && along(&stored.offered, edge).iter().any(is_concerned)
            {
                agenda.review(member, context, Arrears::Noticed);
            }
        }
        marked.for_each(|(atom, _)| self.marks[atom.index()] = 0);
    }
}

/// The entries for one edge, of a list that is in the order of the edges.
fn along(offered: &[(EdgeId, Atom)], edge: EdgeId) -> &[(EdgeId, Atom)] {
    let rest = &offered[offered.partition_point(|it| it.0 < edge)..];
    &rest[..rest.partition_point(|it| it.0 == edge)]
}
