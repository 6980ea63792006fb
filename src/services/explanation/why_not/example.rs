//! A model in which the subject lies outside a class, as the checker has passed it.

use std::collections::{BTreeSet, VecDeque};
use std::time::{Duration, Instant};

use horned_owl::model::{self as m, ArcStr, Individual};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inclusions::not;
use super::told::{Told, name};
use super::{Ce, Inclusion, Subject};
use crate::checker::{Edge, Exhibit, Exhibitor, Extent};
use crate::dl::Class;
use crate::owl::vocabulary::Term;
use crate::owl::{self, Iri, Kind, Statement};
use crate::services::explanation::{Arguer, mentions};
use crate::services::{Services, Settings, Stop};
use crate::translate::Names;

#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub individuals: Vec<Iri>,
    pub classes: Vec<Iri>,
    /// Those of `classes` that no other is told to be below.
    pub types: Vec<Iri>,
    /// Classes of the question that it was made to lack.
    pub lacks: Vec<Iri>,
}

/// The elements are in order of their distance from the first, which is the subject's.
#[derive(Clone, Debug)]
pub(crate) struct Example {
    pub elements: Vec<Element>,
    /// Each with the name of its property, for which its role does not run backwards, unless it
    /// leads to a copy.
    pub edges: Vec<(Edge, Iri)>,
    pub extent: Extent,
}

/// Fresh classes, each below the complement of a class. A label has no negations, so these show
/// where the model had to avoid one.
#[derive(Default)]
struct Marks(Vec<(Iri, Iri)>);

impl Marks {
    /// The class, or its complement, in negation normal form with marks for the negated names.
    fn normal(&mut self, class: &Ce, holds: bool) -> Ce {
        match class {
            Ce::ObjectComplementOf(inner) => self.normal(inner, !holds),
            Ce::ObjectIntersectionOf(all) | Ce::ObjectUnionOf(all) => {
                let all = all.iter().map(|it| self.normal(it, holds)).collect();
                match matches!(class, Ce::ObjectUnionOf(_)) == holds {
                    true => Ce::ObjectUnionOf(all),
                    false => Ce::ObjectIntersectionOf(all),
                }
            }
            Ce::ObjectSomeValuesFrom { ope, bce } | Ce::ObjectAllValuesFrom { ope, bce } => {
                let (ope, bce) = (ope.clone(), Box::new(self.normal(bce, holds)));
                match matches!(class, Ce::ObjectSomeValuesFrom { .. }) == holds {
                    true => Ce::ObjectSomeValuesFrom { ope, bce },
                    false => Ce::ObjectAllValuesFrom { ope, bce },
                }
            }
            _ if holds => class.clone(),
            _ => name(class).map_or(not(class.clone()), |iri| {
                let mark = owl::iri(&format!("urn:glaux:fresh#not{}", self.0.len()));
                self.0.push((mark.clone(), iri.clone()));
                mark.into()
            }),
        }
    }
}

/// How many classes an example is asked to do without, each at the cost of a search.
const MAX_TRIMS: usize = 6;
/// The numbers of unnamed elements with which a finite model is sought, where the first is infinite.
const SIZES: [usize; 5] = [1, 2, 3, 4, 8];
/// Refuting a size can be a pigeonhole problem, and an infinite example is an example too.
const SIZING_PATIENCE: Duration = Duration::from_secs(1);
const SPARE: &str = "urn:glaux:fresh#element";

/// A subject that is to lie outside a class.
#[derive(Clone, Copy)]
struct Breach<'a> {
    statements: &'a [&'a Statement],
    told: &'a Told<'a>,
    subject: &'a Subject,
    part: &'a Ce,
}

impl Example {
    fn size(&self) -> (bool, usize) {
        (self.extent != Extent::Finite, self.elements.len())
    }
}

impl Arguer<'_> {
    /// `None` if no engine gives the checker a model. The first model may have made the subject
    /// many things that it need not be, so it is asked to do without each, unless it then grows.
    pub(super) fn example(
        &self,
        statements: &[&Statement],
        told: &Told,
        subject: &Subject,
        part: &Ce,
    ) -> Result<Option<Example>, Stop> {
        let breach = Breach {
            statements,
            told,
            subject,
            part,
        };
        let Some(mut best) = self.model(breach, &[])? else {
            return Ok(None);
        };
        if best.extent == Extent::Infinite {
            return Ok(Some(self.finite_model(breach)?.unwrap_or(best)));
        }
        let conditions = told.conditions_of(subject);
        let mut chosen = best.elements[0].types.clone();
        chosen.retain(|it| !conditions.contains(&&it.clone().into()));
        if chosen.is_empty() {
            return Ok(Some(best));
        }
        // Subject ⊓ ¬part ⊑ class
        let needs = chosen.iter().map(|class| Inclusion {
            subject: subject.clone(),
            wanted: Ce::ObjectUnionOf(vec![part.clone(), class.clone().into()]),
        });
        let are_needed = self.hold(statements, &Vec::from_iter(needs))?;
        let idle = chosen.into_iter().zip(are_needed.into_iter().flatten());
        let mut shunned = Vec::new();
        for (class, _) in idle.filter(|it| !it.1).take(MAX_TRIMS) {
            shunned.push(class.clone());
            if best.elements[0].classes.contains(&class) {
                match self.model(breach, &shunned)? {
                    Some(other) if other.size() <= best.size() => best = other,
                    _ => _ = shunned.pop(),
                }
            }
        }
        Ok(Some(best))
    }

    /// The tableau never closes a loop through a counted link, so it is told `⊤ ⊑ {a, …, e1, …, en}`.
    fn finite_model(&self, breach: Breach) -> Result<Option<Example>, Stop> {
        let mut named = BTreeSet::new();
        for statement in breach.statements {
            mentions(&statement.component, &mut |kind, iri| {
                named.extend((kind == Kind::NamedIndividual).then(|| iri.clone()));
            });
        }
        let settings = &Settings {
            monitor: (self.settings.monitor).until(Instant::now() + SIZING_PATIENCE),
            ..self.settings.clone()
        };
        for size in SIZES {
            let spare = (0..size).map(|it| owl::iri(&format!("{SPARE}{it}")));
            let all = named.iter().cloned().chain(spare);
            let sup = Ce::ObjectOneOf(all.map(|it| m::NamedIndividual(it).into()).collect());
            let sub = owl::iri(Term::Thing.iri()).into();
            let bound = Statement::from(m::SubClassOf { sub, sup });
            let statements = &[breach.statements, &[&bound]].concat();
            let bounded = Breach {
                statements,
                ..breach
            };
            match (Arguer { settings, ..*self }).model(bounded, &[]) {
                Ok(Some(example)) if example.extent == Extent::Finite => return Ok(Some(example)),
                Ok(_) => {}
                Err(Stop::Interrupted) => break,
                Err(stop) => return Err(stop),
            }
        }
        self.settings.monitor.check()?;
        Ok(None)
    }

    /// One in which the subject also lacks the `shunned` classes.
    fn model(&self, breach: Breach, shunned: &[Iri]) -> Result<Option<Example>, Stop> {
        let Breach {
            statements,
            told,
            subject,
            part,
        } = breach;
        let mut marks = Marks::default();
        let mut types = vec![marks.normal(part, false)];
        types.extend(shunned.iter().map(|it| not(it.clone().into())));
        let focus: Individual<ArcStr> = match subject {
            Subject::Individual(individual) => individual.clone(),
            Subject::Class(class) => {
                types.push(class.clone());
                m::AnonymousIndividual("urn:glaux:fresh#subject".into()).into()
            }
        };
        let types = types
            .into_iter()
            .map(|ce| m::ClassAssertion::new(ce, focus.clone()).into());
        let meanings = marks.0.iter().map(|(mark, class)| {
            let (sub, sup) = (mark.clone().into(), not(class.clone().into()));
            m::SubClassOf { sub, sup }.into()
        });
        let added: Vec<Statement> = types.chain(meanings).collect();
        let mut all = self.translate(statements.iter().copied().chain(&added))?;
        if !all.violations.is_empty() {
            return Ok(None);
        }
        let focus = all.individual(&focus);
        let settings = Settings {
            verify: true,
            ..self.settings.clone()
        };
        let services = Services {
            settings: &settings,
            ..self.services(&all)
        };
        let exhibit = services.ask(&all.kb, |session| {
            let checker = session.knowledge.checker.as_ref();
            let make = || Exhibitor::new(&all.kb, focus).into();
            let exhibitor = checker.map(|it| it.exhibitor.get_or_init(make));
            let is_consistent = session.is_consistent()?;
            Ok(exhibitor
                .filter(|_| is_consistent)
                .and_then(|it| it.last.lock().take()))
        });
        let exhibit = match exhibit {
            Err(Stop::Undecided(_)) => None,
            exhibit => exhibit?,
        };
        let mut is_local = true;
        for statement in statements.iter().copied().chain(&added) {
            let top = Term::TopObjectProperty.iri();
            mentions(&statement.component, &mut |_, iri| {
                is_local &= &**iri != top
            });
        }
        Ok(exhibit.and_then(|exhibit| {
            let order = nearest_first(&exhibit, exhibit.individuals[focus.index()]?, is_local);
            Some(in_names(&exhibit, &order, &all.names, &marks, told))
        }))
    }
}

/// The elements in the order in which a search from `start` meets them, and then the others. If no
/// axiom sees beyond the links, a model needs only those that are linked to an individual.
fn nearest_first(exhibit: &Exhibit, start: usize, is_local: bool) -> Vec<usize> {
    let is_needed = |&x: &usize| !is_local || exhibit.individuals.contains(&Some(x));
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    for first in [start]
        .into_iter()
        .chain((0..exhibit.classes.len()).filter(is_needed))
    {
        let mut pending = VecDeque::from_iter(seen.insert(first).then_some(first));
        while let Some(x) = pending.pop_front() {
            order.push(x);
            let ends = exhibit
                .edges
                .iter()
                .flat_map(|it| [(it.from, it.to), (it.to, it.from)]);
            pending.extend(
                ends.filter(|it| it.0 == x && seen.insert(it.1))
                    .map(|it| it.1),
            );
        }
    }
    order
}

fn in_names(
    exhibit: &Exhibit,
    order: &[usize],
    names: &Names,
    marks: &Marks,
    told: &Told,
) -> Example {
    let places = FxHashMap::from_iter(order.iter().copied().zip(0..));
    let mut elements = Vec::from_iter(order.iter().map(|&x| {
        let mut element = Element::default();
        let classes = exhibit.classes[x].iter().filter(|&&it| it != Class::THING);
        for iri in classes.filter_map(|&it| names.classes.name(it)) {
            match marks.0.iter().find(|it| it.0 == *iri) {
                Some((_, class)) if element.lacks.contains(class) => {}
                Some((_, class)) => element.lacks.push(class.clone()),
                None => element.classes.push(iri.clone()),
            }
        }
        let above = element
            .classes
            .iter()
            .flat_map(|it| told.own_conditions(it));
        let above = FxHashSet::from_iter(above.filter_map(|it| name(it)));
        let is_type = |class: &&Iri| !above.contains(class) || above.len() == element.classes.len();
        element.types = element.classes.iter().filter(is_type).cloned().collect();
        element
    }));
    for (id, individual) in names.individuals.iter() {
        if let (Individual::Named(named), Some(x)) = (individual, exhibit.individuals[id.index()])
            && !named.0.starts_with(SPARE)
        {
            elements[places[&x]].individuals.push(named.0.clone());
        }
    }
    let edges = exhibit
        .edges
        .iter()
        .filter(|it| places.contains_key(&it.from));
    let edges = edges.map(|&edge| {
        let (from, to) = (places[&edge.from], places[&edge.to]);
        match edge.role.is_inverse() && !edge.is_copy {
            true => Edge {
                from: to,
                to: from,
                role: edge.role.inverse(),
                ..edge
            },
            false => Edge { from, to, ..edge },
        }
    });
    let edges = BTreeSet::from_iter(edges).into_iter();
    let edges = edges.filter_map(|it| Some((it, names.roles.name(it.role.forward())?.clone())));
    Example {
        elements,
        edges: edges.collect(),
        extent: exhibit.extent,
    }
}
