//! The logarithm and the exponential of a small dense matrix, by inverse and by plain scaling and squaring.

use crate::inference::linalg::factor::{add_scaled, divide};

pub type Square = Vec<Vec<f64>>;

/// Within this distance of the identity, or of zero, a series of [`TERMS`] is right to the last digit.
const NEAR: f64 = 0.1;
const TERMS: u32 = 16;
const MAX_ROOTS: i32 = 20;
const MAX_ITERATIONS: usize = 40;

/// The principal logarithm, by taking square roots until the series converges.
///
/// `None` if there is none, which is when an eigenvalue is zero or negative.
pub fn logarithm(matrix: &Square) -> Option<Square> {
    let identity = identity(matrix.len());
    let mut root = matrix.clone();
    for roots in 0..MAX_ROOTS {
        let excess = combination(1.0, &root, -1.0, &identity);
        if norm(&excess) < NEAR {
            // Horner's rule for `X − X²/2 + X³/3 − …`.
            let mut series = vec![vec![0.0; matrix.len()]; matrix.len()];
            for k in (1..=TERMS).rev() {
                series = product(&excess, &combination(1.0 / f64::from(k), &identity, -1.0, &series));
            }
            return Some(combination(2_f64.powi(roots), &series, 0.0, &identity));
        }
        root = square_root(&root)?;
    }
    None
}

pub fn exponential(matrix: &Square) -> Square {
    let identity = identity(matrix.len());
    let squarings = (norm(matrix) / NEAR).log2().ceil().clamp(0.0, 60.0);
    let mut power = identity.clone();
    for k in (1..=TERMS).rev() {
        power = combination(1.0, &identity, 1.0 / f64::from(k) / squarings.exp2(), &product(matrix, &power));
    }
    (0..squarings as usize).fold(power, |power, _| product(&power, &power))
}

/// The product form of Denman and Beavers's iteration.
fn square_root(matrix: &Square) -> Option<Square> {
    let identity = identity(matrix.len());
    let mut root = matrix.clone();
    let mut rest = matrix.clone();
    for _ in 0..MAX_ITERATIONS {
        let inverse = inverse(&rest)?;
        root = product(&root, &combination(0.5, &identity, 0.5, &inverse));
        rest = combination(0.5, &identity, 0.25, &combination(1.0, &rest, 1.0, &inverse));
        if norm(&combination(1.0, &rest, -1.0, &identity)) < 1e-13 {
            return Some(root);
        }
    }
    None
}

/// Gauss–Jordan elimination with partial pivoting. `None` if the matrix is singular.
fn inverse(matrix: &Square) -> Option<Square> {
    let size = matrix.len();
    let mut rows: Square = matrix.iter().zip(identity(size)).map(|(row, unit)| [&row[..], &unit].concat()).collect();
    for column in 0..size {
        let best = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, best);
        let mut pivot_row = std::mem::take(&mut rows[column]);
        let pivot = Some(pivot_row[column]).filter(|pivot| pivot.abs() > 1e-14)?;
        divide(&mut pivot_row, pivot);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = row[column];
            add_scaled(row, -factor, &pivot_row);
        }
        rows[column] = pivot_row;
    }
    Some(rows.into_iter().map(|row| row[size..].to_vec()).collect())
}

pub fn identity(size: usize) -> Square {
    (0..size).map(|row| (0..size).map(|column| f64::from(row == column)).collect()).collect()
}

fn product(a: &Square, b: &Square) -> Square {
    let mut rows = vec![vec![0.0; b.len()]; a.len()];
    for (row, weights) in rows.iter_mut().zip(a) {
        for (&weight, other) in weights.iter().zip(b) {
            add_scaled(row, weight, other);
        }
    }
    rows
}

/// `x·A + y·B`.
pub fn combination(x: f64, a: &Square, y: f64, b: &Square) -> Square {
    a.iter().zip(b).map(|(a, b)| a.iter().zip(b).map(|(a, b)| x * a + y * b).collect()).collect()
}

/// The largest sum of magnitudes in a row. It is infinite if an entry is not a number.
fn norm(matrix: &Square) -> f64 {
    let sums = matrix.iter().map(|row| row.iter().map(|entry| entry.abs()).sum::<f64>());
    sums.fold(0.0, |largest, sum| if sum.is_nan() { f64::INFINITY } else { sum.max(largest) })
}
