//! Axioms and expressions on one line, with short names, in the form that `question` reads.

use horned_owl::model::{
    AnnotationSubject, AnnotationValue, ArcStr, Atom, ClassExpression as Class, Component,
    DArgument, DataRange as Range, IArgument, Individual, Literal,
    ObjectPropertyExpression as Role, PropertyExpression, SubObjectPropertyExpression,
};

use super::lexer::{Kind, Token};
use super::parser::bare_literal;
use super::{EXTENSIONS, FACETS, Lexicon};
use crate::owl::Builder;
use crate::owl::vocabulary::{Term, XSD};
use crate::owl::write::{self, Prefixes};

impl Lexicon {
    /// The text holds labels and literals as they are, control characters included.
    pub fn render(&self, component: &Component<ArcStr>) -> String {
        self.rendered(&Axiom(component))
    }

    pub fn render_class_expression(&self, expression: &Class<ArcStr>) -> String {
        self.rendered(expression)
    }

    pub fn render_atom(&self, atom: &horned_owl::model::Atom<ArcStr>) -> String {
        self.rendered(atom)
    }

    pub fn render_literal(&self, literal: &Literal<ArcStr>) -> String {
        self.rendered(literal)
    }

    /// Like [`Self::render`], with the places of the entities, and of the `sought` expressions.
    /// An individual is sought as `{a}`.
    pub fn render_with_spans(
        &self,
        component: &Component<ArcStr>,
        sought: &[Class<ArcStr>],
    ) -> (String, Spans) {
        let line = self.line(&Axiom(component), sought, Some(Spans::default()));
        (line.text, line.spans.unwrap_or_default())
    }

    fn rendered(&self, part: &dyn Part) -> String {
        self.line(part, &[], None).text
    }

    fn line<'l>(
        &'l self,
        part: &dyn Part,
        sought: &'l [Class<ArcStr>],
        spans: Option<Spans>,
    ) -> Line<'l> {
        let mut line = Line {
            spelling: Spelling::Short(self),
            text: String::new(),
            sought,
            spans,
        };
        part.put(&mut line);
        line
    }
}

/// Places in a line, each list in order and without overlaps.
#[derive(Debug, Default)]
pub(crate) struct Spans {
    /// With their IRIs.
    pub names: Vec<(std::ops::Range<usize>, String)>,
    pub sought: Vec<std::ops::Range<usize>>,
}

/// The text for a document, which any reader takes for the same.
pub(super) fn exactly(prefixes: &Prefixes, part: &dyn Part) -> String {
    let mut line = Line {
        spelling: Spelling::Exact(prefixes),
        text: String::new(),
        sought: &[],
        spans: None,
    };
    part.put(&mut line);
    line.text
}

#[derive(Clone, Copy)]
enum Spelling<'l> {
    /// For people: labels, bare numbers, and no filler where anything will do.
    Short(&'l Lexicon),
    Exact(&'l Prefixes),
}

pub(super) struct Line<'l> {
    spelling: Spelling<'l>,
    text: String,
    sought: &'l [Class<ArcStr>],
    spans: Option<Spans>,
}

pub(super) trait Part {
    fn put(&self, line: &mut Line);
}

impl Line<'_> {
    fn is_exact(&self) -> bool {
        matches!(self.spelling, Spelling::Exact(_))
    }

    pub fn put(&mut self, parts: &[&dyn Part]) {
        for part in parts {
            part.put(self);
        }
    }

    /// Notes that what was written from `start` on is sought.
    fn found(&mut self, start: usize) {
        if let Some(spans) = &mut self.spans {
            spans.sought.retain(|inner| inner.start < start);
            spans.sought.push(start..self.text.len());
        }
    }

    /// `a KEYWORD b` for two members, and `HEADING: a, b, c` for any other number.
    fn set<T: Part>(&mut self, members: &[T], keyword: &str, heading: &str) {
        match members {
            [a, b] => self.put(&[a, &" ", &keyword, &" ", b]),
            _ => self.put(&[&heading, &": ", &Joined(members, ", ")]),
        }
    }
}

impl Part for &str {
    fn put(&self, line: &mut Line) {
        line.text.push_str(self);
    }
}

impl Part for u32 {
    fn put(&self, line: &mut Line) {
        line.text.push_str(&self.to_string());
    }
}

pub(super) struct Name<'a>(pub &'a str);

impl Part for Name<'_> {
    fn put(&self, line: &mut Line) {
        let start = line.text.len();
        match line.spelling {
            Spelling::Short(lexicon) => line.text.push_str(&lexicon.short_name(self.0)),
            Spelling::Exact(prefixes) => line.text.extend(match prefixes.abbreviate(self.0) {
                Some((prefix, local)) => [prefix, ":", local],
                None => ["<", self.0, ">"],
            }),
        }
        if let Some(spans) = &mut line.spans {
            spans.names.push((start..line.text.len(), self.0.into()));
        }
    }
}

/// An IRI that need not name an entity. The OWL API reads such a one only in full.
pub(super) struct Link<'a>(pub &'a str);

impl Part for Link<'_> {
    fn put(&self, line: &mut Line) {
        match line.is_exact() {
            true => line.put(&[&"<", &self.0, &">"]),
            false => Name(self.0).put(line),
        }
    }
}

struct Blank<'a>(&'a str);

impl Part for Blank<'_> {
    fn put(&self, line: &mut Line) {
        match line.is_exact() {
            true => line.put(&[&"_:", &&*write::anonymous(self.0)]),
            false => line.put(&[&"_:", &self.0.trim_start_matches("_:")]),
        }
    }
}

pub(super) struct Joined<'a, T>(pub &'a [T], pub &'a str);

impl<T: Part> Part for Joined<'_, T> {
    fn put(&self, line: &mut Line) {
        for (index, part) in self.0.iter().enumerate() {
            line.put(&[&if index == 0 { "" } else { self.1 }, part]);
        }
    }
}

/// An operand, in brackets unless it is a name or brings its own.
struct Operand<'a>(&'a dyn Part, bool);

fn class(operand: &Class<ArcStr>) -> Operand<'_> {
    Operand(
        operand,
        matches!(operand, Class::Class(_) | Class::ObjectOneOf(_)),
    )
}

fn range(operand: &Range<ArcStr>) -> Operand<'_> {
    let is_closed = matches!(
        operand,
        Range::Datatype(_) | Range::DataOneOf(_) | Range::DatatypeRestriction(..)
    );
    Operand(operand, is_closed)
}

impl Part for Operand<'_> {
    fn put(&self, line: &mut Line) {
        match *self {
            Self(part, true) => part.put(line),
            Self(part, false) => line.put(&[&"(", part, &")"]),
        }
    }
}

impl Part for Role<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::ObjectProperty(p) => Name(p).put(line),
            Self::InverseObjectProperty(p) => line.put(&[&"inverse ", &Name(p)]),
        }
    }
}

impl Part for horned_owl::model::DataProperty<ArcStr> {
    fn put(&self, line: &mut Line) {
        Name(self).put(line);
    }
}

impl Part for PropertyExpression<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::ObjectPropertyExpression(role) => role.put(line),
            Self::DataProperty(p) => p.put(line),
            Self::AnnotationProperty(p) => Name(p).put(line),
        }
    }
}

impl Part for Individual<ArcStr> {
    fn put(&self, line: &mut Line) {
        let start = line.text.len();
        match self {
            Self::Named(individual) => Name(individual).put(line),
            Self::Anonymous(node) => Blank(node).put(line),
        }
        let is_this = |it: &Class<_>| matches!(it, Class::ObjectOneOf(all) if all == std::slice::from_ref(self));
        if line.sought.iter().any(is_this) {
            line.found(start);
        }
    }
}

impl Part for Literal<ArcStr> {
    fn put(&self, line: &mut Line) {
        let text = self.literal().as_str();
        let quoted = format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        match self {
            Self::Simple { .. } => line.put(&[&&*quoted]),
            Self::Language { lang, .. } => {
                line.put(&[&&*quoted]);
                write::language(lang, &mut line.text);
            }
            Self::Datatype { datatype_iri, .. } => {
                let bare = bare_literal(Token {
                    kind: Kind::Word,
                    text,
                    offset: 0,
                });
                match datatype_iri.strip_prefix(XSD) {
                    Some(datatype) if bare == Some((text, datatype)) && !line.is_exact() => {
                        line.put(&[&text])
                    }
                    Some("string") => line.put(&[&&*quoted]),
                    _ => line.put(&[&&*quoted, &"^^", &Name(datatype_iri)]),
                }
            }
        }
    }
}

impl Part for horned_owl::model::FacetRestriction<ArcStr> {
    fn put(&self, line: &mut Line) {
        let symbol = FACETS.into_iter().find(|(facet, _)| *facet == self.f);
        line.put(&[&symbol.map_or("", |(_, symbol)| symbol), &" ", &self.l]);
    }
}

impl Part for Range<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::Datatype(datatype) => Name(datatype).put(line),
            Self::DataIntersectionOf(all) => {
                Joined(&Vec::from_iter(all.iter().map(range)), " and ").put(line)
            }
            Self::DataUnionOf(all) => {
                Joined(&Vec::from_iter(all.iter().map(range)), " or ").put(line)
            }
            Self::DataComplementOf(operand) => line.put(&[&"not ", &range(operand)]),
            Self::DataOneOf(values) => line.put(&[&"{", &Joined(values, ", "), &"}"]),
            Self::DatatypeRestriction(datatype, facets) => {
                line.put(&[&Name(datatype), &"[", &Joined(facets, ", "), &"]"])
            }
        }
    }
}

impl Part for Class<ArcStr> {
    fn put(&self, line: &mut Line) {
        let (start, is_short) = (line.text.len(), !line.is_exact());
        let mut count = |property: &dyn Part, how: &str, n: &u32, filler: Option<Operand>| {
            line.put(&[property, &how, n]);
            filler
                .into_iter()
                .for_each(|filler| line.put(&[&" ", &filler]));
        };
        let any =
            |filler: &Self| is_short && matches!(filler, Self::Class(class) if class.is_thing());
        let any_value = |filler: &Range<ArcStr>| {
            is_short
                && matches!(filler, Range::Datatype(datatype) if datatype.is_as(Term::Literal.iri()))
        };
        match self {
            Self::ObjectMinCardinality { n, ope, bce } => {
                count(ope, " min ", n, (!any(bce)).then(|| class(bce)))
            }
            Self::ObjectMaxCardinality { n, ope, bce } => {
                count(ope, " max ", n, (!any(bce)).then(|| class(bce)))
            }
            Self::ObjectExactCardinality { n, ope, bce } => {
                count(ope, " exactly ", n, (!any(bce)).then(|| class(bce)))
            }
            Self::DataMinCardinality { n, dp, dr } => {
                count(dp, " min ", n, (!any_value(dr)).then(|| range(dr)))
            }
            Self::DataMaxCardinality { n, dp, dr } => {
                count(dp, " max ", n, (!any_value(dr)).then(|| range(dr)))
            }
            Self::DataExactCardinality { n, dp, dr } => {
                count(dp, " exactly ", n, (!any_value(dr)).then(|| range(dr)))
            }
            Self::Class(name) => Name(name).put(line),
            Self::ObjectIntersectionOf(all) => {
                Joined(&Vec::from_iter(all.iter().map(class)), " and ").put(line)
            }
            Self::ObjectUnionOf(all) => {
                Joined(&Vec::from_iter(all.iter().map(class)), " or ").put(line)
            }
            Self::ObjectComplementOf(operand) => line.put(&[&"not ", &class(operand)]),
            Self::ObjectOneOf(members) => line.put(&[&"{", &Joined(members, ", "), &"}"]),
            Self::ObjectSomeValuesFrom { ope, bce } => line.put(&[ope, &" some ", &class(bce)]),
            Self::ObjectAllValuesFrom { ope, bce } => line.put(&[ope, &" only ", &class(bce)]),
            Self::ObjectHasValue { ope, i } => line.put(&[ope, &" value ", i]),
            Self::ObjectHasSelf(ope) => line.put(&[ope, &" Self"]),
            Self::DataSomeValuesFrom { dp, dr } => line.put(&[dp, &" some ", &range(dr)]),
            Self::DataAllValuesFrom { dp, dr } => line.put(&[dp, &" only ", &range(dr)]),
            Self::DataHasValue { dp, l } => line.put(&[dp, &" value ", l]),
        }
        if line.sought.contains(self) {
            line.found(start);
        }
    }
}

impl Part for AnnotationValue<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::Literal(literal) => literal.put(line),
            Self::IRI(iri) => Link(iri).put(line),
            Self::AnonymousIndividual(node) => Blank(node).put(line),
        }
    }
}

fn variable(iri: &str, line: &mut Line) {
    match line.is_exact() {
        true => line.put(&[&"?<", &iri, &">"]),
        false => line.put(&[&"?", &iri.rsplit(['#', '/', ':']).next().unwrap_or(iri)]),
    }
}

impl Part for IArgument<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::Individual(individual) => individual.put(line),
            Self::Variable(iri) => variable(iri, line),
        }
    }
}

impl Part for DArgument<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::Literal(literal) => literal.put(line),
            Self::Variable(iri) => variable(iri, line),
        }
    }
}

impl Part for Atom<ArcStr> {
    fn put(&self, line: &mut Line) {
        match self {
            Self::BuiltInAtom { pred, args } => line.put(&[&Name(pred), &"(", &Joined(args, ", ")]),
            Self::ClassAtom { pred, arg } => line.put(&[&class(pred), &"(", arg]),
            Self::DataRangeAtom { pred, arg } => line.put(&[&range(pred), &"(", arg]),
            Self::DataPropertyAtom { pred, args: (a, b) } => match a {
                DArgument::Literal(subject) => {
                    line.put(&[pred, &"(", &Builder::atom_subject(subject), &", ", b])
                }
                DArgument::Variable(_) => line.put(&[pred, &"(", a, &", ", b]),
            },
            Self::ObjectPropertyAtom { pred, args: (a, b) } => line.put(&[pred, &"(", a, &", ", b]),
            Self::SameIndividualAtom(a, b) => line.put(&[&"SameAs(", a, &", ", b]),
            Self::DifferentIndividualsAtom(a, b) => line.put(&[&"DifferentFrom(", a, &", ", b]),
        }
        line.put(&[&")"]);
    }
}

struct Axiom<'a>(&'a Component<ArcStr>);

impl Part for Axiom<'_> {
    fn put(&self, line: &mut Line) {
        use Component as C;
        match self.0 {
            C::OntologyID(id) => {
                line.put(&[&"Ontology: <", &id.iri.as_deref().unwrap_or_default(), &">"])
            }
            C::DocIRI(iri) => line.put(&[&"Ontology: <", &&*iri.0, &">"]),
            C::Import(iri) => line.put(&[&"Import: <", &&*iri.0, &">"]),
            C::OntologyAnnotation(a) => {
                line.put(&[&"Annotations: ", &Name(&a.0.ap), &" ", &a.0.av])
            }
            C::DeclareClass(e) => line.put(&[&"Class: ", &Name(&e.0)]),
            C::DeclareObjectProperty(e) => line.put(&[&"ObjectProperty: ", &Name(&e.0)]),
            C::DeclareAnnotationProperty(e) => line.put(&[&"AnnotationProperty: ", &Name(&e.0)]),
            C::DeclareDataProperty(e) => line.put(&[&"DataProperty: ", &e.0]),
            C::DeclareNamedIndividual(e) => line.put(&[&"Individual: ", &Name(&e.0)]),
            C::DeclareDatatype(e) => line.put(&[&"Datatype: ", &Name(&e.0)]),
            C::SubClassOf(a) => line.put(&[&a.sub, &" SubClassOf ", &a.sup]),
            C::EquivalentClasses(a) => line.set(&a.0, "EquivalentTo", "EquivalentClasses"),
            C::DisjointClasses(a) => line.set(&a.0, "DisjointWith", "DisjointClasses"),
            C::DisjointUnion(a) => {
                line.put(&[&Name(&a.0), &" DisjointUnionOf ", &Joined(&a.1, ", ")])
            }
            C::SubObjectPropertyOf(a) => {
                match &a.sub {
                    SubObjectPropertyExpression::ObjectPropertyChain(chain) => {
                        Joined(chain, " o ").put(line)
                    }
                    SubObjectPropertyExpression::ObjectPropertyExpression(role) => role.put(line),
                }
                line.put(&[&" SubPropertyOf ", &a.sup]);
            }
            C::EquivalentObjectProperties(a) => {
                line.set(&a.0, "EquivalentTo", "EquivalentProperties")
            }
            C::DisjointObjectProperties(a) => line.set(&a.0, "DisjointWith", "DisjointProperties"),
            C::InverseObjectProperties(a) => line.put(&[&Name(&a.0), &" InverseOf ", &Name(&a.1)]),
            C::ObjectPropertyDomain(a) => line.put(&[&a.ope, &" Domain ", &a.ce]),
            C::ObjectPropertyRange(a) => line.put(&[&a.ope, &" Range ", &a.ce]),
            C::FunctionalObjectProperty(a) => line.put(&[&"Functional: ", &a.0]),
            C::InverseFunctionalObjectProperty(a) => line.put(&[&"InverseFunctional: ", &a.0]),
            C::ReflexiveObjectProperty(a) => line.put(&[&"Reflexive: ", &a.0]),
            C::IrreflexiveObjectProperty(a) => line.put(&[&"Irreflexive: ", &a.0]),
            C::SymmetricObjectProperty(a) => line.put(&[&"Symmetric: ", &a.0]),
            C::AsymmetricObjectProperty(a) => line.put(&[&"Asymmetric: ", &a.0]),
            C::TransitiveObjectProperty(a) => line.put(&[&"Transitive: ", &a.0]),
            C::SubDataPropertyOf(a) => line.put(&[&a.sub, &" SubPropertyOf ", &a.sup]),
            C::EquivalentDataProperties(a) => {
                line.set(&a.0, "EquivalentTo", "EquivalentProperties")
            }
            C::DisjointDataProperties(a) => line.set(&a.0, "DisjointWith", "DisjointProperties"),
            C::DataPropertyDomain(a) => line.put(&[&a.dp, &" Domain ", &a.ce]),
            C::DataPropertyRange(a) => line.put(&[&a.dp, &" Range ", &a.dr]),
            C::FunctionalDataProperty(a) => line.put(&[&"Functional: ", &a.0]),
            C::DatatypeDefinition(a) => line.put(&[&Name(&a.kind), &" EquivalentTo ", &a.range]),
            C::HasKey(a) => line.put(&[&a.ce, &" HasKey ", &Joined(&a.vpe, ", ")]),
            C::SameIndividual(a) => line.set(&a.0, "SameAs", "SameIndividual"),
            C::DifferentIndividuals(a) => line.set(&a.0, "DifferentFrom", "DifferentIndividuals"),
            C::ClassAssertion(a) => line.put(&[&a.i, &" Type ", &a.ce]),
            C::ObjectPropertyAssertion(a) => line.put(&[&a.from, &" ", &a.ope, &" ", &a.to]),
            C::NegativeObjectPropertyAssertion(a) => {
                line.put(&[&"not (", &a.from, &" ", &a.ope, &" ", &a.to, &")"])
            }
            C::DataPropertyAssertion(a) => line.put(&[&a.from, &" ", &a.dp, &" ", &a.to]),
            C::NegativeDataPropertyAssertion(a) => {
                line.put(&[&"not (", &a.from, &" ", &a.dp, &" ", &a.to, &")"])
            }
            C::AnnotationAssertion(a) => {
                match &a.subject {
                    AnnotationSubject::IRI(iri) => Name(iri).put(line),
                    AnnotationSubject::AnonymousIndividual(node) => Blank(node).put(line),
                }
                match EXTENSIONS.iter().find(|(_, term)| a.ann.ap.is_as(term)) {
                    Some((keyword, _)) => line.put(&[&" ", keyword, &" ", &a.ann.av]),
                    None => line.put(&[&" Annotations: ", &Name(&a.ann.ap), &" ", &a.ann.av]),
                }
            }
            C::SubAnnotationPropertyOf(a) => {
                line.put(&[&Name(&a.sub), &" SubPropertyOf ", &Name(&a.sup)])
            }
            C::AnnotationPropertyDomain(a) => line.put(&[&Name(&a.ap), &" Domain ", &Name(&a.iri)]),
            C::AnnotationPropertyRange(a) => line.put(&[&Name(&a.ap), &" Range ", &Name(&a.iri)]),
            C::Rule(rule) => line.put(&[
                &"Rule: ",
                &Joined(&rule.body, ", "),
                &" -> ",
                &Joined(&rule.head, ", "),
            ]),
        }
    }
}
