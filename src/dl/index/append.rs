//! Adding the rules of a question to an index, and taking them out again.

use super::{Index, Traits, Watched, index_sets};
use crate::dl::{Atom, Meaning, RoleSet};

/// How much of everything a normal form had at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub atoms: usize,
    pub clauses: usize,
    universals: usize,
    instances: usize,
    has_nominals: bool,
}

impl Index {
    pub fn extent(&self) -> Extent {
        Extent {
            atoms: self.form.meanings.len(),
            clauses: self.form.clauses.len(),
            universals: self.form.universals.len(),
            instances: self.form.assertions.instances.len(),
            has_nominals: self.form.has_nominals,
        }
    }

    /// Whether anything was asserted of an individual since `old`.
    pub fn asserts_since(&self, old: Extent) -> bool {
        self.form.assertions.instances.len() > old.instances
    }

    /// Indexes what [`Self::form`] has gained since `old`, which is all that was indexed so far.
    ///
    /// Each new rule must be *guarded*: a clause has a new atom in its body, a universal starts from
    /// a new atom, and an at-most atom counts one. So the rows of the old atoms stay as they are.
    pub fn append(&mut self, old: Extent) {
        debug_assert_eq!(self.atom_count(), old.atoms);
        let added = self.form.meanings.len() - old.atoms;
        let row = |atom: Atom| atom.index().checked_sub(old.atoms).expect("it is guarded");
        let mut traits = vec![Traits::default(); added];
        for (at, meaning) in self.form.meanings[old.atoms..].iter().enumerate() {
            traits[at].has_meaning = *meaning != Meaning::Plain;
            if let Meaning::AtMost(bound) = meaning {
                traits[row(bound.filler)].is_counted = true;
            }
        }

        let mut universals: Vec<Vec<(RoleSet, Atom)>> = vec![Vec::new(); added];
        for universal in &self.form.universals[old.universals..] {
            universals[row(universal.atom)].push((universal.roles, universal.filler));
            for role in self.form.role_sets[universal.roles.index()].ones() {
                // A mask may be too wide, so this need not be undone.
                if self.role_masks[role] == 0 {
                    self.role_masks[role] = 1 << (role % 64);
                }
                traits[row(universal.atom)].reach |= self.role_masks[role];
            }
        }

        let (mut implications, mut watched) = (vec![Vec::new(); added], vec![Vec::new(); added]);
        for (index, clause) in (0u32..).zip(&self.form.clauses).skip(old.clauses) {
            // A body is sorted, so its last atom is new.
            let guard = row(clause.body[clause.body.len() - 1]);
            match clause.implication() {
                Some((_, implied)) => implications[guard].push(implied),
                None => {
                    traits[guard].is_watched = true;
                    watched[guard].push(Watched::new(index, clause, clause.body[0]));
                }
            }
            if clause.head.len() > super::LONG_HEAD {
                let mut head = clause.head.to_vec();
                head.sort_unstable();
                self.long_heads.insert(index, head);
            }
        }
        if std::mem::replace(&mut self.set_count, self.form.role_sets.len()) != self.set_count {
            (self.memberships, self.set_words) = index_sets(&self.form);
        }
        self.traits.extend(traits);
        for at in 0..added {
            self.implications.push_row(&implications[at]);
            self.watched.push_row(&watched[at]);
            self.universals.push_row(&universals[at]);
        }
    }

    /// Forgets all that was added since `old`, indexed or not, but for sets of roles.
    pub fn truncate(&mut self, old: Extent) {
        self.form.meanings.truncate(old.atoms);
        self.form.clauses.truncate(old.clauses);
        self.form.universals.truncate(old.universals);
        self.form.assertions.instances.truncate(old.instances);
        self.form.has_nominals = old.has_nominals;
        self.traits.truncate(old.atoms);
        self.implications.truncate(old.atoms);
        self.watched.truncate(old.atoms);
        self.universals.truncate(old.atoms);
        self.long_heads.retain(|&it, _| (it as usize) < old.clauses);
    }
}
