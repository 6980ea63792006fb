//! The IRIs that OWL, RDF and SWRL reserve.

use horned_owl::vocab::Facet;

use super::Kind;

macro_rules! namespace {
    (owl) => {
        "http://www.w3.org/2002/07/owl#"
    };
    (rdf) => {
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    };
    (rdfs) => {
        "http://www.w3.org/2000/01/rdf-schema#"
    };
    (xsd) => {
        "http://www.w3.org/2001/XMLSchema#"
    };
    (swrl) => {
        "http://www.w3.org/2003/11/swrl#"
    };
}

pub(crate) const OWL: &str = namespace!(owl);
pub(crate) const RDF: &str = namespace!(rdf);
pub(crate) const RDFS: &str = namespace!(rdfs);
pub(crate) const XSD: &str = namespace!(xsd);
pub(super) const SWRL: &str = namespace!(swrl);
pub(super) const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// The namespace of the annotations that declare closures and role unions.
pub(crate) const GLAUX: &str = "urn:glaux:vocab#";
/// Gives the id by which an OBO file calls a relation, such as `part_of`.
pub(crate) const SHORTHAND: &str = "http://www.geneontology.org/formats/oboInOwl#shorthand";

/// The prefixes that a document may use without declaring them.
pub(crate) const STANDARD_PREFIXES: [(&str, &str); 5] = [
    ("owl", OWL),
    ("rdf", RDF),
    ("rdfs", RDFS),
    ("xml", XML),
    ("xsd", XSD),
];

macro_rules! terms {
    ($($prefix:ident { $($term:ident $name:literal)* })*) => {
        /// A reserved IRI. Every interner numbers these first, so a term's number is its id.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Term { $($($term,)*)* }

        impl Term {
            pub(super) const ALL: &[Term] = &[$($(Term::$term,)*)*];

            pub(crate) fn iri(self) -> &'static str {
                const IRIS: &[&str] = &[$($(concat!(namespace!($prefix), $name),)*)*];
                IRIS[self as usize]
            }
        }
    };
}

terms! {
    rdf {
        Type "type" First "first" Rest "rest" Nil "nil" List "List" Property "Property" Description "Description"
        PlainLiteral "PlainLiteral" LangString "langString" XmlLiteral "XMLLiteral" Html "HTML"
    }
    rdfs {
        RdfsClass "Class" Datatype "Datatype" Literal "Literal"
        SubClassOf "subClassOf" SubPropertyOf "subPropertyOf" Domain "domain" Range "range"
        Label "label" Comment "comment" SeeAlso "seeAlso" IsDefinedBy "isDefinedBy"
    }
    xsd {
        String "string" AnyUri "anyURI" Boolean "boolean" NonNegativeInteger "nonNegativeInteger"
    }
    owl {
        Ontology "Ontology" Imports "imports" VersionIri "versionIRI"
        Class "Class" ObjectProperty "ObjectProperty" DatatypeProperty "DatatypeProperty"
        AnnotationProperty "AnnotationProperty" NamedIndividual "NamedIndividual"
        OntologyProperty "OntologyProperty" DataRange "DataRange"
        DeprecatedClass "DeprecatedClass" DeprecatedProperty "DeprecatedProperty"
        Thing "Thing" Nothing "Nothing" Real "real" Rational "rational"
        TopObjectProperty "topObjectProperty" BottomObjectProperty "bottomObjectProperty"
        TopDataProperty "topDataProperty" BottomDataProperty "bottomDataProperty"
        Deprecated "deprecated" VersionInfo "versionInfo" PriorVersion "priorVersion"
        BackwardCompatibleWith "backwardCompatibleWith" IncompatibleWith "incompatibleWith"
        IntersectionOf "intersectionOf" UnionOf "unionOf" ComplementOf "complementOf" OneOf "oneOf"
        Restriction "Restriction" OnProperty "onProperty" OnClass "onClass"
        OnDataRange "onDataRange" SomeValuesFrom "someValuesFrom" AllValuesFrom "allValuesFrom"
        HasValue "hasValue" HasSelf "hasSelf"
        MinCardinality "minCardinality" MaxCardinality "maxCardinality" Cardinality "cardinality"
        MinQualifiedCardinality "minQualifiedCardinality"
        MaxQualifiedCardinality "maxQualifiedCardinality"
        QualifiedCardinality "qualifiedCardinality"
        DatatypeComplementOf "datatypeComplementOf" OnDatatype "onDatatype"
        WithRestrictions "withRestrictions"
        EquivalentClass "equivalentClass" DisjointWith "disjointWith"
        DisjointUnionOf "disjointUnionOf" HasKey "hasKey"
        EquivalentProperty "equivalentProperty" PropertyDisjointWith "propertyDisjointWith"
        InverseOf "inverseOf" PropertyChainAxiom "propertyChainAxiom"
        FunctionalProperty "FunctionalProperty"
        InverseFunctionalProperty "InverseFunctionalProperty"
        ReflexiveProperty "ReflexiveProperty" IrreflexiveProperty "IrreflexiveProperty"
        SymmetricProperty "SymmetricProperty" AsymmetricProperty "AsymmetricProperty"
        TransitiveProperty "TransitiveProperty"
        SameAs "sameAs" DifferentFrom "differentFrom"
        AllDifferent "AllDifferent" AllDisjointClasses "AllDisjointClasses"
        AllDisjointProperties "AllDisjointProperties"
        Members "members" DistinctMembers "distinctMembers"
        NegativePropertyAssertion "NegativePropertyAssertion" SourceIndividual "sourceIndividual"
        AssertionProperty "assertionProperty" TargetIndividual "targetIndividual"
        TargetValue "targetValue"
        Axiom "Axiom" Annotation "Annotation" AnnotatedSource "annotatedSource"
        AnnotatedProperty "annotatedProperty" AnnotatedTarget "annotatedTarget"
        SelfRestriction "SelfRestriction" PropertyChain "propertyChain"
    }
    swrl {
        Imp "Imp" Body "body" Head "head" Variable "Variable" AtomList "AtomList" Builtin "Builtin"
        ClassAtom "ClassAtom" DataRangeAtom "DataRangeAtom" BuiltinAtom "BuiltinAtom"
        IndividualPropertyAtom "IndividualPropertyAtom"
        DatavaluedPropertyAtom "DatavaluedPropertyAtom"
        SameIndividualAtom "SameIndividualAtom" DifferentIndividualsAtom "DifferentIndividualsAtom"
        ClassPredicate "classPredicate" PropertyPredicate "propertyPredicate"
        DataRangePredicate "dataRange" BuiltinPredicate "builtin"
        Argument1 "argument1" Argument2 "argument2" Arguments "arguments"
    }
}

impl Term {
    /// The kind of the built-in entity that the term names, unless it is of XML Schema.
    pub(super) fn kind(self) -> Option<Kind> {
        use Term as T;
        Some(match self {
            T::Thing | T::Nothing => Kind::Class,
            T::TopObjectProperty | T::BottomObjectProperty => Kind::ObjectProperty,
            T::TopDataProperty | T::BottomDataProperty => Kind::DataProperty,
            T::Literal | T::PlainLiteral | T::LangString | T::XmlLiteral | T::Html => {
                Kind::Datatype
            }
            T::Real | T::Rational => Kind::Datatype,
            T::Label | T::Comment | T::SeeAlso | T::IsDefinedBy => Kind::AnnotationProperty,
            T::Deprecated | T::VersionInfo | T::PriorVersion => Kind::AnnotationProperty,
            T::BackwardCompatibleWith | T::IncompatibleWith => Kind::AnnotationProperty,
            _ => return None,
        })
    }
}

/// Whether the IRI lies in a namespace of OWL, RDF, RDFS or XML Schema.
pub(crate) fn is_reserved(iri: &str) -> bool {
    iri.starts_with("http://www.w3.org/")
        && [OWL, RDF, RDFS, XSD]
            .iter()
            .any(|namespace| iri.starts_with(namespace))
}

/// The kind of the built-in entity that has this IRI.
pub(super) fn built_in_kind(iri: &str) -> Option<Kind> {
    let term = || Term::ALL.iter().find(|it| it.iri() == iri)?.kind();
    match iri.starts_with(XSD) {
        true => Some(Kind::Datatype),
        false => is_reserved(iri).then(term)?,
    }
}

/// The term that replaced this IRI of a draft of OWL or OWL 2, or of DAML+OIL.
pub(super) fn modern(iri: &str) -> Option<String> {
    const OLD: [&str; 4] = [
        OWL,
        "http://www.w3.org/2006/12/owl11#",
        "http://www.w3.org/2006/12/owl2#",
        "http://www.daml.org/2001/03/daml+oil#",
    ];
    let name = OLD
        .iter()
        .find_map(|namespace| iri.strip_prefix(namespace))?;
    let facet = Some([XSD, name].concat()).filter(|iri| facet(iri).is_some());
    let term = match name {
        "Datatype" => Term::Datatype,
        "DataProperty" => Term::DatatypeProperty,
        "AntisymmetricProperty" => Term::AsymmetricProperty,
        "FunctionalObjectProperty" | "FunctionalDataProperty" | "UniqueProperty" => {
            Term::FunctionalProperty
        }
        "UnambiguousProperty" => Term::InverseFunctionalProperty,
        "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion" => {
            Term::NegativePropertyAssertion
        }
        "subObjectPropertyOf" | "subDataPropertyOf" => Term::SubPropertyOf,
        "equivalentObjectProperty" | "equivalentDataProperty" | "samePropertyAs" => {
            Term::EquivalentProperty
        }
        "disjointObjectProperties" | "disjointDataProperties" => Term::PropertyDisjointWith,
        "objectPropertyDomain" | "dataPropertyDomain" => Term::Domain,
        "objectPropertyRange" | "dataPropertyRange" => Term::Range,
        "ObjectRestriction" | "DataRestriction" => Term::Restriction,
        "inverseObjectPropertyExpression" => Term::InverseOf,
        "dataComplementOf" => Term::DatatypeComplementOf,
        "declaredAs" => Term::Type,
        "Individual" => Term::NamedIndividual,
        "sameIndividualAs" => Term::SameAs,
        "differentIndividualFrom" => Term::DifferentFrom,
        "hasClassQ" | "valuesFrom" | "cardinalityType" => Term::OnClass,
        "minCardinalityQ" => Term::MinQualifiedCardinality,
        "maxCardinalityQ" => Term::MaxQualifiedCardinality,
        "cardinalityQ" => Term::QualifiedCardinality,
        "sameClassAs" => Term::EquivalentClass,
        "toClass" => Term::AllValuesFrom,
        "hasClass" => Term::SomeValuesFrom,
        "subject" => Term::AnnotatedSource,
        "predicate" => Term::AnnotatedProperty,
        "object" => Term::AnnotatedTarget,
        _ if iri.starts_with(OWL) => return facet,
        _ => {
            let is_named = |term: &&Term| term.iri().rsplit('#').next() == Some(name);
            let in_owl = Term::ALL
                .iter()
                .filter(is_named)
                .max_by_key(|it| it.iri().starts_with(OWL));
            // What has no successor is reported as an unknown term of OWL.
            return in_owl
                .map(|it| it.iri().to_owned())
                .or(facet)
                .or_else(|| Some([OWL, name].concat()));
        }
    };
    Some(term.iri().to_owned())
}

/// The facet that has this IRI.
pub(crate) fn facet(iri: &str) -> Option<Facet> {
    iri.parse().ok()
}
