//! The textbook against the paper's worked example, and the fast filters against the textbook.

mod cumulants;
mod fast_filters;
mod worked_example;

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], within: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= within);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
