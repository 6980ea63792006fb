//! Entities, property expressions and class expressions.

use horned_owl::model::{
    self as owl, ArcStr, ClassExpression as Ce, ObjectPropertyExpression as Ope,
};

use super::{Refusal, SimpleUse, Translation};
use crate::dl::Bound;
use crate::dl::{Class, Concept, DataProperty, Individual, Role};
use crate::owl::{Kind, axiom_signature};

impl Translation {
    pub fn class(&mut self, class: &owl::Class<ArcStr>) -> Class {
        self.names
            .classes
            .intern(&class.0, || self.kb.concepts.new_class())
    }

    pub fn property(&mut self, property: &owl::ObjectProperty<ArcStr>) -> Role {
        self.names.roles.intern(&property.0, || self.kb.new_role())
    }

    pub fn role(&mut self, expression: &Ope<ArcStr>) -> Role {
        match expression {
            Ope::ObjectProperty(property) => self.property(property),
            Ope::InverseObjectProperty(property) => self.property(property).inverse(),
        }
    }

    pub fn data_property(&mut self, property: &owl::DataProperty<ArcStr>) -> DataProperty {
        self.names
            .data_properties
            .intern(&property.0, || self.kb.new_data_property())
    }

    pub fn individual(&mut self, individual: &owl::Individual<ArcStr>) -> Individual {
        let named = matches!(individual, owl::Individual::Named(_));
        self.names
            .individuals
            .intern(individual, || self.kb.new_individual(named))
    }

    /// Gives each entity of a statement its identifier, in the order of mention.
    pub(super) fn note_entities(&mut self, component: &owl::Component<ArcStr>) {
        axiom_signature(component, &mut |kind, iri| match kind {
            Kind::Class => _ = self.class(&iri.into()),
            Kind::ObjectProperty => _ = self.property(&iri.into()),
            Kind::DataProperty => _ = self.data_property(&iri.into()),
            Kind::NamedIndividual => _ = self.individual(&iri.into()),
            Kind::AnnotationProperty | Kind::Datatype => {}
        });
    }

    /// Translates every operand even after a refusal, so that its entities stay in the signature.
    pub(super) fn concepts(&mut self, operands: &[Ce<ArcStr>]) -> Result<Vec<Concept>, Refusal> {
        let concepts: Vec<_> = operands
            .iter()
            .map(|operand| self.concept(operand))
            .collect();
        concepts.into_iter().collect()
    }

    pub(super) fn nominal(&mut self, individual: &owl::Individual<ArcStr>) -> Concept {
        let individual = self.individual(individual);
        self.kb.concepts.nominal(individual)
    }

    pub(super) fn concept(&mut self, expression: &Ce<ArcStr>) -> Result<Concept, Refusal> {
        Ok(match expression {
            Ce::Class(class) => {
                let class = self.class(class);
                self.kb.concepts.class(class)
            }
            Ce::ObjectIntersectionOf(operands) => {
                let operands = self.concepts(operands)?;
                self.kb.concepts.and(operands)
            }
            Ce::ObjectUnionOf(operands) => {
                let operands = self.concepts(operands)?;
                self.kb.concepts.or(operands)
            }
            Ce::ObjectComplementOf(operand) => !self.concept(operand)?,
            Ce::ObjectOneOf(individuals) => {
                let nominals: Vec<_> = individuals.iter().map(|one| self.nominal(one)).collect();
                self.kb.concepts.or(nominals)
            }
            Ce::ObjectSomeValuesFrom { ope, bce } => self.counted(1, None, ope, bce)?,
            Ce::ObjectAllValuesFrom { ope, bce } => {
                let (role, filler) = (self.role(ope), self.concept(bce)?);
                self.kb.concepts.all(role, filler)
            }
            Ce::ObjectHasValue { ope, i } => {
                let (role, filler) = (self.role(ope), self.nominal(i));
                self.kb.concepts.some(role, filler)
            }
            Ce::ObjectHasSelf(ope) => {
                let role = self.simple_role(ope, SimpleUse::HasSelf);
                self.kb.concepts.has_self(role)
            }
            Ce::ObjectMinCardinality { n, ope, bce } => self.counted(*n, None, ope, bce)?,
            Ce::ObjectMaxCardinality { n, ope, bce } => self.counted(0, Some(*n), ope, bce)?,
            Ce::ObjectExactCardinality { n, ope, bce } => self.counted(*n, Some(*n), ope, bce)?,
            Ce::DataSomeValuesFrom { .. }
            | Ce::DataAllValuesFrom { .. }
            | Ce::DataHasValue { .. }
            | Ce::DataMinCardinality { .. }
            | Ce::DataMaxCardinality { .. }
            | Ce::DataExactCardinality { .. } => self.data_concept(expression)?,
        })
    }

    pub(super) fn simple_role(&mut self, expression: &Ope<ArcStr>, how: SimpleUse) -> Role {
        let role = self.role(expression);
        self.simple_uses.push((role, how));
        role
    }

    /// `≥min R.C ⊓ ≤max R.C`. Only real counting needs a simple role: `≥1` is `∃`, and `≤0` is `∀`.
    fn counted(
        &mut self,
        min: u32,
        max: Option<u32>,
        role: &Ope<ArcStr>,
        filler: &Ce<ArcStr>,
    ) -> Result<Concept, Refusal> {
        let counts = min > 1 || max.is_some_and(|max| max > 0);
        let role = if counts {
            self.simple_role(role, SimpleUse::Cardinality)
        } else {
            self.role(role)
        };
        let filler = self.concept(filler)?;
        if min > Bound::MAX_DEMAND || max == Some(u32::MAX) {
            return Err(Refusal::Cardinality(max.unwrap_or(min)));
        }
        let concepts = &mut self.kb.concepts;
        let at_least = concepts.at_least(min, role, filler);
        let Some(max) = max else { return Ok(at_least) };
        let at_most = concepts.at_most(max, role, filler);
        Ok(concepts.and([at_least, at_most]))
    }
}
