//! One node's restrictions, with everything settled that speaks of known values.
//!
//! Most nodes have only known values (`≥1 p.{v}`) and limits on them, and are decided here, in
//! one pass. What remains are needs for more values, which fall into independent parts.
//!
//! An unknown datatype is *contested* if one restriction wants a value inside it and another wants
//! one outside. The same value cannot oblige both, so then nothing is settled value by value or
//! part by part: a known value is one more need, and all needs are decided together.

use super::ranges::{Ranges, Sample};
use crate::dl::DataRestriction::{AtLeast, AtMost};
use crate::dl::{DataProperties, DataProperty, DataRange, DataRestriction};

/// A value and a property that has it, or must not have it.
pub(super) type Filling = (DataRange, DataProperty);

/// A number restriction, and what the known values leave of its number.
#[derive(Clone, Copy)]
pub(super) struct Remainder {
    pub restriction: DataRestriction,
    pub property: DataProperty,
    pub range: DataRange,
    pub left: u64,
}

#[derive(Clone, Default)]
pub(super) struct Problem {
    /// The known values, sorted.
    pub told: Vec<Filling>,
    /// `≤0 p.{v}`, sorted.
    pub banned: Vec<Filling>,
    /// The at-least restrictions that the known values do not meet.
    pub needs: Vec<Remainder>,
    pub limits: Vec<Remainder>,
    is_contested: bool,
}

fn tell((value, property): Filling) -> DataRestriction {
    AtLeast(1, property, value)
}

fn ban((value, property): Filling) -> DataRestriction {
    AtMost(0, property, value)
}

/// The fillings about `value`, among sorted `fillings`.
pub(super) fn about(fillings: &[Filling], value: DataRange) -> &[Filling] {
    let rest = &fillings[fillings.partition_point(|filling| filling.0 < value)..];
    &rest[..rest.partition_point(|filling| filling.0 == value)]
}

impl Problem {
    /// The problem, or a minimal conflict. Restrictions on universal properties are passed over.
    pub fn new(
        ranges: &Ranges,
        properties: &DataProperties,
        restrictions: &[DataRestriction],
    ) -> Result<Self, Vec<DataRestriction>> {
        let wanted = restrictions.iter().map(|&restriction| match restriction {
            AtLeast(_, _, range) => range,
            AtMost(_, _, range) => !range,
        });
        // A literal is contested only where it is tested for, which says nothing of known values.
        let is_contested =
            (ranges.contested(wanted).into_iter()).any(|test| !ranges.is_literal(test));
        Self::posed(ranges, properties, restrictions, is_contested)
    }

    /// The same with every known value settled, for one who asks what further values a node needs.
    pub fn beyond_known(
        ranges: &Ranges,
        properties: &DataProperties,
        restrictions: &[DataRestriction],
    ) -> Option<Self> {
        Self::posed(ranges, properties, restrictions, false).ok()
    }

    /// Sorts the restrictions into told values, banned values, needs and limits, and takes the told
    /// values off the needs and limits. The error has restrictions that cannot hold together.
    fn posed(
        ranges: &Ranges,
        properties: &DataProperties,
        restrictions: &[DataRestriction],
        is_contested: bool,
    ) -> Result<Self, Vec<DataRestriction>> {
        let is_settled = |range| ranges.is_value(range) && !is_contested;
        let mut problem = Self {
            is_contested,
            ..Self::default()
        };
        for &restriction in restrictions {
            let (AtLeast(n, property, range) | AtMost(n, property, range)) = restriction;
            let remainder = Remainder {
                restriction,
                property,
                range,
                left: n.into(),
            };
            match restriction {
                _ if properties.is_universal(property) => {}
                AtLeast(0, ..) => {}
                AtLeast(..) if properties.is_empty(property) => return Err(vec![restriction]),
                AtLeast(2.., ..) if ranges.is_literal(range) => return Err(vec![restriction]),
                AtLeast(..) if is_settled(range) => problem.told.push((range, property)),
                AtLeast(..) if ranges.is_literal(range) => {
                    // Its value is the same wherever it is written.
                    problem.told.push((range, property));
                    problem.needs.push(remainder);
                }
                AtLeast(..) => problem.needs.push(remainder),
                AtMost(0, ..) if ranges.is_value(range) => problem.banned.push((range, property)),
                AtMost(1.., ..) if ranges.is_literal(range) => {}
                AtMost(..) => problem.limits.push(remainder),
            }
        }
        problem.told.sort_unstable();
        problem.banned.sort_unstable();
        problem.check_each_value(properties)?;
        problem.told.retain(|&(value, _)| is_settled(value));
        problem.count_told(ranges, properties)?;
        problem.drop_implied_needs(ranges, properties);
        Ok(problem)
    }

    fn check_each_value(&self, properties: &DataProperties) -> Result<(), Vec<DataRestriction>> {
        for fillings in self.told.chunk_by(|a, b| a.0 == b.0) {
            for (index, &filling @ (value, property)) in fillings.iter().enumerate() {
                if let Some(&other) = fillings[..index]
                    .iter()
                    .find(|other| properties.are_disjoint(property, other.1))
                {
                    return Err(vec![tell(filling), tell(other)]);
                }
                let bans = about(&self.banned, value);
                if let Some(&other) = bans
                    .iter()
                    .find(|other| properties.includes(property, other.1))
                {
                    return Err(vec![tell(filling), ban(other)]);
                }
            }
        }
        Ok(())
    }

    fn count_told(
        &mut self,
        ranges: &Ranges,
        properties: &DataProperties,
    ) -> Result<(), Vec<DataRestriction>> {
        let told = &self.told;
        // One filling for each value that the property has.
        let values_of = |property| {
            let values = told.chunk_by(|a, b| a.0 == b.0);
            values.filter_map(move |fillings| {
                fillings
                    .iter()
                    .copied()
                    .find(|filling| properties.includes(filling.1, property))
            })
        };
        for limit in &mut self.limits {
            let outside = !limit.range;
            let inside = values_of(limit.property)
                .filter(|filling| !ranges.may_hold(outside, Sample::Value(filling.0), &[]));
            let inside = inside.take(limit.left as usize + 1);
            let Some(left) = limit.left.checked_sub(inside.clone().count() as u64) else {
                return Err(inside.map(tell).chain([limit.restriction]).collect());
            };
            limit.left = left;
        }
        self.needs.retain_mut(|need| {
            let inside = values_of(need.property)
                .filter(|filling| ranges.may_hold(need.range, Sample::Value(filling.0), &[]));
            need.left -= inside.take(need.left as usize).count() as u64;
            need.left > 0
        });
        Ok(())
    }

    /// A class on a ladder of thresholds inherits a need from each rung below, and only its own matters.
    fn drop_implied_needs(&mut self, ranges: &Ranges, properties: &DataProperties) {
        let implies =
            |strong: &Remainder, weak: &Remainder| match (strong.restriction, weak.restriction) {
                (AtLeast(m, sub, narrow), AtLeast(n, sup, wide)) => {
                    m >= n && properties.includes(sub, sup) && ranges.is_span_within(narrow, wide)
                }
                _ => false,
            };
        for need in std::mem::take(&mut self.needs) {
            if !self.needs.iter().any(|kept| implies(kept, &need)) {
                self.needs.retain(|kept| !implies(&need, kept));
                self.needs.push(need);
            }
        }
    }

    /// Sorted sets of restrictions that can each be met exactly if all together can. Two needs
    /// are in one part if they compete: for what a limit leaves, as disjoint properties, or to
    /// say what one unknown literal is.
    pub fn parts(&self, ranges: &Ranges, properties: &DataProperties) -> Vec<Vec<DataRestriction>> {
        let mut waiting = self.needs.clone();
        let mut parts = Vec::new();
        while let Some(first) = waiting.pop() {
            let (mut needs, mut limits) = (vec![first], Vec::new());
            if self.is_contested {
                needs.append(&mut waiting);
            }
            let mut other_limits = self.limits.clone();
            let mut next = 0;
            while let Some(&Remainder { property, .. }) = needs.get(next) {
                next += 1;
                for limit in other_limits
                    .extract_if(.., |limit| properties.includes(property, limit.property))
                {
                    if limit.left > 0 {
                        needs.extend(waiting.extract_if(.., |need| {
                            properties.includes(need.property, limit.property)
                        }));
                    }
                    limits.push(limit);
                }
                let range = needs[next - 1].range;
                if ranges.is_literal(range) {
                    needs.extend(waiting.extract_if(.., |need| need.range == range));
                }
                if properties.has_rivals(property) {
                    needs.extend(
                        waiting.extract_if(.., |need| {
                            properties.are_disjoint(property, need.property)
                        }),
                    );
                }
            }
            let remainders = || needs.iter().chain(&limits);
            let told = self.told.iter().filter(|&&(_, property)| {
                remainders().any(|remainder| properties.includes(property, remainder.property))
                    || needs
                        .iter()
                        .any(|need| properties.are_disjoint(property, need.property))
            });
            let banned = self.banned.iter().filter(|filling| {
                needs
                    .iter()
                    .any(|need| properties.includes(need.property, filling.1))
            });
            let mut part: Vec<_> = remainders()
                .map(|remainder| remainder.restriction)
                .collect();
            part.extend(told.copied().map(tell).chain(banned.copied().map(ban)));
            part.sort_unstable();
            part.dedup();
            parts.push(part);
        }
        parts
    }
}
