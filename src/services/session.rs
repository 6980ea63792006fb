//! One knowledge base, prepared once and then asked any number of questions.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use crate::checker::Checker;
use crate::datatypes::Ranges;
use crate::dl::{Atom, Bound, Class, Index, KnowledgeBase, Meaning};
use crate::monitor::{Monitor, Phase, Stop};
use crate::prepare::{MAX_PICKS, prepare};
use crate::saturation::{Focus, Saturation, Witness};
use crate::stats::Stats;
use crate::tableau::{Blocking, Knowledge, Model, Prover, Test};

/// Which procedure decides. Answers never depend on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The saturation, and the tableau with shared caches for what that leaves open.
    #[default]
    Auto,
    /// The tableau alone, with each test on its own.
    Tableau,
    /// The elimination engine alone. It refuses keys, and nominals together with counting.
    Elimination,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub engine: Engine,
    pub blocking: Blocking,
    /// Every model goes through the checker.
    pub verify: bool,
    /// The session is only to find the gaps of the rules.
    pub is_survey: bool,
    pub focus: Focus,
    pub monitor: Monitor,
}

/// A handle on what is known, with the limits of one call. An interrupted call leaves nothing
/// behind that is not true, so another handle can go on from there.
#[derive(Debug)]
pub(crate) struct Session {
    shared: Arc<Shared>,
    pub(super) monitor: Monitor,
}

impl std::ops::Deref for Session {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.shared
    }
}

#[cfg(test)]
impl std::ops::DerefMut for Session {
    fn deref_mut(&mut self) -> &mut Shared {
        Arc::get_mut(&mut self.shared).expect("a test sets a session up before it shares it")
    }
}

/// What all handles on one session have in common.
#[derive(Debug)]
pub(crate) struct Shared {
    pub(super) knowledge: Knowledge,
    pub(super) individual_count: usize,
    /// By class, the subsumers that tests have established, as atoms.
    pub(super) tested: OnceLock<Vec<OnceLock<Box<[Atom]>>>>,
    /// A model of the ABox, or `None` if there is none.
    model: OnceLock<Option<Model>>,
    pub(super) stats: Mutex<Stats>,
    pub(super) engine: Engine,
    pub(super) reserve: super::engines::Reserve,
}

impl Session {
    /// The chains of `kb` must be regular, and its counted roles simple.
    pub fn new(kb: &KnowledgeBase, ranges: &Ranges, settings: &Settings) -> Result<Self, Stop> {
        Self::with_max_picks(kb, ranges, settings, MAX_PICKS)
    }

    pub(super) fn with_max_picks(
        kb: &KnowledgeBase,
        ranges: &Ranges,
        settings: &Settings,
        max_picks: usize,
    ) -> Result<Self, Stop> {
        let monitor = &settings.monitor;
        monitor.enter(Phase::Preparing, 0);
        let rules = Index::new(prepare(kb, ranges, max_picks, monitor)?);
        let mut stats = Stats {
            atoms: rules.atom_count() as u64,
            clauses: rules.form.clauses.len() as u64,
            universals: rules.form.universals.len() as u64,
            ..Stats::default()
        };
        let saturation = match settings.engine {
            Engine::Auto => Some(Saturation::new(
                &rules,
                ranges,
                &settings.focus,
                monitor,
                &mut stats,
            )?),
            Engine::Tableau | Engine::Elimination => None,
        };
        let checker = settings.verify.then(|| Checker::new(kb, &rules.form));
        let checker = checker.transpose()?;
        if let Some((checker, saturation)) = checker.as_ref().zip(saturation.as_ref()) {
            checker.check_saturation(&rules, saturation, ranges, monitor, &mut stats)?;
        }
        let reserve = super::engines::Reserve::new(kb, &rules.form, ranges, settings)?;
        let mut shared = Shared {
            knowledge: Knowledge::new(rules, ranges.clone(), saturation, settings.blocking),
            individual_count: kb.named.len(),
            tested: OnceLock::new(),
            model: OnceLock::new(),
            stats: Mutex::new(stats),
            engine: settings.engine,
            reserve,
        };
        shared.knowledge.checker = checker;
        shared.knowledge.swrl.is_survey = settings.is_survey;
        let session = Self {
            shared: Arc::new(shared),
            monitor: monitor.clone(),
        };
        session.check_demands()?;
        session.check_engine()?;
        Ok(session)
    }

    /// Another handle, whose calls report to `monitor` and stop when it says so.
    pub fn watched_by(&self, monitor: &Monitor) -> Self {
        Self {
            shared: Arc::clone(&self.shared),
            monitor: monitor.clone(),
        }
    }

    /// A large maximum is harmless until it is negated, which only the normal form shows.
    fn check_demands(&self) -> Result<(), Stop> {
        self.knowledge.rules.form.meanings.iter().try_for_each(|meaning| match *meaning {
            Meaning::AtLeast(Bound { n, .. }) if n > Bound::MAX_DEMAND => Err(Stop::Undecided(format!(
                "testing for the maximum cardinality {} needs more values than the limit of {}",
                n - 1, Bound::MAX_DEMAND
            ))),
            _ => Ok(()),
        })
    }

    #[cfg(test)]
    pub fn with_thresholds(mut self, thresholds: crate::tableau::Thresholds) -> Self {
        self.knowledge.thresholds = thresholds;
        self
    }

    pub fn stats(&self) -> Stats {
        self.stats.lock().clone()
    }

    pub fn is_consistent(&self) -> Result<bool, Stop> {
        Ok(self.model()?.is_some())
    }

    #[cfg(test)]
    pub fn is_satisfiable(&self, class: Class) -> Result<bool, Stop> {
        let Some(model) = self.model()? else {
            return Ok(false);
        };
        let mut prover = Prover::new(&self.knowledge, &self.monitor, model);
        let answer = self.is_satisfiable_by(&mut prover, class);
        prover.add_stats(&mut self.stats.lock());
        answer
    }

    pub(super) fn is_satisfiable_by(
        &self,
        prover: &mut Prover,
        class: Class,
    ) -> Result<bool, Stop> {
        let class = self.knowledge.rules.form.source(class);
        if let Some(saturation) = &self.knowledge.saturation
            && let Some(context) = saturation
                .of(class.atom())
                .filter(|&c| saturation.is_settled(c))
        {
            return Ok(!saturation.witness(context).has(Class::NOTHING.atom()));
        }
        let answer = self.ask(
            prover,
            Test {
                has: &[class.atom()],
                ..Test::default()
            },
        );
        Ok(answer?.is_some())
    }

    pub(super) fn model(&self) -> Result<Option<&Model>, Stop> {
        if let Some(model) = self.model.get() {
            return Ok(model.as_ref());
        }
        self.monitor.enter(Phase::Consistency, 0);
        let found = self.find_model(false)?;
        Ok(self.model.get_or_init(|| found).as_ref())
    }

    pub(super) fn find_model(&self, is_observed: bool) -> Result<Option<Model>, Stop> {
        let (knowledge, mut stats) = (&self.knowledge, Stats::default());
        let found = self.decide_abox(|relief| {
            Model::find(
                knowledge,
                &self.monitor,
                is_observed,
                None,
                &mut stats,
                relief,
            )
        });
        self.stats.lock().combine(&stats);
        found
    }

    /// What the saturation derived from a class.
    pub(super) fn saturated(&self, class: Class) -> Option<&Witness> {
        let saturation = self.knowledge.saturation.as_ref()?;
        Some(saturation.witness(saturation.of(class.atom())?))
    }

    /// Runs numbered jobs in order on all threads, each thread with a prover of its own.
    pub(super) fn with_provers(
        &self,
        model: &Model,
        count: usize,
        job: impl Fn(&mut Prover, usize) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        let threads = rayon::current_num_threads();
        let mut provers: Vec<_> = (0..threads)
            .map(|_| Prover::new(&self.knowledge, &self.monitor, model))
            .collect();
        let done = crate::parallel::distribute(&mut provers, count, 1, |prover, index| {
            job(prover, index)?;
            self.monitor.advance(1);
            Ok(())
        });
        provers
            .iter()
            .for_each(|prover| prover.add_stats(&mut self.stats.lock()));
        done
    }
}
