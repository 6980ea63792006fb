//! Handing a finished graph to the checker.
//!
//! Each node that is neither blocked nor below a blocked one is an element. It is also a pattern, if
//! copies of it are needed: as a blocker, below one, or for the cache. A blocked node is only a link
//! to what stands in for it, so nothing here depends on why the search took it for blocked.

use rustc_hash::FxHashMap;

use super::finished::Finished;
use super::node::{Blocker, NodeId};
use crate::checker::{self, Checker, Kind, Link, Target};
use crate::dl::Atom;
use crate::monitor::Stop;

/// A node has an atom (`true`), or lacks it.
pub(super) type Assumption = (NodeId, Atom, bool);

struct Export<'a> {
    finished: Finished<'a>,
    checker: &'a Checker,
    graph: checker::Graph,
    /// By node.
    elements: Vec<Option<checker::NodeId>>,
    patterns: FxHashMap<NodeId, checker::NodeId>,
    /// For each node of the exported graph, the node that it is made from.
    sources: Vec<NodeId>,
}

/// The graph, which is to show the assumptions, and its patterns for the nodes `kept`.
pub(super) fn export(
    finished: Finished,
    checker: &Checker,
    assumptions: &[Assumption],
    kept: impl Iterator<Item = NodeId>,
) -> Result<(checker::Graph, Vec<checker::NodeId>), Stop> {
    let mut export = Export::new(finished, checker);
    let kept = kept.map(|x| export.pattern(x)).collect();
    Ok((export.finish(assumptions)?, kept))
}

impl<'a> Export<'a> {
    fn new(finished: Finished<'a>, checker: &'a Checker) -> Self {
        let mut export = Self {
            finished,
            checker,
            graph: checker::Graph::default(),
            elements: Vec::new(),
            patterns: FxHashMap::default(),
            sources: Vec::new(),
        };
        for x in (0..finished.graph.node_count()).map(NodeId) {
            let node = &finished.graph[x];
            let is_shown = |v: NodeId| {
                export.elements[v.index()].is_some() && node.status.blocker == Blocker::None
            };
            let kind = if x.0 < finished.base.mark.nodes {
                Kind::Shared(x.0)
            } else {
                Kind::Element
            };
            let element =
                (node.is_alive() && node.parent.is_none_or(is_shown)).then(|| export.add(x, kind));
            export.elements.push(element);
        }
        export
    }

    fn add(&mut self, x: NodeId, kind: Kind) -> checker::NodeId {
        let graph = self.finished.graph;
        self.sources.push(x);
        self.graph.add(checker::Node {
            kind,
            label: graph[x].atoms[..].into(),
            values: graph.keys.chosen(x).map(|chosen| chosen.0).collect(),
            links: Vec::new(),
        })
    }

    fn pattern(&mut self, x: NodeId) -> checker::NodeId {
        if let Some(&known) = self.patterns.get(&x) {
            return known;
        }
        let pattern = self.add(x, Kind::Pattern);
        self.patterns.insert(x, pattern);
        pattern
    }

    /// The element that `x` is, or was merged into.
    fn element(&self, x: NodeId) -> Result<checker::NodeId, Stop> {
        let element = self.elements[self.finished.graph.canonical(x).index()];
        element.ok_or_else(|| Stop::Unverified(format!("{x:?} is needed, but is not in the model")))
    }

    fn finish(mut self, assumptions: &[Assumption]) -> Result<checker::Graph, Stop> {
        let (finished, mut next) = (self.finished, 0);
        while let Some(&x) = self.sources.get(next) {
            self.graph.nodes[next].links = self.links(x, self.graph.nodes[next].is_pattern())?;
            next += 1;
        }
        for x in (0..finished.graph.individual_count as u32).map(NodeId) {
            let element = self.element(x)?;
            self.graph.individuals.push(element);
        }
        for &(x, atom, holds) in assumptions {
            self.graph.shows.push((self.element(x)?, atom, holds));
        }
        Ok(self.graph)
    }

    /// A pattern leaves out the edge to its parent, since each instance has a parent of its own.
    fn links(&mut self, x: NodeId, is_pattern: bool) -> Result<Vec<Link>, Stop> {
        let graph = self.finished.graph;
        let mut edges = Vec::from_iter(
            graph
                .edges(x)
                .filter(|edge| Some(edge.to) != graph[x].parent),
        );
        edges.sort_by_key(|edge| edge.to);
        let mut links = Vec::with_capacity(edges.len());
        for edges in edges.chunk_by(|one, other| one.to == other.to) {
            let y = edges[0].to;
            let to = if y == x {
                Target::Itself
            } else if graph[y].parent == Some(x) {
                self.successor(y, is_pattern)?
            } else if let Some(element) = self.elements[y.index()] {
                Target::Node(element)
            } else {
                continue;
            };
            let roles = edges.iter().map(|edge| edge.role).collect();
            links.push(Link {
                roles,
                count: 1,
                to,
            });
        }
        Ok(links)
    }

    /// What takes the place of `w` below its parent, or below the instances of its parent's pattern.
    fn successor(&mut self, w: NodeId, in_pattern: bool) -> Result<Target, Stop> {
        let blocker = self.finished.graph[w].status.blocker;
        let known = match blocker {
            Blocker::None if in_pattern => return Ok(Target::Node(self.pattern(w))),
            Blocker::None => return self.element(w).map(Target::Node),
            Blocker::Copy(other) => return Ok(Target::Node(self.pattern(other))),
            Blocker::Cycle(other) => return self.element(other).map(Target::Node),
            Blocker::Saturated(context) => self.checker.context(context),
            Blocker::Cached(id) => self
                .finished
                .knowledge
                .cache()
                .and_then(|cache| cache.pattern(id)),
        };
        let unchecked =
            || Stop::Unverified(format!("{blocker:?} stands in for {w:?}, but is no model"));
        known.map(Target::Known).ok_or_else(unchecked)
    }
}
