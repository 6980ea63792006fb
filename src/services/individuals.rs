//! Which individuals are equal, and which are linked.
//!
//! Both are read off the ABox's model: what rests on no choice is known, and what the model lacks
//! is refuted. The few that are left become questions about types, which one more session answers.

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Services, Session, Stop};
use crate::dl::{Axiom, Class, Individual, KnowledgeBase, Role, RoleBox, Table};
use crate::monitor::Phase;
use crate::tableau::Element;

fn named(kb: &KnowledgeBase) -> impl Iterator<Item = Individual> {
    (0..kb.named.len())
        .filter(|&index| kb.named[index])
        .map(Individual::at)
}

/// By element of the session's model, the individuals that it is, each with what it is in every model.
/// Those of different elements need not be equal.
pub(super) struct Residents(Table<(Individual, Element)>);

impl Residents {
    fn of(&self, element: Element) -> &[(Individual, Element)] {
        match element.index() < self.0.rows() {
            true => self.0.row(element.index()),
            false => &[],
        }
    }

    pub fn groups(&self) -> impl Iterator<Item = &[(Individual, Element)]> {
        let rows = (0..self.0.rows()).map(|row| self.0.row(row));
        rows.filter(|group| !group.is_empty())
    }
}

/// Those of one individual, each by its role and its object.
type Links = Vec<(Role, Individual)>;

impl Session {
    pub(super) fn residents(&self) -> Result<Residents, Stop> {
        let (count, mut entries) = (self.individual_count, Vec::new());
        if let Some(model) = self.model()? {
            entries.extend((0..count).map(Individual::at).map(|individual| {
                let [here, always] = model.elements(individual);
                (here.index(), (individual, always))
            }));
        }
        Ok(Residents(Table::new(count, &entries)))
    }
}

impl Services<'_> {
    /// For each named individual, the least named one that it must equal. `session` is on the
    /// unchanged knowledge base, which must be consistent.
    pub fn equal_individuals(&self, session: &Session) -> Result<Vec<Individual>, Stop> {
        let mut least = Vec::from_iter((0..self.kb.named.len()).map(Individual::at));
        let mut doubtful = Vec::new();
        for group in session.residents()?.groups().filter(|it| it.len() > 1) {
            let mut firsts = FxHashMap::default();
            for &(individual, always) in group.iter().filter(|(one, _)| self.kb.named[one.index()])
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
    /// in order. `session` is on the unchanged knowledge base, which must be consistent.
    pub fn links(&self, session: &Session, least: &[Individual]) -> Result<Vec<Links>, Stop> {
        let subjects = Vec::from_iter(named(self.kb).filter(|&one| least[one.index()] == one));
        let mut links = vec![Vec::new(); self.kb.named.len()];
        let roles = (Role::BOTTOM.index() + 2..self.kb.role_count).step_by(2);
        if subjects.is_empty() || roles.len() == 0 {
            return Ok(links);
        }
        let rbox = RoleBox::new(self.kb.role_count, &self.kb.axioms);
        let model = session.model()?;
        let model = model.filter(|it| !it.is_given() && !self.kb.has_extensions());
        // A simple role links only the ends of one edge.
        let is_simple = |&role: &Role| {
            rbox.composite_below(role).is_none() && !rbox.hierarchy.includes(Role::TOP, role)
        };
        let (simple, others): (Vec<_>, Vec<_>) =
            (roles.map(Role::at)).partition(|role| model.is_some() && is_simple(role));
        let mut open = self.probe_links(&subjects, &others, &mut links)?;
        if let Some(model) = model.filter(|_| !simple.is_empty()) {
            let residents = session.residents()?;
            for subject in subjects {
                let found = model.edges(subject).flat_map(|(own, to, is_certain)| {
                    let roles = session.knowledge.rules.form.hierarchy.supers(own).iter();
                    let wanted = roles.filter(|role| simple.binary_search(role).is_ok());
                    wanted.map(move |&role| (role, to, is_certain))
                });
                let (known, doubtful) = self.sort_out(found, &residents, Vec::new());
                links[subject.index()].extend(known);
                open.extend(doubtful.into_iter().map(|role| (subject, role)));
            }
        }
        open.sort_unstable();
        self.settle_links(&open, &mut links)?;
        links.iter_mut().for_each(|links| links.sort_unstable());
        Ok(links)
    }

    /// From the links that one individual has in a model, each with whether it rests on no choice:
    /// all that it must have by the roles that this settles, and the other roles. Those start as `open`.
    fn sort_out(
        &self,
        found: impl Iterator<Item = (Role, Element, bool)>,
        residents: &Residents,
        mut open: Vec<Role>,
    ) -> (Links, Vec<Role>) {
        let (mut known, mut possible) = (Vec::new(), Vec::new());
        for (role, element, is_certain) in found {
            let objects = residents.of(element).iter();
            for &(object, always) in objects.filter(|(one, _)| self.kb.named[one.index()]) {
                let is_known = is_certain && always == element;
                if is_known { &mut known } else { &mut possible }.push((role, object));
            }
        }
        known.sort_unstable();
        known.dedup();
        possible.retain(|link| known.binary_search(link).is_err());
        open.extend(possible.iter().map(|link| link.0));
        open.sort_unstable();
        open.dedup();
        known.retain(|(role, _)| open.binary_search(role).is_err());
        (known, open)
    }

    /// Finds the subjects' links by these roles, and gives the pairs that it leaves open.
    ///
    /// With a fresh `P ⊑ ∀R.T` for each property `R`, `R(a, b)` follows exactly when `P(a)` gives
    /// `T(b)`. So chains, closures and unions are all left to the engine, and one test on `a`,
    /// which touches only what `a` reaches, finds all of its links.
    fn probe_links(
        &self,
        subjects: &[Individual],
        roles: &[Role],
        links: &mut [Links],
    ) -> Result<Vec<(Individual, Role)>, Stop> {
        if roles.is_empty() {
            return Ok(Vec::new());
        }
        let mut kb = self.kb.clone();
        let first_mark = kb.concepts.class_count();
        let universals = Vec::from_iter(roles.iter().map(|&role| marking(&mut kb, role).1));
        let all = kb.concepts.and(universals);
        let probe = kb.probe(all);
        let role_of = |mark: Class| roles.get(mark.index().checked_sub(first_mark)?).copied();
        let only_marks = !kb
            .axioms
            .iter()
            .any(|axiom| matches!(axiom, Axiom::RoleUnion(..)));

        let found = Mutex::new((links, Vec::new()));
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
                let gains = session
                    .first(|| prover.spread(subject, probe, only_marks))
                    .unwrap_or(Ok(None))?;
                let open = match gains {
                    Some(_) => marked.iter().copied().collect(),
                    None => roles.to_vec(),
                };
                let reached = (gains.iter().flatten())
                    .filter_map(|it| Some((role_of(it.class)?, it.element, it.is_certain)));
                let (known, open) = self.sort_out(reached, &residents, open);
                let mut found = found.lock();
                found.0[subject.index()] = known;
                found.1.extend(open.into_iter().map(|role| (subject, role)));
                Ok(())
            })
        })?;
        Ok(found.into_inner().1)
    }

    /// Adds all the links of each of these individuals by its role.
    fn settle_links(&self, open: &[(Individual, Role)], links: &mut [Links]) -> Result<(), Stop> {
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
        Ok(())
    }
}

/// A fresh class `T`, and `∀R.T`.
fn marking(kb: &mut KnowledgeBase, role: Role) -> (Class, crate::dl::Concept) {
    let mark = kb.concepts.new_class();
    (mark, kb.concepts.all(role, kb.concepts.class(mark)))
}
