//! What every reader fills: the statements of one document, over names that a whole load shares.

use std::collections::BTreeSet;
use std::sync::Arc;

use horned_owl::model::{
    self as m, Annotation, AnnotationValue, AnonymousIndividual, ArcStr, Atom, ClassExpression,
    Component, DArgument, DataRange, IArgument, Individual, Literal, ObjectPropertyExpression,
    SubObjectPropertyExpression,
};
use rustc_hash::FxHashMap;

use super::error::{Result, quote};
use super::misspelling::{self, Likely};
use super::remarks::Remarks;
use super::respelling::respell;
use super::text::Text;
use super::vocabulary::{self, GLAUX, STANDARD_PREFIXES, Term, XSD};
use super::{
    Annotations, Interner, Iri, Kind, Kinds, LoadError, LoadErrorKind, Sink, Statement, iri,
    signature,
};
use crate::monitor::Monitor;

/// How many statements are read between looks at the monitor, and go to a sink together. Few
/// enough that the memory of one batch is soon used again.
const BATCH: usize = 512;

/// The state of a load, with the document that is being read.
pub(crate) struct Builder {
    pub(super) interner: Interner,
    pub(super) monitor: Monitor,
    pub(super) annotations: Annotations,
    pub(super) draft: Draft,
    pub(super) sink: Option<Arc<dyn Sink>>,
    /// Readers may stop once they know the ontology's IRIs.
    pub(super) header_only: bool,
    /// By IRI id; as long as its last entry that is not empty.
    kinds: Vec<Kinds>,
    /// The IRIs that look like misspelt standard terms, among those whose id is below `proofread`.
    suspects: FxHashMap<Iri, Likely>,
    proofread: u32,
    /// Anonymous individuals are renamed to this stem and a number, to keep documents apart.
    anonymous_stem: &'static str,
    anonymous_count: usize,
    scratch: String,
}

/// A document that is not yet complete.
#[derive(Default)]
pub(super) struct Draft {
    /// The IRI that relative references start from.
    pub base: String,
    pub id: m::OntologyID<ArcStr>,
    pub imports: Vec<Iri>,
    pub prefixes: Vec<(String, String)>,
    /// Those that no sink has taken. The document's first is a placeholder for `id`.
    pub statements: Vec<Statement>,
    /// The line at which each of them starts, or 0; and that of the next. A sink gets none.
    pub lines: Vec<u32>,
    pub line: u32,
    /// How many triples or clauses map to no axiom, and the first few.
    pub unmapped: usize,
    pub unmapped_examples: Vec<String>,
    pub remarks: Remarks,
    /// The first axiom that was made of a disjointness of one class.
    pub lone_disjoint: Option<Statement>,
    prefix_index: FxHashMap<String, usize>,
    /// Its entry for the empty name. An empty `String` points nowhere, which makes `memcmp` very slow.
    default_prefix: Option<usize>,
    anonymous: FxHashMap<String, AnonymousIndividual<ArcStr>>,
}

impl Draft {
    pub fn new(base: String) -> Self {
        Self {
            base,
            statements: vec![m::OntologyID::default().into()],
            lines: vec![0],
            ..Self::default()
        }
    }

    pub fn leave_out(&mut self, example: impl FnOnce() -> String) {
        self.unmapped += 1;
        if self.wants_example() {
            self.unmapped_examples.push(example());
        }
    }

    fn namespace(&self, prefix: &str) -> Option<&str> {
        let index = match prefix.len() {
            0 => self.default_prefix?,
            _ => *self.prefix_index.get(prefix)?,
        };
        Some(&self.prefixes[index].1)
    }

    pub fn wants_example(&self) -> bool {
        self.unmapped_examples.len() < 3
    }
}

impl Builder {
    pub(super) fn new(annotations: Annotations, stem: &'static str, monitor: &Monitor) -> Self {
        let mut builder = Self {
            interner: Interner::default(),
            monitor: monitor.clone(),
            annotations,
            draft: Draft::new(String::new()),
            sink: None,
            header_only: false,
            kinds: Vec::new(),
            suspects: FxHashMap::default(),
            proofread: Term::ALL.len() as u32,
            anonymous_stem: stem,
            anonymous_count: 0,
            scratch: String::new(),
        };
        for &term in Term::ALL {
            if let Some(kind) = term.kind() {
                builder.note_kind_of(term as u32, kind);
            }
        }
        builder
    }

    pub(crate) fn iri(&mut self, text: &str) -> Iri {
        self.interner.iri(text)
    }

    pub(crate) fn term(&self, term: Term) -> Iri {
        self.interner.get(term as u32).clone()
    }

    /// The IRI that is spelt `start` and then `end`.
    pub(super) fn joined(&mut self, start: &str, end: &str) -> Iri {
        self.scratch.clear();
        self.scratch.extend([start, end]);
        self.interner.iri(&self.scratch)
    }

    /// Declares a prefix, whose `name` has no colon. A later declaration replaces an earlier one.
    pub(crate) fn add_prefix(&mut self, name: &str, expansion: &str) {
        let Draft {
            prefixes,
            prefix_index,
            ..
        } = &mut self.draft;
        let index = *prefix_index
            .entry(name.to_owned())
            .or_insert(prefixes.len());
        let prefix = (name.to_owned(), expansion.to_owned());
        match prefixes.get_mut(index) {
            Some(earlier) => *earlier = prefix,
            None => prefixes.push(prefix),
        }
        if name.is_empty() {
            self.draft.default_prefix = Some(index);
        }
    }

    /// What the document declares the prefix as.
    pub(super) fn namespace(&self, prefix: &str) -> Option<&str> {
        self.draft.namespace(prefix)
    }

    /// The IRI of `prefix:local`. The standard prefixes need no declaration.
    pub(crate) fn expand(&mut self, prefix: &str, local: &str) -> Result<Iri> {
        let standard = || STANDARD_PREFIXES.iter().find(|(name, _)| *name == prefix);
        let expansion =
            (self.draft.namespace(prefix)).or_else(|| standard().map(|&(_, expansion)| expansion));
        let Some(expansion) = expansion else {
            let name = quote(&format!("{prefix}:{local}"));
            return Err(
                LoadError::syntax(format!("the prefix of {name} is not declared"))
                    .remedy("declare it at the top of the file, or write the IRI in full"),
            );
        };
        self.scratch.clear();
        self.scratch.extend([expansion, local]);
        Ok(self.interner.iri(&self.scratch))
    }

    /// The anonymous individual that this document calls `label`.
    pub(crate) fn anonymous(&mut self, label: &str) -> AnonymousIndividual<ArcStr> {
        let label = label.strip_prefix("_:").unwrap_or(label);
        if let Some(individual) = self.draft.anonymous.get(label) {
            return individual.clone();
        }
        let individual = self.fresh_anonymous();
        self.draft
            .anonymous
            .insert(label.to_owned(), individual.clone());
        individual
    }

    pub(super) fn fresh_anonymous(&mut self) -> AnonymousIndividual<ArcStr> {
        self.anonymous_count += 1;
        AnonymousIndividual(format!("{}{}", self.anonymous_stem, self.anonymous_count).into())
    }

    /// Records that the IRI names an entity of this kind, for the documents that must be told.
    pub(crate) fn note_kind(&mut self, iri: &str, kind: Kind) {
        let id = self.interner.id(iri);
        self.note_kind_of(id, kind);
    }

    pub(super) fn note_kind_of(&mut self, id: u32, kind: Kind) {
        if self.kinds.len() <= id as usize {
            self.kinds.resize(id as usize + 1, Kinds::default());
        }
        self.kinds[id as usize].insert(kind);
    }

    /// What the IRI is known to name: built in, or noted for any document of the import closure.
    pub(crate) fn kinds(&mut self, iri: &str) -> Kinds {
        let id = self.interner.id(iri);
        self.kinds_of(id)
    }

    /// No kind has been noted for this id or a later one.
    pub(super) fn noted(&self) -> u32 {
        self.kinds.len() as u32
    }

    pub(super) fn kinds_of(&self, id: u32) -> Kinds {
        let mut kinds = self.kinds.get(id as usize).copied().unwrap_or_default();
        if kinds == Kinds::default() && self.interner.get(id).starts_with(XSD) {
            kinds.insert(Kind::Datatype);
        }
        kinds
    }

    /// Whether any IRI so far looks like a misspelt standard term.
    pub(super) fn has_suspects(&mut self) -> bool {
        while self.proofread < self.interner.count() {
            let iri = self.interner.get(self.proofread);
            if let Some(likely) = misspelling::likely(iri) {
                self.suspects.insert(iri.clone(), likely);
            }
            self.proofread += 1;
        }
        !self.suspects.is_empty()
    }

    /// What the IRI was meant as, if [`Self::has_suspects`] found it misspelt.
    pub(super) fn likely(&self, iri: &Iri) -> Option<Likely> {
        self.suspects.get(iri).copied()
    }

    /// Notes that the document uses the IRI as an entity or a predicate, and does not just link to it.
    pub(super) fn note_use(&mut self, iri: &Iri) {
        if let Some(likely) = self.likely(iri) {
            self.draft.remarks.misspelt.insert(iri.clone(), likely);
        }
    }

    /// The IRI with `%20` for each space, which is how the OWL API reads RDF/XML.
    pub(super) fn without_spaces(&mut self, iri: Iri) -> Iri {
        if !self.interner.has_space(&iri) {
            return iri;
        }
        let reading = "a space in an IRI was read as `%20`";
        self.draft.remarks.forgive(reading, || iri.to_string());
        self.iri(&iri.trim_matches(' ').replace(' ', "%20"))
    }

    /// Whether annotations are wanted that have this property, and a value of this datatype.
    pub(super) fn wants(&self, property: &str, datatype: Option<&str>) -> bool {
        self.annotations == Annotations::All
            || property == Term::Label.iri()
            || property == vocabulary::SHORTHAND
            || property.starts_with(GLAUX)
            || datatype.is_some_and(|iri| iri != Term::AnyUri.iri() && vocabulary::is_reserved(iri))
    }

    pub(super) fn keeps(&self, annotation: &Annotation<ArcStr>) -> bool {
        let datatype = match &annotation.av {
            AnnotationValue::Literal(Literal::Datatype { datatype_iri, .. }) => {
                Some(&**datatype_iri)
            }
            _ => None,
        };
        self.wants(&annotation.ap, datatype)
    }

    /// Adds a statement, header or import to the document, without the annotations that are not
    /// wanted. Fails only when the load is interrupted.
    pub(crate) fn push(
        &mut self,
        component: impl Into<Component<ArcStr>>,
        mut ann: BTreeSet<Annotation<ArcStr>>,
    ) -> Result<()> {
        let mut component = component.into();
        if let Component::DisjointClasses(m::DisjointClasses(all)) = &mut component
            && all.len() == 1
        {
            // OWL has no such axiom. The OWL API keeps operands in a set, so to it this is
            // `DisjointClasses(A A)`.
            all.push(self.term(Term::Thing).into());
            let first = &mut self.draft.lone_disjoint;
            first.get_or_insert_with(|| component.clone().into());
        }
        if self.has_suspects() {
            let statement = Statement { component, ann };
            signature(&statement, &mut |_, iri| self.note_use(iri));
            Statement { component, ann } = statement;
        }
        match &component {
            Component::OntologyID(id) => {
                self.draft.id = id.clone();
                return Ok(());
            }
            Component::DatatypeDefinition(it) if has_literal_of(&it.range, &it.kind) => {
                let reading =
                    "a datatype is defined by its own literals, which were read as strings";
                self.draft
                    .remarks
                    .forgive(reading, || it.kind.0.to_string());
            }
            Component::Import(import) => self.draft.imports.push(import.0.clone()),
            Component::AnnotationAssertion(m::AnnotationAssertion { ann, .. })
            | Component::OntologyAnnotation(m::OntologyAnnotation(ann))
                if !self.keeps(ann) =>
            {
                return Ok(());
            }
            _ => {}
        }
        if self.annotations != Annotations::All && !ann.is_empty() {
            ann.retain(|it| self.keeps(it));
            // An emptied set keeps its node of a kilobyte.
            if ann.is_empty() {
                ann = BTreeSet::new();
            }
        }
        self.draft.statements.try_reserve(1).map_err(|_| {
            LoadError::new(LoadErrorKind::Limit, "the axioms do not fit in memory")
                .remedy("allow the process more")
        })?;
        self.draft.statements.push(Statement { component, ann });
        if self.sink.is_none() {
            self.draft.lines.push(self.draft.line);
        }
        if self.draft.statements.len().is_multiple_of(BATCH) {
            self.monitor.check()?;
            if let Some(sink) = self.sink.clone() {
                self.draft.statements = sink.take(std::mem::take(&mut self.draft.statements));
            }
        }
        Ok(())
    }

    /// The literal `"text"@language`. A tag such as `en_GB` becomes `en-gb`.
    pub(crate) fn tagged_literal(literal: String, language: &str) -> Literal<ArcStr> {
        match language.trim() {
            "" => Literal::Simple { literal },
            tag => Literal::Language {
                literal,
                lang: tag.replace('_', "-").to_ascii_lowercase(),
            },
        }
    }

    /// Like [`Self::typed_literal`], for a literal of a document: one that is ill-typed but has a
    /// plain meaning gets that meaning, with a warning.
    pub(crate) fn literal(&mut self, text: String, datatype: Iri) -> Literal<ArcStr> {
        const READING: &str = "a literal is not spelt as its datatype asks, and was read as meant";
        let remarks = &mut self.draft.remarks;
        if let Some(valid) = respell(&text, &datatype) {
            let name = &datatype[XSD.len()..];
            remarks.forgive(READING, || format!("{text:?}^^xsd:{name} as {valid:?}"));
            return Self::typed_literal(valid, datatype);
        } else if *datatype != *Term::LangString.iri() {
            return Self::typed_literal(text, datatype);
        }
        let plain = self.interner.get(Term::PlainLiteral as u32).clone();
        match Self::typed_literal(text.clone(), plain) {
            tagged @ Literal::Language { .. } => tagged,
            _ => {
                remarks.forgive(READING, || format!("{text:?}^^rdf:langString as a string"));
                Literal::Simple { literal: text }
            }
        }
    }

    /// The literal `"text"^^datatype`. Strings get the one form that they have without a datatype.
    pub(crate) fn typed_literal(mut literal: String, datatype_iri: Iri) -> Literal<ArcStr> {
        if *datatype_iri == *Term::String.iri() {
            return Literal::Simple { literal };
        }
        if *datatype_iri != *Term::PlainLiteral.iri() {
            return Literal::Datatype {
                literal,
                datatype_iri,
            };
        }
        let is_tag = |tag: &str| {
            tag.bytes()
                .all(|it| it.is_ascii_alphanumeric() || it == b'-')
        };
        match literal.rfind('@').filter(|&at| is_tag(&literal[at + 1..])) {
            Some(at) => {
                let tag = literal.split_off(at);
                Self::tagged_literal(literal, &tag[1..])
            }
            None => Literal::Simple { literal },
        }
    }

    /// The axiom that two property expressions are inverses. horned-owl's `InverseObjectProperties`
    /// holds names only, so `p ≡ (q⁻)⁻` is stated as `p ≡ q`.
    pub(crate) fn inverses(
        first: ObjectPropertyExpression<ArcStr>,
        second: ObjectPropertyExpression<ArcStr>,
    ) -> Component<ArcStr> {
        use ObjectPropertyExpression::{InverseObjectProperty as Inverse, ObjectProperty as Named};
        match (first, second) {
            (Named(p), Named(q)) | (Inverse(p), Inverse(q)) => {
                m::InverseObjectProperties(p, q).into()
            }
            (Named(p), Inverse(q)) | (Inverse(p), Named(q)) => {
                m::EquivalentObjectProperties(vec![Named(p), Named(q)]).into()
            }
        }
    }

    /// A chain of one property is that property.
    pub(crate) fn chain(
        mut chain: Vec<ObjectPropertyExpression<ArcStr>>,
    ) -> SubObjectPropertyExpression<ArcStr> {
        match chain.len() {
            1 => chain.remove(0).into(),
            _ => SubObjectPropertyExpression::ObjectPropertyChain(chain),
        }
    }

    /// Names what an operator without operands means, as no syntax but RDF can write one.
    pub(super) fn without_empty_class(
        &self,
        class: ClassExpression<ArcStr>,
    ) -> ClassExpression<ArcStr> {
        use ClassExpression as C;
        match class {
            C::ObjectIntersectionOf(all) if all.is_empty() => self.term(Term::Thing).into(),
            C::ObjectUnionOf(all) if all.is_empty() => self.term(Term::Nothing).into(),
            C::ObjectOneOf(all) if all.is_empty() => self.term(Term::Nothing).into(),
            class => class,
        }
    }

    pub(super) fn without_empty_range(&self, range: DataRange<ArcStr>) -> DataRange<ArcStr> {
        use DataRange as D;
        let any = || D::Datatype(self.term(Term::Literal).into());
        match range {
            D::DataIntersectionOf(all) if all.is_empty() => any(),
            D::DataUnionOf(all) if all.is_empty() => D::DataComplementOf(any().into()),
            D::DataOneOf(all) if all.is_empty() => D::DataComplementOf(any().into()),
            D::DatatypeRestriction(datatype, all) if all.is_empty() => D::Datatype(datatype),
            range => range,
        }
    }

    /// horned-owl gives a data property atom a data argument as its subject, so an individual
    /// there is held as a literal whose datatype is `owl:NamedIndividual` or, if it is anonymous,
    /// `owl:Thing`. [`Builder::atom_subject`] undoes this.
    pub(crate) fn data_atom(
        pred: m::DataProperty<ArcStr>,
        subject: IArgument<ArcStr>,
        value: DArgument<ArcStr>,
    ) -> Atom<ArcStr> {
        let subject = match subject {
            IArgument::Variable(variable) => DArgument::Variable(variable),
            IArgument::Individual(individual) => DArgument::Literal(Literal::Datatype {
                literal: str::to_owned(&individual),
                datatype_iri: iri::iri(match individual {
                    Individual::Named(_) => Term::NamedIndividual.iri(),
                    Individual::Anonymous(_) => Term::Thing.iri(),
                }),
            }),
        };
        Atom::DataPropertyAtom {
            pred,
            args: (subject, value),
        }
    }

    /// The individual that [`Builder::data_atom`] stored as this literal.
    pub(crate) fn atom_subject(literal: &Literal<ArcStr>) -> Individual<ArcStr> {
        match literal {
            Literal::Datatype {
                literal,
                datatype_iri,
            } if datatype_iri.is_as(Term::Thing.iri()) => {
                AnonymousIndividual(literal.as_str().into()).into()
            }
            _ => iri::iri(literal.literal()).into(),
        }
    }

    /// Grows a full list of statements to the size that the rest of the file suggests. Doubling
    /// would hold a large list twice while it moves; room that is never written costs nothing.
    pub(super) fn reserve_for(&mut self, text: &Text) {
        let statements = &mut self.draft.statements;
        if statements.len() == statements.capacity() && statements.len() >= 8 * BATCH {
            let more = statements.len() as f64 * (1.5 * text.growth() - 1.0).clamp(0.5, 256.0);
            // If the estimate is refused, the list still grows by doubling.
            let _ = statements.try_reserve_exact(more as usize);
        }
    }

    /// Resolves a relative reference against the document's base.
    pub(super) fn resolve(&mut self, reference: &str) -> Iri {
        self.interner
            .iri(&iri::resolve(&self.draft.base, reference))
    }
}

/// Whether the range enumerates a literal of this datatype.
pub(crate) fn has_literal_of(range: &DataRange<ArcStr>, datatype: &m::Datatype<ArcStr>) -> bool {
    use DataRange as D;
    match range {
        D::DataOneOf(all) => all.iter().any(
            |it| matches!(it, Literal::Datatype { datatype_iri, .. } if *datatype_iri == datatype.0),
        ),
        D::DataUnionOf(all) | D::DataIntersectionOf(all) => {
            all.iter().any(|it| has_literal_of(it, datatype))
        }
        D::DataComplementOf(operand) => has_literal_of(operand, datatype),
        D::Datatype(_) | D::DatatypeRestriction(..) => false,
    }
}
