//! At-most restrictions, nominal introduction, and merging (Motik, Shearer and Horrocks 2009,
//! "Hypertableau reasoning for description logics").

use smallvec::SmallVec;

use super::graph::{Claim, Clash, Counted, Task, Undo};
use super::node::{Choice, FactId, Fate, NodeId};
use super::propagation::Calculus;
use crate::dl::Bound;

impl Calculus<'_> {
    /// Takes one step towards the at-most restrictions of `x`, or takes it off the queue.
    ///
    /// Under a root, a counted node that is neither a root nor its successor is a *stranger*, and
    /// calls for the NI rule however few are counted. With `≤1` and a counted root, it is simply merged.
    pub(super) fn count(&mut self, x: NodeId) -> Result<(), Clash> {
        // No choice is made while any restriction has a clash or a forced merge.
        let mut pair = None;
        for index in 0..self.graph[x].at_most.len() {
            let atom = self.graph[x].at_most[index];
            let Some(fact) = self.graph[x]
                .fact(atom)
                .filter(|_| self.graph[x].is_alive())
            else {
                break;
            };
            let bound = self.rules.bound(atom);
            let counted = self.graph.counted(self.rules, x, bound);
            let is_stranger = |one: &&Counted| {
                !self.graph[one.node].is_root && self.graph[one.node].parent != Some(x)
            };
            let stranger = counted
                .iter()
                .find(is_stranger)
                .filter(|_| self.graph[x].is_root);
            match stranger {
                Some(&stranger) if bound.n > 1 || !self.graph[counted[0].node].is_root => {
                    return self.introduce_nominal(stranger, &counted, bound, fact);
                }
                _ if counted.len() <= bound.n as usize => {}
                _ if bound.n == 1 => return self.merge_all(&counted, fact),
                _ => pair = pair.or(Some(self.mergeable(&counted, bound, fact)?)),
            }
        }
        if let Some([y, z]) = pair {
            return self.choose_merge(y, z);
        }
        self.graph.queue(Task::Count).pop();
        Ok(())
    }

    /// The NI rule. A root's at-most restriction must not count another node's successor, of which
    /// the model may hold many copies. That successor is one of the counted roots, or else becomes
    /// a new root. The new roots of one restriction differ from each other, so there are at most `n`.
    fn introduce_nominal(
        &mut self,
        stranger: Counted,
        counted: &[Counted],
        bound: Bound,
        at_most: FactId,
    ) -> Result<(), Clash> {
        let mut roots = counted
            .iter()
            .map(|one| one.node)
            .filter(|&node| self.graph[node].is_root);
        let same = roots.find(|&root| self.graph.difference(stranger.node, root).is_none());
        // There is only one node without a parent, so making it a root cannot go on for ever.
        if let Some(root) =
            same.filter(|_| bound.n > 1 && self.graph[stranger.node].parent.is_some())
        {
            return self.choose_merge(stranger.node, root);
        }
        self.stats.nominal_introductions += 1;
        let reasons = [at_most, stranger.facts[0], stranger.facts[1]];
        let root = self.graph.add_node(None, &reasons);
        self.graph[root].is_root = true;
        self.wake(root, 0)?;
        self.merge(stranger.node, root, &reasons)
    }

    /// ≤1 R.A(x), R(x, y), A(y), R(x, z), A(z)  ⇒  y = z
    fn merge_all(&mut self, counted: &[Counted], at_most: FactId) -> Result<(), Clash> {
        let first = counted[0];
        for other in &counted[1..] {
            if self.graph[first.node].is_alive() && self.graph[other.node].is_alive() {
                let reasons = [
                    at_most,
                    first.facts[0],
                    first.facts[1],
                    other.facts[0],
                    other.facts[1],
                ];
                self.merge(first.node, other.node, &reasons)?;
            }
        }
        Ok(())
    }

    /// ≤n R.A(x), and more than n counted  ⇒  two of them are equal
    ///
    /// Grows a set of different neighbours. One that cannot join may equal a member; a set of
    /// `n + 1` is a clash.
    fn mergeable(
        &mut self,
        counted: &[Counted],
        bound: Bound,
        at_most: FactId,
    ) -> Result<[NodeId; 2], Clash> {
        let tag = self
            .graph
            .commonest_tag(counted.iter().map(|one| one.node))
            .map(|(tag, _)| tag);
        let tag_fact = |one: &Counted| tag.and_then(|tag| self.graph[one.node].tag(tag));
        let (mut different, rest): (Vec<Counted>, Vec<Counted>) =
            counted.iter().partition(|one| tag_fact(one).is_some());
        different.truncate(bound.n as usize + 1);
        let mut conflict: Vec<FactId> = different.iter().filter_map(tag_fact).collect();
        for candidate in rest {
            if different.len() > bound.n as usize {
                break;
            }
            for member in &different {
                match self.graph.difference(candidate.node, member.node) {
                    Some(facts) => conflict.extend(facts),
                    None => return Ok([candidate.node, member.node]),
                }
            }
            different.push(candidate);
        }
        conflict.extend(different.iter().flat_map(|one| one.facts));
        self.graph.clash(&conflict, Some(at_most))
    }

    /// If it fails, the two are made different.
    pub(super) fn choose_merge(&mut self, x: NodeId, y: NodeId) -> Result<(), Clash> {
        self.stats.merge_choices += 1;
        self.graph.open_level();
        self.merge(x, y, &[])?;
        // If the two do not go together, that should show before the next choice.
        let merged = self.graph.canonical(x);
        if self.graph[merged].is_awake {
            Ok(())
        } else {
            self.wake(merged, 0)
        }
    }

    /// Gives one of two live nodes all that the other has but its successors, which are pruned.
    pub(super) fn merge(&mut self, x: NodeId, y: NodeId, reasons: &[FactId]) -> Result<(), Clash> {
        debug_assert!(x != y && self.graph[x].is_alive() && self.graph[y].is_alive());
        self.stats.merges += 1;
        let (from, into) = if self.graph.rank(x) < self.graph.rank(y) {
            (y, x)
        } else {
            (x, y)
        };
        let equal = self.graph.record(Claim::Equal(from, into), reasons);
        self.graph.change(from, Undo::Revive).fate = Fate::Merged(into, equal);
        self.graph.has_merged = true;
        self.prune_below(from);

        for index in 0..self.graph[from].tags.len() {
            let (tag, fact) = self.graph[from].tags[index];
            self.graph.add_tag(into, tag, &[fact, equal])?;
        }
        let mut literals: Vec<_> = self.graph[from]
            .literals
            .iter()
            .map(|(&a, &l)| (a, l))
            .collect();
        literals.sort_unstable_by_key(|(_, literal)| literal.fact());
        for (atom, literal) in literals {
            self.graph
                .add_literal(into, atom, literal.holds(), &[literal.fact(), equal])?;
        }
        for index in 0..self.graph[from].edges.len() {
            let edge = self.graph[from].edges[index];
            let to = if edge.to == from { into } else { edge.to };
            if self.graph[to].is_alive() {
                self.graph
                    .add_edge(into, edge.role, to, &[edge.fact, equal]);
            }
        }
        for index in self.graph[from].next_choice as usize..self.graph[from].choices.len() {
            if let avoid @ Choice::Avoid(_) = self.graph[from].choices[index] {
                self.graph.add_choice(into, avoid);
            }
        }
        self.graph.inherit_values(from, into, equal);
        // A sleeping node has edges only to its parent.
        if self.graph[from].is_awake && !self.graph[into].is_awake {
            self.wake(into, 0)?;
        }
        Ok(())
    }

    /// Removes the descendants of a merged node. The node that it went into makes its own, as needed;
    /// taking these over could repeat for ever.
    fn prune_below(&mut self, top: NodeId) {
        let mut stack: SmallVec<[NodeId; 8]> = smallvec::smallvec![top];
        while let Some(x) = stack.pop() {
            for index in 0..self.graph[x].edges.len() {
                let y = self.graph[x].edges[index].to;
                if self.graph[y].parent == Some(x) && self.graph[y].is_alive() {
                    self.graph.change(y, Undo::Revive).fate = Fate::Pruned;
                    stack.push(y);
                }
            }
        }
    }
}
