//! Sharing one context among predecessors that send it different atoms.
//!
//! With inverse roles most of what a label sends down is news to the successor, and of no
//! consequence there: every part of a heart learns that it is part of a heart, of an organ, and so
//! on. A context for each such set of atoms would multiply the work. So, as in Bate, Motik, Cuenca
//! Grau, Tena Cucala, Simančík and Horrocks 2018, "Consequence-based reasoning for description
//! logics with disjunctions and number restrictions", a context takes them as *hypotheses*. Unlike
//! there, it follows each hypothesis alone, and only through rules with one premise. One that does
//! more is *essential*, and whoever sends it moves the link to a context with that atom in its
//! core: `∃R.A ⊓ ∀R.B ⊑ ∃R.(A ⊓ B)`.
//!
//! The *guests* of a hypothesis `H` are `H` and what follows from it by `A ⊑ B`, along loops, and
//! by echo and reply from the successors, less the label. What the guests send up is the context's
//! *reply* to `H`: whoever sends `H` has it. `H` is admitted only if:
//!
//! 1. No guest is `⊥`, has a meaning, or is counted by an at-most atom.
//! 2. The label meets every clause whose body lies in the label and the guests of all the admitted
//!    hypotheses together.
//! 3. Each successor has, or admits, all that a guest sends it.
//!
//! Then the contexts unravel into a model in which a node has its context's label and the guests
//! of what its parent really sends: by 1 and 2 the guests call for nothing at the node, by 3 and
//! induction for nothing below it, and by the replies for nothing above it. Calling a hypothesis
//! essential is always sound, so every doubt is resolved that way.
//!
//! Some atoms come in large families that follow from each other, such as "in this taxon" for all
//! the taxa of a lineage. Found essential one by one, they would give a context for each subset. So
//! a hypothesis with too many guests anywhere is *broad*, and so are those guests, and any hypothesis
//! with a broad guest. A label does not offer its broad atoms, but puts them all in its targets' cores.
//! It *withholds* them until all else has come to rest, by when most lineages are complete.

mod guests;
mod offers;

use fixedbitset::FixedBitSet;

use self::guests::Guests;
pub(super) use self::offers::Notice;
use self::offers::{Errand, Offers};
use super::label::Label;
use super::messages::Post;
use super::network::{Agenda, Arrears, Audience, ContextId, EdgeId, Network};
use crate::dl::{Atom, Index};

/// What a review may do to a link whose target does not suit the label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moving {
    /// Move it for essential atoms, and withhold the broad ones.
    Narrowly,
    Freely,
    /// Leave it, and the context open.
    Never,
}

/// A hypothesis, with a bit for every audience that has offered it, by its position modulo 32.
type Admitted = (Atom, u32);
/// Along this edge, sending the first atom brings back the second.
type Reply = (EdgeId, Atom, Atom);

/// What a context that sends or receives hypotheses keeps between reviews.
#[derive(Clone, Default)]
pub(super) struct Hypotheses {
    pub admitted: Vec<Admitted>,
    /// Each admitted hypothesis with each of its other guests.
    pub companions: Vec<(Atom, Atom)>,
    /// Sorted.
    essential: Vec<Atom>,
    /// What the targets of its links have been offered and had not refused, edge after edge.
    offered: Vec<(EdgeId, Atom)>,
    /// By edge, how many broad atoms the targets are known to have.
    broad_counts: Vec<(EdgeId, u32)>,
    /// The replies of its successors that are no echo and that the label lacks. Sorted.
    heard: Vec<Reply>,
}

impl Hypotheses {
    pub fn guests(&self) -> impl Iterator<Item = Atom> {
        let companions = self.companions.iter().map(|it| it.1);
        self.admitted.iter().map(|it| it.0).chain(companions)
    }
}

/// One thread's means to *review* a context: to check its hypotheses, and to offer its successors
/// theirs. It changes no label; what replies and moved links bring arrives as messages.
pub(super) struct Reviewer<'a> {
    rules: &'a Index,
    network: &'a Network,
    guests: Guests<'a>,
    pub offers: Offers<'a>,
    /// What predecessors have yet to hear.
    pub notices: Vec<Notice>,
    /// The contexts that have withheld a broad atom.
    pub withholding: Vec<ContextId>,
}

impl<'a> Reviewer<'a> {
    pub fn new(rules: &'a Index, network: &'a Network, avoided: &'a FixedBitSet) -> Self {
        Self {
            rules,
            network,
            guests: Guests::new(rules, &network.is_broad, avoided),
            offers: Offers::new(rules, network),
            notices: Vec::new(),
            withholding: Vec::new(),
        }
    }

    /// Reviews a context, if there is need, and says whether there was. No label may change
    /// meanwhile.
    pub fn review(
        &mut self,
        id: ContextId,
        moving: Moving,
        label: &mut Label,
        post: &mut Post,
        agenda: &mut Agenda,
    ) -> bool {
        let arrears = self.begin(id, label);
        if let Some(arrears) = arrears {
            label.resume(label.atoms.len());
            let mut errand = Errand {
                id,
                repeats: arrears == Arrears::Noticed,
                moving,
                is_stuck: false,
                withholds: false,
                post,
                agenda,
            };
            // A new reply to a guest makes more guests, which may send more.
            let mut has_heard = true;
            while has_heard {
                self.guests
                    .find(label, &self.offers.edges, &self.offers.heard);
                self.guests.check_clauses(label);
                has_heard = self.offers.make(label, &mut self.guests, &mut errand);
                self.guests.turn_away_unwelcome();
                errand.repeats = false;
            }
            self.finish(id, errand.is_stuck);
            self.withholding.extend(errand.withholds.then_some(id));
            post.deliver(agenda);
        }
        self.guests.clear();
        label.clear();
        arrears.is_some()
    }

    /// Copies the context, and takes in its offers. `None` if it needs no review now.
    fn begin(&mut self, id: ContextId, label: &mut Label) -> Option<Arrears> {
        let context = &mut *self.network.context(id).lock();
        context.is_listed = false;
        if !self.network.is_live(id, context) {
            return None;
        }
        let arrears = std::mem::take(&mut context.arrears);
        label.load(&context.label);
        let stored = context.hypotheses.get_or_insert_default();
        self.guests.load(label, stored);
        // With more audiences than bits, an offer may be news though its bit is set.
        let mut has_news = arrears > Arrears::Offers || context.audiences.len() > 32;
        for (number, audience) in context.audiences.iter_mut().enumerate() {
            for atom in std::mem::take(&mut audience.offers) {
                has_news |= !label.has(atom) && self.guests.take_offer(atom, number);
            }
        }
        if !has_news || label.has(Atom::BOTTOM) {
            return None;
        }
        self.offers.load(label, &context.links, stored);
        Some(arrears)
    }

    /// Stores the working copy, and notes what predecessors must hear.
    fn finish(&mut self, id: ContextId, is_stuck: bool) {
        let context = &mut *self.network.context(id).lock();
        context.is_open |= is_stuck;
        let stored = context.hypotheses.get_or_insert_default();
        self.offers.store(&mut context.links, stored);
        let mut notice = Notice {
            id,
            essential: self.guests.store(stored),
            replies: Vec::new(),
        };
        if !stored.companions.is_empty() {
            for (number, audience) in context.audiences.iter_mut().enumerate() {
                self.reply(number, audience, &mut notice.replies);
            }
        }
        if !(notice.essential.is_empty() && notice.replies.is_empty()) {
            self.notices.push(notice);
        }
    }

    /// Adds to an audience's replies, and to `news`, those that it does not get anyway: by echo,
    /// or because the label sends them.
    ///
    /// `∃R.A ⊓ ∀R.H ⊑ B`, for `A ⊓ H ⊑ ∀R⁻.B`
    fn reply(&self, number: usize, audience: &mut Audience, news: &mut Vec<Reply>) {
        let (rules, up) = (self.rules, self.network.edges.roles_up(audience.edge));
        let sent = |atom: Atom| up.iter().flat_map(move |&role| rules.sent(atom, role));
        for (hypothesis, companions) in self.guests.companions_for(number) {
            for atom in companions.iter().flat_map(|&guest| sent(guest)) {
                if let Err(at) = audience.replies.binary_search(&(hypothesis, atom))
                    && !sent(hypothesis).any(|echo| echo == atom)
                    && !audience.was_told(atom)
                {
                    audience.replies.insert(at, (hypothesis, atom));
                    news.push((audience.edge, hypothesis, atom));
                }
            }
        }
    }
}
