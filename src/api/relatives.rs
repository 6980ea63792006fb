//! The questions that an ontology editor asks about one expression or entity.

use horned_owl::model::{
    self as m, Build, ClassExpression as Ce, DataRange, ObjectPropertyExpression as Ope,
};

use super::reasoner::cached;
use super::{ClassExpression, Error, Reasoner};
use crate::dl::{Class, Role};
use crate::services::{self, Wanted};

const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";
const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";

/// Classes on one side of an expression, as sorted IRIs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classes {
    /// The nearest to it: those that are equivalent to it, if there are any.
    pub direct: Vec<String>,
    /// All of them, the direct ones too.
    pub all: Vec<String>,
}

impl Classes {
    fn new(equivalents: Vec<String>, direct: Vec<String>, others: Vec<String>) -> Self {
        let mut all = [&equivalents[..], &others].concat();
        let mut direct = if equivalents.is_empty() {
            direct
        } else {
            equivalents
        };
        all.sort_unstable();
        direct.sort_unstable();
        Self { direct, all }
    }
}

fn class(iri: &str) -> ClassExpression {
    Build::new_arc().class(iri).into()
}

/// ```
/// let ontology = glaux::Ontology::parse(
///     "Prefix: : <urn:x:> Ontology:
///      ObjectProperty: owns Range: Pet InverseOf: ownedBy
///      ObjectProperty: ownedBy Range: Person
///      Class: Person DisjointWith: Pet
///      Individual: ann Facts: owns rex",
/// )?;
/// let reasoner = glaux::Reasoner::new(&ontology)?;
/// let pet = ontology.parse_class_expression("Pet")?;
/// assert_eq!(reasoner.instances(&pet)?, ["urn:x:rex"]);
/// assert_eq!(reasoner.disjoint_classes(&pet)?.all, ["urn:x:Person"]);
/// assert_eq!(reasoner.domains("urn:x:owns")?.direct, ["urn:x:Person"]);
/// assert_eq!(reasoner.inverses("urn:x:ownedBy")?, ["urn:x:owns"]);
/// assert_eq!(reasoner.different_individuals("urn:x:ann")?, ["urn:x:rex"]);
/// # Ok::<(), glaux::Error>(())
/// ```
///
/// Like [`Reasoner::query`], these fail with [`Error::Inconsistent`] if the ontology has no model.
impl Reasoner {
    /// Whether the expression can have an instance.
    pub fn is_satisfiable(&self, expression: &ClassExpression) -> Result<bool, Error> {
        crate::owl::nesting::check_class(expression)?;
        let is_empty = self.options.install(|| {
            let axiom = m::SubClassOf {
                sub: expression.clone(),
                sup: class(NOTHING),
            };
            self.entails(&[axiom.into()])
        })??;
        match is_empty.consistent {
            true => Ok(!is_empty.holds()),
            false => Err(Error::Inconsistent),
        }
    }

    /// The named individuals that must be in the expression. [`Reasoner::query`] also tells which
    /// of them are direct.
    pub fn instances(&self, expression: &ClassExpression) -> Result<Vec<String>, Error> {
        let wanted = Wanted {
            subclasses: false,
            instances: true,
        };
        Ok(self.place(expression, wanted)?.instances)
    }

    /// The satisfiable classes that can share no instance with the expression.
    pub fn disjoint_classes(&self, expression: &ClassExpression) -> Result<Classes, Error> {
        crate::owl::nesting::check_class(expression)?;
        let wanted = Wanted {
            subclasses: true,
            instances: false,
        };
        let complement = || Ce::ObjectComplementOf(expression.clone().into());
        let found = (self.options).install(|| self.place(&complement(), wanted))??;
        Ok(match found.satisfiable {
            true => Classes::new(found.equivalents, found.direct_subclasses, found.subclasses),
            false => Classes::default(),
        })
    }

    /// The classes of whatever has a value for an object or data property.
    pub fn domains(&self, property: &str) -> Result<Classes, Error> {
        let (build, names) = (Build::new_arc(), &self.translation.names);
        if names.roles.id(property).is_none() && names.data_properties.id(property).is_some() {
            return self.classes_above(&Ce::DataSomeValuesFrom {
                dp: build.data_property(property),
                dr: DataRange::Datatype(build.datatype(LITERAL)),
            });
        }
        self.classes_at_start(Ope::ObjectProperty(build.object_property(property)))
    }

    /// The classes of every value of an object property.
    pub fn ranges(&self, property: &str) -> Result<Classes, Error> {
        let property = Build::new_arc().object_property(property);
        self.classes_at_start(Ope::InverseObjectProperty(property))
    }

    /// The object properties that are equivalent to the inverse of this one. A symmetric property
    /// is among its own.
    pub fn inverses(&self, property: &str) -> Result<Vec<String>, Error> {
        let ((hierarchy, roles), names) = (self.role_hierarchy()?, &self.translation.names);
        let Some(role) = names.roles.id(property) else {
            return Ok(Vec::new());
        };
        // The top and the bottom property are their own inverses, and are listed only once.
        let place = roles.iter().position(|&it| it == role.inverse());
        let members = hierarchy.equivalents(Class::at(place.unwrap_or(role.index() / 2)));
        let iris = members
            .iter()
            .filter_map(|it| names.roles.name(roles[it.index()]));
        Ok(iris.map(String::from).collect())
    }

    /// The named individuals that cannot be the same as this one.
    pub fn different_individuals(&self, individual: &str) -> Result<Vec<String>, Error> {
        let one = Ce::ObjectOneOf(vec![Build::new_arc().named_individual(individual).into()]);
        self.instances(&Ce::ObjectComplementOf(one.into()))
    }

    /// The hierarchy of the object properties and their inverses, and the role that each of its
    /// "classes" stands for.
    pub(crate) fn role_hierarchy(&self) -> Result<&(services::Hierarchy, Vec<Role>), Error> {
        cached(&self.known.roles, || {
            self.require_consistency()?;
            self.run(|| self.services().role_hierarchy())
        })
    }

    fn classes_at_start(&self, ope: Ope<m::ArcStr>) -> Result<Classes, Error> {
        let bce = class(THING).into();
        self.classes_above(&Ce::ObjectSomeValuesFrom { ope, bce })
    }

    fn classes_above(&self, expression: &ClassExpression) -> Result<Classes, Error> {
        let wanted = Wanted {
            subclasses: false,
            instances: false,
        };
        let found = self.place(expression, wanted)?;
        Ok(Classes::new(
            found.equivalents,
            found.direct_superclasses,
            found.superclasses,
        ))
    }
}
