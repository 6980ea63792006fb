//! The cheap ways to answer a question: a look-up in what is known, or tests on the kept session.
//! Each gives `None` for what it cannot answer, and the question then gets a session of its own.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use horned_owl::model::{
    ArcStr, ClassExpression as Ce, Component, Individual, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression,
};

use super::{Axiom, ClassExpression, Entailment, Error, Group, Hierarchy, Reasoner};
use crate::services::{Kept, Placement, Question, Session, Taxonomy, Wanted};
use crate::translate::Translation;

/// On a small ontology both ways are quick, and the clock says more about the machine than about them.
const LEAST_PATIENCE: Duration = Duration::from_millis(100);

/// A failure to decide something about the whole ontology need not stop one question.
fn unless_undecided<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Undecided(_)) => Ok(None),
        result => result.map(Some),
    }
}

fn named(individual: &Individual<ArcStr>) -> Option<&str> {
    match individual {
        Individual::Named(it) => Some(&it.0),
        Individual::Anonymous(_) => None,
    }
}

fn property(expression: &Ope<ArcStr>) -> Option<&str> {
    match expression {
        Ope::ObjectProperty(it) => Some(&it.0),
        Ope::InverseObjectProperty(_) => None,
    }
}

/// Whether one member of a hierarchy is below another; `None` if it lacks either.
fn is_below(hierarchy: &Hierarchy, sub: &str, sup: &str) -> Option<bool> {
    (hierarchy.group(sub).and(hierarchy.group(sup))).map(|_| hierarchy.is_below(sub, sup))
}

impl Reasoner {
    /// Whether to answer from the kept session, and make it if need be.
    ///
    /// One question alone is cheapest in a session of its own, and may well be the only one. Under
    /// [`Options::verify`](crate::Options::verify) each gets one, and with it models for the checker.
    fn keeps(&self) -> bool {
        let was_asked = self.known.was_asked.swap(true, Relaxed);
        (was_asked || self.known.session.get().is_some()) && !self.settings.verify
    }

    pub(super) fn kept<'a>(&'a self, session: &'a Session) -> Kept<'a> {
        Kept {
            session,
            workshop: &self.known.workshop,
            kb: &self.translation.kb,
            patience: LEAST_PATIENCE.max(*self.known.spent.lock()),
        }
    }

    /// The verdict on an axiom about named entities, if an earlier call has found it.
    fn look_up(&self, axiom: &Component<ArcStr>) -> Option<bool> {
        let known = &*self.known;
        match axiom {
            Component::SubClassOf(it) => match (&it.sub, &it.sup) {
                (Ce::Class(sub), Ce::Class(sup)) => is_below(known.classes.get()?, &sub.0, &sup.0),
                _ => None,
            },
            Component::EquivalentClasses(it) => {
                let classes = known.classes.get()?;
                let groups = it.0.iter().map(|class| match class {
                    Ce::Class(class) => classes.group(&class.0),
                    _ => None,
                });
                let groups = groups.collect::<Option<Vec<Group>>>()?;
                Some(groups.iter().all(|group| *group == groups[0]))
            }
            Component::SubObjectPropertyOf(it) => match &it.sub {
                SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                    let properties = known.object_properties.get()?;
                    is_below(properties, property(sub)?, property(&it.sup)?)
                }
                SubObjectPropertyExpression::ObjectPropertyChain(_) => None,
            },
            Component::SubDataPropertyOf(it) => {
                is_below(known.data_properties.get()?, &it.sub.0, &it.sup.0)
            }
            Component::ClassAssertion(it) => match &it.ce {
                Ce::Class(class) => known.realization.get()?.has_type(named(&it.i)?, &class.0),
                _ => None,
            },
            Component::SameIndividual(it) => match &it.0[..] {
                [one, other] => (known.realization.get()?).are_same(named(one)?, named(other)?),
                _ => None,
            },
            Component::ObjectPropertyAssertion(it) => {
                let (from, to) = (named(&it.from)?, named(&it.to)?);
                (known.assertions.get()?).has_link(from, property(&it.ope)?, to)
            }
            _ => None,
        }
    }

    pub(super) fn entails_cheaply(&self, axioms: &[Axiom]) -> Result<Option<Entailment>, Error> {
        if !self.keeps() || unless_undecided(self.is_consistent())? != Some(true) {
            return Ok(None);
        }
        let found = Vec::from_iter(axioms.iter().map(|axiom| self.look_up(&axiom.component)));
        let open = (axioms.iter().zip(&found)).filter(|(_, verdict)| verdict.is_none());
        let open = Vec::from_iter(open.map(|(axiom, _)| &axiom.component));
        // What these say depends on the ontology's own definitions.
        let needs_premise = |it: &&Component<ArcStr>| {
            matches!(it, Component::DatatypeDefinition(_) | Component::Rule(_))
        };
        let tested = match open.is_empty() {
            true => Some(Vec::new()),
            false if open.iter().any(needs_premise) => None,
            false => self.run(|| {
                match Question::new(&Translation::default(), &open, &self.settings.monitor)? {
                    Ok(question) => self
                        .kept(&self.session()?)
                        .decide(&question, &self.translation.names),
                    Err(_) => Ok(None),
                }
            })?,
        };
        Ok(tested.map(|tested| {
            let mut tested = tested.into_iter();
            let verdicts = found
                .into_iter()
                .filter_map(|it| it.or_else(|| tested.next()));
            Entailment {
                verdicts: verdicts.collect(),
                consistent: true,
                warnings: Vec::new(),
            }
        }))
    }

    pub(super) fn place_cheaply(
        &self,
        expression: &ClassExpression,
        wanted: Wanted,
    ) -> Result<Option<Placement>, Error> {
        let Some(taxonomy) = self.taxonomy(wanted)? else {
            return Ok(None);
        };
        if let Ce::Class(class) = expression {
            let class = self.translation.names.classes.id(&class.0);
            return Ok(class.map(|class| taxonomy.place(class, wanted)));
        }
        self.run(|| {
            let mut asked = Translation::default();
            match asked.question(expression) {
                Ok(concept) => (self.kept(&self.session()?)).place(
                    &asked,
                    &self.translation.names,
                    concept,
                    taxonomy,
                    wanted,
                ),
                Err(_) => Ok(None),
            }
        })
    }

    fn taxonomy(&self, wanted: Wanted) -> Result<Option<Taxonomy<'_>>, Error> {
        // An inconsistency is reported only of a question that is not refused.
        if !self.keeps() || unless_undecided(self.is_consistent())? != Some(true) {
            return Ok(None);
        }
        unless_undecided(self.classify().and_then(|classes| {
            let types = wanted.instances.then(|| self.realize()).transpose()?;
            Ok(Taxonomy {
                classes: &classes.inner,
                types: types.map_or(&[], |it| &it.types),
                named: &self.translation.kb.named,
            })
        }))
    }
}
