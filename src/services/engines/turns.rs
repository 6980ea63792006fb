//! The engines behind the tableau, which take turns on one test until one has an answer.
//!
//! | Engine | Where | Finds |
//! |---|---|---|
//! | the tableau, from guessed routes | where a closure is to reach an individual | models only |
//! | elimination, with chains as single steps | where a chain feeds itself | models only |
//! | elimination | with closures or wide unions, and wherever it always decides | both, or gives up on a model that it cannot vouch for |
//! | the search for small models | where that can happen | models only |
//! | the census | with counting | both, or gives up |
//!
//! Every answer is right whoever gives it, and an engine gives up by its own counts, never by the
//! clock. So the lengths of turns change the work, and never which answer is given.

use std::collections::VecDeque;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::census::{self, Census};
use crate::datatypes::Ranges;
use crate::dl::{KnowledgeBase, Labels, NormalForm, Test, with_chains_as_steps};
use crate::elimination::{self, Elimination, Size};
use crate::monitor::{Monitor, Stop};
use crate::prepare::{MAX_PICKS, prepare};
use crate::services::{Engine, Session, Settings};
use crate::tableau::Routes;

/// The tableau is *overdue* after this long, which nearly all tests of real ontologies stay below. An
/// engine's first turn is as long, and each later one twice the last, which bounds the repeated work.
const HEAD_START: Duration = Duration::from_millis(5);
/// Both are longer by this for each fact of the graph, which is several times what making one takes. So
/// a search that is only large is left alone.
const PER_FACT: Duration = Duration::from_micros(2);
/// And at first by this for each clause and universal, which is about what setting up an engine takes.
/// So too for each assertion that the test involves.
const PER_CLAUSE: Duration = Duration::from_micros(2);
/// For each second that the tableau is overdue the others get `share / EVEN` seconds. The share
/// doubles when they win a test and halves when the tableau does, between 1 and `EVEN²`.
const EVEN: u32 = 8;

/// What the engines behind the tableau keep between the tests of a session. Each is made on first use.
pub(in crate::services) struct Reserve {
    census: OnceLock<census::Theory>,
    /// The normal form with each chain below a closure as a single step. Its models are models.
    stronger: Option<NormalForm>,
    /// A thread takes one of these for a test, so that none waits for another.
    idle: Mutex<Vec<Eliminations>>,
    kinds: Vec<Kind>,
    share: AtomicU32,
    is_set_up: AtomicBool,
    verifies: bool,
}

#[derive(Default)]
struct Eliminations {
    stronger: Option<Elimination>,
    exact: Option<Elimination>,
    small: Option<Elimination>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Routes,
    Stronger,
    Exact,
    Small,
    Census,
}

impl Reserve {
    pub fn new(
        kb: &KnowledgeBase,
        form: &NormalForm,
        ranges: &Ranges,
        settings: &Settings,
    ) -> Result<Self, Stop> {
        let feeds_itself = form.jumps.iter().any(|jump| jump.feeds_itself);
        let stronger = feeds_itself.then(|| with_chains_as_steps(kb)).flatten();
        let stronger = stronger.map(|kb| prepare(&kb, ranges, MAX_PICKS, &settings.monitor));
        let (stronger, is_global) = (stronger.transpose()?, form.has_global_conditions());
        let is_decided = elimination::check_logic(form).is_ok();
        let kinds = [
            (
                Kind::Routes,
                settings.engine != Engine::Elimination && Routes::can_help(form),
            ),
            (Kind::Stronger, stronger.is_some()),
            (
                Kind::Exact,
                is_global || settings.engine != Engine::Tableau && is_decided,
            ),
            (Kind::Small, is_global && !is_decided),
            (
                Kind::Census,
                settings.engine == Engine::Auto && census::can_help(form),
            ),
        ];
        Ok(Self {
            census: OnceLock::new(),
            stronger,
            idle: Mutex::default(),
            kinds: kinds.into_iter().filter(|it| it.1).map(|it| it.0).collect(),
            share: AtomicU32::new(EVEN),
            is_set_up: AtomicBool::new(false),
            verifies: settings.verify,
        })
    }
}

impl std::fmt::Debug for Reserve {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reserve").finish_non_exhaustive()
    }
}

/// The turns on one test. It costs nothing until the first is taken.
pub(super) struct Turns<'a> {
    session: &'a Session,
    test: Test<'a>,
    monitor: &'a Monitor,
    /// When the tableau first called.
    start: Option<Instant>,
    /// The length of the first turns.
    head_start: Duration,
    /// How long all turns have taken.
    spent: Duration,
    work: Option<Box<Work<'a>>>,
}

struct Work<'a> {
    /// The engines that have not given up, each with the length of its next turn.
    queue: VecDeque<(Kind, Duration)>,
    eliminations: Eliminations,
    routes: Routes,
    size: Size,
    census: Option<Census<'a>>,
    answer: Option<Option<Labels>>,
    /// Why the elimination engine gave up, which is what the user can act on.
    reason: Option<Stop>,
    /// The elimination engine has had a turn with the tableau out.
    is_handed_over: bool,
}

impl<'a> Turns<'a> {
    pub fn new(session: &'a Session, test: Test<'a>, monitor: &'a Monitor) -> Self {
        Self {
            session,
            test,
            monitor,
            start: None,
            head_start: HEAD_START,
            spent: Duration::ZERO,
            work: None,
        }
    }

    pub fn has_answer(&self) -> bool {
        self.work.as_ref().is_some_and(|it| it.answer.is_some())
    }

    /// The tableau's [`Relief`](crate::tableau::Relief): takes the turns that are due, and interrupts
    /// the tableau if there is an answer.
    pub fn relieve(&mut self, facts: u32) -> Result<(), Stop> {
        let (reserve, form) = (&self.session.reserve, &self.session.knowledge.rules.form);
        if reserve.kinds.is_empty() {
            return Ok(());
        }
        let elapsed = self.start.get_or_insert_with(Instant::now).elapsed();
        self.head_start = HEAD_START + PER_FACT * facts;
        if !reserve.is_set_up.load(Relaxed) {
            self.head_start += PER_CLAUSE * (form.clauses.len() + form.universals.len()) as u32;
        }
        if self.test.involves_abox(form) {
            let assertions = &form.assertions;
            self.head_start +=
                PER_CLAUSE * (assertions.instances.len() + assertions.links.len()) as u32;
        }
        let overdue = elapsed.saturating_sub(self.spent + self.head_start);
        let due = overdue * reserve.share.load(Relaxed) / EVEN;
        while self.next_length().is_some_and(|it| self.spent + it <= due) {
            self.take_turn(false)?;
        }
        match self.has_answer() {
            true => Err(Stop::Interrupted),
            false => Ok(()),
        }
    }

    /// Takes turns until there is an answer, or until every engine has given up.
    pub fn finish(mut self) -> Result<Option<Labels>, Stop> {
        while self.take_turn(true)? {}
        let work = self.work();
        let reason = work.reason.take();
        let answer = work.answer.as_mut().map(Option::take);
        answer.ok_or_else(|| reason.unwrap_or_else(|| Stop::undecided("no engine decides it")))
    }

    fn next_length(&self) -> Option<Duration> {
        match &self.work {
            Some(work) => work.queue.front().map(|turn| turn.1),
            None => Some(self.head_start),
        }
    }

    fn work(&mut self) -> &mut Work<'a> {
        let reserve = &self.session.reserve;
        self.work.get_or_insert_with(|| {
            reserve.is_set_up.store(true, Relaxed);
            Box::new(Work {
                queue: reserve
                    .kinds
                    .iter()
                    .map(|&it| (it, self.head_start))
                    .collect(),
                eliminations: reserve.idle.lock().pop().unwrap_or_default(),
                routes: Routes::default(),
                size: Size::default(),
                census: None,
                answer: None,
                reason: None,
                is_handed_over: false,
            })
        })
    }

    /// Says whether there was a turn to take. Once the tableau is out, the last engine has no limit.
    fn take_turn(&mut self, is_tableau_out: bool) -> Result<bool, Stop> {
        let (session, test, monitor, start) =
            (self.session, self.test, self.monitor, Instant::now());
        let work = self.work();
        let Some((kind, length)) = work.queue.pop_front() else {
            return Ok(false);
        };
        work.is_handed_over |= is_tableau_out && kind == Kind::Exact;
        let turn = match is_tableau_out && work.queue.is_empty() {
            true => monitor.clone(),
            false => monitor.until(start + length),
        };
        match work.run(kind, session, test, &turn) {
            Ok(None) | Err(Stop::Undecided(_))
                if matches!(kind, Kind::Routes | Kind::Stronger | Kind::Small) => {}
            Ok(answer) => {
                work.answer = Some(answer);
                work.queue.clear();
            }
            Err(Stop::Undecided(_)) if kind == Kind::Census => {}
            Err(Stop::Interrupted) => work.queue.push_back((kind, 2 * length)),
            Err(reason @ Stop::Undecided(_)) => work.reason = Some(reason),
            Err(flaw) => return Err(flaw),
        }
        session.stats.lock().turns += 1;
        self.spent += start.elapsed();
        monitor.check()?;
        Ok(true)
    }
}

impl<'a> Work<'a> {
    fn run(
        &mut self,
        kind: Kind,
        session: &'a Session,
        test: Test<'a>,
        monitor: &Monitor,
    ) -> Result<Option<Labels>, Stop> {
        let (reserve, ranges) = (&session.reserve, &session.knowledge.ranges);
        let (form, engines) = (&session.knowledge.rules.form, &mut self.eliminations);
        let checker = session.knowledge.checker.as_ref();
        let exhibitor = checker.and_then(|it| it.exhibitor.get());
        let exhibited = |mut engine: Elimination| {
            engine.exhibitor = exhibitor.cloned();
            engine
        };
        let make = |form| exhibited(Elimination::new(form, ranges, reserve.verifies));
        match kind {
            Kind::Routes => self.routes.resume(&session.knowledge, test, monitor),
            Kind::Stronger => {
                let form = reserve.stronger.as_ref().unwrap_or(form);
                (engines.stronger.get_or_insert_with(|| make(form))).answer(test, monitor)
            }
            Kind::Exact => (engines.exact.get_or_insert_with(|| make(form))).answer(test, monitor),
            Kind::Small => {
                let make = || exhibited(Elimination::for_small_models(form, ranges));
                let engine = engines.small.get_or_insert_with(make);
                engine.find_small_model(test, &mut self.size, monitor)
            }
            Kind::Census => {
                let theory = reserve
                    .census
                    .get_or_init(|| census::Theory::new(form, ranges).exhibit(exhibitor.cloned()));
                (self.census.get_or_insert_with(|| Census::new(theory, test))).resume(monitor)
            }
        }
    }
}

impl Drop for Turns<'_> {
    /// Hands the engines back, with their counts and with who won.
    fn drop(&mut self) {
        let Some(work) = self.work.take() else { return };
        let (reserve, mut engines) = (&self.session.reserve, work.eliminations);
        let share = reserve.share.load(Relaxed);
        let share = if work.answer.is_some() {
            2 * share
        } else {
            share / 2
        };
        reserve.share.store(share.clamp(1, EVEN * EVEN), Relaxed);
        let mut stats = self.session.stats.lock();
        for engine in [
            &mut engines.stronger,
            &mut engines.exact,
            &mut engines.small,
        ] {
            engine
                .iter_mut()
                .for_each(|it| stats.combine(&it.take_stats()));
        }
        work.census.iter().for_each(|it| stats.combine(&it.stats));
        stats.elimination_tests += u64::from(work.is_handed_over);
        stats.combine(&work.routes.stats);
        reserve.idle.lock().push(engines);
    }
}
