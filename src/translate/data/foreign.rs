//! Where unknown datatypes and ill-typed dates can cost inferences.
//!
//! Reasoning knows such a datatype only as a set that holds its literals. That loses nothing on
//! properties whose values are only asserted, nor on those that have one such datatype and no
//! other, as long as nothing depends on whether two of its literals are equal.

use crate::datatypes::Ranges;
use crate::dl::{DataProperties, DataProperty, DataRange, KnowledgeBase};

/// The datatypes outside the map that logical axioms and questions use.
#[derive(Clone, Debug, Default)]
pub(crate) struct ForeignDatatypes {
    /// Their IRIs, in order. A facet that the map lacks is written `datatype[facet]`.
    pub names: Vec<String>,
    /// The dates, times and durations that cannot be read, as they are written.
    pub ill_typed: Vec<String>,
    /// The properties on which inferences may be lost.
    pub lossy: Vec<DataProperty>,
}

/// The datatypes that a property's ranges speak of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Sort {
    #[default]
    None,
    /// Only those of the map.
    Map,
    /// Only this one outside it.
    Foreign(DataRange),
    Mixed,
}

#[derive(Clone, Copy, Debug, Default)]
struct Usage {
    sort: Sort,
    /// The ranges that it is tested for and the datatypes of its unknown literals, each taken as
    /// a datatype of its own. A literal is known to lie in its datatype, and in no other range.
    subject: Sort,
    /// It has a literal whose value is not known.
    has_unknown: bool,
    /// Something depends on what its values are.
    is_tested: bool,
    /// Something depends on which of its values are equal.
    is_compared: bool,
}

impl Sort {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, sort) | (sort, Self::None) => sort,
            (own, sort) if own == sort => sort,
            _ => Self::Mixed,
        }
    }
}

impl Usage {
    fn of(ranges: &Ranges, range: DataRange) -> Self {
        let of_sort = |sort| Self {
            sort,
            ..Self::default()
        };
        if ranges.is_value(range) {
            return of_sort(Sort::Map);
        }
        let mut usage = Self::default();
        for test in ranges.tests([range]).into_iter().map(DataRange::positive) {
            usage.join(match (ranges.is_foreign(test), ranges.is_literal(test)) {
                (false, _) => of_sort(Sort::Map),
                (true, false) => of_sort(Sort::Foreign(test)),
                (true, true) => Self {
                    has_unknown: true,
                    subject: (ranges.datatype_of_unknown(test))
                        .map_or(Sort::None, |it| Sort::Foreign(it.positive())),
                    ..Self::default()
                },
            });
        }
        usage
    }

    fn join(&mut self, other: Self) {
        self.sort = self.sort.join(other.sort);
        self.subject = self.subject.join(other.subject);
        self.has_unknown |= other.has_unknown;
        self.is_tested |= other.is_tested;
        self.is_compared |= other.is_compared;
    }

    fn is_lossy(self) -> bool {
        match self.sort {
            Sort::Mixed => self.is_tested || self.has_unknown && self.is_compared,
            Sort::Foreign(_) => self.has_unknown && self.is_compared,
            Sort::None | Sort::Map => {
                self.has_unknown
                    && (self.is_tested && self.subject == Sort::Mixed || self.is_compared)
            }
        }
    }
}

/// How each data property is used, by property.
#[derive(Clone, Debug, Default)]
pub(in crate::translate) struct Usages(Vec<Usage>);

impl Usages {
    /// The properties on which inferences may be lost.
    pub fn lossy(&self, kb: &KnowledgeBase) -> Vec<DataProperty> {
        let properties = DataProperties::new(kb.data_property_count, &kb.axioms);
        let mut by_family = vec![Usage::default(); properties.count()];
        let used = || (0..).map(DataProperty).zip(&self.0);
        for (property, &usage) in used() {
            by_family[properties.family(property).index()].join(usage);
        }
        let lossy = used().filter(|&(property, usage)| {
            let is_foreign =
                usage.has_unknown || matches!(usage.sort, Sort::Foreign(_) | Sort::Mixed);
            // A restriction on a property that has every value is about the datatype itself.
            is_foreign
                && (properties.is_universal(property)
                    || by_family[properties.family(property).index()].is_lossy())
        });
        lossy.map(|(property, _)| property).collect()
    }

    pub fn note_assertion(&mut self, ranges: &Ranges, property: DataProperty, value: DataRange) {
        let usage = Usage::of(ranges, value);
        self.note_usage(property, usage);
    }

    /// A rule binds a variable to its values, and so may compare them.
    pub fn note_read(&mut self, ranges: &Ranges, property: DataProperty) {
        self.note_restriction(ranges, property, DataRange::ALL, true);
    }

    /// A rule gives it the values of a variable.
    pub fn note_written(&mut self, property: DataProperty) {
        self.note_usage(
            property,
            Usage {
                sort: Sort::Map,
                ..Usage::default()
            },
        );
    }

    pub fn note_restriction(
        &mut self,
        ranges: &Ranges,
        property: DataProperty,
        range: DataRange,
        counts: bool,
    ) {
        let usage = Usage::of(ranges, range);
        let is_tested = range.positive() != DataRange::ALL;
        self.note_usage(
            property,
            Usage {
                is_tested,
                subject: if is_tested {
                    Sort::Foreign(range.positive())
                } else {
                    Sort::None
                },
                is_compared: counts || usage.has_unknown,
                ..usage
            },
        );
    }

    fn note_usage(&mut self, property: DataProperty, usage: Usage) {
        self.0
            .resize(self.0.len().max(property.index() + 1), Usage::default());
        self.0[property.index()].join(usage);
    }
}
