//! A diff as JSON.

use serde::Serialize;

use super::{Comparison, Scope};
use crate::cli::report::json::Entity;
use crate::{Axiom, Changes, Lexicon, functional_syntax, signature};

#[derive(Serialize)]
pub(in crate::cli) struct ComparisonJson<'a> {
    gained: ChangesJson<'a>,
    lost: ChangesJson<'a>,
    omitted: usize,
}

#[derive(Serialize)]
struct ChangesJson<'a> {
    unsatisfiable: Vec<Entity<'a>>,
    equivalences: Vec<Vec<Entity<'a>>>,
    subsumptions: Vec<Subsumption<'a>>,
    types: Vec<Type<'a>>,
    #[serde(flatten)]
    relations: Option<Relations<'a>>,
    #[serde(flatten)]
    stated: Option<Stated<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Relations<'a> {
    links: Vec<AxiomJson<'a>>,
    properties: Vec<AxiomJson<'a>>,
    same_individuals: Vec<AxiomJson<'a>>,
    assertions: Vec<AxiomJson<'a>>,
}

#[derive(Serialize)]
struct Stated<'a> {
    axioms: Vec<AxiomJson<'a>>,
    undecided: Vec<AxiomJson<'a>>,
}

#[derive(Serialize)]
struct AxiomJson<'a> {
    axiom: String,
    functional: String,
    entities: Vec<Entity<'a>>,
}

#[derive(Serialize)]
struct Subsumption<'a> {
    subclass: Entity<'a>,
    superclass: Entity<'a>,
}

#[derive(Serialize)]
struct Type<'a> {
    individual: Entity<'a>,
    class: Entity<'a>,
}

impl Comparison {
    pub fn json(&self) -> ComparisonJson<'_> {
        ComparisonJson {
            gained: ChangesJson::new(&self.shown.gained, self.scope, &self.lexicon),
            lost: ChangesJson::new(&self.shown.lost, self.scope, &self.lexicon),
            omitted: self.omitted(),
        }
    }
}

impl<'a> ChangesJson<'a> {
    fn new(changes: &'a Changes, scope: Scope, lexicon: &'a Lexicon) -> Self {
        let axioms = |all: &'a [Axiom]| {
            Vec::from_iter(all.iter().map(|it| AxiomJson {
                axiom: lexicon.render(it),
                functional: functional_syntax(it),
                entities: Entity::all(signature(it), lexicon),
            }))
        };
        let entity = |iri: &'a String| Entity::new(iri, lexicon);
        let entities = |iris: &'a Vec<String>| Vec::from_iter(iris.iter().map(entity));
        let subsumptions = changes.subsumptions.iter().map(|(sub, sup)| Subsumption {
            subclass: entity(sub),
            superclass: entity(sup),
        });
        let types = changes.types.iter().map(|(individual, class)| Type {
            individual: entity(individual),
            class: entity(class),
        });
        Self {
            unsatisfiable: entities(&changes.unsatisfiable),
            equivalences: changes.equivalences.iter().map(entities).collect(),
            subsumptions: subsumptions.collect(),
            types: types.collect(),
            relations: (scope != Scope::Classes).then(|| Relations {
                links: axioms(&changes.links),
                properties: axioms(&changes.properties),
                same_individuals: axioms(&changes.same_individuals),
                assertions: axioms(&changes.assertions),
            }),
            stated: (scope == Scope::Axioms).then(|| Stated {
                axioms: axioms(&changes.axioms),
                undecided: axioms(&changes.undecided),
            }),
        }
    }
}
