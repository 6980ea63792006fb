//! Property expressions, data ranges and class expressions: tables 11 to 15 of "OWL 2 Mapping to
//! RDF Graphs". A node's constructor is told from its predicates, so it needs no `rdf:type`.

use horned_owl::model::{
    self as m, ArcStr, ClassExpression, DataRange, ObjectPropertyExpression, PropertyExpression,
};

use super::graph::{Node, Triple};
use super::kinds::{is_data_range, restricts_data};
use super::mapping::{Failure::Unmapped, Mapped, Mapping};
use crate::owl::vocabulary::{self, Term as T};
use crate::owl::{Kind, limits};

type Class = ClassExpression<ArcStr>;
type Range = DataRange<ArcStr>;

/// Whether a triple with this predicate makes a class expression of its subject.
pub(super) fn constructs_class(predicate: T) -> bool {
    matches!(
        predicate,
        T::IntersectionOf | T::UnionOf | T::ComplementOf | T::OneOf
    ) || constrains(predicate)
}

/// Whether a triple with this predicate makes a data range of its subject.
pub(super) fn constructs_range(predicate: T) -> bool {
    matches!(
        predicate,
        T::IntersectionOf | T::UnionOf | T::OneOf | T::DatatypeComplementOf | T::OnDatatype
    )
}

fn constrains(predicate: T) -> bool {
    matches!(
        predicate,
        T::SomeValuesFrom | T::AllValuesFrom | T::HasValue | T::HasSelf
    ) || matches!(
        predicate,
        T::MinCardinality | T::MaxCardinality | T::Cardinality
    ) || matches!(
        predicate,
        T::MinQualifiedCardinality | T::MaxQualifiedCardinality | T::QualifiedCardinality
    )
}

impl Mapping<'_> {
    pub(super) fn role(&mut self, node: Node) -> Mapped<ObjectPropertyExpression<ArcStr>> {
        use ObjectPropertyExpression::{InverseObjectProperty, ObjectProperty};
        if !node.is_blank() {
            self.use_as(node, Kind::ObjectProperty);
            return self.iri(node).map(Into::into);
        }
        self.within(node, |this, node| {
            let inverse = this.graph.all(node, T::InverseOf).first().ok_or(Unmapped)?;
            Ok(match this.role(inverse.object)? {
                ObjectProperty(property) => InverseObjectProperty(property),
                InverseObjectProperty(property) => ObjectProperty(property),
            })
        })
    }

    pub(super) fn data_property(&mut self, node: Node) -> Mapped<m::DataProperty<ArcStr>> {
        self.use_as(node, Kind::DataProperty);
        self.iri(node).map(Into::into)
    }

    pub(super) fn property(&mut self, node: Node) -> Mapped<PropertyExpression<ArcStr>> {
        match self.is_data_only(node) {
            true => self.data_property(node).map(Into::into),
            false => self.role(node).map(Into::into),
        }
    }

    pub(super) fn is_data_only(&self, property: Node) -> bool {
        let own = Some(self.kinds(property)).filter(|it| it.is_logical_property());
        let kinds = own.unwrap_or_else(|| self.all_kinds(property));
        kinds.has(Kind::DataProperty) && !kinds.has(Kind::ObjectProperty)
    }

    pub(super) fn is_range(&self, node: Node) -> Option<bool> {
        is_data_range(self.graph, node, self.builder)
    }

    /// The triples that make an expression of a blank node. Reserved predicates sort first.
    fn constructors(
        &mut self,
        node: Node,
        constructs: fn(T) -> bool,
    ) -> Mapped<smallvec::SmallVec<[Triple; 1]>> {
        let about = self.graph.about(node);
        let reserved = &about[..about.partition_point(|it| it.predicate.term().is_some())];
        self.charge(reserved.len() / 8)?;
        Ok(reserved
            .iter()
            .filter(|it| it.predicate.term().is_some_and(constructs))
            .copied()
            .collect())
    }

    pub(super) fn class(&mut self, node: Node) -> Mapped<Class> {
        if !node.is_blank() {
            return self.iri(node).map(Into::into);
        }
        self.within(node, |this, node| {
            match this.constructors(node, constructs_class)?[..] {
                [triple] => this.construct_class(triple),
                ref several => this.all_constraints(several),
            }
        })
    }

    /// OWL 1 files put a minimum and a maximum on one node, and mean both.
    fn all_constraints(&mut self, triples: &[Triple]) -> Mapped<Class> {
        if triples.is_empty()
            || !triples
                .iter()
                .all(|it| it.predicate.term().is_some_and(constrains))
        {
            return Err(Unmapped);
        }
        self.charge(triples.len())?;
        let all: Mapped<_> = triples.iter().map(|&it| self.construct_class(it)).collect();
        all.map(Class::ObjectIntersectionOf)
    }

    pub(super) fn construct_class(&mut self, triple: Triple) -> Mapped<Class> {
        let class = match triple.predicate.term() {
            Some(T::IntersectionOf) => self
                .list(triple.object, Self::class)
                .map(Class::ObjectIntersectionOf),
            Some(T::UnionOf) => self
                .list(triple.object, Self::class)
                .map(Class::ObjectUnionOf),
            Some(T::ComplementOf) => self
                .class(triple.object)
                .map(Box::new)
                .map(Class::ObjectComplementOf),
            Some(T::OneOf) => self
                .list(triple.object, Self::individual)
                .map(Class::ObjectOneOf),
            _ => self.restriction(triple),
        };
        class.map(|class| self.builder.without_empty_class(class))
    }

    fn restriction(&mut self, triple: Triple) -> Mapped<Class> {
        let property = self
            .graph
            .only(triple.subject, T::OnProperty)
            .ok_or(Unmapped)?;
        let is_data = restricts_data(self.graph, triple.subject, self.builder);
        if is_data.unwrap_or_else(|| self.is_data_only(property)) {
            return self.data_restriction(property, triple);
        }
        let bce = match triple.predicate.term() {
            Some(T::SomeValuesFrom | T::AllValuesFrom) => Some(triple.object),
            Some(T::HasValue | T::HasSelf) => None,
            _ => Some(self.qualifier(triple.subject, T::Thing)?),
        };
        let bce = bce
            .map(|filler| self.class(filler).map(Box::new))
            .transpose()?;
        self.object_restriction(property, triple, bce)
    }

    fn qualifier(&self, restriction: Node, default: T) -> Mapped<Node> {
        match (
            self.graph.all(restriction, T::OnClass),
            self.graph.all(restriction, T::OnDataRange),
        ) {
            ([], []) => {
                // Without a qualifier that was misspelt, a maximum would say more than was meant.
                let mut about = self.graph.about(restriction).iter();
                match about.any(|it| {
                    !it.object.is_literal() && self.is_misspelt_logical(it.predicate) == Some(true)
                }) {
                    true => Err(Unmapped),
                    false => Ok(default.into()),
                }
            }
            ([triple], []) | ([], [triple]) => Ok(triple.object),
            _ => Err(Unmapped),
        }
    }

    /// Apart from [`Self::restriction`], so that the frames of the recursion stay small.
    #[inline(never)]
    fn object_restriction(
        &mut self,
        property: Node,
        triple: Triple,
        bce: Option<Box<Class>>,
    ) -> Mapped<Class> {
        let ope = self.role(property)?;
        Ok(match (triple.predicate.term().ok_or(Unmapped)?, bce) {
            (T::HasValue, _) => Class::ObjectHasValue {
                ope,
                i: self.individual(triple.object)?,
            },
            (T::HasSelf, _)
                if matches!(
                    &*self.literal(triple.object)?.literal().trim().to_lowercase(),
                    "true" | "1"
                ) =>
            {
                Class::ObjectHasSelf(ope)
            }
            (_, None) => return Err(Unmapped),
            (T::SomeValuesFrom, Some(bce)) => Class::ObjectSomeValuesFrom { ope, bce },
            (T::AllValuesFrom, Some(bce)) => Class::ObjectAllValuesFrom { ope, bce },
            (T::MinCardinality | T::MinQualifiedCardinality, Some(bce)) => {
                Class::ObjectMinCardinality {
                    n: self.number(triple)?,
                    ope,
                    bce,
                }
            }
            (T::MaxCardinality | T::MaxQualifiedCardinality, Some(bce)) => {
                Class::ObjectMaxCardinality {
                    n: self.number(triple)?,
                    ope,
                    bce,
                }
            }
            (_, Some(bce)) => Class::ObjectExactCardinality {
                n: self.number(triple)?,
                ope,
                bce,
            },
        })
    }

    #[inline(never)]
    fn data_restriction(&mut self, property: Node, triple: Triple) -> Mapped<Class> {
        let (dp, predicate) = (
            self.data_property(property)?,
            triple.predicate.term().ok_or(Unmapped)?,
        );
        Ok(match predicate {
            T::SomeValuesFrom => Class::DataSomeValuesFrom {
                dp,
                dr: self.range(triple.object)?,
            },
            T::AllValuesFrom => Class::DataAllValuesFrom {
                dp,
                dr: self.range(triple.object)?,
            },
            T::HasValue => Class::DataHasValue {
                dp,
                l: self.literal(triple.object)?,
            },
            T::HasSelf => return Err(Unmapped),
            _ => {
                let (n, dr) = (
                    self.number(triple)?,
                    self.range(self.qualifier(triple.subject, T::Literal)?)?,
                );
                match predicate {
                    T::MinCardinality | T::MinQualifiedCardinality => {
                        Class::DataMinCardinality { n, dp, dr }
                    }
                    T::MaxCardinality | T::MaxQualifiedCardinality => {
                        Class::DataMaxCardinality { n, dp, dr }
                    }
                    _ => Class::DataExactCardinality { n, dp, dr },
                }
            }
        })
    }

    fn number(&mut self, triple: Triple) -> Mapped<u32> {
        let literal = Some(triple.object).filter(|it| it.is_literal());
        let text = self.graph.lexical_form(literal.ok_or(Unmapped)?);
        self.charge(text.len() / 64)?;
        let number = limits::cardinality(text);
        Ok(number.inspect_err(|_| self.current = Some(triple))?)
    }

    pub(super) fn range(&mut self, node: Node) -> Mapped<Range> {
        if !node.is_blank() {
            return Ok(Range::Datatype(self.iri(node)?.into()));
        }
        self.within(node, |this, node| {
            match this.constructors(node, |it| constructs_range(it) || it == T::ComplementOf)?[..] {
                [triple] => this.construct_range(triple),
                _ => Err(Unmapped),
            }
        })
    }

    pub(super) fn construct_range(
        &mut self,
        Triple {
            subject,
            predicate,
            object,
        }: Triple,
    ) -> Mapped<Range> {
        let range = match predicate.term() {
            Some(T::IntersectionOf) => self
                .list(object, Self::range)
                .map(Range::DataIntersectionOf),
            Some(T::UnionOf) => self.list(object, Self::range).map(Range::DataUnionOf),
            Some(T::OneOf) => self.list(object, Self::literal).map(Range::DataOneOf),
            Some(T::OnDatatype) => self.facets(subject, object),
            _ => self
                .range(object)
                .map(Box::new)
                .map(Range::DataComplementOf),
        };
        range.map(|range| self.builder.without_empty_range(range))
    }

    fn facets(&mut self, node: Node, datatype: Node) -> Mapped<Range> {
        // Drafts of OWL 2 put the facets on the node itself.
        let mut facets = self.facets_on(node)?;
        for list in self.graph.all(node, T::WithRestrictions) {
            let each = self.list(list.object, |this, it| {
                Some(this.facets_on(it)?)
                    .filter(|it| !it.is_empty())
                    .ok_or(Unmapped)
            });
            facets.extend(each?.into_iter().flatten());
        }
        Ok(Range::DatatypeRestriction(
            self.iri(datatype)?.into(),
            facets,
        ))
    }

    fn facets_on(&mut self, node: Node) -> Mapped<Vec<m::FacetRestriction<ArcStr>>> {
        let mut facets = Vec::new();
        for triple in self.graph.about(node) {
            self.charge(1)?;
            let predicate = self.iri(triple.predicate)?;
            match vocabulary::facet(&predicate) {
                Some(f) => facets.push(m::FacetRestriction {
                    f,
                    l: self.literal(triple.object)?,
                }),
                None if predicate.starts_with(vocabulary::XSD) => return Err(Unmapped),
                None => {}
            }
        }
        Ok(facets)
    }
}
