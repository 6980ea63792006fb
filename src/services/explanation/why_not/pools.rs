//! The axioms that may be missing, guessed from the form of a question. Nothing here is tested yet.

use horned_owl::model::{self as m, ArcStr, Individual, ObjectPropertyExpression as Ope};
use rustc_hash::FxHashSet;

use super::told::{Told, name};
use super::{Bare, Ce, Inclusion, Subject};

/// A pool is cut off here. Its first members are those nearest to the question.
const MAX_POOL: usize = 64;

/// What the wanted class asks for, through its definitions and fillers.
#[derive(Default)]
struct Demands<'a> {
    seen: FxHashSet<(&'a Ce, bool)>,
    required: Vec<&'a Ce>,
    excluded: Vec<&'a Ce>,
    /// The properties whose values it limits.
    limited: Vec<&'a Ope<ArcStr>>,
    limited_data: Vec<&'a m::DataProperty<ArcStr>>,
    /// It asks for several values, or for a contradiction.
    counts: bool,
    individuals: Vec<&'a Individual<ArcStr>>,
}

impl<'a> Demands<'a> {
    fn add(&mut self, told: &Told<'a>, class: &'a Ce, holds: bool) {
        if self.seen.len() > 4 * MAX_POOL || !self.seen.insert((class, holds)) {
            return;
        }
        match class {
            Ce::Class(own) => {
                self.counts |= own.is_nothing() && holds;
                let list = if holds {
                    &mut self.required
                } else {
                    &mut self.excluded
                };
                list.extend(name(class).map(|_| class));
                (told.definitions(&own.0).iter()).for_each(|it| self.add(told, it, holds));
            }
            Ce::ObjectIntersectionOf(all) | Ce::ObjectUnionOf(all) => {
                all.iter().for_each(|it| self.add(told, it, holds));
            }
            Ce::ObjectComplementOf(inner) => self.add(told, inner, !holds),
            Ce::ObjectOneOf(all) => self.individuals.extend(all),
            Ce::ObjectHasValue { ope, i } => {
                self.individuals.push(i);
                self.limited.extend((!holds).then_some(ope));
            }
            Ce::ObjectSomeValuesFrom { ope, bce } | Ce::ObjectAllValuesFrom { ope, bce } => {
                let limits = matches!(class, Ce::ObjectAllValuesFrom { .. }) == holds;
                self.limited.extend(limits.then_some(ope));
                self.add(told, bce, holds);
            }
            Ce::ObjectMinCardinality { ope, bce, .. }
            | Ce::ObjectMaxCardinality { ope, bce, .. }
            | Ce::ObjectExactCardinality { ope, bce, .. } => {
                self.counts = true;
                self.limited.push(ope);
                [true, false]
                    .into_iter()
                    .for_each(|it| self.add(told, bce, it));
            }
            Ce::DataSomeValuesFrom { dp, .. }
            | Ce::DataHasValue { dp, .. }
            | Ce::DataMinCardinality { dp, .. } => {
                self.limited_data.extend((!holds).then_some(dp));
            }
            Ce::DataAllValuesFrom { dp, .. }
            | Ce::DataMaxCardinality { dp, .. }
            | Ce::DataExactCardinality { dp, .. } => {
                self.limited_data.extend(holds.then_some(dp));
            }
            _ => {}
        }
    }
}

/// The property and the filler of a condition that demands a value.
fn value(condition: &Ce) -> Option<(&Ope<ArcStr>, Ce)> {
    match condition {
        Ce::ObjectSomeValuesFrom { ope, bce }
        | Ce::ObjectMinCardinality { ope, bce, n: 1.. }
        | Ce::ObjectExactCardinality { ope, bce, n: 1.. } => Some((ope, (**bce).clone())),
        Ce::ObjectHasValue { ope, i } => Some((ope, Ce::ObjectOneOf(vec![i.clone()]))),
        _ => None,
    }
}

/// Those that no other is told to be strictly below, each once.
fn most_specific(told: &Told, all: &[Ce]) -> Vec<Ce> {
    let mut kept = Vec::new();
    for class in all.iter().take(MAX_POOL) {
        let is_below = |other: &Ce| told.is_below(other, class) && !told.is_below(class, other);
        let is_top = matches!(class, Ce::Class(it) if it.is_thing());
        if !is_top && !kept.contains(class) && !all.iter().take(MAX_POOL).any(is_below) {
            kept.push(class.clone());
        }
    }
    kept
}

/// The candidates for one question.
#[derive(Default)]
pub(super) struct Pools {
    pub only: Vec<Bare>,
    pub defined: Vec<Bare>,
    /// Between the highest classes that could be disjoint, and between the very classes.
    pub disjoint: [Vec<Bare>; 2],
    pub different: Vec<Bare>,
}

fn offer(pool: &mut Vec<Bare>, axiom: impl Into<Bare>) {
    let axiom = axiom.into();
    if pool.len() < MAX_POOL && !pool.contains(&axiom) {
        pool.push(axiom);
    }
}

fn sorted<T: Clone + Ord>(one: &T, other: &T) -> Vec<T> {
    vec![one.min(other).clone(), one.max(other).clone()]
}

impl Pools {
    pub fn add(&mut self, told: &Told, failed: &Inclusion) {
        let mut demands = Demands::default();
        demands.add(told, &failed.wanted, true);
        let conditions = told.conditions_of(&failed.subject);
        let values = Vec::from_iter(conditions.iter().filter_map(|it| value(it)).map(|it| it.1));
        let nominals = values.iter().filter_map(|it| match it {
            Ce::ObjectOneOf(all) => Some(all),
            _ => None,
        });
        let linked = Vec::from_iter(nominals.flatten().take(MAX_POOL));

        let inner = values.iter().filter(|it| name(it).is_some());
        let inner = inner.map(|it| Subject::Class(it.clone()));
        let inner = inner.chain(linked.iter().map(|&it| Subject::Individual(it.clone())));
        for subject in [failed.subject.clone()]
            .into_iter()
            .chain(inner)
            .take(MAX_POOL)
        {
            (demands.limited.iter()).for_each(|role| self.close(told, &subject, role));
            (demands.limited_data.iter()).for_each(|it| self.close_data(told, &subject, it));
        }
        demands.required.iter().for_each(|it| self.define(told, it));

        let named = |all: Vec<&Ce>| {
            let names = all.into_iter().filter(|it| name(it).is_some());
            most_specific(told, &Vec::from_iter(names.cloned()))
        };
        let mut fillers = Vec::from_iter(values.iter().flat_map(super::conjuncts));
        fillers.extend(linked.iter().flat_map(|it| told.facts(it)));
        for condition in &conditions {
            if let Ce::ObjectAllValuesFrom { bce, .. } = condition {
                match &**bce {
                    Ce::ObjectUnionOf(all) => fillers.extend(all),
                    filler => fillers.push(filler),
                }
            }
        }
        let (own, fillers) = (named(conditions.clone()), named(fillers));
        // What keeps a thing out of a defined class is a disjointness from some part of it.
        let is_primitive = |it: &&Ce| name(it).is_some_and(|it| told.definitions(it).is_empty());
        demands.excluded.retain(is_primitive);
        for class in own.iter().chain(&fillers) {
            for &excluded in &demands.excluded {
                self.separate(told, [class, excluded], false);
            }
        }
        let parents = own
            .iter()
            .filter_map(name)
            .flat_map(|it| told.own_conditions(it));
        let own = [own.clone(), named(parents.copied().collect())].concat();
        for group in [&own, &fillers].into_iter().filter(|_| demands.counts) {
            for (at, class) in group.iter().enumerate() {
                (group[..at].iter()).for_each(|other| self.separate(told, [class, other], true));
            }
        }

        let mut individuals = [linked, demands.individuals].concat();
        if let Subject::Individual(own) = &failed.subject {
            individuals.push(own);
        }
        for (at, &one) in individuals.iter().enumerate().take(MAX_POOL) {
            for &other in individuals[..at].iter().filter(|&&it| it != one) {
                offer(
                    &mut self.different,
                    m::DifferentIndividuals(sorted(one, other)),
                );
            }
        }
    }

    /// `C ⊑ ∃R.A ⊓ ∃R.B` suggests `C ⊑ ∀R.(A ⊔ B)`.
    fn close(&mut self, told: &Told, subject: &Subject, role: &Ope<ArcStr>) {
        let values = told.conditions_of(subject).into_iter().filter_map(value);
        let fillers = values
            .filter(|it| told.is_sub_role(it.0, role))
            .map(|it| it.1);
        let (mut classes, mut individuals) = (Vec::new(), Vec::new());
        for filler in most_specific(told, &Vec::from_iter(fillers)) {
            match filler {
                Ce::ObjectOneOf(all) => individuals.extend(all),
                _ => classes.push(filler),
            }
        }
        classes.extend((!individuals.is_empty()).then_some(Ce::ObjectOneOf(individuals)));
        let bce = Box::new(match classes.len() {
            0 => return,
            1 => classes.remove(0),
            _ => Ce::ObjectUnionOf(classes),
        });
        let (subject, ope) = (subject.clone(), role.clone());
        let wanted = Ce::ObjectAllValuesFrom { ope, bce };
        offer(&mut self.only, Inclusion { subject, wanted }.axiom());
    }

    /// Likewise for a data property.
    fn close_data(&mut self, told: &Told, subject: &Subject, property: &m::DataProperty<ArcStr>) {
        let (mut ranges, mut literals) = (Vec::new(), Vec::new());
        for condition in told.conditions_of(subject) {
            match condition {
                Ce::DataSomeValuesFrom { dp, dr } if dp == property => ranges.push(dr.clone()),
                Ce::DataHasValue { dp, l } if dp == property => literals.push(l.clone()),
                _ => {}
            }
        }
        ranges.extend((!literals.is_empty()).then_some(m::DataRange::DataOneOf(literals)));
        let dr = match ranges.len() {
            0 => return,
            1 => ranges.remove(0),
            _ => m::DataRange::DataUnionOf(ranges),
        };
        let (subject, dp) = (subject.clone(), property.clone());
        let wanted = Ce::DataAllValuesFrom { dp, dr };
        offer(&mut self.only, Inclusion { subject, wanted }.axiom());
    }

    /// `D ⊑ A ⊓ ∃R.B` suggests `D ≡ A ⊓ ∃R.B`. A lone superclass is no definition.
    fn define(&mut self, told: &Told, class: &Ce) {
        let Some(iri) = name(class).filter(|it| told.definitions(it).is_empty()) else {
            return;
        };
        let mut conditions = Vec::from_iter(told.own_conditions(iri).iter().copied().cloned());
        conditions.sort_by_key(|it| name(it).is_none());
        let definition = match &conditions[..] {
            [] | [Ce::Class(_)] => return,
            [only] => only.clone(),
            _ => Ce::ObjectIntersectionOf(conditions),
        };
        let axiom = m::EquivalentClasses(vec![class.clone(), definition]);
        offer(&mut self.defined, axiom);
    }

    /// Offers the disjointness of two classes, and of the first's highest ancestor that is not above
    /// the second. The second is lifted likewise if `lifts_both`.
    fn separate(&mut self, told: &Told, [one, other]: [&Ce; 2], lifts_both: bool) {
        let lift = |class, other| {
            let mut above = told.conditions(class).into_iter().rev();
            above.find(|it| name(it).is_some() && !told.is_below(other, it))
        };
        if let Some((high, other_high)) = lift(one, other).zip(lift(other, one)) {
            let other_high = if lifts_both { other_high } else { other };
            for (pool, pair) in self
                .disjoint
                .iter_mut()
                .zip([(high, other_high), (one, other)])
            {
                offer(pool, m::DisjointClasses(sorted(pair.0, pair.1)));
            }
        }
    }
}
