//! The elimination engine: a decision procedure for SRIQ with closures, and for nominals where
//! they meet no counting. `docs/elimination.md` gives the argument.
//!
//! It is the neighbourhood construction of Le Duc 2009 and Hladik and Model 2004, made goal-directed.
//! A *request* is what a node asks of a child; a *neighbourhood* grants it with a label and requests
//! of its own. Requests are made on demand and kept once. One that has no neighbourhood, or only
//! those that put a goal off for ever, is eliminated, and leaves a lemma that holds in every model.
//! What survives is a model. No search code is shared with the tableau, so each checks the other.
//!
//! | File | Job | Changes |
//! |---|---|---|
//! | `propositions`, `search` | sequents, and the search for a label that keeps them | its own trail |
//! | `theory` | the normal form and the lemmas | |
//! | `site`, `constraints` | what one node can break | |
//! | `jumps`, `unions` | axioms that are made for each type of node met | the theory |
//! | `graph`, `nominals` | requests, and the labels of nominals that they rest on | |
//! | `children` | the requests that a label makes | the graph |
//! | `neighbourhoods`, `goals`, `hypotheses` | granting and eliminating requests | the graph, the lemmas |
//! | `abox`, `keys`, `swrl` | individuals | the graph, the memory |
//! | `spares` | the search for small models | |
//! | `model` | what survives, for the checker | |

mod abox;
mod children;
mod constraints;
mod element;
mod goals;
mod graph;
mod hypotheses;
mod jumps;
mod keys;
mod model;
mod neighbourhoods;
mod nominals;
mod propositions;
mod search;
mod site;
mod spares;
mod swrl;
mod theory;
mod unions;

use self::abox::Abox;
use self::constraints::Constraints;
use self::graph::{Graph, NodeId, Request};
use self::nominals::Memory;
use self::propositions::{Proposition, Sequent};
pub(crate) use self::spares::Size;
use crate::checker::Checker;
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Assertions, Atom, Individual, Labels, Meaning, NormalForm, Test};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// The engine for one normal form. What it learns in one test serves the next, also if that test
/// was interrupted.
pub(crate) struct Elimination {
    constraints: Constraints,
    graph: Graph,
    /// Every model goes through the checker.
    verifies: bool,
    /// For the theory as it was with this many atoms.
    checker: Option<(usize, Checker)>,
    /// Is shown every model that passes the checker.
    pub exhibitor: Option<std::sync::Arc<crate::checker::Exhibitor>>,
}

/// Refuses what the engine does not always decide. A refutation would still be right there, and so
/// would a model, but it may find neither.
pub(crate) fn check_logic(form: &NormalForm) -> Result<(), Stop> {
    let counts = |meaning: &Meaning| match meaning {
        Meaning::AtLeast(bound) => bound.n > 1,
        other => matches!(other, Meaning::AtMost(_)),
    };
    let has_nominals = (form.meanings.iter()).any(|it| matches!(it, Meaning::Nominal(_)));
    let beyond = if !form.keys.is_empty() {
        "keys"
    } else if form.swrl.gives_values() {
        "SWRL rules that give individuals the values of variables"
    } else if has_nominals && form.meanings.iter().any(counts) {
        "nominals (or the top property, or asserted links of a closure) together with counting"
    } else {
        return Ok(());
    };
    Err(Stop::Undecided(format!(
        "the elimination engine does not decide {beyond}. Use the default engine"
    )))
}

impl Elimination {
    pub fn new(form: &NormalForm, ranges: &Ranges, verifies: bool) -> Self {
        let mut form = form.clone();
        nominals::guard_edges(&mut form);
        Self {
            graph: Graph::new(Memory::new(&form)),
            constraints: Constraints::new(form, ranges),
            verifies,
            checker: None,
            exhibitor: None,
        }
    }

    /// An engine for [`Self::find_small_model`], and for nothing else.
    pub fn for_small_models(form: &NormalForm, ranges: &Ranges) -> Self {
        let mut form = form.clone();
        let forbidden = spares::forbid_counted_copies(&mut form);
        let mut engine = Self::new(&form, ranges, true);
        (forbidden.into_iter()).for_each(|it| engine.constraints.theory.learn(it));
        engine
    }

    /// The work done since the last call.
    pub fn take_stats(&mut self) -> Stats {
        std::mem::take(&mut self.graph.stats)
    }

    /// A model for the test, if there is one.
    pub fn answer(&mut self, test: Test, monitor: &Monitor) -> Result<Option<Labels>, Stop> {
        let (form, none) = (&self.constraints.theory.form, Assertions::default());
        let assertions = if test.involves_abox(form) {
            &form.assertions
        } else {
            &none
        };
        let of_root = |atoms: &[Atom]| {
            let mut atoms = if test.individual.is_none() {
                atoms.to_vec()
            } else {
                Vec::new()
            };
            atoms.sort_unstable();
            atoms
        };
        // There is always a root, since a domain is never empty.
        let root = Request {
            has: of_root(test.has),
            lacks: of_root(test.lacks),
            ..Request::default()
        };
        self.search(test, Abox::new(assertions, None), Some(&root), monitor)
    }

    /// A model for the test with few elements outside its trees. `None` proves nothing. After an
    /// interruption, `size` is where to go on.
    pub fn find_small_model(
        &mut self,
        test: Test,
        size: &mut Size,
        monitor: &Monitor,
    ) -> Result<Option<Labels>, Stop> {
        let count = self.constraints.theory.form.assertions.individual_count;
        // The element that a test asks for is one more spare.
        let subject = test.individual.unwrap_or(Individual::at(count));
        let is_extra =
            test.individual.is_none() && (count == 0 || test.literals().next().is_some());
        let test = Test {
            individual: test.individual.or(is_extra.then_some(subject)),
            ..test
        };
        loop {
            self.graph.stats.small_searches += 1;
            let mut with_subject = *size;
            with_subject.spares += usize::from(is_extra);
            let abox = Abox::new(&self.constraints.theory.form.assertions, Some(with_subject));
            if let Some(mut labels) = self.search(test, abox, None, monitor)? {
                if is_extra {
                    labels.element = labels.individuals.swap_remove(count);
                }
                labels.individuals.truncate(count);
                return Ok(Some(labels));
            }
            if !size.grow(count) {
                return Ok(None);
            }
        }
    }

    /// The individuals are brought to a state without faults, and then the requests below them and
    /// the root are settled. One that is eliminated sends the individuals on.
    fn search(
        &mut self,
        test: Test,
        mut abox: Abox,
        root: Option<&Request>,
        monitor: &Monitor,
    ) -> Result<Option<Labels>, Stop> {
        if !abox.assume(test, &self.constraints.theory.form) {
            return Ok(None);
        }
        while abox.complete(&mut self.graph, &mut self.constraints, monitor)? {
            let root = root.map(|it| {
                self.graph
                    .node(it.clone(), &self.constraints.theory, monitor)
            });
            let root = root.transpose()?;
            let children = abox.elements.iter().flat_map(|element| &element.children);
            let roots = Vec::from_iter(children.map(|child| child.0).chain(root));
            if let Some(reached) = self.settle(&roots, monitor)?
                && !self.constraints.jumps.outdated
            {
                return self.grant(test, root, &reached, abox, monitor).map(Some);
            }
            abox.replace_children(&self.graph);
            if let Some(core) = root.and_then(|it| self.graph.nodes[it].refuted.as_ref()) {
                // The root needs some nominal to have another label.
                let global = |side: &[Proposition]| {
                    Vec::from_iter(side.iter().copied().filter(|it| !it.is_central()))
                };
                (abox.search).add(Sequent::new(global(&core.body), global(&core.head)));
            }
        }
        Ok(None)
    }

    /// Eliminates until a root is refuted, or until all that the roots lead to can stand together:
    /// then it gives those of these nodes that are not granted yet.
    fn settle(&mut self, roots: &[NodeId], monitor: &Monitor) -> Result<Option<Vec<NodeId>>, Stop> {
        let (graph, constraints) = (&mut self.graph, &mut self.constraints);
        loop {
            let eliminated = graph.stats.eliminated;
            let Some(reached) = neighbourhoods::expand(roots, graph, constraints, monitor)? else {
                return Ok(None);
            };
            if eliminated == graph.stats.eliminated {
                match goals::find_cycle(&reached, graph, &constraints.theory) {
                    Some(cycle) => goals::find_way_out(cycle, graph, constraints, monitor)?,
                    None => return Ok(Some(reached)),
                }
            }
        }
    }

    /// Reads a model off the nodes that survived, and keeps them for later tests.
    ///
    /// The search takes no account of the values that a key leaves open, nor of the counts that change
    /// when copies become their originals. Where those may matter, the checker decides whether it has found a model.
    fn grant(
        &mut self,
        test: Test,
        root: Option<NodeId>,
        reached: &[NodeId],
        abox: Abox,
        monitor: &Monitor,
    ) -> Result<Labels, Stop> {
        let doubt = self.doubt(reached, &abox);
        if self.verifies || doubt.is_some() {
            match (self.check(test, root, &abox, monitor), doubt) {
                (Err(Stop::Unverified(_)), Some(why)) => return Err(Stop::undecided(why)),
                (checked, _) => checked?,
            }
        }
        // What passed the check in this model may not pass it in another.
        for &id in reached.iter().filter(|_| doubt.is_none()) {
            self.graph.nodes[id].granted = true;
        }
        let neighbourhood = root.and_then(|it| self.graph.nodes[it].neighbourhood(None));
        Ok(Labels {
            element: neighbourhood.map_or(Vec::new(), |one| one.label.clone()),
            individuals: abox.elements.into_iter().map(|it| it.label).collect(),
        })
    }

    /// Why what survived may be no model.
    fn doubt(&self, reached: &[NodeId], abox: &Abox) -> Option<&'static str> {
        let (graph, theory) = (&self.graph, &self.constraints.theory);
        let neighbourhoods = reached
            .iter()
            .flat_map(|&id| &graph.nodes[id].neighbourhoods);
        let mut parents = (neighbourhoods.map(|(_, one)| (&one.label, &one.children)))
            .chain(abox.elements.iter().map(|it| (&it.label, &it.children)));
        if !graph.memory.nominals.is_empty()
            && !parents.all(|(label, children)| model::can_identify(label, children, graph, theory))
        {
            Some(
                "a property that leads to a nominal is also counted. \
                 With both nominals and counting, closures and wide unions are not always decided",
            )
        } else if theory
            .form
            .keys
            .iter()
            .any(|key| abox.has_several(key.atom))
        {
            Some(
                "a path for a closure, or a member of a wide union, was sought among individuals \
                 that may agree on a key",
            )
        } else if !theory.form.swrl.is_empty() && !abox.elements.is_empty() {
            Some(
                "a path for a closure, or a member of a wide union, was sought among individuals that SWRL rules act on",
            )
        } else {
            None
        }
    }

    fn check(
        &mut self,
        test: Test,
        root: Option<NodeId>,
        abox: &Abox,
        monitor: &Monitor,
    ) -> Result<(), Stop> {
        let Constraints { theory, ranges, .. } = &self.constraints;
        let (form, size) = (&theory.form, theory.form.meanings.len());
        self.checker.take_if(|(then, _)| *then != size);
        let (_, checker) = (self.checker).get_or_insert_with(|| (size, Checker::of_form(form)));
        checker.exhibitor = self.exhibitor.clone().map(Into::into).unwrap_or_default();
        let model = model::export(test, root, abox, &self.graph, theory);
        let mut solver = Solver::new(ranges, &form.data_properties, monitor);
        checker.check(form, model, &mut solver, monitor, &mut self.graph.stats)?;
        Ok(())
    }
}
