//! Finds children that meet a site's at-least restrictions within its at-most restrictions, or a
//! rule that says why there are none.
//!
//! A child *serves* some demands and is *counted* by some limits. It lacks the filler of every other
//! limit on its edge. A child is taken to exist until its request has been eliminated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Elimination;
use super::facts::{Fact, Place, Rule};
use super::goals::Hypotheses;
use super::graph::{NodeId, Request};
use super::site::Site;
use crate::dl::{Atom, Bound, Meaning, Role};
use crate::monitor::Stop;

/// A restriction of the centre, and how much of its number the neighbours leave to children.
#[derive(Clone, Copy)]
struct Restriction {
    atom: Atom,
    bound: Bound,
    left: u32,
}

/// Indices of demands or of limits, sorted.
type Subset = Vec<usize>;

/// A result, or the limits whose being larger might have given one.
type Attempt<T> = Result<T, Subset>;

fn with<T: Ord + Copy>(set: &[T], more: &[T]) -> Vec<T> {
    let mut union = [set, more].concat();
    union.sort_unstable();
    union.dedup();
    union
}

fn positive(numbers: &[u32]) -> Subset {
    (0..numbers.len())
        .filter(|&index| numbers[index] > 0)
        .collect()
}

fn less_one(numbers: &[u32], subset: &[usize]) -> Vec<u32> {
    let mut numbers = numbers.to_vec();
    subset.iter().for_each(|&index| numbers[index] -= 1);
    numbers
}

impl Elimination {
    /// The children of a site without faults, or rules that it breaks.
    pub(super) fn children(
        &mut self,
        site: &Site,
        hypotheses: &mut Hypotheses,
    ) -> Result<Result<Vec<NodeId>, Vec<Rule>>, Stop> {
        let (mut demands, mut limits) = (Vec::new(), Vec::new());
        for &atom in site.centre().label {
            let (list, bound) = match self.theory.meaning(atom) {
                Meaning::AtLeast(bound) => (&mut demands, bound),
                Meaning::AtMost(bound) => (&mut limits, bound),
                _ => continue,
            };
            let left = bound
                .n
                .saturating_sub(self.witnesses(site, bound).len() as u32);
            list.push((
                self.theory.family(bound.role),
                Restriction { atom, bound, left },
            ));
        }
        demands.retain(|(_, demand)| demand.left > 0);
        demands.sort_by_key(|&(family, _)| family);
        let (mut children, mut broken) = (Vec::new(), Vec::new());
        for group in demands.chunk_by(|one, other| one.0.is_some() && one.0 == other.0) {
            let limits = limits.iter().filter(|(family, _)| *family == group[0].0);
            let limits: Vec<_> = limits.map(|&(_, limit)| limit).collect();
            let mut demands: Vec<_> = group.iter().map(|&(_, demand)| demand).collect();
            let mut attempt = |demands: &[Restriction]| {
                Placement::new(self, site, hypotheses, demands, &limits).run()
            };
            match attempt(&demands)? {
                Ok(found) => children.extend(found),
                Err(mut rule) => {
                    // A rule about fewer demands rules out more labels.
                    for index in (0..demands.len()).rev() {
                        let dropped = demands.remove(index);
                        match attempt(&demands)? {
                            Ok(_) => demands.insert(index, dropped),
                            Err(shorter) => rule = shorter,
                        }
                    }
                    broken.push(rule);
                }
            }
        }
        Ok(if broken.is_empty() {
            Ok(with(&children, &[]))
        } else {
            Err(broken)
        })
    }
}

/// The search for the children of one family of roles.
struct Placement<'a> {
    engine: &'a mut Elimination,
    site: &'a Site<'a>,
    hypotheses: &'a mut Hypotheses,
    demands: &'a [Restriction],
    limits: &'a [Restriction],
    kinds: FxHashMap<(Subset, Subset), Attempt<NodeId>>,
    failures: FxHashMap<(Vec<u32>, Vec<u32>), Subset>,
    /// The facts at the site on which the failures of children rest.
    reasons: Rule,
    /// Whether some child failed only because it is not the centre itself.
    loop_would_do: bool,
}

impl<'a> Placement<'a> {
    fn new(
        engine: &'a mut Elimination,
        site: &'a Site<'a>,
        hypotheses: &'a mut Hypotheses,
        demands: &'a [Restriction],
        limits: &'a [Restriction],
    ) -> Self {
        let (kinds, failures, reasons) = Default::default();
        Self {
            engine,
            site,
            hypotheses,
            demands,
            limits,
            kinds,
            failures,
            reasons,
            loop_would_do: false,
        }
    }

    fn run(mut self) -> Result<Result<Vec<NodeId>, Rule>, Stop> {
        let left = |all: &[Restriction]| all.iter().map(|one| one.left).collect::<Vec<_>>();
        Ok(self
            .place(left(self.demands), &left(self.limits))?
            .map_err(|blamed| self.explain(&blamed)))
    }

    /// Children that meet `needs` within `room`.
    fn place(&mut self, mut needs: Vec<u32>, room: &[u32]) -> Result<Attempt<Vec<NodeId>>, Stop> {
        self.engine.monitor.check()?;
        let mut children = Vec::new();
        // A child that no limit counts can be had any number of times.
        for demand in positive(&needs) {
            if let Ok(child) = self.kind(&[demand], &[])? {
                needs[demand] = 0;
                children.push(child);
            }
        }
        let Some(&first) = positive(&needs).first() else {
            return Ok(Ok(children));
        };
        let state = (needs, room.to_vec());
        if let Some(blamed) = self.failures.get(&state) {
            return Ok(Err(blamed.clone()));
        }
        let outcome = self.place_child(first, &state.0, room)?;
        if let Err(blamed) = &outcome {
            self.failures.insert(state, blamed.clone());
        }
        Ok(outcome.map(|rest| [children, rest].concat()))
    }

    /// Tries each kind of child that serves `first`, smallest first, and places the others after it.
    fn place_child(
        &mut self,
        first: usize,
        needs: &[u32],
        room: &[u32],
    ) -> Result<Attempt<Vec<NodeId>>, Stop> {
        let mut blamed = Subset::new();
        let mut seen = FxHashSet::default();
        let mut open = vec![(vec![first], Subset::new())];
        'kinds: while let Some((served, counted)) = open.pop() {
            if !seen.insert((served.clone(), counted.clone())) {
                continue;
            }
            let child = match self.kind(&served, &counted)? {
                Ok(child) => child,
                Err(limits) => {
                    let with_room = limits.iter().filter(|&&limit| room[limit] > 0);
                    open.extend(with_room.map(|&limit| (served.clone(), with(&counted, &[limit]))));
                    blamed = with(&blamed, &limits);
                    continue;
                }
            };
            let (other_needs, other_room) = (less_one(needs, &served), less_one(room, &counted));
            // What no later child could serve, this one must.
            for demand in positive(&other_needs) {
                if let Err(limits) = self.kind(&[demand], &positive(&other_room))? {
                    open.push((with(&served, &[demand]), counted));
                    blamed = with(&blamed, &limits);
                    continue 'kinds;
                }
            }
            match self.place(other_needs, &other_room)? {
                Ok(others) => return Ok(Ok(with(&others, &[child]))),
                // The others fail whatever this child is.
                Err(limits) if !limits.iter().any(|limit| counted.contains(limit)) => {
                    return Ok(Err(limits));
                }
                Err(limits) => blamed = with(&blamed, &limits),
            }
            let more = positive(needs).into_iter();
            open.extend(more.map(|demand| (with(&served, &[demand]), counted.clone())));
        }
        Ok(Err(blamed))
    }

    /// A child that serves these demands and is counted by no other limits than these.
    fn kind(&mut self, served: &[usize], counted: &[usize]) -> Result<Attempt<NodeId>, Stop> {
        let key = (served.to_vec(), counted.to_vec());
        if let Some(known) = self.kinds.get(&key) {
            return Ok(known.clone());
        }
        let bounds = served.iter().map(|&demand| self.demands[demand].bound);
        let (roles, fillers): (Vec<_>, Vec<_>) = bounds.map(|b| (b.role, b.filler)).unzip();
        let mut outcome = Err(Subset::new());
        let mut open = vec![with(&roles, &[])];
        while let (Err(blamed), Some(roles)) = (&outcome, open.pop()) {
            let uncounted = (0..self.limits.len()).filter(|limit| {
                let role = self.limits[*limit].bound.role;
                !counted.contains(limit) && self.engine.theory.below(&roles, role).is_some()
            });
            let uncounted: Subset = uncounted.collect();
            let request = self.request(&roles, &fillers, &uncounted);
            let child = self.engine.node(request)?;
            let Some(core) = self.engine.refutation(child, self.hypotheses) else {
                outcome = Ok(child);
                continue;
            };
            let at_fault = uncounted.into_iter().filter(|&limit| {
                core.head
                    .contains(&Fact::centre(self.limits[limit].bound.filler))
            });
            outcome = Err(with(blamed, &at_fault.collect::<Subset>()));
            let missing = self.note(&core, &roles, &fillers);
            open.extend(missing.into_iter().map(|role| with(&roles, &[role])));
        }
        self.kinds.insert(key, outcome.clone());
        Ok(outcome)
    }

    fn request(&self, roles: &[Role], fillers: &[Atom], uncounted: &[usize]) -> Request {
        let (theory, label) = (&self.engine.theory, self.site.centre().label);
        let passed = label.iter().flat_map(|&atom| {
            roles
                .iter()
                .flat_map(move |&role| theory.passed(atom, role))
        });
        let lacks: Vec<_> = uncounted
            .iter()
            .map(|&limit| self.limits[limit].bound.filler)
            .collect();
        let up: Vec<Role> = roles.iter().map(|role| role.inverse()).collect();
        let parent = label
            .iter()
            .copied()
            .filter(|&atom| up.iter().any(|&role| theory.concerns(atom, role)));
        Request {
            has: with(&passed.collect::<Vec<_>>(), fillers),
            lacks: with(&lacks, &[]),
            parent: parent.collect(),
            up,
        }
    }

    /// Restates why a child failed as facts at the site. Gives the roles that it missed on its edge.
    fn note(&mut self, core: &Rule, roles: &[Role], fillers: &[Atom]) -> Vec<Role> {
        let (theory, site) = (&self.engine.theory, self.site);
        for &fact in &core.body {
            match fact {
                Fact::Has(Place::CENTRE, atom) if !fillers.contains(&atom) => {
                    let passes = |&&source: &&Atom| {
                        roles
                            .iter()
                            .any(|&role| theory.passed(source, role).any(|a| a == atom))
                    };
                    if let Some(&source) = site.centre().label.iter().find(passes) {
                        self.reasons.require(site.fact(source));
                    }
                }
                Fact::Has(Place::PARENT, atom) => self.reasons.require(site.fact(atom)),
                Fact::Has(place, _) if place.is_individual() => self.reasons.require(fact),
                _ => {}
            }
        }
        let mut missing = Vec::new();
        for &fact in &core.head {
            match fact {
                Fact::Has(Place::CENTRE, _) => {}
                Fact::Has(Place::PARENT, atom) => self.reasons.allow(site.fact(atom)),
                Fact::Has(..) => self.reasons.allow(fact),
                Fact::Edge(Place::PARENT, role, _) => missing.push(role),
                Fact::Edge(_, role, _) => missing.push(role.inverse()),
                Fact::Same(..) => self.loop_would_do = true,
            }
        }
        missing
    }

    /// The demands cannot be met, unless a neighbour that takes up room comes to serve one of them.
    /// A neighbour that takes up none is no help: a child could stand in for it.
    fn explain(self, blamed: &[usize]) -> Rule {
        let Self {
            engine,
            site,
            reasons: mut rule,
            ..
        } = self;
        let mut helpers = Vec::from_iter(self.loop_would_do.then(|| site.centre()));
        for &limit in blamed {
            let Restriction { atom, bound, .. } = self.limits[limit];
            let counted = engine.witnesses(site, bound);
            rule.require(site.fact(atom));
            engine.cite_count(site, bound, &counted, &mut rule);
            helpers.extend(counted);
        }
        for &Restriction { atom, bound, .. } in self.demands {
            rule.require(site.fact(atom));
            for helper in &helpers {
                if !helper.has(bound.filler) {
                    rule.allow(Fact::Has(helper.place, bound.filler));
                } else if engine.theory.below(helper.roles, bound.role).is_none() {
                    rule.allow(site.edge(bound.role, helper));
                }
            }
        }
        rule
    }
}
