//! Trajectories. `tests/sampling.rs` holds the tests of importance sampling.

#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

use super::{METHOD, Trajectory, noise_floor};
use crate::formats::{paper_example, read_document};
use crate::inference::linalg::divergence::kl;
use crate::inference::{Layout, Moment, REFERENCE, Request, Settings, finish};
use crate::model::{Draft, Observation, Scenario};

fn drug() -> Scenario {
    let drug = read_document(include_bytes!("../../../../assets/examples/03-drug-effect.json")).unwrap();
    seeing(&drug.document.scenario, Vec::new())
}

fn seeing(scenario: &Scenario, evidence: Vec<Observation>) -> Scenario {
    Scenario::new(Draft { evidence, ..scenario.to_draft() }).unwrap()
}

fn at(scenario: &Scenario, time: f64) -> Request {
    Request { moments: vec![Moment::at(time)], ..Request::of(scenario) }
}

fn sampling(particles: f64, seed: f64, request: Request) -> Request {
    Request { settings: Settings::from([("particles".into(), particles), ("seed".into(), seed)]), ..request }
}

#[test]
fn a_seed_gives_the_same_bits_on_every_platform() {
    let digest = |bits: &mut dyn Iterator<Item = u64>| bits.fold(0_u64, |sum, bits| sum.rotate_left(7) ^ bits);
    let scenario = Scenario::new(Draft { horizon: 500.0, ..paper_example().to_draft() }).unwrap();
    let found = [0, 1, u64::MAX].map(|seed| {
        let stays = Trajectory::draw(&scenario, seed).unwrap().evidence();
        (stays.len(), digest(&mut stays.iter().map(|stay| stay.to.to_bits() ^ stay.finding.first_state() as u64)))
    });
    let estimates = finish(&mut *METHOD.start(sampling(500.0, 7.0, at(&paper_example(), 1.0))).unwrap()).unwrap();
    let frozen = [(2800, 9755580010203128110), (2662, 5919252592373178938), (2818, 3219420744456145731)];
    assert_eq!((found, estimates[0].marginals[0]), (frozen, 0.7509884353490269));
}

#[test]
fn trajectories_have_the_exact_marginals() {
    const DRAWS: u32 = 20_000;
    for (scenario, time) in [(drug(), 2.5), (seeing(&paper_example(), Vec::new()), 0.0)] {
        let layout = Layout::of(scenario.network());
        let mut shares = vec![0.0; layout.width()];
        for seed in 0..DRAWS {
            let truth = Trajectory::draw(&scenario, seed.into()).unwrap();
            for (variable, range) in layout.ranges().enumerate() {
                shares[range.start + truth.state_at(variable, time)] += 1.0 / f64::from(DRAWS);
            }
        }
        let exact = finish(&mut *REFERENCE.start(at(&scenario, time)).unwrap()).unwrap();
        for (share, p) in shares.iter().zip(&*exact[0].marginals) {
            assert!((share - p).abs() <= 4.0 * (p * (1.0 - p) / f64::from(DRAWS)).sqrt() + 1e-9, "{share} for {p}");
        }
    }
}

#[test]
fn whatever_is_revealed_is_possible_together() {
    let (scenario, mut jumps) = (drug(), 0);
    for seed in 0..20 {
        let (truth, mut evidence) = (Trajectory::draw(&scenario, seed).unwrap(), Vec::new());
        for variable in 0..scenario.variables().len() {
            let (stretch, first_jump) = (truth.reveal(variable, 4.0, 1.0), truth.path(variable)[0].to);
            assert!(stretch[0].from == 1.0 && stretch[stretch.len() - 1].to == 4.0);
            assert!(stretch.windows(2).all(|pair| pair[0].to == pair[1].from && pair[0].finding != pair[1].finding));
            jumps += stretch.len() - 1;
            evidence.extend(stretch);
            evidence.extend(truth.reveal(variable, -1.0, first_jump));
            evidence.extend(truth.reveal(variable, first_jump, first_jump));
            evidence.extend(truth.looks(0.7).unwrap().into_iter().flat_map(|time| truth.reveal(variable, time, time)));
        }
        assert!(evidence.iter().all(|seen| truth.agrees_with(scenario.network(), seen)));
        assert!(
            !truth
                .agrees_with(scenario.network(), &evidence[0].with_state((evidence[0].finding.first_state() + 1) % 2))
        );
        finish(&mut *REFERENCE.start(at(&seeing(&scenario, evidence), scenario.horizon())).unwrap()).unwrap();
    }
    assert!(jumps > 100, "{jumps}");
}

#[test]
fn regular_looks_land_on_round_times_and_are_limited() {
    let truth = Trajectory::draw(&Scenario::new(Draft { horizon: 0.3, ..drug().to_draft() }).unwrap(), 0).unwrap();
    assert_eq!(truth.looks(0.1).unwrap(), [0.0, 0.1, 0.2, 0.3]);
    assert!(truth.looks(1e-300).unwrap_err().to_string().contains("look less often"));
    assert!([0.0, -1.0, f64::NAN].iter().all(|&period| truth.looks(period).is_err()));
}

#[test]
fn the_noise_floor_is_the_mean_kl_of_the_exact_answer_from_a_sample() {
    let request = at(&paper_example(), 1.0);
    let exact = finish(&mut *REFERENCE.start(request.clone()).unwrap()).unwrap();
    let (mut measured, mut floor) = (0.0, 0.0);
    for seed in 0..300 {
        let found = finish(&mut *METHOD.start(sampling(399.0, seed.into(), request.clone())).unwrap()).unwrap();
        measured += kl(&found[0].marginals[..2], &exact[0].marginals[..2]);
        floor += noise_floor(&found[0].band[..2]);
        assert_eq!(noise_floor(&found[0].band[2..]), 0.0);
    }
    assert!((0.75..1.25).contains(&(measured / floor)), "{measured} against {floor}");
}

#[test]
fn later_readings_replace_earlier_ones_with_narrower_bands() {
    let (mut run, mut readings) = (METHOD.start(at(&paper_example(), 1.0)).unwrap(), Vec::new());
    while run.step(&mut readings).unwrap() != crate::inference::Progress::Finished {}
    let widths = Vec::from_iter(readings.iter().map(|read| read.value.band[0][1] - read.value.band[0][0]));
    assert!(widths.len() == 4 && widths.is_sorted_by(|wider, narrower| *wider > 1.4 * narrower), "{widths:?}");
}
