//! The table of data ranges: Boolean combinations of tests on one value.
//!
//! Complement is a bit of the identifier, as negation is for concepts. Literals with the same
//! value get the same singleton; other ranges with the same members may get different identifiers.

use std::hash::BuildHasher;
use std::ops::Not;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::automaton::Automaton;
use super::duration::DurationBound;
use super::region::Region;
use super::value::{Kind, Kinds, Span, Value};
use crate::dl::DataRange;

impl DataRange {
    /// `rdfs:Literal`, the whole data domain.
    pub const ALL: Self = Self(0);
    pub const EMPTY: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// This range or its complement, whichever is not negated.
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }
}

impl Not for DataRange {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A range that is not negated.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    All,
    Value(Value),
    /// Two or more [`Node::Value`]s, sorted.
    OneOf(Box<[DataRange]>),
    Span(Box<Span>),
    /// The strings, tagged or not, and the URIs that the automaton accepts.
    Pattern(Arc<Automaton>),
    /// The tagged strings whose tag it accepts.
    Language(Arc<Automaton>),
    /// The mixed durations beyond a bound.
    Durations(Box<DurationBound>),
    /// A datatype or a facet outside the map.
    Foreign(Box<str>),
    /// The one value, within this range, of a literal whose datatype is outside the map.
    Unknown(DataRange, Box<str>),
    /// The number of tests in it when written out, and two or more sorted parts.
    And(u32, Box<[DataRange]>),
}

/// What a range is tested on.
#[derive(Clone, Copy)]
pub(super) enum Sample<'a> {
    /// The value of this singleton.
    Value(DataRange),
    /// Any value of a region of a partition by this range and others.
    Region(&'a Region),
    /// A value that has no singleton.
    Unnamed(&'a Node),
}

impl<'a> Sample<'a> {
    pub fn region(self) -> Option<&'a Region> {
        match self {
            Self::Value(_) | Self::Unnamed(_) => None,
            Self::Region(region) => Some(region),
        }
    }
}

/// What each [`DataRange`] holds. Clones share their table until one of them adds to it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranges {
    table: Arc<Table>,
    pub(super) automata: FxHashMap<Box<str>, Arc<Automaton>>,
}

#[derive(Clone, Debug, Default)]
struct Table {
    /// Every node but [`Node::All`], which comes before them.
    nodes: Vec<Node>,
    by_node: HashTable<u32>,
    /// Some node is outside the map.
    has_foreign: bool,
}

impl Ranges {
    /// An upper bound on the number of values that have a singleton.
    pub fn size(&self) -> usize {
        self.table.nodes.len()
    }

    /// The node of `range`, or of its complement if it is negated.
    pub(super) fn node(&self, range: DataRange) -> &Node {
        (range.index() / 2)
            .checked_sub(1)
            .map_or(&Node::All, |index| &self.table.nodes[index])
    }

    pub(super) fn value(&self, range: DataRange) -> Option<&Value> {
        match self.node(range) {
            Node::Value(value) if !range.is_negated() => Some(value),
            _ => None,
        }
    }

    /// Whether `range` is the singleton of a known value.
    pub fn is_value(&self, range: DataRange) -> bool {
        self.value(range).is_some()
    }

    /// Whether `range` is the singleton of a literal, of a datatype in the map or outside it.
    pub fn is_literal(&self, range: DataRange) -> bool {
        !range.is_negated() && matches!(self.node(range), Node::Value(_) | Node::Unknown(..))
    }

    /// Whether this is a known value that lies in `range`, whatever the unknown datatypes are.
    pub fn contains(&self, range: DataRange, value: DataRange) -> bool {
        self.is_value(value) && !self.may_hold(!range, Sample::Value(value), &[])
    }

    /// The datatype of a literal outside the map.
    pub fn datatype_of_unknown(&self, range: DataRange) -> Option<DataRange> {
        match *self.node(range) {
            Node::Unknown(datatype, _) if !range.is_negated() => Some(datatype),
            _ => None,
        }
    }

    pub(super) fn find(&self, node: &Node) -> Option<DataRange> {
        let hash = FxBuildHasher.hash_one(node);
        let index = self
            .table
            .by_node
            .find(hash, |&index| self.table.nodes[index as usize] == *node)?;
        Some(DataRange(2 * (index + 1)))
    }

    pub(super) fn intern(&mut self, node: Node) -> DataRange {
        if let Some(known) = self.find(&node) {
            return known;
        }
        let Table {
            nodes,
            by_node,
            has_foreign,
        } = Arc::make_mut(&mut self.table);
        *has_foreign |= matches!(node, Node::Foreign(_) | Node::Unknown(..));
        let index = nodes.len() as u32;
        nodes.push(node);
        let hash = |&index: &u32| FxBuildHasher.hash_one(&nodes[index as usize]);
        by_node.insert_unique(hash(&index), index, hash);
        DataRange::at(2 * (index as usize + 1))
    }

    pub(super) fn span(&mut self, span: Span) -> DataRange {
        if span.is_apart_from(&span) {
            DataRange::EMPTY
        } else {
            self.intern(Node::Span(Box::new(span)))
        }
    }

    pub fn union(&mut self, parts: impl IntoIterator<Item = DataRange>) -> DataRange {
        !self.intersection(parts.into_iter().map(Not::not))
    }

    pub fn intersection(&mut self, parts: impl IntoIterator<Item = DataRange>) -> DataRange {
        let (mut flat, mut excluded, mut span) = (Vec::new(), Vec::new(), None::<Span>);
        let mut pending: Vec<_> = parts.into_iter().collect();
        while let Some(part) = pending.pop() {
            match (self.node(part), part.is_negated()) {
                (Node::All, false) => {}
                (Node::All, true) => return DataRange::EMPTY,
                (Node::And(_, parts), false) => pending.extend_from_slice(parts),
                (Node::Span(own), false) => span = Some(own.common(span.as_ref().unwrap_or(own))),
                (Node::Value(_), true) => excluded.push(!part),
                (Node::OneOf(values), true) => excluded.extend_from_slice(values),
                _ => flat.push(part),
            }
        }
        excluded.sort_unstable();
        excluded.dedup();
        match excluded[..] {
            [] => {}
            [only] => flat.push(!only),
            _ => flat.push(!self.intern(Node::OneOf(excluded.into()))),
        }
        flat.extend(span.map(|span| self.span(span)));
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => DataRange::ALL,
            [only] => only,
            [DataRange::EMPTY, ..] => DataRange::EMPTY,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => DataRange::EMPTY,
            _ => {
                let weight = flat
                    .iter()
                    .fold(1u32, |sum, &part| sum.saturating_add(self.weight(part)));
                self.intern(Node::And(weight, flat.into()))
            }
        }
    }

    /// The cost of testing one value. Definitions that use each other can make it exponential.
    pub fn weight(&self, range: DataRange) -> u32 {
        match *self.node(range) {
            Node::And(weight, _) => weight,
            Node::Unknown(datatype, _) => self.weight(datatype).saturating_add(1),
            _ => 1,
        }
    }

    /// Ranges whose union is `range`, with each enumerated value on its own.
    pub fn alternatives(&self, range: DataRange) -> Vec<DataRange> {
        match (self.node(range), range.is_negated()) {
            (Node::OneOf(values), false) => values.to_vec(),
            (Node::And(_, parts), true) => parts
                .iter()
                .flat_map(|&part| self.alternatives(!part))
                .collect(),
            _ => vec![range],
        }
    }

    /// The tests in `ranges`, each once, and negated where it occurs under a complement.
    pub fn tests(&self, ranges: impl IntoIterator<Item = DataRange>) -> Vec<DataRange> {
        let mut pending: Vec<_> = ranges.into_iter().collect();
        let (mut tests, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(range) = pending.pop() {
            if !seen.insert(range) {
                continue;
            }
            let signed = |&part: &DataRange| if range.is_negated() { !part } else { part };
            match self.node(range) {
                Node::All => {}
                Node::And(_, parts) => pending.extend(parts.iter().map(signed)),
                Node::Unknown(datatype, _) => {
                    pending.push(signed(datatype));
                    tests.push(range);
                }
                _ => tests.push(range),
            }
        }
        tests
    }

    /// The literals that `range` names, negated where that keeps their value out of it.
    pub fn literals(&self, range: DataRange) -> Vec<DataRange> {
        let mut literals = Vec::new();
        for test in self.tests([range]) {
            match self.node(test) {
                Node::Value(_) | Node::Unknown(..) => literals.push(test),
                Node::OneOf(values) if test.is_negated() => {
                    literals.extend(values.iter().map(|&value| !value))
                }
                Node::OneOf(values) => literals.extend_from_slice(values),
                _ => {}
            }
        }
        literals
    }

    /// Whether `test` is a datatype, a facet or a literal outside the map, or its complement.
    pub fn is_foreign(&self, test: DataRange) -> bool {
        matches!(self.node(test), Node::Foreign(_) | Node::Unknown(..))
    }

    /// The tests outside the map that occur in `ranges` both as they are and negated.
    pub(super) fn contested(&self, ranges: impl IntoIterator<Item = DataRange>) -> Vec<DataRange> {
        if !self.table.has_foreign {
            return Vec::new();
        }
        let mut foreign = self.tests(ranges);
        foreign.retain(|&test| self.is_foreign(test));
        foreign.sort_unstable();
        let both = foreign.windows(2).filter(|pair| pair[0] == !pair[1]);
        both.map(|pair| pair[0]).collect()
    }

    pub(super) fn is_pattern(&self, test: DataRange) -> bool {
        matches!(self.node(test), Node::Pattern(_) | Node::Language(_))
    }

    /// The sample for a [`Node::Value`].
    pub(super) fn sample<'a>(&self, value: &'a Node) -> Sample<'a> {
        self.find(value)
            .map_or(Sample::Unnamed(value), Sample::Value)
    }

    /// Whether both are spans, and the second has all the kinds and places of the first.
    pub(super) fn is_span_within(&self, narrow: DataRange, wide: DataRange) -> bool {
        match (self.node(narrow), self.node(wide)) {
            (Node::Span(inner), Node::Span(outer)) => {
                !narrow.is_negated() && !wide.is_negated() && inner.common(outer) == **inner
            }
            _ => false,
        }
    }

    /// A span that holds all of `range`.
    pub(super) fn hull(&self, range: DataRange) -> Span {
        match (self.node(range), range.is_negated()) {
            (Node::Span(span), false) => (**span).clone(),
            (Node::Value(value), false) => Span::whole(value.kind().into()),
            (Node::Durations(_), false) => Span::whole(Kind::Mixed.into()),
            (&Node::Unknown(datatype, _), false) => self.hull(datatype),
            (Node::And(_, parts), false) => {
                parts.iter().fold(Span::whole(Kinds::ALL), |hull, &part| {
                    hull.common(&self.hull(part))
                })
            }
            (Node::OneOf(_), false) | (Node::And(..), true) => {
                let parts = self.alternatives(range).into_iter();
                Span::whole(parts.fold(Kinds::of(&[]), |kinds, part| kinds | self.hull(part).kinds))
            }
            _ => Span::whole(Kinds::ALL),
        }
    }

    /// Whether `sample` may lie in `range`. Each test outside the map comes out as `assumed` has
    /// it, and otherwise as suits; without such tests, the answer is exact.
    pub(super) fn may_hold(&self, range: DataRange, sample: Sample, assumed: &[DataRange]) -> bool {
        let negated = range.is_negated();
        let part_may =
            |&part: &DataRange| self.may_hold(if negated { !part } else { part }, sample, assumed);
        let holds = match (self.node(range), sample) {
            (Node::And(_, parts), _) if negated => return parts.iter().any(part_may),
            (Node::And(_, parts), _) => return parts.iter().all(part_may),
            (Node::Foreign(_), _) => return !assumed.contains(&!range),
            (Node::Unknown(datatype, _), _) if negated => {
                return !assumed.contains(&!range) || part_may(datatype);
            }
            (Node::Unknown(datatype, _), _) => {
                return !assumed.contains(&!range) && part_may(datatype);
            }
            (Node::All, _) => true,
            (Node::Value(_), Sample::Value(singleton)) => singleton == range.positive(),
            (Node::OneOf(values), Sample::Value(singleton)) => {
                values.binary_search(&singleton).is_ok()
            }
            (test, Sample::Value(singleton)) => self
                .value(singleton)
                .is_some_and(|value| test.passes(value)),
            (test, Sample::Unnamed(node)) => {
                matches!(node, Node::Value(value) if test.passes(value))
            }
            (Node::Span(span), Sample::Region(region)) => {
                span.holds_after(region.kind, region.start())
            }
            (_, Sample::Region(region)) => region.matched.contains(&range.positive()),
        };
        holds != negated
    }
}

impl Node {
    /// Whether `value` passes this span, pattern, language range or bound on durations.
    pub fn passes(&self, value: &Value) -> bool {
        let kind = value.kind();
        match (self, value.text()) {
            (Self::Span(span), _) if span.lower.is_none() && span.upper.is_none() => {
                span.kinds.contains(kind)
            }
            (Self::Span(span), _) => value.with_cut(|cut| span.holds_after(kind, cut)),
            (Self::Pattern(automaton), Some((text, _))) => {
                Kinds::TEXT.contains(kind) && automaton.accepts(text)
            }
            (Self::Language(automaton), Some((_, Some(tag)))) => {
                kind == Kind::Tagged && automaton.accepts(tag)
            }
            (Self::Durations(bound), _) => matches!(value, Value::Mixed(it) if bound.holds(it)),
            _ => false,
        }
    }
}
