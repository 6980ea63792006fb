//! The axioms of each [`Generator`]. None has a built-in entity as its subject, and none is
//! made twice. The ontology is consistent.

use std::collections::BTreeSet;

use horned_owl::model::{self as m, ArcStr, ObjectPropertyExpression as Ope};

use super::{Bare, Generator, ReleaseOptions};
use crate::api::{Axiom, Error, Group, Hierarchy, Ontology, Reasoner};
use crate::dl::{Class, Role};
use crate::services::{self, Stop};
use crate::translate::{is_claim, translate};

struct Generators<'a> {
    reasoner: &'a Reasoner,
    indirect: bool,
}

pub(super) fn run(
    ontology: &Ontology,
    reasoner: &Reasoner,
    wanted: &ReleaseOptions,
) -> Result<Vec<Bare>, Error> {
    let generators = Generators {
        reasoner,
        indirect: wanted.include_indirect,
    };
    let (mut axioms, mut about_roles) = (Vec::new(), Vec::new());
    for &generator in BTreeSet::from_iter(&wanted.generators) {
        let made = generators.axioms(generator)?;
        match generator {
            Generator::EquivalentObjectProperty
            | Generator::InverseObjectProperties
            | Generator::ObjectPropertyCharacteristic
            | Generator::SubObjectProperty => about_roles.extend(made.into_iter().map(Axiom::from)),
            _ => axioms.extend(made),
        }
    }
    if !about_roles.is_empty() {
        about_roles.sort_by_key(|it| matches!(it.component, Bare::TransitiveObjectProperty(_)));
        let mut all = Vec::from_iter(ontology.axioms().filter(|it| is_claim(it)));
        let stated = all.len();
        reasoner.run(|| admit(reasoner, &mut all, &about_roles))?;
        axioms.extend(all[stated..].iter().map(|it| it.component.clone()));
    }
    Ok(axioms)
}

/// Adds to `all` those of the candidates that break no restriction of OWL 2 DL. A functional
/// property may happen to be transitive, but a file that says so is one that no reasoner accepts.
fn admit<'a>(
    reasoner: &Reasoner,
    all: &mut Vec<&'a Axiom>,
    candidates: &'a [Axiom],
) -> Result<(), Stop> {
    let before = all.len();
    all.extend(candidates);
    let together = translate(all.iter().copied(), &reasoner.services().settings.monitor)?;
    if together.violations.len() > reasoner.translation.violations.len() {
        all.truncate(before);
        if candidates.len() > 1 {
            let (first, second) = candidates.split_at(candidates.len() / 2);
            admit(reasoner, all, first)?;
            admit(reasoner, all, second)?;
        }
    }
    Ok(())
}

/// Each member with each member of the groups above.
fn links(hierarchy: &Hierarchy, indirect: bool) -> Vec<Bare> {
    let (mut axioms, mut supers) = (Vec::new(), Vec::new());
    for group in hierarchy.groups() {
        match indirect {
            _ if group.is_bottom() => supers.push(group.first()),
            true => supers.extend(group.ancestors().flat_map(Group::iris)),
            false => supers.extend(group.parents().flat_map(Group::iris)),
        }
        for sub in group.own() {
            axioms.extend(supers.iter().map(|&sup| hierarchy.inclusion(sub, sup)));
        }
        supers.clear();
    }
    axioms
}

fn equivalences(hierarchy: &Hierarchy) -> Vec<Bare> {
    hierarchy.groups().filter_map(Group::equivalence).collect()
}

impl Generators<'_> {
    fn axioms(&self, generator: Generator) -> Result<Vec<Bare>, Error> {
        let reasoner = self.reasoner;
        Ok(match generator {
            Generator::SubClass => links(reasoner.classify()?, self.indirect),
            Generator::EquivalentClass => equivalences(reasoner.classify()?),
            Generator::DisjointClasses => self.disjoint_classes()?,
            Generator::DataPropertyCharacteristic => {
                let properties = reasoner.translation.names.data_properties.iter().skip(2);
                let claims = properties.map(|(_, it)| m::FunctionalDataProperty(it.clone().into()));
                self.entailed(claims.map(Axiom::from).collect())?
            }
            Generator::EquivalentDataProperties => {
                equivalences(reasoner.classify_data_properties()?)
            }
            Generator::SubDataProperty => links(reasoner.classify_data_properties()?, false),
            Generator::ClassAssertion => self.class_assertions()?,
            Generator::PropertyAssertion => self.property_assertions()?,
            Generator::SameIndividual => {
                let all = reasoner.realize()?;
                Vec::from_iter(all.iris().filter_map(|(at, _)| all.equality_at(at)))
            }
            Generator::EquivalentObjectProperty => self.equivalent_roles()?,
            Generator::InverseObjectProperties => self.inverses()?,
            Generator::ObjectPropertyCharacteristic => self.characteristics()?,
            Generator::SubObjectProperty => self.super_roles()?,
            Generator::ObjectPropertyRange => self.domains(Role::inverse, |ope, ce| {
                m::ObjectPropertyRange { ope, ce }.into()
            })?,
            Generator::ObjectPropertyDomain => self.domains(Role::forward, |ope, ce| {
                m::ObjectPropertyDomain { ope, ce }.into()
            })?,
        })
    }

    fn entailed(&self, claims: Vec<Axiom>) -> Result<Vec<Bare>, Error> {
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        let verdicts = self.reasoner.entails(&claims)?.verdicts;
        let held = claims.into_iter().zip(verdicts).filter(|(_, holds)| *holds);
        Ok(held.map(|(claim, _)| claim.component).collect())
    }

    fn disjoint_classes(&self) -> Result<Vec<Bare>, Error> {
        let (reasoner, hierarchy) = (self.reasoner, self.reasoner.classify()?);
        let mut axioms = Vec::new();
        for (one, other) in
            reasoner.run(|| reasoner.session()?.disjoint_groups(&hierarchy.inner))?
        {
            for one in hierarchy.group_of(one).iris() {
                let others = hierarchy.group_of(other).iris();
                let pairs = others.map(|other| vec![one.clone().into(), other.clone().into()]);
                axioms.extend(pairs.map(|pair| m::DisjointClasses(pair).into()));
            }
        }
        Ok(axioms)
    }

    fn class_assertions(&self) -> Result<Vec<Bare>, Error> {
        let all = self.reasoner.realize()?;
        let types = all
            .iris()
            .flat_map(|(at, _)| all.types_at(at, self.indirect));
        Ok(types.collect())
    }

    fn property_assertions(&self) -> Result<Vec<Bare>, Error> {
        let all = self.reasoner.property_assertions()?;
        let individuals = self.reasoner.realize()?.iris();
        Ok(individuals.flat_map(|(at, _)| all.axioms_at(at)).collect())
    }

    /// The object properties but the top and the bottom.
    fn properties(&self) -> impl Iterator<Item = Role> {
        let roles = self.reasoner.translation.names.roles.iter();
        roles.skip(2).map(|(role, _)| role)
    }

    fn property(&self, role: Role) -> m::ObjectProperty<ArcStr> {
        let name = self.reasoner.translation.names.roles.name(role.forward());
        name.expect("an ontology's properties have names").into()
    }

    fn expression(&self, role: Role) -> Ope<ArcStr> {
        match role.is_inverse() {
            true => Ope::InverseObjectProperty(self.property(role)),
            false => Ope::ObjectProperty(self.property(role)),
        }
    }

    /// The roles in the groups that `groups` picks for a property's own.
    fn related(
        &self,
        property: Role,
        groups: &dyn Fn(&services::Hierarchy, Class) -> Vec<Class>,
    ) -> Result<Vec<Role>, Error> {
        let (hierarchy, roles) = self.reasoner.role_hierarchy()?;
        let groups = groups(hierarchy, Class::at(property.index() / 2)).into_iter();
        let members = groups.flat_map(|group| hierarchy.equivalents(group));
        Ok(members.map(|member| roles[member.index()]).collect())
    }

    fn equivalent_roles(&self) -> Result<Vec<Bare>, Error> {
        let mut groups = BTreeSet::new();
        for property in self.properties() {
            groups.insert(self.related(property, &|_, own| vec![own])?);
        }
        let groups = groups.into_iter().filter(|group| group.len() > 1);
        let members = groups.map(|group| group.into_iter().map(|it| self.expression(it)).collect());
        Ok(Vec::from_iter(
            members.map(|all| m::EquivalentObjectProperties(all).into()),
        ))
    }

    fn inverses(&self) -> Result<Vec<Bare>, Error> {
        let mut axioms = Vec::new();
        for property in self.properties() {
            let equals = self.related(property, &|_, own| vec![own])?.into_iter();
            let inverses = equals.filter(|&it| it.is_inverse() && it > property);
            axioms.extend(inverses.map(|other| {
                m::InverseObjectProperties(self.property(property), self.property(other)).into()
            }));
        }
        Ok(axioms)
    }

    fn super_roles(&self) -> Result<Vec<Bare>, Error> {
        let mut axioms = Vec::new();
        for property in self.properties() {
            let supers = self.related(property, &|hierarchy, own| match self.indirect {
                true => hierarchy.ancestors(own),
                false => hierarchy.parents(own).to_vec(),
            })?;
            axioms.extend(supers.into_iter().map(|sup| {
                let (sub, sup) = (self.expression(property).into(), self.expression(sup));
                m::SubObjectPropertyOf { sub, sup }.into()
            }));
        }
        Ok(axioms)
    }

    fn characteristics(&self) -> Result<Vec<Bare>, Error> {
        let kinds: [fn(Ope<ArcStr>) -> Axiom; 7] = [
            |it| m::FunctionalObjectProperty(it).into(),
            |it| m::InverseFunctionalObjectProperty(it).into(),
            |it| m::SymmetricObjectProperty(it).into(),
            |it| m::AsymmetricObjectProperty(it).into(),
            |it| m::ReflexiveObjectProperty(it).into(),
            |it| m::IrreflexiveObjectProperty(it).into(),
            |it| m::TransitiveObjectProperty(it).into(),
        ];
        let claims = |property| kinds.map(|kind| kind(self.expression(property)));
        self.entailed(self.properties().flat_map(claims).collect())
    }

    /// The domains of each property, or of its inverse.
    fn domains(
        &self,
        side: fn(Role) -> Role,
        make: fn(Ope<ArcStr>, crate::ClassExpression) -> Bare,
    ) -> Result<Vec<Bare>, Error> {
        let (reasoner, roles) = (self.reasoner, Vec::from_iter(self.properties().map(side)));
        let domains = reasoner.run(|| reasoner.services().domains(&roles))?;
        let mut axioms = Vec::new();
        for (property, classes) in self.properties().zip(domains) {
            let names = &reasoner.translation.names.classes;
            let classes = classes.into_iter().filter_map(|class| names.name(class));
            axioms.extend(classes.map(|it| make(self.expression(property), it.clone().into())));
        }
        Ok(axioms)
    }
}
