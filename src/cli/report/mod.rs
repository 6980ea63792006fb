//! Results in each output format.

pub(super) mod changes;
pub(super) mod dot;
pub(super) mod explanation;
pub(super) mod json;
pub(super) mod owl;
pub(super) mod prose;
pub(super) mod tree;

use horned_owl::model::{
    ClassExpression as Ce, Component, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};
use rustc_hash::FxHashSet;

use crate::owl::Iri;
use crate::owl::manchester::Lexicon;
use crate::{Group, Hierarchy, Ontology};

/// What reports for people need of an ontology: its names, and the links that it states.
pub(super) struct Legend {
    pub lexicon: Lexicon,
    /// Those that [`Hierarchy::told`] lacks.
    told: Vec<(Iri, Iri)>,
}

impl Legend {
    pub fn new(ontology: Ontology) -> Self {
        let mut told = Vec::new();
        for statement in ontology.axioms() {
            match &statement.component {
                Component::DisjointUnion(it) => {
                    told.extend(it.1.iter().filter_map(|member| match member {
                        Ce::Class(member) => Some((member.into(), (&it.0).into())),
                        _ => None,
                    }))
                }
                Component::SubObjectPropertyOf(it) => {
                    if let (
                        Sub::ObjectPropertyExpression(Ope::ObjectProperty(sub)),
                        Ope::ObjectProperty(sup),
                    ) = (&it.sub, &it.sup)
                    {
                        told.push((sub.into(), sup.into()));
                    }
                }
                Component::SubDataPropertyOf(it) => told.push(((&it.sub).into(), (&it.sup).into())),
                _ => {}
            }
        }
        Self {
            lexicon: ontology.into_lexicon(),
            told,
        }
    }

    pub fn view<'a>(&'a self, hierarchy: &'a Hierarchy) -> View<'a> {
        let link = |(sub, sup): &(Iri, Iri)| {
            Some((hierarchy.group(sub)?.index(), hierarchy.group(sup)?.index()))
        };
        let told = self.told.iter().filter_map(link);
        let told = told.chain(hierarchy.told()).collect();
        View {
            hierarchy,
            lexicon: &self.lexicon,
            told,
        }
    }
}

/// A hierarchy, ready to be shown.
pub(super) struct View<'a> {
    hierarchy: &'a Hierarchy,
    lexicon: &'a Lexicon,
    told: FxHashSet<(usize, usize)>,
}

impl View<'_> {
    /// Nobody states that something is below the top, so those links never count as inferred.
    fn is_inferred(&self, child: Group, parent: Group) -> bool {
        !parent.is_top() && !self.told.contains(&(child.index(), parent.index()))
    }

    /// The members' titles in alphabetical order, after the top's or bottom's own.
    fn titles(&self, group: Group) -> Vec<String> {
        let mut titles = Vec::from_iter(group.members().map(|iri| self.lexicon.title(iri)));
        sort_titles(&mut titles[usize::from(group.is_top() || group.is_bottom())..]);
        titles
    }
}

pub(super) fn sort_titles(titles: &mut [String]) {
    titles.sort_by_cached_key(|title| (title.to_lowercase(), title.clone()));
}
