//! Dense `u32` identifiers, so that every table is a flat array.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn at(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<u32> for $name {
            fn from(number: u32) -> Self {
                Self(number)
            }
        }

        impl From<$name> for u32 {
            fn from(id: $name) -> Self {
                id.0
            }
        }
    };
}

id! {
    /// A class name.
    Class
}
id! {
    /// A named or anonymous individual.
    Individual
}
id! {
    /// A data property.
    DataProperty
}
id! {
    /// A set of data values; what it holds is known only to `datatypes`.
    DataRange
}
id! {
    /// A built-in of SWRL; what it computes is known only to `datatypes`.
    BuiltIn
}
id! {
    /// An object property (even) or its inverse (the odd number after it).
    Role
}
id! {
    /// A set of roles, kept in [`NormalForm::role_sets`](super::NormalForm::role_sets).
    RoleSet
}
id! {
    /// A unary predicate of the normal form. The first atoms are the classes, in their order.
    Atom
}

impl Class {
    pub const THING: Self = Self(0);
    pub const NOTHING: Self = Self(1);

    pub fn atom(self) -> Atom {
        Atom(self.0)
    }
}

impl Atom {
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);
}

impl Role {
    /// `owl:topObjectProperty`.
    pub const TOP: Self = Self(0);
    /// `owl:bottomObjectProperty`.
    pub const BOTTOM: Self = Self(2);

    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn is_inverse(self) -> bool {
        self.0 & 1 == 1
    }

    /// The property itself, whichever way this role runs.
    pub fn forward(self) -> Self {
        Self(self.0 & !1)
    }
}

impl DataProperty {
    /// `owl:topDataProperty`.
    pub const TOP: Self = Self(0);
    /// `owl:bottomDataProperty`.
    pub const BOTTOM: Self = Self(1);
}

/// The roles of one edge.
pub(crate) type Roles = smallvec::SmallVec<[Role; 4]>;
