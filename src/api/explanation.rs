//! Why something follows.

use std::fmt;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Instant;

use horned_owl::model::{self as m, Component};

use super::{Axiom, Error, Ontology, Options, Reasoner, Warning};
use crate::Phase;
use crate::dl::Class;
use crate::owl::manchester::Lexicon;
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri};
use crate::services::explanation::{Arguer, Found, Premises, union_member};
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
pub struct Explainer<'a> {
    pub(crate) ontology: &'a Ontology,
    reasoner: Reasoner,
    premises: OnceLock<Premises<'a>>,
    /// For the search alone.
    pub(crate) deadline: Option<Instant>,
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
        let reasoner = Reasoner::with_options(ontology, options)?;
        Ok(Self::of(ontology, reasoner))
    }

    /// `reasoner` was made from `ontology`.
    pub(crate) fn of(ontology: &'a Ontology, reasoner: Reasoner) -> Self {
        Self {
            ontology,
            reasoner,
            premises: OnceLock::new(),
            deadline: None,
        }
    }

    /// The reasoner for the same ontology, which also has the warnings.
    pub fn reasoner(&self) -> &Reasoner {
        &self.reasoner
    }

    /// Up to `max` justifications for all of `axioms` together, the shortest first. A `max` of 0
    /// counts as 1.
    pub fn explain(&self, axioms: &[Axiom], max: usize) -> Result<Explanation, Error> {
        let prefixes = self.ontology.documents.iter().flat_map(|it| &it.prefixes);
        let lexicon = || Lexicon::new(self.ontology.axioms().chain(axioms), prefixes.clone());
        let (_, warnings) = self.reasoner.conclusion(axioms, &lexicon)?;
        let goal = Vec::from_iter(axioms.iter().map(|axiom| &axiom.component));
        let found = self.argue(|arguer| Ok(self.in_words(arguer.justify(Some(&goal), max)?)))?;
        Ok(Explanation { warnings, ..found })
    }

    /// Up to `max` sets of axioms that have no model.
    pub fn explain_inconsistency(&self, max: usize) -> Result<Explanation, Error> {
        self.argue(|arguer| Ok(self.in_words(arguer.justify(None, max)?)))
    }

    /// The classes to mend first, each with up to `max` justifications. Every unsatisfiable class
    /// is one of them or a dependant, and those with the most dependants come first.
    pub fn root_causes(&self, max: usize) -> Result<Vec<RootCause>, Error> {
        self.first_root_causes(usize::MAX, max)
    }

    pub(crate) fn first_root_causes(
        &self,
        wanted: usize,
        max: usize,
    ) -> Result<Vec<RootCause>, Error> {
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
                    explanation: self.in_words(Some(root.found)),
                    dependants,
                }
            })))
        })?;
        causes.sort_by_cached_key(|it| (usize::MAX - it.dependants.len(), it.class.clone()));
        Ok(causes)
    }

    /// The object properties of a consistent ontology that can link nothing, in order.
    pub(crate) fn unsatisfiable_properties(&self) -> Result<Vec<&Iri>, Error> {
        let roles = self.reasoner.translation.names.roles.iter().skip(2);
        let mut properties = Vec::from_iter(roles.map(|(_, iri)| iri));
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

    /// Runs `work` on the worker threads. Its many small sessions report no progress of their own.
    pub(crate) fn argue<T: Send>(
        &self,
        work: impl FnOnce(Arguer) -> Result<T, Stop> + Send,
    ) -> Result<T, Error> {
        let inquiry = self.reasoner.inquiry();
        inquiry.settings.monitor.enter(Phase::Explaining, 0);
        let monitor = inquiry.settings.monitor.muted();
        let settings = Settings {
            monitor: (self.deadline).map_or(monitor.clone(), |it| monitor.until(it)),
            ..inquiry.settings.clone()
        };
        self.reasoner.run(|| {
            work(Arguer {
                premises: self.premises(),
                translation: &self.reasoner.translation,
                settings: &settings,
                stats: inquiry.stats,
            })
        })
    }

    fn premises(&self) -> &Premises<'a> {
        let statements = || self.ontology.axioms().collect();
        (self.premises).get_or_init(|| Premises::new(statements(), &self.reasoner.translation))
    }

    fn in_words(&self, found: Option<Found>) -> Explanation {
        let all = found.iter().flat_map(|found| &found.justifications);
        let justifications = all.map(|one| Justification {
            premises: one.premises.iter().map(|it| self.premise(it)).collect(),
            minimal: one.is_minimal,
        });
        Explanation {
            justifications: justifications.collect(),
            exhaustive: found.is_none_or(|found| found.is_exhaustive),
            warnings: Vec::new(),
        }
    }

    fn premise(&self, premise: &u32) -> Premise {
        let (mut axioms, mut files) = (Vec::<Axiom>::new(), Vec::new());
        for &number in self.premises().parts(premise) {
            let (document, axiom) = self.ontology.statement(number);
            if axioms.iter().all(|it| it.component != axiom.component) {
                axioms.push(axiom.clone());
                files.extend(document.path.clone());
            }
        }
        files.dedup();
        Premise {
            text: self.ontology.render_together(&axioms),
            axioms,
            files,
        }
    }
}

/// The claim that an object property is unsatisfiable.
pub(crate) fn links_nothing(property: &Iri) -> Axiom {
    let sub = m::ObjectPropertyExpression::from(property.clone()).into();
    let sup = owl::iri(Term::BottomObjectProperty.iri()).into();
    m::SubObjectPropertyOf { sub, sup }.into()
}

impl Ontology {
    /// The axioms on one line. The annotations of one role union read as one axiom.
    pub(crate) fn render_together(&self, axioms: &[Axiom]) -> String {
        let union_of = |it: &Component<_>| union_member(it).map(|(union, _)| union.clone());
        let (mut text, mut last) = (String::new(), None);
        for axiom in axioms {
            match union_member(&axiom.component) {
                Some((union, member)) if last.as_ref() == Some(union) => {
                    text += &format!(", {}", self.lexicon().short_name(member));
                }
                _ if text.is_empty() => text = self.render(axiom),
                _ => text += &format!("; {}", self.render(axiom)),
            }
            last = union_of(&axiom.component);
        }
        text
    }
}

impl fmt::Debug for Explainer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explainer")
            .field("reasoner", &self.reasoner)
            .finish_non_exhaustive()
    }
}
