//! Decides whether one node can have data values that meet its restrictions.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Unsolved;
use super::allocation::Allocation;
use super::partition::Partition;
use super::problem::{Problem, Remainder};
use super::ranges::{Node, Ranges};
use super::region::Region;
use super::value::Value;
use crate::dl::DataRestriction::{AtLeast, AtMost};
use crate::dl::{DataProperties, DataProperty, DataRange, DataRestriction};
use crate::monitor::Monitor;

/// The memos are emptied when they hold this many restrictions and values.
const MEMO_SIZE: usize = 1 << 21;

/// Up to this many limits with patterns are taken in at once.
const FEW_PATTERNS: usize = 3;

/// How many values of each region are tried against the limits that are not yet taken in.
const SPARE_MEMBERS: u64 = 32;

/// A conflict that needs more blocks than this is not made smaller.
const MAX_BLOCKS: usize = 64;

/// How many values of a pool are looked at in search of one that is not taken.
const PROBES: usize = 256;

/// A rule is tried on each value that an individual may have, if there are fewer than this.
const FEW_VALUES: u64 = 256;

/// A prime, so that successive tries lie far apart among the candidates.
const STRIDE: usize = 101;

/// A node needs a further value of this property.
pub(crate) struct Further {
    pub property: DataProperty,
    /// One that may serve, if a literal can write it.
    pub value: Option<DataRange>,
    pub is_one_of_few: bool,
}

type Restrictions = SmallVec<[DataRestriction; 16]>;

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

    /// For naming the values that rules compute.
    pub fn ranges_mut(&mut self) -> &mut Ranges {
        &mut self.ranges
    }

    /// For rules: `None` if the node can do with its known values for the property `read`. The
    /// restrictions must be satisfiable. Each number of earlier `tries` gives another value.
    pub fn further_value(
        &mut self,
        restrictions: &[DataRestriction],
        read: DataProperty,
        tries: usize,
    ) -> Result<Option<Further>, Unsolved> {
        let (ranges, properties) = (&self.ranges, self.properties);
        let Some(whole) =
            Problem::beyond_known(ranges, properties, &self.with_globals(restrictions))
        else {
            return Ok(None);
        };
        let is_read = |need: &Remainder| {
            properties.includes(need.property, read) && !ranges.is_literal(need.range)
        };
        let parts = whole.parts(ranges, properties).into_iter();
        let mut parts = parts.filter_map(|part| Problem::beyond_known(ranges, properties, &part));
        let Some((index, problem)) =
            parts.find_map(|it| Some((it.needs.iter().position(is_read)?, it)))
        else {
            return Ok(None);
        };
        let allocation = Allocation::new(ranges, properties, &problem, FEW_VALUES, self.monitor)?;
        let mut candidates = allocation.candidates(index, FEW_VALUES)?;
        let is_one_of_few = (candidates.len() as u64) < FEW_VALUES;
        candidates.retain(|it| !matches!(it, Node::Value(Value::Beyond(..))));
        let chosen = (tries * STRIDE).checked_rem(candidates.len());
        let value = chosen.map(|at| self.ranges.intern(candidates.swap_remove(at)));
        Ok(Some(Further {
            property: problem.needs[index].property,
            value,
            is_one_of_few,
        }))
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
        for part in problem.parts(&self.ranges, self.properties) {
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

    /// Whether `range` has `count` values that neither the property's ranges nor `exclusions` rule out.
    pub fn has_values(
        &self,
        count: u32,
        property: DataProperty,
        range: DataRange,
        exclusions: &[DataRestriction],
    ) -> Result<bool, Unsolved> {
        let mut restrictions =
            self.with_globals(&[exclusions, &[AtLeast(count, property, range)]].concat());
        restrictions.retain(|restriction| !matches!(restriction, AtMost(1.., ..)));
        self.is_possible(&restrictions)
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
        let problem = Problem::beyond_known(
            &self.ranges,
            self.properties,
            &self.with_globals(restrictions),
        );
        debug_assert!(problem.is_some());
        let Some(problem) =
            problem.filter(|problem| problem.needs.iter().any(|need| keyed(need.property)))
        else {
            return Ok(None);
        };
        for part in problem.parts(&self.ranges, self.properties) {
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
        let Some(problem) = Problem::beyond_known(&self.ranges, self.properties, part) else {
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
            Ok(problem) => Ok(self.can_allocate(&problem)? && self.can_share_unknowns(&problem)?),
        }
    }

    /// The allocation may read an unknown literal as another value for each property that has it.
    /// It is one value, which must lie in the ranges of them all.
    fn can_share_unknowns(&self, problem: &Problem) -> Result<bool, Unsolved> {
        let is_unknown = |need: &&Remainder| self.ranges.datatype_of_unknown(need.range).is_some();
        let mut needs = Vec::from_iter(problem.needs.iter().filter(is_unknown));
        needs.sort_by_key(|need| need.range);
        for sharers in needs
            .chunk_by(|a, b| a.range == b.range)
            .filter(|it| it.len() > 1)
        {
            let Remainder {
                property,
                restriction,
                ..
            } = *sharers[0];
            let applies = |limit: &&Remainder| {
                let is_below =
                    |need: &&Remainder| self.properties.includes(need.property, limit.property);
                limit.left == 0 && sharers.iter().any(is_below)
            };
            let limits = problem.limits.iter().filter(applies);
            let limits = limits.map(|limit| AtMost(0, property, limit.range));
            if !self.is_possible(&Vec::from_iter(limits.chain([restriction])))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The automata of many patterns may have a huge product, while few of them matter. So the
    /// limits with patterns are taken in one at a time: until those taken conflict, or some values
    /// that meet them are seen to meet the rest as well.
    fn can_allocate(&self, problem: &Problem) -> Result<bool, Unsolved> {
        let (ranges, mut relaxed) = (&self.ranges, problem.clone());
        let has_pattern = |limit: &mut Remainder| {
            ranges
                .tests([limit.range])
                .iter()
                .any(|&test| ranges.is_pattern(test))
        };
        let mut waiting: Vec<_> = relaxed.limits.extract_if(.., has_pattern).collect();
        loop {
            if waiting.len() <= FEW_PATTERNS {
                relaxed.limits.append(&mut waiting);
            }
            let allocation = Allocation::new(
                ranges,
                self.properties,
                &relaxed,
                SPARE_MEMBERS,
                self.monitor,
            )?;
            let is_possible = allocation.is_possible(|_, _| true)?;
            if !is_possible || waiting.is_empty() {
                return Ok(is_possible);
            }
            let members = allocation.useful_members(SPARE_MEMBERS)?;
            let samples = || members.iter().map(|member| ranges.sample(member));
            if allocation.is_possible_with(problem, samples())? {
                return Ok(true);
            }
            let hits = |limit: &Remainder| {
                samples()
                    .filter(|&sample| ranges.may_hold(limit.range, sample, &[]))
                    .count()
            };
            let worst = (0..waiting.len()).max_by_key(|&index| {
                (
                    waiting[index].left == 0 && hits(&waiting[index]) > 0,
                    hits(&waiting[index]),
                )
            });
            relaxed
                .limits
                .extend(worst.map(|index| waiting.swap_remove(index)));
        }
    }

    /// Leaves out blocks of halving size for as long as the conflict stays.
    fn minimise(
        &self,
        mut conflict: Vec<DataRestriction>,
    ) -> Result<Vec<DataRestriction>, Unsolved> {
        let mut block = conflict.len();
        while block > 1 && conflict.len() <= MAX_BLOCKS * block {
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
