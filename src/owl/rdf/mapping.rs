//! The pass over a graph that turns it into statements, with their annotations (section 3.2.2 of
//! "OWL 2 Mapping to RDF Graphs").
//!
//! Every triple states an axiom, is part of an expression or list, or is counted as left out.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use horned_owl::model::{
    Annotation, AnnotationValue, AnonymousIndividual, ArcStr, Component, Individual, Literal,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::borrowing::{LOGICAL, Usage};
use super::graph::{Graph, Node, Triple};
use crate::owl::error::quote;
use crate::owl::vocabulary::{self, Term as T};
use crate::owl::{Builder, Iri, Kind, Kinds, LoadError, LoadErrorKind, WarningKind, limits};

/// Why triples gave no axiom.
pub(super) enum Failure {
    /// They are left out, with a warning.
    Unmapped,
    /// The same, but they are about annotations, so no inference is lost.
    Inert,
    /// Loading stops.
    Error(LoadError),
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self::Error(error)
    }
}

pub(super) type Mapped<T> = Result<T, Failure>;
pub(super) type Annotations = BTreeSet<Annotation<ArcStr>>;

pub(super) struct Mapping<'a> {
    pub graph: &'a Graph,
    pub builder: &'a mut Builder,
    pub usage: &'a Usage,
    /// The triple to blame for an error.
    pub current: Option<Triple>,
    /// The triples that are annotated, each with a node that holds annotations; sorted.
    reified: Vec<(Triple, Node)>,
    /// Axioms that were annotated through a copy of their blank nodes.
    annotated_copies: FxHashSet<Component<ArcStr>>,
    /// The nodes of type `owl:Ontology`; sorted.
    ontologies: Vec<Node>,
    anonymous: FxHashMap<Node, AnonymousIndividual<ArcStr>>,
    /// The blank nodes of the expression that is being unfolded, and how many they are.
    on_path: FixedBitSet,
    depth: usize,
    /// The list cells that belong to something.
    listed_blanks: FixedBitSet,
    listed_iris: FxHashSet<Node>,
    /// How much more may be unfolded.
    budget: usize,
    /// The properties that have or are used as several kinds, with whether that may lose inferences.
    mixed: BTreeMap<Node, bool>,
}

/// Adds the graph's statements to the builder's document. An error comes with its triple.
pub(in crate::owl) fn map(
    graph: &Graph,
    usage: &Usage,
    builder: &mut Builder,
) -> Result<(), (LoadError, Option<Triple>)> {
    let headers = graph
        .triples
        .iter()
        .filter(|it| it.predicate == T::Type && it.object == T::Ontology);
    let mut mapping = Mapping {
        graph,
        builder,
        usage,
        current: None,
        reified: Vec::new(),
        annotated_copies: FxHashSet::default(),
        ontologies: headers.map(|it| it.subject).collect(),
        anonymous: FxHashMap::default(),
        on_path: FixedBitSet::with_capacity(graph.blank_count()),
        depth: 0,
        listed_blanks: FixedBitSet::with_capacity(graph.blank_count()),
        listed_iris: FxHashSet::default(),
        budget: limits::unfolded_expressions(graph.weight()),
        mixed: BTreeMap::new(),
    };
    mapping.run().map_err(|error| (error, mapping.current))
}

impl Mapping<'_> {
    fn run(&mut self) -> Result<(), LoadError> {
        let graph = self.graph;
        self.note_misspelt_terms();
        let sources = graph
            .triples
            .iter()
            .filter(|it| it.predicate == T::AnnotatedSource);
        self.reified = sources
            .filter_map(|it| Some((self.reified_by(it.subject)?, it.subject)))
            .collect();
        self.reified.sort_unstable();
        // Room that is never written costs nothing, and growing would hold the list twice.
        let _ = self
            .builder
            .draft
            .statements
            .try_reserve(graph.triples.len().saturating_sub(4 * self.reified.len()));
        let mut absent: Vec<_> = self
            .reified
            .iter()
            .map(|it| it.0)
            .filter(|it| !graph.contains(it))
            .collect();
        absent.dedup();
        for triple in absent {
            let outcome = self.state(triple, true);
            self.settle(triple, outcome)?;
        }
        let mut next_reified = 0;
        for (count, about) in graph
            .triples
            .chunk_by(|a, b| a.subject == b.subject)
            .enumerate()
        {
            if count.is_multiple_of(4096) {
                self.builder.monitor.check()?;
            }
            self.current = Some(about[0]);
            let mark = mark(about);
            let is_entity = mark.is_some_and(|mark| self.is_entity(about, mark));
            if let Some(mark) = mark {
                let outcome = self.node_axiom(about[0].subject, mark);
                self.settle(about[0], outcome)?;
                if !is_entity {
                    continue;
                }
            }
            for &triple in about {
                if mark.is_some_and(|mark| is_part_of(mark, triple)) {
                    continue;
                }
                next_reified += self.reified[next_reified..]
                    .iter()
                    .take_while(|it| it.0 < triple)
                    .count();
                let is_reified = self
                    .reified
                    .get(next_reified)
                    .is_some_and(|it| it.0 == triple);
                let outcome = self.state(triple, is_reified);
                self.settle(triple, outcome)?;
            }
        }
        self.keep_stray_lists()?;
        self.report_mixed(true);
        self.report_mixed(false);
        Ok(())
    }

    /// A predicate or a type is not always in a statement, where the builder would see it.
    fn note_misspelt_terms(&mut self) {
        if !self.builder.has_suspects() {
            return;
        }
        for triple in &self.graph.triples {
            let class = (triple.predicate == T::Type).then_some(triple.object);
            for node in class.into_iter().chain([triple.predicate]) {
                if let Ok(iri) = self.iri(node) {
                    self.builder.note_use(&iri);
                }
            }
        }
    }

    /// Whether the node was meant as a standard term, and then whether as a logical one.
    pub fn is_misspelt_logical(&self, node: Node) -> Option<bool> {
        let likely = self.builder.likely(self.builder.interner.get(node.id()?))?;
        Some(likely.is_logical)
    }

    fn report_mixed(&mut self, is_lossy: bool) {
        let mut all = self.mixed.iter().filter(|it| *it.1 == is_lossy);
        let Some((&first, _)) = all.next() else {
            return;
        };
        let first = quote(&self.graph.show(first, self.builder));
        let subject = match all.count() {
            0 => format!("{first} is"),
            more => format!("{} properties, such as {first}, are", more + 1),
        };
        let (kind, loss) = match is_lossy {
            true => (
                WarningKind::Unmapped,
                ", so what is said of one kind may not reach the other",
            ),
            false => (WarningKind::Guess, ""),
        };
        let sentence = format!(
            "{subject} declared as one kind of property and also declared or used as another; OWL \
             keeps the kinds apart{loss}"
        );
        self.builder.draft.remarks.others.push((kind, sentence));
    }

    pub fn reified_by(&self, node: Node) -> Option<Triple> {
        let subject = self
            .graph
            .only(node, T::AnnotatedSource)
            .filter(|it| !it.is_literal())?;
        let predicate = self
            .graph
            .only(node, T::AnnotatedProperty)
            .filter(|it| it.id().is_some())?;
        Some(Triple {
            subject,
            predicate,
            object: self.graph.only(node, T::AnnotatedTarget)?,
        })
    }

    /// Counts a triple that gave no axiom, and passes an error on.
    fn settle(&mut self, triple: Triple, outcome: Mapped<()>) -> Result<(), LoadError> {
        match outcome {
            Ok(()) => {}
            Err(Failure::Unmapped) => self.leave_out(triple),
            Err(Failure::Inert) => {
                let reading = "a triple about annotations has no form in OWL, and was passed over";
                let example = self.show(triple);
                self.builder.draft.remarks.forgive(reading, || example);
            }
            Err(Failure::Error(error)) => return Err(error),
        }
        Ok(())
    }

    fn show(&self, triple: Triple) -> String {
        let nodes = [triple.subject, triple.predicate, triple.object];
        nodes.map(|it| self.graph.show(it, self.builder)).join(" ")
    }

    fn leave_out(&mut self, triple: Triple) {
        let example = self
            .builder
            .draft
            .wants_example()
            .then(|| self.show(triple));
        self.builder.draft.leave_out(|| example.unwrap_or_default());
    }

    /// Adds the axiom of a triple, once for each set of annotations that it has.
    fn state(&mut self, triple: Triple, is_reified: bool) -> Mapped<()> {
        self.current = Some(triple);
        let Some(mut axiom) = self.axiom(triple)? else {
            return Ok(());
        };
        let has_blank = triple.subject.is_blank() || triple.object.is_blank();
        if !is_reified {
            if !has_blank
                || self.annotated_copies.is_empty()
                || !self.annotated_copies.contains(&axiom)
            {
                self.builder.push(axiom, Annotations::new())?;
            }
            return Ok(());
        }
        if has_blank && !self.graph.contains(&triple) {
            self.annotated_copies.insert(axiom.clone());
        }
        let mut all = SmallVec::<[Annotations; 1]>::new();
        for holder in self.holders(triple) {
            all.push(self.annotations(holder)?);
        }
        all.sort_unstable_by(|first, second| second.cmp(first));
        all.dedup();
        while let Some(mut annotations) = all.pop() {
            if let Component::OntologyAnnotation(annotation) = &mut axiom {
                annotation.0.ann = std::mem::take(&mut annotations);
            }
            if all.is_empty() {
                return Ok(self.builder.push(axiom, annotations)?);
            }
            // Mapped anew, not cloned, so that each copy is charged for.
            let Some(copy) = self.axiom(triple)? else {
                break;
            };
            self.builder
                .push(std::mem::replace(&mut axiom, copy), annotations)?;
        }
        Ok(())
    }

    /// The nodes that hold annotations of the triple.
    fn holders(&self, triple: Triple) -> SmallVec<[Node; 2]> {
        let start = self.reified.partition_point(|it| it.0 < triple);
        self.reified[start..]
            .iter()
            .take_while(|it| it.0 == triple)
            .map(|it| it.1)
            .collect()
    }

    /// The annotations on a node that stands for an axiom or an annotation.
    pub fn annotations(&mut self, node: Node) -> Mapped<Annotations> {
        let mut annotations = Annotations::new();
        let is_entity = self.kinds(node) != Kinds::default();
        let may_nest = self
            .reified
            .last()
            .is_some_and(|last| last.0.subject >= node);
        for &triple in self.graph.about(node) {
            self.charge(1)?;
            let is_structure = triple
                .predicate
                .term()
                .is_some_and(|it| it.kind() != Some(Kind::AnnotationProperty));
            let is_assertion = is_entity && self.kinds(triple.predicate).is_logical_property();
            if is_structure || is_assertion || !self.wants(triple) {
                continue;
            }
            let mut annotation = self.annotation(triple)?;
            for holder in if may_nest {
                self.holders(triple)
            } else {
                Default::default()
            } {
                annotation
                    .ann
                    .append(&mut self.within(holder, Self::annotations)?);
            }
            annotations.insert(annotation);
        }
        Ok(annotations)
    }

    pub fn wants(&self, triple: Triple) -> bool {
        let iri = |id| &**self.builder.interner.get(id);
        let datatype = self.graph.datatype(triple.object).map(iri);
        triple
            .predicate
            .id()
            .is_some_and(|id| self.builder.wants(iri(id), datatype))
    }

    pub fn annotation(
        &mut self,
        Triple {
            predicate, object, ..
        }: Triple,
    ) -> Mapped<Annotation<ArcStr>> {
        let av = match object.id() {
            Some(_) => AnnotationValue::IRI(self.iri(object)?),
            None if object.is_blank() => self.anonymous(object).into(),
            None => self.literal(object)?.into(),
        };
        Ok(Annotation {
            ap: self.iri(predicate)?.into(),
            av,
            ann: Annotations::new(),
        })
    }

    /// Unfolds a node one level down. A node that lies inside itself maps to nothing.
    pub fn within<V>(&mut self, node: Node, unfold: fn(&mut Self, Node) -> Mapped<V>) -> Mapped<V> {
        limits::check_nesting(self.depth + 1)?;
        self.charge(1)?;
        if node.is_blank() && self.on_path.put(node.index()) {
            return Err(Failure::Unmapped);
        }
        self.depth += 1;
        let value = unfold(self, node);
        self.depth -= 1;
        if node.is_blank() {
            self.on_path.remove(node.index());
        }
        value
    }

    /// Shared blank nodes are copied, which a few triples can make exponential.
    pub fn charge(&mut self, cost: usize) -> Result<(), LoadError> {
        self.budget = self.budget.checked_sub(cost).ok_or_else(|| {
            let limit = limits::unfolded_expressions(self.graph.weight());
            let cause =
                format!("shared blank nodes unfold to more than the limit of {limit} expressions");
            LoadError::new(LoadErrorKind::Limit, cause).remedy("give the shared expressions names")
        })?;
        Ok(())
    }

    pub fn list<V>(
        &mut self,
        head: Node,
        item: fn(&mut Self, Node) -> Mapped<V>,
    ) -> Mapped<Vec<V>> {
        let mut items = Vec::with_capacity(2);
        // Brent's test for a cycle: the cell that was reached at the last power of two.
        let (mut cell, mut landmark) = (head, head);
        while !self.ends_list(cell) {
            self.charge(1)?;
            self.note_listed(cell);
            let first = self.graph.only(cell, T::First).ok_or(Failure::Unmapped)?;
            items.push(item(self, first)?);
            cell = self
                .graph
                .only(cell, T::Rest)
                .filter(|&rest| rest != landmark)
                .ok_or(Failure::Unmapped)?;
            if items.len().is_power_of_two() {
                landmark = cell;
            }
        }
        Ok(items)
    }

    /// Published files end lists in `rdf:` and `owl:nil` too.
    fn ends_list(&self, cell: Node) -> bool {
        cell == T::Nil
            || self
                .iri(cell)
                .is_ok_and(|iri| vocabulary::is_reserved(&iri))
    }

    /// Returns whether the cell was known already.
    fn note_listed(&mut self, cell: Node) -> bool {
        match cell.is_blank() {
            true => self.listed_blanks.put(cell.index()),
            false => !self.listed_iris.insert(cell),
        }
    }

    /// Keeps the lists that belong to no axiom, such as those of SHACL shapes, as annotations on
    /// their cells. Only an ontology that makes properties of `rdf:first` and `rdf:rest` loses by it.
    /// The list of an expression that nothing uses says nothing, and that of a broken axiom was
    /// counted with it.
    fn keep_stray_lists(&mut self) -> Result<(), LoadError> {
        let graph = self.graph;
        for triple in graph
            .triples
            .iter()
            .filter(|it| it.predicate.term().is_some_and(takes_list))
        {
            let mut cell = Some(triple.object);
            while let Some(next) = cell.filter(|&it| !self.note_listed(it)) {
                cell = graph.only(next, T::Rest);
            }
        }
        let is_link = |it: &&Triple| it.predicate == T::First || it.predicate == T::Rest;
        for &triple in graph.triples.iter().filter(is_link) {
            let is_listed = match triple.subject.is_blank() {
                true => self.listed_blanks.contains(triple.subject.index()),
                false => self.listed_iris.contains(&triple.subject),
            };
            if is_listed {
                continue;
            }
            let outcome = match self.kinds(triple.predicate).is_logical_property() {
                true => Err(Failure::Unmapped),
                false => self.annotation_assertion(triple).and_then(|axiom| {
                    let push = |axiom| self.builder.push(axiom, Annotations::new());
                    Ok(axiom.map_or(Ok(()), push)?)
                }),
            };
            self.settle(triple, outcome)?;
        }
        Ok(())
    }

    pub fn is_ontology(&self, node: Node) -> bool {
        self.ontologies.binary_search(&node).is_ok()
    }

    pub fn kinds(&self, node: Node) -> Kinds {
        node.kinds(self.builder)
    }

    /// The kinds that the node has or borrows.
    pub fn all_kinds(&self, node: Node) -> Kinds {
        self.usage.kinds(node, self.builder)
    }

    /// Notes that the node is used as a property of this kind.
    pub fn use_as(&mut self, node: Node, kind: Kind) {
        let (own, all) = (self.kinds(node), self.all_kinds(node));
        if !all.has_rival_of(kind) {
            return;
        }
        let (has_domain, is_constrained) = (
            self.usage.with_domain.contains(node.index()),
            self.usage.constrained.contains(node.index()),
        );
        // A domain reaches every logical kind that the property has or borrows. Nothing else does.
        let is_lossy = match kind {
            Kind::AnnotationProperty => has_domain || is_constrained,
            _ if !all.has(kind) => has_domain || is_constrained,
            _ => {
                is_constrained && own.is_logical_property() && LOGICAL.iter().all(|&it| all.has(it))
            }
        };
        *self.mixed.entry(node).or_default() |= is_lossy;
    }

    pub fn iri(&self, node: Node) -> Mapped<Iri> {
        node.id()
            .map(|id| self.builder.interner.get(id).clone())
            .ok_or(Failure::Unmapped)
    }

    pub fn literal(&mut self, node: Node) -> Mapped<Literal<ArcStr>> {
        if !node.is_literal() {
            return Err(Failure::Unmapped);
        }
        self.charge(self.graph.text(node).len() / 64)?;
        Ok(self.graph.literal(node, self.builder))
    }

    pub fn anonymous(&mut self, node: Node) -> AnonymousIndividual<ArcStr> {
        self.anonymous
            .entry(node)
            .or_insert_with(|| self.builder.fresh_anonymous())
            .clone()
    }

    pub fn individual(&mut self, node: Node) -> Mapped<Individual<ArcStr>> {
        match node.is_blank() {
            true => Ok(self.anonymous(node).into()),
            false => self.iri(node).map(Into::into),
        }
    }
}

fn takes_list(predicate: T) -> bool {
    matches!(
        predicate,
        T::IntersectionOf | T::UnionOf | T::OneOf | T::WithRestrictions | T::Arguments
    ) || matches!(
        predicate,
        T::DisjointUnionOf | T::HasKey | T::PropertyChainAxiom | T::Members | T::DistinctMembers
    ) || matches!(predicate, T::Body | T::Head | T::PropertyChain)
}

/// What the node with these triples stands for, if that is an axiom, a rule or a reification: the
/// first of the predicates that make up such a thing.
fn mark(about: &[Triple]) -> Option<T> {
    about.iter().find_map(|it| match it.predicate.term()? {
        term @ (T::AnnotatedSource | T::Members | T::SourceIndividual | T::Body) => Some(term),
        T::DistinctMembers => Some(T::Members),
        T::Head => Some(T::Body),
        _ => None,
    })
}

/// Whether the triple is one of those that make up a thing with this [`mark`].
pub(super) fn is_part_of(mark: T, triple: Triple) -> bool {
    let term = match triple.predicate.term() {
        Some(T::Type) => triple.object.term(),
        predicate => predicate,
    };
    term.is_some_and(|term| {
        mark == match term {
            T::Axiom | T::Annotation | T::AnnotatedProperty | T::AnnotatedTarget => {
                T::AnnotatedSource
            }
            T::AllDifferent | T::AllDisjointClasses | T::AllDisjointProperties => T::Members,
            T::DistinctMembers => T::Members,
            T::NegativePropertyAssertion | T::AssertionProperty => T::SourceIndividual,
            T::TargetIndividual | T::TargetValue => T::SourceIndividual,
            T::Imp | T::Head => T::Body,
            term => term,
        }
    })
}
