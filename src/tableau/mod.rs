//! The tableau: a search for a model of the normal form, sound, complete and terminating for SROIQ.
//!
//! It follows the hypertableau calculus of Motik, Shearer and Horrocks 2009: a clause fires only
//! when its whole body holds, and a node is an instance of just the atoms that it has. The search
//! is that of a SAT solver: propagate, choose, and on a clash jump back to the choice behind it.
//!
//! `search` owns the state and runs the loop. Each technique is a struct that borrows the part of
//! the state that it may touch, and no technique calls another. So one can be read on its own, with
//! the graph.
//!
//! | Technique | Files | Job | May change, beside the counters |
//! |---|---|---|---|
//! | | `graph`, `node`, `queue` | the completion graph and its undo trail | |
//! | | `knowledge`, `thresholds`, `base` | what tests share, and start from | |
//! | `Calculus` | `propagation`, `joins`, `expansion`, `merging` | the rules | the graph, the cuts |
//! | `Values` | `data`, `keys` | data restrictions, and agreement on keys | the graph, the data solver |
//! | `Matcher` | `swrl` | DL-safe rules, whose heads it adds through the calculus | the graph, the table of values |
//! | `Blocks` | `blocking`, `validation`, `reuse` | not expanding what has a model already | the graph |
//! | `Learner` | `backjumping`, `lemmas`, `symmetry`, `restarts` | clashes, and what they teach | the graph, what is learned |
//! | `Detours` | `detours` | going on when a closure lacks its path | the graph, the presumption |
//! | `Extras` | `extras` | further classes for the element of a test | the graph |
//! | `Finished` | `finished`, `goals`, `ties`, `cache`, `export` | reading a graph in which no rule applies | the shared cache |
//! | | `prover` | tests, on top of the ABox's graph | |
//! | | `routes` | a second search, from guessed paths for the links of closures | a graph of its own |

mod backjumping;
mod base;
mod blocking;
mod cache;
mod data;
mod detours;
mod expansion;
mod export;
mod extras;
mod finished;
mod goals;
mod graph;
mod joins;
mod keys;
mod knowledge;
mod lemmas;
mod merging;
mod node;
mod propagation;
mod prover;
mod queue;
mod restarts;
mod reuse;
mod routes;
mod search;
mod swrl;
mod symmetry;
mod thresholds;
mod ties;
mod validation;

pub use self::knowledge::Blocking;
pub(crate) use self::knowledge::Knowledge;
pub(crate) use self::prover::{Element, Model, Prover, Reading, Survey, Test};
pub(crate) use self::routes::Routes;
pub(crate) use self::search::Relief;
#[cfg(test)]
pub(crate) use self::thresholds::Thresholds;
