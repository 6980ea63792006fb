//! The tuples that the rules have read off the trail, indexed by each choice of known terms.
//!
//! A join asks many times about the few nodes that it has bound. So the lists of one term lie together
//! in its *row*, where one table for all would cost a cache miss for each question.

use rustc_hash::FxHashMap;

use super::join::Match;
use crate::tableau::graph::Graph;
use crate::tableau::node::FactId;

/// A term that is not known, or that a tuple of one term lacks. Also the end of a list.
pub(super) const ANY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Tuple {
    relation: u32,
    terms: [u32; 2],
    fact: FactId,
    /// By [`Place::slot`], the tuple before it in each of its lists.
    earlier: [u32; 3],
}

/// The tuples that fit one pattern, linked from the latest backwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct List {
    /// Most lists have one tuple, and then no other memory is read.
    earliest: ([u32; 2], FactId),
    latest: u32,
    slot: u8,
    pub len: u32,
}

/// The list of one relation in a row.
#[derive(Clone, Copy, Debug)]
struct Entry {
    relation: u32,
    earliest: ([u32; 2], FactId),
    latest: u32,
    len: u32,
}

/// Where a row is.
#[derive(Clone, Copy)]
struct Place {
    /// Which term is known: the first (0), the second (1), or neither (2).
    slot: usize,
    term: usize,
}

/// It only grows while the trail does, so a few lengths are enough to restore it.
#[derive(Clone, Debug, Default)]
pub(in crate::tableau) struct Store {
    tuples: Vec<Tuple>,
    /// By [`Place`], sorted by relation. No entry is empty.
    rows: [Vec<Vec<Entry>>; 3],
    /// The fact of each tuple but the earliest with its relation and first term.
    later: FxHashMap<(u32, [u32; 2]), FactId>,
    /// The facts before this one have been read.
    pub(super) matched: FactId,
    /// How often inventive rules have matched.
    pub(super) inventions: usize,
    /// The matches that hold only if some nodes are different.
    pub(super) waiting: Vec<Match>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::tableau) struct StoreMark {
    tuples: u32,
    matched: FactId,
    inventions: u32,
    waiting: u32,
}

/// The rows that list the tuples with these terms, the narrowest first.
fn places([first, second]: [u32; 2]) -> impl Iterator<Item = Place> {
    let known = [first, second, 0].into_iter().enumerate();
    known.filter(|it| it.1 != ANY).map(|(slot, term)| Place {
        slot,
        term: term as usize,
    })
}

fn search(row: &[Entry], relation: u32) -> Result<usize, usize> {
    row.binary_search_by_key(&relation, |entry| entry.relation)
}

impl Store {
    /// Says whether the tuple is new.
    pub(super) fn insert(&mut self, relation: u32, terms: [u32; 2], fact: FactId) -> bool {
        if self.list(relation, terms).is_some() {
            return false;
        }
        let (number, mut earlier) = (self.tuples.len() as u32, [ANY; 3]);
        for Place { slot, term } in places(terms) {
            let rows = &mut self.rows[slot];
            rows.resize_with(rows.len().max(term + 1), Vec::new);
            let row = &mut rows[term];
            let index = search(row, relation).unwrap_or_else(|index| {
                row.insert(
                    index,
                    Entry {
                        relation,
                        earliest: (terms, fact),
                        latest: ANY,
                        len: 0,
                    },
                );
                index
            });
            earlier[slot] = std::mem::replace(&mut row[index].latest, number);
            row[index].len += 1;
        }
        if earlier[0] != ANY {
            self.later.insert((relation, terms), fact);
        }
        self.tuples.push(Tuple {
            relation,
            terms,
            fact,
            earlier,
        });
        true
    }

    /// The tuples that have the known ones of these terms, if there are any.
    #[inline]
    pub(super) fn list(&self, relation: u32, terms: [u32; 2]) -> Option<List> {
        let Place { slot, term } = places(terms).next()?;
        let row = self.rows[slot].get(term)?;
        let entry = row[search(row, relation).ok()?];
        let (earliest, len) = if terms.contains(&ANY) {
            (entry.earliest, entry.len)
        } else if entry.earliest.0 == terms {
            (entry.earliest, 1)
        } else if entry.len > 1 {
            ((terms, *self.later.get(&(relation, terms))?), 1)
        } else {
            return None;
        };
        Some(List {
            earliest,
            latest: entry.latest,
            slot: slot as u8,
            len,
        })
    }

    /// Each with its fact.
    pub(super) fn tuples(&self, list: List) -> impl Iterator<Item = ([u32; 2], FactId)> {
        let mut next = list.latest;
        let later = (1..list.len).map(move |_| {
            let tuple = &self.tuples[next as usize];
            next = tuple.earlier[usize::from(list.slot)];
            (tuple.terms, tuple.fact)
        });
        later.chain([list.earliest])
    }

    #[inline]
    pub fn mark(&self) -> StoreMark {
        StoreMark {
            tuples: self.tuples.len() as u32,
            matched: self.matched,
            inventions: self.inventions as u32,
            waiting: self.waiting.len() as u32,
        }
    }

    /// Facts that were there at the mark but had not been read are read again, since what followed
    /// from them is gone.
    #[inline]
    pub fn restore(&mut self, mark: StoreMark) {
        for tuple in self.tuples.drain(mark.tuples as usize..).rev() {
            if tuple.earlier[0] != ANY {
                self.later.remove(&(tuple.relation, tuple.terms));
            }
            for Place { slot, term } in places(tuple.terms) {
                let row = &mut self.rows[slot][term];
                match search(row, tuple.relation) {
                    Ok(index) if row[index].len == 1 => _ = row.remove(index),
                    Ok(index) => {
                        row[index].latest = tuple.earlier[slot];
                        row[index].len -= 1;
                    }
                    Err(_) => debug_assert!(false, "{tuple:?} is not in its list"),
                }
            }
        }
        self.waiting.truncate(mark.waiting as usize);
        (self.matched, self.inventions) = (mark.matched, mark.inventions as usize);
    }
}

impl Graph {
    /// Whether the rules have yet to read some fact.
    #[inline]
    pub fn awaits_matching(&self) -> bool {
        self.individual_count > 0 && self.swrl.matched < self.fact_count()
    }
}
