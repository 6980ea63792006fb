//! Justifications: minimal sets of axioms from which something follows (Kalyanpur, Parsia, Horridge
//! and Sirin 2007, "Finding all justifications of OWL DL entailments").
//!
//! The reasoner is a black box, and has the last word on every set that is reported. The
//! candidates are what a [`trace`] used or, failing that, a locality module. Each subset that the
//! [`search`] tries is translated afresh, so a test costs only what the subset does, and the
//! definition of a datatype counts only where it is present.
//!
//! | File | Job |
//! |---|---|
//! | `trace/` | a quick guess at the axioms behind an entailment |
//! | `search` | minimal subsets |
//! | `order`, `gist` | the order in which to read a justification, and the parts that matter |
//! | `roots` | the root causes among unsatisfiable classes |
//! | `repairs`, `taxonomy` | minimal sets of axioms to remove, and what is left without them |
//! | `why_not/` | what keeps something from following |

mod gist;
mod order;
mod repairs;
mod roots;
mod search;
mod taxonomy;
mod trace;
pub(crate) mod why_not;

use std::sync::OnceLock;

use horned_owl::model::{AnnotationSubject, AnnotationValue, ArcStr, Component};
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use gist::Gist;
pub(crate) use roots::{Root, Roots, emptiness};
pub(crate) use search::Found;

use self::search::Oracle;
use self::taxonomy::Taxonomies;
use self::trace::{Theory, Trace, Tracer};
use super::{Question, Services, Settings, Stats, Stop};
use crate::owl::vocabulary::{GLAUX, Term};
use crate::owl::{Iri, Kind, Statement, axiom_signature};
use crate::prepare::{Modules, Signature};
use crate::translate::{Asked, Translation, translate};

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
    /// Root causes mostly do without it.
    modules: OnceLock<Modules>,
    /// The annotations of each union. Without one of them the others would say more, not less.
    unions: FxHashMap<Iri, Vec<u32>>,
    /// Translation writes these out where they are used, so no module shows the need for them.
    datatype_definitions: Vec<u32>,
    taxonomies: Taxonomies,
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
            modules: OnceLock::new(),
            unions,
            datatype_definitions,
            taxonomies: Taxonomies::default(),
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
    /// without one, and any further ones could be the same as that. It is none of the `removed`.
    fn some_name(&self, set: &[u32], removed: &[u32]) -> Option<u32> {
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
        let removed = self.axioms_of(removed);
        numbered
            .find(|(_, it)| has_name(it) && !removed.contains(&it.component))
            .map(|(number, _)| number)
    }

    fn statements_of<'s>(&'s self, set: &'s [u32]) -> impl Iterator<Item = &'a Statement> + 's {
        let numbers = set.iter().flat_map(|premise| self.parts(premise));
        numbers.map(|&number| self.statements[number as usize])
    }

    /// The same for every statement of an axiom.
    fn axioms_of(&self, set: &[u32]) -> FxHashSet<&'a Component<ArcStr>> {
        self.statements_of(set).map(|it| &it.component).collect()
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

/// A smaller set is searched at once, since a test of all of it costs no more than a trace.
const WORTH_TRACING: usize = 16;

/// The premises of a trace, each once and in its order. `premise` gives that of an axiom.
fn premises_of(trace: &Trace, premise: impl Fn(usize) -> u32) -> Vec<u32> {
    let mut seen = FxHashSet::default();
    let premises = trace.axioms.iter().map(|&axiom| premise(axiom as usize));
    premises.filter(|&it| seen.insert(it)).collect()
}

impl Arguer<'_> {
    /// Up to `max` justifications, each in the order of an argument; `None` if the goal does not follow.
    pub fn justify(&self, goal: Goal, max: usize) -> Result<Option<Found>, Stop> {
        let claims = goal.unwrap_or_default();
        let found = self.with_oracle(goal, |oracle| oracle.find(&self.module(claims), max))?;
        Ok(found.map(|found| self.in_order(found, claims)))
    }

    /// [`Self::justify`] for several goals, which share one trace and one test of their module.
    /// `take` gets the result for each in turn.
    pub fn justify_each(
        &self,
        goals: &[&Claims],
        max: usize,
        mut take: impl FnMut(&Claims, Option<Found>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        match *goals {
            [] => return Ok(()),
            [goal @ &[claim]] if *claim == emptiness(&crate::owl::iri(Term::Thing.iri())) => {
                return take(goal, self.justify(None, max)?);
            }
            [goal] => return take(goal, self.justify(Some(goal), max)?),
            _ => {}
        }
        let asked = Vec::from_iter(goals.iter().copied().map(Some));
        let suggestions = self.suggest(&self.module(&goals.concat()), &asked)?;
        let untraced = goals.iter().zip(&suggestions).filter(|it| it.1.is_none());
        let untraced = Vec::from_iter(untraced.flat_map(|it| it.0.iter().copied()));
        // Together, claims about a union or an anonymous individual would say something else.
        let are_apart =
            (untraced.iter()).all(|&it| extension(it).is_none() && !crate::owl::has_anonymous(it));
        let verdicts = match (are_apart && !untraced.is_empty()).then(|| self.verdicts(&untraced)) {
            None | Some(Err(Stop::Undecided(_))) => None,
            Some(verdicts) => verdicts?,
        };
        let mut verdicts = verdicts.into_iter().flatten();
        for (&goal, suggested) in goals.iter().zip(suggestions) {
            let own = verdicts
                .by_ref()
                .take(if suggested.is_none() { goal.len() } else { 0 });
            if own.filter(|follows| !follows).count() > 0 {
                take(goal, None)?;
                continue;
            }
            let found =
                self.with_oracle(Some(goal), |oracle| match oracle.confirm(suggested)? {
                    Some(first) if max <= 1 => Ok(Some(first.into())),
                    _ => oracle.find(&self.module(goal), max),
                })?;
            take(goal, found.map(|found| self.in_order(found, goal)))?;
        }
        Ok(())
    }

    fn with_oracle<T>(&self, goal: Goal, search: impl FnOnce(&Oracle) -> T) -> T {
        let claims = goal.unwrap_or_default();
        search(&Oracle {
            entails: &|subset| self.entails(subset, goal),
            arrange: &|subset, known| self.premises.nearest_first(subset, claims, known),
            suggest: &|subset| Ok(self.suggest(subset, &[goal])?.pop().flatten()),
            has_anchor: goal.is_some(),
            monitor: &self.settings.monitor,
        })
    }

    fn in_order(&self, mut found: Found, goal: &Claims) -> Found {
        for one in &mut found.justifications {
            one.premises = self.premises.as_argument(&one.premises, goal);
        }
        found
    }

    /// For each goal, the premises of the set from which the tracer derives it, if it does.
    fn suggest(&self, set: &[u32], goals: &[Goal]) -> Result<Vec<Option<Vec<u32>>>, Stop> {
        if set.len() <= WORTH_TRACING {
            return Ok(vec![None; goals.len()]);
        }
        let monitor = &self.settings.monitor;
        let mut part = self.translate(self.premises.statements_of(set))?;
        let mut aims_of = |goal: &Claims| {
            let mut aims = Vec::new();
            for statement in goal {
                for claim in part.claims(statement).ok()? {
                    let Asked::Axiom(axiom) = claim else {
                        return None;
                    };
                    aims.extend(trace::aims(&axiom, &mut part.kb.concepts)?);
                }
            }
            Some(aims)
        };
        let aims = Vec::from_iter(goals.iter().map(|goal| aims_of(goal.unwrap_or_default())));
        let all = Vec::from_iter(aims.iter().flatten().flatten().copied());
        let concepts = std::mem::take(&mut part.kb.concepts);
        let theory = Theory::new(&part.kb, concepts, &all);
        let mut tracer = Tracer::new(&theory, monitor)?;
        // By statement of the part, its premise.
        let owners = set
            .iter()
            .flat_map(|it| self.premises.parts(it).iter().map(|_| *it));
        let owners = Vec::from_iter(owners);
        let each = goals.iter().zip(aims).map(|(goal, aims)| {
            let trace = match (goal, aims) {
                (None, _) => tracer.trace_inconsistency()?,
                (_, Some(aims)) => tracer.trace_all(&aims)?,
                (_, None) => None,
            };
            Ok(trace.map(|it| premises_of(&it, |axiom| owners[part.origins[axiom] as usize])))
        });
        each.collect()
    }

    /// For each statement, whether it follows; `None` if the ontology is inconsistent. Only the
    /// module of the statements is reasoned on.
    pub fn verdicts(&self, statements: &Claims) -> Result<Option<Vec<bool>>, Stop> {
        let module = self.module(statements);
        match self.decide(self.premises.statements_of(&module), statements)? {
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
        let modules = (self.premises.index.modules).get_or_init(|| Modules::new(kb));
        let axioms = modules.extract(kb, &signature);
        let mut module = Vec::from_iter(axioms.into_iter().map(|axiom| origins[axiom]));
        module.extend(&self.premises.index.datatype_definitions);
        module.extend(self.premises.some_name(&module, &[]));
        module.sort_unstable();
        let mut seen = FxHashSet::default();
        module
            .retain(|&premise| seen.insert(&self.premises.statements[premise as usize].component));
        module
    }

    fn entails(&self, set: &[u32], goal: Goal) -> Result<bool, Stop> {
        self.follows(self.premises.statements_of(set), goal)
    }

    fn follows<'s>(
        &self,
        statements: impl IntoIterator<Item = &'s Statement>,
        goal: Goal,
    ) -> Result<bool, Stop> {
        match self.decide(statements, goal.unwrap_or_default())? {
            (None, _) => Ok(true),
            (Some(verdicts), _) if goal.is_some() && !verdicts.contains(&false) => Ok(true),
            (_, Some(reason)) => Err(Stop::Undecided(reason)),
            (_, None) => Ok(false),
        }
    }

    /// The verdicts from some statements, and why some of those had to be left out, if so.
    /// Part of an ontology can break a restriction that the whole keeps: without `S ⊑ Q`, `S ⊑ Q⁺`
    /// makes `Q` non-simple.
    fn decide<'s>(
        &self,
        statements: impl IntoIterator<Item = &'s Statement>,
        goal: &Claims,
    ) -> Result<(Option<Vec<bool>>, Option<String>), Stop> {
        let monitor = &self.settings.monitor;
        let translation = self.translate(statements)?;
        let left_out = translation.violations.first();
        let left_out = left_out.map(|violation| violation.refusal.to_string());
        let question = Question::new(&translation, goal, monitor)?
            .map_err(|refusals| Stop::Undecided(refusals[0].1.to_string()))?;
        Ok((question.decide(self.services(&translation))?, left_out))
    }

    /// Translates part of the ontology, perhaps with further axioms, as the whole was.
    fn translate<'s>(
        &self,
        statements: impl IntoIterator<Item = &'s Statement>,
    ) -> Result<Translation, Stop> {
        let mut translation = translate(statements, &self.settings.monitor)?;
        translation.close_gaps(&self.translation.gaps);
        Ok(translation)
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
