//! Functional syntax and OWL/XML: two spellings of the tree in the OWL 2 Structural Specification.
//!
//! Each has a lexer that feeds one [`grammar`], and a writer that is fed by one [`walk`].

pub(super) mod functional;
mod grammar;
pub(super) mod owl_xml;
pub(super) mod walk;

use super::Kind;

macro_rules! keywords {
    ($($name:ident)*) => {
        /// The name of a constructor, which both syntaxes spell alike.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Keyword { $($name),* }

        impl Keyword {
            pub fn name(self) -> &'static str {
                [$(stringify!($name)),*][self as usize]
            }

            fn parse(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => None,
                }
            }

            fn all() -> &'static [Self] {
                &[$(Self::$name),*]
            }
        }
    };
}

keywords! {
    Class ObjectProperty DataProperty AnnotationProperty NamedIndividual Datatype
    Prefix Ontology Import Declaration Annotation
    ObjectInverseOf ObjectPropertyChain
    ObjectIntersectionOf ObjectUnionOf ObjectComplementOf ObjectOneOf
    ObjectSomeValuesFrom ObjectAllValuesFrom ObjectHasValue ObjectHasSelf
    ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality
    DataSomeValuesFrom DataAllValuesFrom DataHasValue
    DataMinCardinality DataMaxCardinality DataExactCardinality
    DataIntersectionOf DataUnionOf DataComplementOf DataOneOf DatatypeRestriction FacetRestriction
    SubClassOf EquivalentClasses DisjointClasses DisjointUnion
    SubObjectPropertyOf EquivalentObjectProperties DisjointObjectProperties InverseObjectProperties
    ObjectPropertyDomain ObjectPropertyRange
    FunctionalObjectProperty InverseFunctionalObjectProperty
    ReflexiveObjectProperty IrreflexiveObjectProperty
    SymmetricObjectProperty AsymmetricObjectProperty TransitiveObjectProperty
    SubDataPropertyOf EquivalentDataProperties DisjointDataProperties
    DataPropertyDomain DataPropertyRange FunctionalDataProperty DatatypeDefinition HasKey
    SameIndividual DifferentIndividuals ClassAssertion
    ObjectPropertyAssertion NegativeObjectPropertyAssertion
    DataPropertyAssertion NegativeDataPropertyAssertion
    AnnotationAssertion SubAnnotationPropertyOf AnnotationPropertyDomain AnnotationPropertyRange
    DLSafeRule Body Head Variable ClassAtom DataRangeAtom ObjectPropertyAtom DataPropertyAtom
    BuiltInAtom SameIndividualAtom DifferentIndividualsAtom
}

const ENTITIES: [(Keyword, Kind); 6] = [
    (Keyword::AnnotationProperty, Kind::AnnotationProperty),
    (Keyword::Datatype, Kind::Datatype),
    (Keyword::ObjectProperty, Kind::ObjectProperty),
    (Keyword::DataProperty, Kind::DataProperty),
    (Keyword::Class, Kind::Class),
    (Keyword::NamedIndividual, Kind::NamedIndividual),
];

impl Keyword {
    pub fn of(kind: Kind) -> Self {
        ENTITIES[kind as usize].0
    }

    fn kind(self) -> Option<Kind> {
        ENTITIES.iter().find(|it| it.0 == self).map(|it| it.1)
    }

    fn is_cardinality(self) -> bool {
        use Keyword as K;
        matches!(
            self,
            K::ObjectMinCardinality | K::ObjectMaxCardinality | K::ObjectExactCardinality
        ) || matches!(
            self,
            K::DataMinCardinality | K::DataMaxCardinality | K::DataExactCardinality
        )
    }

    /// The error for a name that is no keyword, with the keyword that it most resembles.
    fn unknown(name: &str) -> super::LoadError {
        let error = super::LoadError::syntax(format!(
            "{} is not part of OWL 2",
            super::error::quote(name)
        ));
        let start = &name[..name.floor_char_boundary(64)];
        let distances = Self::all()
            .iter()
            .map(|it| (strsim::levenshtein(start, it.name()), it.name()));
        match distances
            .min()
            .filter(|&(distance, _)| distance <= 3 && distance < name.len() / 2)
        {
            Some((_, nearest)) => error.remedy(format!("did you mean `{nearest}`?")),
            None => error.remedy("correct or remove it"),
        }
    }
}
