//! Whole documents: a frame for each entity, and then the axioms that belong to none.
//!
//! Only what the OWL API reads is written, so no frame is about an inverse property.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::{self, Write};

use horned_owl::model::{
    self as m, AnnotationSubject, AnnotationValue, ArcStr, ClassExpression as Class, Component,
    Individual, ObjectPropertyExpression as Role, SubObjectPropertyExpression as SubRole,
};
use rustc_hash::FxHashMap;

use super::lexer::heading;
use super::render::{self, Joined, Link, Name, Part};
use crate::monitor::Monitor;
use crate::owl::entity::find_text;
use crate::owl::vocabulary::built_in_kind;
use crate::owl::write::{Annotation, Losses, Prefixes, without_lone_disjoint};
use crate::owl::{Document, Kind, Kinds, Statement, axiom_signature, declared, signature};

/// What a frame is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Subject<'a> {
    Entity(Kind, &'a str),
    Anonymous(&'a m::AnonymousIndividual<ArcStr>),
    Expression(&'a Class<ArcStr>),
}

/// The sections of frames, in the order in which they are written.
#[rustfmt::skip]
const SECTIONS: [&str; 16] = [
    "Annotations", "EquivalentTo", "SubClassOf", "SubPropertyOf", "SubPropertyChain",
    "DisjointWith", "DisjointUnionOf", "HasKey", "Characteristics", "Domain", "Range", "InverseOf",
    "Types", "Facts", "SameAs", "DifferentFrom",
];

#[derive(Default)]
struct Frame {
    /// Those of its declarations.
    annotations: BTreeSet<Annotation>,
    /// Each with the place of its section.
    items: Vec<(usize, String)>,
}

struct Draft<'d, 'a> {
    prefixes: &'d Prefixes,
    /// Of the whole closure.
    kinds: FxHashMap<&'a str, Kinds>,
    frames: FxHashMap<Subject<'a>, Frame>,
    /// The axioms outside frames.
    free: Vec<String>,
    losses: Losses,
}

pub(in crate::owl) fn write(
    out: &mut dyn Write,
    statements: &[&Statement],
    prefixes: &[(String, String)],
    imported: &[Document],
    monitor: &Monitor,
) -> io::Result<Losses> {
    let prefixes = prefixes
        .iter()
        .filter(|it| heading(&format!("{}:", it.0)).is_none());
    let prefixes = Prefixes::new(&Vec::from_iter(prefixes.cloned()));
    let statements = statements
        .iter()
        .filter_map(|&it| match without_lone_disjoint(it) {
            Some(simpler) => simpler.map(Cow::Owned),
            None => Some(upright(it)),
        });
    let statements = Vec::from_iter(statements);
    let mut draft = Draft {
        prefixes: &prefixes,
        kinds: FxHashMap::default(),
        frames: FxHashMap::default(),
        free: Vec::new(),
        losses: Losses::default(),
    };
    draft.declare(&statements, imported);
    let mut header = Vec::new();
    for statement in &statements {
        monitor.check().map_err(io::Error::other)?;
        check_iris(statement)?;
        match &statement.component {
            Component::DocIRI(_) => {}
            Component::OntologyID(_) | Component::Import(_) | Component::OntologyAnnotation(_) => {
                header.push(&**statement);
            }
            _ if draft.is_ambiguous(statement) || draft.add(statement).is_none() => {
                draft.losses.leave_out(statement);
            }
            _ => {}
        }
    }
    let mut text = draft.header(&header);
    let mut frames = Vec::from_iter(std::mem::take(&mut draft.frames));
    frames.sort_unstable_by_key(|it| it.0);
    for (subject, frame) in frames {
        draft.frame(subject, frame, &mut text);
        if text.len() >= 1 << 16 {
            out.write_all(std::mem::take(&mut text).as_bytes())?;
        }
    }
    draft.free.sort_unstable();
    draft.free.dedup();
    text.extend(draft.free.iter().flat_map(|it| ["\n", it, "\n"]));
    out.write_all(text.as_bytes())?;
    out.flush().map(|()| draft.losses)
}

fn check_iris(statement: &Statement) -> io::Result<()> {
    // Unless a letter follows it, `<` may be a comparison.
    let is_unfit = |text: &str, is_iri| {
        let is_special = || memchr::memchr3(b'<', b'>', b'\n', text.as_bytes()).is_some();
        is_iri && (!text.starts_with(|it: char| it.is_ascii_alphabetic()) || is_special())
    };
    let Some(iri) = find_text(statement, is_unfit) else {
        return Ok(());
    };
    let cause =
        format!("Manchester syntax cannot hold the IRI {iri:?}; choose another output format");
    Err(io::Error::new(io::ErrorKind::InvalidData, cause))
}

fn inverse(role: &Role<ArcStr>) -> Role<ArcStr> {
    match role.clone() {
        Role::ObjectProperty(it) => Role::InverseObjectProperty(it),
        Role::InverseObjectProperty(it) => Role::ObjectProperty(it),
    }
}

/// The same axiom about `p`, if this one is about `p⁻`: `p⁻ ⊑ q` is `p ⊑ q⁻`, and so on.
pub(in crate::owl) fn upright(statement: &Statement) -> Cow<'_, Statement> {
    use Component as C;
    let is_inverse = |it: &Role<_>| matches!(it, Role::InverseObjectProperty(_));
    let is_turned = |all: &[Role<_>]| all.len() == 2 && is_inverse(&all[0]);
    macro_rules! turned {
        ($($from:ident $to:ident)*) => {
            match &statement.component {
                $(C::$from(it) if is_inverse(&it.0) => m::$to(inverse(&it.0)).into(),)*
                _ => return Cow::Borrowed(statement),
            }
        };
    }
    let component: Component<_> = match &statement.component {
        C::SubObjectPropertyOf(it) => {
            let sub = match &it.sub {
                SubRole::ObjectPropertyExpression(sub) if is_inverse(sub) => inverse(sub).into(),
                SubRole::ObjectPropertyChain(chain) if is_inverse(&it.sup) => {
                    SubRole::ObjectPropertyChain(chain.iter().rev().map(inverse).collect())
                }
                _ => return Cow::Borrowed(statement),
            };
            let sup = inverse(&it.sup);
            m::SubObjectPropertyOf { sub, sup }.into()
        }
        C::EquivalentObjectProperties(all) if is_turned(&all.0) => {
            m::EquivalentObjectProperties(all.0.iter().map(inverse).collect()).into()
        }
        C::DisjointObjectProperties(all) if is_turned(&all.0) => {
            m::DisjointObjectProperties(all.0.iter().map(inverse).collect()).into()
        }
        C::ObjectPropertyDomain(it) if is_inverse(&it.ope) => {
            m::ObjectPropertyRange::new(inverse(&it.ope), it.ce.clone()).into()
        }
        C::ObjectPropertyRange(it) if is_inverse(&it.ope) => {
            m::ObjectPropertyDomain::new(inverse(&it.ope), it.ce.clone()).into()
        }
        C::ObjectPropertyAssertion(it) if is_inverse(&it.ope) => {
            m::ObjectPropertyAssertion::new(inverse(&it.ope), it.to.clone(), it.from.clone()).into()
        }
        C::NegativeObjectPropertyAssertion(it) if is_inverse(&it.ope) => {
            let (ope, from, to) = (inverse(&it.ope), it.to.clone(), it.from.clone());
            m::NegativeObjectPropertyAssertion { ope, from, to }.into()
        }
        _ => turned! {
            FunctionalObjectProperty InverseFunctionalObjectProperty
            InverseFunctionalObjectProperty FunctionalObjectProperty
            ReflexiveObjectProperty ReflexiveObjectProperty
            IrreflexiveObjectProperty IrreflexiveObjectProperty
            SymmetricObjectProperty SymmetricObjectProperty
            AsymmetricObjectProperty AsymmetricObjectProperty
            TransitiveObjectProperty TransitiveObjectProperty
        },
    };
    Cow::Owned(Statement::new(component, statement.ann.clone()))
}

fn class(class: &Class<ArcStr>) -> Subject<'_> {
    match class {
        Class::Class(name) => Subject::Entity(Kind::Class, &name.0),
        _ => Subject::Expression(class),
    }
}

/// After [`upright`], the subject of a frame is no inverse.
fn role(role: &Role<ArcStr>) -> Subject<'_> {
    debug_assert!(matches!(role, Role::ObjectProperty(_)));
    let (Role::ObjectProperty(name) | Role::InverseObjectProperty(name)) = role;
    Subject::Entity(Kind::ObjectProperty, &name.0)
}

fn data(property: &m::DataProperty<ArcStr>) -> Subject<'_> {
    Subject::Entity(Kind::DataProperty, &property.0)
}

fn individual(individual: &Individual<ArcStr>) -> Subject<'_> {
    match individual {
        Individual::Named(name) => Subject::Entity(Kind::NamedIndividual, &name.0),
        Individual::Anonymous(node) => Subject::Anonymous(node),
    }
}

impl<'a> Draft<'_, 'a> {
    /// The syntax is parsed by the kinds of names, so each gets a frame unless it is built in or
    /// imported as that kind.
    fn declare(&mut self, statements: &'a [Cow<Statement>], imported: &'a [Document]) {
        let imported = imported.iter().flat_map(|it| &it.statements);
        for (kind, iri) in imported.filter_map(|it| declared(&it.component)) {
            self.kinds.entry(iri).or_default().insert(kind);
        }
        for statement in statements {
            signature(statement, &mut |kind, iri| {
                let kinds = self.kinds.entry(iri).or_default();
                if !kinds.has(kind) {
                    // The OWL API does not know the top and bottom properties without a frame.
                    let known = built_in_kind(iri)
                        .filter(|it| !matches!(it, Kind::ObjectProperty | Kind::DataProperty));
                    known.into_iter().for_each(|it| kinds.insert(it));
                }
                if !kinds.has(kind) {
                    self.frames.entry(Subject::Entity(kind, iri)).or_default();
                }
                kinds.insert(kind);
            });
        }
    }

    /// Whether the axiom has a name of two kinds in a place that does not tell which is meant.
    fn is_ambiguous(&self, statement: &Statement) -> bool {
        use Component as C;
        let (mut has_property, mut has_filler) = (false, false);
        axiom_signature(&statement.component, &mut |kind, iri| {
            let has = |kind| self.kinds.get(&**iri).is_some_and(|it| it.has(kind));
            match kind {
                Kind::ObjectProperty => has_property |= has(Kind::DataProperty),
                Kind::DataProperty => has_property |= has(Kind::ObjectProperty),
                Kind::Class => has_filler |= has(Kind::Datatype),
                Kind::Datatype => has_filler |= has(Kind::Class),
                _ => {}
            }
        });
        let listed = match &statement.component {
            C::Rule(_) => return has_property || has_filler,
            C::HasKey(_) => return has_property,
            C::EquivalentObjectProperties(all) => all.0.len(),
            C::DisjointObjectProperties(all) => all.0.len(),
            C::EquivalentDataProperties(all) => all.0.len(),
            C::DisjointDataProperties(all) => all.0.len(),
            _ => 2,
        };
        has_property && (has_filler || listed != 2)
    }

    fn text(&self, on: &BTreeSet<Annotation>, parts: &[&dyn Part]) -> String {
        render::exactly(self.prefixes, &Annotated(on, parts))
    }

    fn item(
        &mut self,
        subject: Subject<'a>,
        section: &str,
        on: &BTreeSet<Annotation>,
        parts: &[&dyn Part],
    ) {
        let place = SECTIONS.iter().take_while(|&&it| it != section).count();
        let item = (place, self.text(on, parts));
        self.frames.entry(subject).or_default().items.push(item);
    }

    /// Two members stand in the frame of the first; any other number in a list of their own.
    fn set<T: Part>(
        &mut self,
        members: &'a [T],
        subject: fn(&'a T) -> Subject<'a>,
        [section, list]: [&str; 2],
        on: &BTreeSet<Annotation>,
    ) {
        match members {
            [] => {}
            [first, second] if !matches!(subject(first), Subject::Expression(_)) => {
                self.item(subject(first), section, on, &[second]);
            }
            [only] => self
                .free
                .push(format!("{list}: {}", self.text(on, &[only, &", ", only]))),
            _ => (self.free).push(format!(
                "{list}: {}",
                self.text(on, &[&Joined(members, ", ")])
            )),
        }
    }

    fn add(&mut self, statement: &'a Statement) -> Option<()> {
        use Component as C;
        const EQUIVALENT: [&str; 2] = ["EquivalentTo", "EquivalentProperties"];
        const DISJOINT: [&str; 2] = ["DisjointWith", "DisjointProperties"];
        let on = &statement.ann;
        let note = |it: &'a m::AnnotationProperty<ArcStr>| {
            Subject::Entity(Kind::AnnotationProperty, &it.0)
        };
        let mut item =
            |subject, section, parts: &[&dyn Part]| self.item(subject, section, on, parts);
        let mut has = |subject, name: &str| item(subject, "Characteristics", &[&name]);
        match &statement.component {
            C::FunctionalObjectProperty(it) => has(role(&it.0), "Functional"),
            C::InverseFunctionalObjectProperty(it) => has(role(&it.0), "InverseFunctional"),
            C::ReflexiveObjectProperty(it) => has(role(&it.0), "Reflexive"),
            C::IrreflexiveObjectProperty(it) => has(role(&it.0), "Irreflexive"),
            C::SymmetricObjectProperty(it) => has(role(&it.0), "Symmetric"),
            C::AsymmetricObjectProperty(it) => has(role(&it.0), "Asymmetric"),
            C::TransitiveObjectProperty(it) => has(role(&it.0), "Transitive"),
            C::FunctionalDataProperty(it) => has(data(&it.0), "Functional"),
            C::SubClassOf(it) => item(class(&it.sub), "SubClassOf", &[&it.sup]),
            C::DisjointUnion(it) => {
                item(
                    Subject::Entity(Kind::Class, &it.0.0),
                    "DisjointUnionOf",
                    &[&Joined(&it.1, ", ")],
                );
            }
            C::HasKey(it) if it.vpe.is_empty() => return None,
            C::HasKey(it) => item(class(&it.ce), "HasKey", &[&Joined(&it.vpe, ", ")]),
            C::SubObjectPropertyOf(it) => match &it.sub {
                SubRole::ObjectPropertyExpression(sub) => {
                    item(role(sub), "SubPropertyOf", &[&it.sup])
                }
                SubRole::ObjectPropertyChain(chain) => {
                    item(role(&it.sup), "SubPropertyChain", &[&Joined(chain, " o ")]);
                }
            },
            C::InverseObjectProperties(it) => {
                item(
                    Subject::Entity(Kind::ObjectProperty, &it.0.0),
                    "InverseOf",
                    &[&Name(&it.1)],
                );
            }
            C::ObjectPropertyDomain(it) => item(role(&it.ope), "Domain", &[&it.ce]),
            C::ObjectPropertyRange(it) => item(role(&it.ope), "Range", &[&it.ce]),
            C::SubDataPropertyOf(it) => item(data(&it.sub), "SubPropertyOf", &[&it.sup]),
            C::DataPropertyDomain(it) => item(data(&it.dp), "Domain", &[&it.ce]),
            C::DataPropertyRange(it) => item(data(&it.dp), "Range", &[&it.dr]),
            C::DatatypeDefinition(it) => {
                item(
                    Subject::Entity(Kind::Datatype, &it.kind.0),
                    "EquivalentTo",
                    &[&it.range],
                );
            }
            C::ClassAssertion(it) => item(individual(&it.i), "Types", &[&it.ce]),
            C::ObjectPropertyAssertion(it) => {
                item(individual(&it.from), "Facts", &[&it.ope, &" ", &it.to])
            }
            C::DataPropertyAssertion(it) => {
                item(individual(&it.from), "Facts", &[&it.dp, &" ", &it.to])
            }
            C::NegativeObjectPropertyAssertion(it) => {
                item(
                    individual(&it.from),
                    "Facts",
                    &[&"not ", &it.ope, &" ", &it.to],
                );
            }
            C::NegativeDataPropertyAssertion(it) => {
                item(
                    individual(&it.from),
                    "Facts",
                    &[&"not ", &it.dp, &" ", &it.to],
                );
            }
            C::SubAnnotationPropertyOf(it) => {
                item(note(&it.sub), "SubPropertyOf", &[&Name(&it.sup)])
            }
            C::AnnotationPropertyDomain(it) => item(note(&it.ap), "Domain", &[&Link(&it.iri)]),
            C::AnnotationPropertyRange(it) => item(note(&it.ap), "Range", &[&Link(&it.iri)]),
            C::AnnotationAssertion(it) => {
                let subject = match &it.subject {
                    AnnotationSubject::AnonymousIndividual(node) => Subject::Anonymous(node),
                    AnnotationSubject::IRI(iri) => self.subject_of_annotations(iri)?,
                };
                self.item(subject, "Annotations", on, &[&it.ann]);
            }
            C::EquivalentClasses(all) => {
                self.set(&all.0, class, ["EquivalentTo", "EquivalentClasses"], on)
            }
            C::DisjointClasses(all) => {
                self.set(&all.0, class, ["DisjointWith", "DisjointClasses"], on)
            }
            C::EquivalentObjectProperties(all) => self.set(&all.0, role, EQUIVALENT, on),
            C::DisjointObjectProperties(all) => self.set(&all.0, role, DISJOINT, on),
            C::EquivalentDataProperties(all) => self.set(&all.0, data, EQUIVALENT, on),
            C::DisjointDataProperties(all) => self.set(&all.0, data, DISJOINT, on),
            C::SameIndividual(all) => {
                self.set(&all.0, individual, ["SameAs", "SameIndividual"], on)
            }
            C::DifferentIndividuals(all) => {
                self.set(
                    &all.0,
                    individual,
                    ["DifferentFrom", "DifferentIndividuals"],
                    on,
                );
            }
            C::Rule(it) => {
                // The OWL API refuses a file with an annotated rule.
                self.losses.leave_out_annotations(on);
                let (body, head) = (Joined(&it.body, ", "), Joined(&it.head, ", "));
                (self.free).push(self.text(&BTreeSet::new(), &[&"Rule: ", &body, &" -> ", &head]));
            }
            other => {
                let (kind, iri) = declared(other)?;
                let frame = self.frames.entry(Subject::Entity(kind, iri)).or_default();
                frame.annotations.extend(on.iter().cloned());
            }
        }
        Some(())
    }

    /// An IRI that names no entity has no frame, and so no place for annotations.
    fn subject_of_annotations(&self, iri: &'a str) -> Option<Subject<'a>> {
        use Kind as K;
        let kinds = self.kinds.get(iri)?;
        let all = [
            K::Class,
            K::ObjectProperty,
            K::DataProperty,
            K::NamedIndividual,
            K::AnnotationProperty,
            K::Datatype,
        ];
        Some(Subject::Entity(
            all.into_iter().find(|&it| kinds.has(it))?,
            iri,
        ))
    }

    fn header(&self, statements: &[&Statement]) -> String {
        let mut text = String::new();
        for (name, expansion) in &self.prefixes.all {
            text.extend(["Prefix: ", name, ": <", expansion, ">\n"]);
        }
        // The OWL API takes an entity's relative IRI for a name with the empty prefix.
        let has_empty = self.prefixes.all.iter().any(|it| it.0.is_empty());
        if !has_empty && self.kinds.keys().any(|iri| !iri.contains(':')) {
            text.push_str("Prefix: : <urn:relative:>\n");
        }
        text.push_str("\nOntology:");
        let (mut ids, mut imports, mut annotations) = (Vec::new(), String::new(), String::new());
        for statement in statements {
            match &statement.component {
                Component::OntologyID(id) if ids.is_empty() && id.iri.is_some() => {
                    ids.extend(id.iri.iter().chain(&id.viri));
                }
                Component::Import(it) => imports.extend(["Import: <", &it.0, ">\n"]),
                Component::OntologyAnnotation(it) => {
                    annotations.extend([
                        "Annotations: ",
                        &self.text(&statement.ann, &[&it.0]),
                        "\n",
                    ]);
                }
                _ => {}
            }
        }
        text.extend(ids.iter().flat_map(|iri| [" <", iri, ">"]));
        text + "\n" + &imports + &annotations
    }

    fn frame(&self, subject: Subject, mut frame: Frame, out: &mut String) {
        let on = &frame.annotations;
        let (heading, name) = match subject {
            Subject::Entity(kind, iri) => {
                let heading = match kind {
                    Kind::AnnotationProperty => "AnnotationProperty",
                    Kind::Datatype => "Datatype",
                    Kind::ObjectProperty => "ObjectProperty",
                    Kind::DataProperty => "DataProperty",
                    Kind::Class => "Class",
                    Kind::NamedIndividual => "Individual",
                };
                (heading, self.text(on, &[&Name(iri)]))
            }
            Subject::Anonymous(node) => {
                let node = AnnotationValue::AnonymousIndividual(node.clone());
                ("Individual", self.text(on, &[&node]))
            }
            Subject::Expression(class) => ("Class", self.text(on, &[class])),
        };
        out.extend(["\n", heading, ": ", &name, "\n"]);
        frame.items.sort_unstable();
        frame.items.dedup();
        // The items of these sections are lists themselves.
        let is_list = |place: usize| {
            matches!(
                SECTIONS[place],
                "DisjointUnionOf" | "HasKey" | "SubPropertyChain"
            )
        };
        let sections = frame.items.chunk_by(|a, b| a.0 == b.0 && !is_list(a.0));
        for (number, section) in sections.enumerate() {
            // The OWL API reads this section only at the start of a frame.
            if let (Subject::Entity(_, iri), 1..) = (subject, number)
                && SECTIONS[section[0].0] == "DisjointUnionOf"
            {
                let name = self.text(&BTreeSet::new(), &[&Name(iri)]);
                out.extend(["\n", heading, ": ", &name, "\n"]);
            }
            out.extend(["    ", SECTIONS[section[0].0], ":"]);
            for (place, (_, item)) in section.iter().enumerate() {
                out.extend([if place == 0 { "" } else { "," }, "\n        ", item]);
            }
            out.push('\n');
        }
    }
}

/// An item after its annotations.
struct Annotated<'a>(&'a BTreeSet<Annotation>, &'a [&'a dyn Part]);

impl Part for Annotated<'_> {
    fn put(&self, line: &mut render::Line) {
        for (place, annotation) in self.0.iter().enumerate() {
            line.put(&[&if place == 0 { "Annotations: " } else { ", " }, annotation]);
        }
        line.put(&[&if self.0.is_empty() { "" } else { " " }]);
        line.put(self.1);
    }
}

impl Part for Annotation {
    fn put(&self, line: &mut render::Line) {
        Annotated(&self.ann, &[&Name(&self.ap), &" ", &self.av]).put(line);
    }
}
