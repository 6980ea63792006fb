//! Finding every individual's types, from known and possible ones as in classification.

use parking_lot::Mutex;

use super::Session;
use super::classification::inherit;
use crate::dl::{Class, Individual};
use crate::monitor::{Phase, Stop};
use crate::tableau::Model;

/// A further model of the whole ABox is sought while the last one settled this share of what was open.
const WORTHWHILE: usize = 16;

/// By individual, the wanted classes that it has, and those that are neither proved nor refuted.
struct Types {
    known: Vec<Vec<Class>>,
    possible: Vec<Vec<Class>>,
}

impl Types {
    fn open(&self) -> usize {
        self.possible.iter().map(Vec::len).sum()
    }
}

impl Session {
    /// For each individual, those of `classes` that it must have, sorted. In an inconsistent
    /// knowledge base that is all of them.
    pub fn types(&self, classes: &[Class]) -> Result<Vec<Vec<Class>>, Stop> {
        let knowledge = &self.knowledge;
        let mut wanted = classes.to_vec();
        wanted.sort_unstable();
        let everything = || Ok(vec![wanted.clone(); self.individual_count]);
        let Some(plain) = self.model()? else {
            return everything();
        };
        self.monitor.enter(Phase::Realizing, 0);
        let mut latest = None;
        if knowledge.rules.observes {
            latest = self.find_model(Some(&[]), Some(plain))?;
        }
        let mut types = Types {
            known: Vec::new(),
            possible: Vec::new(),
        };
        for individual in (0..self.individual_count).map(Individual::at) {
            let mut reading = latest
                .as_ref()
                .unwrap_or(plain)
                .reading(knowledge, individual);
            // What classification proved by cases need not be proved again for each instance.
            if let Some(tested) = self.tested.get().filter(|_| !reading.possible.is_empty()) {
                inherit(&mut reading.certain, tested);
                reading
                    .possible
                    .retain(|class| reading.certain.binary_search(class).is_err());
            }
            for list in [&mut reading.certain, &mut reading.possible] {
                list.retain(|class| wanted.binary_search(class).is_ok());
            }
            reading
                .possible
                .sort_by_cached_key(|&class| self.specificity(class));
            types.known.push(reading.certain);
            types.possible.push(reading.possible);
        }

        // Every individual avoids its possible types at once, which keeps a large ABox linear.
        let mut open = types.open();
        while open > 0 {
            let earlier = latest.as_ref().unwrap_or(plain);
            let Some(model) = self.find_model(Some(&types.possible), Some(earlier))? else {
                return everything();
            };
            self.narrow(&mut types, &model);
            latest = Some(model);
            let before = std::mem::replace(&mut open, types.open());
            if (before - open) * WORTHWHILE < before {
                break;
            }
        }
        self.test_one_by_one(&mut types, latest.as_ref().unwrap_or(plain))?;
        types
            .known
            .iter_mut()
            .for_each(|known| known.sort_unstable());
        Ok(types.known)
    }

    fn narrow(&self, types: &mut Types, model: &Model) {
        for (index, possible) in types
            .possible
            .iter_mut()
            .enumerate()
            .filter(|(_, p)| !p.is_empty())
        {
            let reading = model.reading(&self.knowledge, Individual::at(index));
            let proved =
                possible.extract_if(.., |class| reading.certain.binary_search(class).is_ok());
            types.known[index].extend(proved);
            possible.retain(|&class| reading.has(class));
            // A class that was tried first and stayed open may be in the way of the others.
            if !possible.is_empty() {
                possible.rotate_left(1);
            }
        }
    }

    fn test_one_by_one(&self, types: &mut Types, model: &Model) -> Result<(), Stop> {
        let open: Vec<usize> = (0..types.possible.len())
            .filter(|&i| !types.possible[i].is_empty())
            .collect();
        self.monitor.enter(Phase::Realizing, open.len());
        let types = Mutex::new(types);
        self.with_provers(model, open.len(), |prover, job| {
            let index = open[job];
            loop {
                let Some(class) = types.lock().possible[index].pop() else {
                    return Ok(());
                };
                let countermodel = self.refute(prover, Individual::at(index), class)?;
                let mut types = types.lock();
                let Some(has) = countermodel else {
                    types.known[index].push(class);
                    continue;
                };
                for &other in &open[job..] {
                    types.possible[other].retain(|&class| has(Individual::at(other), class));
                }
            }
        })
    }
}
