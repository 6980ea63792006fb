//! Why something follows.

mod justification;
mod module;
mod repairs;
mod roots;
mod summary;
pub mod why_not;
mod words;

use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use horned_owl::model::{self as m};

pub use self::justification::{Explanation, Justification, Premise};
pub use self::repairs::Repair;
pub use self::roots::{Diagnosis, RootCause, SharedAxiom};
use super::{Axiom, Error, Ontology, Options, Reasoner};
use crate::Phase;
use crate::owl;
use crate::owl::vocabulary::Term;
use crate::services::explanation::{Arguer, PremiseIndex, Premises};
use crate::services::{Settings, Stop};

/// Finds the axioms behind an entailment, an inconsistency or the unsatisfiable classes.
///
/// ```
/// let ontology = glaux::Ontology::parse(
///     "Prefix: : <urn:birds:>
///      Ontology:
///      Class: Bird SubClassOf: Animal, Flier
///      Class: Penguin SubClassOf: Bird, not Flier
///      Class: EmperorPenguin SubClassOf: Penguin",
/// )?;
/// let explainer = glaux::Explainer::new(&ontology)?;
/// let roots = explainer.root_causes(1)?;
/// assert_eq!(roots[0].class, "urn:birds:Penguin");
/// assert_eq!(roots[0].dependants, ["urn:birds:EmperorPenguin"]);
///
/// let why = explainer.explain(&ontology.parse_axioms("Penguin SubClassOf Animal")?, 5)?;
/// let lines = why.justifications[0].premises.iter().map(|premise| &premise.text);
/// assert!(lines.eq(["Penguin SubClassOf Bird", "Bird SubClassOf Animal"]));
/// # Ok::<(), glaux::Error>(())
/// ```
#[derive(Clone)]
pub struct Explainer<'a> {
    ontology: Held<'a>,
    reasoner: Reasoner,
    index: Arc<OnceLock<PremiseIndex>>,
}

#[derive(Clone)]
enum Held<'a> {
    Borrowed(&'a Ontology),
    Shared(Arc<Ontology>),
}

impl<'a> Explainer<'a> {
    /// Fails where [`Reasoner::new`] does.
    pub fn new(ontology: &'a Ontology) -> Result<Self, Error> {
        Self::with_options(ontology, &Options::default())
    }

    /// Like [`Explainer::new`], with choices about unsupported input, threads, progress and time.
    pub fn with_options(ontology: &'a Ontology, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            reasoner: Reasoner::with_options(ontology, options)?,
            ontology: Held::Borrowed(ontology),
            index: Arc::default(),
        })
    }

    /// Like [`Explainer::with_options`], but it keeps the ontology, or a share in it, and so can be
    /// stored or sent to another thread.
    pub fn owning(
        ontology: impl Into<Arc<Ontology>>,
        options: &Options,
    ) -> Result<Explainer<'static>, Error> {
        let ontology = ontology.into();
        Ok(Explainer {
            reasoner: Reasoner::with_options(&ontology, options)?,
            ontology: Held::Shared(ontology),
            index: Arc::default(),
        })
    }

    /// A clone whose calls stop at `deadline`, in place of the options' own.
    #[must_use]
    pub fn until(&self, deadline: Instant) -> Self {
        Self {
            reasoner: self.reasoner.until(deadline),
            ..self.clone()
        }
    }

    /// A clone whose calls report to `monitor` and stop when that is cancelled, as
    /// [`Reasoner::watched_by`] does.
    #[must_use]
    pub fn watched_by(&self, monitor: crate::Monitor) -> Self {
        Self {
            reasoner: self.reasoner.watched_by(monitor),
            ..self.clone()
        }
    }

    /// The ontology that it explains.
    pub fn ontology(&self) -> &Ontology {
        match &self.ontology {
            Held::Borrowed(ontology) => ontology,
            Held::Shared(ontology) => ontology,
        }
    }

    /// The reasoner for the same ontology, which also has the warnings.
    pub fn reasoner(&self) -> &Reasoner {
        &self.reasoner
    }

    /// Up to `max` justifications for all of `axioms` together, the shortest first. A `max` of 0
    /// counts as 1.
    pub fn explain(&self, axioms: &[Axiom], max: usize) -> Result<Explanation, Error> {
        Ok(self.explain_each(&[axioms], max)?.remove(0))
    }

    /// [`Self::explain`] for several questions, which share most of the work.
    pub fn explain_each(
        &self,
        questions: &[impl AsRef<[Axiom]>],
        max: usize,
    ) -> Result<Vec<Explanation>, Error> {
        let mut all = Vec::new();
        self.explain_in_turn(questions, max, |one| all.push(one))?;
        Ok(all)
    }

    /// Like [`Self::explain_each`], but gives `found` each explanation at once, so an interruption
    /// loses none. The last before it may have fewer justifications than there are, and no gists.
    pub fn explain_in_turn(
        &self,
        questions: &[impl AsRef<[Axiom]>],
        max: usize,
        mut found: impl FnMut(Explanation) + Send,
    ) -> Result<(), Error> {
        let goals = Vec::from_iter(questions.iter().map(|it| claims(it.as_ref())));
        let goals = Vec::from_iter(goals.iter().map(Vec::as_slice));
        // One check for all is enough, unless it finds something.
        let all = || Vec::from_iter(questions.iter().flat_map(|it| it.as_ref()).cloned());
        let is_clean = questions.len() > 1 && self.admit(&all()).is_ok_and(|it| it.is_empty());
        let warnings = questions.iter().map(|it| match is_clean {
            true => Ok(Vec::new()),
            false => self.admit(it.as_ref()),
        });
        let mut warnings = warnings.collect::<Result<Vec<_>, _>>()?.into_iter();
        self.argue(|arguer| {
            arguer.justify_each(&goals, max, |goal, justifications| {
                found(Explanation {
                    warnings: warnings.next().unwrap_or_default(),
                    ..self.in_words(arguer, justifications.as_ref(), Some(goal))?
                });
                Ok(())
            })
        })
    }

    /// Refuses a question that cannot be asked, and gives the warnings that it adds.
    fn admit(&self, axioms: &[Axiom]) -> Result<Vec<super::Warning>, Error> {
        let is_name = |it: &m::ClassExpression<_>| matches!(it, m::ClassExpression::Class(_));
        let is_plain = |it: &Axiom| match &it.component {
            m::Component::SubClassOf(it) => is_name(&it.sub) && is_name(&it.sup),
            m::Component::EquivalentClasses(it) => it.0.iter().all(is_name),
            _ => false,
        };
        // The check copies the knowledge base, which takes longer than explaining a subsumption.
        if axioms.iter().all(is_plain) {
            return Ok(Vec::new());
        }
        let lexicon = || self.ontology().lexicon_with(axioms);
        Ok(self.reasoner.question(axioms, &lexicon)?.1)
    }

    /// Whether the ontology has a model. It reasons only on the module that every inconsistency
    /// lies in, so it is faster than [`Reasoner::is_consistent`] unless the classes are wanted too.
    pub fn is_consistent(&self) -> Result<bool, Error> {
        self.argue(|arguer| Ok(arguer.verdicts(&[])?.is_some()))
    }

    /// Up to `max` sets of axioms that have no model.
    pub fn explain_inconsistency(&self, max: usize) -> Result<Explanation, Error> {
        self.argue(|arguer| self.in_words(arguer, arguer.justify(None, max)?.as_ref(), None))
    }

    /// The object properties of a consistent ontology that can link nothing, in order.
    pub fn unsatisfiable_properties(&self) -> Result<Vec<&str>, Error> {
        let roles = self.reasoner.translation.names.roles.iter().skip(2);
        let mut properties = Vec::from_iter(roles.map(|(_, iri)| &**iri));
        if properties.is_empty() {
            return Ok(properties);
        }
        let claims = Vec::from_iter(properties.iter().map(|&it| links_nothing(it)));
        let claims = Vec::from_iter(claims.iter().map(|it| &it.component));
        let verdicts = self.argue(|arguer| {
            // Domains and ranges bring thousands of classes into the module, and the tests reach few.
            let mut settings = arguer.settings.clone();
            settings.focus.subjects = Some(Vec::new());
            let settings = &settings;
            Arguer { settings, ..arguer }.verdicts(&claims)
        })?;
        let mut verdicts = verdicts.ok_or(Error::Inconsistent)?.into_iter();
        properties.retain(|_| verdicts.next() == Some(true));
        properties.sort_unstable();
        Ok(properties)
    }

    /// Up to `max` reasons why an object property can link nothing.
    pub fn explain_unsatisfiable_property(
        &self,
        iri: &str,
        max: usize,
    ) -> Result<Explanation, Error> {
        self.explain(&[links_nothing(iri)], max)
    }

    /// Runs `work` on the worker threads. Its many small sessions report no progress of their own.
    pub(crate) fn argue<T: Send>(
        &self,
        work: impl FnOnce(Arguer) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let (services, translation) = (self.reasoner.services(), &*self.reasoner.translation);
        services.settings.monitor.enter(Phase::Explaining, 0);
        let settings = Settings {
            monitor: services.settings.monitor.muted(),
            ..services.settings.clone()
        };
        self.reasoner.run(|| {
            let statements = Vec::from_iter(self.ontology().axioms());
            let index = (self.index).get_or_init(|| PremiseIndex::new(&statements, translation));
            let result = work(Arguer {
                premises: &Premises { statements, index },
                translation,
                settings: &settings,
                stats: services.stats,
            })?;
            // Some steps end early at an interruption, and keep what they have.
            settings.monitor.check()?;
            Ok(result)
        })
    }
}

fn claims(axioms: &[Axiom]) -> Vec<&m::Component<m::ArcStr>> {
    axioms.iter().map(|it| &it.component).collect()
}

/// The claim that an object property is unsatisfiable.
pub(super) fn links_nothing(property: &str) -> Axiom {
    let sub = m::ObjectPropertyExpression::from(owl::iri(property)).into();
    let sup = owl::iri(Term::BottomObjectProperty.iri()).into();
    m::SubObjectPropertyOf { sub, sup }.into()
}

impl fmt::Debug for Explainer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explainer")
            .field("reasoner", &self.reasoner)
            .finish_non_exhaustive()
    }
}
