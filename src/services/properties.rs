//! The property hierarchies, found by classifying a class for each property (Glimm, Horrocks,
//! Motik and Stoilos 2010, "Optimising ontology classification").
//!
//! In the hierarchies here, "class" `n` stands for the `n`th property; the top and bottom
//! properties come first, as `owl:Thing` and `owl:Nothing` do. The knowledge base must be consistent.

use super::entailment::stray_value;
use super::{Hierarchy, Services, Stop};
use crate::dl::{Atom, Axiom, Class, Concept, DataProperty, DataRange, KnowledgeBase, Role};

impl Services<'_> {
    /// `R ⊑ S` exactly when `∃R.X ⊑ ∃S.X`, for a fresh `X` that has an instance.
    pub fn object_property_hierarchy(&self) -> Result<Hierarchy, Stop> {
        let mut kb = self.kb.clone();
        let (x, member) = (kb.concepts.new_class(), kb.new_individual(false));
        let x = kb.concepts.class(x);
        kb.axioms.push(Axiom::Instance(member, x));
        let roles = (Role::BOTTOM.index() + 2..kb.role_count)
            .step_by(2)
            .map(Role::at);
        let concepts = Vec::from_iter(roles.map(|role| kb.concepts.some(role, x)));
        Ok(hierarchy(self.subsumers(kb, &concepts)?))
    }

    /// `p ⊑ q` needs `∃p.⊤ ⊑ ∃q.⊤`. Of the pairs that pass, those that are not told are tested.
    pub fn data_property_hierarchy(&self) -> Result<Hierarchy, Stop> {
        let mut kb = self.kb.clone();
        let properties = (2..kb.data_property_count).map(DataProperty::at);
        let concepts =
            Vec::from_iter(properties.map(|p| kb.concepts.data_at_least(1, p, DataRange::ALL)));
        let mut subsumers = self.subsumers(kb, &concepts)?;
        // OWL 2 DL cannot put the top data property below another.
        subsumers[0] = vec![Atom::TOP];

        let mut kb = self.kb.clone();
        let told = crate::dl::DataProperties::new(kb.data_property_count, &kb.axioms);
        let (mut pairs, mut tests) = (Vec::new(), Vec::new());
        for (index, supers) in subsumers
            .iter_mut()
            .enumerate()
            .filter(|(_, supers)| !supers.contains(&Atom::BOTTOM))
        {
            let sub = DataProperty::at(index);
            supers.retain(|&atom| {
                let sup = DataProperty(atom.0);
                let is_told = sup == DataProperty::TOP || told.includes(sub, sup);
                if !is_told {
                    pairs.push((index, atom));
                    tests.push(stray_value(&mut kb, sub, sup));
                }
                is_told
            });
        }
        if !tests.is_empty() {
            let strays =
                self.allows_any(&kb, &Vec::from_iter(tests.iter().map(Option::as_slice)))?;
            for ((index, sup), _) in pairs
                .into_iter()
                .zip(strays.unwrap_or_default())
                .filter(|(_, strays)| !strays)
            {
                subsumers[index].push(sup);
            }
        }
        Ok(hierarchy(subsumers))
    }

    /// For `⊤`, `⊥` and each of `concepts`, the places in that list of those that subsume it.
    fn subsumers(
        &self,
        mut kb: KnowledgeBase,
        concepts: &[Concept],
    ) -> Result<Vec<Vec<Atom>>, Stop> {
        if concepts.is_empty() {
            return Ok(vec![vec![Atom::TOP], vec![Atom::BOTTOM]]);
        }
        let first = kb.concepts.class_count();
        let defined = Vec::from_iter(concepts.iter().map(|&concept| kb.define(concept)));
        let classes = self.ask(&kb, |session| session.classify())?;
        let place = |class: &Class| match *class {
            Class::THING | Class::NOTHING => Some(class.atom()),
            _ => Some(Atom::at(class.index().checked_sub(first)? + 2)),
        };
        let subsumers = [Class::THING, Class::NOTHING]
            .into_iter()
            .chain(defined)
            .map(|class| {
                let groups = [classes.representative(class)]
                    .into_iter()
                    .chain(classes.ancestors(class));
                let above = groups.flat_map(|group| classes.equivalents(group));
                above.filter_map(place).collect()
            });
        Ok(subsumers.collect())
    }
}

fn hierarchy(mut subsumers: Vec<Vec<Atom>>) -> Hierarchy {
    subsumers.iter_mut().for_each(|list| list.sort_unstable());
    Hierarchy::new(&vec![None; subsumers.len()], |class| {
        &subsumers[class.index()]
    })
}
