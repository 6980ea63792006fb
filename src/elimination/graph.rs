//! Requests, each kept once, with the neighbourhoods that grant them or the sequent that refutes them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nominals::Memory;
use super::propositions::{Place, Proposition, Sequent};
use super::search::{Background, Search};
use super::theory::Theory;
use crate::dl::{Atom, Role};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

pub(super) type NodeId = usize;

/// All that a parent asks of a child and shows to it. The lists of atoms are sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Request {
    pub has: Vec<Atom>,
    pub lacks: Vec<Atom>,
    /// The roles of the edge from the child to the parent; none for a root.
    pub up: Vec<Role>,
    /// Those of the parent's atoms that concern the child.
    pub parent: Vec<Atom>,
}

impl Request {
    /// The value of a proposition that is not about the centre alone.
    pub fn given(&self, proposition: Proposition, memory: &Memory) -> Option<bool> {
        Some(match proposition {
            _ if proposition.is_central() => return None,
            Proposition::Has(Place::PARENT, atom) => self.parent.binary_search(&atom).is_ok(),
            Proposition::Has(place, atom) => memory.has(place, atom),
            Proposition::Edge(Place::CENTRE, role, _) => self.up.contains(&role),
            Proposition::Edge(_, role, _) => self.up.contains(&role.inverse()),
            Proposition::Same(..) => false,
        })
    }

    /// A search for a label that it allows, or else the sequent `A ⊑ A` that it breaks.
    pub fn search(&self) -> Result<Search, Sequent> {
        let mut search = Search::default();
        for &atom in [Atom::TOP].iter().chain(&self.has) {
            let has = Proposition::centre(atom);
            if self.lacks.contains(&atom) {
                return Err(Sequent::new([has], [has]));
            }
            search.assume(has, true);
        }
        for &atom in &self.lacks {
            search.assume(Proposition::centre(atom), false);
        }
        Ok(search)
    }
}

/// The nodes of an element's children, in order, each with how many children it stands for.
pub(super) type Children = Vec<(NodeId, u32)>;

/// One way to grant a request.
#[derive(Debug)]
pub(super) struct Neighbourhood {
    pub label: Vec<Atom>,
    /// The roles of its edge to itself.
    pub loops: Vec<Role>,
    pub children: Children,
}

pub(super) struct Node {
    pub request: Arc<Request>,
    /// Once it is eliminated, a sequent that the request breaks.
    pub refuted: Option<Arc<Sequent>>,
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
            .flat_map(|(_, one)| one.children.iter().map(|child| child.0))
    }
}

/// The requests made under one memory.
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    ids: FxHashMap<Arc<Request>, NodeId>,
    /// Whoever changes it must [`Self::clear`] the graph.
    pub memory: Memory,
    pub stats: Stats,
}

impl Graph {
    pub fn new(memory: Memory) -> Self {
        Self {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            memory,
            stats: Stats::default(),
        }
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.ids.clear();
    }

    /// The node of a request. A new one is refuted at once if the known sequents suffice.
    pub fn node(
        &mut self,
        request: Request,
        theory: &Theory,
        monitor: &Monitor,
    ) -> Result<NodeId, Stop> {
        if let Some(&id) = self.ids.get(&request) {
            return Ok(id);
        }
        let refuted = match request.search() {
            Ok(mut search) => self.resume(&mut search, &request, theory, monitor)?.err(),
            Err(core) => Some(core),
        };
        let (request, id) = (Arc::new(request), self.nodes.len());
        self.ids.insert(Arc::clone(&request), id);
        self.nodes.push(Node {
            request,
            refuted: refuted.map(Arc::new),
            neighbourhoods: Vec::new(),
            granted: false,
        });
        self.stats.requests += 1;
        Ok(id)
    }

    /// Closes a label for `request` under the theory, or gives a sequent that the request breaks.
    pub fn resume(
        &self,
        search: &mut Search,
        request: &Request,
        theory: &Theory,
        monitor: &Monitor,
    ) -> Result<Result<(), Sequent>, Stop> {
        Ok(search.run(&Background {
            sequents: &theory.sequents,
            given: &|proposition| request.given(proposition, &self.memory),
            monitor,
        })?)
    }

    /// `core` must hold in every model, and the node's request must break it.
    pub fn eliminate(&mut self, id: NodeId, core: Sequent, theory: &mut Theory) {
        self.stats.eliminated += 1;
        theory.learn(core.clone());
        let node = &mut self.nodes[id];
        node.neighbourhoods.clear();
        node.refuted = Some(Arc::new(core));
    }

    pub fn is_refuted(&self, id: NodeId) -> bool {
        self.nodes[id].refuted.is_some()
    }
}
