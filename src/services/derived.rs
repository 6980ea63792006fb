//! Further kinds of inference that a release may state: disjoint classes, domains and ranges, and
//! inclusions between properties and inverses. The knowledge base must be consistent.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;

use super::{Hierarchy, Services, Session, Stop};
use crate::dl::{Axiom, Class, Concept, Role};
use crate::monitor::Phase;
use crate::tableau::Test;

impl Session {
    /// Each pair of disjoint groups, the lesser first. `classes` is the session's hierarchy.
    ///
    /// One element that has a class and many others refutes all those pairs at once, so the number
    /// tried together doubles while that succeeds. General classes go first: what is disjoint from
    /// one is disjoint from all below it.
    pub fn disjoint_groups(&self, classes: &Hierarchy) -> Result<Vec<(Class, Class)>, Stop> {
        let Some(model) = self.model()? else {
            return Ok(Vec::new());
        };
        let mut groups = classes.descendants(Class::THING);
        let bound = groups.last().map_or(0, |last| last.index() + 1);
        groups.sort_by_cached_key(|&group| classes.ancestors(group).len());
        let pairs = vec![OnceLock::new(); groups.len()];
        let monitor = &self.monitor;
        monitor.enter(Phase::Entailing, groups.len());
        self.with_provers(model, groups.len(), |prover, index| {
            let class = groups[index];
            monitor.take_up_class(class.0);
            let mut disjoint = FixedBitSet::with_capacity(bound);
            let (mut next, mut width) = (0, 1);
            while next < groups.len() {
                monitor.check()?;
                let open = (next..groups.len()).filter(|&at| !disjoint[groups[at].index()]);
                let batch = Vec::from_iter(open.take(width));
                let Some(&last) = batch.last() else { break };
                let members = batch.iter().map(|&at| groups[at]).chain([class]);
                let test = Test {
                    has: &Vec::from_iter(members.map(Class::atom)),
                    ..Test::default()
                };
                if self.ask(prover, test)?.is_some() {
                    (next, width) = (last + 1, 2 * batch.len());
                } else if batch.len() > 1 {
                    width = batch.len() / 2;
                } else {
                    disjoint.insert(groups[last].index());
                    disjoint.extend(
                        classes
                            .descendants(groups[last])
                            .iter()
                            .map(|it| it.index()),
                    );
                }
            }
            let greater = disjoint.ones().map(Class::at).filter(|&it| it > class);
            pairs[index].get_or_init(|| Vec::from_iter(greater.map(|other| (class, other))));
            Ok(())
        })?;
        let pairs = pairs.into_iter().filter_map(OnceLock::into_inner);
        let mut pairs = Vec::from_iter(pairs.flatten());
        pairs.sort_unstable();
        Ok(pairs)
    }
}

impl Services<'_> {
    /// For each role `R`, the most specific classes above `∃R.⊤`, without `owl:Thing`.
    pub fn domains(&self, roles: &[Role]) -> Result<Vec<Vec<Class>>, Stop> {
        let mut kb = self.kb.clone();
        let probes = Vec::from_iter(roles.iter().map(|&role| {
            let linked = kb.concepts.some(role, Concept::TOP);
            kb.probe(linked)
        }));
        let classes = self.ask(&kb, Session::classify)?;
        let above = |&probe: &Class| {
            let groups = classes.parents(probe).iter();
            let members = groups.flat_map(|&group| classes.equivalents(group));
            members.copied().filter(|&it| it != Class::THING).collect()
        };
        Ok(probes.iter().map(above).collect())
    }

    /// The hierarchy of the object properties and their inverses, and the role that each of its
    /// "classes" stands for.
    pub fn role_hierarchy(&self) -> Result<(Hierarchy, Vec<Role>), Stop> {
        let mut kb = self.kb.clone();
        let mut roles = Vec::from_iter((0..kb.role_count).step_by(2).map(Role::at));
        for inverse in Vec::from_iter(roles[2..].iter().map(|role| role.inverse())) {
            let name = kb.new_role();
            kb.axioms.push(Axiom::SubRole([name].into(), inverse));
            kb.axioms.push(Axiom::SubRole([inverse].into(), name));
            roles.push(inverse);
        }
        let hierarchy = Services { kb: &kb, ..*self }.object_property_hierarchy()?;
        Ok((hierarchy, roles))
    }
}
