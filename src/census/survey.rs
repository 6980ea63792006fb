//! The edges that can run between the groups of one case.
//!
//! Only edges that serve a demand of one end are counted, and of their roles only those that the
//! demands name. Taking the rest out of a model breaks nothing that the inequalities say.

use rustc_hash::FxHashMap;

use super::gives_up;
use super::groups::{Doubt, GroupId, Partition};
use super::theory::Theory;
use crate::dl::{Atom, Bound, Meaning, Role, Roles};
use crate::monitor::{Monitor, Stop};

/// Every set of the roles that two groups demand of each other in one family is a kind of edge.
/// Six roles make 63 kinds for each pair of groups.
const MAX_ROLES: usize = 6;

/// A kind of edge, as seen from one end.
#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub from: GroupId,
    pub roles: Roles,
    pub to: GroupId,
    /// It is taken to serve each demand whose filler the far end is not known to lack.
    pub is_hopeful: bool,
    /// An atom that one end needs for such an edge, and is not known to have.
    pub doubt: Option<Doubt>,
}

impl Edge {
    pub fn reversed(&self) -> Self {
        Self {
            from: self.to,
            roles: self.roles.iter().map(|role| role.inverse()).collect(),
            to: self.from,
            ..*self
        }
    }
}

/// The at-least atoms of a group (its *demands*) and its at-most atoms (its *limits*).
#[derive(Clone, Default)]
pub(super) struct Bounds {
    pub demands: Vec<Bound>,
    pub limits: Vec<Bound>,
}

pub(super) struct Survey<'a> {
    pub theory: &'a Theory,
    pub case: &'a Partition,
    pub monitor: &'a Monitor,
    /// By group, as are the next two.
    pub bounds: Vec<Bounds>,
    /// The edges that may serve one of its demands.
    pub edges: Vec<Vec<Edge>>,
    /// It is known to be finite in every model.
    pub is_finite: Vec<bool>,
}

/// What a group passes along a role.
type Passed = FxHashMap<(GroupId, Role), Vec<Atom>>;

impl<'a> Survey<'a> {
    /// At first only the named groups and those in enumerations are known to be finite.
    pub fn new(
        theory: &'a Theory,
        case: &'a Partition,
        monitor: &'a Monitor,
    ) -> Result<Self, Stop> {
        let mut survey = Self {
            theory,
            case,
            monitor,
            bounds: vec![Bounds::default(); case.bound()],
            edges: vec![Vec::new(); case.bound()],
            is_finite: vec![false; case.bound()],
        };
        for (id, group) in case.groups() {
            survey.is_finite[id] =
                group.name.is_some() || group.enumerations(theory).next().is_some();
            for &atom in &group.label {
                match theory.meaning(atom) {
                    Meaning::AtLeast(bound) => survey.bounds[id].demands.push(bound),
                    Meaning::AtMost(bound) => survey.bounds[id].limits.push(bound),
                    _ => {}
                }
            }
        }
        // Of edges that do equally well, the first is used. One to a small unnamed group drags in least.
        let mut targets = Vec::from_iter(case.groups());
        targets.sort_by_key(|(_, group)| (group.name.is_some(), group.label.len()));
        let mut passed = Passed::default();
        for (from, _) in case.groups() {
            monitor.check()?;
            for family in survey.families(from) {
                for &(to, _) in &targets {
                    for roles in survey.role_sets(from, family, to)? {
                        survey.add_edges(from, roles, to, &mut passed);
                    }
                }
            }
        }
        Ok(survey)
    }

    /// The families in which a group has demands.
    pub fn families(&self, id: GroupId) -> Vec<Role> {
        let demands = self.bounds[id].demands.iter();
        let mut families = Vec::from_iter(demands.map(|it| self.theory.family(it.role)));
        families.sort_unstable();
        families.dedup();
        families
    }

    pub fn family(&self, edge: &Edge) -> Role {
        self.theory.family(edge.roles[0])
    }

    /// The sets of the roles that the two ends demand in a family, with none above another.
    fn role_sets(&self, from: GroupId, family: Role, to: GroupId) -> Result<Vec<Roles>, Stop> {
        let ahead = self.bounds[from].demands.iter().map(|it| it.role);
        let back = self.bounds[to].demands.iter().map(|it| it.role.inverse());
        let all = ahead
            .chain(back)
            .filter(|&it| self.theory.family(it) == family);
        let includes = |sub, sup| self.theory.form.hierarchy.includes(sub, sup);
        let (mut sets, mut seen) = (vec![Roles::new()], Roles::new());
        for role in all {
            if seen
                .iter()
                .any(|&it| includes(it, role) && includes(role, it))
            {
                continue;
            }
            if seen.len() == MAX_ROLES {
                return Err(gives_up());
            }
            seen.push(role);
            for index in 0..sets.len() {
                if !(sets[index].iter()).any(|&it| includes(it, role) || includes(role, it)) {
                    sets.push(sets[index].iter().copied().chain([role]).collect());
                }
            }
        }
        Ok(sets.split_off(1))
    }

    /// Adds the edge as it is known to be, and as it may be, unless a universal rules it out.
    fn add_edges(&mut self, from: GroupId, roles: Roles, to: GroupId, passed: &mut Passed) {
        let mut edge = Edge {
            from,
            roles,
            to,
            is_hopeful: true,
            doubt: None,
        };
        if !self.serves_any(&edge)
            || self
                .case
                .impossible
                .contains(&(from, edge.roles.clone(), to))
        {
            return;
        }
        let ends = [edge.clone(), edge.reversed()];
        // A ⊑ ∀R.B, A(x), R(x, y)  ⇒  B(y)
        for end in &ends {
            let (near, far) = (&self.case[end.from], &self.case[end.to]);
            for &role in &end.roles {
                let work_out = || self.theory.passed(&near.label, role);
                for &atom in passed
                    .entry((end.from, role))
                    .or_insert_with(work_out)
                    .iter()
                {
                    if far.lacks(atom) {
                        return;
                    }
                    edge.doubt = edge.doubt.or((!far.has(atom)).then_some((end.to, atom)));
                }
            }
        }
        let hope = ends.iter().find_map(|end| self.hope(end));
        let hopeful = hope.map(|hope| Edge {
            doubt: edge.doubt.or(Some(hope)),
            ..edge.clone()
        });
        edge.is_hopeful = false;
        let certain = Some(edge).filter(|edge| self.serves_any(edge));
        self.edges[from].extend(certain.into_iter().chain(hopeful));
    }

    /// A filler that a hopeful edge takes its far end to have.
    pub fn hope(&self, edge: &Edge) -> Option<Doubt> {
        let mut demands = self.bounds[edge.from].demands.iter();
        let hoped = demands.find(|&&it| self.serves(edge, it) && !self.counts(edge, it));
        hoped.map(|demand| (edge.to, demand.filler))
    }

    fn serves_any(&self, edge: &Edge) -> bool {
        (self.bounds[edge.from].demands.iter()).any(|&demand| self.serves(edge, demand))
    }

    /// Whether the edge goes towards a demand.
    pub fn serves(&self, edge: &Edge, demand: Bound) -> bool {
        let far = &self.case[edge.to];
        self.applies(edge, demand)
            && (far.has(demand.filler) || edge.is_hopeful && !far.lacks(demand.filler))
    }

    /// Whether a bound is known to count the edge.
    pub fn counts(&self, edge: &Edge, bound: Bound) -> bool {
        self.applies(edge, bound) && self.case[edge.to].has(bound.filler)
    }

    /// A demand that an edge of another family happens to serve has an edge of its own too.
    fn applies(&self, edge: &Edge, bound: Bound) -> bool {
        self.theory.is_below(&edge.roles, bound.role)
            && self.family(edge) == self.theory.family(bound.role)
    }

    /// Whether a model can have only finitely many such edges: a finite group limits them.
    pub fn is_scarce(&self, edge: &Edge) -> bool {
        self.is_finite[edge.to] && {
            let back = edge.reversed();
            (self.bounds[edge.to].limits.iter()).any(|&limit| self.counts(&back, limit))
        }
    }

    /// What it costs a solution to use the edge. A doubt about a named element divides the case.
    pub fn cost(&self, edge: &Edge) -> i128 {
        (edge.doubt).map_or(0, |(id, _)| 1 + i128::from(self.case[id].name.is_some()))
    }
}
