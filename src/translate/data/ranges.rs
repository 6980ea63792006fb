//! Literals, data ranges and datatype definitions.

use std::collections::BTreeSet;

use horned_owl::model::{self as owl, ArcStr, Component, DataRange as Dr, IRI, Literal};
use horned_owl::vocab;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::datatypes::{Facet, Malformed, Ranges};
use crate::dl::DataRange;
use crate::owl::{Statement, has_literal_of};
use crate::translate::Refusal;

/// The most tests in one data range, with its datatypes' definitions written out.
const MAX_WEIGHT: u32 = 20_000;

/// A literal in a message is cut after this many characters.
const SHOWN_CHARACTERS: usize = 80;

/// What the ranges so far have shown of their datatypes and literals.
#[derive(Clone, Debug, Default)]
pub(in crate::translate) struct Datatypes {
    /// What each defined datatype stands for, or why its definition is refused.
    definitions: FxHashMap<IRI<ArcStr>, Result<DataRange, Refusal>>,
    /// The datatypes that are defined by their own literals, which stand for strings.
    enumerations: FxHashSet<IRI<ArcStr>>,
    /// The datatypes and facets outside the map that logical axioms use.
    pub(super) foreign: BTreeSet<String>,
    /// The dates, times and durations of logical axioms that cannot be read, as they are written.
    pub(super) ill_typed: BTreeSet<String>,
    /// The first way in which each value was written.
    pub(super) spellings: FxHashMap<DataRange, Literal<ArcStr>>,
}

/// What reading a data range may touch. It knows no class, property or axiom.
pub(in crate::translate) struct RangeReader<'t> {
    pub ranges: &'t mut Ranges,
    pub datatypes: &'t mut Datatypes,
}

impl RangeReader<'_> {
    /// Reads the first definition of each datatype, after those of the datatypes that it uses.
    /// A datatype whose definition is refused is one of which nothing is known.
    pub fn define_datatypes(&mut self, statements: &[&Statement]) {
        let (mut definitions, mut numbers) = (Vec::new(), FxHashMap::default());
        for statement in statements {
            if let Component::DatatypeDefinition(definition) = &statement.component
                && !Ranges::is_builtin(&definition.kind.0)
                && !matches!(&definition.range, Dr::Datatype(other) if *other == definition.kind)
                && *numbers
                    .entry(&definition.kind.0)
                    .or_insert(definitions.len())
                    == definitions.len()
            {
                definitions.push(definition);
            }
        }
        let (mut users, mut awaited) = (
            vec![Vec::new(); definitions.len()],
            vec![0; definitions.len()],
        );
        for (index, definition) in definitions.iter().enumerate() {
            let is_enumeration = has_literal_of(&definition.range, &definition.kind);
            if is_enumeration {
                self.datatypes
                    .enumerations
                    .insert(definition.kind.0.clone());
            }
            visit_datatypes(&definition.range, &mut |iri, is_of_literal| {
                let is_own_literal = is_of_literal && *iri == definition.kind.0;
                if let Some(&used) = numbers.get(iri).filter(|_| !is_own_literal) {
                    users[used].push(index);
                    awaited[index] += 1;
                }
            });
            let iri = &definition.kind.0;
            self.datatypes
                .definitions
                .insert(iri.clone(), Err(Refusal::CyclicDatatype(iri.into())));
        }
        let mut ready: Vec<_> = (0..definitions.len())
            .filter(|&index| awaited[index] == 0)
            .collect();
        while let Some(index) = ready.pop() {
            let range = self.data_range(&definitions[index].range);
            self.datatypes
                .definitions
                .insert(definitions[index].kind.0.clone(), range);
            for &user in &users[index] {
                awaited[user] -= 1;
                ready.extend((awaited[user] == 0).then_some(user));
            }
        }
    }

    /// The values that lie on one side of a definition and not on the other.
    pub fn definition_difference(
        &mut self,
        definition: &owl::DatatypeDefinition<ArcStr>,
    ) -> Result<DataRange, Refusal> {
        if Ranges::is_builtin(&definition.kind.0) {
            return Err(Refusal::BuiltInDatatype((&definition.kind.0).into()));
        }
        if let Some(Err(refusal)) = self.datatypes.definitions.get(&definition.kind.0) {
            return Err(refusal.clone());
        }
        let (left, right) = (
            self.datatype(&definition.kind.0)?,
            self.data_range(&definition.range)?,
        );
        if left == right {
            return Ok(DataRange::EMPTY);
        }
        let halves = [[left, !right], [!left, right]].map(|half| self.ranges.intersection(half));
        Ok(self.ranges.union(halves))
    }

    pub fn data_range(&mut self, range: &Dr<ArcStr>) -> Result<DataRange, Refusal> {
        let range = match range {
            Dr::Datatype(datatype) => self.datatype(&datatype.0)?,
            Dr::DataComplementOf(operand) => !self.data_range(operand)?,
            Dr::DataIntersectionOf(operands) => {
                let operands = self.data_ranges(operands)?;
                self.ranges.intersection(operands)
            }
            Dr::DataUnionOf(operands) => {
                let operands = self.data_ranges(operands)?;
                self.ranges.union(operands)
            }
            Dr::DataOneOf(literals) => {
                let values: Result<Vec<_>, _> = literals
                    .iter()
                    .map(|literal| self.literal(literal))
                    .collect();
                self.ranges.union(values?)
            }
            Dr::DatatypeRestriction(datatype, restrictions) => {
                let base = self.datatype(&datatype.0)?;
                let parts: Result<Vec<_>, _> = restrictions
                    .iter()
                    .map(|one| self.restricted(&datatype.0, base, one))
                    .collect();
                self.ranges.intersection(parts?.into_iter().chain([base]))
            }
        };
        if self.ranges.weight(range) > MAX_WEIGHT {
            Err(Refusal::RangeSize(MAX_WEIGHT))
        } else {
            Ok(range)
        }
    }

    fn data_ranges(&mut self, operands: &[Dr<ArcStr>]) -> Result<Vec<DataRange>, Refusal> {
        operands
            .iter()
            .map(|operand| self.data_range(operand))
            .collect()
    }

    fn datatype(&mut self, iri: &IRI<ArcStr>) -> Result<DataRange, Refusal> {
        if let Some(&Ok(range)) = self.datatypes.definitions.get(iri) {
            return Ok(range);
        }
        if !Ranges::is_known(iri) {
            self.note_foreign(iri);
        }
        self.ranges
            .datatype(iri)
            .map_err(|fault| Refusal::Literal(format!("<{iri}>"), fault))
    }

    fn restricted(
        &mut self,
        datatype: &str,
        base: DataRange,
        restriction: &owl::FacetRestriction<ArcStr>,
    ) -> Result<DataRange, Refusal> {
        let facet = match restriction.f {
            vocab::Facet::Length => Facet::Length,
            vocab::Facet::MinLength => Facet::MinLength,
            vocab::Facet::MaxLength => Facet::MaxLength,
            vocab::Facet::Pattern => Facet::Pattern,
            vocab::Facet::MinInclusive => Facet::MinInclusive,
            vocab::Facet::MinExclusive => Facet::MinExclusive,
            vocab::Facet::MaxInclusive => Facet::MaxInclusive,
            vocab::Facet::MaxExclusive => Facet::MaxExclusive,
            vocab::Facet::TotalDigits => Facet::TotalDigits,
            vocab::Facet::FractionDigits => Facet::FractionDigits,
            vocab::Facet::LangRange => Facet::LangRange,
        };
        let value = self.literal(&restriction.l)?;
        let range = self
            .ranges
            .restrict(base, facet, value, restriction.l.literal());
        let range = range.map_err(|fault| refusal(&restriction.l, fault))?;
        let has_foreign = |range| {
            self.ranges
                .tests([range])
                .into_iter()
                .any(|test| self.ranges.is_foreign(test))
        };
        if has_foreign(range) && !has_foreign(base) {
            self.note_foreign(&format!("{datatype}[{}]", restriction.f.as_ref()));
        }
        Ok(range)
    }

    /// The singleton of a literal. Literals of one value have the same.
    pub fn literal(&mut self, literal: &Literal<ArcStr>) -> Result<DataRange, Refusal> {
        let value = match literal {
            Literal::Simple { literal } => self.ranges.string(literal, ""),
            Literal::Language { literal, lang } => self.ranges.string(literal, lang),
            Literal::Datatype {
                literal,
                datatype_iri,
            } => match self.datatypes.definitions.get(datatype_iri) {
                Some(_) if self.datatypes.enumerations.contains(datatype_iri) => {
                    self.ranges.string(literal, "")
                }
                // A definition gives a datatype values, but no way to write them.
                Some(&Ok(range)) => Ok(self.ranges.unknown(literal, datatype_iri, range)),
                _ => self.ranges.literal(literal, datatype_iri),
            },
        };
        let value = value.map_err(|fault| refusal(literal, fault))?;
        if let (Literal::Datatype { datatype_iri, .. }, false) =
            (literal, self.ranges.is_value(value))
        {
            let is_date = Ranges::is_known(datatype_iri) && !Ranges::is_builtin(datatype_iri);
            if is_date && !self.datatypes.definitions.contains_key(datatype_iri) {
                self.datatypes.ill_typed.insert(shown(literal));
            } else {
                self.note_foreign(datatype_iri);
            }
        }
        self.datatypes
            .spellings
            .entry(value)
            .or_insert_with(|| literal.clone());
        Ok(value)
    }

    fn note_foreign(&mut self, name: &str) {
        if !self.datatypes.foreign.contains(name) {
            self.datatypes.foreign.insert(name.into());
        }
    }
}

fn refusal(literal: &Literal<ArcStr>, fault: Malformed) -> Refusal {
    Refusal::Literal(shown(literal), fault)
}

fn shown(literal: &Literal<ArcStr>) -> String {
    let mut text: String = literal.literal().chars().take(SHOWN_CHARACTERS).collect();
    if text.len() < literal.literal().len() {
        text.push('…');
    }
    match literal {
        Literal::Simple { .. } => format!("{text:?}"),
        Literal::Language { lang, .. } => format!("{text:?}@{lang}"),
        Literal::Datatype { datatype_iri, .. } => format!("{text:?}^^<{datatype_iri}>"),
    }
}

/// Visits each datatype, with whether it is that of a literal.
fn visit_datatypes(range: &Dr<ArcStr>, visit: &mut dyn FnMut(&IRI<ArcStr>, bool)) {
    match range {
        Dr::Datatype(datatype) | Dr::DatatypeRestriction(datatype, _) => visit(&datatype.0, false),
        Dr::DataComplementOf(operand) => visit_datatypes(operand, visit),
        Dr::DataIntersectionOf(operands) | Dr::DataUnionOf(operands) => {
            operands
                .iter()
                .for_each(|operand| visit_datatypes(operand, visit));
        }
        Dr::DataOneOf(literals) => {
            for literal in literals {
                if let Literal::Datatype { datatype_iri, .. } = literal {
                    visit(datatype_iri, true);
                }
            }
        }
    }
}
