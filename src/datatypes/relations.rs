//! How ranges lie to each other, for many pairs at once.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::partition::Partition;
use super::ranges::{Ranges, Sample};
use super::{MAX_TABLE, Solver, Unsolved};
use crate::dl::{DataProperties, DataProperty, DataRange, DataRestriction};
use crate::monitor::{Interrupted, Monitor};

/// How one range lies to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Apart,
    Within,
    /// Neither is sure.
    Across,
}

/// One partition by many ranges turns each into a set of regions, and a pair into a few words of
/// work. Patterns would multiply the regions, so ranges that have one are compared pair by pair.
pub(crate) struct Relations<'a> {
    ranges: &'a Ranges,
    properties: &'a DataProperties,
    regions: FxHashMap<DataRange, FixedBitSet>,
    pairs: FxHashMap<(DataProperty, DataRange, DataRange), bool>,
}

impl<'a> Relations<'a> {
    /// Ready to compare the ranges of `among`.
    pub fn new(
        ranges: &'a Ranges,
        properties: &'a DataProperties,
        mut among: Vec<DataRange>,
        monitor: &Monitor,
    ) -> Result<Self, Interrupted> {
        among.sort_unstable();
        among.dedup();
        among.retain(|&range| {
            ranges
                .tests([range])
                .iter()
                .all(|&test| !ranges.is_foreign(test) && !ranges.is_pattern(test))
        });
        let mut regions = FxHashMap::default();
        match Partition::new(ranges, among.iter().copied(), 1, monitor) {
            Ok(partition) if partition.samples().count() * among.len() <= 16 * MAX_TABLE => {
                let samples: Vec<_> = partition.samples().collect();
                for range in among {
                    monitor.check()?;
                    let mut inside = FixedBitSet::with_capacity(samples.len());
                    inside.extend(
                        (0..samples.len())
                            .filter(|&index| ranges.may_hold(range, samples[index].0, &[])),
                    );
                    regions.insert(range, inside);
                }
            }
            Ok(_) | Err(Unsolved::TooLarge(_)) => {}
            Err(Unsolved::Interrupted) => return Err(Interrupted),
        }
        Ok(Self {
            ranges,
            properties,
            regions,
            pairs: FxHashMap::default(),
        })
    }

    /// How the values that `property` can have in `range` lie to `other`. It must not be universal.
    pub fn of(
        &mut self,
        solver: &Solver,
        property: DataProperty,
        range: DataRange,
        other: DataRange,
    ) -> Result<Relation, Unsolved> {
        let (inside, outside) = if self.ranges.is_value(range) {
            let may_hold = |other| self.ranges.may_hold(other, Sample::Value(range), &[]);
            (may_hold(other), may_hold(!other))
        } else if let (Some(own), Some(others)) =
            (self.possible(property, range), self.regions.get(&other))
        {
            (!own.is_disjoint(others), !own.is_subset(others))
        } else {
            (
                self.meet(solver, property, range, other)?,
                self.meet(solver, property, range, !other)?,
            )
        };
        Ok(match (inside, outside) {
            (false, _) => Relation::Apart,
            (true, false) => Relation::Within,
            (true, true) => Relation::Across,
        })
    }

    /// The regions of `range` that the property's own ranges leave, if all of those have regions.
    fn possible(&self, property: DataProperty, range: DataRange) -> Option<FixedBitSet> {
        let mut regions = self.regions.get(&range)?.clone();
        for global in self.properties.globals(property) {
            if let DataRestriction::AtMost(0, _, excluded) = global {
                regions.difference_with(self.regions.get(&excluded)?);
            }
        }
        Some(regions)
    }

    fn meet(
        &mut self,
        solver: &Solver,
        property: DataProperty,
        range: DataRange,
        other: DataRange,
    ) -> Result<bool, Unsolved> {
        if other == DataRange::EMPTY || range == !other {
            return Ok(false);
        }
        if let Some(&known) = self.pairs.get(&(property, range, other)) {
            return Ok(known);
        }
        let meet = solver.has_values(
            1,
            property,
            range,
            &[DataRestriction::AtMost(0, property, !other)],
        )?;
        self.pairs.insert((property, range, other), meet);
        Ok(meet)
    }
}
