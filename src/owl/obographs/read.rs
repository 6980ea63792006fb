//! Reading graphs. A document is the union of its graphs, under the name of the first.

use std::collections::{BTreeMap, BTreeSet};

use horned_owl::model::{
    self as m, AnnotationValue, ArcStr, ClassExpression as Class, Component, Literal,
};
use rustc_hash::FxHashMap;
use serde::de::IgnoredAny;

use super::{
    Definition, Edge, Graph, Graphs, Meta, Node, SYNONYMS, TYPES, Value, is_prefixed,
    looks_like_iri,
};
use crate::owl::error::Result;
use crate::owl::obo::names::{DEFINITION, Names, OBO, OBO_IN_OWL};
use crate::owl::text::Text;
use crate::owl::vocabulary::{Term, is_reserved};
use crate::owl::write::Annotation;
use crate::owl::{Builder, Iri, Kind, Kinds, iri, rdf};

type Annotations = BTreeSet<Annotation>;

const KEYS: &str = "id lbl meta nodes edges equivalentNodesSets logicalDefinitionAxioms \
                    domainRangeAxioms propertyChainAxioms";

pub(in crate::owl) fn read(text: &mut Text, builder: &mut Builder) -> Result<()> {
    // These files hold only part of an ontology, so none is taken for an import unasked.
    if builder.header_only {
        return Ok(());
    }
    let source = text.read_to_end()?;
    let explain = |error| rdf::explain_json(error, "OBO Graphs JSON");
    let Graphs::<Graph> { graphs } = serde_json::from_str(&source).map_err(explain)?;
    let keys: Graphs<BTreeMap<String, IgnoredAny>> =
        serde_json::from_str(&source).map_err(explain)?;
    for key in keys.graphs.iter().flat_map(BTreeMap::keys) {
        if !key.starts_with('@') && KEYS.split(' ').all(|known| known != key) {
            builder.draft.leave_out(|| key.clone());
        }
    }
    builder.add_prefix("obo", OBO);
    builder.add_prefix("oboInOwl", OBO_IN_OWL);
    let mut reader = Reader {
        builder,
        kinds: FxHashMap::default(),
    };
    reader.find_kinds(&graphs);
    graphs.iter().take(1).try_for_each(|it| reader.header(it))?;
    graphs.iter().try_for_each(|it| reader.graph(it))
}

struct Reader<'b, 'g> {
    builder: &'b mut Builder,
    /// By identifier, in all graphs.
    kinds: FxHashMap<&'g str, Kinds>,
}

fn stated_kind(node: &Node) -> Option<Kind> {
    let stated = (node.r#type.as_deref()?, node.property_type.as_deref());
    let is_it = |it: &&(_, _, Option<_>)| it.1 == stated.0 && (it.2.is_none() || it.2 == stated.1);
    TYPES.iter().find(is_it).map(|it| it.0)
}

impl<'g> Reader<'_, 'g> {
    fn is(&self, id: &str, kind: Kind) -> bool {
        self.kinds.get(id).is_some_and(|it| it.has(kind))
    }

    /// Older files give no `propertyType`, and no node for an individual that was not declared.
    fn find_kinds(&mut self, graphs: &'g [Graph]) {
        let nodes = || graphs.iter().flat_map(|it| &it.nodes);
        let edges = || graphs.iter().flat_map(|it| &it.edges);
        for (node, kind) in nodes().filter_map(|it| Some((it, stated_kind(it)?))) {
            self.kinds.entry(&node.id).or_default().insert(kind);
        }
        let mut guess = |id: &'g str, kind| {
            let kinds = self.kinds.entry(id).or_default();
            if *kinds == Kinds::default() {
                kinds.insert(kind);
            }
        };
        let mut neighbours = FxHashMap::<&str, Vec<&str>>::default();
        for edge in edges() {
            match &*edge.pred {
                "is_a" => guess(&edge.sub, Kind::Class),
                "type" => guess(&edge.sub, Kind::NamedIndividual),
                pred if pred.contains(':') => {
                    guess(pred, Kind::ObjectProperty);
                    neighbours.entry(&edge.sub).or_default().push(&edge.obj);
                    neighbours.entry(&edge.obj).or_default().push(&edge.sub);
                }
                _ => {}
            }
        }
        let metas = nodes().filter_map(|it| it.meta.as_ref());
        let values = metas.flat_map(|it| &it.basic_property_values);
        (values.filter_map(|it| it.pred.as_deref()))
            .for_each(|it| guess(it, Kind::AnnotationProperty));
        // What is linked to an individual, and has no type, is an individual too.
        let individuals = neighbours
            .keys()
            .filter(|id| self.is(id, Kind::NamedIndividual));
        let mut individuals = Vec::from_iter(individuals.copied());
        while let Some(id) = individuals.pop() {
            for other in neighbours.remove(id).unwrap_or_default() {
                if !self.kinds.contains_key(other) {
                    self.kinds
                        .entry(other)
                        .or_default()
                        .insert(Kind::NamedIndividual);
                    individuals.push(other);
                }
            }
        }
    }

    fn iri(&mut self, id: &str) -> Iri {
        if !is_prefixed(id) {
            return self.builder.iri(id);
        }
        let mut iri = String::new();
        Names::default().spell(id, &mut iri);
        self.builder.iri(&iri)
    }

    fn name<T: From<Iri>>(&mut self, id: &str) -> T {
        self.iri(id).into()
    }

    fn header(&mut self, graph: &Graph) -> Result<()> {
        let iri = graph.id.as_deref().map(|it| self.iri(it));
        let version = graph.meta.as_ref().and_then(|it| it.version.as_deref());
        let viri = version
            .filter(|it| iri.is_some() && iri::is_absolute(it))
            .map(|it| self.iri(it));
        self.builder
            .push(m::OntologyID { iri, viri }, Annotations::new())?;
        let annotations = self.annotations(graph.lbl.as_deref(), &graph.meta);
        (annotations.into_iter()).try_for_each(|it| {
            self.builder
                .push(m::OntologyAnnotation(it), Annotations::new())
        })
    }

    fn graph(&mut self, graph: &Graph) -> Result<()> {
        graph.nodes.iter().try_for_each(|it| self.node(it))?;
        for edge in &graph.edges {
            let axiom = self.edge(edge);
            let example = || format!("{} {} {}", edge.sub, edge.pred, edge.obj);
            self.state(axiom, &edge.meta, example)?;
        }
        for set in graph
            .equivalent_nodes_sets
            .iter()
            .filter(|it| it.node_ids.len() > 1)
        {
            let (ids, first) = (set.node_ids.iter(), &set.node_ids[0]);
            let is_other = |kind| self.is(first, kind) && !self.is(first, Kind::Class);
            let axiom = if is_other(Kind::NamedIndividual) {
                m::SameIndividual(ids.map(|it| self.name(it)).collect()).into()
            } else if is_other(Kind::ObjectProperty) {
                m::EquivalentObjectProperties(ids.map(|it| self.name(it)).collect()).into()
            } else {
                m::EquivalentClasses(ids.map(|it| self.name(it)).collect()).into()
            };
            self.state(Some(axiom), &set.meta, String::new)?;
        }
        for it in &graph.logical_definition_axioms {
            let axiom = self.definition(it);
            self.state(axiom, &it.meta, || {
                format!("the definition of {}", it.defined_class_id)
            })?;
        }
        for it in &graph.domain_range_axioms {
            let role: m::ObjectPropertyExpression<_> = self.name(&it.predicate_id);
            for id in &it.domain_class_ids {
                let axiom = m::ObjectPropertyDomain::new(role.clone(), self.name(id));
                self.builder.push(axiom, Annotations::new())?;
            }
            for id in &it.range_class_ids {
                let axiom = m::ObjectPropertyRange::new(role.clone(), self.name(id));
                self.builder.push(axiom, Annotations::new())?;
            }
            for edge in &it.all_values_from_edges {
                let (ope, bce) = (self.name(&edge.pred), Box::new(self.name(&edge.obj)));
                let (sub, sup) = (
                    self.name(&edge.sub),
                    Class::ObjectAllValuesFrom { ope, bce },
                );
                self.state(
                    Some(m::SubClassOf { sub, sup }.into()),
                    &edge.meta,
                    String::new,
                )?;
            }
        }
        for it in &graph.property_chain_axioms {
            let chain = Vec::from_iter(it.chain_predicate_ids.iter().map(|it| self.name(it)));
            let sub = (!chain.is_empty()).then(|| Builder::chain(chain));
            let sup = self.name(&it.predicate_id);
            let axiom = sub.map(|sub| m::SubObjectPropertyOf { sub, sup }.into());
            self.state(axiom, &it.meta, || {
                format!("an empty chain for {}", it.predicate_id)
            })?;
        }
        Ok(())
    }

    /// Adds the axiom, or notes that an entry gave none.
    fn state(
        &mut self,
        axiom: Option<Component<ArcStr>>,
        meta: &Option<Box<Meta>>,
        example: impl FnOnce() -> String,
    ) -> Result<()> {
        let Some(axiom) = axiom else {
            self.builder.draft.leave_out(example);
            return Ok(());
        };
        let on = Annotations::from_iter(self.annotations(None, meta));
        self.builder.push(axiom, on)
    }

    fn node(&mut self, node: &Node) -> Result<()> {
        let subject = self.iri(&node.id);
        let is_property = node.r#type.as_deref() == Some("PROPERTY");
        let used = [Kind::ObjectProperty, Kind::AnnotationProperty].into_iter();
        let mut used = used.filter(|&kind| is_property && self.is(&node.id, kind));
        if let Some(kind) = stated_kind(node).or(used.next()) {
            self.builder
                .push(kind.declaration(subject.clone()), Annotations::new())?;
        }
        for mut ann in self.annotations(node.lbl.as_deref(), &node.meta) {
            let on = std::mem::take(&mut ann.ann);
            self.builder
                .push(m::AnnotationAssertion::new((&subject).into(), ann), on)?;
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Edge) -> Option<Component<ArcStr>> {
        let (sub, obj) = (self.iri(&edge.sub), self.iri(&edge.obj));
        let is = |kind| self.is(&edge.sub, kind);
        let is_only = |kind| is(kind) && !is(Kind::ObjectProperty);
        Some(match &*edge.pred {
            "subPropertyOf" if is_only(Kind::DataProperty) => m::SubDataPropertyOf {
                sub: sub.into(),
                sup: obj.into(),
            }
            .into(),
            "subPropertyOf" if is_only(Kind::AnnotationProperty) => m::SubAnnotationPropertyOf {
                sub: sub.into(),
                sup: obj.into(),
            }
            .into(),
            "subPropertyOf" => {
                let sub = m::ObjectPropertyExpression::from(sub).into();
                m::SubObjectPropertyOf {
                    sub,
                    sup: obj.into(),
                }
                .into()
            }
            "is_a" => m::SubClassOf {
                sub: sub.into(),
                sup: obj.into(),
            }
            .into(),
            "inverseOf" => m::InverseObjectProperties(sub.into(), obj.into()).into(),
            "type" => m::ClassAssertion::new(obj.into(), sub.into()).into(),
            pred => {
                let is_individual = is(Kind::NamedIndividual) && !is(Kind::Class);
                let is_annotation = self.is(pred, Kind::AnnotationProperty);
                let property = self.iri(pred);
                if is_annotation {
                    m::AnnotationAssertion::new(sub.into(), annotation(property, obj.into())).into()
                } else if !pred.contains(':') || is_reserved(&property) {
                    return None;
                } else if is_individual {
                    m::ObjectPropertyAssertion::new(property.into(), sub.into(), obj.into()).into()
                } else {
                    let (ope, bce) = (property.into(), Box::new(obj.into()));
                    m::SubClassOf {
                        sub: sub.into(),
                        sup: Class::ObjectSomeValuesFrom { ope, bce },
                    }
                    .into()
                }
            }
        })
    }

    /// Without one of its conjuncts, a definition would be false.
    fn definition(&mut self, definition: &Definition) -> Option<Component<ArcStr>> {
        let mut conjuncts = Vec::new();
        for genus in &definition.genus_ids {
            conjuncts.push(self.name(genus.as_ref()?));
        }
        for it in &definition.restrictions {
            let ope = self.name(it.as_ref()?.property_id.as_ref()?);
            let bce = Box::new(self.name(it.as_ref()?.filler_id.as_ref()?));
            conjuncts.push(Class::ObjectSomeValuesFrom { ope, bce });
        }
        let body = match conjuncts.len() {
            0 | 1 => conjuncts.pop()?,
            _ => Class::ObjectIntersectionOf(conjuncts),
        };
        Some(m::EquivalentClasses(vec![self.name(&definition.defined_class_id), body]).into())
    }

    fn obo_property(&mut self, name: &str) -> Iri {
        self.builder.joined(OBO_IN_OWL, name)
    }

    fn annotations(&mut self, label: Option<&str>, meta: &Option<Box<Meta>>) -> Vec<Annotation> {
        let term = |it| self.builder.term(it);
        let mut all = Vec::from_iter(label.map(|it| annotation(term(Term::Label), string(it))));
        let Some(meta) = meta else {
            return all;
        };
        all.extend(
            meta.comments
                .iter()
                .map(|it| annotation(term(Term::Comment), string(it))),
        );
        if meta.deprecated == Some(true) {
            let truth = Builder::typed_literal("true".to_owned(), term(Term::Boolean));
            all.push(annotation(term(Term::Deprecated), truth.into()));
        }
        if let Some(it) = &meta.definition {
            let property = self.builder.iri(DEFINITION);
            all.push(self.value(property, it, false));
        }
        for id in &meta.subsets {
            all.push(annotation(self.obo_property("inSubset"), self.name(id)));
        }
        for it in &meta.synonyms {
            let pred = it.pred.as_deref().filter(|it| SYNONYMS.contains(it));
            let property = self.obo_property(pred.unwrap_or("hasRelatedSynonym"));
            all.push(self.value(property, it, false));
        }
        for it in &meta.xrefs {
            let property = self.obo_property("hasDbXref");
            all.push(self.value(property, it, false));
        }
        for it in &meta.basic_property_values {
            let property = it.pred.as_deref().map(|pred| self.iri(pred));
            all.extend(property.map(|property| self.value(property, it, true)));
        }
        all
    }

    fn value(&mut self, property: Iri, value: &Value, may_be_iri: bool) -> Annotation {
        let text = value.val.as_deref().unwrap_or_default();
        let mut found = match may_be_iri && looks_like_iri(text) {
            true => annotation(property, self.name(text)),
            false => annotation(property, string(text)),
        };
        found
            .ann
            .extend(self.annotations(value.lbl.as_deref(), &value.meta));
        for xref in &value.xrefs {
            (found.ann).insert(annotation(self.obo_property("hasDbXref"), string(xref)));
        }
        if let Some(id) = &value.synonym_type {
            (found.ann).insert(annotation(
                self.obo_property("hasSynonymType"),
                self.name(id),
            ));
        }
        found
    }
}

fn string(text: &str) -> AnnotationValue<ArcStr> {
    let literal = text.to_owned();
    Literal::Simple { literal }.into()
}

fn annotation(property: Iri, av: AnnotationValue<ArcStr>) -> Annotation {
    Annotation {
        ap: property.into(),
        av,
        ann: Annotations::new(),
    }
}
