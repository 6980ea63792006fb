//! Whole documents, in two passes: [`declare`] notes what each frame names, and [`read`] builds
//! the axioms once the declarations of every import are known too.

use std::cell::RefCell;

use horned_owl::model::{self as owl, AnonymousIndividual, ArcStr, Literal};

use super::lexer::{Kind, Lexer, Token};
use super::lexicon::built_in;
use super::parser::{Names, Parsed, Parser, is_name};
use super::{Fault, only_kind, undeclared};
use crate::owl::{Builder, Iri, Kind as Entity, LoadError, LoadErrorKind};

type Shared<'a, 'b> = &'a RefCell<&'b mut Builder>;

/// Notes the ontology's IRI, its imports and the entities that have frames.
pub(in crate::owl) fn declare(text: &str, builder: &mut Builder) -> Result<(), LoadError> {
    pass(text, builder, |parser, builder| {
        let offset = parser.token.offset;
        let kind = match parser.advance()?.text {
            "Prefix:" => return prefix(parser, builder),
            "Ontology:" => {
                let id = ontology_id(parser)?;
                return push(builder, id.into(), offset);
            }
            "Import:" => {
                let import = owl::Import(parser.any_iri()?);
                return push(builder, import.into(), offset);
            }
            "Class:" => Entity::Class,
            "ObjectProperty:" => Entity::ObjectProperty,
            "DataProperty:" => Entity::DataProperty,
            "AnnotationProperty:" => Entity::AnnotationProperty,
            "Datatype:" => Entity::Datatype,
            "Individual:" if !parser.token.text.starts_with("_:") => Entity::NamedIndividual,
            _ => return Ok(()),
        };
        parser.annotations()?;
        let next = parser.peek()?;
        if is_name(parser.token) && (next.is_heading() || next.kind == Kind::End) {
            let name = parser.token.text;
            let iri = parser.any_iri()?;
            let mut builder = builder.borrow_mut();
            builder.note_kind(&iri, kind);
            if kind == Entity::Class && matches!(name, "Thing" | "Nothing") {
                let reading = "a frame makes this name the file's own, though Protégé takes it for that of OWL";
                builder.draft.remarks.forgive(reading, || name.to_owned());
            }
        }
        Ok(())
    })
}

/// Adds everything that [`declare`] did not.
pub(in crate::owl) fn read(text: &str, builder: &mut Builder) -> Result<(), LoadError> {
    let (mut statements, mut has_header) = (Vec::new(), false);
    let (mut position, mut counted) = (crate::owl::error::Position::START, 0);
    // Every name that a frame declares has its id by now.
    let first_fresh = builder.interner.count();
    pass(text, builder, |parser, builder| {
        let offset = parser.token.offset;
        if parser.eat("Prefix:")? {
            prefix(parser, builder)?;
        } else if parser.eat("Ontology:")? {
            if std::mem::replace(&mut has_header, true) {
                return Err(Fault::new(offset, "a document holds only one ontology"));
            }
            ontology_id(parser)?;
        } else if parser.eat("Import:")? {
            parser.any_iri()?;
        } else if parser.token.is("Annotations:") {
            let annotations = parser.annotations()?.into_iter();
            statements.extend(annotations.map(|it| owl::OntologyAnnotation(it).into()));
        } else {
            parser.frame(&mut statements)?;
        }
        let mut items = parser.items.drain(..).peekable();
        (statements.drain(..).enumerate()).try_for_each(|(place, statement)| {
            let start = items.next_if(|it| it.0 == place).map_or(offset, |it| it.1);
            let since = &text[counted.min(start)..start];
            (position, counted) = (position.after(since), counted.max(start));
            builder.borrow_mut().draft.line = position.line as u32;
            push(builder, statement, offset)
        })
    })?;
    undeclared::report(first_fresh..builder.interner.count(), builder);
    Ok(())
}

/// Takes `step`s until the text ends.
fn pass(
    text: &str,
    builder: &mut Builder,
    mut step: impl FnMut(&mut Parser, Shared) -> Parsed<()>,
) -> Result<(), LoadError> {
    let builder = RefCell::new(builder);
    let mut names = Declared(&builder);
    let mut lexer = Lexer::new(text);
    let outcome = lexer.next().and_then(|first| {
        let mut parser = Parser::new(first, lexer, &mut names);
        let mut checked = 0;
        while parser.token.kind != Kind::End {
            step(&mut parser, &builder)?;
            let (offset, builder) = (parser.token.offset, builder.borrow());
            if builder.header_only && builder.draft.id.iri.is_some() {
                break;
            } else if offset - checked > 1 << 20 {
                checked = offset;
                builder.monitor.check().map_err(|stop| Fault {
                    offset,
                    error: stop.into(),
                })?;
            }
        }
        Ok(())
    });
    outcome.map_err(|Fault { offset, error }| {
        let ran_out = offset == text.len() && error.kind() == LoadErrorKind::Syntax;
        let error = if ran_out {
            LoadError::truncated("a frame")
        } else {
            error
        };
        error.at_offset(text, offset)
    })
}

fn push(builder: Shared, statement: crate::owl::Statement, offset: usize) -> Parsed<()> {
    let pushed = builder
        .borrow_mut()
        .push(statement.component, statement.ann);
    pushed.map_err(|error| Fault { offset, error })
}

fn prefix(parser: &mut Parser, builder: Shared) -> Parsed<()> {
    let written = parser.token.text;
    let Some(name) = written.strip_suffix(':') else {
        return Err(parser.expected("a prefix name that ends in `:`"));
    };
    parser.advance()?;
    if parser.token.kind != Kind::Iri {
        return Err(parser.expected("an IRI in angle brackets"));
    }
    parser.lexer.declare_prefix(written);
    let expansion = parser.any_iri()?;
    builder.borrow_mut().add_prefix(name, &expansion);
    Ok(())
}

fn ontology_id(parser: &mut Parser) -> Parsed<owl::OntologyID<ArcStr>> {
    let mut next = || is_name(parser.token).then(|| parser.any_iri()).transpose();
    Ok(owl::OntologyID::new(next()?, next()?))
}

struct Declared<'a, 'b>(Shared<'a, 'b>);

impl Names for Declared<'_, '_> {
    fn entity(&mut self, name: Token, kinds: &[Entity]) -> Parsed<(Iri, Option<Entity>)> {
        let mut builder = self.0.borrow_mut();
        let content = name.content();
        let iri = match (name.kind, content.split_once(':')) {
            (Kind::Iri, _) => Ok(builder.resolve(&content)),
            (Kind::Word, Some((prefix, local))) => builder.expand(prefix, local),
            _ => simple_name(&mut builder, &content, kinds),
        };
        let offset = name.offset;
        let iri = iri.map_err(|error| Fault { offset, error })?;
        if matches!(kinds, [] | [Entity::AnnotationProperty]) {
            return Ok((iri, None));
        }
        let declared = builder.kinds(&iri);
        if !kinds.iter().any(|&it| declared.has(it)) {
            undeclared::note_use(name, kinds, declared, &mut builder);
        }
        if !kinds.contains(&Entity::Class) && kinds.len() < 2 {
            return Ok((iri, None));
        }
        if kinds == [Entity::Class]
            && declared.has(Entity::Datatype)
            && !declared.has(Entity::Class)
        {
            let error =
                LoadError::syntax(format!("{} is a datatype, not a class", name.describe()))
                    .remedy("if it follows a property, declare that with `DataProperty:`");
            return Err(Fault { offset, error });
        }
        Ok((iri, only_kind(declared, kinds)))
    }

    fn iri(&mut self, iri: &str) -> Iri {
        self.0.borrow_mut().iri(iri)
    }

    fn literal(&mut self, text: String, datatype: Iri) -> Literal<ArcStr> {
        self.0.borrow_mut().literal(text, datatype)
    }

    fn anonymous(&mut self, label: &str) -> AnonymousIndividual<ArcStr> {
        self.0.borrow_mut().anonymous(label)
    }
}

/// A name without a colon has the empty prefix or, if that is not declared, the ontology's IRI.
/// Unless a frame declares it, the name of a built-in entity such as `Thing` or `integer` is that
/// entity's.
fn simple_name(builder: &mut Builder, name: &str, kinds: &[Entity]) -> Result<Iri, LoadError> {
    let ontology = || {
        let iri = builder.draft.id.iri.as_deref()?;
        Some([iri, if iri.ends_with(['#', '/']) { "" } else { "#" }, name].concat())
    };
    let own = builder
        .namespace("")
        .map(|it| [it, name].concat())
        .or_else(ontology);
    let id = own.as_deref().and_then(|iri| builder.interner.find(iri));
    if let Some(id) = id.filter(|&id| kinds.iter().any(|&it| builder.kinds_of(id).has(it))) {
        return Ok(builder.interner.get(id).clone());
    }
    // Where a class may stand too, `Name` is likelier to be one than to be `xsd:Name`.
    let is_class = name == "Name" && kinds.contains(&Entity::Class);
    match built_in(name, kinds).filter(|_| !is_class).or(own) {
        Some(iri) => Ok(builder.iri(&iri)),
        None => builder.expand("", name),
    }
}
