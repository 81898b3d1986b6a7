//! One step of a three-term recurrence, with all else that a series needs of the new term, in a single pass.

use super::lanes::{Lanes, widened};

/// The entries that one turn of the loop takes. Compiled for size, a shorter turn would spend as long on counting.
const GROUP: usize = 16;

/// Matching parts of several vectors. None is shorter than `earlier`.
pub struct Recurrence<'a> {
    /// It becomes the new term, `product + scale · latest − earlier`.
    pub earlier: &'a mut [f64],
    pub latest: &'a [f64],
    pub product: &'a [f64],
    pub scale: f64,
    /// The new term is added to this.
    pub totals: &'a mut [f64],
    /// With weights, the earlier, the latest and the new term are added to this.
    pub mixture: &'a mut [f64],
    pub weights: Option<[f64; 3]>,
}

impl Recurrence<'_> {
    /// Returns the sum of the new term's entries, and that of their sizes.
    pub fn step(self) -> [f64; 2] {
        match self.weights {
            Some(weights) => self.step_with::<true>(weights),
            None => self.step_with::<false>([0.0; 3]),
        }
    }

    #[inline(never)]
    fn step_with<const MIXES: bool>(self, weights: [f64; 3]) -> [f64; 2] {
        let Self { earlier, latest, product, scale, totals, mixture, .. } = self;
        let length = earlier.len();
        let groups = length / GROUP;
        let [mut mass, mut norm] = widened(
            length,
            #[inline(always)]
            || {
                let earlier = &mut earlier.as_chunks_mut::<GROUP>().0[..groups];
                let latest = &latest.as_chunks::<GROUP>().0[..groups];
                let product = &product.as_chunks::<GROUP>().0[..groups];
                let totals = &mut totals.as_chunks_mut::<GROUP>().0[..groups];
                let mixture = &mut mixture.as_chunks_mut::<GROUP>().0[..groups];
                let mut masses = Lanes::splat(0.0);
                let mut norms = masses;
                let mut group = 0;
                while group < groups {
                    macro_rules! unrolled {
                        ($($four:literal)*) => {$({
                            let old = Lanes::load(&earlier[group].as_chunks().0[$four]);
                            let last = Lanes::load(&latest[group].as_chunks().0[$four]);
                            let new = Lanes::load(&product[group].as_chunks().0[$four]) + Lanes::splat(scale) * last - old;
                            new.store(&mut earlier[group].as_chunks_mut().0[$four]);
                            add(&mut totals[group].as_chunks_mut().0[$four], new);
                            if MIXES {
                                let known = Lanes::splat(weights[0]) * old + Lanes::splat(weights[1]) * last;
                                add(&mut mixture[group].as_chunks_mut().0[$four], known + Lanes::splat(weights[2]) * new);
                            }
                            masses = masses + new;
                            norms = norms + new.abs();
                        })*};
                    }
                    unrolled!(0 1 2 3);
                    group += 1;
                }
                [masses.total(), norms.total()]
            },
        );
        for index in GROUP * groups..length {
            let new = product[index] + scale * latest[index] - earlier[index];
            mixture[index] += weights[0] * earlier[index] + weights[1] * latest[index] + weights[2] * new;
            earlier[index] = new;
            totals[index] += new;
            mass += new;
            norm += new.abs();
        }
        [mass, norm]
    }
}

#[inline(always)]
fn add(target: &mut [f64; 4], summand: Lanes) {
    (Lanes::load(target) + summand).store(target);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_is_its_plain_formula_at_every_length() {
        for (length, weights) in (0..35).chain(63..82).flat_map(|n| [(n, None), (n, Some([2.0, 3.0, 5.0]))]) {
            let [old, latest, product, start] =
                [2, 3, 4, 5].map(|step| Vec::from_iter((0..length).map(|i| (i * step % 7) as f64 - 2.0)));
            let new = Vec::from_iter((0..length).map(|i| product[i] + 3.0 * latest[i] - old[i]));
            let (earlier, totals, mixture) = (&mut old.clone(), &mut start.clone(), &mut start.clone());
            let sums = Recurrence { earlier, latest: &latest, product: &product, scale: 3.0, totals, mixture, weights };
            assert_eq!(sums.step(), [new.iter().sum::<f64>(), new.iter().map(|entry| entry.abs()).sum()]);
            assert_eq!(*earlier, new);
            let [a, b, c] = weights.unwrap_or_default();
            for i in 0..length {
                assert_eq!(totals[i], start[i] + new[i]);
                assert_eq!(mixture[i], start[i] + a * old[i] + b * latest[i] + c * new[i]);
            }
        }
    }
}
