//! Changing an ontology in memory.

#[cfg(test)]
mod tests;

use std::mem::discriminant;

use horned_owl::model::{ArcStr, ClassExpression as Ce, Component};

use super::stack::on_deep_stack;
use super::{Axiom, Ontology};

/// An edit changes no [`Reasoner`](crate::Reasoner) that was made before it: make a new one.
///
/// ```
/// use glaux::{Ontology, Reasoner};
///
/// let mut ontology = Ontology::parse(
///     "Prefix: : <urn:x:> Ontology: Class: Whale SubClassOf: Fish  Class: Mammal",
/// )?;
/// let mistake = ontology.parse_axioms("Whale SubClassOf Fish")?;
/// assert!(ontology.remove(&mistake[0]));
/// ontology.extend(ontology.parse_axioms("Whale SubClassOf Mammal")?);
/// assert!(Reasoner::new(&ontology)?.classify()?.is_below("urn:x:Whale", "urn:x:Mammal"));
/// # Ok::<(), glaux::Error>(())
/// ```
impl Ontology {
    /// Adds an axiom to the ontology's own document. An `OntologyID` replaces the one that is
    /// there, and an `Import` is recorded but not followed.
    pub fn add(&mut self, axiom: impl Into<Axiom>) {
        let (axiom, own) = (axiom.into(), &mut self.documents_mut()[0].statements);
        let is_id = |it: &Axiom| matches!(it.component, Component::OntologyID(_));
        if is_id(&axiom) {
            own.retain(|it| !is_id(it));
            own.insert(0, axiom);
        } else {
            own.push(axiom);
        }
    }

    /// Removes every statement of an axiom, whatever its annotations and the order of its operands,
    /// and tells whether there was one. As with [`Self::retain`], imports lose it too.
    pub fn remove(&mut self, axiom: &Axiom) -> bool {
        let places = on_deep_stack(|| {
            let sought = in_order(&axiom.component);
            let is_sought = |other: &Component<ArcStr>| {
                discriminant(other) == discriminant(&sought) && in_order(other) == sought
            };
            let found = (self.axioms().enumerate()).filter(|(_, it)| is_sought(&it.component));
            Vec::from_iter(found.map(|(place, _)| place))
        });
        let mut next = 0..;
        self.retain(|_| (next.next()).is_some_and(|place| places.binary_search(&place).is_err()));
        !places.is_empty()
    }

    /// Keeps the axioms that pass, in the order of [`Self::axioms`]. Imported ones are judged too,
    /// but [`Self::save`] writes only the ontology's own document.
    pub fn retain(&mut self, mut passes: impl FnMut(&Axiom) -> bool) {
        for document in self.documents_mut() {
            document.statements.retain(&mut passes);
        }
    }

    /// Makes `name`, which has no colon, stand for `iri`, in expressions and in what is written.
    pub fn set_prefix(&mut self, name: impl Into<String>, iri: impl Into<String>) {
        let (name, prefixes) = (name.into(), &mut self.documents_mut()[0].prefixes);
        prefixes.retain(|(old, _)| *old != name);
        prefixes.push((name, iri.into()));
    }
}

impl Extend<Axiom> for Ontology {
    fn extend<I: IntoIterator<Item = Axiom>>(&mut self, axioms: I) {
        axioms.into_iter().for_each(|axiom| self.add(axiom));
    }
}

/// The axiom with its operands sorted, wherever their order means nothing.
pub(super) fn in_order(axiom: &Component<ArcStr>) -> Component<ArcStr> {
    use Component as C;
    let mut axiom = axiom.clone();
    match &mut axiom {
        C::SubClassOf(it) => [&mut it.sub, &mut it.sup].into_iter().for_each(sort_class),
        C::EquivalentClasses(it) => sort_classes(&mut it.0),
        C::DisjointClasses(it) => sort_classes(&mut it.0),
        C::DisjointUnion(it) => sort_classes(&mut it.1),
        C::ObjectPropertyDomain(it) => sort_class(&mut it.ce),
        C::ObjectPropertyRange(it) => sort_class(&mut it.ce),
        C::DataPropertyDomain(it) => sort_class(&mut it.ce),
        C::ClassAssertion(it) => sort_class(&mut it.ce),
        C::HasKey(it) => {
            sort_class(&mut it.ce);
            it.vpe.sort_unstable();
        }
        C::EquivalentObjectProperties(it) => it.0.sort_unstable(),
        C::DisjointObjectProperties(it) => it.0.sort_unstable(),
        C::EquivalentDataProperties(it) => it.0.sort_unstable(),
        C::DisjointDataProperties(it) => it.0.sort_unstable(),
        C::SameIndividual(it) => it.0.sort_unstable(),
        C::DifferentIndividuals(it) => it.0.sort_unstable(),
        C::InverseObjectProperties(it) if it.0 > it.1 => std::mem::swap(&mut it.0, &mut it.1),
        _ => {}
    }
    axiom
}

fn sort_classes(classes: &mut [Ce<ArcStr>]) {
    classes.iter_mut().for_each(sort_class);
    classes.sort_unstable();
}

pub(super) fn sort_class(class: &mut Ce<ArcStr>) {
    match class {
        Ce::ObjectIntersectionOf(all) | Ce::ObjectUnionOf(all) => sort_classes(all),
        Ce::ObjectOneOf(all) => all.sort_unstable(),
        Ce::ObjectComplementOf(bce)
        | Ce::ObjectSomeValuesFrom { bce, .. }
        | Ce::ObjectAllValuesFrom { bce, .. }
        | Ce::ObjectMinCardinality { bce, .. }
        | Ce::ObjectMaxCardinality { bce, .. }
        | Ce::ObjectExactCardinality { bce, .. } => sort_class(bce),
        _ => {}
    }
}
