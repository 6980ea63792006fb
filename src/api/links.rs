//! Each class's direct parents, where a *link* `p some F` counts as a class too.

use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use horned_owl::model::{ArcStr, IRI};

use super::{ClassExpression, Error, Reasoner};
use crate::dl::Class;
use crate::owl::Iri;
use crate::services::Vocabulary;

/// A named class, or a link to one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Parent {
    /// A named class.
    Class(IRI<ArcStr>),
    /// `property some filler`.
    Link {
        /// A named object property.
        property: IRI<ArcStr>,
        /// A named class.
        filler: IRI<ArcStr>,
    },
}

impl Parent {
    /// The class expression that it stands for.
    pub fn expression(&self) -> ClassExpression {
        match self {
            Self::Class(class) => class.clone().into(),
            Self::Link { property, filler } => ClassExpression::ObjectSomeValuesFrom {
                ope: property.clone().into(),
                bce: Box::new(filler.clone().into()),
            },
        }
    }
}

/// What [`Reasoner::links`] finds. Unsatisfiable classes have no entries.
#[derive(Clone, Debug, Default)]
pub struct Links {
    /// Each class's parents, and its equivalent links.
    entries: FxHashMap<String, [Vec<Parent>; 2]>,
}

impl Links {
    /// The names and links that lie strictly above the class with none in between, sorted.
    pub fn parents(&self, class: &str) -> &[Parent] {
        self.entries.get(class).map_or(&[], |entry| &entry[0])
    }

    /// The links that are equivalent to the class, sorted.
    pub fn equivalents(&self, class: &str) -> &[Parent] {
        self.entries.get(class).map_or(&[], |entry| &entry[1])
    }
}

impl Reasoner {
    /// Does what [`Options::expect_links`](crate::Options::expect_links) does, if nothing is inferred yet.
    pub(crate) fn expect_links(&self) {
        self.known.expects_links.store(true, Relaxed);
    }

    /// Places each class in the taxonomy of all named classes and all links `p some F`, for `p`
    /// among `properties` and `F` a class that passes `is_filler`.
    ///
    /// Names and links hide each other there. If `A SubClassOf B` and `B SubClassOf p some F`, the
    /// link is a parent of `B` and not of `A`; and if `D` is the domain of `p`, it is no parent of `B`.
    pub fn links(
        &self,
        properties: &[&str],
        is_filler: &(dyn Fn(&str) -> bool + Sync),
    ) -> Result<Links, Error> {
        self.expect_links();
        let (names, named) = (&self.translation.names, self.classify()?);
        let is_satisfiable = |class| !named.group_of(class).is_bottom();
        let classes = Vec::from_iter(names.classes.iter().filter(|it| is_satisfiable(it.0)));
        let mut roles = Vec::from_iter(properties.iter().filter_map(|it| names.roles.id(it)));
        roles.sort_unstable();
        roles.dedup();
        let fillers = classes.iter().filter(|it| is_filler(it.1));
        let wanted = Vocabulary {
            roles: &roles,
            fillers: &fillers.map(|it| it.0.index()).collect(),
        };
        let (services, inner) = (self.services(), &named.inner);
        let (links, taxonomy) =
            self.run(|| services.classify_with_links(self.kept(&self.session()?), inner, wanted))?;
        let name = |class| names.classes.name(class).cloned();
        let parent = |member: &Class| match member.index().checked_sub(named.size()) {
            None => name(*member).map(Parent::Class),
            Some(number) => Some(Parent::Link {
                property: Iri::clone(names.roles.name(links[number].0)?),
                filler: name(links[number].1)?,
            }),
        };
        let entries = classes.iter().map(|&(class, iri)| {
            let above = taxonomy.parents(class).iter();
            let above = above.flat_map(|&group| taxonomy.equivalents(group));
            let same = taxonomy.equivalents(class).iter().filter_map(parent);
            let same = same.filter(|it| matches!(it, Parent::Link { .. }));
            let mut entry = [above.filter_map(parent).collect(), Vec::from_iter(same)];
            entry.iter_mut().for_each(|list| list.sort_unstable());
            (iri.to_string(), entry)
        });
        Ok(Links {
            entries: entries.collect(),
        })
    }
}
