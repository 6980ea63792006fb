//! RDF/JSON (W3C Working Group Note, 2013): `{ subject: { predicate: [ object, … ] } }`.

use std::fmt;
use std::marker::PhantomData;

use oxrdf::{BlankNode, GraphName, Literal, NamedNode, NamedOrBlankNode, Quad, Term};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::owl::LoadError;
use crate::owl::error::{Position, Result};

#[derive(Deserialize)]
struct Object {
    r#type: Type,
    value: String,
    lang: Option<String>,
    datatype: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Type {
    Uri,
    Bnode,
    #[serde(alias = "typed-literal")]
    Literal,
}

/// A JSON object in which a key may be repeated.
struct Entries<V>(Vec<(String, V)>);

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Entries<V> {
    fn deserialize<D: Deserializer<'de>>(json: D) -> std::result::Result<Self, D::Error> {
        struct Collect<V>(PhantomData<V>);

        impl<'de, V: Deserialize<'de>> Visitor<'de> for Collect<V> {
            type Value = Entries<V>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(
                self,
                mut map: A,
            ) -> std::result::Result<Self::Value, A::Error> {
                let entries = std::iter::from_fn(|| map.next_entry().transpose());
                entries.collect::<std::result::Result<_, _>>().map(Entries)
            }
        }

        json.deserialize_map(Collect(PhantomData))
    }
}

pub(super) fn triples(text: &str) -> Result<impl Iterator<Item = Quad> + use<>> {
    let subjects: Entries<Entries<Vec<Object>>> =
        serde_json::from_str(text).map_err(|error| explain_json(error, "RDF/JSON"))?;
    Ok(subjects.0.into_iter().flat_map(|(subject, predicates)| {
        let subject: NamedOrBlankNode = match subject.strip_prefix("_:") {
            Some(label) => BlankNode::new_unchecked(label).into(),
            None => NamedNode::new_unchecked(subject).into(),
        };
        let pairs = predicates.0.into_iter().flat_map(|(predicate, objects)| {
            let predicate = NamedNode::new_unchecked(predicate);
            objects.into_iter().map(move |it| (predicate.clone(), it))
        });
        pairs.map(move |(predicate, object)| {
            let graph = GraphName::DefaultGraph;
            Quad::new(subject.clone(), predicate, term(object), graph)
        })
    }))
}

fn term(object: Object) -> Term {
    let value = object.value;
    match (object.r#type, object.lang, object.datatype) {
        (Type::Uri, ..) => NamedNode::new_unchecked(value).into(),
        (Type::Bnode, ..) => {
            BlankNode::new_unchecked(value.strip_prefix("_:").unwrap_or(&value)).into()
        }
        (_, Some(tag), _) => Literal::new_language_tagged_literal_unchecked(value, tag).into(),
        (.., Some(iri)) => Literal::new_typed_literal(value, NamedNode::new_unchecked(iri)).into(),
        _ => Literal::new_simple_literal(value).into(),
    }
}

pub(in crate::owl) fn explain_json(error: serde_json::Error, syntax: &str) -> LoadError {
    let position = Position {
        line: error.line() as u64,
        column: error.column().max(1) as u64,
    };
    if error.is_eof() {
        return LoadError::truncated(format!("an {syntax} value")).at(position);
    }
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or("", |it| it.0);
    let message = &message[..message.floor_char_boundary(300)];
    LoadError::syntax(format!("this is not valid {syntax}: {message}"))
        .remedy("correct the text here")
        .at(position)
}
