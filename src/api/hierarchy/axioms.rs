//! A hierarchy as axioms, and which of its links the ontology states.

use horned_owl::model::{
    self as m, ArcStr, ClassExpression as Ce, Component, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};
use rustc_hash::FxHashSet;

use super::{Group, Hierarchy};
use crate::api::{Axiom, Ontology};
use crate::dl::{self, Shape};
use crate::owl::{Iri, Kind};

type Bare = Component<ArcStr>;

impl Hierarchy {
    /// The hierarchy as axioms: each member is below one member of each parent group, and each
    /// group of several is one equivalence.
    pub fn axioms(&self) -> impl Iterator<Item = Axiom> {
        let of_groups = self.groups().flat_map(|group| {
            let links = group.own().flat_map(move |member| group.links_of(member));
            links.chain(group.equivalence())
        });
        of_groups.map(Axiom::from)
    }

    /// The axiom that one member is below another.
    pub(crate) fn inclusion(&self, sub: &Iri, sup: &Iri) -> Bare {
        let (sub, sup) = (sub.clone(), sup.clone());
        match self.kind {
            Kind::Class => {
                let (sub, sup) = (sub.into(), sup.into());
                m::SubClassOf { sub, sup }.into()
            }
            Kind::DataProperty => {
                let (sub, sup) = (sub.into(), sup.into());
                m::SubDataPropertyOf { sub, sup }.into()
            }
            _ => {
                let (sub, sup) = (Ope::from(sub).into(), sup.into());
                m::SubObjectPropertyOf { sub, sup }.into()
            }
        }
    }

    /// The [`Group::index`] of each member that is stated to be below another, with the other's.
    fn told(&self) -> FxHashSet<(usize, usize)> {
        let index = |iri| Some(self.group(iri)?.index());
        let links = self.stated_links.iter();
        let mut told = FxHashSet::from_iter(links.filter_map(|(a, b)| index(a).zip(index(b))));
        let kb = &self.translation.kb;
        let group = |concept| Some(self.group_of(kb.concepts.as_class(concept)?).index());
        for axiom in kb.axioms.iter().filter(|_| self.kind == Kind::Class) {
            if let dl::Axiom::SubClass(sub, sup) | dl::Axiom::Equivalent(sub, sup) = axiom
                && let Some(sub) = group(*sub)
            {
                let conjuncts = match kb.concepts.shape(*sup) {
                    Shape::And(parts) if !sup.is_negated() => parts,
                    _ => std::slice::from_ref(sup),
                };
                told.extend(conjuncts.iter().filter_map(|&sup| Some((sub, group(sup)?))));
            }
        }
        told
    }
}

impl<'a> Group<'a> {
    /// Whether the ontology states that a member is below a member of `other`, alone or as a
    /// conjunct. Nobody states that something is below the top, so that always counts as stated.
    pub fn is_stated_below(self, other: Self) -> bool {
        let told = self.hierarchy.told.get_or_init(|| self.hierarchy.told());
        other.is_top() || told.contains(&(self.index(), other.index()))
    }

    /// The members but the built-in one.
    pub(crate) fn own(self) -> impl Iterator<Item = &'a Iri> {
        self.iris().skip((self.is_top() || self.is_bottom()).into())
    }

    /// The axioms that put a member below the first member of each parent.
    pub(crate) fn links_of(self, member: &'a Iri) -> impl Iterator<Item = Bare> + 'a {
        (self.parents()).map(move |parent| self.hierarchy.inclusion(member, parent.first()))
    }

    /// The axiom that the members are equivalent, if there are several.
    pub(crate) fn equivalence(self) -> Option<Bare> {
        let members = self.iris().cloned();
        (members.len() > 1).then(|| match self.hierarchy.kind {
            Kind::Class => m::EquivalentClasses(members.map(Into::into).collect()).into(),
            Kind::DataProperty => {
                m::EquivalentDataProperties(members.map(Into::into).collect()).into()
            }
            _ => m::EquivalentObjectProperties(members.map(Into::into).collect()).into(),
        })
    }
}

impl Ontology {
    /// The stated links that a knowledge base does not tell from implied ones: those between
    /// properties, and those from the parts of a disjoint union.
    pub(in crate::api) fn stated_links(&self) -> Vec<(Iri, Iri)> {
        let mut links = Vec::new();
        for statement in self.axioms() {
            match &statement.component {
                Component::DisjointUnion(it) => {
                    links.extend(it.1.iter().filter_map(|member| match member {
                        Ce::Class(member) => Some((member.into(), (&it.0).into())),
                        _ => None,
                    }));
                }
                Component::SubObjectPropertyOf(m::SubObjectPropertyOf {
                    sub: Sub::ObjectPropertyExpression(Ope::ObjectProperty(sub)),
                    sup: Ope::ObjectProperty(sup),
                }) => links.push((sub.into(), sup.into())),
                Component::SubDataPropertyOf(it) => {
                    links.push(((&it.sub).into(), (&it.sup).into()));
                }
                _ => {}
            }
        }
        links
    }
}
