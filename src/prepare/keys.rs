//! Keys, as atoms that say where each applies.

use super::Normaliser;
use crate::dl::{Atom, Axiom, Key, Meaning, Role, RoleBox};

impl Normaliser<'_> {
    /// Gives each key an atom `K` that holds of the named individuals in its class. The engines compare
    /// those by their edges along simple roles, and by markers `∃R.{c}` for the other roles. It adds
    /// universals, so it runs before those are compiled.
    pub(super) fn compile_keys(&mut self) {
        let kb = self.kb;
        if !kb
            .axioms
            .iter()
            .any(|axiom| matches!(axiom, Axiom::Key(..)))
        {
            return;
        }
        let individuals = || kb.named_individuals();
        let named = self.fresh(Meaning::Plain);
        self.form
            .assertions
            .instances
            .extend(individuals().map(|individual| (individual, named)));
        let rbox = RoleBox::new(kb.role_count, &kb.axioms);
        let extensions = crate::dl::Extensions::new(kb, &rbox.hierarchy);
        let is_simple = |role| extensions.shows_every_pair(role, &rbox);
        let mut names: Option<Vec<Atom>> = None;
        for axiom in &kb.axioms {
            let Axiom::Key(concept, roles, data_properties) = axiom else {
                continue;
            };
            // Named ⊓ C ⊑ K
            let (atom, complement) = (self.fresh(Meaning::Plain), self.exposed(!*concept));
            self.absorb(&[named], &[complement], &[atom]);
            // Any two individuals share the values of a top property.
            let roles = roles.iter().filter(|role| role.forward() != Role::TOP);
            let (roles, others): (Vec<Role>, Vec<Role>) = roles.partition(|&&role| is_simple(role));
            let mut data_properties = data_properties.to_vec();
            data_properties.retain(|&property| !self.form.data_properties.is_universal(property));
            // A path to a named individual may lead through any nodes, so each sends a marker back.
            let markers = others.into_iter().map(|role| {
                let names = names.get_or_insert_with(|| {
                    individuals()
                        .map(|individual| self.name(individual))
                        .collect()
                });
                let mut markers: Box<[Atom]> =
                    names.iter().map(|&name| self.marker(role, name)).collect();
                markers.sort_unstable();
                markers
            });
            let key = Key {
                atom,
                roles,
                named,
                markers: markers.collect(),
                data_properties,
            };
            self.form.keys.push(key);
        }
    }
}
