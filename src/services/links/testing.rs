//! Bounds from the tableau, on the ontology's own session (`kept/candidates.rs`).

use super::Vocabulary;
use super::bounds::{Bounds, Member};
use super::members::Members;
use crate::dl::Class;
use crate::services::{Kept, Services, Stop};

/// With more doubts than this, reading a model costs less than testing them.
const FEW_DOUBTS: usize = 16;

impl Services<'_> {
    /// Narrows the bounds that pass `is_sought` by one model each, if the session can.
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
        let mut concepts = self.kb.concepts.clone();
        let questions = Vec::from_iter(places.iter().map(|&at| {
            let mut roles = match &all.bounds[at] {
                Some(bounds) => bounds.doubts.iter().filter_map(|it| it.role).collect(),
                None => wanted.roles.to_vec(),
            };
            roles.dedup();
            (all.members[at].concept(&mut concepts), roles)
        }));
        let Some(models) = kept.neighbours(&concepts, &questions)? else {
            return Ok(());
        };
        let found = questions.iter().zip(models).map(|((_, roles), readings)| {
            let (mut certain, mut doubts) = (Vec::new(), Vec::new());
            for (role, reading) in roles.iter().copied().map(Some).chain([None]).zip(readings) {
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

    /// Step 3. A link that it confirms is new, but all that is above it is not, so the loop runs twice
    /// at most.
    pub(super) fn test_doubts(
        &self,
        all: &mut Members,
        kept: Kept,
        wanted: Vocabulary,
    ) -> Result<(), Stop> {
        all.add_links();
        while !all.doubtful().is_empty() {
            let is_vague = |it: Option<&Bounds>| it.is_some_and(|it| it.doubts.len() > FEW_DOUBTS);
            self.read_tableau_models(all, kept, is_vague, wanted)?;
            self.decide_doubts(all, kept)?;
            all.add_links();
        }
        Ok(())
    }

    fn decide_doubts(&self, all: &mut Members, kept: Kept) -> Result<(), Stop> {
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
