//! Tests on classes and individuals, on top of the ABox's completion graph.
//!
//! The ABox is expanded once, into a [`Model`]. A test on a class adds a node to that graph and
//! undoes it afterwards, so it costs only what it touches. If the ABox's own choices get in the
//! way, the test runs again on a graph that holds only what needed no choice. That expands the
//! whole ABox anew, so the next test with the same trouble first tries the model that this gave.

mod individuals;
mod marked;
mod survey;

use std::mem::{replace, take};

pub(crate) use self::individuals::Element;
pub(crate) use self::survey::Survey;
use super::base::Base;
use super::export::Assumption;
use super::extras::Extras;
use super::graph::{Clash, Graph, Task};
use super::knowledge::Knowledge;
use super::node::{Choice, Fate, NodeId};
use super::search::{Outcome, Relief, Tableau};
use super::ties::Cuts;
use crate::dl::{Atom, Class, Individual};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// The classes of one element of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// Derived without a choice, so it has them in every model. Sorted.
    pub certain: Vec<Class>,
    /// The others that it has here. Sorted.
    pub possible: Vec<Class>,
}

impl Reading {
    pub fn has(&self, class: Class) -> bool {
        self.certain.binary_search(&class).is_ok() || self.possible.binary_search(&class).is_ok()
    }
}

/// Is there an element with these atoms?
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Test<'a> {
    pub has: &'a [Atom],
    pub lacks: Option<Class>,
    /// Classes for it to lack if it can, tried in this order.
    pub avoids: &'a [Class],
    /// Classes for it to have where that comes easily, tried in this order.
    pub extras: &'a [Class],
}

/// A finished completion graph of the ABox.
#[derive(Debug)]
pub(crate) struct Model {
    graph: Graph,
    is_observed: bool,
    serial: Option<u32>,
    /// The individuals' classes, if another engine found the model and the graph is empty.
    given: Option<Vec<Reading>>,
}

impl Model {
    /// Looks for a model of the ABox. If it `is_observed`, every individual's classes can be read from
    /// it. `earlier` lends its certainties.
    pub fn find(
        knowledge: &Knowledge,
        monitor: &Monitor,
        is_observed: bool,
        earlier: Option<&Self>,
        stats: &mut Stats,
        relief: Relief,
    ) -> Result<Option<Self>, Stop> {
        // Without individuals, any model of `⊤` will do.
        if let Some(saturation) = &knowledge.saturation
            && knowledge.rules.form.assertions.individual_count == 0
            && let Some(top) = saturation
                .of(Atom::TOP)
                .filter(|&top| saturation.is_settled(top))
        {
            let model = Self {
                graph: Graph::default(),
                is_observed: true,
                serial: None,
                given: None,
            };
            return Ok((!saturation.witness(top).has(Atom::BOTTOM)).then_some(model));
        }
        let mut tableau = Tableau::new(knowledge, monitor, Graph::default());
        let setup = tableau.load_abox(is_observed, earlier);
        let outcome = tableau.search(setup, &tableau.observations(is_observed), relief);
        tableau.graph.keys.ranges = Some(tableau.solver.ranges().clone());
        stats.combine(&tableau.stats);
        let model = Self {
            graph: tableau.graph,
            is_observed: is_observed || !knowledge.rules.observes,
            given: None,
            serial: Some(knowledge.next_serial()),
        };
        Ok((outcome? == Outcome::Model).then_some(model))
    }

    /// A model that another engine found, with every individual observed.
    pub fn given(readings: Vec<Reading>) -> Self {
        Self {
            graph: Graph::default(),
            is_observed: true,
            given: Some(readings),
            serial: None,
        }
    }

    /// Whether every individual's classes can be read from it.
    pub fn is_observed(&self) -> bool {
        self.is_observed
    }

    pub fn is_given(&self) -> bool {
        self.given.is_some()
    }

    pub fn reading(&self, knowledge: &Knowledge, individual: Individual) -> Reading {
        if let Some(readings) = &self.given {
            return readings[individual.index()].clone();
        }
        read(
            &self.graph,
            knowledge.rules.form.class_count,
            NodeId(individual.0),
        )
    }
}

/// The classes of `x`. A merge without a choice passes on what is certain; any other does not.
fn read(graph: &Graph, class_count: usize, mut x: NodeId) -> Reading {
    let classes = |x: NodeId| {
        graph[x]
            .atoms
            .iter()
            .filter(move |atom| atom.index() < class_count)
    };
    let mut reading = Reading::default();
    loop {
        let is_certain = |atom: &&Atom| {
            graph[x]
                .fact(**atom)
                .is_some_and(|f| graph.fact(f).level == 0)
        };
        reading
            .certain
            .extend(classes(x).filter(is_certain).map(|atom| Class(atom.0)));
        match graph[x].fate {
            Fate::Merged(into, equal) if graph.fact(equal).level == 0 => x = into,
            _ => break,
        }
    }
    reading.certain.sort_unstable();
    reading.certain.dedup();
    let all = classes(graph.canonical(x)).map(|atom| Class(atom.0));
    reading.possible = all
        .filter(|class| reading.certain.binary_search(class).is_err())
        .collect();
    reading.possible.sort_unstable();
    reading
}

impl Tableau<'_> {
    /// Fills an empty graph with the individuals and all that follows for them without a choice. The
    /// arguments are those of [`Model::find`].
    pub(super) fn load_abox(
        &mut self,
        is_observed: bool,
        earlier: Option<&Model>,
    ) -> Result<(), Clash> {
        let assertions = &self.knowledge.rules.form.assertions;
        let node = |individual: Individual| NodeId(individual.0);
        self.graph.individual_count = assertions.individual_count;
        // A domain is never empty.
        let individuals = || (0..assertions.individual_count.max(1) as u32).map(NodeId);
        for _ in individuals() {
            let x = self.graph.add_node(None, &[]);
            (self.graph[x].is_root, self.graph[x].is_awake) = (true, true);
            self.graph.queue(Task::Individual).push(x);
        }
        for x in individuals() {
            self.calculus().add_saturated(x, Atom::TOP)?;
            if is_observed {
                self.graph
                    .add_atom(x, self.knowledge.rules.form.observer, &[])?;
            }
        }
        for &(individual, atom) in &assertions.instances {
            self.graph.add_atom(node(individual), atom, &[])?;
            self.calculus().add_saturated(node(individual), atom)?;
        }
        for &(from, role, to) in &assertions.links {
            self.graph.add_edge(node(from), role, node(to), &[]);
        }
        for group in &assertions.different {
            let tag = self.graph.fresh_tag();
            group
                .iter()
                .try_for_each(|&one| self.graph.add_tag(node(one), tag, &[]))?;
        }
        if let Some(Model {
            graph, given: None, ..
        }) = earlier
        {
            for x in individuals() {
                for &atom in &graph[x].atoms {
                    if graph[x]
                        .fact(atom)
                        .is_some_and(|fact| graph.fact(fact).level == 0)
                    {
                        self.graph.add_atom(x, atom, &[])?;
                    }
                }
            }
        }
        for &(first, second) in &assertions.same {
            let (x, y) = (
                self.graph.canonical(node(first)),
                self.graph.canonical(node(second)),
            );
            if x != y {
                self.calculus().merge(x, y, &[])?;
            }
        }
        self.calculus().propagate()?;
        self.graph.queue(Task::Root).take_all();
        Ok(())
    }

    /// What the checker must see if the individuals' classes are to be read from a model.
    pub(super) fn observations(&self, are_read: bool) -> Vec<Assumption> {
        let form = &self.knowledge.rules.form;
        let is_needed =
            are_read && self.knowledge.rules.observes && self.knowledge.checker.is_some();
        let individuals = (0..form.assertions.individual_count as u32).take_while(|_| is_needed);
        individuals
            .map(|x| (NodeId(x), form.observer, true))
            .collect()
    }

    pub(super) fn set_base(&mut self, is_model: bool) {
        self.base = Base::new(&mut self.graph, is_model);
    }

    /// Returns to the base, and adds a node that passes the test if there is a model.
    pub(super) fn ask(&mut self, test: Test, relief: Relief) -> Result<(Outcome, NodeId), Stop> {
        self.graph.restore(self.base.mark);
        self.cuts = Cuts::new(self.base.mark.nodes);
        let x = self.graph.add_node(None, &[]);
        self.graph[x].anchor = test.has.first().copied().unwrap_or(Atom::TOP);
        let setup = self.assume(x, test);
        self.extras = Extras::new(x, test.extras);
        let has = test
            .has
            .iter()
            .chain([&self.knowledge.rules.form.observer])
            .map(|&atom| (x, atom, true));
        let lacks = test.lacks.map(|class| (x, class.atom(), false));
        Ok((
            self.search(setup, &Vec::from_iter(has.chain(lacks)), relief)?,
            x,
        ))
    }

    fn reading(&self, (outcome, x): (Outcome, NodeId)) -> Option<Reading> {
        let class_count = self.knowledge.rules.form.class_count;
        (outcome == Outcome::Model).then(|| read(&self.graph, class_count, x))
    }

    /// Tries a test on top of the model of the last one, and returns to that.
    ///
    /// What the last test assumed now passes for a fact. So a model is still a model, but nothing that
    /// is proved here holds: `None` refutes nothing, no class is certain, and no lemma is kept.
    fn ask_beside(&mut self, test: Test, relief: Relief) -> Result<Option<Reading>, Stop> {
        let base = Base::new(&mut self.graph, true);
        let kept = (replace(&mut self.base, base), take(&mut self.learned));
        let found = self.ask(test, relief).map(|ending| self.reading(ending));
        self.graph.restore(self.base.mark);
        (self.base, self.learned) = kept;
        Ok(found?.map(|mut reading| {
            reading.possible.append(&mut reading.certain);
            reading.possible.sort_unstable();
            reading
        }))
    }

    fn assume(&mut self, x: NodeId, test: Test) -> Result<(), Clash> {
        test.avoids
            .iter()
            .for_each(|class| self.graph.add_choice(x, Choice::Avoid(class.atom())));
        if let Some(class) = test.lacks {
            self.graph.add_literal(x, class.atom(), false, &[])?;
        }
        let form = &self.knowledge.rules.form;
        let doubted = test.avoids.iter().chain(&test.lacks);
        let doubts = doubted.filter_map(|class| form.doubts.get(class));
        for &atom in test.has.iter().chain([&form.observer]).chain(doubts) {
            self.graph.add_atom(x, atom, &[])?;
        }
        self.calculus().wake(x, 0)
    }
}

/// One thread's tests. What it learns in one speeds up the next.
pub(crate) struct Prover<'a> {
    knowledge: &'a Knowledge,
    monitor: &'a Monitor,
    model: &'a Model,
    /// On a copy of the model, or on an empty graph if no class can reach an individual.
    on_model: Option<Tableau<'a>>,
    /// On the ABox before any choice.
    on_assertions: Option<Tableau<'a>>,
    /// That one holds the model of its last test.
    has_second_model: bool,
    /// On a copy of the model, for tests on individuals.
    on_individuals: Option<Tableau<'a>>,
}

impl<'a> Prover<'a> {
    pub fn new(knowledge: &'a Knowledge, monitor: &'a Monitor, model: &'a Model) -> Self {
        Self {
            knowledge,
            monitor,
            model,
            on_model: None,
            on_assertions: None,
            has_second_model: false,
            on_individuals: None,
        }
    }

    /// The tableau that a test on a class tries first. `None` if another engine found the ABox's model,
    /// and the test may reach it.
    fn first(&mut self) -> Option<&mut Tableau<'a>> {
        let (knowledge, monitor, model) = (self.knowledge, self.monitor, self.model);
        let tableau = self.on_model.get_or_insert_with(|| {
            let graph = if knowledge.rules.form.has_nominals {
                model.graph.clone()
            } else {
                Graph::default()
            };
            let mut tableau = Tableau::new(knowledge, monitor, graph);
            tableau.set_base(true);
            // A path of a closure may run through a root, which ties do not follow.
            tableau.base.serial = model
                .serial
                .filter(|_| !knowledge.rules.form.has_global_conditions());
            tableau
        });
        (model.given.is_none() || !knowledge.rules.form.has_nominals).then_some(tableau)
    }

    /// The classes of an element that passes the test, if there can be one.
    pub fn ask(&mut self, test: Test, relief: Relief) -> Result<Option<Reading>, Stop> {
        if let Some(tableau) = self.first() {
            let ending = tableau.ask(test, relief)?;
            if ending.0 != Outcome::BaseInTheWay {
                return Ok(tableau.reading(ending));
            }
        }
        // Any other test is asked for its certainties.
        if let Some(tableau) = &mut self.on_assertions
            && self.has_second_model
            && test.lacks.is_some()
            && let Some(reading) = tableau.ask_beside(test, relief)?
        {
            return Ok(Some(reading));
        }
        let tableau = self.reopened();
        let ending = tableau.ask(test, relief)?;
        let reading = tableau.reading(ending);
        self.has_second_model = reading.is_some();
        Ok(reading)
    }

    fn reopened(&mut self) -> &mut Tableau<'a> {
        let (knowledge, monitor, model) = (self.knowledge, self.monitor, self.model);
        self.has_second_model = false;
        let tableau = self.on_assertions.get_or_insert_with(|| {
            let mut tableau = Tableau::new(knowledge, monitor, Graph::default());
            let loaded = tableau.load_abox(false, Some(model));
            debug_assert!(loaded.is_ok(), "the ABox has a model");
            tableau.set_base(false);
            tableau
        });
        tableau.stats.abox_rebuilds += 1;
        tableau
    }

    pub fn add_stats(&self, stats: &mut Stats) {
        self.on_model
            .iter()
            .chain(&self.on_assertions)
            .chain(&self.on_individuals)
            .for_each(|tableau| stats.combine(&tableau.stats));
    }
}
