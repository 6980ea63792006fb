//! Finds children that meet a site's at-least restrictions within its at-most restrictions, or a
//! sequent that says why there are none.
//!
//! A child *serves* some demands and is *counted* by some limits. It lacks the filler of every other
//! limit on its edge. A child is taken to exist until its request has been eliminated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Children, Graph, NodeId, Request};
use super::hypotheses::Hypotheses;
use super::propositions::{Place, Proposition, Sequent};
use super::site::Site;
use super::theory::Theory;
use crate::dl::{Atom, Bound, Meaning, Role};
use crate::monitor::{Monitor, Stop};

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

fn less(numbers: &[u32], subset: &[usize], amount: u32) -> Vec<u32> {
    let mut numbers = numbers.to_vec();
    subset.iter().for_each(|&index| numbers[index] -= amount);
    numbers
}

/// The children of a site without faults, or sequents that it breaks. It adds requests to the graph,
/// and changes nothing else there.
pub(super) fn find(
    site: &Site,
    theory: &Theory,
    graph: &mut Graph,
    hypotheses: &mut Hypotheses,
    monitor: &Monitor,
) -> Result<Result<Children, Vec<Sequent>>, Stop> {
    let (mut demands, mut limits) = (Vec::new(), Vec::new());
    for &atom in site.centre().label {
        let (list, bound) = match theory.meaning(atom) {
            Meaning::AtLeast(bound) => (&mut demands, bound),
            Meaning::AtMost(bound) => (&mut limits, bound),
            _ => continue,
        };
        let left = (bound.n).saturating_sub(site.counted(theory, bound).len() as u32);
        list.push((theory.family(bound.role), Restriction { atom, bound, left }));
    }
    demands.retain(|(_, demand)| demand.left > 0);
    demands.sort_by_key(|&(family, _)| family);
    let (mut children, mut broken) = (Children::new(), Vec::new());
    for group in demands.chunk_by(|one, other| one.0.is_some() && one.0 == other.0) {
        let limits = limits.iter().filter(|(family, _)| *family == group[0].0);
        let limits: Vec<_> = limits.map(|&(_, limit)| limit).collect();
        let mut demands: Vec<_> = group.iter().map(|&(_, demand)| demand).collect();
        let mut attempt = |demands: &[Restriction]| {
            let placement = Placement {
                site,
                theory,
                graph,
                hypotheses,
                monitor,
                demands,
                limits: &limits,
                kinds: FxHashMap::default(),
                reasons: Sequent::default(),
                loop_would_do: false,
            };
            placement.run()
        };
        match attempt(&demands)? {
            Ok(found) => children.extend(found),
            Err(mut sequent) => {
                // A sequent about fewer demands rules out more labels.
                for index in (0..demands.len()).rev() {
                    let dropped = demands.remove(index);
                    match attempt(&demands)? {
                        Ok(_) => demands.insert(index, dropped),
                        Err(shorter) => sequent = shorter,
                    }
                }
                broken.push(sequent);
            }
        }
    }
    children.sort_unstable();
    let alike = children.chunk_by(|one, other| one.0 == other.0);
    let total = |alike: &[(_, u32)]| alike.iter().fold(0, |sum, it| it.1.saturating_add(sum));
    Ok(match broken.is_empty() {
        true => Ok(alike.map(|alike| (alike[0].0, total(alike))).collect()),
        false => Err(broken),
    })
}

/// By demand how many children it still needs, and by limit how many it has room for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Remainder {
    needs: Vec<u32>,
    room: Vec<u32>,
}

/// The demands that a child serves, and the limits that count it.
type Kind = (Subset, Subset);

/// One level of the search: the kinds of child that could serve the first open demand.
struct Level {
    remainder: Remainder,
    /// Each kind still to try, and whether to take as many of it as fit, or only one.
    open: Vec<(Kind, bool)>,
    seen: FxHashSet<(Kind, bool)>,
    /// The kind that is being tried, its node, and how many are taken.
    taken: (Kind, NodeId, u32),
    blamed: Subset,
}

impl Level {
    /// `None` if no demand is open.
    fn new(remainder: Remainder) -> Option<Self> {
        let first = remainder.needs.iter().position(|&need| need > 0)?;
        Some(Self {
            remainder,
            open: vec![((vec![first], Subset::new()), true)],
            seen: FxHashSet::default(),
            taken: Default::default(),
            blamed: Subset::new(),
        })
    }

    /// What was taken leaves the other children no place, for want of room under these limits.
    fn reject(&mut self, limits: &[usize]) {
        let ((served, counted), _, times) = std::mem::take(&mut self.taken);
        if !limits.iter().any(|limit| counted.contains(limit)) {
            // The others fail whatever this child is.
            self.open.clear();
            self.blamed = limits.to_vec();
            return;
        }
        self.blamed = with(&self.blamed, limits);
        if times > 1 {
            return self.open.push(((served, counted), false));
        }
        let more = positive(&self.remainder.needs).into_iter();
        (self.open).extend(more.map(|demand| ((with(&served, &[demand]), counted.clone()), true)));
    }
}

/// The search for the children of one family of roles.
struct Placement<'a> {
    site: &'a Site<'a>,
    theory: &'a Theory,
    graph: &'a mut Graph,
    hypotheses: &'a mut Hypotheses,
    monitor: &'a Monitor,
    demands: &'a [Restriction],
    limits: &'a [Restriction],
    kinds: FxHashMap<Kind, Attempt<NodeId>>,
    /// The propositions at the site on which the failures of children rest.
    reasons: Sequent,
    /// Whether some child failed only because it is not the centre itself.
    loop_would_do: bool,
}

impl Placement<'_> {
    fn run(mut self) -> Result<Result<Children, Sequent>, Stop> {
        let left = |all: &[Restriction]| all.iter().map(|one| one.left).collect::<Vec<_>>();
        let (mut needs, room, mut free) = (left(self.demands), left(self.limits), Vec::new());
        // A child that no limit counts can be had any number of times.
        for (demand, need) in needs.iter_mut().enumerate() {
            if let Ok(child) = self.kind(&[demand], &[])? {
                free.push((child, std::mem::take(need)));
            }
        }
        Ok(match self.place(Remainder { needs, room })? {
            Ok(counted) => Ok([free, counted].concat()),
            Err(blamed) => Err(self.explain(&blamed)),
        })
    }

    /// Children that meet the needs within the room: a depth-first search with one kind of child on
    /// each level, which remembers the remainders that failed. It may be as deep as the numbers
    /// are large, so its stack is a list.
    fn place(&mut self, whole: Remainder) -> Result<Attempt<Children>, Stop> {
        let mut failures: FxHashMap<Remainder, Subset> = FxHashMap::default();
        let Some(mut level) = Level::new(whole) else {
            return Ok(Ok(Vec::new()));
        };
        let mut above: Vec<Level> = Vec::new();
        loop {
            self.monitor.check()?;
            let Some(rest) = self.take_next(&mut level)? else {
                let Some(parent) = above.pop() else {
                    return Ok(Err(level.blamed));
                };
                let failed = std::mem::replace(&mut level, parent);
                level.reject(&failed.blamed);
                failures.insert(failed.remainder, failed.blamed);
                continue;
            };
            if let Some(blamed) = failures.get(&rest) {
                level.reject(blamed);
            } else if let Some(below) = Level::new(rest) {
                above.push(std::mem::replace(&mut level, below));
            } else {
                let taken = above.iter().chain([&level]).map(|level| &level.taken);
                return Ok(Ok(taken.map(|&(_, node, times)| (node, times)).collect()));
            }
        }
    }

    /// Takes the level's next kind of child, smallest first, and gives what then remains.
    fn take_next(&mut self, level: &mut Level) -> Result<Option<Remainder>, Stop> {
        let Remainder { needs, room } = &level.remainder;
        'kinds: while let Some(next) = level.open.pop() {
            if !level.seen.insert(next.clone()) {
                continue;
            }
            let ((served, counted), at_once) = next;
            let child = match self.kind(&served, &counted)? {
                Ok(child) => child,
                Err(limits) => {
                    let with_room = limits.iter().filter(|&&limit| room[limit] > 0);
                    let wider = |&limit| ((served.clone(), with(&counted, &[limit])), true);
                    level.open.extend(with_room.map(wider));
                    level.blamed = with(&level.blamed, &limits);
                    continue;
                }
            };
            let fitting =
                (served.iter().map(|&it| needs[it])).chain(counted.iter().map(|&it| room[it]));
            let times = fitting.min().filter(|_| at_once).unwrap_or(1);
            let rest = Remainder {
                needs: less(needs, &served, times),
                room: less(room, &counted, times),
            };
            // What no later child could serve, this one must.
            for demand in positive(&rest.needs) {
                if let Err(limits) = self.kind(&[demand], &positive(&rest.room))? {
                    level.open.push(match times {
                        1 => ((with(&served, &[demand]), counted), true),
                        _ => ((served, counted), false),
                    });
                    level.blamed = with(&level.blamed, &limits);
                    continue 'kinds;
                }
            }
            level.taken = ((served, counted), child, times);
            return Ok(Some(rest));
        }
        Ok(None)
    }

    /// A child that serves these demands and is counted by no other limits than these.
    ///
    /// Its edge starts with the demands' own roles, and gains each role for want of which it fails.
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
                !counted.contains(limit) && self.theory.below(&roles, role).is_some()
            });
            let uncounted: Subset = uncounted.collect();
            let request = self.request(&roles, &fillers, &uncounted);
            let child = self.graph.node(request, self.theory, self.monitor)?;
            let Some(core) = self.hypotheses.refutation(child, self.graph) else {
                outcome = Ok(child);
                continue;
            };
            let at_fault = uncounted.into_iter().filter(|&limit| {
                core.head
                    .contains(&Proposition::centre(self.limits[limit].bound.filler))
            });
            outcome = Err(with(blamed, &at_fault.collect::<Subset>()));
            let missing = self.note(&core, &roles, &fillers);
            open.extend(missing.into_iter().map(|role| with(&roles, &[role])));
        }
        self.kinds.insert(key, outcome.clone());
        Ok(outcome)
    }

    fn request(&self, roles: &[Role], fillers: &[Atom], uncounted: &[usize]) -> Request {
        let (theory, label) = (self.theory, self.site.centre().label);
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

    /// Restates why a child failed as propositions at the site. Gives the roles that it missed on its edge.
    fn note(&mut self, core: &Sequent, roles: &[Role], fillers: &[Atom]) -> Vec<Role> {
        let (theory, site) = (self.theory, self.site);
        for &proposition in &core.body {
            match proposition {
                Proposition::Has(Place::CENTRE, atom) if !fillers.contains(&atom) => {
                    let passes = |&&source: &&Atom| {
                        roles
                            .iter()
                            .any(|&role| theory.passed(source, role).any(|a| a == atom))
                    };
                    if let Some(&source) = site.centre().label.iter().find(passes) {
                        self.reasons.require(site.has(source));
                    }
                }
                Proposition::Has(Place::PARENT, atom) => self.reasons.require(site.has(atom)),
                Proposition::Has(place, _) if place.is_individual() => {
                    self.reasons.require(proposition)
                }
                _ => {}
            }
        }
        let mut missing = Vec::new();
        for &proposition in &core.head {
            match proposition {
                Proposition::Has(Place::CENTRE, _) => {}
                Proposition::Has(Place::PARENT, atom) => self.reasons.allow(site.has(atom)),
                Proposition::Has(..) => self.reasons.allow(proposition),
                Proposition::Edge(Place::PARENT, role, _) => missing.push(role),
                Proposition::Edge(_, role, _) => missing.push(role.inverse()),
                Proposition::Same(..) => self.loop_would_do = true,
            }
        }
        missing
    }

    /// The demands cannot be met, unless a neighbour that takes up room comes to serve one of them.
    /// A neighbour that takes up none is no help: a child could stand in for it.
    fn explain(self, blamed: &[usize]) -> Sequent {
        let Self {
            theory,
            site,
            reasons: mut sequent,
            ..
        } = self;
        let mut helpers = Vec::from_iter(self.loop_would_do.then(|| site.centre()));
        for &limit in blamed {
            let Restriction { atom, bound, .. } = self.limits[limit];
            let counted = site.counted(theory, bound);
            sequent.require(site.has(atom));
            site.cite_count(theory, bound, &counted, &mut sequent);
            helpers.extend(counted);
        }
        for &Restriction { atom, bound, .. } in self.demands {
            sequent.require(site.has(atom));
            for helper in &helpers {
                if !helper.has(bound.filler) {
                    sequent.allow(Proposition::Has(helper.place, bound.filler));
                } else if theory.below(helper.roles, bound.role).is_none() {
                    sequent.allow(site.edge(bound.role, helper));
                }
            }
        }
        sequent
    }
}
