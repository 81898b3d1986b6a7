//! Every tiling and every width of vector, against the definition.

use rand::{Rng, SeedableRng};

use super::block::Vectors;
use super::*;
use crate::model::{assignment, assignment_index};

fn weight(part: usize, parents: usize, state: usize, other: usize) -> f64 {
    ((part * 31 + parents * 17 + state * 7 + other * 3) % 23) as f64
}

/// Entry by entry. The numbers are whole, so the order of the sum does not matter.
fn plain_product(axes: &Axes, parts: &[Part], v: &[f64]) -> Vec<f64> {
    let entry = |index: usize| {
        let (states, mut sum) = (assignment(&axes.sizes, index), 0.0);
        for (number, Part { scope, sources }) in parts.iter().enumerate() {
            let cell = assignment_index(&scope.sizes, &Vec::from_iter(scope.variables.iter().map(|&i| states[i])));
            if sources.is_empty() {
                sum += weight(number, cell, 0, 0) * v[index];
                continue;
            }
            let (variable, mut left) = (scope.variables[0], states.clone());
            for &other in &sources[states[variable]] {
                left[variable] = other;
                let weight = weight(number, cell / sources.len(), states[variable], other);
                sum += weight * v[assignment_index(&axes.sizes, &left)];
            }
        }
        2.0 * sum
    };
    (0..v.len()).map(entry).collect()
}

#[test]
fn every_tiling_gives_the_plain_product() {
    let small: [&[usize]; 7] = [&[], &[1, 3], &[4, 5, 3], &[2, 3, 4, 2], &[2, 2, 7, 2], &[4, 2, 3, 2], &[8, 2, 2]];
    let large: [&[usize]; 7] =
        [&[2; 12], &[3, 1, 5, 2, 4, 3, 5, 2], &[256], &[3, 256, 2], &[17, 256], &[5; 5], &[19, 7, 9]];
    let shapes = [small, large].concat();
    for (sizes, seed) in shapes.iter().flat_map(|sizes| (0..3).map(move |seed| (sizes, seed))) {
        let random = &mut rand_pcg::Pcg64::seed_from_u64(seed);
        let axes_of = |variables: Vec<usize>| Axes { sizes: variables.iter().map(|&i| sizes[i]).collect(), variables };
        let axes = axes_of((0..sizes.len()).collect());
        let mut parts = vec![Part::diagonal(Axes::default())];
        for (variable, &states) in sizes.iter().enumerate() {
            let parents = (0..sizes.len()).rev().filter(|&i| i != variable && random.random_bool(0.3 * seed as f64));
            let scope = axes_of([variable].into_iter().chain(parents).collect());
            let density = (4.0 / states as f64).min(1.0 - 0.2 * seed as f64);
            let sources = |state| (0..states).filter(|&other| other != state && random.random_bool(density)).collect();
            parts.extend([Part::diagonal(scope.clone()), Part { scope, sources: (0..states).map(sources).collect() }]);
        }
        let v = Vec::from_iter((0..axes.entries()).map(|_| f64::from(random.random_range(0..100))));
        let expected = plain_product(&axes, &parts, &v);
        for tiling in Tiling::all(&axes) {
            let mut kernel = Kernel::tiled(tiling, &parts);
            for (number, Part { scope, sources }) in parts.iter().enumerate() {
                match sources.len() {
                    0 => kernel
                        .set_diagonal(number, &Vec::from_iter((0..scope.entries()).map(|i| weight(number, i, 0, 0)))),
                    states => kernel.set_jumps(number, scope.entries() / states, &|u, a, b| weight(number, u, a, b)),
                }
            }
            let mut is_occupied = vec![false; v.len() / kernel.block()];
            is_occupied[v.len() / 3 / kernel.block()] = true;
            let local = Vec::from_iter((0..v.len()).map(|i| f64::from(is_occupied[i / kernel.block()])));
            let mut product = vec![0.0; v.len()];
            kernel.multiply(&local, 1.0, 0, &mut product);
            for (block, is_reached) in product.chunks(kernel.block()).zip(kernel.spread(&is_occupied)) {
                assert!(is_reached || block.iter().all(|&entry| entry == 0.0), "{sizes:?}, seed {seed}");
            }
            for vectors in Vectors::available() {
                let mut product = vec![f64::NAN; v.len()];
                let (first, rest) = product.split_at_mut(kernel.block());
                kernel.multiply_with(vectors, &v, 2.0, 0..first.len(), first, &mut |_, _| {});
                kernel.multiply_with(vectors, &v, 2.0, first.len()..v.len(), rest, &mut |start, block| {
                    assert_eq!(block, &expected[first.len() + start..][..block.len()]);
                });
                assert!(product == expected, "{sizes:?}, seed {seed}, tile {}, {vectors:?}", kernel.tiling.tile);
            }
        }
    }
}
