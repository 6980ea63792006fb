//! The tuples that the rules have read off the trail, indexed by each choice of known terms.

use rustc_hash::FxHashMap;

use super::join::Match;
use crate::tableau::graph::Graph;
use crate::tableau::node::FactId;

/// A term that is not known, or that a tuple of one term lacks. Also the end of a list.
pub(super) const ANY: u32 = u32::MAX;

/// A relation, and the terms that its tuples must have.
type Pattern = (u32, [u32; 2]);

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuple {
    relation: u32,
    pub terms: [u32; 2],
    pub fact: FactId,
    /// By [`slot`], the tuple before it in each of its lists.
    earlier: [u32; 4],
}

/// The tuples that fit one pattern, linked from the latest backwards.
#[derive(Clone, Copy, Debug)]
pub(super) struct List {
    latest: u32,
    slot: u8,
    pub len: u32,
}

/// It only grows while the trail does, so a few lengths are enough to restore it.
#[derive(Clone, Debug, Default)]
pub(in crate::tableau) struct Store {
    tuples: Vec<Tuple>,
    lists: FxHashMap<Pattern, List>,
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

fn slot(terms: [u32; 2]) -> usize {
    usize::from(terms[0] == ANY) + 2 * usize::from(terms[1] == ANY)
}

/// The patterns that these terms fit, each once.
fn patterns([first, second]: [u32; 2]) -> impl Iterator<Item = [u32; 2]> {
    let all = [[first, second], [ANY, second], [first, ANY], [ANY, ANY]];
    all.into_iter().skip(slot([first, second]))
}

impl Store {
    /// Says whether the tuple is new.
    pub(super) fn insert(&mut self, relation: u32, terms: [u32; 2], fact: FactId) -> bool {
        if self.list(relation, terms).is_some() {
            return false;
        }
        let mut earlier = [ANY; 4];
        for pattern in patterns(terms) {
            let empty = List {
                latest: ANY,
                slot: slot(pattern) as u8,
                len: 0,
            };
            let list = self.lists.entry((relation, pattern)).or_insert(empty);
            earlier[slot(pattern)] = std::mem::replace(&mut list.latest, self.tuples.len() as u32);
            list.len += 1;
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
        self.lists
            .get(&(relation, terms))
            .copied()
            .filter(|list| list.len > 0)
    }

    pub(super) fn tuples(&self, list: List) -> impl Iterator<Item = &Tuple> {
        let earlier = move |tuple: &&Tuple| {
            self.tuples
                .get(tuple.earlier[usize::from(list.slot)] as usize)
        };
        std::iter::successors(self.tuples.get(list.latest as usize), earlier)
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
            for pattern in patterns(tuple.terms) {
                if let Some(list) = self.lists.get_mut(&(tuple.relation, pattern)) {
                    (list.latest, list.len) = (tuple.earlier[slot(pattern)], list.len - 1);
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
