//! The Manchester syntax (W3C Working Group Note, 2012), with what the OWL API adds to it: rules,
//! frames on class expressions and anonymous individuals, and keywords in any case.
//!
//! One recursive-descent [`parser`] reads both [`document`]s and the [`question`]s that people
//! type; they differ in what a name means. [`render`] writes axioms back for people to read,
//! and lends its expressions to [`mod@write`], which writes documents.

mod document;
mod expressions;
mod frames;
mod lexer;
mod lexicon;
mod parser;
mod question;
mod render;
mod rules;
#[cfg(test)]
mod tests;
mod undeclared;
pub(super) mod write;

use horned_owl::vocab::Facet;

use super::{Kind as Entity, LoadError};

pub(super) use document::{declare, read};
pub(crate) use lexicon::Lexicon;
#[cfg(test)]
pub(crate) use lexicon::local_name;

const FACETS: [(Facet, &str); 11] = [
    (Facet::MinInclusive, ">="),
    (Facet::MinExclusive, ">"),
    (Facet::MaxInclusive, "<="),
    (Facet::MaxExclusive, "<"),
    (Facet::Length, "length"),
    (Facet::MinLength, "minLength"),
    (Facet::MaxLength, "maxLength"),
    (Facet::Pattern, "pattern"),
    (Facet::LangRange, "langRange"),
    (Facet::TotalDigits, "totalDigits"),
    (Facet::FractionDigits, "fractionDigits"),
];

/// The keywords by which questions and explanations state the extension annotations.
const EXTENSIONS: [(&str, &str); 2] = [
    ("TransitiveClosureOf", "urn:glaux:vocab#transitiveClosureOf"),
    (
        "SubPropertyOfUnionOf",
        "urn:glaux:vocab#subPropertyOfUnionOf",
    ),
];

/// What is wrong with a text, and at which byte.
#[derive(Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub error: LoadError,
}

impl Fault {
    fn new(offset: usize, cause: impl Into<String>) -> Self {
        let error = LoadError::syntax(cause);
        Self { offset, error }
    }
}

fn describe_kinds(kinds: &[Entity]) -> &'static str {
    match kinds {
        [Entity::Class] => "a class",
        [Entity::ObjectProperty] => "an object property",
        [Entity::DataProperty] => "a data property",
        [Entity::AnnotationProperty] => "an annotation property",
        [Entity::NamedIndividual] => "an individual",
        [Entity::Datatype] => "a datatype",
        [Entity::ObjectProperty, Entity::DataProperty] => "a property",
        _ => "a name",
    }
}

/// The one kind among `wanted` that an IRI has, if there is exactly one.
fn only_kind(kinds: super::Kinds, wanted: &[Entity]) -> Option<Entity> {
    let mut found = wanted.iter().filter(|&&kind| kinds.has(kind));
    found.next().copied().filter(|_| found.next().is_none())
}

/// The words that may follow an axiom's subject.
const KEYWORDS: [&str; 18] = [
    "SubClassOf",
    "SuperClassOf",
    "EquivalentTo",
    "DisjointWith",
    "DisjointUnionOf",
    "HasKey",
    "SubPropertyOf",
    "SuperPropertyOf",
    "SubPropertyChain",
    "InverseOf",
    "Domain",
    "Range",
    "Characteristics",
    "Type",
    "Types",
    "Facts",
    "SameAs",
    "DifferentFrom",
];

fn keyword(word: &str) -> Option<&'static str> {
    let word = word.strip_suffix(':').unwrap_or(word);
    let mut all = KEYWORDS
        .into_iter()
        .chain(EXTENSIONS.map(|(keyword, _)| keyword));
    all.find(|keyword| keyword.eq_ignore_ascii_case(word))
}

fn is_axiom_keyword(word: &str) -> bool {
    keyword(word).is_some_and(|keyword| keyword == word)
}
