//! The model checker behind `--verify`: whether a finished [`Graph`] is a model of the normal form.
//!
//! It reads the [`NormalForm`] and a plain graph, and nothing that an engine has worked out: no
//! index, stamp, queue or reason. It knows nothing of blocking or caching either. A block, a cached
//! model and a settled context all reach it as a link to a *pattern*, and it checks every instance
//! of a pattern where it hangs. `docs/architecture.md` says what that proves, and what is trusted.
//!
//! | File | Job |
//! |---|---|
//! | `graph` | the graph, and the model that it stands for |
//! | `labels` | clauses and data restrictions |
//! | `links`, `instances` | universals, loops and disjoint roles; counting |
//! | `individuals` | assertions, nominals and keys |
//! | `swrl` | DL-safe rules |
//! | `goals` | the paths of closures |
//! | `library` | patterns that one graph lends to later ones |
//! | `contexts` | the settled contexts of the saturation, as a graph |
//! | `folding`, `axioms` | the second check: the knowledge base's own axioms, on a finite model |
//! | `exhibit` | a model that has passed, spelt out as a counterexample |

mod axioms;
mod contexts;
mod exhibit;
mod folding;
mod goals;
mod graph;
mod individuals;
mod instances;
mod labels;
mod library;
mod links;
mod swrl;
#[cfg(test)]
mod tests;

use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

use self::axioms::Axioms;
pub use self::exhibit::Extent;
pub(crate) use self::exhibit::{Edge, Exhibit, Exhibitor};
pub(crate) use self::graph::Known;
pub(crate) use self::graph::{Graph, Kind, Link, Node, NodeId, Target};
use self::instances::Counter;
use self::labels::Clauses;
use self::library::Library;
use self::links::Universals;
use crate::datatypes::Solver;
use crate::dl::{KnowledgeBase, NormalForm};
use crate::monitor::{Monitor, Stop};
use crate::saturation::Saturated;
use crate::stats::Stats;

/// Returns a flaw with this message unless the condition holds.
macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            return Err(crate::monitor::Stop::Unverified(format!($($message)*)));
        }
    };
}
use require;

/// Checks the graphs of one normal form, from any number of threads.
#[derive(Debug)]
pub(crate) struct Checker {
    clauses: Clauses,
    universals: Universals,
    library: Library,
    /// The patterns of the saturation's models that have been checked.
    contexts: RwLock<FxHashMap<Saturated, Known>>,
    axioms: Option<Axioms>,
    /// Set if the model of the ABox is to be shown.
    pub exhibitor: OnceLock<Arc<Exhibitor>>,
}

/// A graph that has passed the check.
pub(crate) struct Checked(Graph);

/// A graph, with all that is needed to read it.
#[derive(Clone, Copy)]
struct View<'a> {
    form: &'a NormalForm,
    graph: &'a Graph,
    library: &'a Library,
}

impl<'a> View<'a> {
    /// The node that a link of `from` leads to.
    fn node(self, from: &'a Node, to: Target) -> &'a Node {
        match to {
            Target::Itself => from,
            Target::Node(id) => &self.graph[id],
            Target::Known(known) => self.library.node(known),
        }
    }
}

impl Checker {
    /// `form` must be the normal form of `kb`, here and in every later call.
    pub fn new(kb: &KnowledgeBase, form: &NormalForm) -> Result<Self, Stop> {
        labels::check_sole_parents(form)?;
        Ok(Self {
            axioms: Axioms::new(kb, form),
            ..Self::of_form(form)
        })
    }

    /// Without the second check, for an engine that adds to the normal form.
    pub fn of_form(form: &NormalForm) -> Self {
        Self {
            clauses: Clauses::new(form),
            universals: Universals::new(form),
            library: Library::new(form),
            contexts: RwLock::default(),
            axioms: None,
            exhibitor: OnceLock::new(),
        }
    }

    /// A flaw is a [`Stop::Unverified`]. The solver must know every range that the graph names.
    pub fn check(
        &self,
        form: &NormalForm,
        mut graph: Graph,
        solver: &mut Solver,
        monitor: &Monitor,
        stats: &mut Stats,
    ) -> Result<Checked, Stop> {
        self.library.lend(&mut graph)?;
        graph.tidy();
        let view = View {
            form,
            graph: &graph,
            library: &self.library,
        };
        let data = self.clauses.check(view, solver, monitor)?;
        self.universals.check(view, monitor)?;
        let mut counter = Counter::new(view);
        counter.check(monitor)?;
        individuals::check(view, &data, solver)?;
        swrl::check(view, &data, solver, monitor)?;
        goals::check(view, &mut counter, monitor)?;
        stats.checked_models += 1;
        if let Some(axioms) = self.axioms.as_ref().filter(|axioms| axioms.has_budget())
            && let Some(finite) = folding::fold(view, &mut counter, axioms::MAX_ELEMENTS)
        {
            axioms.check(form, &finite)?;
            stats.evaluated_models += 1;
        }
        if let Some(exhibitor) = self.exhibitor.get() {
            exhibitor.keep(view, &mut counter, self.axioms.as_ref())?;
        }
        Ok(Checked(graph))
    }

    /// Keeps these patterns of a graph, so that later graphs can link to them.
    pub fn keep(&self, checked: Checked, patterns: &[NodeId]) -> Vec<Known> {
        self.library.keep(checked.0, patterns)
    }
}
