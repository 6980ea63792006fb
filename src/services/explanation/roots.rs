//! The root causes among unsatisfiable classes (Kalyanpur, Parsia, Sirin and Hendler 2005,
//! "Debugging unsatisfiable classes in OWL ontologies").
//!
//! A class is a *root* if it has a justification of which no proper part makes another class
//! unsatisfiable. Every other one is a *dependant* of a root: the axioms say that it needs an
//! instance of the root or of another dependant, or its justification holds one for the root.
//! Only the classes that need no other are given a search, so one slip that empties thousands of
//! classes costs a few.

use std::collections::BTreeSet;

use horned_owl::model::{self as m, ArcStr, Component};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arguer, Found, mentions};
use crate::dl::{Axiom, Class, Concept, KnowledgeBase, Shape};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri};
use crate::services::Stop;
use crate::translate::translate;

#[derive(Debug)]
pub(crate) struct Root {
    pub class: Class,
    /// The justification that makes it a root is among these.
    pub found: Found,
    /// In order. A class may depend on several roots.
    pub dependants: Vec<Class>,
}

type Edges = FxHashMap<Class, Vec<Class>>;

/// The classes that must have an instance if `concept` has one, as far as its form shows.
fn needs(kb: &KnowledgeBase, concept: Concept, found: &mut dyn FnMut(Class)) {
    match kb.concepts.shape(concept) {
        _ if concept.is_negated() => {}
        &Shape::Class(class) => found(class),
        Shape::And(parts) => parts.iter().for_each(|&part| needs(kb, part, found)),
        &Shape::AtLeast(_, _, filler) => needs(kb, filler, found),
        _ => {}
    }
}

/// Between these classes: what each needs, and what needs each.
fn dependencies(kb: &KnowledgeBase, classes: &[Class]) -> [Edges; 2] {
    let mut needed: Edges = classes.iter().map(|&class| (class, Vec::new())).collect();
    let mut needing = needed.clone();
    let mut note = |sub: Concept, sup: Concept| {
        if let Some(class) = kb.concepts.as_class(sub)
            && let Some(own) = needed.get_mut(&class)
        {
            needs(kb, sup, &mut |other| {
                if let Some(theirs) = needing.get_mut(&other) {
                    theirs.push(class);
                    own.push(other);
                }
            });
        }
    };
    for axiom in &kb.axioms {
        match *axiom {
            Axiom::SubClass(sub, sup) => note(sub, sup),
            Axiom::Equivalent(left, right) => {
                note(left, right);
                note(right, left);
            }
            _ => {}
        }
    }
    [needed, needing]
}

/// Each class after those that it needs, but for cycles.
fn needed_first(classes: &[Class], mut needed: Edges) -> Vec<Class> {
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for &start in classes {
        path.extend(needed.remove_entry(&start));
        while let Some((class, rest)) = path.last_mut() {
            match rest.pop() {
                Some(next) => path.extend(needed.remove_entry(&next)),
                None => {
                    order.push(*class);
                    path.pop();
                }
            }
        }
    }
    order
}

fn spread(edges: &Edges, start: Class, reached: &mut FxHashSet<Class>) {
    let mut pending = Vec::from_iter(reached.insert(start).then_some(start));
    while let Some(class) = pending.pop() {
        pending.extend(edges[&class].iter().filter(|&&next| reached.insert(next)));
    }
}

/// The claim that a class is unsatisfiable.
pub(crate) fn emptiness(class: &Iri) -> Component<ArcStr> {
    let nothing = owl::iri(Term::Nothing.iri());
    let (sub, sup) = (class.clone().into(), nothing.into());
    m::SubClassOf { sub, sup }.into()
}

impl Arguer<'_> {
    /// The first `wanted` roots, each with up to `max` justifications. `unsatisfiable` has all such
    /// classes of a consistent ontology. Dependants are complete only if all roots are wanted.
    pub fn roots(
        &self,
        unsatisfiable: &[Class],
        wanted: usize,
        max: usize,
    ) -> Result<Vec<Root>, Stop> {
        let [needed, needing] = dependencies(&self.translation.kb, unsatisfiable);
        let mut roots = Vec::<(Class, Found, FxHashSet<Class>)>::new();
        let (mut places, mut covered) = (FxHashMap::default(), FxHashSet::default());
        for class in needed_first(unsatisfiable, needed) {
            if roots.len() == wanted {
                break;
            } else if covered.contains(&class) {
                continue;
            }
            let (root, found) = self.descend(class, &|other| places.contains_key(&other))?;
            let place = *places.entry(root).or_insert_with(|| {
                roots.push((root, found, FxHashSet::default()));
                roots.len() - 1
            });
            for start in [root, class] {
                spread(&needing, start, &mut roots[place].2);
                spread(&needing, start, &mut covered);
            }
        }
        let mut at = 0;
        while at < roots.len() {
            let needed = self.needed_by(roots[at].0, &roots[at].1, &covered)?;
            let is_behind = |other: &usize| needed.iter().any(|it| roots[*other].2.contains(it));
            match (0..roots.len())
                .filter(|&other| other != at)
                .find(is_behind)
            {
                Some(other) => {
                    let reached = std::mem::take(&mut roots[at].2);
                    roots[other].2.extend(reached);
                    places.remove(&roots.remove(at).0);
                }
                None => at += 1,
            }
        }
        let finish = |(class, first, reached): (Class, Found, FxHashSet<Class>)| {
            let mut dependants = Vec::from_iter(reached);
            dependants.retain(|other| !places.contains_key(other));
            dependants.sort_unstable();
            Ok(Root {
                class,
                found: self.with_others(class, first, max)?,
                dependants,
            })
        };
        roots.into_iter().map(finish).collect()
    }

    fn name(&self, class: Class) -> &Iri {
        let name = self.translation.names.classes.name(class);
        name.expect("the classes of an ontology have names")
    }

    /// From a class to a root within its justification, and one justification of that root.
    fn descend(
        &self,
        mut class: Class,
        is_root: &dyn Fn(Class) -> bool,
    ) -> Result<(Class, Found), Stop> {
        let lost = || Stop::Undecided("an unsatisfiable class has no justification".to_owned());
        let found = self.justify(Some(&[&emptiness(self.name(class))]), 1)?;
        let mut found = found.ok_or_else(lost)?;
        'descent: loop {
            let set = found.justifications[0].premises.clone();
            let start = class;
            for other in self.emptied_by(&set)?.into_iter().filter(|&it| it != start) {
                let within = self.justify_among(&set, Some(&[&emptiness(self.name(other))]), 1)?;
                let within = within.ok_or_else(lost)?;
                if within.justifications[0].premises.len() < set.len() {
                    (class, found) = (other, within);
                    continue 'descent;
                } else if is_root(other) {
                    // The two fail for the very same reason, which is told once.
                    (class, found) = (other, within);
                }
            }
            return Ok((class, found));
        }
    }

    /// Those of `others` that must have an instance if `class` has one, by a proper part of its
    /// justification: `C ⊑ ∃⊤.D`. A justification can pass through `D` and yet avoid `D`'s fault.
    fn needed_by(
        &self,
        class: Class,
        found: &Found,
        others: &FxHashSet<Class>,
    ) -> Result<Vec<Class>, Stop> {
        let set = &found.justifications[0].premises;
        let (mut named, mut needed) = (BTreeSet::new(), Vec::new());
        for statement in self.premises.statements_of(set) {
            mentions(&statement.component, &mut |_, iri| {
                named.extend(self.translation.names.classes.id(iri));
            });
        }
        for other in named
            .into_iter()
            .filter(|it| *it != class && others.contains(it))
        {
            let sup = m::ClassExpression::ObjectSomeValuesFrom {
                ope: owl::iri(Term::TopObjectProperty.iri()).into(),
                bce: Box::new(self.name(other).clone().into()),
            };
            let sub = self.name(class).clone().into();
            let goal = Component::from(m::SubClassOf { sub, sup });
            for at in 0..set.len() {
                match self.entails(&[&set[..at], &set[at + 1..]].concat(), Some(&[&goal])) {
                    Ok(true) => {
                        needed.push(other);
                        break;
                    }
                    // Unless the need is proved, the class is explained as a root.
                    Ok(false) | Err(Stop::Undecided(_)) => {}
                    Err(stop) => return Err(stop),
                }
            }
        }
        Ok(needed)
    }

    /// The classes that these premises alone make unsatisfiable, each after those that it needs.
    fn emptied_by(&self, set: &[u32]) -> Result<Vec<Class>, Stop> {
        let part = translate(self.premises.statements_of(set), &self.settings.monitor)?;
        let classes = match self.services(&part).ask(&part.kb, |it| it.classify()) {
            Err(Stop::Undecided(_)) => return Ok(Vec::new()),
            classes => classes?,
        };
        let empty = &classes.equivalents(Class::NOTHING)[1..];
        let [needed, _] = dependencies(&part.kb, empty);
        let in_whole =
            |class| (self.translation.names.classes).id(part.names.classes.name(class)?);
        let order = needed_first(empty, needed);
        Ok(order.into_iter().filter_map(in_whole).collect())
    }

    /// Adds further justifications to the `first`, which stays first.
    fn with_others(&self, class: Class, mut first: Found, max: usize) -> Result<Found, Stop> {
        let goal = emptiness(self.name(class));
        let others = (max > 1).then(|| self.justify(Some(&[&goal]), max));
        if let Some(mut others) = others.transpose()?.flatten() {
            let known = first.justifications[0].premises.clone();
            others.justifications.retain(|one| one.premises != known);
            first.justifications.append(&mut others.justifications);
            first.is_exhaustive = others.is_exhaustive && first.justifications.len() <= max;
            first.justifications.truncate(max);
        }
        Ok(first)
    }
}
