//! Reasoning about the named individuals. `realization.rs` has the results.

use std::sync::Arc;

use horned_owl::model::Literal;

use super::realization::Individuals;
use super::reasoner::cached;
use super::{Error, PropertyAssertions, Realization, Reasoner};
use crate::dl::{Class, Individual, Table};

impl Reasoner {
    /// Each named individual's types, and which are the same.
    pub fn realize(&self) -> Result<&Realization, Error> {
        cached(&self.known.realization, || {
            let (hierarchy, kb) = (self.classify()?.clone(), &self.translation.kb);
            let groups = Vec::from_iter(hierarchy.groups().map(|group| Class::at(group.index())));
            let (types, least) = match kb.named.contains(&true) {
                true => (
                    self.run_on_session(|session| session.types(&groups))?,
                    self.run(|| self.services().equal_individuals(&self.session()?))?,
                ),
                false => Default::default(),
            };
            let named = Vec::from_iter(
                (0..kb.named.len())
                    .filter(|&at| kb.named[at])
                    .map(Individual::at),
            );
            let equals = Vec::from_iter(named.iter().map(|&one| (least[one.index()].index(), one)));
            let (translation, equals) = (
                Arc::clone(&self.translation),
                Table::new(least.len(), &equals),
            );
            Ok(Realization {
                individuals: Arc::new(Individuals {
                    translation,
                    named,
                    least,
                    equals,
                }),
                hierarchy,
                types,
            })
        })
    }

    /// Every entailed object property assertion between named individuals, and every entailed data
    /// property assertion whose value comes from an assertion, a `value` restriction, an
    /// enumeration or a rule, and not from facets alone. The top properties are left out.
    pub fn property_assertions(&self) -> Result<&PropertyAssertions, Error> {
        cached(&self.known.assertions, || {
            let individuals = Arc::clone(&self.realize()?.individuals);
            let links = self.run(|| self.services().links(&self.session()?, &individuals.least))?;
            let (values, ranges) =
                self.run(|| self.services().values(&self.session()?, &individuals.least))?;
            let unwritten = values
                .iter()
                .flatten()
                .filter(|it| self.translation.spelling(it.1).is_none());
            let computed = unwritten.filter_map(|&(_, value)| {
                let (literal, datatype) = ranges.canonical(value)?;
                Some((
                    value,
                    Literal::Datatype {
                        literal,
                        datatype_iri: crate::owl::iri(&datatype),
                    },
                ))
            });
            Ok(PropertyAssertions {
                computed: computed.collect(),
                individuals,
                links,
                values,
            })
        })
    }
}
