//! The grammar of the OWL 2 Structural Specification, with the OWL API's DL-safe rules.
//!
//! It asks for fewer operands than the specification does, as files written by tools have them.

mod expressions;

use std::collections::BTreeSet;

use horned_owl::model::{
    self as m, Annotation, AnnotationSubject, AnnotationValue, AnonymousIndividual, ArcStr,
    Component, Individual, Literal, ObjectPropertyExpression, PropertyExpression,
    SubObjectPropertyExpression,
};

use super::Keyword as K;
use crate::owl::error::{Result, quote};
use crate::owl::text::Text;

use crate::owl::{Builder, Iri, Kind, LoadError, limits};

pub(super) enum Token {
    Open(K),
    /// A bracket without a keyword, as around the properties of a key.
    Group,
    Close,
    /// OWL/XML says which kind of entity an IRI names.
    Name(Option<Kind>, Iri),
    Anonymous(AnonymousIndividual<ArcStr>),
    Literal(Literal<ArcStr>),
    Number(u32),
    EndOfFile,
}

pub(super) trait Lexer {
    fn next(&mut self, builder: &mut Builder) -> Result<Token>;

    /// Its mark is at the last token.
    fn text(&self) -> &Text<'_>;
}

/// Reads from after the opening of `Ontology` to the end of the file.
pub(super) fn read(lexer: &mut dyn Lexer, builder: &mut Builder) -> Result<()> {
    let mut grammar = Grammar {
        lexer,
        builder,
        peeked: None,
        depth: 0,
    };
    let outcome = grammar.ontology();
    outcome.map_err(|error| error.at(lexer.text().position()))
}

struct Grammar<'a> {
    lexer: &'a mut dyn Lexer,
    builder: &'a mut Builder,
    peeked: Option<Token>,
    depth: usize,
}

type Annotations = BTreeSet<Annotation<ArcStr>>;

impl Grammar<'_> {
    fn next(&mut self) -> Result<Token> {
        match self.peeked.take() {
            Some(token) => Ok(token),
            None => self.lexer.next(self.builder),
        }
    }

    fn peek(&mut self) -> Result<&Token> {
        match &mut self.peeked {
            Some(token) => Ok(token),
            empty => Ok(empty.insert(self.lexer.next(self.builder)?)),
        }
    }

    /// Consumes the opening of `keyword`, if that comes next.
    fn opens(&mut self, keyword: K) -> Result<bool> {
        let opens = matches!(self.peek()?, Token::Open(next) if *next == keyword);
        if opens {
            self.peeked = None;
        }
        Ok(opens)
    }

    fn is_closing(&mut self) -> Result<bool> {
        Ok(matches!(self.peek()?, Token::Close))
    }

    fn close(&mut self, keyword: K) -> Result<()> {
        match self.next()? {
            Token::Close => Ok(()),
            token => Err(expected(
                &format!("the end of `{}`", keyword.name()),
                &token,
            )),
        }
    }

    /// Reads items up to, but without, the next closing.
    fn all<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::with_capacity(2);
        while !self.is_closing()? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Functional syntax cannot write `⊓`, `⊔` or `≡` with one operand but by repeating it.
    fn operands<T: PartialEq>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = self.all(item)?;
        if items.len() == 2 {
            items.dedup();
        }
        Ok(items)
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        limits::check_nesting(self.depth)
    }

    fn ontology(&mut self) -> Result<()> {
        if let Token::Name(None, _) = self.peek()? {
            self.builder.draft.id.iri = Some(self.iri()?);
            if let Token::Name(None, _) = self.peek()? {
                self.builder.draft.id.viri = Some(self.iri()?);
            }
        }
        while !self.builder.header_only {
            match self.next()? {
                Token::Open(K::Annotation) => {
                    let annotation = m::OntologyAnnotation(self.annotation()?);
                    self.builder.push(annotation, Annotations::new())?;
                }
                Token::Open(keyword) => {
                    if self.builder.sink.is_none() {
                        self.builder.draft.line = self.lexer.text().line();
                    }
                    let annotations = self.annotations()?;
                    let axiom = self.axiom(keyword)?;
                    self.close(keyword)?;
                    if !is_empty(&axiom) {
                        self.builder.reserve_for(self.lexer.text());
                        self.builder.push(axiom, annotations)?;
                    }
                }
                Token::Close => {
                    return match self.next()? {
                        Token::EndOfFile => Ok(()),
                        token => Err(expected("the end of the file after the ontology", &token)
                            .remedy("look above for a closing bracket too many")),
                    };
                }
                token => return Err(expected("an axiom", &token)),
            }
        }
        Ok(())
    }

    fn annotations(&mut self) -> Result<Annotations> {
        let mut annotations = Annotations::new();
        while self.opens(K::Annotation)? {
            let annotation = self.annotation()?;
            if self.builder.keeps(&annotation) {
                annotations.insert(annotation);
            }
        }
        Ok(annotations)
    }

    fn annotation(&mut self) -> Result<Annotation<ArcStr>> {
        self.descend()?;
        let ann = self.annotations()?;
        self.depth -= 1;
        let (ap, av) = (self.annotation_property()?, self.annotation_value()?);
        self.close(K::Annotation)?;
        Ok(Annotation { ap, av, ann })
    }

    fn annotation_value(&mut self) -> Result<AnnotationValue<ArcStr>> {
        match self.next()? {
            Token::Literal(literal) => Ok(literal.into()),
            Token::Name(_, iri) => Ok(iri.into()),
            Token::Anonymous(individual) => Ok(individual.into()),
            token => Err(expected("an annotation's value", &token)),
        }
    }

    fn axiom(&mut self, keyword: K) -> Result<Component<ArcStr>> {
        Ok(match keyword {
            K::Import => m::Import(self.iri()?).into(),
            K::Declaration => self.declaration()?,
            K::SubClassOf => m::SubClassOf {
                sub: self.class()?,
                sup: self.class()?,
            }
            .into(),
            K::EquivalentClasses => m::EquivalentClasses(self.operands(Self::class)?).into(),
            K::DisjointClasses => m::DisjointClasses(self.all(Self::class)?).into(),
            K::DisjointUnion => {
                m::DisjointUnion(self.entity(Kind::Class)?.into(), self.all(Self::class)?).into()
            }
            K::SubObjectPropertyOf => m::SubObjectPropertyOf {
                sub: self.chain()?,
                sup: self.role()?,
            }
            .into(),
            K::EquivalentObjectProperties => {
                m::EquivalentObjectProperties(self.operands(Self::role)?).into()
            }
            K::DisjointObjectProperties => {
                m::DisjointObjectProperties(self.all(Self::role)?).into()
            }
            K::InverseObjectProperties => Builder::inverses(self.role()?, self.role()?),
            K::ObjectPropertyDomain => m::ObjectPropertyDomain {
                ope: self.role()?,
                ce: self.class()?,
            }
            .into(),
            K::ObjectPropertyRange => m::ObjectPropertyRange {
                ope: self.role()?,
                ce: self.class()?,
            }
            .into(),
            K::FunctionalObjectProperty => m::FunctionalObjectProperty(self.role()?).into(),
            K::InverseFunctionalObjectProperty => {
                m::InverseFunctionalObjectProperty(self.role()?).into()
            }
            K::ReflexiveObjectProperty => m::ReflexiveObjectProperty(self.role()?).into(),
            K::IrreflexiveObjectProperty => m::IrreflexiveObjectProperty(self.role()?).into(),
            K::SymmetricObjectProperty => m::SymmetricObjectProperty(self.role()?).into(),
            K::AsymmetricObjectProperty => m::AsymmetricObjectProperty(self.role()?).into(),
            K::TransitiveObjectProperty => m::TransitiveObjectProperty(self.role()?).into(),
            K::SubDataPropertyOf => m::SubDataPropertyOf {
                sub: self.data_property()?,
                sup: self.data_property()?,
            }
            .into(),
            K::EquivalentDataProperties => {
                m::EquivalentDataProperties(self.operands(Self::data_property)?).into()
            }
            K::DisjointDataProperties => {
                m::DisjointDataProperties(self.all(Self::data_property)?).into()
            }
            K::DataPropertyDomain => {
                m::DataPropertyDomain::new(self.data_property()?, self.class()?).into()
            }
            K::DataPropertyRange => {
                m::DataPropertyRange::new(self.data_property()?, self.range()?).into()
            }
            K::FunctionalDataProperty => m::FunctionalDataProperty(self.data_property()?).into(),
            K::DatatypeDefinition => {
                m::DatatypeDefinition::new(self.entity(Kind::Datatype)?.into(), self.range()?)
                    .into()
            }
            K::HasKey => m::HasKey {
                ce: self.class()?,
                vpe: self.key()?,
            }
            .into(),
            K::SameIndividual => m::SameIndividual(self.operands(Self::individual)?).into(),
            K::DifferentIndividuals => m::DifferentIndividuals(self.all(Self::individual)?).into(),
            K::ClassAssertion => m::ClassAssertion::new(self.class()?, self.individual()?).into(),
            K::ObjectPropertyAssertion | K::NegativeObjectPropertyAssertion => {
                let (ope, from, to) = (self.role()?, self.individual()?, self.individual()?);
                match keyword {
                    K::ObjectPropertyAssertion => {
                        m::ObjectPropertyAssertion { ope, from, to }.into()
                    }
                    _ => m::NegativeObjectPropertyAssertion { ope, from, to }.into(),
                }
            }
            K::DataPropertyAssertion | K::NegativeDataPropertyAssertion => {
                let (dp, from, to) = (self.data_property()?, self.individual()?, self.literal()?);
                match keyword {
                    K::DataPropertyAssertion => m::DataPropertyAssertion { dp, from, to }.into(),
                    _ => m::NegativeDataPropertyAssertion { dp, from, to }.into(),
                }
            }
            K::AnnotationAssertion => {
                let ap = self.annotation_property()?;
                let subject: AnnotationSubject<_> = match self.next()? {
                    Token::Name(_, iri) => iri.into(),
                    Token::Anonymous(individual) => individual.into(),
                    token => return Err(expected("an annotation's subject", &token)),
                };
                let ann = Annotation {
                    ap,
                    av: self.annotation_value()?,
                    ann: Annotations::new(),
                };
                m::AnnotationAssertion { subject, ann }.into()
            }
            K::SubAnnotationPropertyOf => {
                let (sub, sup) = (self.annotation_property()?, self.annotation_property()?);
                m::SubAnnotationPropertyOf { sub, sup }.into()
            }
            K::AnnotationPropertyDomain => {
                m::AnnotationPropertyDomain::new(self.annotation_property()?, self.iri()?).into()
            }
            K::AnnotationPropertyRange => {
                m::AnnotationPropertyRange::new(self.annotation_property()?, self.iri()?).into()
            }
            K::DLSafeRule => m::Rule {
                body: self.atoms(K::Body)?,
                head: self.atoms(K::Head)?,
            }
            .into(),
            _ => return Err(expected("an axiom", &Token::Open(keyword))),
        })
    }

    fn declaration(&mut self) -> Result<Component<ArcStr>> {
        match self.next()? {
            Token::Name(Some(kind), iri) => Ok(kind.declaration(iri)),
            Token::Open(keyword) if let Some(kind) = keyword.kind() => {
                let iri = self.iri()?;
                self.close(keyword)?;
                Ok(kind.declaration(iri))
            }
            token => Err(expected("an entity with its kind, such as `Class`", &token)),
        }
    }

    fn key(&mut self) -> Result<Vec<PropertyExpression<ArcStr>>> {
        if !matches!(self.peek()?, Token::Group) {
            return self.all(|this| match this.peek()? {
                Token::Name(Some(Kind::DataProperty), _) => Ok(this.data_property()?.into()),
                _ => Ok(this.role()?.into()),
            });
        }
        self.next()?;
        let mut key = self.all(|this| Ok(this.role()?.into()))?;
        self.next()?;
        if let Token::Group = self.peek()? {
            self.next()?;
            key.extend(self.all(|this| Ok(this.data_property()?.into()))?);
            self.next()?;
        }
        Ok(key)
    }

    fn iri(&mut self) -> Result<Iri> {
        match self.next()? {
            Token::Name(_, iri) => Ok(iri),
            token => Err(expected("an IRI", &token)),
        }
    }

    fn entity(&mut self, kind: Kind) -> Result<Iri> {
        match self.next()? {
            Token::Name(stated, iri) if stated.is_none_or(|stated| stated == kind) => Ok(iri),
            token => Err(expected(describe(kind), &token)),
        }
    }

    fn data_property(&mut self) -> Result<m::DataProperty<ArcStr>> {
        self.entity(Kind::DataProperty).map(Into::into)
    }

    fn annotation_property(&mut self) -> Result<m::AnnotationProperty<ArcStr>> {
        self.entity(Kind::AnnotationProperty).map(Into::into)
    }

    fn individual(&mut self) -> Result<Individual<ArcStr>> {
        match self.next()? {
            Token::Name(None | Some(Kind::NamedIndividual), iri) => Ok(iri.into()),
            Token::Anonymous(individual) => Ok(individual.into()),
            token => Err(expected("an individual", &token)),
        }
    }

    fn literal(&mut self) -> Result<Literal<ArcStr>> {
        match self.next()? {
            Token::Literal(literal) => Ok(literal),
            token => Err(expected("a literal", &token)),
        }
    }

    fn number(&mut self) -> Result<u32> {
        match self.next()? {
            Token::Number(number) => Ok(number),
            token => Err(expected("a cardinality", &token)),
        }
    }

    fn role(&mut self) -> Result<ObjectPropertyExpression<ArcStr>> {
        let mut inversions = 0_usize;
        while self.opens(K::ObjectInverseOf)? {
            inversions += 1;
        }
        let property = m::ObjectProperty(self.entity(Kind::ObjectProperty)?);
        (0..inversions).try_for_each(|_| self.close(K::ObjectInverseOf))?;
        Ok(match inversions % 2 {
            0 => property.into(),
            _ => ObjectPropertyExpression::InverseObjectProperty(property),
        })
    }

    fn chain(&mut self) -> Result<SubObjectPropertyExpression<ArcStr>> {
        if !self.opens(K::ObjectPropertyChain)? {
            return Ok(self.role()?.into());
        }
        let mut chain = vec![self.role()?];
        chain.extend(self.all(Self::role)?);
        self.next()?;
        Ok(Builder::chain(chain))
    }
}

/// Whether the axiom is an operator without operands, which says nothing.
fn is_empty(axiom: &Component<ArcStr>) -> bool {
    use Component as C;
    match axiom {
        C::EquivalentClasses(m::EquivalentClasses(all))
        | C::DisjointClasses(m::DisjointClasses(all)) => all.is_empty(),
        C::EquivalentObjectProperties(m::EquivalentObjectProperties(all))
        | C::DisjointObjectProperties(m::DisjointObjectProperties(all)) => all.is_empty(),
        C::EquivalentDataProperties(m::EquivalentDataProperties(all))
        | C::DisjointDataProperties(m::DisjointDataProperties(all)) => all.is_empty(),
        C::SameIndividual(m::SameIndividual(all))
        | C::DifferentIndividuals(m::DifferentIndividuals(all)) => all.is_empty(),
        _ => false,
    }
}

fn describe(kind: Kind) -> &'static str {
    match kind {
        Kind::AnnotationProperty => "an annotation property",
        Kind::Datatype => "a datatype",
        Kind::ObjectProperty => "an object property",
        Kind::DataProperty => "a data property",
        Kind::Class => "a class",
        Kind::NamedIndividual => "an individual",
    }
}

#[cold]
pub(super) fn expected(what: &str, found: &Token) -> LoadError {
    let mut remedy = "correct it, or look before it for a bracket or tag that is missing";
    let found = match found {
        Token::Open(keyword) => format!("`{}`", keyword.name()),
        Token::Group => "`(`".to_owned(),
        Token::Close => {
            remedy = "add what is missing";
            "the end of the construct".to_owned()
        }
        Token::Name(Some(kind), iri) => format!("{}, {}", describe(*kind), quote(iri)),
        Token::Name(None, iri) => quote(iri),
        Token::Anonymous(_) => "an anonymous individual".to_owned(),
        Token::Literal(literal) => format!("the literal {}", quote(literal.literal())),
        Token::Number(number) => format!("the number {number}"),
        Token::EndOfFile => {
            return LoadError::truncated("the ontology, before its closing bracket");
        }
    };
    LoadError::syntax(format!("expected {what}, found {found}")).remedy(remedy)
}
