//! The search: its state, the loop that gives each technique its turn, and what each may touch.

use rustc_hash::FxHashSet;

use super::backjumping::{Learned, Learner};
use super::base::Base;
use super::blocking::Blocks;
use super::data::Values;
use super::detours::{Detours, Presumption};
use super::export::{Assumption, export};
use super::extras::Extras;
use super::finished::Finished;
use super::goals::Shortfall;
use super::graph::{Clash, Graph, Task};
use super::knowledge::Knowledge;
use super::node::{Blocker, FactId, NodeId};
use super::propagation::Calculus;
use super::reuse::Plan;
use super::swrl::Matcher;
use super::ties::Cuts;
use crate::datatypes::{Evaluator, Solver};
use crate::dl::Atom;
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// Most steps take a microsecond, but one that counts thousands of neighbours takes milliseconds.
const STEPS_PER_POLL: u64 = 16;

/// Called now and then during a search, with the number of facts that it has added. The caller can
/// give other engines a turn there, and end the search with an error.
pub(crate) type Relief<'r> = &'r mut dyn FnMut(u32) -> Result<(), Stop>;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Model,
    Refuted,
    /// A clash rests on a choice of the base graph, which this search may not undo.
    BaseInTheWay,
}

pub(super) struct Tableau<'a> {
    pub knowledge: &'a Knowledge,
    monitor: &'a Monitor,
    pub graph: Graph,
    pub base: Base,
    pub cuts: Cuts,
    pub learned: Learned,
    presumption: Option<Presumption>,
    /// For the next search only.
    pub extras: Extras,
    /// Whether the nodes of a model become witnesses.
    pub caches: bool,
    pub solver: Solver<'a>,
    evaluator: Evaluator,
    pub stats: Stats,
    scratch: Scratch,
}

/// Allocations that outlive their use. Nothing in them means anything between two calls.
#[derive(Default)]
struct Scratch {
    clauses: Vec<u32>,
    key: Vec<Atom>,
    seen: FxHashSet<FactId>,
}

impl<'a> Tableau<'a> {
    pub fn new(knowledge: &'a Knowledge, monitor: &'a Monitor, graph: Graph) -> Self {
        let ranges = graph.keys.ranges.as_ref().unwrap_or(&knowledge.ranges);
        Self {
            knowledge,
            monitor,
            solver: Solver::new(ranges, &knowledge.rules.form.data_properties, monitor),
            graph,
            base: Base::default(),
            caches: true,
            cuts: Cuts::default(),
            learned: Learned::default(),
            presumption: None,
            extras: Extras::default(),
            evaluator: Evaluator::default(),
            stats: Stats::default(),
            scratch: Scratch::default(),
        }
    }

    /// Searches on from the result of setting up a test. The assumptions are those that the set-up
    /// made; only the checker reads them.
    pub fn search(
        &mut self,
        setup: Result<(), Clash>,
        assumptions: &[Assumption],
        relief: Relief,
    ) -> Result<Outcome, Stop> {
        match self.run(setup, relief) {
            Ok(Outcome::Model) => self.conclude(assumptions).map(|()| Outcome::Model),
            // Other choices among the individuals may leave every goal its path.
            Err(Stop::Undecided(_)) if self.base.levels > 0 => Ok(Outcome::BaseInTheWay),
            outcome => outcome,
        }
    }

    /// Each round draws all that follows without a choice, and then either jumps back from a clash or
    /// takes one step on the most urgent task. With no task left, the graph is a model if its blocks
    /// hold and its goals are met.
    fn run(&mut self, setup: Result<(), Clash>, relief: Relief) -> Result<Outcome, Stop> {
        let thresholds = &self.knowledge.thresholds;
        let (book, has_rules) = (
            &self.knowledge.swrl,
            !self.knowledge.rules.form.swrl.is_empty(),
        );
        self.stats.tests += 1;
        self.learned.restarts.begin_search(thresholds);
        self.presumption = None;
        let (mut state, mut extras) = (setup, std::mem::take(&mut self.extras));
        for steps in 0..thresholds.steps {
            if steps.is_multiple_of(STEPS_PER_POLL) {
                self.monitor.check()?;
                relief(self.graph.fact_count().saturating_sub(self.base.mark.facts))?;
            }
            state = state.and_then(|()| self.calculus().propagate());
            let size = self.graph.node_count() - self.base.mark.nodes;
            self.stats.tree_size = self.stats.tree_size.max(u64::from(size));
            if state.is_err() {
                self.stats.clashes += 1;
                state = match self.graph.conflict_level() {
                    level if extras.drop_for(level, &mut self.graph) => Ok(()),
                    0 => return Ok(Outcome::Refuted),
                    level if level <= self.base.levels => return Ok(Outcome::BaseInTheWay),
                    level if self.detours().presumed_in_vain(level) => {
                        return Err(self.detours().give_up());
                    }
                    level => self.learner().backjump(level),
                };
                continue;
            }
            let kept_levels = self.base.levels + usize::from(self.presumption.is_some());
            self.learner()
                .restart_if_due(kept_levels.max(extras.levels()));
            let next = Task::ALL
                .into_iter()
                .find_map(|task| Some((task, self.graph.queue(task).front()?)));
            state = match next {
                Some((Task::Data, x)) => self.values().check_data(x)?,
                _ if has_rules && self.graph.awaits_matching() => self.matcher().run()?,
                Some((Task::Key, x)) => match self.values().find_same_key(x) {
                    Some((y, reasons)) => self.calculus().merge(x, y, &reasons),
                    None => Ok(()),
                },
                Some((Task::Value, x)) if self.values().choose_watched_value(x, book)? => Ok(()),
                Some((Task::Value, x)) => self.values().choose_value(x)?,
                Some((Task::Count, x)) => self.calculus().count(x),
                Some((Task::Consult, x)) => self.blocks().consult(x),
                Some((task, x)) => self.expand(x, task),
                None if let Some(state) = extras.try_next(&mut self.graph) => state,
                None if self.blocks().validate() => {
                    match self.finished().shortfall(self.monitor)? {
                        None => return Ok(Outcome::Model),
                        Some(Shortfall::Cycle(edges)) => self.graph.clash(&edges, None),
                        Some(Shortfall::Unmet(goal, x)) => self.detours().reject_path(goal, x)?,
                        Some(Shortfall::Long) => return Err(self.detours().give_up()),
                    }
                }
                None => Ok(()),
            };
        }
        Err(Stop::Interrupted)
    }

    /// Takes one step on `x`, the front of the queue `task`, or takes it off the queue.
    fn expand(&mut self, x: NodeId, task: Task) -> Result<(), Clash> {
        let generates = self.calculus().generates_next(x);
        let node = &self.graph[x];
        // Choices alone cannot go on for ever, so they do not wait for a search for a blocker.
        let may_be_blocked = !node.is_awake || generates || node.status.is_blocked();
        if !node.is_alive() || !node.has_work() || (may_be_blocked && self.blocks().is_blocked(x)) {
            self.graph.queue(task).pop();
            return Ok(());
        }
        if self.graph[x].is_awake {
            let mut calculus = self.calculus();
            return if generates {
                calculus.add_successors(x)
            } else {
                calculus.choose(x)
            };
        }
        match self.blocks().plan(x) {
            Plan::Wake { key_hash } => self.calculus().wake(x, key_hash),
            Plan::Hope(missing) => self.calculus().choose_all(x, &missing),
        }
    }

    /// Has the model checked, if there is a checker, and caches what this test expanded.
    fn conclude(&mut self, assumptions: &[Assumption]) -> Result<(), Stop> {
        let ripe = self.caches.then(|| self.finished().ripe_nodes());
        let (ripe, mut patterns) = (ripe.unwrap_or_default(), Vec::new());
        if let Some(checker) = &self.knowledge.checker {
            if let Some(saturation) = &self.knowledge.saturation {
                let nodes = (0..self.graph.node_count()).map(|x| &self.graph[NodeId(x)]);
                let models = nodes.filter_map(|node| match node.status.blocker {
                    Blocker::Saturated(model) => Some(model),
                    _ => None,
                });
                let claims = checker.claims(&self.knowledge.rules, saturation, models)?;
                checker.check_claims(claims, &mut self.solver, self.monitor, &mut self.stats)?;
            }
            let (graph, kept) = export(
                self.finished(),
                checker,
                assumptions,
                ripe.iter().map(|it| it.0),
            )?;
            let form = &self.knowledge.rules.form;
            let checked =
                checker.check(form, graph, &mut self.solver, self.monitor, &mut self.stats)?;
            patterns = checker.keep(checked, &kept);
        }
        self.finished().harvest(&ripe, &patterns);
        Ok(())
    }

    pub fn calculus(&mut self) -> Calculus<'_> {
        Calculus {
            graph: &mut self.graph,
            cuts: &mut self.cuts,
            stats: &mut self.stats,
            clauses: &mut self.scratch.clauses,
            rules: &self.knowledge.rules,
            knowledge: self.knowledge,
            learned: &self.learned,
        }
    }

    fn matcher(&mut self) -> Matcher<'_> {
        Matcher {
            calculus: Calculus {
                graph: &mut self.graph,
                cuts: &mut self.cuts,
                stats: &mut self.stats,
                clauses: &mut self.scratch.clauses,
                rules: &self.knowledge.rules,
                knowledge: self.knowledge,
                learned: &self.learned,
            },
            ranges: self.solver.ranges_mut(),
            evaluator: &mut self.evaluator,
            monitor: self.monitor,
        }
    }

    fn values(&mut self) -> Values<'_, 'a> {
        Values {
            graph: &mut self.graph,
            solver: &mut self.solver,
            stats: &mut self.stats,
            rules: &self.knowledge.rules,
            thresholds: &self.knowledge.thresholds,
        }
    }

    fn blocks(&mut self) -> Blocks<'_> {
        Blocks {
            graph: &mut self.graph,
            stats: &mut self.stats,
            key: &mut self.scratch.key,
            rules: &self.knowledge.rules,
            knowledge: self.knowledge,
            base: &self.base,
            cuts: &self.cuts,
        }
    }

    fn learner(&mut self) -> Learner<'_> {
        Learner {
            graph: &mut self.graph,
            learned: &mut self.learned,
            stats: &mut self.stats,
            seen: &mut self.scratch.seen,
            base: &self.base,
            thresholds: &self.knowledge.thresholds,
            learns: self.knowledge.learns,
        }
    }

    fn detours(&mut self) -> Detours<'_> {
        Detours {
            graph: &mut self.graph,
            presumption: &mut self.presumption,
            stats: &mut self.stats,
            base: &self.base,
            thresholds: &self.knowledge.thresholds,
        }
    }

    fn finished(&self) -> Finished<'_> {
        Finished {
            graph: &self.graph,
            base: &self.base,
            rules: &self.knowledge.rules,
            knowledge: self.knowledge,
        }
    }
}
