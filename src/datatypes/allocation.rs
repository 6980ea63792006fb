//! Whether the data domain has enough values for a node's needs, within its limits.
//!
//! A value *offers* itself to a need if it lies in the need's range and may have its property;
//! taking the offer counts against some limits. Values with the same offers form a *cell*. One
//! value can take several offers at once, unless their properties are disjoint: call such a set a
//! *use*. With a variable for the number of values of each cell in each use,
//!
//! ```text
//! Σ uses of a cell ≤ its size     Σ uses that serve a need ≥ its number     Σ uses that hit a limit ≤ its number
//! ```
//!
//! has a solution in natural numbers exactly if the restrictions can be met. Throughout, a
//! solution is taken to be minimal: each value that it uses is needed, so there are no more than
//! the sum of the needs.

use std::ops::Range;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::partition::Partition;
use super::problem::{Problem, about};
use super::ranges::{Node, Ranges, Sample};
use super::region::Region;
use super::{MAX_TABLE, Unsolved, integer_program};
use crate::dl::{DataProperties, DataProperty, DataRange};
use crate::monitor::Monitor;

/// Both outcomes are tried for each contested test outside the map, which doubles the work.
const MAX_ASSUMED: usize = 12;

/// A need, and the limits that serving it would count against.
type Offer = (usize, FixedBitSet);

/// The needs served and the limits hit.
type Use = (Vec<usize>, FixedBitSet);

struct Cell {
    /// For each way in which the tests outside the map can come out.
    offers: Vec<Vec<Offer>>,
    size: u64,
}

#[derive(Clone)]
pub(super) struct Allocation<'a> {
    ranges: &'a Ranges,
    properties: &'a DataProperties,
    monitor: &'a Monitor,
    problem: &'a Problem,
    partition: Rc<Partition>,
    assumptions: Vec<Vec<DataRange>>,
}

impl<'a> Allocation<'a> {
    /// Regions are counted up to the sum of the needs, or to `plenty` if that is more.
    pub fn new(
        ranges: &'a Ranges,
        properties: &'a DataProperties,
        problem: &'a Problem,
        plenty: u64,
        monitor: &'a Monitor,
    ) -> Result<Self, Unsolved> {
        let wanted = (problem.needs.iter().map(|need| need.range))
            .chain(problem.limits.iter().map(|limit| !limit.range));
        let fillings = problem
            .told
            .iter()
            .chain(&problem.banned)
            .map(|filling| filling.0);
        let total: u64 = problem.needs.iter().map(|need| need.left).sum();
        let partition = Partition::new(
            ranges,
            wanted.clone().chain(fillings),
            total.max(plenty),
            monitor,
        )?;

        let contested = ranges.contested(wanted);
        if contested.len() > MAX_ASSUMED {
            return Err(Unsolved::TooLarge(
                "trying the cases of so many unknown datatypes on one individual",
            ));
        }
        let mut assumptions = vec![Vec::new()];
        for test in contested {
            let extended =
                |assumed: &Vec<_>| [test, !test].map(|test| [&assumed[..], &[test]].concat());
            assumptions = assumptions.iter().flat_map(extended).collect();
        }
        Ok(Self {
            ranges,
            properties,
            monitor,
            problem,
            partition: Rc::new(partition),
            assumptions,
        })
    }

    /// The limits that `sample` would count against if it served the need at `index`; `None` if it cannot
    /// serve it, or has its property already.
    fn offer(&self, index: usize, sample: Sample, assumed: &[DataRange]) -> Option<Offer> {
        let Self {
            ranges,
            properties,
            problem,
            ..
        } = *self;
        let need = problem.needs[index];
        let (told, banned) = match sample {
            Sample::Value(value) => (about(&problem.told, value), about(&problem.banned, value)),
            Sample::Region(_) | Sample::Unnamed(_) => Default::default(),
        };
        let has = |property| {
            told.iter()
                .any(|filling| properties.includes(filling.1, property))
        };
        if !ranges.may_hold(need.range, sample, assumed)
            || has(need.property)
            || told
                .iter()
                .any(|filling| properties.are_disjoint(filling.1, need.property))
            || banned
                .iter()
                .any(|filling| properties.includes(need.property, filling.1))
        {
            return None;
        }
        let mut hits = FixedBitSet::with_capacity(problem.limits.len());
        for (index, limit) in problem.limits.iter().enumerate() {
            if properties.includes(need.property, limit.property)
                && !has(limit.property)
                && !ranges.may_hold(!limit.range, sample, assumed)
            {
                if limit.left == 0 {
                    return None;
                }
                hits.insert(index);
            }
        }
        Some((index, hits))
    }

    /// Whether the needs can be met, if each is offered only by the regions that `admits` lets it have.
    pub fn is_possible(
        &self,
        admits: impl Fn(DataProperty, Option<&Region>) -> bool,
    ) -> Result<bool, Unsolved> {
        self.allocate(self.partition.samples(), admits)
    }

    /// Whether these values suffice for `problem`, which is this one with more limits.
    pub fn is_possible_with<'s>(
        &self,
        problem: &Problem,
        values: impl Iterator<Item = Sample<'s>>,
    ) -> Result<bool, Unsolved> {
        Allocation {
            problem,
            ..self.clone()
        }
        .allocate(values.map(|value| (value, 1)), |_, _| true)
    }

    /// Whether the samples, each standing for so many values, can meet the needs. Samples with the same
    /// offers are pooled into cells, and limits that cannot be reached and needs that compete with
    /// nothing are dropped. The inequalities are solved only for what is left.
    fn allocate<'s>(
        &self,
        samples: impl Iterator<Item = (Sample<'s>, u64)>,
        admits: impl Fn(DataProperty, Option<&Region>) -> bool,
    ) -> Result<bool, Unsolved> {
        let needs = &self.problem.needs;
        let mut sizes = FxHashMap::<_, u64>::default();
        for (sample, size) in samples {
            self.monitor.check()?;
            let admitted =
                (0..needs.len()).filter(|&need| admits(needs[need].property, sample.region()));
            let offers = |assumed: &Vec<_>| {
                admitted
                    .clone()
                    .filter_map(|need| self.offer(need, sample, assumed))
                    .collect()
            };
            let sum = sizes
                .entry(self.assumptions.iter().map(offers).collect())
                .or_default();
            *sum = sum.saturating_add(size);
        }
        let mut cells: Vec<_> = sizes
            .into_iter()
            .map(|(offers, size)| Cell { offers, size })
            .collect();
        let mut missing: Vec<_> = needs.iter().map(|need| need.left).collect();
        while self.drop_slack_limits(&mut cells, &missing)
            | self.drop_easy_needs(&mut cells, &mut missing)
        {
            self.monitor.check()?;
        }
        let mut supply = vec![0u64; needs.len()];
        for cell in &cells {
            for &(need, _) in cell.offers.iter().flatten() {
                supply[need] = supply[need].saturating_add(cell.size);
            }
        }
        if missing
            .iter()
            .zip(supply)
            .any(|(&missing, supply)| supply < missing)
        {
            return Ok(false);
        }
        Ok(missing.iter().all(|&missing| missing == 0) || self.count(&cells, &missing)?)
    }

    /// Forgets the limits that even all the needs together cannot exceed.
    fn drop_slack_limits(&self, cells: &mut [Cell], missing: &[u64]) -> bool {
        let limits = &self.problem.limits;
        let mut hits_by_need = vec![FixedBitSet::with_capacity(limits.len()); missing.len()];
        for (need, hits) in cells.iter().flat_map(|cell| cell.offers.iter().flatten()) {
            hits_by_need[*need].union_with(hits);
        }
        let mut loads = vec![0; limits.len()];
        for (hits, missing) in hits_by_need.iter().zip(missing) {
            hits.ones().for_each(|limit| loads[limit] += missing);
        }
        let slack: FixedBitSet = (0..limits.len())
            .filter(|&limit| (1..=limits[limit].left).contains(&loads[limit]))
            .collect();
        for (_, hits) in cells
            .iter_mut()
            .flat_map(|cell| cell.offers.iter_mut().flatten())
        {
            hits.difference_with(&slack);
        }
        !slack.is_clear()
    }

    /// Forgets the needs that a cell serves for nothing, with values enough for all the needs.
    fn drop_easy_needs(&self, cells: &mut [Cell], missing: &mut [u64]) -> bool {
        let total: u64 = missing.iter().sum();
        for cell in cells.iter().filter(|cell| cell.size >= total) {
            for (need, _) in cell
                .offers
                .iter()
                .flatten()
                .filter(|(_, hits)| hits.is_clear())
            {
                missing[*need] = 0;
            }
        }
        for offers in cells.iter_mut().flat_map(|cell| &mut cell.offers) {
            offers.retain(|&(need, _)| missing[need] > 0);
        }
        missing.iter().sum::<u64>() < total
    }

    /// Solves the inequalities.
    fn count(&self, cells: &[Cell], missing: &[u64]) -> Result<bool, Unsolved> {
        let total: u64 = missing.iter().sum();
        let mut merged = FxHashMap::<_, u64>::default();
        for cell in cells {
            let size = merged.entry(&cell.offers).or_default();
            *size = size.saturating_add(cell.size);
        }
        let height = 1
            + missing.len()
            + self.problem.limits.len()
            + merged.values().filter(|&&size| size < total).count();
        let (mut uses, mut scarce) = (Vec::new(), Vec::new());
        for (offers, size) in merged {
            let first = uses.len();
            for offers in offers.iter().filter(|offers| !offers.is_empty()) {
                self.add_best_uses(offers, &mut uses, MAX_TABLE / 4 / height)?;
            }
            scarce.extend((size < total).then_some((first..uses.len(), size)));
        }
        let row = |constant: i128, sign: i128, counts: &dyn Fn(usize) -> bool| {
            let coefficients = (0..uses.len()).map(|index| if counts(index) { sign } else { 0 });
            [constant].into_iter().chain(coefficients).collect()
        };
        let mut rows = vec![row(total.into(), -1, &|_| true)];
        for (need, &missing) in missing.iter().enumerate() {
            rows.push(row(-i128::from(missing), 1, &|index| {
                uses[index].0.contains(&need)
            }));
        }
        for (limit, remainder) in self.problem.limits.iter().enumerate() {
            rows.push(row(remainder.left.into(), -1, &|index| {
                uses[index].1.contains(limit)
            }));
        }
        for (columns, size) in scarce {
            rows.push(row(size.into(), -1, &|index| columns.contains(&index)));
        }
        integer_program::is_feasible(rows, self.monitor)
    }

    /// Adds the uses to which no further offer can be added for nothing.
    fn add_best_uses(
        &self,
        offers: &[Offer],
        uses: &mut Vec<Use>,
        most: usize,
    ) -> Result<(), Unsolved> {
        let property = |offer: usize| self.problem.needs[offers[offer].0].property;
        let clash = |a: usize, b: usize| self.properties.are_disjoint(property(a), property(b));
        // The offers taken, those declined and those not yet decided; all agree with those taken.
        let none = FixedBitSet::with_capacity(self.problem.limits.len());
        let mut pending = vec![(
            Vec::new(),
            Vec::new(),
            Vec::from_iter(0..offers.len()),
            none,
        )];
        while let Some((mut taken, mut declined, mut open, mut hits)) = pending.pop() {
            self.monitor.check()?;
            let is_free = |&offer: &usize| {
                offers[offer].1.is_subset(&hits) && !open.iter().any(|&other| clash(offer, other))
            };
            if declined.iter().any(is_free) {
                continue;
            }
            let Some(offer) = open.pop() else {
                uses.push((taken, hits));
                if uses.len() > most {
                    return Err(Unsolved::TooLarge(
                        "sharing data values among the properties of one individual",
                    ));
                }
                continue;
            };
            pending.push((
                taken.clone(),
                [&declined[..], &[offer]].concat(),
                open.clone(),
                hits.clone(),
            ));
            taken.push(offers[offer].0);
            hits.union_with(&offers[offer].1);
            declined.retain(|&other| !clash(offer, other));
            open.retain(|&other| !clash(offer, other));
            pending.push((taken, declined, open, hits));
        }
        Ok(())
    }

    /// The values that offer themselves to a need and lie in no region that `is_plentiful`.
    pub fn scarce_values(
        &self,
        need: usize,
        is_plentiful: impl Fn(&Region) -> bool,
    ) -> Result<Vec<Node>, Unsolved> {
        self.members(need..need + 1, |region| {
            if is_plentiful(region) { 0 } else { region.size }
        })
    }

    /// Values that offer themselves to one need: the named ones, and up to `count` of each region.
    pub fn candidates(&self, need: usize, count: u64) -> Result<Vec<Node>, Unsolved> {
        self.members(need..need + 1, |region| region.size.min(count))
    }

    /// Values that offer themselves to some need: the named ones, and `count` of each region.
    pub fn useful_members(&self, count: u64) -> Result<Vec<Node>, Unsolved> {
        self.members(0..self.problem.needs.len(), |_| count)
    }

    fn members(
        &self,
        needs: Range<usize>,
        count: impl Fn(&Region) -> u64,
    ) -> Result<Vec<Node>, Unsolved> {
        let mut values = Vec::new();
        for (sample, _) in self.partition.samples() {
            let offers = |need| {
                self.assumptions
                    .iter()
                    .any(|assumed| self.offer(need, sample, assumed).is_some())
            };
            match sample {
                Sample::Value(value) if needs.clone().any(offers) => {
                    values.push(self.ranges.node(value).clone())
                }
                Sample::Region(region) if count(region) > 0 && needs.clone().any(offers) => {
                    values.extend(self.partition.members(
                        self.ranges,
                        region,
                        count(region),
                        self.monitor,
                    )?);
                }
                _ => {}
            }
        }
        Ok(values)
    }
}
