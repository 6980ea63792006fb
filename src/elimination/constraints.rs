//! All that can be wrong with a site before it has children.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::jumps::Jumps;
use super::propositions::Sequent;
use super::site::Site;
use super::theory::Theory;
use super::unions::Unions;
use crate::datatypes::{Ranges, Solver};
use crate::dl::{DataRestriction, Meaning, NormalForm};
use crate::monitor::{Monitor, Stop};

/// What holds in every model. It only grows, and outlives every graph.
pub(super) struct Constraints {
    pub theory: Theory,
    pub jumps: Jumps,
    unions: Unions,
    pub ranges: Ranges,
    /// For each set of data restrictions, those of them that no values meet, if any.
    data_conflicts: FxHashMap<Vec<DataRestriction>, Option<Vec<DataRestriction>>>,
}

impl Constraints {
    pub fn new(form: NormalForm, ranges: &Ranges) -> Self {
        Self {
            jumps: Jumps::new(&form),
            unions: Unions::new(&form),
            theory: Theory::new(form),
            ranges: ranges.clone(),
            data_conflicts: FxHashMap::default(),
        }
    }

    /// The sequents that the site breaks. Types come last, as each new one adds to the theory.
    pub fn faults(&mut self, site: &Site, monitor: &Monitor) -> Result<Vec<Sequent>, Stop> {
        let mut broken = site.faults(&self.theory);
        if broken.is_empty() {
            broken.extend(self.check_data(site, monitor)?);
        }
        if broken.is_empty() {
            broken = self.jumps.check(site, &mut self.theory)?;
            broken.extend(self.unions.check(site, &mut self.theory));
        }
        Ok(broken)
    }

    fn check_data(&mut self, site: &Site, monitor: &Monitor) -> Result<Option<Sequent>, Stop> {
        let form = &self.theory.form;
        let label = site.centre().label.iter();
        let data = label.filter_map(|&atom| match form.meanings[atom.index()] {
            Meaning::Data(restriction) => Some((restriction, atom)),
            _ => None,
        });
        let restrictions = data.clone().map(|(restriction, _)| restriction).collect();
        let conflict = match self.data_conflicts.entry(restrictions) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let mut solver = Solver::new(&self.ranges, &form.data_properties, monitor);
                let conflict = solver.conflict(new.key())?;
                new.insert(conflict)
            }
        };
        Ok(conflict.as_ref().map(|conflict| {
            let involved = data.filter(|(restriction, _)| conflict.contains(restriction));
            Sequent::new(involved.map(|(_, atom)| site.has(atom)), [])
        }))
    }
}
