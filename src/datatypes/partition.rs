//! The regions into which some ranges cut the data domain, with the size of each.

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::Automaton;
use super::duration::{self, DurationBound};
use super::lexical::CHARACTERS;
use super::ranges::{Node, Ranges, Sample};
use super::region::{Region, integer_after};
use super::value::{Cut, Kind, Kinds, Value};
use super::words::{Lengths, Words};
use super::{MAX_TABLE, Unsolved};
use crate::dl::DataRange;
use crate::monitor::Monitor;

/// Lengths are counted exactly below this. No two bounds beyond it are told apart: that is refused.
const MAX_LENGTH: u128 = u128::MAX / 4;

pub(crate) struct Partition {
    /// Sorted by kind and start. A region whose values are all named has size 0.
    regions: Vec<Region>,
    /// The singletons of the values that the ranges name, sorted.
    named: Vec<DataRange>,
    /// The patterns, the language ranges, and then the bounds on mixed durations.
    matchers: Vec<DataRange>,
    /// The kinds that have no regions, since no test tells them from [`Kind::Other`].
    unspoken: Kinds,
    texts: Words,
    tags: Words,
    octets: Words,
}

impl Partition {
    /// The partition by `by`, counting each region up to `enough`.
    pub fn new(
        ranges: &Ranges,
        by: impl IntoIterator<Item = DataRange>,
        enough: u64,
        monitor: &Monitor,
    ) -> Result<Self, Unsolved> {
        let mut tests: Vec<_> = ranges
            .tests(by)
            .into_iter()
            .map(DataRange::positive)
            .collect();
        tests.sort_unstable();
        tests.dedup();
        let (mut named, mut spans) = (Vec::new(), Vec::new());
        let mut patterns: (Vec<DataRange>, Vec<&Automaton>) = Default::default();
        let mut languages = patterns.clone();
        let mut bounds: (Vec<DataRange>, Vec<&DurationBound>) = Default::default();
        for test in tests {
            match ranges.node(test) {
                Node::Value(_) => named.push(test),
                Node::OneOf(values) => named.extend_from_slice(values),
                Node::Span(span) => spans.push(&**span),
                Node::Pattern(automaton) => patterns.extend([(test, &**automaton)]),
                Node::Language(automaton) => languages.extend([(test, &**automaton)]),
                Node::Durations(bound) => bounds.extend([(test, &**bound)]),
                _ => {}
            }
        }
        named.sort_unstable();
        named.dedup();
        let cuts = |kinds: Kinds| {
            let spans = spans.iter().filter(|span| span.kinds.meets(kinds));
            let mut cuts: Vec<&Cut> = spans
                .flat_map(|span| span.lower.iter().chain(&span.upper))
                .collect();
            cuts.sort_unstable();
            cuts.dedup();
            cuts
        };
        let cap = enough.saturating_add(named.len() as u64).max(1);
        let longest = cuts(Kinds::WORD)
            .last()
            .map_or(Ok(0), |cut| length_after(cut))?;
        let is_dated = |kinds: Kinds| kinds.meets(Kinds::BEYOND_OWL);
        let has_dates = !bounds.0.is_empty()
            || spans.iter().any(|span| is_dated(span.kinds))
            || (named.iter().filter_map(|&one| ranges.value(one)))
                .any(|it| is_dated(it.kind().into()));
        let unspoken = if has_dates {
            Kinds::of(&[])
        } else {
            Kinds::BEYOND_OWL
        };
        let mut partition = Self {
            unspoken,
            regions: Vec::new(),
            texts: Words::new(&CHARACTERS, &patterns.1, longest, cap, monitor)?,
            tags: Words::new(&CHARACTERS, &languages.1, 0, cap, monitor)?,
            octets: Words::new(&[('\0', '\u{FF}')], &[], longest, cap, monitor)?,
            matchers: [&patterns.0[..], &languages.0[..], &bounds.0[..]].concat(),
            named,
        };
        for kind in Kind::all().filter(|&kind| !unspoken.contains(kind)) {
            if kind == Kind::Mixed {
                partition.add_mixed_durations(&bounds.0, &bounds.1, cap)?;
                continue;
            }
            let mut lower = None;
            for upper in cuts(kind.into()).into_iter().map(Some).chain([None]) {
                partition.add_regions(kind, lower, upper, patterns.0.len())?;
                lower = upper;
            }
            monitor.check()?;
        }
        for index in 0..partition.named.len() {
            if let Some(region) = partition.locate(ranges, partition.named[index]) {
                partition.regions[region].size -= 1;
            }
        }
        Ok(partition)
    }

    /// One region for each set of bounds that some mixed duration is beyond.
    fn add_mixed_durations(
        &mut self,
        tests: &[DataRange],
        bounds: &[&DurationBound],
        cap: u64,
    ) -> Result<(), Unsolved> {
        let (regions, mut numbers) = (&mut self.regions, FxHashMap::default());
        duration::pieces(bounds, |sides, piece| {
            let passed = tests.iter().zip(sides).filter(|(_, is_beyond)| **is_beyond);
            let matched: SmallVec<[DataRange; 4]> = passed.map(|(&test, _)| test).collect();
            let number = *numbers.entry(matched.clone()).or_insert_with(|| {
                regions.push(Region {
                    matched,
                    ..Region::new(Kind::Mixed, None, None)
                });
                regions.len() - 1
            });
            let region = &mut regions[number];
            if region.size < cap {
                region.size = region.size.saturating_add(piece.size());
                region.pieces.push(piece);
            }
        })
    }

    /// Adds the values of `kind` between two neighbouring cuts. For words, the cuts bound the length,
    /// and there is a region for each set of patterns and language ranges that a word can match.
    fn add_regions(
        &mut self,
        kind: Kind,
        lower: Option<&Cut>,
        upper: Option<&Cut>,
        pattern_count: usize,
    ) -> Result<(), Unsolved> {
        let region = |matched, outcomes, size| Region {
            matched,
            outcomes,
            size,
            ..Region::new(kind, lower, upper)
        };
        if !Kinds::WORD.contains(kind) {
            let mut region = Region::new(kind, lower, upper);
            region.size = region.count();
            self.regions.extend((region.size > 0).then_some(region));
            return Ok(());
        }
        let (patterns, languages) = self.matchers.split_at(pattern_count);
        let words = if Kinds::TEXT.contains(kind) {
            &self.texts
        } else {
            &self.octets
        };
        for (text, size) in words.count(lengths(lower, upper)?) {
            let matched = words.outcomes[text].ones().map(|index| patterns[index]);
            if kind != Kind::Tagged {
                self.regions
                    .push(region(matched.collect(), (text, 0), size));
                continue;
            }
            // A private subtag can be added to any tag, so each outcome has infinitely many.
            let matched: Vec<_> = matched.collect();
            for (tag, outcome) in self.tags.outcomes.iter().enumerate() {
                let both = matched
                    .iter()
                    .copied()
                    .chain(outcome.ones().map(|index| languages[index]));
                self.regions
                    .push(region(both.collect(), (text, tag), u64::MAX));
            }
            if self.regions.len() > MAX_TABLE / 16 {
                return Err(Unsolved::TooLarge(
                    "combining the patterns, lengths and language ranges",
                ));
            }
        }
        Ok(())
    }

    /// Each named value and each region that is not empty, with its size.
    pub(super) fn samples(&self) -> impl Iterator<Item = (Sample<'_>, u64)> {
        let regions = self.regions.iter().filter(|region| region.size > 0);
        let named = self.named.iter().map(|&value| (Sample::Value(value), 1));
        named.chain(regions.map(|region| (Sample::Region(region), region.size)))
    }

    /// The region in which the value of `singleton` lies, or would lie if no range named it.
    fn locate(&self, ranges: &Ranges, singleton: DataRange) -> Option<usize> {
        let value = ranges.value(singleton)?;
        let kind = match value.kind() {
            kind if self.unspoken.contains(kind) => Kind::Other,
            kind => kind,
        };
        let end = value.with_cut(|cut| {
            self.regions
                .partition_point(|region| (region.kind, region.start()) <= (kind, cut))
        });
        let matched = self
            .matchers
            .iter()
            .copied()
            .filter(|&test| ranges.node(test).passes(value));
        let matched: SmallVec<[DataRange; 4]> = matched.collect();
        self.regions[..end]
            .iter()
            .rposition(|region| region.matched == matched)
    }

    /// How many values differ from that of `singleton` in nothing but not being named.
    pub fn peers(&self, ranges: &Ranges, singleton: DataRange) -> u64 {
        self.locate(ranges, singleton)
            .map_or(0, |region| self.regions[region].size)
    }

    /// `count` values of `region`, or all that it has. The partition must have counted that far.
    pub(super) fn members(
        &self,
        ranges: &Ranges,
        region: &Region,
        count: u64,
        monitor: &Monitor,
    ) -> Result<Vec<Node>, Unsolved> {
        let here = |&&singleton: &&DataRange| {
            self.locate(ranges, singleton)
                .is_some_and(|index| std::ptr::eq(&self.regions[index], region))
        };
        let count = count.min(region.size);
        let listed = count.saturating_add(self.named.iter().filter(here).count() as u64);
        if listed > MAX_TABLE as u64 {
            return Err(Unsolved::TooLarge("listing data values"));
        }
        let unnamed = |node: &Node| {
            ranges
                .find(node)
                .is_none_or(|singleton| self.named.binary_search(&singleton).is_err())
        };
        let values = self
            .list(region, listed as usize, monitor)?
            .into_iter()
            .map(Node::Value);
        Ok(values.filter(unnamed).take(count as usize).collect())
    }

    /// The first `count` values of `region`, named or not.
    fn list(
        &self,
        region: &Region,
        count: usize,
        monitor: &Monitor,
    ) -> Result<Vec<Value>, Unsolved> {
        let Region {
            kind,
            outcomes: (text, tag),
            ..
        } = *region;
        let (lower, upper) = (region.lower.as_ref(), region.upper.as_ref());
        if Kinds::WORD.contains(kind) {
            let words = if Kinds::TEXT.contains(kind) {
                &self.texts
            } else {
                &self.octets
            };
            let shortest = lengths(lower, upper)?.0;
            let words = if kind == Kind::Tagged {
                let text = words.list(text, shortest, 1, monitor)?.concat();
                // No language range has `@` or `_`, or a subtag as long as the one added here.
                let tag = self
                    .tags
                    .list(tag, 0, 1, monitor)?
                    .concat()
                    .replace('@', "_");
                (0..count)
                    .map(|index| format!("{text}@{tag}-{index:09}"))
                    .collect()
            } else {
                words.list(text, shortest, count, monitor)?
            };
            return Ok(words
                .into_iter()
                .map(|word| Value::Word(kind, word.into()))
                .collect());
        }
        Ok(region.list(count))
    }
}

impl Ranges {
    /// The singletons of every value that `by` names, and of `count` more from each of its
    /// regions. Up to a renaming that keeps each of those ranges, any `count` values are among them.
    pub fn representatives(
        &mut self,
        by: impl IntoIterator<Item = DataRange>,
        count: usize,
        monitor: &Monitor,
    ) -> Result<Vec<DataRange>, Unsolved> {
        let partition = Partition::new(self, by, count as u64, monitor)?;
        let mut singletons = partition.named.clone();
        for region in &partition.regions {
            let members = partition.members(self, region, count as u64, monitor)?;
            singletons.extend(members.into_iter().map(|member| self.intern(member)));
        }
        Ok(singletons)
    }
}

fn length_after(cut: &Cut) -> Result<u128, Unsolved> {
    let length = integer_after(cut)
        .to_u128()
        .filter(|&length| length < MAX_LENGTH);
    length.ok_or(Unsolved::TooLarge("a length of that size"))
}

fn lengths(lower: Option<&Cut>, upper: Option<&Cut>) -> Result<Lengths, Unsolved> {
    Ok((
        lower.map_or(Ok(0), length_after)?,
        upper.map_or(Ok(u128::MAX), length_after)?,
    ))
}
