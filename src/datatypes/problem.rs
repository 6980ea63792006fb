//! One node's restrictions, with everything settled that speaks of known values.
//!
//! Most nodes have only known values (`≥1 p.{v}`) and limits on them, and are decided here, in
//! one pass. What remains are needs for more values, which fall into independent parts.

use super::ranges::{Ranges, Sample};
use crate::dl::DataRestriction::{AtLeast, AtMost};
use crate::dl::{DataProperties, DataProperty, DataRange, DataRestriction};

/// A value and a property that has it, or must not have it.
pub(super) type Fact = (DataRange, DataProperty);

/// A number restriction, and what the known values leave of its number.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    pub restriction: DataRestriction,
    pub property: DataProperty,
    pub range: DataRange,
    pub left: u64,
}

#[derive(Clone, Default)]
pub(super) struct Problem {
    /// The known values, sorted.
    pub told: Vec<Fact>,
    /// `≤0 p.{v}`, sorted.
    pub banned: Vec<Fact>,
    /// The at-least restrictions that the known values do not meet.
    pub needs: Vec<Quota>,
    pub limits: Vec<Quota>,
}

fn tell((value, property): Fact) -> DataRestriction {
    AtLeast(1, property, value)
}

fn ban((value, property): Fact) -> DataRestriction {
    AtMost(0, property, value)
}

/// The facts about `value`, among sorted `facts`.
pub(super) fn about(facts: &[Fact], value: DataRange) -> &[Fact] {
    let rest = &facts[facts.partition_point(|fact| fact.0 < value)..];
    &rest[..rest.partition_point(|fact| fact.0 == value)]
}

impl Problem {
    /// The problem, or a minimal conflict. Restrictions on universal properties are passed over.
    pub fn new(
        ranges: &Ranges,
        properties: &DataProperties,
        restrictions: &[DataRestriction],
    ) -> Result<Self, Vec<DataRestriction>> {
        let mut problem = Self::default();
        for &restriction in restrictions {
            let (AtLeast(n, property, range) | AtMost(n, property, range)) = restriction;
            let quota = Quota {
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
                AtLeast(..) if ranges.is_value(range) => problem.told.push((range, property)),
                AtLeast(..) if ranges.is_literal(range) => {
                    // Its value is not known, but is the same wherever it is written.
                    problem.told.push((range, property));
                    problem.needs.push(quota);
                }
                AtLeast(..) => problem.needs.push(quota),
                AtMost(0, ..) if ranges.is_value(range) => problem.banned.push((range, property)),
                AtMost(1.., ..) if ranges.is_literal(range) => {}
                AtMost(..) => problem.limits.push(quota),
            }
        }
        problem.told.sort_unstable();
        problem.banned.sort_unstable();
        problem.check_each_value(properties)?;
        problem.told.retain(|&(value, _)| ranges.is_value(value));
        problem.count_told(ranges, properties)?;
        problem.drop_implied_needs(ranges, properties);
        Ok(problem)
    }

    fn check_each_value(&self, properties: &DataProperties) -> Result<(), Vec<DataRestriction>> {
        for facts in self.told.chunk_by(|a, b| a.0 == b.0) {
            for (index, &fact @ (value, property)) in facts.iter().enumerate() {
                if let Some(&other) = facts[..index]
                    .iter()
                    .find(|other| properties.are_disjoint(property, other.1))
                {
                    return Err(vec![tell(fact), tell(other)]);
                }
                let bans = about(&self.banned, value);
                if let Some(&other) = bans
                    .iter()
                    .find(|other| properties.includes(property, other.1))
                {
                    return Err(vec![tell(fact), ban(other)]);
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
        // One fact for each value that the property has.
        let values_of = |property| {
            let values = told.chunk_by(|a, b| a.0 == b.0);
            values.filter_map(move |facts| {
                facts
                    .iter()
                    .copied()
                    .find(|fact| properties.includes(fact.1, property))
            })
        };
        for limit in &mut self.limits {
            let outside = !limit.range;
            let inside = values_of(limit.property)
                .filter(|fact| !ranges.may_hold(outside, Sample::Value(fact.0), &[]));
            let inside = inside.take(limit.left as usize + 1);
            let Some(left) = limit.left.checked_sub(inside.clone().count() as u64) else {
                return Err(inside.map(tell).chain([limit.restriction]).collect());
            };
            limit.left = left;
        }
        self.needs.retain_mut(|need| {
            let inside = values_of(need.property)
                .filter(|fact| ranges.may_hold(need.range, Sample::Value(fact.0), &[]));
            need.left -= inside.take(need.left as usize).count() as u64;
            need.left > 0
        });
        Ok(())
    }

    /// A class on a ladder of thresholds inherits a need from each rung below, and only its own matters.
    fn drop_implied_needs(&mut self, ranges: &Ranges, properties: &DataProperties) {
        let implies = |strong: &Quota, weak: &Quota| match (strong.restriction, weak.restriction) {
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
    /// are in one part if they compete: for what a limit leaves, or as disjoint properties.
    pub fn parts(&self, properties: &DataProperties) -> Vec<Vec<DataRestriction>> {
        let mut waiting = self.needs.clone();
        let mut parts = Vec::new();
        while let Some(first) = waiting.pop() {
            let (mut needs, mut limits) = (vec![first], Vec::new());
            let mut other_limits = self.limits.clone();
            let mut next = 0;
            while let Some(&Quota { property, .. }) = needs.get(next) {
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
                if properties.has_rivals(property) {
                    needs.extend(
                        waiting.extract_if(.., |need| {
                            properties.are_disjoint(property, need.property)
                        }),
                    );
                }
            }
            let quotas = || needs.iter().chain(&limits);
            let told = self.told.iter().filter(|&&(_, property)| {
                quotas().any(|quota| properties.includes(property, quota.property))
                    || needs
                        .iter()
                        .any(|need| properties.are_disjoint(property, need.property))
            });
            let banned = self.banned.iter().filter(|fact| {
                needs
                    .iter()
                    .any(|need| properties.includes(need.property, fact.1))
            });
            let mut part: Vec<_> = quotas().map(|quota| quota.restriction).collect();
            part.extend(told.copied().map(tell).chain(banned.copied().map(ban)));
            part.sort_unstable();
            part.dedup();
            parts.push(part);
        }
        parts
    }
}
