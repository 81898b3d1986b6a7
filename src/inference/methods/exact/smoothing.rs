//! Exact smoothing: the filtered belief times the backward message.

use super::bridge::Bridge;
use crate::inference::interface::settings::MIN_TOLERANCE;
use crate::inference::joint::checkpoints::PassOptions;
use crate::inference::joint::fallback::with_enough_range;
use crate::inference::joint::filter::{Arithmetic, Predictor};
use crate::inference::joint::filtered_piece::{BackwardMessage, FilteredPiece};
use crate::inference::joint::forward_backward::{Budget, ForwardPass};
use crate::inference::joint::pieces::Pieces;
use crate::inference::linalg::chunked;
use crate::inference::linalg::factor::{normalize, sum};
use crate::inference::{Estimate, Failure, Job, Output, Request, Run};

pub fn start(request: Request) -> Result<Box<dyn Run>, Failure> {
    let budget = Budget::of(&request)?;
    // A bridge keeps as many backward terms as there is room for checkpoints.
    budget.check_memory(budget.vectors_like_checkpoints(), "filter instead, or shorten the timeline")?;
    Ok(Job::start(budget.operations, async move |job, output| smooth(job, output, &request, budget.room).await))
}

async fn smooth(job: &Job, output: &Output, request: &Request, room: usize) -> Result<(), Failure> {
    with_enough_range(job, request, async |arithmetic| smooth_in(arithmetic, job, output, request, room).await).await
}

async fn smooth_in(
    arithmetic: Arithmetic,
    job: &Job,
    output: &Output,
    request: &Request,
    room: usize,
) -> Result<(), Failure> {
    let pieces = Pieces::of(job, &request.scenario).await;
    let tail = (super::TOLERANCE.required(&request.settings) / pieces.count() as f64).max(MIN_TOLERANCE);
    let forward = ForwardPass::run(job, &request.scenario, &pieces, PassOptions { arithmetic, tail, room }).await?;
    let log_likelihood = forward.log_likelihood;
    let visit = async |reached: &mut FilteredPiece<'_>, mut message: BackwardMessage<'_>| {
        let marginals = &reached.predictor.propagator.marginals;
        if reached.piece.is_stiff || reached.wide.is_some() || reached.moments.is_empty() {
            for moment in reached.moments.clone() {
                let belief = reached.smoothed(request.moments[moment].time, &message).await?;
                output.report(moment, Estimate::new(marginals.of(belief), log_likelihood));
            }
            return reached.propagate_back(message).await;
        }
        let bridge = propagate_back_and_bridge(reached, &mut message, tail, room).await?;
        for moment in reached.moments.clone() {
            // In a piece of no length this is NaN, which `min` ignores.
            let share = ((request.moments[moment].time - reached.piece.start) / reached.piece.length).min(1.0);
            output.report(moment, Estimate::new(bridge.read(job, marginals, share).await, log_likelihood));
        }
        Ok(message.values)
    };
    forward.go_backward(&request.moments, visit).await
}

/// Takes the message from a piece's end to its start, and builds the piece's bridge from the terms of that series.
async fn propagate_back_and_bridge(
    reached: &mut FilteredPiece<'_>,
    message: &mut BackwardMessage<'_>,
    tail: f64,
    room: usize,
) -> Result<Bridge, Failure> {
    let Predictor { job, propagator: forward, .. } = reached.predictor;
    let backward = message.propagator;
    let filtered = &reached.start.state.belief;
    let mean_jumps = backward.matrix.alpha * reached.piece.length;

    let mut window = Vec::new();
    // Given all the evidence, the probability of each number of jumps in the piece.
    let mut jump_counts = Vec::new();
    let mut series = backward.series(job, reached.predictor.work, &mut message.values, mean_jumps, tail).await;
    loop {
        jump_counts.push(sum(&forward.sum_product(job, filtered, series.terms.term).await.slow));
        if window.len() < room {
            window.push(chunked::copy(job, series.terms.term).await);
        }
        if !series.advance().await {
            break;
        }
    }
    // A piece that is not read leaves such a message unscaled, and no digit may depend on which pieces are read.
    if mean_jumps > 0.0 {
        series.finish().await;
    }
    normalize(&mut jump_counts).ok_or(reached.too_unlikely())?;

    let mut left_out = 0.0;
    let most_jumps = jump_counts.iter().rposition(|probability| {
        left_out += probability;
        left_out > tail
    });
    let work = &mut *reached.predictor.work;
    Ok(Bridge::build(job, [forward, backward], work, filtered, window, mean_jumps, most_jumps.unwrap_or(0)).await)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read_document;
    use crate::inference::{Moment, finish};

    #[test]
    fn scarce_memory_changes_no_digit() {
        let drug = read_document(include_bytes!("../../../../assets/examples/03-drug-effect.json")).unwrap();
        let moments = [0.0, 1.3, 3.5, 6.0].map(Moment::at).to_vec();
        let request = Request { moments, ..Request::of(&drug.document.scenario) };
        let [ample, scarce, least] = [1000, 7, 1].map(|room| {
            let request = request.clone();
            finish(&mut *Job::start(0.0, async move |job, output| smooth(job, output, &request, room).await)).unwrap()
        });
        assert!(ample.len() == 4 && ample == scarce && ample == least);
    }
}
