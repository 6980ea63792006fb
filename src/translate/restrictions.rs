//! The global restrictions that keep OWL 2 DL decidable (Structural Specification, section 11).

use super::extensions::ExtensionRestrictions;
use super::names::Names;
use super::refusal::{Refusal, SimpleUse, Violation};
use crate::dl::{KnowledgeBase, Role, RoleBox};

/// The roles of a knowledge base as it stands, and the way back to its statements. It only reads:
/// once a statement is left out, a new one must be made.
pub(super) struct GlobalRestrictions<'a> {
    kb: &'a KnowledgeBase,
    names: &'a Names,
    /// By axiom, its statement.
    origins: &'a [u32],
    rbox: RoleBox,
}

impl<'a> GlobalRestrictions<'a> {
    pub fn new(kb: &'a KnowledgeBase, names: &'a Names, origins: &'a [u32]) -> Self {
        Self {
            kb,
            names,
            origins,
            rbox: RoleBox::new(kb.role_count, &kb.axioms),
        }
    }

    /// The chains that are not regular or, if there are none, the closures and unions that cannot
    /// be decided.
    pub fn role_violations(&self) -> Vec<Violation> {
        let irregular = self.rbox.irregular_chains();
        if irregular.is_empty() {
            return self.extensions().violations();
        }
        let violation = |axiom: usize| Violation {
            statement: self.origins[axiom],
            refusal: Refusal::Irregular,
        };
        irregular.into_iter().map(violation).collect()
    }

    /// A test that refuses a use of a role, unless the role is simple.
    pub fn simplicity(&self) -> impl Fn(Role, SimpleUse) -> Option<Refusal> {
        let extensions = self.extensions();
        move |role, how| (extensions.require_simple(role, how)).or_else(|| self.refusal(role, how))
    }

    fn extensions(&self) -> ExtensionRestrictions<'_> {
        ExtensionRestrictions::new(self.kb, self.names, self.origins, &self.rbox.hierarchy)
    }

    fn refusal(&self, role: Role, how: SimpleUse) -> Option<Refusal> {
        let is_universal = |role| self.rbox.hierarchy.includes(Role::TOP, role);
        let chain = self.rbox.composite_below(role);
        let is_simple = chain.is_none() && !is_universal(role) && !is_universal(role.inverse());
        (!is_simple).then(|| Refusal::NotSimple {
            property: (self.names.roles.name(role.forward()).map(String::from)).unwrap_or_default(),
            how,
            causes: Vec::from_iter(chain.and_then(|axiom| self.origins.get(axiom)).copied()),
        })
    }
}
