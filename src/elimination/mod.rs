//! The elimination engine: a decision procedure for SRIQ with closures, and for nominals where
//! they meet no counting. `docs/elimination.md` gives the argument.
//!
//! It is the neighbourhood construction of Le Duc 2009 and Hladik and Model 2004, made goal-directed.
//! A *request* is what a node asks of a child; a *neighbourhood* grants it with a label and requests
//! of its own. Requests are made on demand and kept once. One that has no neighbourhood, or only
//! those that put a goal off for ever, is eliminated, and leaves a lemma that holds in every model.
//! What survives is a model. No search code is shared with the tableau, so each checks the other.
//!
//! | File | Job |
//! |---|---|
//! | `facts`, `search` | rules, and the search for a label that keeps them |
//! | `theory` | the normal form and the lemmas |
//! | `site`, `children` | the constraints on one node, and its children |
//! | `graph`, `goals` | requests, and their elimination |
//! | `jumps` | paths for pairs that lie in a closure without being steps |
//! | `unions` | members for the pairs of a wide union |
//! | `abox`, `nominals` | individuals |

mod abox;
mod children;
mod facts;
mod goals;
mod graph;
mod jumps;
mod nominals;
mod search;
mod site;
mod theory;
mod unions;

use rustc_hash::FxHashMap;

use self::abox::Abox;
use self::facts::{Fact, Place, Rule};
use self::graph::{Graph, NodeId, Request};
use self::jumps::Types;
use self::theory::Theory;
use crate::datatypes::Ranges;
use crate::dl::{Assertions, Atom, DataRestriction, Individual, Meaning, NormalForm};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// Is there a model with an element that has some atoms and lacks others?
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Query<'a> {
    /// Which element; `None` for any.
    pub individual: Option<Individual>,
    pub has: &'a [Atom],
    pub lacks: &'a [Atom],
    /// The individuals' labels are wanted, with all their classes.
    pub observes_individuals: bool,
}

/// Sorted labels from one model.
#[derive(Debug)]
pub(crate) struct Labels {
    /// Of the element that a query about any element found.
    pub element: Vec<Atom>,
    /// Empty unless the query involved them.
    pub individuals: Vec<Vec<Atom>>,
}

/// The engine for one normal form. What it learns in one query serves the next.
pub(crate) struct Elimination {
    theory: Theory,
    graph: Graph,
    /// The individuals that a label can name.
    nominals: Vec<Individual>,
    /// By individual, the label that the graph takes a nominal to have.
    memory: Vec<Vec<Atom>>,
    /// By jump.
    types: Vec<Types>,
    /// By wide union.
    union_types: Vec<Types>,
    /// Types have become finer since the graph was started.
    outdated: bool,
    ranges: Ranges,
    /// For each set of data restrictions, those of them that no values meet, if any.
    data_conflicts: FxHashMap<Vec<DataRestriction>, Option<Vec<DataRestriction>>>,
    monitor: Monitor,
    pub stats: Stats,
}

fn undecided(why: &str) -> Stop {
    Stop::Undecided(format!("neither a model nor a refutation was found: {why}"))
}

impl Elimination {
    pub fn new(form: &NormalForm, ranges: &Ranges, monitor: &Monitor) -> Self {
        let nominals = form.meanings.iter().filter_map(|meaning| match meaning {
            Meaning::Nominal(individual) => Some(*individual),
            _ => None,
        });
        Self {
            theory: Theory::new(form.clone()),
            graph: Graph::default(),
            nominals: nominals.collect(),
            memory: vec![Vec::new(); form.assertions.individual_count],
            types: vec![Types::default(); form.jumps.len()],
            union_types: vec![Types::default(); form.wide_unions.len()],
            outdated: false,
            ranges: ranges.clone(),
            data_conflicts: FxHashMap::default(),
            monitor: monitor.clone(),
            stats: Stats::default(),
        }
    }

    /// Refuses what the engine does not always decide. A refutation would still be right there, and
    /// so would a model, but it may find neither.
    pub fn check_logic(&self) -> Result<(), Stop> {
        let form = &self.theory.form;
        let counts = |meaning: &Meaning| match meaning {
            Meaning::AtLeast(bound) => bound.n > 1,
            other => matches!(other, Meaning::AtMost(_)),
        };
        let beyond = if !form.keys.is_empty() {
            "keys"
        } else if !self.nominals.is_empty() && form.meanings.iter().any(counts) {
            "nominals (or the top property, or asserted links of a closure) together with counting"
        } else {
            return Ok(());
        };
        Err(Stop::Undecided(format!(
            "the elimination engine does not decide {beyond}. Use the default engine"
        )))
    }

    /// A model for the query, if there is one. Unless the query is about individuals, the ABox must
    /// be known to be consistent.
    pub fn answer(&mut self, query: Query) -> Result<Option<Labels>, Stop> {
        let with_abox = query.individual.is_some()
            || query.observes_individuals
            || self.theory.form.has_nominals;
        self.stats.elimination_tests += 1;
        let (form, none) = (&self.theory.form, Assertions::default());
        let mut abox = Abox::new(if with_abox { &form.assertions } else { &none });
        if query.observes_individuals {
            for individual in (0..abox.elements.len()).map(Individual::at) {
                abox.search
                    .assume(Fact::Has(Place::of(individual), form.observer), true);
            }
        }
        let (mut has, mut lacks) = (query.has.to_vec(), query.lacks.to_vec());
        has.sort_unstable();
        lacks.sort_unstable();
        if let Some(individual) = query.individual {
            let fact = |atom| Fact::Has(Place::of(individual), atom);
            has.drain(..)
                .for_each(|atom| abox.search.assume(fact(atom), true));
            for atom in lacks.drain(..) {
                if abox.search.holds(fact(atom)) {
                    return Ok(None);
                }
                abox.search.assume(fact(atom), false);
            }
        }
        while self.complete(&mut abox)? {
            // There is always a root, since a domain is never empty.
            let root = self.node(Request {
                has: has.clone(),
                lacks: lacks.clone(),
                ..Request::default()
            })?;
            let children = abox.elements.iter().flat_map(|element| &element.children);
            let roots: Vec<NodeId> = children.copied().chain([root]).collect();
            if let Some(reached) = self.settle(&roots)?
                && !self.outdated
            {
                return self.grant(root, &reached, abox).map(Some);
            }
            abox.replace_children(|child| self.is_refuted(child));
            if let Some(core) = &self.graph.nodes[root].refuted {
                // The root needs some nominal to have another label.
                let global = |facts: &[Fact]| {
                    facts
                        .iter()
                        .copied()
                        .filter(|fact| !fact.is_central())
                        .collect()
                };
                abox.search.add(Rule {
                    body: global(&core.body),
                    head: global(&core.head),
                });
            }
        }
        Ok(None)
    }

    /// Reads a model off the nodes that survived, and keeps them for later queries.
    fn grant(&mut self, root: NodeId, reached: &[NodeId], abox: Abox) -> Result<Labels, Stop> {
        let neighbourhoods = reached
            .iter()
            .flat_map(|&id| &self.graph.nodes[id].neighbourhoods);
        let mut parents = (neighbourhoods.map(|(_, one)| (&one.label, &one.children))).chain(
            abox.elements
                .iter()
                .map(|element| (&element.label, &element.children)),
        );
        if !self.nominals.is_empty()
            && !parents.all(|(label, children)| self.can_identify(label, children))
        {
            return Err(undecided(
                "a property that leads to a nominal is also counted. \
                 With both nominals and counting, closures and wide unions are not always decided",
            ));
        }
        if self
            .theory
            .form
            .keys
            .iter()
            .any(|key| abox.has_several(key.atom))
        {
            return Err(undecided(
                "a path for a closure, or a member of a wide union, was sought among individuals that a key applies to",
            ));
        }
        reached
            .iter()
            .for_each(|&id| self.graph.nodes[id].granted = true);
        Ok(Labels {
            element: self.graph.nodes[root]
                .neighbourhood(None)
                .map_or(Vec::new(), |one| one.label.clone()),
            individuals: abox
                .elements
                .into_iter()
                .map(|element| element.label)
                .collect(),
        })
    }
}
