//! The tableau: a search for a model of the normal form, sound, complete and terminating for SROIQ.
//!
//! It follows the hypertableau calculus of Motik, Shearer and Horrocks 2009: a clause fires only
//! when its whole body holds, and a node is an instance of just the atoms that it has. The search
//! is that of a SAT solver: propagate, choose, and on a clash jump back to the choice behind it.
//!
//! | File | Job |
//! |---|---|
//! | `graph`, `node`, `queue` | the completion graph and its undo trail |
//! | `propagation`, `joins` | deterministic rules |
//! | `expansion` | successors and disjunctions |
//! | `merging` | at-most restrictions and the NI rule |
//! | `data`, `keys` | data restrictions, and merging by keys |
//! | `backjumping`, `lemmas`, `symmetry`, `restarts` | clashes, and what is learned from them |
//! | `blocking`, `validation`, `reuse`, `cache`, `ties` | not expanding what has a model already |
//! | `goals`, `detours` | whether every closure has its paths, and what to do if not |
//! | `prover` | tests, on top of the ABox's graph |

mod backjumping;
mod blocking;
mod cache;
mod data;
mod detours;
mod expansion;
mod export;
mod goals;
mod graph;
mod joins;
mod keys;
mod lemmas;
mod merging;
mod node;
mod propagation;
mod prover;
mod queue;
mod restarts;
mod reuse;
mod symmetry;
mod ties;
mod validation;

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;

use rustc_hash::{FxHashMap, FxHashSet};

use self::cache::Cache;
use self::detours::Presumption;
use self::export::Assumption;
use self::goals::Shortfall;
use self::graph::{Clash, FactId, Graph, Mark, Task};
use self::joins::Joins;
use self::lemmas::Lemmas;
pub(crate) use self::prover::{Element, Model, Prover, Reading, Test};
use self::restarts::Restarts;
use self::ties::Cuts;
use self::validation::Dependants;
use crate::checker::Checker;
use crate::datatypes::{Ranges, Solver};
use crate::dl::{Atom, Index};
use crate::monitor::{Monitor, Stop};
use crate::saturation::Saturation;
use crate::stats::Stats;

/// How the tableau decides that a node need not be expanded. Answers never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blocking {
    /// A-blocks and c-blocks (Horrocks and Sattler 2001), by any earlier node.
    #[default]
    Optimised,
    /// Double blocking by ancestors, the baseline of that paper.
    Pairwise,
}

/// What all tests on one knowledge base share.
#[derive(Debug)]
pub(crate) struct Knowledge {
    pub rules: Index,
    pub ranges: Ranges,
    /// With it comes the cache; without it each test stands alone.
    pub saturation: Option<Saturation>,
    pub blocking: Blocking,
    pub monitor: Monitor,
    /// Clashes yield lemmas and carry over by symmetry. Property tests check both by turning it off.
    pub learns: bool,
    /// With it every model is checked.
    pub checker: Option<Checker>,
    joins: OnceLock<Joins>,
    cache: Cache,
    /// How many models of the ABox have been found.
    models: AtomicU32,
}

impl Knowledge {
    pub fn new(
        rules: Index,
        ranges: Ranges,
        saturation: Option<Saturation>,
        blocking: Blocking,
        monitor: Monitor,
    ) -> Self {
        Self {
            rules,
            ranges,
            saturation,
            blocking,
            monitor,
            learns: true,
            checker: None,
            joins: OnceLock::new(),
            cache: Cache::default(),
            models: AtomicU32::new(0),
        }
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Model,
    Refuted,
    /// A clash rests on a choice of the base graph, which this search may not undo.
    BaseInTheWay,
}

struct Tableau<'a> {
    rules: &'a Index,
    saturation: Option<&'a Saturation>,
    cache: Option<&'a Cache>,
    joins: &'a Joins,
    blocking: Blocking,
    learns: bool,
    monitor: &'a Monitor,
    graph: Graph,
    /// The state that each test starts from. It holds only what the knowledge base says.
    base: Mark,
    /// The choices in that state.
    base_levels: usize,
    /// No rule applies in that state.
    base_is_model: bool,
    dependants: Dependants,
    checker: Option<&'a Checker>,
    /// Which model of the ABox that state is, if witnesses may be tied to it.
    base_serial: Option<u32>,
    cuts: Cuts,
    /// Facts after the base may be assumptions of a test.
    has_assumptions: bool,
    lemmas: Lemmas,
    restarts: Restarts,
    presumption: Option<Presumption>,
    solver: Solver<'a>,
    /// How often choosing each atom has failed.
    failures: FxHashMap<Atom, u32>,
    stats: Stats,
    // Scratch space.
    clauses: Vec<u32>,
    key: Vec<Atom>,
    seen: FxHashSet<FactId>,
}

impl<'a> Tableau<'a> {
    fn new(knowledge: &'a Knowledge, graph: Graph) -> Self {
        let saturation = knowledge.saturation.as_ref();
        let ranges = graph.keys.ranges.as_ref().unwrap_or(&knowledge.ranges);
        Self {
            rules: &knowledge.rules,
            saturation,
            cache: saturation.map(|_| &knowledge.cache),
            joins: knowledge.joins.get_or_init(|| Joins::new(&knowledge.rules)),
            blocking: knowledge.blocking,
            learns: knowledge.learns,
            monitor: &knowledge.monitor,
            solver: Solver::new(
                ranges,
                &knowledge.rules.form.data_properties,
                &knowledge.monitor,
            ),
            graph,
            base: Mark::default(),
            base_levels: 0,
            base_is_model: false,
            dependants: Dependants::default(),
            checker: knowledge.checker.as_ref(),
            base_serial: None,
            cuts: Cuts::default(),
            has_assumptions: false,
            lemmas: Lemmas::default(),
            restarts: Restarts::default(),
            presumption: None,
            failures: FxHashMap::default(),
            stats: Stats::default(),
            clauses: Vec::new(),
            key: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    /// Searches on from the result of setting up a test.
    fn search(
        &mut self,
        setup: Result<(), Clash>,
        assumptions: &[Assumption],
    ) -> Result<Outcome, Stop> {
        match self.run(setup, assumptions) {
            // Other choices among the individuals may leave every goal its path.
            Err(Stop::Undecided(_)) if self.base_levels > 0 => Ok(Outcome::BaseInTheWay),
            outcome => outcome,
        }
    }

    fn run(
        &mut self,
        setup: Result<(), Clash>,
        assumptions: &[Assumption],
    ) -> Result<Outcome, Stop> {
        self.stats.tests += 1;
        self.restarts.begin_search();
        self.presumption = None;
        let mut state = setup;
        let mut steps = 0u32;
        loop {
            if steps.is_multiple_of(1024) {
                self.monitor.check()?;
            }
            steps = steps.wrapping_add(1);
            state = state.and_then(|()| self.propagate());
            let size = self.graph.node_count() - self.base.nodes;
            self.stats.tree_size = self.stats.tree_size.max(u64::from(size));
            if state.is_err() {
                self.stats.clashes += 1;
                state = match self.graph.conflict_level() {
                    0 => return Ok(Outcome::Refuted),
                    level if level <= self.base_levels => return Ok(Outcome::BaseInTheWay),
                    level if self.presumed_in_vain(level) => return Err(self.give_up()),
                    level => self.backjump(level),
                };
                continue;
            }
            self.restart_if_due();
            let next = Task::ALL
                .into_iter()
                .find_map(|task| Some((task, self.graph.queue(task).front()?)));
            state = match next {
                Some((Task::Data, x)) => self.check_data(x)?,
                Some((Task::Key, x)) => self.apply_keys(x),
                Some((Task::Value, x)) => self.choose_value(x)?,
                Some((Task::Count, x)) => self.count(x),
                Some((Task::Consult, x)) => self.consult(x),
                Some((task, x)) => self.expand(x, task),
                None if self.validate() => match self.shortfall()? {
                    None => {
                        self.harvest(assumptions)?;
                        return Ok(Outcome::Model);
                    }
                    Some(Shortfall::Cycle(edges)) => self.graph.clash(&edges, None),
                    Some(Shortfall::Unmet(goal, x)) => self.reject_path(goal, x)?,
                    Some(Shortfall::Long) => return Err(self.give_up()),
                },
                None => Ok(()),
            };
        }
    }
}
