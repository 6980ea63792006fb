//! Finding every individual's types, from known and possible ones as in classification.

use parking_lot::Mutex;

use super::Session;
use super::classification::inherit;
use crate::dl::{Class, Individual};
use crate::monitor::{Phase, Stop};
use crate::tableau::{Model, Prover, Reading, Survey};

/// A further model of the whole ABox is sought while the last one settled this share of what was open.
const WORTHWHILE: usize = 16;

/// By individual, the wanted classes that it has, and those that are neither proved nor refuted.
#[derive(Default)]
struct Types {
    known: Vec<Vec<Class>>,
    possible: Vec<Vec<Class>>,
}

impl Types {
    fn open(&self) -> usize {
        self.possible.iter().map(Vec::len).sum()
    }

    /// Takes in a model in which the individuals avoided their possible classes.
    fn narrow(&mut self, read: impl Fn(Individual) -> Reading) {
        let open = self.possible.iter_mut().enumerate();
        for (index, possible) in open.filter(|it| !it.1.is_empty()) {
            let reading = read(Individual::at(index));
            let proved =
                possible.extract_if(.., |class| reading.certain.binary_search(class).is_ok());
            self.known[index].extend(proved);
            possible.retain(|&class| reading.has(class));
            // A class that was tried first and stayed open may be in the way of the others.
            if !possible.is_empty() {
                possible.rotate_left(1);
            }
        }
    }
}

impl Session {
    /// For each individual, those of `classes` that it must have, sorted. In an inconsistent
    /// knowledge base that is all of them.
    pub fn types(&self, classes: &[Class]) -> Result<Vec<Vec<Class>>, Stop> {
        let mut wanted = classes.to_vec();
        wanted.sort_unstable();
        let Some(model) = self.model()? else {
            return Ok(vec![wanted; self.individual_count]);
        };
        self.monitor.enter(Phase::Realizing, 0);
        let mut prover = Prover::new(&self.knowledge, &self.monitor, model);
        let surveyed = self.survey_in_rounds(&mut prover, model, &wanted);
        prover.add_stats(&mut self.stats.lock());
        drop(prover);
        let Some(mut types) = surveyed? else {
            return Ok(vec![wanted; self.individual_count]);
        };
        self.test_one_by_one(&mut types, model)?;
        (types.known.iter_mut()).for_each(|known| known.sort_unstable());
        Ok(types.known)
    }

    /// Every individual avoids its possible types at once, which keeps a large ABox linear.
    fn survey_in_rounds(
        &self,
        prover: &mut Prover,
        model: &Model,
        wanted: &[Class],
    ) -> Result<Option<Types>, Stop> {
        let mut types = if model.is_observed() || self.individual_count == 0 {
            self.first_types(wanted, |one| model.reading(&self.knowledge, one))
        } else if let Some(read) = self.survey(prover, Survey::default())? {
            // The choices of observed individuals bring classes that the first model has refuted.
            self.first_types(wanted, |one| {
                let mut reading = read(one);
                if !reading.possible.is_empty() {
                    let plain = model.reading(&self.knowledge, one);
                    let is_lazy = |class| self.knowledge.rules.is_lazy(class);
                    reading.possible.retain(|&it| is_lazy(it) || plain.has(it));
                }
                reading
            })
        } else {
            return Ok(None);
        };
        let mut open = types.open();
        while open > 0 {
            let survey = Survey {
                known: &types.known,
                possible: &types.possible,
                lacks: None,
            };
            let Some(read) = self.survey(prover, survey)? else {
                return Ok(None);
            };
            types.narrow(read);
            let before = std::mem::replace(&mut open, types.open());
            if (before - open) * WORTHWHILE < before {
                break;
            }
        }
        Ok(Some(types))
    }

    fn first_types(&self, wanted: &[Class], read: impl Fn(Individual) -> Reading) -> Types {
        let mut types = Types::default();
        for Reading {
            mut certain,
            mut possible,
        } in (0..self.individual_count).map(Individual::at).map(read)
        {
            // What classification proved by cases need not be proved again for each instance.
            if let Some(tested) = self.tested.get().filter(|_| !possible.is_empty()) {
                inherit(&mut certain, tested);
                possible.retain(|class| certain.binary_search(class).is_err());
            }
            for list in [&mut certain, &mut possible] {
                list.retain(|class| wanted.binary_search(class).is_ok());
            }
            possible.sort_by_cached_key(|&class| self.specificity(class));
            types.known.push(certain);
            types.possible.push(possible);
        }
        types
    }

    fn test_one_by_one(&self, types: &mut Types, model: &Model) -> Result<(), Stop> {
        let is_open = |&index: &usize| !types.possible[index].is_empty();
        let open = Vec::from_iter((0..types.possible.len()).filter(is_open));
        self.monitor.enter(Phase::Realizing, open.len());
        let (known, possible) = (types.known.clone(), types.possible.clone());
        let types = Mutex::new(types);
        self.with_provers(model, open.len(), |prover, job| {
            let index = open[job];
            loop {
                let Some(class) = types.lock().possible[index].pop() else {
                    return Ok(());
                };
                let survey = Survey {
                    known: &known,
                    possible: &possible,
                    lacks: Some((Individual::at(index), class)),
                };
                let countermodel = self.survey(prover, survey)?;
                let mut types = types.lock();
                let Some(read) = countermodel else {
                    types.known[index].push(class);
                    continue;
                };
                for &other in &open[job..] {
                    if !types.possible[other].is_empty() {
                        let reading = read(Individual::at(other));
                        types.possible[other].retain(|&class| reading.has(class));
                    }
                }
            }
        })
    }
}
