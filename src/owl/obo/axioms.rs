//! The clauses that become logical axioms (sections 5.2 to 5.5 of OBO 1.4).

use std::collections::BTreeMap;

use horned_owl::model::{self as m, ArcStr, ClassExpression, Component, ObjectPropertyExpression};

use super::line::{Qualifiers, Value};
use super::{Annotations, Kept, Reader, Relation, names};
use crate::owl::error::Result;
use crate::owl::{Builder, Iri, Kind, limits};

type Class = ClassExpression<ArcStr>;

fn qualifier<'q>(qualifiers: &'q Qualifiers, name: &str) -> Option<&'q str> {
    qualifiers.iter().find(|it| it.0 == name).map(|it| &*it.1)
}

impl Reader<'_> {
    /// Translates a clause of a term or instance, unless it names a relation and must wait.
    pub(super) fn early_clause(
        &mut self,
        kind: Kind,
        subject: &Iri,
        tag: &str,
        value: &mut Value,
    ) -> Result<bool> {
        match tag {
            "relationship" if kind == Kind::Class => self.keep_link(subject, value),
            "relationship" | "intersection_of" | "union_of" => Ok(false),
            "property_value" => Ok(!self.may_keep(*value)),
            "is_a" | "equivalent_to" | "disjoint_from" if value.0.contains("gci_") => Ok(false),
            _ => self.clause(kind, subject, tag, value).map(|()| true),
        }
    }

    /// Keeps a `relationship` as four numbers, if it is no more than that.
    fn keep_link(&mut self, subject: &Iri, value: &mut Value) -> Result<bool> {
        let (relation, target) = (value.id()?, value.id()?);
        if !value.qualifiers()?.is_empty() || !target.contains(':') {
            return Ok(false);
        }
        let next = self.link_relations.len() as u32;
        let known = self.link_relations.get(&*relation).copied();
        let relation = known.unwrap_or_else(|| {
            *self
                .link_relations
                .entry(relation.into_owned())
                .or_insert(next)
        });
        self.names.spell(&target, &mut self.scratch);
        let (interner, line) = (&mut self.builder.interner, self.builder.draft.line);
        self.links.push([
            interner.id(subject),
            relation,
            interner.id(&self.scratch),
            line,
        ]);
        Ok(true)
    }

    fn state_links(&mut self) -> Result<()> {
        let mut names = Vec::from_iter(std::mem::take(&mut self.link_relations));
        names.sort_unstable_by_key(|it| it.1);
        let relations = Vec::from_iter(names.iter().map(|it| self.relation(&it.0)));
        for [subject, relation, target, line] in std::mem::take(&mut self.links) {
            self.builder.draft.line = line;
            let relation = &relations[relation as usize];
            if relation.is_metadata && !self.builder.wants(&relation.iri, None) {
                continue;
            }
            let [subject, target] =
                [subject, target].map(|id| self.builder.interner.get(id).clone());
            if relation.is_metadata {
                self.annotate(
                    &subject,
                    relation.iri.clone(),
                    target.into(),
                    Annotations::new(),
                )?;
            } else {
                let sup = self.restrict(relation, target, &Vec::new())?;
                self.builder.push(
                    m::SubClassOf {
                        sub: subject.into(),
                        sup,
                    },
                    Annotations::new(),
                )?;
            }
        }
        Ok(())
    }

    pub(super) fn late_clauses(&mut self, waiting: &[(Kind, Iri, Kept)]) -> Result<()> {
        self.state_links()?;
        // The operands of a term's definition may lie in several stanzas.
        let mut definitions = BTreeMap::<_, (Vec<Class>, Annotations, Option<u64>)>::new();
        for (kind, subject, kept) in waiting {
            self.builder.draft.line = kept.number as u32;
            kept.line().read(|tag, value| {
                if tag != "intersection_of" && tag != "union_of" {
                    return self.clause(*kind, subject, tag, value);
                }
                let (first, second) = (
                    value.id()?,
                    (!value.is_done()).then(|| value.id()).transpose()?,
                );
                let qualifiers = value.qualifiers()?;
                if qualifier(&qualifiers, "gci_relation").is_some() {
                    let reading = "a `gci_relation` on a definition was passed over, as in Protégé";
                    self.builder
                        .draft
                        .remarks
                        .forgive(reading, || subject.to_string());
                }
                let (operands, on, line) =
                    definitions.entry((subject, tag == "union_of")).or_default();
                line.get_or_insert(kept.number);
                on.append(&mut self.annotations(&qualifiers)?);
                operands.push(match second {
                    Some(filler) => self.restriction(&first, &filler, &qualifiers)?,
                    None => self.iri(&first).into(),
                });
                Ok(())
            })?;
        }
        let view = self.view_relation.take().map(|id| self.role(&id));
        for ((class, is_union), (operands, on, line)) in definitions {
            self.builder.draft.line = line.unwrap_or(0) as u32;
            let mut definition = if is_union {
                Class::ObjectUnionOf(operands)
            } else {
                Class::ObjectIntersectionOf(operands)
            };
            if let Some(ope) = view.clone() {
                let bce = Box::new(definition);
                definition = Class::ObjectSomeValuesFrom { ope, bce };
            }
            self.builder.push(
                m::EquivalentClasses(vec![class.clone().into(), definition]),
                on,
            )?;
        }
        Ok(())
    }

    fn clause(&mut self, kind: Kind, subject: &Iri, tag: &str, value: &mut Value) -> Result<()> {
        if !matches!(
            tag,
            "is_a" | "equivalent_to" | "disjoint_from" | "instance_of" | "relationship"
        ) {
            return self.annotation_clause(kind, subject, tag, value);
        }
        let relation = (tag == "relationship").then(|| value.id()).transpose()?;
        let (target, qualifiers) = (value.id()?, value.qualifiers()?);
        let has = |name| qualifier(&qualifiers, name).is_some();
        if has("gci_relation") && !has("gci_filler") {
            // Without its condition, the clause would say more than was meant.
            let example = || format!("{tag}: {target}, whose `gci_relation` has no `gci_filler`");
            self.builder.draft.leave_out(example);
            return Ok(());
        }
        let on = self.annotations(&qualifiers)?;
        let axiom: Component<_> = match (kind, relation) {
            (_, Some(id))
                if let Relation {
                    iri,
                    is_metadata: true,
                    ..
                } = self.relation(&id) =>
            {
                let target = self.relation(&target).iri;
                return self.annotate(subject, iri, target.into(), on);
            }
            (Kind::NamedIndividual, Some(id)) => m::ObjectPropertyAssertion::new(
                self.role(&id),
                subject.into(),
                self.iri(&target).into(),
            )
            .into(),
            (Kind::NamedIndividual, None) if tag == "instance_of" => {
                m::ClassAssertion::new(self.iri(&target).into(), subject.into()).into()
            }
            (Kind::Class, Some(id)) => m::SubClassOf {
                sub: self.context(subject, &qualifiers)?,
                sup: self.restriction(&id, &target, &qualifiers)?,
            }
            .into(),
            (Kind::Class, None) if tag != "instance_of" => {
                let (sub, sup) = (
                    self.context(subject, &qualifiers)?,
                    self.iri(&target).into(),
                );
                match tag {
                    "is_a" => m::SubClassOf { sub, sup }.into(),
                    "equivalent_to" => m::EquivalentClasses(vec![sub, sup]).into(),
                    _ => m::DisjointClasses(vec![sub, sup]).into(),
                }
            }
            _ => {
                self.builder.draft.leave_out(|| format!("{tag}: {target}"));
                return Ok(());
            }
        };
        self.builder.push(axiom, on)
    }

    fn role(&mut self, id: &str) -> ObjectPropertyExpression<ArcStr> {
        self.relation(id).iri.into()
    }

    /// The class that a clause is about: `C ⊓ ∃R.F` under `gci_relation` and `gci_filler`.
    fn context(&mut self, subject: &Iri, qualifiers: &Qualifiers) -> Result<Class> {
        let class = subject.clone().into();
        Ok(
            match qualifier(qualifiers, "gci_relation").zip(qualifier(qualifiers, "gci_filler")) {
                Some((relation, filler)) => Class::ObjectIntersectionOf(vec![
                    class,
                    self.restriction(relation, filler, &Vec::new())?,
                ]),
                None => class,
            },
        )
    }

    fn restriction(
        &mut self,
        relation: &str,
        filler: &str,
        qualifiers: &Qualifiers,
    ) -> Result<Class> {
        let (relation, filler) = (self.relation(relation), self.iri(filler));
        self.restrict(&relation, filler, qualifiers)
    }

    /// `∃R.C`, or what the qualifiers make of it.
    fn restrict(
        &mut self,
        relation: &Relation,
        filler: Iri,
        qualifiers: &Qualifiers,
    ) -> Result<Class> {
        self.declare(Kind::Class, &filler)?;
        let number = |name| {
            qualifier(qualifiers, name)
                .map(limits::cardinality)
                .transpose()
        };
        let is =
            |name| qualifier(qualifiers, name).is_some_and(|it| it.eq_ignore_ascii_case("true"));
        let (ope, bce) = (
            || (&relation.iri).into(),
            || Box::new(filler.clone().into()),
        );
        let some = || Class::ObjectSomeValuesFrom {
            ope: ope(),
            bce: bce(),
        };
        let only = |bce| Class::ObjectAllValuesFrom { ope: ope(), bce };
        let at_least = |n| Class::ObjectMinCardinality {
            n,
            ope: ope(),
            bce: bce(),
        };
        let at_most = |n| Class::ObjectMaxCardinality {
            n,
            ope: ope(),
            bce: bce(),
        };
        Ok(
            match (
                number("cardinality")?,
                number("minCardinality")?,
                number("maxCardinality")?,
            ) {
                (Some(n @ 1..), ..) => Class::ObjectExactCardinality {
                    n,
                    ope: ope(),
                    bce: bce(),
                },
                (Some(0), ..) | (.., Some(0)) => only(Box::new(Class::ObjectComplementOf(bce()))),
                (_, Some(min), Some(max)) => {
                    Class::ObjectIntersectionOf(vec![at_least(min), at_most(max)])
                }
                (_, Some(min), None) => at_least(min),
                (_, None, Some(max)) => at_most(max),
                _ if is("all_only") && is("all_some") => {
                    Class::ObjectIntersectionOf(vec![some(), only(bce())])
                }
                _ if is("all_only") => only(bce()),
                _ if relation.is_class_level => Class::ObjectHasValue {
                    ope: ope(),
                    i: (&filler).into(),
                },
                _ => some(),
            },
        )
    }

    pub(super) fn typedefs(&mut self, stanzas: &[(String, Vec<Kept>)]) -> Result<()> {
        let mut merged = BTreeMap::<&str, Vec<&Kept>>::new();
        stanzas
            .iter()
            .for_each(|(id, lines)| merged.entry(id).or_default().extend(lines));
        for (id, lines) in &merged {
            self.name_relation(id, lines)?;
        }
        let mut owners = BTreeMap::new();
        for id in merged.keys() {
            let iri = self.relation(id).iri;
            if let Some(other) = owners.insert(iri.clone(), id) {
                let reading =
                    "two relations take one IRI from their `xref`, and are one, as in Protégé";
                self.builder
                    .draft
                    .remarks
                    .forgive(reading, || format!("{other} and {id} as <{iri}>"));
            }
        }
        for (id, lines) in &merged {
            let Relation {
                iri, is_metadata, ..
            } = self.relation(id);
            let kind = if is_metadata {
                Kind::AnnotationProperty
            } else {
                Kind::ObjectProperty
            };
            self.declare(kind, &iri)?;
            for kept in lines {
                self.builder.draft.line = kept.number as u32;
                kept.line()
                    .read(|tag, value| self.typedef_clause(kind, &iri, tag, value))?;
            }
            if !lines.iter().any(|it| it.text.starts_with("namespace:")) {
                self.note_default_namespace(&iri)?;
            }
        }
        Ok(())
    }

    fn name_relation(&mut self, id: &str, lines: &[&Kept]) -> Result<()> {
        let (mut xrefs, mut is_metadata, mut is_class_level) = (Vec::new(), false, false);
        for kept in lines {
            kept.line().read(|tag, value| {
                match tag {
                    "is_metadata_tag" => is_metadata = value.boolean()?,
                    "is_class_level" => is_class_level = value.boolean()?,
                    "xref" => xrefs.push(value.xref(b"!{")?.0),
                    _ => {}
                }
                Ok(())
            })?;
        }
        let xref = names::naming_xref(id, &xrefs);
        let iri = self.iri(xref.unwrap_or(id));
        if xref.is_some() && !id.contains(':') {
            self.note(&iri, "shorthand", id)?;
        }
        self.relations.insert(
            id.to_owned(),
            Relation {
                iri,
                is_metadata,
                is_class_level,
            },
        );
        Ok(())
    }

    fn typedef_clause(
        &mut self,
        kind: Kind,
        subject: &Iri,
        tag: &str,
        value: &mut Value,
    ) -> Result<()> {
        let own = || ObjectPropertyExpression::from(subject);
        let mut on = Annotations::new();
        let axiom: Component<_> = match tag {
            "relationship" | "intersection_of" | "union_of" => {
                let relation = self.relation(&{ *value }.id()?);
                if tag == "relationship" && relation.is_metadata {
                    return self.clause(kind, subject, tag, value);
                }
                self.builder
                    .draft
                    .leave_out(|| format!("{tag}:{}", value.0));
                return Ok(());
            }
            "is_a" if kind == Kind::AnnotationProperty => m::SubAnnotationPropertyOf {
                sub: subject.into(),
                sup: self.relation(&value.id()?).iri.into(),
            }
            .into(),
            _ if kind == Kind::AnnotationProperty => {
                return self.annotation_clause(kind, subject, tag, value);
            }
            "is_a" => m::SubObjectPropertyOf {
                sub: own().into(),
                sup: self.role(&value.id()?),
            }
            .into(),
            "equivalent_to" => {
                m::EquivalentObjectProperties(vec![own(), self.role(&value.id()?)]).into()
            }
            "disjoint_from" => {
                m::DisjointObjectProperties(vec![own(), self.role(&value.id()?)]).into()
            }
            "inverse_of" => Builder::inverses(own(), self.role(&value.id()?)),
            "domain" => m::ObjectPropertyDomain::new(own(), self.iri(&value.id()?).into()).into(),
            "range" => m::ObjectPropertyRange::new(own(), self.iri(&value.id()?).into()).into(),
            "transitive_over" | "holds_over_chain" | "equivalent_to_chain" => {
                let mut chain = Vec::from_iter((tag == "transitive_over").then(own));
                while chain.len() < 2 || !value.is_done() {
                    chain.push(self.role(&value.id()?));
                }
                // OWL can state only one direction of the equivalence.
                if tag == "equivalent_to_chain" {
                    let ap = self.iri("IAO:isReversiblePropertyChain").into();
                    let av = Builder::tagged_literal("true".to_owned(), "").into();
                    on.insert(m::Annotation {
                        ap,
                        av,
                        ann: Annotations::new(),
                    });
                }
                m::SubObjectPropertyOf {
                    sub: Builder::chain(chain),
                    sup: own(),
                }
                .into()
            }
            _ => match characteristic(tag, own()) {
                Some(axiom) if { *value }.boolean()? => value.boolean().map(|_| axiom)?,
                _ => return self.annotation_clause(kind, subject, tag, value),
            },
        };
        on.append(&mut self.annotations(&value.qualifiers()?)?);
        self.builder.push(axiom, on)
    }
}

fn characteristic(tag: &str, role: ObjectPropertyExpression<ArcStr>) -> Option<Component<ArcStr>> {
    Some(match tag {
        "is_transitive" => m::TransitiveObjectProperty(role).into(),
        "is_reflexive" => m::ReflexiveObjectProperty(role).into(),
        "is_symmetric" => m::SymmetricObjectProperty(role).into(),
        "is_asymmetric" => m::AsymmetricObjectProperty(role).into(),
        "is_functional" => m::FunctionalObjectProperty(role).into(),
        "is_inverse_functional" => m::InverseFunctionalObjectProperty(role).into(),
        _ => return None,
    })
}
