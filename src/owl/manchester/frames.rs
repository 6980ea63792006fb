//! Frames and their sections: `Class: A SubClassOf: B, C` is a declaration and two axioms.

use horned_owl::model::{
    self as owl, AnnotationSubject, ArcStr, ClassExpression, Component, Individual,
    ObjectPropertyExpression as Role, PropertyExpression, SubObjectPropertyExpression,
};

use super::Fault;
use super::expressions::as_data;
use super::lexer::Token;
use super::parser::{Parsed, Parser, is_literal};
use crate::owl::{Builder, Statement};
use crate::owl::{Iri, Kind as Entity};

/// What a frame is about.
#[derive(Clone)]
pub(super) enum Subject {
    Class(ClassExpression<ArcStr>),
    Role(Role<ArcStr>),
    Data(owl::DataProperty<ArcStr>),
    Annotation(owl::AnnotationProperty<ArcStr>),
    Datatype(owl::Datatype<ArcStr>),
    Individual(Individual<ArcStr>),
}

impl Subject {
    /// The headings that its frame may have, besides `Annotations:`.
    pub fn sections(&self) -> &'static [&'static str] {
        match self {
            Self::Class(_) => &[
                "SubClassOf",
                "SuperClassOf",
                "EquivalentTo",
                "DisjointWith",
                "DisjointUnionOf",
                "HasKey",
                "Individuals",
            ],
            Self::Role(_) => &[
                "Domain",
                "Range",
                "Characteristics",
                "SubPropertyOf",
                "SuperPropertyOf",
                "EquivalentTo",
                "DisjointWith",
                "InverseOf",
                "Inverses",
                "SubPropertyChain",
            ],
            Self::Data(_) => &[
                "Domain",
                "Range",
                "Characteristics",
                "SubPropertyOf",
                "SuperPropertyOf",
                "EquivalentTo",
                "DisjointWith",
            ],
            Self::Annotation(_) => &["Domain", "Range", "SubPropertyOf"],
            Self::Datatype(_) => &["EquivalentTo"],
            Self::Individual(_) => &["Types", "Type", "Facts", "SameAs", "DifferentFrom"],
        }
    }

    fn entity(&self) -> Option<(Entity, Iri)> {
        Some(match self.clone() {
            Self::Class(ClassExpression::Class(it)) => (Entity::Class, it.0),
            Self::Role(Role::ObjectProperty(it)) => (Entity::ObjectProperty, it.0),
            Self::Data(it) => (Entity::DataProperty, it.0),
            Self::Annotation(it) => (Entity::AnnotationProperty, it.0),
            Self::Datatype(it) => (Entity::Datatype, it.0),
            Self::Individual(Individual::Named(it)) => (Entity::NamedIndividual, it.0),
            _ => return None,
        })
    }
}

impl Parser<'_, '_> {
    /// One frame, or one of the axioms that stand outside frames.
    pub fn frame(&mut self, out: &mut Vec<Statement>) -> Parsed<()> {
        if !self.token.is_heading() {
            return Err(self.expected("a comma, a section or a frame such as `Class:`"));
        }
        let heading = self.advance()?;
        let ann = self.annotations()?;
        let subject = match heading.text {
            "Class:" => Subject::Class(self.class_expression()?),
            "ObjectProperty:" => Subject::Role(self.role()?),
            "DataProperty:" => Subject::Data(self.name(Entity::DataProperty)?),
            "AnnotationProperty:" => Subject::Annotation(self.name(Entity::AnnotationProperty)?),
            "Datatype:" => Subject::Datatype(self.name(Entity::Datatype)?),
            "Individual:" => Subject::Individual(self.individual()?),
            _ => {
                let component = self.free_axiom(heading)?;
                out.push(Statement { component, ann });
                return Ok(());
            }
        };
        let declaration = subject.entity().map(|(kind, iri)| kind.declaration(iri));
        out.extend(declaration.map(|component| Statement { component, ann }));
        let annotated = match &subject {
            Subject::Individual(Individual::Anonymous(node)) => Some(node.into()),
            _ => subject.entity().map(|(_, iri)| iri.into()),
        };
        loop {
            let section = self.token.text.strip_suffix(':').unwrap_or_default();
            match &annotated {
                Some(annotated) if section == "Annotations" => self.assertions(annotated, out)?,
                _ if subject.sections().contains(&section) => {
                    self.advance()?;
                    self.section(&subject, section, out)?;
                }
                _ => return Ok(()),
            }
        }
    }

    fn assertions(
        &mut self,
        subject: &AnnotationSubject<ArcStr>,
        out: &mut Vec<Statement>,
    ) -> Parsed<()> {
        self.advance()?;
        for mut annotation in self.list(Self::annotation)? {
            let ann = std::mem::take(&mut annotation.ann);
            let component = owl::AnnotationAssertion::new(subject.clone(), annotation).into();
            out.push(Statement { component, ann });
        }
        Ok(())
    }

    fn free_axiom(&mut self, heading: Token) -> Parsed<Component<ArcStr>> {
        Ok(match heading.text {
            "EquivalentClasses:" => {
                owl::EquivalentClasses(self.list(Self::class_expression)?).into()
            }
            "DisjointClasses:" => owl::DisjointClasses(self.list(Self::class_expression)?).into(),
            "SameIndividual:" => owl::SameIndividual(self.list(Self::individual)?).into(),
            "DifferentIndividuals:" => {
                owl::DifferentIndividuals(self.list(Self::individual)?).into()
            }
            "EquivalentProperties:" | "DisjointProperties:" => self.property_list(heading)?,
            "Rule:" => self.rule()?.into(),
            other => {
                let cause = format!("`{other}` does not belong here");
                return Err(Fault::new(heading.offset, cause));
            }
        })
    }

    fn property_list(&mut self, heading: Token) -> Parsed<Component<ArcStr>> {
        let (roles, kinds): (Vec<_>, Vec<_>) = self.list(Self::property)?.into_iter().unzip();
        let equivalent = heading.is("EquivalentProperties:");
        if !kinds.contains(&Some(Entity::DataProperty)) {
            return Ok(match equivalent {
                true => owl::EquivalentObjectProperties(roles).into(),
                false => owl::DisjointObjectProperties(roles).into(),
            });
        }
        if kinds.contains(&Some(Entity::ObjectProperty)) {
            return Err(Fault::new(
                heading.offset,
                "this list mixes object and data properties",
            ));
        }
        let properties = roles.into_iter().map(as_data).collect();
        Ok(match equivalent {
            true => owl::EquivalentDataProperties(properties).into(),
            false => owl::DisjointDataProperties(properties).into(),
        })
    }

    /// The items after a heading, which is one of [`Subject::sections`].
    pub fn section(
        &mut self,
        subject: &Subject,
        section: &str,
        out: &mut Vec<Statement>,
    ) -> Parsed<()> {
        loop {
            self.items.push((out.len(), self.token.offset));
            let ann = self.annotations()?;
            let component = match subject.clone() {
                Subject::Class(class) => self.class_item(class, section),
                Subject::Role(role) => self.role_item(role, section),
                Subject::Data(property) => self.data_item(property, section),
                Subject::Annotation(property) => self.annotation_item(property, section),
                Subject::Datatype(kind) => self
                    .data_range()
                    .map(|range| owl::DatatypeDefinition { kind, range }.into()),
                Subject::Individual(individual) => self.individual_item(individual, section),
            }?;
            out.push(Statement { component, ann });
            if !self.eat(",")? {
                return Ok(());
            }
        }
    }

    fn class_item(
        &mut self,
        ce: ClassExpression<ArcStr>,
        section: &str,
    ) -> Parsed<Component<ArcStr>> {
        match (section, ce) {
            ("HasKey", ce) => {
                let mut vpe: Vec<PropertyExpression<_>> = vec![self.typed_property()?];
                // The grammar has no commas here, but the OWL API writes them.
                while self.eat(",")? || super::parser::is_name(self.token) {
                    vpe.push(self.typed_property()?);
                }
                Ok(owl::HasKey { ce, vpe }.into())
            }
            ("Individuals", ce) => Ok(owl::ClassAssertion::new(ce, self.individual()?).into()),
            ("DisjointUnionOf", ClassExpression::Class(class)) => {
                Ok(owl::DisjointUnion(class, self.list(Self::class_expression)?).into())
            }
            ("DisjointUnionOf", _) => Err(Fault::new(
                self.token.offset,
                "only a named class can be a disjoint union",
            )),
            (_, this) => {
                let other = self.class_expression()?;
                Ok(match section {
                    "SubClassOf" => owl::SubClassOf {
                        sub: this,
                        sup: other,
                    }
                    .into(),
                    "SuperClassOf" => owl::SubClassOf {
                        sub: other,
                        sup: this,
                    }
                    .into(),
                    "EquivalentTo" => owl::EquivalentClasses(vec![this, other]).into(),
                    _ => owl::DisjointClasses(vec![this, other]).into(),
                })
            }
        }
    }

    /// `p`, or `p o q o …`
    pub fn chain(&mut self) -> Parsed<SubObjectPropertyExpression<ArcStr>> {
        let mut links = vec![self.role()?];
        while self.eat("o")? {
            links.push(self.role()?);
        }
        Ok(Builder::chain(links))
    }

    fn role_item(&mut self, ope: Role<ArcStr>, section: &str) -> Parsed<Component<ArcStr>> {
        Ok(match section {
            "Domain" => owl::ObjectPropertyDomain::new(ope, self.class_expression()?).into(),
            "Range" => owl::ObjectPropertyRange::new(ope, self.class_expression()?).into(),
            "SubPropertyOf" => owl::SubObjectPropertyOf {
                sub: ope.into(),
                sup: self.role()?,
            }
            .into(),
            "SuperPropertyOf" | "SubPropertyChain" => owl::SubObjectPropertyOf {
                sub: self.chain()?,
                sup: ope,
            }
            .into(),
            "EquivalentTo" => owl::EquivalentObjectProperties(vec![ope, self.role()?]).into(),
            "DisjointWith" => owl::DisjointObjectProperties(vec![ope, self.role()?]).into(),
            "InverseOf" | "Inverses" => Builder::inverses(ope, self.role()?),
            _ => {
                let is_written = |name: &&str| name.eq_ignore_ascii_case(self.token.text);
                // The drafts of OWL 2 said "antisymmetric".
                let old = is_written(&"AntiSymmetric").then_some("Asymmetric");
                let name = CHARACTERISTICS.into_iter().find(is_written).or(old);
                let axiom = name
                    .and_then(|name| characteristic(name, ope))
                    .ok_or_else(|| self.expected("a characteristic, such as `Transitive`"))?;
                self.advance()?;
                axiom
            }
        })
    }

    fn data_item(
        &mut self,
        dp: owl::DataProperty<ArcStr>,
        section: &str,
    ) -> Parsed<Component<ArcStr>> {
        Ok(match section {
            "Domain" => owl::DataPropertyDomain::new(dp, self.class_expression()?).into(),
            "Range" => owl::DataPropertyRange::new(dp, self.data_range()?).into(),
            "Characteristics" => {
                if !self.token.text.eq_ignore_ascii_case("Functional") {
                    return Err(self.expected("`Functional`"));
                }
                self.advance()?;
                owl::FunctionalDataProperty(dp).into()
            }
            _ => {
                let other = self.name(Entity::DataProperty)?;
                match section {
                    "SubPropertyOf" => owl::SubDataPropertyOf {
                        sub: dp,
                        sup: other,
                    }
                    .into(),
                    "SuperPropertyOf" => owl::SubDataPropertyOf {
                        sub: other,
                        sup: dp,
                    }
                    .into(),
                    "EquivalentTo" => owl::EquivalentDataProperties(vec![dp, other]).into(),
                    _ => owl::DisjointDataProperties(vec![dp, other]).into(),
                }
            }
        })
    }

    fn annotation_item(
        &mut self,
        ap: owl::AnnotationProperty<ArcStr>,
        section: &str,
    ) -> Parsed<Component<ArcStr>> {
        let iri = self.any_iri()?;
        Ok(match section {
            "Domain" => owl::AnnotationPropertyDomain { ap, iri }.into(),
            "Range" => owl::AnnotationPropertyRange { ap, iri }.into(),
            _ => owl::SubAnnotationPropertyOf {
                sub: ap,
                sup: iri.into(),
            }
            .into(),
        })
    }

    fn individual_item(
        &mut self,
        i: Individual<ArcStr>,
        section: &str,
    ) -> Parsed<Component<ArcStr>> {
        Ok(match section {
            "Types" | "Type" => owl::ClassAssertion::new(self.class_expression()?, i).into(),
            "SameAs" => owl::SameIndividual(vec![i, self.individual()?]).into(),
            "DifferentFrom" => owl::DifferentIndividuals(vec![i, self.individual()?]).into(),
            _ => {
                let negative = self.eat_operator("not")?;
                self.fact(i, negative)?
            }
        })
    }

    /// A property and its value.
    pub fn fact(&mut self, from: Individual<ArcStr>, negative: bool) -> Parsed<Component<ArcStr>> {
        let (ope, kind) = self.property()?;
        if kind.map_or_else(
            || is_literal(self.token),
            |kind| kind == Entity::DataProperty,
        ) {
            let (dp, to) = (as_data(ope), self.literal()?);
            return Ok(match negative {
                true => owl::NegativeDataPropertyAssertion { dp, from, to }.into(),
                false => owl::DataPropertyAssertion { dp, from, to }.into(),
            });
        }
        let to = self.individual()?;
        Ok(match negative {
            true => owl::NegativeObjectPropertyAssertion { ope, from, to }.into(),
            false => owl::ObjectPropertyAssertion { ope, from, to }.into(),
        })
    }
}

pub(super) const CHARACTERISTICS: [&str; 7] = [
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
];

pub(super) fn characteristic(name: &str, role: Role<ArcStr>) -> Option<Component<ArcStr>> {
    Some(match name {
        "Functional" => owl::FunctionalObjectProperty(role).into(),
        "InverseFunctional" => owl::InverseFunctionalObjectProperty(role).into(),
        "Reflexive" => owl::ReflexiveObjectProperty(role).into(),
        "Irreflexive" => owl::IrreflexiveObjectProperty(role).into(),
        "Symmetric" => owl::SymmetricObjectProperty(role).into(),
        "Asymmetric" => owl::AsymmetricObjectProperty(role).into(),
        "Transitive" => owl::TransitiveObjectProperty(role).into(),
        _ => return None,
    })
}
