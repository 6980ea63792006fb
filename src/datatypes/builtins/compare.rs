//! XPath's comparisons, and the range of the values that pass one against a constant.
//!
//! They are coarser than identity: numbers are promoted to one type, a URI is its string, and a
//! date or time is the instant at which it starts, taken in UTC if it has no offset.

use std::cmp::Ordering;

use super::Relation;
use super::numbers::{Numeric, Pair};
use crate::datatypes::number::Number;
use crate::datatypes::ranges::{Node, Ranges};
use crate::datatypes::value::{Cut, Kind, Kinds, Value, f64_of_rank, rank_f64};
use crate::dl::{BuiltIn, DataRange};

pub(super) fn order(a: &Value, b: &Value) -> Option<Ordering> {
    if let Some(pair) = Pair::of(a, b) {
        return match pair {
            Pair::Exact(a, b) => Some(a.cmp(&b)),
            Pair::Float(a, b) => a.partial_cmp(&b),
            Pair::Double(a, b) => a.partial_cmp(&b),
        };
    }
    match (a, b) {
        (Value::Word(Kind::String | Kind::Uri, a), Value::Word(Kind::String | Kind::Uri, b)) => {
            Some(a.cmp(b))
        }
        (Value::Point(own, _, x), Value::Point(other, _, y)) => {
            let is_zero = |kind, place: &Number| kind == Kind::Months && *place == Number::Small(0);
            let share_a_line = own == other
                || own.calendar().is_some() && own.calendar() == other.calendar()
                || *own == Kind::Seconds && is_zero(*other, y)
                || *other == Kind::Seconds && is_zero(*own, x);
            share_a_line.then(|| x.cmp(y))
        }
        _ => (a == b).then_some(Ordering::Equal),
    }
}

pub(super) fn equal(a: &Value, b: &Value) -> bool {
    order(a, b) == Some(Ordering::Equal)
}

impl Ranges {
    /// The values for which a comparison holds, if its other argument is this constant and they
    /// make up a range. Such a comparison can be decided of a value that is only known to exist.
    pub fn passing(
        &mut self,
        builtin: BuiltIn,
        constants: &[Option<DataRange>],
    ) -> Option<DataRange> {
        let (Relation::Order(orders), &([None, Some(constant)] | [Some(constant), None])) =
            (builtin.relation(), constants)
        else {
            return None;
        };
        let constant = self.value(constant)?.clone();
        let is_inclusive = orders.contains(&Some(Ordering::Equal));
        match orders {
            [Some(Ordering::Equal)] => self.equals(&constant),
            [.., None] => Some(!self.equals(&constant)?),
            _ => {
                let above = (orders[0] == Some(Ordering::Greater)) == constants[0].is_none();
                self.beyond(&constant, above, is_inclusive)
            }
        }
    }

    fn equals(&mut self, constant: &Value) -> Option<DataRange> {
        match constant {
            Value::Word(Kind::String | Kind::Uri, text) => {
                let twins = [Kind::String, Kind::Uri]
                    .map(|kind| self.intern(Node::Value(Value::Word(kind, text.clone()))));
                Some(self.union(twins))
            }
            Value::Word(..)
            | Value::Mixed(_)
            | Value::Point(Kind::Boolean | Kind::Months | Kind::Seconds, ..) => {
                Some(self.intern(Node::Value(constant.clone())))
            }
            _ => {
                let halves = [
                    self.beyond(constant, true, true)?,
                    self.beyond(constant, false, true)?,
                ];
                Some(self.intersection(halves))
            }
        }
    }

    fn beyond(&mut self, constant: &Value, above: bool, inclusive: bool) -> Option<DataRange> {
        let Value::Point(kind, _, place) = constant else {
            return None;
        };
        if let Some(calendar) = kind.calendar() {
            let cut = Cut {
                at: place.clone(),
                after: above != inclusive,
            };
            return Some(self.half_line(Kinds::of_calendar(calendar), cut, above));
        }
        let number = Numeric::of(constant)?;
        let (float, double) = (number.float(), number.double());
        if double.is_nan() {
            return Some(DataRange::EMPTY);
        }
        let passes = |bound: &Value| match order(bound, constant) {
            Some(Ordering::Equal) => inclusive,
            order => (order == Some(Ordering::Greater)) == above,
        };
        let exact = match number {
            Numeric::Exact(_) => constant.clone(),
            _ => turning_point(passes)?,
        };
        // No value of a type lies between its bound and the constant, so only the bound is in doubt.
        let (float, double) = (Numeric::Float(float), Numeric::Double(double));
        let parts = [float.value(), double.value(), exact].map(|bound| {
            let inclusive = passes(&bound);
            self.bound(bound, above, inclusive)
        });
        Some(self.union(parts))
    }
}

/// The exact number at which a comparison with a float or a double changes its result, if there is one.
///
/// An exact number is rounded to a double first, so that point lies halfway between two doubles.
fn turning_point(passes: impl Fn(&Value) -> bool) -> Option<Value> {
    let exact = |rank| Numeric::Double(f64_of_rank(rank)).exact();
    let passes = |rank| exact(rank).map(|it| passes(&Value::number(it)));
    let (mut low, mut high) = (rank_f64(f64::MIN), rank_f64(f64::MAX));
    let below = passes(low);
    if passes(high) == below {
        return None;
    }
    while low + 1 < high {
        let middle = low.midpoint(high);
        *if passes(middle) == below {
            &mut low
        } else {
            &mut high
        } = middle;
    }
    let half = Number::ratio(1.into(), 2.into());
    Some(Value::number(&(&exact(low)? + &exact(high)?) * &half))
}
