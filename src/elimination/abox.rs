//! The individuals: one search decides their labels, the edges between them and which are the same.
//!
//! Rules are instantiated only where the facts found so far break them.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Elimination;
use super::facts::{Fact, Place, Rule, Rules};
use super::goals::Hypotheses;
use super::graph::NodeId;
use super::search::{Context, Search};
use super::site::{Neighbour, Site};
use crate::dl::{Assertions, Atom, Individual, Meaning, Role};
use crate::monitor::Stop;

/// The facts about one individual, kept in step with the search.
#[derive(Clone, Default)]
pub(super) struct Element {
    /// Sorted.
    pub label: Vec<Atom>,
    edges: BTreeMap<Place, Vec<Role>>,
    same: Vec<Place>,
    /// The lists of different individuals that it is in.
    different: Vec<usize>,
    pub children: Vec<NodeId>,
}

pub(super) struct Abox {
    pub search: Search,
    pub elements: Vec<Element>,
    /// The individuals that may break a rule.
    unchecked: BTreeSet<Place>,
    /// The individuals whose children may be out of date.
    unplaced: BTreeSet<Place>,
}

fn toggle<T: Ord>(sorted: &mut Vec<T>, item: T, present: bool) {
    match (sorted.binary_search(&item), present) {
        (Err(at), true) => sorted.insert(at, item),
        (Ok(at), false) => _ = sorted.remove(at),
        _ => {}
    }
}

impl Abox {
    pub fn new(assertions: &Assertions) -> Self {
        let mut search = Search::default();
        let mut elements = vec![Element::default(); assertions.individual_count];
        let everyone = (0..elements.len()).map(|index| (Individual::at(index), Atom::TOP));
        for (individual, atom) in everyone.chain(assertions.instances.iter().copied()) {
            search.assume(Fact::Has(Place::of(individual), atom), true);
        }
        for &(from, role, to) in &assertions.links {
            search.assume(Fact::edge(Place::of(from), role, Place::of(to)), true);
        }
        for &(one, other) in assertions.same.iter().filter(|(one, other)| one != other) {
            search.assume(Fact::same(Place::of(one), Place::of(other)), true);
        }
        for (list, members) in assertions.different.iter().enumerate() {
            for member in members {
                let lists = &mut elements[member.index()].different;
                if lists.last() == Some(&list) {
                    search.add(Rule::default());
                }
                lists.push(list);
            }
        }
        Self {
            search,
            elements,
            unchecked: BTreeSet::new(),
            unplaced: BTreeSet::new(),
        }
    }

    /// Has every individual looked at again.
    pub fn reopen(&mut self) {
        self.unchecked
            .extend((0..self.elements.len()).map(|index| Place::of(Individual::at(index))));
    }

    /// Has the children found again of each individual that has lost one.
    pub fn replace_children(&mut self, lost: impl Fn(NodeId) -> bool) {
        for (index, element) in self.elements.iter().enumerate() {
            if element.children.iter().any(|&child| lost(child)) {
                self.unplaced.insert(Place::of(Individual::at(index)));
            }
        }
    }

    /// Whether individuals that are not the same have `atom`.
    pub fn has_several(&self, atom: Atom) -> bool {
        let mut bearers = self
            .elements
            .iter()
            .filter(|element| element.label.binary_search(&atom).is_ok());
        bearers
            .next()
            .is_some_and(|first| bearers.count() > first.same.len())
    }

    fn follow_search(&mut self) {
        let mut touched = BTreeSet::new();
        for (fact, holds) in self.search.changes.drain(..) {
            touched.extend(fact.places());
            match fact {
                Fact::Has(place, atom) => {
                    toggle(&mut self.elements[place.index()].label, atom, holds)
                }
                Fact::Edge(from, role, to) => {
                    for (from, role, to) in [(from, role, to), (to, role.inverse(), from)] {
                        toggle(
                            self.elements[from.index()].edges.entry(to).or_default(),
                            role,
                            holds,
                        );
                    }
                }
                Fact::Same(one, other) => {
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
    fn check_equals(&self, place: Place, broken: &mut Vec<Rule>) {
        let element = &self.elements[place.index()];
        for &equal in &element.same {
            let same = Fact::same(place, equal);
            if self.elements[equal.index()]
                .different
                .iter()
                .any(|l| element.different.contains(l))
            {
                broken.push(Rule::new([same], []));
            }
            let atoms = element.label.iter().map(|&atom| Fact::centre(atom));
            let edges = element.edges.iter().flat_map(|(&to, roles)| {
                roles
                    .iter()
                    .map(move |&role| Fact::edge(Place::CENTRE, role, to))
            });
            let others = element.same.iter().filter(|&&other| other != equal);
            for fact in atoms
                .chain(edges)
                .chain(others.map(|&other| Fact::same(Place::CENTRE, other)))
            {
                if !self.search.holds(fact.at(equal)) {
                    broken.push(Rule::new([same, fact.at(place)], [fact.at(equal)]));
                }
            }
        }
    }
}

impl Elimination {
    /// Brings the individuals to a state in which none breaks a rule and each has children that are
    /// not refuted. Says whether there is one.
    pub(super) fn complete(&mut self, abox: &mut Abox) -> Result<bool, Stop> {
        let no_rules = Rules::default();
        loop {
            let context = Context {
                rules: &no_rules,
                given: &|_| None,
                monitor: &self.monitor,
            };
            if abox.search.run(&context)?.is_err() {
                return Ok(false);
            }
            abox.follow_search();
            let mut broken = Vec::new();
            for place in std::mem::take(&mut abox.unchecked) {
                self.monitor.check()?;
                let faults = self.check_individual(abox, place)?;
                if !faults.is_empty() {
                    abox.unchecked.insert(place);
                }
                abox.unplaced.insert(place);
                broken.extend(faults);
            }
            if broken.is_empty() {
                if self.update_memory(abox) {
                    abox.reopen();
                    continue;
                }
                broken = self.place_children(abox)?;
            }
            if broken.is_empty() {
                broken.extend(self.onward_cycle(abox));
            }
            if broken.is_empty() {
                return Ok(true);
            }
            broken
                .iter_mut()
                .for_each(|rule| self.theory.order_head(rule));
            broken
                .into_iter()
                .rev()
                .for_each(|rule| abox.search.add(rule));
        }
    }

    fn check_individual(&mut self, abox: &Abox, place: Place) -> Result<Vec<Rule>, Stop> {
        let mut broken = Vec::new();
        abox.check_equals(place, &mut broken);
        let holds = |fact: &Fact| abox.search.holds(fact.at(place));
        for &atom in &abox.elements[place.index()].label {
            let trigger = Fact::centre(atom);
            for rule in self.theory.rules.with(trigger) {
                if rule.body.iter().find(|fact| fact.is_central()) == Some(&trigger)
                    && rule.body.iter().all(holds)
                    && !rule.head.iter().any(holds)
                    && !rule
                        .facts()
                        .any(|fact| fact.places().contains(&Place::PARENT))
                {
                    let at = |fact: &Fact| fact.at(place);
                    broken.push(Rule::new(
                        rule.body.iter().map(at),
                        rule.head.iter().map(at),
                    ));
                }
            }
            let named = |atom| match self.theory.meaning(atom) {
                Meaning::Nominal(individual) => Some(Place::of(individual)),
                _ => None,
            };
            // {o}(a) gives a = o, and ∃R.{o}(a) gives R(a, o), which needs no copy of o.
            let implied = match self.theory.meaning(atom) {
                Meaning::AtLeast(bound) => {
                    named(bound.filler).map(|to| Fact::edge(place, bound.role, to))
                }
                _ => named(atom)
                    .filter(|&other| other != place)
                    .map(|other| Fact::same(place, other)),
            };
            broken.extend(
                implied
                    .filter(|fact| !holds(fact))
                    .map(|fact| Rule::new([trigger.at(place)], [fact])),
            );
        }
        if broken.is_empty() {
            self.faults(&abox.site(place))
        } else {
            Ok(broken)
        }
    }

    /// Stores the nominals' labels. If one has changed, or types have, the requests start afresh.
    fn update_memory(&mut self, abox: &Abox) -> bool {
        let mut changed = std::mem::take(&mut self.outdated);
        for nominal in self.nominals.iter().filter(|_| !abox.elements.is_empty()) {
            let (stored, label) = (
                &mut self.memory[nominal.index()],
                &abox.elements[nominal.index()].label,
            );
            if stored != label {
                stored.clone_from(label);
                changed = true;
            }
        }
        if changed {
            self.graph = Default::default();
        }
        changed
    }

    fn place_children(&mut self, abox: &mut Abox) -> Result<Vec<Rule>, Stop> {
        let mut broken = Vec::new();
        for place in std::mem::take(&mut abox.unplaced) {
            match self.children(&abox.site(place), &mut Hypotheses::default())? {
                Ok(children) => abox.elements[place.index()].children = children,
                Err(rules) => {
                    abox.unplaced.insert(place);
                    broken.extend(rules);
                }
            }
        }
        Ok(broken)
    }

    /// A cycle of individuals along one goal's onward role.
    fn onward_cycle(&self, abox: &Abox) -> Option<Rule> {
        let mut next: FxHashMap<(Place, Role), Vec<Place>> = FxHashMap::default();
        for fact in abox.search.facts() {
            if let Fact::Edge(from, role, to) = fact
                && self.theory.is_onward(role)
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
                    return Some(Rule::new(
                        cycle.map(|pair| Fact::edge(pair[0], role, pair[1])),
                        [],
                    ));
                }
            }
        }
        None
    }
}
