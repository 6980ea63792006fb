//! The individuals: one search decides their labels, the edges between them and which are the same.
//!
//! Sequents are instantiated only where the propositions found so far break them.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Constraints;
use super::element::Element;
use super::graph::Graph;
use super::hypotheses::Hypotheses;
use super::propositions::{Place, Proposition, Sequent, Sequents};
use super::search::{Background, Search};
use super::site::{Neighbour, Site};
use super::spares::Size;
use super::theory::Theory;
use super::{children, keys, spares, swrl};
use crate::dl::{Assertions, Atom, Individual, Meaning, NormalForm, Role, Test};
use crate::monitor::{Monitor, Stop};

pub(super) struct Abox {
    pub search: Search,
    pub elements: Vec<Element>,
    /// The individuals that may break a sequent.
    unchecked: BTreeSet<Place>,
    /// The individuals whose children may be out of date.
    unplaced: BTreeSet<Place>,
    /// In a search for a small model, how many more demands may fail.
    patience: Option<usize>,
}

fn toggle<T: Ord>(sorted: &mut Vec<T>, item: T, present: bool) {
    match (sorted.binary_search(&item), present) {
        (Err(at), true) => sorted.insert(at, item),
        (Ok(at), false) => _ = sorted.remove(at),
        _ => {}
    }
}

impl Abox {
    /// With a `size`, it is for a search for a small model.
    pub fn new(assertions: &Assertions, size: Option<Size>) -> Self {
        let mut search = Search::default();
        let mut elements =
            vec![Element::default(); assertions.individual_count + size.map_or(0, |it| it.spares)];
        let everyone = (0..elements.len()).map(|index| (Individual::at(index), Atom::TOP));
        for (individual, atom) in everyone.chain(assertions.instances.iter().copied()) {
            search.assume(Proposition::Has(Place::of(individual), atom), true);
        }
        for &(from, role, to) in &assertions.links {
            search.assume(
                Proposition::edge(Place::of(from), role, Place::of(to)),
                true,
            );
        }
        for &(one, other) in assertions.same.iter().filter(|(one, other)| one != other) {
            search.assume(Proposition::same(Place::of(one), Place::of(other)), true);
        }
        for (list, members) in assertions.different.iter().enumerate() {
            for member in members {
                let lists = &mut elements[member.index()].different;
                if lists.last() == Some(&list) {
                    search.add(Sequent::default());
                }
                lists.push(list);
            }
        }
        Self {
            search,
            patience: size.map(|it| it.patience(elements.len())),
            elements,
            unchecked: BTreeSet::new(),
            unplaced: BTreeSet::new(),
        }
    }

    /// Adds what the test assumes of individuals. Says whether that denies no assertion.
    pub fn assume(&mut self, test: Test, form: &NormalForm) -> bool {
        let has = |individual, atom| Proposition::Has(Place::of(individual), atom);
        if let Some(avoided) = test.observed {
            for individual in (0..form.assertions.individual_count).map(Individual::at) {
                self.search.assume(has(individual, form.observer), true);
                for class in avoided.get(individual.index()).into_iter().flatten() {
                    self.search.avoid(has(individual, class.atom()));
                }
            }
        }
        if let Some(individual) = test.individual {
            for (atom, holds) in test.literals() {
                if !holds && self.search.holds(has(individual, atom)) {
                    return false;
                }
                self.search.assume(has(individual, atom), holds);
            }
        }
        true
    }

    /// Has every individual looked at again.
    fn reopen(&mut self) {
        self.unchecked
            .extend((0..self.elements.len()).map(|index| Place::of(Individual::at(index))));
    }

    /// Has the children found again of each individual that has lost one.
    pub fn replace_children(&mut self, graph: &Graph) {
        for (index, element) in self.elements.iter().enumerate() {
            if element
                .children
                .iter()
                .any(|child| graph.is_refuted(child.0))
            {
                self.unplaced.insert(Place::of(Individual::at(index)));
            }
        }
    }

    /// Whether individuals that are not the same have `atom`.
    pub fn has_several(&self, atom: Atom) -> bool {
        let mut bearers = self.elements.iter().filter(|element| element.has(atom));
        bearers
            .next()
            .is_some_and(|first| bearers.count() > first.same.len())
    }

    fn follow_search(&mut self) {
        let mut touched = BTreeSet::new();
        for (proposition, holds) in self.search.changes.drain(..) {
            touched.extend(proposition.places());
            match proposition {
                Proposition::Has(place, atom) => {
                    toggle(&mut self.elements[place.index()].label, atom, holds)
                }
                Proposition::Edge(from, role, to) => {
                    for (from, role, to) in [(from, role, to), (to, role.inverse(), from)] {
                        toggle(
                            self.elements[from.index()].edges.entry(to).or_default(),
                            role,
                            holds,
                        );
                    }
                }
                Proposition::Same(one, other) => {
                    toggle(&mut self.elements[one.index()].same, other, holds);
                    toggle(&mut self.elements[other.index()].same, one, holds);
                }
            }
        }
        for place in touched {
            let element = &self.elements[place.index()];
            self.unchecked
                .extend(element.edges.keys().chain(&element.same).chain([&place]));
        }
    }

    /// An individual's neighbours, one of each set of equals.
    fn site(&self, place: Place) -> Site<'_> {
        let edges = &self.elements[place.index()].edges;
        let mut taken = FxHashSet::default();
        let mut neighbours = Vec::new();
        let others = edges
            .iter()
            .filter(|(_, roles)| !roles.is_empty())
            .map(|(other, _)| other);
        for &other in [&place].into_iter().chain(others) {
            if taken.insert(other) {
                let Element { label, same, .. } = &self.elements[other.index()];
                taken.extend(same);
                let roles = edges.get(&other).map_or(&[][..], Vec::as_slice);
                neighbours.push(Neighbour {
                    place: other,
                    roles,
                    label,
                });
            }
        }
        Site { neighbours }
    }

    /// Equal individuals share their atoms, edges and equals, and are in no list of different ones.
    fn check_equals(&self, place: Place, broken: &mut Vec<Sequent>) {
        let element = &self.elements[place.index()];
        for &equal in &element.same {
            let same = Proposition::same(place, equal);
            if self.elements[equal.index()]
                .different
                .iter()
                .any(|l| element.different.contains(l))
            {
                broken.push(Sequent::new([same], []));
            }
            let atoms = element.label.iter().map(|&atom| Proposition::centre(atom));
            let edges = element.edges.iter().flat_map(|(&to, roles)| {
                roles
                    .iter()
                    .map(move |&role| Proposition::edge(Place::CENTRE, role, to))
            });
            let others = element.same.iter().filter(|&&other| other != equal);
            for proposition in atoms
                .chain(edges)
                .chain(others.map(|&other| Proposition::same(Place::CENTRE, other)))
            {
                if !self.search.holds(proposition.at(equal)) {
                    broken.push(Sequent::new(
                        [same, proposition.at(place)],
                        [proposition.at(equal)],
                    ));
                }
            }
        }
    }

    /// Brings the individuals to a state in which none breaks a sequent and each has children that are
    /// not refuted. Says whether there is one.
    ///
    /// The cheap checks come first, and the search resumes as soon as one finds broken sequents.
    pub fn complete(
        &mut self,
        graph: &mut Graph,
        constraints: &mut Constraints,
        monitor: &Monitor,
    ) -> Result<bool, Stop> {
        let background = Background {
            sequents: &Sequents::default(),
            given: &|_| None,
            monitor,
        };
        loop {
            if self.patience == Some(0) || self.search.run(&background)?.is_err() {
                return Ok(false);
            }
            self.follow_search();
            let mut broken = Vec::new();
            for place in std::mem::take(&mut self.unchecked) {
                monitor.check()?;
                let mut faults = self.check_label(place, &constraints.theory);
                if faults.is_empty() {
                    faults = constraints.faults(&self.site(place), monitor)?;
                }
                if !faults.is_empty() {
                    self.unchecked.insert(place);
                }
                self.unplaced.insert(place);
                broken.extend(faults);
            }
            if broken.is_empty() {
                broken = keys::faults(&self.elements, constraints);
            }
            if broken.is_empty() {
                let holds = |proposition| self.search.holds(proposition);
                broken = swrl::faults(&self.elements, holds, constraints, monitor)?;
            }
            if broken.is_empty() {
                if self.update_memory(graph, constraints) {
                    self.reopen();
                    continue;
                }
                broken = self.place_children(graph, &constraints.theory, monitor)?;
            }
            if broken.is_empty() {
                broken.extend(self.onward_cycle(&constraints.theory));
            }
            if broken.is_empty() {
                return Ok(true);
            }
            broken
                .iter_mut()
                .for_each(|sequent| constraints.theory.order_head(sequent));
            broken
                .into_iter()
                .rev()
                .for_each(|sequent| self.search.add(sequent));
        }
    }

    /// The sequents of the theory, and those of equality, that an individual breaks.
    fn check_label(&self, place: Place, theory: &Theory) -> Vec<Sequent> {
        let mut broken = Vec::new();
        self.check_equals(place, &mut broken);
        let holds = |proposition: &Proposition| self.search.holds(proposition.at(place));
        let sequents = if self.patience.is_some() {
            &theory.clauses
        } else {
            &theory.sequents
        };
        for &atom in &self.elements[place.index()].label {
            let trigger = Proposition::centre(atom);
            for sequent in sequents.with(trigger) {
                if sequent
                    .body
                    .iter()
                    .find(|proposition| proposition.is_central())
                    == Some(&trigger)
                    && sequent.body.iter().all(holds)
                    && !sequent.head.iter().any(holds)
                    && !sequent
                        .propositions()
                        .any(|proposition| proposition.places().contains(&Place::PARENT))
                {
                    let at = |proposition: &Proposition| proposition.at(place);
                    broken.push(Sequent::new(
                        sequent.body.iter().map(at),
                        sequent.head.iter().map(at),
                    ));
                }
            }
            let named = |atom| match theory.meaning(atom) {
                Meaning::Nominal(individual) => Some(Place::of(individual)),
                _ => None,
            };
            // {o}(a) gives a = o, and ∃R.{o}(a) gives R(a, o), which needs no copy of o.
            let implied = match theory.meaning(atom) {
                Meaning::AtLeast(bound) => {
                    named(bound.filler).map(|to| Proposition::edge(place, bound.role, to))
                }
                _ => named(atom)
                    .filter(|&other| other != place)
                    .map(|other| Proposition::same(place, other)),
            };
            broken.extend(
                implied
                    .filter(|proposition| !holds(proposition))
                    .map(|proposition| Sequent::new([trigger.at(place)], [proposition])),
            );
        }
        broken
    }

    /// Stores the nominals' labels. If one has changed, or types have, the requests start afresh.
    fn update_memory(&self, graph: &mut Graph, constraints: &mut Constraints) -> bool {
        let label = |nominal: Individual| &self.elements[nominal.index()].label[..];
        let has_changed = !self.elements.is_empty() && graph.memory.store(label);
        let is_stale = std::mem::take(&mut constraints.jumps.outdated) || has_changed;
        if is_stale {
            graph.clear();
        }
        is_stale
    }

    fn place_children(
        &mut self,
        graph: &mut Graph,
        theory: &Theory,
        monitor: &Monitor,
    ) -> Result<Vec<Sequent>, Stop> {
        let mut broken = Vec::new();
        for place in std::mem::take(&mut self.unplaced) {
            let site = self.site(place);
            match children::find(&site, theory, graph, &mut Hypotheses::default(), monitor)? {
                Ok(children) => self.elements[place.index()].children = children,
                Err(mut sequents) => {
                    if let Some(patience) = self.patience {
                        let offer = |it| spares::offer(it, &site, &self.elements, theory);
                        sequents.iter_mut().for_each(offer);
                        self.patience = Some(patience.saturating_sub(sequents.len()));
                    }
                    self.unplaced.insert(place);
                    broken.extend(sequents);
                }
            }
        }
        Ok(broken)
    }

    /// A cycle of individuals along one goal's onward role.
    fn onward_cycle(&self, theory: &Theory) -> Option<Sequent> {
        let mut next: FxHashMap<(Place, Role), Vec<Place>> = FxHashMap::default();
        for proposition in self.search.propositions() {
            if let Proposition::Edge(from, role, to) = proposition
                && theory.is_onward(role)
            {
                next.entry((from, role)).or_default().push(to);
            }
        }
        let starts: Vec<_> = next.keys().copied().collect();
        for (start, role) in starts {
            let (mut path, mut on_path) = (vec![start], FxHashSet::from_iter([start]));
            while let Some(&last) = path.last() {
                let Some(to) = next.get_mut(&(last, role)).and_then(Vec::pop) else {
                    on_path.remove(&last);
                    path.pop();
                    continue;
                };
                path.push(to);
                if !on_path.insert(to) {
                    let cycle = path.windows(2).skip_while(|pair| pair[0] != to);
                    return Some(Sequent::new(
                        cycle.map(|pair| Proposition::edge(pair[0], role, pair[1])),
                        [],
                    ));
                }
            }
        }
        None
    }
}
