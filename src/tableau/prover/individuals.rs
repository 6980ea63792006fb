//! Tests that put a class on an individual, on top of the ABox's model.

use super::{Model, Prover};
use crate::datatypes::Ranges;
use crate::dl::{Atom, Class, DataProperty, DataRange, Individual, Role};
use crate::monitor::Stop;
use crate::tableau::graph::{Claim, Graph};
use crate::tableau::node::{Fate, NodeId};
use crate::tableau::search::{Outcome, Relief, Tableau};

/// An element of a model that individuals name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Element(NodeId);

impl Element {
    /// If an individual names it, this is at most that individual's own.
    pub fn index(self) -> usize {
        self.0.index()
    }
}

/// A class that an element has after a test and lacked before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gain {
    pub element: Element,
    pub class: Class,
    /// It rests on no choice.
    pub is_certain: bool,
}

impl Model {
    /// The values that the search gave the individual's element, each with whether the individual has
    /// it in every model. They are in [`Self::ranges`].
    pub fn found_values(
        &self,
        individual: Individual,
    ) -> impl Iterator<Item = (DataProperty, DataRange, bool)> {
        let [here, always] = self.elements(individual);
        let values = self.graph.found_values(here.0);
        values.map(move |(property, value, is_certain)| {
            (property, value, is_certain && here == always)
        })
    }

    /// The edges from the individual's element to others, each with whether the individual has it in
    /// every model. The tableau must have found the model.
    pub fn edges(&self, individual: Individual) -> impl Iterator<Item = (Role, Element, bool)> {
        debug_assert!(!self.is_given());
        let ([here, always], graph) = (self.elements(individual), &self.graph);
        let edges = graph[here.0].edges.iter();
        let named = edges.filter(|edge| graph.is_individual(edge.to) && graph.is_alive(edge.to));
        named.map(move |edge| {
            let is_certain = here == always && graph.is_certain(edge.fact);
            (edge.role, Element(edge.to), is_certain)
        })
    }

    /// The ranges of the knowledge base and the values that the search named, if the tableau found it.
    pub fn ranges(&self) -> Option<&Ranges> {
        self.graph.keys.ranges.as_ref()
    }

    /// The individual's element here, and what it is merged into without a choice. Individuals
    /// that differ in the first need not be equal, and those that agree in the second must be.
    pub fn elements(&self, individual: Individual) -> [Element; 2] {
        let mut x = NodeId(individual.0);
        if self.is_given() {
            return [Element(NodeId(0)), Element(x)];
        }
        if self.graph.is_alive(x) {
            return [Element(x); 2];
        }
        while let Fate::Merged(into, equal) = self.graph[x].fate
            && self.graph.fact(equal).level == 0
        {
            x = into;
        }
        [Element(self.graph.canonical(x)), Element(x)]
    }
}

impl<'a> Prover<'a> {
    /// Back at the model, with the individual's node and whether that node is it in every model.
    fn at(&mut self, individual: Individual) -> (&mut Tableau<'a>, NodeId, bool) {
        let (knowledge, monitor, model) = (self.knowledge, self.monitor, self.model);
        let tableau = self.on_individuals.get_or_insert_with(|| {
            let mut tableau = Tableau::new(knowledge, monitor, model.graph.clone());
            tableau.set_base(true);
            tableau
        });
        tableau.graph.restore(tableau.base.mark);
        let [here, always] = model.elements(individual);
        (tableau, here.0, here == always)
    }

    /// Whether there is a model in which `individual` has `class`.
    pub fn admits(
        &mut self,
        individual: Individual,
        class: Class,
        relief: Relief,
    ) -> Result<bool, Stop> {
        let assumptions = [(NodeId(individual.0), class.atom(), true)];
        if !self.model.is_given() {
            let (tableau, x, is_certain) = self.at(individual);
            let setup = tableau.graph.add_atom(x, class.atom(), &[]);
            match tableau.search(setup, &assumptions, relief)? {
                Outcome::Model => return Ok(true),
                Outcome::Refuted if is_certain => return Ok(false),
                _ => {}
            }
        }
        let tableau = self.reopened();
        tableau.graph.restore(tableau.base.mark);
        let x = tableau.graph.canonical(NodeId(individual.0));
        let setup = tableau.graph.add_atom(x, class.atom(), &[]);
        Ok(tableau.search(setup, &assumptions, relief)? == Outcome::Model)
    }

    /// Puts `class` on `individual`, and gives the classes that the model's elements gain; `None`
    /// if that needs another model of the ABox.
    ///
    /// With `only_marks`, the class must do nothing but send along edges classes that nothing
    /// reads. If they then stay among the roots, the graph is still a model and needs no search.
    pub fn spread(
        &mut self,
        individual: Individual,
        class: Class,
        only_marks: bool,
    ) -> Result<Option<Vec<Gain>>, Stop> {
        if self.model.is_given() {
            return Ok(None);
        }
        let class_count = self.knowledge.rules.form.class_count;
        // A mark may be a reason against an edge that is to be laid.
        let form = &self.knowledge.rules.form;
        let only_marks = only_marks && form.jumps.is_empty() && form.wide_unions.is_empty();
        let (tableau, x, is_certain) = self.at(individual);
        let setup = tableau
            .graph
            .add_atom(x, class.atom(), &[])
            .and_then(|()| tableau.calculus().propagate());
        let base = tableau.base.mark;
        let facts = |graph: &Graph| {
            Vec::from_iter((base.facts..graph.fact_count()).map(|id| graph.fact(id)))
        };
        let is_finished = facts(&tableau.graph).iter().all(|fact| match fact.claim {
            Claim::Has(y, atom) => tableau.graph[y].is_root || atom.index() < class_count,
            _ => false,
        });
        // A blocked node may have a mark that its stand-in lacks, which the checker would not pass.
        let needs_search =
            !(only_marks && setup.is_ok() && is_finished) || tableau.knowledge.checker.is_some();
        let assumptions = [(NodeId(individual.0), class.atom(), true)];
        if needs_search && tableau.search(setup, &assumptions, &mut |_| Ok(()))? != Outcome::Model {
            return Ok(None);
        }
        let (graph, mut gains) = (&tableau.graph, Vec::new());
        let mut gain = |y: NodeId, atom: Atom, is_certain| {
            if y.0 < base.nodes && graph[y].is_root && atom.index() < class_count {
                gains.push(Gain {
                    element: Element(y),
                    class: Class(atom.0),
                    is_certain,
                });
            }
        };
        for fact in facts(graph) {
            match fact.claim {
                Claim::Has(y, atom) => gain(y, atom, is_certain && fact.level == 0),
                Claim::Equal(y, z) => {
                    for &atom in &graph[graph.canonical(y)].atoms {
                        [y, z]
                            .into_iter()
                            .for_each(|merged| gain(merged, atom, false));
                    }
                }
                _ => {}
            }
        }
        Ok(Some(gains))
    }
}
