//! The names by which people read and write an ontology's entities.

use std::borrow::Cow;

use horned_owl::model::{ArcStr, Literal};

use super::stack::on_deep_stack;
use super::{Axiom, ClassExpression, Error, ExpressionError};
use crate::owl::{self, manchester};
use crate::services::explanation::union_member;

/// An ontology's labels, local names and prefixes: it reads and writes Manchester syntax with them.
///
/// ```
/// let ontology = glaux::Ontology::parse(
///     r#"Prefix: : <urn:x:> Ontology: Class: C42 Annotations: rdfs:label "blue cheese""#,
/// )?;
/// let lexicon = ontology.lexicon();
/// assert_eq!(lexicon.title("urn:x:C42"), "blue cheese");
/// let expression = lexicon.parse_class_expression("not C42")?;
/// assert_eq!(lexicon.render_class_expression(&expression), "not 'blue cheese'");
/// # Ok::<(), glaux::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Lexicon(pub(crate) manchester::Lexicon);

impl Lexicon {
    /// The names in these axioms, with no prefixes but the standard ones.
    pub(crate) fn of(axioms: &[Axiom]) -> Self {
        on_deep_stack(|| Self(manchester::Lexicon::new(axioms.iter(), [].iter())))
    }

    /// The `rdfs:label` by which to show an entity: the English one, if there are several.
    pub fn label(&self, iri: &str) -> Option<&str> {
        self.0.label(iri)
    }

    /// The first of an entity's label, local name, prefixed name and IRI that names nothing else,
    /// as it is written in an expression.
    pub fn short_name<'a>(&'a self, iri: &'a str) -> Cow<'a, str> {
        self.0.short_name(iri)
    }

    /// A name for lists and pictures: [`Self::short_name`] without quotes, but with the label even
    /// where another entity shares it.
    pub fn title(&self, iri: &str) -> String {
        self.0.title(iri)
    }

    /// A name to give beside the label: an OBO identifier such as `GO:0008150`, or else the
    /// shortest prefixed name, or the local name. Expressions read it, unless it is ambiguous.
    pub fn identifier(&self, iri: &str) -> String {
        self.0.identifier(iri)
    }

    /// Reads a class expression, such as `Pizza and hasTopping some 'blue cheese'`. An entity may be
    /// named by IRI, prefixed name, local name or label.
    pub fn parse_class_expression(&self, text: &str) -> Result<ClassExpression, Error> {
        let parsed = on_deep_stack(|| self.0.parse_class_expression(text));
        Ok(parsed.map_err(|fault| ExpressionError::new(text, &fault))?)
    }

    /// Reads an axiom, such as `Margherita SubClassOf Pizza`. A list of superclasses, types or the
    /// like gives one axiom for each.
    pub fn parse_axioms(&self, text: &str) -> Result<Vec<Axiom>, Error> {
        let parsed = on_deep_stack(|| self.0.parse_axioms(text));
        Ok(parsed.map_err(|fault| ExpressionError::new(text, &fault))?)
    }

    /// Writes an axiom on one line, without its annotations.
    pub fn render(&self, axiom: &Axiom) -> String {
        on_deep_stack(|| self.0.render(&axiom.component))
    }

    /// Writes several axioms on one line. The annotations of one role union read as one axiom.
    pub fn render_all(&self, axioms: &[Axiom]) -> String {
        let (mut text, mut last) = (String::new(), None);
        for axiom in axioms {
            let union = union_member(&axiom.component);
            match union {
                Some((union, member)) if last == Some(union) => {
                    text += &format!(", {}", self.short_name(member));
                }
                _ if text.is_empty() => text = self.render(axiom),
                _ => text += &format!("; {}", self.render(axiom)),
            }
            last = union.map(|(union, _)| union);
        }
        text
    }

    /// Writes a class expression on one line.
    pub fn render_class_expression(&self, expression: &ClassExpression) -> String {
        on_deep_stack(|| self.0.render_class_expression(expression))
    }

    /// Writes a literal.
    pub fn render_literal(&self, literal: &Literal<ArcStr>) -> String {
        self.0.render_literal(literal)
    }
}

/// Writes an axiom and its annotations in functional syntax, with whole IRIs.
pub fn functional_syntax(axiom: &Axiom) -> String {
    on_deep_stack(|| owl::render(axiom, &[]))
}
