//! What some statements say, in so many words, of each class and individual.

use horned_owl::model::{
    ArcStr, Component, Individual, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ce, Subject};
use crate::owl::{Iri, Statement};

#[derive(Default)]
pub(super) struct Told<'a> {
    /// The conjuncts of a class's superclasses and definitions.
    conditions: FxHashMap<&'a Iri, Vec<&'a Ce>>,
    definitions: FxHashMap<&'a Iri, Vec<&'a Ce>>,
    /// An individual's types, and its links as `R value b`.
    facts: FxHashMap<&'a Individual<ArcStr>, Vec<Ce>>,
    super_roles: FxHashMap<&'a Ope<ArcStr>, Vec<&'a Ope<ArcStr>>>,
}

pub(super) fn conjuncts(class: &Ce) -> Vec<&Ce> {
    match class {
        Ce::ObjectIntersectionOf(all) if !all.is_empty() => {
            all.iter().flat_map(conjuncts).collect()
        }
        _ => vec![class],
    }
}

pub(super) fn name(class: &Ce) -> Option<&Iri> {
    match class {
        Ce::Class(class) if !class.is_thing() && !class.is_nothing() => Some(&class.0),
        _ => None,
    }
}

impl<'a> Told<'a> {
    pub fn new(statements: &[&'a Statement]) -> Self {
        let mut told = Self::default();
        for statement in statements {
            match &statement.component {
                Component::SubClassOf(it) => told.include(&it.sub, &it.sup),
                Component::EquivalentClasses(all) => {
                    for (class, iri) in all.0.iter().filter_map(|it| Some((it, name(it)?))) {
                        for other in all.0.iter().filter(|&it| it != class) {
                            told.include(class, other);
                            told.definitions.entry(iri).or_default().push(other);
                        }
                    }
                }
                Component::ClassAssertion(it) => {
                    let types = conjuncts(&it.ce).into_iter().cloned();
                    told.facts.entry(&it.i).or_default().extend(types);
                }
                Component::ObjectPropertyAssertion(it) => {
                    let (ope, i) = (it.ope.clone(), it.to.clone());
                    (told.facts.entry(&it.from).or_default()).push(Ce::ObjectHasValue { ope, i });
                }
                Component::DataPropertyAssertion(it) => {
                    let (dp, l) = (it.dp.clone(), it.to.clone());
                    (told.facts.entry(&it.from).or_default()).push(Ce::DataHasValue { dp, l });
                }
                Component::SubObjectPropertyOf(it) => {
                    if let Sub::ObjectPropertyExpression(sub) = &it.sub {
                        told.super_roles.entry(sub).or_default().push(&it.sup);
                    }
                }
                _ => {}
            }
        }
        told
    }

    fn include(&mut self, sub: &'a Ce, sup: &'a Ce) {
        if let Some(sub) = name(sub) {
            self.conditions
                .entry(sub)
                .or_default()
                .extend(conjuncts(sup));
        }
    }

    pub fn definitions(&self, class: &Iri) -> &[&'a Ce] {
        self.definitions.get(class).map_or(&[], |it| it)
    }

    /// Those that are stated of the class itself.
    pub fn own_conditions(&self, class: &Iri) -> &[&'a Ce] {
        self.conditions.get(class).map_or(&[], |it| it)
    }

    /// The conjuncts of the class, and all that is told of the names among them, the nearest first.
    pub fn conditions<'s>(&'s self, class: &'s Ce) -> Vec<&'s Ce> {
        self.inherit(conjuncts(class))
    }

    pub fn conditions_of<'s>(&'s self, subject: &'s Subject) -> Vec<&'s Ce> {
        match subject {
            Subject::Class(class) => self.conditions(class),
            Subject::Individual(individual) => self.facts(individual),
        }
    }

    pub fn facts(&self, individual: &Individual<ArcStr>) -> Vec<&Ce> {
        self.inherit(self.facts.get(individual).into_iter().flatten().collect())
    }

    fn inherit<'s>(&'s self, mut all: Vec<&'s Ce>) -> Vec<&'s Ce> {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        all.retain(|&it| seen.insert(it));
        while let Some(class) = all.get(next) {
            let inherited = name(class).map_or(&[][..], |it| self.own_conditions(it));
            all.extend(inherited.iter().filter(|&&it| seen.insert(it)));
            next += 1;
        }
        all
    }

    pub fn is_below(&self, sub: &Ce, sup: &Ce) -> bool {
        self.conditions(sub).contains(&sup)
    }

    pub fn is_sub_role(&self, sub: &Ope<ArcStr>, sup: &Ope<ArcStr>) -> bool {
        let (mut pending, mut seen) = (vec![sub], FxHashSet::default());
        while let Some(role) = pending.pop().filter(|_| !seen.contains(sup)) {
            if seen.insert(role) {
                pending.extend(self.super_roles.get(role).into_iter().flatten());
            }
        }
        seen.contains(sup)
    }
}
