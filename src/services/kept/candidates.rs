//! Which of some given concepts lie above another.

use parking_lot::Mutex;

use super::Kept;
use super::overlay::Tester;
use crate::dl::{Atom, Class, Concept, Concepts, Role, Shape};
use crate::monitor::{Phase, Stop};
use crate::prepare::{Embedding, Guards, Unguarded};

impl Kept<'_> {
    /// For each satisfiable concept with its candidates, the positions of those that subsume it.
    ///
    /// Each concept is `A` or `∃R.A`, with names of the knowledge base.
    pub fn subsumers_among(
        &self,
        concepts: &Concepts,
        questions: &[(Concept, Vec<Concept>)],
    ) -> Result<Option<Vec<Vec<usize>>>, Stop> {
        // The normal form may lack the hub, through which the top role would lead.
        let is_local = |&concept: &Concept| match *concepts.shape(concept) {
            Shape::AtLeast(_, role, _) => self.rewriting().is_some_and(|it| it.is_local(role)),
            _ => true,
        };
        if !(questions.iter()).all(|it| is_local(&it.0) && it.1.iter().all(is_local)) {
            return Ok(None);
        }
        let embedding = Embedding {
            concepts,
            classes: Vec::from_iter((0..concepts.class_count()).map(|it| Some(Class::at(it)))),
            properties: Vec::from_iter((0..self.kb.role_count).step_by(2).map(Role::at)),
            individuals: Vec::new(),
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
            let found = Mutex::new(vec![Vec::new(); atoms.len()]);
            tests.monitor.enter(Phase::Classifying, atoms.len());
            tests.run(atoms.len(), |tester, job| {
                let (inside, outside) = &atoms[job];
                let positions = excluded(tester, *inside, outside)?;
                found.lock()[job] = positions;
                Ok(())
            })?;
            Ok(found.into_inner())
        })
    }
}

/// The positions of the `others` that no element has together with `atom`. One that has several
/// speaks for them all.
fn excluded(tester: &mut Tester, atom: Atom, others: &[Atom]) -> Result<Vec<usize>, Stop> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter([0..others.len()]));
    while let Some(range) = pending.pop() {
        if tester.is_satisfiable(&[&[atom], &others[range.clone()]].concat())? {
            continue;
        }
        match range.len() {
            0 | 1 => found.extend(range),
            length => {
                let middle = range.start + length / 2;
                pending.extend([middle..range.end, range.start..middle]);
            }
        }
    }
    Ok(found)
}
