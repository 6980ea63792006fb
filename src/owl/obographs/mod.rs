//! OBO Graphs JSON, which holds the part of OWL that most OBO ontologies use: nodes with their
//! annotations, edges, and four kinds of axiom. These types are its schema.

mod layout;
mod read;
mod write;

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize};

pub(super) use read::read;
pub(super) use write::write;

type Text<'a> = Cow<'a, str>;

/// A list that may be `null`.
fn list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(json: D) -> Result<Vec<T>, D::Error> {
    Option::deserialize(json).map(Option::unwrap_or_default)
}

/// Defines objects with `required` fields, `optional` ones and `lists`; what is empty is not written.
macro_rules! objects {
    ($($(#[$doc:meta])* $name:ident {
        $(required { $($(#[$attribute:meta])* $required:ident: $required_type:ty,)* })?
        $(optional { $($optional:ident: $optional_type:ty,)* })?
        $(lists { $($list:ident: $item:ty,)* })?
        $(last { $($last:ident: $last_type:ty,)* })?
    })*) => {$(
        $(#[$doc])*
        #[derive(Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "camelCase", bound(deserialize = "'de: 'a"))]
        struct $name<'a> {
            $($($(#[$attribute])* $required: $required_type,)*)?
            $($(
                #[serde(default, skip_serializing_if = "Option::is_none")]
                $optional: Option<$optional_type>,
            )*)?
            $($(
                #[serde(default, deserialize_with = "list", skip_serializing_if = "Vec::is_empty")]
                $list: Vec<$item>,
            )*)?
            $($(
                #[serde(default, skip_serializing_if = "Option::is_none")]
                $last: Option<$last_type>,
            )*)?
        }
    )*};
}

objects! {
    Node {
        required { #[serde(borrow)] id: Text<'a>, }
        optional { lbl: Text<'a>, r#type: Text<'a>, property_type: Text<'a>, meta: Box<Meta<'a>>, }
    }
    /// The annotations of a graph, a node, an axiom or an annotation.
    Meta {
        optional { definition: Value<'a>, }
        lists {
            comments: Text<'a>, subsets: Text<'a>, synonyms: Value<'a>, xrefs: Value<'a>,
            basic_property_values: Value<'a>,
        }
        last { version: Text<'a>, deprecated: bool, }
    }
    /// A definition, a synonym, a cross-reference, or the value of any other property.
    Value {
        optional { synonym_type: Text<'a>, pred: Text<'a>, val: Text<'a>, lbl: Text<'a>, }
        lists { xrefs: Text<'a>, }
        last { meta: Box<Meta<'a>>, }
    }
    Edge {
        required {
            #[serde(borrow, alias = "subj")] sub: Text<'a>,
            #[serde(borrow)] pred: Text<'a>,
            #[serde(borrow)] obj: Text<'a>,
        }
        optional { meta: Box<Meta<'a>>, }
    }
    EquivalentNodes {
        optional { representative_node_id: Text<'a>, }
        lists { node_ids: Text<'a>, }
        last { meta: Box<Meta<'a>>, }
    }
    /// `A ≡ B ⊓ … ⊓ ∃r.C ⊓ …`. Some writers put `null` for a conjunct that they cannot hold.
    Definition {
        required { defined_class_id: Text<'a>, }
        lists { genus_ids: Option<Text<'a>>, restrictions: Option<Restriction<'a>>, }
        last { meta: Box<Meta<'a>>, }
    }
    Restriction {
        optional { property_id: Text<'a>, filler_id: Text<'a>, }
    }
    DomainAndRange {
        required { predicate_id: Text<'a>, }
        lists {
            domain_class_ids: Text<'a>, range_class_ids: Text<'a>, all_values_from_edges: Edge<'a>,
        }
    }
    Chain {
        required { predicate_id: Text<'a>, }
        lists { chain_predicate_ids: Text<'a>, }
        last { meta: Box<Meta<'a>>, }
    }
    /// One ontology.
    Graph {
        optional { id: Text<'a>, lbl: Text<'a>, meta: Box<Meta<'a>>, }
        lists {
            nodes: Node<'a>, edges: Edge<'a>, equivalent_nodes_sets: EquivalentNodes<'a>,
            logical_definition_axioms: Definition<'a>, domain_range_axioms: DomainAndRange<'a>,
            property_chain_axioms: Chain<'a>,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Graphs<G> {
    graphs: Vec<G>,
}

/// The values of `type` and `propertyType`, by the kind of entity. A node has only one, so of an
/// IRI's kinds the first here counts.
const TYPES: [(super::Kind, &str, Option<&str>); 5] = [
    (super::Kind::Class, "CLASS", None),
    (super::Kind::ObjectProperty, "PROPERTY", Some("OBJECT")),
    (super::Kind::DataProperty, "PROPERTY", Some("DATA")),
    (super::Kind::NamedIndividual, "INDIVIDUAL", None),
    (
        super::Kind::AnnotationProperty,
        "PROPERTY",
        Some("ANNOTATION"),
    ),
];

/// The values of a synonym's `pred`, which are names in the namespace `oboInOwl`.
const SYNONYMS: [&str; 4] = [
    "hasBroadSynonym",
    "hasExactSynonym",
    "hasNarrowSynonym",
    "hasRelatedSynonym",
];

/// The format does not tell a text from an IRI, so a value counts as an IRI if it looks like one.
fn looks_like_iri(value: &str) -> bool {
    super::obo::names::is_url(value) && !value.contains(char::is_whitespace)
}

/// Whether the identifier is one such as `GO:0008150` or `owl:Thing`, and no IRI.
fn is_prefixed(id: &str) -> bool {
    id.split_once(':').is_some_and(|(prefix, local)| {
        let is_standard = super::vocabulary::STANDARD_PREFIXES
            .iter()
            .any(|it| it.0 == prefix);
        !local.starts_with("//") && (is_standard || prefix.contains(char::is_uppercase))
    })
}
