//! The global restrictions that keep OWL 2 DL decidable (Structural Specification, section 11).

use std::fmt;

use rustc_hash::FxHashSet;

use super::extensions::Restrictions;
use super::{Translation, Violation};
use crate::dl::{Role, RoleBox};

/// A place where OWL 2 DL allows only a simple property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SimpleUse {
    Cardinality,
    Functional,
    InverseFunctional,
    HasSelf,
    Irreflexive,
    Asymmetric,
    Disjoint,
}

impl fmt::Display for SimpleUse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cardinality => "counted",
            Self::Functional => "functional",
            Self::InverseFunctional => "inverse functional",
            Self::HasSelf => "used with Self",
            Self::Irreflexive => "irreflexive",
            Self::Asymmetric => "asymmetric",
            Self::Disjoint => "disjoint with another",
        })
    }
}

/// Why a statement or a question is outside what is decided.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error(
        "<{property}> cannot be {how}, because it is not simple: it is, or lies above, a \
         transitive property, a chain or the top property. State this of a simple sub-property \
         instead, or remove what makes it non-simple"
    )]
    NotSimple {
        property: String,
        how: SimpleUse,
        /// The statements that make the property non-simple.
        causes: Vec<u32>,
    },
    #[error(
        "the property chains are not regular: this chain's result feeds one of its own links. \
         Remove a chain or a sub-property axiom from the cycle"
    )]
    Irregular,
    /// A restriction that comes with closures or role unions.
    #[error("{message}")]
    Extension { message: String, causes: Vec<u32> },
    #[error("a property chain needs at least one property")]
    EmptyChain,
    /// It cannot be asked about, for this reason.
    #[error("{0}")]
    Unaskable(&'static str),
    #[error("the cardinality {0} is above the limit of {max}", max = crate::dl::Bound::MAX_DEMAND)]
    Cardinality(u32),
    /// The literal as it is written, and its fault.
    #[error("the literal {0} {1}")]
    Literal(String, crate::datatypes::Malformed),
    #[error("the definition of the datatype <{0}> leads into a cycle of definitions")]
    CyclicDatatype(String),
    #[error("a data range has more than {0} parts, with its datatypes' definitions written out")]
    RangeSize(u32),
    #[error("a key needs at least one property, and each must be an object or a data property")]
    Key,
}

impl Refusal {
    /// The other statements that take part, to be shown with the message.
    pub fn causes(&self) -> &[u32] {
        match self {
            Self::NotSimple { causes, .. } | Self::Extension { causes, .. } => causes,
            _ => &[],
        }
    }
}

impl Translation {
    /// Leaves out, and reports, the statements that break a restriction.
    pub(super) fn enforce_restrictions(&mut self, simple_uses: &[(u32, Role, SimpleUse)]) {
        let mut rbox = self.rbox();
        let irregular = rbox.irregular_chains();
        if !irregular.is_empty() {
            let statements = irregular.iter().map(|&axiom| self.origins[axiom]);
            let refused = statements.map(|statement| Violation {
                statement,
                refusal: Refusal::Irregular,
            });
            self.leave_out(refused.collect());
            rbox = self.rbox();
        }
        let undecidable = Restrictions::new(self, &rbox.hierarchy).violations();
        if !undecidable.is_empty() {
            self.leave_out(undecidable);
            rbox = self.rbox();
        }
        let extensions = Restrictions::new(self, &rbox.hierarchy);
        let refused = simple_uses.iter().filter_map(|&(statement, role, how)| {
            Some(Violation {
                statement,
                refusal: extensions
                    .require_simple(role, how)
                    .or_else(|| self.refusal_of(&rbox, role, how))?,
            })
        });
        self.leave_out(refused.collect());
    }

    /// Refuses the first of these uses whose role is not simple.
    pub fn require_simple(&self, uses: &[(Role, SimpleUse)]) -> Result<(), Refusal> {
        if uses.is_empty() {
            return Ok(());
        }
        let rbox = self.rbox();
        let extensions = Restrictions::new(self, &rbox.hierarchy);
        uses.iter()
            .find_map(|&(role, how)| {
                extensions
                    .require_simple(role, how)
                    .or_else(|| self.refusal_of(&rbox, role, how))
            })
            .map_or(Ok(()), Err)
    }

    fn rbox(&self) -> RoleBox {
        RoleBox::new(self.kb.role_count, &self.kb.axioms)
    }

    fn refusal_of(&self, rbox: &RoleBox, role: Role, how: SimpleUse) -> Option<Refusal> {
        let universal = [role, role.inverse()]
            .iter()
            .any(|&r| rbox.hierarchy.includes(Role::TOP, r));
        let chain = rbox.composite_below(role);
        (universal || chain.is_some()).then(|| Refusal::NotSimple {
            property: self
                .names
                .roles
                .name(role.forward())
                .map(String::from)
                .unwrap_or_default(),
            how,
            causes: chain
                .and_then(|axiom| self.origins.get(axiom))
                .copied()
                .into_iter()
                .collect(),
        })
    }

    /// Removes the axioms of the refused statements, and records each statement once.
    pub(super) fn leave_out(&mut self, refused: Vec<Violation>) {
        if refused.is_empty() {
            return;
        }
        let statements: FxHashSet<u32> = refused.iter().map(|one| one.statement).collect();
        let mut origins = self.origins.iter();
        self.kb.axioms.retain(|_| {
            origins
                .next()
                .is_none_or(|origin| !statements.contains(origin))
        });
        self.origins.retain(|origin| !statements.contains(origin));
        self.violations.extend(refused);
        self.violations.sort_by_key(|one| one.statement);
        self.violations.dedup_by_key(|one| one.statement);
    }
}
