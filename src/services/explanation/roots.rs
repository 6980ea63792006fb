//! The root causes among unsatisfiable classes (Kalyanpur, Parsia, Sirin and Hendler 2005,
//! "Debugging unsatisfiable classes in OWL ontologies").
//!
//! A class is a *root* if it has a justification of which no proper part makes another class
//! unsatisfiable. Every other one is a *dependant* of a root: the axioms say that it needs an
//! instance of the root or of another dependant, or its justification holds one for the root.
//! Only the classes that need no other are given a search, so one slip that empties thousands of
//! classes costs a few. A root is final as soon as it is found; only its dependants may still grow.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use horned_owl::model::{self as m, ArcStr, Component};
use rustc_hash::{FxHashMap, FxHashSet};

use super::trace::{Theory, Tracer};
use super::{Arguer, Found, mentions, premises_of};
use crate::dl::{Axiom, Class, Concept, KnowledgeBase, Shape};
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri};
use crate::services::Stop;

#[derive(Debug)]
pub(crate) struct Root {
    pub class: Class,
    /// The justification that makes it a root is among these.
    pub found: Found,
    /// The class itself, and those that depend on it. A class may depend on several roots.
    reached: FxHashSet<Class>,
}

/// The roots that have been found so far.
#[derive(Debug, Default)]
pub(crate) struct Roots {
    pub all: Vec<Root>,
    places: FxHashMap<Class, usize>,
    /// The roots and their dependants.
    pub covered: FxHashSet<Class>,
    /// By unsatisfiable class, those that are known to need it.
    needing: Edges,
}

impl Roots {
    pub fn dependants<'a>(&'a self, root: &'a Root) -> impl Iterator<Item = Class> + 'a {
        (root.reached.iter().copied()).filter(|it| !self.places.contains_key(it))
    }

    fn attach(&mut self, class: Class, place: usize) {
        spread(&self.needing, class, &mut self.all[place].reached);
        spread(&self.needing, class, &mut self.covered);
    }

    /// Notes that `class` needs `other`, and so depends on its roots, now or later.
    fn add_need(&mut self, class: Class, other: Class) {
        self.needing.entry(other).or_default().push(class);
        for place in 0..self.all.len() {
            if self.all[place].reached.contains(&other) {
                self.attach(class, place);
            }
        }
    }
}

/// What is learnt from looking at an unsatisfiable class.
enum Finding {
    Needs(Class),
    /// One of its justifications.
    Fails(Found),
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

fn lost() -> Stop {
    Stop::Undecided("an unsatisfiable class has no justification".to_owned())
}

/// The claim that a class is unsatisfiable.
pub(crate) fn emptiness(class: &Iri) -> Component<ArcStr> {
    let nothing = owl::iri(Term::Nothing.iri());
    let (sub, sup) = (class.clone().into(), nothing.into());
    m::SubClassOf { sub, sup }.into()
}

/// The order in which to look at classes: first those that need no other, the ones with the most
/// paths from others leading. That number stands in for their dependants, which cost more to count.
fn most_needed_first(classes: &[Class], needed: Edges, needing: &Edges) -> Vec<Class> {
    let sources = FxHashSet::from_iter(classes.iter().copied().filter(|it| needed[it].is_empty()));
    let (mut order, mut paths) = (needed_first(classes, needed), FxHashMap::default());
    for &class in order.iter().rev() {
        let below = needing[&class].iter().filter_map(|it| paths.get(it));
        paths.insert(class, below.fold(1, |sum: u64, &it| sum.saturating_add(it)));
    }
    order.sort_by_key(|class| std::cmp::Reverse(sources.contains(class).then(|| paths[class])));
    order
}

impl Arguer<'_> {
    /// Adds to `roots`, each with up to `max` justifications, until they cover `unsatisfiable`,
    /// which has all such classes of a consistent ontology. `watch` hears of each step, and may end
    /// the search. What has been added stays true if the search fails.
    pub fn find_roots(
        &self,
        unsatisfiable: &[Class],
        max: usize,
        roots: &mut Roots,
        watch: &mut dyn FnMut(&Roots) -> Result<ControlFlow<()>, Stop>,
    ) -> Result<(), Stop> {
        let kb = &self.translation.kb;
        let [needed, needing] = dependencies(kb, unsatisfiable);
        let order = most_needed_first(unsatisfiable, needed, &needing);
        roots.needing = needing;
        let theory = Theory::new(kb, kb.concepts.clone(), &[]);
        let mut tracer = Tracer::new(&theory, &self.settings.monitor)?;
        for start in order {
            // Each of these needs the next, so all are covered once the last is.
            let mut path = vec![start];
            while let Some(&class) = path.last().filter(|_| !roots.covered.contains(&start)) {
                match self.examine(class, &mut tracer, roots, &path)? {
                    Finding::Needs(other) => {
                        roots.add_need(class, other);
                        path.push(other);
                    }
                    Finding::Fails(found) => self.add_root(class, found, max, roots)?,
                }
                if watch(roots)?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// The classes of `path` need `class`, and so cannot be its excuse.
    fn examine(
        &self,
        class: Class,
        tracer: &mut Tracer,
        roots: &Roots,
        path: &[Class],
    ) -> Result<Finding, Stop> {
        let translation = self.translation;
        let is_excuse = |other: &Class| roots.needing.contains_key(other) && !path.contains(other);
        let trace = tracer.trace((translation.kb.concepts.class(class), Concept::BOTTOM))?;
        let needed = trace.iter().flat_map(|it| &it.needed).copied();
        let best = (needed.filter(is_excuse)).max_by_key(|it| roots.covered.contains(it));
        if let Some(other) = best {
            return Ok(Finding::Needs(other));
        }
        let goal = [&emptiness(self.name(class))];
        let suggested = trace.map(|it| premises_of(&it, |axiom| translation.origins[axiom]));
        let first = self.with_oracle(Some(&goal), |oracle| match oracle.confirm(suggested)? {
            None => oracle.locate_unaided(&self.module(&goal)),
            first => Ok(first),
        })?;
        let found = self.in_order(first.ok_or_else(lost)?.into(), &goal);
        let needed = self.needed_by(class, &found, &is_excuse)?;
        Ok(needed.map_or(Finding::Fails(found), Finding::Needs))
    }

    /// Covers a class by the root within its justification.
    fn add_root(
        &self,
        class: Class,
        found: Found,
        max: usize,
        roots: &mut Roots,
    ) -> Result<(), Stop> {
        let (root, found) = self.descend(class, found, &|it| roots.places.contains_key(&it))?;
        if !roots.places.contains_key(&root) {
            let is_covered = |other: &Class| root != class && roots.covered.contains(other);
            if let Some(other) = self.needed_by(root, &found, &is_covered)? {
                roots.add_need(root, other);
                roots.add_need(class, other);
                return Ok(());
            }
            let found = self.with_others(root, found, max)?;
            roots.places.insert(root, roots.all.len());
            roots.all.push(Root {
                class: root,
                found,
                reached: FxHashSet::default(),
            });
        }
        for start in [root, class] {
            roots.attach(start, roots.places[&root]);
        }
        Ok(())
    }

    fn name(&self, class: Class) -> &Iri {
        let name = self.translation.names.classes.name(class);
        name.expect("the classes of an ontology have names")
    }

    /// From a class to a root within its justification, and one justification of that root.
    fn descend(
        &self,
        mut class: Class,
        mut found: Found,
        is_root: &dyn Fn(Class) -> bool,
    ) -> Result<(Class, Found), Stop> {
        'descent: loop {
            let set = found.justifications[0].premises.clone();
            let start = class;
            for other in self.emptied_by(&set)?.into_iter().filter(|&it| it != start) {
                let goal = [&emptiness(self.name(other))];
                let within = self.with_oracle(Some(&goal), |it| it.confirm(Some(set.clone())))?;
                let within = self.in_order(within.ok_or_else(lost)?.into(), &goal);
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

    /// One of the wanted classes that must have an instance if `class` has one, by a proper part of its
    /// justification: `C ⊑ ∃⊤.D`. A justification can pass through `D` and yet avoid `D`'s fault.
    fn needed_by(
        &self,
        class: Class,
        found: &Found,
        is_wanted: &dyn Fn(&Class) -> bool,
    ) -> Result<Option<Class>, Stop> {
        let set = &found.justifications[0].premises;
        let mut named = BTreeSet::new();
        for statement in self.premises.statements_of(set) {
            mentions(&statement.component, &mut |_, iri| {
                named.extend(self.translation.names.classes.id(iri));
            });
        }
        for other in named.into_iter().filter(|it| *it != class && is_wanted(it)) {
            let sup = m::ClassExpression::ObjectSomeValuesFrom {
                ope: owl::iri(Term::TopObjectProperty.iri()).into(),
                bce: Box::new(self.name(other).clone().into()),
            };
            let sub = self.name(class).clone().into();
            let goal = Component::from(m::SubClassOf { sub, sup });
            for at in 0..set.len() {
                match self.entails(&[&set[..at], &set[at + 1..]].concat(), Some(&[&goal])) {
                    Ok(true) => return Ok(Some(other)),
                    // Unless the need is proved, the class is explained as a root.
                    Ok(false) | Err(Stop::Undecided(_)) => {}
                    Err(stop) => return Err(stop),
                }
            }
        }
        Ok(None)
    }

    /// The classes that these premises alone make unsatisfiable, each after those that it needs.
    fn emptied_by(&self, set: &[u32]) -> Result<Vec<Class>, Stop> {
        let part = self.translate(self.premises.statements_of(set))?;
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
        // An interruption must not lose the root.
        let others = others.filter(|it| !matches!(it, Err(Stop::Interrupted)));
        if let Some(mut others) = others.transpose()?.flatten() {
            // A trace may have used another statement of the same axiom.
            let known = self.premises.axioms_of(&first.justifications[0].premises);
            (others.justifications).retain(|one| self.premises.axioms_of(&one.premises) != known);
            first.justifications.append(&mut others.justifications);
            first.is_exhaustive = others.is_exhaustive && first.justifications.len() <= max;
            first.justifications.truncate(max);
        }
        Ok(first)
    }
}
