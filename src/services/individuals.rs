//! Which individuals are equal, and which are linked.
//!
//! Both are read off the ABox's model: what rests on no choice is known, and what the model lacks
//! is refuted. The few that are left become questions about types, which one more session answers.

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Services, Session, Stop};
use crate::dl::{Axiom, Class, Individual, KnowledgeBase, Role};
use crate::monitor::Phase;
use crate::tableau::Element;

fn named(kb: &KnowledgeBase) -> impl Iterator<Item = Individual> {
    (0..kb.named.len())
        .filter(|&index| kb.named[index])
        .map(Individual::at)
}

/// Individuals that are one element of the session's model, each with what it is in every model.
type Residents = Vec<(Individual, Element)>;

impl Session {
    /// Groups the individuals so that those of different groups need not be equal.
    pub(super) fn possible_equals(&self) -> Result<Vec<Residents>, Stop> {
        Ok(self.residents()?.into_values().collect())
    }

    fn residents(&self) -> Result<FxHashMap<Element, Residents>, Stop> {
        let mut residents = FxHashMap::<_, Vec<_>>::default();
        if let Some(model) = self.model()? {
            for individual in (0..self.individual_count).map(Individual::at) {
                let [here, always] = model.elements(individual);
                residents
                    .entry(here)
                    .or_default()
                    .push((individual, always));
            }
        }
        Ok(residents)
    }
}

impl Services<'_> {
    /// For each named individual, the least named one that it must equal. `session` is on the
    /// unchanged knowledge base, which must be consistent.
    pub fn equal_individuals(&self, session: &Session) -> Result<Vec<Individual>, Stop> {
        let mut least = Vec::from_iter((0..self.kb.named.len()).map(Individual::at));
        let mut doubtful = Vec::new();
        for group in session
            .possible_equals()?
            .into_iter()
            .filter(|group| group.len() > 1)
        {
            let mut firsts = FxHashMap::default();
            for (individual, always) in group
                .into_iter()
                .filter(|(one, _)| self.kb.named[one.index()])
            {
                least[individual.index()] = *firsts.entry(always).or_insert(individual);
            }
            if firsts.len() > 1 {
                doubtful.extend(firsts.into_values());
            }
        }
        if doubtful.is_empty() {
            return Ok(least);
        }
        // `b = a` follows exactly when `X(b)` does, for a fresh `X` with `X(a)`.
        doubtful.sort_unstable();
        let mut kb = self.kb.clone();
        let markers = Vec::from_iter(doubtful.iter().map(|&individual| {
            let marker = kb.concepts.new_class();
            kb.axioms
                .push(Axiom::Instance(individual, kb.concepts.class(marker)));
            marker
        }));
        let types = self.ask(&kb, |session| session.types(&markers))?;
        for (least, types) in least.iter_mut().zip(types) {
            if let Some(first) = types.first() {
                *least = doubtful[first.index() - markers[0].index()];
            }
        }
        Ok(least)
    }

    /// For each named individual that is its own `least` equal, its entailed links to named ones,
    /// in order. The knowledge base must be consistent.
    ///
    /// With a fresh `P ⊑ ∀R.T` for each property `R`, `R(a, b)` follows exactly when `P(a)` gives
    /// `T(b)`. So chains, closures and unions are all left to the engine, and one test on `a`,
    /// which touches only what `a` reaches, finds all of its links.
    pub fn links(&self, least: &[Individual]) -> Result<Vec<Vec<(Role, Individual)>>, Stop> {
        let mut kb = self.kb.clone();
        let roles = Vec::from_iter(
            (Role::BOTTOM.index() + 2..kb.role_count)
                .step_by(2)
                .map(Role::at),
        );
        let subjects = Vec::from_iter(named(self.kb).filter(|&one| least[one.index()] == one));
        let mut links = vec![Vec::new(); kb.named.len()];
        if roles.is_empty() || subjects.is_empty() {
            return Ok(links);
        }
        let first_mark = kb.concepts.class_count();
        let universals = Vec::from_iter(roles.iter().map(|&role| marking(&mut kb, role).1));
        let all = kb.concepts.and(universals);
        let probe = kb.probe(all);
        let role_of = |mark: Class| roles.get(mark.index().checked_sub(first_mark)?).copied();
        let only_marks = !kb
            .axioms
            .iter()
            .any(|axiom| matches!(axiom, Axiom::RoleUnion(..)));

        let found = Mutex::new((&mut links, Vec::new()));
        self.ask(&kb, |session| {
            let (Some(model), residents) = (session.model()?, session.residents()?) else {
                return Ok(());
            };
            // A union's choices can put a mark in the model itself, where no test would gain it.
            let readings = named(self.kb).take_while(|_| !only_marks);
            let readings = readings.map(|one| model.reading(&session.knowledge, one));
            let classes = readings.flat_map(|it| it.certain.into_iter().chain(it.possible));
            let marked = FxHashSet::from_iter(classes.filter_map(role_of));
            self.settings
                .monitor
                .enter(Phase::Realizing, subjects.len());
            session.with_provers(model, subjects.len(), |prover, job| {
                self.settings.monitor.check()?;
                let subject = subjects[job];
                let (mut known, mut possible) = (Vec::new(), Vec::new());
                let gains = session
                    .first(|| prover.spread(subject, probe, only_marks))
                    .unwrap_or(Ok(None))?;
                for gain in gains.iter().flatten() {
                    let Some(role) = role_of(gain.class) else {
                        continue;
                    };
                    for &(object, always) in residents
                        .get(&gain.element)
                        .into_iter()
                        .flatten()
                        .filter(|(one, _)| kb.named[one.index()])
                    {
                        let is_known = gain.is_certain && always == gain.element;
                        if is_known { &mut known } else { &mut possible }.push((role, object));
                    }
                }
                known.sort_unstable();
                possible.retain(|link| known.binary_search(link).is_err());
                let mut open = gains.map_or_else(
                    || roles.clone(),
                    |_| possible.iter().map(|link| link.0).collect(),
                );
                open.extend(&marked);
                open.sort_unstable();
                open.dedup();
                known.retain(|(role, _)| open.binary_search(role).is_err());
                let mut found = found.lock();
                found.0[subject.index()] = known;
                found.1.extend(open.into_iter().map(|role| (subject, role)));
                Ok(())
            })
        })?;
        let (_, mut open) = found.into_inner();
        open.sort_unstable();
        self.settle_links(&open, &mut links)?;
        Ok(links)
    }

    /// Adds all the links of each of these individuals by its role.
    fn settle_links(
        &self,
        open: &[(Individual, Role)],
        links: &mut [Vec<(Role, Individual)>],
    ) -> Result<(), Stop> {
        if open.is_empty() {
            return Ok(());
        }
        let mut kb = self.kb.clone();
        let marks = Vec::from_iter(open.iter().map(|&(subject, role)| {
            let (mark, universal) = marking(&mut kb, role);
            kb.axioms.push(Axiom::Instance(subject, universal));
            mark
        }));
        let types = self.ask(&kb, |session| session.types(&marks))?;
        for object in named(self.kb) {
            for mark in &types[object.index()] {
                let (subject, role) = open[mark.index() - marks[0].index()];
                links[subject.index()].push((role, object));
            }
        }
        links.iter_mut().for_each(|links| links.sort_unstable());
        Ok(())
    }
}

/// A fresh class `T`, and `∀R.T`.
fn marking(kb: &mut KnowledgeBase, role: Role) -> (Class, crate::dl::Concept) {
    let mark = kb.concepts.new_class();
    (mark, kb.concepts.all(role, kb.concepts.class(mark)))
}
