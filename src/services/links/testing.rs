//! Bounds from the tableau, on the ontology's own session (`kept/candidates.rs`).

use super::Vocabulary;
use super::bounds::{Bounds, Member};
use super::members::Members;
use crate::dl::{Class, Role};
use crate::services::{Kept, Services, Stop};

impl Services<'_> {
    /// Narrows the bounds that pass `is_sought` by one model for each role, if the session can.
    pub(super) fn read_tableau_models(
        &self,
        all: &mut Members,
        kept: Kept,
        is_sought: impl Fn(Option<&Bounds>) -> bool,
        wanted: Vocabulary,
    ) -> Result<(), Stop> {
        let places = all.places(is_sought);
        if places.is_empty() {
            return Ok(());
        }
        let (mut concepts, mut questions) = (self.kb.concepts.clone(), Vec::new());
        let mut counts = Vec::new();
        for &at in &places {
            let mut roles: Vec<Option<Role>> = match &all.bounds[at] {
                Some(bounds) => bounds.doubts.iter().map(|it| it.role).collect(),
                None => wanted
                    .roles
                    .iter()
                    .copied()
                    .map(Some)
                    .chain([None])
                    .collect(),
            };
            roles.dedup();
            let concept = all.members[at].concept(&mut concepts);
            counts.push(roles.len());
            questions.extend(roles.into_iter().map(|role| (concept, role)));
        }
        let Some(readings) = kept.neighbours(&concepts, wanted.roles, &questions)? else {
            return Ok(());
        };
        let mut answers = questions.iter().map(|it| it.1).zip(readings);
        let found = counts.into_iter().map(|count| {
            let (mut certain, mut doubts) = (Vec::new(), Vec::new());
            for (role, reading) in answers.by_ref().take(count) {
                let member = |class: Class| {
                    let is_wanted = role.is_none() || wanted.fillers.contains(class.index());
                    is_wanted.then_some(Member { role, class })
                };
                certain.extend(reading.certain.into_iter().filter_map(member));
                doubts.extend(reading.possible.into_iter().filter_map(member));
            }
            Some(Bounds::new(certain, doubts))
        });
        all.narrow(&places, found.collect());
        Ok(())
    }

    /// Step 3.
    pub(super) fn decide_doubts(&self, all: &mut Members, kept: Kept) -> Result<(), Stop> {
        let places = all.doubtful();
        if places.is_empty() {
            return Ok(());
        }
        let mut concepts = self.kb.concepts.clone();
        let doubts = Vec::from_iter(places.iter().map(|&at| Vec::from_iter(all.doubts(&[at]))));
        let questions = places.iter().zip(&doubts).map(|(&at, doubts)| {
            let own = all.members[at].concept(&mut concepts);
            (
                own,
                doubts.iter().map(|it| it.concept(&mut concepts)).collect(),
            )
        });
        let questions = Vec::from_iter(questions);
        let found = match kept.subsumers_among(&concepts, &questions)? {
            Some(found) => {
                let pick = |(found, doubts): (Vec<usize>, Vec<Member>)| {
                    Vec::from_iter(found.into_iter().map(|at| doubts[at]))
                };
                found.into_iter().zip(doubts).map(pick).collect()
            }
            None => self.define_doubts(all, &places)?,
        };
        let exact = |above| Some(Bounds::exact(above));
        all.narrow(&places, found.into_iter().map(exact).collect());
        Ok(())
    }
}
