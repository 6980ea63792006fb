//! Why a statement is left out of the knowledge base.

use crate::datatypes::Unevaluable;
use std::fmt;

/// A statement that was left out of the knowledge base, and why.
#[derive(Clone, Debug)]
pub(crate) struct Violation {
    pub statement: u32,
    pub refusal: Refusal,
}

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
    #[error(
        "<{0}> is a built-in datatype, and cannot be defined. Give the definition another name"
    )]
    BuiltInDatatype(String),
    #[error("a data range has more than {0} parts, with its datatypes' definitions written out")]
    RangeSize(u32),
    #[error("a key needs at least one property, and each must be an object or a data property")]
    Key,
    /// The place of the atom counts those of the body and then the head.
    #[error("{fault}")]
    Rule { atom: usize, fault: RuleFault },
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

/// Matching recurses once for each atom.
pub(super) const MAX_ATOMS: usize = 1_000;

/// What is wrong with an atom of a rule.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum RuleFault {
    #[error("is no built-in that glaux knows")]
    UnknownBuiltIn,
    #[error("has a wrong number of arguments")]
    Arity,
    #[error("has a variable that the body cannot bind")]
    Unbound,
    #[error("takes an individual for a data value, or a value for an individual")]
    MixedSorts,
    #[error("would have to test a datatype or a literal that glaux does not know")]
    Foreign,
    #[error("{0}")]
    Unevaluable(Unevaluable),
    #[error("is beyond the limit of {MAX_ATOMS} atoms")]
    TooLong,
}
