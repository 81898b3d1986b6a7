//! What the pictures simulate, held to the engine's exact answers.

use crate::editor::gallery;
use crate::formats::paper_example;
use crate::hood::{Direct, Engine};
use crate::inference::methods::sampling::Trajectory;
use crate::inference::{Moment, REFERENCE, Task};
use crate::lessons::picture::{Picture, clocks, runs};

#[test]
fn runs_pile_up_to_the_exact_curve_under_points_intervals_and_readings() {
    for (name, times) in [("rain", [2.0, 3.0, 6.0]), ("noisy-diagnosis", [1.0, 5.0, 7.0])] {
        let document = gallery::named(name).unwrap();
        let runs = runs::draw(&document.scenario, 1, 40_000).unwrap();
        for (task, time) in [Task::Filter, Task::Smooth].into_iter().flat_map(|task| times.map(|time| (task, time))) {
            let exact = Direct.estimate(&document, REFERENCE, task, Moment::at(time)).unwrap().marginals[1];
            let counted = runs.iter().filter(|run| run.counts_at(time, task)).count() as f64;
            let pile = runs::pile(&runs, runs.len(), (0, 1), time, task);
            assert!(
                counted > 300.0 && (pile - exact).abs() < 4.0 * (exact * (1.0 - exact) / counted).sqrt(),
                "{name} {task:?} {time}"
            );
        }
    }
}

#[test]
fn jumps_over_time_spent_estimate_the_rate() {
    let runs = runs::draw(&gallery::opening().scenario, 0, 5000).unwrap();
    let each = runs.iter().map(|run| run.statistics(0, 1, 0));
    let (jumps, time) = each.fold((0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
    assert!((jumps as f64 / time / 0.3 - 1.0).abs() < 4.0 / (jumps as f64).sqrt());
}

#[test]
fn a_clock_wins_its_share_of_the_rates() {
    let clocks = clocks::of(&paper_example(), &[1, 0]);
    assert_eq!(Vec::from_iter(clocks.iter().map(|own| (own.variable, own.to, own.rate))), [(0, 0, 2.0), (1, 1, 5.0)]);
    let wins = (0..10_000).filter(|&number| clocks::Race::draw(&clocks, 0, number).winner == 1).count();
    assert!((wins as f64 / 1e4 - 5.0 / 7.0).abs() < 0.018);
}

#[test]
fn jumps_and_passing_ticks_together_come_at_the_rate_alpha() {
    let scenario = paper_example();
    let ticks = |seed| {
        let run = Trajectory::draw(&scenario, seed).unwrap();
        clocks::passing_ticks(&scenario, &run, seed).len() + run.path(0).len() + run.path(1).len() - 2
    };
    assert!(((0..5000).map(ticks).sum::<usize>() as f64 / 5000.0 - 8.0).abs() < 0.16);
}

#[test]
fn a_picture_that_cannot_be_drawn_is_refused_with_what_it_needs() {
    for (line, cause) in [
        ("tnaks(A)", "did you mean \"tanks\""),
        ("tanks(B)", "without parents"),
        ("runs(A)", "variable = state"),
        ("runs(A = a0) again", "write runs("),
        ("clocks(a0)", "one state of each variable"),
        ("readings(A)", "no sensor"),
        ("bucket(0)", "above 0"),
    ] {
        let error = Picture::read(line, &paper_example()).unwrap_err().to_string();
        assert!(error.contains(cause), "{line}: {error}");
    }
    assert!(
        Picture::Tanks(5).check(&paper_example()).is_err()
            && Picture::Clocks(vec![0, 9]).check(&paper_example()).is_err()
    );
}

#[test]
fn the_few_runs_on_show_are_typical_and_some_fit_the_evidence() {
    use crate::lessons::picture::runs::{draw, typical};
    let mut draft = crate::editor::gallery::opening().scenario.to_draft();
    let seen = draw(&crate::Scenario::new(draft.clone()).unwrap(), 0, 1000).unwrap();
    assert_eq!(typical(&seen, 0, 10).iter().filter(|run| run.fits_until.is_infinite()).count(), 5);

    draft.evidence.clear();
    let free = draw(&crate::Scenario::new(draft).unwrap(), 0, 1000).unwrap();
    // It starts clear with 0.9, and the first change comes at the rate 0.15 or 0.3: by t = 3, with 0.385.
    let changed = typical(&free, 0, 10).iter().filter(|run| run.trajectory.path(0)[0].to < 3.0).count();
    assert_eq!(changed, 4);
}
