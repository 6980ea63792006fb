//! What `page.js` reads. A number stands for an entity or a node, by its place in the list of all.

use rustc_hash::FxHashMap;
use serde::Serialize;

#[derive(Debug, Default, Serialize)]
pub(super) struct Data {
    pub title: String,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub namespaces: Vec<String>,
    #[serde(skip)]
    pub namespace_places: FxHashMap<String, usize>,
    pub entities: Vec<Entity>,
    pub nodes: Vec<Node>,
    pub unsatisfiable: Vec<usize>,
    pub shared: Vec<Shared>,
    pub cases: Vec<Case>,
    pub changes: Vec<Change>,
}

impl Data {
    pub fn namespace(&mut self, start: &str) -> usize {
        if !self.namespace_places.contains_key(start) {
            (self.namespace_places).insert(start.to_owned(), self.namespaces.len());
            self.namespaces.push(start.to_owned());
        }
        self.namespace_places[start]
    }
}

/// Its title, its identifier if that is another, and its IRI as a namespace and the rest.
#[derive(Debug, Serialize)]
pub(super) struct Entity(pub String, pub String, pub usize, pub String);

/// Equivalent entities, and for each parent twice its number, plus 1 if the link is inferred.
#[derive(Debug, Serialize)]
pub(super) struct Node(pub Vec<usize>, pub Vec<usize>);

/// Its heading, whether it was gained, and its parts.
#[derive(Debug, Serialize)]
pub(super) struct Change(pub &'static str, pub bool, pub Vec<Part>);

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Part {
    Text(String),
    Entity(usize),
}

/// A piece of an axiom: its text, the entity that it names, and whether it is marked.
#[derive(Debug, Serialize)]
pub(super) struct Span(pub String, pub Option<usize>, pub bool);

/// An axiom or a path, and where it is stated.
#[derive(Debug, Serialize)]
pub(super) struct Step {
    pub spans: Vec<Span>,
    pub place: String,
}

#[derive(Debug, Serialize)]
pub(super) struct Shared {
    pub step: Step,
    pub roots: usize,
    pub classes: usize,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct Case {
    pub heading: String,
    /// The class, if it is a root cause.
    pub root: Option<usize>,
    pub dependants: Vec<usize>,
    pub justifications: Vec<Justification>,
    pub repairs: Vec<Repair>,
    /// Each heading with its lines, and their depths.
    pub sections: Vec<(String, Vec<(usize, String)>)>,
}

#[derive(Debug, Serialize)]
pub(super) struct Justification {
    pub steps: Vec<Step>,
    pub minimal: bool,
}

#[derive(Debug, Serialize)]
pub(super) struct Repair {
    pub steps: Vec<Step>,
    pub lost: usize,
    pub mended: usize,
}
