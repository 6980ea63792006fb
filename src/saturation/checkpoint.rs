//! Going on from a saturation, with more roots and other choices.
//!
//! Until its first free choice, all that a network holds follows from the cores. Fresh atoms that no
//! old rule mentions change none of that, and calling more hypotheses essential is always sound. So a
//! copy of the network at that point is a state that a second saturation could have reached, and
//! that one need only do what is new, and choose again.

use fixedbitset::FixedBitSet;

use super::network::{Agenda, Arrears, ContextId, Network};
use crate::dl::Index;

/// A network at rest, before its first free choice.
pub(super) struct Checkpoint {
    network: Network,
    undecided: Vec<ContextId>,
}

impl std::fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Checkpoint").finish_non_exhaustive()
    }
}

impl Checkpoint {
    pub fn new(network: &Network, undecided: &[ContextId]) -> Self {
        Self {
            network: network.duplicate(),
            undecided: undecided.to_vec(),
        }
    }

    /// The network and what is due in it: a root for each new atom of `rules`, a review of each
    /// context with an `avoided` guest, and the choices.
    pub fn resume(self, rules: &Index, avoided: &FixedBitSet) -> (Network, Agenda) {
        let mut network = self.network;
        let mut due = Agenda {
            created: network.add_roots(rules.atom_count()),
            undecided: self.undecided,
            ..Agenda::default()
        };
        for id in 0..network.count() as ContextId {
            let context = &mut *network.context(id).lock();
            let mut guests = context.hypotheses.iter().flat_map(|it| it.guests());
            if guests.any(|guest| avoided.contains(guest.index())) {
                drop(guests);
                due.review(id, context, Arrears::Changed);
            }
        }
        (network, due)
    }
}
