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
    let width = rows.first().map_or(1, Vec::len);
    let mut pending = vec![Dictionary {
        scale: 1,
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
            return Ok(true);
        };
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
    Ok(false)
}

/// `scale · basic[r] = rows[r][0] + Σ rows[r][c] · columns[c]`, over variables that must not be
/// negative. Column 0 is the constant. The variables from the width on are the rows' slacks.
#[derive(Clone)]
struct Dictionary {
    /// Positive.
    scale: i128,
    rows: Vec<Vec<i128>>,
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
            let Some(column) = raising.min_by_key(|&column| self.columns[column]) else {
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
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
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
