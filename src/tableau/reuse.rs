//! Settling a sleeping node with a model that exists already.
//!
//! The model may be a saturated context, a cached witness or an earlier node. Often it fits only
//! if the parent has some atoms more. Those that the saturation derived are consequences. The
//! others are *chosen*: if one fails, its negation rules that model out, and the node is expanded.

use super::Blocking;
use super::Tableau;
use super::blocking::Missing;
use super::cache::hash;
use super::graph::{Clash, Heading, Task};
use super::node::{Blocker, NodeId, Status};
use super::propagation::Reasons;
use crate::dl::Atom;
use crate::saturation::{Saturated, Saturation, Witness};

impl<'a> Tableau<'a> {
    pub(super) fn witness(&self, blocker: Blocker) -> Option<&'a Witness> {
        match blocker {
            Blocker::Saturated(context) => Some(self.saturation?.witness(context)),
            Blocker::Cached(id) => Some(self.cache?.witness(id)),
            _ => None,
        }
    }

    /// Puts atoms in the form under which models are filed.
    pub(super) fn normalise_key(&self, anchor: Atom, atoms: &mut Vec<Atom>) {
        match self.saturation {
            Some(saturation) => saturation.make_key(anchor, atoms),
            None => atoms.sort_unstable(),
        }
    }

    fn load_key(&mut self, w: NodeId) -> u64 {
        let mut key = std::mem::take(&mut self.key);
        key.clone_from(&self.graph[w].atoms);
        self.normalise_key(self.graph[w].anchor, &mut key);
        self.key = key;
        hash(&self.key)
    }

    /// What must be added for the witness to replace `w`, if it can.
    pub(super) fn fit(&self, w: NodeId, witness: &Witness) -> Option<Missing> {
        let (node, up) = (&self.graph[w], self.roles_up(w));
        let parent = &self.graph[node.parent?];
        if !node.atoms.iter().all(|&atom| witness.has(atom)) {
            return None;
        }
        let demands = up
            .iter()
            .flat_map(|&role| witness.demands(self.rules, role));
        let missing = self.missing(w, &up, demands, |atom| witness.has(atom), true)?;
        witness
            .counts_allow(self.rules, &up, |atom| parent.has(atom))
            .then_some(missing)
    }

    /// Draws the saturation's consequences for a sleeping node, and blocks it if a witness fits as
    /// things are. Otherwise the node waits its turn, by which its parent will have made its choices.
    pub(super) fn consult(&mut self, w: NodeId) -> Result<(), Clash> {
        self.graph.queue(Task::Consult).pop();
        if !self.graph[w].is_alive() || self.graph[w].is_awake {
            return Ok(());
        }
        if let Some(saturation) = self.saturation {
            let old = self.graph[w].status.blocker;
            if self.witness(old).is_some() && self.still_blocks(w, old) {
                self.set_blocker(w, old);
                return Ok(());
            }
            let hash = self.load_key(w);
            let exact = saturation.find(self.rules, &self.key);
            if let Some(context) = exact.or_else(|| saturation.of(self.graph[w].anchor)) {
                self.add_demands(w, saturation, context)?;
            }
            let settled = exact.filter(|&context| saturation.is_settled(context));
            if let Some((context, v)) = settled.zip(self.graph[w].parent)
                && saturation
                    .witness(context)
                    .counts_allow(self.rules, &self.roles_up(w), |a| self.graph[v].has(a))
            {
                self.set_blocker(w, Blocker::Saturated(context));
                return Ok(());
            }
            let fitting = self.cached(w, hash).find(|(_, missing)| missing.is_empty());
            if let Some((blocker, _)) = fitting {
                self.set_blocker(w, blocker);
                return Ok(());
            }
        }
        self.graph.queue(Task::Tree).push(w);
        Ok(())
    }

    fn cached(
        &self,
        w: NodeId,
        hash: u64,
    ) -> impl Iterator<Item = (Blocker, Missing)> + use<'a, '_> {
        let blockers = self
            .cache
            .map(|cache| cache.find(hash))
            .into_iter()
            .flatten()
            .map(Blocker::Cached)
            .filter(move |&blocker| self.is_usable(w, blocker));
        blockers.filter_map(move |blocker| Some((blocker, self.fit(w, self.witness(blocker)?)?)))
    }

    /// Adds what a context for (part of) the key of `w` demands of `w` and its parent. Where the
    /// anchor alone implies it, that is the only reason, which lets a backjump go further.
    fn add_demands(
        &mut self,
        w: NodeId,
        saturation: &Saturation,
        context: Saturated,
    ) -> Result<(), Clash> {
        let (rules, anchor, witness) = (
            self.rules,
            self.graph[w].anchor,
            saturation.witness(context),
        );
        let Some(v) = self.graph[w].parent else {
            return Ok(());
        };
        let of_anchor = saturation
            .of(anchor)
            .map(|context| saturation.witness(context));
        let reasons = |tableau: &Self, atom: Atom| -> Reasons {
            let is_plain = of_anchor.is_some_and(|witness| witness.has(atom));
            let key = if is_plain {
                &tableau.key[..1]
            } else {
                &tableau.key
            };
            key.iter()
                .filter_map(|&atom| tableau.graph[w].fact(atom))
                .collect()
        };
        if witness.has(Atom::BOTTOM) {
            return self.graph.clash(&reasons(self, Atom::BOTTOM), None);
        }
        for index in 0..self.graph[w].edges.len() {
            let edge = self.graph[w].edges[index];
            debug_assert_eq!(edge.to, v, "a sleeping node has edges only to its parent");
            for &sender in &witness.label {
                for sent in rules.sent(sender, edge.role) {
                    if !self.graph[v].has(sent) {
                        let mut reasons = reasons(self, sender);
                        reasons.push(edge.fact);
                        self.graph.add_atom(v, sent, &reasons)?;
                    }
                }
            }
            let counted = self
                .bounds_on(v, edge.role.inverse())
                .map(|bound| bound.filler);
            let counted: Vec<Atom> = counted
                .filter(|&a| !self.graph[w].has(a) && witness.has(a))
                .collect();
            for filler in counted {
                self.graph.add_atom(w, filler, &reasons(self, filler))?;
            }
        }
        Ok(())
    }

    /// Chooses the atoms that the best model for a sleeping node needs, or wakes it if there is none.
    pub(super) fn reuse_or_wake(&mut self, w: NodeId) -> Result<(), Clash> {
        let hash = self.load_key(w);
        let cached = self
            .cached(w, hash)
            .min_by_key(|(_, missing)| missing.len());
        let twin = || {
            let twins = self.graph.blockers(Heading::Key(hash)).0;
            twins
                .filter(|&other| self.may_block(other, w))
                .find_map(|other| self.could_block(other, w, true))
        };
        let found = if self.blocking == Blocking::Optimised {
            cached.or_else(twin)
        } else {
            cached
        };
        let Some((blocker, missing)) = found else {
            return self.wake(w, hash);
        };
        self.graph.set_status(
            w,
            Status {
                blocker,
                is_hidden: false,
                checked: 0,
            },
        );
        for (node, atom) in missing {
            if self.graph[w].is_alive() && !self.graph[node].literals.contains_key(&atom) {
                self.stats.reuse_choices += 1;
                self.graph.open_level();
                self.graph.add_atom(node, atom, &[])?;
                self.propagate()?;
            }
        }
        Ok(())
    }
}
