//! The model that the surviving neighbourhoods stand for, as a graph for the checker.
//!
//! The tree of neighbourhoods pursues the goals in turn along each branch, so a pattern is a node
//! with the goal that is pursued there. Each copy of a nominal becomes its original, which gains the
//! children by which a goal passes through the copy.

use rustc_hash::FxHashMap;

use super::abox::Abox;
use super::graph::{Graph, Neighbourhood, NodeId};
use super::theory::Theory;
use crate::checker::{self, Kind, Link, Node, Target};
use crate::dl::{Atom, Individual, Meaning, Role, Test};

/// The individual of which a node with this label is a copy.
fn original(label: &[Atom], theory: &Theory) -> Option<Individual> {
    label.iter().find_map(|&atom| match theory.meaning(atom) {
        Meaning::Nominal(individual) => Some(individual),
        _ => None,
    })
}

/// Whether a goal comes down to a node by one of the roles `up`, and goes on to this child.
fn passes_on(up: &[Role], child: NodeId, graph: &Graph, theory: &Theory) -> bool {
    let mut next = graph.nodes[child].request.up.iter();
    next.any(|role| theory.is_onward(role.inverse()) && up.contains(role))
}

/// Whether each copy among the children of a node with `label` can be its original without
/// changing any count: the edges that the original gains are under none of its limits, and the
/// parent does not need the copy to differ from another child.
pub(super) fn can_identify(
    label: &[Atom],
    children: &[(NodeId, u32)],
    graph: &Graph,
    theory: &Theory,
) -> bool {
    let down =
        |id: NodeId| Vec::from_iter(graph.nodes[id].request.up.iter().map(|it| it.inverse()));
    let bounds = |label: &[Atom], roles: &[Role], is_limit| {
        label.iter().any(|&atom| match theory.meaning(atom) {
            Meaning::AtMost(it) if is_limit => theory.below(roles, it.role).is_some(),
            Meaning::AtLeast(it) if !is_limit => it.n > 1 && theory.below(roles, it.role).is_some(),
            _ => false,
        })
    };
    children.iter().all(|&(child, _)| {
        let (node, up) = (&graph.nodes[child], &graph.nodes[child].request.up);
        let neighbourhoods = node.neighbourhoods.iter().map(|(_, one)| one);
        let mut copies = neighbourhoods.filter(|one| original(&one.label, theory).is_some());
        copies.all(|copy| {
            let next = copy.children.iter().map(|next| next.0);
            let mut gained = next.filter(|&next| passes_on(up, next, graph, theory));
            !bounds(&copy.label, up, true)
                && !bounds(label, &down(child), false)
                && !gained.any(|next| bounds(&copy.label, &down(next), true))
        })
    })
}

/// A node, and the onward role of the goal that is pursued there.
type State = (NodeId, Option<Role>);

struct Export<'a> {
    graph: &'a Graph,
    theory: &'a Theory,
    model: checker::Graph,
    made: FxHashMap<State, checker::NodeId>,
    /// The nodes whose links are still to be made, and whether each is a copy.
    open: Vec<(State, &'a Neighbourhood, bool)>,
}

/// `root` or an individual must grant the test, and every node that it or an individual leads to must have survived.
pub(super) fn export(
    test: Test,
    root: Option<NodeId>,
    abox: &Abox,
    graph: &Graph,
    theory: &Theory,
) -> checker::Graph {
    let mut export = Export {
        graph,
        theory,
        model: checker::Graph::default(),
        made: FxHashMap::default(),
        open: Vec::new(),
    };
    export.add_individuals(abox);
    let top = root.map(|root| export.node((root, None)));
    while let Some((state, neighbourhood, is_copy)) = export.open.pop() {
        let (from, up) = (export.made[&state], &graph.nodes[state.0].request.up);
        for &child in &neighbourhood.children {
            if !is_copy || passes_on(up, child.0, graph, theory) {
                export.link(from, child, state.1);
            }
        }
    }
    let mut model = export.model;
    model.tops = Vec::from_iter(top.filter(|&top| model[top].is_pattern()));
    if let Some(element) = (test.individual.map(|it| model.individuals[it.index()])).or(top) {
        model.shows = test
            .literals()
            .map(|(atom, holds)| (element, atom, holds))
            .collect();
    }
    // Spares are elements like any other.
    model
        .individuals
        .truncate(theory.form.assertions.individual_count);
    model
}

impl Export<'_> {
    /// Of equal individuals, the first stands for all.
    fn add_individuals(&mut self, abox: &Abox) {
        let mut firsts = Vec::new();
        for (index, element) in abox.elements.iter().enumerate() {
            let id = match element.same.first().filter(|it| it.index() < index) {
                Some(first) => self.model.individuals[first.index()],
                None => {
                    firsts.push(index);
                    self.model.add(Node {
                        kind: Kind::Element,
                        label: element.label[..].into(),
                        ..Node::default()
                    })
                }
            };
            self.model.individuals.push(id);
        }
        for index in firsts {
            let (from, element) = (self.model.individuals[index], &abox.elements[index]);
            for (to, roles) in element.edges.iter().filter(|it| !it.1.is_empty()) {
                let to = Target::Node(self.model.individuals[to.index()]);
                let roles = roles[..].into();
                self.model[from].links.push(Link {
                    roles,
                    count: 1,
                    to,
                });
            }
            (element.children.iter()).for_each(|&child| self.link(from, child, None));
        }
    }

    /// A child goes on with the goal that is pursued, or else takes up the next one that it is for.
    fn link(
        &mut self,
        from: checker::NodeId,
        (child, count): (NodeId, u32),
        pursued: Option<Role>,
    ) {
        let up = &self.graph.nodes[child].request.up;
        let roles = crate::dl::Roles::from_iter(up.iter().map(|role| role.inverse()));
        let goals = roles
            .iter()
            .copied()
            .filter(|&it| self.theory.is_onward(it));
        let next = goals.min_by_key(|&goal| (Some(goal) < pursued, goal));
        let to = Target::Node(self.node((child, next)));
        self.model[from].links.push(Link { roles, count, to });
    }

    fn node(&mut self, state: State) -> checker::NodeId {
        if let Some(&id) = self.made.get(&state) {
            return id;
        }
        // Without a neighbourhood the label is empty, which the checker rejects.
        let Some(neighbourhood) = self.graph.nodes[state.0].neighbourhood(state.1) else {
            return self.model.add(Node::default());
        };
        let original = original(&neighbourhood.label, self.theory);
        let id = match original {
            Some(individual) => self.model.individuals[individual.index()],
            None => self.model.add(Node {
                label: neighbourhood.label[..].into(),
                ..Node::default()
            }),
        };
        if !neighbourhood.loops.is_empty() {
            self.model[id].links.push(Link {
                roles: neighbourhood.loops[..].into(),
                count: 1,
                to: Target::Itself,
            });
        }
        self.made.insert(state, id);
        self.open.push((state, neighbourhood, original.is_some()));
        id
    }
}
