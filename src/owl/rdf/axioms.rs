//! Axioms: tables 7 and 16 to 18 of "OWL 2 Mapping to RDF Graphs".

use horned_owl::model::{
    self as m, AnnotationSubject, ArcStr, ClassExpression as Class, Component, Literal,
};

use super::borrowing::LOGICAL;
use super::expressions::{constructs_class, constructs_range};
use super::graph::{Node, Triple};
use super::kinds::declared_by;
use super::mapping::Failure::{Inert, Unmapped};
use super::mapping::{Annotations, Mapped, Mapping, is_part_of};
use crate::owl::vocabulary::{self, GLAUX, OWL, RDF, RDFS, Term as T};
use crate::owl::{Builder, Kind, Kinds};

type Axiom = Component<ArcStr>;

impl Mapping<'_> {
    /// The axiom that a triple states; `None` if it is only a part of something else.
    pub(super) fn axiom(&mut self, triple: Triple) -> Mapped<Option<Axiom>> {
        let Triple {
            subject,
            predicate,
            object,
        } = triple;
        let Some(term) = predicate.term().filter(|it| it.kind().is_none()) else {
            return self.assertion(triple);
        };
        Ok(Some(match term {
            T::Type => return self.typing(subject, object),
            T::SubClassOf => m::SubClassOf {
                sub: self.class(subject)?,
                sup: self.class(object)?,
            }
            .into(),
            T::EquivalentClass => self.equivalence(subject, object)?,
            T::DisjointWith => m::DisjointClasses(self.both(triple, Self::class)?).into(),
            T::DisjointUnionOf => {
                m::DisjointUnion(self.iri(subject)?.into(), self.list(object, Self::class)?).into()
            }
            T::HasKey => m::HasKey {
                ce: self.class(subject)?,
                vpe: self.list(object, Self::property)?,
            }
            .into(),
            T::SubPropertyOf | T::EquivalentProperty | T::PropertyDisjointWith => {
                self.property_link(term, triple)?
            }
            T::PropertyChainAxiom => {
                let chain = Some(self.list(object, Self::role)?).filter(|it| !it.is_empty());
                m::SubObjectPropertyOf {
                    sub: Builder::chain(chain.ok_or(Unmapped)?),
                    sup: self.role(subject)?,
                }
                .into()
            }
            // The first such triple of a blank node makes it an inverse expression.
            T::InverseOf
                if subject.is_blank() && self.graph.all(subject, term).first() == Some(&triple) =>
            {
                return Ok(None);
            }
            T::InverseOf => Builder::inverses(self.role(subject)?, self.role(object)?),
            T::Domain => self.domain(subject, object)?,
            T::Range => self.range_axiom(subject, object)?,
            T::SameAs => m::SameIndividual(distinct(self.both(triple, Self::individual)?)).into(),
            T::DifferentFrom => {
                m::DifferentIndividuals(self.both(triple, Self::individual)?).into()
            }
            _ if constructs_class(term) || constructs_range(term) => match subject.is_blank() {
                true => return Ok(None),
                false => self.definition(term, triple)?,
            },
            T::Imports if !object.is_blank() => return Ok(None),
            T::VersionIri | T::First | T::Rest => return Ok(None),
            T::OnProperty | T::OnClass | T::OnDataRange | T::WithRestrictions => return Ok(None),
            T::ClassPredicate
            | T::PropertyPredicate
            | T::DataRangePredicate
            | T::BuiltinPredicate => return Ok(None),
            T::Argument1 | T::Argument2 | T::Arguments => return Ok(None),
            _ => return Err(Unmapped),
        }))
    }

    fn both<V>(&mut self, triple: Triple, map: fn(&mut Self, Node) -> Mapped<V>) -> Mapped<Vec<V>> {
        Ok(vec![map(self, triple.subject)?, map(self, triple.object)?])
    }

    fn typing(&mut self, subject: Node, class: Node) -> Mapped<Option<Axiom>> {
        let Some(term) = class.term().filter(|it| it.kind() != Some(Kind::Class)) else {
            // An unknown term of OWL is a misspelt one.
            if self.iri(class).is_ok_and(|iri| iri.starts_with(OWL))
                && !self.kinds(class).has(Kind::Class)
            {
                return Err(Unmapped);
            }
            return Ok(Some(
                m::ClassAssertion {
                    ce: self.class(class)?,
                    i: self.individual(subject)?,
                }
                .into(),
            ));
        };
        if let Some(kind) = declared_by(term) {
            // OWL 1 repeats `owl:Class` as `rdfs:Class`.
            let is_repeat = term == T::RdfsClass
                && [T::Class, T::Datatype]
                    .iter()
                    .any(|&it| self.graph.is_a(subject, it));
            return Ok(self
                .iri(subject)
                .ok()
                .filter(|_| !is_repeat)
                .map(|iri| kind.declaration(iri)));
        }
        Ok(Some(match term {
            T::FunctionalProperty => {
                let kinds = self.property_kinds(subject);
                let axiom = self.for_each_kind(&[kinds], |this, kind| {
                    Ok(match kind {
                        Kind::DataProperty => {
                            m::FunctionalDataProperty(this.data_property(subject)?).into()
                        }
                        _ => m::FunctionalObjectProperty(this.role(subject)?).into(),
                    })
                })?;
                axiom.ok_or(if kinds.is_property() { Inert } else { Unmapped })?
            }
            T::InverseFunctionalProperty => {
                m::InverseFunctionalObjectProperty(self.role(subject)?).into()
            }
            T::ReflexiveProperty => m::ReflexiveObjectProperty(self.role(subject)?).into(),
            T::IrreflexiveProperty => m::IrreflexiveObjectProperty(self.role(subject)?).into(),
            T::SymmetricProperty => m::SymmetricObjectProperty(self.role(subject)?).into(),
            T::AsymmetricProperty => m::AsymmetricObjectProperty(self.role(subject)?).into(),
            T::TransitiveProperty => m::TransitiveObjectProperty(self.role(subject)?).into(),
            T::DeprecatedClass | T::DeprecatedProperty => {
                let value = Literal::Datatype {
                    literal: "true".into(),
                    datatype_iri: self.builder.term(T::Boolean),
                };
                let ann = m::Annotation {
                    ap: self.builder.term(T::Deprecated).into(),
                    av: value.into(),
                    ann: Annotations::new(),
                };
                m::AnnotationAssertion {
                    subject: self.iri(subject)?.into(),
                    ann,
                }
                .into()
            }
            T::Ontology | T::Restriction | T::List | T::Property => return Ok(None),
            T::Variable
            | T::AtomList
            | T::Builtin
            | T::BuiltinAtom
            | T::ClassAtom
            | T::DataRangeAtom => return Ok(None),
            T::IndividualPropertyAtom | T::DatavaluedPropertyAtom => return Ok(None),
            T::SameIndividualAtom | T::DifferentIndividualsAtom => return Ok(None),
            _ => return Err(Unmapped),
        }))
    }

    /// A triple whose predicate is an entity. Its object decides between an object and a data
    /// property; an undeclared property annotates.
    fn assertion(&mut self, triple: Triple) -> Mapped<Option<Axiom>> {
        let Triple {
            subject,
            predicate,
            object,
        } = triple;
        let kinds = self.kinds(predicate);
        let iri = self.builder.interner.get(predicate.id().ok_or(Unmapped)?);
        let is_logical = match kinds.has(Kind::AnnotationProperty) {
            true => kinds.has(Kind::ObjectProperty) && !object.is_literal(),
            false => kinds.is_property(),
        };
        if is_logical && !iri.starts_with(GLAUX) {
            let from = self.individual(subject)?;
            return Ok(Some(match object.is_literal() {
                true => m::DataPropertyAssertion::new(
                    self.data_property(predicate)?,
                    from,
                    self.literal(object)?,
                )
                .into(),
                false => m::ObjectPropertyAssertion::new(
                    self.role(predicate)?,
                    from,
                    self.individual(object)?,
                )
                .into(),
            }));
        }
        if !kinds.is_property() && vocabulary::is_reserved(iri) {
            if vocabulary::facet(iri).is_some() {
                return Ok(None);
            }
            // An unknown term that links two things may have been meant to say something logical.
            let is_inert = iri.starts_with(RDF)
                || iri.strip_prefix(RDFS) == Some("member")
                || self.is_misspelt_logical(predicate) == Some(false);
            if !object.is_literal() && !is_inert {
                return Err(Unmapped);
            }
        } else if kinds.has(Kind::DataProperty) && object.is_literal() && !iri.starts_with(GLAUX) {
            self.use_as(predicate, Kind::AnnotationProperty);
        }
        self.annotation_assertion(triple)
    }

    pub(super) fn annotation_assertion(&mut self, triple: Triple) -> Mapped<Option<Axiom>> {
        let subject = triple.subject;
        if !self.wants(triple) {
            return Ok(None);
        }
        let ann = self.annotation(triple)?;
        let subject: AnnotationSubject<_> = match subject.is_blank() {
            _ if self.is_ontology(subject) => return Ok(Some(m::OntologyAnnotation(ann).into())),
            true => self.anonymous(subject).into(),
            false => self.iri(subject)?.into(),
        };
        Ok(Some(m::AnnotationAssertion { subject, ann }.into()))
    }

    fn equivalence(&mut self, first: Node, second: Node) -> Mapped<Axiom> {
        if self.is_range(first).or_else(|| self.is_range(second)) != Some(true) {
            return Ok(m::EquivalentClasses(distinct(vec![
                self.class(first)?,
                self.class(second)?,
            ]))
            .into());
        }
        let is_defined = |node| {
            self.iri(node)
                .is_ok_and(|iri| !vocabulary::is_reserved(&iri))
        };
        // Between two built-in datatypes, the order is kept.
        let is_first = is_defined(first) || !first.is_blank() && !is_defined(second);
        let (name, range) = if is_first {
            (first, second)
        } else {
            (second, first)
        };
        Ok(m::DatatypeDefinition {
            kind: self.iri(name)?.into(),
            range: self.range(range)?,
        }
        .into())
    }

    /// A constructor on a named class or datatype, as OWL 1 writes a definition.
    fn definition(&mut self, constructor: T, triple: Triple) -> Mapped<Axiom> {
        let name = self.iri(triple.subject)?;
        let is_range = constructs_range(constructor) && self.is_range(triple.subject) == Some(true);
        Ok(if is_range || !constructs_class(constructor) {
            m::DatatypeDefinition {
                kind: name.into(),
                range: self.construct_range(triple)?,
            }
            .into()
        } else {
            let class = match self.construct_class(triple)? {
                Class::ObjectIntersectionOf(mut all) | Class::ObjectUnionOf(mut all)
                    if all.len() == 1 =>
                {
                    all.remove(0)
                }
                class => class,
            };
            m::EquivalentClasses(vec![name.into(), class]).into()
        })
    }

    /// The kinds that the node has or borrows as a property expression.
    fn property_kinds(&self, node: Node) -> Kinds {
        let mut kinds = self.all_kinds(node);
        if node.is_blank() {
            kinds.insert(Kind::ObjectProperty);
        }
        kinds
    }

    /// States an axiom for each logical kind that all of `kinds` hold, and returns the last.
    fn for_each_kind(
        &mut self,
        kinds: &[Kinds],
        axiom: impl Fn(&mut Self, Kind) -> Mapped<Axiom>,
    ) -> Mapped<Option<Axiom>> {
        let mut last = None;
        for kind in LOGICAL {
            if kinds.iter().all(|it| it.has(kind))
                && let Some(earlier) = last.replace(axiom(self, kind)?)
            {
                self.builder.push(earlier, Annotations::new())?;
            }
        }
        Ok(last)
    }

    fn property_link(&mut self, link: T, triple: Triple) -> Mapped<Axiom> {
        let ends = [triple.subject, triple.object];
        let kinds = ends.map(|it| self.property_kinds(it));
        let logical = self.for_each_kind(&kinds, |this, kind| {
            Ok(match (link, kind) {
                (T::SubPropertyOf, Kind::ObjectProperty) => m::SubObjectPropertyOf {
                    sub: this.role(ends[0])?.into(),
                    sup: this.role(ends[1])?,
                }
                .into(),
                (T::SubPropertyOf, _) => m::SubDataPropertyOf {
                    sub: this.data_property(ends[0])?,
                    sup: this.data_property(ends[1])?,
                }
                .into(),
                (T::EquivalentProperty, Kind::ObjectProperty) => {
                    m::EquivalentObjectProperties(distinct(this.both(triple, Self::role)?)).into()
                }
                (T::EquivalentProperty, _) => {
                    m::EquivalentDataProperties(distinct(this.both(triple, Self::data_property)?))
                        .into()
                }
                (_, Kind::ObjectProperty) => {
                    m::DisjointObjectProperties(this.both(triple, Self::role)?).into()
                }
                _ => m::DisjointDataProperties(this.both(triple, Self::data_property)?).into(),
            })
        })?;
        let annotates = |it: &Kinds| it.has(Kind::AnnotationProperty) || !it.is_property();
        match logical {
            Some(axiom) => Ok(axiom),
            None if link == T::SubPropertyOf && kinds.iter().any(annotates) => {
                Ok(m::SubAnnotationPropertyOf {
                    sub: self.iri(ends[0])?.into(),
                    sup: self.iri(ends[1])?.into(),
                }
                .into())
            }
            None if kinds.iter().any(|it| it.is_logical_property()) => Err(Unmapped),
            None => Err(Inert),
        }
    }

    fn domain(&mut self, property: Node, class: Node) -> Mapped<Axiom> {
        let logical = self.for_each_kind(&[self.property_kinds(property)], |this, kind| {
            Ok(match kind {
                Kind::DataProperty => {
                    m::DataPropertyDomain::new(this.data_property(property)?, this.class(class)?)
                        .into()
                }
                _ => m::ObjectPropertyDomain::new(this.role(property)?, this.class(class)?).into(),
            })
        })?;
        if let Some(axiom) = logical {
            return Ok(axiom);
        }
        let class = self.iri(class).or(Err(Inert))?;
        Ok(m::AnnotationPropertyDomain::new(self.iri(property)?.into(), class).into())
    }

    fn range_axiom(&mut self, property: Node, range: Node) -> Mapped<Axiom> {
        let is_data = self.is_range(range);
        Ok(if !self.property_kinds(property).is_logical_property() {
            let range = self.iri(range).or(Err(Inert))?;
            m::AnnotationPropertyRange::new(self.iri(property)?.into(), range).into()
        } else if is_data.unwrap_or_else(|| self.is_data_only(property)) {
            m::DataPropertyRange::new(self.data_property(property)?, self.range(range)?).into()
        } else {
            m::ObjectPropertyRange::new(self.role(property)?, self.class(range)?).into()
        })
    }

    /// Whether a node that stands for an axiom is also something else, whose triples count as usual.
    /// `:A a owl:Class, owl:AllDisjointClasses ; owl:members (…) ; rdfs:subClassOf :B` is both.
    pub(super) fn is_entity(&self, about: &[Triple], mark: T) -> bool {
        let is_named = !about[0].subject.is_blank();
        about.iter().any(|&it| match it.predicate.term() {
            Some(T::Type) if !is_named => false,
            Some(term) => term.kind().is_none() && !is_part_of(mark, it),
            None => false,
        })
    }

    /// Maps a node that stands for an axiom, a rule or a reification, as its [`mark`] shows.
    pub(super) fn node_axiom(&mut self, node: Node, mark: T) -> Mapped<()> {
        let axioms = match mark {
            T::AnnotatedSource if self.reified_by(node).is_some() => return Ok(()),
            T::AnnotatedSource => {
                let annotates = |it: Node| {
                    it.term().is_none_or(|it| it.kind().is_some())
                        && !self.kinds(it).is_logical_property()
                };
                let property = self.graph.only(node, T::AnnotatedProperty);
                return Err(if property.is_some_and(annotates) {
                    Inert
                } else {
                    Unmapped
                });
            }
            T::SourceIndividual => vec![self.denial(node)?],
            T::Body => vec![self.rule(node)?],
            _ => {
                let lists = [T::Members, T::DistinctMembers].map(|it| self.graph.all(node, it));
                let lists = lists.concat().into_iter();
                lists
                    .map(|it| self.disjointness(it))
                    .collect::<Mapped<_>>()?
            }
        };
        for axiom in axioms {
            let annotations = self.annotations(node)?;
            self.builder.push(axiom, annotations)?;
        }
        Ok(())
    }

    fn disjointness(
        &mut self,
        Triple {
            subject,
            predicate,
            object,
        }: Triple,
    ) -> Mapped<Axiom> {
        let is_a = |class| self.graph.is_a(subject, class);
        let is_disjointness = is_a(T::AllDisjointClasses) || is_a(T::AllDisjointProperties);
        Ok(
            if is_a(T::AllDifferent) || predicate == T::DistinctMembers && !is_disjointness {
                m::DifferentIndividuals(self.list(object, Self::individual)?).into()
            } else if self.graph.is_a(subject, T::AllDisjointClasses) {
                m::DisjointClasses(self.list(object, Self::class)?).into()
            } else if !self.graph.is_a(subject, T::AllDisjointProperties) {
                return Err(Unmapped);
            } else if self
                .list(object, |this, it| Ok(this.is_data_only(it)))?
                .contains(&true)
            {
                m::DisjointDataProperties(self.list(object, Self::data_property)?).into()
            } else {
                m::DisjointObjectProperties(self.list(object, Self::role)?).into()
            },
        )
    }

    fn denial(&mut self, node: Node) -> Mapped<Axiom> {
        let graph = self.graph;
        let part = |predicate| graph.only(node, predicate).ok_or(Unmapped);
        let (from, property) = (
            self.individual(part(T::SourceIndividual)?)?,
            part(T::AssertionProperty)?,
        );
        let target = part(T::TargetIndividual).or_else(|_| part(T::TargetValue))?;
        Ok(match target.is_literal() {
            true => m::NegativeDataPropertyAssertion::new(
                self.data_property(property)?,
                from,
                self.literal(target)?,
            )
            .into(),
            false => m::NegativeObjectPropertyAssertion::new(
                self.role(property)?,
                from,
                self.individual(target)?,
            )
            .into(),
        })
    }
}

/// An equivalence of a thing with itself has one operand.
fn distinct<V: PartialEq>(mut pair: Vec<V>) -> Vec<V> {
    pair.dedup();
    pair
}
