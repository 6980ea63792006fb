//! Requests, each kept once, and the elimination of those that have no neighbourhood.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Elimination;
use super::facts::{Fact, Place, Rule};
use super::goals::Hypotheses;
use super::search::{Context, Search};
use super::site::{Neighbour, Site};
use crate::dl::{Atom, Role};
use crate::monitor::Stop;

pub(super) type NodeId = usize;

/// All that a parent asks of a child and shows to it. The lists of atoms are sorted.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Request {
    pub has: Vec<Atom>,
    pub lacks: Vec<Atom>,
    /// The roles of the edge from the child to the parent; none for a root.
    pub up: Vec<Role>,
    /// Those of the parent's atoms that concern the child.
    pub parent: Vec<Atom>,
}

impl Request {
    /// The value of a fact that is not about the centre alone. `memory` has the nominals' labels.
    pub fn given(&self, fact: Fact, memory: &[Vec<Atom>]) -> Option<bool> {
        Some(match fact {
            _ if fact.is_central() => return None,
            Fact::Has(Place::PARENT, atom) => self.parent.binary_search(&atom).is_ok(),
            Fact::Has(place, atom) => memory[place.index()].binary_search(&atom).is_ok(),
            Fact::Edge(Place::CENTRE, role, _) => self.up.contains(&role),
            Fact::Edge(_, role, _) => self.up.contains(&role.inverse()),
            Fact::Same(..) => false,
        })
    }
}

/// One way to grant a request.
#[derive(Debug)]
pub(super) struct Neighbourhood {
    pub label: Vec<Atom>,
    pub children: Vec<NodeId>,
}

pub(super) struct Node {
    pub request: Arc<Request>,
    /// Once it is eliminated, a rule that the request breaks.
    pub refuted: Option<Arc<Rule>>,
    /// The usual neighbourhood under `None`, and under a goal's onward role the one to take instead
    /// while that goal is pursued.
    pub neighbourhoods: Vec<(Option<Role>, Neighbourhood)>,
    /// It is part of a model that was found earlier.
    pub granted: bool,
}

impl Node {
    pub fn neighbourhood(&self, pursued: Option<Role>) -> Option<&Neighbourhood> {
        let under = |key| self.neighbourhoods.iter().find(|(other, _)| *other == key);
        under(pursued)
            .or(under(None))
            .map(|(_, neighbourhood)| neighbourhood)
    }

    pub fn children(&self) -> impl Iterator<Item = NodeId> {
        self.neighbourhoods
            .iter()
            .flat_map(|(_, one)| one.children.iter().copied())
    }
}

/// The requests made under one memory.
#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    ids: FxHashMap<Arc<Request>, NodeId>,
}

impl Elimination {
    /// The node of a request. A new one is refuted at once if the known rules suffice.
    pub(super) fn node(&mut self, request: Request) -> Result<NodeId, Stop> {
        if let Some(&id) = self.graph.ids.get(&request) {
            return Ok(id);
        }
        let refuted = match start(&request) {
            Ok(mut search) => self.resume(&mut search, &request)?.err(),
            Err(core) => Some(core),
        };
        let (request, id) = (Arc::new(request), self.graph.nodes.len());
        self.graph.ids.insert(Arc::clone(&request), id);
        let refuted = refuted.map(Arc::new);
        self.graph.nodes.push(Node {
            request,
            refuted,
            neighbourhoods: Vec::new(),
            granted: false,
        });
        self.stats.requests += 1;
        Ok(id)
    }

    fn resume(&self, search: &mut Search, request: &Request) -> Result<Result<(), Rule>, Stop> {
        let given = |fact| request.given(fact, &self.memory);
        Ok(search.run(&Context {
            rules: &self.theory.rules,
            given: &given,
            monitor: &self.monitor,
        })?)
    }

    /// A neighbourhood with no child that is refuted or under a hypothesis, or a rule that the
    /// request breaks. That rule rests on the hypotheses that were used.
    pub(super) fn build(
        &mut self,
        id: NodeId,
        hypotheses: &mut Hypotheses,
    ) -> Result<Result<Neighbourhood, Rule>, Stop> {
        let request = Arc::clone(&self.graph.nodes[id].request);
        let mut search = match start(&request) {
            Ok(search) => search,
            Err(core) => return Ok(Err(core)),
        };
        loop {
            if let Err(core) = self.resume(&mut search, &request)? {
                return Ok(Err(core));
            }
            let (mut label, mut loops) = (Vec::new(), Vec::new());
            for fact in search.facts() {
                match fact {
                    Fact::Has(_, atom) => label.push(atom),
                    Fact::Edge(_, role, _) => loops.extend([role, role.inverse()]),
                    Fact::Same(..) => {}
                }
            }
            label.sort_unstable();
            let centre = Neighbour {
                place: Place::CENTRE,
                roles: &loops,
                label: &label,
            };
            let parent = Neighbour {
                place: Place::PARENT,
                roles: &request.up,
                label: &request.parent,
            };
            let site = Site {
                neighbours: vec![centre, parent],
            };
            let mut broken = self.check_memory(&site);
            if broken.is_empty() {
                broken = self.faults(&site)?;
            }
            let uses = hypotheses.uses();
            if broken.is_empty() {
                match self.children(&site, hypotheses)? {
                    Ok(children) => return Ok(Ok(Neighbourhood { label, children })),
                    Err(rules) => broken = rules,
                }
            }
            for mut rule in broken {
                self.theory.order_head(&mut rule);
                debug_assert!({
                    let holds =
                        |&f: &Fact| request.given(f, &self.memory).unwrap_or(search.holds(f));
                    rule.body.iter().all(holds) && !rule.head.iter().any(holds)
                });
                if hypotheses.uses() == uses {
                    self.theory.learn(rule.clone());
                }
                search.add(rule);
            }
        }
    }

    pub(super) fn eliminate(&mut self, id: NodeId, core: Rule) {
        self.stats.eliminated += 1;
        self.theory.learn(core.clone());
        let node = &mut self.graph.nodes[id];
        node.neighbourhoods.clear();
        node.refuted = Some(Arc::new(core));
    }

    pub(super) fn is_refuted(&self, id: NodeId) -> bool {
        self.graph.nodes[id].refuted.is_some()
    }

    /// Eliminates until a root is refuted, or until all that the roots lead to can stand together:
    /// then it gives those of these nodes that are not granted yet.
    pub(super) fn settle(&mut self, roots: &[NodeId]) -> Result<Option<Vec<NodeId>>, Stop> {
        loop {
            let eliminated = self.stats.eliminated;
            let Some(reached) = self.expand(roots)? else {
                return Ok(None);
            };
            if eliminated == self.stats.eliminated && self.pursue_goals(&reached)? {
                return Ok(Some(reached));
            }
        }
    }

    /// One depth-first pass that gives each node a neighbourhood or eliminates it.
    fn expand(&mut self, roots: &[NodeId]) -> Result<Option<Vec<NodeId>>, Stop> {
        let (mut reached, mut seen) = (Vec::new(), FxHashSet::default());
        for &root in roots {
            let mut stack = vec![root];
            while let Some(&id) = stack.last() {
                if self.graph.nodes[id].granted || !self.repair(id)? {
                    stack.pop();
                    continue;
                }
                if seen.insert(id) {
                    reached.push(id);
                }
                let nodes = &self.graph.nodes;
                match nodes[id]
                    .children()
                    .find(|child| !nodes[*child].granted && !seen.contains(child))
                {
                    Some(child) => stack.push(child),
                    None => _ = stack.pop(),
                }
            }
            if self.is_refuted(root) {
                return Ok(None);
            }
        }
        Ok(Some(reached))
    }

    /// Replaces the neighbourhoods that have lost a child, and says whether the node still stands.
    fn repair(&mut self, id: NodeId) -> Result<bool, Stop> {
        let mut neighbourhoods = std::mem::take(&mut self.graph.nodes[id].neighbourhoods);
        neighbourhoods.retain(|(_, one)| !one.children.iter().any(|&child| self.is_refuted(child)));
        self.graph.nodes[id].neighbourhoods = neighbourhoods;
        if !self.is_refuted(id) && self.graph.nodes[id].neighbourhood(None).is_none() {
            match self.build(id, &mut Hypotheses::default())? {
                Ok(usual) => self.graph.nodes[id].neighbourhoods.push((None, usual)),
                Err(core) => self.eliminate(id, core),
            }
        }
        Ok(!self.is_refuted(id))
    }
}

fn start(request: &Request) -> Result<Search, Rule> {
    let mut search = Search::default();
    for &atom in [Atom::TOP].iter().chain(&request.has) {
        let fact = Fact::centre(atom);
        if request.lacks.contains(&atom) {
            return Err(Rule::new([fact], [fact]));
        }
        search.assume(fact, true);
    }
    request
        .lacks
        .iter()
        .for_each(|&atom| search.assume(Fact::centre(atom), false));
    Ok(search)
}
