//! Carrying a refuted choice over to the other successors of the same `≥n`.
//!
//! The members of a *brood* are interchangeable until a choice is made about one. If a refutation
//! rests on no other choice about `y`, swapping `y` with any other such member turns it into a
//! refutation for that member. Without this, counting would search through their permutations.
//!
//! For example, `≥20 R.A` makes `y1` to `y20`, and choosing `B` for `y1` fails for reasons that all
//! twenty share. Then all twenty lack `B`, after one clash and not twenty.

use smallvec::SmallVec;

use super::backjumping::{Learner, Trace};
use super::graph::{Claim, Clash, Graph};
use super::node::{FactId, Node, NodeId};
use crate::dl::Atom;

/// Reasons that hold alike for any pick of one node from each list.
struct Orbits {
    reasons: Vec<FactId>,
    nodes: SmallVec<[Vec<NodeId>; 2]>,
}

/// The broods of a refutation's subjects that hang below one node.
struct Broods<'g> {
    graph: &'g Graph,
    subjects: &'g [NodeId],
    /// The first subject that is in a brood.
    first: &'g Node,
}

impl Broods<'_> {
    fn is_member(&self, x: NodeId) -> bool {
        let node = &self.graph[x];
        let shares_brood = |&subject: &NodeId| self.graph[subject].brood == node.brood;
        node.parent == self.first.parent
            && node.brood.is_some()
            && self.subjects.iter().any(shares_brood)
    }

    /// The member that `x` is, or hangs below. Swapping members swaps their whole trees.
    fn member_above(&self, x: NodeId) -> Option<NodeId> {
        let mut path = self.graph.path_up(x);
        path.find(|&x| self.graph[x].depth <= self.first.depth)
            .filter(|&x| self.is_member(x))
    }
}

impl Learner<'_> {
    /// Adds that `x`, and each node that can take its place in the reasons, has or lacks `atom`.
    pub fn conclude(
        &mut self,
        x: NodeId,
        atom: Atom,
        holds: bool,
        reasons: &[FactId],
    ) -> Result<(), Clash> {
        self.for_orbits(&[x], reasons, |graph, y, reasons| {
            graph.add_literal(y, atom, holds, reasons)
        })
    }

    /// Makes two nodes different, with all that can take their places in the reasons. One tag serves,
    /// as the nodes of one orbit are different already.
    pub fn separate(&mut self, pair: [NodeId; 2], reasons: &[FactId]) -> Result<(), Clash> {
        let tag = self.graph.fresh_tag();
        self.for_orbits(&pair, reasons, |graph, x, reasons| {
            graph.add_tag(x, tag, reasons)
        })
    }

    /// Adds a conclusion for each node of the subjects' orbits, or failing that for the subjects. A
    /// node's membership of its brood is one more reason.
    fn for_orbits(
        &mut self,
        subjects: &[NodeId],
        reasons: &[FactId],
        add: impl Fn(&mut Graph, NodeId, &[FactId]) -> Result<(), Clash>,
    ) -> Result<(), Clash> {
        let Some(Orbits { mut reasons, nodes }) = self.orbits(subjects, reasons) else {
            return subjects
                .iter()
                .try_for_each(|&x| add(self.graph, x, reasons));
        };
        let shared = reasons.len();
        nodes.into_iter().flatten().try_for_each(|x| {
            reasons.truncate(shared);
            reasons.extend(self.graph[x].brood_fact());
            add(self.graph, x, &reasons)
        })
    }

    /// For each subject of a refuted choice, the nodes that can be swapped with it; `None` if there
    /// are no others. The choice must have been undone, and `reasons` must be what refuted it.
    ///
    /// A fact about a member that was derived holds of every member by the same derivation. So the
    /// reasons are traced back until none is such a fact. What is then still said of a member is a
    /// choice or an assumption, which *singles it out*. The other members are free to be swapped.
    fn orbits(&mut self, subjects: &[NodeId], reasons: &[FactId]) -> Option<Orbits> {
        let graph = &*self.graph;
        let first = subjects.iter().find(|&&x| graph[x].brood.is_some());
        let first = &graph[*first.filter(|_| self.learns)?];
        let broods = Broods {
            graph,
            subjects,
            first,
        };
        // The reasons would no longer show what was known of a subject below a member.
        if subjects
            .iter()
            .any(|&x| broods.member_above(x).is_some_and(|member| member != x))
        {
            return None;
        }
        let (mut singled_out, mut origins) = (Vec::new(), Vec::new());
        let mut reasons =
            graph.trace(reasons, self.thresholds.symmetry_trace, self.seen, |fact| {
                let claim = graph.fact(fact).claim;
                let members = claim.nodes().map(|x| broods.member_above(x));
                let may_be_swapped = match claim {
                    // The NI rule names one node in particular, as a choice would.
                    Claim::Equal(_, into) if graph[into].is_root && !graph.is_individual(into) => {
                        false
                    }
                    // A tag speaks of the other nodes that have it too, wherever it has been merged to.
                    Claim::Tagged(..) => true,
                    _ => members != [None, None],
                };
                if may_be_swapped && !graph.reasons(fact).is_empty() {
                    return Trace::Expand;
                }
                singled_out.extend(members.into_iter().flatten());
                // Tracing has hidden that a node's place in the tree was used, and a lemma must not be
                // made general then. So each node that is still spoken of brings the fact of its origin.
                for (x, member) in claim.nodes().into_iter().zip(members) {
                    let first_edge = || member.and(graph[x].edges.first()).map(|edge| edge.fact);
                    origins.extend(graph[x].brood_fact().or_else(first_edge));
                }
                Trace::Keep
            })?;
        reasons.append(&mut origins);
        reasons.sort_unstable();
        reasons.dedup();

        singled_out.sort_unstable();
        let is_free = |x: NodeId| broods.is_member(x) && singled_out.binary_search(&x).is_err();
        let orbit = |&x: &NodeId| {
            let Some(parent) = graph[x].parent.filter(|_| is_free(x)) else {
                return vec![x];
            };
            let siblings = graph.edges(parent).map(|edge| edge.to);
            let mut orbit = Vec::from_iter(
                siblings.filter(|&y| graph[y].brood == graph[x].brood && is_free(y)),
            );
            orbit.sort_unstable();
            orbit.dedup();
            orbit
        };
        let nodes: SmallVec<[_; 2]> = subjects.iter().map(orbit).collect();
        nodes
            .iter()
            .any(|orbit| orbit.len() > 1)
            .then_some(Orbits { reasons, nodes })
    }
}
