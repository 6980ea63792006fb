//! DL-safe rules: semi-naive evaluation (Bancilhon 1986) on the nodes of the individuals.
//!
//! The matcher follows the trail. It files each new fact on individuals as a tuple (`store`), joins
//! that with the tuples so far (`join`), and adds the heads with the tuples' facts as their reasons
//! (`heads`). So a rule fires in each branch on what holds there, and a clash that it leads to is traced
//! back like any other. `values` sees to it that a rule misses no value.
//!
//! The other techniques need not know of rules. Only individuals are read and changed, and those are
//! never blocked or cached. A witness with edges to individuals gives them nothing that they lack, and
//! without nominals a test on a class cannot reach them at all.

mod heads;
mod join;
mod store;
mod values;

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::join::{Halt, Join};
use self::store::ANY;
pub(super) use self::store::{Store, StoreMark};
use super::graph::{Claim, Clash, Task};
use super::node::{FactId, NodeId};
use super::propagation::Calculus;
use crate::datatypes::{Evaluator, Ranges};
use crate::dl::{Atom, DataProperty, DataRange, Gap, Program, Relation, Role, Rule};
use crate::monitor::{Monitor, Stop};

/// What all the searches on one normal form share about its rules.
#[derive(Debug, Default)]
pub(crate) struct RuleBook {
    triggers: OnceLock<Triggers>,
    /// A search is only to find the gaps. It notes a value that is not known, and goes on without it.
    pub is_survey: bool,
    /// The gaps that searches have met.
    pub gaps: Mutex<Vec<(Arc<Rule>, Gap)>>,
}

impl RuleBook {
    /// Notes the gap, and gives the error for a search that cannot go on.
    fn note(&self, rule: &Arc<Rule>, gap: Gap) -> Stop {
        if !self.has_gap(rule, gap) {
            self.gaps.lock().push((Arc::clone(rule), gap));
        }
        Stop::Undecided(format!(
            "`{}` {}",
            rule.text,
            match gap {
                Gap::UnknownValue(_) => "would have to see a value that is only known to exist",
                Gap::Endless => "invents values beyond the limit",
            }
        ))
    }

    fn has_gap(&self, rule: &Rule, gap: Gap) -> bool {
        (self.gaps.lock().iter()).any(|known| known.0.statement == rule.statement && known.1 == gap)
    }
}

/// The relations that each kind of fact adds to, and the premises that read them.
#[derive(Debug, Default)]
struct Triggers {
    /// With the second term of the tuple.
    atoms: FxHashMap<Atom, SmallVec<[(u32, u32); 1]>>,
    edges: Vec<(Role, u32)>,
    values: Vec<(DataProperty, u32)>,
    /// By relation: each rule, and the place of the premise in it.
    readers: Vec<Vec<(usize, usize)>>,
}

impl Triggers {
    fn new(program: &Program) -> Self {
        let mut triggers = Self {
            readers: vec![Vec::new(); program.relations.len()],
            ..Self::default()
        };
        for (number, relation) in (0u32..).zip(&program.relations) {
            let atoms = match relation {
                &Relation::Atom(atom) => &vec![(atom, ANY)],
                &Relation::Edges(role) => {
                    triggers.edges.push((role, number));
                    continue;
                }
                Relation::Marks(atoms) => atoms,
                Relation::Values(property, atoms) => {
                    triggers.values.push((*property, number));
                    atoms
                }
            };
            for &(atom, second) in atoms {
                triggers
                    .atoms
                    .entry(atom)
                    .or_default()
                    .push((number, second));
            }
        }
        for (number, rule) in program.rules.iter().enumerate() {
            for (place, premise) in rule.premises.iter().enumerate() {
                triggers.readers[premise.relation as usize].push((number, place));
            }
        }
        triggers
    }
}

/// What matching may touch. It concludes through the calculus, and names the values that it computes.
pub(super) struct Matcher<'t> {
    pub calculus: Calculus<'t>,
    pub ranges: &'t mut Ranges,
    pub evaluator: &'t mut Evaluator,
    pub monitor: &'t Monitor,
}

/// Why matching stops before the end of the trail.
enum Break {
    Clash,
    Stop(Stop),
}

impl From<Clash> for Break {
    fn from(_: Clash) -> Self {
        Self::Clash
    }
}

impl Matcher<'_> {
    /// Matches the facts that are new, and those that the heads add.
    ///
    /// It pauses each time that the inventions have doubled. A clash that one of them causes is then
    /// found long before their limit, and a node's values are still checked only a few times.
    pub fn run(&mut self) -> Result<Result<(), Clash>, Stop> {
        let (program, book) = (
            &self.calculus.rules.form.swrl,
            &self.calculus.knowledge.swrl,
        );
        let triggers = book.triggers.get_or_init(|| Triggers::new(program));
        let pause = 2 * self.calculus.graph.swrl.inventions + 1;
        while self.calculus.graph.awaits_matching() && self.calculus.graph.swrl.inventions < pause {
            let fact = self.calculus.graph.swrl.matched;
            self.calculus.graph.swrl.matched += 1;
            match self.read(triggers, fact) {
                Ok(()) => {}
                Err(Break::Clash) => return Ok(Err(Clash)),
                Err(Break::Stop(stop)) => return Err(stop),
            }
        }
        Ok(Ok(()))
    }

    /// Files the tuples of a fact. One about a dead node is passed over: a merge has stated it again.
    fn read(&mut self, triggers: &Triggers, fact: FactId) -> Result<(), Break> {
        let (graph, rules) = (&mut *self.calculus.graph, self.calculus.rules);
        let claim = graph.fact(fact).claim;
        if !claim
            .nodes()
            .iter()
            .all(|&x| graph.is_individual(x) && graph.is_alive(x))
        {
            return Ok(());
        }
        if !rules.form.swrl.watches.is_empty() && matches!(claim, Claim::Has(..) | Claim::Value(..))
        {
            graph.queue(Task::Value).push(claim.nodes()[0]);
        }
        match claim {
            Claim::Has(x, atom) => {
                for &(relation, second) in triggers.atoms.get(&atom).into_iter().flatten() {
                    self.file(triggers, relation, [x.0, second], fact)?;
                }
            }
            Claim::Edge(x, role, y) => {
                for &(read, relation) in &triggers.edges {
                    for (role, pair) in [(role, [x.0, y.0]), (role.inverse(), [y.0, x.0])] {
                        if rules.includes(role, read) {
                            self.file(triggers, relation, pair, fact)?;
                        }
                    }
                }
            }
            Claim::Value(x, property, value) if !value.is_negated() => {
                self.pass_tests(x, property, value, fact)?;
                for &(read, relation) in &triggers.values {
                    if rules.form.data_properties.includes(property, read) {
                        self.file(triggers, relation, [x.0, value.0], fact)?;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// p(x, v), p ⊑* q, v ∈ D  ⇒  ∃q.D(x), for the tests that the normal form has
    fn pass_tests(
        &mut self,
        x: NodeId,
        property: DataProperty,
        value: DataRange,
        fact: FactId,
    ) -> Result<(), Clash> {
        let form = &self.calculus.rules.form;
        if let Some(&atom) = form.swrl.literals.get(&(property, value)) {
            return self.calculus.graph.add_atom(x, atom, &[fact]);
        }
        for &(tested, range, atom) in &form.swrl.range_tests {
            if form.data_properties.includes(property, tested) && self.ranges.contains(range, value)
            {
                self.calculus.graph.add_atom(x, atom, &[fact])?;
            }
        }
        Ok(())
    }

    /// Adds a tuple and, if it is new, applies each rule under the bindings that need it.
    fn file(
        &mut self,
        triggers: &Triggers,
        relation: u32,
        terms: [u32; 2],
        fact: FactId,
    ) -> Result<(), Break> {
        if !self.calculus.graph.swrl.insert(relation, terms, fact) {
            return Ok(());
        }
        let (program, book) = (
            &self.calculus.rules.form.swrl,
            &self.calculus.knowledge.swrl,
        );
        for &(number, place) in &triggers.readers[relation as usize] {
            let (rule, graph) = (&program.rules[number], &*self.calculus.graph);
            let limit = Program::max_inventions(graph.individual_count);
            let join = Join::new(
                program,
                number,
                graph,
                self.ranges,
                self.evaluator,
                self.monitor,
            );
            let matches = join.matches(place, terms, fact).map_err(|halt| {
                Break::Stop(match halt {
                    Halt::Interrupted => Stop::Interrupted,
                    Halt::Overgrown => book.note(&rule.source, Gap::Endless),
                    Halt::Unevaluable(why) => {
                        Stop::Undecided(format!("a built-in of `{}` {why}", rule.source.text))
                    }
                })
            })?;
            if rule.is_inventive {
                self.calculus.graph.swrl.inventions += matches.len();
                if self.calculus.graph.swrl.inventions > limit {
                    return Err(Break::Stop(book.note(&rule.source, Gap::Endless)));
                }
            }
            for found in matches {
                self.calculus.apply_match(found)?;
            }
        }
        Ok(())
    }
}
