//! The subsumers of concepts `A` and `∃R.A` among their like: bounds from one model, and tests.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Kept;
use super::overlay::Tester;
use crate::dl::{Atom, Class, Concept, Concepts, Role, Shape};
use crate::monitor::Stop;
use crate::prepare::{Embedding, Guards, Unguarded};
use crate::tableau::Reading;

impl Kept<'_> {
    /// For concepts `A` and `∃R.A` with the knowledge base's own names, and for `roles`. `None` if the top
    /// role feeds one, since the normal form may lack the hub through which that leads.
    fn identity<'c>(
        &self,
        concepts: &'c Concepts,
        used: impl Iterator<Item = Concept>,
        mut roles: BTreeSet<Role>,
    ) -> Option<Embedding<'c>> {
        let rewriting = self.rewriting()?;
        let used = used.filter_map(|it| match *concepts.shape(it) {
            Shape::AtLeast(_, role, _) => Some(role),
            _ => None,
        });
        roles.extend(used);
        (roles.into_iter().all(|it| rewriting.is_local(it))).then(|| Embedding {
            concepts,
            classes: Vec::from_iter((0..concepts.class_count()).map(|it| Some(Class::at(it)))),
            properties: Vec::from_iter((0..self.kb.role_count).step_by(2).map(Role::at)),
            individuals: Vec::new(),
        })
    }

    /// For each satisfiable concept with some sorted roles: in one model, the classes of its neighbours
    /// by each of them, and last its own.
    pub fn neighbours(
        &self,
        concepts: &Concepts,
        questions: &[(Concept, Vec<Role>)],
    ) -> Result<Option<Vec<Vec<Reading>>>, Stop> {
        let roles = BTreeSet::from_iter(questions.iter().flat_map(|it| &it.1).copied());
        let used = questions.iter().map(|it| it.0);
        let Some(embedding) = self.identity(concepts, used, roles.clone()) else {
            return Ok(None);
        };
        let guard = |guards: &mut Guards| {
            // They are made in the order of their roles, so each question's are sorted.
            let markers = roles.iter().map(|&role| Ok((role, guards.marker(role)?)));
            let markers = markers.collect::<Result<FxHashMap<_, _>, Stop>>()?;
            let guard = |(concept, roles): &(Concept, Vec<Role>)| {
                let mut atoms = (vec![guards.atom_below(*concept)?], Vec::new());
                atoms.extend(roles.iter().map(|role| markers[role]));
                Ok(atoms)
            };
            questions.iter().map(guard).collect::<Result<Vec<_>, _>>()
        };
        self.on_overlay(&embedding, guard, |tests, atoms| {
            tests.map(&atoms, |tester, (has, markers)| {
                let readings = tester.ask_marked(has, markers)?;
                Ok(readings.expect("markers keep a concept satisfiable"))
            })
        })
    }

    /// For each satisfiable concept with its candidates, the positions of those that subsume it.
    pub fn subsumers_among(
        &self,
        concepts: &Concepts,
        questions: &[(Concept, Vec<Concept>)],
    ) -> Result<Option<Vec<Vec<usize>>>, Stop> {
        let used = questions.iter().flat_map(|it| it.1.iter().chain([&it.0]));
        let Some(embedding) = self.identity(concepts, used.copied(), BTreeSet::new()) else {
            return Ok(None);
        };
        let guard = |guards: &mut Guards| {
            let guard = |(concept, candidates): &(Concept, Vec<Concept>)| {
                let outside = candidates.iter().map(|&it| guards.atom_below(!it));
                let outside = outside.collect::<Result<Vec<Atom>, Unguarded>>()?;
                Ok((guards.atom_below(*concept)?, outside))
            };
            questions.iter().map(guard).collect::<Result<Vec<_>, _>>()
        };
        self.on_overlay(&embedding, guard, |tests, atoms| {
            tests.map(&atoms, |tester, it| excluded(tester, it.0, &it.1))
        })
    }
}

/// The positions of the `others` that no element has together with `atom`. One that has several
/// speaks for them all.
fn excluded(tester: &mut Tester, atom: Atom, others: &[Atom]) -> Result<Vec<usize>, Stop> {
    let (mut found, mut pending) = (Vec::new(), vec![(0, others.len())]);
    while let Some((start, end)) = pending.pop() {
        if tester.is_satisfiable(&[&[atom], &others[start..end]].concat())? {
            continue;
        }
        match start.midpoint(end) {
            middle if middle == start => found.extend(start..end),
            middle => pending.extend([(middle, end), (start, middle)]),
        }
    }
    Ok(found)
}
