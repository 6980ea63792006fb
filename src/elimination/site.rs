//! An element among the neighbours that it already has, and the constraints that they can break
//! before any child is added.

use std::collections::hash_map::Entry;

use super::Elimination;
use super::facts::{Fact, Place, Rule};
use crate::datatypes::Solver;
use crate::dl::{Atom, Bound, Meaning, Role};
use crate::monitor::Stop;

pub(super) struct Neighbour<'a> {
    pub place: Place,
    /// The roles of the edge from the centre.
    pub roles: &'a [Role],
    /// Sorted. For a parent, only the atoms that concern the centre.
    pub label: &'a [Atom],
}

impl Neighbour<'_> {
    pub fn has(&self, atom: Atom) -> bool {
        self.label.binary_search(&atom).is_ok()
    }
}

/// Distinct elements. The first is the centre itself, with the roles of its loop.
pub(super) struct Site<'a> {
    pub neighbours: Vec<Neighbour<'a>>,
}

impl<'a> Site<'a> {
    pub fn centre(&self) -> &Neighbour<'a> {
        &self.neighbours[0]
    }

    pub fn fact(&self, atom: Atom) -> Fact {
        Fact::Has(self.centre().place, atom)
    }

    pub fn edge(&self, role: Role, neighbour: &Neighbour) -> Fact {
        Fact::edge(self.centre().place, role, neighbour.place)
    }
}

impl Elimination {
    /// The rules that the site breaks.
    pub(super) fn faults(&mut self, site: &Site) -> Result<Vec<Rule>, Stop> {
        let mut broken = Vec::new();
        for neighbour in &site.neighbours {
            self.check_edge(site, neighbour, &mut broken);
        }
        // ∃R.Self ⊑ A
        for &(trigger, atom) in &self.theory.form.loop_triggers {
            if let Some(role) = self.theory.below(site.centre().roles, trigger)
                && !site.centre().has(atom)
            {
                broken.push(Rule::new(
                    [site.edge(role, site.centre())],
                    [site.fact(atom)],
                ));
            }
        }
        for &atom in site.centre().label {
            if let Meaning::AtMost(bound) = self.theory.meaning(atom) {
                let counted = self.witnesses(site, bound);
                if let Some(too_many) = counted.get(..=bound.n as usize) {
                    let mut rule = Rule::new([site.fact(atom)], []);
                    self.cite_count(site, bound, too_many, &mut rule);
                    broken.push(rule);
                }
            }
        }
        if broken.is_empty() {
            broken.extend(self.check_data(site)?);
        }
        if broken.is_empty() {
            broken = self.check_types(site)?;
            broken.extend(self.check_unions(site));
        }
        Ok(broken)
    }

    fn check_data(&mut self, site: &Site) -> Result<Option<Rule>, Stop> {
        let form = &self.theory.form;
        let data =
            site.centre()
                .label
                .iter()
                .filter_map(|&atom| match form.meanings[atom.index()] {
                    Meaning::Data(restriction) => Some((restriction, atom)),
                    _ => None,
                });
        let conflict = match self
            .data_conflicts
            .entry(data.clone().map(|(restriction, _)| restriction).collect())
        {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let conflict = Solver::new(&self.ranges, &form.data_properties, &self.monitor)
                    .conflict(new.key())?;
                new.insert(conflict)
            }
        };
        Ok(conflict.as_ref().map(|conflict| {
            let involved = data.filter(|(restriction, _)| conflict.contains(restriction));
            Rule::new(involved.map(|(_, atom)| site.fact(atom)), [])
        }))
    }

    fn check_edge(&self, site: &Site, neighbour: &Neighbour, broken: &mut Vec<Rule>) {
        let (theory, edge) = (&self.theory, |role| site.edge(role, neighbour));
        for &role in neighbour.roles {
            // A ⊑ ∀R.B
            for &atom in site.centre().label {
                for filler in theory
                    .passed(atom, role)
                    .filter(|&filler| !neighbour.has(filler))
                {
                    let head = [Fact::Has(neighbour.place, filler)];
                    broken.push(Rule::new([site.fact(atom), edge(role)], head));
                }
            }
            // Two nodes cannot each be nearer to a goal than the other.
            if theory.is_onward(role) && neighbour.roles.contains(&role.inverse()) {
                broken.push(Rule::new([edge(role), edge(role.inverse())], []));
            }
        }
        for disjoint in &theory.form.disjoint_roles {
            for direction in [std::convert::identity, Role::inverse] {
                let mut present = disjoint
                    .iter()
                    .filter_map(|&sup| theory.below(neighbour.roles, direction(sup)));
                if let (Some(one), Some(other)) = (present.next(), present.next()) {
                    broken.push(Rule::new([edge(one), edge(other)], []));
                }
            }
        }
    }

    /// The neighbours that `bound` counts.
    pub(super) fn witnesses<'a>(&self, site: &'a Site, bound: Bound) -> Vec<&'a Neighbour<'a>> {
        let counts = |neighbour: &&Neighbour| {
            neighbour.has(bound.filler) && self.theory.below(neighbour.roles, bound.role).is_some()
        };
        site.neighbours.iter().filter(counts).collect()
    }

    /// Makes `rule` hold only where `bound` counts these neighbours, each once.
    pub(super) fn cite_count(
        &self,
        site: &Site,
        bound: Bound,
        counted: &[&Neighbour],
        rule: &mut Rule,
    ) {
        for (index, neighbour) in counted.iter().enumerate() {
            if let Some(role) = self.theory.below(neighbour.roles, bound.role) {
                rule.require(site.edge(role, neighbour));
            }
            rule.require(Fact::Has(neighbour.place, bound.filler));
            for earlier in &counted[..index] {
                rule.allow(Fact::same(earlier.place, neighbour.place));
            }
        }
    }
}
