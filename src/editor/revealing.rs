//! Evidence that comes from looking at a hidden truth.

use crate::inference::methods::sampling::Trajectory;
use crate::model::{Observation, merge_overlaps};

/// `evidence` with what one look `revealed` of a variable. Whatever was wrongly seen during that time gives way.
pub fn with_revealed(truth: &Trajectory, evidence: &[Observation], revealed: &[Observation]) -> Vec<Observation> {
    let Some((first, last)) = revealed.first().zip(revealed.last()) else { return evidence.into() };
    let is_beside = |seen: &Observation| seen.variable != first.variable || seen.to < first.from || seen.from > last.to;
    let kept = evidence.iter().filter(|seen| is_beside(seen) || truth.agrees_with(seen));
    joined(kept.chain(revealed).copied().collect())
}

/// What the same looks would have shown of `truth`.
pub fn seen_again(truth: &Trajectory, evidence: &[Observation]) -> Vec<Observation> {
    joined(evidence.iter().flat_map(|seen| truth.reveal(seen.variable, seen.from, seen.to)).collect())
}

/// Looks may overlap, and would then hide one mark under another.
fn joined(evidence: Vec<Observation>) -> Vec<Observation> {
    merge_overlaps(&evidence).map_or(evidence, |merged| merged.into_iter().map(|(_, seen)| seen).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    #[test]
    fn a_look_replaces_only_what_it_shows_to_be_wrong() {
        for seed in 0..20 {
            let truth = Trajectory::draw(&paper_example(), seed).unwrap();
            let wrong = |time| truth.reveal(1, time, time).into_iter().map(|s| Observation { state: 1 - s.state, ..s });
            let before: Vec<_> = wrong(0.3).chain(wrong(0.9)).chain(truth.reveal(1, 0.1, 0.25)).collect();
            let expected: Vec<_> = truth.reveal(1, 0.1, 0.6).into_iter().chain(wrong(0.9)).collect();
            assert_eq!(with_revealed(&truth, &before, &truth.reveal(1, 0.2, 0.6)), expected);
        }
    }

    #[test]
    fn the_same_looks_at_another_truth_cover_the_same_times() {
        for seed in 0..20 {
            let [old, new] = [seed, seed + 1].map(|seed| Trajectory::draw(&paper_example(), seed).unwrap());
            let looks = |truth: &Trajectory| [truth.reveal(0, 0.5, 0.5), truth.reveal(1, 0.1, 0.9)].concat();
            assert_eq!(seen_again(&new, &looks(&old)), looks(&new));
        }
    }
}
