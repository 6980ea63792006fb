//! Class expressions, property expressions and data ranges.
//!
//! The grammar alone cannot tell `p some X` on an object property from the same on a data
//! property. The declaration of `p` decides, and without one the look of the filler does.

use horned_owl::model::{
    ArcStr, ClassExpression as Class, DataProperty, DataRange as Range, Datatype, FacetRestriction,
    Literal, ObjectPropertyExpression as Role, PropertyExpression,
};
use horned_owl::vocab::Facet;

use super::lexer::{Kind, Token};
use super::parser::{Nesting, Parsed, Parser, is_literal, is_name};
use super::{FACETS, Fault};
use crate::owl::Kind as Entity;
use crate::owl::vocabulary::{Term, XSD};

#[derive(Clone, Copy, PartialEq)]
enum Quantifier {
    Some,
    Only,
    /// `p onlysome [A, B]` is `p some A and p some B and p only (A or B)`.
    OnlySome,
    Value,
    HasSelf,
    Min,
    Max,
    Exactly,
}

fn quantifier(token: Token) -> Option<Quantifier> {
    let words = [
        ("some", Quantifier::Some),
        ("only", Quantifier::Only),
        ("onlysome", Quantifier::OnlySome),
        ("value", Quantifier::Value),
        ("Self", Quantifier::HasSelf),
        ("min", Quantifier::Min),
        ("max", Quantifier::Max),
        ("exactly", Quantifier::Exactly),
    ];
    let mut words = words.into_iter();
    Some(
        words
            .find(|(word, _)| token.text.eq_ignore_ascii_case(word))?
            .1,
    )
}

fn starts_expression(token: Token) -> bool {
    let is_connective = token.is("and") || token.is("or") || token.is("that");
    token.is("(") || token.is("{") || is_name(token) && !is_connective
}

impl Parser<'_, '_> {
    /// Keywords may be in any case, but a word with no operand after it is a name.
    pub fn at_operator(&self, keyword: &str) -> Parsed<bool> {
        Ok(self.token.text.eq_ignore_ascii_case(keyword) && starts_expression(self.peek()?))
    }

    pub fn eat_operator(&mut self, keyword: &str) -> Parsed<bool> {
        Ok(self.at_operator(keyword)? && self.advance().map(|_| true)?)
    }

    /// Operands between any of `keywords`: the only one, or their `join`.
    fn joined<T>(
        &mut self,
        keywords: &[&str],
        operand: fn(&mut Self) -> Parsed<T>,
        join: fn(Vec<T>) -> T,
    ) -> Parsed<T> {
        let at_keyword = |p: &Self| {
            keywords
                .iter()
                .any(|k| p.token.text.eq_ignore_ascii_case(k))
        };
        let first = operand(self)?;
        if !at_keyword(self) {
            return Ok(first);
        }
        let mut operands = vec![first];
        while at_keyword(self) {
            self.advance()?;
            operands.push(operand(self)?);
        }
        Ok(join(operands))
    }

    pub fn class_expression(&mut self) -> Parsed<Class<ArcStr>> {
        self.joined(&["or"], Self::conjunction, Class::ObjectUnionOf)
    }

    fn conjunction(&mut self) -> Parsed<Class<ArcStr>> {
        self.joined(&["and", "that"], Self::primary, Class::ObjectIntersectionOf)
    }

    pub fn primary(&mut self) -> Parsed<Class<ArcStr>> {
        if self.eat_operator("not")? {
            let operand = self.nested(Nesting::Operator, Self::primary)?;
            Ok(Class::ObjectComplementOf(operand.into()))
        } else if self.eat("(")? {
            let inner = self.nested(Nesting::Bracket, Self::class_expression)?;
            self.expect(")")?;
            Ok(inner)
        } else if self.eat("{")? {
            let members = self.list(Self::individual)?;
            self.expect("}")?;
            Ok(Class::ObjectOneOf(members))
        } else if !starts_expression(self.token) {
            Err(self.expected("a class expression"))
        } else if self.at_operator("inverse")? || quantifier(self.peek()?).is_some() {
            self.nested(Nesting::Operator, Self::restriction)
        } else {
            self.name(Entity::Class)
        }
    }

    pub fn role(&mut self) -> Parsed<Role<ArcStr>> {
        if self.eat("(")? {
            let inner = self.nested(Nesting::Bracket, Self::role)?;
            self.expect(")")?;
            Ok(inner)
        } else if self.eat_operator("inverse")? {
            Ok(match self.nested(Nesting::Operator, Self::role)? {
                Role::ObjectProperty(property) => Role::InverseObjectProperty(property),
                Role::InverseObjectProperty(property) => Role::ObjectProperty(property),
            })
        } else {
            self.name(Entity::ObjectProperty)
        }
    }

    /// A property of either kind, and its kind if that is certain. Otherwise it is given as a role.
    pub fn property(&mut self) -> Parsed<(Role<ArcStr>, Option<Entity>)> {
        if self.token.is("(") || self.at_operator("inverse")? {
            return Ok((self.role()?, Some(Entity::ObjectProperty)));
        }
        let (iri, kind) = self.entity(&[Entity::ObjectProperty, Entity::DataProperty])?;
        Ok((iri.into(), kind))
    }

    pub fn typed_property(&mut self) -> Parsed<PropertyExpression<ArcStr>> {
        Ok(match self.property()? {
            (role, Some(Entity::DataProperty)) => as_data(role).into(),
            (role, _) => role.into(),
        })
    }

    fn restriction(&mut self) -> Parsed<Class<ArcStr>> {
        let (role, kind) = self.property()?;
        let Some(mut how) = quantifier(self.token) else {
            return Err(self.expected("`some`, `only`, `value`, `Self`, `min`, `max` or `exactly`"));
        };
        let keyword = self.advance()?;
        if how == Quantifier::OnlySome {
            return self.only_some(role);
        }
        // OWL API 3 wrote `p some Self`.
        if how == Quantifier::Some && self.token.is("Self") && !self.names_a_class() {
            self.advance()?;
            how = Quantifier::HasSelf;
        }
        let counts = matches!(how, Quantifier::Min | Quantifier::Max | Quantifier::Exactly);
        let n = if counts { self.cardinality()? } else { 0 };
        let is_connective = self.at_operator("and")? || self.at_operator("or")?;
        let has_filler = !counts || starts_expression(self.token) && !is_connective;
        let is_data = match kind {
            Some(kind) => kind == Entity::DataProperty,
            None if how == Quantifier::Value => is_literal(self.token),
            None => how != Quantifier::HasSelf && has_filler && self.at_data_range()?,
        };
        if is_data && how == Quantifier::HasSelf {
            return Err(Fault::new(
                keyword.offset,
                "`Self` needs an object property",
            ));
        }
        match is_data {
            true => self.data_restriction(as_data(role), how, n, has_filler),
            false => self.object_restriction(role, how, n, has_filler),
        }
    }

    fn only_some(&mut self, ope: Role<ArcStr>) -> Parsed<Class<ArcStr>> {
        let fillers = self.nested(Nesting::Doubling, |parser| {
            if !parser.eat("[")? {
                return Ok(vec![parser.primary()?]);
            }
            parser.lexer.leave_facets();
            let fillers = parser.list(Self::class_expression)?;
            parser.expect("]").map(|()| fillers)
        })?;
        let some = |filler: &Class<ArcStr>| Class::ObjectSomeValuesFrom {
            ope: ope.clone(),
            bce: Box::new(filler.clone()),
        };
        let mut all = Vec::from_iter(fillers.iter().map(some));
        let bce = Box::new(match <[_; 1]>::try_from(fillers) {
            Ok([only]) => only,
            Err(several) => Class::ObjectUnionOf(several),
        });
        all.push(Class::ObjectAllValuesFrom { ope, bce });
        Ok(Class::ObjectIntersectionOf(all))
    }

    fn names_a_class(&mut self) -> bool {
        let found = self.names.entity(self.token, &[Entity::Class]);
        found.is_ok_and(|(_, kind)| kind.is_some())
    }

    fn cardinality(&mut self) -> Parsed<u32> {
        let Token { text, offset, .. } = self.token;
        if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected("a whole number"));
        }
        let n = crate::owl::limits::cardinality(text).map_err(|error| Fault { offset, error })?;
        self.advance()?;
        Ok(n)
    }

    fn object_restriction(
        &mut self,
        ope: Role<ArcStr>,
        how: Quantifier,
        n: u32,
        has_filler: bool,
    ) -> Parsed<Class<ArcStr>> {
        let bce = Box::new(match how {
            Quantifier::HasSelf => return Ok(Class::ObjectHasSelf(ope)),
            Quantifier::Value => {
                return self.individual().map(|i| Class::ObjectHasValue { ope, i });
            }
            _ if has_filler => self.primary()?,
            _ => self.names.iri(Term::Thing.iri()).into(),
        });
        Ok(match how {
            Quantifier::Min => Class::ObjectMinCardinality { n, ope, bce },
            Quantifier::Max => Class::ObjectMaxCardinality { n, ope, bce },
            Quantifier::Exactly => Class::ObjectExactCardinality { n, ope, bce },
            Quantifier::Only => Class::ObjectAllValuesFrom { ope, bce },
            _ => Class::ObjectSomeValuesFrom { ope, bce },
        })
    }

    fn data_restriction(
        &mut self,
        dp: DataProperty<ArcStr>,
        how: Quantifier,
        n: u32,
        has_filler: bool,
    ) -> Parsed<Class<ArcStr>> {
        let dr = match how {
            Quantifier::Value => return self.literal().map(|l| Class::DataHasValue { dp, l }),
            _ if has_filler => self.data_filler()?,
            _ => Range::Datatype(self.names.iri(Term::Literal.iri()).into()),
        };
        Ok(match how {
            Quantifier::Min => Class::DataMinCardinality { n, dp, dr },
            Quantifier::Max => Class::DataMaxCardinality { n, dp, dr },
            Quantifier::Exactly => Class::DataExactCardinality { n, dp, dr },
            Quantifier::Only => Class::DataAllValuesFrom { dp, dr },
            _ => Class::DataSomeValuesFrom { dp, dr },
        })
    }

    /// The filler of a data restriction. As in the OWL API, `d some int or string` needs no
    /// brackets: `and` and `or` belong to the filler as long as a data range follows them.
    fn data_filler(&mut self) -> Parsed<Range<ArcStr>> {
        let join = |all: Vec<_>, join: fn(_) -> _| match <[_; 1]>::try_from(all) {
            Ok([only]) => only,
            Err(several) => join(several),
        };
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat_before_range("or")? {
            let mut conjuncts = vec![self.data_primary()?];
            while self.eat_before_range("and")? {
                conjuncts.push(self.data_primary()?);
            }
            alternatives.push(join(conjuncts, Range::DataIntersectionOf));
        }
        Ok(join(alternatives, Range::DataUnionOf))
    }

    fn eat_before_range(&mut self, keyword: &str) -> Parsed<bool> {
        let start = (self.token, self.lexer.clone());
        let is_eaten = self.eat_operator(keyword)? && self.at_data_range()?;
        if !is_eaten {
            (self.token, self.lexer) = start;
        }
        Ok(is_eaten)
    }

    /// Whether the first operand of the expression that starts here is a datatype or a literal.
    pub fn at_data_range(&mut self) -> Parsed<bool> {
        let (mut token, mut ahead) = (self.token, self.lexer.clone());
        while token.is("(") || token.is("not") {
            token = ahead.next()?;
        }
        let next = ahead.next()?;
        if token.is("{") {
            return Ok(is_literal(next));
        } else if quantifier(next).is_some() {
            // A property may be called `date` or `language`.
            return Ok(false);
        }
        let kinds = [Entity::Class, Entity::Datatype];
        let kind = is_name(token).then(|| self.names.entity(token, &kinds));
        Ok(next.is("[") || matches!(kind, Some(Ok((_, Some(Entity::Datatype))))))
    }

    pub fn data_range(&mut self) -> Parsed<Range<ArcStr>> {
        self.joined(&["or"], Self::data_conjunction, Range::DataUnionOf)
    }

    fn data_conjunction(&mut self) -> Parsed<Range<ArcStr>> {
        self.joined(&["and"], Self::data_primary, Range::DataIntersectionOf)
    }

    pub fn data_primary(&mut self) -> Parsed<Range<ArcStr>> {
        if self.eat_operator("not")? {
            let operand = self.nested(Nesting::Operator, Self::data_primary)?;
            return Ok(Range::DataComplementOf(operand.into()));
        }
        if self.eat("(")? {
            let inner = self.nested(Nesting::Bracket, Self::data_range)?;
            self.expect(")")?;
            return Ok(inner);
        }
        if self.eat("{")? {
            let members = self.list(Self::literal)?;
            self.expect("}")?;
            return Ok(Range::DataOneOf(members));
        }
        let datatype: Datatype<_> = self.name(Entity::Datatype)?;
        if !self.eat("[")? {
            return Ok(Range::Datatype(datatype));
        }
        let facets = self.list(|p| {
            let f = p.facet()?;
            p.bound(&datatype).map(|l| FacetRestriction { f, l })
        })?;
        self.expect("]")?;
        Ok(Range::DatatypeRestriction(datatype, facets))
    }

    /// A facet's value. Floats, doubles and decimals share no values, so a number without quotes
    /// is of the datatype that it bounds, as in the OWL API: `xsd:double[> 1.5]`.
    fn bound(&mut self, datatype: &Datatype<ArcStr>) -> Parsed<Literal<ArcStr>> {
        let is_bare = self.token.kind == Kind::Word;
        let is_floating = matches!(datatype.0.strip_prefix(XSD), Some("float" | "double"));
        Ok(match self.literal()? {
            Literal::Datatype { literal, .. } if is_bare && is_floating => Literal::Datatype {
                literal,
                datatype_iri: datatype.0.clone(),
            },
            literal => literal,
        })
    }

    /// A facet's symbol, or its name with or without a namespace.
    fn facet(&mut self) -> Parsed<Facet> {
        let written = match self.token.kind {
            Kind::Symbol => self.token.text.into(),
            _ => self.token.content(),
        };
        let local = written.rsplit([':', '#']).next().unwrap_or_default();
        let named = |(facet, symbol): &(Facet, &str)| {
            *symbol == local || facet.rsplit('#').next() == Some(local)
        };
        let Some((facet, _)) = FACETS.into_iter().find(named) else {
            return Err(self.expected("a facet, such as `>=`, `length` or `pattern`"));
        };
        self.advance()?;
        Ok(facet)
    }
}

pub(super) fn as_data(role: Role<ArcStr>) -> DataProperty<ArcStr> {
    let (Role::ObjectProperty(property) | Role::InverseObjectProperty(property)) = role;
    DataProperty(property.0)
}
