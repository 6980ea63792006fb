//! Counting and listing the words that have given lengths and match given patterns.
//!
//! The patterns' automata run side by side, and a word's *outcome* is the set that accept it.
//! The number of words of each length in each state is followed with counts that stop at a cap.
//! So capped, the counts come round in a cycle, and `maxLength 2000000000` costs nothing.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, group_runs};
use super::{MAX_TABLE, Unsolved};
use crate::monitor::Monitor;

const TOO_LARGE: Unsolved =
    Unsolved::TooLarge("counting the strings that match the patterns and lengths");

/// The lengths from the first up to, but without, the second; [`u128::MAX`] is no bound.
pub(super) type Lengths = (u128, u128);

/// A count for each state, or each outcome, that has any words.
type Counts = Vec<(usize, u64)>;

/// Code points, as half-open ranges.
type Runs = Vec<(u32, u32)>;

pub(super) struct Words {
    /// For each symbol, its characters.
    symbols: Vec<Runs>,
    /// By state, then by symbol.
    transitions: Vec<u32>,
    outcome_of: Vec<usize>,
    /// For each outcome, the automata that accept.
    pub outcomes: Vec<FixedBitSet>,
    cap: u64,
    /// The counts by outcome for the first lengths.
    by_length: Vec<Counts>,
    /// The length from which `by_length` repeats, if it was followed until it did.
    cycle_start: Option<usize>,
}

impl Words {
    /// Later questions may bound lengths by numbers up to `longest`.
    pub fn new(
        alphabet: &[(char, char)],
        automata: &[&Automaton],
        longest: u128,
        cap: u64,
        monitor: &Monitor,
    ) -> Result<Self, Unsolved> {
        let (symbols, readings) = symbols(alphabet, automata);
        let mut states = vec![vec![0; automata.len()]];
        let mut numbers = FxHashMap::from_iter([(states[0].clone(), 0)]);
        let mut outcome_numbers = FxHashMap::default();
        let (mut transitions, mut outcome_of, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(state) = states.get(outcome_of.len()).cloned() {
            let mut outcome = FixedBitSet::with_capacity(automata.len());
            outcome.extend((0..automata.len()).filter(|&i| automata[i].is_accepting(state[i])));
            outcome_of.push(
                *outcome_numbers
                    .entry(outcome)
                    .or_insert_with_key(|outcome| {
                        outcomes.push(outcome.clone());
                        outcomes.len() - 1
                    }),
            );
            for reading in &readings {
                let next = (0..automata.len()).map(|i| automata[i].step(state[i], reading[i]));
                transitions.push(*numbers.entry(next.collect()).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() as u32 - 1
                }));
            }
            if states.len() * (readings.len() + 2 * automata.len() + 16) > MAX_TABLE {
                return Err(TOO_LARGE);
            }
            monitor.check()?;
        }
        let mut words = Self {
            symbols,
            transitions,
            outcome_of,
            outcomes,
            cap,
            by_length: Vec::new(),
            cycle_start: None,
        };
        words.follow_lengths(longest, monitor)?;
        Ok(words)
    }

    fn successors(&self, state: usize) -> &[u32] {
        &self.transitions[state * self.symbols.len()..][..self.symbols.len()]
    }

    /// An outcome with infinitely many words has one in every stretch of as many lengths as there
    /// are states; one with finitely many has none that long. So counting can stop two such
    /// stretches after `longest`, if no cycle came first. Cycles are found by Brent's method.
    fn follow_lengths(&mut self, longest: u128, monitor: &Monitor) -> Result<(), Unsolved> {
        let size = |runs: &Runs| runs.iter().map(|(start, end)| u64::from(end - start)).sum();
        let sizes: Vec<u64> = self.symbols.iter().map(size).collect();
        let last = longest.saturating_add(2 * self.outcome_of.len() as u128);
        let (mut counts, mut stored) = (vec![(0, 1)], 0);
        let mut landmark = (0, counts.clone());
        while self.by_length.len() as u128 <= last {
            let outcomes = counts.iter().map(|&(state, n)| (self.outcome_of[state], n));
            let outcomes = self.gather(outcomes.collect());
            stored += outcomes.len() + 4;
            self.by_length.push(outcomes);
            let steps = counts.iter().flat_map(|&(state, n)| {
                let targets = self.successors(state).iter().zip(&sizes);
                targets.map(move |(&next, &size)| (next as usize, n.saturating_mul(size)))
            });
            counts = self.gather(steps.collect());
            if counts == landmark.1 {
                self.cycle_start = Some(landmark.0);
                break;
            }
            if self.by_length.len().is_power_of_two() {
                landmark = (self.by_length.len(), counts.clone());
            }
            if stored > MAX_TABLE {
                return Err(TOO_LARGE);
            }
            monitor.check()?;
        }
        Ok(())
    }

    /// Adds up the counts with the same key.
    fn gather(&self, mut counts: Counts) -> Counts {
        counts.sort_unstable();
        let runs = counts.chunk_by(|a, b| a.0 == b.0);
        let total =
            |run: &[(usize, u64)]| run.iter().fold(0u64, |sum, &(_, n)| sum.saturating_add(n));
        runs.map(|run| (run[0].0, total(run).min(self.cap)))
            .collect()
    }

    /// The number of words with these lengths, up to the cap, for each outcome that has any.
    pub fn count(&self, (first, end): Lengths) -> Counts {
        let known = self.by_length.len() as u128;
        let from = first.min(self.cycle_start.map_or(known, |start| start as u128));
        let to = if end <= known { end } else { known };
        let mut counts = Vec::new();
        for length in from..to {
            let times = match self.cycle_start {
                _ if end == u128::MAX && length >= self.recurring_from() => u128::MAX,
                Some(start) if length >= start as u128 => {
                    let below =
                        |bound: u128| bound.saturating_sub(length).div_ceil(known - start as u128);
                    below(end) - below(first)
                }
                _ => u128::from(length >= first),
            };
            if times > 0 {
                let times = u64::try_from(times).unwrap_or(u64::MAX);
                let outcomes = self.by_length[length as usize].iter();
                counts.extend(outcomes.map(|&(outcome, n)| (outcome, n.saturating_mul(times))));
            }
        }
        self.gather(counts)
    }

    /// An outcome that has a word this long has infinitely many.
    fn recurring_from(&self) -> u128 {
        self.cycle_start.unwrap_or(self.outcome_of.len()) as u128
    }

    /// The first `count` words with this outcome and at least this length. There must be as many.
    pub fn list(
        &self,
        outcome: usize,
        shortest: u128,
        count: usize,
        monitor: &Monitor,
    ) -> Result<Vec<String>, Unsolved> {
        let states = self.outcome_of.len();
        // `leading[k]` holds the states from which exactly k more characters reach the outcome.
        let mut leading: Vec<Vec<bool>> =
            vec![self.outcome_of.iter().map(|&own| own == outcome).collect()];
        let mut words = Vec::new();
        loop {
            let length = leading.len() - 1;
            if length as u128 >= shortest && leading[length][0] {
                self.list_length(&leading, count, &mut words)?;
            }
            if words.len() == count {
                return Ok(words);
            }
            if leading.len() * (states + 16) > 4 * MAX_TABLE {
                return Err(TOO_LARGE);
            }
            monitor.check()?;
            let leads = |state| {
                self.successors(state)
                    .iter()
                    .any(|&next| leading[length][next as usize])
            };
            leading.push((0..states).map(leads).collect());
        }
    }

    /// Adds the words of the greatest length in `leading`, like an odometer, until there are `count`.
    fn list_length(
        &self,
        leading: &[Vec<bool>],
        count: usize,
        words: &mut Vec<String>,
    ) -> Result<(), Unsolved> {
        let length = leading.len() - 1;
        // The first character from `(symbol, code point)` on that keeps the outcome in reach.
        let first_from = |state: usize, left: usize, from: (usize, u32)| {
            let open = (from.0..self.symbols.len())
                .filter(|&symbol| leading[left][self.successors(state)[symbol] as usize]);
            let runs =
                open.flat_map(|symbol| self.symbols[symbol].iter().map(move |&run| (symbol, run)));
            let mut firsts = runs.filter(|&(symbol, (_, end))| (symbol, end) > from);
            firsts
                .next()
                .map(|(symbol, (start, _))| (symbol, start).max(from))
        };
        let mut path: Vec<(usize, (usize, u32))> = Vec::new();
        let (mut state, mut from) = (0, (0, 0));
        while words.len() < count {
            if path.len() == length {
                words.push(
                    path.iter()
                        .filter_map(|&(_, (_, c))| char::from_u32(c))
                        .collect(),
                );
                if words.len() * length > 4 * MAX_TABLE {
                    return Err(TOO_LARGE);
                }
            } else if let Some(letter) = first_from(state, length - path.len() - 1, from) {
                path.push((state, letter));
                (state, from) = (self.successors(state)[letter.0] as usize, (0, 0));
                continue;
            }
            let Some((before, (symbol, c))) = path.pop() else {
                break;
            };
            (state, from) = (before, (symbol, c + 1));
        }
        Ok(())
    }
}

/// The sets of characters that no automaton tells apart, and what each automaton reads for each.
fn symbols(alphabet: &[(char, char)], automata: &[&Automaton]) -> (Vec<Runs>, Vec<Vec<usize>>) {
    let starts = automata.iter().flat_map(|automaton| automaton.run_starts());
    let (runs, readings) = group_runs(starts.collect(), |start| {
        automata
            .iter()
            .map(|automaton| automaton.symbol(start))
            .collect()
    });
    let mut symbols = vec![Vec::new(); readings.len()];
    for (index, &(start, symbol)) in runs.iter().enumerate() {
        let end = runs.get(index + 1).map_or(u32::MAX, |next| next.0);
        let clipped = alphabet
            .iter()
            .map(|&(first, last)| (start.max(first.into()), end.min(u32::from(last) + 1)));
        symbols[symbol].extend(clipped.filter(|(start, end)| start < end));
    }
    symbols
        .into_iter()
        .zip(readings)
        .filter(|(runs, _)| !runs.is_empty())
        .unzip()
}
