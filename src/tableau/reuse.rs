//! Settling a sleeping node with a model that exists already.
//!
//! The model may be a saturated context, a cached witness or an earlier node. Often it fits only
//! if the parent has some atoms more. Those that the saturation derived are consequences. The
//! others are *chosen*: if one fails, its negation rules that model out, and the node is expanded.

use super::knowledge::Blocking;

use super::blocking::{Blocks, Missing};
use super::cache::hash;
use super::graph::{Clash, Heading, Task};
use super::node::{Blocker, NodeId, Reasons, Status};
use crate::dl::Atom;
use crate::saturation::{Saturated, Saturation, Witness};

/// What to do about a sleeping node that nothing blocks as things are.
pub(super) enum Plan {
    Wake {
        key_hash: u64,
    },
    /// Its status names a model that fits once these atoms are chosen.
    Hope(Missing),
}

impl Blocks<'_> {
    /// Makes `self.key` the key of `w`, and gives its hash.
    fn load_key(&mut self, w: NodeId) -> u64 {
        self.key.clone_from(&self.graph[w].atoms);
        self.knowledge.normalise_key(self.graph[w].anchor, self.key);
        hash(self.key)
    }

    /// Whether the witness in the status of `w` can take its place.
    ///
    /// A witness never changes, so the fit depends on `w` and on its parent's label alone. Both only
    /// grow, and their latest facts show whether they have since the fit was found.
    pub(super) fn witness_holds(&self, w: NodeId, blocker: Blocker) -> bool {
        let node = &self.graph[w];
        let Some((v, witness)) = node.parent.zip(self.knowledge.witness(blocker)) else {
            return false;
        };
        // More atoms on the parent can upset only counts.
        let counts = !self.graph[v].at_most.is_empty() || !witness.quotas.is_empty();
        let since = node.status.checked;
        let is_as_found =
            node.is_unchanged(since) && (!counts || self.graph[v].has_same_label(since));
        self.is_usable(w, blocker)
            && (is_as_found || self.fit(w, witness).is_some_and(|it| it.is_empty()))
    }

    /// Whether a cached witness holds in this test, below the parent of `w`.
    fn is_usable(&self, w: NodeId, blocker: Blocker) -> bool {
        let (Blocker::Cached(id), Some(cache)) = (blocker, self.knowledge.cache()) else {
            return true;
        };
        // Under a root, its edge to the parent could be one of its ties.
        cache.ties(id).is_empty()
            || cache.model(id) == self.base.serial
                && self.cuts.spare(cache.ties(id))
                && self.graph[w].parent.is_some_and(|v| !self.graph[v].is_root)
    }

    /// What must be added for the witness to replace `w`, if it can: conditions B1 to B4, with the
    /// witness for `w'`.
    fn fit(&self, w: NodeId, witness: &Witness) -> Option<Missing> {
        let (node, up) = (&self.graph[w], self.graph.roles_up(w));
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
        if let Some(saturation) = &self.knowledge.saturation {
            let old = self.graph[w].status.blocker;
            if self.witness_holds(w, old) {
                self.set_blocker(w, old);
                return Ok(());
            }
            let hash = self.load_key(w);
            let found = saturation.find(self.rules, self.key);
            if let Some(found) = &found {
                self.add_demands(w, saturation, found.consequences)?;
            }
            let model = found.and_then(|found| found.model);
            let fitting = (self.witnesses(w, model, hash)).find(|(_, missing)| missing.is_empty());
            if let Some((blocker, _)) = fitting {
                self.set_blocker(w, blocker);
                return Ok(());
            }
        }
        self.graph.queue(Task::Tree).push(w);
        Ok(())
    }

    /// The saturation's model and the usable witnesses under this hash that can fit `w`, each with
    /// what it lacks.
    fn witnesses(
        &self,
        w: NodeId,
        model: Option<Saturated>,
        hash: u64,
    ) -> impl Iterator<Item = (Blocker, Missing)> {
        let cached = (self.knowledge.cache().into_iter())
            .flat_map(move |cache| cache.find(hash))
            .map(Blocker::Cached)
            .filter(move |&blocker| self.is_usable(w, blocker));
        let blockers = model.map(Blocker::Saturated).into_iter().chain(cached);
        blockers.filter_map(move |blocker| {
            Some((blocker, self.fit(w, self.knowledge.witness(blocker)?)?))
        })
    }

    /// Adds what a context for (part of) the key of `w` demands of `w` and its parent. Where the
    /// anchor alone implies it, that is the only reason, which lets a backjump go further.
    ///
    /// K ⊑ A, K(w), R(w, v), A ⊑ ∀R.B  ⇒  B(v), where `K` is the key, which must be loaded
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
        let reasons = |blocks: &Self, atom: Atom| -> Reasons {
            let is_plain = of_anchor.is_some_and(|witness| witness.has(atom));
            let key = if is_plain {
                &blocks.key[..1]
            } else {
                &blocks.key[..]
            };
            key.iter()
                .filter_map(|&atom| blocks.graph[w].fact(atom))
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
            // A shared context lacks the atoms that it takes as hypotheses.
            for index in 0..self.key.len() {
                let sender = self.key[index];
                for sent in rules.sent(sender, edge.role) {
                    if let Some(fact) = self.graph[w].fact(sender) {
                        self.graph.add_atom(v, sent, &[fact, edge.fact])?;
                    }
                }
            }
            let counted = self
                .graph
                .bounds_on(self.rules, v, edge.role.inverse())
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

    /// Picks for a sleeping node the cached witness that lacks least, or else a node that woke with the
    /// same key.
    pub(super) fn plan(&mut self, w: NodeId) -> Plan {
        let hash = self.load_key(w);
        let saturation = self.knowledge.saturation.as_ref();
        let found = saturation.and_then(|it| it.find(self.rules, self.key));
        let cached = self
            .witnesses(w, found.and_then(|found| found.model), hash)
            .min_by_key(|(_, missing)| missing.len());
        let twin = || {
            let twins = self
                .graph
                .blockers(Heading::Key(hash), self.knowledge.thresholds.blockers)
                .0;
            twins
                .filter(|&other| self.may_block(other, w))
                .find_map(|other| self.could_block(other, w, true))
        };
        let found = if self.knowledge.blocking == Blocking::Optimised {
            cached.or_else(twin)
        } else {
            cached
        };
        let Some((blocker, missing)) = found else {
            return Plan::Wake { key_hash: hash };
        };
        self.graph.set_status(
            w,
            Status {
                blocker,
                is_hidden: false,
                checked: 0,
            },
        );
        Plan::Hope(missing)
    }
}
