//! The three ways in which the exact filter crosses a part of a stretch, and reports the moments in it.

use std::ops::Range;

use super::accuracy::{Accuracy, SLOW_STATES, inaccurate};
use crate::inference::drivers::forward::Stretch;
use crate::inference::drivers::uniformization::{Cutoff, TermMarginals};
use crate::inference::interface::warm_start::FilterState;
use crate::inference::joint::chebyshev::{ChebyshevSeries, Mixture};
use crate::inference::joint::filter::{Arithmetic, Predictor};
use crate::inference::joint::squaring::Propagated;
use crate::inference::{Estimate, Failure};

/// Rounding swamps any smaller tail.
pub const MIN_TAIL: f64 = 1e-18;

/// The filter as it goes through one stretch.
pub struct Crossing<'a, 'b> {
    pub predictor: Predictor<'a>,
    pub accuracy: &'a mut Accuracy,
    pub state: &'a mut FilterState,
    pub stretch: &'a mut Stretch<'b>,
}

/// What an error relative to a belief's mass comes to, once only a share of that mass is left.
pub fn enlarged(error: f64, log_share: f64) -> f64 {
    if error == 0.0 { 0.0 } else { error * (-log_share).exp() }
}

impl Crossing<'_, '_> {
    /// Sums Eq. 1 for one piece, and reports the piece's moments from the marginals of its terms.
    pub async fn by_poisson(&mut self, piece: Range<f64>, tail: f64) {
        let Self { predictor, accuracy, state, stretch } = self;
        let Predictor { job, propagator, .. } = *predictor;
        let alpha = propagator.matrix.alpha;
        let length = piece.end - piece.start;
        // A slow series' curve is worth drawing as it grows.
        let reports_early = state.belief.len() > SLOW_STATES;
        let mut series = propagator.series(job, predictor.work, &mut state.belief, alpha * length, tail).await;
        let mut term_marginals = TermMarginals::default();
        let mut is_complete = false;
        loop {
            if !is_complete {
                let mut marginals = propagator.marginals.sums(&mut series.terms.sums);
                propagator.marginals.normalize(&mut marginals);
                term_marginals.push(&marginals, series.terms.kept);
                job.spend(10 * marginals.len()).await;
            }
            while let Some(elapsed) = stretch.next_moment(piece.end).filter(|_| is_complete || reports_early) {
                let mixture = term_marginals.mix(alpha * (elapsed - piece.start), Cutoff::Tail(tail));
                if !(mixture.is_complete || is_complete) {
                    break;
                }
                let log_mass = mixture.log_mass - propagator.matrix.least_leak * (elapsed - piece.start);
                let estimate = Estimate::new(mixture.marginals, state.log_likelihood + log_mass);
                accuracy.report(stretch, estimate, enlarged(state.error, mixture.log_mass));
                job.spend(term_marginals.cost_of_mixing()).await;
            }
            if stretch.is_run_finished() {
                return;
            }
            if is_complete {
                break;
            }
            job.reach(stretch.share_of_run(piece.start + length * series.share_done()));
            is_complete = !series.advance().await;
        }
        let log_mass = series.finish().await;
        state.error = enlarged(state.error, log_mass);
        predictor.record_prediction(state, length, Propagated { log_mass, has_underflowed: false }).await;
    }

    /// The same by Chebyshev's series, with `ρ` = `width`. It fails if the belief at the end is too inaccurate.
    pub async fn by_chebyshev(&mut self, piece: Range<f64>, width: f64, tail: f64) -> Result<(), Failure> {
        let Self { predictor, accuracy, state, stretch } = self;
        let Predictor { job, propagator, .. } = *predictor;
        let length = piece.end - piece.start;
        let error_at_start = state.error;
        // The marginals, the log of the mass, and the error relative to the mass.
        let normalized = |Mixture { mut marginals, mass, error }| {
            propagator.marginals.normalize(&mut marginals);
            let log_mass = if propagator.matrix.leaks.is_empty() { 0.0 } else { mass.min(1.0).ln() };
            (marginals, log_mass, (error_at_start + error) / mass)
        };
        let belief = &mut state.belief;
        let mut series = ChebyshevSeries::new(job, propagator, predictor.work, belief, width, length, tail).await;
        let at_end = loop {
            let at_end = series.at_end();
            while let Some(elapsed) = stretch.next_moment(piece.end) {
                job.spend(series.cost_of_mixing()).await;
                match series.after(elapsed - piece.start).map(normalized) {
                    Some((marginals, log_mass, error)) => {
                        let log_mass = log_mass - propagator.matrix.least_leak * (elapsed - piece.start);
                        accuracy.report(stretch, Estimate::new(marginals, state.log_likelihood + log_mass), error);
                    }
                    None if at_end.is_some() => stretch.skip(),
                    None => break,
                }
            }
            if stretch.is_run_finished() {
                return Ok(());
            }
            if let Some(at_end) = at_end {
                break at_end;
            }
            if series.has_diverged(accuracy.tolerance) {
                return Err(inaccurate());
            }
            job.reach(stretch.share_of_run(piece.start + length * series.share_done()));
            series.advance().await;
        };
        let mass = at_end.mass;
        let (marginals, log_mass, error) = normalized(at_end);
        accuracy.check(&marginals, error)?;
        series.finish(mass).await;
        state.error = error;
        predictor.record_prediction(state, length, Propagated { log_mass, has_underflowed: false }).await;
        Ok(())
    }

    /// Crosses a whole stiff stretch.
    pub async fn by_squaring(&mut self, arithmetic: Arithmetic) -> Result<(), Failure> {
        let Self { predictor, accuracy, state, stretch } = self;
        let Predictor { job, propagator, .. } = *predictor;
        let FilterState { log_likelihood, error, .. } = **state;
        let error_after = |elapsed: f64, later: &FilterState| {
            enlarged(error, later.log_likelihood - log_likelihood + propagator.matrix.least_leak * elapsed)
        };
        while let Some(elapsed) = stretch.next_moment(stretch.length()) {
            let mut later = FilterState { belief: state.belief.clone(), ..**state };
            predictor.predict(&mut later, elapsed, true, MIN_TAIL).await?;
            arithmetic.check(&later, stretch.event.time)?;
            let error = error_after(elapsed, &later);
            accuracy.report(stretch, Estimate::new(propagator.marginals.of(later.belief), later.log_likelihood), error);
            job.reach(stretch.share_of_run(elapsed));
        }
        if stretch.is_run_finished() {
            return Ok(());
        }
        predictor.predict(state, stretch.length(), true, MIN_TAIL).await?;
        state.error = error_after(stretch.length(), state);
        arithmetic.check(state, stretch.event.until)
    }
}
