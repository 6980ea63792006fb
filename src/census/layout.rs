//! The graph of a solution: the finite groups element by element, and the rest as trees below them.
//!
//! Totals need not divide evenly, and two edges may come to join one pair. So the graph is only a
//! proposal, which the checker may reject.

use rustc_hash::FxHashMap;

use super::gives_up;
use super::groups::{GroupId, Partition, subject};
use super::solution::{Bundle, EdgeKey, Solution, key};
use super::survey::Edge;
use super::theory::Theory;
use crate::checker::{Graph, Kind, Link, Node, NodeId, Target};
use crate::dl::{Individual, Labels, Meaning, Test};
use crate::monitor::Stop;

/// Elements and edges together. The checker takes some 200 bytes for each.
const MAX_SIZE: u64 = 5_000_000;

struct Drawing<'a> {
    solution: &'a Solution,
    graph: Graph,
    /// By group, its first element.
    firsts: Vec<u32>,
    patterns: FxHashMap<&'a EdgeKey, NodeId>,
}

/// An element of a group has just the group's label, and the loops that this demands.
fn node(theory: &Theory, case: &Partition, id: GroupId, kind: Kind) -> Node {
    let label = case[id].label.iter().copied();
    let mut label = Box::from_iter(label.filter(|&atom| theory.is_given(atom)));
    label.sort_unstable();
    let loops = label.iter().filter_map(|&atom| match theory.meaning(atom) {
        Meaning::Loop(role) => Some(Link {
            roles: [role][..].into(),
            count: 1,
            to: Target::Itself,
        }),
        _ => None,
    });
    Node {
        kind,
        links: loops.collect(),
        label,
        ..Node::default()
    }
}

/// Draws `solution`, which must be one for `case`: an element for each member of a finite group, a
/// pattern for each kind of edge into a tree, and then the edges. It gives up above [`MAX_SIZE`].
pub(super) fn lay_out(
    theory: &Theory,
    case: &Partition,
    solution: &Solution,
    test: Test,
) -> Result<(Graph, Labels), Stop> {
    let between = solution.edges.iter().filter(|it| !it.leads_to_tree);
    let sizes = between
        .map(|it| it.count)
        .chain(solution.sizes.iter().copied());
    if sizes.fold(0, u64::saturating_add) > MAX_SIZE {
        return Err(gives_up());
    }
    let mut drawing = Drawing {
        solution,
        graph: Graph::default(),
        firsts: vec![0; case.bound()],
        patterns: FxHashMap::default(),
    };
    for (id, _) in case.groups() {
        drawing.firsts[id] = drawing.graph.nodes.len() as u32;
        let element = node(theory, case, id, Kind::Element);
        (drawing.graph.nodes).extend(std::iter::repeat_n(element, solution.sizes[id] as usize));
    }
    for edge in solution.trees.keys() {
        let pattern = drawing.graph.add(node(theory, case, edge.2, Kind::Pattern));
        drawing.patterns.insert(edge, pattern);
    }
    solution.edges.iter().for_each(|it| drawing.add_bundle(it));
    drawing.add_trees();

    let Drawing {
        mut graph, firsts, ..
    } = drawing;
    let element = |individual| {
        let mut named = case.named().map(|(id, _)| id);
        let id = named.find(|&id| case[id].has(theory.name(individual)));
        id.map(|id| NodeId(firsts[id])).ok_or_else(gives_up)
    };
    if test.involves_abox(&theory.form) {
        let all = (0..theory.form.assertions.individual_count).map(Individual::at);
        graph.individuals = all.map(element).collect::<Result<_, _>>()?;
    }
    let mut labels = Labels {
        element: Vec::new(),
        individuals: (graph.individuals.iter().map(|&it| graph[it].label.to_vec())).collect(),
    };
    if test.literals().next().is_some() {
        let subject = element(subject(theory, test))?;
        graph.shows = test
            .literals()
            .map(|(atom, holds)| (subject, atom, holds))
            .collect();
        labels.element = graph[subject].label.to_vec();
    }
    Ok((graph, labels))
}

impl Drawing<'_> {
    /// The elements of a finite group, round and round from `start`.
    fn turns(&self, id: GroupId, start: u64) -> impl Iterator<Item = NodeId> + use<> {
        let (first, size) = (self.firsts[id], self.solution.sizes[id]);
        let turns = (start..).take_while(move |_| size > 0);
        turns.map(move |turn| NodeId(first + (turn % size) as u32))
    }

    fn link(&mut self, from: NodeId, edge: &Edge, to: NodeId, count: u64) {
        self.graph[from].links.push(Link {
            roles: edge.roles.clone(),
            count: u32::try_from(count).unwrap_or(u32::MAX),
            to: Target::Node(to),
        });
    }

    fn add_bundle(&mut self, bundle: &Bundle) {
        let (edge, count) = (&bundle.edge, bundle.count);
        let mut near = self.turns(edge.from, bundle.starts[0]).take(count as usize);
        if bundle.leads_to_tree {
            let (pattern, size) = (self.patterns[&key(edge)], self.solution.sizes[edge.from]);
            for (turn, from) in (0..size).zip(near) {
                self.link(from, edge, pattern, (count - turn).div_ceil(size));
            }
        } else if let Some(&start) = bundle.starts.get(1) {
            // Sorted, the edges of one far element meet near ones that follow each other, and so differ.
            let mut far = Vec::from_iter(self.turns(edge.to, start).take(count as usize));
            far.sort_unstable();
            near.zip(far)
                .for_each(|(from, to)| self.link(from, edge, to, 1));
        } else {
            while let Some(from) = near.next() {
                self.link(from, edge, near.next().unwrap_or(from), 1);
            }
        }
    }

    fn add_trees(&mut self) {
        for (above, plan) in &self.solution.trees {
            let from = self.patterns[above];
            // By finite group, how many of its elements this pattern has edges to.
            let mut taken: FxHashMap<GroupId, u64> = FxHashMap::default();
            for (edge, count) in plan {
                if let Some(&pattern) = self.patterns.get(&key(edge)) {
                    self.link(from, edge, pattern, *count);
                    continue;
                }
                let taken = taken.entry(edge.to).or_default();
                for to in self.turns(edge.to, *taken).take(*count as usize) {
                    self.link(from, edge, to, 1);
                }
                *taken += count;
            }
        }
    }
}
