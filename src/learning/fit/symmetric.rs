//! Small symmetric matrices, as lists of rows.

use crate::inference::Job;
use crate::inference::linalg::factor::{add_scaled, dot};

pub type Matrix = Vec<Vec<f64>>;

pub fn times(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    matrix.iter().map(|row| dot(row, vector)).collect()
}

/// What each row and column is multiplied by to put ones on the diagonal. It is 0 where the diagonal is.
pub fn unit_scales(matrix: &Matrix) -> Vec<f64> {
    let diagonal = matrix.iter().enumerate().map(|(index, row)| row[index]);
    diagonal.map(|entry| if entry > 1e-250 { entry.sqrt().recip() } else { 0.0 }).collect()
}

pub fn rescale(matrix: &mut Matrix, scales: &[f64]) {
    for (row, a) in matrix.iter_mut().zip(scales) {
        for (entry, b) in row.iter_mut().zip(scales) {
            *entry = *entry * a * b;
        }
    }
}

/// The inverse of a positive semidefinite matrix whose diagonal is first raised a little. A row of zeros stays so.
pub async fn damped_inverse(job: &Job, mut matrix: Matrix) -> Matrix {
    const DAMPING: f64 = 1e-12;
    let scales = unit_scales(&matrix);
    rescale(&mut matrix, &scales);
    for (index, row) in matrix.iter_mut().enumerate() {
        row[index] = 1.0 + DAMPING;
    }
    // Gauss–Jordan elimination in place, which needs no pivoting on such a matrix.
    for pivot in 0..matrix.len() {
        let mut own = std::mem::take(&mut matrix[pivot]);
        let inverse = std::mem::replace(&mut own[pivot], 1.0).max(DAMPING).recip();
        for entry in &mut own {
            *entry *= inverse;
        }
        for row in matrix.iter_mut().filter(|row| row.get(pivot).is_some_and(|&entry| entry != 0.0)) {
            let multiple = std::mem::take(&mut row[pivot]);
            add_scaled(row, -multiple, &own);
        }
        job.spend(own.len().pow(2) / 2).await;
        matrix[pivot] = own;
    }
    rescale(&mut matrix, &scales);
    matrix
}

/// Each eigenvalue with its unit eigenvector, by Jacobi's rotations.
pub async fn eigenpairs(job: &Job, mut matrix: Matrix) -> Vec<(f64, Vec<f64>)> {
    const MAX_SWEEPS: usize = 50;
    const NEGLIGIBLE: f64 = 1e-14;
    let size = matrix.len();
    let mut vectors: Matrix = (0..size).map(|row| (0..size).map(|column| f64::from(row == column)).collect()).collect();
    for _ in 0..MAX_SWEEPS {
        let mut has_rotated = false;
        for q in 0..size {
            for p in 0..q {
                if matrix[p][q].abs() <= NEGLIGIBLE {
                    continue;
                }
                has_rotated = true;
                let (sine, cosine) = (0.5 * (2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p])).atan()).sin_cos();
                let rotate = |a: f64, b: f64| (cosine * a - sine * b, sine * a + cosine * b);
                for row in &mut matrix {
                    (row[p], row[q]) = rotate(row[p], row[q]);
                }
                for rows in [&mut matrix, &mut vectors] {
                    let (earlier, later) = rows.split_at_mut(q);
                    for (a, b) in earlier[p].iter_mut().zip(&mut later[0]) {
                        (*a, *b) = rotate(*a, *b);
                    }
                }
            }
            job.spend(12 * q * size).await;
        }
        if !has_rotated {
            break;
        }
    }
    vectors.into_iter().enumerate().map(|(index, vector)| (matrix[index][index], vector)).collect()
}
