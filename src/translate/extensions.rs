//! The two annotations that declare closures and role unions, and the restrictions that come with
//! them.

use std::collections::BTreeMap;

use horned_owl::model::{
    AnnotationAssertion, AnnotationSubject, AnnotationValue, ArcStr, Component, IRI, ObjectProperty,
};
use rustc_hash::FxHashMap;

use super::{Refusal, SimpleUse, Translation, Violation};
use crate::dl::{Axiom, Extensions, Role, RoleHierarchy, Union, universal_roles};
use crate::owl::Statement;
use crate::owl::vocabulary::GLAUX;

const CLOSURE: &str = "transitiveClosureOf";
const UNION: &str = "subPropertyOfUnionOf";
/// What output says of the axioms that were skipped. It has no logical meaning.
const LEFT_OUT: &str = "leftOut";

/// A statement that uses the extension vocabulary wrongly. The input is then unreadable, whatever
/// else may be skipped.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Mistake {
    pub statement: u32,
    message: String,
}

/// One of the two annotations, well formed.
pub(super) struct Declared {
    statement: u32,
    term: &'static str,
    subject: IRI<ArcStr>,
    value: IRI<ArcStr>,
}

/// The term that `iri` is, or what is wrong with it; `None` if it cannot be meant as one.
fn term(iri: &str) -> Option<Result<&'static str, String>> {
    let local = iri.strip_prefix(GLAUX).filter(|&local| local != LEFT_OUT)?;
    let distance = |term: &str| strsim::levenshtein(term, local);
    let nearest = if distance(CLOSURE) <= distance(UNION) {
        CLOSURE
    } else {
        UNION
    };
    Some(if local == nearest {
        Ok(nearest)
    } else {
        Err(format!(
            "<{iri}> is not a term of the glaux vocabulary. Did you mean <{GLAUX}{nearest}>?"
        ))
    })
}

fn misplaced(term: &str) -> String {
    format!("<{GLAUX}{term}> must be an annotation property, and must annotate an object property")
}

fn declaration(
    statement: u32,
    term: &'static str,
    assertion: &AnnotationAssertion<ArcStr>,
) -> Result<Declared, String> {
    let AnnotationSubject::IRI(subject) = &assertion.subject else {
        return Err(misplaced(term));
    };
    let found = match &assertion.ann.av {
        AnnotationValue::IRI(value) => {
            return Ok(Declared {
                statement,
                term,
                subject: subject.clone(),
                value: value.clone(),
            });
        }
        AnnotationValue::Literal(literal) => format!("the literal {:?}", literal.literal()),
        AnnotationValue::AnonymousIndividual(_) => "a blank node".to_owned(),
    };
    Err(format!(
        "the value of {term} on <{subject}> is {found}, but must be the IRI of an object property \
         (in Protégé, choose it under \"Entity IRI\")"
    ))
}

impl Translation {
    /// Notes what a statement, just translated, does with the vocabulary.
    pub(super) fn read_extension(
        &mut self,
        index: u32,
        statement: &Statement,
        declared: &mut Vec<Declared>,
    ) {
        let out_of_place = |iri: &str| Some(term(iri)?.map_or_else(|message| message, misplaced));
        let fault = match &statement.component {
            Component::AnnotationAssertion(assertion) => {
                term(&assertion.ann.ap.0).and_then(|term| {
                    let read = term.and_then(|term| declaration(index, term, assertion));
                    read.map(|one| declared.push(one)).err()
                })
            }
            Component::DeclareAnnotationProperty(property) => {
                term(&property.0.0).and_then(Result::err)
            }
            Component::OntologyAnnotation(annotation) => out_of_place(&annotation.0.ap.0),
            Component::DeclareObjectProperty(property) => out_of_place(&property.0.0),
            Component::DeclareDataProperty(property) => out_of_place(&property.0.0),
            Component::DataPropertyAssertion(assertion) => out_of_place(&assertion.dp.0),
            Component::ObjectPropertyAssertion(assertion) => assertion
                .ope
                .as_property()
                .and_then(|property| out_of_place(&property.0)),
            _ => None,
        };
        let fault = fault.or_else(|| statement.ann.iter().find_map(|one| out_of_place(&one.ap.0)));
        self.mistakes.extend(fault.map(|message| Mistake {
            statement: index,
            message,
        }));
    }

    /// Adds the axioms of the annotations, once every object property is known. All the values on
    /// one property make one union, whose origin is the first of their statements.
    pub(super) fn add_extensions(&mut self, declared: &[Declared]) {
        for Declared {
            statement,
            term,
            subject,
            value,
        } in declared
        {
            if let Some(iri) = [subject, value]
                .into_iter()
                .find(|iri| self.names.roles.id(iri).is_none())
            {
                let mut message = format!(
                    "{term} relates two object properties, but <{iri}> is neither declared nor used as one. Declare it"
                );
                let names = self
                    .names
                    .roles
                    .iter()
                    .map(|(_, name)| (strsim::levenshtein(name, iri), name));
                if let Some((_, nearest)) = names.min().filter(|&(distance, _)| distance <= 3) {
                    message += &format!(", or write <{nearest}> if that was meant");
                }
                self.mistakes.push(Mistake {
                    statement: *statement,
                    message,
                });
            }
        }
        self.mistakes.sort_by_key(|mistake| mistake.statement);
        let mut unions: BTreeMap<Role, (u32, Vec<Role>)> = BTreeMap::new();
        for Declared {
            statement,
            term,
            subject,
            value,
        } in declared
        {
            let [subject, value] =
                [subject, value].map(|iri| self.property(&ObjectProperty(iri.clone())));
            if *term == CLOSURE {
                self.add(Axiom::Closure {
                    closure: subject,
                    step: value,
                });
                self.origins.push(*statement);
            } else {
                unions
                    .entry(subject)
                    .or_insert((*statement, Vec::new()))
                    .1
                    .push(value);
            }
        }
        for (role, (statement, mut members)) in unions {
            members.sort_unstable();
            members.dedup();
            self.add(Axiom::RoleUnion(role, members.into()));
            self.origins.push(statement);
        }
    }
}

/// The closures and unions of a translation, and the way from their roles back to statements.
pub(super) struct Restrictions<'a> {
    translation: &'a Translation,
    hierarchy: &'a RoleHierarchy,
    extensions: Extensions,
    /// For each role, the roles stated to be above it, with the axioms that say so.
    told: FxHashMap<Role, Vec<(Role, usize)>>,
}

impl<'a> Restrictions<'a> {
    pub fn new(translation: &'a Translation, hierarchy: &'a RoleHierarchy) -> Self {
        let mut told: FxHashMap<Role, Vec<_>> = FxHashMap::default();
        for (index, axiom) in translation.kb.axioms.iter().enumerate() {
            let (sub, sup) = match *axiom {
                Axiom::SubRole(ref chain, sup) if chain.len() == 1 => (chain[0], sup),
                Axiom::Closure { closure, step } => (step, closure),
                _ => continue,
            };
            told.entry(sub).or_default().push((sup, index));
            told.entry(sub.inverse())
                .or_default()
                .push((sup.inverse(), index));
        }
        Self {
            translation,
            hierarchy,
            extensions: Extensions::new(&translation.kb, hierarchy),
            told,
        }
    }

    /// The closures and unions that cannot be decided, however their roles are used.
    pub fn violations(&self) -> Vec<Violation> {
        let Extensions {
            definitions,
            unions,
        } = &self.extensions;
        if definitions.is_empty() && unions.is_empty() {
            return Vec::new();
        }
        let mut refused = Vec::new();
        let universal = universal_roles(&self.translation.kb, self.hierarchy);
        let closures = definitions
            .iter()
            .map(|definition| (definition.closure, definition.axiom));
        for (role, axiom) in closures.chain(unions.iter().map(|union| (union.role, union.axiom))) {
            if universal.contains(role.index()) {
                let message = format!(
                    "{} cannot be a closure or lie below a union, because the top property feeds it. \
                     Use an ordinary property in place of the top property",
                    self.name(role)
                );
                refused.push((axiom, self.refusal(message, [])));
            }
        }
        let order = self.extensions.union_order();
        for (index, union) in unions.iter().enumerate() {
            let name = self.name(union.role);
            let is_cyclic =
                |(other, fed): &(usize, &Union)| union.feeds(fed.role) && !order.contains(other);
            if let Some((_, fed)) = unions
                .iter()
                .enumerate()
                .find(is_cyclic)
                .filter(|_| !order.contains(&index))
            {
                let message = format!(
                    "a member of the union above {name} feeds {} through a property chain, transitivity or a \
                     closure, so placing one pair in a member makes new pairs to place, without end. \
                     Take the member out of that chain",
                    self.name(fed.role)
                );
                let chains =
                    self.translation.kb.axioms.iter().enumerate().filter(
                        |(_, axiom)| match axiom {
                            Axiom::SubRole(chain, _) => {
                                chain.len() > 1 && chain.iter().any(|&link| union.lays(link))
                            }
                            Axiom::Closure { closure, .. } => union.lays(*closure),
                            _ => false,
                        },
                    );
                refused.push((
                    union.axiom,
                    self.refusal(message, chains.map(|(axiom, _)| axiom)),
                ));
            } else if let Some(definition) = self.extensions.closure_fed_by(union, self.hierarchy) {
                let (closure, step) = (self.name(definition.closure), self.name(definition.step));
                let message = format!(
                    "a member of the union above {name} feeds the closure {closure} other than through its \
                     step {step}. Make the member a sub-property of {step}, or keep it apart from {closure}"
                );
                refused.push((union.axiom, self.refusal(message, [definition.axiom])));
            }
        }
        let violation = |(axiom, refusal): (usize, _)| Violation {
            statement: self.translation.origins[axiom],
            refusal,
        };
        refused.into_iter().map(violation).collect()
    }

    /// Refuses a use that needs a simple role, if a closure or a union makes `role` non-simple.
    pub fn require_simple(&self, role: Role, how: SimpleUse) -> Option<Refusal> {
        let (why, axioms) = [role, role.inverse()]
            .into_iter()
            .find_map(|role| self.why_not_simple(role))?;
        Some(self.refusal(
            format!("{} cannot be {how}, because {why}", self.name(role)),
            axioms,
        ))
    }

    fn why_not_simple(&self, role: Role) -> Option<(String, Vec<usize>)> {
        let stands = |sub: Role| match sub.forward() == role.forward() {
            true => "it is".to_owned(),
            false => format!("it lies above {}, which is", self.name(sub)),
        };
        for definition in self
            .extensions
            .definitions
            .iter()
            .filter(|one| self.hierarchy.includes(one.step, role))
        {
            let (closure, step) = (self.name(definition.closure), self.name(definition.step));
            let mut axioms = vec![definition.axiom];
            if self.hierarchy.includes(definition.closure, role) {
                axioms.extend(self.inclusions(definition.closure, role));
                let why = format!(
                    "{} the transitive closure of {step}, and so is not simple. State this of {step} instead",
                    stands(definition.closure)
                );
                return Some((why, axioms));
            }
            let jump = if let Some(&jump) = definition.jump_roles.first() {
                axioms.extend(self.inclusions(jump, definition.closure));
                self.name(jump)
            } else if let Some(&(_, axiom)) = definition.jump_chains.first() {
                axioms.push(axiom);
                "a property chain".to_owned()
            } else {
                continue;
            };
            axioms.extend(self.inclusions(definition.step, role));
            let why = format!(
                "{} the step of the closure {closure}, and {jump} lies below {closure} but not below {step}. \
                 Each such pair stands for a run of steps, which makes the step non-simple: counting it is \
                 undecidable. Put {jump} below {step}, take it from below {closure}, or state this of a \
                 sub-property of {step} instead",
                stands(definition.step)
            );
            return Some((why, axioms));
        }
        let union = self
            .extensions
            .unions
            .iter()
            .find(|union| union.lays(role))?;
        let Axiom::RoleUnion(_, members) = &self.translation.kb.axioms[union.axiom] else {
            return None;
        };
        let member = members
            .iter()
            .copied()
            .find(|&member| self.hierarchy.includes(member, role));
        let member = member.unwrap_or(role);
        let why = format!(
            "{} a member of the union above {}, and so is not simple. State this of a sub-property of {} \
             instead, or remove the union",
            stands(member),
            self.name(union.role),
            self.name(member)
        );
        Some((
            why,
            [vec![union.axiom], self.inclusions(member, role)].concat(),
        ))
    }

    /// The axioms on a shortest way up from `sub` to `sup`.
    fn inclusions(&self, sub: Role, sup: Role) -> Vec<usize> {
        let mut ways = vec![(sub, Vec::new())];
        let mut next = 0;
        while let Some((role, axioms)) = ways.get(next).cloned() {
            if role == sup {
                return axioms;
            }
            for &(above, axiom) in self.told.get(&role).into_iter().flatten() {
                if ways.iter().all(|(known, _)| *known != above) {
                    ways.push((above, [&axioms[..], &[axiom]].concat()));
                }
            }
            next += 1;
        }
        Vec::new()
    }

    fn refusal(&self, message: String, axioms: impl IntoIterator<Item = usize>) -> Refusal {
        let origins = axioms
            .into_iter()
            .filter_map(|axiom| self.translation.origins.get(axiom));
        let mut causes: Vec<u32> = origins.copied().collect();
        causes.sort_unstable();
        causes.dedup();
        Refusal::Extension { message, causes }
    }

    fn name(&self, role: Role) -> String {
        format!(
            "<{}>",
            self.translation
                .names
                .roles
                .name(role.forward())
                .map_or("", |iri| iri)
        )
    }
}
