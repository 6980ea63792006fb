//! The place of a class expression in a taxonomy that is known.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashSet;

use super::Kept;
use super::overlay::{Tester, Tests};
use super::subclasses::Bounds;
use crate::dl::{Atom, Class, Concept, Individual};
use crate::monitor::{Phase, Stop};
use crate::prepare::{Embedding, Guards};
use crate::services::query::{Placement, Taxonomy, Wanted};
use crate::services::{Hierarchy, cached};
use crate::tableau::Test;
use crate::translate::{Names, Translation};

impl Kept<'_> {
    /// `concept` is one of `asked`, which was translated without a premise. `names` and `taxonomy` are
    /// the ontology's.
    pub fn place(
        &self,
        asked: &Translation,
        names: &Names,
        concept: Concept,
        taxonomy: Taxonomy,
        wanted: Wanted,
    ) -> Result<Option<Placement>, Stop> {
        // A class that the ontology lacks has no place to be compared with.
        let is_known = |it: &Embedding| !it.classes.contains(&None);
        let Some(embedding) = self.embed(asked, names).filter(is_known) else {
            return Ok(None);
        };
        let (session, classes) = (self.session, taxonomy.classes);
        let bounds = || Bounds::new(&session.knowledge, classes, &session.monitor);
        let bounds = wanted
            .subclasses
            .then(|| cached(&self.workshop.bounds, bounds));
        let bounds = bounds.transpose()?;
        let guard = |guards: &mut Guards| {
            let is_negated = wanted.subclasses || wanted.instances;
            let outside = is_negated.then(|| guards.probe(!concept)).transpose()?;
            Ok((guards.probe(concept)?, outside))
        };
        self.on_overlay(&embedding, guard, |tests, (inside, outside)| {
            tests.monitor.enter(Phase::Classifying, 0);
            let Some(above) = tests.one(|tester| subsumers(tester, inside, classes))? else {
                return Ok(taxonomy.place(Class::NOTHING, wanted));
            };
            let parents = extremes(&above, |it| classes.parents(it));
            let mut below = Vec::new();
            if let Some((bounds, outside)) = bounds.zip(outside) {
                below = bounds.subclasses(tests, classes, concept, outside, &parents)?;
            }
            if let Some(&equal) = parents.iter().find(|it| below.binary_search(it).is_ok()) {
                return Ok(taxonomy.place(equal, wanted));
            }
            let is_child = |&class: &Class| {
                let mut parents = classes.parents(class).iter();
                !parents.any(|parent| below.binary_search(parent).is_ok())
            };
            let children = Vec::from_iter(below.iter().copied().filter(is_child));
            let mut instances = [Vec::new(), Vec::new()];
            if let Some(outside) = outside.filter(|_| wanted.instances) {
                instances = members(tests, taxonomy, outside, &parents, &below)?;
            }
            Ok(Placement {
                satisfiable: true,
                equivalents: Vec::new(),
                superclasses: [&parents, &above].map(|groups| classes.members(groups)),
                subclasses: [&children, &below].map(|groups| classes.members(groups)),
                instances,
            })
        })
    }
}

/// Those of `groups` that are not `next` to another of them.
fn extremes<'a>(groups: &[Class], next: impl Fn(Class) -> &'a [Class]) -> Vec<Class> {
    let covered = FxHashSet::from_iter(groups.iter().flat_map(|&group| next(group)));
    Vec::from_iter(groups.iter().copied().filter(|it| !covered.contains(it)))
}

/// The groups that every element with the atom is in, in order; `None` if there can be no such element.
///
/// The classes that one model gives it by choice are tested one by one, and each further model
/// avoids as many of the rest as it can.
fn subsumers(
    tester: &mut Tester,
    atom: Atom,
    classes: &Hierarchy,
) -> Result<Option<Vec<Class>>, Stop> {
    let test = Test {
        has: &[atom],
        ..Test::default()
    };
    let Some(reading) = tester.ask(test)? else {
        return Ok(None);
    };
    let mut known = FxHashSet::default();
    let learn = |known: &mut FxHashSet<Class>, class: Class| {
        let mut pending = vec![classes.representative(class)];
        while let Some(group) = pending.pop() {
            if known.insert(group) {
                pending.extend(classes.parents(group));
            }
        }
    };
    (reading.certain.iter().chain([&Class::THING])).for_each(|&class| learn(&mut known, class));
    let mut possible = reading.possible;
    // The last is tested first. Avoiding a general class avoids its subclasses too.
    possible.sort_by_cached_key(|&class| std::cmp::Reverse(classes.ancestors(class).len()));
    while let Some(class) = possible.pop() {
        if known.contains(&classes.representative(class)) {
            continue;
        }
        let avoids = Vec::from_iter(possible.iter().rev().copied());
        let test = Test {
            lacks: Some(class),
            avoids: &avoids,
            extras: &[],
            ..test
        };
        match tester.ask(test)? {
            None => learn(&mut known, class),
            Some(reading) => possible.retain(|&other| reading.has(other)),
        }
    }
    let mut known = Vec::from_iter(known);
    known.sort_unstable();
    Ok(Some(known))
}

/// The direct instances, and all, of the expression whose complement is above `outside`. It lies
/// directly below `parents`, and above the sorted groups `below`.
fn members(
    tests: &Tests,
    taxonomy: Taxonomy,
    outside: Atom,
    parents: &[Class],
    below: &[Class],
) -> Result<[Vec<Individual>; 2], Stop> {
    let (mut all, mut open) = (Vec::new(), Vec::new());
    for (individual, types) in taxonomy.individuals() {
        if types.iter().any(|it| below.binary_search(it).is_ok()) {
            all.push(individual);
        } else if parents.iter().all(|it| types.binary_search(it).is_ok()) {
            open.push((individual, AtomicBool::new(false)));
        }
    }
    tests.monitor.enter(Phase::Realizing, open.len());
    tests.run(open.len(), |tester, job| {
        let (individual, is_member) = &open[job];
        is_member.store(!tester.admits(*individual, outside)?, Relaxed);
        Ok(())
    })?;
    let direct = open.into_iter().filter(|it| it.1.load(Relaxed));
    let direct = Vec::from_iter(direct.map(|it| it.0));
    all.extend(&direct);
    all.sort_unstable();
    Ok([direct, all])
}
