//! Finding the clauses that a new atom may complete.

use rustc_hash::FxHashMap;

use crate::dl::{Atom, Extent, Index, Table};

/// Each clause other than `A ⊑ B`, under every atom of its body, with a *partner*: the rarest other
/// atom of the body, or `⊤`. One look-up then rules most clauses out.
#[derive(Clone, Debug)]
pub(super) struct Joins {
    /// Sorted by partner.
    rows: Table<(Atom, u32)>,
    /// A row longer than this is long.
    long_row: usize,
    /// Where a partner's clauses start in a long row.
    starts: FxHashMap<(Atom, Atom), u32>,
    /// The clauses of a question, under every atom of their bodies.
    appended: FxHashMap<Atom, Vec<u32>>,
}

impl Joins {
    pub fn new(rules: &Index, long_row: usize) -> Self {
        let atoms = || (0..rules.atom_count()).map(Atom::at);
        let clauses = || atoms().flat_map(|atom| rules.watched_clauses(atom));
        let mut occurrences = vec![0u32; rules.atom_count()];
        for index in clauses() {
            rules
                .clause(index)
                .body
                .iter()
                .for_each(|atom| occurrences[atom.index()] += 1);
        }
        let mut entries = Vec::new();
        for index in clauses() {
            let body = &rules.clause(index).body;
            let mut by_rarity = body.clone();
            by_rarity.sort_by_key(|atom| occurrences[atom.index()]);
            for &atom in body {
                let partner = by_rarity.iter().copied().find(|&other| other != atom);
                entries.push((atom.index(), (partner.unwrap_or(Atom::TOP), index)));
            }
        }
        entries.sort_unstable();
        let rows = Table::new(rules.atom_count(), &entries);
        let mut starts = FxHashMap::default();
        for atom in atoms().filter(|atom| rows.row(atom.index()).len() > long_row) {
            for (start, &(partner, _)) in (0u32..).zip(rows.row(atom.index())) {
                starts.entry((atom, partner)).or_insert(start);
            }
        }
        Self {
            rows,
            long_row,
            starts,
            appended: FxHashMap::default(),
        }
    }

    /// Files the clauses that came after `old`, in place of any that were filed so before.
    pub fn set_appended(&mut self, rules: &Index, old: Extent) {
        self.appended.clear();
        for guard in (old.atoms..rules.atom_count()).map(Atom::at) {
            for index in rules.watched_clauses(guard) {
                for &atom in &rules.clause(index).body {
                    self.appended.entry(atom).or_default().push(index);
                }
            }
        }
    }

    /// Adds to `found` the clauses of `atom` whose partner is in `label`, walking the shorter list.
    #[inline]
    pub fn candidates(
        &self,
        atom: Atom,
        label: &[Atom],
        has: impl Fn(Atom) -> bool,
        found: &mut Vec<u32>,
    ) {
        if !self.appended.is_empty() {
            found.extend(self.appended.get(&atom).into_iter().flatten());
        }
        if atom.index() >= self.rows.rows() {
            return;
        }
        let row = self.rows.row(atom.index());
        if row.len() <= self.long_row.max(label.len()) {
            found.extend(row.iter().filter(|entry| has(entry.0)).map(|entry| entry.1));
            return;
        }
        for &partner in label {
            if let Some(&start) = self.starts.get(&(atom, partner)) {
                let run = row[start as usize..]
                    .iter()
                    .take_while(|entry| entry.0 == partner);
                found.extend(run.map(|entry| entry.1));
            }
        }
    }
}
