//! Questions that bring expressions of their own: entailment and queries.

use super::omissions::unknown_datatypes;
use super::{Axiom, ClassExpression, Error, Lexicon, Reasoner, Violation, Warning};
use crate::dl::Class;
use crate::owl::nesting;
use crate::services::{Placement, Question, Services, Wanted};
use crate::translate::{Refusal, Translation};

/// What [`Reasoner::query`] finds, as IRIs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryResult {
    /// Whether the expression can have an instance.
    pub satisfiable: bool,
    /// The classes that are equivalent to it.
    pub equivalents: Vec<String>,
    /// The classes strictly above it.
    pub superclasses: Vec<String>,
    /// The most specific of those.
    pub direct_superclasses: Vec<String>,
    /// The satisfiable classes strictly below it.
    pub subclasses: Vec<String>,
    /// The most general of those.
    pub direct_subclasses: Vec<String>,
    /// The named individuals that must be in it.
    pub instances: Vec<String>,
    /// Those that need not be in any one of its subclasses.
    pub direct_instances: Vec<String>,
    /// What the expression adds to [`Reasoner::warnings`].
    pub warnings: Vec<Warning>,
}

/// What [`Reasoner::entails`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entailment {
    /// For each axiom, whether it follows.
    pub verdicts: Vec<bool>,
    /// Whether the ontology has a model. If not, every axiom follows.
    pub consistent: bool,
    /// What the axioms add to [`Reasoner::warnings`].
    pub warnings: Vec<Warning>,
}

impl Entailment {
    /// Whether all of the axioms follow.
    pub fn holds(&self) -> bool {
        !self.verdicts.contains(&false)
    }
}

fn refused(index: usize, axiom: String, refusal: &Refusal) -> Violation {
    Violation {
        axiom,
        file: None,
        reason: refusal.to_string(),
        causes: Vec::new(),
        question: Some(index),
    }
}

impl Reasoner {
    /// Tells which of the axioms follow. A declaration or a plain annotation always follows.
    ///
    /// An anonymous individual means "something", so axioms that share one stand or fall together.
    /// So do the annotations that make up one role union.
    pub fn entails(&self, axioms: &[Axiom]) -> Result<Entailment, Error> {
        axioms.iter().try_for_each(nesting::check_statement)?;
        self.check_limits()?;
        if let Some(entailment) = self.entails_cheaply(axioms)? {
            return Ok(entailment);
        }
        let (question, warnings) = self.question(axioms, &|| Lexicon::of(axioms))?;
        let services = self.services();
        let verdicts = self.run(|| question.decide(services))?;
        Ok(Entailment {
            consistent: verdicts.is_some(),
            verdicts: verdicts.unwrap_or_else(|| vec![true; axioms.len()]),
            warnings,
        })
    }

    /// The axioms as a question, if they can be asked about, and the warnings that they add. The
    /// lexicon is made only to word a refusal.
    pub(super) fn question(
        &self,
        axioms: &[Axiom],
        lexicon: &(dyn Fn() -> Lexicon + Sync),
    ) -> Result<(Question, Vec<Warning>), Error> {
        axioms.iter().try_for_each(nesting::check_statement)?;
        let statements = Vec::from_iter(axioms.iter().map(|axiom| &axiom.component));
        let services = self.services();
        let question =
            self.run(|| Question::new(&self.translation, &statements, &services.settings.monitor))?;
        let question = question.map_err(|refusals| {
            let lexicon = lexicon();
            let violations = refusals
                .iter()
                .map(|(index, refusal)| refused(*index, lexicon.render(&axioms[*index]), refusal));
            Error::Unsupported(violations.collect())
        })?;
        let warnings = self.further_warnings(&question.translation)?;
        Ok((question, warnings))
    }

    /// What a question adds to the ontology's own warnings.
    fn further_warnings(&self, asked: &Translation) -> Result<Vec<Warning>, Error> {
        let further = unknown_datatypes(asked, &self.options)
            .filter(|warning| !self.warnings().contains(warning));
        self.options.admit(further.as_slice())?;
        Ok(further.into_iter().collect())
    }

    /// Places a class expression in the class hierarchy, and finds its instances.
    pub fn query(&self, expression: &ClassExpression) -> Result<QueryResult, Error> {
        let wanted = Wanted {
            subclasses: true,
            instances: true,
        };
        self.place(expression, wanted)
    }

    /// Places the expression in a session of its own.
    fn place_afresh(
        &self,
        expression: &ClassExpression,
        wanted: Wanted,
    ) -> Result<(Placement, Vec<Warning>), Error> {
        let mut translation = (*self.translation).clone();
        let concept = self.options.run(|| {
            translation.question(expression).map_err(|refusal| {
                let text = Lexicon::of(&[]).render_class_expression(expression);
                Error::Unsupported(vec![refused(0, text, &refusal)])
            })
        })?;
        let warnings = self.further_warnings(&translation)?;
        let services = Services {
            kb: &translation.kb,
            ranges: &translation.ranges,
            ..self.services()
        };
        let placement = self.run(|| services.place(concept, wanted))?;
        Ok((placement.ok_or(Error::Inconsistent)?, warnings))
    }

    pub(super) fn place(
        &self,
        expression: &ClassExpression,
        wanted: Wanted,
    ) -> Result<QueryResult, Error> {
        nesting::check_class(expression)?;
        self.check_limits()?;
        let (placement, warnings) = match self.place_cheaply(expression, wanted)? {
            Some(placement) => (placement, Vec::new()),
            None => self.place_afresh(expression, wanted)?,
        };
        // Names that only the expression has are left out.
        let names = &self.translation.names;
        let classes = |ids: Vec<Class>| {
            ids.into_iter()
                .filter_map(|id| names.classes.name(id))
                .map(String::from)
                .collect()
        };
        let [direct_superclasses, superclasses] = placement.superclasses.map(classes);
        let [direct_subclasses, subclasses] = placement.subclasses.map(classes);
        let [direct_instances, instances] = placement.instances.map(|ids| {
            ids.into_iter()
                .filter_map(|id| Some(names.individuals.name(id)?.to_string()))
                .collect()
        });
        Ok(QueryResult {
            satisfiable: placement.satisfiable,
            equivalents: classes(placement.equivalents),
            superclasses,
            direct_superclasses,
            subclasses,
            direct_subclasses,
            instances,
            direct_instances,
            warnings,
        })
    }
}
