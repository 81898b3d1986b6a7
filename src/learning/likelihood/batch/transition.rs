//! `exp(Qt)` in one space for any `t`, and the integrals `∫ f(x)·b(y)` of all the gaps that are spent there.
//!
//! With Poisson weights `w`, `exp(Qt) = Σ w_k M^k`, and the integrals of a gap are `Σ_k w_{k+1}/α · Σ_j (fM^j) ⊗ (M^{k−j}b)`.
//! Those are linear in `f ⊗ b`, so each gap only adds `w_{k+1} f ⊗ b` to a matrix `G_k`, and the powers come in once.
//!
//! A long gap is cut into spans whose lengths are powers of two, and a remainder. Nothing is ever subtracted.

use crate::inference::Job;
use crate::inference::linalg::factor::{add_scaled, dot, normalize};
use crate::learning::likelihood::space::Space;

/// The most jumps that are expected in the shortest span.
const JUMPS_PER_SPAN: f64 = 8.0;
/// The Poisson weight that a remainder leaves out.
pub const TAIL: f64 = 1e-20;
/// The same for the shortest span, whose error each squaring doubles.
const TAIL_OF_SPAN: f64 = 1e-32;
/// So many terms reach that tail.
pub const MAX_TERMS: usize = 68;
const MAX_LEVELS: usize = 40;
/// Where mass leaks, no row can be scaled back to one, so squaring doubles the rounding too.
const MAX_LEAKY_LEVELS: usize = 16;

pub struct Transition<'a> {
    space: &'a Space,
    alpha: f64,
    /// The rate at which the held variables leak mass from every state alike, which `M` leaves out.
    pub least_leak: f64,
    /// The entries of `M` that are not 0, each as its row, its column and its value.
    matrix: Vec<(usize, usize, f64)>,
    terms: usize,
    /// `M^k` and `G_k`, by row, then by column and then by `k`.
    powers: Vec<f64>,
    gathered: Vec<f64>,
    shortest_span: f64,
    /// The spans, of which each is twice as long as the one before.
    pub levels: Vec<Level>,
}

pub struct Level {
    /// `exp(Qh)`, by rows.
    pub transition: Vec<f64>,
    /// The sum of `f ⊗ b` over the spans of this length.
    pub gathered: Vec<f64>,
}

/// The Poisson weights for so many expected jumps, as far as the first that is below a tail.
#[derive(Clone)]
pub struct Weights {
    values: [f64; MAX_TERMS + 4],
    count: usize,
}

impl Weights {
    pub fn new(mean: f64, tail: f64) -> Self {
        let mut weights = Self { values: [0.0; MAX_TERMS + 4], count: 0 };
        weights.set(mean, tail);
        weights
    }

    /// A plain loop, since it runs for each gap and must stay fast when compiled for size.
    pub fn set(&mut self, mean: f64, tail: f64) {
        let mut weight = (-mean).exp();
        let mut count = 1;
        self.values[0] = weight;
        while count < MAX_TERMS && (count < 2 || weight >= tail) {
            weight *= mean * RECIPROCALS[count];
            self.values[count] = weight;
            count += 1;
        }
        self.count = count;
        // Terms are summed in groups of four, which may reach past the last.
        self.values[count] = 0.0;
        self.values[count + 1] = 0.0;
        self.values[count + 2] = 0.0;
        self.values[count + 3] = 0.0;
    }

    pub fn count(&self) -> usize {
        self.count
    }
}

static RECIPROCALS: [f64; MAX_TERMS] = {
    let mut reciprocals = [0.0; MAX_TERMS];
    let mut k = 1;
    while k < MAX_TERMS {
        reciprocals[k] = 1.0 / k as f64;
        k += 1;
    }
    reciprocals
};

impl<'a> Transition<'a> {
    pub async fn new(job: &Job, space: &'a Space, tables: &[f64]) -> Self {
        let mut exits = vec![0.0; space.states];
        let mut leaks = vec![0.0; space.states];
        for (state, stays) in space.stays.chunks_exact(space.held.len()).enumerate() {
            for (&slot, held) in stays.iter().zip(&space.held) {
                *(if held.is_some() { &mut leaks[state] } else { &mut exits[state] }) -= tables[slot];
            }
        }
        let least_leak = leaks.iter().copied().fold(f64::INFINITY, f64::min);
        for (exit, leak) in exits.iter_mut().zip(&leaks) {
            *exit += leak - least_leak;
        }
        // The time in each state comes from the first jump's weight, so α must not be 0 even if nothing moves.
        let least_alpha = if space.longest > 0.0 { 0.01 / space.longest } else { 1.0 };
        let alpha = exits.iter().copied().fold(least_alpha, f64::max);
        let stays = exits.iter().enumerate().map(|(state, exit)| (state, state, (alpha - exit) / alpha));
        let jumps = space.jumps.iter().map(|jump| (jump.from, jump.to, tables[jump.slot] / alpha));
        let mut transition = Self {
            space,
            alpha,
            least_leak,
            matrix: stays.chain(jumps).filter(|&(_, _, value)| value > 0.0).collect(),
            terms: 0,
            powers: Vec::new(),
            gathered: Vec::new(),
            shortest_span: (JUMPS_PER_SPAN / alpha).log2().floor().exp2(),
            levels: Vec::new(),
        };
        transition.raise_powers(job).await;
        transition.square(job, leaks.iter().any(|&leak| leak > least_leak)).await;
        transition
    }

    fn weights_of_span(&self) -> Weights {
        let tail = if self.space.longest < self.shortest_span { TAIL } else { TAIL_OF_SPAN };
        Weights::new(self.alpha * self.shortest_span.min(self.space.longest), tail)
    }

    async fn raise_powers(&mut self, job: &Job) {
        let states = self.space.states;
        // Groups of four terms are summed at once.
        self.terms = self.weights_of_span().count.next_multiple_of(4).min(MAX_TERMS);
        self.powers = vec![0.0; states * states * self.terms];
        self.gathered = self.powers.clone();
        let mut power = vec![0.0; states * states];
        for state in 0..states {
            power[state * (states + 1)] = 1.0;
        }
        for k in 0..self.terms {
            let mut next = vec![0.0; power.len()];
            for &(from, to, value) in &self.matrix {
                add_scaled(&mut next[from * states..][..states], value, &power[to * states..][..states]);
            }
            for (entry, value) in std::mem::replace(&mut power, next).into_iter().enumerate() {
                self.powers[entry * self.terms + k] = value;
            }
            job.spend(states * (self.matrix.len() + 4 * states) + 100).await;
        }
    }

    async fn square(&mut self, job: &Job, can_leak: bool) {
        let states = self.space.states;
        let most = if can_leak { MAX_LEAKY_LEVELS } else { MAX_LEVELS };
        let mut span = self.shortest_span;
        while span <= self.space.longest && self.levels.len() < most {
            let mut transition = vec![0.0; states * states];
            match self.levels.last() {
                Some(half) => add_product(job, &mut transition, &half.transition, &half.transition, states).await,
                None => {
                    let weights = self.weights_of_span();
                    for (place, entry) in transition.iter_mut().enumerate() {
                        *entry = self.entry(place / states, place % states, &weights);
                    }
                }
            }
            for row in transition.chunks_exact_mut(states).filter(|_| !can_leak) {
                normalize(row);
            }
            self.levels.push(Level { transition, gathered: vec![0.0; states * states] });
            span *= 2.0;
        }
    }

    /// The levels that make up a gap, as the bits of a number, and the jumps that are expected in the remainder.
    ///
    /// `None` if the gap is too long for the levels.
    #[inline(always)]
    pub fn split(&self, length: f64) -> Option<(u64, f64)> {
        let spans = (length / self.shortest_span) as u64;
        let remainder = if spans == 0 { length } else { length - spans as f64 * self.shortest_span };
        (spans >> self.levels.len() == 0).then_some((spans, self.alpha * remainder))
    }

    /// An entry of `exp(Qt)`, from the Poisson weights for `t`.
    #[inline(always)]
    pub fn entry(&self, from: usize, to: usize, weights: &Weights) -> f64 {
        let (place, terms) = self.place(from, to, weights);
        dot(&weights.values[..terms], &self.powers.as_slice()[place..place + terms])
    }

    /// Adds `f(from)·b(to)` of a gap with these Poisson weights.
    #[inline(always)]
    pub fn gather(&mut self, from: usize, to: usize, product: f64, weights: &Weights) {
        let (place, terms) = self.place(from, to, weights);
        add_scaled(&mut self.gathered.as_mut_slice()[place..place + terms], product, &weights.values[1..]);
    }

    /// Where an entry's terms start, and how many of them the weights reach.
    #[inline(always)]
    fn place(&self, from: usize, to: usize, weights: &Weights) -> (usize, usize) {
        let reached = (weights.count + 3) & !3;
        ((from * self.space.states + to) * self.terms, if reached < self.terms { reached } else { self.terms })
    }

    /// Adds the expected times and jumps of all that was gathered.
    pub async fn count(mut self, job: &Job, tables: &[f64], counts: &mut [f64]) {
        let states = self.space.states;
        self.halve_spans(job).await;
        // Horner's rule, twice: `after_k = G_k + after_{k+1}·Mᵀ`, and `integrals_k = after_k + Mᵀ·integrals_{k+1}`.
        // `after` is kept transposed, so that both products add whole rows.
        let mut after = vec![0.0; states * states];
        let mut integrals = after.clone();
        for k in (0..self.terms).rev() {
            let gathered = |entry: usize| self.gathered[(entry % states * states + entry / states) * self.terms + k];
            let mut next: Vec<f64> = (0..states * states).map(gathered).collect();
            for &(from, to, value) in &self.matrix {
                add_scaled(&mut next[from * states..][..states], value, &after[to * states..][..states]);
            }
            after = next;
            let mut next = transposed(&after, states);
            for &(from, to, value) in &self.matrix {
                add_scaled(&mut next[to * states..][..states], value, &integrals[from * states..][..states]);
            }
            integrals = next;
            job.spend(2 * states * (self.matrix.len() + 4 * states) + 100).await;
        }
        for jump in &self.space.jumps {
            counts[jump.slot] += tables[jump.slot] / self.alpha * integrals[jump.from * states + jump.to];
        }
        for (state, stays) in self.space.stays.chunks_exact(self.space.held.len()).enumerate() {
            for &slot in stays {
                counts[slot] += integrals[state * (states + 1)] / self.alpha;
            }
        }
    }

    /// Each span is two of the level below, and one of the lowest is a gap like any other.
    async fn halve_spans(&mut self, job: &Job) {
        let states = self.space.states;
        while let Some(whole) = self.levels.pop() {
            if let Some(half) = self.levels.last_mut() {
                let backward = transposed(&half.transition, states);
                add_product(job, &mut half.gathered, &whole.gathered, &backward, states).await;
                add_product(job, &mut half.gathered, &backward, &whole.gathered, states).await;
                continue;
            }
            let weights = self.weights_of_span();
            for (entry, &product) in whole.gathered.iter().enumerate() {
                self.gather(entry / states, entry % states, product, &weights);
            }
        }
    }
}

fn transposed(matrix: &[f64], size: usize) -> Vec<f64> {
    (0..matrix.len()).map(|entry| matrix[entry % size * size + entry / size]).collect()
}

/// `sum += a·b`, for square matrices.
async fn add_product(job: &Job, sum: &mut [f64], a: &[f64], b: &[f64], size: usize) {
    for (sum, row) in sum.chunks_exact_mut(size).zip(a.chunks_exact(size)) {
        for (&scale, other) in row.iter().zip(b.chunks_exact(size)).filter(|(scale, _)| **scale != 0.0) {
            add_scaled(sum, scale, other);
        }
        job.spend(size * size).await;
    }
}
