//! Justifications: minimal sets of axioms from which something follows (Kalyanpur, Parsia, Horridge
//! and Sirin 2007, "Finding all justifications of OWL DL entailments").
//!
//! The reasoner is a black box. The candidates are a locality module; each subset that the
//! [`search`] tries is translated afresh, so a test costs only what the subset does, and the
//! definition of a datatype counts only where it is present.

mod order;
mod roots;
mod search;

use horned_owl::model::{AnnotationSubject, AnnotationValue, ArcStr, Component};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use roots::emptiness;
pub(crate) use search::Found;

use super::{Question, Services, Settings, Stats, Stop};
use crate::owl::vocabulary::GLAUX;
use crate::owl::{Iri, Kind, Statement, axiom_signature};
use crate::prepare::{Modules, Signature};
use crate::translate::{Translation, translate};

pub(crate) type Claims<'a> = [&'a Component<ArcStr>];

/// Statements that must all follow; `None` is a contradiction.
pub(crate) type Goal<'a> = Option<&'a Claims<'a>>;

/// The statements of an ontology, as things to argue from. A *premise* is the number of a
/// statement, or of the first of the annotations that make up one role union.
pub(crate) struct Premises<'a> {
    pub statements: Vec<&'a Statement>,
    pub index: &'a PremiseIndex,
}

/// What is worked out once about the statements, and kept between explanations.
pub(crate) struct PremiseIndex {
    modules: Modules,
    /// The annotations of each union. Without one of them the others would say more, not less.
    unions: FxHashMap<Iri, Vec<u32>>,
    /// Translation writes these out where they are used, so no module shows the need for them.
    datatype_definitions: Vec<u32>,
}

/// The property and the member that an annotation for a role union names.
pub(crate) fn union_member(component: &Component<ArcStr>) -> Option<(&Iri, &Iri)> {
    let (term, subject, value) = extension(component)?;
    (term == "subPropertyOfUnionOf").then_some((subject, value))
}

fn extension(component: &Component<ArcStr>) -> Option<(&str, &Iri, &Iri)> {
    let Component::AnnotationAssertion(it) = component else {
        return None;
    };
    match (it.ann.ap.strip_prefix(GLAUX)?, &it.subject, &it.ann.av) {
        (term, AnnotationSubject::IRI(subject), AnnotationValue::IRI(value)) => {
            Some((term, subject, value))
        }
        _ => None,
    }
}

/// Calls `found` at each mention of an entity that the axiom says something logical about.
pub(crate) fn mentions<'a>(component: &'a Component<ArcStr>, found: &mut dyn FnMut(Kind, &'a Iri)) {
    match extension(component) {
        Some((_, subject, value)) => {
            found(Kind::ObjectProperty, subject);
            found(Kind::ObjectProperty, value);
        }
        None => axiom_signature(component, found),
    }
}

impl PremiseIndex {
    /// `translation` is that of `statements`.
    pub fn new(statements: &[&Statement], translation: &Translation) -> Self {
        let (mut unions, mut datatype_definitions) = (FxHashMap::<_, Vec<_>>::default(), vec![]);
        for (number, statement) in (0..).zip(statements) {
            if let Some((property, _)) = union_member(&statement.component) {
                unions.entry(property.clone()).or_default().push(number);
            } else if let Component::DatatypeDefinition(_) = statement.component
                && (translation.violations)
                    .binary_search_by_key(&number, |it| it.statement)
                    .is_err()
            {
                datatype_definitions.push(number);
            }
        }
        Self {
            modules: Modules::new(&translation.kb),
            unions,
            datatype_definitions,
        }
    }
}

impl<'a> Premises<'a> {
    /// The numbers of the statements that make up a premise.
    pub fn parts<'s>(&'s self, premise: &'s u32) -> &'s [u32] {
        union_member(&self.statements[*premise as usize].component)
            .map_or(std::slice::from_ref(premise), |(of, _)| {
                &self.index.unions[of]
            })
    }

    /// A statement that names an individual, if the set has a rule and names none. A rule says nothing
    /// without one, and any further ones could be the same as that.
    fn some_name(&self, set: &[u32]) -> Option<u32> {
        let has_name = |statement: &Statement| {
            let mut is_found = false;
            axiom_signature(&statement.component, &mut |kind, _| {
                is_found |= kind == Kind::NamedIndividual
            });
            is_found
        };
        let is_rule = |it: &Statement| matches!(it.component, Component::Rule(_));
        let lacks_name =
            self.statements_of(set).any(is_rule) && !self.statements_of(set).any(has_name);
        let mut numbered = (0..).zip(&self.statements).take_while(|_| lacks_name);
        numbered
            .find(|(_, it)| has_name(it))
            .map(|(number, _)| number)
    }

    fn statements_of<'s>(&'s self, set: &'s [u32]) -> impl Iterator<Item = &'a Statement> + 's {
        let numbers = set.iter().flat_map(|premise| self.parts(premise));
        numbers.map(|&number| self.statements[number as usize])
    }
}

/// Premises, with what it takes to reason from them.
#[derive(Clone, Copy)]
pub(crate) struct Arguer<'a> {
    pub premises: &'a Premises<'a>,
    /// That of all the statements.
    pub translation: &'a Translation,
    pub settings: &'a Settings,
    pub stats: &'a Mutex<Stats>,
}

impl Arguer<'_> {
    /// Up to `max` justifications, each in the order of an argument; `None` if the goal does not follow.
    pub fn justify(&self, goal: Goal, max: usize) -> Result<Option<Found>, Stop> {
        self.justify_among(&self.module(goal.unwrap_or_default()), goal, max)
    }

    fn justify_among(&self, set: &[u32], goal: Goal, max: usize) -> Result<Option<Found>, Stop> {
        let claims = goal.unwrap_or_default();
        let oracle = search::Oracle {
            entails: &|subset| self.entails(subset, goal),
            arrange: &|subset, known| self.premises.nearest_first(subset, claims, known),
            has_anchor: goal.is_some(),
            monitor: &self.settings.monitor,
        };
        let mut found = oracle.find(set, max)?;
        for one in found.iter_mut().flat_map(|it| &mut it.justifications) {
            one.premises = self.premises.as_argument(&one.premises, claims);
        }
        Ok(found)
    }

    /// For each statement, whether it follows; `None` if the ontology is inconsistent. Only the
    /// module of the statements is reasoned on.
    pub fn verdicts(&self, statements: &Claims) -> Result<Option<Vec<bool>>, Stop> {
        match self.decide(&self.module(statements), statements)? {
            (Some(verdicts), Some(reason)) if verdicts.is_empty() || verdicts.contains(&false) => {
                Err(Stop::Undecided(reason))
            }
            (verdicts, _) => Ok(verdicts),
        }
    }

    /// The premises that can take part in a justification of the goal, each axiom once.
    pub fn module(&self, goal: &Claims) -> Vec<u32> {
        let Translation {
            kb, names, origins, ..
        } = self.translation;
        let mut signature = Signature::default();
        for statement in goal {
            mentions(statement, &mut |kind, iri| match kind {
                Kind::Class => (signature.concepts)
                    .extend(names.classes.id(iri).map(|id| kb.concepts.class(id))),
                Kind::ObjectProperty => signature.roles.extend(names.roles.id(iri)),
                Kind::DataProperty => {
                    (signature.data_properties).extend(names.data_properties.id(iri));
                }
                _ => {}
            });
        }
        let axioms = self.premises.index.modules.extract(kb, &signature);
        let mut module = Vec::from_iter(axioms.into_iter().map(|axiom| origins[axiom]));
        module.extend(&self.premises.index.datatype_definitions);
        module.extend(self.premises.some_name(&module));
        module.sort_unstable();
        let mut seen = FxHashSet::default();
        module
            .retain(|&premise| seen.insert(&self.premises.statements[premise as usize].component));
        module
    }

    fn entails(&self, set: &[u32], goal: Goal) -> Result<bool, Stop> {
        match self.decide(set, goal.unwrap_or_default())? {
            (None, _) => Ok(true),
            (Some(verdicts), _) if goal.is_some() && !verdicts.contains(&false) => Ok(true),
            (_, Some(reason)) => Err(Stop::Undecided(reason)),
            (_, None) => Ok(false),
        }
    }

    /// The verdicts from a set of premises, and why some of the set had to be left out, if so.
    /// Part of an ontology can break a restriction that the whole keeps: without `S ⊑ Q`, `S ⊑ Q⁺`
    /// makes `Q` non-simple.
    fn decide(
        &self,
        set: &[u32],
        goal: &Claims,
    ) -> Result<(Option<Vec<bool>>, Option<String>), Stop> {
        let monitor = &self.settings.monitor;
        let mut translation = translate(self.premises.statements_of(set), monitor)?;
        translation.close_gaps(&self.translation.gaps);
        let left_out = translation.violations.first();
        let left_out = left_out.map(|violation| violation.refusal.to_string());
        let question = Question::new(&translation, goal, monitor)?
            .map_err(|refusals| Stop::Undecided(refusals[0].1.to_string()))?;
        Ok((question.decide(self.services(&translation))?, left_out))
    }

    fn services<'s>(&'s self, translation: &'s Translation) -> Services<'s> {
        Services {
            kb: &translation.kb,
            ranges: &translation.ranges,
            settings: self.settings,
            stats: self.stats,
        }
    }
}
