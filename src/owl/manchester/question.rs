//! Class expressions and axioms as people type them, over the names of a [`Lexicon`].
//!
//! An axiom is written as Protégé shows it: a subject, a section's heading with or without its
//! colon, and the section's items (`Pizza SubClassOf hasBase some Base`); a fact (`ann knows bo`);
//! a characteristic (`Transitive: partOf`); or any frame of a document.

use horned_owl::model::{
    self as owl, AnonymousIndividual, ArcStr, ClassExpression, Component,
    SubObjectPropertyExpression,
};

use super::expressions::as_data;
use super::frames::{CHARACTERISTICS, Subject, characteristic};
use super::keyword;
use super::lexer::{Kind, Lexer, Token};
use super::parser::{Names, Parsed, Parser, is_name};
use super::{EXTENSIONS, Fault, Lexicon};
use crate::owl::Statement;
use crate::owl::{Iri, Kind as Entity};

struct Known<'l>(&'l Lexicon);

impl Names for Known<'_> {
    fn entity(&mut self, name: Token, kinds: &[Entity]) -> Parsed<(Iri, Option<Entity>)> {
        let (iri, kind) = self.0.find(name, kinds)?;
        Ok((crate::owl::iri(iri), kind))
    }

    fn iri(&mut self, iri: &str) -> Iri {
        crate::owl::iri(iri)
    }

    fn anonymous(&mut self, label: &str) -> AnonymousIndividual<ArcStr> {
        AnonymousIndividual(label.into())
    }
}

impl Lexicon {
    pub fn parse_class_expression(&self, text: &str) -> Result<ClassExpression<ArcStr>, Fault> {
        self.parse(
            text,
            |parser| parser.class_expression(),
            "`and`, `or` or the end",
        )
    }

    /// One axiom, or several if a section has several items.
    pub fn parse_axioms(&self, text: &str) -> Result<Vec<Statement>, Fault> {
        self.parse(text, |parser| parser.axioms(), "the end of the axiom")
    }

    fn parse<T>(&self, text: &str, whole: fn(&mut Parser) -> Parsed<T>, next: &str) -> Parsed<T> {
        let mut names = Known(self);
        let mut lexer = Lexer::new(text);
        let mut parser = Parser::new(lexer.next()?, lexer, &mut names);
        let parsed = whole(&mut parser)?;
        match parser.token.kind {
            Kind::End => Ok(parsed),
            _ => Err(parser.expected(next)),
        }
    }
}

impl<'t> Parser<'t, '_> {
    fn axioms(&mut self) -> Parsed<Vec<Statement>> {
        let mut out = Vec::new();
        let opening = self.token.text.strip_suffix(':').unwrap_or_default();
        if CHARACTERISTICS.contains(&opening) {
            self.advance()?;
            let axiom = match self.property()? {
                (role, Some(Entity::DataProperty)) if opening == "Functional" => {
                    Some(owl::FunctionalDataProperty(as_data(role)).into())
                }
                (_, Some(Entity::DataProperty)) => {
                    return Err(Fault::new(
                        0,
                        format!("only an object property can be {opening}"),
                    ));
                }
                (role, _) => characteristic(opening, role),
            };
            out.extend(axiom.map(Statement::from));
        } else if self.token.is_heading() {
            while self.token.kind != Kind::End {
                self.frame(&mut out)?;
            }
        } else if let Some((token, keyword)) = self.find_keyword()? {
            self.infix_axioms(token, keyword, &mut out)?;
        } else {
            out.push(self.whole_fact()?.into());
        }
        Ok(out)
    }

    /// The first keyword after the first word. One in another case counts only if it is no name.
    fn find_keyword(&mut self) -> Parsed<Option<(Token<'t>, &'static str)>> {
        let mut ahead = self.lexer.clone();
        loop {
            let token = ahead.next()?;
            match keyword(token.text) {
                _ if token.kind == Kind::End => return Ok(None),
                Some(word)
                    if token.text.starts_with(word) || self.names.entity(token, &[]).is_err() =>
                {
                    return Ok(Some((token, word)));
                }
                _ => {}
            }
        }
    }

    fn whole_fact(&mut self) -> Parsed<Component<ArcStr>> {
        let negative = self.eat_operator("not")?;
        let bracketed = self.eat("(")?;
        let start = self.token;
        let is_class = is_name(start) && self.names.entity(start, &[Entity::Class]).is_ok();
        let subject = self.individual().map_err(|fault| match is_class {
            true => Fault::new(
                start.offset,
                "this is no axiom: it needs a keyword such as `SubClassOf` or `EquivalentTo`",
            ),
            false => fault,
        })?;
        let fact = self.fact(subject, negative)?;
        if bracketed {
            self.expect(")")?;
        }
        Ok(fact)
    }

    fn infix_axioms(&mut self, at: Token, keyword: &str, out: &mut Vec<Statement>) -> Parsed<()> {
        // The subject is read as if the text ended at the keyword.
        let mut left = Parser::new(self.token, self.lexer.up_to(at.offset), self.names);
        let is_chain = left.lexer.clone().any_is("o")? && keyword == "SubPropertyOf";
        let chain = is_chain.then(|| left.chain()).transpose()?;
        let subject = (!is_chain).then(|| left.subject(keyword)).transpose()?;
        if left.token.kind != Kind::End {
            return Err(left.expected(&format!("`{keyword}`")));
        }
        while self.advance()?.offset < at.offset {}
        let extension = EXTENSIONS.iter().find(|(word, _)| *word == keyword);
        match (subject, chain, extension) {
            (
                Some(Subject::Role(owl::ObjectPropertyExpression::ObjectProperty(property))),
                _,
                Some((_, term)),
            ) => {
                for value in self.list(|p| p.name::<Iri>(Entity::ObjectProperty))? {
                    let (ap, av) = (self.names.iri(term).into(), value.into());
                    let annotation = owl::Annotation {
                        ap,
                        av,
                        ann: Default::default(),
                    };
                    out.push(
                        owl::AnnotationAssertion::new((&property.0).into(), annotation).into(),
                    );
                }
                Ok(())
            }
            (Some(subject), ..) if subject.sections().contains(&keyword) => {
                self.section(&subject, keyword, out)
            }
            (_, Some(sub @ SubObjectPropertyExpression::ObjectPropertyChain(_)), _) => {
                out.push(
                    owl::SubObjectPropertyOf {
                        sub,
                        sup: self.role()?,
                    }
                    .into(),
                );
                Ok(())
            }
            _ => Err(Fault::new(
                at.offset,
                format!("`{keyword}` cannot follow this kind of subject"),
            )),
        }
    }

    fn subject(&mut self, keyword: &str) -> Parsed<Subject> {
        match keyword {
            "SubClassOf" | "SuperClassOf" | "DisjointUnionOf" | "HasKey" => {
                self.class_expression().map(Subject::Class)
            }
            "Type" | "Types" | "Facts" | "SameAs" | "DifferentFrom" => {
                self.individual().map(Subject::Individual)
            }
            "EquivalentTo" | "DisjointWith" => self.subject_of_any_kind(),
            _ => Ok(match self.property()? {
                (role, Some(Entity::DataProperty)) => Subject::Data(as_data(role)),
                (role, _) => Subject::Role(role),
            }),
        }
    }

    fn subject_of_any_kind(&mut self) -> Parsed<Subject> {
        if is_name(self.token) && self.peek()?.kind == Kind::End {
            let kinds = [
                Entity::Class,
                Entity::ObjectProperty,
                Entity::DataProperty,
                Entity::Datatype,
            ];
            let is_class = self.names.entity(self.token, &kinds[..1]).is_ok();
            return Ok(
                match self.entity(if is_class { &kinds[..1] } else { &kinds })? {
                    (iri, Some(Entity::Class)) => Subject::Class(iri.into()),
                    (iri, Some(Entity::DataProperty)) => Subject::Data(iri.into()),
                    (iri, Some(Entity::Datatype)) => Subject::Datatype(iri.into()),
                    (iri, _) => Subject::Role(iri.into()),
                },
            );
        }
        let mut trial = Parser::new(self.token, self.lexer.clone(), self.names);
        if trial.role().is_ok() && trial.token.kind == Kind::End {
            return self.role().map(Subject::Role);
        }
        self.class_expression().map(Subject::Class)
    }
}
