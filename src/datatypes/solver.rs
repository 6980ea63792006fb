//! Decides whether one node can have data values that meet its restrictions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Unsolved;
use super::allocation::Allocation;
use super::partition::{Partition, Region};
use super::problem::Problem;
use super::ranges::{Node, Ranges, Sample};
use crate::dl::DataRestriction::{AtLeast, AtMost};
use crate::dl::{DataProperties, DataProperty, DataRange, DataRestriction};
use crate::monitor::Monitor;

/// The memos are emptied when they hold this many restrictions and values.
const MEMO_SIZE: usize = 1 << 21;

/// How many values of a pool are looked at in search of one that is not taken.
const PROBES: usize = 256;

type Restrictions = SmallVec<[DataRestriction; 16]>;

/// How one range lies to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Apart,
    Within,
    /// Neither is sure.
    Across,
}

/// The values among which a need must choose, and where to start looking.
struct Pool {
    property: DataProperty,
    values: Vec<Node>,
    next: usize,
}

/// A solver for one thread. It remembers what it has decided.
pub(crate) struct Solver<'a> {
    /// [`Self::choice`] adds to them when it must name a value that no literal has.
    ranges: Ranges,
    properties: &'a DataProperties,
    monitor: &'a Monitor,
    conflicts: FxHashMap<Vec<DataRestriction>, Option<Vec<DataRestriction>>>,
    pools: FxHashMap<(Vec<DataRestriction>, u64), Option<Pool>>,
    remembered: usize,
}

impl<'a> Solver<'a> {
    pub fn new(ranges: &Ranges, properties: &'a DataProperties, monitor: &'a Monitor) -> Self {
        Self {
            ranges: ranges.clone(),
            properties,
            monitor,
            conflicts: FxHashMap::default(),
            pools: FxHashMap::default(),
            remembered: 0,
        }
    }

    /// The ranges, with the singletons that [`Self::choice`] has added.
    pub fn ranges(&self) -> &Ranges {
        &self.ranges
    }

    /// `None` if values exist that meet all `restrictions` and the limits that hold everywhere;
    /// otherwise a few of `restrictions` that cannot be met.
    pub fn conflict(
        &mut self,
        restrictions: &[DataRestriction],
    ) -> Result<Option<Vec<DataRestriction>>, Unsolved> {
        for &restriction in restrictions {
            if self.properties.is_universal(restriction.property())
                && !self.domain_meets(restriction)?
            {
                return Ok(Some(vec![restriction]));
            }
        }
        let mut conflict = self.minimal_conflict(&self.with_globals(restrictions))?;
        if let Some(conflict) = &mut conflict {
            conflict.retain(|&one| {
                self.properties
                    .globals(one.property())
                    .all(|global| global != one)
            });
        }
        Ok(conflict)
    }

    /// `restrictions` and the limits that hold everywhere and bear on them, sorted.
    fn with_globals(&self, restrictions: &[DataRestriction]) -> Restrictions {
        let mut all = Restrictions::from(restrictions);
        let needs = restrictions
            .iter()
            .filter(|restriction| matches!(restriction, AtLeast(..)));
        all.extend(needs.flat_map(|need| self.properties.globals(need.property())));
        all.sort_unstable();
        all.dedup();
        all
    }

    fn minimal_conflict(
        &mut self,
        restrictions: &[DataRestriction],
    ) -> Result<Option<Vec<DataRestriction>>, Unsolved> {
        let problem = match Problem::new(&self.ranges, self.properties, restrictions) {
            Ok(problem) => problem,
            Err(conflict) => return Ok(Some(conflict)),
        };
        for part in problem.parts(self.properties) {
            let conflict = match self.conflicts.get(&part) {
                Some(known) => known.clone(),
                None => {
                    let conflict = if self.is_possible(&part)? {
                        None
                    } else {
                        Some(self.minimise(part.clone())?)
                    };
                    self.make_room(part.len());
                    self.conflicts.insert(part, conflict.clone());
                    conflict
                }
            };
            if conflict.is_some() {
                return Ok(conflict);
            }
        }
        Ok(None)
    }

    /// How the values that `property` can have in `range` lie to `other`. It must not be universal.
    pub fn relation(
        &self,
        property: DataProperty,
        range: DataRange,
        other: DataRange,
    ) -> Result<Relation, Unsolved> {
        let ranges = &self.ranges;
        let meets = |other: DataRange| {
            if ranges.is_value(range) {
                Ok(ranges.may_hold(other, Sample::Value(range), &[]))
            } else if other == DataRange::EMPTY
                || range == !other
                || ranges.hull(range).is_apart_from(&ranges.hull(other))
            {
                Ok(false)
            } else {
                self.is_possible(
                    &self.with_globals(&[AtLeast(1, property, range), AtMost(0, property, !other)]),
                )
            }
        };
        Ok(if !meets(other)? {
            Relation::Apart
        } else if meets(!other)? {
            Relation::Across
        } else {
            Relation::Within
        })
    }

    /// For keys: a value on which to decide whether the node has it, and for which property.
    ///
    /// `None` means that the node can do with its known values for the `keyed` properties and
    /// with values from regions of at least `plenty`, which can be chosen so that no other node
    /// has them. The restrictions must be satisfiable, and `keyed` the same in every call.
    /// A value that is not `taken` is preferred.
    pub fn choice(
        &mut self,
        restrictions: &[DataRestriction],
        keyed: impl Fn(DataProperty) -> bool,
        plenty: u64,
        taken: impl Fn(DataRange) -> bool,
    ) -> Result<Option<(DataProperty, DataRange)>, Unsolved> {
        let problem = Problem::new(
            &self.ranges,
            self.properties,
            &self.with_globals(restrictions),
        );
        debug_assert!(problem.is_ok());
        let Some(problem) = problem
            .ok()
            .filter(|problem| problem.needs.iter().any(|need| keyed(need.property)))
        else {
            return Ok(None);
        };
        for part in problem.parts(self.properties) {
            let key = (part, plenty.checked_next_power_of_two().unwrap_or(u64::MAX));
            if !self.pools.contains_key(&key) {
                let pool = self.pool(&key.0, &keyed, key.1)?;
                self.make_room(key.0.len() + pool.as_ref().map_or(0, |pool| pool.values.len()));
                self.pools.insert(key.clone(), pool);
            }
            if let Some(Some(Pool {
                property,
                values,
                next,
            })) = self.pools.get_mut(&key)
            {
                let mut probes =
                    (0..values.len().min(PROBES)).map(|step| (*next + step) % values.len());
                let free = probes.find(|&index| {
                    self.ranges
                        .find(&values[index])
                        .is_none_or(|value| !taken(value))
                });
                let index = free.unwrap_or(*next);
                *next = (index + 1) % values.len();
                let value = self.ranges.intern(values[index].clone());
                return Ok(Some((*property, value)));
            }
        }
        Ok(None)
    }

    fn pool(
        &self,
        part: &[DataRestriction],
        keyed: impl Fn(DataProperty) -> bool,
        plenty: u64,
    ) -> Result<Option<Pool>, Unsolved> {
        let Ok(problem) = Problem::new(&self.ranges, self.properties, part) else {
            return Ok(None);
        };
        let allocation = Allocation::new(
            &self.ranges,
            self.properties,
            &problem,
            plenty,
            self.monitor,
        )?;
        let is_plentiful = |region: &Region| region.size >= plenty;
        if allocation
            .is_possible(|property, region| !keyed(property) || region.is_some_and(is_plentiful))?
        {
            return Ok(None);
        }
        for (index, need) in problem
            .needs
            .iter()
            .enumerate()
            .filter(|(_, need)| keyed(need.property))
        {
            let values = allocation.scarce_values(index, is_plentiful)?;
            if !values.is_empty() {
                return Ok(Some(Pool {
                    property: need.property,
                    values,
                    next: 0,
                }));
            }
        }
        Ok(None)
    }

    fn make_room(&mut self, size: usize) {
        if self.remembered > MEMO_SIZE {
            self.conflicts.clear();
            self.pools.clear();
            self.remembered = 0;
        }
        self.remembered += size + 8;
    }

    fn is_possible(&self, restrictions: &[DataRestriction]) -> Result<bool, Unsolved> {
        match Problem::new(&self.ranges, self.properties, restrictions) {
            Err(_) => Ok(false),
            Ok(problem) if problem.needs.is_empty() => Ok(true),
            Ok(problem) => {
                Allocation::new(&self.ranges, self.properties, &problem, 0, self.monitor)?
                    .is_possible(|_, _| true)
            }
        }
    }

    /// Leaves out blocks of halving size for as long as the conflict stays.
    fn minimise(
        &self,
        mut conflict: Vec<DataRestriction>,
    ) -> Result<Vec<DataRestriction>, Unsolved> {
        let mut block = conflict.len();
        while block > 1 {
            block = block.div_ceil(2);
            let mut start = 0;
            while start < conflict.len() {
                let end = conflict.len().min(start + block);
                let rest = [&conflict[..start], &conflict[end..]].concat();
                match self.is_possible(&rest) {
                    Ok(false) => conflict = rest,
                    Ok(true) | Err(Unsolved::TooLarge(_)) => start = end,
                    Err(interrupted) => return Err(interrupted),
                }
            }
        }
        Ok(conflict)
    }

    /// A universal property has every value, so a restriction on it is about the size of its range.
    fn domain_meets(&self, restriction: DataRestriction) -> Result<bool, Unsolved> {
        let (AtLeast(n, _, range) | AtMost(n, _, range)) = restriction;
        let at_least = matches!(restriction, AtLeast(..));
        let counts = |sample| match at_least {
            true => self.ranges.may_hold(range, sample, &[]),
            false => !self.ranges.may_hold(!range, sample, &[]),
        };
        let partition = Partition::new(&self.ranges, [range], u64::from(n) + 1, self.monitor)?;
        let size = partition
            .samples()
            .filter(|&(sample, _)| counts(sample))
            .fold(0u64, |sum, (_, size)| sum.saturating_add(size));
        Ok(if at_least {
            size >= n.into()
        } else {
            size <= n.into()
        })
    }
}
