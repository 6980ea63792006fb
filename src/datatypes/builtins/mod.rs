//! The built-ins of SWRL (W3C member submission 2004, section 8), but for those on lists.
//!
//! A built-in is a relation between values, defined by a function of XPath. Where that function
//! raises an error, the relation does not hold. `docs/rules.md` has the table.

mod compare;
mod dates;
mod numbers;
mod regex;
mod strings;
mod table;
#[cfg(test)]
mod tests;
mod uris;

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use self::regex::Regexes;
use self::table::TABLE;
use super::ranges::{Node, Ranges};
use super::value::Value;
use crate::dl::{Argument, BuiltIn, DataRange, Filter, Predicate, Variable};

const SWRLB: &str = "http://www.w3.org/2003/11/swrlb#";

/// The longest number and the longest string that a rule may feed back to itself.
const MAX_FED_DIGITS: u64 = 1_000;
const MAX_FED_BYTES: usize = 10_000;

/// Why it is not known whether a built-in holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unevaluable {
    #[error(
        "would compute a number of more than {} digits",
        super::map::MAX_DIGITS
    )]
    TooLong,
    #[error("has a pattern that is too large, or has a back-reference")]
    Pattern,
}

type Values<'a> = &'a [&'a Value];
/// The value of a function, or `None` where XPath raises an error.
type Computed = Result<Option<Value>, Unevaluable>;

/// How a built-in relates its arguments. A *result* is the first of them.
#[derive(Clone, Copy)]
enum Relation {
    /// The first argument stands to the second in one of these ways; `None` is no order.
    Order(&'static [Option<Ordering>]),
    Test(fn(Values) -> Option<bool>),
    /// The result equals this function of the others.
    Function(fn(Values) -> Option<Value>),
    /// The same, where the value can be too large.
    Growing(fn(Values) -> Computed),
    /// A function, and its inverse, which takes a result apart.
    Constructor(
        fn(Values) -> Option<Value>,
        fn(&Value) -> Option<Vec<Value>>,
    ),
    Matches,
    Replace,
    /// The result is any one of the tokens.
    Tokenize,
}

/// A name, the least and the greatest number of arguments, and the relation.
struct Entry(&'static str, usize, usize, Relation);

/// Values for all the arguments of a built-in.
type Solution = SmallVec<[DataRange; 4]>;

/// A value for each output of a filter.
type Outputs = SmallVec<[(Variable, DataRange); 2]>;

impl BuiltIn {
    pub fn named(iri: &str) -> Option<Self> {
        let name = iri.strip_prefix(SWRLB)?;
        TABLE.iter().position(|entry| entry.0 == name).map(Self::at)
    }

    fn relation(self) -> Relation {
        TABLE[self.index()].3
    }

    pub fn takes(self, count: usize) -> bool {
        let Entry(_, least, most, _) = TABLE[self.index()];
        (least..=most).contains(&count)
    }

    /// Whether the arguments that are `known` leave finitely many values, that can be computed,
    /// for the others.
    pub fn is_solvable(self, known: &[bool]) -> bool {
        let has_operands = !known[1..].contains(&false);
        match self.relation() {
            Relation::Order([Some(Ordering::Equal)]) | Relation::Constructor(..) => {
                known[0] || has_operands
            }
            Relation::Order(_) | Relation::Test(_) | Relation::Matches => known[0] && has_operands,
            _ => has_operands,
        }
    }
}

/// Evaluates built-ins for one thread. It keeps the patterns that it has compiled.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evaluator {
    regexes: Regexes,
}

impl Evaluator {
    /// Each way to pass a filter, given the values of its inputs. No built-in holds or fails of a
    /// literal whose value is not known.
    pub fn apply(
        &mut self,
        ranges: &mut Ranges,
        filter: &Filter,
        input: impl Fn(Variable) -> DataRange,
    ) -> Result<SmallVec<[Outputs; 1]>, Unevaluable> {
        let given =
            SmallVec::<[_; 4]>::from_iter(filter.arguments.iter().map(
                |&argument| match argument {
                    Argument::Constant(value) => Some(value),
                    Argument::Input(variable) => Some(input(variable)),
                    Argument::Output(_) => None,
                },
            ));
        if !given.iter().flatten().all(|&value| ranges.is_value(value)) {
            return Ok(SmallVec::new());
        }
        let holds = match filter.predicate {
            Predicate::Range(range) => given[0].is_some_and(|value| ranges.contains(range, value)),
            Predicate::Identity => given[0] == given[1],
            Predicate::BuiltIn(builtin) if !given.contains(&None) => {
                !self.solve(ranges, builtin, &given)?.is_empty()
            }
            Predicate::BuiltIn(builtin) => {
                let solutions = self.solve(ranges, builtin, &given)?;
                return Ok(solutions
                    .iter()
                    .filter_map(|it| outputs(filter, it))
                    .collect());
            }
        };
        Ok((holds == filter.holds)
            .then(Outputs::new)
            .into_iter()
            .collect())
    }

    /// Each way to fill in the missing arguments so that the built-in holds. Those that are given
    /// must be known values, and enough for [`BuiltIn::is_solvable`].
    fn solve(
        &mut self,
        ranges: &mut Ranges,
        builtin: BuiltIn,
        arguments: &[Option<DataRange>],
    ) -> Result<SmallVec<[Solution; 1]>, Unevaluable> {
        let given = arguments.iter().map(|&argument| ranges.value(argument?));
        let found = self.missing(builtin.relation(), &SmallVec::<[_; 4]>::from_iter(given))?;
        let solutions = found.into_iter().filter_map(|missing| {
            let mut missing = missing.into_iter().map(|it| ranges.intern(Node::Value(it)));
            let all = arguments
                .iter()
                .map(|given| given.or_else(|| missing.next()));
            all.collect()
        });
        Ok(solutions.collect())
    }

    /// Refuses a constant pattern that could not be used, whatever the other arguments are.
    pub fn check_pattern(
        &mut self,
        ranges: &Ranges,
        builtin: BuiltIn,
        constants: &[Option<DataRange>],
    ) -> Result<(), Unevaluable> {
        let (pattern, flags) = match builtin.relation() {
            Relation::Matches => (1, 2),
            Relation::Replace => (2, 4),
            Relation::Tokenize => (2, 3),
            _ => return Ok(()),
        };
        let value = |index: usize| ranges.value((*constants.get(index)?)?);
        value(pattern).map_or(Ok(()), |it| self.regexes.get(it, value(flags)).map(drop))
    }

    /// For each solution, the values of the arguments that are not given.
    fn missing(
        &mut self,
        relation: Relation,
        given: &[Option<&Value>],
    ) -> Result<SmallVec<[SmallVec<[Value; 1]>; 1]>, Unevaluable> {
        let verdict = |holds: bool| SmallVec::from_iter(holds.then(SmallVec::new));
        let all: SmallVec<[&Value; 4]> = given.iter().flatten().copied().collect();
        let operands = &all[usize::from(given[0].is_some())..];
        let results: SmallVec<[Value; 1]> = match relation {
            Relation::Order(orders) => {
                return Ok(match all[..] {
                    [a, b] => verdict(orders.contains(&compare::order(a, b))),
                    _ => smallvec![all.into_iter().cloned().collect()],
                });
            }
            Relation::Test(test) => return Ok(verdict(test(&all) == Some(true))),
            Relation::Matches => return Ok(verdict(self.regexes.matches(&all)?)),
            Relation::Constructor(build, take_apart) => {
                let built = (operands.len() + 1 == given.len())
                    .then(|| build(operands))
                    .flatten();
                match given[0] {
                    Some(whole) if !built.as_ref().is_some_and(|it| compare::equal(whole, it)) => {
                        let parts = take_apart(whole).and_then(|it| agree(it, &given[1..]));
                        return Ok(parts.into_iter().collect());
                    }
                    _ => built.into_iter().collect(),
                }
            }
            Relation::Function(function) => function(operands).into_iter().collect(),
            Relation::Growing(function) => function(operands)?.into_iter().collect(),
            Relation::Replace => self.regexes.replace(operands)?.into_iter().collect(),
            Relation::Tokenize => self.regexes.tokenize(operands)?.into(),
        };
        Ok(match given[0] {
            Some(wanted) => verdict(
                results
                    .iter()
                    .any(|it| it == wanted || compare::equal(it, wanted)),
            ),
            None => results.into_iter().map(|it| smallvec![it]).collect(),
        })
    }
}

/// `None` if one variable would get two values.
fn outputs(filter: &Filter, solution: &Solution) -> Option<Outputs> {
    let mut outputs = Outputs::new();
    for (argument, &value) in filter.arguments.iter().zip(solution) {
        if let &Argument::Output(variable) = argument {
            if outputs
                .iter()
                .any(|known| known.0 == variable && known.1 != value)
            {
                return None;
            }
            outputs.push((variable, value));
        }
    }
    Some(outputs)
}

/// The parts that are not given, if the others are equal to those that are.
fn agree(parts: Vec<Value>, given: &[Option<&Value>]) -> Option<SmallVec<[Value; 1]>> {
    let mut missing = SmallVec::new();
    for (part, given) in parts.into_iter().zip(given) {
        match given {
            Some(given) if !compare::equal(&part, given) => return None,
            Some(_) => {}
            None => missing.push(part),
        }
    }
    Some(missing)
}

impl Ranges {
    /// Whether a value is too long for a rule to feed back to itself.
    pub fn is_overgrown(&self, singleton: DataRange) -> bool {
        match self.value(singleton) {
            Some(Value::Point(_, _, place)) => place.digits() > MAX_FED_DIGITS,
            Some(Value::Word(_, word)) => word.len() > MAX_FED_BYTES,
            _ => false,
        }
    }
}
