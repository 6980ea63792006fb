//! Data restrictions, data axioms and keys.

mod foreign;
mod ranges;

use horned_owl::model::{
    self as owl, ArcStr, ClassExpression as Ce, Component, PropertyExpression,
};

pub(super) use self::foreign::{ForeignDatatypes, Usages};
pub(super) use self::ranges::{Datatypes, RangeReader};
use super::axioms::as_set;
use super::{Refusal, Translation};
use crate::dl::{Axiom, Concept, DataProperty, DataRange};

impl Translation {
    /// Whether it names a data property of its own, or a datatype that is not built in.
    pub fn has_data(&self) -> bool {
        self.kb.data_property_count > DataProperty::BOTTOM.index() + 1
            || !self.datatypes.foreign.is_empty()
    }

    /// A literal that was translated to this singleton.
    pub fn spelling(&self, value: DataRange) -> Option<&owl::Literal<ArcStr>> {
        self.datatypes.spellings.get(&value)
    }

    pub fn foreign_datatypes(&self) -> ForeignDatatypes {
        let Datatypes {
            foreign, ill_typed, ..
        } = &self.datatypes;
        if foreign.is_empty() && ill_typed.is_empty() {
            return ForeignDatatypes::default();
        }
        ForeignDatatypes {
            names: foreign.iter().cloned().collect(),
            ill_typed: ill_typed.iter().cloned().collect(),
            lossy: self.usages.lossy(&self.kb),
        }
    }

    pub(super) fn range_reader(&mut self) -> RangeReader<'_> {
        RangeReader {
            ranges: &mut self.ranges,
            datatypes: &mut self.datatypes,
        }
    }

    pub(super) fn data_concept(&mut self, expression: &Ce<ArcStr>) -> Result<Concept, Refusal> {
        let (dp, min, max, range) = match expression {
            Ce::DataSomeValuesFrom { dp, dr } => (dp, 1, None, self.range_reader().data_range(dr)),
            Ce::DataAllValuesFrom { dp, dr } => (
                dp,
                0,
                Some(0),
                self.range_reader().data_range(dr).map(|range| !range),
            ),
            Ce::DataHasValue { dp, l } => (dp, 1, None, self.range_reader().literal(l)),
            Ce::DataMinCardinality { n, dp, dr } => {
                (dp, *n, None, self.range_reader().data_range(dr))
            }
            Ce::DataMaxCardinality { n, dp, dr } => {
                (dp, 0, Some(*n), self.range_reader().data_range(dr))
            }
            Ce::DataExactCardinality { n, dp, dr } => {
                (dp, *n, Some(*n), self.range_reader().data_range(dr))
            }
            _ => unreachable!("only data restrictions are sent here"),
        };
        let property = self.data_property(dp);
        if max == Some(u32::MAX) {
            return Err(Refusal::Cardinality(u32::MAX));
        }
        Ok(self.data_counted(property, min, max, range?))
    }

    /// `≥min p.D ⊓ ≤max p.D`
    pub(super) fn data_counted(
        &mut self,
        property: DataProperty,
        min: u32,
        max: Option<u32>,
        range: DataRange,
    ) -> Concept {
        self.usages
            .note_restriction(&self.ranges, property, range, min > 1 || max > Some(0));
        let concepts = &mut self.kb.concepts;
        let mut at_least = |n| match range {
            DataRange::EMPTY if n > 0 => Concept::BOTTOM,
            _ => concepts.data_at_least(n, property, range),
        };
        let bounds = [
            at_least(min),
            max.map_or(Concept::TOP, |max| !at_least(max + 1)),
        ];
        concepts.and(bounds)
    }

    pub(super) fn data_axiom(&mut self, component: &Component<ArcStr>) -> Result<(), Refusal> {
        match component {
            Component::DataPropertyAssertion(owl::DataPropertyAssertion { dp, from, to }) => {
                let (individual, property, value) = (
                    self.individual(from),
                    self.data_property(dp),
                    self.range_reader().literal(to)?,
                );
                self.usages.note_assertion(&self.ranges, property, value);
                let has_value = self.kb.concepts.data_at_least(1, property, value);
                self.add(Axiom::Instance(individual, has_value));
            }
            Component::NegativeDataPropertyAssertion(owl::NegativeDataPropertyAssertion {
                dp,
                from,
                to,
            }) => {
                let (individual, property, value) = (
                    self.individual(from),
                    self.data_property(dp),
                    self.range_reader().literal(to)?,
                );
                let lacks_value = self.data_counted(property, 0, Some(0), value);
                self.add(Axiom::Instance(individual, lacks_value));
            }
            Component::SubDataPropertyOf(owl::SubDataPropertyOf { sub, sup }) => {
                let inclusion = Axiom::SubData(self.data_property(sub), self.data_property(sup));
                self.add(inclusion);
            }
            Component::EquivalentDataProperties(operands) => {
                for pair in self.data_properties(&operands.0).windows(2) {
                    self.add(Axiom::SubData(pair[0], pair[1]));
                    self.add(Axiom::SubData(pair[1], pair[0]));
                }
            }
            Component::DisjointDataProperties(operands) => {
                let properties = self.data_properties(&as_set(&operands.0));
                properties.iter().for_each(|&property| {
                    self.usages
                        .note_restriction(&self.ranges, property, DataRange::ALL, true)
                });
                self.add(Axiom::DisjointData(properties.into()));
            }
            Component::DataPropertyDomain(owl::DataPropertyDomain { dp, ce }) => {
                let (property, domain) = (self.data_property(dp), self.concept(ce)?);
                let has_any = self.data_counted(property, 1, None, DataRange::ALL);
                self.add(Axiom::SubClass(has_any, domain));
            }
            Component::DataPropertyRange(owl::DataPropertyRange { dp, dr }) => {
                let (property, range) =
                    (self.data_property(dp), self.range_reader().data_range(dr)?);
                let none_outside = self.data_counted(property, 0, Some(0), !range);
                self.add_global(none_outside);
            }
            Component::FunctionalDataProperty(axiom) => {
                let property = self.data_property(&axiom.0);
                let at_most_one = self.data_counted(property, 0, Some(1), DataRange::ALL);
                self.add_global(at_most_one);
            }
            // A datatype stands for its first definition. Any other says that two ranges are equal.
            Component::DatatypeDefinition(definition) => {
                let difference = self.range_reader().definition_difference(definition)?;
                if difference != DataRange::EMPTY {
                    let no_difference =
                        self.data_counted(DataProperty::TOP, 0, Some(0), difference);
                    self.add_global(no_difference);
                }
            }
            Component::HasKey(key) => self.key(key)?,
            _ => unreachable!("only data axioms and keys are sent here"),
        }
        Ok(())
    }

    fn key(&mut self, key: &owl::HasKey<ArcStr>) -> Result<(), Refusal> {
        let (mut roles, mut properties) = (Vec::new(), Vec::new());
        for expression in &key.vpe {
            match expression {
                PropertyExpression::ObjectPropertyExpression(role) => roles.push(self.role(role)),
                PropertyExpression::DataProperty(property) => {
                    properties.push(self.data_property(property))
                }
                PropertyExpression::AnnotationProperty(_) => return Err(Refusal::Key),
            }
        }
        let concept = self.concept(&key.ce)?;
        if key.vpe.is_empty() {
            return Err(Refusal::Key);
        }
        properties.iter().for_each(|&property| {
            self.usages
                .note_restriction(&self.ranges, property, DataRange::ALL, true)
        });
        self.add(Axiom::Key(concept, roles.into(), properties.into()));
        Ok(())
    }

    fn data_properties(&mut self, operands: &[owl::DataProperty<ArcStr>]) -> Vec<DataProperty> {
        operands
            .iter()
            .map(|operand| self.data_property(operand))
            .collect()
    }
}
