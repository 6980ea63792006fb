//! Why something follows.

mod module;

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use horned_owl::model::{self as m};

use super::{Axiom, Error, Ontology, Options, Reasoner, Warning};
use crate::Phase;
use crate::dl::Class;
use crate::owl;
use crate::owl::vocabulary::Term;
use crate::services::explanation::{Arguer, Found, PremiseIndex, Premises};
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

/// The reasons why something follows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Each is enough by itself. There are none if it does not follow.
    pub justifications: Vec<Justification>,
    /// Whether it was proved that there is no other. The search stops at the number asked for.
    pub exhaustive: bool,
    /// What the question adds to [`Reasoner::warnings`].
    pub warnings: Vec<Warning>,
}

impl Explanation {
    /// Whether it follows.
    pub fn holds(&self) -> bool {
        !self.justifications.is_empty()
    }
}

/// A set of the ontology's axioms from which something follows, and from no part of which it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Justification {
    /// In the order of an argument. What holds in every ontology needs none.
    pub premises: Vec<Premise>,
    /// False only if some part of the set lies outside what glaux decides, and so might be enough.
    pub minimal: bool,
}

/// One axiom of a [`Justification`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Premise {
    /// The axiom as it was stated; for a role union, all the annotations that make it up.
    pub axioms: Vec<Axiom>,
    /// One line of Manchester syntax, with labels.
    pub text: String,
    /// The files that `axioms` come from.
    pub files: Vec<PathBuf>,
}

/// An unsatisfiable class whose fault is its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RootCause {
    /// Its IRI.
    pub class: String,
    /// No part of the first justification makes another class unsatisfiable.
    pub explanation: Explanation,
    /// The sorted IRIs of the classes that its fault makes unsatisfiable too. Such a class may have
    /// other faults as well.
    pub dependants: Vec<String>,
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
        let lexicon = || self.ontology().lexicon_with(axioms);
        let (_, warnings) = self.reasoner.question(axioms, &lexicon)?;
        let goal = Vec::from_iter(axioms.iter().map(|axiom| &axiom.component));
        let found =
            self.argue(|arguer| Ok(self.in_words(arguer, arguer.justify(Some(&goal), max)?)))?;
        Ok(Explanation { warnings, ..found })
    }

    /// Whether the ontology has a model. It reasons only on the module that every inconsistency
    /// lies in, so it is faster than [`Reasoner::is_consistent`] unless the classes are wanted too.
    pub fn is_consistent(&self) -> Result<bool, Error> {
        self.argue(|arguer| Ok(arguer.verdicts(&[])?.is_some()))
    }

    /// Up to `max` sets of axioms that have no model.
    pub fn explain_inconsistency(&self, max: usize) -> Result<Explanation, Error> {
        self.argue(|arguer| Ok(self.in_words(arguer, arguer.justify(None, max)?)))
    }

    /// The classes to mend first, each with up to `max` justifications. Every unsatisfiable class
    /// is one of them or a dependant, and those with the most dependants come first.
    pub fn root_causes(&self, max: usize) -> Result<Vec<RootCause>, Error> {
        self.first_root_causes(usize::MAX, max)
    }

    /// One root cause, which is faster to find than all. Its dependants are left out, since they
    /// are known only once every root is.
    pub fn first_root_cause(&self) -> Result<Option<RootCause>, Error> {
        let dependants = Vec::new();
        Ok((self.first_root_causes(1, 1)?.pop()).map(|root| RootCause { dependants, ..root }))
    }

    fn first_root_causes(&self, wanted: usize, max: usize) -> Result<Vec<RootCause>, Error> {
        let unsatisfiable = &self.reasoner.classify()?.inner.equivalents(Class::NOTHING)[1..];
        if unsatisfiable.is_empty() {
            return Ok(Vec::new());
        }
        let classes = &self.reasoner.translation.names.classes;
        let name = |class| classes.name(class).map(String::from).unwrap_or_default();
        let mut causes = self.argue(|arguer| {
            let roots = arguer.roots(unsatisfiable, wanted, max)?.into_iter();
            Ok(Vec::from_iter(roots.map(|root| {
                let mut dependants = Vec::from_iter(root.dependants.into_iter().map(name));
                dependants.sort_unstable();
                RootCause {
                    class: name(root.class),
                    explanation: self.in_words(arguer, Some(root.found)),
                    dependants,
                }
            })))
        })?;
        causes.sort_by_cached_key(|it| (usize::MAX - it.dependants.len(), it.class.clone()));
        Ok(causes)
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
        let verdicts = self.argue(|arguer| arguer.verdicts(&claims))?;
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
            work(Arguer {
                premises: &Premises { statements, index },
                translation,
                settings: &settings,
                stats: services.stats,
            })
        })
    }

    fn in_words(&self, arguer: Arguer, found: Option<Found>) -> Explanation {
        let all = found.iter().flat_map(|found| &found.justifications);
        let premise = |premise| self.premise(arguer.premises.parts(premise));
        let justifications = all.map(|one| Justification {
            premises: one.premises.iter().map(premise).collect(),
            minimal: one.is_minimal,
        });
        Explanation {
            justifications: justifications.collect(),
            exhaustive: found.as_ref().is_none_or(|found| found.is_exhaustive),
            warnings: Vec::new(),
        }
    }

    fn premise(&self, statements: &[u32]) -> Premise {
        let (mut axioms, mut files) = (Vec::<Axiom>::new(), Vec::new());
        for &number in statements {
            let (document, axiom) = self.ontology().statement(number);
            if axioms.iter().all(|it| it.component != axiom.component) {
                axioms.push(axiom.clone());
                files.extend(document.path.clone());
            }
        }
        files.dedup();
        Premise {
            text: self.ontology().lexicon().render_all(&axioms),
            axioms,
            files,
        }
    }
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
