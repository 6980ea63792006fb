//! Two orders on premises: the one in which to try them, and the one in which to read them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use horned_owl::model::{ArcStr, ClassExpression, Component, Individual};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Claims, Premises, mentions};
use crate::owl::vocabulary::is_reserved;
use crate::owl::{Kind, Statement};

fn name_of(individual: &Individual<ArcStr>) -> &str {
    individual
}

/// The names in an axiom, in the order in which it is read out: what it is about comes first.
fn names(component: &Component<ArcStr>) -> Vec<&str> {
    let mut names = match component {
        Component::ClassAssertion(it) => vec![name_of(&it.i)],
        Component::ObjectPropertyAssertion(it) => vec![name_of(&it.from), name_of(&it.to)],
        Component::NegativeObjectPropertyAssertion(it) => vec![name_of(&it.from), name_of(&it.to)],
        Component::DataPropertyAssertion(it) => vec![name_of(&it.from)],
        Component::NegativeDataPropertyAssertion(it) => vec![name_of(&it.from)],
        Component::EquivalentClasses(it) => Vec::from_iter(it.0.iter().find_map(|it| match it {
            ClassExpression::Class(class) => Some(&*class.0),
            _ => None,
        })),
        _ => Vec::new(),
    };
    mentions(component, &mut |kind, iri| {
        if !is_reserved(iri) && kind != Kind::AnnotationProperty {
            names.push(iri);
        }
    });
    names
}

/// Whether the axiom only rules something out, and so ends an argument.
fn is_prohibition(statement: &Statement) -> bool {
    use Component as C;
    matches!(
        statement.component,
        C::DisjointClasses(_)
            | C::DisjointObjectProperties(_)
            | C::DisjointDataProperties(_)
            | C::DifferentIndividuals(_)
            | C::NegativeObjectPropertyAssertion(_)
            | C::NegativeDataPropertyAssertion(_)
    )
}

fn is_assertion(statement: &Statement) -> bool {
    use Component as C;
    matches!(
        statement.component,
        C::ClassAssertion(_) | C::ObjectPropertyAssertion(_) | C::DataPropertyAssertion(_)
    )
}

impl<'a> Premises<'a> {
    fn names_in(&self, premise: u32) -> Vec<&'a str> {
        let premise = [premise];
        let statements = self.statements_of(&premise);
        statements.flat_map(|it| names(&it.component)).collect()
    }

    /// Sorts `set` by distance from the goal and the `known` premises. Premises that share a name
    /// are neighbours, and the more premises have that name, the further apart they are.
    pub(super) fn nearest_first(&self, set: &mut [u32], goal: &Claims, known: &[u32]) {
        let mut sources = Vec::from_iter(goal.iter().flat_map(|it| names(it)));
        sources.extend(known.iter().flat_map(|&premise| self.names_in(premise)));
        if sources.is_empty() {
            return;
        }
        let own = Vec::from_iter(set.iter().map(|&premise| self.names_in(premise)));
        let mut users = FxHashMap::<&str, Vec<usize>>::default();
        for (at, names) in own.iter().enumerate() {
            for name in names {
                users.entry(name).or_default().push(at);
            }
        }
        let mut queue = BinaryHeap::new();
        let mut reach = |queue: &mut BinaryHeap<_>, names: &[&str], distance: usize| {
            for users in names.iter().filter_map(|&name| users.remove(name)) {
                queue.push(Reverse((distance + users.len(), users)));
            }
        };
        reach(&mut queue, &sources, 0);
        let mut distances = FxHashMap::default();
        while let Some(Reverse((distance, users))) = queue.pop() {
            for at in users {
                distances.entry(set[at]).or_insert_with(|| {
                    reach(&mut queue, &own[at], distance);
                    distance
                });
            }
        }
        set.sort_by_cached_key(|premise| distances.get(premise).copied().unwrap_or(usize::MAX));
    }

    /// Starts from what the goal is about, or else from a fact, and follows each name to what is
    /// said about it. What merely rules something out comes last.
    pub(super) fn as_argument(&self, set: &[u32], goal: &Claims) -> Vec<u32> {
        let statement = |premise: u32| self.statements[premise as usize];
        let mut set = set.to_vec();
        set.sort_unstable();
        let (ends, mut steps): (Vec<u32>, Vec<u32>) =
            set.iter().partition(|&&it| is_prohibition(statement(it)));
        let (mut about, mut users) = (Index::default(), Index::default());
        let mut led_to = FxHashSet::default();
        for &premise in &steps {
            let names = self.names_in(premise);
            for &name in &names {
                users.entry(name).or_default().push(premise);
                if name != names[0] {
                    led_to.insert(name);
                }
            }
            if let Some(subject) = names.first() {
                about.entry(subject).or_default().push(premise);
            }
        }
        steps.sort_by_cached_key(|&premise| {
            let is_led_to = (self.names_in(premise).first()).is_some_and(|it| led_to.contains(it));
            (!is_assertion(statement(premise)), is_led_to)
        });

        let (mut argument, mut placed) = (Vec::new(), FxHashSet::default());
        let mut met = Vec::from_iter(goal.iter().flat_map(|it| names(it)));
        let (mut pending, mut later) = (Vec::new(), steps.into_iter());
        // How many of `met` have had their say: what is about them, and then all that mention them.
        let (mut followed, mut exhausted) = (0, 0);
        let goal_size = met.len();
        loop {
            if let Some(premise) = pending.pop() {
                if placed.insert(premise) {
                    argument.push(premise);
                    let names = self.names_in(premise);
                    let next = names.iter().filter_map(|name| about.remove(name));
                    pending.extend(Vec::from_iter(next.flatten()).into_iter().rev());
                    met.extend(names);
                }
            } else if followed < goal_size.min(1) || followed < goal_size && exhausted == met.len()
            {
                pending.extend(about.remove(met[followed]).into_iter().flatten().rev());
                followed += 1;
            } else if exhausted < met.len() {
                // The goal's other names wait, so that what leads to them is read first.
                if exhausted == 0 || exhausted >= goal_size {
                    pending.extend(users.remove(met[exhausted]).into_iter().flatten().rev());
                }
                exhausted += 1;
            } else if let Some(premise) = later.next() {
                pending.push(premise);
            } else {
                argument.extend(ends);
                return argument;
            }
        }
    }
}

type Index<'a> = FxHashMap<&'a str, Vec<u32>>;
