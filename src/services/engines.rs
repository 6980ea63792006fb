//! The choice of engine for each test.
//!
//! The tableau goes first. If it takes long, or finds neither a refutation nor a graph in which every
//! closure has its paths, the other engines get turns (`turns`). The first answer counts.

mod turns;

pub(super) use self::turns::Reserve;
use self::turns::Turns;
use super::{Engine, Session};
use crate::dl::{self, Atom, Class, Individual, Labels};
use crate::monitor::Stop;
use crate::tableau::{Model, Prover, Reading, Relief, Survey, Test};

/// The classes of the individuals in one model.
type Readings<'a> = Box<dyn Fn(Individual) -> Reading + 'a>;

impl Session {
    /// Refuses a knowledge base that the chosen engine does not decide.
    pub(super) fn check_engine(&self) -> Result<(), Stop> {
        match self.engine {
            Engine::Elimination => crate::elimination::check_logic(&self.knowledge.rules.form),
            _ => Ok(()),
        }
    }

    /// [`Model::find`], by whichever engine can.
    pub(super) fn decide_abox(
        &self,
        by_tableau: impl FnOnce(Relief) -> Result<Option<Model>, Stop>,
    ) -> Result<Option<Model>, Stop> {
        let test = dl::Test {
            observed: Some(&[]),
            ..dl::Test::default()
        };
        self.decide(test, by_tableau, |labels| {
            let labels = labels?.individuals;
            let readings = labels.iter().map(|label| self.read(label, &[]));
            Some(Model::given(readings.collect()))
        })
    }

    /// [`Prover::ask`], by whichever engine can.
    pub(super) fn ask(&self, prover: &mut Prover, question: Test) -> Result<Option<Reading>, Stop> {
        let lacks = question.lacks.map(Class::atom);
        let test = dl::Test {
            has: &[question.has, &[self.knowledge.rules.form.observer]].concat(),
            lacks: lacks.as_slice(),
            ..dl::Test::default()
        };
        self.decide(
            test,
            |relief| prover.ask(question, relief),
            |labels| Some(self.read(&labels?.element, question.has)),
        )
    }

    /// [`Prover::survey`], by whichever engine can.
    pub(super) fn survey<'a>(
        &'a self,
        prover: &'a mut Prover,
        survey: Survey,
    ) -> Result<Option<Readings<'a>>, Stop> {
        let lacks = survey.lacks.map(|it| it.1.atom());
        let test = dl::Test {
            individual: survey.lacks.map(|it| it.0),
            has: &[],
            lacks: lacks.as_slice(),
            observed: Some(if lacks.is_none() {
                survey.possible
            } else {
                &[]
            }),
        };
        let by_tableau = move |relief: Relief| {
            let prover = prover;
            let read = prover.survey(survey, relief)?;
            Ok(read.map(|read| Box::new(read) as Readings))
        };
        self.decide(test, by_tableau, |labels| {
            let labels = labels?.individuals;
            Some(Box::new(move |one: Individual| {
                self.read(&labels[one.index()], &[])
            }))
        })
    }

    /// [`Prover::admits`], by whichever engine can.
    pub(super) fn admits(
        &self,
        prover: &mut Prover,
        individual: Individual,
        class: Class,
    ) -> Result<bool, Stop> {
        let test = dl::Test {
            individual: Some(individual),
            has: &[class.atom()],
            ..dl::Test::default()
        };
        self.decide(
            test,
            |relief| prover.admits(individual, class, relief),
            |labels| labels.is_some(),
        )
    }

    /// The tableau's answer, unless it leaves the test to the other engines.
    pub(super) fn first<T>(
        &self,
        by_tableau: impl FnOnce() -> Result<T, Stop>,
    ) -> Option<Result<T, Stop>> {
        let has_global_conditions = self.knowledge.rules.form.has_global_conditions();
        let answer = (self.engine != Engine::Elimination).then(by_tableau);
        answer
            .filter(|answer| !(has_global_conditions && matches!(answer, Err(Stop::Undecided(_)))))
    }

    /// `by_tableau` must run `test`, and `read` puts another engine's answer in the same terms.
    fn decide<T>(
        &self,
        test: dl::Test,
        by_tableau: impl FnOnce(Relief) -> Result<T, Stop>,
        read: impl FnOnce(Option<Labels>) -> T,
    ) -> Result<T, Stop> {
        let mut turns = Turns::new(self, test, &self.monitor);
        match self.first(|| by_tableau(&mut |facts| turns.relieve(facts))) {
            Some(answer) if !turns.has_answer() => answer,
            _ => turns.finish().map(read),
        }
    }

    /// The classes of a sorted label. Only those that were assumed are certain.
    fn read(&self, label: &[Atom], assumed: &[Atom]) -> Reading {
        let classes = label
            .iter()
            .filter(|&&atom| self.knowledge.rules.is_class(atom))
            .map(|atom| Class(atom.0));
        let (certain, possible) =
            classes.partition(|&class| class == Class::THING || assumed.contains(&class.atom()));
        Reading { certain, possible }
    }
}
