//! A cursor over tokens, with the names, literals and annotations that every construct uses.

use std::collections::BTreeSet;

use horned_owl::model::{
    Annotation, AnnotationValue, AnonymousIndividual, ArcStr, Individual, Literal,
};

use super::Fault;
use super::lexer::{Kind, Lexer, Token};
use crate::owl::vocabulary::XSD;
use crate::owl::{Builder, limits};
use crate::owl::{Iri, Kind as Entity};

pub(super) type Parsed<T> = Result<T, Fault>;
pub(super) type Annotations = BTreeSet<Annotation<ArcStr>>;

/// What names mean: in a document, whatever its prefixes say; in a question, an entity of the ontology.
pub(super) trait Names {
    /// The IRI of an entity of one of the `kinds`, and which kind it has if that is certain.
    fn entity(&mut self, name: Token, kinds: &[Entity]) -> Parsed<(Iri, Option<Entity>)>;

    fn iri(&mut self, iri: &str) -> Iri;

    fn literal(&mut self, text: String, datatype: Iri) -> Literal<ArcStr> {
        Builder::typed_literal(text, datatype)
    }

    /// `label` is what follows `_:`.
    fn anonymous(&mut self, label: &str) -> AnonymousIndividual<ArcStr>;
}

pub(super) struct Parser<'t, 'n> {
    pub token: Token<'t>,
    pub lexer: Lexer<'t>,
    pub names: &'n mut dyn Names,
    /// For each item of a section, its place among its frame's statements, and its offset.
    pub items: Vec<(usize, usize)>,
    /// By [`Nesting`]. A level usually takes one bracket and one operator.
    depths: [usize; 3],
}

#[derive(Clone, Copy)]
pub(super) enum Nesting {
    Bracket,
    Operator,
    /// An operator that holds its operands twice.
    Doubling,
}

impl<'t, 'n> Parser<'t, 'n> {
    /// Starts at `token`, which `lexer` gave last.
    pub fn new(token: Token<'t>, lexer: Lexer<'t>, names: &'n mut dyn Names) -> Self {
        Self {
            token,
            lexer,
            names,
            items: Vec::new(),
            depths: [0; 3],
        }
    }

    pub fn advance(&mut self) -> Parsed<Token<'t>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    pub fn peek(&self) -> Parsed<Token<'t>> {
        self.lexer.clone().next()
    }

    pub fn eat(&mut self, text: &str) -> Parsed<bool> {
        let found = self.token.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        match self.eat(text)? {
            true => Ok(()),
            false => Err(self.expected(&format!("`{text}`"))),
        }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let cause = format!("expected {what}, found {}", self.token.describe());
        Fault::new(self.token.offset, cause)
    }

    pub fn nested<T>(
        &mut self,
        by: Nesting,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let offset = self.token.offset;
        self.depths[by as usize] += 1;
        limits::check_nesting(self.depths[by as usize]).map_err(|error| Fault { offset, error })?;
        if self.depths[Nesting::Doubling as usize] > limits::DOUBLING {
            let error = limits::too_deep(limits::DOUBLING);
            return Err(Fault { offset, error });
        }
        let result = parse(self);
        self.depths[by as usize] -= 1;
        result
    }

    /// One or more items, between commas.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn entity(&mut self, kinds: &[Entity]) -> Parsed<(Iri, Option<Entity>)> {
        if !is_name(self.token) {
            return Err(self.expected(super::describe_kinds(kinds)));
        }
        let found = self.names.entity(self.token, kinds)?;
        self.advance()?;
        Ok(found)
    }

    pub fn name<T: From<Iri>>(&mut self, kind: Entity) -> Parsed<T> {
        Ok(self.entity(&[kind])?.0.into())
    }

    /// An IRI that need not be an entity's.
    pub fn any_iri(&mut self) -> Parsed<Iri> {
        Ok(self.entity(&[])?.0)
    }

    fn blank_node(&mut self) -> Parsed<Option<AnonymousIndividual<ArcStr>>> {
        let Some(label) = self.token.text.strip_prefix("_:") else {
            return Ok(None);
        };
        self.advance()?;
        Ok(Some(self.names.anonymous(label)))
    }

    pub fn individual(&mut self) -> Parsed<Individual<ArcStr>> {
        match self.blank_node()? {
            Some(anonymous) => Ok(anonymous.into()),
            None => self.name(Entity::NamedIndividual),
        }
    }

    pub fn literal(&mut self) -> Parsed<Literal<ArcStr>> {
        // Only here, where nothing else may stand, are `True` and `INF` not names.
        let word = || match &*self.token.text.to_ascii_lowercase() {
            "true" => Some(("true", "boolean")),
            "false" => Some(("false", "boolean")),
            "inf" | "inff" | "infinityf" => Some(("INF", "float")),
            "-inf" | "-inff" | "-infinityf" => Some(("-INF", "float")),
            "nan" | "nanf" => Some(("NaN", "float")),
            _ => None,
        };
        let word = (self.token.kind == Kind::Word).then(word).flatten();
        if let Some((form, datatype)) = bare_literal(self.token).or(word) {
            self.advance()?;
            return Ok(Literal::Datatype {
                literal: form.to_owned(),
                datatype_iri: self.names.iri(&format!("{XSD}{datatype}")),
            });
        }
        if self.token.kind != Kind::String {
            return Err(self.expected("a literal"));
        }
        let literal = self.advance()?.content().into_owned();
        if self.eat("^^")? {
            let datatype = self.name(Entity::Datatype)?;
            return Ok(self.names.literal(literal, datatype));
        }
        if self.token.kind != Kind::Language {
            return Ok(Literal::Simple { literal });
        }
        Ok(Builder::tagged_literal(literal, &self.advance()?.content()))
    }

    /// The `Annotations:` that may stand before any item.
    pub fn annotations(&mut self) -> Parsed<Annotations> {
        let mut all = Annotations::new();
        while self.eat("Annotations:")? {
            all.extend(self.nested(Nesting::Operator, |p| p.list(Self::annotation))?);
        }
        Ok(all)
    }

    pub fn annotation(&mut self) -> Parsed<Annotation<ArcStr>> {
        let ann = self.annotations()?;
        let ap = self.name(Entity::AnnotationProperty)?;
        let av = if is_literal(self.token) {
            AnnotationValue::Literal(self.literal()?)
        } else if let Some(anonymous) = self.blank_node()? {
            anonymous.into()
        } else {
            self.any_iri()?.into()
        };
        Ok(Annotation { ap, av, ann })
    }
}

pub(super) fn is_name(token: Token) -> bool {
    matches!(token.kind, Kind::Word | Kind::Iri | Kind::Label) && !token.is_heading()
}

pub(super) fn is_literal(token: Token) -> bool {
    token.kind == Kind::String || bare_literal(token).is_some()
}

/// The lexical form and XSD datatype of a number or truth value that is written without quotes.
pub(super) fn bare_literal<'t>(token: Token<'t>) -> Option<(&'t str, &'static str)> {
    let text = token.text;
    if text == "true" || text == "false" {
        return Some((text, "boolean"));
    }
    let number = text.strip_suffix(['f', 'F']).unwrap_or(text);
    let numeric = |byte: u8| byte.is_ascii_digit() || b"+-.eE".contains(&byte);
    if !number.bytes().all(numeric) || number.parse::<f64>().is_err() {
        return None;
    }
    let datatype = match number {
        _ if number.len() < text.len() => "float",
        _ if number.contains(['e', 'E']) => "double",
        _ if number.contains('.') => "decimal",
        _ => "integer",
    };
    Some((number, datatype))
}
