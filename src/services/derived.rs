//! Further kinds of inference that a release may state: domains and ranges, and
//! inclusions between properties and inverses. The knowledge base must be consistent.

use super::{Hierarchy, Services, Session, Stop};
use crate::dl::{Axiom, Class, Concept, Role};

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
