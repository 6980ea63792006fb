//! Deterministic automata for patterns.
//!
//! An automaton reads *symbols*: the sets of characters that its pattern cannot tell apart. So
//! `\w{1,255}` has two symbols and 257 states, where an automaton on UTF-8 has a hundred thousand.

use std::hash::{Hash, Hasher};

use regex_automata::dfa::{Automaton as _, StartKind, dense};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::FxHashMap;

use super::pattern::{self, Regex};
use super::{MAX_TABLE, Malformed};

const MAX_BYTES: Option<usize> = Some(MAX_TABLE);

/// State 0 is the start. Automata are equal when their patterns are written alike.
#[derive(Debug)]
pub(super) struct Automaton {
    pattern: Box<str>,
    /// The first code point of each run of characters, in order, and their symbol.
    runs: Vec<(u32, usize)>,
    symbol_count: usize,
    /// By state, then by symbol.
    transitions: Vec<u32>,
    accepting: Vec<bool>,
}

impl Automaton {
    pub fn new(pattern: &str) -> Result<Self, Malformed> {
        let (regex, classes) = pattern::parse(pattern).map_err(Malformed::Pattern)?;
        let ends = classes.iter().flat_map(|class| class.ranges());
        let starts = ends.flat_map(|range| [u32::from(range.start()), u32::from(range.end()) + 1]);
        let (runs, symbols) = group_runs(starts.collect(), |start| {
            let holding = (0..classes.len()).filter(|&class| contains(&classes[class], start));
            holding.collect()
        });
        Self::determinise(pattern, &regex, classes.len(), runs, &symbols).ok_or(Malformed::Pattern(
            "its automaton would take too much memory",
        ))
    }

    /// `symbols` has the classes of each symbol. regex-automata sees symbol `i` as code point `i`.
    fn determinise(
        pattern: &str,
        regex: &Regex,
        class_count: usize,
        runs: Vec<(u32, usize)>,
        symbols: &[Vec<usize>],
    ) -> Option<Self> {
        let letters: Vec<char> = (0..symbols.len() as u32)
            .map(char::from_u32)
            .collect::<Option<_>>()?;
        let mut classes = vec![ClassUnicode::empty(); class_count];
        for (&letter, holding) in letters.iter().zip(symbols) {
            for &class in holding {
                classes[class].push(ClassUnicodeRange::new(letter, letter));
            }
        }
        let nfa = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(MAX_BYTES);
        let nfa = thompson::Compiler::new()
            .configure(nfa)
            .build_from_hir(&regex.hir(&classes))
            .ok()?;
        let dfa = dense::Config::new()
            .match_kind(MatchKind::All)
            .start_kind(StartKind::Anchored)
            .accelerate(false)
            .dfa_size_limit(MAX_BYTES)
            .determinize_size_limit(MAX_BYTES);
        let dfa = dense::Builder::new()
            .configure(dfa)
            .build_from_nfa(&nfa)
            .ok()?;

        let mut states = vec![
            dfa.start_state(&start::Config::new().anchored(Anchored::Yes))
                .ok()?,
        ];
        let mut numbers = FxHashMap::from_iter([(states[0], 0)]);
        let (mut transitions, mut accepting) = (Vec::new(), Vec::new());
        while let Some(&state) = states.get(accepting.len()) {
            accepting.push(dfa.is_match_state(dfa.next_eoi_state(state)));
            for letter in &letters {
                let mut buffer = [0; 4];
                let bytes = letter.encode_utf8(&mut buffer).bytes();
                let next = bytes.fold(state, |state, byte| dfa.next_state(state, byte));
                transitions.push(*numbers.entry(next).or_insert_with(|| {
                    states.push(next);
                    states.len() as u32 - 1
                }));
            }
            if transitions.len() > MAX_TABLE {
                return None;
            }
        }
        Some(Self {
            pattern: pattern.into(),
            runs,
            symbol_count: symbols.len(),
            transitions,
            accepting,
        })
    }

    pub fn run_starts(&self) -> impl Iterator<Item = u32> {
        self.runs.iter().map(|&(start, _)| start)
    }

    pub fn symbol(&self, code_point: u32) -> usize {
        self.runs[self.runs.partition_point(|&(start, _)| start <= code_point) - 1].1
    }

    pub fn step(&self, state: u32, symbol: usize) -> u32 {
        self.transitions[state as usize * self.symbol_count + symbol]
    }

    pub fn is_accepting(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    pub fn accepts(&self, text: &str) -> bool {
        self.is_accepting(
            text.chars()
                .fold(0, |state, c| self.step(state, self.symbol(c.into()))),
        )
    }
}

impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        self.pattern == other.pattern
    }
}

impl Eq for Automaton {}

impl Hash for Automaton {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.pattern.hash(state);
    }
}

/// Cuts the code points into runs at `starts`, and gives runs with equal traits the same symbol.
/// Returns each run's start and symbol, and each symbol's traits.
pub(super) fn group_runs(
    mut starts: Vec<u32>,
    traits: impl Fn(u32) -> Vec<usize>,
) -> (Vec<(u32, usize)>, Vec<Vec<usize>>) {
    starts.push(0);
    starts.sort_unstable();
    starts.dedup();
    let (mut symbols, mut numbers) = (Vec::new(), FxHashMap::default());
    let runs = starts.into_iter().map(|start| {
        let symbol = numbers.entry(traits(start)).or_insert_with_key(|traits| {
            symbols.push(traits.clone());
            symbols.len() - 1
        });
        (start, *symbol)
    });
    (runs.collect(), symbols)
}

fn contains(class: &ClassUnicode, code_point: u32) -> bool {
    let ranges = class.ranges();
    let next = ranges.partition_point(|range| u32::from(range.end()) < code_point);
    ranges
        .get(next)
        .is_some_and(|range| u32::from(range.start()) <= code_point)
}
