//! How the data variables of a rule get their values.
//!
//! A variable that is only tested needs none: `age(x, n) ∧ n > 17` is the class `∃age.[> 17]` of `x`,
//! which also holds of an age that is only known to exist. Any other is bound to known values, by an
//! atom of the body if there is one, and else by a built-in.

use std::cmp::Reverse;

use super::{Faulty, RuleFault, constants};
use crate::datatypes::Ranges;
use crate::dl::{Argument, DataRange, Filter, Predicate, RuleAtom, Variable};
use crate::translate::Translation;

/// A rule whose filters are in no order and have no outputs. What can be at fault has its place.
#[derive(Clone, Default)]
pub(super) struct Draft {
    pub body: Vec<RuleAtom>,
    pub filters: Vec<(usize, Filter)>,
    pub head: Vec<(usize, RuleAtom)>,
}

/// The body, the filters and the head of a [`Rule`](crate::dl::Rule).
type Finished = (Vec<RuleAtom>, Vec<Filter>, Vec<RuleAtom>);

fn value_of(atom: &RuleAtom) -> Option<Variable> {
    atom.data_property().map(|_| atom.variables()[1])
}

impl Draft {
    pub fn finish(mut self, translation: &mut Translation) -> Result<Finished, Faulty> {
        // Whatever it is bound to, a variable is the same as itself.
        self.filters.retain(|(_, it)| {
            !(it.predicate == Predicate::Identity && it.holds && it.arguments[0] == it.arguments[1])
        });
        self.roll_up(translation);
        let Draft {
            body,
            filters,
            head,
        } = self;
        if let Some((place, _)) = filters
            .iter()
            .find(|(_, filter)| is_foreign(&translation.ranges, filter))
        {
            return Err((*place, RuleFault::Foreign));
        }
        let mut bound = Vec::from_iter(body.iter().filter_map(value_of));
        let filters = in_order(filters, &mut bound)?;
        if let Some((place, _)) = head
            .iter()
            .find(|(_, atom)| value_of(atom).is_some_and(|it| !bound.contains(&it)))
        {
            return Err((*place, RuleFault::Unbound));
        }
        let head = Vec::from_iter(head.into_iter().map(|(_, atom)| atom));
        body.iter()
            .filter_map(RuleAtom::data_property)
            .for_each(|it| translation.usages.note_read(&translation.ranges, it));
        head.iter()
            .filter_map(RuleAtom::data_property)
            .for_each(|it| translation.usages.note_written(it));
        Ok((body, filters, head))
    }

    /// p(x, v) ∧ D1(v) ∧ … ∧ Dn(v)  becomes  ∃p.(D1 ⊓ … ⊓ Dn)(x), if `v` occurs nowhere else.
    fn roll_up(&mut self, translation: &mut Translation) {
        for index in 0..self.body.len() {
            let RuleAtom::Value(property, x, value) = self.body[index] else {
                continue;
            };
            let atoms = self
                .body
                .iter()
                .chain(self.head.iter().map(|(_, atom)| atom));
            if atoms.filter(|atom| value_of(atom) == Some(value)).count() > 1 {
                continue;
            }
            let is_test = |filter: &Filter| filter.arguments.contains(&Argument::Input(value));
            let tests = self.filters.iter().filter(|(_, filter)| is_test(filter));
            let ranges: Option<Vec<_>> = tests
                .map(|(_, filter)| as_range(&mut translation.ranges, filter))
                .collect();
            if let Some(ranges) = ranges {
                let range = translation.ranges.intersection(ranges);
                self.body[index] =
                    RuleAtom::Class(translation.data_counted(property, 1, None, range), x);
                self.filters.retain(|(_, filter)| !is_test(filter));
            }
        }
    }
}

/// The values that pass a filter, if it has one variable and they make up a range.
fn as_range(ranges: &mut Ranges, filter: &Filter) -> Option<DataRange> {
    let range = match filter.predicate {
        Predicate::Range(range) => range,
        Predicate::BuiltIn(builtin) => ranges.passing(builtin, &constants(&filter.arguments))?,
        Predicate::Identity => return None,
    };
    Some(if filter.holds { range } else { !range })
}

fn is_foreign(ranges: &Ranges, filter: &Filter) -> bool {
    let Predicate::Range(range) = filter.predicate else {
        return false;
    };
    let tested = constants(&filter.arguments)
        .into_iter()
        .flatten()
        .chain([range]);
    (ranges.tests(tested).iter()).any(|&test| ranges.is_foreign(test))
}

/// Puts each filter after those that bind its inputs, and adds their outputs to `bound`.
///
/// Two built-ins that can bind one variable may give it values that are equal and not identical, as
/// `2` and `2e0` are. The later one in the table of built-ins binds it, which keeps the order of the
/// body from mattering, and leaves `equal` to the last.
fn in_order(
    mut waiting: Vec<(usize, Filter)>,
    bound: &mut Vec<Variable>,
) -> Result<Vec<Filter>, Faulty> {
    waiting.sort_by_key(|(_, filter)| match filter.predicate {
        Predicate::BuiltIn(builtin) => Reverse(Some(builtin)),
        _ => Reverse(None),
    });
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_known =
            |argument: &Argument| !matches!(argument, Argument::Input(it) if !bound.contains(it));
        let is_ready = |(_, filter): &(usize, Filter)| {
            let known = Vec::from_iter(filter.arguments.iter().map(is_known));
            match filter.predicate {
                Predicate::BuiltIn(builtin) if filter.holds => builtin.is_solvable(&known),
                _ => !known.contains(&false),
            }
        };
        let Some(next) = waiting.iter().position(is_ready) else {
            return Err((waiting[0].0, RuleFault::Unbound));
        };
        let (_, mut filter) = waiting.remove(next);
        let mut outputs = Vec::new();
        for argument in &mut filter.arguments {
            if let (Argument::Input(variable), false) = (*argument, is_known(argument)) {
                *argument = Argument::Output(variable);
                outputs.push(variable);
            }
        }
        bound.append(&mut outputs);
        ordered.push(filter);
    }
    Ok(ordered)
}
