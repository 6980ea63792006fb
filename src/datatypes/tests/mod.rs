//! The datatype map against the specification's examples, and the solver against enumeration.

mod dates;
mod enumeration;
mod solving;
mod spaces;

use super::{Facet, Malformed, Ranges, Solver};
use crate::dl::{Axiom, DataProperties, DataProperty, DataRange, DataRestriction};
use crate::monitor::Monitor;

const P: DataProperty = DataProperty(2);
const Q: DataProperty = DataProperty(3);

/// `owl:real`, `rdf:XMLLiteral`; a name without a prefix is XML Schema's.
fn iri(name: &str) -> String {
    match name.split_once(':') {
        Some(("owl", local)) => format!("http://www.w3.org/2002/07/owl#{local}"),
        Some(("rdf", local)) => format!("http://www.w3.org/1999/02/22-rdf-syntax-ns#{local}"),
        _ => format!("http://www.w3.org/2001/XMLSchema#{name}"),
    }
}

#[derive(Default)]
struct Bench {
    ranges: Ranges,
    axioms: Vec<Axiom>,
}

impl Bench {
    fn read(&mut self, text: &str, datatype: &str) -> Result<DataRange, Malformed> {
        self.ranges.literal(text, &iri(datatype))
    }

    fn value(&mut self, text: &str, datatype: &str) -> DataRange {
        self.read(text, datatype).unwrap()
    }

    /// Each facet's value is read in the datatype if it can be, and else as a string.
    fn range(&mut self, datatype: &str, facets: &[(Facet, &str)]) -> DataRange {
        let mut range = self.ranges.datatype(&iri(datatype)).unwrap();
        for &(facet, text) in facets {
            let literal = self
                .read(text, datatype)
                .unwrap_or_else(|_| self.value(text, "string"));
            range = self.ranges.restrict(range, facet, literal, text).unwrap();
        }
        range
    }

    fn conflict(&self, restrictions: &[DataRestriction]) -> Option<Vec<DataRestriction>> {
        let properties = DataProperties::new(64, &self.axioms);
        let conflict =
            Solver::new(&self.ranges, &properties, &Monitor::default()).conflict(restrictions);
        conflict.unwrap()
    }

    fn has_at_least(&self, range: DataRange, n: u32) -> bool {
        self.conflict(&[DataRestriction::AtLeast(n, P, range)])
            .is_none()
    }

    #[track_caller]
    fn assert_size(&self, range: DataRange, size: u32) {
        assert!(self.has_at_least(range, size), "fewer than {size}");
        assert!(!self.has_at_least(range, size + 1), "more than {size}");
    }

    fn holds(&mut self, range: DataRange, value: DataRange) -> bool {
        let both = self.ranges.intersection([range, value]);
        self.has_at_least(both, 1)
    }
}
