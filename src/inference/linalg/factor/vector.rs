//! The passes over a belief that every method spends its time in.
//!
//! Each goes through [`Lanes`] and then through the last few entries, in plain loops that stay fast when compiled for
//! size. Where there are two slices, the shorter sets the length.

use super::lanes::{Lanes, larger, widened};

/// Replaces each entry of `target` by a function of itself and the matching entry of `source`.
///
/// The function may also keep a running result, which starts at zero and is returned.
#[inline(always)]
fn update(target: &mut [f64], source: &[f64], operation: impl Fn(Lanes, Lanes, &mut Lanes) -> Lanes) -> Lanes {
    let length = if target.len() < source.len() { target.len() } else { source.len() };
    widened(
        length,
        #[inline(always)]
        move || {
            let groups = target.as_chunks_mut().0;
            let others = source.as_chunks().0;
            let mut index = 0;
            let shared = if groups.len() < others.len() { groups.len() } else { others.len() };
            let mut result = zero();
            while index < shared {
                operation(Lanes::load(&groups[index]), Lanes::load(&others[index]), &mut result)
                    .store(&mut groups[index]);
                index += 1;
            }
            index *= 4;
            while index < length {
                let [entry, other] = [[target[index], 0.0, 0.0, 0.0], [source[index], 0.0, 0.0, 0.0]];
                target[index] = operation(Lanes::load(&entry), Lanes::load(&other), &mut result).to_array()[0];
                index += 1;
            }
            result
        },
    )
}

#[inline(always)]
fn zero() -> Lanes {
    Lanes::splat(0.0)
}

/// `target += scale · source`.
pub fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    update(
        target,
        source,
        #[inline(always)]
        move |entry, other, _| entry + Lanes::splat(scale) * other,
    );
}

/// `target += scale · source`, but an entry that would be negative becomes zero.
pub fn add_scaled_and_clip(target: &mut [f64], scale: f64, source: &[f64]) {
    update(
        target,
        source,
        #[inline(always)]
        move |entry, other, _| zero().max(entry + Lanes::splat(scale) * other),
    );
}

/// `target += source`. Returns the sum of `source`.
pub fn add_and_sum(target: &mut [f64], source: &[f64]) -> f64 {
    let sums = update(
        target,
        source,
        #[inline(always)]
        |entry, other, sums| {
            *sums = *sums + other;
            entry + other
        },
    );
    sums.total()
}

/// `target ⊙= source`.
pub fn multiply(target: &mut [f64], source: &[f64]) {
    update(
        target,
        source,
        #[inline(always)]
        |entry, other, _| entry * other,
    );
}

/// `mixture = keep · mixture + add · term`. Returns the most by which an addition passed `tolerance` of its entry.
pub fn blend(mixture: &mut [f64], [keep, add]: [f64; 2], term: &[f64], tolerance: f64) -> f64 {
    let excess = update(
        mixture,
        term,
        #[inline(always)]
        move |entry, other, excess| {
            let added = Lanes::splat(add) * other;
            let mixed = Lanes::splat(keep) * entry + added;
            *excess = excess.max(added - Lanes::splat(tolerance) * mixed);
            mixed
        },
    );
    let [a, b, c, d] = excess.to_array();
    larger(larger(a, b), larger(c, d))
}

pub fn sum(values: &[f64]) -> f64 {
    // An addition takes several cycles, so two run side by side.
    let groups = values.as_chunks().0;
    let mut even = zero();
    let mut odd = zero();
    let mut index = 0;
    while index + 1 < groups.len() {
        even = even + Lanes::load(&groups[index]);
        odd = odd + Lanes::load(&groups[index + 1]);
        index += 2;
    }
    let mut sum = (even + odd).total();
    let mut index = 4 * index;
    while index < values.len() {
        sum += values[index];
        index += 1;
    }
    sum
}

/// The inner product. Four sums run side by side.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (groups, rest) = a.as_chunks();
    let mut sums = zero();
    for (group, other) in groups.iter().zip(b.as_chunks().0) {
        sums = sums + Lanes::load(group) * Lanes::load(other);
    }
    rest.iter().zip(&b[a.len() - rest.len()..]).fold(sums.total(), |sum, (a, b)| sum + a * b)
}

pub fn divide(values: &mut [f64], divisor: f64) {
    let groups = values.as_chunks_mut().0;
    let mut index = 0;
    while index < groups.len() {
        (Lanes::load(&groups[index]) / Lanes::splat(divisor)).store(&mut groups[index]);
        index += 1;
    }
    index *= 4;
    while index < values.len() {
        values[index] /= divisor;
        index += 1;
    }
}

/// Scales `values` to sum to one and returns their former sum, or `None` if that is zero.
#[inline(always)]
pub fn normalize(values: &mut [f64]) -> Option<f64> {
    // A network of binary variables comes here once for each variable and term.
    if let [first, second] = values
        && *first + *second > 0.0
    {
        let total = *first + *second;
        *first /= total;
        *second /= total;
        return Some(total);
    }
    normalize_any(values)
}

fn normalize_any(values: &mut [f64]) -> Option<f64> {
    let total = sum(values);
    (total > 0.0).then(|| {
        divide(values, total);
        total
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pass_is_its_plain_formula_at_every_length() {
        for length in (0..18).chain(63..69) {
            let [a, b] = [3, 5].map(|step| Vec::from_iter((0..length).map(|i| f64::from(i * step % 7) - 2.0)));
            let check = |pass: &dyn Fn(&mut [f64]), plain: fn(f64, f64) -> f64| {
                let mut found = a.clone();
                pass(&mut found);
                assert_eq!(found, Vec::from_iter(a.iter().zip(&b).map(|(&a, &b)| plain(a, b))));
            };
            let excess = a.iter().zip(&b).map(|(a, b)| 3.0 * b - 0.5 * (2.0 * a + 3.0 * b)).fold(0.0, f64::max);
            check(&|v| add_scaled(v, 3.0, &b), |a, b| a + 3.0 * b);
            check(&|v| assert_eq!([add_and_sum(v, &b), sum(&b)], [b.iter().sum::<f64>(); 2]), |a, b| a + b);
            assert_eq!(dot(&a, &b), a.iter().zip(&b).map(|(a, b)| a * b).sum::<f64>());
            check(&|v| multiply(v, &b), |a, b| a * b);
            check(&|v| add_scaled_and_clip(v, 3.0, &b), |a, b| (a + 3.0 * b).max(0.0));
            check(&|v| assert_eq!(blend(v, [2.0, 3.0], &b, 0.5), excess), |a, b| 2.0 * a + 3.0 * b);
            check(&|v| divide(v, 3.0), |a, _| a / 3.0);
        }
    }
}
