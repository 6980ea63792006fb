//! The parts of the normal form that are no clauses: data properties and keys.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Argument, Atom, Axiom, DataProperty, DataRange, KnowledgeBase, Role, Rule, RuleAtom};

/// Two nodes that have the atom are one node if they share a value of each kind listed here.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    /// Only named individuals get it.
    pub atom: Atom,
    /// Simple roles, whose values are the neighbours that have `named`.
    pub roles: Vec<Role>,
    pub named: Atom,
    /// For each other role `R`, the atoms `∃R.{c}` of all named `c`, in order.
    pub markers: Vec<Box<[Atom]>>,
    pub data_properties: Vec<DataProperty>,
}

impl Key {
    /// Whether the values of `property` are values of one of this key's.
    pub fn covers(&self, properties: &DataProperties, property: DataProperty) -> bool {
        self.data_properties
            .iter()
            .any(|&own| properties.includes(property, own))
    }
}

/// The hierarchy and the disjointness of data properties, and the limits that hold on every node.
///
/// A property is *universal* if it includes the top property, and so gives every node every
/// value. It is *empty* if it is included in the bottom property or in two disjoint ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct DataProperties {
    /// For each property, those that include it, in order: itself and the universal ones too.
    supers: Vec<Box<[DataProperty]>>,
    /// For each property, its supers' places in disjointness axioms, as (axiom, position), in order.
    places: Vec<Box<[(usize, usize)]>>,
    empty: Vec<bool>,
    families: Vec<DataProperty>,
    /// By property: its ranges, its functionality, and any other at-most restriction on `⊤`.
    globals: Vec<Vec<DataRestriction>>,
    /// A set of this many values cannot run out: each node can take from it what it needs, without
    /// taking a value that a literal names or that another node has for a key.
    pub plenty: u64,
}

impl DataProperties {
    /// Closes the inclusions. A *place* is a position in a disjointness axiom, and a property has those
    /// of its super-properties, so one with two places in one axiom is empty. Properties that an
    /// inclusion or a disjointness connects form a family.
    pub fn new(count: usize, axioms: &[Axiom]) -> Self {
        let (mut told, mut own_places) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut related = vec![Vec::new(); count];
        let mut relate = |p: DataProperty, q: DataProperty| {
            related[p.index()].push(q);
            related[q.index()].push(p);
        };
        for (index, axiom) in axioms.iter().enumerate() {
            match axiom {
                &Axiom::SubData(sub, sup)
                    if sup != DataProperty::TOP && sub != DataProperty::BOTTOM =>
                {
                    told[sub.index()].push(sup);
                    relate(sub, sup);
                }
                Axiom::DisjointData(members) => {
                    for (position, &member) in members.iter().enumerate() {
                        own_places[member.index()].push((index, position));
                        relate(member, members[0]);
                    }
                }
                _ => {}
            }
        }
        let all = || (0..count).map(DataProperty::at);
        let mut seen_from = vec![None; count];
        let supers: Vec<_> = all()
            .map(|p| reach(&told, p, &[p, DataProperty::TOP], &mut seen_from))
            .collect();
        let places: Vec<Box<[_]>> = (supers.iter())
            .map(|supers| {
                let mut places: Vec<_> = supers
                    .iter()
                    .flat_map(|p| &own_places[p.index()])
                    .copied()
                    .collect();
                places.sort_unstable();
                places.into()
            })
            .collect();
        let empty = (supers.iter().zip(&places)).map(|(supers, places)| {
            supers.contains(&DataProperty::BOTTOM)
                || places.windows(2).any(|pair| pair[0].0 == pair[1].0)
        });
        let mut families = vec![None; count];
        for p in all() {
            if families[p.index()].is_none() {
                reach(&related, p, &[p], &mut families);
            }
        }
        Self {
            empty: empty.collect(),
            supers,
            places,
            plenty: u64::MAX,
            globals: vec![Vec::new(); count],
            families: families.into_iter().flatten().collect(),
        }
    }

    pub fn add_global(&mut self, limit: DataRestriction) {
        self.globals[limit.property().index()].push(limit);
    }

    /// The limits that hold everywhere and bear on the values of `property`.
    pub fn globals(&self, property: DataProperty) -> impl Iterator<Item = DataRestriction> {
        self.supers(property)
            .iter()
            .flat_map(|sup| &self.globals[sup.index()])
            .copied()
    }

    pub fn all_globals(&self) -> impl Iterator<Item = DataRestriction> {
        self.globals.iter().flatten().copied()
    }

    pub fn count(&self) -> usize {
        self.supers.len()
    }

    pub fn supers(&self, property: DataProperty) -> &[DataProperty] {
        &self.supers[property.index()]
    }

    /// `sub ⊑* sup`
    pub fn includes(&self, sub: DataProperty, sup: DataProperty) -> bool {
        sub == sup || self.supers(sub).binary_search(&sup).is_ok()
    }

    pub fn is_universal(&self, property: DataProperty) -> bool {
        self.includes(DataProperty::TOP, property)
    }

    pub fn is_empty(&self, property: DataProperty) -> bool {
        self.empty[property.index()]
    }

    /// Whether some property is disjoint from this one.
    pub fn has_rivals(&self, property: DataProperty) -> bool {
        !self.places[property.index()].is_empty()
    }

    /// Whether two properties that are not empty can share no value at a node.
    pub fn are_disjoint(&self, p: DataProperty, q: DataProperty) -> bool {
        let others = &self.places[q.index()];
        self.places[p.index()].iter().any(|&(axiom, position)| {
            let found = others.binary_search_by_key(&axiom, |place| place.0);
            found.is_ok_and(|index| others[index].1 != position)
        })
    }

    /// The first of the properties that axioms connect with this one. Restrictions on properties
    /// of different families have no bearing on each other.
    pub fn family(&self, property: DataProperty) -> DataProperty {
        self.families[property.index()]
    }

    /// Whether a value that the rule computes can come back to its body. Only such a rule can go
    /// on for ever. A limit can make the properties of one family share values, so those count as one.
    pub fn is_inventive(&self, rule: &Rule, kb: &KnowledgeBase) -> bool {
        let is_computed = |atom: &&RuleAtom| {
            let output = Argument::Output(atom.variables()[1]);
            (rule.filters.iter()).any(|filter| filter.arguments.contains(&output))
        };
        let computed = rule.head.iter().filter(is_computed);
        let mut pending = Vec::from_iter(computed.filter_map(RuleAtom::data_property));
        let mut reached = FxHashSet::default();
        while let Some(family) = pending.pop().map(|it| self.family(it)) {
            if reached.insert(family) {
                let reads = |it: &&Arc<Rule>| it.read().any(|it| self.family(it) == family);
                pending.extend(kb.rules().filter(reads).flat_map(|it| it.written()));
            }
        }
        rule.read().any(|it| reached.contains(&self.family(it)))
    }
}

/// What `edges` lead to from `starts`, in order; each is marked with `mark`.
fn reach(
    edges: &[Vec<DataProperty>],
    mark: DataProperty,
    starts: &[DataProperty],
    marks: &mut [Option<DataProperty>],
) -> Box<[DataProperty]> {
    let (mut found, mut pending) = (Vec::new(), starts.to_vec());
    while let Some(property) = pending.pop() {
        if marks[property.index()].replace(mark) != Some(mark) {
            found.push(property);
            pending.extend(&edges[property.index()]);
        }
    }
    found.sort_unstable();
    found.into()
}

/// A constraint on one node's data values. `∀p.D` is `≤0 p.¬D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum DataRestriction {
    AtLeast(u32, DataProperty, DataRange),
    AtMost(u32, DataProperty, DataRange),
}

impl DataRestriction {
    pub fn property(self) -> DataProperty {
        let (Self::AtLeast(_, property, _) | Self::AtMost(_, property, _)) = self;
        property
    }
}
