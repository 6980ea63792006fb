//! Atoms for data restrictions, and Horn rules that recognise them.
//!
//! There are no data nodes. A node's values are taken to be just enough for its at-least atoms,
//! so a *test* `∃p.D` can hold only on a node with a *need* `≥n q.R` where `q ⊑* p`:
//!
//! ```text
//! R within D:   need ⊑ test
//! R across D:   need ⊑ open,   open ⊑ ≤0 p.D ⊔ test
//! ```
//!
//! By that rule alone, `∃p.xsd:string` would open a choice for every `∃p.{v}`. But `v` can be
//! swapped for a value that nothing names, unless such values are scarce or one of the node's
//! restrictions *favours* `v`: has it in an at-least range, or keeps it out of an at-most range.
//! So a test for literals is opened only where one of them is scarce or favoured.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Normaliser;
use crate::datatypes::{Partition, Ranges, Relation, Relations, Solver, Unsolved};
use crate::dl::DataRestriction::{AtLeast, AtMost};
use crate::dl::{
    Atom, Concept, DataProperties, DataProperty, DataRange, DataRestriction, Meaning, Program,
    Shape,
};
use crate::monitor::{Interrupted, Monitor};

/// `≥n p.D` on the left of an inclusion. Every instance has the atom; if `n` is 1, only they need.
#[derive(Clone, Copy)]
pub(super) struct DataTest {
    n: u32,
    pub property: DataProperty,
    pub range: DataRange,
    pub atom: Atom,
    /// The atom that opens the choice, made when something first implies it.
    open: Option<Atom>,
}

impl DataTest {
    /// Its literals, if it asks for one of some.
    pub fn literals(&self, ranges: &Ranges) -> Option<Vec<DataRange>> {
        Some(ranges.alternatives(self.range))
            .filter(|all| self.n == 1 && all.iter().all(|&one| ranges.is_literal(one)))
    }
}

/// The tests, by what can bear on them.
#[derive(Default)]
struct TestIndex {
    /// Those for literals, by family of properties and by literal.
    by_literal: FxHashMap<(DataProperty, DataRange), SmallVec<[usize; 2]>>,
    /// The others, by property.
    by_property: FxHashMap<DataProperty, Vec<usize>>,
    /// For a property with tests for literals, an atom of the nodes that need other values for it.
    unnamed: FxHashMap<DataProperty, Atom>,
}

/// What is too large to work out here is left to the engines.
fn or_else<T>(result: Result<T, Unsolved>, fallback: T) -> Result<T, Interrupted> {
    match result {
        Ok(value) => Ok(value),
        Err(Unsolved::TooLarge(_)) => Ok(fallback),
        Err(Unsolved::Interrupted) => Err(Interrupted),
    }
}

impl Normaliser<'_> {
    /// An atom that every instance of `≥n p.D` has; it recognises `≥1 p.D` exactly.
    pub(super) fn data_trigger(
        &mut self,
        n: u32,
        property: DataProperty,
        range: DataRange,
    ) -> Atom {
        let atom = self.fresh(Meaning::Plain);
        self.data_tests.push(DataTest {
            n,
            property,
            range,
            atom,
            open: None,
        });
        atom
    }

    /// An atom that demands `≥n p.D`, or its complement.
    pub(super) fn data_restriction(
        &mut self,
        negated: bool,
        n: u32,
        property: DataProperty,
        range: DataRange,
    ) -> Atom {
        self.fresh(Meaning::Data(if negated {
            AtMost(n - 1, property, range)
        } else {
            AtLeast(n, property, range)
        }))
    }

    /// Takes over `⊓body ⊑ ⊔disjuncts` if it can be a Horn rule with an at-most restriction as its
    /// head, where a test would need a choice. One that holds everywhere gets no atom at all.
    pub(super) fn absorb_data_limit(&mut self, body: &[Atom], disjuncts: &[Concept]) -> bool {
        let limit = disjuncts
            .iter()
            .find_map(|&disjunct| match *self.concepts.shape(disjunct) {
                Shape::DataAtLeast(n, property, range)
                    if disjunct.is_negated()
                        && !self.form.data_properties.is_universal(property)
                        && (n > 1 || range != DataRange::ALL && !self.ranges.is_literal(range)) =>
                {
                    Some((disjunct, AtMost(n - 1, property, range)))
                }
                _ => None,
            });
        let Some((limit, restriction)) = limit else {
            return false;
        };
        let others = disjuncts.iter().filter(|&&disjunct| disjunct != limit);
        if !others.clone().all(|&other| self.is_absorbable(!other)) {
            return false;
        }
        let mut body = SmallVec::from(body);
        others.for_each(|&other| self.triggers(!other, &mut body));
        if body.is_empty() {
            self.form.data_properties.add_global(restriction);
        } else {
            let head = self.atom_below(limit);
            self.clause(&body, &[head]);
        }
        true
    }

    /// Adds the rules for the tests, once every restriction has its atom.
    pub(super) fn compile_data(&mut self, monitor: &Monitor) -> Result<(), Interrupted> {
        let mut properties = std::mem::take(&mut self.form.data_properties);
        properties.plenty = self.plenty(&properties);
        let mut solver = Solver::new(self.ranges, &properties, monitor);
        if properties.is_empty(DataProperty::TOP) {
            self.clause(&[], &[]);
        }
        let mut index = self.index_tests(&properties, &mut solver)?;
        self.compile_range_tests(&properties, &index, &solver, monitor)?;
        self.compile_literal_tests(&properties, &mut index, monitor)?;
        self.drop_idle_restrictions(&properties, &mut solver, monitor)?;
        self.form.data_properties = properties;
        Ok(())
    }

    /// Compares each need with each test on a property above its own, by the two rules in the module's
    /// text. The ranges of one family of properties share a partition, so each pair costs a look-up.
    fn compile_range_tests(
        &mut self,
        properties: &DataProperties,
        index: &TestIndex,
        solver: &Solver,
        monitor: &Monitor,
    ) -> Result<(), Interrupted> {
        let tests = |property| {
            let supers = properties.supers(property).iter();
            supers
                .filter_map(|sup| index.by_property.get(sup))
                .flatten()
                .copied()
        };
        let mut needs = Vec::new();
        let mut compared = FxHashMap::<_, Vec<_>>::default();
        for (atom, restriction) in self.data_atoms() {
            if let AtLeast(_, property, range) = restriction
                && tests(property).next().is_some()
            {
                // A literal outside the map says no more than its datatype does.
                let range = self.ranges.datatype_of_unknown(range).unwrap_or(range);
                needs.push((atom, property, range));
                if !self.ranges.is_value(range) {
                    compared
                        .entry(properties.family(property))
                        .or_default()
                        .push(range);
                }
            }
        }
        let tested = index
            .by_property
            .values()
            .flatten()
            .map(|&test| &self.data_tests[test]);
        let globals = properties
            .all_globals()
            .map(|(AtLeast(_, property, range) | AtMost(_, property, range))| (property, range));
        for (property, range) in tested
            .map(|test| (test.property, test.range))
            .chain(globals)
        {
            compared
                .entry(properties.family(property))
                .or_default()
                .push(range);
        }
        needs.sort_by_key(|need| properties.family(need.1));
        for needs in needs.chunk_by(|a, b| properties.family(a.1) == properties.family(b.1)) {
            let among = compared
                .remove(&properties.family(needs[0].1))
                .unwrap_or_default();
            let mut relations = Relations::new(self.ranges, properties, among, monitor)?;
            for &(need, property, range) in needs {
                monitor.check()?;
                for test in tests(property) {
                    let tested = self.data_tests[test];
                    let head = match or_else(
                        relations.of(solver, property, range, tested.range),
                        Relation::Across,
                    )? {
                        Relation::Apart => continue,
                        Relation::Across if tested.n == 1 => self.opening(test, Atom::TOP),
                        _ => tested.atom,
                    };
                    self.clause(&[need], &[head]);
                }
            }
        }
        Ok(())
    }

    /// More than the literals, the needs of one node, the keyed needs of every individual, and the
    /// values that rules compute where those can use a region up.
    fn plenty(&self, properties: &DataProperties) -> u64 {
        let needs = self.form.meanings.iter().map(|meaning| match *meaning {
            Meaning::Data(AtLeast(n, property, range)) if !self.ranges.is_value(range) => {
                let is_keyed = self
                    .form
                    .keys
                    .iter()
                    .any(|key| key.covers(properties, property));
                let nodes = if is_keyed && !self.ranges.is_literal(range) {
                    self.kb.named.len() + 1
                } else {
                    1
                };
                u64::from(n).saturating_mul(nodes as u64)
            }
            _ => 0,
        });
        let is_exclusive = |property| {
            properties.has_rivals(property)
                || self
                    .form
                    .keys
                    .iter()
                    .any(|key| key.covers(properties, property))
        };
        let mut computing = self
            .form
            .swrl
            .rules
            .iter()
            .filter(|rule| !rule.filters.is_empty());
        let computed = match computing.any(|rule| rule.source.written().any(is_exclusive)) {
            true => Program::max_inventions(self.kb.named.len()),
            false => 0,
        };
        needs.fold(
            (self.ranges.size() + computed) as u64 + 1,
            u64::saturating_add,
        )
    }

    pub(super) fn data_atoms(&self) -> Vec<(Atom, DataRestriction)> {
        let meanings = (0..).map(Atom).zip(&self.form.meanings);
        let data = meanings.filter_map(|(atom, meaning)| match *meaning {
            Meaning::Data(restriction) => Some((atom, restriction)),
            _ => None,
        });
        data.collect()
    }

    /// Files each test under what can bear on it. One on a property that has every value depends on no
    /// node, and is decided here.
    fn index_tests(
        &mut self,
        properties: &DataProperties,
        solver: &mut Solver,
    ) -> Result<TestIndex, Interrupted> {
        let mut index = TestIndex::default();
        for test in 0..self.data_tests.len() {
            let DataTest {
                n,
                property,
                range,
                atom,
                ..
            } = self.data_tests[test];
            if properties.is_universal(property) {
                // It holds everywhere or nowhere.
                match or_else(
                    solver.conflict(&[AtMost(n - 1, property, range)]).map(Some),
                    None,
                )? {
                    Some(None) => {}
                    Some(Some(_)) => self.clause(&[], &[atom]),
                    None => {
                        let open = self.opening(test, Atom::TOP);
                        self.clause(&[], &[open]);
                    }
                }
            } else if let Some(literals) = self.data_tests[test].literals(self.ranges) {
                for literal in literals {
                    index
                        .by_literal
                        .entry((properties.family(property), literal))
                        .or_default()
                        .push(test);
                }
                index
                    .unnamed
                    .entry(property)
                    .or_insert_with(|| self.fresh(Meaning::Plain));
            } else {
                index.by_property.entry(property).or_default().push(test);
            }
        }
        Ok(index)
    }

    /// The atom `open`, with `open ⊓ guard ⊑ ≤(n-1) p.D ⊔ test`.
    fn opening(&mut self, test: usize, guard: Atom) -> Atom {
        let DataTest {
            n,
            property,
            range,
            atom,
            open,
        } = self.data_tests[test];
        open.unwrap_or_else(|| {
            let (open, fails) = (
                self.fresh(Meaning::Plain),
                self.data_restriction(true, n, property, range),
            );
            self.clause(&[open, guard], &[fails, atom]);
            *self.data_tests[test].open.insert(open)
        })
    }

    /// The rules for the tests `∃p.{v}`. With `guard` for "needs a value of `p` that is no literal":
    ///
    /// ```text
    /// a need for v itself:                 need ⊑ test
    /// a restriction that favours v:        restriction ⊑ open
    /// v has too few peers to swap with:    guard ⊑ open
    /// in both cases:                       open ⊓ guard ⊑ ≤0 p.{v} ⊔ test
    /// ```
    fn compile_literal_tests(
        &mut self,
        properties: &DataProperties,
        index: &mut TestIndex,
        monitor: &Monitor,
    ) -> Result<(), Interrupted> {
        if index.by_literal.is_empty() {
            return Ok(());
        }
        let mut restrictions = self.data_atoms();
        restrictions.extend(properties.all_globals().map(|global| (Atom::TOP, global)));
        // The properties that have tests for literals and can have values that no literal names.
        let mut guards = FxHashMap::default();
        let mut ranges_by_family = FxHashMap::<_, Vec<_>>::default();
        for &(atom, restriction) in &restrictions {
            let (AtLeast(_, property, range) | AtMost(_, property, range)) = restriction;
            if self.ranges.is_literal(range) {
                continue;
            }
            ranges_by_family
                .entry(properties.family(property))
                .or_default()
                .push(range);
            if matches!(restriction, AtLeast(..)) {
                for (&sup, &guard) in properties
                    .supers(property)
                    .iter()
                    .filter_map(|sup| index.unnamed.get_key_value(sup))
                {
                    self.clause(&[atom], &[guard]);
                    guards.insert(sup, guard);
                }
            }
        }
        for (atom, restriction) in restrictions {
            let (AtLeast(_, property, range) | AtMost(_, property, range)) = restriction;
            let is_need = matches!(restriction, AtLeast(..));
            for literal in self.ranges.literals(if is_need { range } else { !range }) {
                for &test in index
                    .by_literal
                    .get(&(properties.family(property), literal))
                    .into_iter()
                    .flatten()
                {
                    let tested = self.data_tests[test];
                    if is_need && literal == range && properties.includes(property, tested.property)
                    {
                        self.clause(&[atom], &[tested.atom]);
                    } else if let Some(&guard) = guards.get(&tested.property) {
                        let open = self.opening(test, guard);
                        self.clause(&[atom], &[open]);
                    }
                }
            }
        }
        let plenty = properties.plenty;
        let mut partitions = FxHashMap::default();
        for (&(family, literal), tests) in index
            .by_literal
            .iter()
            .filter(|(key, _)| self.ranges.is_value(key.1))
        {
            for &test in tests {
                let Some(&guard) = guards.get(&self.data_tests[test].property) else {
                    continue;
                };
                if let Some(mut by) = ranges_by_family.remove(&family) {
                    by.extend(
                        self.data_tests
                            .iter()
                            .filter(|test| properties.family(test.property) == family)
                            .map(|test| test.range),
                    );
                    partitions.insert(
                        family,
                        or_else(
                            Partition::new(self.ranges, by, plenty, monitor).map(Some),
                            None,
                        )?,
                    );
                }
                if partitions[&family]
                    .as_ref()
                    .is_none_or(|partition| partition.peers(self.ranges, literal) < plenty)
                {
                    let open = self.opening(test, guard);
                    self.clause(&[guard], &[open]);
                }
            }
        }
        Ok(())
    }

    /// Decides, here and once, the restrictions that no other can interfere with, and makes their
    /// atoms plain: those of a family with no key, no watch, no disjointness and no limit but ranges.
    fn drop_idle_restrictions(
        &mut self,
        properties: &DataProperties,
        solver: &mut Solver,
        monitor: &Monitor,
    ) -> Result<(), Interrupted> {
        let atoms = self.data_atoms();
        let mut busy = vec![false; properties.count()];
        let counting = properties
            .all_globals()
            .filter(|global| !matches!(global, AtMost(0, ..)));
        let limits = atoms
            .iter()
            .map(|&(_, restriction)| restriction)
            .chain(counting)
            .filter_map(|restriction| match restriction {
                AtMost(_, property, _) => Some(property),
                AtLeast(..) => None,
            });
        let keyed = self
            .form
            .keys
            .iter()
            .flat_map(|key| key.data_properties.iter().copied());
        let rivals = (0..properties.count())
            .map(DataProperty::at)
            .filter(|&property| properties.has_rivals(property));
        let watched = self.form.swrl.watches.iter().map(|watch| watch.property);
        for property in limits.chain(keyed).chain(rivals).chain(watched) {
            busy[property.index()] = true;
        }
        for (count, (atom, restriction)) in atoms.into_iter().enumerate() {
            if count % 1024 == 0 {
                monitor.check()?;
            }
            let (AtLeast(_, property, _) | AtMost(_, property, _)) = restriction;
            let is_idle = properties.is_universal(property)
                || properties
                    .supers(property)
                    .iter()
                    .all(|sup| !busy[sup.index()]);
            if is_idle
                && let Some(conflict) = or_else(solver.conflict(&[restriction]).map(Some), None)?
            {
                self.form.meanings[atom.index()] = Meaning::Plain;
                if conflict.is_some() {
                    self.clause(&[atom], &[]);
                }
            }
        }
        Ok(())
    }
}
