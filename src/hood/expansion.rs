//! The paper's Eq. 1 for one piece, term by term, as one variable sees it.

use super::limits::{check_joint_size, check_step_cost, check_term_count};
use super::{BeliefKind, Block, Engine, Halt, Piece};
use crate::formats::Document;
use crate::inference::textbook::projection::{projected_step, split};
use crate::inference::textbook::uniformization::{self, Term, poisson_tail};
use crate::model::Scenario;

/// The series runs until the rest weighs no more than this.
const TAIL: f64 = 1e-13;

/// The terms and partial sums of one piece's series, each reduced to one variable's marginal.
#[derive(Clone, Debug, PartialEq)]
pub struct Expansion {
    /// The scenario that was expanded. The page may show it for a moment after an edit.
    pub scenario: Scenario,
    pub belief: BeliefKind,
    pub piece: Piece,
    pub variable: usize,
    /// The terms from `k` = 0 until the sum has settled.
    pub terms: Vec<Term>,
    /// For each `k`, the normalized sum of terms 0 to `k`.
    pub partial_sums: Vec<Vec<f64>>,
}

impl Expansion {
    /// `variable` must be free in the piece.
    pub fn new(
        engine: &dyn Engine,
        document: &Document,
        belief: BeliefKind,
        piece: Piece,
        variable: usize,
    ) -> Result<Self, Halt> {
        check_term_count(&piece)?;
        let terms = match belief {
            BeliefKind::Joint => joint_terms(engine, document, &piece, variable)?,
            BeliefKind::Factored => factored_terms(engine, document, &piece, variable)?,
        };
        let mut partial_sums = Vec::new();
        for k in 0..terms.len() {
            let (sum, _mass) = uniformization::sum(&terms[..=k]);
            partial_sums.push(sum);
        }
        Ok(Self { scenario: document.scenario.clone(), belief, piece, variable, terms, partial_sums })
    }

    /// What the whole series sums to.
    pub fn limit(&self) -> &[f64] {
        &self.partial_sums[self.partial_sums.len() - 1]
    }

    /// The most by which a probability is off if the series ends at term `last`.
    pub fn error(&self, last: usize) -> f64 {
        let Some(sum) = self.partial_sums.get(last) else { return 0.0 };
        sum.iter().zip(self.limit()).fold(0.0, |worst, (a, b)| worst.max((a - b).abs()))
    }
}

fn joint_terms(engine: &dyn Engine, document: &Document, piece: &Piece, variable: usize) -> Result<Vec<Term>, Halt> {
    let network = document.scenario.network();
    let stretch = &piece.stretch;
    check_joint_size(network, stretch)?;
    let start = engine.joint(document, piece.from)?.probabilities.clone();
    let Block { space, q, .. } = Block::new(network, stretch, stretch.free_variables());
    let mut terms = uniformization::terms(&start, piece.alpha_t(), last_term(piece), &|v| q.step(stretch, v));
    let axis = space.variables.partition_point(|&other| other < variable);
    for term in &mut terms {
        term.v = space.marginal(&term.v, axis);
    }
    Ok(terms)
}

fn factored_terms(engine: &dyn Engine, document: &Document, piece: &Piece, variable: usize) -> Result<Vec<Term>, Halt> {
    let network = document.scenario.network();
    let stretch = &piece.stretch;
    check_step_cost(network, stretch, &stretch.free_variables(), 1)?;
    let start = engine.factored(document, piece.from)?.marginals.to_vec();
    let step = |v: &[f64]| projected_step(network, stretch, v);
    let mut terms = uniformization::terms(&start, piece.alpha_t(), last_term(piece), &step);
    for term in &mut terms {
        term.v = split(network, &term.v)[variable].to_vec();
    }
    Ok(terms)
}

/// The first `l` after which the terms weigh no more than [`TAIL`].
fn last_term(piece: &Piece) -> usize {
    let mut l = 0;
    while poisson_tail(piece.alpha_t(), l as f64) > TAIL {
        l += 1;
    }
    l
}
