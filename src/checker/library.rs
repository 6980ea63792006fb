//! Patterns that have been checked, for later graphs to link to: settled contexts and cached models.
//!
//! A pattern is *portable* if nothing from it downwards depends on the graph around it. Then only the
//! place where it hangs needs checking again. Any other is copied into the graph that uses it, with
//! all that it reaches, and is checked afresh there. So the checker takes no engine's word for when
//! a cached model may be used.

use rustc_hash::{FxHashMap, FxHashSet};

use super::goals::consequences;
use super::{Graph, Kind, Known, Node, NodeId, Target, require};
use crate::dl::{Atom, Meaning, NormalForm};
use crate::monitor::Stop;

#[derive(Debug)]
pub(super) struct Library {
    /// What was kept of each graph: nodes, and whether each is portable. No link is a [`Target::Node`].
    shelves: boxcar::Vec<Vec<(Node, bool)>>,
    /// Without nominals two models side by side are a model, so a pattern that links to an element can
    /// bring a copy of its whole graph along. A goal's path, though, has to be seen.
    elements_are_portable: bool,
    goal_atoms: FxHashSet<Atom>,
}

impl Library {
    pub fn new(form: &NormalForm) -> Self {
        let has_nominals = form
            .meanings
            .iter()
            .any(|it| matches!(it, Meaning::Nominal(_)));
        let goal_atoms = form
            .goals
            .iter()
            .flat_map(|goal| [Some(goal.atom), goal.reached]);
        Self {
            shelves: boxcar::Vec::new(),
            elements_are_portable: !has_nominals && form.goals.is_empty(),
            goal_atoms: goal_atoms.flatten().collect(),
        }
    }

    fn entry(&self, known: Known) -> &(Node, bool) {
        &self.shelves[known.shelf as usize][known.node as usize]
    }

    pub fn node(&self, known: Known) -> &Node {
        &self.entry(known).0
    }

    /// Copies into the graph what it uses of the library and is not portable. A shared element is
    /// not copied: links to it lead to the graph's own.
    pub fn lend(&self, graph: &mut Graph) -> Result<(), Stop> {
        let shared = graph.ids().filter_map(|x| match graph[x].kind {
            Kind::Shared(number) => Some((number, x)),
            _ => None,
        });
        let shared: FxHashMap<u32, NodeId> = shared.collect();
        let mut copies: FxHashMap<Known, NodeId> = FxHashMap::default();
        let mut x = NodeId(0);
        while (x.0 as usize) < graph.nodes.len() {
            for index in 0..graph[x].links.len() {
                let Target::Known(known) = graph[x].links[index].to else {
                    continue;
                };
                let (node, false) = self.entry(known) else {
                    continue;
                };
                graph[x].links[index].to = Target::Node(if let Kind::Shared(number) = node.kind {
                    require!(
                        shared.contains_key(&number),
                        "{known:?} is not in this graph"
                    );
                    shared[&number]
                } else {
                    *copies
                        .entry(known)
                        .or_insert_with(|| graph.add(node.clone()))
                });
            }
            x.0 += 1;
        }
        Ok(())
    }

    /// Keeps the patterns with all that they reach. The graph must have passed the check.
    pub fn keep(&self, mut graph: Graph, patterns: &[NodeId]) -> Vec<Known> {
        if patterns.is_empty() {
            return Vec::new();
        }
        let (mut kept, mut numbers) = (Vec::new(), vec![None; graph.nodes.len()]);
        let mut number = |x: NodeId, kept: &mut Vec<Node>| {
            *numbers[x.0 as usize].get_or_insert_with(|| {
                let mut node = std::mem::take(&mut graph[x]);
                // Of these elements only the label will be read.
                if matches!(node.kind, Kind::Shared(_))
                    || !node.is_pattern() && self.elements_are_portable
                {
                    node.links = Vec::new();
                }
                kept.push(node);
                kept.len() as u32 - 1
            })
        };
        let wanted = Vec::from_iter(patterns.iter().map(|&x| number(x, &mut kept)));
        let (mut bound, mut rules, mut next) = (Vec::new(), Vec::new(), 0);
        while next < kept.len() {
            for index in 0..kept[next].links.len() {
                if let Target::Node(y) = kept[next].links[index].to {
                    let far = number(y, &mut kept);
                    kept[next].links[index].to = Target::Node(NodeId(far));
                    rules.extend((!self.elements_are_portable).then_some((far, next as u32)));
                }
            }
            let node = &kept[next];
            let has_goal = || node.label.iter().any(|atom| self.goal_atoms.contains(atom));
            if !self.elements_are_portable && (!node.is_pattern() || has_goal()) {
                bound.push(next as u32);
            }
            next += 1;
        }
        let bound = consequences(bound, rules);
        let shelf = self.shelves.push_with(|shelf| {
            let shelf = shelf as u32;
            for link in kept.iter_mut().flat_map(|node| &mut node.links) {
                if let Target::Node(NodeId(node)) = link.to {
                    link.to = Target::Known(Known { shelf, node });
                }
            }
            kept.into_iter()
                .zip(0..)
                .map(|(node, at)| (node, !bound.contains(&at)))
                .collect()
        }) as u32;
        wanted
            .into_iter()
            .map(|node| Known { shelf, node })
            .collect()
    }
}
