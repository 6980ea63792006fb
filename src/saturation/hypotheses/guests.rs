//! The hypotheses of the context under review, their guests, and conditions 1 and 2.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fixedbitset::FixedBitSet;

use super::{Admitted, Hypotheses, Reply};
use crate::dl::{Atom, Index, Roles, Watched};
use crate::saturation::label::Label;
use crate::saturation::network::EdgeId;

/// A hypothesis with more guests than this is essential. They are worked out for each hypothesis
/// at each review, so many large sets would cost more than the contexts that they spare.
const MAX_GUESTS: usize = 24;

/// In place of a position: the atom is essential.
const ESSENTIAL: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Stranger,
    Guest,
    /// A guest that breaks condition 2 or 3.
    Unwelcome,
}

/// Invariant: between reviews every atom is a stranger, and has no position.
pub(super) struct Guests<'a> {
    rules: &'a Index,
    is_broad: &'a [AtomicBool],
    /// These are never guests.
    avoided: &'a FixedBitSet,
    admitted: Vec<Admitted>,
    /// By atom, one more than its position in `admitted` while offers are taken.
    positions: Vec<u32>,
    /// Those from earlier reviews, and then the new ones.
    essential: Vec<Atom>,
    old_essential: usize,
    /// Beside `admitted`, where the guests of each lie in `listed`. It comes first among them.
    parties: Vec<Range<usize>>,
    listed: Vec<Atom>,
    /// The guests of all that are still admitted, each once.
    pub distinct: Vec<Atom>,
    standings: Vec<Standing>,
    has_unwelcome: bool,
}

impl<'a> Guests<'a> {
    pub fn new(rules: &'a Index, is_broad: &'a [AtomicBool], avoided: &'a FixedBitSet) -> Self {
        Self {
            rules,
            is_broad,
            avoided,
            admitted: Vec::new(),
            positions: vec![0; rules.atom_count()],
            essential: Vec::new(),
            old_essential: 0,
            parties: Vec::new(),
            listed: Vec::new(),
            distinct: Vec::new(),
            standings: vec![Standing::Stranger; rules.atom_count()],
            has_unwelcome: false,
        }
    }

    /// Takes the stored hypotheses that the label has not gained since.
    pub fn load(&mut self, label: &Label, stored: &Hypotheses) {
        for &atom in stored.essential.iter().filter(|&&it| !label.has(it)) {
            self.essential.push(atom);
            self.positions[atom.index()] = ESSENTIAL;
        }
        self.old_essential = self.essential.len();
        for &admitted in stored.admitted.iter().filter(|it| !label.has(it.0)) {
            self.admitted.push(admitted);
            self.positions[admitted.0.index()] = self.admitted.len() as u32;
        }
    }

    /// Takes an offer from the audience with this number, and says whether its bit is new.
    #[inline]
    pub fn take_offer(&mut self, atom: Atom, number: usize) -> bool {
        let position = &mut self.positions[atom.index()];
        if *position == ESSENTIAL {
            return false;
        }
        if *position == 0 {
            self.admitted.push((atom, 0));
            *position = self.admitted.len() as u32;
        }
        let audiences = &mut self.admitted[*position as usize - 1].1;
        let old = std::mem::replace(audiences, *audiences | bit(number));
        old != *audiences
    }

    /// Works out the guests of each hypothesis, and checks condition 1.
    pub fn find(&mut self, label: &Label, edges: &[(EdgeId, Roles)], heard: &[Reply]) {
        let (rules, listed, mut kept) = (self.rules, &mut self.listed, 0);
        listed.clear();
        self.parties.clear();
        for index in 0..self.admitted.len() {
            let (admitted, start) = (self.admitted[index], listed.len());
            listed.push(admitted.0);
            let (mut next, mut is_harmless) = (start, true);
            while is_harmless && let Some(&guest) = listed.get(next) {
                next += 1;
                follow(label, edges, heard, guest, |atom| {
                    let is_full = listed.len() > start + MAX_GUESTS;
                    if !label.has(atom) && !is_full && !listed[start..].contains(&atom) {
                        listed.push(atom);
                    }
                });
                let broad = if listed.len() > start + MAX_GUESTS {
                    &listed[start..]
                } else if self.is_broad[guest.index()].load(Relaxed) {
                    &listed[start..=start]
                } else {
                    &[]
                };
                (broad.iter()).for_each(|it| self.is_broad[it.index()].store(true, Relaxed));
                let traits = rules.traits(guest);
                is_harmless = broad.is_empty()
                    && !self.avoided.contains(guest.index())
                    && !(guest == Atom::BOTTOM || traits.has_meaning || traits.is_counted);
            }
            if is_harmless {
                self.admitted[kept] = admitted;
                self.parties.push(start..listed.len());
                kept += 1;
            } else {
                listed.truncate(start);
                self.essential.push(admitted.0);
            }
        }
        self.admitted.truncate(kept);
        self.mark();
    }

    fn mark(&mut self) {
        self.has_unwelcome = false;
        for guest in self.distinct.drain(..) {
            self.standings[guest.index()] = Standing::Stranger;
        }
        for &guest in self.parties.iter().flat_map(|it| &self.listed[it.clone()]) {
            if self.standings[guest.index()] == Standing::Stranger {
                self.standings[guest.index()] = Standing::Guest;
                self.distinct.push(guest);
            }
        }
    }

    /// Condition 2. A clause that would fire is stopped by turning away any one guest of its body.
    pub fn check_clauses(&mut self, label: &Label) {
        let (rules, standings) = (self.rules, &mut self.standings);
        if self.distinct.is_empty() {
            return;
        }
        let mut check = |watch: &Watched| {
            let is_guest = |atom: &Atom| standings[atom.index()] == Standing::Guest;
            let holds = |atom: &Atom| label.has(*atom) || is_guest(atom);
            if holds(&watch.partner)
                && !label.has(watch.head)
                && let body = &rules.clause(watch.clause).body
                && body.iter().all(holds)
                && let Some(guest) = body.iter().copied().find(is_guest)
                && !label.meets(watch.clause)
            {
                standings[guest.index()] = Standing::Unwelcome;
                self.has_unwelcome = true;
            }
        };
        label.waiting().iter().for_each(&mut check);
        for &guest in &self.distinct {
            rules.watches(guest).iter().for_each(&mut check);
        }
        self.turn_away_unwelcome();
    }

    /// Marks the guests for which `is_unwelcome` holds.
    pub fn object(&mut self, is_unwelcome: impl Fn(Atom) -> bool) {
        for guest in self.distinct.iter().filter(|&&guest| is_unwelcome(guest)) {
            self.standings[guest.index()] = Standing::Unwelcome;
            self.has_unwelcome = true;
        }
    }

    /// Calls essential each hypothesis with an unwelcome guest.
    pub fn turn_away_unwelcome(&mut self) {
        if !self.has_unwelcome {
            return;
        }
        let is_unwelcome = |guest: &Atom| self.standings[guest.index()] == Standing::Unwelcome;
        let mut kept = 0;
        for index in 0..self.admitted.len() {
            let party = self.parties[index].clone();
            if self.listed[party.clone()].iter().any(is_unwelcome) {
                self.essential.push(self.admitted[index].0);
            } else {
                (self.admitted[kept], self.parties[kept]) = (self.admitted[index], party);
                kept += 1;
            }
        }
        self.admitted.truncate(kept);
        self.parties.truncate(kept);
        self.mark();
    }

    /// The hypotheses that the audience with this number may have offered, with their other guests.
    pub fn companions_for(&self, number: usize) -> impl Iterator<Item = (Atom, &[Atom])> {
        let all = self.admitted.iter().zip(&self.parties);
        let offered = all.filter(move |(it, party)| party.len() > 1 && it.1 & bit(number) != 0);
        offered.map(|(it, party)| (it.0, &self.listed[party.start + 1..party.end]))
    }

    /// Gives the atoms that this review has found essential.
    pub fn store(&mut self, stored: &mut Hypotheses) -> Vec<Atom> {
        let news = self.essential[self.old_essential..].to_vec();
        if !news.is_empty() {
            self.essential.sort_unstable();
        }
        stored.essential.clone_from(&self.essential);
        stored.admitted.clone_from(&self.admitted);
        stored.companions.clear();
        for party in self.parties.iter().map(|it| &self.listed[it.clone()]) {
            (stored.companions).extend(party[1..].iter().map(|&guest| (party[0], guest)));
        }
        news
    }

    pub fn clear(&mut self) {
        let admitted = self.admitted.drain(..).map(|it| it.0);
        for atom in admitted.chain(self.essential.drain(..)) {
            self.positions[atom.index()] = 0;
        }
        self.parties.clear();
        self.mark();
    }
}

fn bit(audience: usize) -> u32 {
    1 << (audience % 32)
}

/// Gives what a node with the label and `atom` has for that reason alone, in one step.
#[inline]
fn follow(
    label: &Label,
    edges: &[(EdgeId, Roles)],
    heard: &[Reply],
    atom: Atom,
    mut add: impl FnMut(Atom),
) {
    let rules = label.rules;
    // A ⊑ B
    rules.implications(atom).iter().for_each(|&it| add(it));
    for &(set, sent) in rules.universals(atom) {
        // ∃R.Self ⊓ ∀R.B ⊑ B
        if label
            .loops
            .iter()
            .any(|&role| rules.sets_with(role).has(set))
        {
            add(sent);
        }
        for (edge, roles) in edges {
            if !roles.iter().any(|&role| rules.sets_with(role).has(set)) {
                continue;
            }
            // ∃R.⊤ ⊓ ∀R.∀R⁻.B ⊑ B
            for back in roles {
                rules.sent(sent, back.inverse()).for_each(&mut add);
            }
            let from = heard.partition_point(|it| (it.0, it.1) < (*edge, sent));
            let replies = heard[from..].iter();
            (replies.take_while(|it| (it.0, it.1) == (*edge, sent))).for_each(|it| add(it.2));
        }
    }
}
