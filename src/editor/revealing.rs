//! Evidence that comes from looking at a hidden truth.

use crate::inference::methods::sampling::Trajectory;
use crate::model::{Network, Observation, order_by, without_repeats};

/// What a look at the times of `seen` shows of the truth: its variable's states, or a reading of its sensor.
pub fn look(truth: &Trajectory, network: &Network, seen: &Observation) -> Vec<Observation> {
    match seen.sensor() {
        Some(sensor) => vec![truth.read(network, sensor, seen.from)],
        None => truth.reveal(seen.variable, seen.from, seen.to),
    }
}

/// `evidence` with what one look `revealed` of a variable. Whatever was wrongly seen during that time gives way.
pub fn with_revealed(
    truth: &Trajectory,
    network: &Network,
    evidence: &[Observation],
    revealed: &[Observation],
) -> Vec<Observation> {
    let Some((first, last)) = revealed.first().zip(revealed.last()) else { return evidence.into() };
    let is_beside = |seen: &Observation| seen.variable != first.variable || seen.to < first.from || seen.from > last.to;
    // A sensor that is read again at the same time must not count twice.
    let is_read_again = |seen: &Observation| {
        seen.sensor().is_some()
            && seen.sensor() == first.sensor()
            && revealed.binary_search_by(|new| new.from.total_cmp(&seen.from)).is_ok()
    };
    let kept =
        evidence.iter().filter(|seen| is_beside(seen) || (truth.agrees_with(network, seen) && !is_read_again(seen)));
    joined(kept.chain(revealed).copied().collect())
}

/// What the same looks would have shown of `truth`.
pub fn seen_again(truth: &Trajectory, network: &Network, evidence: &[Observation]) -> Vec<Observation> {
    joined(evidence.iter().flat_map(|seen| look(truth, network, seen)).collect())
}

/// Looks may overlap, and would then hide one mark under another. They come out by variable and time.
fn joined(evidence: Vec<Observation>) -> Vec<Observation> {
    let Ok(all) = without_repeats(&evidence) else { return evidence };
    let order =
        order_by(all.len(), &|a, b| all[a].variable.cmp(&all[b].variable).then(all[a].from.total_cmp(&all[b].from)));
    order.into_iter().map(|index| all[index]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::paper_example;

    #[test]
    fn a_look_replaces_only_what_it_shows_to_be_wrong() {
        for seed in 0..20 {
            let truth = Trajectory::draw(&paper_example(), seed).unwrap();
            let wrong =
                |time| truth.reveal(1, time, time).into_iter().map(|s| s.with_state(1 - s.finding.first_state()));
            let before: Vec<_> = wrong(0.3).chain(wrong(0.9)).chain(truth.reveal(1, 0.1, 0.25)).collect();
            let expected: Vec<_> = truth.reveal(1, 0.1, 0.6).into_iter().chain(wrong(0.9)).collect();
            assert_eq!(with_revealed(&truth, paper_example().network(), &before, &truth.reveal(1, 0.2, 0.6)), expected);
        }
    }

    #[test]
    fn the_same_looks_at_another_truth_cover_the_same_times() {
        for seed in 0..20 {
            let [old, new] = [seed, seed + 1].map(|seed| Trajectory::draw(&paper_example(), seed).unwrap());
            let looks = |truth: &Trajectory| [truth.reveal(0, 0.5, 0.5), truth.reveal(1, 0.1, 0.9)].concat();
            assert_eq!(seen_again(&new, paper_example().network(), &looks(&old)), looks(&new));
        }
    }
}
