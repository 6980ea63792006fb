//! Writing an import closure as graphs. An axiom is written whole or not at all.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};

use horned_owl::model::{
    AnnotationSubject, AnnotationValue, ArcStr, ClassExpression as Class, Component, Individual,
    Literal, ObjectPropertyExpression as Role, SubObjectPropertyExpression as SubRole,
};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::layout::Layout;
use super::{
    Chain, Definition, DomainAndRange, Edge, EquivalentNodes, Graph, Graphs, Meta, Node,
    Restriction, SYNONYMS, TYPES, Text, Value, is_prefixed, looks_like_iri,
};
use crate::monitor::Monitor;
use crate::owl::obo::names::{DEFINITION, OBO_IN_OWL};
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::write::{Annotation, Loss, Losses};
use crate::owl::{Document, Kind, Kinds, Statement, axiom_signature, declared, iri, is_logical};

/// The first graph is that of the statements; the `imported` documents follow.
pub(in crate::owl) fn write(
    out: &mut dyn Write,
    statements: &[&Statement],
    imported: &[Document],
    monitor: &Monitor,
) -> io::Result<Losses> {
    let imported = Vec::from_iter(imported.iter().map(|it| Vec::from_iter(&it.statements)));
    let documents = || std::iter::once(statements).chain(imported.iter().map(|it| &it[..]));
    let mut kinds = FxHashMap::<&str, Kinds>::default();
    let says_kinds = |it: &&&Statement| is_logical(it) || declared(&it.component).is_some();
    for statement in documents().flatten().filter(says_kinds) {
        axiom_signature(&statement.component, &mut |kind, iri| {
            kinds.entry(iri).or_default().insert(kind);
        });
    }
    let (mut losses, mut graphs) = (Losses::default(), Vec::new());
    for statements in documents() {
        let mut draft = Draft {
            kinds: &kinds,
            losses: &mut losses,
            graph: Graph::default(),
            nodes: FxHashMap::default(),
            properties: BTreeMap::new(),
        };
        for chunk in statements.chunks(4096) {
            monitor.check().map_err(io::Error::other)?;
            for statement in chunk {
                if draft.add(statement).is_none() {
                    draft.losses.leave_out(statement);
                }
            }
        }
        graphs.push(draft.finish());
    }
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let mut json = serde_json::Serializer::with_formatter(&mut out, Layout::default());
    Graphs { graphs }.serialize(&mut json)?;
    out.write_all(b"\n")?;
    out.flush().map(|()| losses)
}

/// A graph that is not yet complete.
struct Draft<'d, 'a> {
    /// Of the whole closure.
    kinds: &'d FxHashMap<&'a str, Kinds>,
    losses: &'d mut Losses,
    graph: Graph<'a>,
    /// The annotation assertions about each node.
    nodes: FxHashMap<&'a str, Vec<(&'a Annotation, &'a BTreeSet<Annotation>)>>,
    properties: BTreeMap<Text<'a>, DomainAndRange<'a>>,
}

/// An IRI, unless the reader would take it for something else.
fn id(iri: &str) -> Option<Text<'_>> {
    (iri::is_absolute(iri) && !is_prefixed(iri)).then_some(iri.into())
}

fn class(class: &Class<ArcStr>) -> Option<Text<'_>> {
    match class {
        Class::Class(name) => id(&name.0),
        _ => None,
    }
}

fn role(role: &Role<ArcStr>) -> Option<Text<'_>> {
    match role {
        Role::ObjectProperty(name) => id(&name.0),
        Role::InverseObjectProperty(_) => None,
    }
}

fn individual(individual: &Individual<ArcStr>) -> Option<Text<'_>> {
    match individual {
        Individual::Named(name) => id(&name.0),
        Individual::Anonymous(_) => None,
    }
}

fn tidy<T: Ord>(list: &mut Vec<T>) {
    list.sort_unstable();
    list.dedup();
}

fn definition<'a>(name: &'a Class<ArcStr>, body: &'a Class<ArcStr>) -> Option<Definition<'a>> {
    let Class::ObjectIntersectionOf(conjuncts) = body else {
        return None;
    };
    let mut definition = Definition {
        defined_class_id: class(name).filter(|_| !conjuncts.is_empty())?,
        ..Definition::default()
    };
    for conjunct in conjuncts {
        match conjunct {
            Class::ObjectSomeValuesFrom { ope, bce } => {
                definition.restrictions.push(Some(Restriction {
                    property_id: Some(role(ope)?),
                    filler_id: Some(class(bce)?),
                }));
            }
            _ => definition.genus_ids.push(Some(class(conjunct)?)),
        }
    }
    tidy(&mut definition.genus_ids);
    tidy(&mut definition.restrictions);
    Some(definition)
}

impl<'a> Draft<'_, 'a> {
    /// The place of the node's type in [`TYPES`].
    fn type_of(&self, iri: &str) -> Option<usize> {
        let kinds = self.kinds.get(iri)?;
        TYPES.iter().position(|it| kinds.has(it.0))
    }

    fn add(&mut self, statement: &'a Statement) -> Option<()> {
        use Component as C;
        let on = &statement.ann;
        match &statement.component {
            C::DocIRI(_) | C::Import(_) => {}
            C::OntologyID(it) => {
                self.graph.id = it.iri.as_deref().map(Text::from);
                if let Some(version) = it.viri.as_deref() {
                    self.graph.meta.get_or_insert_default().version = Some(version.into());
                }
            }
            C::OntologyAnnotation(it) => {
                let value = self.property_value(&it.0)?;
                let meta = self.graph.meta.get_or_insert_default();
                meta.basic_property_values.push(value);
            }
            C::AnnotationAssertion(it) => {
                let AnnotationSubject::IRI(subject) = &it.subject else {
                    return None;
                };
                id(subject)?;
                self.nodes.entry(subject).or_default().push((&it.ann, on));
                return Some(());
            }
            C::SubClassOf(it) => match &it.sup {
                Class::ObjectSomeValuesFrom { ope, bce } => {
                    return self.link(Kind::Class, class(&it.sub)?, role(ope)?, class(bce)?, on);
                }
                Class::ObjectAllValuesFrom { ope, bce } => {
                    let edge = self.edge(class(&it.sub)?, role(ope)?, class(bce)?, on);
                    self.property(ope)?.all_values_from_edges.push(edge);
                    return Some(());
                }
                sup => return self.relate(class(&it.sub)?, "is_a", class(sup)?, on),
            },
            C::EquivalentClasses(all) => match all.0.iter().map(class).collect::<Option<_>>() {
                Some(mut node_ids) => {
                    tidy::<Text>(&mut node_ids);
                    node_ids.get(1)?;
                    let set = EquivalentNodes {
                        representative_node_id: node_ids.first().cloned(),
                        node_ids,
                        meta: self.meta_of_axiom(on),
                    };
                    self.graph.equivalent_nodes_sets.push(set);
                    return Some(());
                }
                None => {
                    let [first, second] = &all.0[..] else {
                        return None;
                    };
                    let found = definition(first, second).or_else(|| definition(second, first));
                    self.graph.logical_definition_axioms.push(found?);
                }
            },
            C::ClassAssertion(it) => {
                return self.relate(individual(&it.i)?, "type", class(&it.ce)?, on);
            }
            C::ObjectPropertyAssertion(it) => {
                let (from, to) = (individual(&it.from)?, individual(&it.to)?);
                return match &it.ope {
                    Role::ObjectProperty(p) => {
                        self.link(Kind::NamedIndividual, from, id(&p.0)?, to, on)
                    }
                    Role::InverseObjectProperty(p) => {
                        self.link(Kind::NamedIndividual, to, id(&p.0)?, from, on)
                    }
                };
            }
            C::SubObjectPropertyOf(it) => match &it.sub {
                SubRole::ObjectPropertyExpression(sub) => {
                    return self.relate(role(sub)?, "subPropertyOf", role(&it.sup)?, on);
                }
                SubRole::ObjectPropertyChain(chain) => {
                    self.graph.property_chain_axioms.push(Chain {
                        predicate_id: role(&it.sup)?,
                        chain_predicate_ids: chain.iter().map(role).collect::<Option<_>>()?,
                        meta: None,
                    })
                }
            },
            C::InverseObjectProperties(it) => {
                let (first, second) = (id(&it.0.0)?, id(&it.1.0)?);
                let lesser = first.clone().min(second.clone());
                return self.relate(lesser, "inverseOf", first.max(second), on);
            }
            C::ObjectPropertyDomain(it) => {
                let domain = class(&it.ce)?;
                self.property(&it.ope)?.domain_class_ids.push(domain);
            }
            C::ObjectPropertyRange(it) => {
                let range = class(&it.ce)?;
                self.property(&it.ope)?.range_class_ids.push(range);
            }
            other => match declared(other)? {
                (Kind::Datatype, _) => return None,
                (_, iri) => _ = self.nodes.entry(id(iri).map(|_| &**iri)?).or_default(),
            },
        }
        self.losses.leave_out_annotations(on);
        Some(())
    }

    fn property(&mut self, property: &'a Role<ArcStr>) -> Option<&mut DomainAndRange<'a>> {
        let entry = self.properties.entry(role(property)?);
        Some(entry.or_insert_with_key(|id| DomainAndRange {
            predicate_id: id.clone(),
            ..DomainAndRange::default()
        }))
    }

    fn edge(
        &mut self,
        sub: Text<'a>,
        pred: Text<'a>,
        obj: Text<'a>,
        on: &'a BTreeSet<Annotation>,
    ) -> Edge<'a> {
        let meta = self.meta_of_axiom(on);
        Edge {
            sub,
            pred,
            obj,
            meta,
        }
    }

    /// Adds an edge, and its subject's node.
    fn relate(
        &mut self,
        sub: Text<'a>,
        pred: impl Into<Text<'a>>,
        obj: Text<'a>,
        on: &'a BTreeSet<Annotation>,
    ) -> Option<()> {
        if let Text::Borrowed(iri) = sub {
            self.nodes.entry(iri).or_default();
        }
        let edge = self.edge(sub, pred.into(), obj, on);
        self.graph.edges.push(edge);
        Some(())
    }

    /// Only the type of its subject tells `A ⊑ ∃r.B` from `r(a, b)`.
    fn link(
        &mut self,
        kind: Kind,
        sub: Text<'a>,
        pred: Text<'a>,
        obj: Text<'a>,
        on: &'a BTreeSet<Annotation>,
    ) -> Option<()> {
        let is_plain = TYPES[self.type_of(&sub)?].0 == kind && !is_reserved(&pred);
        is_plain.then(|| self.relate(sub, pred, obj, on))?
    }

    /// The text of a value, where the reader expects an IRI or not.
    fn text(&mut self, annotation: &'a Annotation, is_iri: fn(&str) -> bool) -> Option<Text<'a>> {
        let (text, is_kept) = match &annotation.av {
            AnnotationValue::IRI(iri) => (&**iri, is_iri(iri)),
            AnnotationValue::Literal(Literal::Simple { literal }) => (&**literal, !is_iri(literal)),
            AnnotationValue::Literal(literal) => (&**literal.literal(), false),
            AnnotationValue::AnonymousIndividual(_) => return None,
        };
        if !is_kept {
            self.losses.note(Loss::Value, || text.to_owned());
        }
        self.losses.leave_out_annotations(&annotation.ann);
        Some(text.into())
    }

    fn plain_value(&mut self, annotation: &'a Annotation) -> Option<Value<'a>> {
        Some(Value {
            val: Some(self.text(annotation, |_| false)?),
            ..Value::default()
        })
    }

    fn property_value(&mut self, annotation: &'a Annotation) -> Option<Value<'a>> {
        Some(Value {
            pred: Some(id(&annotation.ap.0)?),
            val: Some(self.text(annotation, looks_like_iri)?),
            ..Value::default()
        })
    }

    fn meta_of_axiom(&mut self, on: &'a BTreeSet<Annotation>) -> Option<Box<Meta<'a>>> {
        let mut meta = Meta::default();
        for it in on {
            let added = match it.ap.0.strip_prefix(OBO_IN_OWL) {
                Some("hasDbXref") => self.plain_value(it).map(|it| meta.xrefs.push(it)),
                _ => (self.property_value(it)).map(|it| meta.basic_property_values.push(it)),
            };
            self.losses
                .leave_out_annotations(added.is_none().then_some(it));
        }
        (meta != Meta::default()).then(|| Box::new(meta))
    }

    /// A definition or a synonym, with its sources.
    fn cited_value(
        &mut self,
        note: &'a Annotation,
        on: &'a BTreeSet<Annotation>,
        pred: Option<&'a str>,
    ) -> Option<Value<'a>> {
        let mut value = self.plain_value(note)?;
        value.pred = pred.map(Text::from);
        for it in on {
            let added = match (it.ap.0.strip_prefix(OBO_IN_OWL), &it.av) {
                (Some("hasDbXref"), _) => self.text(it, |_| false).map(|it| value.xrefs.push(it)),
                (Some("hasSynonymType"), AnnotationValue::IRI(_))
                    if pred.is_some() && value.synonym_type.is_none() =>
                {
                    self.text(it, |_| true)
                        .map(|it| value.synonym_type = Some(it))
                }
                _ => None,
            };
            self.losses
                .leave_out_annotations(added.is_none().then_some(it));
        }
        Some(value)
    }

    /// A second label or definition is written as any other property is.
    fn annotate(
        &mut self,
        lbl: &mut Option<Text<'a>>,
        meta: &mut Meta<'a>,
        note: &'a Annotation,
        on: &'a BTreeSet<Annotation>,
    ) -> Option<()> {
        let (property, name) = (&*note.ap.0, note.ap.0.strip_prefix(OBO_IN_OWL));
        match (name, &note.av) {
            // The `id` of a stanza only repeats the IRI.
            (Some("id"), _) => {}
            (Some("inSubset"), AnnotationValue::IRI(subset)) => meta.subsets.push(id(subset)?),
            (_, AnnotationValue::IRI(_)) => {
                meta.basic_property_values.push(self.property_value(note)?)
            }
            (Some("hasDbXref"), _) => meta.xrefs.push(self.plain_value(note)?),
            (Some(pred), _) if SYNONYMS.contains(&pred) => {
                return self
                    .cited_value(note, on, name)
                    .map(|it| meta.synonyms.push(it));
            }
            _ if property == DEFINITION && meta.definition.is_none() => {
                return self
                    .cited_value(note, on, None)
                    .map(|it| meta.definition = Some(it));
            }
            _ if property == Term::Label.iri() && lbl.is_none() => {
                *lbl = Some(self.text(note, |_| false)?)
            }
            _ if property == Term::Comment.iri() => meta.comments.push(self.text(note, |_| false)?),
            (_, AnnotationValue::Literal(it))
                if property == Term::Deprecated.iri() && it.literal() == "true" =>
            {
                meta.deprecated = Some(true);
            }
            _ => meta.basic_property_values.push(self.property_value(note)?),
        }
        self.losses.leave_out_annotations(on);
        Some(())
    }

    fn finish(mut self) -> Graph<'a> {
        let nodes = std::mem::take(&mut self.nodes).into_iter();
        let mut nodes = Vec::from_iter(nodes.map(|(iri, notes)| (self.type_of(iri), iri, notes)));
        nodes.sort_unstable_by_key(|it| (it.0.unwrap_or(TYPES.len()), it.1));
        for (place, iri, mut notes) in nodes {
            // A literal without a language comes first, and so is the node's label.
            notes.sort_unstable();
            notes.dedup();
            let (mut lbl, mut meta) = (None, Meta::default());
            for (note, on) in notes {
                let added = self.annotate(&mut lbl, &mut meta, note, on);
                self.losses
                    .leave_out_annotations(added.is_none().then_some(note));
            }
            self.graph.nodes.push(Node {
                id: iri.into(),
                lbl,
                r#type: place.map(|it| TYPES[it].1.into()),
                property_type: place.and_then(|it| TYPES[it].2).map(Text::from),
                meta: (meta != Meta::default()).then(|| Box::new(meta)),
            });
        }
        let mut graph = self.graph;
        graph.domain_range_axioms = self.properties.into_values().collect();
        for property in &mut graph.domain_range_axioms {
            tidy(&mut property.domain_class_ids);
            tidy(&mut property.range_class_ids);
            tidy(&mut property.all_values_from_edges);
        }
        (graph.meta.iter_mut()).for_each(|it| tidy(&mut it.basic_property_values));
        tidy(&mut graph.edges);
        // Of a node's edges, `is_a` comes first; those of properties come last.
        for run in graph.edges.chunk_by_mut(|a, b| a.sub == b.sub) {
            run.sort_by_key(|it| it.pred != "is_a");
        }
        (graph.edges).sort_by_key(|it| {
            ["type", "subPropertyOf", "inverseOf"]
                .iter()
                .position(|&pred| pred == it.pred)
        });
        tidy(&mut graph.equivalent_nodes_sets);
        tidy(&mut graph.logical_definition_axioms);
        tidy(&mut graph.property_chain_axioms);
        graph
    }
}
