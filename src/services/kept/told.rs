//! A lower bound on the subclasses of an expression, from the taxonomy and the told restrictions.
//!
//! These are the completion rules of EL (Baader, Brandt and Lutz 2005), run backwards from the
//! classes that the expression names, so they touch only what they find. They are sound in any logic.

use fixedbitset::FixedBitSet;

use super::overlay::Tests;
use crate::dl::{Atom, Class, Concept, Index, Meaning, Role, Shape, Table};
use crate::monitor::Stop;
use crate::services::Hierarchy;

#[derive(Debug)]
pub(super) struct Told {
    atom_count: usize,
    /// By atom, some that imply it: by a clause `A ⊑ B`, or as its children and equivalents.
    implying: Table<Atom>,
    /// By atom, the at-least atoms whose filler it is, with their numbers and roles.
    demanding: Table<(Atom, u32, Role)>,
}

impl Told {
    pub fn new(rules: &Index, classes: &Hierarchy) -> Self {
        let atom_count = rules.atom_count();
        let (mut implying, mut demanding) = (Vec::new(), Vec::new());
        for atom in (0..atom_count).map(Atom::at) {
            let is_news = |it: &&Atom| !(rules.is_class(atom) && rules.is_class(**it));
            let implied = rules.implications(atom).iter().filter(is_news);
            implying.extend(implied.map(|it| (it.index(), atom)));
            if let Meaning::AtLeast(it) = rules.meaning(atom) {
                demanding.push((it.filler.index(), (atom, it.n, it.role)));
            }
        }
        for class in (0..rules.form.class_count).map(Class::at) {
            let group = classes.representative(class);
            if group == class {
                implying
                    .extend((classes.parents(class).iter()).map(|it| (it.index(), class.atom())));
            } else {
                implying.extend([(group.index(), class.atom()), (class.index(), group.atom())]);
            }
        }
        Self {
            atom_count,
            implying: Table::new(atom_count, &implying),
            demanding: Table::new(atom_count, &demanding),
        }
    }

    /// Atoms whose every bearer is an instance of `concept`.
    pub fn below(&self, tests: &Tests, concept: Concept) -> Result<FixedBitSet, Stop> {
        tests.monitor.check()?;
        let embedding = tests.embedding;
        let mut found = FixedBitSet::with_capacity(self.atom_count);
        match (embedding.concepts.shape(concept), concept.is_negated()) {
            (Shape::Top, false) => found.insert_range(..),
            (&Shape::Class(class), false) => {
                let class = embedding.classes[class.index()];
                (class.into_iter()).for_each(|it| self.add(it.atom(), &mut found, |_| {}));
            }
            // A ⊑ C, A ⊑ D  ⇒  A ⊑ C ⊓ D
            (Shape::And(parts), false) => {
                found.insert_range(..);
                for &part in parts {
                    found.intersect_with(&self.below(tests, part)?);
                }
            }
            // A ⊑ C  ⇒  A ⊑ C ⊔ D
            (Shape::And(parts), true) => {
                for &part in parts {
                    found.union_with(&self.below(tests, !part)?);
                }
            }
            (&Shape::AtLeast(n, role, filler), false) => {
                found = self.paths(tests, n, embedding.role(role), self.below(tests, filler)?)?;
            }
            _ => {}
        }
        Ok(found)
    }

    /// The atoms below `≥n role.C`, given those below `C`. With `q` for "the role's automaton can get
    /// from the state `q` to an instance of `C`":
    ///
    /// A ⊑ ≥m S.B, m ≥ n, B ⊑ q', q –S→ q'  ⇒  A ⊑ q
    ///
    /// If `n > 1` the role is simple, and all its paths are single steps.
    fn paths(
        &self,
        tests: &Tests,
        n: u32,
        role: Role,
        ends: FixedBitSet,
    ) -> Result<FixedBitSet, Stop> {
        let automaton = tests.rewriting.automaton(role, tests.monitor)?;
        let states = &automaton.states;
        let mut found = vec![FixedBitSet::with_capacity(self.atom_count); states.len()];
        let (mut arrivals, mut pending) = (vec![Vec::new(); states.len()], Vec::new());
        for (from, state) in states.iter().enumerate() {
            (state.steps.iter()).for_each(|(to, letters)| arrivals[*to].push((from, letters)));
            if state.accepting {
                found[from].union_with(&ends);
                pending.extend(ends.ones().map(|atom| (from, Atom::at(atom))));
            }
        }
        while let Some((to, filler)) = pending.pop() {
            for &(atom, m, step) in self.demanding.row(filler.index()) {
                for &(from, letters) in &arrivals[to] {
                    if m >= n && letters.contains(step.index()) {
                        self.add(atom, &mut found[from], |new| pending.push((from, new)));
                    }
                }
            }
        }
        Ok(found.swap_remove(0))
    }

    /// Adds an atom and all that imply it to a set that is closed under that.
    fn add(&self, atom: Atom, set: &mut FixedBitSet, mut on_new: impl FnMut(Atom)) {
        let mut pending: smallvec::SmallVec<[Atom; 32]> = smallvec::smallvec![atom];
        while let Some(atom) = pending.pop() {
            if !set.put(atom.index()) {
                on_new(atom);
                pending.extend_from_slice(self.implying.row(atom.index()));
            }
        }
    }
}
