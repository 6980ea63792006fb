//! The census: counting by arithmetic, where the tableau would try ways to merge nodes.
//!
//! It sorts the elements of any model into *groups*, by atoms that they have and lack, and asks how
//! many elements each group can have and how many edges can run between two. That is a system of
//! linear inequalities, whose cost hardly depends on the numbers in it (Pratt-Hartmann 2005,
//! "Complexity of the two-variable fragment with counting quantifiers"). There every possible label
//! is a group. Here there is one group at first, and a group is split only when a solution takes it to
//! have an atom that it need not have.
//!
//! Every model gives a solution, so without one the test is refuted. A solution that takes nothing on
//! trust is laid out as a graph, and is a model if the checker accepts it. Otherwise the census gives
//! up: it is sound, but not complete. `docs/counting.md` has the argument and an example.
//!
//! | File | Job |
//! |---|---|
//! | `theory` | the normal form, with an atom for each individual and each asserted link |
//! | `crowd` | individuals as numbers, for a first count that can only refute |
//! | `groups` | the groups, and how they are split |
//! | `survey` | the edges that there can be, and the groups that must be finite |
//! | `local`, `global` | the inequalities for one element, and for all the finite groups |
//! | `solution`, `layout` | what a solution uses and takes on trust; the graph for it |

mod crowd;
mod global;
mod groups;
mod layout;
mod local;
mod solution;
mod survey;
mod theory;

use self::groups::Partition;
use self::solution::Finding;
use self::survey::Survey;
pub(crate) use self::theory::Theory;
use crate::datatypes::Solver;
use crate::dl::{Labels, Meaning, NormalForm, Test};
use crate::monitor::{Monitor, Stop};
use crate::stats::Stats;

/// A round looks at every pair of groups. The census gives up after this many pairs, which take about
/// a second, and its first count after a quarter. The problems that it is for need a few thousand.
const MAX_PAIRS: usize = 500_000;
/// Rounding a solution takes a few cases. Many more mean a question of parity, which cases do not settle.
const MAX_BRANCHES: usize = 200;

/// Whether there is anything to count: neighbours, or different individuals that may be nominals.
pub(crate) fn can_help(form: &NormalForm) -> bool {
    form.meanings.iter().any(|meaning| match meaning {
        Meaning::AtLeast(bound) => bound.n > 1,
        Meaning::AtMost(_) => true,
        Meaning::Nominal(_) => form.has_nominals && !form.assertions.different.is_empty(),
        _ => false,
    })
}

fn gives_up() -> Stop {
    Stop::undecided("counting does not settle it")
}

/// The work on one test. It can be taken up again after an interruption.
pub(crate) struct Census<'a> {
    theory: &'a Theory,
    test: Test<'a>,
    /// The cases that are not refuted yet. They differ in the atoms of named elements.
    cases: Vec<Partition>,
    /// This is the first count, by crowds.
    is_rough: bool,
    /// The pairs of groups that this count has looked at.
    pairs: usize,
    pub stats: Stats,
}

impl<'a> Census<'a> {
    pub fn new(theory: &'a Theory, test: Test<'a>) -> Self {
        let crowds = (theory.crowds.as_ref()).filter(|_| test.involves_abox(&theory.form));
        Self {
            theory,
            test,
            cases: Vec::from_iter(Partition::new(theory, test, crowds)),
            is_rough: crowds.is_some(),
            pairs: 0,
            stats: Stats::default(),
        }
    }

    /// A model for the test, if there is one. After [`Stop::Undecided`] more time is of no use.
    pub fn resume(&mut self, monitor: &Monitor) -> Result<Option<Labels>, Stop> {
        match self.count(monitor) {
            Err(Stop::Undecided(_)) if self.is_rough => {
                self.cases = Vec::from_iter(Partition::new(self.theory, self.test, None));
                (self.is_rough, self.pairs) = (false, 0);
                self.count(monitor)
            }
            answer => answer,
        }
    }

    /// Counts the newest case, and then drops it, refines it or lays it out as a model. `None` once every
    /// case is refuted.
    fn count(&mut self, monitor: &Monitor) -> Result<Option<Labels>, Stop> {
        let theory = self.theory;
        let mut solver = Solver::new(&theory.ranges, &theory.form.data_properties, monitor);
        while let Some(case) = self.cases.last_mut() {
            let pairs = self.pairs + case.groups().count().pow(2);
            if pairs
                > if self.is_rough {
                    MAX_PAIRS / 4
                } else {
                    MAX_PAIRS
                }
            {
                return Err(gives_up());
            }
            let survey = Survey::new(theory, case, monitor)?;
            let finding = solution::find(survey, &mut solver)?;
            self.pairs = pairs;
            self.stats.census_rounds += 1;
            let (stands, other) = match finding {
                Finding::Refuted => (false, None),
                Finding::Empty(groups) => (case.remove(&groups), None),
                Finding::Impossible(edges) => {
                    case.impossible.extend(edges);
                    (true, None)
                }
                Finding::Doubts(doubts) => case.refine(theory, &doubts),
                Finding::Solution(_) if self.is_rough => return Err(gives_up()),
                Finding::Solution(solution) => {
                    let (graph, labels) = layout::lay_out(theory, case, &solution, self.test)?;
                    return match theory.check(graph, &mut solver, monitor, &mut self.stats) {
                        Err(Stop::Unverified(_)) => Err(gives_up()),
                        checked => checked.map(|()| Some(labels)),
                    };
                }
            };
            let this = self.cases.pop().filter(|_| stands);
            self.cases.extend(other.into_iter().chain(this));
        }
        Ok(None)
    }
}
