//! A quick guess at the axioms behind an entailment: a saturation that starts from the question,
//! stops as soon as it has the answer, and remembers what each conclusion came from.
//!
//! The calculus is consequence-based, with one context for each filler. What a predecessor sends
//! down is a *hypothesis* there, and conclusions under it go back only to those who sent it (Bate,
//! Motik, Cuenca Grau, Tena Cucala, Simančík and Horrocks 2018, "Consequence-based reasoning for
//! description logics with disjunctions and number restrictions").
//!
//! The rules are sound, and far from complete: they cover the Horn axioms of real ontologies, and
//! simple reasoning by cases. Nothing rests on them. The caller has a [`Trace`] confirmed by the
//! reasoner, and without one it searches the module.
//!
//! | File | Job |
//! |---|---|
//! | `theory` | the axioms, indexed |
//! | `store` | contexts and conclusions |
//! | `concepts` | the rules within a context |
//! | `edges` | the rules along links |

mod concepts;
mod edges;
mod store;
#[cfg(test)]
mod tests;
mod theory;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use self::edges::Universals;
use self::store::{BOTTOM, ConclusionId, Condition, Context, ContextId, Ground, Item, Step, Store};
pub(super) use self::theory::{Aim, Theory};
use crate::dl::{Axiom, Class, Concept, Concepts, Shape};
use crate::monitor::{Monitor, Stop};

/// One search gives up after this many inferences for each axiom, which is about what saturating
/// the whole of a hard ontology takes. A small ontology counts as one of [`LEAST_SIZE`] axioms.
const WORK_PER_AXIOM: usize = 400;
const LEAST_SIZE: usize = 250;

/// The axioms that one derivation used.
#[derive(Debug, Default)]
pub(super) struct Trace {
    /// Indices into the knowledge base. The role axioms come first, and are more than was needed.
    pub axioms: Vec<u32>,
    /// Classes that have an instance if the aim's first concept has one.
    pub needed: Vec<Class>,
}

/// What its searches have concluded stays, so later ones are cheaper.
pub(super) struct Tracer<'a> {
    theory: &'a Theory,
    monitor: &'a Monitor,
    store: Store,
    universals: Universals<'a>,
    by_core: FxHashMap<Concept, ContextId>,
}

/// The aims that together make up an axiom, if the tracer can take it.
pub(super) fn aims(axiom: &Axiom, concepts: &mut Concepts) -> Option<Vec<Aim>> {
    let aims = match *axiom {
        Axiom::SubClass(sub, sup) => vec![(sub, sup)],
        Axiom::Equivalent(one, other) => vec![(one, other), (other, one)],
        Axiom::Disjoint(ref all) if all.len() == 2 => vec![(all[0], !all[1])],
        Axiom::Instance(a, concept) => vec![(concepts.nominal(a), concept)],
        Axiom::Same(a, b) => vec![(concepts.nominal(a), concepts.nominal(b))],
        Axiom::Link(a, role, b) => {
            let b = concepts.nominal(b);
            vec![(concepts.nominal(a), concepts.some(role, b))]
        }
        Axiom::SubRole(ref chain, sup) => {
            let end = concepts.new_class();
            let end = concepts.class(end);
            let path = (chain.iter().rev()).fold(end, |end, &link| concepts.some(link, end));
            vec![(path, concepts.some(sup, end))]
        }
        _ => return None,
    };
    let mut simple = Vec::new();
    for (sub, sup) in aims {
        let conjuncts = match concepts.shape(sup) {
            Shape::And(parts) if !sup.is_negated() => parts.to_vec(),
            _ => vec![sup],
        };
        // A universal or a complement is not recognised from its parts, so it is refuted.
        simple.extend(conjuncts.into_iter().map(|sup| match concepts.shape(sup) {
            Shape::And(_) => (sub, sup),
            _ if sup.is_negated() => (concepts.and([sub, !sup]), Concept::BOTTOM),
            _ => (sub, sup),
        }));
    }
    Some(simple)
}

impl<'a> Tracer<'a> {
    pub fn new(theory: &'a Theory, monitor: &'a Monitor) -> Result<Self, Stop> {
        let mut tracer = Self {
            theory,
            monitor,
            store: Store::default(),
            universals: Universals::new(theory),
            by_core: FxHashMap::default(),
        };
        tracer.file_global_restrictions()?;
        Ok(tracer)
    }

    /// `None` says nothing about whether the aim follows.
    pub fn trace(&mut self, (sub, sup): Aim) -> Result<Option<Trace>, Stop> {
        let start = self.context(sub);
        let items = [BOTTOM, self.recognised(sup)];
        let found = self.search(&[start], &|store, context| {
            let mut items = items.iter().filter(|_| context == start);
            items.find_map(|&item| store.certain(context, item))
        })?;
        Ok(found.map(|conclusion| self.extract(conclusion)))
    }

    /// Likewise for several aims together.
    pub fn trace_all(&mut self, aims: &[Aim]) -> Result<Option<Trace>, Stop> {
        let mut all = Trace::default();
        for &aim in aims {
            match self.trace(aim)? {
                Some(trace) => all.axioms.extend(trace.axioms),
                None => return Ok(None),
            }
        }
        Ok(Some(all))
    }

    /// Likewise for a contradiction.
    pub fn trace_inconsistency(&mut self) -> Result<Option<Trace>, Stop> {
        let cores = [Concept::TOP].iter().chain(&self.theory.individuals);
        let starts = Vec::from_iter(cores.map(|&core| self.context(core)));
        let found = self.search(&starts, &|store, context| {
            let exists = context == starts[0] || store.contexts[context].is_individual;
            exists.then(|| store.certain(context, BOTTOM))?
        })?;
        Ok(found.map(|conclusion| self.extract(conclusion)))
    }

    fn context(&mut self, core: Concept) -> ContextId {
        let fresh = self.store.contexts.len();
        let id = *self.by_core.entry(core).or_insert(fresh);
        if id == fresh {
            let shape = self.theory.concepts.shape(core);
            self.store.contexts.push(Context {
                is_individual: matches!(shape, Shape::Nominal(_)) && !core.is_negated(),
                ..Context::default()
            });
            for concept in [core, Concept::TOP] {
                let step = Step(Condition::NONE, Ground::Logic, &[]);
                self.store.conclude(id, Item::Asserted(concept), step);
            }
        }
        id
    }

    /// Works outwards from the starts, one link at a time. The first pass leaves out definitions
    /// and cases: they are most of the work, and most faults do without them.
    fn search(
        &mut self,
        starts: &[ContextId],
        answer: &dyn Fn(&Store, ContextId) -> Option<ConclusionId>,
    ) -> Result<Option<ConclusionId>, Stop> {
        let limit = self.store.work + WORK_PER_AXIOM * self.theory.size.max(LEAST_SIZE);
        for queues in 1..=2 {
            self.store.search += 1;
            self.store.awake.clear();
            let (mut frontier, mut reached) = (starts.to_vec(), Vec::new());
            while !frontier.is_empty() {
                for context in frontier.drain(..) {
                    let own = &mut self.store.contexts[context];
                    if std::mem::replace(&mut own.search, self.store.search) != self.store.search {
                        reached.push(context);
                        self.store.awake.push_back(context);
                    }
                }
                let first_link = self.store.links.len();
                let known = self.store.awake.len();
                // The links that earlier searches made; those that this round makes follow below.
                for &context in &reached[reached.len() - known..] {
                    let groups = &self.store.contexts[context].successors.0;
                    let links = groups.iter().flat_map(|it| &it.1);
                    frontier.extend(links.map(|&link| self.store.links[link as usize].to));
                }
                while let Some(context) = self.store.awake.pop_front() {
                    self.monitor.check()?;
                    while answer(&self.store, context).is_none()
                        && self.store.work < limit
                        && let Some(next) = (self.store.contexts[context].pending[..queues])
                            .iter_mut()
                            .find_map(|queue| queue.pop_front())
                    {
                        self.apply(context, next)?;
                    }
                    let found = answer(&self.store, context);
                    if found.is_some() || self.store.work >= limit {
                        return Ok(found);
                    }
                }
                frontier.extend(self.store.links[first_link..].iter().map(|link| link.to));
                frontier.retain(|&it| self.store.contexts[it].search != self.store.search);
            }
        }
        Ok(None)
    }

    fn extract(&self, last: ConclusionId) -> Trace {
        let (mut pending, mut seen) = (vec![last], FxHashSet::default());
        let (mut sources, mut paths) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        let (mut trace, mut has_cases) = (Trace::default(), false);
        while let Some(id) = pending.pop() {
            match self.store[id].ground {
                Ground::Logic => {}
                Ground::Case => has_cases = true,
                Ground::Axiom(source) => sources.push(source),
                Ground::Edge(role, edge) => paths.entry(role).or_default().push(edge),
            }
            if let Item::Asserted(concept) = self.store[id].item {
                trace.needed.extend(self.theory.concepts.as_class(concept));
            }
            let premises = self.store.premises(id).iter();
            pending.extend(premises.filter(|&&it| seen.insert(it)));
        }
        // What holds in one case need not hold at all.
        if has_cases {
            trace.needed.clear();
        }
        for (role, edges) in paths {
            trace.axioms.extend(self.theory.role_sources(role, &edges));
        }
        trace.axioms.extend(sources);
        trace
    }
}
