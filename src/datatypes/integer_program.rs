//! Whether linear inequalities have a solution in natural numbers, decided exactly.
//!
//! Branch and bound over the dual simplex method with Bland's rule, in the fraction-free
//! arithmetic of Edmonds and Bareiss. The cost hardly depends on the size of the constants, and
//! pigeonhole arguments need no search.

use super::{MAX_TABLE, Unsolved};
use crate::monitor::Monitor;

const TOO_LARGE: Unsolved = Unsolved::TooLarge("counting the data values of one individual");

/// Each row `[b, a1, …, an]` says `b + a1·x1 + … + an·xn ≥ 0`. The rows must bound the variables.
pub(super) fn is_feasible(rows: Vec<Vec<i128>>, monitor: &Monitor) -> Result<bool, Unsolved> {
    let costs = vec![0; rows.first().map_or(0, |row| row.len() - 1)];
    Ok(solve(rows, &costs, usize::MAX, monitor)?.is_some())
}

/// A solution for such rows, if there is one. Each variable has a cost, which must not be negative.
/// The solution is cheap, though not always the cheapest. Where the rows do not bound the
/// variables the search may never end, so it stops as [`Unsolved::TooLarge`] after `branches` cases.
pub(crate) fn solve(
    rows: Vec<Vec<i128>>,
    costs: &[i128],
    mut branches: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<u64>>, Unsolved> {
    let width = 1 + costs.len();
    let mut pending = vec![Dictionary {
        scale: 1,
        costs: [&[0], costs].concat(),
        basic: (width..width + rows.len()).collect(),
        columns: (0..width).collect(),
        rows,
    }];
    while let Some(mut dictionary) = pending.pop() {
        if !dictionary.make_feasible(monitor)? {
            continue;
        }
        let Dictionary {
            scale, rows, basic, ..
        } = &dictionary;
        let fractional = |&row: &usize| basic[row] < width && rows[row][0] % scale != 0;
        let Some(row) = (0..rows.len()).find(fractional) else {
            let mut values = vec![0; costs.len()];
            for (row, &variable) in rows.iter().zip(basic).filter(|it| *it.1 < width) {
                values[variable - 1] = u64::try_from(row[0] / scale).map_err(|_| TOO_LARGE)?;
            }
            return Ok(Some(values));
        };
        branches = branches.checked_sub(1).ok_or(TOO_LARGE)?;
        if (pending.len() + 2) * rows.len() * width > MAX_TABLE {
            return Err(TOO_LARGE);
        }
        // x ≤ ⌊value⌋ or x ≥ ⌈value⌉
        let excess = rows[row][0] % scale;
        let (mut down, mut up): (Vec<_>, _) =
            (rows[row].iter().map(|a| -a).collect(), rows[row].clone());
        (down[0], up[0]) = (-excess, excess - scale);
        pending.push(dictionary.clone().with(down));
        pending.push(dictionary.with(up));
    }
    Ok(None)
}

/// `scale · basic[r] = rows[r][0] + Σ rows[r][c] · columns[c]`, over variables that must not be
/// negative. Column 0 is the constant. The variables from the width on are the rows' slacks.
#[derive(Clone)]
struct Dictionary {
    /// Positive.
    scale: i128,
    rows: Vec<Vec<i128>>,
    /// The total cost, written like a row. No column lowers it.
    costs: Vec<i128>,
    basic: Vec<usize>,
    columns: Vec<usize>,
}

impl Dictionary {
    fn with(mut self, row: Vec<i128>) -> Self {
        self.basic.push(self.columns.len() + self.rows.len());
        self.rows.push(row);
        self
    }

    /// Pivots until no basic variable is negative; false if the rationals have no solution.
    fn make_feasible(&mut self, monitor: &Monitor) -> Result<bool, Unsolved> {
        loop {
            monitor.check()?;
            let negative = (0..self.rows.len()).filter(|&row| self.rows[row][0] < 0);
            let Some(row) = negative.min_by_key(|&row| self.basic[row]) else {
                return Ok(true);
            };
            let raising = (1..self.columns.len()).filter(|&column| self.rows[row][column] > 0);
            // The column that raises the row at the least cost for each unit.
            let price = |a: usize, b: usize| self.costs[a].saturating_mul(self.rows[row][b]);
            let rank = |&a: &usize, &b: &usize| {
                (price(a, b), self.columns[a]).cmp(&(price(b, a), self.columns[b]))
            };
            let Some(column) = raising.min_by(rank) else {
                return Ok(false);
            };
            self.pivot(row, column).ok_or(TOO_LARGE)?;
        }
    }

    /// `None` if a number overflows.
    fn pivot(&mut self, row: usize, column: usize) -> Option<()> {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let pivot = solved[column];
        solved.iter_mut().for_each(|a| *a = -*a);
        solved[column] = self.scale;
        let others = self.rows.iter_mut().filter(|other| !other.is_empty());
        for other in others.chain([&mut self.costs]) {
            let factor = std::mem::take(&mut other[column]);
            if factor == 0 && pivot == self.scale {
                continue;
            }
            for (a, b) in other.iter_mut().zip(&solved) {
                let sum = a.checked_mul(pivot)?.checked_add(b.checked_mul(factor)?)?;
                debug_assert_eq!(sum % self.scale, 0);
                *a = if self.scale == 1 {
                    sum
                } else {
                    sum / self.scale
                };
            }
        }
        self.rows[row] = solved;
        self.scale = pivot;
        std::mem::swap(&mut self.basic[row], &mut self.columns[column]);
        Some(())
    }
}
