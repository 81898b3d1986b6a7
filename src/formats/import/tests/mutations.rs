//! Whatever the bytes are, the reader answers, and what it accepts can be saved and opened again.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::formats::read_back;

/// Follows the first fix on offer a few times, as a user might.
fn check(bytes: &[u8], read: impl Fn(&[Answer]) -> Result<Understood, Refusal>) {
    let mut answers = Vec::new();
    block(&String::from_utf8_lossy(bytes));
    for _ in 0..4 {
        let scenario = match read(&answers).map(|understood| understood.content) {
            Ok(
                Content::Document(Document { scenario, .. })
                | Content::Network(crate::formats::import::Network { scenario, .. }),
            ) => scenario,
            Ok(Content::Data(data)) => data.scenario,
            Ok(Content::Evidence(evidence)) => evidence.scenario,
            Ok(Content::Matrix(matrix)) => matrix.scenario(None).unwrap(),
            Err(refusal) => {
                assert!(!refusal.cause.is_empty());
                let Some(fix) = refusal.fixes.into_iter().next() else { return };
                answers.push(fix);
                continue;
            }
        };
        let document = Document { scenario, view: View::default() };
        return assert_eq!(read_back(&write_document(&document)).unwrap().scenario, document.scenario);
    }
}

fn samples() -> Vec<String> {
    let plain = [
        matrices::UNNAMED,
        evidence::TABLES,
        evidence::PRINTED,
        &[evidence::PYAGRUM],
        data::TABLES,
        &[data::CAUSAL_HUB, data::PYCTBN],
    ]
    .concat()
    .into_iter();
    let built = [scenario_text(), rle::network() + rle::FLAT, rle::network() + rle::TAGGED];
    let texts = plain.chain(matrices::NAMED.iter().map(|(text, _)| *text)).map(String::from);
    let pasted = [pasted::CODE, pasted::PRINTOUTS, pasted::FORMULAS, pasted::TRANSITIONS].concat();
    let texts = texts.chain(pasted.into_iter().map(|(text, ..)| text.into()));
    texts.chain(evidence::TIMES.iter().map(evidence::timed)).chain(built).collect()
}

#[test]
fn mutated_input_never_panics_or_hangs() {
    const PIECES: &str =
        "\" ' , ; \t \n \r \\ & [ ] ( ) { } < > : / - . 0 9 é − 1e999 99999999999999999999 \0 # % = * $ ^ → ±";
    let (samples, present) = (samples(), present());
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    for seed in 0..15_000 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut bytes = samples.choose(&mut random).unwrap().clone().into_bytes();
        for _ in 0..random.random_range(1..5) {
            let start = random.random_range(0..=bytes.len());
            let end = (start + random.random_range(0..4_usize).pow(3)).min(bytes.len());
            let other = samples.choose(&mut random).unwrap().as_bytes();
            let replacement = match random.random_range(0..5) {
                0 => Vec::new(),
                1 => bytes[start..end].repeat(3),
                2 => other[random.random_range(0..other.len())..].iter().take(12).copied().collect(),
                _ => pieces.choose(&mut random).unwrap().as_bytes().to_vec(),
            };
            bytes.splice(start..end, replacement);
        }
        let outcome = std::panic::catch_unwind(|| {
            check(&bytes, |answers| understand(&bytes, Some(&present), answers));
            check(&bytes, |answers| understand_as_data(&bytes, (seed % 2 == 0).then_some(&present), answers));
        });
        assert!(outcome.is_ok(), "seed {seed}: {:?}", String::from_utf8_lossy(&bytes));
    }
}
