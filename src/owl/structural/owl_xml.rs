//! The elements of OWL/XML, as the tokens of functional syntax.

use horned_owl::model::{Annotation, AnnotationAssertion};

use super::Keyword;
use super::grammar::{self, Lexer, Token};
use crate::owl::error::{Result, quote};
use crate::owl::text::Text;
use crate::owl::vocabulary::Term;
use crate::owl::xml::{Tag, Xml};
use crate::owl::{Builder, Iri, LoadError, iri, limits};

/// Reads a document whose root element has just been opened.
pub(in crate::owl) fn read(xml: &mut Xml, builder: &mut Builder) -> Result<()> {
    if let Some(base) = xml.attribute("xml:base") {
        builder.draft.base = iri::resolve(&builder.draft.base, base);
    }
    let mut header = |name| {
        xml.attribute(name)
            .filter(|it| !it.is_empty())
            .map(|it| builder.iri(it))
    };
    let (iri, viri) = (
        header("ontologyIRI").or_else(|| header("URI")),
        header("versionIRI"),
    );
    (builder.draft.id.iri, builder.draft.id.viri) = (iri, viri);
    let mut lexer = OwlXml {
        xml,
        pending: Vec::new(),
        content: String::new(),
        is_in_entity_annotation: false,
    };
    grammar::read(&mut lexer, builder)
}

struct OwlXml<'x, 'a> {
    xml: &'x mut Xml<'a>,
    /// Further tokens of the last element, such as its cardinality; the next is last.
    pending: Vec<Token>,
    content: String,
    is_in_entity_annotation: bool,
}

impl Lexer for OwlXml<'_, '_> {
    fn next(&mut self, builder: &mut Builder) -> Result<Token> {
        if let Some(token) = self.pending.pop() {
            return Ok(token);
        }
        loop {
            match self.xml.next(None)? {
                Tag::Start => {}
                Tag::End => return Ok(Token::Close),
                Tag::EndOfFile => return Ok(Token::EndOfFile),
            }
            // Hardly any name has a prefix, so that is looked for last.
            let prefixed = || {
                let name = self.xml.local_name();
                Keyword::parse(name).or_else(|| successor(name))
            };
            let keyword = match Keyword::parse(self.xml.name()).or_else(prefixed) {
                None if self.xml.local_name() == "EntityAnnotation" => {
                    self.entity_annotation(builder)?;
                    continue;
                }
                None => return self.leaf(builder),
                Some(keyword) => keyword,
            };
            if let Some(kind) = keyword.kind() {
                let iri = self.name(builder)?;
                self.end_empty()?;
                return Ok(Token::Name(Some(kind), iri));
            }
            match keyword {
                Keyword::Prefix => {
                    let expansion = self.required("IRI")?;
                    let expansion = self.absolute(expansion, builder);
                    builder.add_prefix(self.required("name")?.trim_end_matches(':'), &expansion);
                    self.end_empty()?;
                    continue;
                }
                Keyword::Import => {
                    self.read_content()?;
                    let iri = builder.resolve(self.content.trim());
                    self.pending.extend([Token::Close, Token::Name(None, iri)]);
                }
                Keyword::Variable | Keyword::BuiltInAtom => {
                    self.pending.push(Token::Name(None, self.name(builder)?));
                }
                Keyword::Annotation if let Some(iri) = self.xml.attribute("annotationURI") => {
                    self.pending
                        .push(Token::Name(None, self.absolute(iri, builder)));
                }
                Keyword::FacetRestriction => {
                    self.pending
                        .push(Token::Name(None, builder.iri(self.required("facet")?)));
                }
                _ if keyword.is_cardinality() => {
                    let number = limits::cardinality(self.required("cardinality")?)?;
                    self.pending.push(Token::Number(number));
                }
                _ => {}
            }
            return Ok(Token::Open(keyword));
        }
    }

    fn text(&self) -> &Text<'_> {
        &self.xml.text
    }
}

/// What replaced this element of the drafts of OWL 2, which Protégé 4.0 wrote.
fn successor(name: &str) -> Option<Keyword> {
    Some(match name {
        "OWLClass" => Keyword::Class,
        "Individual" => Keyword::NamedIndividual,
        "Imports" => Keyword::Import,
        "InverseObjectProperty" => Keyword::ObjectInverseOf,
        "SubObjectPropertyChain" => Keyword::ObjectPropertyChain,
        "ObjectExistsSelf" => Keyword::ObjectHasSelf,
        "DatatypeFacetRestriction" => Keyword::FacetRestriction,
        "AntisymmetricObjectProperty" => Keyword::AsymmetricObjectProperty,
        "SameIndividuals" => Keyword::SameIndividual,
        _ => return None,
    })
}

impl OwlXml<'_, '_> {
    /// Reads the drafts' form of annotation assertions: an entity, and then its annotations.
    fn entity_annotation(&mut self, builder: &mut Builder) -> Result<()> {
        let malformed = || {
            LoadError::syntax("`EntityAnnotation` must hold an entity and then its annotations")
                .remedy("write an `AnnotationAssertion` for each")
        };
        if std::mem::replace(&mut self.is_in_entity_annotation, true) {
            return Err(malformed());
        }
        let Token::Name(_, subject) = self.next(builder)? else {
            return Err(malformed());
        };
        loop {
            match self.next(builder)? {
                Token::Open(Keyword::Annotation) => {}
                Token::Close => break,
                _ => return Err(malformed()),
            }
            let (ap, av) = match [
                self.next(builder)?,
                self.next(builder)?,
                self.next(builder)?,
            ] {
                [Token::Name(_, ap), Token::Literal(av), Token::Close] => (ap.into(), av.into()),
                [Token::Name(_, ap), Token::Name(_, av), Token::Close] => (ap.into(), av.into()),
                _ => return Err(malformed()),
            };
            let ann = Default::default();
            let assertion = AnnotationAssertion::new((&subject).into(), Annotation { ap, av, ann });
            builder.push(assertion, Default::default())?;
        }
        self.is_in_entity_annotation = false;
        Ok(())
    }

    /// Reads an element that functional syntax writes without a keyword.
    fn leaf(&mut self, builder: &mut Builder) -> Result<Token> {
        match self.xml.local_name() {
            "Literal" | "Constant" => {
                let tag = self
                    .xml
                    .attribute("xml:lang")
                    .filter(|it| !it.is_empty())
                    .map(str::to_owned);
                let datatype = self.xml.attribute("datatypeIRI");
                let datatype = datatype.or_else(|| self.xml.attribute("datatypeURI"));
                // Here `rdf:PlainLiteral` leaves the text as it is: a tag has its own attribute.
                let datatype =
                    datatype.filter(|&it| tag.is_none() && it != Term::PlainLiteral.iri());
                let datatype = datatype.map(|it| self.absolute(it, builder));
                let mut literal = String::new();
                self.xml.content(&mut literal)?;
                Ok(Token::Literal(match datatype {
                    Some(datatype) => builder.literal(literal, datatype),
                    None => Builder::tagged_literal(literal, &tag.unwrap_or_default()),
                }))
            }
            "IRI" => {
                self.read_content()?;
                Ok(Token::Name(
                    None,
                    self.absolute(self.content.trim(), builder),
                ))
            }
            "AbbreviatedIRI" => {
                self.read_content()?;
                Ok(Token::Name(
                    None,
                    abbreviated(self.content.trim(), builder)?,
                ))
            }
            "AnonymousIndividual" => {
                let individual = builder.anonymous(self.required("nodeID")?);
                self.end_empty()?;
                Ok(Token::Anonymous(individual))
            }
            name => Err(Keyword::unknown(name)),
        }
    }

    fn read_content(&mut self) -> Result<()> {
        self.content.clear();
        self.xml.content(&mut self.content)
    }

    fn end_empty(&mut self) -> Result<()> {
        match self.xml.next(None)? {
            Tag::Start => {
                let cause = format!(
                    "{} lies in an element that must be empty",
                    quote(self.xml.name())
                );
                Err(LoadError::syntax(cause).remedy("end the tag before it with `/>`"))
            }
            _ => Ok(()),
        }
    }

    fn required(&self, attribute: &str) -> Result<&str> {
        self.xml
            .attribute(attribute)
            .ok_or_else(|| self.missing(attribute))
    }

    fn missing(&self, attribute: &str) -> LoadError {
        let cause = format!("{} has no attribute `{attribute}`", quote(self.xml.name()));
        LoadError::syntax(cause).remedy("add it")
    }

    fn name(&self, builder: &mut Builder) -> Result<Iri> {
        for (attribute, value) in self.xml.attributes() {
            match attribute {
                "IRI" | "URI" => return Ok(self.absolute(value, builder)),
                "abbreviatedIRI" => return abbreviated(value, builder),
                _ => {}
            }
        }
        Err(self.missing("IRI"))
    }

    /// The OWL API shortens an IRI by cutting the base off its front, and reads it back by joining
    /// the two. For `#name` that is what RFC 3986 gives; for `/name` it is not.
    fn absolute(&self, reference: &str, builder: &mut Builder) -> Iri {
        if iri::is_absolute(reference) {
            let iri = builder.iri(reference);
            return builder.without_spaces(iri);
        }
        // No relative reference starts with a colon.
        if let Some(local) = reference.strip_prefix(':')
            && let Ok(iri) = builder.expand("", local)
        {
            let reading = "a prefixed name stands where an IRI belongs, and was expanded";
            (builder.draft.remarks).forgive(reading, || reference.to_owned());
            return builder.without_spaces(iri);
        }
        let base = std::mem::take(&mut builder.draft.base);
        let iri = if let Some(own) = self.xml.attribute("xml:base") {
            builder.iri(&iri::resolve(&iri::resolve(&base, own), reference))
        } else if reference.starts_with("./") || reference.starts_with("../") {
            builder.iri(&iri::resolve(&base, reference))
        } else if reference.starts_with('#') {
            builder.joined(base.strip_suffix('#').unwrap_or(&base), reference)
        } else {
            builder.joined(&base, reference)
        };
        builder.draft.base = base;
        builder.without_spaces(iri)
    }
}

fn abbreviated(name: &str, builder: &mut Builder) -> Result<Iri> {
    let iri = match name.bytes().position(|byte| byte == b':') {
        Some(colon) => builder.expand(&name[..colon], &name[colon + 1..])?,
        None => builder.expand("", name)?,
    };
    Ok(builder.without_spaces(iri))
}
